//! What `restrict` lines mean: a test of values, and goals that stand in for the test where they can.
//!
//! The values that meet a restriction and have at most some depth are exactly the terms above one ground term. It has
//! each allowed constant and each allowed operator at every level.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Problem;
use crate::syntax::{Relation, Restraint, Setting};
use crate::term::{Atom, Bindings, Evaluator, Sort, TermId, Terms};
use crate::theory::{Goal, Symbols};

/// A restriction, with the position of its variable.
pub(super) type Restrained = (usize, Restraint<Symbols>);

fn allows(restraint: &Restraint<Symbols>, terms: &Terms, atom: TermId) -> bool {
    let is_listed = |symbols: &Symbols| match terms.as_apply(atom) {
        Some((role, _)) => symbols.roles.contains(&role),
        None => terms.as_name(atom).is_some_and(|name| {
            symbols.names.contains(&name) || matches!(name.sort(), Sort::Loop(role) if symbols.roles.contains(&role))
        }),
    };
    match restraint {
        _ if terms.is_tuple_part(atom) => true,
        Restraint::Avoids(symbols) => !is_listed(symbols),
        Restraint::To(symbols) => is_listed(symbols),
        Restraint::Depth(depth) => terms.depth(atom) <= *depth,
    }
}

pub(in crate::unify) fn has_restraints(problem: &Problem) -> bool {
    !problem.restraints.is_empty()
}

/// The terms of the names that `restraint` lists.
fn listed_names<'a>(terms: &'a Terms, restraint: &'a Restraint<Symbols>) -> impl Iterator<Item = TermId> + 'a {
    let names = match restraint {
        Restraint::Avoids(symbols) | Restraint::To(symbols) => Some(&symbols.names),
        Restraint::Depth(_) => None,
    };
    names.into_iter().flatten().filter_map(|&name| terms.find_name(name))
}

/// A variable whose value breaks one of its restrictions. A fully defined name is written out, unless that restriction
/// lists it.
pub(in crate::unify) fn first_unrestrained(problem: &mut Problem, bindings: &Bindings) -> Option<TermId> {
    let Problem { terms, variables, restraints, background, .. } = problem;
    let (definitions, mut evaluators) = (background.definitions(), FxHashMap::default());
    let primitive = BTreeSet::from_iter(background.terminology.owners.values().copied());
    let breaks = |(position, restraint): &&Restrained| {
        let kept = Vec::from_iter(listed_names(terms, restraint).filter(|name| definitions.contains_key(name)));
        let evaluator = evaluators.entry(kept).or_insert_with_key(|kept| {
            let full = definitions.pairs().filter(|(name, _)| !primitive.contains(name) && !kept.contains(name));
            let mut evaluator = Evaluator::new(Bindings::from_iter(full).into());
            evaluator.substitute(bindings.pairs());
            evaluator
        });
        let value = evaluator.value(terms, variables[*position]);
        terms.subterms([value]).into_iter().any(|term| terms.is_atom(term) && !allows(restraint, terms, term))
    };
    restraints.iter().find(breaks).map(|restrained| variables[restrained.0])
}

/// Whether a term above one that meets a restriction meets it too, and minimal unifiers are local.
pub(in crate::unify) fn can_be_goals(problem: &Problem) -> bool {
    problem.terminology().is_some_and(|terminology| terminology.owners.is_empty())
        && problem.setting == Setting::Standard
        && !problem.has_negative_goals()
        // No one term is below all the atoms of a free symbol.
        && !problem.terms.has_free_symbols()
        && problem.restraints.iter().flat_map(|own| listed_names(&problem.terms, &own.1)).all(|name| !problem.background.definitions().contains_key(&name))
}

/// Goals that a local unifier solves exactly if it meets the restrictions. [`can_be_goals`] must hold.
pub(in crate::unify) fn as_goals(problem: &mut Problem) -> Vec<Goal> {
    let Problem { terms, variables, goals, restraints, background, .. } = problem;
    let definitions = background.definitions();
    let inside = terms.reachable(goals.iter().flat_map(Goal::sides), |name| definitions.get(&name).copied());
    let declared = BTreeSet::from_iter(variables.iter().copied());
    // A path through a local value meets each existential atom of the problem at most once.
    let (mut heads, mut local_depth) = (BTreeSet::new(), 0);
    for term in inside.into_iter().filter(|term| !declared.contains(term) && !definitions.contains_key(term)) {
        match terms.atom(term) {
            Some(Atom::Existential(role, _)) if terms.is_argument(role) => {}
            Some(Atom::Existential(role, _)) => {
                heads.insert(terms.with_arguments(term, &vec![Terms::top(); terms.arity(role)]));
                local_depth += 1;
            }
            Some(Atom::Constant(_) | Atom::Variable) => _ = heads.insert(term),
            None => {}
        }
    }
    let mut lowest = FxHashMap::default();
    let mut goal = |(position, restraint): &Restrained| {
        let depth = if let Restraint::Depth(depth) = restraint { local_depth.min(*depth) } else { local_depth };
        let allowed = Vec::from_iter(heads.iter().copied().filter(|&head| allows(restraint, terms, head)));
        let bound =
            lowest.entry((allowed, depth)).or_insert_with_key(|(allowed, _)| lowest_term(terms, allowed, depth));
        Goal::new(*bound, Relation::Below, variables[*position])
    };
    restraints.iter().map(&mut goal).collect()
}

/// The term below all that have at most this `depth`, and only the constants and the operators of `heads`.
fn lowest_term(terms: &mut Terms, heads: &[TermId], depth: u32) -> TermId {
    let operators = Vec::from_iter(heads.iter().filter_map(|&head| Some((head, terms.arity(terms.as_apply(head)?.0)))));
    let constants = Vec::from_iter(heads.iter().copied().filter(|&head| terms.as_apply(head).is_none()));
    let flat = terms.meet(&constants);
    (0..depth).fold(flat, |inner, _| {
        let parts = Vec::from_iter(
            operators.iter().map(|&(head, arity)| terms.with_arguments(head, &vec![inner; arity])).chain([flat]),
        );
        terms.meet(&parts)
    })
}
