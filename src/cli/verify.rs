//! `slmo verify`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::argument::ReadingFlags;
use super::flags::SettingFlags;
use super::{Console, Exit, argument, listing};
use crate::error::Result;
use crate::unify::{Among, Request};
use crate::workbench::Verification;

/// Tell whether a substitution is a unifier, and whether it is minimal
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo verify theories/type-zero.slmo 'X := r(A), Y := A'")]
pub(super) struct Arguments {
    /// A theory file, or - for standard input
    file: PathBuf,
    /// A substitution, as "X := r(A), Y := A" or as JSON, or @FILE
    unifier: String,
    #[command(flatten)]
    setting: SettingFlags,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let theory = console.load(self.setting.builder().with_file(&self.file))?;
        let (unifier, _) = argument::unifier(&self.unifier)?;
        let notation = console.notation(theory.notation());
        let options = self.reading.apply(console.options(Request::Decide));
        // Once it is known to be a unifier, the clock must not turn that into `unknown`.
        let verification = theory.verify_with(&unifier, &options, || console.settle())?;
        let holds = !matches!(verification, Verification::Fails(_));
        let is_minimal = matches!(verification, Verification::Minimal | Verification::MinimalAmongLocal);
        let among = if verification == Verification::MinimalAmongLocal { Among::Local } else { Among::All };
        let mut fields = json!({"unifier": holds, "minimal": is_minimal, "among": among.to_string()});
        listing::add_caveats(&mut fields, &theory);
        let text = match &verification {
            Verification::Minimal => "a minimal unifier\n".to_owned(),
            Verification::MinimalAmongLocal => {
                "a unifier that is minimal among the local ones; another may lie above it\n".to_owned()
            }
            Verification::MinimalityUnknown(reason) => {
                fields["minimal"] = Value::Null;
                fields["reason"] = reason.code().into();
                fields["explanation"] = reason.to_string().into();
                format!("a unifier; whether it is minimal is unknown: {reason}\n")
            }
            Verification::NotGround => "a unifier, but not a ground one, so not minimal\n".to_owned(),
            Verification::NotMinimal(better) => {
                fields["above"] = listing::unifier_json(better, notation);
                format!(
                    "a unifier, but not minimal; this one is above it:\n{}",
                    listing::unifier_text(better, notation)
                )
            }
            Verification::Fails(fault) => {
                fields["fault"] = json!(fault);
                format!("not a unifier: {fault}\n")
            }
        };
        console.report(|| text + &listing::caveats(&theory, Some(&theory.left_out())), || fields);
        Ok(Exit::yes_if(holds))
    }
}
