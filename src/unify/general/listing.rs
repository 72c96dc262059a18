//! From the solutions of the branches to the list that users get: none covered by another, named, and verified.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::Decide;
use super::branches::{Aim, Branches, Step};
use super::names::Names;
use super::state::State;
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Reason;
use crate::ontology::Signature;
use crate::syntax::{Relation, Setting};
use crate::term::{Bindings, Evaluator, Groundness, Sort, TermId, Terms};
use crate::theory::{Goal, Unifier};
use crate::unify::output::{Verifier, spell, with_primitive_names};
use crate::unify::prepare::Remainder;
use crate::unify::problem::scope::all_have_lower_bounds;
use crate::unify::problem::{Problem, Terminology, restraints};
use crate::unify::request::{Among, Answer, Options, Request, Status, Task, UnifierSet};

/// A list is held back in the hope that the rules end, so that it can be made minimal. That hope is given up after so
/// many layers, or so many steps past the first layer.
const HOPEFUL_LAYERS: usize = 2;
const HOPEFUL_STEPS: usize = 200;
/// It is also given up once the list is longer than was asked for, by this factor and this number.
const SURPLUS: (usize, usize) = (4, 200);
/// A list of a given length ends if so many steps past the first layer bring no new unifier.
const BARREN_STEPS: usize = 2_000;

/// How far the search has come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    /// Nothing is listed yet.
    Collecting,
    /// Each new unifier is listed at once.
    Streaming,
    Exhausted,
    Stopped(Reason),
}

pub(in crate::unify) struct GeneralListing {
    /// The verdict of the decision procedure.
    status: Status,
    aim: Aim,
    branches: Branches,
    progress: Progress,
    /// The variables that no equation has solved, and the values of the others in terms of these.
    variables: Vec<TermId>,
    solved: Bindings,
    /// The solutions that no other one covers, as far as that is known.
    kept: Vec<Vec<TermId>>,
    /// All solutions so far, as long as each is ground. Then one is an instance only of itself.
    ground: Option<FxHashSet<Vec<TermId>>>,
    /// The solutions that are still to be listed, in the order in which they were found.
    waiting: VecDeque<Vec<TermId>>,
    listed: usize,
    /// Whether a unifier was listed that a later one may cover.
    was_streamed: bool,
    verifier: Verifier,
    /// It writes out the defined names.
    evaluator: Evaluator,
}

impl GeneralListing {
    pub fn new(
        problem: &mut Problem,
        signature: Signature,
        set: UnifierSet,
        decide: Decide,
        task: &Task,
    ) -> Result<Self> {
        let aim = if set == UnifierSet::Specific { Aim::Lowest } else { Aim::AllSolutions };
        let Terminology { definitions, owners } = terminology(problem, aim)?;
        let Problem { terms, variables, goals, .. } = problem;
        let mut rest =
            Remainder { variables: variables.clone(), goals: goals.clone(), bindings: (*definitions).clone() };
        rest.solve_equations(terms);
        let solved = variables.iter().filter_map(|name| Some((*name, *rest.bindings.get(name)?))).collect();
        let mut evaluator = Evaluator::new(rest.bindings.into());
        let inclusions = rest.goals.iter().flat_map(|goal| goal.axiom().inclusions());
        let goals = Vec::from_iter(
            inclusions.map(|(lower, upper)| (evaluator.value(terms, lower), evaluator.value(terms, upper))),
        );
        let meanings = owners.pairs().map(|(marker, owner)| (marker, evaluator.value(terms, owner))).collect();
        let as_goals = Vec::from_iter(goals.iter().map(|&(lower, upper)| Goal::new(lower, Relation::Below, upper)));
        if aim == Aim::Lowest && !all_have_lower_bounds(terms, &rest.variables, &as_goals) {
            return Err(Error::invalid(
                "the most specific unifiers exist only if the goals put each variable above a ground term",
            ));
        }
        let (start, names) = (
            State { values: rest.variables.clone(), goals, offers: None, fresh: 0 },
            Names::new(signature, &rest.variables, meanings),
        );
        let (status, progress) = match decide(problem, task) {
            Ok(Status::Unifiable) => (Status::Unifiable, Progress::Collecting),
            Ok(status) => (status, Progress::Exhausted),
            Err(error) => (Status::Unknown, Progress::Stopped(limit_behind(error)?)),
        };
        let (branches, verifier) = (Branches::new(start, names, aim, decide), Verifier::new(problem));
        let (kept, waiting, listed, was_streamed) = Default::default();
        Ok(Self {
            status,
            aim,
            branches,
            progress,
            variables: rest.variables,
            solved,
            kept,
            ground: (aim == Aim::AllSolutions).then(FxHashSet::default),
            waiting,
            listed,
            was_streamed,
            verifier,
            evaluator,
        })
    }

