//! One search from end to end: plan, enumerate, present, verify.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::general::Prepared;
use super::present::Presenter;
use super::problem::Terminology;
use super::product::Solutions;
use super::{Answer, Engine, Problem, Request, Status, Task, Verifier, Want, free, refute};
use crate::error::{Error, Result};
use crate::limits::Reason;
use crate::ontology::{Axiom, NOTHING, Tbox};
use crate::term::{Bindings, Terms};
use crate::theory::Goal;

/// The unifiers of a problem that has some.
pub(super) struct Plan {
    pub eliminated: Bindings,
    pub solutions: Box<dyn Solutions>,
    /// Why local unifiers may be missing.
    pub gap: Option<Reason>,
}

enum Start {
    Found(Plan),
    /// There is no local unifier. With no reason, there is none at all.
    NoneLocal(Option<Reason>),
}

/// Gives each requested unifier to `sink` once it is verified.
pub(crate) fn search(
    problem: &mut Problem,
    task: &Task,
    mut sink: impl FnMut(&mut Problem, &Bindings) -> Result<ControlFlow<()>>,
) -> Result<Answer> {
    check_engine(problem, task)?;
    let mut plan = match start(problem, task) {
        Ok(Start::Found(plan)) => plan,
        Ok(Start::NoneLocal(None)) => {
            let count = (task.request == Request::Count).then(Default::default);
            return Ok(Answer { count, ..Answer::new(Status::NotUnifiable, None) });
        }
        Ok(Start::NoneLocal(Some(reason))) | Err(reason) => return Ok(Answer::new(Status::Unknown, Some(reason))),
    };
    let gap = plan.gap;
    let (mut presenter, mut verifier) = (Presenter::new(problem), Verifier::new(problem));
    let mut answer = Answer::new(Status::Unknown, None);
    let mut room = match task.request {
        Request::Decide => 1,
        Request::First(limit) => limit,
        Request::All => usize::MAX,
        Request::Count => 0,
    };
    let end = loop {
        let (bindings, verdict) = task.counters.time("verify", || {
            let raw = plan.read(&mut problem.terms);
            let bindings = presenter.present(problem, &raw);
            let verdict = verifier.check(problem, &bindings);
            (bindings, verdict)
        });
        match verdict {
            Ok(()) => {
                answer.status = Status::Unifiable;
                if room == 0 || sink(problem, &bindings)?.is_break() || task.request == Request::Decide {
                    break Ok(false);
                }
                room -= 1;
            }
            // Where the search sees only part of the axioms, the verifier has the last word.
            Err(_) if gap == Some(Reason::VariablesInAxioms) => {}
            Err(_) => return Err(Error::internal("a unifier failed its verification")),
        }
        match task.counters.time("search", || plan.solutions.advance(&mut problem.terms, task)) {
            Ok(true) => {}
            ended => break ended.map(|_| true),
        }
    };
    (answer.complete, answer.reason) = match end {
        Ok(true) => (gap.is_none(), gap),
        Ok(false) => (false, None),
        Err(reason) => (false, Some(reason)),
    };
    if task.request == Request::Count && answer.status == Status::Unifiable {
        match gap.map_or_else(|| task.counters.time("search", || plan.solutions.count(&mut problem.terms, task)), Err) {
            Ok(count) => (answer.count, answer.complete) = (Some(count), true),
            Err(reason) => answer.reason = Some(reason),
        }
    }
    Ok(answer)
}

