//! The paper's other notions as operations: reduction, proofs, the instantiation preorder, exports and pictures.

mod built_in;
mod check;
mod draw;
mod experiment;
mod export;
mod forms;
mod generalize;
mod lcs;
mod preorder;
mod prove;
mod reduce;
mod snapshot;
mod snapshot_file;
mod terms;
mod translate;
mod verify;
mod why;
mod workspace;

pub use check::Check;
pub use experiment::{Experiment, ExperimentReport, Outcome, SnapshotState};
pub use export::ExportFormat;
pub use forms::TheoryForm;
pub use lcs::CommonSubsumer;
pub use preorder::{Instantiation, Order, Preorder};
pub use prove::{Countermodel, Decision, Element, Law, ProofStep};
pub(crate) use reduce::Scratch;
pub use terms::TermSpace;
pub use translate::{Legend, translate_theory};
pub use verify::Verification;
