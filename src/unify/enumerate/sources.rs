//! The unifiers of one part. Each engine proposes some, and one test of minimality sifts them.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::minimise::Minimiser;
use super::separators;
use crate::limits::Reason;
use crate::sat::{Step, Walk};
use crate::term::TermId;
use crate::theory::Goal;
use crate::unify::compare::{Comparer, Representatives, acyclic_solution};
use crate::unify::paper::{Guess, Rules};
use crate::unify::problem::{Part, Solution};
use crate::unify::request::{Engine, Task, Want};
use crate::unify::strategy::{Restrictions, Space};

/// So many unifiers are found by blocking before a walk is tried, which must first close the encoding.
const BLOCKED_BEFORE_WALK: usize = 16;
/// A walk gives up after too many steps that bring no unifier. At first it may take `FIRST_WASTE` divided by the number
/// of clauses, and each unifier that it finds earns it some more.
const FIRST_WASTE: usize = 200_000;
const WASTE_PER_UNIFIER: usize = 16;
/// Each test of minimality leaves clauses behind. A walk starts a new encoding for them once it has doubled, and grown by this.
const STALE_CLAUSES: usize = 2_000;

enum Source {
    /// Each unifier is excluded by a clause before the solver looks for the next. That is never wasteful, but it
    /// slows down as the clauses pile up.
    Blocking,
    /// Like `Blocking` for the first few unifiers, and then a `Walk`.
    BeforeWalk,
    /// The models of the encoding, with the number of steps that may still be wasted.
    Walk(Box<Walk>, usize),
    Rules(Box<Rules>),
    Guess(Guess),
    /// The rest of a whole list of minimal unifiers, from the last one on.
    List(VecDeque<Solution>),
}

pub(super) struct PartSearch {
    source: Source,
    minimiser: Minimiser,
    /// It tests the models of a walk.
    tester: Option<Tester>,
    /// The values of the unifiers that were tested, minimal or not, up to equivalence.
    seen: FxHashSet<Box<[TermId]>>,
    representatives: Representatives,
    /// The values of the unifiers that no clause excludes, one row after the other.
    unblocked: Vec<TermId>,
}

struct Tester {
    minimiser: Minimiser,
    /// It is replaced once it has more clauses.
    limit: usize,
}

impl PartSearch {
    pub fn new(comparer: &mut Comparer, space: &Space, part: &Part, task: &Task) -> Self {
        let source = match (task.engine, task.want) {
            (Engine::Rules, _) => Source::Rules(Box::new(Rules::new(&comparer.algebra, part))),
            (Engine::Guess, _) => Source::Guess(Guess::new(&comparer.algebra, &space.local_atoms, part)),
            // A model with fewer choices need not give a higher unifier then.
            _ if space.strategy.has_open_free_atoms => Source::Blocking,
            (Engine::Auto, Want::Minimal)
                if let Some(all) = separators::minimal_unifiers(comparer, space, part, &task.budget) =>
            {
                Source::List(all.into())
            }
            (Engine::Auto, Want::Minimal) if space.strategy.is_plain() => Source::BeforeWalk,
            _ => Source::Blocking,
        };
        let minimiser = Minimiser::new(comparer, space, part);
        Self {
            source,
            minimiser,
            tester: None,
            seen: FxHashSet::default(),
            representatives: Representatives::default(),
            unblocked: Vec::new(),
        }
    }

    /// Why the answers so far hold only among the local unifiers.
    pub fn restrictions(&self) -> Restrictions {
        self.minimiser.restrictions()
    }

