//! The search: it answers the solver's events with clauses, until a model passes every check.

use super::acyclicity::Cycles;
use super::encoding::Encoding;
use crate::limits::{Budget, Reason};
use crate::sat::{Event, Lit, Query, Walk};
use crate::syntax::Setting;
use crate::unify::compare::{Comparer, Distinctions};
use crate::unify::options::Engine;
use crate::unify::part::{Assignment, Solution};
use crate::unify::task::{Task, Want};

/// The small solver may meet this many fruitless conflicts in a row before CaDiCaL is asked.
const PATIENCE: usize = 200;
/// One attempt to close the encoding may add this many literals, and a quarter of those that it has.
const CLOSING_LITERALS: usize = 5_000;
/// It may add this many transitivity clauses, and some more for each literal.
const CLOSING_CLAUSES: usize = 80_000;
const CLOSING_CLAUSES_PER_LITERAL: usize = 32;

/// The unifiers that a search is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Range {
    Local,
    /// All of them. A model need not be one then, so only the lack of a model says something.
    All,
}

pub(super) enum Check {
    /// There are new clauses, which the model breaks.
    Refined,
    Passed(Option<Solution>),
}

impl Encoding {
    /// A local unifier that satisfies `query`.
    pub fn solve(
        &mut self,
        comparer: &mut Comparer,
        mut query: Query,
        task: &Task,
    ) -> Result<Option<Solution>, Reason> {
        query.assumed.push(self.local);
        Ok(self.search(comparer, query, Range::Local, task)?.flatten())
    }

    /// If not, it is proved that no unifier at all satisfies the last query.
    pub fn may_have_another(&mut self, comparer: &mut Comparer, task: &Task) -> Result<bool, Reason> {
        let mut query = self.solver.query().clone();
        query.assumed.retain(|&lit| lit != self.local && lit != self.shallow && Some(lit) != self.listed);
        Ok(self.search(comparer, query, Range::All, task)?.is_some())
    }

    fn search(
        &mut self,
        comparer: &mut Comparer,
        query: Query,
        range: Range,
        task: &Task,
    ) -> Result<Option<Option<Solution>>, Reason> {
        let mut patience = PATIENCE + 2 * query.one_of.as_ref().map_or(0, Vec::len);
        let mut limit = if task.engine == Engine::Sat { 0 } else { patience };
        let mut has_tried_closing = false;
        self.solver.start(query);
        let outcome = loop {
            match self.solver.run(limit, &task.budget)? {
                Event::True(lit) => {
                    comparer.check_size()?;
                    self.expand(comparer, lit);
                    self.add_transitivity(comparer, lit);
                }
                Event::Model => {
                    if let Check::Passed(solution) = self.check_model(comparer, range, &task.budget)? {
                        break Some(solution);
                    }
                }
                Event::Unsatisfiable => break None,
                // With no patience left, the solver takes in the new clauses and is stuck again at once.
                Event::Stuck if !has_tried_closing => {
                    self.close(comparer, &task.budget)?;
                    (limit, has_tried_closing) = (0, true);
                }
                Event::Stuck if self.break_symmetries(comparer, &task.budget)? => {
                    (limit, has_tried_closing) = (if task.engine == Engine::Sat { 0 } else { patience }, false);
                }
                Event::Stuck => {
                    task.counters.add_cadical_call();
                    // While literals lack clauses, a model from CaDiCaL may lean on them, so it gets only a share.
                    self.solver.consult_cadical((!self.is_closed()).then_some(patience), &task.budget)?;
                    patience *= 2;
                    (limit, has_tried_closing) = (patience, false);
                }
            }
        };
        let size = (self.solver.vars(), self.solver.clauses().len());
        task.counters.add_query(size.0 - self.reported.0, size.1 - self.reported.1);
        self.reported = size;
        Ok(outcome)
    }

