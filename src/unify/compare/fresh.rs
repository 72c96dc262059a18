//! The names that a search makes up when a value needs an atom that the problem does not have.

use rustc_hash::FxHashMap;

use crate::term::{Name, TermId, TermMap, Terms};

/// What an auxiliary variable Z stands for. In each case `variable` gets the atom `r(Z)`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::unify) enum Filler {
    /// `r(Z)` makes `sub ⋢ variable` true, and `head` is `r(1)`.
    Distinguishing { sub: TermId, variable: TermId, head: TermId },
    /// `r(Z)` is an atom that the problem lacks, for a cycle or a chain to go through. `head` is `r(1)`.
    Deepening { variable: TermId, head: TermId },
    /// `r(Z)` takes the place of `atom`, in which the unit occurs.
    WithoutUnit { variable: TermId, atom: TermId },
}

/// Where an auxiliary variable lies in the value of one of the problem's variables.
#[derive(Clone, Copy)]
pub(in crate::unify) struct Origin {
    pub root: TermId,
    /// The number of made-up atoms around it, without those that only replace the unit.
    pub depth: usize,
}

#[derive(Default)]
pub(in crate::unify) struct FreshNames {
    /// By the sides of the negative claim. All claims with a ground left side share the one under `None`.
    constants: FxHashMap<Option<(TermId, TermId)>, TermId>,
    variables: FxHashMap<Filler, TermId>,
    origins: TermMap<Origin>,
}

impl FreshNames {
    pub(super) fn constant(&mut self, terms: &mut Terms, claim: Option<(TermId, TermId)>) -> TermId {
        let start = self.constants.len() as u32;
        *self.constants.entry(claim).or_insert_with(|| {
            let unused = (start..).map(Name::fresh).find(|&name| terms.find_name(name).is_none());
            terms.name(unused.expect("a store is finite"))
        })
    }

    pub(super) fn variable(&mut self, terms: &mut Terms, filler: Filler) -> TermId {
        if let Some(&known) = self.variables.get(&filler) {
            return known;
        }
        let name = terms.name(Name::auxiliary(self.variables.len() as u32));
        let (Filler::Distinguishing { variable, .. }
        | Filler::Deepening { variable, .. }
        | Filler::WithoutUnit { variable, .. }) = filler;
        let Origin { root, depth } = self.origin(variable);
        let depth = depth + usize::from(!matches!(filler, Filler::WithoutUnit { .. }));
        self.variables.insert(filler, name);
        self.origins.insert(name, Origin { root, depth });
        name
    }

    pub fn origin(&self, variable: TermId) -> Origin {
        self.origins.get(&variable).copied().unwrap_or(Origin { root: variable, depth: 0 })
    }

    /// The fresh constants in `values`, the oldest first.
    pub fn constants_in(&self, terms: &Terms, values: &[TermId]) -> Vec<TermId> {
        if self.constants.is_empty() {
            return Vec::new();
        }
        let inside = terms.subterms(values.iter().copied());
        self.all_constants().into_iter().filter(|constant| inside.binary_search(constant).is_ok()).collect()
    }

    pub fn has_several_constants(&self) -> bool {
        self.constants.len() > 1
    }

    fn all_constants(&self) -> Vec<TermId> {
        let mut all: Vec<TermId> = self.constants.values().copied().collect();
        all.sort_unstable();
        all
    }

    /// `values` with the first few fresh constants in place of those that they have.
    pub fn renumber(&self, terms: &mut Terms, values: Vec<TermId>) -> Vec<TermId> {
        match self.constants_in(terms, &values) {
            used if used.is_empty() => values,
            used => terms.replace(&values, used.into_iter().zip(self.all_constants()).collect()),
        }
    }

    /// `values` with the unit for each fresh constant. All their variants with other foreign names are below that.
    pub fn erase(&self, terms: &mut Terms, values: &[TermId]) -> Vec<TermId> {
        match self.constants_in(terms, values) {
            used if used.is_empty() => values.to_vec(),
            used => terms.replace(values, used.into_iter().map(|constant| (constant, Terms::top())).collect()),
        }
    }
}
