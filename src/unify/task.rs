//! What all steps of one search share: its settings, its clock, its statistics and its trace.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::options::{Engine, Options, Request, UnifierSet};
use crate::limits::Budget;
use crate::ontology::{Naming, Signature};
use crate::syntax::Notation;

/// Which solutions an engine must give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Want {
    Any,
    Minimal,
    Local,
}

/// Where the steps of the `rules` engine go, and how they are spelt.
#[derive(Clone, Copy)]
pub(crate) struct Trace<'a> {
    pub signature: &'a Signature,
    pub naming: Naming,
    pub notation: Notation,
    pub write: &'a (dyn Fn(&str) + Sync),
}

#[derive(Clone)]
pub(crate) struct Task<'a> {
    pub request: Request,
    pub engine: Engine,
    pub want: Want,
    pub budget: Budget,
    pub counters: &'a Counters,
    pub trace: Option<Trace<'a>>,
}

impl<'a> Task<'a> {
    pub fn new(options: &Options, counters: &'a Counters) -> Self {
        let want = match (options.request, options.set) {
            (Request::Decide, _) => Want::Any,
            (_, UnifierSet::Minimal) => Want::Minimal,
            (_, UnifierSet::Local) => Want::Local,
        };
        Self { request: options.request, engine: options.engine, want, budget: options.budget(), counters, trace: None }
    }

    /// A side question on the same clock.
    pub fn deciding(&self) -> Self {
        Self { request: Request::Decide, engine: Engine::Auto, want: Want::Any, trace: None, ..self.clone() }
    }
}

/// Sizes and times. Other threads may read them while the search runs.
#[derive(Debug, Default)]
pub(crate) struct Counters {
    eliminated: AtomicUsize,
    parts: AtomicUsize,
    literals: AtomicUsize,
    clauses: AtomicUsize,
    queries: AtomicUsize,
    cadical_calls: AtomicUsize,
    solutions: AtomicUsize,
    steps_done: AtomicUsize,
    steps: AtomicUsize,
    phases: Mutex<Vec<(&'static str, Duration)>>,
}

impl Counters {
    pub(super) fn add_plan(&self, eliminated: usize, parts: usize) {
        self.eliminated.fetch_add(eliminated, Ordering::Relaxed);
        self.parts.fetch_add(parts, Ordering::Relaxed);
    }

    pub(super) fn add_query(&self, literals: usize, clauses: usize) {
        self.literals.fetch_add(literals, Ordering::Relaxed);
        self.clauses.fetch_add(clauses, Ordering::Relaxed);
        self.queries.fetch_add(1, Ordering::Relaxed);
    }

    pub(super) fn add_cadical_call(&self) {
        self.cadical_calls.fetch_add(1, Ordering::Relaxed);
    }

    pub(super) fn add_solution(&self) {
        self.solutions.fetch_add(1, Ordering::Relaxed);
    }

    pub fn solutions(&self) -> usize {
        self.solutions.load(Ordering::Relaxed)
    }

    /// Begins a phase with a known number of steps.
    pub fn expect_steps(&self, steps: usize) {
        self.steps.store(steps, Ordering::Relaxed);
        self.steps_done.store(0, Ordering::Relaxed);
    }

    pub fn add_step(&self) {
        self.steps_done.fetch_add(1, Ordering::Relaxed);
    }

    /// The steps that are done, and all of them.
    pub fn progress(&self) -> (usize, usize) {
        (self.steps_done.load(Ordering::Relaxed), self.steps.load(Ordering::Relaxed))
    }

    /// Runs `work`, and adds its time to `phase`.
    pub fn time<T>(&self, phase: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        if let Ok(mut phases) = self.phases.lock() {
            match phases.iter_mut().find(|(name, _)| *name == phase) {
                Some((_, total)) => *total += start.elapsed(),
                None => phases.push((phase, start.elapsed())),
            }
        }
        result
    }

    pub fn phases(&self) -> Vec<(&'static str, Duration)> {
        self.phases.lock().map(|phases| phases.clone()).unwrap_or_default()
    }

    pub fn sizes(&self) -> [(&'static str, usize); 7] {
        [
            ("eliminated", &self.eliminated),
            ("parts", &self.parts),
            ("literals", &self.literals),
            ("clauses", &self.clauses),
            ("queries", &self.queries),
            ("cadical_calls", &self.cadical_calls),
            ("part_solutions", &self.solutions),
        ]
        .map(|(name, counter)| (name, counter.load(Ordering::Relaxed)))
    }
}
