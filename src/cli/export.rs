//! `slmo export`

use serde_json::json;

use super::flags::{ProblemFlags, one_of};
use super::{Console, Exit, listing};
use crate::error::{Result, Warning};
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
        let theory = self.problem.require_goals()?.load(console)?;
        let text = theory.export(self.format, &console.options(Request::Decide))?;
        let mut fields = json!({"text": text});
        if let Some((reason, caveat)) = (self.format == ExportFormat::Dimacs).then(|| theory.dimacs_caveat()).flatten()
        {
            console.warn(&[Warning::new(caveat)]);
            fields["reason"] = reason.code().into();
        }
        // The file is about the axioms that were read, as a verdict is.
        listing::caveats(&theory, Some(&theory.left_out())).lines().for_each(|line| console.note(line));
        console.report(|| text, || fields);
        Ok(Exit::Yes)
    }
}
