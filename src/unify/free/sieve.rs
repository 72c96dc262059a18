//! The engines for one part. Each proposes unifiers, and one test of minimality sifts them.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::FreeSpace;
use super::encoding::FreeEncoding;
use super::guess::Guess;
use super::rules::Rules;
use crate::limits::Reason;
use crate::term::TermId;
use crate::unify::minimise::{Encoding, Solution};
use crate::unify::sat::{Step, Tableau};
use crate::unify::split::Part;
use crate::unify::{Engine, Task, Want};

/// The walk may waste this many steps times clauses at first, and some more steps for each unifier that it finds.
const FIRST_WASTE: usize = 200_000;
const WASTE_PER_UNIFIER: usize = 16;

/// The atoms of each variable.
pub(super) type Assignment = Vec<SmallVec<[TermId; 4]>>;

enum Source {
    /// Each unifier is excluded by a clause before the solver looks for the next. That is never wasteful, but it
    /// slows down as the clauses pile up.
    Blocking,
    /// Like `Blocking` for the first unifier, and then a `Walk`.
    BeforeWalk,
    /// The leaves of the tableau, with the number of steps that may still be wasted.
    Walk(Box<Tableau>, usize),
    Rules(Box<Rules>),
    Guess(Guess),
    Exhausted,
}

pub(in crate::unify) struct Sieve {
    source: Source,
    encoding: FreeEncoding,
    /// The values of all unifiers that were tested, minimal or not.
    seen: FxHashSet<Box<[TermId]>>,
    /// The values of the walk's minimal unifiers, one row after the other.
    walked: Vec<TermId>,
}

impl Sieve {
    pub(super) fn new(space: &mut FreeSpace, part: &Part, task: &Task) -> Result<Self, Reason> {
        let source = match (task.engine, task.want) {
            (Engine::Rules, _) => Source::Rules(Box::new(Rules::new(space, part))),
            (Engine::Guess, _) => Source::Guess(Guess::new(space, part)),
            (Engine::Auto, Want::Minimal) => Source::BeforeWalk,
            _ => Source::Blocking,
        };
        let encoding = FreeEncoding::new(space, part, task)?;
        Ok(Self { source, encoding, seen: FxHashSet::default(), walked: Vec::new() })
    }

    pub(super) fn next(
        &mut self,
        space: &mut FreeSpace,
        part: &Part,
        last: Option<&Solution>,
        task: &Task,
    ) -> Result<Option<Solution>, Reason> {
        if let Some(last) = last {
            self.remember(space, part, &last.values, task);
        }
        loop {
            task.budget.check()?;
            let assignment = match &mut self.source {
                Source::Exhausted => None,
                Source::Blocking | Source::BeforeWalk => return self.encoding.find(space, part, task),
                Source::Rules(rules) => rules.next(space, task)?,
                Source::Guess(guess) => guess.next(space, part, task)?,
                Source::Walk(walk, waste) => match walk.search(waste, |_| true) {
                    Step::Exhausted => None,
                    Step::Leaf if *waste > 0 => {
                        *waste -= 1;
                        let assignment = self.encoding.chosen(walk);
                        if !walk.backtrack() {
                            self.source = Source::Exhausted;
                        }
                        Some(assignment)
                    }
                    Step::Leaf | Step::GaveUp => {
                        self.stop_walking(space, part, task);
                        continue;
                    }
                },
            };
            let Some(assignment) = assignment else { return Ok(None) };
            if let Some(solution) = space.solution(&part.variables, &assignment)
                && self.seen.insert(solution.values.as_slice().into())
                && (task.want != Want::Minimal || self.encoding.improve(space, part, &solution.values, task)?.is_none())
            {
                return Ok(Some(solution));
            }
        }
    }

    /// Makes sure that `values` do not come again.
    fn remember(&mut self, space: &mut FreeSpace, part: &Part, values: &[TermId], task: &Task) {
        if matches!(self.source, Source::BeforeWalk) {
            self.seen.insert(values.into());
            let waste = FIRST_WASTE / (1 + self.encoding.solver().clauses().len());
            let walk = self.encoding.is_closed().then(|| self.encoding.solver().walk()).flatten();
            self.source = walk.map_or(Source::Blocking, |walk| Source::Walk(Box::new(walk), waste));
        }
        match &mut self.source {
            Source::Blocking => self.encoding.exclude(space, part, values, task),
            Source::Walk(_, waste) => {
                *waste += WASTE_PER_UNIFIER;
                self.walked.extend(values);
            }
            _ => {}
        }
    }

    fn stop_walking(&mut self, space: &mut FreeSpace, part: &Part, task: &Task) {
        self.source = if part.variables.is_empty() { Source::Exhausted } else { Source::Blocking };
        for values in std::mem::take(&mut self.walked).chunks(part.variables.len().max(1)) {
            self.encoding.exclude(space, part, values, task);
        }
    }
}
