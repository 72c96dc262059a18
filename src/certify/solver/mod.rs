//! A conflict-driven solver that logs the antecedents of each clause that it learns.
//!
//! The engine's solver hands its hard cases to CaDiCaL, whose Rust binding gives no proofs. This one takes clauses
//! during the search too, but it decides by the activity of variables, so that it can do hard cases itself.

mod analysis;
mod database;
mod equivalences;
mod order;
mod search;
mod trail;

pub(super) use search::{Event, Solver};

use crate::check::Rule;

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Lit(u32);

impl Lit {
    fn positive(var: usize) -> Self {
        Self((var as u32) << 1)
    }

    pub fn var(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// Its place in a table with an entry for each literal.
    fn index(self) -> usize {
        self.0 as usize
    }
}

impl std::ops::Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A clause as it was given or learnt. Its position in the log is its `StepId`.
pub(super) struct Entry {
    pub rule: Rule,
    pub clause: Box<[Lit]>,
}
