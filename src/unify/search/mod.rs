//! One search from end to end, and the verdict that it allows.

mod attempt;
mod driver;
mod export;
mod listing;
mod open_axioms;
mod refutation;
mod stream;
mod witness;

pub(super) use driver::decide;
pub(crate) use driver::search;
pub(crate) use export::dimacs;
pub use stream::Unifiers;
