//! Goals, definitions and axioms as the library's users hold them.

use std::fmt;
use std::str::FromStr;

use super::{Comparison, Expr, Notation, Parser, Relation, Source, Statement, Symbol, Term};
use crate::error::{Error, Result};

/// Two terms that a unifier must relate, or must not. It is written `r(X) <= r(A)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Goal {
    /// The left side, which in `<=` is the lower one.
    pub left: Term,
    /// What it says of the sides.
    pub relation: Relation,
    /// The right side.
    pub right: Term,
}

/// A statement of the background. Only a definition may have variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Axiom {
    /// `define name = body`
    Definition(Symbol, Term),
    /// `define name <= body`
    PrimitiveDefinition(Symbol, Term),
    /// `axiom lower <= upper`
    Inclusion(Term, Term),
    /// `axiom left = right`
    Equivalence(Term, Term),
    /// `role r <= s`, or with a longer chain `role r o s <= t`. A transitive r has the chain `[r, r]`.
    RoleInclusion(Vec<Symbol>, Symbol),
    /// `range r <= C`
    Range(Symbol, Term),
}

impl Term {
    /// The goal `self = other`.
    pub fn equal(&self, other: &Self) -> Goal {
        Goal { left: self.clone(), relation: Relation::Equal, right: other.clone() }
    }

    /// The goal `self <= other`.
    pub fn below(&self, other: &Self) -> Goal {
        Goal { relation: Relation::Below, ..self.equal(other) }
    }
}

impl Goal {
    /// The goal that holds exactly if this one does not.
    #[must_use]
    pub fn negated(self) -> Self {
        Self { relation: self.relation.negated(), ..self }
    }

    /// Writes the goal in `notation`. [`Display`](fmt::Display) writes ASCII.
    pub fn display(&self, notation: Notation) -> impl fmt::Display {
        let Self { left, relation, right } = self;
        fmt::from_fn(move |f| {
            write!(f, "{} {} {}", left.display(notation), notation.relation(*relation), right.display(notation))
        })
    }

    pub(crate) fn of(comparison: &Comparison) -> Self {
        Self { left: Term::of(&comparison.left), relation: comparison.relation, right: Term::of(&comparison.right) }
    }

    pub(crate) fn into_statement(self) -> Statement<Term> {
        Statement::Goal(Comparison { left: self.left, relation: self.relation, right: self.right })
    }
}

impl Axiom {
    pub(crate) fn into_statement(self) -> Statement<Term> {
        match self {
            Self::Definition(name, body) => Statement::Define { name, relation: Relation::Equal, body },
            Self::PrimitiveDefinition(name, body) => Statement::Define { name, relation: Relation::Below, body },
            Self::Inclusion(left, right) => Statement::Axiom(Comparison { left, relation: Relation::Below, right }),
            Self::Equivalence(left, right) => Statement::Axiom(Comparison { left, relation: Relation::Equal, right }),
            Self::RoleInclusion(chain, sup) => Statement::Role { chain, sup },
            Self::Range(role, range) => Statement::Range { role, range },
        }
    }
}

impl Statement<Term> {
    /// Its line in a message. A large term is left out of that.
    pub fn abridged(&self) -> String {
        const MAX_SHOWN: usize = 1_000;
        let tree = |term: Term| (term.size() <= MAX_SHOWN).then(|| term.to_expr()).flatten();
        let shown = self.clone().map(|term| tree(term).unwrap_or(Expr::Name(Symbol::word("…"))));
        shown.display(Notation::Ascii).to_string()
    }
}

impl FromStr for Goal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Parser::new(&Source::new("<goal>", text)).whole(Parser::comparison).map(|(goal, _)| Self::of(&goal))
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display(Notation::Ascii).fmt(f)
    }
}

/// A string in ASCII notation.
impl serde::Serialize for Goal {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
