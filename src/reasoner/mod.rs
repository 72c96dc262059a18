//! Axioms, and what follows from them. It knows no file format.

mod axiom;
mod completion;
mod context;
mod cycles;
mod model;
mod module;
mod residual;
mod roles;

pub(crate) use axiom::{Axiom, Definition, NOTHING, RoleAxiom, Tbox};
pub(crate) use context::ContextId;
pub(crate) use cycles::CyclicRoles;
pub(crate) use model::Reasoner;
pub(crate) use module::ModuleIndex;
pub(crate) use residual::Residuals;
