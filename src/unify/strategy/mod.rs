//! What kind of problem it is, and so how it is searched.
//!
//! A [`Profile`] says what the goals are like. From that and the axioms comes the [`Strategy`] of a search. Neither
//! changes afterwards, and the later stages read nothing else of the setting.

mod bounds;
mod cases;
mod individuals;
mod profile;
mod refusals;
mod relevance;
mod restrictions;
mod space;
mod unfold;

pub(super) use cases::{Attempt, Findings, Strategy, Values};
pub(super) use individuals::{Individuals, relaxed};
pub(super) use profile::{Negations, Profile};
pub(crate) use refusals::check_setting;
pub(super) use refusals::check_task;
pub(super) use relevance::exact_background;
pub(super) use restrictions::{Restriction, Restrictions};
pub(super) use space::Space;
pub(super) use unfold::approximate_background;
