//! Moving variables out of the axioms and into the goals.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::deeper;
use crate::ontology::{Axiom, Tbox};
use crate::syntax::Relation;
use crate::term::{Bindings, Evaluator, TermId, Terms};
use crate::theory::Goal;
use crate::unify::Problem;

/// Axioms without variables, and goals that have the variables instead.
pub(super) struct Unfolded {
    pub tbox: Tbox,
    pub goals: Vec<Goal>,
    /// The names whose full definition depends on a variable. No value may have them.
    pub definitions: Bindings,
    /// Whether the unifiers are the same. If not, there are fewer for the positive goals.
    pub is_exact: bool,
}

pub(super) fn unfold(problem: &mut Problem) -> Unfolded {
    let variables = problem.variables_in_axioms();
    let Problem { terms, tbox, goals, .. } = problem;
    if variables.is_empty() {
        return Unfolded { tbox: tbox.clone(), goals: goals.clone(), definitions: Bindings::default(), is_exact: true };
    }
    let [mut told, mut definitions] = [tbox.bodies(terms, |_| true), tbox.bodies(terms, Axiom::is_equivalence)];
    let [direct, by_definition, dependent] =
        [&Bindings::default(), &definitions, &told].map(|bodies| dependents(terms, tbox, bodies, &variables));
    told.retain(|name, _| dependent.contains(name));
    definitions.retain(|name, _| by_definition.contains(name));
    let touches = |axiom: &Axiom, open: &FxHashSet<TermId>| axiom.sides().iter().any(|side| open.contains(side));
    let defines =
        |axiom: &Axiom| axiom.is_equivalence() && definitions.get(&axiom.sides()[0]) == Some(&axiom.sides()[1]);
    let is_exact = tbox.axioms.iter().all(|axiom| defines(axiom) || !touches(axiom, &dependent))
        && terms.find_cycle(definitions.keys(), |name| definitions.get(&name).copied()).is_none();
    let open = if is_exact { &dependent } else { &direct };
    let axioms = tbox.axioms.iter().copied().filter(|axiom| !touches(axiom, open)).collect();
    let tbox = Tbox { axioms, roles: tbox.roles.clone() };
    let goals = if is_exact {
        let mut evaluator = Evaluator::new(Arc::new(definitions.clone()));
        goals.iter().map(|goal| goal.map(|side| evaluator.value(terms, side))).collect()
    } else {
        approximate(terms, goals, &told, &definitions)
    };
    Unfolded { tbox, goals, definitions, is_exact }
}

/// The terms of `tbox` from which `bodies` lead to a variable.
fn dependents(terms: &Terms, tbox: &Tbox, bodies: &Bindings, variables: &[TermId]) -> FxHashSet<TermId> {
    let mut users = FxHashMap::<TermId, Vec<TermId>>::default();
    for term in terms.reachable(tbox.sides(), |name| bodies.get(&name).copied()) {
        terms
            .children(term)
            .iter()
            .chain(bodies.get(&term))
            .for_each(|&part| users.entry(part).or_default().push(term));
    }
    let (mut found, mut pending) = (FxHashSet::from_iter(variables.iter().copied()), variables.to_vec());
    while let Some(term) = pending.pop() {
        pending.extend(users.get(&term).into_iter().flatten().filter(|&&user| found.insert(user)));
    }
    found
}

/// A left side gains what its names are told to be, and a right side is written by its definitions.
/// Both stay equivalent under the whole ontology.
fn approximate(terms: &mut Terms, goals: &[Goal], told: &Bindings, definitions: &Bindings) -> Vec<Goal> {
    let mut lower = Unfolder { bodies: told, names: Names::Kept, results: Bindings::default() };
    let mut upper = Unfolder { bodies: definitions, names: Names::Replaced, results: Bindings::default() };
    let mut unfolded = Vec::new();
    for goal in goals {
        if goal.is_negative() {
            unfolded.push(goal.map(|side| upper.unfold(terms, side)));
            continue;
        }
        for (sub, sup) in goal.axiom().inclusions() {
            unfolded.push(Goal::new(lower.unfold(terms, sub), Relation::Below, upper.unfold(terms, sup)));
        }
    }
    unfolded
}

#[derive(PartialEq)]
enum Names {
    Kept,
    Replaced,
}

struct Unfolder<'a> {
    bodies: &'a Bindings,
    names: Names,
    results: Bindings,
}

impl Unfolder<'_> {
    fn unfold(&mut self, terms: &mut Terms, term: TermId) -> TermId {
        if let Some(&result) = self.results.get(&term) {
            return result;
        }
        // A term that is met again inside itself stays as it is.
        self.results.insert(term, term);
        let result = deeper(|| {
            if let Some((role, filler)) = terms.as_apply(term) {
                let filler = self.unfold(terms, filler);
                return terms.apply(role, filler);
            }
            let body = self.bodies.get(&term).copied();
            let parts: Vec<TermId> = terms.children(term).iter().copied().chain(body).collect();
            let mut parts: Vec<TermId> = parts.into_iter().map(|part| self.unfold(terms, part)).collect();
            parts.extend((terms.is_atom(term) && (body.is_none() || self.names == Names::Kept)).then_some(term));
            terms.meet(&parts)
        });
        self.results.insert(term, result);
        result
    }
}
