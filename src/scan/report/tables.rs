//! Tab-separated reports, with one row for each pair.

use std::collections::BTreeMap;

use super::{Style, edit};
use crate::ontology::{absolute_iri, obo_curie};
use crate::scan::fingerprint::fingerprint;
use crate::scan::{Finding, Member, Scan};
use crate::table::Tsv;

fn label(member: &Member) -> &str {
    member.label.as_deref().unwrap_or_default()
}

pub(crate) fn tsv(scan: &Scan, style: Style) -> String {
    let columns = "rank id kind score unifier first first_label first_definition second second_label second_definition";
    let mut table = Tsv::new(columns.split(' ').chain(["evidence", "edit"]));
    for (rank, finding) in (1..).zip(&scan.findings) {
        let evidence: Vec<String> =
            finding.evidence.iter().map(|item| format!("{} ({:+.1})", item.text, item.weight)).collect();
        let (rank, score, unifier) =
            (format!("{rank}"), finding.score.to_string(), style.unifier(finding).display(style.notation).to_string());
        for [one, other] in &finding.pairs {
            let [first, second] =
                [one, other].map(|member| style.definition(member.definition.as_ref()).unwrap_or_default());
            table.add_row([
                &*rank,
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
    table.finish()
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
    let columns =
        "subject_id subject_label predicate_id object_id object_label mapping_justification confidence comment";
    let (mut prefixes, mut table) = (Prefixes::default(), Tsv::new(columns.split(' ')));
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
            table.add_row([
                &*subject,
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
    let rows = table.finish();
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
         #mapping_tool: slmo\n{rows}",
        fingerprint(&rows)
    )
}
