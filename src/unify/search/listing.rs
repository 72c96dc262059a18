//! The unifiers of a problem that has some, one at a time: presented, verified, and at the end summed up.

use super::attempt::Found;
use super::refutation::{Failure, are_all, may_use_bounds};
use super::witness::affordable_tries;
use crate::error::{Error, Result};
use crate::limits::Reason;
use crate::term::{Bindings, TermId};
use crate::unify::output::{Presenter, Verifier};
use crate::unify::problem::Problem;
use crate::unify::request::{Among, Answer, Effort, Request, Status, Task, Want};
use crate::unify::strategy::{Individuals, Profile, Restriction, Restrictions};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Unread,
    Listing,
    /// It has all that was requested, and there may be more.
    Full,
    Exhausted,
    Stopped(Reason),
}

pub(super) struct Listing {
    found: Found,
    presenter: Presenter,
    verifier: Verifier,
    progress: Progress,
    has_witness: bool,
    /// How many more unifiers were requested.
    room: usize,
    /// The values so far, if there is just one variable and a proof from bounds may show that they are all.
    values: Option<Vec<TermId>>,
}

impl Listing {
    pub fn new(found: Found, problem: &mut Problem, profile: &Profile, task: &Task) -> Self {
        let (presenter, verifier) =
            task.counters.time("verify", || (Presenter::new(problem), Verifier::for_search(problem, profile)));
        let room = match task.request {
            Request::Decide => 1,
            Request::First(limit) => limit,
            Request::All => usize::MAX,
            Request::Count => 0,
        };
        let values = (problem.variables.len() == 1 && may_use_bounds(found.restrictions, profile)).then(Vec::new);
        Self { found, presenter, verifier, progress: Progress::Unread, has_witness: false, room, values }
    }

    pub fn next(&mut self, problem: &mut Problem, task: &Task) -> Result<Option<Bindings>> {
        // Where the parts only stand in for the problem, several substitutions in a row may fail their verification.
        for _ in 0..=affordable_tries(problem) / 2 {
            if !self.advance(problem, task) {
                return Ok(None);
            }
            match task.counters.time("verify", || self.read(problem)) {
                Some(bindings) => return Ok(self.accept(problem, bindings, task)),
                None if self.found.restrictions.is_empty() => {
                    return Err(Error::internal("a unifier failed its verification"));
                }
                // The search has seen only part of the axioms or of the individuals, so the verifier has the last word.
                None => {}
            }
        }
        self.progress = Progress::Exhausted;
        Ok(None)
    }

    /// Moves to the next solution. Returns false if the list has ended.
    fn advance(&mut self, problem: &mut Problem, task: &Task) -> bool {
        self.progress = match self.progress {
            Progress::Unread => Progress::Listing,
            Progress::Listing => {
                // Past the last requested unifier, it only remains to tell whether there are more.
                let task = &task.with_effort(if self.room == 0 { Effort::Slight } else { self.found.effort });
                match task.counters.time("search", || self.found.product.advance(&mut problem.terms, task)) {
                    Ok(true) => Progress::Listing,
                    Ok(false) => Progress::Exhausted,
                    Err(Reason::TooLarge) if self.room == 0 => Progress::Stopped(Reason::Limit),
                    Err(reason) => Progress::Stopped(reason),
                }
            }
            ended => ended,
        };
        self.progress == Progress::Listing
    }

    /// The present solution as it is shown, unless it fails its verification.
    fn read(&mut self, problem: &mut Problem) -> Option<Bindings> {
        let mut raw = Bindings::default();
        self.found.product.read(&mut problem.terms, &mut raw);
        raw.extend(self.found.eliminated.pairs());
        let bindings = self.presenter.present(problem, &raw);
        self.verifier.check(problem, &bindings).is_ok().then_some(bindings)
    }

