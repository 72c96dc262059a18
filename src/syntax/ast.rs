//! Terms and statements as they are written.

use super::{Form, Symbol};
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
        self.for_each(&mut |part| match part {
            Self::Meet(_) | Self::Apply(Symbol { form: Form::Argument, .. }, _) => {}
            Self::Top | Self::Name(_) | Self::Apply(..) => size += 1,
        });
        size
    }
}

/// What a goal says of its two sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `=`
    Equal,
    /// `<=`
    Below,
    /// `!=`
    NotEqual,
    /// `!<=`
    NotBelow,
}

impl Relation {
    /// Whether it denies an entailment.
    pub fn is_negative(self) -> bool {
        matches!(self, Self::NotEqual | Self::NotBelow)
    }

    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::Below => Self::NotBelow,
            Self::NotEqual => Self::Equal,
            Self::NotBelow => Self::Below,
        }
    }

    pub(crate) fn is_symmetric(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Comparison<T = Expr> {
    pub left: T,
    pub relation: Relation,
    pub right: T,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expectation {
    Unifiable,
    NotUnifiable,
    Unknown,
    Unifiers(num_bigint::BigUint),
    /// The set has this unifier.
    Unifier(Vec<(Symbol, Expr)>),
}

/// What a `restrict` line asks of a reduced value. `S` is its list of constants and operators.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Restraint<S = Vec<Symbol>> {
    /// It has none of these.
    Avoids(S),
    /// It has only these.
    To(S),
    /// Its operators are nested at most this deep.
    Depth(u32),
}

impl<S> Restraint<S> {
    pub fn map<U>(self, change: impl FnOnce(S) -> U) -> Restraint<U> {
        match self {
            Self::Avoids(symbols) => Restraint::Avoids(change(symbols)),
            Self::To(symbols) => Restraint::To(change(symbols)),
            Self::Depth(depth) => Restraint::Depth(depth),
        }
    }
}

/// One statement of a theory file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Statement<T = Expr> {
    Vars(Vec<Symbol>),
    Free(Vec<Symbol>),
    Define { name: Symbol, relation: Relation, body: T },
    Axiom(Comparison<T>),
    Role { chain: Vec<Symbol>, sup: Symbol },
    Transitive(Vec<Symbol>),
    Range { role: Symbol, range: T },
    Import(String),
    Goal(Comparison<T>),
    Expect(Expectation),
    Setting(super::Setting),
    Set(super::UnifierSet),
    Restrict { variable: Symbol, restraint: Restraint },
}

impl<T> Comparison<T> {
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Comparison<U> {
        Comparison { left: change(self.left), relation: self.relation, right: change(self.right) }
    }
}

impl<T> Statement<T> {
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Statement<U> {
        match self {
            Self::Vars(names) => Statement::Vars(names),
            Self::Free(names) => Statement::Free(names),
            Self::Define { name, relation, body } => Statement::Define { name, relation, body: change(body) },
            Self::Axiom(axiom) => Statement::Axiom(axiom.map(change)),
            Self::Role { chain, sup } => Statement::Role { chain, sup },
            Self::Transitive(roles) => Statement::Transitive(roles),
            Self::Range { role, range } => Statement::Range { role, range: change(range) },
            Self::Import(path) => Statement::Import(path),
            Self::Goal(goal) => Statement::Goal(goal.map(change)),
            Self::Expect(expectation) => Statement::Expect(expectation),
            Self::Setting(setting) => Statement::Setting(setting),
            Self::Set(set) => Statement::Set(set),
            Self::Restrict { variable, restraint } => Statement::Restrict { variable, restraint },
        }
    }
}
