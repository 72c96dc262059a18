//! For a list of the local unifiers: choices of atoms that are not local.
//!
//! Role axioms and loops can put a variable below an atom that the problem does not have. Such an atom is left out of
//! the value, so the local atoms must imply it.

use super::claim::Claim;
use super::literals::Literals;
use super::rule::Rule;
use super::variables::is_choice;
use crate::unify::compare::Comparer;

/// If the present substitution breaks a true choice, this asks for another local atom and returns true.
pub(super) fn deny_foreign_choice(literals: &mut Literals, comparer: &mut Comparer) -> bool {
    let (mut premises, mut foreign) = (Vec::new(), Vec::new());
    for (lit, claim) in literals.formula.true_claims() {
        match claim {
            Claim::Implied(..) => premises.push(lit),
            Claim::Holds(variable, atom) if is_choice(&comparer.algebra, variable, atom) => {
                if literals.may_be_in_a_value(atom) { premises.push(lit) } else { foreign.push((lit, variable, atom)) }
            }
            Claim::Holds(..) | Claim::Fails(..) | Claim::Remaining(_) => {}
        }
    }
    let broken = foreign.into_iter().find(|&(_, variable, atom)| !comparer.algebra.instance_entails(variable, atom));
    let Some((choice, ..)) = broken else { return false };
    let (mut others, atoms) = (Vec::new(), literals.space.local_atoms.clone());
    for position in 0..literals.variables.all().len() {
        let variable = literals.variables.all()[position];
        others.extend(atoms.iter().map(|&atom| literals.holds(comparer, variable, atom)));
    }
    others.retain(|&lit| !literals.formula.is_true(lit));
    premises.push(choice);
    literals.formula.add_clause(Rule::LocalChoice, &premises, &others);
    true
}
