//! Solving independent parts, on all cores, and combining their solutions.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::Task;
use super::minimise::Solution;
use super::split::Part;
use crate::limits::{Cancellation, Reason};
use crate::term::{Bindings, Copier, TermId, Terms};

/// Small parts share a term store until they have this many goals. Batches do not depend on the number of
/// threads, so neither does the output.
const BATCH_GOALS: usize = 256;
/// Each batch has its own copy of the background, so there are only so many.
const MAX_BATCHES: usize = 8;
/// With more parts than this, an engine is dropped after its first solution and started again on demand.
const MAX_IDLE_ENGINES: usize = 64;

/// A term store with the background, in which parts are solved.
pub(super) trait Space: AsRef<Terms> + Send {
    type Engine: Send;

    fn start(&mut self, part: &Part, task: &Task) -> Result<Self::Engine, Reason>;

    /// The next solution. `last` is the one before, which may come from an earlier engine.
    fn next(
        &mut self,
        engine: &mut Self::Engine,
        part: &Part,
        last: Option<&Solution>,
        task: &Task,
    ) -> Result<Option<Solution>, Reason>;

    /// A value for each variable, without redundant atoms.
    fn tidy(&mut self, part: &Part, solution: &Solution) -> Vec<TermId>;
}

/// The unifiers of a whole problem, one after the other. There is at least one.
pub(super) trait Solutions {
    /// Adds the present unifier to `bindings`.
    fn read(&mut self, terms: &mut Terms, bindings: &mut Bindings);

    /// Moves to the next unifier. Returns false if there is none.
    fn advance(&mut self, task: &Task) -> Result<bool, Reason>;

    /// The number of all unifiers. It ends the iteration.
    fn count(&mut self, task: &Task) -> Result<BigUint, Reason>;
}

struct Stream<S: Space> {
    part: Part,
    engine: Option<S::Engine>,
    /// `None` once the part has no more solutions.
    last: Option<Solution>,
    /// The tidy values of the solutions so far, and the present one among them.
    found: Vec<Vec<TermId>>,
    position: usize,
}

impl<S: Space> Stream<S> {
    fn step(&mut self, space: &mut S, task: &Task) -> Result<Option<&Solution>, Reason> {
        let mut engine = self.engine.take().map_or_else(|| space.start(&self.part, task), Ok)?;
        self.last = space.next(&mut engine, &self.part, self.last.as_ref(), task)?;
        if self.last.is_some() {
            self.engine = Some(engine);
            task.counters.add_solution();
        }
        Ok(self.last.as_ref())
    }

    fn extend(&mut self, space: &mut S, task: &Task) -> Result<bool, Reason> {
        self.step(space, task)?;
        self.found.extend(self.last.as_ref().map(|solution| space.tidy(&self.part, solution)));
        Ok(self.last.is_some())
    }
}

struct Batch<S: Space> {
    space: S,
    streams: Vec<Stream<S>>,
    back: Copier,
}

pub(super) struct Product<S: Space>(Vec<Batch<S>>);

/// Maps on all cores, but starts no thread for a single item.
fn map_all<T: Send, U: Send>(items: Vec<T>, work: impl Fn(T) -> U + Sync + Send) -> Vec<U> {
    if items.len() > 1 {
        items.into_par_iter().with_max_len(1).map(work).collect()
    } else {
        items.into_iter().map(work).collect()
    }
}

impl<S: Space> Product<S> {
    /// `None` if some part has no solution. `open` copies parts to a new space.
    pub fn new(
        parts: &[Part],
        open: impl Fn(&[Part]) -> (S, Vec<Part>) + Sync + Send,
        task: &Task,
    ) -> Result<Option<Self>, Reason> {
        let batch_goals = BATCH_GOALS.max(parts.iter().map(|part| part.goals.len()).sum::<usize>() / MAX_BATCHES);
        let mut goals = 0;
        let batches = parts.split_inclusive(|part| {
            goals = if goals >= batch_goals { 0 } else { goals } + part.goals.len();
            goals >= batch_goals
        });
        let refuted = Cancellation::default();
        let task = Task { budget: task.budget.clone().with_cancellation(refuted.clone()), ..task.clone() };
        let results = map_all(batches.collect(), |members| {
            task.budget.check()?;
            let (mut space, members) = open(members);
            let mut streams = Vec::new();
            for part in members {
                let mut stream = Stream { part, engine: None, last: None, found: Vec::new(), position: 0 };
                if !stream.extend(&mut space, &task)? {
                    refuted.cancel();
                    return Ok(None);
                }
                stream.engine.take_if(|_| parts.len() > MAX_IDLE_ENGINES);
                streams.push(stream);
            }
            Ok(Some(Batch { space, streams, back: Copier::default() }))
        });
        if results.iter().any(|result| matches!(result, Ok(None))) {
            return Ok(None);
        }
        Ok(results.into_iter().collect::<Result<Option<_>, _>>()?.map(Self))
    }
}

impl<S: Space> Solutions for Product<S> {
    fn read(&mut self, terms: &mut Terms, bindings: &mut Bindings) {
        for Batch { space, streams, back } in &mut self.0 {
            let mut copy = |term| back.copy(space.as_ref(), terms, term);
            for stream in streams {
                let entries = stream.part.variables.iter().zip(&stream.found[stream.position]);
                bindings.extend(entries.map(|(&variable, &value)| (copy(variable), copy(value))));
            }
        }
    }

    /// An odometer, in which the last part turns fastest.
    fn advance(&mut self, task: &Task) -> Result<bool, Reason> {
        task.budget.check()?;
        for Batch { space, streams, .. } in self.0.iter_mut().rev() {
            for stream in streams.iter_mut().rev() {
                stream.position += 1;
                if stream.position < stream.found.len() || (stream.last.is_some() && stream.extend(space, task)?) {
                    return Ok(true);
                }
                stream.position = 0;
            }
        }
        Ok(false)
    }

    fn count(&mut self, task: &Task) -> Result<BigUint, Reason> {
        let counts = map_all(std::mem::take(&mut self.0), |Batch { mut space, streams, .. }| {
            streams.into_iter().try_fold(BigUint::from(1u8), |product, mut stream| {
                let mut count = stream.found.len();
                while stream.last.is_some() && stream.step(&mut space, task)?.is_some() {
                    count += 1;
                }
                Ok(product * count)
            })
        });
        counts.into_iter().product()
    }
}
