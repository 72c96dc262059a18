//! SLmO terms in an e-graph: reduced forms, subsumption and substitution.

mod evaluate;
mod ground;
mod store;
mod subsumption;
mod walk;

pub(crate) use evaluate::{Bindings, Evaluator};
pub(crate) use ground::Groundness;
pub(crate) use store::{Name, Node, Role, TermId, Terms};
pub(crate) use walk::Copier;
