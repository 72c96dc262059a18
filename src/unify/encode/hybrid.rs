//! Cyclic assignments, which in the hybrid setting are unifiers too.
//!
//! A cyclic value is no term, so no claim can be about it. But more choices only ever lower the values. So what
//! follows from low values is tested on a model, and then ruled out by a clause over its choices.

use super::claim::Claim;
use super::encoding::Encoding;
use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::subset::minimal_subset;
use crate::term::{Bindings, TermId};
use crate::unify::compare::Comparer;
use crate::unify::part::Assignment;

/// A clause is made shorter with at most this many tests. After that it keeps its other choices.
const MAX_TESTS: usize = 200;

impl Encoding {
    /// The values that the present model gives, with the `kept` choices among those that are not fixed.
    fn values_with(&self, comparer: &mut Comparer, kept: &[Lit]) -> Bindings {
        let kept: rustc_hash::FxHashSet<Lit> = kept.iter().copied().collect();
        let is_chosen = |lit| kept.contains(&lit) || self.solver.fixed(lit) == Some(true);
        let assignment: Assignment = self.assignment(comparer, is_chosen);
        self.variables.iter().copied().zip(comparer.meets_of(&assignment)).collect()
    }

    /// Under `premise`, rules out the present model and all others whose values are as low.
    ///
    /// `is_too_low` must hold of the model, and of any values below those that it holds of.
    pub fn forbid_choices(
        &mut self,
        comparer: &mut Comparer,
        premise: Lit,
        budget: &Budget,
        is_too_low: impl Fn(&Comparer, &Bindings) -> bool,
    ) -> Result<(), Reason> {
        let mut choices: Vec<Lit> =
            self.claims_of.iter().flat_map(|claims| claims.choices()).map(|own| own.1).collect();
        choices.retain(|&lit| self.solver.is_true(lit) && self.solver.fixed(lit).is_none());
        let mut tests = 0..MAX_TESTS;
        let mut needed = minimal_subset(&choices, |kept| {
            let values = tests.next().map(|_| self.values_with(comparer, kept));
            budget.check().map(|()| values.is_some_and(|values| is_too_low(comparer, &values)))
        })?;
        needed.push(premise);
        self.solver.imply(&needed, &[]);
        Ok(())
    }

    /// Rules out the cyclic `meets` if they break a negative claim, whose right side is ground. Returns whether they do.
    pub(super) fn deny_cyclic(
        &mut self,
        comparer: &mut Comparer,
        meets: &[TermId],
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let values: Bindings = self.variables.iter().copied().zip(meets.iter().copied()).collect();
        let mut fixpoints = None;
        let broken = self.unchecked.iter().filter(|&&lit| self.solver.is_true(lit)).find_map(|&lit| {
            let Some(Claim::Fails(sub, atom)) = self.claim(lit) else { return None };
            let fixpoints = fixpoints.get_or_insert_with(|| comparer.fixpoints(&values, &values));
            fixpoints.entails(&comparer.terms, sub, atom).then_some((lit, sub, atom))
        });
        let Some((lit, sub, atom)) = broken else { return Ok(false) };
        self.forbid_choices(comparer, lit, budget, |comparer, values| {
            comparer.fixpoints(values, values).entails(&comparer.terms, sub, atom)
        })?;
        Ok(true)
    }
}
