//! What a scan reports.

use super::alignment::Counterpart;
use super::catalog::Catalog;
use super::checked::Checked;
use super::feature::EvidenceKind;
use super::model::log_odds;
use super::score::Scorer;
use super::sides::Side;
use super::survey::Survey;
use crate::error::Warning;
use crate::ontology::{Kind, Naming, Signature, StatedAxiom};
use crate::reasoner::NOTHING;
use crate::syntax::{Comparison, Expr, Goal, Relation, Symbol, Term};
use crate::term::{Name, Role, TermId, Terms};
use crate::theory::Unifier;

/// Evidence that weighs less than this is not shown.
const MIN_SHOWN_WEIGHT: f64 = 0.3;
/// Scores and weights have four decimals. No score is 0, so that a gate at 0 stops every finding.
const PRECISION: f64 = 1e4;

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
    /// Across two ontologies, the relations that seem to correspond, best first.
    pub relations: Vec<Correspondence>,
    /// If there is no finding, why not.
    pub why_empty: Option<String>,
    /// The findings that [`with_wanted`](super::ScanOptions::with_wanted) names, if they are not among the best.
    pub wanted: Vec<Finding>,
}

/// A relation of one ontology, and how the other says the same.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Correspondence {
    /// Its IRI.
    pub relation: String,
    /// The IRI of the second ontology's relation. It is `None` if `relation` only wraps definitions that the other
    /// ontology writes bare.
    pub counterpart: Option<String>,
    /// How many pairs of classes with one name show this.
    pub support: usize,
    pub(super) names: (Symbol, Option<Symbol>),
}

/// Classes that say the same thing, either already or once some classes are given a value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// A short name that depends only on the unifier, or on the classes if there is none.
    pub id: String,
    /// The definitions to add. It is empty if the classes are equivalent already.
    pub unifier: Unifier,
    /// The pairs of classes that are then equivalent, as the reasoner has verified. The likeliest comes first.
    pub pairs: Vec<[Member; 2]>,
    /// From 0 to 1: an estimate of the share of its pairs that curators will merge.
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

/// A class in a [`Finding`] or a [`Match`](crate::Match).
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
    (number * PRECISION).round() / PRECISION
}

impl Finding {
    /// Whether the classes are equivalent with no edit.
    pub fn is_equivalence(&self) -> bool {
        self.unifier.entries.is_empty()
    }

    /// What else follows from the edit, by label.
    pub fn side_effects(&self) -> Vec<Goal> {
        self.side_effects.iter().map(Goal::of).collect()
    }

    pub(crate) fn kind(&self) -> &'static str {
        if self.is_equivalence() { "equivalent" } else { "unifiable" }
    }

    /// Whether the pair is a variable and its value.
    pub(super) fn assumes(&self, pair: &[Member; 2]) -> bool {
        let is_one = |symbol: &Symbol| pair.iter().any(|member| member.id == *symbol);
        self.unifier
            .entries
            .iter()
            .any(|(name, value)| is_one(name) && matches!(value, Expr::Name(other) if is_one(other)))
    }

    pub(super) fn new(survey: &Survey, scorer: &Scorer, checked: &Checked) -> Self {
        let catalog = &survey.catalog;
        let (variables, values): (Vec<_>, Vec<_>) = checked.assumptions.iter().unzip();
        let spell_unifier =
            |naming| Unifier::written_out(catalog.signature, &catalog.terms, &variables, &values, naming);
        let statement = |relation, sides: [TermId; 2]| {
            let [left, right] = sides.map(|side| catalog.signature.spell_term(&catalog.terms, side, Naming::Labels));
            Comparison { left, relation, right }
        };
        let added = checked.added.iter().map(|&sides| statement(Relation::Below, sides.into()));
        let members = |mut pair: [TermId; 2]| {
            pair.sort_by_key(|&class| survey.sides.of(class) == Side::Second);
            pair.map(|class| Member::new(catalog, class))
        };
        Self {
            id: checked.id(survey),
            unifier: spell_unifier(Naming::Ids),
            labelled: spell_unifier(Naming::Labels),
            pairs: checked.pairs().map(members).collect(),
            score: rounded(checked.score).max(PRECISION.recip()),
            evidence: evidence(survey, scorer, checked),
            justification: Vec::new(),
            cause: None,
            side_effects: added.chain(checked.collapsed.iter().map(|&pair| statement(Relation::Equal, pair))).collect(),
        }
    }
}

/// That of the best pair, and what the other pairs take from its odds.
fn evidence(survey: &Survey, scorer: &Scorer, checked: &Checked) -> Vec<Evidence> {
    let (best, pair) = checked.pairs[0];
    let others = Evidence {
        kind: EvidenceKind::Collapse,
        weight: log_odds(checked.score) - log_odds(best),
        text: format!("the other pairs that it merges are less likely ({})", checked.pairs.len() - 1),
    };
    let all = scorer.evidence(survey, pair, checked.collapsed.len()).chain([others]);
    let shown = all.filter(|item| item.weight.is_finite() && item.weight.abs() >= MIN_SHOWN_WEIGHT);
    let mut evidence: Vec<Evidence> = shown.map(|item| Evidence { weight: rounded(item.weight), ..item }).collect();
    evidence.sort_by(|one, other| other.weight.abs().total_cmp(&one.weight.abs()));
    evidence
}

impl Correspondence {
    pub(super) fn all(survey: &Survey) -> Vec<Self> {
        let signature = survey.catalog.signature;
        let iri = |role| signature.role(role).id.to_string();
        let name = |role: Role| signature.spell(Kind::Role, role.0, Naming::Labels);
        let correspondence = |&(role, counterpart, support): &(Role, Counterpart, usize)| {
            let other = if let Counterpart::Role(other) = counterpart { Some(other) } else { None };
            Self { relation: iri(role), counterpart: other.map(iri), support, names: (name(role), other.map(name)) }
        };
        survey.alignment.correspondences.iter().map(correspondence).collect()
    }
}

impl Member {
    /// The class as a term, by its id.
    pub fn term(&self) -> Term {
        Term::constant(&self.id)
    }

    /// In a finding, its first definition by label.
    pub fn definition(&self) -> Option<Term> {
        self.definition.as_ref().map(Term::of)
    }

    /// With no definition.
    pub(crate) fn of(signature: &Signature, terms: &Terms, class: TermId) -> Self {
        let class = terms.as_name(class).unwrap_or(NOTHING);
        Self {
            iri: signature.class(class).id.to_string(),
            label: signature.class(class).label().map(str::to_owned),
            class,
            id: signature.spell_name(class, Naming::Ids),
            name: signature.spell_name(class, Naming::Labels),
            definition: None,
        }
    }

    fn new(catalog @ Catalog { signature, terms, .. }: &Catalog, class: TermId) -> Self {
        let body = catalog.class(class).definitions.first();
        let definition = body.map(|&body| signature.spell_term(terms, body, Naming::Labels));
        Self { definition, ..Self::of(signature, terms, class) }
    }
}
