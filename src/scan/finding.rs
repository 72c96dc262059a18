//! What a scan reports.

use super::catalog::{Catalog, mix};
use super::check::Consequences;
use super::evidence::{Indicators, Scales};
use super::indicator::EvidenceKind;
use super::proposal::Proposal;
use crate::error::Warning;
use crate::ontology::{Naming, StatedAxiom};
use crate::syntax::{Comparison, Expr, Relation, Symbol};
use crate::term::{Name, TermId};
use crate::theory::Unifier;

/// Evidence that weighs less than this is not shown.
const MIN_SHOWN_WEIGHT: f64 = 0.1;

/// The result of a scan.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scan {
    /// The findings, best first.
    pub findings: Vec<Finding>,
    /// How many better or equally good findings were left out because they are dismissed.
    pub dismissed: usize,
    /// Whether there are more findings than were asked for.
    pub is_cut: bool,
    /// What limits the scan, such as missing labels.
    pub warnings: Vec<Warning>,
}

/// Classes that say the same thing, either already or once some primitive classes are defined.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// A short name that depends only on the unifier, or on the classes if there is none.
    pub id: String,
    /// The definitions to add. It is empty if the classes are equivalent already.
    pub unifier: Unifier,
    /// The pairs of classes that are then equivalent, as the reasoner has verified.
    pub pairs: Vec<[Member; 2]>,
    /// From 0 to 1. It orders findings, and is no probability.
    pub score: f64,
    /// What speaks for the finding and against it, strongest first.
    pub evidence: Vec<Evidence>,
    /// If the classes are equivalent already, a minimal set of axioms for each pair, all in one list.
    pub justification: Vec<StatedAxiom>,
    /// A short name that equivalences share if the same axioms about other classes bring them about.
    pub cause: Option<String>,
    pub(crate) labelled: Unifier,
    /// What else follows from the edit, by label.
    pub(crate) side_effects: Vec<Comparison>,
}

/// A class in a [`Finding`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Member {
    /// Its IRI, or its name if it has none.
    pub iri: String,
    /// Its label, if it has one.
    pub label: Option<String>,
    pub(super) class: Name,
    pub(crate) id: Symbol,
    pub(crate) name: Symbol,
    /// By label.
    pub(crate) definition: Option<Expr>,
}

/// One reason for or against a [`Finding`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evidence {
    /// Its kind.
    pub kind: EvidenceKind,
    /// Positive if it speaks for the finding.
    pub weight: f64,
    /// The reason in words.
    pub text: String,
}

fn rounded(number: f64) -> f64 {
    (number * 1e4).round() / 1e4
}

impl Finding {
    /// Whether the classes are equivalent with no edit.
    pub fn is_equivalence(&self) -> bool {
        self.unifier.entries.is_empty()
    }

    pub(crate) fn kind(&self) -> &'static str {
        if self.is_equivalence() { "equivalent" } else { "unifiable" }
    }

    pub(super) fn new(
        scales: &Scales,
        proposal: &Proposal,
        consequences: Option<&Consequences>,
        indicators: &Indicators,
    ) -> Self {
        let catalog = scales.catalog;
        let (variables, values): (Vec<_>, Vec<_>) = proposal.values.iter().copied().unzip();
        let spell_unifier =
            |naming| Unifier::written_out(catalog.signature, &catalog.terms, &variables, &values, naming);
        let counted = indicators.iter().filter(|(indicator, share)| {
            scales.counts(*indicator) && (indicator.weight() * share).abs() >= MIN_SHOWN_WEIGHT
        });
        let mut evidence: Vec<Evidence> = counted
            .map(|&(indicator, share)| Evidence {
                kind: indicator.kind(),
                weight: rounded(indicator.weight() * share),
                text: if share < 1.0 { format!("in part, {}", indicator.describe()) } else { indicator.describe() },
            })
            .collect();
        evidence.sort_by(|one, other| other.weight.abs().total_cmp(&one.weight.abs()));
        let statement = |relation| {
            move |(left, right)| {
                let [left, right] =
                    [left, right].map(|side| catalog.signature.spell_term(&catalog.terms, side, Naming::Labels));
                Comparison { left, relation, right }
            }
        };
        let side_effects = consequences.into_iter().flat_map(|Consequences { added, collapsed, .. }| {
            added
                .iter()
                .copied()
                .map(statement(Relation::Below))
                .chain(collapsed.iter().map(|&pair| pair.into()).map(statement(Relation::Equal)))
        });
        let mut pairs = proposal.pairs.clone();
        pairs.sort_by_cached_key(|&pair| {
            std::cmp::Reverse(
                (scales.total(scales.of_pair(pair).into_iter().map(|indicator| (indicator, 1.0))) * 1e4) as i64,
            )
        });
        Self {
            id: format!("{:08x}", identity(catalog, proposal) >> 32),
            unifier: spell_unifier(Naming::Ids),
            labelled: spell_unifier(Naming::Labels),
            pairs: pairs.into_iter().map(|pair| pair.map(|class| Member::new(catalog, class))).collect(),
            score: rounded(1.0 / (1.0 + (1.0 - scales.total(indicators.iter().copied()) / 3.0).exp())),
            evidence,
            justification: Vec::new(),
            cause: None,
            side_effects: side_effects.collect(),
        }
    }
}

fn identity(catalog: &Catalog, proposal: &Proposal) -> u64 {
    let pairs = proposal.pairs.iter().filter(|_| proposal.values.is_empty()).map(|&pair| pair.into());
    let of =
        |(one, other): (TermId, TermId)| mix(catalog.fingerprint(one)).wrapping_add(mix(catalog.fingerprint(other)));
    proposal.values.iter().copied().chain(pairs).map(of).map(mix).fold(0, u64::wrapping_add)
}

impl Member {
    fn new(catalog: &Catalog, class: TermId) -> Self {
        let (signature, entity) = (catalog.signature, catalog.entity(class));
        Self {
            iri: entity.id.to_string(),
            label: entity.label().map(str::to_owned),
            class: catalog.name(class),
            id: signature.spell_name(catalog.name(class), Naming::Ids),
            name: signature.spell_name(catalog.name(class), Naming::Labels),
            definition: catalog
                .class(class)
                .definitions
                .first()
                .map(|&body| signature.spell_term(&catalog.terms, body, Naming::Labels)),
        }
    }
}
