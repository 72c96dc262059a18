//! The one exception of the package.

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use slmo::ErrorKind;

pyo3::create_exception!(slmo, Error, PyException, "Bad input, a limit that was hit, or a question that is undecided.");

fn with_fields(message: String, kind: &str, place: Option<&slmo::Place>) -> PyErr {
    let error = Error::new_err(message);
    Python::attach(|py| {
        let value = error.value(py);
        value.setattr("kind", kind)?;
        value.setattr("file", place.map(|place| &place.file))?;
        value.setattr("line", place.map(|place| place.line))?;
        value.setattr("column", place.map(|place| place.column))
    })
    .err()
    .unwrap_or(error)
}

pub fn raised(error: slmo::Error) -> PyErr {
    let kind = match error.kind() {
        ErrorKind::Io => "io",
        ErrorKind::Syntax => "syntax",
        ErrorKind::Limit => "limit",
        ErrorKind::Undecided(_) => "undecided",
        ErrorKind::Internal => "internal",
        _ => "invalid",
    };
    with_fields(error.to_string(), kind, error.place())
}

pub fn invalid(message: String) -> PyErr {
    with_fields(message, "invalid", None)
}

pub fn internal(cause: impl std::fmt::Display) -> PyErr {
    with_fields(format!("{cause}; this is a bug in slmo, please report it with the input"), "internal", None)
}

pub fn json(value: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(internal)
}
