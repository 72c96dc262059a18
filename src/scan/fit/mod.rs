//! Fitting a [`ScanModel`] to what curators have done, and measuring it on each ontology while that is left out.

mod folder;
mod regression;
mod sample;
mod weights;

use std::path::Path;

use serde::Serialize;

use super::model::{ScanModel, Weights};
use crate::error::{Error, Result, Warning};
use crate::ontology::Ontology;
use crate::unify::{Counters, Options, Task};
use sample::Sample;
use weights::{CALIBRATED, calibrated, without};

/// The cut-offs of a trial on one ontology, and the findings asked for across two.
const CUT_OFFS: [usize; 2] = [100, 1_000];
const MAPPING_FINDINGS: usize = 5_000;
const BANDS: [f64; 6] = [0.0, 0.01, 0.03, 0.1, 0.3, 1.0];

/// The weights that a fit keeps where its data says little.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Prior {
    /// Those of the default model. It suits a team that adds its own history.
    BuiltIn,
    /// None. The default model is fitted so.
    Zero,
}

/// The result of [`ScanModel::fit`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// Fitted on all the data. If that has no merges, or no mappings, those weights are the default's.
    #[serde(skip)]
    pub model: ScanModel,
    /// One for each ontology or mapping, if there is another of its kind to fit on.
    pub trials: Vec<Trial>,
    /// How the scores of each ontology's first 1,000 pairs in its trial compare with what curators merged.
    pub bands: Vec<Band>,
    /// Such as a class that its ontology lacks.
    #[serde(skip)]
    pub warnings: Vec<Warning>,
}

/// A scan with weights that were fitted without its ontology.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// The file, or the folder of a mapping.
    pub name: String,
    /// The number of known pairs.
    pub known: usize,
    /// Cut-offs, each with the known pairs among so many first pairs.
    pub hits: Vec<(usize, usize)>,
}

/// The pairs whose scores lie in one range.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Band {
    /// The lower bound, which is left out, and the upper one.
    pub scores: (f64, f64),
    /// How many pairs there are.
    pub pairs: usize,
    /// The sum of their scores.
    pub expected: f64,
    /// How many of them curators merged.
    pub merged: usize,
}

impl ScanModel {
    /// Fits weights to folders of ontologies with a `merges.tsv` or a `reference.tsv`, within the limits of `options`.
    pub fn fit(folders: &[impl AsRef<Path>], prior: Prior, options: &Options) -> Result<Fit> {
        let cases = folders.iter().map(|folder| folder::cases(folder.as_ref())).collect::<Result<Vec<_>>>()?;
        let load = |case: &folder::Case| match &case.other_file {
            Some(other) => Ontology::load_two(&case.file, other),
            None => Ontology::load(&case.file),
        };
        let ontologies = cases.iter().flatten().map(load).collect::<Result<Vec<_>>>()?;
        let (counters, mut warnings) = (Counters::default(), Vec::new());
        let task = super::scan_task(options, &counters);
        let sample = |(case, ontology)| Sample::new(case, ontology, &task, &mut warnings);
        let samples = cases.iter().flatten().zip(&ontologies).map(sample).collect::<Result<Vec<_>>>()?;
        for Sample { name, .. } in samples.iter().filter(|sample| sample.positives() == 0) {
            let message =
                format!("no known pair of {name} is a candidate of the scan, so there is nothing to learn from it");
            if samples.iter().all(|sample| sample.positives() == 0) {
                return Err(Error::invalid(message));
            }
            warnings.push(Warning::new(message));
        }
        let (mappings, merges): (Vec<_>, Vec<_>) = samples.into_iter().partition(Sample::is_mapping);
        let bands =
            BANDS.windows(2).map(|ends| Band { scores: (ends[0], ends[1]), pairs: 0, expected: 0.0, merged: 0 });
        let mut fit = Fit { model: Self::default(), trials: Vec::new(), bands: bands.collect(), warnings };
        let built_in = Self::default();
        fit.model.merges = fit.measure(merges, prior, built_in.merges, &task)?;
        fit.model.mappings = fit.measure(mappings, prior, built_in.mappings, &task)?;
        fit.bands.retain(|band| band.pairs > 0);
        Ok(fit)
    }
}

impl Fit {
    /// Adds the trials of `samples`, and returns the weights for all of them.
    fn measure(&mut self, mut samples: Vec<Sample>, prior: Prior, built_in: Weights, task: &Task) -> Result<Weights> {
        let start = if prior == Prior::Zero { Weights::zero() } else { built_in.clone() };
        for left_out in 0..samples.len() {
            task.budget.check()?;
            let Some(weights) = calibrated(&without(&Vec::from_iter(&samples), left_out), &start) else { continue };
            let sample = &mut samples[left_out];
            let known = sample.known.len();
            let (top, cut_offs) =
                if sample.is_mapping() { (MAPPING_FINDINGS, vec![known]) } else { (CUT_OFFS[1], CUT_OFFS.into()) };
            let pairs = sample.scan(&weights, top, task)?;
            let hits = |first| (first, pairs.iter().take(first).filter(|pair| pair.1).count());
            self.trials.push(Trial {
                name: sample.name.to_owned(),
                known,
                hits: cut_offs.into_iter().map(hits).collect(),
            });
            for &(score, is_merged) in pairs.iter().take(CALIBRATED).filter(|_| !sample.is_mapping()) {
                if let Some(band) = self.bands.iter_mut().find(|band| score <= band.scores.1) {
                    band.pairs += 1;
                    band.expected += score;
                    band.merged += usize::from(is_merged);
                }
            }
        }
        Ok(calibrated(&Vec::from_iter(&samples), &start).unwrap_or(built_in))
    }
}
