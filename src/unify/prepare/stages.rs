//! The steps of preparation, in their order: choose the strategy, eliminate, simplify, guard, split.

use std::sync::Arc;

use super::atoms::space;
use super::eliminate::Remainder;
use super::findings::Inspection;
use super::guards::guards;
use super::occurs::fails_occurs_check;
use super::simplify::simplify;
use super::split::split;
use crate::limits::Reason;
use crate::term::{Bindings, TermId, TermSet};
use crate::theory::Goal;
use crate::unify::compare::{Algebra, AlgebraState, ComparerState};
use crate::unify::problem::{Background, Part, Problem, Terminology};
use crate::unify::request::{Task, Want};
use crate::unify::strategy::{Attempt, Profile, Space, Strategy, Values};

pub(in crate::unify) enum Preparation {
    /// The goals cannot hold, and it takes no search to see that.
    Contradiction,
    Ready(Box<Prepared>),
}

pub(in crate::unify) struct Prepared {
    /// For the problem's store. To it, eliminated variables are defined names.
    pub comparer: ComparerState,
    pub space: Space,
    pub parts: Vec<Part>,
    pub eliminated: Bindings,
}

/// The problem as one part with all its atoms, for the algorithms that take it as it is.
pub(in crate::unify) fn as_written(problem: &mut Problem, terminology: Terminology, strategy: Strategy) -> Prepared {
    in_one_part(problem, AlgebraState::new(terminology, None, &problem.variables), strategy)
}

fn in_one_part(problem: &mut Problem, mut state: AlgebraState, strategy: Strategy) -> Prepared {
    let Problem { terms, variables, goals, written_atoms, .. } = problem;
    let written = goals.iter().flat_map(Goal::sides).chain(written_atoms.iter().copied());
    let space = space(&mut state.attach(terms), strategy, goals, written);
    let parts = vec![Part { variables: variables.clone(), goals: goals.clone() }];
    Prepared { comparer: ComparerState::new(state), space, parts, eliminated: Bindings::default() }
}

/// `background` and `goals` stand in for those of `problem`. The axioms of that background have no variable.
pub(in crate::unify) fn prepare(
    problem: &mut Problem,
    (background, goals): (Background, Vec<Goal>),
    profile: &Profile,
    attempt: Attempt,
    task: &Task,
) -> Result<Preparation, Reason> {
    let Background { terminology, axioms, .. } = background;
    let inspection = Inspection { problem, terminology: &terminology, goals: &goals };
    let (mut axioms, findings) = inspection.reason_with(axioms, profile, task.want, &task.budget)?;
    let strategy = Strategy::new(profile, task.want, attempt, findings);

    let Problem { terms, variables, goals: stated, written_atoms, .. } = problem;
    let mut rest = Remainder { variables: variables.clone(), goals, bindings: (*terminology.definitions).clone() };
    rest.eliminate(terms, strategy);
    let eliminated = variables.iter().filter_map(|name| Some((*name, *rest.bindings.get(name)?))).collect();
    let terminology = Terminology { definitions: Arc::new(rest.bindings), owners: terminology.owners };
    axioms.iter_mut().for_each(|axioms| axioms.reasoner.extend_definitions(terminology.definitions.clone()));

    let mut state = ComparerState::new(AlgebraState::new(terminology, axioms, &rest.variables));
    let comparer = &mut state.attach(terms);
    let simple = simplify(comparer, &rest.goals, &task.budget)?;
    let Some(mut goals) = simple.filter(|goals| !fails_occurs_check(comparer, strategy, goals)) else {
        return Ok(Preparation::Contradiction);
    };
    let Some(guards) = guards(comparer, &profile.guarded) else { return Ok(Preparation::Contradiction) };
    let written = stated.iter().chain(&rest.goals).flat_map(Goal::sides).chain(written_atoms.iter().copied());
    let space = space(&mut comparer.algebra, strategy, &goals, written);
    goals.extend(guards);
    let parts = parts(&mut comparer.algebra, &space, rest.variables, goals);
    Ok(Preparation::Ready(Box::new(Prepared { comparer: state, space, parts, eliminated })))
}

fn parts(algebra: &mut Algebra, space: &Space, variables: Vec<TermId>, goals: Vec<Goal>) -> Vec<Part> {
    // An atom with a variable ties that variable to any other that may take the atom.
    if space.strategy.want == Want::Local || space.offered_atoms().any(|atom| !algebra.is_ground(algebra.owned(atom))) {
        return vec![Part { variables, goals }];
    }
    let mut parts = split(algebra.terms, &algebra.terminology().definitions, &variables, &goals);
    if space.strategy.values == Values::WithoutTop {
        // A variable in no goal needs a value too.
        let placed: TermSet = parts.iter().flat_map(|part| &part.variables).copied().collect();
        let idle = variables.iter().filter(|variable| !placed.contains(variable));
        parts.extend(idle.map(|&variable| Part { variables: vec![variable], goals: Vec::new() }));
    }
    parts
}

/// The problem as one part with its goals as they are, for tests of the later stages. Its background must be exact.
#[cfg(test)]
pub(in crate::unify) fn unsimplified(problem: &mut Problem, want: Want, attempt: Attempt) -> Prepared {
    let profile = Profile::new(problem, want);
    let background = crate::unify::strategy::exact_background(problem, &profile.guarded, true).unwrap();
    let inspection = Inspection { problem, terminology: &background.terminology, goals: &problem.goals };
    let (axioms, findings) = inspection.reason_with(background.axioms, &profile, want, &Default::default()).unwrap();
    let strategy = Strategy::new(&profile, want, attempt, findings);
    in_one_part(problem, AlgebraState::new(background.terminology, axioms, &problem.variables), strategy)
}
