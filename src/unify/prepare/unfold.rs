//! Parting a background into acyclic definitions, which may have variables, and axioms that have none.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::deeper;
use crate::reasoner::{Axiom, Definition, Tbox};
use crate::syntax::Relation;
use crate::term::{Bindings, TermId, Terms};
use crate::theory::Goal;
use crate::unify::definitions::FullDefinitions;
use crate::unify::terminology::Terminology;

pub(in crate::unify) struct Background {
    pub terminology: Terminology,
    /// They have no variables, also not through the terminology.
    pub axioms: Tbox,
}

impl Background {
    /// An equivalent of `tbox`, unless it has variables in other places than acyclic definitions.
    ///
    /// `full` are the definitions of `tbox`.
    pub fn exact(terms: &mut Terms, tbox: &Tbox, full: &FullDefinitions, variables: &[TermId]) -> Option<Self> {
        let (definitions, mut axioms) = (full.bodies.clone(), full.other_axioms.clone());
        if full.others_are_ground {
            return Some(Self { terminology: Terminology { definitions, ..Default::default() }, axioms });
        }
        // A primitive name whose superclasses lead to a variable is a definition too, with a marker.
        let told = tbox.bodies(terms, |_| true);
        let open = dependents(terms, tbox, &told, variables);
        let is_open = |axiom: &mut Axiom| axiom.sides().iter().any(|side| open.contains(side));
        let primitive = Tbox { axioms: axioms.axioms.extract_if(.., is_open).collect(), roles: Vec::new() };
        let mut all = primitive.as_definitions(terms)?;
        if all.iter().any(|(name, _)| definitions.contains_key(name)) {
            return None;
        }
        all.extend(definitions.pairs().map(|(name, body)| (name, Definition::Full(body))));
        Some(Self { terminology: Terminology::unless_cyclic(terms, all)?, axioms })
    }

    /// A weaker background with goals to match. Their unifiers solve the positive `goals` under all of `tbox`.
    ///
    /// The axioms with variables are used only to unfold the goals.
    pub fn approximate(terms: &mut Terms, tbox: &Tbox, variables: &[TermId], goals: &[Goal]) -> (Self, Vec<Goal>) {
        let [mut told, mut definitions] = [tbox.bodies(terms, |_| true), tbox.bodies(terms, Axiom::is_equivalence)];
        let [direct, by_definition, dependent] =
            [&Bindings::default(), &definitions, &told].map(|bodies| dependents(terms, tbox, bodies, variables));
        told.retain(|name, _| dependent.contains(name));
        definitions.retain(|name, _| by_definition.contains(name));
        let is_ground = |axiom: &Axiom| !axiom.sides().iter().any(|side| direct.contains(side));
        let ground =
            Tbox { axioms: tbox.axioms.iter().copied().filter(is_ground).collect(), roles: tbox.roles.clone() };
        let FullDefinitions { bodies, other_axioms: axioms, .. } = FullDefinitions::new(terms, &ground, variables);
        let terminology = Terminology { definitions: bodies, ..Default::default() };
        (Self { terminology, axioms }, unfold_goals(terms, goals, &told, &definitions))
    }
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
