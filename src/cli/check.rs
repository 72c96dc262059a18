//! `slmo check`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::flags::ProblemFlags;
use super::{Console, Exit, listing};
use crate::certify::Validity;
use crate::error::Result;
use crate::syntax::Source;

/// Check a certificate that `slmo unify --certificate` wrote, with none of the code that solves problems
#[derive(clap::Args)]
#[command(
    allow_missing_positional = true,
    after_help = "Example:\n  slmo check theories/no-counterpart.slmo theories/no-counterpart.cert"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    problem: ProblemFlags,
    /// The certificate, or - for standard input
    #[arg(help_heading = "Problem")]
    certificate: PathBuf,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let theory = &*Box::leak(Box::new(self.problem.require_goals()?.load(console)?));
        let validity = theory.check_certificate(&Source::read(&self.certificate)?.text, console.naming());
        let notation = console.notation(theory.notation());
        let text = || match &validity {
            Validity::NotUnifiable => format!("valid: there is no unifier\n{}", listing::caveats(theory, None)),
            Validity::MinimalUnifiers(unifiers) => {
                let entry =
                    |(number, unifier)| format!("unifier {number}\n{}", listing::unifier_text(unifier, notation));
                let (list, count) = (String::from_iter((1..).zip(unifiers).map(entry)), unifiers.len());
                format!(
                    "{list}valid: {} in all\n{}",
                    listing::counted(count, "minimal unifier"),
                    listing::caveats(theory, None)
                )
            }
            Validity::Invalid(flaw) => format!("not valid: {flaw}\n"),
        };
        let fields = || {
            let mut fields = match &validity {
                Validity::NotUnifiable => json!({"valid": true, "claim": "not-unifiable"}),
                Validity::MinimalUnifiers(unifiers) => {
                    let unifiers: Value =
                        unifiers.iter().map(|unifier| listing::unifier_json(unifier, notation)).collect();
                    json!({"valid": true, "claim": "minimal-unifiers", "unifiers": unifiers})
                }
                Validity::Invalid(flaw) => json!({"valid": false, "flaw": flaw}),
            };
            fields["skipped"] = json!(theory.skipped());
            fields["missing_imports"] = json!(theory.missing_imports());
            fields
        };
        console.report(text, fields);
        Ok(Exit::yes_if(!matches!(validity, Validity::Invalid(_))))
    }
}
