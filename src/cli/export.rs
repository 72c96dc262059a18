//! `slmo export`

use serde_json::json;

use super::flags::{ProblemFlags, one_of};
use super::{Console, Exit};
use crate::error::Result;
use crate::unify::Request;
use crate::workbench::ExportFormat;

/// Write a problem for a SAT solver or a first-order prover
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo export theories/three-sat.slmo --format dimacs")]
pub(super) struct Arguments {
    /// dimacs is satisfiable exactly if there is a local unifier; tptp is a theorem exactly if there is a unifier
    #[arg(long, value_parser = one_of(&[("dimacs", ExportFormat::Dimacs), ("tptp", ExportFormat::Tptp)]))]
    format: ExportFormat,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let text =
            self.problem.require_goals()?.load(console)?.export(self.format, &console.options(Request::Decide))?;
        console.report(|| text.clone(), || json!({"text": text}));
        Ok(Exit::Yes)
    }
}
