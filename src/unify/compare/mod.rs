//! What can be said of `s ⊑ t` before any variable has a value, and the ways in which it can come to hold.
//!
//! `docs/algorithm.md` proves that these are all the ways. The other stages know of axioms only through this one.

mod axioms;
mod bounded;
mod comparer;
mod decomposition;
mod features;
mod fresh;
mod instance;
mod mutation;
mod premises;
mod top_level;

pub(super) use axioms::Axioms;
pub(super) use comparer::{Comparer, Outlook};
pub(super) use decomposition::Inclusion;
pub(super) use fresh::{Distinctions, Filler};
