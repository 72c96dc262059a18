//! From a problem to independent parts whose goals each leave a choice.

mod eliminate;
mod guards;
mod occurs;
mod relevance;
mod simplify;
mod split;
mod stages;
mod unfold;

pub(super) use stages::{Prepared, as_written, prepare};
