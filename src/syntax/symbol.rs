//! Names as they are written.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use compact_str::CompactString;
use unicode_normalization::UnicodeNormalization;

use super::{Parser, Source, Span};
use crate::error::{Error, Result};

/// How a name is spelt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Form {
    /// An identifier or a CURIE.
    Word,
    /// A `'quoted label'`. It is the same name as the word with its text.
    Label,
    Iri,
    /// `{a}`. The text is the name of the individual, as it is written.
    Individual,
    /// `r Self`. The text is the name of the role, as it is written.
    Loop,
    /// `"2"^^xsd:integer`, whole.
    Literal,
    /// `#2`, the position of an argument. No text is read as one: `f(S, T)` is held as `f(#1(S) & #2(T))`.
    Argument,
}

/// The name of a constant, a variable or an operator, as it is written.
///
/// Any text converts into one, and is quoted where it must be. To parse one reads `<IRI>` and `'label'` too.
#[derive(Clone)]
pub struct Symbol {
    pub(crate) text: CompactString,
    pub(crate) form: Form,
    pub(crate) span: Span,
    /// Like the span, it plays no part in comparisons.
    pub(crate) is_variable: bool,
    /// Nor does this.
    pub(crate) is_free: bool,
}

impl Symbol {
    /// The text without quotes or angle brackets.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Whether this is a free symbol. [`Term::with_free`](super::Term::with_free) and a theory's answers mark those.
    pub fn is_free(&self) -> bool {
        self.is_free
    }

    pub(crate) fn new(form: Form, text: &str) -> Self {
        Self { text: text.into(), form, span: Span::default(), is_variable: false, is_free: false }
    }

    pub(crate) fn word(text: &str) -> Self {
        Self::new(Form::Word, text)
    }

    /// The role for the argument at `position`, from 1.
    pub(crate) fn argument(position: usize) -> Self {
        Self::new(Form::Argument, &format!("#{position}"))
    }

    /// The position, if this is the role of an argument.
    pub(crate) fn position(&self) -> Option<usize> {
        (self.form == Form::Argument).then(|| self.text[1..].parse().ok()).flatten()
    }

    /// The message for an operator that has one arity `here` and another one `elsewhere`.
    pub(crate) fn two_arities(&self, here: usize, elsewhere: usize) -> String {
        let noun = if here == 1 { "argument" } else { "arguments" };
        format!("{self} has {here} {noun} here and {elsewhere} elsewhere; an operator has one arity")
    }

    /// The nominal or the loop that this name makes.
    pub(crate) fn wrapped(&self, form: Form) -> Self {
        Self { span: self.span, ..Self::new(form, &self.to_string()) }
    }

    /// The name inside a nominal or a loop.
    pub(crate) fn inner(&self) -> Self {
        let parsed = Parser::new(&Source::new("", self.text.as_str())).symbol("a name");
        Self { span: self.span, ..parsed.unwrap_or_else(|_| Self::word(&self.text)) }
    }

    /// Whether this is a word, a label or an IRI.
    pub(crate) fn is_plain(&self) -> bool {
        self.form <= Form::Iri
    }

    /// Whether this is the name of a helper term or a fresh variable.
    pub(crate) fn is_helper(&self) -> bool {
        self.form < Form::Iri && self.text.starts_with('_')
    }

    /// Numbered names sort by number: `X2` comes before `X10`.
    fn key(&self) -> (Form, &str, usize, &str) {
        let stem = self.text.trim_end_matches(|c: char| c.is_ascii_digit());
        (self.form.max(Form::Label), stem, self.text.len(), &self.text)
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Symbol {}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.form.max(Form::Label), &self.text).hash(state);
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Self {
        Self::word(&text.nfc().collect::<CompactString>())
    }
}

impl From<&Self> for Symbol {
    fn from(symbol: &Self) -> Self {
        symbol.clone()
    }
}

impl FromStr for Symbol {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Parser::new(&Source::new("<name>", text)).whole(|parser| parser.symbol("a name")).map(|(symbol, _)| symbol)
    }
}
