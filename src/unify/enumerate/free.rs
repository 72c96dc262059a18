//! The test of minimality where a variable stands under a free symbol.
//!
//! `g(A & B) ⊑ X ⊑ g(Y)` makes Y equal to a part of the lower bound. So a unifier above σ may need the atoms of σ's own
//! values, which the problem does not have. With those atoms, the local unifiers are enough: if any unifier of positive
//! goals is above σ, then a local one is above that. `docs/algorithm.md` has the proof.

use crate::term::TermId;
use crate::unify::compare::Algebra;
use crate::unify::strategy::{Restriction, Restrictions, Space};

/// `space`, with the atoms inside `values` as local ones too.
pub(super) fn space_above(algebra: &Algebra, space: &Space, values: &[TermId]) -> Space {
    let mut atoms = algebra.terms.subterms(values.iter().copied());
    atoms.retain(|&atom| algebra.is_assignable(atom) && !algebra.terms.is_tuple_part(atom));
    atoms.extend(space.local_atoms.iter());
    atoms.sort_unstable();
    atoms.dedup();
    Space { local_atoms: atoms.into(), ..space.clone() }
}

/// The restrictions of a list whose goals are positive. Its only negative claims exclude the unifiers so far, so to
/// try only local atoms for those may end the list early, but makes no entry less minimal.
pub(super) fn restrictions(of_the_encoding: Restrictions) -> Restrictions {
    let mut all = Restrictions::default();
    for own in of_the_encoding.iter() {
        all.add(if own == Restriction::NegativeGoals { Restriction::FreeSymbols } else { own });
    }
    all
}
