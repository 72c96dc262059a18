//! `slmo inspect`

use std::path::PathBuf;

use serde_json::json;

use super::{Console, Exit};
use crate::error::Result;
use crate::limits::Reason;

/// Show what an ontology holds, what is left out, and whether the search is complete for it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo inspect theories/clinic.obo")]
pub(super) struct Arguments {
    /// An ontology in any supported syntax, or - for standard input
    ontology: PathBuf,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let ontology = console.load_ontology(&self.ontology, None)?;
        let summary = ontology.summary();
        let sizes = [
            ("classes", summary.classes),
            ("properties", summary.properties),
            ("definitions", summary.definitions),
            ("axioms", summary.axioms),
            ("property_axioms", summary.property_axioms),
        ];
        let mut text: String =
            sizes.iter().map(|(name, size)| format!("{size:>8} {}\n", name.replace('_', " "))).collect();
        text.extend(ontology.skipped().iter().map(|(kind, count)| format!("{count:>8} left out: {kind}\n")));
        text.extend(summary.missing_imports.iter().map(|iri| format!("The import {iri} is missing.\n")));
        let obstacle = summary.incompleteness.map(|reason| match reason {
            Reason::RoleChains => "property chains",
            Reason::TooLarge => "axioms, which are too large to test for cycles",
            _ => "cyclic axioms",
        });
        text += &obstacle.map_or("The search is complete for the EL part.\n".to_owned(), |obstacle| {
            format!("The search is sound, but it may end in `unknown` where a question involves the {obstacle}.\n")
        });
        let mut fields = serde_json::Value::from_iter(sizes);
        fields["skipped"] = json!(ontology.skipped());
        fields["missing_imports"] = json!(summary.missing_imports);
        fields["complete"] = json!(obstacle.is_none());
        fields["reason"] = json!(summary.incompleteness.map(Reason::code));
        console.report(|| text, || fields);
        Ok(Exit::Yes)
    }
}
