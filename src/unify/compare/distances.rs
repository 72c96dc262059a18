//! How many mutations `X ⊓ t` needs before it can meet a premise that X does not meet alone.
//!
//! t must give one atom of such a premise, or an earlier such premise must lead to one. Most premises of a large
//! ontology only lead to each other, and a search would have to refute their circles one by one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::premises::PremiseList;
use crate::term::TermId;

/// For each premise that has been explored, its distance. It has none if t can never help to meet it.
#[derive(Default)]
pub(super) struct Distances(FxHashMap<TermId, Option<usize>>);

/// A search backwards from some premises to all that can lead to their atoms.
#[derive(Default)]
pub(super) struct Frontier {
    pending: Vec<TermId>,
    seen: FxHashSet<TermId>,
    /// The premises whose distance is known, the nearest first.
    reached: BinaryHeap<Reverse<(usize, TermId)>>,
    /// For each premise, the atoms that it leads to.
    leading_to: FxHashMap<TermId, Vec<TermId>>,
    /// For each atom, the premises that have it.
    needed_by: FxHashMap<TermId, Vec<TermId>>,
}

impl Frontier {
    pub fn new(premises: &[TermId]) -> Self {
        Self { pending: premises.to_vec(), ..Self::default() }
    }

    /// The next premise to look at. Those that are `known` need no second look.
    pub fn next(&mut self, known: Option<&Distances>) -> Option<TermId> {
        while let Some(premise) = self.pending.pop() {
            if self.seen.insert(premise) {
                let Some(&distance) = known.and_then(|known| known.0.get(&premise)) else { return Some(premise) };
                self.reached.extend(distance.map(|distance| Reverse((distance, premise))));
            }
        }
        None
    }

    /// Takes note that t gives an atom of `premise`.
    pub fn add_start(&mut self, premise: TermId) {
        self.reached.push(Reverse((0, premise)));
    }

    /// Takes note that `premise` has `atom`, which the premises of `sources` lead to.
    pub fn add_need(&mut self, premise: TermId, atom: TermId, sources: impl FnOnce() -> PremiseList) {
        let users = self.needed_by.entry(atom).or_default();
        users.push(premise);
        if users.len() == 1 {
            for &source in sources().iter() {
                self.leading_to.entry(source).or_default().push(atom);
                self.pending.push(source);
            }
        }
    }
}

impl Distances {
    /// Adds the premises of a search that has come to its end.
    pub fn extend(&mut self, Frontier { seen, mut reached, mut leading_to, mut needed_by, .. }: Frontier) {
        seen.into_iter().for_each(|premise| _ = self.0.entry(premise).or_default());
        while let Some(Reverse((distance, premise))) = reached.pop() {
            self.0.entry(premise).or_default().get_or_insert(distance);
            let atoms = leading_to.remove(&premise).unwrap_or_default();
            let users = atoms.into_iter().flat_map(|atom| needed_by.remove(&atom).unwrap_or_default());
            reached.extend(users.map(|user| Reverse((distance + 1, user))));
        }
    }

    /// Those of the explored `premises` that have a distance.
    pub fn nearest_first(&self, premises: &[TermId]) -> Vec<TermId> {
        let mut found = Vec::from_iter(premises.iter().filter_map(|&premise| Some((self.0[&premise]?, premise))));
        found.sort_unstable();
        found.into_iter().map(|(_, premise)| premise).collect()
    }
}
