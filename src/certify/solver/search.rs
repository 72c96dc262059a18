//! The solver's interface and its main loop.

use std::collections::VecDeque;

use super::analysis::Analysis;
use super::database::{ClauseId, Database};
use super::equivalences::paths_to_representatives;
use super::order::Order;
use super::trail::{Cause, Level, Trail};
use super::{Entry, Lit};
use crate::check::{Rule, StepId};
use crate::limits::{Budget, MAX_CLAUSES, Reason};

/// The log may have so many literals and antecedents.
const MAX_LOG_SIZE: usize = 400_000_000;
/// A learnt clause that would undo more levels than this undoes only one. The others are mostly unrelated to it.
const MAX_BACKJUMP: Level = 100;
/// The conflicts before the first restart. Each later one waits a tenth longer.
const FIRST_RESTART: u32 = 100;
/// The conflicts before equivalent literals are first merged. Each later time waits four times as long.
const FIRST_MERGE: u32 = 300;
/// The conflicts between two thinnings of the learnt clauses, which grow slowly apart.
const REDUCE_INTERVAL: u32 = 1_000;
/// The clock is read once in so many turns of the loop.
const TURNS_PER_CHECK: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::certify) enum Event {
    /// This positive literal is true for the first time.
    True(Lit),
    /// All that follows with no decision is known. This comes once.
    BeforeFirstDecision,
    /// The true literals are a model of the clauses so far.
    Model,
    /// This step derives the empty clause.
    Refuted(StepId),
}

/// The numbers of conflicts at which the next chores are due.
struct Schedule {
    restart: u32,
    restart_interval: u32,
    merge: u32,
    reduce: u32,
}

impl Default for Schedule {
    fn default() -> Self {
        Self { restart: FIRST_RESTART, restart_interval: FIRST_RESTART, merge: FIRST_MERGE, reduce: REDUCE_INTERVAL }
    }
}

#[derive(Default)]
pub(in crate::certify) struct Solver {
    trail: Trail,
    database: Database,
    order: Order,
    analysis: Analysis,
    log: Vec<Entry>,
    log_size: usize,
    /// The steps that the search has not seen yet, each with its glue.
    waiting: VecDeque<(StepId, u32)>,
    /// The clauses that tie merged literals to their representatives. Only a model needs them.
    ties: Vec<StepId>,
    /// The lengths of the trail's prefixes that are propagated, and reported.
    propagated: usize,
    reported: usize,
    /// By variable, whether it was ever reported as true.
    was_true: Vec<bool>,
    has_decided: bool,
    /// Literals to try one by one before the search proper.
    probes: Vec<Lit>,
    refutation: Option<StepId>,
    conflicts: u32,
    schedule: Schedule,
    turns: usize,
}

impl Solver {
    pub fn new_lit(&mut self) -> Lit {
        let lit = self.trail.add_var();
        self.database.add_var();
        self.order.add_var(lit);
        self.was_true.push(false);
        lit
    }

    pub fn add_clause(&mut self, rule: Rule, clause: &[Lit]) {
        let is_tautology = |&lit: &Lit| clause.len() == 2 && clause.contains(&!lit);
        if !clause.iter().any(|lit| self.trail.fixed(*lit) == Some(true) || is_tautology(lit)) {
            let step = self.record(rule, clause);
            self.waiting.push_back((step, 0));
        }
    }

    /// Makes `lit` true for good, with no event. Its variable must be in no clause yet.
    pub fn settle(&mut self, rule: Rule, lit: Lit) {
        let step = self.record(rule, &[lit]);
        self.trail.set(lit, Cause::Unit(step));
    }

    /// Has each of `lits` made true once, by itself. Each then brings its clauses, and is refuted if that is easy.
    pub fn probe(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.probes.extend(lits);
    }

    pub fn has_new_clauses(&self) -> bool {
        !self.waiting.is_empty()
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.trail.is_true(lit)
    }

    /// Whether `lit` has the same value in every model, as far as that is known.
    pub fn is_fixed(&self, lit: Lit) -> bool {
        self.trail.fixed(lit).is_some()
    }

    /// The true positive literals, but for those that were settled.
    pub fn true_lits(&self) -> impl Iterator<Item = Lit> {
        self.trail.lits.iter().copied().filter(|lit| lit.is_positive())
    }

