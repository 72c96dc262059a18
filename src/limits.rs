//! The limits on input and work, and the reasons why a search can end without a full answer.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Bytes in one input, after decompression.
pub(crate) const MAX_INPUT_BYTES: u64 = 1 << 30;
/// Levels of nesting in a term of a theory or KRSS file.
pub(crate) const MAX_NESTING: usize = 5_000;
/// Files in a chain of imports.
pub(crate) const MAX_IMPORT_DEPTH: usize = 100;
/// Symbols in a term that is written out without sharing.
pub(crate) const MAX_EXPANDED_SIZE: u32 = 1_000_000;
/// Clauses in the encoding of one part of a problem.
pub(crate) const MAX_CLAUSES: usize = 20_000_000;

/// Subsumptions that the reasoner keeps. A hierarchy n deep has n²/2 of them.
pub(crate) const MAX_CONCLUSIONS: usize = 200_000_000;

/// Runs `step` with enough stack for one more level of a recursion over user input.
pub(crate) fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, step)
}

/// Why a verdict is unknown, or why a list of unifiers may lack some.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reason {
    /// The time limit was hit.
    Timeout,
    /// The search was cancelled.
    Interrupted,
    /// The encoding or the reasoner would outgrow the limit on its size.
    TooLarge,
    /// Local unifiers do not suffice for negative goals.
    NegativeGoals,
    /// Local unifiers do not suffice for axioms that are not cycle-restricted.
    CyclicAxioms,
    /// Property chains allow longer paths than the search tries.
    RoleChains,
    /// No search gives this. Disjointness alone leaves no problem open.
    Disjointness,
    /// Variables occur in axioms other than acyclic definitions.
    VariablesInAxioms,
    /// No search gives this. Each sees all the axioms that can matter.
    ModuleOnly,
    /// A variable would have to contain a primitive name that depends on this variable.
    SelfDependence,
    /// A variable has no ground lower bound, and may take new names or ever deeper terms.
    Unbounded,
    /// A value may put an individual into a meet. The search reads an individual as a class, not as one element.
    Individuals,
    /// The rules for a complete set of unifiers did not end. A finite one may not exist.
    Endless,
    /// `restrict` lines were only tested on the unifiers of the problem without them, and another one might meet them.
    RestrictedValues,
    /// A variable stands under a free symbol, so the minimal unifiers may be endless, as those of `X = g(Y)` are.
    FreeSymbols,
    /// The list has as many unifiers as were requested, and a short look did not tell whether there are more.
    Limit,
    /// Without top, a value may need a name or a premise whose axioms give it an atom with the unit.
    UnitInAxioms,
    /// A search that tries only some values has taken as many steps as the size of the problem allows.
    Effort,
}

impl Reason {
    /// A stable name for scripts.
    pub fn code(self) -> &'static str {
        match self {
            Self::Timeout => "timeout",
            Self::Interrupted => "interrupted",
            Self::TooLarge => "too-large",
            Self::NegativeGoals => "negative-goals",
            Self::CyclicAxioms => "cyclic-axioms",
            Self::RoleChains => "role-chains",
            Self::Disjointness => "disjointness",
            Self::VariablesInAxioms => "variables-in-axioms",
            Self::ModuleOnly => "module-only",
            Self::SelfDependence => "self-dependence",
            Self::Unbounded => "unbounded",
            Self::Individuals => "individuals",
            Self::Endless => "endless",
            Self::RestrictedValues => "restricted-values",
            Self::FreeSymbols => "free-symbols",
            Self::Limit => "limit",
            Self::Effort => "effort",
            Self::UnitInAxioms => "unit-in-axioms",
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Timeout => "the time limit was hit",
            Self::Interrupted => "the search was interrupted",
            Self::TooLarge => "the encoding or the reasoner would outgrow its size limit",
            Self::NegativeGoals => "the search found no unifier, but with negative goals it does not try every value",
            Self::CyclicAxioms => {
                "the search found no unifier, but under axioms that are not cycle-restricted it does not try every value"
            }
            Self::RoleChains => "property chains allow longer paths than the search tries",
            Self::Disjointness => "the search found no unifier, but with disjointness axioms it does not try every value",
            Self::VariablesInAxioms => {
                "variables occur in axioms other than acyclic definitions, which the search uses only in part"
            }
            Self::ModuleOnly => {
                "no ground term bounds a variable, so only the part of the ontology around the goals was searched"
            }
            Self::SelfDependence => {
                "a variable would have to contain a primitive name whose definition depends on that variable"
            }
            Self::Unbounded => "no ground term is below some variable, so it has infinitely many values to try",
            Self::RestrictedValues => "in this setting the restrictions only sift the unifiers that are found without them",
            Self::Endless => "the rules for a complete set go on, perhaps for ever",
            Self::Individuals => "a value may tell more about an individual, and the search reads one as a class",
            Self::FreeSymbols => "under a free symbol, each value of a variable can give another minimal unifier",
            Self::Effort => "the search cannot try every value here, and has used up its steps on some of them",
            Self::Limit => "the search stopped at the requested number",
            Self::UnitInAxioms => "the unit occurs on the right of an axiom, so the search without top does not try every value",
        })
    }
}

/// Stops a search from another thread.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Makes every search that holds a clone of this end soon, with [`Reason::Interrupted`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// The time that a search may take. Long loops call [`Budget::check`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    cancellations: Vec<Cancellation>,
}

impl Budget {
    pub fn new(timeout: Option<Duration>) -> Self {
        Self { deadline: timeout.and_then(|time| Instant::now().checked_add(time)), cancellations: Vec::new() }
    }

    pub fn with_cancellation(mut self, cancellation: Cancellation) -> Self {
        self.cancellations.push(cancellation);
        self
    }

    pub fn check(&self) -> Result<(), Reason> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Reason::Timeout)
        } else if self.cancellations.iter().any(|flag| flag.0.load(Ordering::Relaxed)) {
            Err(Reason::Interrupted)
        } else {
            Ok(())
        }
    }
}
