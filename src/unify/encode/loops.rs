//! Clauses against mutations that support each other.
//!
//! Under `A ⊓ B ⊑ C` and `C ⊓ B ⊑ A`, the claims `s ⊑ A` and `s ⊑ C` each have a way through the other. A true
//! subsumption has a first step that lies outside such a loop, and a loop clause says so.

use rustc_hash::FxHashMap;

use super::encoding::Encoding;
use crate::graph::strong_components;
use crate::sat::Lit;

/// What a literal rests on. A literal that has no such entry takes no part in mutations, and needs nothing.
pub(super) enum Support {
    /// One of these ways.
    Any(Vec<Lit>),
    /// All the atoms of a premise.
    All(Vec<Lit>),
}

impl Support {
    fn lits(&self) -> &[Lit] {
        let (Self::Any(lits) | Self::All(lits)) = self;
        lits
    }
}

impl Encoding {
    /// Adds clauses against the unfounded sets of the model. Returns false if it has none.
    pub(super) fn break_loops(&mut self) -> bool {
        let unfounded = self.unfounded();
        let numbers: FxHashMap<Lit, usize> = unfounded.iter().copied().zip(0..).collect();
        let needs = |node: usize| {
            let support = &self.supports[&unfounded[node]];
            let needed = support.lits().iter().filter_map(|lit| numbers.get(lit).copied());
            needed.take(if matches!(support, Support::All(_)) { 1 } else { usize::MAX })
        };
        let components = strong_components(unfounded.len(), needs);
        let mut members: Vec<usize> = (0..unfounded.len()).collect();
        members.sort_by_key(|&node| components[node]);
        let mut clauses = Vec::new();
        for set in members.chunk_by(|&one, &other| components[one] == components[other]) {
            // A set that needs another one is unfounded only because that one is.
            if set.iter().all(|&node| needs(node).all(|next| components[next] == components[node])) {
                let choosing =
                    set.iter().map(|&node| unfounded[node]).filter(|lit| matches!(self.supports[lit], Support::Any(_)));
                let ways = choosing.clone().flat_map(|lit| self.supports[&lit].lits());
                let outside: Vec<Lit> = ways.copied().filter(|&way| !self.solver.is_true(way)).collect();
                clauses.push((choosing.collect::<Vec<_>>(), outside));
            }
        }
        for (set, outside) in &clauses {
            let enters = self.new_lit(None);
            self.solver.imply(&[enters], outside);
            set.iter().for_each(|&member| self.solver.imply(&[member], &[enters]));
        }
        debug_assert_eq!(clauses.is_empty(), unfounded.is_empty());
        !clauses.is_empty()
    }

    /// The true literals that no finite derivation reaches.
    fn unfounded(&self) -> Vec<Lit> {
        if self.supports.is_empty() {
            return Vec::new();
        }
        let mut nodes: Vec<Lit> = self.solver.true_lits().filter(|lit| self.supports.contains_key(lit)).collect();
        // For each literal, how many more of those that it rests on must be founded.
        let (mut missing, mut users) = (FxHashMap::<Lit, usize>::default(), FxHashMap::<Lit, Vec<Lit>>::default());
        let mut founded = Vec::new();
        for &node in &nodes {
            let support = &self.supports[&node];
            let true_lits = support.lits().iter().filter(|&&lit| self.solver.is_true(lit));
            let (inner, outer): (Vec<Lit>, Vec<Lit>) = true_lits.partition(|lit| self.supports.contains_key(lit));
            let count = if matches!(support, Support::All(_)) { inner.len() } else { usize::from(outer.is_empty()) };
            missing.insert(node, count);
            founded.extend((count == 0).then_some(node));
            inner.into_iter().for_each(|lit| users.entry(lit).or_default().push(node));
        }
        while let Some(lit) = founded.pop() {
            for user in users.remove(&lit).unwrap_or_default() {
                if let Some(count) = missing.get_mut(&user).filter(|count| **count > 0) {
                    *count -= 1;
                    founded.extend((*count == 0).then_some(user));
                }
            }
        }
        nodes.retain(|node| missing[node] > 0);
        nodes
    }
}
