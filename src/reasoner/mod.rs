//! Axioms, and what follows from them. It knows no file format.

mod axiom;
mod completion;
mod context;
mod cycles;
mod demand;
mod disjoint;
mod fixpoint;
mod global;
mod justification;
mod lineage;
mod model;
mod module;
mod premises;
mod ranges;
mod residual;
mod roles;
mod rules;
mod shared;
mod subsumers;

pub(crate) use axiom::{Axiom, Definition, NOTHING, RoleAxiom, Tbox};
pub(crate) use context::ContextId;
pub(crate) use cycles::CyclicRoles;
pub(crate) use demand::add_demands;
pub(crate) use disjoint::{ListId, Listed, MAX_PAIRED_LIST, SHORT_LIST};
pub(crate) use fixpoint::Fixpoints;
pub(crate) use global::{Classifier, Globals, global_consequences};
pub(crate) use justification::Justifier;
pub(crate) use model::{Reasoner, Size};
pub(crate) use module::{Member, ModuleIndex};
pub(crate) use premises::PremiseIndex;
pub(crate) use residual::{Residuals, Word};
pub(crate) use roles::RoleHierarchy;
