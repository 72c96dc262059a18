//! What the reports of scans and of matches have in common.

use serde_json::{Value, json};

use crate::ontology::{Naming, Ontology};
use crate::syntax::Notation;

/// The form of a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReportFormat {
    /// For a terminal.
    Table,
    /// One JSON object.
    Json,
    /// Tab-separated, for a spreadsheet.
    Tsv,
    /// A mapping set in SSSOM. Only a scan has it.
    Sssom,
    /// One page with search and filters. Only a scan has it.
    Html,
}

/// How terms are written in a report.
#[derive(Clone, Copy, Default)]
pub(crate) struct Style {
    pub notation: Notation,
    pub naming: Naming,
}

/// The object `fields` as one line, with what was left out of `ontology`.
pub(crate) fn json_report(mut fields: Value, ontology: &Ontology) -> String {
    fields["skipped"] = json!(ontology.skipped());
    fields["missing_imports"] = json!(ontology.missing_imports());
    format!("{fields}\n")
}

pub(crate) fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    match count.as_str() {
        "1" => format!("1 {noun}"),
        _ if noun.ends_with('s') => format!("{count} {noun}es"),
        _ => format!("{count} {noun}s"),
    }
}
