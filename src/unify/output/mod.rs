//! What happens to a unifier before anyone sees it: it is put into a readable form, and verified in that form.

mod nominals;
mod present;
mod shorten;
mod verify;

pub(super) use present::Presenter;
pub(crate) use present::spell;
pub(crate) use verify::{Fault, Verifier};
