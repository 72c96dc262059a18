//! One search from end to end: prepare, enumerate, present, verify.

use std::ops::ControlFlow;

use super::answer::{Among, Answer, Status};
use super::bounds::proves_list_whole;
use super::completeness::Restrictions;
use super::encode::write_dimacs;
use super::enumerate::{Outcome, Product};
use super::options::{Engine, Request};
use super::output::{Presenter, Verifier};
use super::prepare::{Prepared, as_written, prepare};
use super::problem::Problem;
use super::task::{Task, Trace, Want};
use super::terminology::Terminology;
use crate::error::{Error, Result};
use crate::limits::Reason;
use crate::term::{Bindings, TermId, Terms};

/// Where axioms with variables were left out, so many substitutions in a row may fail their verification.
const MAX_REJECTED: usize = 100;

/// The unifiers of a problem that has some.
struct Plan {
    eliminated: Bindings,
    product: Product,
    /// Those of the preparation.
    restrictions: Restrictions,
}

enum Start {
    Found(Plan),
    /// None was found. With no reason, there is none.
    NotFound(Option<Reason>),
}

/// Gives each requested unifier to `sink` once it is verified.
pub(crate) fn search(
    problem: &mut Problem,
    task: &Task,
    sink: impl FnMut(&mut Problem, &Bindings) -> Result<ControlFlow<()>>,
) -> Result<Answer> {
    check_engine(problem, task)?;
    let guarded = problem.guarded_terms();
    let reason = match start(problem, &guarded, task) {
        Ok(Start::Found(mut plan)) => match plan.list(problem, &guarded, task, sink)? {
            // The verifier has rejected all that the search found.
            Answer { status: Status::Unknown, reason: Some(Reason::VariablesInAxioms), .. } => {
                plan.restrictions.why_unknown(problem, &guarded, &task.budget).unwrap_or_else(Some)
            }
            answer => return Ok(answer),
        },
        Ok(Start::NotFound(reason)) => reason,
        Err(reason) => Some(reason),
    };
    Ok(match reason {
        None => {
            let count = (task.request == Request::Count).then(Default::default);
            Answer { count, ..Answer::new(Status::NotUnifiable, None) }
        }
        reason => Answer::new(Status::Unknown, reason),
    })
}

/// Whether it is proved that there is no unifier.
pub(super) fn is_refuted(problem: &mut Problem, task: &Task) -> Result<bool, Reason> {
    let guarded = problem.guarded_terms();
    Ok(matches!(start(problem, &guarded, task)?, Start::NotFound(None)))
}

/// The problem as DIMACS CNF.
pub(crate) fn dimacs(
    problem: &Problem,
    terminology: &Terminology,
    trace: &Trace,
    task: &Task,
) -> Result<String, Reason> {
    let Prepared { comparer, parts, .. } = as_written(&mut problem.clone(), terminology.clone());
    // In a copy, the variables come first and in their order.
    let (mut comparer, parts) = comparer.copy_for(&parts?.unwrap_or_default());
    let spell =
        |terms: &Terms, term| trace.signature.spell_term(terms, term, trace.naming).display(trace.notation).to_string();
    write_dimacs(&mut comparer, &parts[0], spell, task)
}

fn check_engine(problem: &Problem, task: &Task) -> Result<()> {
    let (name, refused) = match task.engine {
        Engine::Rules if problem.terminology.is_none() => ("rules", "axioms other than acyclic definitions"),
        Engine::Guess if problem.terminology.is_none() => ("guess", "axioms other than acyclic definitions"),
        Engine::Rules if problem.has_negative_goals() => ("rules", "negative goals"),
        Engine::Rules if task.want == Want::Local => ("rules", "the set of all local unifiers"),
        _ => return Ok(()),
    };
    Err(Error::invalid(format!("the `{name}` engine cannot handle {refused}; use `auto` or `sat`")))
}

