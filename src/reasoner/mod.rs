//! Axioms, and what follows from them. It knows no file format.

mod axiom;
mod completion;
mod context;
mod cycles;
mod fixpoint;
mod global;
mod justification;
mod model;
mod module;
mod ranges;
mod residual;
mod roles;
mod rules;
mod shared;

pub(crate) use axiom::{Axiom, Definition, NOTHING, RoleAxiom, Tbox};
pub(crate) use context::ContextId;
pub(crate) use cycles::CyclicRoles;
pub(crate) use fixpoint::Fixpoints;
pub(crate) use global::{Classifier, Globals, global_consequences};
pub(crate) use justification::Justifier;
pub(crate) use model::Reasoner;
pub(crate) use module::{Member, ModuleIndex};
pub(crate) use residual::{Residuals, Word};
pub(crate) use roles::RoleHierarchy;
