//! From the words that Python passes to the library's enums and options.

use std::time::Duration;

use pyo3::prelude::*;
use slmo::{Engine, Naming, Notation, Options, Relation, ReportFormat, Request, Setting, UnifierSet};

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

pub fn report_format(word: &str) -> PyResult<ReportFormat> {
    use ReportFormat::{Html, Json, Sssom, Table, Tsv};
    choose("report", word, &[("table", Table), ("json", Json), ("tsv", Tsv), ("sssom", Sssom), ("html", Html)])
}

/// The fields of `slmo._options.Options`.
#[derive(FromPyObject)]
pub struct Settings {
    request: String,
    limit: Option<usize>,
    set: String,
    engine: String,
    pub names: String,
    expand: bool,
    timeout: Option<f64>,
}

impl Settings {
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
            .with_set(choose("set", &self.set, UnifierSet::WORDS)?)
            .with_engine(choose("engine", &self.engine, &engines)?)
            .with_naming(naming(&self.names)?);
        let seconds = |seconds| {
            Duration::try_from_secs_f64(seconds).map_err(|_| invalid(format!("{seconds} is no number of seconds")))
        };
        let options = self.timeout.map(seconds).transpose()?.into_iter().fold(options, Options::with_timeout);
        Ok(if self.expand { options.with_expansion() } else { options })
    }
}