fn start(problem: &mut Problem, guarded: &[TermId], task: &Task) -> Result<Start, Reason> {
    let terminology = problem.terminology.as_ref().filter(|_| matches!(task.engine, Engine::Rules | Engine::Guess));
    let Prepared { comparer, parts, eliminated, is_exact } = match terminology.cloned() {
        Some(terminology) => as_written(problem, terminology),
        None => task.counters.time("simplify", || prepare(problem, guarded, task))?,
    };
    let outcome = if let Ok(Some(parts)) = &parts {
        task.counters.add_plan(eliminated.len(), parts.len());
        task.counters.time("search", || Product::solve(comparer, parts, &mut problem.terms, task))?
    } else {
        problem.terms = comparer.terms;
        parts.map(|_| Outcome::Unsolved(Restrictions::default()))?
    };
    let mut restrictions = Restrictions::default();
    if !is_exact {
        restrictions.add(Reason::VariablesInAxioms);
    }
    match outcome {
        Outcome::Solved(product) => Ok(Start::Found(Plan { eliminated, product, restrictions })),
        Outcome::Unsolved(own) => task
            .counters
            .time("refute", || restrictions.union(own).why_unknown(problem, guarded, &task.budget))
            .map(Start::NotFound),
    }
}

impl Plan {
    fn list(
        &mut self,
        problem: &mut Problem,
        guarded: &[TermId],
        task: &Task,
        mut sink: impl FnMut(&mut Problem, &Bindings) -> Result<ControlFlow<()>>,
    ) -> Result<Answer> {
        let (mut presenter, mut verifier) = task
            .counters
            .time("verify", || (Presenter::new(problem), Verifier::with_guards(problem, guarded.to_vec())));
        let (mut answer, mut rejected) = (Answer::new(Status::Unknown, None), 0);
        // The values of the only variable, where it may take a proof from bounds that they are all.
        let mut values = (problem.variables.len() == 1 && !self.restrictions.are_none()).then(Vec::new);
        let mut room = match task.request {
            Request::Decide => 1,
            Request::First(limit) => limit,
            Request::All => usize::MAX,
            Request::Count => 0,
        };
        // Whether the list has run out, or why it was stopped.
        let mut end = loop {
            let (bindings, verdict) = task.counters.time("verify", || {
                let raw = self.read(&mut problem.terms);
                let bindings = presenter.present(problem, &raw);
                let verdict = verifier.check(problem, &bindings);
                (bindings, verdict)
            });
            match verdict {
                Ok(()) => {
                    (answer.status, rejected) = (Status::Unifiable, 0);
                    if room == 0 || sink(problem, &bindings)?.is_break() || task.request == Request::Decide {
                        break Ok(false);
                    }
                    room -= 1;
                    values.iter_mut().for_each(|values| values.push(bindings[&problem.variables[0]]));
                }
                Err(_) if self.restrictions.are_none() => {
                    return Err(Error::internal("a unifier failed its verification"));
                }
                // The search has seen only part of the axioms, so the verifier has the last word.
                Err(_) if rejected == MAX_REJECTED => break Ok(true),
                Err(_) => rejected += 1,
            }
            match task.counters.time("search", || self.product.advance(&mut problem.terms, task)) {
                Ok(true) => {}
                ended => break ended.map(|_| true),
            }
        };
        if task.request == Request::Count && answer.status == Status::Unifiable {
            end = Ok(true);
            if self.restrictions.are_none() {
                match task.counters.time("search", || self.product.count(&mut problem.terms, task)) {
                    Ok(count) => answer.count = Some(count),
                    Err(reason) => end = Err(reason),
                }
            }
        }
        let mut restrictions = self.restrictions.union(self.product.restrictions());
        if let Some(values) = values.filter(|values| end == Ok(true) && !values.is_empty())
            && task.counters.time("refute", || proves_list_whole(problem, guarded, &values, &task.budget)) == Ok(true)
        {
            restrictions = Restrictions::default();
        }
        let missing = restrictions.why_local_ones_may_be_missing();
        (answer.complete, answer.reason) = match end {
            Ok(true) => (missing.is_none(), missing),
            Ok(false) => (false, None),
            Err(reason) => (false, Some(reason)),
        };
        answer.count.take_if(|_| !answer.complete);
        answer.among = if task.want == Want::Local || restrictions.may_hide_a_unifier(problem) {
            Among::Local
        } else {
            Among::All
        };
        Ok(answer)
    }

    fn read(&mut self, terms: &mut Terms) -> Bindings {
        let mut bindings = Bindings::default();
        self.product.read(terms, &mut bindings);
        bindings.extend(self.eliminated.pairs());
        bindings
    }
}
