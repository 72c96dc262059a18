//! Transitivity: what is claimed of a variable must hold of each atom that it is assigned.
//!
//! If `s ⊑ X` and `X ⊑ a`, then `s ⊑ a`. If `X ⋢ b` and `X ⊑ a`, then `a ⋢ b`. All these clauses together are cubic in
//! number, so one is made when both its premises are true.

use super::literals::Literals;
use super::rule::Rule;
use super::variables::{Kind, VariableClaim};
use crate::sat::Lit;
use crate::term::NARROW;
use crate::unify::compare::Comparer;

/// Makes the clauses of the true `lit` with the other true claims about its variable.
pub(super) fn link_with_true_claims(literals: &mut Literals, comparer: &mut Comparer, lit: Lit) {
    let Literals { formula, variables, .. } = literals;
    let Some((slot, claim)) = variables.classify(formula, &comparer.algebra, lit) else { return };
    variables.note_true(slot, claim);
    let partners = if claim.kind == Kind::Denial && variables.claims(slot).true_choices.len() > NARROW {
        let choices = variables.choices_against(comparer, slot, claim);
        choices.into_iter().filter(|choice| formula.is_true(choice.lit)).collect()
    } else {
        variables.true_partners(formula, slot, claim.kind)
    };
    partners.into_iter().for_each(|partner| link(literals, comparer, claim, partner));
}

/// Makes the clauses of `lit` with all older claims about its variable, true or not.
pub(super) fn link_with_older_claims(literals: &mut Literals, comparer: &mut Comparer, lit: Lit) {
    let Literals { formula, variables, .. } = literals;
    let Some((slot, claim)) = variables.classify(formula, &comparer.algebra, lit) else { return };
    let mut partners = match claim.kind {
        Kind::Choice => variables.claims(slot).constraints[..].into(),
        Kind::LowerBound | Kind::Denial => variables.choices_against(comparer, slot, claim),
    };
    partners.retain(|partner| partner.lit < lit && formula.fixed(partner.lit) != Some(false));
    partners.into_iter().for_each(|partner| link(literals, comparer, claim, partner));
}

/// One of the two claims is a choice, and the other a constraint on the same variable.
fn link(literals: &mut Literals, comparer: &mut Comparer, one: VariableClaim, other: VariableClaim) {
    let (constraint, choice) = if one.kind == Kind::Choice { (other, one) } else { (one, other) };
    if literals.variables.link(constraint, choice) {
        let (rule, consequence) = if constraint.kind == Kind::Denial {
            (Rule::NegativeTransitivity, literals.fails(comparer, comparer.algebra.owned(choice.term), constraint.term))
        } else {
            (Rule::Transitivity, literals.holds(comparer, constraint.term, choice.term))
        };
        literals.formula.add_clause(rule, &[constraint.lit, choice.lit], &[consequence]);
    }
}
