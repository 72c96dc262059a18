//! Tab-separated reports, with one row for each pair.

use std::collections::BTreeMap;

use super::{Style, edit};
use crate::ontology::{absolute_iri, obo_curie};
use crate::scan::catalog::fingerprint;
use crate::scan::{Finding, Member, Scan};

/// Text that a spreadsheet takes as one cell and never as a formula.
fn cell(text: &str) -> String {
    let text: String = text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
    let text = if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text };
    if text.contains('"') { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

fn row(cells: &[&str]) -> String {
    cells.iter().map(|text| cell(text)).collect::<Vec<_>>().join("\t") + "\n"
}

fn label(member: &Member) -> &str {
    member.label.as_deref().unwrap_or_default()
}

pub(crate) fn tsv(scan: &Scan, style: Style) -> String {
    let mut text = "rank\tid\tkind\tscore\tunifier\tfirst\tfirst_label\tfirst_definition\tsecond\tsecond_label\tsecond_definition\tevidence\tedit\n".to_owned();
    for (rank, finding) in (1..).zip(&scan.findings) {
        let evidence: Vec<String> =
            finding.evidence.iter().map(|item| format!("{} ({:+.1})", item.text, item.weight)).collect();
        let (rank, score, unifier) =
            (format!("{rank}"), finding.score.to_string(), style.unifier(finding).display(style.notation).to_string());
        for [one, other] in &finding.pairs {
            let [first, second] =
                [one, other].map(|member| style.definition(member.definition.as_ref()).unwrap_or_default());
            text += &row(&[
                &rank,
                &finding.id,
                finding.kind(),
                &score,
                &unifier,
                &one.iri,
                label(one),
                &first,
                &other.iri,
                label(other),
                &second,
                &evidence.join("; "),
                &edit(finding, style.notation),
            ]);
        }
    }
    text
}

/// SSSOM wants CURIEs, and a prefix for each namespace.
#[derive(Default)]
struct Prefixes(BTreeMap<String, String>);

impl Prefixes {
    fn curie(&mut self, member: &Member) -> String {
        let iri = absolute_iri(&member.iri);
        let obo = obo_curie(&iri).and_then(|curie| Some(curie.split_once(':')?.0.to_owned()));
        let end = iri.rfind(['#', '/', ':']).map_or(0, |at| at + 1) + obo.as_ref().map_or(0, |prefix| prefix.len() + 1);
        let fresh = obo.unwrap_or_else(|| format!("ns{}", self.0.len() + 1));
        format!("{}:{}", self.0.entry(iri[..end].to_owned()).or_insert(fresh), &iri[end..])
    }
}

/// The pairs as a mapping set in the Simple Standard for Sharing Ontological Mappings.
pub(crate) fn sssom(scan: &Scan, style: Style) -> String {
    let (mut prefixes, mut rows) = (Prefixes::default(), String::new());
    let reason = |finding: &Finding| match finding.is_equivalence() {
        true => ("owl:equivalentClass", "semapv:LogicalReasoning", String::new()),
        false => (
            "skos:closeMatch",
            "semapv:CompositeMatching",
            format!("equivalent if {}", style.unifier(finding).display(style.notation)),
        ),
    };
    for finding in &scan.findings {
        let (predicate, justification, comment) = reason(finding);
        for [one, other] in &finding.pairs {
            let (subject, object) = (prefixes.curie(one), prefixes.curie(other));
            rows += &row(&[
                &subject,
                label(one),
                predicate,
                &object,
                label(other),
                justification,
                &finding.score.to_string(),
                &comment,
            ]);
        }
    }
    // In quotes, because YAML reads a bare prefix such as NO or 1 as no string.
    let map: String = prefixes
        .0
        .iter()
        .map(|(base, prefix)| format!("#  {}: {}\n", serde_json::json!(prefix), serde_json::json!(base)))
        .collect();
    format!(
        "#curie_map:\n#  owl: http://www.w3.org/2002/07/owl#\n#  semapv: https://w3id.org/semapv/vocab/\n\
         #  skos: http://www.w3.org/2004/02/skos/core#\n{map}\
         #mapping_set_id: https://w3id.org/sssom/mappings/slmo-{:016x}\n#license: https://w3id.org/sssom/license/unspecified\n\
         #mapping_tool: slmo\n\
         subject_id\tsubject_label\tpredicate_id\tobject_id\tobject_label\tmapping_justification\tconfidence\tcomment\n{rows}",
        fingerprint(&rows)
    )
}
