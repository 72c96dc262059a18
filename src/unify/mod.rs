//! The unifier. A problem passes each stage once: `prepare`, `encode`, `enumerate`, `output`.
//!
//! `search` drives them, and `compare` tells the first three what the background says of a subsumption.

mod answer;
mod bounds;
mod compare;
mod completeness;
mod definitions;
mod encode;
mod enumerate;
mod omissions;
mod options;
mod output;
mod paper;
mod part;
mod prepare;
mod problem;
mod refusals;
mod scope;
mod search;
mod symmetry;
mod task;
mod terminology;

use std::ops::ControlFlow;

pub use answer::{Among, Answer, Status};
pub use omissions::LeftOut;
pub use options::{Engine, Options, Request, UnifierSet};
pub(crate) use output::{Fault, Verifier};
pub(crate) use paper::FlatProblem;
pub(crate) use problem::Problem;
pub(crate) use search::{dimacs, search};
pub(crate) use task::{Counters, Task, Trace};
pub(crate) use terminology::Terminology;

use crate::error::{Error, Result};
use crate::term::{Bindings, TermId};
use crate::theory::{Goal, Theory, Unifier};

/// An e-graph with more terms takes so long to free that the answer does not wait for it.
const FREED_ASIDE: usize = 50_000;

impl Theory {
    /// Solves the problem, and collects the unifiers.
    pub fn unify(&self, options: &Options) -> Result<Answer> {
        let mut unifiers = Vec::new();
        let answer = self.unify_each(options, |unifier| {
            unifiers.push(unifier);
            ControlFlow::Continue(())
        })?;
        Ok(Answer { unifiers, ..answer })
    }

    /// Solves the problem, and gives each unifier to `receive` as soon as it is found and verified.
    pub fn unify_each(&self, options: &Options, receive: impl FnMut(Unifier) -> ControlFlow<()>) -> Result<Answer> {
        self.unify_within(&Task::new(options, &Counters::default()), options, receive)
    }

    pub(crate) fn unify_within(
        &self,
        task: &Task,
        options: &Options,
        mut receive: impl FnMut(Unifier) -> ControlFlow<()>,
    ) -> Result<Answer> {
        let mut problem = task.counters.time("scope", || self.problem())?;
        let answer = search(&mut problem, task, |problem, bindings| {
            Ok(receive(self.spell_unifier(problem, bindings, options)?))
        });
        if problem.terms.len() > FREED_ASIDE {
            // If no thread can be started, the closure is dropped here, and the problem with it.
            let _ = std::thread::Builder::new().spawn(move || drop(problem));
        }
        answer
    }

    pub(crate) fn problem(&self) -> Result<Problem> {
        if self.goals.is_empty() {
            return Err(Error::invalid("the theory has no goal; expected a line like `r(X) = r(A)`"));
        }
        Ok(Problem::new(self))
    }

    pub(crate) fn spell_unifier(
        &self,
        problem: &mut Problem,
        bindings: &Bindings,
        options: &Options,
    ) -> Result<Unifier> {
        let (signature, naming) = (&self.background.signature, options.naming);
        if options.expands {
            let values = output::expand(problem, bindings)?;
            return Ok(Unifier::written_out(signature, &problem.terms, &problem.variables, &values, naming));
        }
        let values: Vec<TermId> = problem.variables.iter().map(|name| bindings[name]).collect();
        Ok(Unifier::shared(signature, &problem.terms, &problem.variables, &values, naming))
    }

    /// Goals that cannot hold together, of a theory that is not unifiable. No proper subset is proved to be so.
    pub(crate) fn conflict(&self, task: &Task) -> Result<Vec<Goal>> {
        crate::subset::minimal_subset(&self.goals, |goals| {
            Ok(!goals.is_empty()
                && search::decide(&mut Problem::with_goals(self, goals), task)? == Status::NotUnifiable)
        })
    }
}
