//! The interface to both solvers: queries, and the events of their search.

use std::collections::VecDeque;

use super::agenda::Turn;
use super::cadical::Cadical;
use super::clauses::{ClauseId, Clauses};
use super::lit::Lit;
use super::propagate::Conflict;
use super::search::Search;
use super::trail::{ASSUMED, Antecedent, Level, ROOT};
use super::walk::Walk;
use crate::limits::{Budget, MAX_CLAUSES, Reason};

/// The search restarts after this many conflicts times the next number of the Luby sequence.
const RESTART_UNIT: usize = 100;
/// Learnt clauses are thinned out after this many conflicts, and some more for a large formula.
const REDUCE_INTERVAL: usize = 2_000;
/// The clock is read once in so many steps.
const STEPS_PER_CHECK: usize = 64;
const VISITS_PER_STEP: usize = 8;

/// Constraints that hold for one search only.
#[derive(Clone, Default)]
pub(crate) struct Query {
    pub assumed: Vec<Lit>,
    /// One of these must be true. The search makes as many of them true as it can.
    pub one_of: Option<Vec<Lit>>,
    /// Each of these is made true unless that contradicts those before it. They may be negative.
    pub preferred: Vec<Lit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    /// This positive literal has turned true. It may be reported again while it is true.
    True(Lit),
    /// The true literals are a model of the clauses so far. With more clauses, the search can go on.
    Model,
    Unsatisfiable,
    /// The search has met as many conflicts as it was allowed.
    Stuck,
}

/// How much of the query the trail has.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Progress {
    #[default]
    Nothing,
    /// The assumptions are on the trail, and none of their consequences has been reported.
    FreshAssumptions,
    Assumptions,
    Everything,
    Refuted,
}

#[derive(Default)]
pub(crate) struct Solver {
    search: Search,
    /// Given clauses that the search has not seen yet.
    waiting: VecDeque<(ClauseId, Turn)>,
    query: Query,
    progress: Progress,
    /// The premise of the query's own clause. It is assumed for that query, and false ever after.
    selector: Option<Lit>,
    /// How many options of the query's clause have been tried.
    tried: usize,
    /// The position of the next preferred literal, and for each that was decided on, its position and its level.
    preferences: (usize, Vec<(usize, Level)>),
    conflicts: usize,
    /// The length of the longest trail that has met a conflict in this search.
    longest_trail: usize,
    /// The conflicts since the trail was last longer than ever, or since the search was last stuck.
    fruitless_conflicts: usize,
    restarts: u32,
    next_restart: usize,
    last_reduction: usize,
    steps: usize,
    cadical: Option<Cadical>,
}

impl Solver {
    pub fn new_lit(&mut self) -> Lit {
        self.search.add_var()
    }

    /// Adds the clause that all of `premises` imply one of `options`. The first options are tried first.
    pub fn imply(&mut self, premises: &[Lit], options: &[Lit]) {
        self.imply_in_turn(premises, options, Turn::Early);
    }

    pub fn imply_in_turn(&mut self, premises: &[Lit], options: &[Lit], turn: Turn) {
        self.waiting.extend(self.search.clauses.add(premises, options).map(|id| (id, turn)));
    }

    /// The number of variables, with the constant one.
    pub fn vars(&self) -> usize {
        self.search.trail.vars()
    }

    pub fn clauses(&self) -> &Clauses {
        &self.search.clauses
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.search.trail.is_true(lit)
    }

    /// The value that `lit` has in every model, as far as that is known.
    pub fn fixed(&self, lit: Lit) -> Option<bool> {
        self.search.trail.fixed(lit)
    }

    pub fn true_lits(&self) -> impl Iterator<Item = Lit> {
        self.search.trail.lits().iter().copied().filter(|lit| lit.is_positive())
    }

    /// A measure of the work so far: the decisions, conflicts and events, and the looks at clauses for a decision.
    pub fn steps(&self) -> usize {
        self.steps + self.search.agenda.visits / VISITS_PER_STEP
    }

    /// Long loops that add clauses call this.
    pub fn check(&mut self, budget: &Budget) -> Result<(), Reason> {
        self.steps += 1;
        match self.clauses().len() {
            clauses if clauses > MAX_CLAUSES => Err(Reason::TooLarge),
            _ if self.steps % STEPS_PER_CHECK == 1 => budget.check(),
            _ => Ok(()),
        }
    }

