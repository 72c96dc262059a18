//! The clauses for `s ⊑ t`: it holds in one of the ways that [`crate::unify::compare`] knows.

use super::claim::Claim;
use super::literals::Literals;
use super::paths::UnlistedPaths;
use super::rule::Rule;
use super::support::{Support, Supports};
use super::ways;
use super::widening::{Demand, Lists};
use crate::sat::{Lit, Turn};
use crate::term::TermId;
use crate::unify::compare::{Comparer, Inclusion, may_decompose};
use crate::unify::strategy::Values;

/// `lit` claims `sub ⊑ sup`, where `sup` is a meet or a defined name.
pub(super) fn expand_meet(literals: &mut Literals, comparer: &mut Comparer, lit: Lit, (sub, sup): Inclusion) {
    for atom in comparer.algebra.upper(sup).atoms() {
        let holds = literals.holds(comparer, sub, atom);
        literals.formula.add_clause(Rule::Meet, &[lit], &[holds]);
    }
}

/// `lit` claims `sub ⊑ atom`, and neither is a variable. That holds by a decomposition, an assignment or a mutation.
pub(super) fn expand_atom(
    literals: &mut Literals,
    lists: &mut Lists,
    supports: &mut Supports,
    paths: &mut UnlistedPaths,
    comparer: &mut Comparer,
    lit: Lit,
    (sub, atom): Inclusion,
) {
    let lower = comparer.algebra.lower(sub);
    let decompositions = comparer.decompositions(&lower, atom);
    let assignments = lower.variables.iter().map(|&variable| (variable, atom));
    let inclusions = decompositions.inclusions.iter().copied().chain(assignments);
    let mut options: Vec<Lit> = inclusions.map(|(sub, sup)| literals.holds(comparer, sub, sup)).collect();
    let premises = comparer.mutation_candidates(&lower, atom);
    let mutations = lists.first_ways(literals, supports, comparer, Demand::Mutation { sub, atom }, premises);
    options.extend(&mutations);
    options.extend(decompositions.is_cut_short.then(|| paths.way(&mut literals.formula, sub, atom)));
    let is_ground = comparer.algebra.is_ground(atom);
    let mut may_rest_on_itself = is_ground && !mutations.is_empty();
    if is_ground && comparer.algebra.may_hold_by_a_loop(atom) {
        // A decomposition by a loop stays on `sub`, so mutations can rest on each other through it.
        for &(_, upper) in decompositions.inclusions.iter().filter(|inclusion| inclusion.0 == lower.term) {
            ways::supported(literals, supports, comparer, lower.term, upper);
            may_rest_on_itself = true;
        }
    }
    if may_rest_on_itself {
        supports.insert(lit, Support::Any(options.clone()));
    }
    // Ground demands fill the variables. An empty variable is above anything, so the other demands wait for them.
    literals.formula.add_clause(Rule::Ways(if is_ground { Turn::Early } else { Turn::Late }), &[lit], &options);
}

/// `lit` is a [`Claim::Implied`]. Another atom of the variable decomposes `atom`, or a loop does.
pub(super) fn expand_implied(
    literals: &mut Literals,
    lists: &mut Lists,
    supports: &mut Supports,
    paths: &mut UnlistedPaths,
    comparer: &mut Comparer,
    lit: Lit,
    (variable, atom): Inclusion,
) {
    debug_assert_eq!(literals.formula.claim(lit), Some(Claim::Implied(variable, atom)));
    let algebra = &mut comparer.algebra;
    let mut candidates: Vec<TermId> =
        literals.space.local_atoms.iter().copied().filter(|&own| may_decompose(algebra, own, atom)).collect();
    candidates.retain(|&own| literals.space.strategy.values != Values::WithoutTop || !algebra.has_unit(own));
    // A ground atom closes no new cycle, so those are tried first.
    candidates.sort_by_cached_key(|&own| !algebra.is_ground(own));
    if let Some((role, _)) = algebra.terms.as_apply(atom) {
        let mut roles =
            Vec::from_iter(candidates.iter().filter_map(|&own| Some(algebra.terms.as_apply(own)?.0)).chain([role]));
        roles.sort_unstable();
        roles.dedup();
        candidates.extend(ways::deeper_atoms(literals, algebra, variable, &roles));
    }
    let demand = Demand::Implication { variable, atom };
    let mut options = lists.first_ways(literals, supports, comparer, demand, candidates.into());
    if comparer.algebra.may_hold_by_a_loop(atom) {
        let lower = comparer.algebra.lower(variable);
        let by_loops = comparer.decompositions(&lower, atom);
        options.extend(by_loops.inclusions.into_iter().map(|(sub, sup)| literals.holds(comparer, sub, sup)));
        options.extend(by_loops.is_cut_short.then(|| paths.way(&mut literals.formula, variable, atom)));
    }
    literals.formula.add_clause(Rule::Definition, &[lit], &options);
}
