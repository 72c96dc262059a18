//! Solving independent parts, on all cores, and combining their solutions.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::components;
use super::unifiers::Unifiers;
use crate::limits::{Cancellation, Reason};
use crate::syntax::Setting;
use crate::term::{Bindings, Copier, TermId, Terms};
use crate::unify::compare::Comparer;
use crate::unify::completeness::Restrictions;
use crate::unify::options::Engine;
use crate::unify::part::{Part, Solution};
use crate::unify::task::{Task, Want};

/// Small parts share a term store until they weigh this much. Batches do not depend on the number of threads, so
/// neither does the output.
const BATCH_WEIGHT: usize = 128;
/// All batches but one have their own copy of the background, so there are only so many.
const MAX_BATCHES: usize = 8;
/// With more parts than this, a part's search is dropped after its first solution and started again on demand.
const MAX_IDLE_SEARCHES: usize = 64;
/// A count lists so many unifiers of a part before it tries components, and so many times more before each next try.
const LISTED_BEFORE_COMPONENTS: usize = 16;
/// A try may take this many steps for each goal and each unifier that was listed, and at most so many in all.
const STEPS_PER_GOAL: usize = 64;
const MAX_STEPS: usize = 100_000_000;

/// The solutions of one part.
struct Stream {
    part: Part,
    unifiers: Option<Box<Unifiers>>,
    /// `None` once the part has no more solutions.
    last: Option<Solution>,
    /// The tidy values of the solutions so far, and the present one among them.
    found: Vec<Vec<TermId>>,
    position: usize,
    restrictions: Restrictions,
}

impl Stream {
    fn new(part: Part) -> Self {
        Self { part, unifiers: None, last: None, found: Vec::new(), position: 0, restrictions: Restrictions::default() }
    }

    /// Returns false if there is no next solution.
    fn step(&mut self, comparer: &mut Comparer, task: &Task) -> Result<bool, Reason> {
        let mut unifiers = self.unifiers.take().unwrap_or_else(|| Box::new(Unifiers::new(comparer, &self.part, task)));
        self.last = unifiers.next(comparer, &self.part, self.last.as_ref(), task)?;
        self.restrictions = self.restrictions.union(unifiers.restrictions());
        if let Some(solution) = &self.last {
            // Any other foreign name would do as well.
            if task.want == Want::Minimal && !comparer.fresh_constants_in(&solution.values).is_empty() {
                self.restrictions.add(Reason::Unbounded);
            }
            self.unifiers = Some(unifiers);
            task.counters.add_solution();
        }
        Ok(self.last.is_some())
    }

    fn extend(&mut self, comparer: &mut Comparer, task: &Task) -> Result<bool, Reason> {
        self.step(comparer, task)?;
        let tidy = self.last.as_ref().map(|solution| comparer.tidy(&self.part.variables, solution));
        self.found.extend(tidy.map(|values| comparer.renumber_fresh_constants(values)));
        Ok(self.last.is_some())
    }

    /// The number of all solutions, unless the restrictions say that it is infinite.
    ///
    /// Listing and counting by components take turns, with growing shares. So each costs about as much as the other.
    fn count(&mut self, comparer: &mut Comparer, task: &Task) -> Result<BigUint, Reason> {
        let may_split = task.want == Want::Minimal
            && comparer.setting == Setting::Standard
            && matches!(task.engine, Engine::Auto | Engine::Sat);
        let (mut count, mut next_try) = (self.found.len(), may_split.then_some(LISTED_BEFORE_COMPONENTS));
        while self.last.is_some() && !self.restrictions.has(Reason::Unbounded) && self.step(comparer, task)? {
            count += 1;
            if next_try.is_some_and(|due| count >= due) {
                let steps = count.saturating_mul(STEPS_PER_GOAL * self.part.goals.len());
                if let Some(all) = components::count(comparer, &self.part, steps.min(MAX_STEPS), &task.budget)? {
                    return Ok(all);
                }
                next_try = (steps < MAX_STEPS).then_some(count * LISTED_BEFORE_COMPONENTS);
            }
        }
        Ok(count.into())
    }
}

/// Where the terms of a batch are.
enum Store {
    /// In the problem's own store, which the batch borrows while it works.
    Borrowed,
    /// In a copy. This takes them back.
    Copied(Copier),
}

struct Batch {
    comparer: Comparer,
    store: Store,
    streams: Vec<Stream>,
}

impl Batch {
    fn new((comparer, parts): (Comparer, Vec<Part>), store: Store) -> Self {
        Self { comparer, store, streams: parts.into_iter().map(Stream::new).collect() }
    }

    /// Finds a first solution of each part. Returns false as soon as one is proved to have none.
    fn start(&mut self, keeps_searches: bool, task: &Task) -> Result<bool, Reason> {
        for stream in &mut self.streams {
            if !stream.extend(&mut self.comparer, task)? && stream.restrictions.are_none() {
                return Ok(false);
            }
            stream.unifiers.take_if(|_| !keeps_searches);
        }
        Ok(true)
    }

    fn count(&mut self, task: &Task) -> Result<BigUint, Reason> {
        self.streams.iter_mut().map(|stream| stream.count(&mut self.comparer, task)).product()
    }
}

/// The unifiers of a whole problem, one after the other. There is at least one. `terms` is always the problem's store.
pub(in crate::unify) struct Product(Vec<Batch>);

