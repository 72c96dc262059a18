//! The set of the terms above a context. Large sets share their older parts with the sets that start from them.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::term::TermId;

/// Up to this size, a copy is quicker to make and to ask than a shared layer.
const MAX_COPIED: usize = 200;

/// Each layer is at least twice as large as the one above it, so there are few.
struct Layer {
    terms: FxHashSet<TermId>,
    below: Option<Arc<Layer>>,
}

#[derive(Clone, Default)]
pub(super) struct Subsumers {
    own: FxHashSet<TermId>,
    shared: Option<Arc<Layer>>,
}

impl Subsumers {
    fn layers(&self) -> impl Iterator<Item = &FxHashSet<TermId>> {
        std::iter::successors(self.shared.as_deref(), |layer| layer.below.as_deref()).map(|layer| &layer.terms)
    }

    #[cold]
    fn is_in_a_layer(&self, term: &TermId) -> bool {
        self.layers().any(|layer| layer.contains(term))
    }

    #[inline]
    pub fn contains(&self, term: &TermId) -> bool {
        self.own.contains(term) || (self.shared.is_some() && self.is_in_a_layer(term))
    }

    /// Returns whether `term` is new.
    #[inline]
    pub fn insert(&mut self, term: TermId) -> bool {
        !(self.shared.is_some() && self.is_in_a_layer(&term)) && self.own.insert(term)
    }

    pub fn iter(&self) -> impl Iterator<Item = TermId> {
        let (mut terms, mut rest) = (self.own.iter(), self.shared.as_deref());
        std::iter::from_fn(move || {
            loop {
                if let Some(&term) = terms.next() {
                    return Some(term);
                }
                (terms, rest) = rest.map(|layer| (layer.terms.iter(), layer.below.as_deref()))?;
            }
        })
    }

    pub fn len(&self) -> usize {
        self.own.len() + self.layers().map(FxHashSet::len).sum::<usize>()
    }

    /// The same set, to be added to, and the number of terms that had to be copied for it.
    pub fn fork(&mut self) -> (Self, usize) {
        if self.own.len() <= MAX_COPIED {
            return (self.clone(), self.own.len());
        }
        let (mut terms, mut below) = (std::mem::take(&mut self.own), self.shared.take());
        while let Some(layer) = below.take_if(|layer| layer.terms.len() < 2 * terms.len()) {
            terms.extend(&layer.terms);
            below.clone_from(&layer.below);
        }
        let copied = terms.len();
        self.shared = Some(Arc::new(Layer { terms, below }));
        (self.clone(), copied)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forks_of_a_long_chain_keep_their_own_terms_and_copy_few() {
        let (length, mut sets, mut copied) = (5_000, vec![Subsumers::default()], 0);
        for number in 0..length {
            let (mut next, count) = sets[number].fork();
            assert!(next.insert(number.into()) && !next.insert((number / 2).into()));
            sets.push(next);
            copied += count;
        }
        for size in (0..=length).step_by(97) {
            let mut terms = Vec::from_iter(sets[size].iter().map(usize::from));
            terms.sort_unstable();
            assert_eq!((terms, sets[size].len()), (Vec::from_iter(0..size), size));
            assert!(!sets[size].contains(&size.into()) && (size == 0 || sets[size].contains(&0.into())));
        }
        assert!(copied < length * MAX_COPIED, "{copied}");
    }
}