    /// The next of the requested unifiers, verified.
    pub fn next(&mut self, problem: &mut Problem, options: &Options, task: &Task) -> Result<Option<Unifier>> {
        if self.listed >= wanted(task.request) {
            return Ok(None);
        }
        self.advance(&mut problem.terms, task)?;
        let Some(mut values) = self.waiting.pop_front() else { return Ok(None) };
        match self.branches.matcher(&mut problem.terms, task).without_needless_variables(values.clone()) {
            Ok(fewer) => values = fewer,
            // What was found in time is still listed.
            Err(error) => _ = limit_behind(error)?,
        }
        let bindings = self.bindings(problem, &values);
        if task.counters.time("verify", || self.verifier.check(problem, &bindings)).is_err() {
            return Err(Error::internal("a unifier failed its verification"));
        }
        self.listed += 1;
        spell(&self.branches.names.signature, problem, &bindings, options).map(Some)
    }

    /// Whether the list is given out before the rules have ended, so that it cannot be complete.
    pub fn is_streamed(&self) -> bool {
        self.was_streamed
    }

    pub fn finish(mut self, problem: &mut Problem, task: &Task) -> Result<Answer> {
        if self.progress == Progress::Collecting {
            self.advance(&mut problem.terms, task)?;
        }
        let is_whole = self.progress == Progress::Exhausted && !self.was_streamed;
        let reason = if let Progress::Stopped(reason) = self.progress { Some(reason) } else { None };
        Ok(Answer {
            complete: is_whole && (self.waiting.is_empty() || task.request == Request::Count),
            among: Among::All,
            count: (is_whole && task.request == Request::Count).then(|| self.kept.len().into()),
            ..Answer::new(self.status, reason)
        })
    }

    /// Searches until a unifier waits to be listed, or the search has ended.
    fn advance(&mut self, terms: &mut Terms, task: &Task) -> Result<()> {
        if let Err(error) = task.counters.time("search", || self.search(terms, task)) {
            // A solution is known to be the lowest only once all are found.
            self.waiting.retain(|_| self.aim == Aim::AllSolutions);
            self.progress = Progress::Stopped(limit_behind(error)?);
        }
        Ok(())
    }

    fn search(&mut self, terms: &mut Terms, task: &Task) -> Result<()> {
        let (mut deep_steps, is_limited) = (0, task.request != Request::All);
        while self.progress == Progress::Collecting || (self.progress == Progress::Streaming && self.waiting.is_empty())
        {
            match self.branches.step(terms, &self.kept, task)? {
                Step::Solution(values) => self.add(terms, values, task)?,
                Step::Exhausted => self.end(terms, task)?,
                Step::Busy => deep_steps += usize::from(self.branches.depth > 0),
            }
            let seems_endless = self.branches.depth > HOPEFUL_LAYERS || deep_steps > HOPEFUL_STEPS;
            let has_plenty = matches!(task.request, Request::First(limit) if self.kept.len() > limit.saturating_mul(SURPLUS.0).saturating_add(SURPLUS.1));
            match self.progress {
                Progress::Collecting if seems_endless && task.request == Request::Count => {
                    return Err(Reason::Endless.into());
                }
                Progress::Collecting if seems_endless || (has_plenty && self.aim == Aim::AllSolutions) => {
                    (self.progress, self.was_streamed) = (Progress::Streaming, true);
                }
                Progress::Streaming if is_limited && deep_steps > BARREN_STEPS => return Err(Reason::Endless.into()),
                _ => {}
            }
        }
        Ok(())
    }

    /// Takes note of a solution, unless an earlier one covers it.
    fn add(&mut self, terms: &mut Terms, values: Vec<TermId>, task: &Task) -> Result<()> {
        self.ground.take_if(|_| !values.iter().all(|&value| self.branches.names.is_ground(terms, value)));
        let is_new = match &mut self.ground {
            Some(ground) => ground.insert(values.clone()),
            None => self.sift(terms, &values, task)?,
        };
        if is_new {
            self.kept.push(values.clone());
            self.waiting.push_back(values);
            task.counters.add_solution();
        }
        Ok(())
    }

    /// Returns whether no kept solution covers `values`. Those that it covers are dropped then, unless they are listed.
    fn sift(&mut self, terms: &mut Terms, values: &[TermId], task: &Task) -> Result<bool> {
        for earlier in self.kept.iter().rev() {
            if covers(&mut self.branches, self.aim, terms, earlier, values, task)? {
                return Ok(false);
            }
        }
        for position in (0..self.kept.len()).rev().filter(|_| self.progress == Progress::Collecting) {
            if covers(&mut self.branches, self.aim, terms, values, &self.kept[position], task)? {
                self.kept.remove(position);
            }
        }
        Ok(true)
    }

