//! SLmO terms in an e-graph: reduced forms, subsumption and substitution.

mod atom;
mod evaluate;
mod ground;
mod index;
mod map;
mod name;
mod operator;
mod store;
mod subsumption;
mod walk;

pub(crate) use atom::Atom;
pub(crate) use evaluate::{Bindings, Evaluator};
pub(crate) use ground::{Groundness, Units};
pub(crate) use index::{BelowIndex, Features, NARROW, Position, View};
pub(crate) use map::{TermMap, TermSet};
pub(crate) use name::{Name, Role, Sort};
pub(crate) use operator::RoleKind;
pub(crate) use store::{Node, TermId, Terms};
pub(crate) use walk::{Copier, Twins};
