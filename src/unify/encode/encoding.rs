//! The search in one part. It answers the solver's events with clauses, until a model breaks none.

use super::formula::Formula;
use super::generator::{Examination, Generator, Room};
use super::hybrid;
use super::rule::{Assumption, Range, Rule};
use super::simulation::{Ascent, Exclusion};
use super::symmetry::Symmetry;
use crate::limits::{Budget, Reason};
use crate::sat::{Event, Lit, Query, Walk};
use crate::term::{Bindings, TermId};
use crate::theory::Goal;
use crate::unify::compare::{Algebra, Comparer, reduce_deeply};
use crate::unify::problem::{Assignment, Part, Solution};
use crate::unify::request::{Effort, Engine, Task};
use crate::unify::strategy::{Restrictions, Space};

/// The small solver may meet this many fruitless conflicts in a row before CaDiCaL is asked.
const PATIENCE: usize = 200;
/// One attempt to close the encoding may add this many literals, and a quarter of those that it has.
const CLOSING_LITERALS: usize = 5_000;
/// It may add this many transitivity clauses, and some more for each literal.
const CLOSING_CLAUSES: usize = 80_000;
const CLOSING_CLAUSES_PER_LITERAL: usize = 32;
/// A conflict of CaDiCaL counts as so many steps of the effort.
const STEPS_PER_CONFLICT: usize = 8;
/// So many questions earn a patient search its whole effort again.
const QUESTIONS_PER_EFFORT: usize = 16;
/// The statistics learn of the new clauses once they are so many, so they know of a search that is cut off.
const UNREPORTED_CLAUSES: usize = 1_000;

pub(in crate::unify) struct Encoding {
    generator: Generator,
    symmetry: Symmetry,
    has_negative_goals: bool,
    /// The numbers of literals and of clauses that the statistics know of.
    reported: (usize, usize),
    goals: usize,
    /// The steps that neither the solver nor the clauses count: those of CaDiCaL and of the tests of whole models.
    other_steps: usize,
    /// The effort of the last search, and the number of steps at which it began to count.
    effort: (Effort, usize),
}

/// How a search for a model ends.
enum Found {
    Solution(Solution),
    /// A model that gives no solution. It can only come in [`Range::All`].
    Model,
    Nothing,
}

impl Encoding {
    pub fn new(comparer: &mut Comparer, space: &Space, part: &Part) -> Self {
        Self {
            generator: Generator::new(comparer, space, part),
            symmetry: Symmetry::new(&part.goals),
            has_negative_goals: part.goals.iter().any(Goal::is_negative),
            reported: (0, 0),
            goals: part.goals.len(),
            other_steps: 0,
            effort: (Effort::Patient, 0),
        }
    }

    fn formula(&mut self) -> &mut Formula {
        &mut self.generator.literals.formula
    }

    /// The claim `sub ⊑ sup`.
    pub fn holds(&mut self, comparer: &mut Comparer, sub: TermId, sup: TermId) -> Lit {
        self.generator.literals.holds(comparer, sub, sup)
    }

    /// The claim `sub ⋢ sup`.
    pub fn fails(&mut self, comparer: &mut Comparer, sub: TermId, sup: TermId) -> Lit {
        self.generator.literals.fails(comparer, sub, sup)
    }

    pub fn assumption(&self, assumption: Assumption) -> Lit {
        self.generator.literals.formula.assumption(assumption)
    }

    /// A literal that switches clauses on, for the queries that assume it.
    pub fn new_selector(&mut self) -> Lit {
        self.formula().new_helper()
    }

    pub fn require_one_of(&mut self, selector: Lit, options: &[Lit]) {
        self.formula().add_clause(Rule::Question, &[selector], options);
    }

    /// The question for a unifier that is strictly above the cyclic `values`. Its answer may still be equivalent to them.
    pub fn strictly_above_cyclic(
        &mut self,
        comparer: &mut Comparer,
        values: &Bindings,
        ascent: Ascent,
        exclusion: Exclusion,
    ) -> Query {
        let (simulations, mut target) = self.generator.simulations(comparer);
        let (assumed, options) =
            (simulations.above(&mut target, values, ascent), simulations.not_below(&mut target, values, exclusion));
        Query { assumed, preferred: options.clone(), one_of: Some(options) }
    }

