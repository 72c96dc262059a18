//! Sound proofs that there is no unifier, for the settings in which local unifiers do not suffice.

use super::general::Prepared;
use super::search::decide;
use super::{Problem, Status, Task, Want};
use crate::limits::Reason;
use crate::ontology::Reasoner;
use crate::theory::Goal;

pub(super) fn is_refuted(problem: &mut Problem, task: &Task) -> Result<bool, Reason> {
    let has_no_unifier = |mut weaker: Problem| Ok(decide(&mut weaker, &task.deciding())? == Status::NotUnifiable);
    if problem.has_negative_goals() {
        let mut positive = problem.clone();
        positive.goals.retain(|goal| !goal.is_negative());
        return Ok(contradicts_itself(problem) || has_no_unifier(positive)?);
    }
    if task.want == Want::Local {
        return has_no_unifier(problem.clone());
    }
    let prepared = Prepared::new(problem, &task.deciding())?;
    if prepared.has_failing_ground_part(problem) {
        return Ok(true);
    }
    prepared.matching_relaxation(problem).map_or(Ok(false), has_no_unifier)
}

/// Whether the positive goals, taken as axioms, entail what a negative goal denies. Then every instance does too.
fn contradicts_itself(problem: &Problem) -> bool {
    let (negative, positive): (Vec<&Goal>, Vec<&Goal>) = problem.goals.iter().partition(|goal| goal.is_negative());
    let mut assumed = problem.tbox.clone();
    assumed.axioms.extend(positive.into_iter().map(Goal::axiom));
    let mut reasoner = Reasoner::new(&problem.terms, &assumed);
    negative.iter().any(|goal| !goal.holds(|sub, sup| reasoner.entails(&problem.terms, sub, sup)))
}