    /// The next unifier. `last` is the one before, which may come from an earlier `PartSearch` of this part.
    pub fn next(
        &mut self,
        comparer: &mut Comparer,
        space: &Space,
        part: &Part,
        last: Option<&Solution>,
        task: &Task,
    ) -> Result<Option<Solution>, Reason> {
        match last {
            Some(last) if last.is_cyclic => self.minimiser.exclude_cyclic(comparer, last),
            Some(last) => self.remember(comparer, &last.values, task)?,
            None => {}
        }
        loop {
            task.budget.check()?;
            let assignment = match &mut self.source {
                Source::Blocking | Source::BeforeWalk => return self.minimiser.find(comparer, task),
                Source::List(rest) => return Ok(rest.front().cloned()),
                Source::Rules(rules) => rules.next(comparer, task)?,
                Source::Guess(guess) => guess.next(&mut comparer.algebra, part, task)?,
                Source::Walk(walk, waste) => match walk.advance(waste) {
                    Step::Model => Some(self.minimiser.questions.encoding.assignment(walk)),
                    Step::Exhausted => return Ok(None),
                    Step::GaveUp => {
                        self.turn_to_blocking(comparer, part);
                        continue;
                    }
                },
            };
            let Some(assignment) = assignment else {
                // The paper's algorithms list the local unifiers. With negative goals or primitive names, it takes the
                // encoding to tell whether those are all.
                if part.goals.iter().any(Goal::is_negative) || !comparer.algebra.terminology().owners.is_empty() {
                    self.turn_to_blocking(comparer, part);
                    continue;
                }
                return Ok(None);
            };
            let Some(solution) = acyclic_solution(&mut comparer.algebra, &part.variables, &assignment) else {
                continue;
            };
            if !self.is_new(comparer, &solution.values) {
                continue;
            }
            let better = match self.source {
                _ if task.want != Want::Minimal => None,
                Source::Walk(..) => self.test(comparer, space, part, &solution, task)?,
                _ => self.minimiser.improve(comparer, &solution, task)?,
            };
            let Some(better) = better else {
                if matches!(self.source, Source::Rules(_) | Source::Guess(_)) {
                    task.counters.add_paper_solution();
                }
                return Ok(Some(solution));
            };
            if let Source::Rules(rules) = &mut self.source {
                rules.aim_at(self.minimiser.minimise(comparer, better, task)?.values);
            }
        }
    }

    /// A unifier strictly above a model of the walk.
    fn test(
        &mut self,
        comparer: &mut Comparer,
        space: &Space,
        part: &Part,
        solution: &Solution,
        task: &Task,
    ) -> Result<Option<Solution>, Reason> {
        self.tester.take_if(|tester| tester.minimiser.questions.encoding.clauses() > tester.limit);
        let tester = self.tester.get_or_insert_with(|| Tester {
            minimiser: Minimiser::new(comparer, space, part),
            limit: 2 * self.minimiser.questions.encoding.clauses() + STALE_CLAUSES,
        });
        tester.minimiser.improve(comparer, solution, task)
    }

    fn is_new(&mut self, comparer: &mut Comparer, values: &[TermId]) -> bool {
        self.seen.insert(values.iter().map(|&value| self.representatives.of(&mut comparer.algebra, value)).collect())
    }

    /// Makes sure that `values` do not come again.
    fn remember(&mut self, comparer: &mut Comparer, values: &[TermId], task: &Task) -> Result<(), Reason> {
        match &mut self.source {
            Source::Blocking | Source::BeforeWalk => self.minimiser.exclude(comparer, values),
            Source::List(rest) => _ = rest.pop_front(),
            Source::Rules(_) | Source::Guess(_) => self.unblocked.extend(values),
            Source::Walk(_, waste) => {
                *waste += WASTE_PER_UNIFIER;
                self.unblocked.extend(values);
            }
        }
        if matches!(self.source, Source::BeforeWalk) {
            self.is_new(comparer, values);
            if self.seen.len() == BLOCKED_BEFORE_WALK {
                let walk = self.minimiser.questions.encoding.walk(comparer, &task.budget)?;
                let waste =
                    WASTE_PER_UNIFIER * BLOCKED_BEFORE_WALK + FIRST_WASTE / self.minimiser.questions.encoding.clauses();
                self.source = walk.map_or(Source::Blocking, |walk| Source::Walk(Box::new(walk), waste));
            }
        }
        Ok(())
    }

    fn turn_to_blocking(&mut self, comparer: &mut Comparer, part: &Part) {
        self.source = Source::Blocking;
        if part.variables.is_empty() && !self.seen.is_empty() {
            self.minimiser.exclude(comparer, &[]);
        }
        for values in std::mem::take(&mut self.unblocked).chunks(part.variables.len().max(1)) {
            self.minimiser.exclude(comparer, values);
        }
    }
}