    /// Begins a search for a model of `query`.
    pub fn start(&mut self, query: Query) {
        self.search.backtrack(ROOT);
        if let Some(selector) = self.selector.take() {
            self.imply(&[selector], &[]);
        }
        (self.query, self.progress, self.tried) = (query, Progress::Nothing, 0);
        self.preferences = Default::default();
        (self.restarts, self.next_restart) = (0, self.conflicts + RESTART_UNIT);
        (self.longest_trail, self.fruitless_conflicts) = (0, 0);
    }

    /// The last query.
    pub fn query(&self) -> &Query {
        &self.query
    }

    /// Searches on until the next event. It is stuck after `patience` conflicts in a row that bring no longer trail.
    ///
    /// A large problem has easy conflicts all over, so their mere number says nothing of a hard core.
    pub fn run(&mut self, patience: usize, budget: &Budget) -> Result<Event, Reason> {
        while self.progress != Progress::Refuted && !self.search.is_inconsistent() {
            self.check(budget)?;
            if let Err(conflict) = self.draw_consequences() {
                self.resolve(&conflict);
            } else if self.progress == Progress::FreshAssumptions {
                self.progress = if self.has_no_option() { Progress::Refuted } else { Progress::Assumptions };
            } else if let Some(lit) = self.search.announce() {
                return Ok(Event::True(lit));
            } else if self.progress != Progress::Everything {
                self.pose_query();
            } else if self.fruitless_conflicts >= patience {
                self.fruitless_conflicts = 0;
                return Ok(Event::Stuck);
            } else if !self.try_next_preference() && !self.try_next_option() && !self.search.decide() {
                debug_assert!(self.search.is_model());
                return Ok(Event::Model);
            }
        }
        Ok(Event::Unsatisfiable)
    }

    fn draw_consequences(&mut self) -> Result<(), Conflict> {
        self.search.propagate()?;
        while let Some((id, turn)) = self.waiting.pop_front() {
            self.search.integrate(id, turn)?;
            self.search.propagate()?;
        }
        Ok(())
    }

    /// Assumes the query in two steps. Most queries are refuted by the first, and then need no clause of their own.
    fn pose_query(&mut self) {
        let trail = &mut self.search.trail;
        if self.progress == Progress::Nothing {
            trail.open_level();
            self.progress = Progress::FreshAssumptions;
            for &lit in &self.query.assumed {
                match trail.value(lit) {
                    None => trail.assign(lit, ASSUMED, Antecedent::None),
                    Some(false) => self.progress = Progress::Refuted,
                    Some(true) => {}
                }
            }
            return;
        }
        self.progress = Progress::Everything;
        match &self.query.one_of {
            Some(_) if self.has_no_option() => self.progress = Progress::Refuted,
            Some(options) => {
                let selector = *self.selector.insert(self.search.add_var());
                self.search.trail.assign(selector, ASSUMED, Antecedent::None);
                self.waiting.extend(self.search.clauses.add(&[selector], options).map(|id| (id, Turn::Early)));
            }
            None => {}
        }
    }

    fn has_no_option(&self) -> bool {
        let is_false = |&option: &Lit| self.search.trail.is_false(option);
        self.query.one_of.as_ref().is_some_and(|options| options.iter().all(is_false))
    }

    /// Decides on the first preferred literal that has no value.
    fn try_next_preference(&mut self) -> bool {
        let (next, decided) = &mut self.preferences;
        while let Some((position, _)) = decided.pop_if(|&mut (_, level)| level > self.search.trail.level()) {
            *next = position;
        }
        while let Some(&lit) = self.query.preferred.get(*next) {
            *next += 1;
            if self.search.trail.value(lit).is_none() {
                self.search.decide_on(lit);
                decided.push((*next - 1, self.search.trail.level()));
                return true;
            }
        }
        false
    }

    /// Decides on the next option of the query's clause. Each is tried once, so this costs little where it fails.
    fn try_next_option(&mut self) -> bool {
        while let Some(&option) = self.query.one_of.as_ref().and_then(|options| options.get(self.tried)) {
            self.tried += 1;
            if self.search.trail.value(option).is_none() {
                self.search.decide_on(option);
                return true;
            }
        }
        false
    }

    fn resolve(&mut self, conflict: &[Lit]) {
        self.conflicts += 1;
        let length = self.search.trail.lits().len();
        self.fruitless_conflicts = if length > self.longest_trail { 0 } else { self.fruitless_conflicts + 1 };
        self.longest_trail = self.longest_trail.max(length);
        if self.search.resolve(conflict).is_err() {
            self.progress = Progress::Refuted;
        } else if self.conflicts >= self.next_restart {
            self.restarts += 1;
            // A restart makes every decision again, so a long trail earns more conflicts.
            let unit = RESTART_UNIT + self.search.trail.level() as usize / 4;
            self.next_restart = self.conflicts + unit * luby(self.restarts);
            self.search.backtrack(ASSUMED);
        }
        if self.conflicts > self.last_reduction + REDUCE_INTERVAL + self.vars() / 100 {
            self.last_reduction = self.conflicts;
            self.search.reduce();
        }
    }

