//! The word problem: an equational proof from the SLmO axioms, or a countermodel.

mod checker;
mod countermodel;
mod explain;

use std::fmt;

pub use countermodel::{Countermodel, Element};

use super::built_in::{self, Entailment};
use super::reduce::Scratch;
use crate::error::{Error, Result};
use crate::reasoner::Axiom;
use crate::syntax::Term;
use crate::term::TermId;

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
    /// `f(x & y) & f(y) = f(x & y)`, in all arguments of f at once. A free symbol does not have it.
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
    /// It holds by what `Self`, an individual, data or one of OWL's own names means. SLmO has no axioms for those, so
    /// there is no proof from them.
    Entailed,
}

impl Term {
    /// Decides `self = other`. A proof leads from `self` to `other`.
    pub fn prove_equal(&self, other: &Self) -> Result<Decision> {
        decide(self, other, other, Axiom::Equivalence)
    }

    /// Decides `self <= other`. A proof leads from `self` to `self & other`.
    pub fn prove_below(&self, other: &Self) -> Result<Decision> {
        decide(self, &Self::meet([self.clone(), other.clone()]), other, Axiom::Inclusion)
    }
}

fn decide(start: &Term, end: &Term, right: &Term, claim: fn(TermId, TermId) -> Axiom) -> Result<Decision> {
    // The checker reads the marks, so each use of a free symbol gets one.
    let free = [start.free_symbols(), end.free_symbols()].concat();
    let [start, end, right] = &[start, end, right].map(|term| term.with_free(&free));
    let mut scratch = Scratch::default();
    let (left, target, right) = (scratch.add(start), scratch.add(end), scratch.add(right));
    if left != target {
        return refute(&mut scratch, claim(left, right));
    }
    let Some((start, end)) = &start.to_expr().zip(end.to_expr()) else { return Ok(Decision::ProofTooLong) };
    let Some(steps) = explain::proof(&mut scratch, start, end) else { return Ok(Decision::ProofTooLong) };
    if checker::is_proof(&steps, start, end) {
        Ok(Decision::Proved(steps))
    } else {
        Err(Error::internal("a proof failed its check"))
    }
}

/// Decides a claim that the axioms of SLmO do not prove.
fn refute(scratch: &mut Scratch, claim: Axiom) -> Result<Decision> {
    let has_built_ins = scratch.has_built_ins();
    for (sub, sup) in claim.inclusions() {
        for atom in scratch.terms.conjuncts(sup).to_vec() {
            let entailment = match scratch.terms.is_below(sub, atom) {
                true => Entailment::Holds,
                false if has_built_ins => built_in::entailment(&scratch.spell(sub), &scratch.spell(atom))?,
                false => Entailment::Fails,
            };
            match entailment {
                Entailment::Holds => {}
                Entailment::Fails => return Countermodel::new(scratch, sub, atom).map(Decision::Refuted),
                Entailment::DependsOn(literal) => {
                    return Err(Error::invalid(format!(
                        "the claim cannot be decided, because slmo cannot compare {literal} with its other data"
                    )));
                }
            }
        }
    }
    Ok(Decision::Entailed)
}
