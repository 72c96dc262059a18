//! Solving independent parts, on all cores, and combining their solutions.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::solutions::Solutions;
use crate::limits::{Cancellation, Reason};
use crate::term::{Bindings, Copier, Terms};
use crate::unify::compare::{Comparer, ComparerState, Excerpt};
use crate::unify::problem::Part;
use crate::unify::request::Task;
use crate::unify::strategy::{Restrictions, Space};

/// Small parts share a term store until they weigh this much. Batches do not depend on the number of threads, so
/// neither does the output.
const BATCH_WEIGHT: usize = 128;
/// All batches but one have their own copy of the background, so there are only so many.
const MAX_BATCHES: usize = 8;
/// With more parts than this, a part's search is dropped after its first solution and started again on demand.
const MAX_IDLE_SEARCHES: usize = 64;

/// Parts that are solved in one term store.
struct Batch {
    comparer: ComparerState,
    space: Space,
    parts: Vec<Solutions>,
    /// `None` for the one batch that works in the problem's own store.
    copy: Option<OwnStore>,
}

struct OwnStore {
    terms: Terms,
    /// It copies the values of solutions to the problem's store.
    copier: Copier,
}

/// A batch together with the store that it works in.
struct Worker<'a> {
    comparer: Comparer<'a>,
    space: &'a Space,
    parts: &'a mut [Solutions],
}

/// What the search for the first solutions of a batch has shown.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    /// Each part has a solution, or may have one that the search cannot find.
    Unrefuted,
    /// Some part is proved to have none.
    Refuted,
}

/// The unifiers of a whole problem, one after the other. There is at least one. `terms` is always the problem's store.
pub(in crate::unify) struct Product(Vec<Batch>);

pub(in crate::unify) enum Outcome {
    Solved(Product),
    /// Some part has no solution that a search with these restrictions finds.
    Unsolved(Restrictions),
}

impl Batch {
    fn new(comparer: ComparerState, space: Space, parts: Vec<Part>, copy: Option<OwnStore>) -> Self {
        Self { comparer, space, parts: parts.into_iter().map(Solutions::new).collect(), copy }
    }

    fn of_excerpt(Excerpt { terms, comparer, space, parts }: Excerpt) -> Self {
        Self::new(comparer, space, parts, Some(OwnStore { terms, copier: Copier::default() }))
    }
}

impl Worker<'_> {
    fn start(&mut self, keeps_searches: bool, task: &Task) -> Result<Start, Reason> {
        for part in &mut *self.parts {
            if !part.find_another(&mut self.comparer, self.space, task)? && part.restrictions().is_empty() {
                return Ok(Start::Refuted);
            }
            if !keeps_searches {
                part.drop_search();
            }
        }
        Ok(Start::Unrefuted)
    }

    fn count(&mut self, task: &Task) -> Result<BigUint, Reason> {
        self.parts.iter_mut().map(|part| part.count(&mut self.comparer, self.space, task)).product()
    }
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

/// Cuts `parts` into batches. Each needs a copy of the `shared` terms and axioms. That pays only if, on average, a
/// batch has at least as many goals.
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
    /// Finds the first solution of every part. `comparer` is for the problem's store.
    ///
    /// The heaviest batch is solved in that store, and each of the others in a copy.
    pub fn solve(
        mut comparer: ComparerState,
        space: Space,
        parts: &[Part],
        terms: &mut Terms,
        task: &Task,
    ) -> Result<Outcome, Reason> {
        let algebra = &comparer.attach(terms).algebra;
        let axioms = algebra.axioms().map_or(0, |axioms| axioms.tbox.axioms.len());
        let mut members = batches(parts, axioms + space.offered_atoms().count());
        let Some(heaviest) = (0..members.len()).max_by_key(|&at| weight(members[at])) else {
            return Ok(Outcome::Solved(Self(Vec::new())));
        };
        let staying = members.remove(heaviest);
        let mut product = Self(map_all(members, |parts| Batch::of_excerpt(Excerpt::new(algebra, &space, parts))));
        product.0.insert(heaviest, Batch::new(comparer, space, staying.to_vec(), None));
        if product.start(terms, parts.len() <= MAX_IDLE_SEARCHES, task)? == Start::Refuted {
            return Ok(Outcome::Unsolved(Restrictions::default()));
        }
        let unsolved = product.parts().find(|part| part.is_empty()).map(Solutions::restrictions);
        Ok(unsolved.map_or(Outcome::Solved(product), Outcome::Unsolved))
    }

    /// Each batch with its store.
    fn workers<'a>(&'a mut self, terms: &'a mut Terms) -> impl DoubleEndedIterator<Item = Worker<'a>> {
        let mut problem_store = Some(terms);
        self.0.iter_mut().map(move |Batch { comparer, space, parts, copy }| {
            let terms = copy.as_mut().map(|copy| &mut copy.terms).or_else(|| problem_store.take());
            Worker { comparer: comparer.attach(terms.expect("only one batch has no store of its own")), space, parts }
        })
    }

    /// Finds the first solutions. A part that is proved to have none stops the search for the others.
    fn start(&mut self, terms: &mut Terms, keeps_searches: bool, task: &Task) -> Result<Start, Reason> {
        let refuted = Cancellation::default();
        let task = Task { budget: task.budget.clone().with_cancellation(refuted.clone()), ..task.clone() };
        let results = map_all(self.workers(terms), |mut worker| {
            let start = worker.start(keeps_searches, &task);
            if start == Ok(Start::Refuted) {
                refuted.cancel();
            }
            start
        });
        if results.contains(&Ok(Start::Refuted)) {
            return Ok(Start::Refuted);
        }
        results.into_iter().find(Result::is_err).unwrap_or(Ok(Start::Unrefuted))
    }

    fn parts(&self) -> impl Iterator<Item = &Solutions> {
        self.0.iter().flat_map(|batch| &batch.parts)
    }

    /// Why what has been said of the unifiers so far holds only among the local ones.
    pub fn restrictions(&self) -> Restrictions {
        self.parts().fold(Restrictions::default(), |all, part| all.union(part.restrictions()))
    }

    /// Adds the present unifier to `bindings`.
    pub fn read(&mut self, terms: &mut Terms, bindings: &mut Bindings) {
        for Batch { parts, copy, .. } in &mut self.0 {
            let mut home = |term| copy.as_mut().map_or(term, |copy| copy.copier.copy(&copy.terms, terms, term));
            bindings.extend(parts.iter().flat_map(Solutions::present).map(|(name, value)| (home(name), home(value))));
        }
    }

    /// Moves to the next unifier, like an odometer in which the last part turns fastest. Returns false at the end.
    pub fn advance(&mut self, terms: &mut Terms, task: &Task) -> Result<bool, Reason> {
        task.budget.check()?;
        for Worker { mut comparer, space, parts } in self.workers(terms).rev() {
            for part in parts.iter_mut().rev() {
                if part.advance(&mut comparer, space, task)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The number of all unifiers. It ends the iteration.
    pub fn count(&mut self, terms: &mut Terms, task: &Task) -> Result<BigUint, Reason> {
        map_all(self.workers(terms), |mut worker| worker.count(task)).into_iter().product()
    }
}
