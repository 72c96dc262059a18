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

/// How much work a search may put into each part. It is counted in steps, so an answer does not depend on the machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// No limit. It is for a whole list or a count.
    Full,
    /// No limit, as long as the search can still come to a verdict. Once it tries only some values, it has a limit
    /// that grows with the square of the part. So a small part is never slow, and a large one is hardly ever cut off.
    Patient,
    /// For a search that need not end. When it runs out, the search keeps what it has found.
    Limited,
    /// For the look past the last requested unifier. To run out is [`Reason::TooLarge`](crate::Reason::TooLarge).
    Slight,
}

impl Effort {
    /// The steps for a part with so many `goals`.
    pub fn steps(self, goals: usize) -> usize {
        match self {
            Self::Full => usize::MAX,
            Self::Patient => goals.saturating_mul(goals).saturating_mul(50).saturating_add(200_000),
            Self::Limited => 150_000 + 500 * goals,
            Self::Slight => 30_000 + 100 * goals,
        }
    }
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
    pub effort: Effort,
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
        let effort = match (options.request, want) {
            (Request::All | Request::Count, _) | (_, Want::Local) => Effort::Full,
            (Request::Decide | Request::First(_), _) => Effort::Patient,
        };
        let (request, engine, budget) = (options.request, options.engine, options.budget());
        Self { request, engine, want, effort, budget, counters, trace: None }
    }

    pub fn with_effort(&self, effort: Effort) -> Self {
        Self { effort, ..self.clone() }
    }

    /// A side question on the same clock.
    pub fn deciding(&self) -> Self {
        Self { request: Request::Decide, engine: Engine::Auto, want: Want::Any, trace: None, ..self.clone() }
    }
}
