//! From a claim to its literal, and from a model back to a substitution.

use std::sync::Arc;

use super::claim::Claim;
use super::clashes;
use super::formula::Formula;
use super::variables::{Kind, Variables};
use crate::sat::Lit;
use crate::term::{Evaluator, TermId};
use crate::unify::compare::{self, Algebra, Comparer, Filler, Outlook};
use crate::unify::problem::{Assignment, Solution};
use crate::unify::request::Want;
use crate::unify::strategy::{Space, Values};

/// The core of an encoding, which every rule works on.
pub(super) struct Literals {
    pub formula: Formula,
    pub variables: Variables,
    pub space: Space,
}

impl Literals {
    pub fn new(algebra: &Algebra, space: &Space, variables: &[TermId]) -> Self {
        let formula = Formula::new(algebra.axioms().is_some_and(|axioms| axioms.tbox.has_chains()));
        Self { formula, variables: Variables::new(variables), space: space.clone() }
    }

    /// The claim `sub ⊑ sup`.
    pub fn holds(&mut self, comparer: &mut Comparer, sub: TermId, sup: TermId) -> Lit {
        self.lit(comparer, Claim::Holds(sub, sup))
    }

    /// The claim `sub ⋢ sup`.
    pub fn fails(&mut self, comparer: &mut Comparer, sub: TermId, sup: TermId) -> Lit {
        self.lit(comparer, Claim::Fails(sub, sup))
    }

    /// The literal of `claim`. It is a constant if the claim is settled for all values.
    pub fn lit(&mut self, comparer: &mut Comparer, claim: Claim) -> Lit {
        if let Some(known) = self.known_lit(comparer, claim) {
            return known;
        }
        let Self { formula, variables, space } = self;
        let lit = formula.new_claim(claim);
        if let (Values::WithoutTop, Claim::Holds(_, sup)) = (space.strategy.values, claim)
            && comparer.algebra.terms.as_apply(sup).is_some()
            && comparer.algebra.has_unit(sup)
        {
            variables.bar(sup);
        }
        if let Some((slot, claim)) = variables.classify(formula, &comparer.algebra, lit) {
            variables.add(&comparer.algebra, slot, claim);
            if claim.kind == Kind::Choice {
                clashes::exclude_for_new_choice(formula, variables, comparer, slot, claim);
            }
        }
        lit
    }

    /// The literal that `claim` has already, or the constant that it comes to.
    pub fn known_lit(&self, comparer: &mut Comparer, claim: Claim) -> Option<Lit> {
        self.formula.existing_lit(claim).or_else(|| {
            let (Claim::Holds(sub, sup) | Claim::Fails(sub, sup)) = claim else { return None };
            let outlook = Some(comparer.compare(sub, sup)).filter(|&outlook| outlook != Outlook::Open)?;
            Some(Lit::constant((outlook == Outlook::Always) == matches!(claim, Claim::Holds(..))))
        })
    }

    /// The auxiliary variable for `filler`, which is one of the encoding's variables from then on.
    pub fn auxiliary(&mut self, algebra: &mut Algebra, filler: Filler) -> TermId {
        let variable = algebra.auxiliary_variable(filler);
        self.variables.add_auxiliary(variable);
        variable
    }

    /// Role chains and loops make atoms that are not local. Only a list of the local unifiers must do without them.
    pub fn may_be_in_a_value(&self, atom: TermId) -> bool {
        !self.variables.is_barred(atom) && (self.space.strategy.want != Want::Local || self.space.is_local(atom))
    }

    /// The atoms that a model assigns to each variable.
    pub fn assignment(&self, is_true: impl Fn(Lit) -> bool) -> Assignment {
        let atoms = |&variable: &TermId| {
            let chosen = self.variables.choices(variable).filter(|&(_, lit)| is_true(lit)).map(|(atom, _)| atom);
            let is_implied = |atom| {
                self.space.strategy.has_cyclic_roles
                    && self.formula.existing_lit(Claim::Implied(variable, atom)).is_some_and(&is_true)
            };
            chosen.filter(|&atom| !is_implied(atom) && self.may_be_in_a_value(atom)).collect()
        };
        self.variables.all().iter().map(atoms).collect()
    }

    /// What `assignment` induces for the variables of the part, with the auxiliary ones written in place.
    pub fn solution(&self, algebra: &mut Algebra, assignment: &Assignment) -> Solution {
        let mut solution = compare::solution(algebra, self.variables.all(), assignment);
        let (own, auxiliary) = (self.variables.own().len(), self.variables.auxiliary());
        // A cyclic solution with auxiliary variables is never a unifier, as the hybrid setting has none.
        if !auxiliary.is_empty() && !solution.is_cyclic {
            let values = auxiliary.iter().copied().zip(solution.meets.split_off(own));
            let mut evaluator = Evaluator::new(Arc::new(values.collect()));
            solution.meets.iter_mut().for_each(|meet| *meet = evaluator.value(algebra.terms, *meet));
            solution.values.truncate(own);
        }
        solution
    }
}
