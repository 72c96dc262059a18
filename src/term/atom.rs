//! The kinds of atoms.

use super::{Role, TermId};

/// What a term that is no meet is. Code that treats the kinds differently matches on all of them, so that the compiler
/// finds each place where a new kind needs a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Atom {
    /// A name whose value is still open. A store has no variables of its own, so only a problem can call a name one.
    Variable,
    Constant(TermId),
    /// `r(C)`, with its role and its filler.
    Existential(Role, TermId),
}
