//! A certificate as data.

use rustc_hash::FxHashMap;

use super::problem::Inclusion;
use super::terms::{Role, Term};

/// The first line of a certificate, without the number of its version.
pub(crate) const HEADER: &str = "slmo-certificate";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Conclusion {
    NotUnifiable,
    /// The steps refute that there is a unifier below none of the listed ones.
    MinimalUnifiers,
}

/// The axioms that the steps take into account.
#[derive(Clone)]
pub(crate) enum Scope {
    All,
    /// Those in the module of the certificate's terms. These goals show that all values stay in it.
    Module(Vec<Inclusion>),
}

/// A statement that is true or false of a unifier.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Claim {
    Below(Term, Term),
    Both(Literal, Literal),
}

/// The number of a claim from 1, or its negative for the denial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Literal(pub i32);

impl Literal {
    pub fn is_positive(self) -> bool {
        self.0 > 0
    }

    /// The position of its claim.
    pub fn position(self) -> usize {
        self.0.unsigned_abs() as usize - 1
    }
}

impl std::ops::Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0)
    }
}

/// The claims of a certificate, each once.
#[derive(Default)]
pub(crate) struct Claims {
    all: Vec<Claim>,
    literals: FxHashMap<Claim, Literal>,
}

impl Claims {
    /// The literal of `claim`, which gets the next number if it is new.
    pub fn add(&mut self, claim: Claim) -> Literal {
        *self.literals.entry(claim).or_insert_with(|| {
            self.all.push(claim);
            Literal(self.all.len() as i32)
        })
    }

    pub fn find(&self, claim: Claim) -> Option<Literal> {
        self.literals.get(&claim).copied()
    }

    pub fn of(&self, literal: Literal) -> Claim {
        self.all[literal.position()]
    }

    pub fn all(&self) -> &[Claim] {
        &self.all
    }
}

/// The position of a step. The file numbers them from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StepId(pub u32);

/// Why every unifier satisfies a clause. `rules.rs` has a function for each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    Goal,
    Entailed,
    NotEntailed,
    Consequence,
    /// With the other side of the goal.
    Satisfiable(Term),
    Transitivity,
    Meet,
    Monotonicity(Role),
    Both,
    /// With the other atoms of a set that mutations may lead round.
    Ways(Box<[Term]>),
    Witness,
    /// With the terms along the cycle.
    Cycle(Box<[Term]>),
    Occurs,
    /// With the position of a listed unifier.
    NotBelow(usize),
    /// With the steps that unit propagation uses, in their order.
    Learnt(Box<[StepId]>),
}

pub(crate) struct Step {
    pub rule: Rule,
    pub clause: Box<[Literal]>,
}

pub(crate) struct Certificate {
    pub conclusion: Conclusion,
    pub scope: Scope,
    /// Every term that it has, each after its children.
    pub terms: Vec<Term>,
    pub claims: Claims,
    /// Each has a value for each variable of the problem, in their order.
    pub unifiers: Vec<Vec<Term>>,
    pub steps: Vec<Step>,
}
