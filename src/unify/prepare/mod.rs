//! From a problem to independent parts whose goals each leave a choice.

mod atoms;
mod eliminate;
mod guards;
mod occurs;
mod relevance;
mod simplify;
mod split;
mod stages;
mod unfold;

pub(super) use atoms::Attempt;
pub(super) use relevance::exact_background;
pub(super) use stages::{Prepared, as_written, prepare};
