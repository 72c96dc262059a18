//! A refutation for problems with variables in their axioms.

use super::problem::Problem;
use crate::limits::{Budget, Reason};

pub(super) fn fails_at_every_bound(_: &mut Problem, _: &Budget) -> Result<bool, Reason> {
    Ok(false)
}