    /// Gives the query to CaDiCaL, for at most so many `conflicts`. The search must be stuck.
    ///
    /// If CaDiCaL finds a model, the search goes on along it. That meets no conflict among the present clauses, and
    /// leaves out the literals that nothing needs.
    pub fn consult_cadical(&mut self, conflicts: Option<usize>, budget: &Budget) -> Result<(), Reason> {
        debug_assert!(self.progress == Progress::Everything);
        let Search { clauses, trail, .. } = &self.search;
        let cadical = self.cadical.get_or_insert_with(|| Cadical::new(clauses, trail));
        let assumed: Vec<Lit> = self.query.assumed.iter().copied().chain(self.selector).collect();
        match cadical.solve(clauses, trail, &assumed, conflicts, budget)? {
            Some(true) => {
                self.search.backtrack(ASSUMED);
                self.search.trail.set_phases(|lit| cadical.is_true(lit));
                (self.tried, self.preferences) = (usize::MAX, (usize::MAX, Vec::new()));
            }
            Some(false) => self.progress = Progress::Refuted,
            None => {}
        }
        Ok(())
    }

    /// A search of its own over the present clauses, or `None` if they are known to have no model.
    pub fn walk(&mut self) -> Option<Walk> {
        self.start(Query::default());
        if let Err(conflict) = self.draw_consequences() {
            self.resolve(&conflict);
        }
        let mut search = (!self.search.is_inconsistent()).then(|| self.search.clone())?;
        search.trail.open_level();
        Some(Walk::new(search))
    }
}

/// 1, 1, 2, 1, 1, 2, 4, 1, … for `position` from 1.
fn luby(mut position: u32) -> usize {
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    1 << position.ilog2()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const VARS: usize = 10;

    type Implication = (Vec<usize>, Vec<usize>);

    fn implications() -> impl Strategy<Value = Vec<Implication>> {
        let side = |sizes| proptest::collection::vec(0..VARS, sizes);
        proptest::collection::vec(
            (side(0..=2), side(0..=3)).prop_filter("short", |(p, o)| p.len() + o.len() > 1),
            20..50,
        )
    }

    fn has_model(clauses: &[Implication], assumed: &[usize], one_of: &[usize]) -> bool {
        (0..1u32 << VARS).any(|model| {
            let is_true = |&var: &usize| model >> var & 1 == 1;
            assumed.iter().all(is_true)
                && one_of.iter().any(is_true)
                && clauses
                    .iter()
                    .all(|(premises, options)| !premises.iter().all(is_true) || options.iter().any(is_true))
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 1_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn clauses_that_come_during_the_search_change_no_answer(clauses in implications(), patience in 0..4usize) {
            let (mut solver, budget) = (Solver::default(), Budget::default());
            let lits: Vec<Lit> = (0..VARS).map(|_| solver.new_lit()).collect();
            let pick = |vars: &[usize]| vars.iter().map(|&var| lits[var]).collect::<Vec<_>>();
            let mut withheld = clauses.clone();
            for first in 0..VARS - 3 {
                let (assumed, one_of) = ([first], [first + 1, first + 2, first + 3]);
                solver.start(Query { assumed: pick(&assumed), one_of: Some(pick(&one_of)), preferred: vec![!lits[0], lits[VARS - 1]] });
                let mut limit = patience;
                let is_satisfiable = loop {
                    let count = match solver.run(limit, &budget).unwrap() {
                        Event::Unsatisfiable => break false,
                        Event::Model if withheld.is_empty() => break true,
                        Event::Model => 3,
                        Event::True(_) => 1,
                        Event::Stuck => {
                            solver.consult_cadical(None, &budget).unwrap();
                            limit = 2;
                            0
                        }
                    };
                    for (premises, options) in withheld.drain(..count.min(withheld.len())) {
                        solver.imply(&pick(&premises), &pick(&options));
                    }
                };
                prop_assert_eq!(is_satisfiable, has_model(&clauses, &assumed, &one_of));
            }
        }
    }

    #[test]
    fn the_luby_sequence_starts_as_published() {
        assert_eq!((1..=15).map(luby).collect::<Vec<_>>(), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
