//! The names that a search makes up when a value needs an atom that the problem does not have.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::comparer::Comparer;
use crate::term::{Name, TermId, TermMap, Terms};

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
    origins: TermMap<(TermId, usize)>,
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

    /// The fresh constants in `values`, the oldest first.
    pub fn fresh_constants_in(&self, values: &[TermId]) -> Vec<TermId> {
        if self.fresh.constants.is_empty() {
            return Vec::new();
        }
        let inside = self.terms.subterms(values.iter().copied());
        self.fresh_constants().into_iter().filter(|constant| inside.binary_search(constant).is_ok()).collect()
    }

    fn fresh_constants(&self) -> Vec<TermId> {
        let mut all: Vec<TermId> = self.fresh.constants.values().copied().collect();
        all.sort_unstable();
        all
    }

    /// `values` with the first few fresh constants in place of those that they have.
    pub fn renumber_fresh_constants(&mut self, values: Vec<TermId>) -> Vec<TermId> {
        match self.fresh_constants_in(&values) {
            used if used.is_empty() => values,
            used => self.terms.replace(&values, used.into_iter().zip(self.fresh_constants()).collect()),
        }
    }

    /// `values` with the unit for each fresh constant. All their variants with other foreign names are below that.
    pub fn erase_fresh_constants(&mut self, values: &[TermId]) -> Vec<TermId> {
        match self.fresh_constants_in(values) {
            used if used.is_empty() => values.to_vec(),
            used => self.terms.replace(values, used.into_iter().map(|constant| (constant, Terms::top())).collect()),
        }
    }

    pub fn auxiliary_variable(&mut self, filler: Filler) -> TermId {
        if let Some(&known) = self.fresh.variables.get(&filler) {
            return known;
        }
        let name = self.terms.name(Name::auxiliary(self.fresh.variables.len() as u32));
        let (Filler::Distinguishing { variable, .. } | Filler::WithoutUnit { variable, .. }) = filler;
        let (root, depth) = self.origin(variable);
        self.fresh.variables.insert(filler, name);
        self.fresh.origins.insert(name, (root, depth + usize::from(matches!(filler, Filler::Distinguishing { .. }))));
        self.add_variable(name);
        name
    }

    /// The variable of the problem whose value `variable` is part of, and inside how many distinguishing atoms.
    pub fn origin(&self, variable: TermId) -> (TermId, usize) {
        self.fresh.origins.get(&variable).copied().unwrap_or((variable, 0))
    }
}
