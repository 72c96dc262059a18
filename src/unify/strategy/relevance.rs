//! Leaving out the axioms that cannot bear on the goals.

use super::unfold::with_ground_axioms;
use crate::reasoner::{ModuleIndex, NOTHING, Tbox};
use crate::term::TermId;
use crate::theory::Goal;
use crate::unify::problem::{Background, Problem, Terminology};

/// A background with no variable outside its definitions that has the same wanted unifiers, if there is one.
///
/// If a value may need an atom that no goal demands, any axiom can supply that, so `keeps_all_axioms` must be set.
pub(in crate::unify) fn exact_background(
    problem: &mut Problem,
    guarded: &[TermId],
    keeps_all_axioms: bool,
) -> Option<Background> {
    if problem.terminology().is_some() {
        return Some(problem.background.clone());
    }
    let helpful = if keeps_all_axioms { None } else { helpful_axioms(problem, guarded) };
    let Problem { terms, tbox, variables, background, .. } = problem;
    if let Some(terminology) = helpful.as_ref().and_then(|helpful| Terminology::new(terms, helpful)) {
        return Some(Background::of_definitions(terminology));
    }
    // The other axioms cost little, and under cyclic ones a local unifier can use their atoms.
    with_ground_axioms(terms, tbox, background.clone(), variables).or_else(|| {
        let helpful = helpful?;
        let background = Background::with_full_definitions(terms, &helpful, variables);
        with_ground_axioms(terms, &helpful, background, variables)
    })
}

/// The axioms that can help to put a term below a side of a goal. Minimal unifiers have no other names.
///
/// `None` if such a unifier might make a guarded term unsatisfiable.
fn helpful_axioms(problem: &Problem, guarded: &[TermId]) -> Option<Tbox> {
    let Problem { terms, tbox, goals, variables, .. } = problem;
    let seeds = || goals.iter().flat_map(Goal::sides).chain(variables.iter().copied());
    let helpful = tbox.leading_to(terms, seeds());
    if problem.mentions_nothing() {
        let used: Vec<TermId> = seeds().chain(helpful.sides()).chain(guarded.iter().copied()).collect();
        let module = ModuleIndex::new(terms, tbox).extract(terms, used.iter().copied());
        let reached = terms.subterms(used.into_iter().chain(module.sides()));
        if reached.into_iter().any(|term| terms.as_name(term) == Some(NOTHING)) {
            return None;
        }
    }
    Some(helpful)
}
