//! What to search for, and how.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

use super::statistics::Statistics;
use crate::limits::{Budget, Cancellation};
use crate::ontology::Naming;
use crate::syntax::{Notation, UnifierSet};

/// The algorithm. All of them give the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Simplifies, splits, and searches each part with a small solver that hands hard cores to CaDiCaL.
    #[default]
    Auto,
    /// Simplifies, splits, and gives every part to CaDiCaL.
    Sat,
    /// The goal-oriented rules of Baader and Morawska's section 6. It refuses axioms and negative goals.
    Rules,
    /// The guess-and-test algorithm of their section 5. It refuses axioms.
    Guess,
}

/// How much of the answer is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// The verdict and one witness, which need not be minimal.
    Decide,
    /// At most this many unifiers.
    First(usize),
    /// Every unifier.
    All,
    /// The exact number of unifiers.
    Count,
}

type Write = dyn Fn(&str) + Send + Sync;

/// Where the lines of a trace go.
pub(in crate::unify) struct Writer(pub AssertUnwindSafe<Arc<Write>>);

impl Clone for Writer {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl std::fmt::Debug for Writer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Writer")
    }
}

/// The settings of a search. The default asks for the first 10 minimal unifiers, with no time limit.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) request: Request,
    pub(crate) set: UnifierSet,
    pub(crate) engine: Engine,
    pub(crate) naming: Naming,
    pub(crate) expands: bool,
    pub(crate) reads_simultaneously: bool,
    pub(crate) statistics: Statistics,
    pub(in crate::unify) trace: Option<(Notation, Writer)>,
    timeout: Option<Duration>,
    cancellation: Cancellation,
}

impl Default for Options {
    fn default() -> Self {
        Self::new(Request::First(10))
    }
}

impl Options {
    /// The default settings for `request`.
    pub fn new(request: Request) -> Self {
        Self {
            request,
            set: UnifierSet::default(),
            engine: Engine::default(),
            naming: Naming::default(),
            expands: false,
            reads_simultaneously: false,
            statistics: Statistics::default(),
            trace: None,
            timeout: None,
            cancellation: Cancellation::default(),
        }
    }

    /// Chooses the unifiers.
    pub fn with_set(self, set: UnifierSet) -> Self {
        Self { set, ..self }
    }

    /// Chooses the algorithm.
    pub fn with_engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Chooses how answers name imported classes.
    pub fn with_naming(self, naming: Naming) -> Self {
        Self { naming, ..self }
    }

    /// Writes values out, with no variable, helper or fully defined name. One that is too large is an error.
    pub fn with_expansion(self) -> Self {
        Self { expands: true, ..self }
    }

    /// Reads a substitution that is given to `verify`, `compare` or `generalize` as simultaneous, even if it could be
    /// read as acyclic definitions. `X := Y, Y := A` then maps X to the variable Y, and not to A.
    pub fn with_simultaneous_substitutions(self) -> Self {
        Self { reads_simultaneously: true, ..self }
    }

    /// Adds the sizes and times of the search to `statistics`.
    pub fn with_statistics(self, statistics: &Statistics) -> Self {
        Self { statistics: statistics.clone(), ..self }
    }

    /// Gives each step of [`Engine::Rules`] or of [`UnifierSet::General`] to `write`, as a line in `notation`.
    pub fn with_trace(self, notation: Notation, write: impl Fn(&str) + Send + Sync + 'static) -> Self {
        Self { trace: Some((notation, Writer(AssertUnwindSafe(Arc::new(write))))), ..self }
    }

    /// Stops after `timeout`, and reports what was found.
    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Stops when `cancellation` is cancelled, and reports what was found.
    pub fn with_cancellation(self, cancellation: Cancellation) -> Self {
        Self { cancellation, ..self }
    }

    pub(crate) fn with_request(self, request: Request) -> Self {
        Self { request, ..self }
    }

    /// Starts the clock.
    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.timeout).with_cancellation(self.cancellation.clone())
    }
}
