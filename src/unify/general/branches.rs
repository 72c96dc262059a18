//! The search through the branches, in an order that comes to each of them in time.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Decide;
use super::above::Above;
use super::instance::Matcher;
use super::lowest::lowest_values;
use super::names::Names;
use super::rules::{Descent, Rules};
use super::simplify::{Outlooks, simplify};
use super::state::State;
use crate::error::Result;
use crate::limits::Reason;
use crate::reasoner::Tbox;
use crate::syntax::Relation;
use crate::term::{TermId, Terms};
use crate::theory::Goal;
use crate::unify::problem::Problem;
use crate::unify::request::{Status, Task};

/// After so many dead ends, the decision procedure tests each branch before it is split.
const PATIENCE: usize = 32;
/// The branches that were seen may have so many terms in all.
const MAX_SIZE: usize = 200_000_000;

/// What is wanted of a branch once each of its goals has a variable on the right.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    AllSolutions,
    Lowest,
}

/// What one step of the search comes to.
pub(super) enum Step {
    Solution(Vec<TermId>),
    Busy,
    Exhausted,
}

pub(super) struct Branches {
    pub names: Names,
    aim: Aim,
    decide: Decide,
    /// The open branches, by how often they took one more atom. Each layer is finite, and is done before the next.
    layers: VecDeque<Vec<State>>,
    /// The number of layers that are done.
    pub depth: usize,
    seen: FxHashSet<State>,
    size: usize,
    dead_ends: usize,
    outlooks: Outlooks,
    shapes: FxHashMap<(TermId, TermId), bool>,
    above: Above,
}

impl Branches {
    pub fn new(start: State, names: Names, aim: Aim, decide: Decide) -> Self {
        let (depth, seen, size, dead_ends, outlooks, shapes, above) = Default::default();
        Self {
            names,
            aim,
            decide,
            layers: VecDeque::from([vec![start]]),
            depth,
            seen,
            size,
            dead_ends,
            outlooks,
            shapes,
            above,
        }
    }

    pub fn matcher<'a, 'b>(&'a mut self, terms: &'a mut Terms, task: &'a Task<'b>) -> Matcher<'a, 'b> {
        Matcher {
            terms,
            names: &mut self.names,
            outlooks: &mut self.outlooks,
            shapes: &mut self.shapes,
            decide: self.decide,
            task,
        }
    }

    /// Applies one rule to one branch. A branch that can give only instances of `known` unifiers does not descend.
    pub fn step(&mut self, terms: &mut Terms, known: &[Vec<TermId>], task: &Task) -> Result<Step> {
        task.budget.check()?;
        let Some(layer) = self.layers.front_mut() else { return Ok(Step::Exhausted) };
        let Some(mut state) = layer.pop() else {
            self.layers.pop_front();
            self.depth += 1;
            return Ok(Step::Busy);
        };
        if !simplify(&mut state, terms, &self.names, &mut self.outlooks, task)? {
            self.dead_ends += 1;
            return Ok(Step::Busy);
        }
        self.size += state.values.len() + 2 * state.goals.len() + size_of::<State>() / size_of::<TermId>();
        if self.size > MAX_SIZE {
            return Err(Reason::TooLarge.into());
        }
        if !self.seen.insert(state.clone()) || !self.may_be_solvable(&state, terms, task)? {
            return Ok(Step::Busy);
        }
        let mut rules =
            Rules { terms, names: &mut self.names, outlooks: &mut self.outlooks, above: &mut self.above, task };
        let branches = if let Some(branches) = rules.choose_a_way(&state).or_else(|| rules.take_an_offer(&state)) {
            branches
        } else if state.goals.is_empty() {
            return Ok(Step::Solution(state.values));
        } else if self.aim == Aim::Lowest {
            return Ok(Step::Solution(lowest_values(&state, terms, &self.names, &task.budget)?));
        } else if let Some(bounded) = rules.bound(&state)? {
            vec![bounded]
        } else if let Some(Descent { finite, with_one_more }) = rules.descend(&state) {
            for unifier in known.iter().rev() {
                if self.matcher(terms, task).matches(unifier, &state.values)? {
                    return Ok(Step::Busy);
                }
            }
            if let Some(deeper) = with_one_more {
                self.layers.resize_with(2, Vec::new);
                self.layers[1].push(deeper);
            }
            finite
        } else {
            vec![rules.solve_flat(&state)?]
        };
        self.layers[0].extend(branches.into_iter().rev());
        Ok(Step::Busy)
    }

    /// Goals with a variable on the right always have a solution, so only the others can make a dead end.
    fn may_be_solvable(&mut self, state: &State, terms: &Terms, task: &Task) -> Result<bool> {
        if self.dead_ends < PATIENCE || state.goals.iter().all(|goal| self.names.is_variable(goal.1)) {
            return Ok(true);
        }
        let goals = Vec::from_iter(state.goals.iter().map(|&(lower, upper)| Goal::new(lower, Relation::Below, upper)));
        let variables = self.names.variables_in(terms, goals.iter().flat_map(Goal::sides));
        Ok((self.decide)(&mut Problem::copied(terms, &Tbox::default(), &variables, &goals, &[]), task)?
            != Status::NotUnifiable)
    }
}