    pub fn into_log(self) -> Vec<Entry> {
        self.log
    }

    /// Searches on until the next event.
    pub fn run(&mut self, budget: &Budget) -> Result<Event, Reason> {
        loop {
            self.turns += 1;
            if let Some(last) = self.refutation {
                return Ok(Event::Refuted(last));
            } else if self.log.len() > MAX_CLAUSES || self.log_size > MAX_LOG_SIZE {
                return Err(Reason::TooLarge);
            } else if self.turns % TURNS_PER_CHECK == 1 {
                budget.check()?;
            }
            if let Some(conflict) = self.propagate() {
                self.resolve(conflict);
            } else if let Some((step, glue)) = self.waiting.pop_front() {
                self.integrate(step, glue);
            } else if let Some(lit) = self.newly_true() {
                return Ok(Event::True(lit));
            } else if !std::mem::replace(&mut self.has_decided, true) {
                return Ok(Event::BeforeFirstDecision);
            } else if !self.probes.is_empty() && self.trail.level() > 0 {
                self.backtrack(0);
            } else if let Some(lit) = self.probes.pop() {
                if self.trail.value(lit).is_none() {
                    self.trail.assign(lit, Cause::Decision);
                }
            } else if self.conflicts >= self.schedule.restart {
                self.restart();
            } else if let Some(lit) =
                std::iter::from_fn(|| self.order.take()).find(|&lit| self.trail.value(lit).is_none())
            {
                self.trail.assign(lit, Cause::Decision);
            } else if self.ties.is_empty() {
                return Ok(Event::Model);
            } else {
                self.waiting.extend(self.ties.drain(..).map(|tie| (tie, 0)));
            }
        }
    }

    fn record(&mut self, rule: Rule, clause: &[Lit]) -> StepId {
        self.log_size += clause.len() + if let Rule::Learnt(antecedents) = &rule { antecedents.len() } else { 0 };
        self.log.push(Entry { rule, clause: clause.into() });
        StepId(self.log.len() as u32 - 1)
    }

    fn newly_true(&mut self) -> Option<Lit> {
        while let Some(&lit) = self.trail.lits.get(self.reported) {
            self.reported += 1;
            if lit.is_positive() && !std::mem::replace(&mut self.was_true[lit.var()], true) {
                return Some(lit);
            }
        }
        None
    }

