//! The propositional encoding of one part. `docs/algorithm.md` lists its clauses, and proves them sound and complete.
//!
//! A literal stands for a claim, `s ⊑ t` or `s ⋢ t`. It is made when a clause first needs it, and it gets its own
//! clauses when it first turns true. So the encoding grows only where the search goes.
//!
//! Invariants:
//!
//! - For each unifier γ, the claims that γ makes true satisfy every clause. A clause that holds only for local
//!   unifiers has the premise `local`, and [`Encoding::restrictions`] says why there is one.
//! - In a model that [`Encoding::solve`] returns, the true literals `X ⊑ a` are an assignment, and the
//!   substitution that it induces makes every true claim hold. It is acyclic, except in the hybrid setting.

mod acyclicity;
mod claim;
mod dimacs;
mod distinction;
mod encoding;
mod hybrid;
mod loops;
mod negation;
mod particles;
mod paths;
mod refine;
mod solve;
mod subsumption;
mod symmetry;
mod transitivity;
mod widening;
mod without_top;

pub(super) use dimacs::write_dimacs;
pub(super) use encoding::Encoding;
