//! From a problem to independent parts whose goals each leave a choice.

mod atoms;
mod eliminate;
mod findings;
mod guards;
mod occurs;
mod simplify;
mod split;
mod stages;
#[cfg(test)]
mod tests;

pub(super) use eliminate::Remainder;
#[cfg(test)]
pub(super) use stages::unsimplified;
pub(super) use stages::{Preparation, Prepared, as_written, prepare};
