//! What the literals stand for.

use crate::term::TermId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Claim {
    /// The first term is below the second. If the first is a variable and the second a non-variable atom, this is
    /// also the choice to assign that atom to the variable.
    Holds(TermId, TermId),
    Fails(TermId, TermId),
    /// The variable is below the atom without being assigned it, because another of its atoms implies it.
    Implied(TermId, TermId),
    /// One of the ways in this list holds. They get their literals only if this one is needed.
    Remaining(ListId),
}

/// The number of a long list of ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ListId(pub u32);
