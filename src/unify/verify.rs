//! The check that every answer passes. It shares no code with the search: it applies the substitution and compares.

use std::borrow::Cow;

use super::Problem;
use crate::ontology::{Axiom, Reasoner};
use crate::term::{Bindings, Evaluator, TermId, Terms};
use crate::theory::Goal;

/// Why a substitution is no unifier.
pub(crate) enum Fault {
    /// Each of these names depends on the next.
    Cycle(Vec<TermId>),
    /// The goal at this position does not hold.
    Goal(usize),
    Unsatisfiable(TermId),
}

/// Every substitution that one verifier checks must bind the same names.
pub(crate) enum Verifier {
    Structural(Evaluator),
    ByReasoner { guarded: Vec<TermId>, definitions: Bindings, variables_in_axioms: Vec<TermId> },
}

impl Verifier {
    pub fn new(problem: &mut Problem) -> Self {
        match &problem.terminology {
            Some(terminology) => Self::Structural(Evaluator::new(terminology.definitions.clone())),
            None => Self::ByReasoner {
                guarded: problem.guarded_terms(),
                definitions: problem.tbox.bodies(&mut problem.terms, Axiom::is_equivalence),
                variables_in_axioms: problem.variables_in_axioms(),
            },
        }
    }

    pub fn check(&mut self, problem: &mut Problem, bindings: &Bindings) -> Result<(), Fault> {
        let Problem { terms, goals, tbox, .. } = problem;
        let mut names: Vec<TermId> = bindings.keys().collect();
        names.sort_unstable();
        let no_fault = |fault: Option<Fault>| fault.map_or(Ok(()), Err);
        match self {
            Self::Structural(evaluator) => {
                evaluator.substitute(bindings.pairs());
                no_fault(terms.find_cycle(names, |name| evaluator.binding(name)).map(Fault::Cycle))?;
                first_failure(goals, |sub, sup| {
                    is_told(terms, bindings, sub, sup) || {
                        let [sub, sup] = [sub, sup].map(|side| evaluator.value(terms, side));
                        terms.is_below(sub, sup)
                    }
                })
            }
            Self::ByReasoner { guarded, definitions, variables_in_axioms } => {
                no_fault(
                    terms.find_cycle(names.iter().copied(), |name| bindings.get(&name).copied()).map(Fault::Cycle),
                )?;
                let meaning = |name| bindings.get(&name).or(definitions.get(&name)).copied();
                let recurs = |name: &&TermId| terms.reachable(meaning(**name), meaning).contains(name);
                no_fault(variables_in_axioms.iter().find(recurs).map(|&name| Fault::Cycle(vec![name])))?;
                let mut evaluator = Evaluator::default();
                evaluator.substitute(bindings.pairs());
                let mut instance = |term| evaluator.value(terms, term);
                let applied = if variables_in_axioms.is_empty() {
                    Cow::Borrowed(&*tbox)
                } else {
                    Cow::Owned(tbox.map(&mut instance))
                };
                let goals: Vec<Goal> = goals.iter().map(|goal| goal.map(&mut instance)).collect();
                let guarded: Vec<_> = guarded.iter().map(|&term| (term, instance(term))).collect();
                let mut reasoner = Reasoner::new(terms, &applied);
                first_failure(&goals, |sub, sup| reasoner.entails(terms, sub, sup))?;
                let unsatisfiable =
                    guarded.into_iter().find(|&(_, instance)| !reasoner.is_satisfiable(terms, instance));
                no_fault(unsatisfiable.map(|(term, _)| Fault::Unsatisfiable(term)))
            }
        }
    }
}

fn first_failure(goals: &[Goal], mut is_below: impl FnMut(TermId, TermId) -> bool) -> Result<(), Fault> {
    goals.iter().position(|goal| !goal.holds(&mut is_below)).map_or(Ok(()), |position| Err(Fault::Goal(position)))
}

/// Whether one binding says `sub ⊑ sup` in so many words. This keeps long chains of them linear.
fn is_told(terms: &Terms, bindings: &Bindings, sub: TermId, sup: TermId) -> bool {
    let has_all =
        |&value: &TermId| terms.conjuncts(sup).iter().all(|atom| terms.conjuncts(value).binary_search(atom).is_ok());
    bindings.get(&sup) == Some(&sub) || bindings.get(&sub).is_some_and(has_all)
}
