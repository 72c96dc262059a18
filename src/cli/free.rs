//! The flag for free symbols, in the commands that take terms and no theory.

use crate::error::Result;
use crate::syntax::{Parser, Source, Term};

#[derive(clap::Args)]
pub(super) struct FreeFlag {
    /// Operators that are not monotone, as after `free` in a theory
    #[arg(long, value_name = "NAMES")]
    free: Vec<String>,
}

impl FreeFlag {
    /// `term` with those operators marked.
    pub fn mark(&self, term: Term) -> Result<Term> {
        self.free.iter().try_fold(term, |term, names| {
            Ok(term.with_free(Parser::new(&Source::new("<free>", names)).whole(Parser::names)?.0))
        })
    }
}
