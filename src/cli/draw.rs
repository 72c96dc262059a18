//! `slmo draw`

use std::path::PathBuf;

use serde_json::json;

use super::flags::ProblemFlags;
use super::free::FreeFlag;
use super::{Console, Exit, argument};
use crate::error::{Error, Result};
use crate::unify::Request;

/// Write a picture in Graphviz's DOT language
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo draw order theories/local-unifiers.slmo")]
pub(super) struct Arguments {
    #[command(subcommand)]
    subject: Subject,
}

#[derive(clap::Subcommand)]
enum Subject {
    /// The e-graph of a term, with the reduced forms marked
    #[command(after_help = "Example:\n  slmo draw term 'r(A) & r(A & B)'")]
    Term {
        /// A term in any notation, or - for standard input
        term: String,
        #[command(flatten)]
        free: FreeFlag,
    },
    /// The shared form of a unifier
    #[command(after_help = "Example:\n  slmo draw unifier theories/exponential.slmo")]
    Unifier {
        /// A theory file, or - for standard input
        file: PathBuf,
        /// A substitution [default: the first minimal unifier]
        unifier: Option<String>,
    },
    /// The order among the local unifiers, with the minimal ones marked
    #[command(after_help = "Example:\n  slmo draw order theories/local-unifiers.slmo")]
    Order(Box<ProblemFlags>),
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let dot = match self.subject {
            Subject::Term { term, free } => {
                let (term, notation) = argument::term(&term)?;
                free.mark(term)?.draw(console.notation(notation))
            }
            Subject::Unifier { file, unifier } => {
                let (theory, options) = (console.load_theory(&file)?, console.options(Request::First(1)));
                let unifier = match unifier {
                    Some(given) => argument::unifier(&given)?.0,
                    None => {
                        let mut answer = theory.unify(&options)?;
                        let missing =
                            answer.reason.map_or(Error::invalid("the problem has no unifier to draw"), Error::from);
                        answer.unifiers.pop().ok_or(missing)?
                    }
                };
                theory.draw_unifier(&unifier, &options, console.notation(theory.notation()))?
            }
            Subject::Order(problem) => {
                let theory = problem.require_goals()?.load(console)?;
                theory.draw_order(&console.options(Request::All), console.notation(theory.notation()))?
            }
        };
        console.report(|| dot.clone(), || json!({"dot": dot}));
        Ok(Exit::Yes)
    }
}
