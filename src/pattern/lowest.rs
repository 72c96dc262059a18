//! Dropping the ways that another way lies below, without comparing all pairs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::shape::Occurrence;
use crate::error::Result;
use crate::limits::Budget;
use crate::reasoner::Reasoner;
use crate::term::{TermId, TermMap, Terms};

/// A value for some occurrences.
pub(super) type Way = smallvec::SmallVec<[Option<TermId>; 4]>;

/// So few ways are compared pair by pair.
const FEW: usize = 8;

pub(super) struct Order<'a> {
    pub terms: &'a Terms,
    pub reasoner: &'a mut Reasoner,
    /// For each value, the number of terms that are derived above it.
    pub depths: &'a mut TermMap<usize>,
    /// Whether a lower value at an occurrence can replace a higher one.
    pub is_ordered: &'a dyn Fn(Occurrence) -> bool,
}

impl Order<'_> {
    /// The `ways` with no other below them, in their order. Of two equivalent ones, the earlier one stays.
    pub fn lowest(&mut self, mut ways: Vec<Way>, budget: &Budget) -> Result<Vec<Way>> {
        if ways.len() < 2 {
            return Ok(ways);
        }
        let pivot = if ways.len() > FEW { self.most_varied(&ways) } else { None };
        let value = |way: &Way| way[pivot?];
        // A way is listed under a name that every way below it has at the pivot.
        let (mut by_name, mut unlisted) = (FxHashMap::<TermId, smallvec::SmallVec<[usize; 2]>>::default(), Vec::new());
        for (position, way) in ways.iter().enumerate() {
            let conjuncts = value(way).into_iter().flat_map(|value| self.terms.conjuncts(value));
            match conjuncts.rev().find(|&&atom| self.terms.as_name(atom).is_some()) {
                Some(&name) => by_name.entry(name).or_default().push(position),
                None => unlisted.push(position),
            }
        }
        // The low ways go first, because one that is dropped need not be compared with those above it.
        let mut turns = Vec::from_iter(0..ways.len());
        turns.sort_by_cached_key(|&position| std::cmp::Reverse(value(&ways[position]).map(|value| self.depth(value))));
        let (mut is_dropped, mut rivals) = (vec![false; ways.len()], Vec::new());
        for own in turns {
            if is_dropped[own] {
                continue;
            }
            budget.check()?;
            rivals.clone_from(&unlisted);
            if let Some(value) = value(&ways[own]) {
                let context = self.reasoner.context(self.terms, value);
                rivals.extend(self.reasoner.derived(context).filter_map(|above| by_name.get(&above)).flatten());
            }
            for &other in &rivals {
                is_dropped[other] |= other != own
                    && !is_dropped[other]
                    && self.is_below(&ways[own], &ways[other])
                    && (own < other || !self.is_below(&ways[other], &ways[own]));
            }
        }
        let mut is_dropped = is_dropped.into_iter();
        ways.retain(|_| is_dropped.next() == Some(false));
        Ok(ways)
    }

    /// The occurrence that has the most different values.
    fn most_varied(&self, ways: &[Way]) -> Option<Occurrence> {
        let variety = |&occurrence: &Occurrence| FxHashSet::from_iter(ways.iter().map(|way| way[occurrence])).len();
        (0..ways[0].len()).filter(|&occurrence| ways[0][occurrence].is_some()).max_by_key(variety)
    }

    fn depth(&mut self, value: TermId) -> usize {
        *self.depths.get_or_insert_with(value, || {
            let context = self.reasoner.context(self.terms, value);
            self.reasoner.derived(context).count()
        })
    }

    fn is_below(&mut self, one: &Way, other: &Way) -> bool {
        one.iter().zip(other).enumerate().all(|(occurrence, pair)| match pair {
            (&Some(sub), &Some(sup)) if sub != sup => {
                (self.is_ordered)(occurrence) && self.reasoner.entails(self.terms, sub, sup)
            }
            (one, other) => one == other,
        })
    }
}
