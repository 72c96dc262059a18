//! The children of a public term. A wide meet that `&` has made lists them only when they are first asked for.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::Term;

pub(super) enum Children {
    Listed(Vec<Term>),
    Extended(Box<dyn Opaque>),
}

/// The parts of another meet, and one more.
pub(super) struct Extension {
    /// That meet and that part. They are let go once the list is made, so that the lists of earlier meets can be freed.
    sources: Mutex<Option<[Term; 2]>>,
    list: OnceLock<Vec<Term>>,
}

/// Hides the cells of an [`Extension`]. They never change a term's hash, but Clippy would warn of each map of terms.
pub(super) trait Opaque: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn extension(&self) -> &Extension;
    fn into_terms(self: Box<Self>) -> Vec<Term>;
}

impl Opaque for Extension {
    fn extension(&self) -> &Extension {
        self
    }

    fn into_terms(self: Box<Self>) -> Vec<Term> {
        let sources = self.sources().take();
        self.list.into_inner().into_iter().flatten().chain(sources.into_iter().flatten()).collect()
    }
}

impl Children {
    pub fn extended(meet: Term, last: Term) -> Self {
        Self::Extended(Box::new(Extension { sources: Mutex::new(Some([meet, last])), list: OnceLock::new() }))
    }

    pub fn as_slice(&self) -> &[Term] {
        match self {
            Self::Listed(list) => list,
            Self::Extended(opaque) => opaque.extension().list(),
        }
    }

    /// Gives up all the terms that it holds, so that the caller can free them in a loop.
    pub fn take(&mut self) -> Vec<Term> {
        match std::mem::replace(self, Self::Listed(Vec::new())) {
            Self::Listed(list) => list,
            Self::Extended(opaque) => opaque.into_terms(),
        }
    }

    /// The earlier meet and the last part, unless there is a list.
    fn sources(&self) -> Option<[Term; 2]> {
        match self {
            Self::Listed(_) => None,
            Self::Extended(opaque) => opaque.extension().sources().clone(),
        }
    }
}

impl Extension {
    fn sources(&self) -> MutexGuard<'_, Option<[Term; 2]>> {
        self.sources.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn list(&self) -> &[Term] {
        self.list.get_or_init(|| {
            let (mut next, mut reversed) = (self.sources().take(), Vec::new());
            while let Some([meet, last]) = next {
                reversed.push(last);
                next = meet.stored_children().sources();
                if next.is_none() {
                    reversed.extend(meet.children().iter().rev().cloned());
                }
            }
            reversed.reverse();
            reversed
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(count: usize) -> Vec<Term> {
        (0..count).map(|number| Term::constant(format!("A{number}").as_str())).collect()
    }

    #[test]
    fn a_long_fold_is_the_meet_of_its_parts() {
        let names = names(200_000);
        let fold = || names.iter().fold(Term::top(), |meet, name| &meet & name);
        // The first is freed without ever being listed.
        assert_eq!(fold().size(), names.len());
        assert!(fold() == Term::meet(names.clone()));
    }

    #[test]
    fn meets_that_share_a_start_keep_their_own_parts() {
        let (names, other) = (names(40), Term::constant("B"));
        let mut starts = vec![&names[0] & &names[1]];
        names[2..].iter().for_each(|name| starts.push(&starts[starts.len() - 1] & name));
        for length in [30, 20, 40, 35, 16, 17] {
            let (start, parts) = (&starts[length - 2], &names[..length]);
            assert_eq!(start & &other, Term::meet(parts.iter().chain([&other]).cloned()));
            assert_eq!((start.children(), start.height()), (parts, 1));
        }
    }
}
