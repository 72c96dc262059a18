//! Sections 5 and 6 of the paper, to be read beside it.

mod flat;
mod forecast;
mod guess;
mod rules;

pub(crate) use flat::FlatProblem;
pub(super) use guess::Guess;
pub(super) use rules::Rules;
