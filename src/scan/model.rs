//! The weights of the features, and the file that holds them.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::feature::{Feature, Observation};
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::Source;

const BUILT_IN: &str = include_str!("model.json");
const FORMAT: u32 = 1;
/// Larger weights could overflow the odds.
const MAX_WEIGHT: f64 = 50.0;

/// A logistic model. The log-odds of a pair are the intercept, and each observation times its weight.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Weights {
    pub intercept: f64,
    /// In the order of [`Feature::ALL`].
    pub of_features: Vec<f64>,
}

impl Weights {
    pub fn zero() -> Self {
        Self { intercept: 0.0, of_features: vec![0.0; Feature::ALL.len()] }
    }

    pub fn of(&self, observation: Observation) -> f64 {
        self.of_features[observation.feature as usize] * f64::from(observation.input())
    }

    pub fn log_odds(&self, observations: &[Observation]) -> f64 {
        self.intercept + observations.iter().map(|&observation| self.of(observation)).sum::<f64>()
    }
}

pub(super) fn probability(log_odds: f64) -> f64 {
    1.0 / (1.0 + (-log_odds).exp())
}

pub(super) fn log_odds(probability: f64) -> f64 {
    (probability / (1.0 - probability)).ln()
}

/// The weights by which a scan ranks. The default is the one that slmo comes with, and [`ScanModel::fit`] makes others.
///
/// [`Display`](fmt::Display) writes it as JSON.
#[derive(Clone, Debug, PartialEq)]
pub struct ScanModel {
    /// For two classes of one ontology.
    pub(super) merges: Weights,
    /// For a class from each of two.
    pub(super) mappings: Weights,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: u32,
    merges: StoredWeights,
    mappings: StoredWeights,
}

/// A feature that is missing has no weight, so a file outlasts new features.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredWeights {
    intercept: f64,
    weights: BTreeMap<String, f64>,
}

impl ScanModel {
    /// Reads a file that holds what [`Display`](fmt::Display) wrote.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(&Source::read(path.as_ref())?)
    }

    fn read(source: &Source) -> Result<Self> {
        let fault = |at: usize, message: String| source.error(ErrorKind::Syntax, (at..at).into(), message);
        let fault_at = |key: &str, message| fault(source.text.find(key).unwrap_or(0), message);
        let stored: Stored = serde_json::from_str(&source.text).map_err(|cause| {
            let line_start = source.text.split_inclusive('\n').take(cause.line().saturating_sub(1)).map(str::len).sum();
            fault(line_start, format!("this is no scan model: {cause}"))
        })?;
        if stored.format != FORMAT {
            return Err(fault_at("format", format!("this slmo reads only format {FORMAT}")));
        }
        let bounded = |key: &str, weight: f64| match weight.abs() <= MAX_WEIGHT {
            true => Ok(weight),
            false => Err(fault_at(key, format!("a weight must lie between -{MAX_WEIGHT} and {MAX_WEIGHT}"))),
        };
        let read = |StoredWeights { intercept, weights }| {
            let mut read = Weights { intercept: bounded("intercept", intercept)?, ..Weights::zero() };
            for (name, weight) in weights {
                let position = Feature::ALL.iter().position(|known| known.name() == name);
                let position = position.ok_or_else(|| fault_at(&name, format!("there is no feature `{name}`")))?;
                read.of_features[position] = bounded(&name, weight)?;
            }
            Ok::<_, Error>(read)
        };
        Ok(Self { merges: read(stored.merges)?, mappings: read(stored.mappings)? })
    }
}

impl Default for ScanModel {
    fn default() -> Self {
        Self::read(&Source::new("model.json", BUILT_IN)).expect("the built-in model is well formed")
    }
}

impl fmt::Display for ScanModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let store = |Weights { intercept, of_features }: &Weights| StoredWeights {
            intercept: *intercept,
            weights: Feature::ALL
                .iter()
                .map(|feature| feature.name().to_owned())
                .zip(of_features.iter().copied())
                .collect(),
        };
        let stored = Stored { format: FORMAT, merges: store(&self.merges), mappings: store(&self.mappings) };
        writeln!(f, "{}", serde_json::to_string_pretty(&stored).map_err(|_| fmt::Error)?)
    }
}
