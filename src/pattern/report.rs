//! Matches for people, spreadsheets and other tools.

use serde_json::{Value, json};

use super::{Match, Matches};
use crate::error::{Error, Result};
use crate::ontology::{Naming, Ontology};
use crate::report::{ReportFormat, Style, counted, json_report};
use crate::syntax::{Expr, Form, Notation};
use crate::table::{Tsv, aligned};

impl Matches {
    /// The matches as a table, as JSON, or as TSV with the columns of a DOSDP table.
    pub fn report(
        &self,
        ontology: &Ontology,
        format: ReportFormat,
        notation: Notation,
        naming: Naming,
    ) -> Result<String> {
        let style = Style { notation, naming };
        Ok(match format {
            ReportFormat::Table => {
                let mut tables =
                    Vec::from([&self.matches, &self.near_misses].map(|rows| table(rows, &self.variables, style)));
                tables.retain(|table| !table.is_empty());
                tables.join("\n") + &self.summary() + &ontology.skipped_line()
            }
            ReportFormat::Tsv => tsv(self, &self.variables, style),
            ReportFormat::Json => json_report(json(self, style), ontology),
            ReportFormat::Sssom | ReportFormat::Html => {
                return Err(Error::invalid("matches are reported as a table, TSV or JSON"));
            }
        })
    }

    pub(crate) fn summary(&self) -> String {
        let near = self.has_sought_near_misses.then(|| format!(", and {} one part short", self.near_misses.len()));
        format!("{} in all{}\n", counted(self.matches.len(), "instance"), near.unwrap_or_default())
    }
}

/// As in the JSON report, by ids.
impl serde::Serialize for Matches {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json(self, Style::default()).serialize(serializer)
    }
}

impl Match {
    fn value(&self, variable: &str, naming: Naming) -> Option<&Expr> {
        self.entries(naming).iter().find(|(name, _)| *name.text == *variable).map(|entry| &entry.1)
    }

    fn entries(&self, naming: Naming) -> &[(crate::syntax::Symbol, Expr)] {
        &if naming == Naming::Labels { &self.labelled } else { &self.unifier }.entries
    }

    fn lack(&self, style: Style) -> Option<String> {
        let lack = if style.naming == Naming::Labels { &self.labelled_lack } else { &self.lacks };
        lack.as_ref().map(|lack| lack.display(style.notation).to_string())
    }
}

fn cell(term: Option<&Expr>, style: Style) -> String {
    term.map(|term| term.display(style.notation).to_string()).unwrap_or_default()
}

/// One row for each class. There is no table of no classes.
fn table(rows: &[Match], variables: &[String], style: Style) -> String {
    let Some(first) = rows.first() else { return String::new() };
    let header = ["class", "label"].into_iter().chain(variables.iter().map(String::as_str));
    let header = header.chain(first.lacks.as_ref().map(|_| "lacks")).map(str::to_owned).collect();
    let row = |found: &Match| {
        let class = [found.class.id.to_string(), found.class.label.clone().unwrap_or_default()];
        let values = variables.iter().map(|variable| cell(found.value(variable, style.naming), style));
        class.into_iter().chain(values).chain(found.lack(style)).collect()
    };
    aligned(&Vec::from_iter([header].into_iter().chain(rows.iter().map(row))))
}

/// The columns are those of a DOSDP table. Near misses come last, and have one more.
fn tsv(found: &Matches, variables: &[String], style: Style) -> String {
    let has_lacks = !found.near_misses.is_empty();
    let names = ["defined_class"].into_iter().chain(variables.iter().map(String::as_str));
    let header = names.flat_map(|name| [name.to_owned(), format!("{name}_label")]);
    let mut table = Tsv::new(header.chain(has_lacks.then(|| "lacks".to_owned())));
    let bare = |term: Option<&Expr>| match term {
        Some(Expr::Name(name)) if matches!(name.form, Form::Word | Form::Label | Form::Iri) => name.text.to_string(),
        _ => cell(term, style),
    };
    for found in found.matches.iter().chain(&found.near_misses) {
        let class = [found.class.id.text.to_string(), found.class.label.clone().unwrap_or_default()];
        let values =
            variables.iter().flat_map(|name| [Naming::Ids, Naming::Labels].map(|by| bare(found.value(name, by))));
        table.add_row(class.into_iter().chain(values).chain(has_lacks.then(|| found.lack(style).unwrap_or_default())));
    }
    table.finish()
}

fn json(found: &Matches, style: Style) -> Value {
    let row = |found: &Match| {
        let entries =
            found.entries(style.naming).iter().map(|(name, value)| (name.to_string(), cell(Some(value), style)));
        let mut row =
            json!({"class": found.class.iri, "label": found.class.label, "unifier": entries.collect::<Value>()});
        found.lack(style).into_iter().for_each(|lack| row["lacks"] = json!(lack));
        row
    };
    json!({
        "matches": found.matches.iter().map(row).collect::<Value>(),
        "near_misses": found.near_misses.iter().map(row).collect::<Value>(),
        "undecided": found.undecided.iter().map(|class| class.iri.as_str()).collect::<Value>(),
    })
}
