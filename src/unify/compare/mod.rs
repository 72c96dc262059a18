//! What can be said of `s ⊑ t` before any variable has a value, and the ways in which it can come to hold.
//!
//! `docs/algorithm.md` proves that these are all the ways. An [`Algebra`] answers what takes no search, such as which
//! atoms a term has. A [`Comparer`] builds on it, and tells whether a subsumption holds always, never or sometimes.
//! Both only borrow the term store.

mod algebra;
mod axioms;
mod comparer;
mod decomposition;
mod distances;
mod excerpt;
mod features;
mod fresh;
mod height;
mod instance;
mod lowest;
mod premises;
mod top_level;

pub(super) use algebra::{Algebra, AlgebraState};
pub(super) use axioms::GroundAxioms;
pub(super) use comparer::{Comparer, ComparerState, Outlook};
pub(super) use decomposition::{Inclusion, may_decompose, successors};
pub(super) use excerpt::Excerpt;
pub(super) use fresh::Filler;
pub(super) use height::Height;
pub(super) use instance::{Representatives, acyclic_solution, meets_of, reduce_deeply, solution, tidy};
pub(super) use lowest::{nearest_variables, replace_nearest};
