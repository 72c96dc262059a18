//! Terms and statements as they are written.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use compact_str::CompactString;

use super::{Parser, Source};
use crate::error::{Error, Result};
use crate::limits::deeper;

/// A way to write terms. All of them can be read, also mixed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// `f(a & b) & 1`
    #[default]
    Ascii,
    /// `f(a ∧ b) ∧ 1`
    Slmo,
    /// `∃r.(A ⊓ B) ⊓ ⊤`
    El,
    /// `(r some (A and B)) and Thing`
    Manchester,
    /// `\exists \mathsf{r}.(\mathsf{A} \sqcap \mathsf{B}) \sqcap \top`
    Latex,
}

/// A range of bytes in a source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl From<std::ops::Range<usize>> for Span {
    fn from(range: std::ops::Range<usize>) -> Self {
        Self { start: range.start, end: range.end }
    }
}

/// How a name is spelt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
}

/// A name as it is written.
#[derive(Clone, Debug)]
pub(crate) struct Symbol {
    pub text: CompactString,
    pub form: Form,
    pub span: Span,
}

impl Symbol {
    pub fn new(form: Form, text: &str) -> Self {
        Self { text: text.into(), form, span: Span::default() }
    }

    pub fn word(text: &str) -> Self {
        Self::new(Form::Word, text)
    }

    /// The nominal or the loop that this name makes.
    pub fn wrapped(&self, form: Form) -> Self {
        Self { span: self.span, ..Self::new(form, &self.to_string()) }
    }

    /// The name inside a nominal or a loop.
    pub fn inner(&self) -> Self {
        let parsed = Parser::new(&Source::new("", self.text.as_str())).symbol("a name");
        Self { span: self.span, ..parsed.unwrap_or_else(|_| Self::word(&self.text)) }
    }

    /// Whether this is a word, a label or an IRI.
    pub fn is_plain(&self) -> bool {
        self.form <= Form::Iri
    }

    /// Whether this is the name of a helper term or a fresh variable.
    pub fn is_helper(&self) -> bool {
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

/// A term with its order, repeats and brackets. A meet has at least two parts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Expr {
    Top,
    Name(Symbol),
    Apply(Symbol, Box<Expr>),
    Meet(Vec<Expr>),
}

impl Expr {
    pub fn meet(mut parts: Vec<Self>) -> Self {
        if parts.len() > 1 { Self::Meet(parts) } else { parts.pop().unwrap_or(Self::Top) }
    }

    /// Calls `visit` on this term and on every subterm, from left to right.
    pub fn for_each<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        deeper(|| match self {
            Self::Top | Self::Name(_) => {}
            Self::Apply(_, filler) => filler.for_each(visit),
            Self::Meet(parts) => parts.iter().for_each(|part| part.for_each(visit)),
        });
    }

    /// The number of names, units and operators.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.for_each(&mut |part| size += usize::from(!matches!(part, Self::Meet(_))));
        size
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equal,
    Below,
    NotEqual,
    NotBelow,
}

impl Relation {
    pub fn is_negative(self) -> bool {
        matches!(self, Self::NotEqual | Self::NotBelow)
    }

    pub fn is_symmetric(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Comparison {
    pub left: Expr,
    pub relation: Relation,
    pub right: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expectation {
    Unifiable,
    NotUnifiable,
    Unknown,
    Unifiers(num_bigint::BigUint),
}

/// One statement of a theory file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Statement {
    Vars(Vec<Symbol>),
    Define { name: Symbol, relation: Relation, body: Expr },
    Axiom(Comparison),
    Role { chain: Vec<Symbol>, sup: Symbol },
    Transitive(Vec<Symbol>),
    Range { role: Symbol, range: Expr },
    Import(String),
    Goal(Comparison),
    Expect(Expectation),
    Setting(super::Setting),
}

/// An SLmO term, or equally an EL concept, as it is written.
///
/// ```
/// use slmo::{Notation, Term};
///
/// let term: Term = "Woman ⊓ ∃child.⊤".parse()?;
/// assert_eq!(term.to_string(), "Woman & child(1)");
/// assert_eq!(term.display(Notation::Manchester).to_string(), "Woman and (child some Thing)");
/// # Ok::<(), slmo::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term(pub(crate) Expr);

impl Term {
    /// Writes the term in `notation`. [`Display`](fmt::Display) writes ASCII.
    pub fn display(&self, notation: Notation) -> impl fmt::Display {
        self.0.display(notation)
    }

    /// The number of names, units and operators.
    pub fn size(&self) -> usize {
        self.0.size()
    }
}

impl FromStr for Term {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Parser::new(&Source::new("<term>", text)).whole(Parser::term).map(|(term, _)| Self(term))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display(Notation::Ascii).fmt(f)
    }
}
