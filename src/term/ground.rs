//! Which terms depend on variables.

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
