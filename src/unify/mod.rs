//! The unifier. Each folder uses only those before it in this list:
//!
//! `request`, `problem`, `strategy`, `compare`, `prepare`, `encode`, `paper`, `enumerate`, `output`, `general`, `search`.
//!
//! `docs/architecture.md` says what each is for.

mod compare;
mod encode;
mod enumerate;
mod general;
mod output;
mod paper;
mod prepare;
mod problem;
mod request;
mod search;
mod strategy;

use std::ops::ControlFlow;

pub(crate) use output::{Fault, Verifier, spell};
pub(crate) use paper::FlatProblem;
pub use problem::LeftOut;
pub(crate) use problem::{Problem, Terminology};
pub use request::{Among, Answer, Engine, Options, Request, Statistics, Status, UnifierSet};
pub(crate) use request::{Counters, Task, Trace};
pub use search::Unifiers;
pub(crate) use search::{dimacs, search};
pub(crate) use strategy::check_setting;

use crate::error::Result;
use crate::theory::{StatedGoal, Theory, Unifier};

impl Theory {
    /// Solves the problem, and collects the unifiers.
    pub fn unify(&self, options: &Options) -> Result<Answer> {
        let mut stream = self.unifiers(options)?;
        let unifiers = stream.by_ref().collect::<Result<_>>()?;
        Ok(Answer { unifiers, ..stream.finish()? })
    }

    /// Solves the problem as far as the first unifier, and gives them one at a time. A time limit starts now.
    ///
    /// ```
    /// use slmo::{Options, Request, Term, TheoryBuilder};
    ///
    /// let [x, y] = ["X", "Y"].map(Term::variable);
    /// let theory = TheoryBuilder::new().with_goal((&x & &y).equal(&"A & B".parse()?)).build()?;
    /// for unifier in theory.unifiers(&Options::new(Request::All))?.take(2) {
    ///     assert_eq!(unifier?.apply(&(&x & &y))?.reduce().to_string(), "A & B");
    /// }
    /// # Ok::<(), slmo::Error>(())
    /// ```
    pub fn unifiers(&self, options: &Options) -> Result<Unifiers> {
        Unifiers::new(self, options)
    }

    /// Solves the problem, and gives each unifier to `receive` as soon as it is found and verified.
    pub fn unify_each(&self, options: &Options, mut receive: impl FnMut(Unifier) -> ControlFlow<()>) -> Result<Answer> {
        let mut stream = self.unifiers(options)?;
        while let Some(unifier) = stream.next().transpose()?
            && receive(unifier).is_continue()
        {}
        stream.finish()
    }

    /// Goals that cannot hold together, while no proper subset is proved to be so. `None` if all of them may hold.
    pub fn conflict(&self, options: &Options) -> Result<Option<Vec<StatedGoal>>> {
        let (theory, task) = (self.whole().unwrap_or(self), Task::new(options, &options.statistics.0));
        let is_refuted = |goals: &[_]| -> Result<bool> {
            Ok(!goals.is_empty()
                && search::decide(&mut Problem::with_goals(theory, goals).restricted_as(theory), &task)?
                    == Status::NotUnifiable)
        };
        let conflict = task.counters.time("explain", || crate::subset::minimal_subset(&theory.goals, is_refuted))?;
        // If a goal was dropped, then the rest was refuted.
        let is_proved = conflict.len() < theory.goals.len() || is_refuted(&conflict)?;
        Ok(is_proved.then(|| theory.stated(&conflict, options.naming)))
    }
}
