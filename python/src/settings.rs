//! From the words that Python passes to the library's enums and options.

use std::time::Duration;

use pyo3::prelude::*;
use slmo::{
    Engine, ExportFormat, Naming, Notation, Options, Preorder, Relation, ReportFormat, Request, Setting, Theory,
    TheoryForm, UnifierSet,
};

use crate::error::invalid;

fn choose<T: Copy>(what: &str, word: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|choice| choice.0 == word).map(|choice| choice.1).ok_or_else(|| {
        let words: Vec<String> = choices.iter().map(|choice| format!("{:?}", choice.0)).collect();
        invalid(format!("{word:?} is no {what}; expected one of {}", words.join(", ")))
    })
}

pub fn notation(word: &str) -> PyResult<Notation> {
    use Notation::{Ascii, El, Latex, Manchester, Slmo};
    choose(
        "notation",
        word,
        &[("ascii", Ascii), ("slmo", Slmo), ("el", El), ("manchester", Manchester), ("latex", Latex)],
    )
}

pub fn naming(word: &str) -> PyResult<Naming> {
    choose("way to name classes", word, &[("ids", Naming::Ids), ("labels", Naming::Labels)])
}

pub fn relation(word: &str) -> PyResult<Relation> {
    use Relation::{Below, Equal, NotBelow, NotEqual};
    choose("relation", word, &[("=", Equal), ("<=", Below), ("!=", NotEqual), ("!<=", NotBelow)])
}

pub fn setting(word: &str) -> PyResult<Setting> {
    choose("setting", word, &[Setting::Standard, Setting::Hybrid, Setting::WithoutTop].map(|own| (own.code(), own)))
}

pub fn preorder(word: &str) -> PyResult<Preorder> {
    choose("preorder", word, Preorder::WORDS)
}

pub fn form(word: &str) -> PyResult<TheoryForm> {
    use TheoryForm::{DagSolved, Flat, Reduction};
    choose("form", word, &[("flat", Flat), ("dag-solved", DagSolved), ("reduction", Reduction)])
}

pub fn export_format(word: &str) -> PyResult<ExportFormat> {
    choose("format", word, &[("dimacs", ExportFormat::Dimacs), ("tptp", ExportFormat::Tptp)])
}

pub fn report_format(word: &str) -> PyResult<ReportFormat> {
    use ReportFormat::{Html, Json, Sssom, Table, Tsv};
    choose("report", word, &[("table", Table), ("json", Json), ("tsv", Tsv), ("sssom", Sssom), ("html", Html)])
}

/// The fields of `slmo._options.Options`.
#[derive(FromPyObject)]
pub struct Settings {
    request: String,
    limit: Option<usize>,
    set: Option<String>,
    engine: String,
    pub names: String,
    expand: bool,
    simultaneous: bool,
    timeout: Option<f64>,
}

impl Settings {
    /// The options with the set that the caller asks for, or else with the one that `theory` states.
    pub fn options_for(&self, theory: &Theory) -> PyResult<Options> {
        let stated = theory.unifier_set().filter(|_| self.set.is_none());
        Ok(stated.into_iter().fold(self.options()?, Options::with_set))
    }

    pub fn options(&self) -> PyResult<Options> {
        let list = self.limit.map_or(Request::All, Request::First);
        let request = choose(
            "request",
            &self.request,
            &[("list", list), ("decide", Request::Decide), ("count", Request::Count)],
        )?;
        let engines =
            [("auto", Engine::Auto), ("sat", Engine::Sat), ("rules", Engine::Rules), ("guess", Engine::Guess)];
        let options = Options::new(request)
            .with_set(self.set.as_ref().map_or(Ok(UnifierSet::Minimal), |set| choose("set", set, UnifierSet::WORDS))?)
            .with_engine(choose("engine", &self.engine, &engines)?)
            .with_naming(naming(&self.names)?);
        let seconds = |seconds| {
            Duration::try_from_secs_f64(seconds).map_err(|_| invalid(format!("{seconds} is no number of seconds")))
        };
        let options = self.timeout.map(seconds).transpose()?.into_iter().fold(options, Options::with_timeout);
        let options = if self.simultaneous { options.with_simultaneous_substitutions() } else { options };
        Ok(if self.expand { options.with_expansion() } else { options })
    }
}
