//! The values that one search ranges over.

use std::sync::Arc;

use super::cases::Strategy;
use crate::term::TermId;

/// A strategy, with the atoms that it lets any variable take though no goal demands them.
#[derive(Clone)]
pub(in crate::unify) struct Space {
    pub strategy: Strategy,
    /// The non-variable atoms of the problem, sorted. It is empty unless a value may need one of them.
    pub local_atoms: Arc<[TermId]>,
    /// The constants, and `r(1)` for each role. Each atom starts like one of these, or with a foreign name. It is empty
    /// unless the strategy tries any atom.
    pub heads: Arc<[TermId]>,
}

impl Space {
    pub fn offered_atoms(&self) -> impl Iterator<Item = TermId> {
        self.local_atoms.iter().chain(&*self.heads).copied()
    }

    pub fn is_local(&self, atom: TermId) -> bool {
        self.local_atoms.binary_search(&atom).is_ok()
    }

    /// The same space in another store.
    pub fn map(&self, mut copy: impl FnMut(TermId) -> TermId) -> Self {
        let mut local_atoms: Vec<TermId> = self.local_atoms.iter().copied().map(&mut copy).collect();
        local_atoms.sort_unstable();
        let heads = self.heads.iter().copied().map(copy).collect();
        Self { strategy: self.strategy, local_atoms: local_atoms.into(), heads }
    }
}
