//! One branch of the search: a substitution so far, and the goals that are left.

use std::sync::Arc;

use crate::term::{Bindings, TermId, Terms};

/// A lower and an upper term.
pub(super) type Inclusion = (TermId, TermId);

/// A finite series of choices, each between doing nothing and giving a term to some variables.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Offers {
    pub terms: Vec<(TermId, Vec<TermId>)>,
    /// What is left of these variables afterwards.
    pub rests: Vec<(TermId, TermId)>,
}

/// A variable keeps its name when it gains an atom: `X := X ⊓ a` leaves X to stand for the rest of its value.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct State {
    /// For each variable of the problem that no equation has solved.
    pub values: Vec<TermId>,
    pub goals: Vec<Inclusion>,
    /// With the position of the next one.
    pub offers: Option<(Arc<Offers>, usize)>,
    /// The number of fresh variables that this branch has used.
    pub fresh: usize,
}

impl State {
    /// Replaces the variables all at once.
    pub fn substitute(&mut self, terms: &mut Terms, substitution: impl IntoIterator<Item = (TermId, TermId)>) {
        let sides = self.goals.iter().flat_map(|&(lower, upper)| [lower, upper]);
        let roots: Vec<TermId> = self.values.iter().copied().chain(sides).collect();
        let mut results = terms.replace(&roots, Bindings::from_iter(substitution));
        self.goals = results.split_off(self.values.len()).chunks(2).map(|sides| (sides[0], sides[1])).collect();
        self.values = results;
    }

    /// This state with `term` added to each of `variables`.
    pub fn giving(&self, terms: &mut Terms, term: TermId, variables: &[TermId]) -> Self {
        let gains: Vec<_> = variables.iter().map(|&variable| (variable, terms.meet(&[variable, term]))).collect();
        let mut next = self.clone();
        next.substitute(terms, gains);
        next
    }
}