    /// The negations of all choices. To prefer them gives a model with few atoms. Those of the `last` values come first,
    /// so that it is unlike them.
    pub fn against_choices(&self, algebra: &Algebra, last: &[TermId]) -> Vec<Lit> {
        let (variables, mut choices) = (&self.generator.literals.variables, Vec::new());
        for (position, &variable) in variables.own().iter().enumerate() {
            let had = last.get(position).map_or(&[][..], |&value| algebra.terms.conjuncts(value));
            choices.extend(variables.choices(variable).map(|(atom, lit)| (had.binary_search(&atom).is_err(), !lit)));
        }
        choices.sort_by_key(|own| own.0);
        choices.into_iter().map(|own| own.1).collect()
    }

    /// Under `selector`, rules out unifiers that are below the cyclic `values`. Some may be left.
    pub fn exclude_cyclic(&mut self, comparer: &mut Comparer, selector: Lit, values: &Bindings, exclusion: Exclusion) {
        let (simulations, mut target) = self.generator.simulations(comparer);
        let ways = simulations.not_below(&mut target, values, exclusion);
        self.require_one_of(selector, &ways);
    }

    /// Under `selector`, rules out the last model and all others whose values are as low, which may be cyclic.
    ///
    /// `is_too_low` must hold of the model, and of any values below those that it holds of.
    pub fn forbid_choices(
        &mut self,
        algebra: &mut Algebra,
        selector: Lit,
        budget: &Budget,
        is_too_low: impl Fn(&Algebra, &Bindings) -> bool,
    ) -> Result<(), Reason> {
        hybrid::forbid_choices(&mut self.generator.literals, algebra, selector, budget, is_too_low)
    }

    /// The restrictions of the marked clauses so far.
    pub fn restrictions(&self) -> Restrictions {
        self.generator.literals.formula.restrictions()
    }

    pub fn clauses(&self) -> usize {
        self.generator.literals.formula.solver().clauses().len()
    }

    /// A unifier that satisfies `query` and the clauses that are marked as local.
    pub fn solve(
        &mut self,
        comparer: &mut Comparer,
        mut query: Query,
        task: &Task,
    ) -> Result<Option<Solution>, Reason> {
        let local = self.assumption(Assumption::Local);
        query.assumed.retain(|&lit| lit != local);
        query.assumed.push(local);
        Ok(match self.search(comparer, query, Range::Local, task)? {
            Found::Solution(mut solution) => {
                // Auxiliary variables that serve different claims often repeat each other.
                if !self.generator.literals.variables.auxiliary().is_empty() && comparer.algebra.axioms().is_some() {
                    reduce_deeply(&mut comparer.algebra, solution.meets.iter_mut().chain(&mut solution.values));
                }
                Some(solution)
            }
            Found::Nothing => None,
            Found::Model => unreachable!("a marked clause rules out each model that gives no solution"),
        })
    }

    /// Asks the last query again, without the marked clauses. If this is false, no unifier at all satisfies it.
    pub fn may_have_another(&mut self, comparer: &mut Comparer, task: &Task) -> Result<bool, Reason> {
        let marks = Assumption::OF_MARKS.map(|assumption| self.assumption(assumption));
        let mut query = self.formula().solver().query().clone();
        query.assumed.retain(|lit| !marks.contains(lit));
        Ok(!matches!(self.search(comparer, query, Range::All, task)?, Found::Nothing))
    }

    fn search(&mut self, comparer: &mut Comparer, query: Query, range: Range, task: &Task) -> Result<Found, Reason> {
        task.counters.add_query();
        self.effort.1 = match task.effort {
            _ if self.effort.0 != task.effort => self.steps(),
            // Each question earns some more steps, so that a long list of easy ones is never cut off.
            Effort::Patient if self.is_limited(task.effort) => {
                self.steps().min(self.effort.1.saturating_add(task.effort.steps(self.goals) / QUESTIONS_PER_EFFORT))
            }
            Effort::Patient => self.steps(),
            Effort::Full | Effort::Limited | Effort::Slight => self.effort.1,
        };
        self.effort.0 = task.effort;
        let found = self.answer_events(comparer, query, range, task);
        self.report(task);
        found
    }

    /// Whether a search with this `effort` stops when its steps are used up.
    pub fn is_limited(&self, effort: Effort) -> bool {
        match effort {
            Effort::Full => false,
            // Under free symbols, a verdict and a test of minimality are exact in spite of their marked clauses.
            Effort::Patient => {
                self.restrictions().lack_depth() && !self.generator.literals.space.strategy.has_open_free_atoms
            }
            Effort::Limited | Effort::Slight => true,
        }
    }

    fn steps(&self) -> usize {
        self.generator.literals.formula.solver().steps() + self.clauses() + self.other_steps
    }

