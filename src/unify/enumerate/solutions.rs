//! The solutions of one part: those so far, the search for more, and their number.

use num_bigint::BigUint;

use super::components;
use super::layers::layers;
use super::sources::PartSearch;
use crate::limits::Reason;
use crate::term::TermId;
use crate::unify::compare::{Comparer, tidy};
use crate::unify::problem::{Part, Solution};
use crate::unify::request::{Engine, Task, Want};
use crate::unify::strategy::{Restriction, Restrictions, Space, Values};

/// A count lists so many unifiers of a part before it tries components, and so many times more before each next try.
const LISTED_BEFORE_COMPONENTS: usize = 16;
/// A try may take this many steps for each goal and each unifier that was listed, and at most so many in all.
const STEPS_PER_GOAL: usize = 64;
const MAX_STEPS: usize = 100_000_000;

pub(super) struct Solutions {
    part: Part,
    /// It is started on demand.
    search: Option<Box<PartSearch>>,
    /// `None` before the first solution, and once the part has no more.
    last: Option<Solution>,
    /// The tidy values of the solutions so far.
    found: Vec<Vec<TermId>>,
    /// The place of the present one among them.
    position: usize,
    restrictions: Restrictions,
}

impl Solutions {
    pub fn new(part: Part) -> Self {
        Self { part, search: None, last: None, found: Vec::new(), position: 0, restrictions: Restrictions::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    /// Why what has been said of the solutions so far holds only among the local ones.
    pub fn restrictions(&self) -> Restrictions {
        self.restrictions
    }

    /// Each variable with its value in the present solution.
    pub fn present(&self) -> impl Iterator<Item = (TermId, TermId)> {
        self.part.variables.iter().copied().zip(self.found[self.position].iter().copied())
    }

    /// Frees the memory of the search. It must have given just one solution, which is all that a new one is told of.
    pub fn drop_search(&mut self) {
        debug_assert!(self.found.len() <= 1);
        self.search = None;
    }

    /// Moves to the next solution. After the last, it returns false and goes back to the first.
    pub fn advance(&mut self, comparer: &mut Comparer, space: &Space, task: &Task) -> Result<bool, Reason> {
        let has_next = self.position + 1 < self.found.len()
            || (self.last.is_some() && self.find_another(comparer, space, task)?);
        self.position = if has_next { self.position + 1 } else { 0 };
        Ok(has_next)
    }

    /// Adds a solution to those so far. Returns false if there is none.
    pub fn find_another(&mut self, comparer: &mut Comparer, space: &Space, task: &Task) -> Result<bool, Reason> {
        self.step(comparer, space, task)?;
        let Some(solution) = &self.last else { return Ok(false) };
        let values = tidy(&mut comparer.algebra, &self.part.variables, solution);
        let (fresh, terms) = comparer.algebra.fresh_with_terms();
        self.found.push(fresh.renumber(terms, values));
        Ok(true)
    }

    /// Moves `last` on. Returns false if there is no next solution.
    fn step(&mut self, comparer: &mut Comparer, space: &Space, task: &Task) -> Result<bool, Reason> {
        let mut search =
            self.search.take().unwrap_or_else(|| Box::new(PartSearch::new(comparer, space, &self.part, task)));
        self.last = search.next(comparer, space, &self.part, self.last.as_ref(), task)?;
        self.restrictions = self.restrictions.union(search.restrictions());
        if let Some(solution) = &self.last {
            let algebra = &comparer.algebra;
            // Any other foreign name would do as well as a fresh constant.
            if task.want == Want::Minimal && !algebra.fresh().constants_in(algebra.terms, &solution.values).is_empty() {
                self.restrictions.add(Restriction::Unbounded);
                // With several fresh constants, a value above this one may need another than its claim has.
                if space.strategy.tries_local_atoms() && algebra.fresh().has_several_constants() {
                    self.restrictions.add(Restriction::NegativeGoals);
                }
            }
            self.search = Some(search);
            task.counters.add_solution();
        }
        Ok(self.last.is_some())
    }

    fn count_from_start(mut self, comparer: &mut Comparer, space: &Space, task: &Task) -> Result<BigUint, Reason> {
        self.find_another(comparer, space, task)?;
        self.count(comparer, space, task)
    }

    /// The number of all solutions, unless the restrictions say that it is infinite.
    ///
    /// Listing and counting by components take turns, with growing shares. So each costs about as much as the other.
    pub fn count(&mut self, comparer: &mut Comparer, space: &Space, task: &Task) -> Result<BigUint, Reason> {
        let may_split = task.want == Want::Minimal
            && space.strategy.values == Values::Finite
            && !space.strategy.has_open_free_atoms
            && matches!(task.engine, Engine::Auto | Engine::Sat);
        let (mut count, mut next_try) = (self.found.len(), may_split.then_some(LISTED_BEFORE_COMPONENTS));
        while self.last.is_some()
            && !self.restrictions.has(Restriction::Unbounded)
            && self.step(comparer, space, task)?
        {
            count += 1;
            if next_try.is_some_and(|due| count >= due) {
                if let Some(layers) =
                    (next_try == Some(LISTED_BEFORE_COMPONENTS)).then(|| layers(comparer, &self.part)).flatten()
                {
                    return layers
                        .into_iter()
                        .map(|layer| Self::new(layer).count_from_start(comparer, space, task))
                        .product();
                }
                let steps = count.saturating_mul(STEPS_PER_GOAL * self.part.goals.len());
                if let Some(all) = components::count(comparer, space, &self.part, steps.min(MAX_STEPS), &task.budget)? {
                    return Ok(all);
                }
                next_try = (steps < MAX_STEPS).then_some(count * LISTED_BEFORE_COMPONENTS);
            }
        }
        Ok(count.into())
    }
}
