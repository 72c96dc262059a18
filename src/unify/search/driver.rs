//! The attempts at a problem in their order, and the answer that comes of them.

use std::ops::ControlFlow;

use super::attempt::{Attempted, attempt, states_restraints_as_goals};
use super::listing::Listing;
use super::refutation::Failure;
use super::witness;
use crate::error::Result;
use crate::limits::Reason;
use crate::syntax::Setting;
use crate::term::Bindings;
use crate::unify::problem::{Problem, restraints};
use crate::unify::request::{Answer, Effort, Request, Status, Task, Want};
use crate::unify::strategy::{
    Attempt, Individuals, Negations, Profile, Restriction, check_setting, check_task, relaxed,
};

/// A search that goes only as far as it is asked to. Every call must pass the same problem.
pub(super) struct Search {
    profile: Profile,
    state: State,
    /// Whether [`Search::next`] has been called.
    is_started: bool,
}

enum State {
    Listing(Box<Listing>),
    Failed(Failure),
    /// The attempts failed under this restriction, but a last try has found one unifier.
    Witnessed(Restriction),
}

impl Search {
    pub fn new(problem: &mut Problem, task: &Task) -> Result<Self> {
        check_task(problem, task)?;
        if restraints::has_restraints(problem) && states_restraints_as_goals(problem, task) {
            let mut goals = restraints::as_goals(problem);
            problem.goals.append(&mut goals);
        }
        Ok(Self::with_profile(problem, Profile::new(problem, task.want), task))
    }

    fn with_profile(problem: &mut Problem, profile: Profile, task: &Task) -> Self {
        let state = start(problem, &profile, task).unwrap_or_else(|reason| State::Failed(Failure::Stopped(reason)));
        Self { profile, state, is_started: false }
    }

    /// The next of the requested unifiers, verified.
    pub fn next(&mut self, problem: &mut Problem, task: &Task) -> Result<Option<Bindings>> {
        let is_first = !std::mem::replace(&mut self.is_started, true);
        if let State::Listing(listing) = &mut self.state {
            let next = listing.next(problem, task)?;
            let Some(failure) = listing.failure(problem, &self.profile, task) else { return Ok(next) };
            self.state = State::Failed(failure);
        }
        // What a last try finds need not be local.
        let (State::Failed(Failure::Restricted(restriction)), true) =
            (&self.state, is_first && task.want != Want::Local)
        else {
            return Ok(None);
        };
        match task.counters.time("search", || witness::find(problem, &self.profile, task)) {
            Ok(Some(unifier)) => {
                self.state = State::Witnessed(*restriction);
                return Ok((!matches!(task.request, Request::Count | Request::First(0))).then_some(unifier));
            }
            Ok(None) | Err(Reason::TooLarge) => {}
            Err(reason) => self.state = State::Failed(Failure::Stopped(reason)),
        }
        Ok(None)
    }

    /// What is known from the unifiers so far.
    pub fn finish(mut self, problem: &mut Problem, task: &Task) -> Result<Answer> {
        if !self.is_started {
            self.next(problem, task)?;
        }
        let Self { profile, state, .. } = self;
        let failure = match state {
            State::Failed(failure) => failure,
            State::Listing(mut listing) => return Ok(listing.answer(problem, &profile, task)),
            State::Witnessed(restriction) => {
                let is_a_list = task.request != Request::Decide;
                let answer = Answer::new(Status::Unifiable, is_a_list.then(|| restriction.reason()));
                return Ok(Answer { may_not_be_minimal: is_a_list, ..answer });
            }
        };
        let refuted = || Answer {
            count: (task.request == Request::Count).then(Default::default),
            ..Answer::new(Status::NotUnifiable, None)
        };
        let restriction = match failure {
            Failure::Refuted => return Ok(refuted()),
            Failure::Stopped(reason) => return Ok(Answer::new(Status::Unknown, Some(reason))),
            Failure::Restricted(restriction) => restriction,
        };
        let unknown = Answer::new(Status::Unknown, Some(restriction.reason()));
        Ok(match restriction {
            // Every unifier is a hybrid one, and those are always decided.
            Restriction::CyclicAxioms | Restriction::Effort
                if profile.negations == Negations::GroundOnTheRight
                    && profile.setting != Setting::Hybrid
                    && !restraints::has_restraints(problem) =>
            {
                match verdict(problem, Profile { setting: Setting::Hybrid, ..profile }, task)? {
                    Status::NotUnifiable => refuted(),
                    status => Answer { has_hybrid_unifier: status == Status::Unifiable, ..unknown },
                }
            }
            Restriction::Individuals if fails_whatever_individuals_do(problem, &profile, task)? => refuted(),
            _ => unknown,
        })
    }
}

