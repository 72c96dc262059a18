//! `slmo translate`

use std::path::PathBuf;

use serde_json::json;

use super::{Console, Exit, argument, listing};
use crate::error::Result;
use crate::syntax::{Notation, Parser, Source};
use crate::workbench::{Legend, translate_theory};

/// Write a term, a theory or a unifier in another notation
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("input").required(true), after_help = "\
Examples:
  slmo translate 'Woman and child some Thing' --to el
  slmo translate --theory theories/real-man.slmo --to slmo --paper")]
pub(super) struct Arguments {
    /// A term in any notation, or - for standard input
    #[arg(group = "input")]
    term: Option<String>,
    /// A theory file; its comments are kept
    #[arg(long, value_name = "FILE", group = "input")]
    theory: Option<PathBuf>,
    /// A substitution, as "X := r(A), Y := A"
    #[arg(long, group = "input")]
    unifier: Option<String>,
    /// Spell names as the paper does (a, b; x, y; f1, f2), and give the legend
    #[arg(long)]
    paper: bool,
    /// The variables of the term, for --paper
    #[arg(long, value_name = "NAMES", requires = "paper", conflicts_with = "theory")]
    vars: Option<String>,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let notation = console.notation(Notation::Ascii);
        let parse = |names: &String| Parser::new(&Source::new("<variables>", names)).whole(Parser::names);
        let variables = self.vars.as_ref().map(parse).transpose()?.unwrap_or_default().0;
        let (key, text, value, legend) = if let Some(path) = &self.theory {
            let Source { name, text, .. } = Source::read(path)?;
            let (text, legend) = match self.paper {
                true => Legend::respell_theory(&name, &text, notation)?,
                false => (translate_theory(&name, &text, notation)?, Legend::default()),
            };
            ("theory", text.trim_end().to_owned(), text.into(), legend)
        } else if let Some(unifier) = &self.unifier {
            let (unifier, _) = argument::unifier(unifier)?;
            let (unifier, legend) =
                if self.paper { Legend::respell_unifier(&unifier, &variables) } else { (unifier, Legend::default()) };
            ("unifier", unifier.display(notation).to_string(), listing::unifier_json(&unifier, notation), legend)
        } else {
            let (term, _) = argument::term(self.term.as_deref().unwrap_or_default())?;
            let (term, legend) =
                if self.paper { Legend::respell_term(&term, &variables)? } else { (term, Legend::default()) };
            let text = term.display(notation).to_string();
            ("term", text.clone(), text.into(), legend)
        };
        let entries = legend.entries();
        let comments: String = entries.iter().map(|(new, old)| format!("# {new} is {old}\n")).collect();
        let legend = listing::names_json(entries.into_iter().map(|(new, old)| (new, old.to_string())));
        console.report(
            || format!("{text}\n{comments}"),
            || if self.paper { json!({key: value, "legend": legend}) } else { json!({key: value}) },
        );
        Ok(Exit::Yes)
    }
}
