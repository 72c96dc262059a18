//! What a search counts and times.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::theory::Theory;

/// The sizes and times of the searches and scans that got a clone of this by [`Options`](crate::Options), summed up.
///
/// Another thread may read it while they run. The names of sizes and phases may change with the engine.
#[derive(Clone, Debug, Default)]
pub struct Statistics(pub(crate) Arc<Counters>);

impl Statistics {
    /// Numbers such as those of the parts, literals and clauses.
    pub fn sizes(&self) -> Vec<(&'static str, usize)> {
        self.0.sizes().into()
    }

    /// The time of each phase, in the order in which they first ended.
    pub fn phases(&self) -> Vec<(&'static str, Duration)> {
        self.0.phases()
    }
}

/// It has the objects `sizes` and `seconds`.
impl serde::Serialize for Statistics {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let seconds = self.phases().into_iter().map(|(phase, time)| (phase, time.as_secs_f64()));
        serializer.collect_map([("sizes", Value::from_iter(self.sizes())), ("seconds", Value::from_iter(seconds))])
    }
}

/// Sizes and times. Other threads may read them while the search runs.
#[derive(Debug, Default)]
pub(crate) struct Counters {
    variables: AtomicUsize,
    goals: AtomicUsize,
    axioms: AtomicUsize,
    terms: AtomicUsize,
    eliminated: AtomicUsize,
    parts: AtomicUsize,
    literals: AtomicUsize,
    clauses: AtomicUsize,
    queries: AtomicUsize,
    cadical_calls: AtomicUsize,
    solutions: AtomicUsize,
    paper_solutions: AtomicUsize,
    steps_done: AtomicUsize,
    steps: AtomicUsize,
    phases: Mutex<Vec<(&'static str, Duration)>>,
}

impl Counters {
    pub(in crate::unify) fn add_theory(&self, theory: &Theory) {
        self.variables.fetch_add(theory.variables.len(), Ordering::Relaxed);
        self.goals.fetch_add(theory.goals.len(), Ordering::Relaxed);
        self.axioms.fetch_add(theory.background.tbox.axioms.len(), Ordering::Relaxed);
        self.terms.fetch_add(theory.background.terms.len(), Ordering::Relaxed);
    }

    pub(in crate::unify) fn add_plan(&self, eliminated: usize, parts: usize) {
        self.eliminated.fetch_add(eliminated, Ordering::Relaxed);
        self.parts.fetch_add(parts, Ordering::Relaxed);
    }

    pub(in crate::unify) fn add_query(&self) {
        self.queries.fetch_add(1, Ordering::Relaxed);
    }

    pub(in crate::unify) fn add_to_encoding(&self, literals: usize, clauses: usize) {
        self.literals.fetch_add(literals, Ordering::Relaxed);
        self.clauses.fetch_add(clauses, Ordering::Relaxed);
    }

    pub(in crate::unify) fn add_cadical_call(&self) {
        self.cadical_calls.fetch_add(1, Ordering::Relaxed);
    }

    pub(in crate::unify) fn add_solution(&self) {
        self.solutions.fetch_add(1, Ordering::Relaxed);
    }

    /// Counts a solution that the `rules` or `guess` engine gave itself, and did not leave to the encoding.
    pub(in crate::unify) fn add_paper_solution(&self) {
        self.paper_solutions.fetch_add(1, Ordering::Relaxed);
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

    pub fn sizes(&self) -> [(&'static str, usize); 12] {
        [
            ("variables", &self.variables),
            ("goals", &self.goals),
            ("axioms", &self.axioms),
            ("terms", &self.terms),
            ("eliminated", &self.eliminated),
            ("parts", &self.parts),
            ("literals", &self.literals),
            ("clauses", &self.clauses),
            ("queries", &self.queries),
            ("cadical_calls", &self.cadical_calls),
            ("part_solutions", &self.solutions),
            ("paper_solutions", &self.paper_solutions),
        ]
        .map(|(name, counter)| (name, counter.load(Ordering::Relaxed)))
    }
}
