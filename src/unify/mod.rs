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
mod individuals;
mod listing;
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
mod statistics;
mod stream;
mod symmetry;
mod task;
mod terminology;

use std::ops::ControlFlow;

pub use answer::{Among, Answer, Status};
pub use omissions::LeftOut;
pub use options::{Engine, Options, Request, UnifierSet};
pub(crate) use output::{Fault, Verifier, spell};
pub(crate) use paper::FlatProblem;
pub(crate) use problem::Problem;
pub(crate) use search::{dimacs, search};
pub(crate) use statistics::Counters;
pub use statistics::Statistics;
pub use stream::Unifiers;
pub(crate) use task::{Task, Trace};
pub(crate) use terminology::Terminology;

use crate::error::{Error, Result};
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
                && search::decide(&mut Problem::with_goals(theory, goals), &task)? == Status::NotUnifiable)
        };
        let conflict = task.counters.time("explain", || crate::subset::minimal_subset(&theory.goals, is_refuted))?;
        // If a goal was dropped, then the rest was refuted.
        let is_proved = conflict.len() < theory.goals.len() || is_refuted(&conflict)?;
        Ok(is_proved.then(|| theory.stated(&conflict, options.naming)))
    }

    pub(crate) fn problem(&self) -> Result<Problem> {
        if self.goals.is_empty() {
            return Err(Error::invalid("the theory has no goal; expected a line like `r(X) = r(A)`"));
        }
        let needs_whole = self.has_only_a_module() && {
            let (terms, module) = (&self.background.terms, &self.background.tbox);
            !scope::holds_all_values(terms, &self.variables, module, &self.goals)
                || scope::has_an_individual(terms, module, &self.goals)
        };
        Ok(Problem::new(needs_whole.then(|| self.whole()).flatten().unwrap_or(self)))
    }
}
