//! `slmo compare`

use std::path::PathBuf;

use serde_json::json;

use super::{Console, Exit, argument, listing};
use crate::error::Result;
use crate::unify::Request;

/// Tell which of two substitutions is more general, with the witness
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo compare theories/type-zero.slmo 'X := r(_1), Y := _1' 'X := r(A), Y := A'")]
pub(super) struct Arguments {
    /// A theory file, or - for standard input
    file: PathBuf,
    /// A substitution; names that start with _ are variables
    first: String,
    /// Another substitution
    second: String,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let theory = console.load_theory(&self.file)?;
        let (first, second) = (argument::unifier(&self.first)?.0, argument::unifier(&self.second)?.0);
        let notation = console.notation(theory.notation());
        let found = theory.compare(&first, &second, &console.options(Request::Decide))?;
        let (mut text, mut fields) = (format!("{}\n", found.order()), json!({"order": found.order().to_string()}));
        for (key, way, witness) in [
            ("forward", "first becomes the second", &found.forward),
            ("backward", "second becomes the first", &found.backward),
        ] {
            fields[key] = json!(witness.as_ref().map(|witness| listing::unifier_json(witness, notation)));
            text.extend(
                witness.iter().map(|witness| format!("The {way} by\n{}", listing::unifier_text(witness, notation))),
            );
        }
        console.report(|| text, || fields);
        Ok(Exit::Yes)
    }
}
