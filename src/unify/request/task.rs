//! What all steps of one search share: its settings, its clock, its statistics and its trace.

use super::options::{Engine, Options, Request};
use super::statistics::Counters;
use crate::limits::Budget;
use crate::ontology::{Naming, Signature};
use crate::syntax::{Notation, UnifierSet};

/// Which solutions an engine must give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Want {
    Any,
    Minimal,
    Local,
}

/// Where the steps of the `rules` engine go, and how they are spelt.
#[derive(Clone, Copy)]
pub(crate) struct Trace<'a> {
    pub signature: &'a Signature,
    pub naming: Naming,
    pub notation: Notation,
    pub write: &'a (dyn Fn(&str) + Sync),
}

#[derive(Clone)]
pub(crate) struct Task<'a> {
    pub request: Request,
    pub engine: Engine,
    pub want: Want,
    pub budget: Budget,
    pub counters: &'a Counters,
    pub trace: Option<Trace<'a>>,
}

impl<'a> Task<'a> {
    pub fn new(options: &Options, counters: &'a Counters) -> Self {
        let want = match (options.request, options.set) {
            (Request::Decide, _) => Want::Any,
            (_, UnifierSet::Minimal | UnifierSet::General | UnifierSet::Specific) => Want::Minimal,
            (_, UnifierSet::Local) => Want::Local,
        };
        Self { request: options.request, engine: options.engine, want, budget: options.budget(), counters, trace: None }
    }

    /// A side question on the same clock.
    pub fn deciding(&self) -> Self {
        Self { request: Request::Decide, engine: Engine::Auto, want: Want::Any, trace: None, ..self.clone() }
    }
}
