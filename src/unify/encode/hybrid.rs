//! Cyclic assignments, which in the hybrid setting are unifiers too.
//!
//! A cyclic value is no term, so no claim can be about it. But more choices only ever lower the values. So what
//! follows from low values is tested on a model, and then ruled out by a clause over its choices.

use rustc_hash::FxHashSet;

use super::literals::Literals;
use super::negation::{Denial, Denials};
use super::rule::Rule;
use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::subset::minimal_subset;
use crate::term::{Bindings, TermId};
use crate::unify::compare::{Algebra, meets_of};

/// A clause is made shorter with at most this many tests. After that it keeps its other choices.
const MAX_TESTS: usize = 200;

/// Under `premise`, rules out the present model and all others whose values are as low.
///
/// `is_too_low` must hold of the model, and of any values below those that it holds of.
pub(super) fn forbid_choices(
    literals: &mut Literals,
    algebra: &mut Algebra,
    premise: Lit,
    budget: &Budget,
    is_too_low: impl Fn(&Algebra, &Bindings) -> bool,
) -> Result<(), Reason> {
    let Literals { formula, variables, .. } = &*literals;
    let mut choices: Vec<Lit> =
        variables.all().iter().flat_map(|&own| variables.choices(own)).map(|own| own.1).collect();
    choices.retain(|&lit| formula.is_true(lit) && formula.fixed(lit).is_none());
    let mut tests = 0..MAX_TESTS;
    let mut needed = minimal_subset(&choices, |kept| {
        let values = tests.next().map(|_| values_with(literals, algebra, kept));
        budget.check().map(|()| values.is_some_and(|values| is_too_low(algebra, &values)))
    })?;
    needed.push(premise);
    literals.formula.add_clause(Rule::TooLow, &needed, &[]);
    Ok(())
}

/// The values that the `kept` choices give, together with those that are true in every model.
fn values_with(literals: &Literals, algebra: &mut Algebra, kept: &[Lit]) -> Bindings {
    let kept: FxHashSet<Lit> = kept.iter().copied().collect();
    let assignment = literals.assignment(|lit| kept.contains(&lit) || literals.formula.fixed(lit) == Some(true));
    literals.variables.all().iter().copied().zip(meets_of(algebra, &assignment)).collect()
}

/// Rules out the cyclic `meets` if they break a denial, whose right side is ground. Returns whether they do.
pub(super) fn enforce_denials(
    literals: &mut Literals,
    denials: &Denials,
    algebra: &mut Algebra,
    meets: &[TermId],
    budget: &Budget,
) -> Result<bool, Reason> {
    let values: Bindings = literals.variables.all().iter().copied().zip(meets.iter().copied()).collect();
    let mut fixpoints = None;
    let broken = denials.to_test(&literals.formula).find(|denial| {
        let fixpoints = fixpoints.get_or_insert_with(|| algebra.fixpoints(&values, &values));
        fixpoints.entails(algebra.terms, denial.sub, denial.atom)
    });
    let Some(Denial { lit, sub, atom }) = broken else { return Ok(false) };
    forbid_choices(literals, algebra, lit, budget, |algebra, values| {
        algebra.fixpoints(values, values).entails(algebra.terms, sub, atom)
    })?;
    Ok(true)
}
