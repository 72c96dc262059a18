//! `slmo run`

use std::path::PathBuf;

use serde_json::json;

use super::{Console, Exit};
use crate::error::{Error, Result};
use crate::unify::Request;
use crate::workbench::{Experiment, Outcome, SnapshotState};

/// Run theories, and check their `expect` lines and their snapshots
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  slmo run theories --update\n  slmo run theories")]
pub(super) struct Arguments {
    /// Theory files, or folders to search for .slmo files
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// Write each answer to snapshots/NAME.snap beside its theory, in insta's format
    #[arg(long)]
    update: bool,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let experiments = self.paths.iter().map(Experiment::find).collect::<Result<Vec<_>>>()?.concat();
        if experiments.is_empty() {
            return Err(Error::invalid("there is no .slmo file in these folders"));
        }
        let mut reports = Vec::new();
        for experiment in experiments {
            let options = console.options(Request::Decide);
            let report = if self.update { experiment.update(&options) } else { experiment.check(&options) };
            console.warn(&report.warnings);
            report.error.iter().for_each(|error| console.complain(error));
            console.print(&format!("{:<10}{}: {}\n", report.outcome, report.file, report.detail));
            report.diff.iter().for_each(|diff| console.print(diff));
            reports.push(report);
        }
        let count = |outcome| reports.iter().filter(|report| report.outcome == outcome).count();
        let (mut totals, mut fields) = (Vec::new(), json!({"theories": reports}));
        for outcome in [Outcome::Passed, Outcome::Missed, Outcome::Unchecked, Outcome::Broken] {
            fields[outcome.to_string()] = count(outcome).into();
            totals.extend((count(outcome) > 0).then(|| format!("{} {outcome}", count(outcome))));
        }
        let has_changed = reports.iter().any(|report| report.snapshot == Some(SnapshotState::Changed));
        let hint = if has_changed && !self.update { "To accept the changed answers, add --update.\n" } else { "" };
        console.report(|| totals.join(", ") + "\n" + hint, || fields);
        Ok(if count(Outcome::Broken) > 0 { Exit::BadInput } else { Exit::yes_if(count(Outcome::Missed) == 0) })
    }
}
