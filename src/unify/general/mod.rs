//! Unifiers that keep their variables: complete sets, and the most specific matchers.
//!
//! Rules rewrite a set of goals into branches, which together have the same unifiers. `docs/algorithm.md` proves that,
//! and says when the rules end.

mod above;
mod branches;
mod flat;
mod instance;
mod listing;
mod lowest;
mod names;
mod rules;
mod simplify;
mod state;

pub(super) use listing::GeneralListing;

use crate::error::Result;
use crate::unify::problem::Problem;
use crate::unify::request::{Status, Task};

/// The decision procedure, which cuts branches and compares unifiers.
pub(super) type Decide = fn(&mut Problem, &Task) -> Result<Status>;
