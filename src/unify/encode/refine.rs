//! The last resort for role chains: clauses that the reasoner gives about one whole assignment.

use super::claim::Claim;
use super::encoding::Encoding;
use crate::limits::Reason;
use crate::sat::Lit;
use crate::term::TermId;
use crate::unify::compare::Comparer;

impl Encoding {
    /// The negative claim `lit` is broken by a path that is longer than the listed residuals. With the present
    /// choices its left side is below `instance`, so that must fail too.
    pub(super) fn deny_instance(&mut self, comparer: &mut Comparer, lit: Lit, instance: TermId) {
        let Some(Claim::Fails(sub, atom)) = self.claim(lit) else { return };
        let mut premises = vec![lit];
        for variable in comparer.variables_behind(sub) {
            let choices = self.claims_of[self.positions[&variable]].choices();
            premises.extend(choices.map(|(_, lit)| lit).filter(|&lit| self.solver.is_true(lit)));
        }
        let fails = self.fails(comparer, instance, atom);
        self.solver.imply(&premises, &[fails]);
    }

    /// In a list of the local unifiers, a choice of an atom that is not local must follow from the local ones. If
    /// one does not, this asks for another assignment and returns true.
    pub(super) fn deny_foreign_choice(&mut self, comparer: &mut Comparer) -> bool {
        let (mut local, mut foreign) = (Vec::new(), Vec::new());
        for lit in self.solver.true_lits() {
            match self.claim(lit) {
                Some(Claim::Implied(..)) => local.push(lit),
                Some(Claim::Holds(variable, atom)) if self.is_choice(comparer, variable, atom) => {
                    if self.may_be_in_a_value(comparer, atom) {
                        local.push(lit)
                    } else {
                        foreign.push((lit, [variable, atom]))
                    }
                }
                _ => {}
            }
        }
        let is_unfounded = |&(_, sides): &(Lit, [TermId; 2])| {
            let [value, atom] = sides.map(|side| comparer.instance(side));
            !comparer.entails(value, atom)
        };
        let Some((choice, _)) = foreign.into_iter().find(is_unfounded) else { return false };
        let mut others = Vec::new();
        for variable in self.variables.clone() {
            others.extend(comparer.local_atoms.clone().iter().map(|&atom| self.holds(comparer, variable, atom)));
        }
        others.retain(|&lit| !self.solver.is_true(lit));
        local.extend([choice, self.only_if_local(Reason::NegativeGoals)]);
        self.solver.imply(&local, &others);
        true
    }
}