    /// Takes note of a unifier, and returns it if it was requested. One more than that shows that there are more.
    fn accept(&mut self, problem: &Problem, bindings: Bindings, task: &Task) -> Option<Bindings> {
        self.has_witness = true;
        if self.room == 0 || task.request == Request::Decide {
            self.progress = Progress::Full;
        }
        self.room = self.room.checked_sub(1)?;
        self.values.iter_mut().for_each(|values| values.push(bindings[&problem.variables[0]]));
        Some(bindings)
    }

    /// Why a list that has ended has no unifier, if it has none.
    pub fn failure(&self, problem: &mut Problem, profile: &Profile, task: &Task) -> Option<Failure> {
        match self.progress {
            _ if self.has_witness => None,
            Progress::Stopped(reason) => Some(Failure::Stopped(reason)),
            // The verifier has rejected all that the search found.
            _ => Some(Failure::under(self.found.restrictions, problem, profile, task)),
        }
    }

    /// What is known from the unifiers so far. There must be one.
    pub fn answer(&mut self, problem: &mut Problem, profile: &Profile, task: &Task) -> Answer {
        let mut answer = Answer::new(Status::Unifiable, None);
        if task.request == Request::Count {
            self.progress = Progress::Exhausted;
            if self.found.restrictions.is_empty() {
                let task = &task.with_effort(self.found.effort);
                match task.counters.time("search", || self.found.product.count(&mut problem.terms, task)) {
                    Ok(count) => answer.count = Some(count),
                    Err(reason) => self.progress = Progress::Stopped(reason),
                }
            }
        }
        let mut restrictions = self.found.restrictions.union(self.found.product.restrictions());
        if let Some(values) =
            self.values.as_ref().filter(|values| self.progress == Progress::Exhausted && !values.is_empty())
            && task.counters.time("refute", || are_all(values, problem, profile, task)) == Ok(true)
        {
            restrictions = Restrictions::default();
        }
        let gap = restrictions.iter().find(|restriction| restriction.leaves_gaps()).map(Restriction::reason);
        (answer.complete, answer.reason) = match self.progress {
            // The first unifier may then not be minimal, so this is said however the list has ended.
            Progress::Exhausted | Progress::Listing | Progress::Full | Progress::Stopped(Reason::Limit)
                if restrictions.has(Restriction::Effort) =>
            {
                (false, Some(Reason::Effort))
            }
            Progress::Exhausted => (gap.is_none(), gap),
            Progress::Stopped(reason) => (false, Some(reason)),
            Progress::Unread | Progress::Listing | Progress::Full => (false, None),
        };
        answer.may_not_be_minimal = task.want == Want::Minimal && restrictions.has(Restriction::Effort);
        answer.count.take_if(|_| !answer.complete);
        let is_local =
            task.want == Want::Local || restrictions.iter().any(|own| may_hide_a_minimal_one(own, problem, profile));
        Answer { among: if is_local { Among::Local } else { Among::All }, ..answer }
    }
}

/// Whether a unifier that `restriction` has left out may be minimal in place of a listed one.
fn may_hide_a_minimal_one(restriction: Restriction, problem: &Problem, profile: &Profile) -> bool {
    match restriction {
        // Through a terminology, no value may depend on itself. Beside other axioms, told superclasses do not count.
        Restriction::SelfDependence => problem.terminology().is_none(),
        // Each listed unifier bounds those above it, so the test of its minimality is exact.
        Restriction::Unbounded | Restriction::FreeSymbols => false,
        // What is minimal among all unifiers is so among the restricted ones.
        Restriction::RestrictedValues => false,
        // Positive goals demand no individual that is only asserted, and a value above one without has none.
        Restriction::Individuals => profile.individuals != Individuals::OnlyAsserted || problem.has_negative_goals(),
        Restriction::VariablesInAxioms
        | Restriction::UnitInAxioms
        | Restriction::RoleChains
        | Restriction::CyclicAxioms
        | Restriction::NegativeGoals
        | Restriction::Effort => true,
    }
}
