//! A scan for people, spreadsheets and other tools. Labels stay text in each of them.

mod html;
mod tables;
mod text;

use html::html;
use tables::{sssom, tsv};
use text::text;

use serde_json::{Value, json};

use super::{Correspondence, Finding, Scan};
use crate::error::Result;
use crate::ontology::{Naming, Ontology, SaveFormat, StatedAxiom, write_definitions};
use crate::report::{ReportFormat, Style, json_report};
use crate::syntax::{Expr, Notation};
use crate::theory::Unifier;

pub(crate) const CUT: &str = "The list is cut here. A larger --top may show more.";

impl Scan {
    /// The findings in `format`. `ontology` is the one that was scanned.
    pub fn report(
        &self,
        ontology: &Ontology,
        format: ReportFormat,
        notation: Notation,
        naming: Naming,
    ) -> Result<String> {
        let (style, skipped) = (Style { notation, naming }, ontology.skipped_line());
        Ok(match format {
            ReportFormat::Table => text(self, style) + &skipped,
            ReportFormat::Json => json_report(json(self, style), ontology),
            ReportFormat::Tsv => tsv(self, style),
            ReportFormat::Sssom => sssom(self, style),
            ReportFormat::Html => {
                let caveats = skipped.lines().chain(self.is_cut.then_some(CUT)).map(str::to_owned);
                let notes: Vec<String> = self.warnings.iter().map(ToString::to_string).chain(caveats).collect();
                let title =
                    if ontology.titles.is_empty() { "an ontology".to_owned() } else { ontology.titles.join(" and ") };
                html(self, &ontology.signature, &title, &notes)?
            }
        })
    }
}

impl Ontology {
    /// The text of a file with the definitions that carry out `findings` of a scan of this ontology.
    pub fn save_findings(&self, findings: &[Finding], format: SaveFormat) -> Result<String> {
        let merged = findings.iter().filter(|finding| finding.is_equivalence()).flat_map(|finding| &finding.pairs);
        let merged = merged.map(|[one, other]| (one.id.clone(), Expr::Name(other.id.clone())));
        let definitions: Vec<_> =
            findings.iter().flat_map(|finding| finding.unifier.entries.clone()).chain(merged).collect();
        write_definitions(&self.signature, &definitions, format)
    }
}

/// As in the JSON report, by ids.
impl serde::Serialize for Scan {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        json(self, Style::default()).serialize(serializer)
    }
}

/// As in the JSON report, by ids.
impl serde::Serialize for Finding {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        finding_json(self, Style::default()).serialize(serializer)
    }
}

impl Style {
    fn unifier(self, finding: &Finding) -> &Unifier {
        if self.naming == Naming::Labels { &finding.labelled } else { &finding.unifier }
    }

    fn definition(self, definition: Option<&Expr>) -> Option<String> {
        definition.map(|body| body.display(self.notation).to_string())
    }
}

/// The ids of the other findings with the same cause.
fn same_cause<'a>(scan: &'a Scan, finding: &Finding) -> Vec<&'a str> {
    let is_other = |other: &&Finding| other.cause.is_some() && other.cause == finding.cause && other.id != finding.id;
    scan.findings.iter().filter(is_other).map(|other| other.id.as_str()).collect()
}

/// The change that makes the classes one.
fn edit(finding: &Finding, notation: Notation) -> String {
    if finding.is_equivalence() {
        return "merge the classes, or add what sets them apart".to_owned();
    }
    if let (true, [(name, value)]) = (is_plain_merge(finding), &finding.labelled.entries[..]) {
        return format!("merge {name} into {}", value.display(notation));
    }
    let definitions =
        finding.labelled.entries.iter().map(|(name, value)| format!("{name} as {}", value.display(notation)));
    format!("define {}, and merge each pair", definitions.collect::<Vec<_>>().join(" and "))
}

/// Whether the finding is just `A := B`, and no other pair follows.
fn is_plain_merge(finding: &Finding) -> bool {
    finding.unifier.entries.len() == 1 && finding.pairs.iter().all(|pair| finding.assumes(pair))
}

fn describe(Correspondence { names: (name, counterpart), support, .. }: &Correspondence) -> String {
    let meaning =
        counterpart.as_ref().map_or("only wraps a definition".to_owned(), |other| format!("stands for {other}"));
    format!("{name} {meaning}, in {support} of the pairs that have one name")
}

fn finding_json(finding: &Finding, style: Style) -> Value {
    let stated = |axiom: &StatedAxiom| axiom.json(style.notation, style.naming);
    let entries = style.unifier(finding).entries.iter();
    let of_pairs = |field: &dyn Fn(&super::Member) -> Value| -> Value {
        finding.pairs.iter().map(|pair| pair.iter().map(field).collect::<Value>()).collect()
    };
    let evidence =
        finding.evidence.iter().map(|item| json!({"kind": item.kind.name(), "weight": item.weight, "text": item.text}));
    json!({
        "id": finding.id,
        "kind": finding.kind(),
        "unifier": entries.map(|(name, value)| (name.to_string(), value.display(style.notation).to_string())).collect::<Value>(),
        "pairs": of_pairs(&|member| json!(member.iri)),
        "score": finding.score,
        "labels": of_pairs(&|member| json!(member.label)),
        "definitions": of_pairs(&|member| json!(style.definition(member.definition.as_ref()))),
        "evidence": evidence.collect::<Value>(),
        "justification": finding.justification.iter().map(stated).collect::<Value>(),
        "cause": finding.cause,
        "edit": edit(finding, style.notation),
        "side_effects": finding.side_effects.iter().map(|effect| effect.display(style.notation).to_string()).collect::<Value>(),
    })
}

fn json(scan: &Scan, style: Style) -> Value {
    let notes: Value = scan.warnings.iter().map(ToString::to_string).collect();
    let relation = |found: &Correspondence| json!({"relation": found.relation, "counterpart": found.counterpart, "support": found.support});
    json!({
        "findings": scan.findings.iter().map(|finding| finding_json(finding, style)).collect::<Value>(),
        "dismissed": scan.dismissed,
        "cut": scan.is_cut,
        "notes": notes,
        "relations": scan.relations.iter().map(relation).collect::<Value>(),
        "reason": scan.why_empty,
    })
}
