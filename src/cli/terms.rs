//! `slmo terms`

use serde_json::json;

use super::{Console, Exit};
use crate::error::Result;
use crate::syntax::Notation;
use crate::workbench::TermSpace;

/// List or count the terms up to equivalence for a signature and a role depth
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo terms --constants 1 --operators 1 --depth 2 --count")]
pub(super) struct Arguments {
    /// The number of constants
    #[arg(long, value_name = "N")]
    constants: u32,
    /// The number of operators
    #[arg(long, value_name = "M")]
    operators: u32,
    /// The greatest role depth
    #[arg(long, value_name = "D")]
    depth: u32,
    /// Give only their number
    #[arg(long)]
    count: bool,
    /// Refuse to list more terms than this
    #[arg(long, value_name = "N", default_value_t = 10_000, conflicts_with = "count", value_parser = clap::value_parser!(u32).range(..=2_000_000))]
    limit: u32,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let space = TermSpace::new(self.constants, self.operators, self.depth);
        if self.count {
            let count = space.count()?.to_string();
            console.report(|| format!("{count}\n"), || json!({"count": count}));
        } else {
            let notation = console.notation(Notation::Ascii);
            let terms: Vec<String> =
                space.list(self.limit as usize)?.iter().map(|term| term.display(notation).to_string()).collect();
            console.report(|| terms.join("\n") + "\n", || json!({"count": terms.len().to_string(), "terms": terms}));
        }
        Ok(Exit::Yes)
    }
}
