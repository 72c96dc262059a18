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
//!
//! | to | see |
//! |---|---|
//! | build terms and take them apart | [`Term`], [`Shape`] |
//! | reduce, compare and prove | [`Term::reduce`], [`Term::is_below`], [`Term::prove_equal`], [`Theory::lcs`] |
//! | state a problem as values | [`Goal`], [`Axiom`], [`TheoryBuilder`] |
//! | pull unifiers one at a time, and apply them | [`Theory::unifiers`], [`Unifier::apply`] |
//! | learn why | [`Theory::conflict`], [`Theory::why`], [`Theory::verify`], [`Statistics`] |
//! | have an answer proved and checked | [`Theory::certify`], [`Theory::check_certificate`], [`Theory::explain`] |
//! | keep experiments | [`Theory::check`], [`Theory::snapshot`], [`Experiment`] |
//! | ask an ontology many questions | [`Ontology`], [`TheoryBuilder::with_background`] |
//! | find duplicates and patterns | [`Ontology::scan`], [`Ontology::matches`] |
//! | use an e-graph of your own | [`egraph`] |
//!
//! Answers implement `serde::Serialize`, with terms as strings in ASCII notation.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod atomic;
mod certify;
mod check;
#[doc(hidden)]
pub mod cli;
pub mod egraph;
mod error;
mod graph;
mod limits;
mod ontology;
mod pattern;
mod reasoner;
mod report;
mod sat;
mod scan;
mod subset;
mod syntax;
mod table;
mod term;
mod theory;
mod unify;
mod workbench;

pub use certify::{Certification, Flaw, Validity};
pub use error::{Error, ErrorKind, Place, Result, Warning};
pub use limits::{Cancellation, Reason};
/// The type of exact counts.
pub use num_bigint::BigUint;
pub use ontology::{Naming, Ontology, SaveFormat, StatedAxiom, Summary};
pub use pattern::{Match, Matches, Pattern};
pub use report::ReportFormat;
pub use scan::{
    Band, Correspondence, Evidence, EvidenceKind, Finding, Fit, Member, Prior, Scan, ScanModel, ScanOptions, Trial,
};
pub use syntax::{Axiom, Goal, Notation, Relation, Setting, Shape, Symbol, Term};
pub use theory::{Primitives, StatedGoal, Theory, TheoryBuilder, Unifier};
pub use unify::{Among, Answer, Engine, LeftOut, Options, Request, Statistics, Status, UnifierSet, Unifiers};
pub use workbench::{
    Check, CommonSubsumer, Countermodel, Decision, Element, Experiment, ExperimentReport, ExportFormat, Instantiation,
    Law, Legend, Order, Outcome, Preorder, ProofStep, SnapshotState, TermSpace, TheoryForm, Verification,
    translate_theory,
};
