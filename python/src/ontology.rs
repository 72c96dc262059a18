//! A loaded ontology and a scan of one, for `slmo.Ontology` and `slmo.Scan` to wrap.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use slmo::{Notation, Pattern, ReportFormat, ScanModel, ScanOptions};

use crate::error::{json, raised};
use crate::interrupt::interruptible;
use crate::settings::{Settings, naming, report_format};

#[pyclass(frozen, module = "slmo._native")]
pub struct Ontology(pub Arc<slmo::Ontology>);

#[pyclass(frozen, module = "slmo._native")]
pub struct Scan {
    scan: slmo::Scan,
    ontology: Arc<slmo::Ontology>,
}

impl Ontology {
    /// The JSON report, and the warnings.
    fn find(
        &self,
        py: Python<'_>,
        pattern: Pattern,
        near_misses: bool,
        settings: &Settings,
    ) -> PyResult<(String, Vec<String>)> {
        let (ontology, options, naming) = (self.0.clone(), settings.options()?, naming(&settings.names)?);
        let pattern = if near_misses { pattern.with_near_misses() } else { pattern };
        interruptible(py, move |cancellation| {
            let found = ontology.matches(&pattern, &options.with_cancellation(cancellation))?;
            let report = found.report(&ontology, ReportFormat::Json, Notation::Ascii, naming)?;
            Ok((report, found.warnings.iter().map(ToString::to_string).collect()))
        })
    }
}

#[pymethods]
impl Ontology {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, other: Option<PathBuf>) -> PyResult<Self> {
        let load = |_| match other {
            Some(other) => slmo::Ontology::load_two(path, other),
            None => slmo::Ontology::load(path),
        };
        interruptible(py, load).map(|ontology| Self(Arc::new(ontology)))
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: String) -> PyResult<Self> {
        interruptible(py, move |_| slmo::Ontology::parse(&text)).map(|ontology| Self(Arc::new(ontology)))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(ToString::to_string).collect()
    }

    fn summary(&self, py: Python<'_>) -> PyResult<String> {
        let ontology = self.0.clone();
        json(&(interruptible(py, move |_| Ok(ontology.summary()))?, self.0.skipped()))
    }

    fn classify(&self, py: Python<'_>) -> PyResult<Vec<(String, Vec<String>)>> {
        let ontology = self.0.clone();
        let owned =
            |(class, above): (&str, Vec<&str>)| (class.to_owned(), above.into_iter().map(str::to_owned).collect());
        interruptible(py, move |_| Ok(ontology.classify().map(owned).collect()))
    }

    fn match_term(
        &self,
        py: Python<'_>,
        term: &str,
        variables: &str,
        near_misses: bool,
        settings: Settings,
    ) -> PyResult<(String, Vec<String>)> {
        self.find(py, Pattern::new(variables, term).map_err(raised)?, near_misses, &settings)
    }

    fn match_dosdp(
        &self,
        py: Python<'_>,
        path: PathBuf,
        near_misses: bool,
        settings: Settings,
    ) -> PyResult<(String, Vec<String>)> {
        self.find(py, Pattern::load_dosdp(path).map_err(raised)?, near_misses, &settings)
    }

    /// `dismissed` is the text of a file of dismissed findings.
    fn scan(
        &self,
        py: Python<'_>,
        top: usize,
        equivalent: bool,
        dismissed: &str,
        model: Option<PathBuf>,
        settings: Settings,
    ) -> PyResult<Scan> {
        let mut options = ScanOptions::new(top).with_dismissed("<dismissed>", dismissed);
        options =
            model.map(ScanModel::load).transpose().map_err(raised)?.into_iter().fold(options, ScanOptions::with_model);
        options = if equivalent { options.with_only_equivalences() } else { options };
        let (ontology, limits) = (self.0.clone(), settings.options()?);
        interruptible(py, move |cancellation| {
            Ok(Scan { scan: ontology.scan(&options.with_limits(limits.with_cancellation(cancellation)))?, ontology })
        })
    }
}

#[pymethods]
impl Scan {
    fn report(&self, py: Python<'_>, format: &str, names: &str) -> PyResult<String> {
        let (format, naming) = (report_format(format)?, naming(names)?);
        py.detach(|| self.scan.report(&self.ontology, format, Notation::Ascii, naming)).map_err(raised)
    }

    /// For each finding, the lines that dismiss it.
    fn dismissals(&self) -> Vec<String> {
        self.scan.findings.iter().map(slmo::Finding::dismissal).collect()
    }
}
