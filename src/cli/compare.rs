//! `slmo compare`

use std::path::PathBuf;

use serde_json::json;

use super::argument::ReadingFlags;
use super::flags::one_of;
use super::{Console, Exit, argument, listing};
use crate::error::Result;
use crate::unify::Request;
use crate::workbench::Preorder;

/// Tell which of two substitutions is more general, with the witness
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  slmo compare theories/type-zero.slmo 'X := r(_1), Y := _1' 'X := r(A), Y := A'
  slmo compare theories/type-zero.slmo 'X := r(Y)' 'X := r(X), Y := X' --preorder unrestricted")]
pub(super) struct Arguments {
    /// A theory file, or - for standard input
    file: PathBuf,
    /// A substitution; names that start with _ are variables
    first: String,
    /// Another substitution
    second: String,
    /// Whether an instance must agree on the theory's variables, or on all, the fresh ones too
    #[arg(long, default_value = "restricted", value_parser = one_of(Preorder::WORDS))]
    preorder: Preorder,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let theory = console.load_theory(&self.file)?;
        let (first, second) = (argument::unifier(&self.first)?.0, argument::unifier(&self.second)?.0);
        let notation = console.notation(theory.notation());
        let options = self.reading.apply(console.options(Request::Decide));
        let found = theory.compare_under(self.preorder, &first, &second, &options)?;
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
