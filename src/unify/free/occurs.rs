//! The occurs check, for meets of variables.
//!
//! If no decomposition can solve `X ⊓ Y ⊑ r(t)`, then X or Y is deeper than each variable of t. So there can be no
//! set of variables in which each stands in such a t under variables of the set alone: none could be the deepest.

use smallvec::SmallVec;

use super::judge::Judge;
use crate::term::{TermId, TermMap, Terms};
use crate::theory::Goal;

/// Whether the simplified `goals` have such a set. A search would have to refute each way through it.
pub(super) fn fails_occurs_check(judge: &mut Judge, terms: &Terms, goals: &[Goal]) -> bool {
    // The atoms that only a variable can be below, and for each variable the numbers of its atoms.
    let (mut atoms, mut suppliers) = (Vec::new(), TermMap::<SmallVec<[u32; 4]>>::default());
    for &Goal { left, right, .. } in goals.iter().filter(|goal| !goal.is_negative()) {
        if terms.as_apply(right).is_some() && !judge.is_ground(terms, right) {
            let lower = judge.lower(terms, left);
            if !lower.variables.is_empty() && judge.rivals(terms, &lower, right).is_empty() {
                let number = atoms.len() as u32;
                lower.variables.iter().for_each(|&name| suppliers.get_or_insert_with(name, SmallVec::new).push(number));
                atoms.push(Some(right));
            }
        }
    }
    let parts = |term: TermId| terms.children(term).iter().copied().chain(judge.definition(term));
    let inside = terms.reachable(atoms.iter().flatten().copied(), |name| judge.definition(name));
    // A term stays in the set while a term above it does, or all the suppliers of one of its goals.
    let mut supports = TermMap::<u32>::default();
    for term in inside.into_iter().flat_map(parts).chain(atoms.iter().flatten().copied()) {
        *supports.get_or_insert_with(term, || 0) += 1;
    }
    let mut dropped: Vec<TermId> = suppliers.keys().filter(|name| !supports.contains_key(name)).collect();
    while let Some(term) = dropped.pop() {
        let supplied = suppliers.get(&term).into_iter().flatten().filter_map(|&number| atoms[number as usize].take());
        for next in supplied.chain(parts(term)) {
            let support = supports.get_or_insert_with(next, || 0);
            *support -= 1;
            dropped.extend((*support == 0).then_some(next));
        }
    }
    atoms.iter().any(Option::is_some)
}
