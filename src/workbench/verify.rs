//! Whether a given substitution is a unifier, and whether it is minimal.

use std::ops::ControlFlow;

use super::workspace::Workspace;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Reason;
use crate::syntax::{Relation, Setting};
use crate::term::{Bindings, Copier, TermId};
use crate::theory::{Goal, Theory, Unifier};
use crate::unify::{Among, Counters, Options, Problem, Request, Task, Verifier, search, spell};

/// What a substitution is to a theory.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(tag = "verdict", content = "detail", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verification {
    /// A unifier that no other is above.
    Minimal,
    /// A unifier, but this one is strictly above it. It is minimal, at least among the local unifiers.
    NotMinimal(Unifier),
    /// A unifier with variables in its values, and only ground unifiers can be minimal.
    NotGround,
    /// No unifier, for this reason.
    Fails(String),
    /// A unifier that no local unifier of the search is above. Another one may be.
    MinimalAmongLocal,
    /// A unifier whose test of minimality gave out, for this reason.
    MinimalityUnknown(Reason),
}

impl Theory {
    /// Checks a substitution. A variable that it does not bind stands for itself.
    ///
    /// One with a cycle, such as `X := X & B`, is simultaneous. Only in [`Setting::Hybrid`] is it a greatest fixpoint.
    ///
    /// The limits of `options` are for the test of minimality. If one is hit, the result still says that it is a unifier.
    pub fn verify(&self, unifier: &Unifier, options: &Options) -> Result<Verification> {
        self.verify_with(unifier, options, || ())
    }

    /// The same, and calls `on_unifier` before the test of minimality starts.
    pub(crate) fn verify_with(
        &self,
        unifier: &Unifier,
        options: &Options,
        on_unifier: impl FnOnce(),
    ) -> Result<Verification> {
        let mut workspace = Workspace::new(self, options);
        let minimality = if self.setting == Setting::Hybrid {
            if options.reads_simultaneously {
                return Err(Error::invalid("the setting `hybrid` reads cycles as fixpoints, not as simultaneous"));
            }
            let mut entries: Vec<(TermId, TermId)> = workspace.theory.resolve(unifier)?.pairs().collect();
            entries.sort_unstable();
            let (mut problem, given) = workspace.problem_with(entries.iter().copied())?;
            let values = Vec::from_iter(entries.iter().map(|entry| entry.1));
            if let Some(fault) = workspace.foreign_name(&values).or_else(|| workspace.fault_in(&mut problem, &given)) {
                return Ok(Verification::Fails(fault));
            }
            let parameters = workspace.parameters(&[&values[..], &workspace.theory.variables].concat());
            if parameters.iter().any(|name| entries.binary_search_by_key(name, |entry| entry.0).is_err()) {
                return Ok(Verification::NotGround);
            }
            on_unifier();
            workspace.hybrid_minimality(unifier, problem, &given, options)
        } else {
            let values = workspace.read_apart(unifier)?;
            if let Some(fault) = workspace.fault(&values)? {
                return Ok(Verification::Fails(fault));
            }
            if !workspace.parameters(&values).is_empty() {
                return Ok(Verification::NotGround);
            }
            on_unifier();
            workspace.minimality(&values)
        };
        minimality.or_else(|error| match error.kind() {
            ErrorKind::Undecided(reason) => Ok(Verification::MinimalityUnknown(reason)),
            ErrorKind::Limit => Ok(Verification::MinimalityUnknown(Reason::TooLarge)),
            _ => Err(error),
        })
    }
}

impl Workspace {
    /// Searches for a unifier above the ground one with these `values`.
    fn minimality(&mut self, values: &[TermId]) -> Result<Verification> {
        let variables = self.theory.variables.clone();
        let bounds = values.iter().zip(&variables).map(|(&value, &name)| Goal::new(value, Relation::Below, name));
        let goals: Vec<Goal> = self.theory.goals.iter().copied().chain(bounds).collect();
        let (mut above, among) = self.solve_among(&variables, &goals, Request::First(1))?;
        let minimal = if among == Among::All { Verification::Minimal } else { Verification::MinimalAmongLocal };
        let Some(best) = above.pop() else { return Ok(minimal) };
        // The definitions may have variables, so the two are compared with the variables at their better values.
        let fixed = best.iter().zip(&variables).map(|(&value, &name)| Goal::new(name, Relation::Equal, value));
        let same = best.iter().zip(values).map(|(&better, &value)| Goal::new(better, Relation::Below, value));
        let goals: Vec<Goal> = fixed.chain(same).collect();
        let is_same = best == values || !self.solve(&variables, &goals, Request::Decide)?.is_empty();
        // The search for a unifier above has not seen the restrictions.
        if !is_same && !self.theory.restrictions.is_empty() && self.fault(&best)?.is_some() {
            return Err(Reason::RestrictedValues.into());
        }
        Ok(if is_same { minimal } else { Verification::NotMinimal(self.spell(&variables, &best)) })
    }

    /// A cyclic value can be no side of a goal. So this lists minimal unifiers until one is at or above the given one.
    fn hybrid_minimality(
        &mut self,
        unifier: &Unifier,
        mut problem: Problem,
        given: &Bindings,
        options: &Options,
    ) -> Result<Verification> {
        // Values that are terms can bound the search.
        if let Ok(values) = self.read(unifier) {
            let mut copier = Copier::default();
            for (value, &variable) in values.into_iter().zip(&problem.variables) {
                let value = copier.copy(&self.theory.background.terms, &mut problem.terms, value);
                problem.goals.push(Goal::new(value, Relation::Below, variable));
            }
        }
        let (counters, mut verifier, mut verification) = (Counters::default(), Verifier::new(&mut problem), None);
        let task = Task { budget: self.budget.clone(), ..Task::new(&Options::new(Request::All), &counters) };
        let answer = search(&mut problem, &task, |problem, minimal| {
            if !verifier.is_below(problem, given, minimal) {
                return Ok(ControlFlow::Continue(()));
            }
            let is_same = verifier.is_below(problem, minimal, given);
            verification = Some(
                (!is_same).then(|| spell(&self.theory.background.signature, problem, minimal, options)).transpose()?,
            );
            Ok(ControlFlow::Break(()))
        })?;
        match (verification, answer.reason) {
            (Some(Some(above)), _) => Ok(Verification::NotMinimal(above)),
            (None, Some(reason)) => Err(reason.into()),
            (_, Some(reason)) if answer.may_not_be_minimal => Err(reason.into()),
            (Some(None), _) if answer.among == Among::All => Ok(Verification::Minimal),
            _ => Ok(Verification::MinimalAmongLocal),
        }
    }
}