    /// The rules have ended. A list that was held back is made minimal, and one that was not is tested for that.
    fn end(&mut self, terms: &mut Terms, task: &Task) -> Result<()> {
        if self.progress == Progress::Collecting {
            self.waiting = self.kept.iter().cloned().collect();
        } else if self.kept.len() == self.listed + self.waiting.len() {
            let mut is_minimal = true;
            for (position, later) in self.kept.iter().enumerate().filter(|_| self.ground.is_none()) {
                for earlier in &self.kept[..position] {
                    is_minimal = is_minimal && !covers(&mut self.branches, self.aim, terms, later, earlier, task)?;
                }
            }
            self.was_streamed = !is_minimal;
        }
        self.progress = Progress::Exhausted;
        Ok(())
    }

    /// `values` as they are shown. A variable whose value is just a fresh one stands for it in the other values.
    fn bindings(&mut self, problem: &mut Problem, values: &[TermId]) -> Bindings {
        let (terms, names) = (&mut problem.terms, &mut self.branches.names);
        let (mut renaming, mut bindings, mut fresh) = (Bindings::default(), self.solved.clone(), 0..);
        let mut next_fresh =
            |terms: &mut Terms, names: &mut Names| names.fresh(terms, fresh.next().unwrap_or_default());
        let mut unchanged = Vec::new();
        for (&variable, &value) in self.variables.iter().zip(values) {
            if names.is_variable(value) && !renaming.contains_key(&value) {
                renaming.insert(value, variable);
                unchanged.push(variable);
            }
        }
        for parameter in names.variables_in(terms, values.iter().copied()) {
            if !renaming.contains_key(&parameter) {
                renaming.insert(parameter, next_fresh(terms, names));
            }
        }
        let renamed = terms.replace(values, renaming);
        let unchanged = Vec::from_iter(unchanged.into_iter().map(|variable| (variable, next_fresh(terms, names))));
        bindings.extend(
            self.variables
                .iter()
                .copied()
                .zip(with_primitive_names(problem, &renamed, &mut self.evaluator))
                .chain(unchanged),
        );
        bindings
    }
}

/// Whether `one` makes `other` needless: it is more general, or for the most specific ones, it is lower.
fn covers(
    branches: &mut Branches,
    aim: Aim,
    terms: &mut Terms,
    one: &[TermId],
    other: &[TermId],
    task: &Task,
) -> Result<bool> {
    match aim {
        Aim::AllSolutions => branches.matcher(terms, task).matches(one, other),
        Aim::Lowest => Ok(one.iter().zip(other).all(|(&lower, &upper)| terms.is_below(lower, upper))),
    }
}

fn is_data(terms: &Terms, term: TermId) -> bool {
    terms.as_name(term).is_some_and(|name| matches!(name.sort(), Sort::Data(_)))
}

fn wanted(request: Request) -> usize {
    match request {
        Request::Decide => 1,
        Request::First(limit) => limit,
        Request::All => usize::MAX,
        Request::Count => 0,
    }
}

/// The limit that `error` reports. Any other error stays one.
fn limit_behind(error: Error) -> Result<Reason> {
    if let ErrorKind::Undecided(reason) = error.kind() { Ok(reason) } else { Err(error) }
}

/// The problem's definitions, unless it has something that the rules do not cover.
fn terminology(problem: &Problem, aim: Aim) -> Result<Terminology> {
    let mut groundness = Groundness::new(&problem.variables);
    let refused = match problem.terminology() {
        None => "axioms other than acyclic definitions",
        // Under a free symbol, a lower value is no better.
        _ if aim == Aim::Lowest && problem.terms.has_free_symbols() => "free symbols",
        _ if problem.has_negative_goals() => "negative goals",
        _ if restraints::has_restraints(problem) => "restrictions on values",
        _ if problem.setting != Setting::Standard => "another setting than the standard one",
        // A value may have datatypes that the problem does not mention, and the rules would miss those.
        _ if (0..problem.terms.len()).any(|term| is_data(&problem.terms, term.into())) => "literals or datatypes",
        _ if problem.terms.has_global_vocabulary() => "individuals or the top property",
        Some(own) if own.owners.values().any(|&name| !groundness.is_ground(&problem.terms, &own.definitions, name)) => {
            "a primitive definition that has a variable"
        }
        Some(own) => return Ok(own.clone()),
    };
    let set = if aim == Aim::Lowest { "the most specific unifiers" } else { "a complete set" };
    Err(Error::invalid(format!("slmo cannot list {set} with {refused}; ask for the minimal unifiers")))
}
