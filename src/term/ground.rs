//! Which terms depend on variables, and which have the unit.

use super::{Bindings, TermId, TermMap, TermSet, Terms};
use crate::limits::deeper;

/// Remembers its answers, so every call must pass the same acyclic bindings.
#[derive(Clone, Default)]
pub(crate) struct Groundness {
    variables: TermSet,
    known: TermMap<bool>,
}

impl Groundness {
    pub fn new(variables: &[TermId]) -> Self {
        Self { variables: variables.iter().copied().collect(), known: TermMap::default() }
    }

    /// No term that was asked about may have it.
    pub fn add_variable(&mut self, variable: TermId) {
        self.variables.insert(variable);
    }

    pub fn is_variable(&self, term: TermId) -> bool {
        self.variables.contains(&term)
    }

    /// Whether an earlier call found `term` ground.
    pub fn is_known_ground(&self, term: TermId) -> bool {
        self.known.get(&term) == Some(&true)
    }

    pub fn is_ground(&mut self, terms: &Terms, bindings: &Bindings, term: TermId) -> bool {
        if let Some(&known) = self.known.get(&term) {
            return known;
        }
        let parts = terms.children(term).iter().chain(bindings.get(&term));
        let open_parts = deeper(|| parts.filter(|&&part| !self.is_ground(terms, bindings, part)).count());
        let is_ground = open_parts == 0 && !self.is_variable(term);
        self.known.insert(term, is_ground);
        is_ground
    }
}

/// Which terms have the unit at some depth. Every call must pass the same acyclic bindings.
#[derive(Clone, Default)]
pub(crate) struct Units(TermMap<bool>);

impl Units {
    pub fn occur_in(&mut self, terms: &Terms, bindings: &Bindings, term: TermId) -> bool {
        if let Some(&known) = self.0.get(&term) {
            return known;
        }
        let mut parts = terms.children(term).iter().chain(bindings.get(&term));
        let has_unit = term == Terms::top() || deeper(|| parts.any(|&part| self.occur_in(terms, bindings, part)));
        self.0.insert(term, has_unit);
        has_unit
    }
}