    fn report(&mut self, task: &Task) {
        let size = (self.formula().solver().vars(), self.clauses());
        task.counters.add_to_encoding(size.0 - self.reported.0, size.1 - self.reported.1);
        self.reported = size;
    }

    fn answer_events(
        &mut self,
        comparer: &mut Comparer,
        query: Query,
        range: Range,
        task: &Task,
    ) -> Result<Found, Reason> {
        let last_step = self.effort.1.saturating_add(task.effort.steps(self.goals));
        let mut patience = PATIENCE + 2 * query.one_of.as_ref().map_or(0, Vec::len);
        let mut limit = if task.engine == Engine::Sat { 0 } else { patience };
        let mut has_tried_closing = false;
        self.formula().start(query);
        Ok(loop {
            let is_limited = self.is_limited(task.effort);
            if is_limited && self.steps() > last_step {
                return Err(Reason::TooLarge);
            }
            if self.clauses() > self.reported.1 + UNREPORTED_CLAUSES {
                self.report(task);
            }
            match self.formula().run(limit, &task.budget)? {
                Event::True(lit) => {
                    comparer.algebra.check_size()?;
                    self.generator.on_true(comparer, lit);
                }
                Event::Model => {
                    self.other_steps += self.generator.literals.variables.all().len();
                    match self.generator.examine(comparer, range, &task.budget)? {
                        Examination::Refined => {}
                        Examination::Passed(solution) => break Found::Solution(solution),
                        Examination::Inconclusive => break Found::Model,
                    }
                }
                Event::Unsatisfiable => break Found::Nothing,
                // With no patience left, the solver takes in the new clauses and is stuck again at once.
                Event::Stuck if !has_tried_closing => {
                    self.close_if_cheap(comparer, &task.budget)?;
                    (limit, has_tried_closing) = (0, true);
                }
                Event::Stuck if self.symmetry.add_clauses(&mut self.generator.literals, comparer, &task.budget)? => {
                    (limit, has_tried_closing) = (if task.engine == Engine::Sat { 0 } else { patience }, false);
                }
                Event::Stuck => {
                    task.counters.add_cadical_call();
                    // While literals lack clauses, a model from CaDiCaL may lean on them, so it gets only a share.
                    let conflicts = (!self.generator.is_closed() || is_limited).then_some(patience);
                    self.other_steps += STEPS_PER_CONFLICT * patience;
                    self.formula().consult_cadical(conflicts, &task.budget)?;
                    patience *= 2;
                    (limit, has_tried_closing) = (patience, false);
                }
            }
        })
    }

    /// Gives all literals their clauses, true or not, if that is not much work. Returns whether it is done.
    fn close_if_cheap(&mut self, comparer: &mut Comparer, budget: &Budget) -> Result<bool, Reason> {
        let (size, variables) = (self.formula().len(), &self.generator.literals.variables);
        let room = Room {
            literals: size + size / 4 + CLOSING_LITERALS,
            transitivity_clauses: variables.linked_pairs() + CLOSING_CLAUSES + CLOSING_CLAUSES_PER_LITERAL * size,
        };
        Ok(variables.possible_pairs() <= room.transitivity_clauses && self.generator.close(comparer, room, budget)?)
    }

    /// A search over all models, if each of them with an acyclic assignment is a unifier and no unifier is missed.
    pub fn walk(&mut self, comparer: &mut Comparer, budget: &Budget) -> Result<Option<Walk>, Reason> {
        self.formula().start(Query::default());
        let is_exact = |encoding: &Self| encoding.generator.is_exact(encoding.has_negative_goals);
        // Closing may add the clauses that make it inexact, so it is tested before and after.
        let may_walk = is_exact(self) && self.close_if_cheap(comparer, budget)? && is_exact(self);
        Ok(may_walk.then(|| self.formula().walk()).flatten())
    }

    /// The atoms that the present model of `walk` assigns to each variable.
    pub fn assignment(&self, walk: &Walk) -> Assignment {
        self.generator.literals.assignment(|lit| walk.is_true(lit))
    }

    /// For each variable, all the atoms that a minimal unifier may assign to it, if it takes at most `steps` to know.
    pub fn possible_atoms(
        self,
        comparer: &mut Comparer,
        steps: usize,
        budget: &Budget,
    ) -> Result<Option<Assignment>, Reason> {
        let mut generator = self.generator;
        let is_known = generator.close(comparer, Room { literals: steps, transitivity_clauses: steps }, budget)?
            && generator.has_all_choices()
            && generator.literals.variables.auxiliary().is_empty();
        Ok(is_known.then(|| generator.literals.assignment(|_| true)))
    }
}
