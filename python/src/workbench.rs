//! The parts of the workbench that need no theory at hand: term counts, and experiments in files.

use std::path::PathBuf;

use pyo3::prelude::*;
use slmo::{Experiment, TermSpace};

use crate::error::{invalid, json, raised};
use crate::interrupt::interruptible;
use crate::settings::Settings;
use crate::term::Term;

#[pyfunction]
pub fn list_terms(py: Python<'_>, constants: u32, operators: u32, depth: u32, limit: usize) -> PyResult<Vec<Term>> {
    let terms = interruptible(py, move |_| TermSpace::new(constants, operators, depth).list(limit))?;
    Ok(terms.into_iter().map(Term::from).collect())
}

/// The count's bytes, lowest first.
#[pyfunction]
pub fn count_terms(py: Python<'_>, constants: u32, operators: u32, depth: u32) -> PyResult<Vec<u8>> {
    interruptible(py, move |_| Ok(TermSpace::new(constants, operators, depth).count()?.to_bytes_le()))
}

/// The reports, and the warnings.
#[pyfunction]
pub fn run_experiments(
    py: Python<'_>,
    paths: Vec<PathBuf>,
    update: bool,
    settings: Settings,
) -> PyResult<(String, Vec<String>)> {
    let experiments = paths.iter().map(Experiment::find).collect::<Result<Vec<_>, _>>().map_err(raised)?.concat();
    if experiments.is_empty() {
        return Err(invalid("there is no .slmo file in these folders".to_owned()));
    }
    let (mut reports, mut warnings) = (Vec::new(), Vec::new());
    for experiment in experiments {
        let options = settings.options()?;
        let mut report = interruptible(py, move |cancellation| {
            let options = options.with_cancellation(cancellation);
            Ok(if update { experiment.update(&options) } else { experiment.check(&options) })
        })?;
        // The command prints the place of an error apart from its report. Here the report is all there is.
        report.detail = report.error.as_ref().map_or(report.detail, ToString::to_string);
        warnings.extend(report.warnings.iter().map(ToString::to_string));
        reports.push(report);
    }
    Ok((json(&reports)?, warnings))
}
