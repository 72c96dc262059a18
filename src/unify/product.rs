//! Solving independent parts, on all cores, and combining their solutions.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::Task;
use super::minimise::Solution;
use super::split::Part;
use crate::limits::{Cancellation, Reason};
use crate::term::{Bindings, Copier, TermId, Terms};

/// Small parts share a term store until they weigh this much. Batches do not depend on the number of threads, so
/// neither does the output.
const BATCH_WEIGHT: usize = 128;
/// All batches but one have their own copy of the background, so there are only so many.
const MAX_BATCHES: usize = 8;
/// With more parts than this, an engine is dropped after its first solution and started again on demand.
const MAX_IDLE_ENGINES: usize = 64;

/// A term store with the background, in which parts are solved.
pub(super) trait Space: AsRef<Terms> + AsMut<Terms> + Send {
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

/// The unifiers of a whole problem, one after the other. There is at least one. `terms` is always its store.
pub(super) trait Solutions {
    /// Adds the present unifier to `bindings`.
    fn read(&mut self, terms: &mut Terms, bindings: &mut Bindings);

    /// Moves to the next unifier. Returns false if there is none.
    fn advance(&mut self, terms: &mut Terms, task: &Task) -> Result<bool, Reason>;

    /// The number of all unifiers. It ends the iteration.
    fn count(&mut self, terms: &mut Terms, task: &Task) -> Result<BigUint, Reason>;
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

/// Where the terms of a batch are.
enum Store {
    /// In the problem's own store, which the space borrows while it works.
    Borrowed,
    /// In a copy. This takes them back.
    Copied(Copier),
}

struct Batch<S: Space> {
    space: S,
    store: Store,
    streams: Vec<Stream<S>>,
}

impl<S: Space> Batch<S> {
    fn new((space, parts): (S, Vec<Part>), store: Store) -> Self {
        let stream = |part| Stream { part, engine: None, last: None, found: Vec::new(), position: 0 };
        Self { space, store, streams: parts.into_iter().map(stream).collect() }
    }

    fn count(&mut self, task: &Task) -> Result<BigUint, Reason> {
        std::mem::take(&mut self.streams).into_iter().try_fold(BigUint::from(1u8), |product, mut stream| {
            let mut count = stream.found.len();
            while stream.last.is_some() && stream.step(&mut self.space, task)?.is_some() {
                count += 1;
            }
            Ok(product * count)
        })
    }
}

pub(super) struct Product<S: Space>(Vec<Batch<S>>);

/// Maps on all cores, but starts no thread for a single item.
fn map_all<T: Send, U: Send>(items: impl IntoIterator<Item = T>, work: impl Fn(T) -> U + Sync + Send) -> Vec<U> {
    let items: Vec<T> = items.into_iter().collect();
    if items.len() > 1 {
        items.into_par_iter().with_max_len(1).map(work).collect()
    } else {
        items.into_iter().map(work).collect()
    }
}

/// A guess at the work for `parts`: any goal may leave a choice for any variable.
fn weight(parts: &[Part]) -> usize {
    parts.iter().map(|part| part.goals.len() * part.variables.len().max(1)).sum()
}

fn batches(parts: &[Part]) -> Vec<&[Part]> {
    let (full, mut filled) = (BATCH_WEIGHT.max(weight(parts) / MAX_BATCHES), 0);
    let is_last = |part: &Part| {
        filled = if filled >= full { 0 } else { filled } + weight(std::slice::from_ref(part));
        filled >= full
    };
    parts.split_inclusive(is_last).collect()
}

impl<S: Space> Product<S> {
    /// `None` if some part has no solution.
    ///
    /// The heaviest batch is solved where it is, in the space that `settle` makes of the store. `open` copies each
    /// of the others to a new space.
    pub fn new(
        terms: &mut Terms,
        parts: &[Part],
        settle: impl FnOnce(Terms, Vec<Part>) -> (S, Vec<Part>),
        open: impl Fn(&Terms, &[Part]) -> (S, Vec<Part>) + Sync + Send,
        task: &Task,
    ) -> Result<Option<Self>, Reason> {
        let mut members = batches(parts);
        let Some(heaviest) = (0..members.len()).max_by_key(|&at| weight(members[at])) else {
            return Ok(Some(Self(Vec::new())));
        };
        let staying = members.remove(heaviest);
        let copy =
            |parts| task.budget.check().map(|()| Batch::new(open(terms, parts), Store::Copied(Copier::default())));
        let mut product = Self(map_all(members, copy).into_iter().collect::<Result<_, _>>()?);
        product.0.insert(heaviest, Batch::new(settle(std::mem::take(terms), staying.to_vec()), Store::Borrowed));
        let is_solvable = product.solve_each(parts.len(), task);
        product.swap_store(terms);
        Ok(is_solvable?.then_some(product))
    }

    /// Finds a first solution of all `parts`. One that has none stops the search for the others.
    fn solve_each(&mut self, parts: usize, task: &Task) -> Result<bool, Reason> {
        let refuted = Cancellation::default();
        let task = Task { budget: task.budget.clone().with_cancellation(refuted.clone()), ..task.clone() };
        let results = map_all(&mut self.0, |Batch { space, streams, .. }| {
            for stream in streams {
                if !stream.extend(space, &task)? {
                    refuted.cancel();
                    return Ok(false);
                }
                stream.engine.take_if(|_| parts > MAX_IDLE_ENGINES);
            }
            Ok(true)
        });
        if results.contains(&Ok(false)) { Ok(false) } else { results.into_iter().try_fold(true, |_, result| result) }
    }

    /// Lends the problem's store to the batch that works in it, or takes it back.
    fn swap_store(&mut self, terms: &mut Terms) {
        if let Some(batch) = self.0.iter_mut().find(|batch| matches!(batch.store, Store::Borrowed)) {
            std::mem::swap(batch.space.as_mut(), terms);
        }
    }

    fn with_store<T>(&mut self, terms: &mut Terms, work: impl FnOnce(&mut [Batch<S>]) -> T) -> T {
        self.swap_store(terms);
        let result = work(&mut self.0);
        self.swap_store(terms);
        result
    }
}

impl<S: Space> Solutions for Product<S> {
    fn read(&mut self, terms: &mut Terms, bindings: &mut Bindings) {
        for Batch { space, store, streams } in &mut self.0 {
            let mut copy = |term| match store {
                Store::Borrowed => term,
                Store::Copied(back) => back.copy(space.as_ref(), terms, term),
            };
            for stream in streams {
                let entries = stream.part.variables.iter().zip(&stream.found[stream.position]);
                bindings.extend(entries.map(|(&variable, &value)| (copy(variable), copy(value))));
            }
        }
    }

    /// An odometer, in which the last part turns fastest.
    fn advance(&mut self, terms: &mut Terms, task: &Task) -> Result<bool, Reason> {
        task.budget.check()?;
        self.with_store(terms, |batches| {
            for Batch { space, streams, .. } in batches.iter_mut().rev() {
                for stream in streams.iter_mut().rev() {
                    stream.position += 1;
                    if stream.position < stream.found.len() || (stream.last.is_some() && stream.extend(space, task)?) {
                        return Ok(true);
                    }
                    stream.position = 0;
                }
            }
            Ok(false)
        })
    }

    fn count(&mut self, terms: &mut Terms, task: &Task) -> Result<BigUint, Reason> {
        self.with_store(terms, |batches| map_all(batches, |batch| batch.count(task)).into_iter().product())
    }
}
