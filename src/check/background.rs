//! The axioms of a problem, sorted into abbreviations and inclusions.
//!
//! The rules rely on one fact that is checked here: a variable occurs only in definitions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::{Axioms, Model};
use super::problem::{Goal, Inclusion, Problem};
use super::roles::Roles;
use super::terms::{Meaning, Node, Shape, Term, Terms};
use super::{Cause, require};
use crate::graph::strong_components;
use crate::syntax::Setting;

#[derive(Clone)]
pub(crate) struct Background {
    /// Its names have their meanings.
    pub terms: Terms,
    pub variables: Vec<Term>,
    pub goals: Vec<Goal>,
    pub(super) setting: Setting,
    /// All but the abbreviations. An inclusion is ground, or has a constant on its left.
    pub(super) axioms: Axioms,
    pub special_names: Vec<Term>,
    /// Whether a value can close a cycle that the axioms do not have by themselves, as `X := A` does for `A ⊑ r(X)`.
    pub(super) may_gain_cycles: bool,
}

impl Background {
    pub fn new(problem: Problem) -> Result<Self, Cause> {
        let Problem { terms, variables, goals, setting, mut inclusions, equivalences, ranges, .. } = problem;
        require(!problem.has_top_property, || "no rule covers owl:topObjectProperty")?;
        let mut terms = check_reductions(terms, &problem.reductions)?;
        variables.iter().for_each(|&variable| terms.set_meaning(variable, Meaning::Variable));
        inclusions.extend(define_abbreviations(&mut terms, &equivalences, &problem.special_names));
        mark_open_terms(&mut terms, &variables, &inclusions);
        let open_range = ranges.iter().find(|range| terms.is_open(range.1)).map(|range| range.1);
        let has_open_primitives = define_open_primitives(&mut terms, &inclusions, open_range)?;
        // Among acyclic definitions, a value may not depend on itself through one of them. Beside other axioms it may.
        let has_only_definitions = problem.role_axioms.is_empty() && ranges.is_empty() && !problem.has_nothing;
        // The model would take a free symbol on the left of an inclusion as monotone.
        let is_plain = || has_only_definitions && setting == Setting::Standard && are_acyclic(&terms, &inclusions);
        require(
            terms.free.is_empty() || is_plain(),
            || "no rule covers free symbols, except over acyclic definitions in the standard setting",
        )?;
        let may_gain_cycles = has_open_primitives && !(has_only_definitions && are_acyclic(&terms, &inclusions));
        let axioms = Axioms { roles: Roles::new(&terms.role_names, problem.role_axioms), inclusions, ranges };
        Ok(Self { terms, variables, goals, setting, axioms, special_names: problem.special_names, may_gain_cycles })
    }

    pub fn has_inclusions(&self) -> bool {
        !self.axioms.inclusions.is_empty()
    }
}

/// Each meet must be equivalent to what the readers made of it, with no axiom.
fn check_reductions(terms: Terms, reductions: &[(Term, Term)]) -> Result<Terms, Cause> {
    let roles = Roles::new(&terms.role_names, Vec::new());
    let mut model = Model::new(terms, Axioms { roles, inclusions: Vec::new(), ranges: Vec::new() });
    for &(written, kept) in reductions {
        let is_equivalent = model.entails(written, kept) && model.entails(kept, written);
        require(is_equivalent, || format!("`{}` was reduced wrongly", model.terms.describe(written)))?;
    }
    Ok(model.terms)
}

/// A name abbreviates its body if it has one equivalence, which lies on no cycle. Returns the others as inclusions.
///
/// A special name means more than its body does, so it abbreviates nothing.
fn define_abbreviations(terms: &mut Terms, equivalences: &[(Term, Term)], special_names: &[Term]) -> Vec<Inclusion> {
    let (bodies, special) = (by_left_side(equivalences), FxHashSet::from_iter(special_names));
    let components = components(terms, &bodies);
    let mut inclusions = Vec::new();
    for &(name, body) in equivalences {
        let is_constant = matches!(terms.node(name), Node::Name(_)) && terms.meaning(name) == Meaning::Constant;
        let has_one_meaning = bodies[&name].len() == 1 && !special.contains(&name);
        if is_constant && has_one_meaning && components[name.0 as usize] != components[body.0 as usize] {
            terms.set_meaning(name, Meaning::Abbreviation(body));
        } else {
            inclusions.extend([(name, body), (body, name)]);
        }
    }
    inclusions
}

/// A term is open if a variable is inside it, or inside a term that an inclusion puts above one of its names.
fn mark_open_terms(terms: &mut Terms, variables: &[Term], inclusions: &[Inclusion]) {
    let mut users = vec![Vec::new(); terms.len()];
    for term in (0..terms.len() as u32).map(Term) {
        terms.inside(term).iter().for_each(|part| users[part.0 as usize].push(term));
    }
    inclusions.iter().for_each(|&(lower, upper)| users[upper.0 as usize].push(lower));
    let mut pending = variables.to_vec();
    while let Some(term) = pending.pop() {
        terms.set_open(term);
        pending.append(&mut users[term.0 as usize]);
    }
}

/// Every inclusion with a variable must be a primitive definition. Returns whether there is one.
fn define_open_primitives(terms: &mut Terms, inclusions: &[Inclusion], range: Option<Term>) -> Result<bool, Cause> {
    let open: Vec<Inclusion> = inclusions.iter().copied().filter(|inclusion| terms.is_open(inclusion.0)).collect();
    let is_primitive = |term: Term| term != Term::NOTHING && matches!(terms.shape(term), Shape::Constant);
    if let Some(side) = open.iter().map(|inclusion| inclusion.0).find(|&lower| !is_primitive(lower)).or(range) {
        return Err(format!("no rule covers a variable in a general axiom, as in that on `{}`", terms.describe(side)));
    }
    for (name, uppers) in by_left_side(&open) {
        let body = terms.meet(uppers);
        terms.set_meaning(name, Meaning::OpenPrimitive(body));
    }
    Ok(!open.is_empty())
}

/// Whether the inclusions are primitive definitions, with no cycle among them and the abbreviations.
fn are_acyclic(terms: &Terms, inclusions: &[Inclusion]) -> bool {
    let components = components(terms, &by_left_side(inclusions));
    inclusions.iter().all(|&(lower, upper)| matches!(terms.shape(lower), Shape::Constant) && lower != upper)
        && FxHashSet::from_iter(&components).len() == components.len()
}

fn by_left_side(pairs: &[(Term, Term)]) -> FxHashMap<Term, Vec<Term>> {
    let mut right_sides = FxHashMap::<Term, Vec<Term>>::default();
    pairs.iter().for_each(|&(left, right)| right_sides.entry(left).or_default().push(right));
    right_sides
}

/// The strongly connected components of the terms, where a name also leads to its `bodies`.
fn components(terms: &Terms, bodies: &FxHashMap<Term, Vec<Term>>) -> Vec<usize> {
    strong_components(terms.len(), |number| {
        let term = Term(number as u32);
        terms.inside(term).iter().chain(bodies.get(&term).into_iter().flatten()).map(|next| next.0 as usize)
    })
}