/// Gives each requested unifier to `sink` once it is verified.
pub(crate) fn search(
    problem: &mut Problem,
    task: &Task,
    mut sink: impl FnMut(&mut Problem, &Bindings) -> Result<ControlFlow<()>>,
) -> Result<Answer> {
    let mut search = Search::new(problem, task)?;
    while let Some(bindings) = search.next(problem, task)?
        && sink(problem, &bindings)?.is_continue()
    {}
    search.finish(problem, task)
}

/// The verdict alone. To hit a limit is an error.
pub(in crate::unify) fn decide(problem: &mut Problem, task: &Task) -> Result<Status> {
    let task = &task.deciding();
    let answer = Search::new(problem, task)?.finish(problem, task)?;
    match answer.reason {
        Some(reason @ (Reason::Timeout | Reason::Interrupted | Reason::TooLarge)) => Err(reason.into()),
        _ => Ok(answer.status),
    }
}

/// The verdict on a side question.
fn verdict(problem: &mut Problem, profile: Profile, task: &Task) -> Result<Status> {
    let task = &task.deciding();
    Ok(Search::with_profile(problem, profile, task).finish(problem, task)?.status)
}

fn fails_whatever_individuals_do(problem: &Problem, profile: &Profile, task: &Task) -> Result<bool> {
    let relaxed = &mut relaxed(problem, &profile.guarded);
    let profile = Profile { individuals: Individuals::Inert, ..Profile::new(relaxed, Want::Any) };
    Ok(check_setting(relaxed).is_ok() && verdict(relaxed, profile, task)? == Status::NotUnifiable)
}

/// Makes a first attempt, and ever wider ones while the last may have failed just for lack of atoms.
fn start(problem: &mut Problem, profile: &Profile, task: &Task) -> Result<State, Reason> {
    let list = |found, problem: &mut Problem| State::Listing(Box::new(Listing::new(found, problem, profile, task)));
    let first = Attempt::first(profile, task.want);
    let mut restrictions = match attempt(problem, profile, first, task)? {
        Attempted::Found(found) => return Ok(list(found, problem)),
        Attempted::Nothing(restrictions) => restrictions,
    };
    let failure = Failure::under(restrictions, problem, profile, task);
    // A list of the local unifiers has no use for another one, but it can still take a refutation.
    // Nor has one under free symbols, where the other values would come without end.
    let lists_any_atom = task.want == Want::Any || (task.want != Want::Local && !profile.has_open_free_atoms);
    let is_sure_to_end = first == Attempt::Local
        && profile.has_decidable_negations()
        && restrictions.iter().filter(|&own| own != Restriction::Effort).eq([Restriction::NegativeGoals]);
    let wider = if lists_any_atom { task.clone() } else { task.deciding() };
    let wider = &wider.with_effort(if is_sure_to_end { task.effort } else { Effort::Limited });
    for next in Attempt::DEEPENING.into_iter().filter(|&next| next > first) {
        let is_spent = restrictions.has(Restriction::Effort) && !(is_sure_to_end && next == Attempt::DEEPENING[0]);
        // Hybrid values have no auxiliary variables.
        if !matches!(failure, Failure::Restricted(_))
            || !restrictions.lack_depth()
            || is_spent
            || profile.setting == Setting::Hybrid
        {
            break;
        }
        restrictions = match attempt(problem, profile, next, wider) {
            Ok(Attempted::Found(found)) if lists_any_atom => return Ok(list(found, problem)),
            Ok(Attempted::Found(_)) | Err(Reason::TooLarge) => break,
            Ok(Attempted::Nothing(own)) if own.is_empty() => return Ok(State::Failed(Failure::Refuted)),
            Ok(Attempted::Nothing(own)) => own,
            Err(reason) => return Err(reason),
        };
    }
    Ok(State::Failed(failure))
}