    /// The checks that need a whole model, from the cheapest to the dearest.
    fn check_model(&mut self, comparer: &mut Comparer, range: Range, budget: &Budget) -> Result<Check, Reason> {
        debug_assert!(
            self.solver.true_lits().all(|lit| self.claim(lit).is_none() || self.entries[lit.var()].is_expanded)
        );
        // A clause over the local atoms alone says nothing of all unifiers.
        let distinguishes = range == Range::Local || matches!(comparer.distinctions, Distinctions::Any(_));
        if (distinguishes && self.expand_true_postponed(comparer, budget)?) || self.break_loops() {
            return Ok(Check::Refined);
        }
        let assignment = self.assignment(comparer, |lit| self.solver.is_true(lit));
        let Some(solution) = self.solution(comparer, &assignment) else {
            let is_refined = self.break_cycles(comparer, Cycles::Impossible)
                || (range == Range::Local && self.break_cycles(comparer, Cycles::Assigned));
            debug_assert!(is_refined || range == Range::All, "a cyclic assignment has a cycle");
            return Ok(if is_refined { Check::Refined } else { Check::Passed(None) });
        };
        if solution.is_cyclic {
            let is_refined = (range == Range::Local && self.forbid_unlisted_paths())
                || self.deny_cyclic(comparer, &solution.meets, budget)?;
            return Ok(if is_refined { Check::Refined } else { Check::Passed(Some(solution)) });
        }
        if comparer.setting == Setting::WithoutTop {
            return self.fill(comparer, assignment, range, budget);
        }
        if self.test_unlisted_paths(comparer, range, budget)? {
            return Ok(Check::Refined);
        }
        let broken = self.broken_negations(comparer, budget)?;
        let mut is_refined = false;
        for &(lit, instances) in &broken {
            is_refined |= self.deny_mutations(comparer, lit, instances);
        }
        if range == Range::Local && !is_refined {
            is_refined = self.want == Want::Local && self.deny_foreign_choice(comparer);
            for &(lit, [instance, _]) in broken.iter().filter(|_| !is_refined) {
                self.deny_instance(comparer, lit, instance);
            }
            is_refined |= !broken.is_empty();
        }
        Ok(if is_refined { Check::Refined } else { Check::Passed(Some(solution)) })
    }

    /// Returns false if no postponed literal is true.
    fn expand_true_postponed(&mut self, comparer: &mut Comparer, budget: &Budget) -> Result<bool, Reason> {
        let due: Vec<Lit> = self.postponed.extract_if(.., |&mut lit| self.solver.is_true(lit)).collect();
        for &lit in &due {
            self.solver.check(budget)?;
            self.expand_postponed(comparer, lit);
        }
        Ok(!due.is_empty())
    }

    fn is_closed(&self) -> bool {
        self.closed >= self.entries.len() && self.postponed.is_empty()
    }

    /// Gives all literals their clauses, true or not, if that is not much work. Returns whether it is done.
    fn close(&mut self, comparer: &mut Comparer, budget: &Budget) -> Result<bool, Reason> {
        let literals = self.entries.len();
        let clauses = self.transitive_pairs.len() + CLOSING_CLAUSES + CLOSING_CLAUSES_PER_LITERAL * literals;
        let limits = [literals + literals / 4 + CLOSING_LITERALS, clauses];
        Ok(self.possible_transitivity_clauses() <= clauses && self.close_within(comparer, limits, budget)?)
    }

    /// Stops once there are so many literals, or so many transitivity clauses.
    pub(super) fn close_within(
        &mut self,
        comparer: &mut Comparer,
        [literals, clauses]: [usize; 2],
        budget: &Budget,
    ) -> Result<bool, Reason> {
        while self.entries.len() < literals && self.transitive_pairs.len() < clauses && !self.is_closed() {
            self.solver.check(budget)?;
            if self.closed == self.entries.len() {
                self.postponed.pop().into_iter().for_each(|lit| self.expand_postponed(comparer, lit));
                continue;
            }
            let lit = Lit::positive(self.closed);
            if self.solver.fixed(lit) != Some(false) && self.claim(lit).is_some() {
                self.expand(comparer, lit);
                // A list of ways may stay as it is, if the present bounds rule it out.
                if !self.entries[lit.var()].is_expanded {
                    return Ok(false);
                }
                self.add_all_transitivity(comparer, lit);
            }
            self.closed += 1;
        }
        Ok(self.is_closed())
    }

    /// A search over all models, if each of them with an acyclic assignment is a unifier and no unifier is missed.
    pub fn walk(&mut self, comparer: &mut Comparer, task: &Task) -> Result<Option<Walk>, Reason> {
        let needs_no_check = |encoding: &Self, comparer: &Comparer| {
            encoding.supports.is_empty()
                && encoding.restrictions.are_none()
                && encoding.paths.is_empty()
                && !comparer.has_cyclic_roles()
                && comparer.setting == Setting::Standard
                && matches!(comparer.distinctions, Distinctions::Local)
                && (encoding.unchecked.is_empty() || !encoding.has_negative_goals)
        };
        self.solver.start(Query::default());
        let is_exact =
            needs_no_check(self, comparer) && self.close(comparer, &task.budget)? && needs_no_check(self, comparer);
        Ok(is_exact.then(|| self.solver.walk()).flatten())
    }

    /// For each variable, all the atoms that a minimal unifier may assign to it, if it takes at most `steps` to know.
    pub fn possible_atoms(
        mut self,
        comparer: &mut Comparer,
        steps: usize,
        budget: &Budget,
    ) -> Result<Option<Assignment>, Reason> {
        let is_known = self.close_within(comparer, [steps; 2], budget)?
            && self.restrictions.are_none()
            && self.paths.is_empty()
            && self.variables.len() == self.part.variables.len();
        Ok(is_known.then(|| self.assignment(comparer, |_| true)))
    }

    pub fn clauses(&self) -> usize {
        self.solver.clauses().len()
    }
}
