//! The unifiers of a problem that has some, one at a time: presented, verified, and at the end summed up.

use super::answer::{Among, Answer, Status};
use super::bounds::proves_list_whole;
use super::completeness::Restrictions;
use super::enumerate::Product;
use super::individuals::Individuals;
use super::options::Request;
use super::output::{Presenter, Verifier};
use super::problem::Problem;
use super::task::{Task, Want};
use crate::error::{Error, Result};
use crate::limits::Reason;
use crate::term::{Bindings, TermId};

/// Where axioms with variables were left out, so many substitutions in a row may fail their verification.
const MAX_REJECTED: usize = 100;

/// A search that has found its first solution.
pub(super) struct Plan {
    pub eliminated: Bindings,
    pub product: Product,
    /// Those of the preparation.
    pub restrictions: Restrictions,
    pub individuals: Individuals,
}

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
    pub plan: Plan,
    presenter: Presenter,
    verifier: Verifier,
    progress: Progress,
    has_witness: bool,
    /// How many more unifiers were requested.
    room: usize,
    /// The values of the only variable, where it may take a proof from bounds that they are all.
    values: Option<Vec<TermId>>,
}

impl Listing {
    pub fn new(plan: Plan, problem: &mut Problem, guarded: &[TermId], task: &Task) -> Self {
        let (presenter, verifier) = task.counters.time("verify", || {
            (
                Presenter::new(problem),
                Verifier::with_guards(problem, guarded.to_vec(), plan.individuals != Individuals::Inert),
            )
        });
        let room = match task.request {
            Request::Decide => 1,
            Request::First(limit) => limit,
            Request::All => usize::MAX,
            Request::Count => 0,
        };
        let values = (problem.variables.len() == 1
            && plan.restrictions.has(Reason::VariablesInAxioms)
            && plan.individuals != Individuals::Mentioned)
            .then(Vec::new);
        Self { plan, presenter, verifier, progress: Progress::Unread, has_witness: false, room, values }
    }

    pub fn next(&mut self, problem: &mut Problem, task: &Task) -> Result<Option<Bindings>> {
        for _ in 0..=MAX_REJECTED {
            if !self.advance(problem, task) {
                return Ok(None);
            }
            match task.counters.time("verify", || self.read(problem)) {
                Some(bindings) => return Ok(self.accept(problem, bindings, task)),
                None if self.plan.restrictions.are_none() => {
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
                match task.counters.time("search", || self.plan.product.advance(&mut problem.terms, task)) {
                    Ok(true) => Progress::Listing,
                    Ok(false) => Progress::Exhausted,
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
        self.plan.product.read(&mut problem.terms, &mut raw);
        raw.extend(self.plan.eliminated.pairs());
        let bindings = self.presenter.present(problem, &raw);
        self.verifier.check(problem, &bindings).is_ok().then_some(bindings)
    }

    /// One unifier more than were requested only shows that the list is not complete.
    fn accept(&mut self, problem: &Problem, bindings: Bindings, task: &Task) -> Option<Bindings> {
        self.has_witness = true;
        if self.room == 0 || task.request == Request::Decide {
            self.progress = Progress::Full;
        }
        self.room = self.room.checked_sub(1)?;
        self.values.iter_mut().for_each(|values| values.push(bindings[&problem.variables[0]]));
        Some(bindings)
    }

    pub fn answer(&mut self, problem: &mut Problem, guarded: &[TermId], task: &Task) -> Result<Answer> {
        if self.progress == Progress::Unread {
            self.next(problem, task)?;
        }
        let mut answer = Answer::new(if self.has_witness { Status::Unifiable } else { Status::Unknown }, None);
        if task.request == Request::Count && self.has_witness {
            self.progress = Progress::Exhausted;
            if self.plan.restrictions.are_none() {
                match task.counters.time("search", || self.plan.product.count(&mut problem.terms, task)) {
                    Ok(count) => answer.count = Some(count),
                    Err(reason) => self.progress = Progress::Stopped(reason),
                }
            }
        }
        let mut restrictions = self.plan.restrictions.union(self.plan.product.restrictions());
        if let Some(values) =
            self.values.as_ref().filter(|values| self.progress == Progress::Exhausted && !values.is_empty())
            && task.counters.time("refute", || proves_list_whole(problem, guarded, values, &task.budget)) == Ok(true)
        {
            restrictions = Restrictions::default();
        }
        let missing = restrictions.why_some_may_be_missing();
        (answer.complete, answer.reason) = match self.progress {
            Progress::Exhausted => (missing.is_none(), missing),
            Progress::Stopped(reason) => (false, Some(reason)),
            Progress::Unread | Progress::Listing | Progress::Full => (false, None),
        };
        answer.count.take_if(|_| !answer.complete);
        let is_local = task.want == Want::Local || restrictions.may_hide_a_unifier(problem, self.plan.individuals);
        Ok(Answer { among: if is_local { Among::Local } else { Among::All }, ..answer })
    }
}
