//! From samples to calibrated weights.

use rayon::prelude::*;

use super::regression::{Belief, Row, regress};
use super::sample::{Example, Sample};
use crate::scan::feature::{Direction, Feature};
use crate::scan::model::Weights;

/// The known pairs together weigh as much as this many, if there are so many. They are far from independent.
const DATA_WEIGHT: f64 = 100.0;
const PRIOR_STRENGTH: f64 = 1.0;
/// It is just strong enough to keep an intercept finite.
const INTERCEPT: Belief = Belief { mean: -5.0, strength: 1e-3, direction: Direction::Either };
/// Calibration changes the scale of the weights only on much evidence.
const SLOPE: Belief = Belief { mean: 1.0, strength: 100.0, direction: Direction::For };
/// The scores are calibrated on so many of each ontology's best pairs.
pub(super) const CALIBRATED: usize = 1_000;

pub(super) fn without<'a, 'o>(samples: &[&'a Sample<'o>], left_out: usize) -> Vec<&'a Sample<'o>> {
    [&samples[..left_out], &samples[left_out + 1..]].concat()
}

/// Weights for the features. Each ontology has an intercept of its own, which takes up how much its curators merge.
///
/// The known pairs of an ontology weigh as much as the root of their number, so that one large remodelling does not
/// decide the ranking.
fn ranking(samples: &[&Sample], start: &Weights) -> Weights {
    let (features, total) = (Feature::ALL.len(), samples.iter().map(|sample| sample.positives() as f64).sum::<f64>());
    let scale = DATA_WEIGHT.min(total) / samples.iter().map(|sample| (sample.positives() as f64).sqrt()).sum::<f64>();
    let mut rows = Vec::new();
    for (number, sample) in samples.iter().enumerate() {
        let weight = scale / (sample.positives() as f64).sqrt();
        rows.extend(sample.examples.iter().map(|example| {
            let inputs = example.observations.iter().map(|seen| (seen.feature as usize, f64::from(seen.input())));
            let inputs = inputs.chain([(features + number, 1.0)]).collect();
            Row { inputs, is_positive: example.is_positive, weight: weight * example.multiplicity }
        }));
    }
    let of_feature =
        |(feature, &mean): (&Feature, _)| Belief { mean, strength: PRIOR_STRENGTH, direction: feature.direction() };
    let beliefs = Feature::ALL.iter().zip(&start.of_features).map(of_feature).chain(samples.iter().map(|_| INTERCEPT));
    let mut of_features = regress(&rows, &Vec::from_iter(beliefs));
    of_features.truncate(features);
    Weights { intercept: 0.0, of_features }
}

/// The ranking, scaled and shifted so that its scores are probabilities on ontologies that it has not seen. That is
/// Platt's method, on the log-odds that each ontology gets while it is left out. `None` if there is no known pair.
pub(super) fn calibrated(samples: &[&Sample], start: &Weights) -> Option<Weights> {
    let samples: Vec<&Sample> = samples.iter().copied().filter(|sample| sample.positives() > 0).collect();
    let weights = (!samples.is_empty()).then(|| ranking(&samples, start))?;
    let rows_of = |left_out: usize| {
        let unseen = if samples.len() > 1 { ranking(&without(&samples, left_out), start) } else { weights.clone() };
        let row = |example: &Example| Row {
            inputs: vec![(0, unseen.log_odds(&example.observations)), (1 + left_out, 1.0)],
            is_positive: example.is_positive,
            weight: example.multiplicity,
        };
        let mut rows: Vec<Row> = samples[left_out].examples.iter().map(row).collect();
        rows.sort_by(|one, other| other.inputs[0].1.total_cmp(&one.inputs[0].1));
        let mut room = CALIBRATED as f64;
        rows.into_iter().take_while(move |row| {
            room -= row.weight;
            room >= 0.0
        })
    };
    let mut rows: Vec<Row> = (0..samples.len()).into_par_iter().flat_map_iter(rows_of).collect();
    // The slope is taken within ontologies, because some teams merge a hundred times as much as others.
    let slope = regress(&rows, &Vec::from_iter([SLOPE].into_iter().chain(samples.iter().map(|_| INTERCEPT))))[0];
    rows.iter_mut().for_each(|row| row.inputs[1].0 = 1);
    let intercept = regress(&rows, &[Belief { mean: slope, strength: f64::MAX.sqrt(), ..SLOPE }, INTERCEPT])[1];
    // To add zero turns -0 into 0.
    let round = |weight: f64| (weight * 1e3).round() / 1e3 + 0.0;
    let of_features = weights.of_features.iter().map(|weight| round(weight * slope)).collect();
    Some(Weights { intercept: round(intercept), of_features })
}
