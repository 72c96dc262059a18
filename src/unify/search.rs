//! One search from end to end: prepare, enumerate, present, verify.

use std::ops::ControlFlow;

use super::answer::{Among, Answer, Status};
use super::bounds::proves_list_whole;
use super::completeness::Restrictions;
use super::encode::write_dimacs;
use super::enumerate::{Outcome, Product};
use super::options::{Engine, Request};
use super::output::{Presenter, Verifier};
use super::prepare::{Attempt, Prepared, as_written, prepare};
use super::problem::Problem;
use super::task::{Task, Trace, Want};
use super::terminology::Terminology;
use crate::error::{Error, Result};
use crate::limits::Reason;
use crate::syntax::Setting;
use crate::term::{Bindings, TermId, Terms};

/// Where axioms with variables were left out, so many substitutions in a row may fail their verification.
const MAX_REJECTED: usize = 100;

type Sink<'a> = &'a mut dyn FnMut(&mut Problem, &Bindings) -> Result<ControlFlow<()>>;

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
    mut sink: impl FnMut(&mut Problem, &Bindings) -> Result<ControlFlow<()>>,
) -> Result<Answer> {
    search_into(problem, task, &mut sink)
}

fn search_into(problem: &mut Problem, task: &Task, sink: Sink) -> Result<Answer> {
    problem.check_task(task)?;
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
    // Every unifier is a hybrid one, and those are always decided.
    let hybrid = (reason == Some(Reason::CyclicAxioms) && !problem.has_open_negation()).then(|| {
        problem.setting = Setting::Hybrid;
        let answer = search_into(problem, &task.deciding(), &mut |_, _| Ok(ControlFlow::Break(())));
        problem.setting = Setting::Standard;
        answer.map(|answer| answer.status)
    });
    let hybrid = hybrid.transpose()?;
    Ok(if reason.is_none() || hybrid == Some(Status::NotUnifiable) {
        let count = (task.request == Request::Count).then(Default::default);
        Answer { count, ..Answer::new(Status::NotUnifiable, None) }
    } else {
        Answer { has_hybrid_unifier: hybrid == Some(Status::Unifiable), ..Answer::new(Status::Unknown, reason) }
    })
}

/// The verdict alone. To hit a limit is an error.
pub(super) fn decide(problem: &mut Problem, task: &Task) -> Result<Status> {
    let answer = search_into(problem, &task.deciding(), &mut |_, _| Ok(ControlFlow::Break(())))?;
    match answer.reason {
        Some(reason @ (Reason::Timeout | Reason::Interrupted | Reason::TooLarge)) => Err(reason.into()),
        _ => Ok(answer.status),
    }
}

/// The problem as DIMACS CNF.
pub(crate) fn dimacs(
    problem: &Problem,
    terminology: &Terminology,
    trace: &Trace,
    task: &Task,
) -> Result<String, Reason> {
    let Prepared { comparer, parts, .. } = as_written(&mut problem.clone(), terminology.clone(), Attempt::Local);
    // In a copy, the variables come first and in their order.
    let (mut comparer, parts) = comparer.copy_for(&parts?.unwrap_or_default());
    let spell =
        |terms: &Terms, term| trace.signature.spell_term(terms, term, trace.naming).display(trace.notation).to_string();
    write_dimacs(&mut comparer, &parts[0], spell, task)
}

fn start(problem: &mut Problem, guarded: &[TermId], task: &Task) -> Result<Start, Reason> {
    let first = Attempt::first(problem, task.want);
    let mut restrictions = match plan(problem, guarded, first, task)? {
        Ok(plan) => return Ok(Start::Found(plan)),
        Err(restrictions) => restrictions,
    };
    let why_unknown = |problem: &mut Problem, restrictions: Restrictions| {
        task.counters.time("refute", || restrictions.why_unknown(problem, guarded, &task.budget))
    };
    let reason = why_unknown(problem, restrictions)?;
    if reason.is_none() || first == Attempt::Wide || !restrictions.has(Reason::NegativeGoals) {
        return Ok(Start::NotFound(reason));
    }
    // A list of the local unifiers has no use for another one, but it can still take a refutation.
    let wider = if task.want == Want::Local { &task.deciding() } else { task };
    match plan(problem, guarded, Attempt::Wide, wider) {
        Ok(Ok(plan)) if task.want != Want::Local => return Ok(Start::Found(plan)),
        Ok(Ok(_)) | Err(Reason::TooLarge) => return Ok(Start::NotFound(reason)),
        Ok(Err(own)) => restrictions = own,
        Err(reason) => return Err(reason),
    }
    why_unknown(problem, restrictions).map(Start::NotFound)
}

/// The unifiers, or the restrictions under which none was found.
fn plan(
    problem: &mut Problem,
    guarded: &[TermId],
    attempt: Attempt,
    task: &Task,
) -> Result<Result<Plan, Restrictions>, Reason> {
    let terminology = problem.terminology.as_ref().filter(|_| matches!(task.engine, Engine::Rules | Engine::Guess));
    let Prepared { comparer, parts, eliminated, is_exact } = match terminology.cloned() {
        Some(terminology) => as_written(problem, terminology, attempt),
        None => task.counters.time("simplify", || prepare(problem, guarded, attempt, task))?,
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
    Ok(match outcome {
        Outcome::Solved(product) => Ok(Plan { eliminated, product, restrictions }),
        Outcome::Unsolved(own) => Err(restrictions.union(own)),
    })
}

impl Plan {
    fn list(&mut self, problem: &mut Problem, guarded: &[TermId], task: &Task, sink: Sink) -> Result<Answer> {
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
        let missing = restrictions.why_some_may_be_missing();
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