/// The verdict alone. A witness is not verified, so only `NotUnifiable` may be passed on.
pub(super) fn decide(problem: &mut Problem, task: &Task) -> Result<Status, Reason> {
    Ok(match start(problem, task)? {
        Start::Found(_) => Status::Unifiable,
        Start::NoneLocal(None) => Status::NotUnifiable,
        Start::NoneLocal(Some(_)) => Status::Unknown,
    })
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

fn start(problem: &mut Problem, task: &Task) -> Result<Start, Reason> {
    let start = match problem.terminology.clone().or_else(|| helpful_terminology(problem, task)) {
        Some(terminology) => start_free(problem, terminology, task)?,
        None => start_general(problem, task)?,
    };
    let Start::NoneLocal(reason) = start else { return Ok(start) };
    let has_open_negation = problem.has_negative_goals() && !problem.variables.is_empty();
    let reason = reason.or(has_open_negation.then_some(Reason::NegativeGoals));
    let is_open = reason.is_some() && !task.counters.time("refute", || refute::is_refuted(problem, task))?;
    Ok(Start::NoneLocal(reason.filter(|_| is_open)))
}

/// The axioms that can help a positive goal, if they are acyclic definitions. Minimal unifiers use no others.
fn helpful_terminology(problem: &mut Problem, task: &Task) -> Option<Terminology> {
    if task.want == Want::Local || problem.has_negative_goals() || problem.terms.find_name(NOTHING).is_some() {
        return None;
    }
    let seeds = problem.goals.iter().flat_map(Goal::sides).chain(problem.variables.iter().copied());
    let helpful = problem.tbox.leading_to(&problem.terms, seeds);
    Terminology::new(&mut problem.terms, &helpful)
}

fn start_free(problem: &mut Problem, mut terminology: Terminology, task: &Task) -> Result<Start, Reason> {
    if let Some(plan) = free::plan(problem, &terminology, task)? {
        return Ok(Start::Found(plan));
    }
    // The paper's reduction lets a value have a marker without the rest of its name. We cannot print that.
    let may_depend = !std::mem::take(&mut terminology.owners).is_empty() && !problem.variables_in_axioms().is_empty();
    let needs_marker = may_depend && free::plan(problem, &terminology, &task.deciding())?.is_some();
    Ok(Start::NoneLocal(needs_marker.then_some(Reason::SelfDependence).or(problem.gap())))
}

fn start_general(problem: &mut Problem, task: &Task) -> Result<Start, Reason> {
    let prepared = task.counters.time("simplify", || Prepared::new(problem, task))?;
    if task.want == Want::Any
        && let Some(plan) = plan_by_definitions(problem, &prepared, task)?
    {
        return Ok(Start::Found(plan));
    }
    match task.counters.time("search", || prepared.plan(problem, task))? {
        Some(plan) => Ok(Start::Found(plan)),
        None => prepared.incompleteness(problem, task).map(Start::NoneLocal),
    }
}

/// A witness that needs no axiom but definitions. The search for those is much faster.
fn plan_by_definitions(problem: &mut Problem, prepared: &Prepared, task: &Task) -> Result<Option<Plan>, Reason> {
    let goals = std::mem::replace(&mut problem.goals, prepared.goals.clone());
    let mut defined = FxHashSet::default();
    let is_definition = |axiom: &Axiom| {
        axiom.is_equivalence() && problem.terms.as_name(axiom.sides()[0]).is_some() && defined.insert(axiom.sides()[0])
    };
    let definitions =
        Tbox { axioms: prepared.tbox.axioms.iter().copied().filter(is_definition).collect(), roles: Vec::new() };
    let terminology = Terminology::new(&mut problem.terms, &definitions).unwrap_or_default();
    let plan = free::plan(problem, &terminology, task);
    problem.goals = goals;
    let Some(mut plan) = plan? else { return Ok(None) };
    plan.eliminated.extend(prepared.eliminated.pairs());
    let mut bindings = plan.read(&mut problem.terms);
    problem.variables.iter().for_each(|&name| _ = bindings.get_or_insert_with(name, Terms::top));
    Ok(Verifier::new(problem).check(problem, &bindings).is_ok().then_some(plan))
}

impl Plan {
    fn read(&mut self, terms: &mut Terms) -> Bindings {
        let mut bindings = Bindings::default();
        self.solutions.read(terms, &mut bindings);
        bindings.extend(self.eliminated.pairs());
        bindings
    }
}
