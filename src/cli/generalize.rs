//! `slmo generalize`

use std::path::PathBuf;

use serde_json::{Value, json};

use super::argument::ReadingFlags;
use super::{Console, Exit, argument, listing};
use crate::error::{ErrorKind, Result};
use crate::unify::Request;

/// Search for ever more general unifiers
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo generalize theories/type-zero.slmo --from 'X := r(A), Y := A' --steps 3")]
pub(super) struct Arguments {
    /// A theory file, or - for standard input
    file: PathBuf,
    /// The unifier to start from
    #[arg(long, value_name = "UNIFIER")]
    from: String,
    /// The greatest number of steps
    #[arg(long, value_name = "N", default_value_t = 5)]
    steps: usize,
    #[command(flatten)]
    reading: ReadingFlags,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let theory = console.load_theory(&self.file)?;
        let (mut chain, mut ending, mut reason) = (vec![argument::unifier(&self.from)?.0], String::new(), None);
        // Even with no steps, the start must be a unifier.
        for _ in 0..self.steps.max(1) {
            match theory.generalize(&chain[chain.len() - 1], &self.reading.apply(console.options(Request::Decide))) {
                Ok(Some(general)) => chain.push(general),
                Ok(None) => ending = "The search found no more general unifier.\n".to_owned(),
                Err(error) => match error.kind() {
                    ErrorKind::Undecided(cause) => {
                        (ending, reason) = (format!("The search ended: {cause}.\n"), Some(cause.code()))
                    }
                    _ => return Err(error),
                },
            }
            if !ending.is_empty() {
                break;
            }
        }
        chain.truncate(self.steps.saturating_add(1));
        let notation = console.notation(theory.notation());
        console.report(
            || chain.iter().enumerate().map(|(step, unifier)| format!("{step}: {}\n", unifier.display(notation))).collect::<String>() + &ending,
            || json!({"chain": chain.iter().map(|unifier| listing::unifier_json(unifier, notation)).collect::<Value>(), "reason": reason}),
        );
        Ok(if reason.is_some() { Exit::Unknown } else { Exit::Yes })
    }
}
