//! Why the classes of a finding are equivalent, and which findings are so for the same reason.

use std::collections::BTreeMap;

use super::Finding;
use super::fingerprint::fingerprint;
use crate::limits::{Budget, Reason};
use crate::ontology::{Naming, Ontology, StatedAxiom};
use crate::reasoner::Axiom;
use crate::syntax::{Comparison, Expr, Notation, Statement};

/// Gives each equivalence among `findings` its justification and its cause.
pub(super) fn explain(ontology: &Ontology, findings: &mut [Finding], budget: &Budget) -> Result<(), Reason> {
    let claim = |pair: &[super::Member; 2]| {
        let [one, other] = pair.each_ref().map(|member| ontology.terms.find_name(member.class));
        Some(Axiom::Equivalence(one?, other?))
    };
    let mut equivalences: Vec<&mut Finding> = findings.iter_mut().filter(|finding| finding.is_equivalence()).collect();
    let claims: Vec<Vec<Axiom>> =
        equivalences.iter().map(|finding| finding.pairs.iter().filter_map(claim).collect()).collect();
    let mut justifications = ontology.justify(&claims.concat(), budget)?.into_iter();
    for (finding, claims) in equivalences.iter_mut().zip(claims) {
        for axiom in justifications.by_ref().take(claims.len()).flatten().flatten() {
            finding.justification.extend((!finding.justification.contains(&axiom)).then_some(axiom));
        }
        finding.cause = Some(cause(finding));
    }
    Ok(())
}

/// A short name for the axioms that are not about the finding's own classes. If all are, for all of them.
///
/// So the pairs that `A = B` makes equivalent have the cause of the finding about A and B.
fn cause(finding: &Finding) -> String {
    let is_own = |axiom: &&StatedAxiom| {
        let Statement::Goal(Comparison { left: Expr::Name(subject), .. }) = &axiom.by_ids else { return false };
        finding.pairs.iter().flatten().any(|member| member.id == *subject)
    };
    let (own, shared): (Vec<&StatedAxiom>, Vec<&StatedAxiom>) = finding.justification.iter().partition(is_own);
    let spelt = if shared.is_empty() { own } else { shared }
        .into_iter()
        .map(|axiom| axiom.display(Notation::Ascii, Naming::Ids));
    format!("{:08x}", spelt.map(|text| fingerprint(&text.to_string())).fold(0, u64::wrapping_add) >> 32)
}

/// Moves each finding up behind the best one with its cause.
pub(super) fn group(findings: &mut [Finding]) {
    let mut first = BTreeMap::new();
    for (position, finding) in findings.iter().enumerate() {
        first.entry(finding.cause.clone()).or_insert(position);
    }
    findings.sort_by_key(|finding| first[&finding.cause]);
}
