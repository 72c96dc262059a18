//! `slmo reduce`

use serde_json::json;

use super::free::FreeFlag;
use super::{Console, Exit, argument};
use crate::error::{Result, Warning};
use crate::workbench::Scratch;

const AS_CONSTANTS: &str = "reduction takes `Self`, individuals, data and OWL's own names as constants, \
    so a shorter term may be equivalent; `slmo prove` knows what they mean";

/// Give the reduced form of a term, with its role depth and size
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo reduce 'r(A) & r(A & B) & 1'")]
pub(super) struct Arguments {
    /// A term in any notation, or - for standard input
    term: String,
    #[command(flatten)]
    free: FreeFlag,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let (term, notation) = argument::term(&self.term)?;
        let reduced = self.free.mark(term)?.reduce();
        let mut scratch = Scratch::default();
        scratch.add(&reduced);
        if scratch.has_built_ins() {
            console.warn(&[Warning::new(AS_CONSTANTS)]);
        }
        let (text, depth, size) =
            (reduced.display(console.notation(notation)).to_string(), reduced.depth(), reduced.size());
        console.report(
            || format!("{text}\nrole depth {depth}, size {size}\n"),
            || json!({"term": text, "depth": depth, "size": size}),
        );
        Ok(Exit::Yes)
    }
}
