//! The word problem: an equational proof from the SLmO axioms, or a countermodel.

mod checker;
mod countermodel;
mod explain;

use std::fmt;

pub use countermodel::{Countermodel, Element};

use super::reduce::Scratch;
use crate::error::{Error, Result};
use crate::syntax::Term;

/// An axiom of SLmO, in either direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Law {
    /// Associativity and commutativity, which the other laws may use at will.
    Rearrangement,
    /// `x & 1 = x`
    Unit,
    /// `x & x = x`
    Idempotence,
    /// `f(x & y) & f(y) = f(x & y)`
    Monotonicity,
}

impl Law {
    const ALL: [Self; 4] = [Self::Rearrangement, Self::Unit, Self::Idempotence, Self::Monotonicity];
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Rearrangement => "rearrangement",
            Self::Unit => "unit",
            Self::Idempotence => "idempotence",
            Self::Monotonicity => "monotonicity",
        })
    }
}

/// One line of an equational proof.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct ProofStep {
    /// The term after the step.
    pub term: Term,
    /// The law that was used once, at one place. The first line has none.
    #[serde(rename = "axiom")]
    pub law: Option<Law>,
}

/// The answer to a word problem.
#[derive(Clone, Debug, serde::Serialize)]
#[serde(tag = "verdict", content = "detail", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Decision {
    /// It holds, by this checked proof.
    Proved(Vec<ProofStep>),
    /// It holds, but the proof is past the limit on its size.
    ProofTooLong,
    /// It does not hold.
    Refuted(Countermodel),
}

impl Term {
    /// Decides `self = other`. A proof leads from `self` to `other`.
    pub fn prove_equal(&self, other: &Self) -> Result<Decision> {
        decide(self, other, other)
    }

    /// Decides `self <= other`. A proof leads from `self` to `self & other`.
    pub fn prove_below(&self, other: &Self) -> Result<Decision> {
        decide(self, &Self::meet([self.clone(), other.clone()]), other)
    }
}

fn decide(start: &Term, end: &Term, right: &Term) -> Result<Decision> {
    let mut scratch = Scratch::default();
    let (left, target, right) = (scratch.add(start), scratch.add(end), scratch.add(right));
    if left != target {
        let (sub, sup) = if scratch.terms.is_below(left, right) { (right, left) } else { (left, right) };
        return Ok(Decision::Refuted(Countermodel::new(&mut scratch, sub, sup)));
    }
    let Some((start, end)) = &start.to_expr().zip(end.to_expr()) else { return Ok(Decision::ProofTooLong) };
    let Some(steps) = explain::proof(&mut scratch, start, end) else { return Ok(Decision::ProofTooLong) };
    if checker::is_proof(&steps, start, end) {
        Ok(Decision::Proved(steps))
    } else {
        Err(Error::internal("a proof failed its check"))
    }
}
