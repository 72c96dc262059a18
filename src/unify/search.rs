//! One search from end to end: prepare, enumerate, present, verify.

use std::ops::ControlFlow;

use super::answer::{Answer, Status};
use super::completeness::Restrictions;
use super::encode::write_dimacs;
use super::enumerate::{Outcome, Product};
use super::individuals::{Individuals, relaxed};
use super::listing::{Listing, Plan};
use super::options::{Engine, Request};
use super::prepare::{Attempt, Prepared, as_written, prepare};
use super::problem::{Negations, Problem};
use super::task::{Task, Trace, Want};
use super::terminology::Terminology;
use crate::error::Result;
use crate::limits::Reason;
use crate::syntax::Setting;
use crate::term::{Bindings, TermId, Terms};

enum Start {
    Found(Plan),
    /// None was found. With no reason, there is none.
    NotFound(Option<Reason>),
}

/// A search that goes only as far as it is asked to. Every call must pass the same problem.
pub(super) struct Search {
    guarded: Vec<TermId>,
    individuals: Individuals,
    /// Or why there is nothing to list.
    listing: Result<Box<Listing>, Option<Reason>>,
}

impl Search {
    pub fn new(problem: &mut Problem, task: &Task) -> Result<Self> {
        problem.check_task(task)?;
        let individuals = Individuals::of(problem, task.want);
        Self::assuming(problem, individuals, task)
    }

    fn assuming(problem: &mut Problem, individuals: Individuals, task: &Task) -> Result<Self> {
        let guarded = problem.guarded_terms();
        let listing = match start(problem, &guarded, individuals, task) {
            Ok(Start::Found(plan)) => Ok(Box::new(Listing::new(plan, problem, &guarded, task))),
            Ok(Start::NotFound(reason)) => Err(reason),
            Err(reason) => Err(Some(reason)),
        };
        Ok(Self { guarded, individuals, listing })
    }

    /// The next of the requested unifiers, verified.
    pub fn next(&mut self, problem: &mut Problem, task: &Task) -> Result<Option<Bindings>> {
        self.listing.as_mut().map_or(Ok(None), |listing| listing.next(problem, task))
    }

    /// What is known from the unifiers so far.
    pub fn finish(self, problem: &mut Problem, task: &Task) -> Result<Answer> {
        let reason = match self.listing {
            Ok(mut listing) => match listing.answer(problem, &self.guarded, task)? {
                // The verifier has rejected all that the search found.
                Answer {
                    status: Status::Unknown,
                    reason: Some(Reason::VariablesInAxioms | Reason::Individuals),
                    ..
                } => listing
                    .plan
                    .restrictions
                    .why_unknown(problem, &self.guarded, self.individuals, &task.budget)
                    .unwrap_or_else(Some),
                answer => return Ok(answer),
            },
            Err(reason) => reason,
        };
        let is_refuted = reason == Some(Reason::Individuals) && {
            let (mut relaxed, task) = (relaxed(problem, &self.guarded), task.deciding());
            relaxed.setting = Setting::Hybrid;
            relaxed.check_setting().is_ok()
                && Self::assuming(&mut relaxed, Individuals::Inert, &task)?.finish(&mut relaxed, &task)?.status
                    == Status::NotUnifiable
        };
        let reason = reason.filter(|_| !is_refuted);
        // Every unifier is a hybrid one, and those are always decided.
        let may_be_hybrid = reason == Some(Reason::CyclicAxioms) && problem.negations() == Negations::GroundOnTheRight;
        let hybrid = may_be_hybrid.then(|| {
            problem.setting = Setting::Hybrid;
            let answer = verdict(problem, task);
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

fn verdict(problem: &mut Problem, task: &Task) -> Result<Answer> {
    Search::new(problem, &task.deciding())?.finish(problem, &task.deciding())
}

/// The verdict alone. To hit a limit is an error.
pub(super) fn decide(problem: &mut Problem, task: &Task) -> Result<Status> {
    let answer = verdict(problem, task)?;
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

fn start(problem: &mut Problem, guarded: &[TermId], individuals: Individuals, task: &Task) -> Result<Start, Reason> {
    let first = Attempt::first(problem, task.want);
    let mut restrictions = match plan(problem, guarded, individuals, first, task)? {
        Ok(plan) => return Ok(Start::Found(plan)),
        Err(restrictions) => restrictions,
    };
    let why_unknown = |problem: &mut Problem, restrictions: Restrictions| {
        task.counters.time("refute", || restrictions.why_unknown(problem, guarded, individuals, &task.budget))
    };
    let reason = why_unknown(problem, restrictions)?;
    if reason.is_none() || first == Attempt::Wide || !restrictions.has(Reason::NegativeGoals) {
        return Ok(Start::NotFound(reason));
    }
    // A list of the local unifiers has no use for another one, but it can still take a refutation.
    let wider = if task.want == Want::Local { &task.deciding() } else { task };
    match plan(problem, guarded, individuals, Attempt::Wide, wider) {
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
    individuals: Individuals,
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
    if individuals != Individuals::Inert {
        restrictions.add(Reason::Individuals);
    }
    Ok(match outcome {
        Outcome::Solved(product) => Ok(Plan { eliminated, product, restrictions, individuals }),
        Outcome::Unsolved(own) => Err(restrictions.union(own)),
    })
}
