//! When a search that found nothing is a refutation. No other file decides that.
//!
//! Every unifier satisfies the clauses of the encoding, except those that are marked as holding only for local
//! unifiers. So if the unmarked clauses have no model, there is no unifier. `docs/algorithm.md` has the proof, and
//! shows that no clause is marked for positive goals under cycle-restricted axioms, nor for matching.

use super::bounds::proves_list_whole;
use super::individuals::Individuals;
use super::problem::Problem;
use crate::limits::{Budget, Reason};
use crate::reasoner::Reasoner;
use crate::term::TermId;
use crate::theory::Goal;

/// The reasons for which a search has left out unifiers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Restrictions([bool; Self::REASONS.len()]);

impl Restrictions {
    /// In the order in which they are reported.
    const REASONS: [Reason; 7] = [
        Reason::Individuals,
        Reason::VariablesInAxioms,
        Reason::RoleChains,
        Reason::CyclicAxioms,
        Reason::NegativeGoals,
        Reason::SelfDependence,
        Reason::Unbounded,
    ];

    pub fn add(&mut self, reason: Reason) {
        debug_assert!(Self::REASONS.contains(&reason));
        self.0.iter_mut().zip(Self::REASONS).for_each(|(has, own)| *has |= own == reason);
    }

    pub fn union(mut self, other: Self) -> Self {
        other.reasons().for_each(|reason| self.add(reason));
        self
    }

    fn reasons(self) -> impl Iterator<Item = Reason> {
        Self::REASONS.into_iter().zip(self.0).filter_map(|(reason, has)| has.then_some(reason))
    }

    pub fn has(self, reason: Reason) -> bool {
        self.reasons().any(|own| own == reason)
    }

    pub fn are_none(self) -> bool {
        self.reasons().next().is_none()
    }

    /// Whether a unifier that was left out may be minimal.
    ///
    /// A value may not depend on itself through a terminology. Beside other axioms, told superclasses do not count.
    pub fn may_hide_a_unifier(self, problem: &Problem, individuals: Individuals) -> bool {
        self.reasons().any(|reason| match reason {
            Reason::SelfDependence => problem.terminology.is_none(),
            // Each listed unifier bounds those above it, so the test of its minimality is exact.
            Reason::Unbounded => false,
            // Positive goals demand no individual that is only asserted, and a value above one without has none.
            Reason::Individuals => individuals != Individuals::OnlyAsserted || problem.has_negative_goals(),
            _ => true,
        })
    }

    /// Why a list may lack some of the unifiers that it speaks of.
    pub fn why_some_may_be_missing(self) -> Option<Reason> {
        self.reasons().find(|reason| {
            matches!(reason, Reason::Individuals | Reason::VariablesInAxioms | Reason::RoleChains | Reason::Unbounded)
        })
    }

    /// Why `problem` may have a unifier, though a search with these restrictions found none. `None` if it has none.
    pub fn why_unknown(
        self,
        problem: &mut Problem,
        guarded: &[TermId],
        individuals: Individuals,
        budget: &Budget,
    ) -> Result<Option<Reason>, Reason> {
        let Some(reason) = self.reasons().next() else { return Ok(None) };
        let is_refuted = contradicts_itself(problem)
            || (self.has(Reason::VariablesInAxioms)
                && individuals != Individuals::Mentioned
                && proves_list_whole(problem, guarded, &[], budget)?);
        Ok((!is_refuted).then_some(reason))
    }
}

/// Whether the positive goals, taken as axioms, entail what a negative goal denies. Then every instance does too.
fn contradicts_itself(problem: &Problem) -> bool {
    let (negative, positive): (Vec<&Goal>, Vec<&Goal>) = problem.goals.iter().partition(|goal| goal.is_negative());
    if negative.is_empty() {
        return false;
    }
    let mut assumed = problem.tbox.clone();
    assumed.axioms.extend(positive.into_iter().map(Goal::axiom));
    let mut reasoner = Reasoner::new(&problem.terms, &assumed);
    negative.iter().any(|goal| !goal.holds(|sub, sup| reasoner.entails(&problem.terms, sub, sup)))
}
