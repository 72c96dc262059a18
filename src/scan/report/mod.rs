//! A scan for people, spreadsheets and other tools. Labels stay text in each of them.

mod html;
mod tables;
mod text;

pub(crate) use html::html;
pub(crate) use tables::{sssom, tsv};
pub(crate) use text::text;

use serde_json::{Value, json};

use super::{Correspondence, Finding, Scan};
use crate::ontology::{Naming, StatedAxiom};
use crate::syntax::{Expr, Notation};
use crate::theory::Unifier;

pub(crate) const CUT: &str = "The list is cut here. A larger --top may show more.";

/// How terms are written in a report.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub notation: Notation,
    pub naming: Naming,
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

pub(crate) fn json(scan: &Scan, style: Style) -> Value {
    let stated = |axiom: &StatedAxiom| json!({"axiom": axiom.display(style.notation, style.naming).to_string(), "place": axiom.location()});
    let finding = |finding: &Finding| {
        let entries = style.unifier(finding).entries.iter();
        let of_pairs = |field: &dyn Fn(&super::Member) -> Value| -> Value {
            finding.pairs.iter().map(|pair| pair.iter().map(field).collect::<Value>()).collect()
        };
        let evidence = finding
            .evidence
            .iter()
            .map(|item| json!({"kind": item.kind.name(), "weight": item.weight, "text": item.text}));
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
    };
    let notes: Value = scan.warnings.iter().map(ToString::to_string).collect();
    let relation = |found: &Correspondence| json!({"relation": found.relation, "counterpart": found.counterpart, "support": found.support});
    json!({
        "findings": scan.findings.iter().map(finding).collect::<Value>(),
        "dismissed": scan.dismissed,
        "cut": scan.is_cut,
        "notes": notes,
        "relations": scan.relations.iter().map(relation).collect::<Value>(),
        "reason": scan.why_empty,
    })
}