    fn propagate(&mut self) -> Option<ClauseId> {
        while let Some(&lit) = self.trail.lits.get(self.propagated) {
            self.propagated += 1;
            let before = self.trail.lits.len();
            let conflict = self.database.propagate(&mut self.trail, lit);
            // What follows with no decision gets a step of its own, so that later steps need not repeat how.
            for position in before..if self.trail.level() == 0 { self.trail.lits.len() } else { before } {
                let implied = self.trail.lits[position];
                if let Cause::Clause(cause) = self.trail.cause(implied) {
                    let step = self.derive(&[implied], cause);
                    self.trail.set(implied, Cause::Unit(step));
                }
            }
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// Logs `clause`, whose denial makes `conflict` false along the trail.
    fn derive(&mut self, clause: &[Lit], conflict: ClauseId) -> StepId {
        let antecedents = self.analysis.antecedents(&self.trail, &mut self.database, clause, conflict, self.conflicts);
        self.record(Rule::Learnt(antecedents), clause)
    }

    /// Makes a logged clause part of the search, whatever the trail is.
    fn integrate(&mut self, mut step: StepId, glue: u32) {
        let mut lits = self.log[step.0 as usize].clause.to_vec();
        lits.sort_unstable();
        lits.dedup();
        if lits.iter().any(|&lit| self.trail.fixed(lit) == Some(true))
            || lits.windows(2).any(|pair| pair[0] == !pair[1])
        {
            return;
        }
        let unit = |lit: Lit| if let Cause::Unit(unit) = self.trail.cause(lit) { Some(unit) } else { None };
        let mut antecedents: Vec<StepId> = lits.extract_if(.., |lit| self.is_fixed(*lit)).filter_map(unit).collect();
        if !antecedents.is_empty() {
            antecedents.push(step);
            step = self.record(Rule::Learnt(antecedents.into()), &lits);
        }
        // The watched literals must be the last to have turned false.
        let rank = |lit: Lit| if self.trail.value(lit) == Some(false) { self.trail.level_of(lit) } else { Level::MAX };
        lits.sort_by_key(|&lit| std::cmp::Reverse(rank(lit)));
        match lits[..] {
            [] => self.refutation = Some(step),
            [lit] => self.add_unit(lit, step),
            [first, second, ..] => {
                let clause = self.database.attach(&lits, step, glue);
                match (self.trail.value(first), self.trail.value(second)) {
                    (Some(false), _) => self.resolve(clause),
                    (None, Some(false)) => self.trail.assign(first, Cause::Clause(clause)),
                    _ => {}
                }
            }
        }
    }

    fn add_unit(&mut self, lit: Lit, step: StepId) {
        if self.trail.value(lit) == Some(false) {
            self.backtrack(self.trail.level_of(lit) - 1);
        }
        if self.is_true(lit) {
            self.trail.set(lit, Cause::Unit(step))
        } else {
            self.trail.assign(lit, Cause::Unit(step))
        }
    }

    fn backtrack(&mut self, level: Level) {
        let changed = self.trail.backtrack(level, |lit| self.order.release(lit));
        (self.propagated, self.reported) = (self.propagated.min(changed), self.reported.min(changed));
    }

    /// Learns a clause from `conflict`, and backtracks to where that forces a literal.
    fn resolve(&mut self, conflict: ClauseId) {
        let level = self.database.lits(conflict).iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(0);
        if level == 0 {
            self.refutation = Some(self.derive(&[], conflict));
            return;
        }
        self.backtrack(level);
        self.conflicts += 1;
        let lits = self.analysis.learn(&self.trail, &self.database, conflict, |lit| self.order.bump(lit));
        self.order.decay();
        let glue = lits.chunk_by(|&one, &other| self.trail.level_of(one) == self.trail.level_of(other)).count() as u32;
        let (step, asserting) = (self.derive(&lits, conflict), lits.get(1).map_or(0, |&lit| self.trail.level_of(lit)));
        self.backtrack(if level - asserting > MAX_BACKJUMP { level - 1 } else { asserting });
        if self.conflicts >= self.schedule.reduce {
            self.schedule.reduce =
                self.conflicts + REDUCE_INTERVAL + self.conflicts / 50 + self.trail.vars() as u32 / 100;
            self.database.reduce(&self.trail);
        }
        let cause =
            if lits.len() == 1 { Cause::Unit(step) } else { Cause::Clause(self.database.attach(&lits, step, glue)) };
        self.trail.assign(lits[0], cause);
    }

    fn restart(&mut self) {
        self.schedule.restart_interval += self.schedule.restart_interval / 10;
        // A restart makes every decision again, so a long trail earns more conflicts.
        self.schedule.restart = self.conflicts + self.schedule.restart_interval + self.trail.level() / 4;
        self.backtrack(0);
        if self.conflicts >= self.schedule.merge {
            self.schedule.merge = self.conflicts.saturating_mul(4);
            self.merge_equivalent_literals();
        }
    }

    /// Rewrites the clauses to the representative of each class.
    fn merge_equivalent_literals(&mut self) {
        let mut representatives: Vec<Option<(Lit, StepId)>> = vec![None; 2 * self.trail.vars()];
        for (lit, next, step) in paths_to_representatives(&self.trail, &self.database) {
            let entry = representatives[next.index()].map_or((next, step), |(least, rest)| {
                (least, self.record(Rule::Learnt([step, rest].into()), &[!lit, least]))
            });
            representatives[lit.index()] = Some(entry);
            self.ties.push(entry.1);
        }
        let mut database = Database::default();
        (0..self.trail.vars()).for_each(|_| database.add_var());
        for (lits, mut step, glue) in std::mem::replace(&mut self.database, database).all() {
            let ties = lits.iter().filter_map(|lit| representatives[lit.index()]).map(|entry| entry.1);
            if ties.clone().next().is_some() {
                let renamed =
                    Vec::from_iter(lits.iter().map(|&lit| representatives[lit.index()].map_or(lit, |entry| entry.0)));
                step = self.record(Rule::Learnt(ties.chain([step]).collect()), &renamed);
            }
            self.waiting.push_back((step, glue));
        }
    }
}
