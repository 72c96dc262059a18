//! One attempt at a problem, as far as its first solution.

use crate::limits::Reason;
use crate::term::Bindings;
use crate::unify::enumerate::{Outcome, Product};
use crate::unify::prepare::{Preparation, Prepared, as_written, prepare};
use crate::unify::problem::{Problem, restraints};
use crate::unify::request::{Effort, Engine, Task, Want};
use crate::unify::strategy::{
    Attempt, Individuals, Profile, Restriction, Restrictions, Strategy, approximate_background, exact_background,
};

/// A search that has found its first solution.
pub(super) struct Found {
    pub eliminated: Bindings,
    pub product: Product,
    /// Those under which the parts stand in for the problem. With none, each solution is a unifier.
    pub restrictions: Restrictions,
    /// That of the attempt. It holds for the further solutions too.
    pub effort: Effort,
}

pub(super) enum Attempted {
    Found(Found),
    /// There is no solution under these restrictions.
    Nothing(Restrictions),
}

/// If not, the verifier sifts the unifiers of the problem without them. Their goals would bring new local atoms.
pub(super) fn states_restraints_as_goals(problem: &Problem, task: &Task) -> bool {
    restraints::can_be_goals(problem) && task.want != Want::Local
}

pub(super) fn attempt(
    problem: &mut Problem,
    profile: &Profile,
    attempt: Attempt,
    task: &Task,
) -> Result<Attempted, Reason> {
    let mut restrictions = Restrictions::default();
    if profile.individuals != Individuals::Inert {
        restrictions.add(Restriction::Individuals);
    }
    let preparation =
        match problem.terminology().filter(|_| matches!(task.engine, Engine::Rules | Engine::Guess)).cloned() {
            Some(terminology) => {
                Preparation::Ready(Box::new(as_written(problem, terminology, Strategy::as_written(task.want, attempt))))
            }
            None => task.counters.time("simplify", || {
                let ground =
                    match exact_background(problem, &profile.guarded, profile.needs_undemanded_atoms(task.want)) {
                        Some(background) => (background, problem.goals.clone()),
                        None => {
                            restrictions.add(Restriction::VariablesInAxioms);
                            approximate_background(problem)
                        }
                    };
                prepare(problem, ground, profile, attempt, task)
            })?,
        };
    let Preparation::Ready(prepared) = preparation else { return Ok(Attempted::Nothing(restrictions)) };
    let Prepared { comparer, space, parts, eliminated } = *prepared;
    // Such a search refutes nothing, so it is not worth a long time.
    let is_inexact = restrictions.has(Restriction::VariablesInAxioms);
    let task =
        &task.with_effort(if is_inexact && task.effort == Effort::Patient { Effort::Limited } else { task.effort });
    task.counters.add_plan(eliminated.len(), parts.len());
    Ok(match task.counters.time("search", || Product::solve(comparer, space, &parts, &mut problem.terms, task))? {
        Outcome::Solved(product) => {
            // What has no unifier has none with restricted values either, so only a solution is in doubt.
            if restraints::has_restraints(problem) && !states_restraints_as_goals(problem, task) {
                restrictions.add(Restriction::RestrictedValues);
            }
            Attempted::Found(Found { eliminated, product, restrictions, effort: task.effort })
        }
        Outcome::Unsolved(own) => Attempted::Nothing(restrictions.union(own)),
    })
}