pub(in crate::unify) enum Outcome {
    Solved(Product),
    /// Some part has no solution that a search with these restrictions finds.
    Unsolved(Restrictions),
}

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

/// A batch needs a copy of the `shared` terms and axioms, so on average it must have as many goals.
fn batches(parts: &[Part], shared: usize) -> Vec<&[Part]> {
    let goals: usize = parts.iter().map(|part| part.goals.len()).sum();
    let most = (goals / shared.max(1)).clamp(1, MAX_BATCHES);
    let (full, mut filled) = (BATCH_WEIGHT.max(weight(parts) / most + usize::from(most == 1)), 0);
    let is_last = |part: &Part| {
        filled = if filled >= full { 0 } else { filled } + weight(std::slice::from_ref(part));
        filled >= full
    };
    parts.split_inclusive(is_last).collect()
}

impl Product {
    /// Finds the first solution of every part, and gives the comparer's store back to `terms`.
    ///
    /// The heaviest batch is solved where it is, and each of the others in a copy.
    pub fn solve(mut comparer: Comparer, parts: &[Part], terms: &mut Terms, task: &Task) -> Result<Outcome, Reason> {
        let axioms = comparer.axioms.as_ref().map_or(0, |axioms| axioms.tbox.axioms.len());
        let mut members = batches(parts, axioms + comparer.offered_atoms().count());
        let Some(heaviest) = (0..members.len()).max_by_key(|&at| weight(members[at])) else {
            std::mem::swap(&mut comparer.terms, terms);
            return Ok(Outcome::Solved(Self(Vec::new())));
        };
        let staying = members.remove(heaviest);
        let copy = |parts| Batch::new(comparer.copy_for(parts), Store::Copied(Copier::default()));
        let mut product = Self(map_all(members, copy));
        product.0.insert(heaviest, Batch::new((comparer, staying.to_vec()), Store::Borrowed));
        let is_refuted = product.start(parts.len() <= MAX_IDLE_SEARCHES, task);
        product.swap_store(terms);
        if is_refuted? {
            return Ok(Outcome::Unsolved(Restrictions::default()));
        }
        let unsolved = product.streams().find(|stream| stream.found.is_empty()).map(|stream| stream.restrictions);
        Ok(unsolved.map_or(Outcome::Solved(product), Outcome::Unsolved))
    }

    /// Returns whether some part is proved to have no solution. That stops the search for the others.
    fn start(&mut self, keeps_searches: bool, task: &Task) -> Result<bool, Reason> {
        let refuted = Cancellation::default();
        let task = Task { budget: task.budget.clone().with_cancellation(refuted.clone()), ..task.clone() };
        let results = map_all(&mut self.0, |batch| {
            batch.start(keeps_searches, &task).inspect(|&may_be_solvable| {
                if !may_be_solvable {
                    refuted.cancel();
                }
            })
        });
        if results.contains(&Ok(false)) {
            Ok(true)
        } else {
            results.into_iter().try_fold(false, |_, result| result.map(|_| false))
        }
    }

    fn streams(&self) -> impl Iterator<Item = &Stream> {
        self.0.iter().flat_map(|batch| &batch.streams)
    }

    /// Why what has been said of the unifiers so far holds only among the local ones.
    pub fn restrictions(&self) -> Restrictions {
        self.streams().fold(Restrictions::default(), |all, stream| all.union(stream.restrictions))
    }

    /// Lends the problem's store to the batch that works in it, or takes it back.
    fn swap_store(&mut self, terms: &mut Terms) {
        if let Some(batch) = self.0.iter_mut().find(|batch| matches!(batch.store, Store::Borrowed)) {
            std::mem::swap(&mut batch.comparer.terms, terms);
        }
    }

    fn with_store<T>(&mut self, terms: &mut Terms, work: impl FnOnce(&mut [Batch]) -> T) -> T {
        self.swap_store(terms);
        let result = work(&mut self.0);
        self.swap_store(terms);
        result
    }

    /// Adds the present unifier to `bindings`.
    pub fn read(&mut self, terms: &mut Terms, bindings: &mut Bindings) {
        for Batch { comparer, store, streams } in &mut self.0 {
            let mut copy = |term| match store {
                Store::Borrowed => term,
                Store::Copied(back) => back.copy(&comparer.terms, terms, term),
            };
            for stream in streams {
                let entries = stream.part.variables.iter().zip(&stream.found[stream.position]);
                bindings.extend(entries.map(|(&variable, &value)| (copy(variable), copy(value))));
            }
        }
    }

    /// Moves to the next unifier, like an odometer in which the last part turns fastest. Returns false at the end.
    pub fn advance(&mut self, terms: &mut Terms, task: &Task) -> Result<bool, Reason> {
        task.budget.check()?;
        self.with_store(terms, |batches| {
            for Batch { comparer, streams, .. } in batches.iter_mut().rev() {
                for stream in streams.iter_mut().rev() {
                    stream.position += 1;
                    if stream.position < stream.found.len()
                        || (stream.last.is_some() && stream.extend(comparer, task)?)
                    {
                        return Ok(true);
                    }
                    stream.position = 0;
                }
            }
            Ok(false)
        })
    }

    /// The number of all unifiers. It ends the iteration.
    pub fn count(&mut self, terms: &mut Terms, task: &Task) -> Result<BigUint, Reason> {
        self.with_store(terms, |batches| map_all(batches, |batch| batch.count(task)).into_iter().product())
    }
}
