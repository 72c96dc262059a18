//! `slmo why`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::{Console, Exit, listing};
use crate::error::Result;
use crate::ontology::StatedAxiom;
use crate::theory::TheoryBuilder;
use crate::unify::Request;

/// Name a minimal set of axioms from which a subsumption or an equivalence follows
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo why theories/clinic.obo 'myocarditis <= disorder'")]
pub(super) struct Arguments {
    /// An ontology or a theory, or - for standard input
    file: PathBuf,
    /// "S <= T" or "S = T"
    claim: String,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let theory = Box::leak(Box::new(console.load(TheoryBuilder::new().with_any_file(&self.file))?));
        let (known, notation) = (theory.warnings().len(), console.notation(theory.notation()));
        let justification = theory.why(&self.claim, &console.options(Request::Decide))?;
        console.warn(&theory.warnings()[known..]);
        let axioms = justification.as_deref().unwrap_or_default();
        let spell = |axiom: &StatedAxiom| axiom.display(notation, console.naming()).to_string();
        let text = || match &justification {
            None => format!("does not follow\n{}", listing::caveats(theory, None)),
            Some(_) if axioms.is_empty() => "holds, with no axiom\n".to_owned(),
            Some(_) => {
                let line =
                    |axiom| format!("  {}  # {}\n", spell(axiom), axiom.location().as_deref().unwrap_or("built in"));
                format!(
                    "holds, by {}:\n{}",
                    listing::counted(axioms.len(), "axiom"),
                    axioms.iter().map(line).collect::<String>()
                )
            }
        };
        console.report(text, || {
            json!({
                "holds": justification.is_some(),
                "axioms": axioms.iter().map(spell).collect::<Value>(),
                "places": axioms.iter().map(|axiom| json!(axiom.location())).collect::<Value>(),
                "skipped": theory.skipped(),
                "missing_imports": theory.missing_imports(),
            })
        });
        Ok(Exit::yes_if(justification.is_some()))
    }
}
