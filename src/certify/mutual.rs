//! Clauses against mutations that support only each other.
//!
//! Under `A ⊓ B ⊑ C` and `C ⊓ B ⊑ A`, the claims `s ⊑ A` and `s ⊑ C` each have a way through the other. If they are
//! true, one of them also has a way from outside.

use std::collections::{BTreeMap, BTreeSet};

use super::encoding::Encoding;
use super::solver::Lit;
use crate::check::{Rule, Term};

/// For each true claim `s ⊑ a` that rests on mutations alone, the atoms of the premise of each.
type Supports = BTreeMap<Term, Vec<Vec<Term>>>;

/// Adds clauses that the present model breaks, if it has such claims.
pub(super) fn break_mutual_support(encoding: &mut Encoding) {
    let mut by_lower = BTreeMap::<Term, Supports>::new();
    for claim in encoding.mutable.clone() {
        if !encoding.solver.is_true(claim.lit) {
            continue;
        }
        let ways = encoding.ways(claim.lower, claim.upper).into_iter().flatten();
        let premises = ways.filter(|way| encoding.solver.is_true(way.0)).map(|way| way.1);
        if let Some(atoms) = premises.map(|premise| Some(encoding.context.model.terms.atoms(premise?))).collect() {
            by_lower.entry(claim.lower).or_default().insert(claim.upper, atoms);
        }
    }
    for (lower, supports) in by_lower {
        add_clauses(encoding, lower, &unfounded_set(supports));
    }
}

/// A set of atoms in which each premise of each member has a member. It is empty if there is none.
fn unfounded_set(mut supports: Supports) -> BTreeSet<Term> {
    loop {
        let is_outside = |premise: &Vec<Term>| !premise.iter().any(|atom| supports.contains_key(atom));
        let founded: Vec<Term> = supports.iter().filter(|own| own.1.iter().any(is_outside)).map(|own| *own.0).collect();
        if founded.is_empty() {
            break;
        }
        founded.iter().for_each(|atom| _ = supports.remove(atom));
    }
    // A smaller set gives a stronger clause.
    let closure = |start: Term| {
        let (mut set, mut pending) = (BTreeSet::from([start]), vec![start]);
        while let Some(atom) = pending.pop() {
            for premise in supports[&atom].iter() {
                let next = premise.iter().find(|own| supports.contains_key(own));
                let is_needed = !premise.iter().any(|own| set.contains(own));
                pending.extend(next.filter(|&&next| is_needed && set.insert(next)));
            }
        }
        set
    };
    supports.keys().map(|&start| closure(start)).min_by_key(BTreeSet::len).unwrap_or_default()
}

fn add_clauses(encoding: &mut Encoding, lower: Term, set: &BTreeSet<Term>) {
    let ways: Vec<_> = set.iter().flat_map(|&atom| encoding.ways(lower, atom)).flatten().collect();
    let is_inside = |premise: Term| encoding.context.model.terms.atoms(premise).iter().any(|atom| set.contains(atom));
    let outside: Vec<Lit> = ways.into_iter().filter(|way| !way.1.is_some_and(is_inside)).map(|way| way.0).collect();
    for &atom in set {
        let (others, holds) = (set.iter().copied().filter(|&other| other != atom), encoding.holds(lower, atom));
        encoding.solver.add_clause(Rule::Ways(others.collect()), &[&[!holds], &outside[..]].concat());
    }
}
