//! Clauses against mutations that support only each other.
//!
//! Under `A ⊓ B ⊑ C` and `C ⊓ B ⊑ A`, the claims `s ⊑ A` and `s ⊑ C` each have a way through the other. If they are
//! true, one of them also has a way from outside.

use std::collections::{BTreeMap, BTreeSet};

use super::encoding::Encoding;
use super::solver::Lit;
use crate::check::{Rule, Term};

/// For each true claim `s ⊑ a` whose true ways all have a premise, the atoms of each such premise.
type Supports = BTreeMap<Term, Vec<Vec<Term>>>;

/// Adds clauses that the present model breaks, if it has such claims.
pub(super) fn break_mutual_support(Encoding { resting, solver, context, .. }: &mut Encoding) {
    let (terms, mut by_lower, mut claims) = (&context.model.terms, BTreeMap::<Term, Supports>::new(), BTreeMap::new());
    for (claim, ways) in resting.iter().filter(|own| solver.is_true(own.0.lit)) {
        let premises = ways.iter().filter(|way| solver.is_true(way.lit)).map(|way| way.premise);
        if let Some(atoms) = premises.map(|premise| Some(terms.atoms(premise?))).collect() {
            by_lower.entry(claim.lower).or_default().insert(claim.upper, atoms);
            claims.insert((claim.lower, claim.upper), (claim.lit, ways));
        }
    }
    for (lower, supports) in by_lower {
        let set = unfounded_set(supports);
        let is_inside = |premise: Term| terms.atoms(premise).iter().any(|atom| set.contains(atom));
        let ways = set.iter().flat_map(|&atom| claims[&(lower, atom)].1);
        let outside: Vec<Lit> = ways.filter(|way| !way.premise.is_some_and(is_inside)).map(|way| way.lit).collect();
        for &atom in &set {
            let (others, holds) = (set.iter().copied().filter(|&other| other != atom), claims[&(lower, atom)].0);
            solver.add_clause(Rule::Ways(others.collect()), &[&[!holds], &outside[..]].concat());
        }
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
