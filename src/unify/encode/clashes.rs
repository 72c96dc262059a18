//! The transitivity clauses that have no option: `g ⊑ X` and `X ⊑ a` clash if the ground g is never below a.
//!
//! They are made as soon as one of the two claims is true. Unit propagation then rules out the other, where the search
//! would have to try such claims one by one.

use super::formula::Formula;
use super::rule::Rule;
use super::variables::{Kind, Slot, VariableClaim, Variables};
use crate::sat::Lit;
use crate::term::NARROW;
use crate::unify::compare::{Comparer, Outlook};

/// Tests a new `choice` against the first few true constraints of its variable.
pub(super) fn exclude_for_new_choice(
    formula: &mut Formula,
    variables: &mut Variables,
    comparer: &mut Comparer,
    slot: Slot,
    choice: VariableClaim,
) {
    for position in 0..variables.claims(slot).true_constraints.len().min(NARROW) {
        let constraint = variables.claims(slot).true_constraints[position];
        exclude_if_clashing(formula, variables, comparer, constraint, choice);
    }
}

/// If `lit` is a true claim about a variable, this tests it against all the other claims about that variable.
pub(super) fn exclude_for_true_claim(
    formula: &mut Formula,
    variables: &mut Variables,
    comparer: &mut Comparer,
    lit: Lit,
) {
    let Some((slot, claim)) = variables.classify(formula, &comparer.algebra, lit).filter(|_| formula.is_true(lit))
    else {
        return;
    };
    if claim.kind == Kind::Choice {
        for position in 0..variables.claims(slot).constraints.len() {
            let constraint = variables.claims(slot).constraints[position];
            exclude_if_clashing(formula, variables, comparer, constraint, claim);
        }
    } else if comparer.algebra.is_ground(claim.term) {
        for position in 0..variables.claims(slot).choices.len() {
            let choice = variables.claims(slot).choices[position];
            exclude_if_clashing(formula, variables, comparer, claim, choice);
        }
    }
}

fn exclude_if_clashing(
    formula: &mut Formula,
    variables: &mut Variables,
    comparer: &mut Comparer,
    constraint: VariableClaim,
    choice: VariableClaim,
) {
    let pair = [constraint.lit, choice.lit];
    if constraint.kind == Kind::LowerBound
        && pair.iter().all(|&lit| formula.fixed(lit) != Some(false))
        && comparer.algebra.is_ground(constraint.term)
        && comparer.compare(constraint.term, choice.term) == Outlook::Never
        && variables.link(constraint, choice)
    {
        formula.add_clause(Rule::Transitivity, &pair, &[]);
    }
}
