//! Leaving out the axioms that cannot bear on the goals.

use super::unfold::Background;
use crate::reasoner::{ModuleIndex, Tbox};
use crate::term::TermId;
use crate::theory::Goal;
use crate::unify::definitions::FullDefinitions;
use crate::unify::problem::Problem;
use crate::unify::terminology::Terminology;

/// The problem's background, if the search can use it exactly. `uses_all_atoms` keeps every axiom in it.
pub(in crate::unify) fn exact_background(
    problem: &mut Problem,
    guarded: &[TermId],
    uses_all_atoms: bool,
) -> Option<Background> {
    let helpful =
        (problem.terminology.is_none() && !uses_all_atoms).then(|| helpful_axioms(problem, guarded)).flatten();
    let Problem { terms, tbox, variables, terminology, definitions, .. } = problem;
    if let Some(terminology) = terminology.clone().or_else(|| Terminology::new(terms, helpful.as_ref()?)) {
        return Some(Background { terminology, axioms: Tbox::default() });
    }
    // The other axioms cost little, and under cyclic ones a local unifier can use their atoms.
    Background::exact(terms, tbox, definitions, variables).or_else(|| {
        let helpful = helpful?;
        let definitions = FullDefinitions::new(terms, &helpful, variables);
        Background::exact(terms, &helpful, &definitions, variables)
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
        if reached.into_iter().any(|term| terms.as_name(term) == Some(crate::reasoner::NOTHING)) {
            return None;
        }
    }
    Some(helpful)
}
