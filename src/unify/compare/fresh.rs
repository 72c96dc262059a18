//! The names that a search makes up when a value needs an atom that the problem does not have.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::comparer::Comparer;
use crate::term::{Name, Sort, TermId, TermMap};

/// The atoms by which a search may set a variable apart from a term.
#[derive(Clone, Default)]
pub(in crate::unify) enum Distinctions {
    /// [`Comparer::local_atoms`].
    #[default]
    Local,
    /// Any atom. Each has one of these heads, which are the constants and `r(1)` for each role, or a foreign name.
    Any(Arc<[TermId]>),
}

impl Distinctions {
    pub fn heads(&self) -> &[TermId] {
        if let Self::Any(heads) = self { heads } else { &[] }
    }
}

/// What an auxiliary variable Z stands for. In each case `variable` gets the atom `r(Z)`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::unify) enum Filler {
    /// That of an atom with this `head` that `variable` has, and `sub` lacks.
    Distinguishing { sub: TermId, variable: TermId, head: TermId },
    /// That of an atom of `variable` that has no unit, and is below `atom`.
    WithoutUnit { variable: TermId, atom: TermId },
}

#[derive(Default)]
pub(super) struct FreshNames {
    /// By the sides of the negative claim. All claims with a ground left side share one.
    constants: FxHashMap<Option<(TermId, TermId)>, TermId>,
    variables: FxHashMap<Filler, TermId>,
    /// For an auxiliary variable, how many distinguishing atoms it lies inside.
    depths: TermMap<usize>,
}

impl Comparer {
    /// A constant that the problem lacks, for `variable` to have and `sub` not.
    pub fn fresh_constant(&mut self, sub: TermId, variable: TermId) -> TermId {
        let claim = (!self.is_ground(sub)).then_some((sub, variable));
        let (terms, start) = (&mut self.terms, self.fresh.constants.len() as u32);
        *self.fresh.constants.entry(claim).or_insert_with(|| {
            let unused = (start..).map(Name::fresh).find(|&name| terms.find_name(name).is_none());
            terms.name(unused.expect("a store is finite"))
        })
    }

    pub fn has_fresh_constant(&self, values: &[TermId]) -> bool {
        let is_fresh = |term| self.terms.as_name(term).is_some_and(|name| matches!(name.sort(), Sort::Fresh(_)));
        !self.fresh.constants.is_empty() && self.terms.subterms(values.iter().copied()).into_iter().any(is_fresh)
    }

    pub fn auxiliary_variable(&mut self, filler: Filler) -> TermId {
        if let Some(&known) = self.fresh.variables.get(&filler) {
            return known;
        }
        let name = self.terms.name(Name::auxiliary(self.fresh.variables.len() as u32));
        let depth = match filler {
            Filler::Distinguishing { variable, .. } => self.auxiliary_depth(variable) + 1,
            Filler::WithoutUnit { variable, .. } => self.auxiliary_depth(variable),
        };
        self.fresh.variables.insert(filler, name);
        self.fresh.depths.insert(name, depth);
        self.add_variable(name);
        name
    }

    /// It is 0 for a variable of the problem.
    pub fn auxiliary_depth(&self, variable: TermId) -> usize {
        self.fresh.depths.get(&variable).copied().unwrap_or(0)
    }
}
