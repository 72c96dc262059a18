//! Propositional search over clauses of the form "all these literals imply one of those". It knows no terms.
//!
//! The clauses need not be there beforehand. [`Solver::run`] reports each literal that turns true, and its caller
//! may answer with more clauses. A small solver of our own does that search. CaDiCaL takes over hard cores.

mod agenda;
mod analyze;
mod cadical;
mod clauses;
mod lit;
mod propagate;
mod search;
mod solver;
mod trail;
mod walk;

pub(crate) use agenda::Turn;
pub(crate) use lit::Lit;
pub(crate) use solver::{Event, Query, Solver};
pub(crate) use walk::{Step, Walk};
