//! The propositional encoding of one part. `docs/algorithm.md` lists its clauses, and proves them sound and complete.
//!
//! A literal stands for a claim, `s ⊑ t` or `s ⋢ t`. It is made when a clause first needs it, and it gets its own
//! clauses when it first turns true. So the encoding grows only where the search goes.
//!
//! The files build on each other in this order:
//!
//! 1. The core. `formula` has the solver, and takes each clause with its `rule`. `variables` lists the claims about
//!    each variable, and `literals` makes the literal of a claim.
//! 2. The rules, one file for each kind of clause. Each has its own state, and is passed what else it needs.
//! 3. `generator` calls the rules when a literal turns true or a model is found, and `encoding` runs the search.
//!
//! Invariants:
//!
//! - For each unifier γ, the claims that γ makes true satisfy every clause whose rule has no mark.
//! - In a model that [`Encoding::solve`] returns, the true literals `X ⊑ a` are an assignment, and the
//!   substitution that it induces makes every true claim hold. It is acyclic, except in the hybrid setting.

mod abduction;
mod acyclicity;
mod claim;
mod clashes;
mod dimacs;
mod distinction;
mod encoding;
mod formula;
mod generator;
mod hybrid;
mod literals;
mod local_sets;
mod lower_bounds;
mod negation;
mod open_axioms;
mod particle_graph;
mod particles;
mod paths;
mod permutations;
mod rule;
mod simulation;
mod subsumption;
mod support;
mod symmetry;
#[cfg(test)]
mod tests;
mod transitivity;
mod variables;
mod ways;
mod widening;
mod without_top;

pub(super) use abduction::{Abduction, Choice};
pub(super) use dimacs::write_dimacs;
pub(super) use encoding::Encoding;
pub(super) use rule::Assumption;
pub(super) use simulation::{Ascent, Exclusion};
