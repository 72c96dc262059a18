//! A unifier with the pairs that it merges, as the reasoner has verified them, and their scores.

use super::catalog::Pair;
use super::check::{Consequences, consequences};
use super::model::probability;
use super::proposal::{self, Assumptions};
use super::score::Scorer;
use super::survey::Survey;
use crate::term::TermId;

/// A variable and its value are listed as a pair only if they score this share of the best pair. Fillers that are far
/// less alike than their users are a means to merge those, and seldom duplicates themselves.
const MIN_ASSUMED_SHARE: f64 = 0.25;

#[derive(Default)]
pub(super) struct Checked {
    /// There are none if the classes are equivalent already.
    pub assumptions: Assumptions,
    /// Each with its probability, the best first. It is never empty.
    pub pairs: Vec<(f64, Pair)>,
    /// The other classes that become equivalent.
    pub collapsed: Vec<Pair>,
    /// See [`Consequences::added`].
    pub added: Vec<(TermId, TermId)>,
    /// The mean probability of the pairs, which is the share of them that curators can be expected to merge.
    pub score: f64,
}

impl Checked {
    /// `None` if the assumptions are contradictory, or merge no pair that the scan asks for.
    pub fn new(survey: &Survey, scorer: &Scorer, assumptions: Assumptions) -> Option<Self> {
        let (catalog, assumed) = (&survey.catalog, assumptions.equations());
        let Consequences { merged, added } = consequences(catalog, &assumptions)?;
        let is_defined = |&class: &TermId| !catalog.class(class).definitions.is_empty();
        let (pairs, mut collapsed): (Vec<Pair>, Vec<Pair>) = merged
            .into_iter()
            .partition(|pair| survey.sides.admit(*pair) && (pair.iter().all(is_defined) || assumed.contains(pair)));
        collapsed.retain(|pair| !assumed.contains(pair));
        Self { assumptions, collapsed, added, ..Self::default() }.with_pairs(survey, scorer, pairs)
    }

    pub fn equivalence(survey: &Survey, scorer: &Scorer, mut pairs: Vec<Pair>) -> Option<Self> {
        pairs.retain(|&pair| survey.sides.admit(pair));
        Self::default().with_pairs(survey, scorer, pairs)
    }

    fn with_pairs(self, survey: &Survey, scorer: &Scorer, pairs: Vec<Pair>) -> Option<Self> {
        let score = |pair| (probability(scorer.log_odds(survey, pair, self.collapsed.len())), pair);
        let mut pairs: Vec<(f64, Pair)> = pairs.into_iter().map(score).collect();
        pairs.sort_by(|one, other| other.0.total_cmp(&one.0));
        let (best, assumed) = (pairs.first()?.0, self.assumptions.equations());
        pairs.retain(|(score, pair)| !assumed.contains(pair) || *score >= MIN_ASSUMED_SHARE * best);
        // To merge a variable with its value merges all the other pairs, so none of them is less likely.
        let least = pairs.iter().find(|pair| assumed == [pair.1]).map_or(0.0, |pair| pair.0);
        let score = pairs.iter().map(|pair| pair.0.max(least)).sum::<f64>() / pairs.len() as f64;
        Some(Self { pairs, score, ..self })
    }

    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.pairs.iter().map(|&(_, pair)| pair)
    }

    pub fn id(&self, survey: &Survey) -> String {
        let equations =
            if self.assumptions.0.is_empty() { self.pairs().collect() } else { self.assumptions.equations() };
        proposal::id(&survey.catalog, &equations)
    }
}
