//! Clauses against values that would have to contain themselves.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::encoding::{Encoding, Sides, Statement};
use super::solver::Lit;
use crate::check::{Node, Rule, Shape, Term, Terms, Way};
use crate::graph::strong_components;

/// The true claims whose sides both have variables.
fn open_claims(encoding: &Encoding) -> Vec<Sides> {
    let terms = &encoding.context.model.terms;
    let open = |lit: Lit| match encoding.statements[lit.var()] {
        Statement::Holds(lower, upper) if terms.is_open(lower) && terms.is_open(upper) => {
            Some(Sides { lit, lower, upper })
        }
        _ => None,
    };
    encoding.solver.true_lits().filter_map(open).collect()
}

/// The open terms that `term` is made of. A filler is a variable, whatever it is written with.
fn open_parts(terms: &Terms, term: Term) -> impl Iterator<Item = Term> {
    terms.inside(term).iter().copied().filter(move |&part| terms.is_open(part) && !terms.is_variable(term))
}

/// Adds a clause against one impossible cycle in each knot of the true claims.
pub(super) fn break_cycles(encoding: &mut Encoding) {
    let (claims, terms) = (open_claims(encoding), &encoding.context.model.terms);
    let mut edges: Vec<Vec<(Term, Option<Lit>)>> = vec![Vec::new(); if claims.is_empty() { 0 } else { terms.len() }];
    (0..)
        .map(Term)
        .zip(&mut edges)
        .for_each(|(term, own)| own.extend(open_parts(terms, term).map(|part| (part, None))));
    claims.iter().for_each(|claim| edges[claim.lower.0 as usize].push((claim.upper, Some(claim.lit))));
    let components = strong_components(edges.len(), |term| edges[term].iter().map(|edge| edge.0.0 as usize));
    let (component, mut broken) = (|term: Term| components[term.0 as usize], FxHashSet::default());
    for atom in (0..edges.len() as u32).map(Term) {
        let Node::Some(role, filler) = *encoding.context.model.terms.node(atom) else { continue };
        if component(atom) != component(filler)
            || encoding.context.cyclic_roles().is_none_or(|cyclic| cyclic.contains(&role))
            || !broken.insert(component(atom))
        {
            continue;
        }
        let next =
            |term: Term| edges[term.0 as usize].iter().copied().filter(|edge| component(edge.0) == component(atom));
        let mut path = cheapest_path(filler, atom, next, |lit| encoding.solver.is_fixed(lit));
        // The left side of a claim is known to be satisfiable, so the cycle starts at one.
        let start = path.iter().position(|step| step.1.is_some()).unwrap_or(0);
        path.rotate_left(start);
        let mut clause: Vec<Lit> = path.iter().filter_map(|step| step.1).map(|lit| !lit).collect();
        clause.extend(encoding.unsatisfiable(path[0].0));
        if !clause.iter().any(|&lit| encoding.solver.is_true(lit)) {
            encoding.solver.add_clause(Rule::Cycle(path.iter().map(|step| step.0).collect()), &clause);
        }
    }
}

/// The terms from `start` to `end`, each with the claim that leads on from it. It has the fewest claims that are not
/// free.
fn cheapest_path<I: Iterator<Item = (Term, Option<Lit>)>>(
    start: Term,
    end: Term,
    next: impl Fn(Term) -> I,
    is_free: impl Fn(Lit) -> bool,
) -> Vec<(Term, Option<Lit>)> {
    let (mut before, mut queue) = (FxHashMap::default(), VecDeque::from([(start, None)]));
    while let Some((term, step)) = queue.pop_front().filter(|_| !before.contains_key(&end)) {
        if let Entry::Vacant(entry) = before.entry(term) {
            entry.insert(step);
            for (target, lit) in next(term) {
                let entry = (target, Some((term, lit)));
                if lit.is_none_or(&is_free) { queue.push_front(entry) } else { queue.push_back(entry) }
            }
        }
    }
    let mut path: Vec<_> = std::iter::successors(Some((end, None)), |step| before[&step.0]).collect();
    path.reverse();
    path
}

/// Adds the clause of the occurs check, if some true claims fail it. There may be exponentially many cycles in them.
pub(super) fn occurs_check(encoding: &mut Encoding) {
    let mut claims = Vec::new();
    for claim in open_claims(encoding) {
        let context = &mut encoding.context;
        if matches!(context.model.terms.shape(claim.upper), Shape::Some(..))
            && !context.model.entails(claim.lower, claim.upper)
            && let Ok(ways) = context.ways.direct(&mut context.model, claim.lower, claim.upper)
            && context.ways.mutations(&mut context.model, claim.lower, claim.upper).is_empty()
        {
            let supplier = |way| if let Way::Assignment(variable) = way { Some(variable) } else { None };
            claims.extend(ways.into_iter().map(supplier).collect::<Option<Vec<Term>>>().map(|own| (claim, own)));
        }
    }
    let stuck = with_all_suppliers_inside(&encoding.context.model.terms, &claims);
    if !stuck.is_empty() && encoding.context.cyclic_roles().is_some_and(FxHashSet::is_empty) {
        let mut clause: Vec<Lit> = stuck.iter().map(|claim| !claim.lit).collect();
        clause.extend(stuck.iter().filter_map(|claim| encoding.unsatisfiable(claim.lower)));
        encoding.solver.add_clause(Rule::Occurs, &clause);
    }
}

/// The greatest set of `claims` in which each variable that can solve one is inside the right side of one.
fn with_all_suppliers_inside(terms: &Terms, claims: &[(Sides, Vec<Term>)]) -> Vec<Sides> {
    let (mut uses, mut supplied) = (FxHashMap::<Term, usize>::default(), FxHashMap::<Term, Vec<usize>>::default());
    let right_sides = || claims.iter().map(|claim| claim.0.upper);
    let inside = terms.visit(right_sides(), &mut FxHashSet::default());
    for term in inside.into_iter().flat_map(|term| open_parts(terms, term)).chain(right_sides()) {
        *uses.entry(term).or_default() += 1;
    }
    for (position, (_, suppliers)) in claims.iter().enumerate() {
        suppliers.iter().for_each(|&variable| supplied.entry(variable).or_default().push(position));
    }
    let mut kept: Vec<Option<Sides>> = claims.iter().map(|claim| Some(claim.0)).collect();
    let mut outside: Vec<Term> = supplied.keys().copied().filter(|variable| !uses.contains_key(variable)).collect();
    while let Some(term) = outside.pop() {
        let dropped = supplied.get(&term).into_iter().flatten().filter_map(|&position| kept[position].take());
        for part in dropped.map(|claim| claim.upper).chain(open_parts(terms, term)) {
            let left = uses.entry(part).and_modify(|left| *left -= 1).or_default();
            outside.extend((*left == 0).then_some(part));
        }
    }
    kept.into_iter().flatten().collect()
}
