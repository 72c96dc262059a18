//! What it means that a search found nothing.
//!
//! Under no restriction, it means that there is no unifier. `docs/algorithm.md` has the proof, and shows that there is
//! no restriction for positive goals under cycle-restricted axioms, nor for matching. Under a restriction, another
//! argument may still refute the problem.

use super::open_axioms::proves_list_whole;
use crate::limits::Reason;
use crate::reasoner::Reasoner;
use crate::term::TermId;
use crate::theory::Goal;
use crate::unify::problem::Problem;
use crate::unify::request::Task;
use crate::unify::strategy::{Individuals, Profile, Restriction, Restrictions};

/// Why a search has no unifier to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    /// There is none.
    Refuted,
    /// There may be one that this restriction has left out.
    Restricted(Restriction),
    /// A limit on time or size was hit.
    Stopped(Reason),
}

impl Failure {
    /// What follows if a search under `restrictions` has found nothing.
    pub fn under(restrictions: Restrictions, problem: &mut Problem, profile: &Profile, task: &Task) -> Self {
        let Some(first) = restrictions.iter().next() else { return Self::Refuted };
        let is_refuted = task.counters.time("refute", || {
            Ok(contradicts_itself(problem, &profile.guarded)
                || (may_use_bounds(restrictions, profile) && are_all(&[], problem, profile, task)?))
        });
        match is_refuted {
            Ok(true) => Self::Refuted,
            Ok(false) => Self::Restricted(first),
            Err(reason) => Self::Stopped(reason),
        }
    }
}

/// Whether [`are_all`] applies. Its argument is about variables in axioms, and reads individuals as classes.
pub(super) fn may_use_bounds(restrictions: Restrictions, profile: &Profile) -> bool {
    restrictions.has(Restriction::VariablesInAxioms) && profile.individuals != Individuals::Mentioned
}

/// Whether bounds show that each unifier gives the only variable one of `values`, or with none, that there is none.
pub(super) fn are_all(
    values: &[TermId],
    problem: &mut Problem,
    profile: &Profile,
    task: &Task,
) -> Result<bool, Reason> {
    proves_list_whole(problem, &profile.guarded, values, &task.budget)
}

/// Whether the positive goals, taken as axioms, entail what a negative goal denies, or make one of the `guarded` terms
/// unsatisfiable. Then every instance does too.
fn contradicts_itself(problem: &Problem, guarded: &[TermId]) -> bool {
    let (negative, positive): (Vec<&Goal>, Vec<&Goal>) = problem.goals.iter().partition(|goal| goal.is_negative());
    // The reasoner would take a free symbol as monotone.
    if (negative.is_empty() && guarded.is_empty()) || problem.terms.has_free_symbols() {
        return false;
    }
    let mut assumed = problem.tbox.clone();
    assumed.axioms.extend(positive.into_iter().map(Goal::axiom));
    let mut reasoner = Reasoner::new(&problem.terms, &assumed);
    negative.iter().any(|goal| !goal.holds(|sub, sup| reasoner.entails(&problem.terms, sub, sup)))
        || guarded.iter().any(|&term| !reasoner.is_satisfiable(&problem.terms, term))
}
