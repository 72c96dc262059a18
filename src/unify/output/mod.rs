//! What happens to a unifier before anyone sees it: it is put into a readable form, and verified in that form.

mod nominals;
mod present;
mod shorten;
mod verify;

pub(crate) use present::spell;
pub(super) use present::{Presenter, with_primitive_names};
pub(crate) use verify::{Fault, Verifier};
