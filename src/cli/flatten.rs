//! `slmo flatten`

use serde_json::json;

use super::flags::{ProblemFlags, one_of};
use super::{Console, Exit};
use crate::error::Result;
use crate::workbench::TheoryForm;

const FORMS: &[(&str, TheoryForm)] =
    &[("flat", TheoryForm::Flat), ("dag-solved", TheoryForm::DagSolved), ("reduction", TheoryForm::Reduction)];

/// Print the flat problem, the dag-solved form of its definitions, or its reduction to a problem without them
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo flatten theories/real-man.slmo --form reduction")]
pub(super) struct Arguments {
    /// The form to print
    #[arg(long, default_value = "flat", value_parser = one_of(FORMS))]
    form: TheoryForm,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let theory = self.problem.require_goals()?.load(console)?;
        let text = theory.to_form(self.form, console.notation(theory.notation()), console.naming())?;
        console.report(|| text.clone(), || json!({"theory": text}));
        Ok(Exit::Yes)
    }
}
