//! Unification modulo SLmO, the theory of semilattices with monotone operators. This is unification in the
//! description logic EL, after Baader and Morawska, "Unification in the Description Logic EL", LMCS 6(3:17), 2010.
//!
//! A [`Theory`] holds goals, their variables, and the definitions, axioms and ontologies behind them.
//! [`Theory::unify`] gives exactly its minimal unifiers, each one verified.
//!
//! ```
//! use slmo::{Options, Request, Status, Theory};
//!
//! let theory: Theory = "
//!     vars X, Y
//!     r(X) & r(Y) = r(A) & r(B)
//! ".parse()?;
//!
//! let answer = theory.unify(&Options::new(Request::All))?;
//! assert_eq!(answer.status, Status::Unifiable);
//! assert!(answer.complete);
//!
//! let mut unifiers: Vec<String> = answer.unifiers.iter().map(|unifier| unifier.to_string()).collect();
//! unifiers.sort();
//! assert_eq!(unifiers, ["X := A, Y := B", "X := B, Y := A"]);
//! # Ok::<(), slmo::Error>(())
//! ```

#![warn(missing_docs)]
#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod cli;
mod error;
mod graph;
mod limits;
mod ontology;
mod pattern;
mod reasoner;
mod sat;
mod scan;
mod subset;
mod syntax;
mod table;
mod term;
mod theory;
mod unify;
mod workbench;

pub use error::{Error, ErrorKind, Place, Result, Warning};
pub use limits::{Cancellation, Reason};
/// The type of exact counts.
pub use num_bigint::BigUint;
pub use ontology::{Naming, Ontology, SaveFormat, StatedAxiom, Summary};
pub use pattern::{Match, Matches, Pattern};
pub use scan::{
    Band, Correspondence, Evidence, EvidenceKind, Finding, Fit, Member, Prior, Scan, ScanModel, ScanOptions, Trial,
};
pub use syntax::{Notation, Setting, Term};
pub use theory::{Primitives, Theory, TheoryBuilder, Unifier};
pub use unify::{Among, Answer, Engine, LeftOut, Options, Request, Status, UnifierSet};
pub use workbench::{
    CommonSubsumer, Countermodel, Decision, Element, ExportFormat, Instantiation, Law, Order, ProofStep, TermSpace,
    TheoryForm, Verification,
};
