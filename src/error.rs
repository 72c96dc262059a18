//! Errors and warnings, with the place in the input that they are about.

use std::fmt;

use crate::limits::Reason;

/// The result of an operation of this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of fault an [`Error`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file could not be read or written.
    Io,
    /// The text does not follow its grammar.
    Syntax,
    /// The input is well formed, but it makes no sense, like a cyclic definition.
    Invalid,
    /// The input or the answer is past a stated limit.
    Limit,
    /// The question could not be settled, so there is no result.
    Undecided(Reason),
    /// A result failed its own verification. This is a bug in slmo.
    Internal,
}

/// A position in an input.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Place {
    /// The file's name, as it was given.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    #[serde(skip)]
    excerpt: String,
    #[serde(skip)]
    underline: std::ops::Range<usize>,
}

impl Place {
    /// Characters shown on each side of the place, so that a huge line gives a short message.
    const CONTEXT: usize = 60;

    /// `span` starts in the line with the number `line`.
    pub(crate) fn new(file: &str, text: &str, line: usize, span: std::ops::Range<usize>) -> Self {
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let end = text.floor_char_boundary(span.end).clamp(start, line_end);
        let before = text[line_start..start].chars().count();
        let shown_before = before.min(Self::CONTEXT);
        let excerpt: String = text[line_start..line_end]
            .chars()
            .skip(before - shown_before)
            .take(shown_before + Self::CONTEXT)
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        let width = text[start..end].chars().count().clamp(1, Self::CONTEXT);
        Self {
            file: file.to_owned(),
            line,
            column: before + 1,
            excerpt: excerpt.trim_end().to_owned(),
            underline: shown_before..shown_before + width,
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { file, line, column, excerpt, underline } = self;
        let gutter = " ".repeat(line.to_string().len());
        let (indent, marks) = (" ".repeat(underline.start), "^".repeat(underline.len()));
        write!(f, "{gutter}--> {file}:{line}:{column}\n{line} | {excerpt}\n{gutter} | {indent}{marks}")
    }
}

/// A fault that stops an operation.
#[derive(Clone, Debug, thiserror::Error, serde::Serialize)]
#[error("{detail}")]
pub struct Error {
    #[serde(skip)]
    kind: ErrorKind,
    #[serde(flatten)]
    detail: Warning,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, detail: Warning::new(message) }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn internal(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Internal, format!("{message}; this is a bug in slmo, please report it with the input"))
    }

    pub(crate) fn io(action: &str, path: &std::path::Path, cause: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {action} {}: {cause}", path.display()))
    }

    /// Sets the place, unless a more exact one is known already.
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.detail.place.get_or_insert_with(|| Box::new(place));
        self
    }

    /// The kind of fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.detail.message
    }

    /// Where in the input the fault is, if it has one place.
    pub fn place(&self) -> Option<&Place> {
        self.detail.place.as_deref()
    }
}

impl From<Reason> for Error {
    fn from(reason: Reason) -> Self {
        Self::new(ErrorKind::Undecided(reason), reason.to_string())
    }
}

/// Something about an input that its user should know, though work goes on.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Warning {
    message: String,
    place: Option<Box<Place>>,
}

impl Warning {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), place: None }
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.place = Some(Box::new(place));
        self
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.place.iter().try_for_each(|place| write!(f, "\n{place}"))
    }
}

/// A file and a line as `file:line`.
pub(crate) fn location(place: &Option<(String, usize)>) -> Option<String> {
    place.as_ref().map(|(file, line)| format!("{file}:{line}"))
}

pub(crate) fn serialize_location<S: serde::Serializer>(
    place: &Option<(String, usize)>,
    to: S,
) -> Result<S::Ok, S::Error> {
    serde::Serialize::serialize(&location(place), to)
}
