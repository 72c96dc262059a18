//! Parting a background into acyclic definitions, which may have variables, and axioms that have none.

use crate::limits::deeper;
use crate::reasoner::{Axiom, Definition, Tbox};
use crate::syntax::Relation;
use crate::term::{Bindings, Node, TermId, TermSet, Terms};
use crate::theory::Goal;
use crate::unify::problem::{Background, BackgroundKind, Problem, Terminology};

/// An equivalent of `background` whose axioms have no variable. `None` if one is in other places than acyclic
/// definitions. `tbox` has the axioms of `background` as they were stated.
pub(super) fn with_ground_axioms(
    terms: &mut Terms,
    tbox: &Tbox,
    background: Background,
    variables: &[TermId],
) -> Option<Background> {
    let Background { terminology, mut axioms, kind: BackgroundKind::OpenAxioms } = background else {
        return Some(background);
    };
    // A primitive name whose superclasses lead to a variable is a definition too, with a marker.
    let told = tbox.bodies(terms, |_| true);
    let open = dependents(terms, tbox, &told, variables);
    let is_open = |axiom: &mut Axiom| axiom.sides().iter().any(|side| open.contains(side));
    let primitive = Tbox { axioms: axioms.axioms.extract_if(.., is_open).collect(), roles: Vec::new() };
    let mut all = primitive.as_definitions(terms)?;
    if all.iter().any(|(name, _)| terminology.definitions.contains_key(name)) {
        return None;
    }
    all.extend(terminology.definitions.pairs().map(|(name, body)| (name, Definition::Full(body))));
    let terminology = Terminology::unless_cyclic(terms, all)?;
    Some(Background { terminology, axioms, kind: BackgroundKind::GroundAxioms })
}

/// A weaker background with goals to match. Their unifiers solve the problem's positive goals under all its axioms.
///
/// The axioms with variables are used only to unfold the goals.
pub(in crate::unify) fn approximate_background(problem: &mut Problem) -> (Background, Vec<Goal>) {
    let Problem { terms, tbox, variables, goals, .. } = problem;
    let [mut told, mut definitions] = [tbox.bodies(terms, |_| true), tbox.bodies(terms, Axiom::is_equivalence)];
    let [direct, by_definition, dependent] =
        [&Bindings::default(), &definitions, &told].map(|bodies| dependents(terms, tbox, bodies, variables));
    told.retain(|name, _| dependent.contains(name));
    definitions.retain(|name, _| by_definition.contains(name));
    let is_ground = |axiom: &Axiom| !axiom.sides().iter().any(|side| direct.contains(side));
    let ground = Tbox { axioms: tbox.axioms.iter().copied().filter(is_ground).collect(), roles: tbox.roles.clone() };
    (Background::with_full_definitions(terms, &ground, variables), unfold_goals(terms, goals, &told, &definitions))
}

/// The terms of `tbox` from which `bodies` lead to a variable.
fn dependents(terms: &Terms, tbox: &Tbox, bodies: &Bindings, variables: &[TermId]) -> TermSet {
    terms.dependents(&terms.reachable(tbox.sides(), |name| bodies.get(&name).copied()), bodies.pairs(), variables)
}

/// A left side gains what its names are told to be, and a right side is written by its definitions.
/// Both stay equivalent under the whole ontology.
fn unfold_goals(terms: &mut Terms, goals: &[Goal], told: &Bindings, definitions: &Bindings) -> Vec<Goal> {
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

/// What becomes of a name that is unfolded.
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
        let result = deeper(|| match *terms.node(term) {
            Node::Apply(role, filler) => {
                let filler = self.unfold(terms, filler);
                terms.apply(role, filler)
            }
            Node::Meet(ref atoms) => {
                let parts: Vec<TermId> = atoms.clone().into_iter().map(|atom| self.unfold(terms, atom)).collect();
                terms.meet(&parts)
            }
            Node::Name(_) => match (self.bodies.get(&term).map(|&body| self.unfold(terms, body)), &self.names) {
                (None, _) => term,
                (Some(body), Names::Replaced) => body,
                (Some(body), Names::Kept) => terms.meet(&[body, term]),
            },
        });
        self.results.insert(term, result);
        result
    }
}
