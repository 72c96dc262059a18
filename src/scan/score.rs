//! The odds that a pair is one class, and the evidence behind them.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::catalog::Pair;
use super::differences::{Atoms, Mismatch};
use super::feature::{EvidenceKind, Feature, Observation};
use super::finding::Evidence;
use super::model::{Weights, log_odds};
use super::survey::Survey;
use crate::term::TermId;
use crate::unify::Task;

// Histories have too few pairs of the next three kinds to fit their weights, so these are stated.

/// The least score of classes that the ontology makes equivalent without saying so.
const EQUIVALENT: f64 = 0.5;
/// The weight of an axiom that says so.
const DECLARED: f64 = -4.0;
/// The least score if one definition spells out a class that the other names, and nothing else does.
const SPELT_OUT: f64 = 0.12;
/// Where a least score applies, the other evidence keeps this share of its weight, so that it still orders pairs.
const KEPT_SHARE: f64 = 0.05;

/// One summand of the log-odds.
#[derive(Clone, Copy)]
enum Ground {
    Observed(Observation),
    Equivalent,
    Declared,
    SpeltOut,
    /// Across two ontologies, a class is likely to have just one partner.
    OtherPartners,
}

impl Ground {
    fn kind(self) -> EvidenceKind {
        match self {
            Self::Observed(observation) => observation.feature.kind(),
            Self::Equivalent | Self::Declared | Self::SpeltOut => EvidenceKind::Structure,
            Self::OtherPartners => EvidenceKind::Contrast,
        }
    }

    fn describe(self) -> String {
        match self {
            Self::Observed(observation) => return observation.describe(),
            Self::Equivalent => "the ontology entails that they are equivalent",
            Self::Declared => "an axiom declares them equivalent",
            Self::SpeltOut => {
                "the value reads as the variable's missing definition: its told superclass, narrowed down"
            }
            Self::OtherPartners => "one of them has another likely partner",
        }
        .to_owned()
    }
}

pub(super) struct Scorer {
    weights: Weights,
    ignored: Vec<EvidenceKind>,
    /// Among the leads that spell a class out, how many have each variable, and each value.
    spelt_variables: FxHashMap<TermId, usize>,
    spelt_values: FxHashMap<Atoms, usize>,
    /// Across two ontologies, the sum of the odds of each class's candidates.
    odds: FxHashMap<TermId, f64>,
}

impl Scorer {
    /// The scorer, and the candidates with their log-odds, best first.
    pub fn rank(survey: &Survey, weights: &Weights, ignored: &[EvidenceKind], task: &Task) -> (Self, Vec<(f64, Pair)>) {
        let (spelt_variables, spelt_values, odds) = Default::default();
        let mut scorer =
            Self { weights: weights.clone(), ignored: ignored.to_vec(), spelt_variables, spelt_values, odds };
        for mismatch in survey.leads().flat_map(|lead| lead.spellings(&survey.catalog)) {
            *scorer.spelt_variables.entry(mismatch.variable).or_default() += 1;
            *scorer.spelt_values.entry(mismatch.opposite.clone()).or_default() += 1;
        }
        task.counters.expect_steps(survey.candidates.len());
        let score = |&pair: &Pair| {
            task.counters.add_step();
            (scorer.log_odds(survey, pair, 0), pair)
        };
        let mut ranked: Vec<_> =
            survey.candidates.par_iter().filter(|_| task.budget.check().is_ok()).map(score).collect();
        if survey.sides.are_two() && !ignored.contains(&EvidenceKind::Contrast) {
            for &(log_odds, pair) in &ranked {
                pair.into_iter().for_each(|class| *scorer.odds.entry(class).or_default() += log_odds.exp());
            }
            ranked.iter_mut().for_each(|(log_odds, pair)| *log_odds += scorer.competition(*pair, log_odds.exp()));
        }
        ranked.par_sort_by(|one, other| other.0.total_cmp(&one.0));
        (scorer, ranked)
    }

    /// `collapsed` is the number of other pairs that the reasoner found to become equivalent.
    pub fn log_odds(&self, survey: &Survey, pair: Pair, collapsed: usize) -> f64 {
        self.total(&self.grounds(survey, pair, collapsed))
    }

    pub fn evidence(&self, survey: &Survey, pair: Pair, collapsed: usize) -> impl Iterator<Item = Evidence> {
        let grounds = self.grounds(survey, pair, collapsed).into_iter();
        grounds.map(|(ground, weight)| Evidence { kind: ground.kind(), weight, text: ground.describe() })
    }

    fn total(&self, grounds: &[(Ground, f64)]) -> f64 {
        self.weights.intercept + grounds.iter().map(|ground| ground.1).sum::<f64>()
    }

    fn grounds(&self, survey: &Survey, pair: Pair, collapsed: usize) -> Vec<(Ground, f64)> {
        let weigh = |seen| (Ground::Observed(seen), self.weights.of(seen));
        let counts = |ground: &(Ground, f64)| !self.ignored.contains(&ground.0.kind());
        let mut grounds: Vec<_> = survey.observe(pair).into_iter().map(weigh).filter(counts).collect();
        grounds.extend(self.stated(survey, pair, self.total(&grounds)).filter(counts));
        if !self.odds.is_empty() {
            let own = if survey.candidates.binary_search(&pair).is_ok() { self.total(&grounds).exp() } else { 0.0 };
            grounds.push((Ground::OtherPartners, self.competition(pair, own)));
        }
        if collapsed > 0 {
            // The reasoner's count replaces the one from the hierarchy.
            grounds.retain(|ground| ground.0.kind() != EvidenceKind::Collapse);
            grounds.extend(
                Some(weigh(Observation { feature: Feature::Collapses, value: collapsed as f32 })).filter(counts),
            );
        }
        grounds
    }

    /// What logic alone says of a pair whose other evidence gives the log-odds `fitted`.
    fn stated(&self, survey: &Survey, pair: Pair, fitted: f64) -> Option<(Ground, f64)> {
        let lift = |least: f64| (1.0 - KEPT_SHARE) * (least - fitted);
        if survey.catalog.are_declared_equivalent(pair) {
            return Some((Ground::Declared, DECLARED));
        }
        if survey.catalog.are_equivalent(pair[0], pair[1]) {
            return Some((Ground::Equivalent, lift(log_odds(EQUIVALENT)).max(1.0)));
        }
        let spellings = Some(survey.lead(pair)?.0.spellings(&survey.catalog)).filter(|all| !all.is_empty())?;
        let support = |mismatch @ Mismatch { variable, opposite }: &Mismatch| {
            // A name has one meaning, so several spellings share the odds.
            let rivals = self.spelt_variables[variable] * self.spelt_values[opposite];
            f64::from(survey.alike_meaning(mismatch).unwrap_or(0.0)) - (rivals as f64).ln()
        };
        // Each further assumption halves the odds.
        let doubt = (spellings.len() - 1) as f64 * std::f64::consts::LN_2;
        let least = log_odds(SPELT_OUT) - doubt + spellings.iter().map(support).fold(f64::MAX, f64::min);
        Some((Ground::SpeltOut, lift(least))).filter(|ground| ground.1 > 0.0)
    }

    /// If a class has at most one partner, the odds of a pair are divided by one plus those of its competitors.
    fn competition(&self, pair: Pair, own_odds: f64) -> f64 {
        -pair.iter().filter_map(|class| self.odds.get(class)).map(|all| (all - own_odds).max(0.0)).sum::<f64>().ln_1p()
    }
}
