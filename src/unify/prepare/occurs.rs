//! The occurs check, for meets of variables.
//!
//! If only a variable can solve `X ⊓ Y ⊑ r(t)`, then X or Y is deeper than each variable of t. So there can be no set
//! of variables in which each stands in such a t under variables of the set alone: none could be the deepest. Under
//! cycle-restricted axioms, the depth of a term is the greatest role depth of those above it.

use smallvec::SmallVec;

use crate::term::{TermId, TermMap};
use crate::theory::Goal;
use crate::unify::compare::Comparer;
use crate::unify::strategy::{Strategy, Values};

/// Whether the simplified `goals` have such a set. A search would have to refute each way through it.
pub(super) fn fails_occurs_check(comparer: &mut Comparer, strategy: Strategy, goals: &[Goal]) -> bool {
    if strategy.has_cyclic_roles || strategy.values == Values::Hybrid {
        return false;
    }
    // The atoms that only a variable can be below, and for each variable the numbers of its atoms.
    let (mut atoms, mut suppliers) = (Vec::new(), TermMap::<SmallVec<[u32; 4]>>::default());
    for &Goal { left, right, .. } in goals.iter().filter(|goal| !goal.is_negative()) {
        if comparer.algebra.terms.as_apply(right).is_some() && !comparer.algebra.is_ground(right) {
            let lower = comparer.algebra.lower(left);
            if !lower.variables.is_empty()
                && !comparer.may_be_decomposed(&lower, right)
                && !comparer.may_mutate(&lower, right)
            {
                let number = atoms.len() as u32;
                lower.variables.iter().for_each(|&name| suppliers.get_or_insert_with(name, SmallVec::new).push(number));
                atoms.push(Some(right));
            }
        }
    }
    let terms = &comparer.algebra.terms;
    let parts = |term: TermId| terms.children(term).iter().copied().chain(comparer.algebra.definition(term));
    let inside = terms.reachable(atoms.iter().flatten().copied(), |name| comparer.algebra.definition(name));
    // The set starts with all terms inside these atoms, and shrinks. A term stays while it is part of one that stays, or
    // while it is an atom whose suppliers all stay.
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
