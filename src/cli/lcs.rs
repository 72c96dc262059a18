//! `slmo lcs`

use std::path::PathBuf;

use serde_json::json;

use super::{Console, Exit, argument, listing};
use crate::error::Result;
use crate::syntax::{Notation, Term};
use crate::theory::{TheoryBuilder, Unifier};
use crate::unify::Request;

/// Give the least common subsumer of terms: the most specific term above them all
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  slmo lcs 'A & r(B & C)' 'A & D & r(B) & r(C)'
  slmo lcs --background theories/clinic.obo hepatitis nephritis")]
pub(super) struct Arguments {
    /// Terms in any notation, or - for standard input
    #[arg(required = true)]
    terms: Vec<String>,
    /// A theory or an ontology whose axioms count
    #[arg(long, visible_alias = "ontology", value_name = "FILE")]
    background: Vec<PathBuf>,
    /// A bound on the role depth, which cyclic axioms may need
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let (terms, notations): (Vec<Term>, Vec<Notation>) =
            self.terms.iter().map(|text| argument::term(text)).collect::<Result<_>>()?;
        let written = notations.into_iter().find(|&notation| notation != Notation::Ascii);
        let builder = self.background.iter().fold(TheoryBuilder::new(), |builder, file| builder.with_any_file(file));
        let theory = Box::leak(Box::new(console.load(builder)?));
        let (known, notation) = (theory.warnings().len(), console.notation(written.unwrap_or_default()));
        let common = theory.lcs(&terms, self.depth, &console.options(Request::Decide))?;
        console.warn(&theory.warnings()[known..]);
        let (roots, entries) = Term::written(&[common.term]);
        let (term, helpers) = (roots[0].display(notation).to_string(), Unifier { entries });
        let text = || {
            let has_helpers = !helpers.entries.is_empty();
            let helpers = has_helpers.then(|| format!("where\n{}", listing::unifier_text(&helpers, notation)));
            let bound = if common.lacks_global_facts {
                "This reads individuals as classes, and the top property as any other. A lower one may exist.\n"
            } else if common.is_exact {
                ""
            } else {
                "This is the least within the depth. A deeper one may be less.\n"
            };
            format!("{term}\n{}{bound}{}", helpers.unwrap_or_default(), listing::caveats(theory, None))
        };
        console.report(text, || {
            json!({
                "term": term,
                "helpers": listing::unifier_json(&helpers, notation),
                "exact": common.is_exact,
                "skipped": theory.skipped(),
                "missing_imports": theory.missing_imports(),
            })
        });
        Ok(Exit::Yes)
    }
}
