//! How a search reads the long lists of disjoint classes.
//!
//! To keep a term satisfiable, it only denies that the term is below both halves of a list, so no value gets the name of
//! a half. To make a term unsatisfiable, it must choose two members. That takes the pairs.

use crate::reasoner::{MAX_PAIRED_LIST, NOTHING, Reasoner, SHORT_LIST, Tbox};
use crate::term::{Name, TermId, Terms};
use crate::theory::Goal;

/// Whether a search can take the lists that a problem has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::unify) enum Lists {
    /// Each is stated in pairs, or has its halves in the store.
    Ready,
    /// One must be stated in pairs, and is too long for that.
    TooLong,
}

impl Lists {
    pub(super) fn prepare(terms: &mut Terms, tbox: &mut Tbox, goals: &[Goal], written_atoms: &[TermId]) -> Self {
        tbox.pair_lists(terms, SHORT_LIST);
        let Some(longest) = tbox.longest_list(terms) else { return Self::Ready };
        if !may_demand_nothing(terms, tbox, goals, written_atoms) {
            tbox.store_halves(terms);
        } else if longest <= MAX_PAIRED_LIST {
            tbox.pair_lists(terms, MAX_PAIRED_LIST);
        } else {
            return Self::TooLong;
        }
        Self::Ready
    }
}

/// Whether a search may claim that a term is below `owl:Nothing`: a goal has an unsatisfiable side, or that name is
/// inside another term or defines a class.
fn may_demand_nothing(terms: &Terms, tbox: &Tbox, goals: &[Goal], written_atoms: &[TermId]) -> bool {
    let is_nothing = |&term: &TermId| terms.as_name(term) == Some(NOTHING);
    let roots = tbox.sides().chain(goals.iter().flat_map(Goal::sides)).chain(written_atoms.iter().copied());
    let mut equivalences = tbox.axioms.iter().filter(|axiom| axiom.is_equivalence()).map(|axiom| axiom.sides());
    let mut positive = goals.iter().filter(|goal| !goal.is_negative()).flat_map(Goal::sides);
    let mut reasoner = Reasoner::new(terms, tbox);
    terms.subterms(roots).into_iter().any(|term| terms.children(term).iter().any(is_nothing))
        || equivalences.any(|[name, body]| is_nothing(&body) && terms.as_name(name).is_some_and(Name::is_class))
        || positive.any(|side| !reasoner.is_satisfiable(terms, side))
}
