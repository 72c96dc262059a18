//! The clauses for `s ⋢ t`: each way for `s ⊑ t` fails.
//!
//! There can be thousands of mutations to deny, and nearly all fail anyway. So one gets its clause only when a model
//! makes it hold.

use super::claim::Claim;
use super::encoding::Encoding;
use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::term::TermId;
use crate::unify::compare::Comparer;

impl Encoding {
    pub(super) fn expand_fails(&mut self, comparer: &mut Comparer, lit: Lit, sub: TermId, sup: TermId) {
        if !comparer.is_plain_atom(sup) {
            let ways: Vec<Lit> = comparer.upper(sup).atoms().map(|atom| self.fails(comparer, sub, atom)).collect();
            return self.solver.imply(&[lit], &ways);
        }
        if comparer.is_variable(sup) {
            return self.postponed.push(lit);
        }
        let mut needs_check = !comparer.is_ground(sub) && !comparer.premises_leading_to(sup).is_empty();
        if !comparer.is_variable(sub) || comparer.may_hold_by_a_loop(sup) {
            let lower = comparer.lower(sub);
            let decompositions = comparer.decompositions(&lower, sup);
            needs_check |= decompositions.is_cut_short;
            let assignments = lower.variables.iter().map(|&variable| (variable, sup));
            for (sub, sup) in decompositions.inclusions.into_iter().chain(assignments) {
                let fails = self.fails(comparer, sub, sup);
                self.solver.imply(&[lit], &[fails]);
            }
        }
        if comparer.is_variable(sub) && comparer.axioms.is_some() {
            // Axioms on the unit hold of a variable too, though it has no atom for them.
            let fails = self.fails(comparer, crate::term::Terms::top(), sup);
            self.solver.imply(&[lit], &[fails]);
        }
        self.unchecked.extend(needs_check.then_some(lit));
    }

    /// The true negative claims that the last solution breaks, each with the instances of its sides.
    pub(super) fn broken_negations(
        &mut self,
        comparer: &mut Comparer,
        budget: &Budget,
    ) -> Result<Vec<(Lit, [TermId; 2])>, Reason> {
        let mut broken = Vec::new();
        for position in 0..self.unchecked.len() {
            let lit = self.unchecked[position];
            if let Some(Claim::Fails(sub, atom)) = self.claim(lit).filter(|_| self.solver.is_true(lit)) {
                self.solver.check(budget)?;
                let [sub, atom] = [sub, atom].map(|side| comparer.instance(side));
                broken.extend(comparer.entails(sub, atom).then_some((lit, [sub, atom])));
            }
        }
        Ok(broken)
    }

    /// Denies the mutations by which the instance of the claim `lit` holds. Returns whether any is new.
    pub(super) fn deny_mutations(&mut self, comparer: &mut Comparer, lit: Lit, [lower, upper]: [TermId; 2]) -> bool {
        let Some(Claim::Fails(sub, atom)) = self.claim(lit) else { return false };
        let mut is_new = false;
        for &premise in comparer.premises_leading_to(atom).iter() {
            if comparer.meets(lower, premise)
                && comparer.entails(premise, upper)
                && self.denied_premises.insert((lit, premise))
            {
                let ways = [self.fails(comparer, sub, premise), self.fails(comparer, premise, atom)];
                self.solver.imply(&[lit], &ways);
                is_new = true;
            }
        }
        is_new
    }
}
