//! The names `q Self` that follow from those that are written.

use std::collections::BTreeSet;

use crate::ontology::Ontology;
use crate::reasoner::RoleAxiom;
use crate::term::{Name, Role};

impl Ontology {
    /// Stores the loops above those that it has. States `r Self ⊓ s Self ⊑ q Self` for `r ∘ s ⊑ q`, if that can matter.
    pub(super) fn relate_loops(&mut self) {
        if self.terms.loops().is_empty() {
            return;
        }
        self.tbox.add_loops_of_superroles(&mut self.terms);
        let admitted = self.terms.loops().iter().map(|own| own.0).collect();
        // A subrole needs no law, because the reasoner has a rule for it.
        for RoleAxiom { chain, sup } in axioms_between(&self.tbox.roles, admitted) {
            if chain.len() > 1 {
                let links = Vec::from_iter(chain.iter().map(|&role| self.terms.name(Name::loop_by(role))));
                let (lower, upper) = (self.terms.meet(&links), self.terms.name(Name::loop_by(sup)));
                self.state_law(lower, upper);
            }
        }
    }
}

/// The role axioms that lead from loops by the `admitted` roles to a loop by one of them.
fn axioms_between(axioms: &[RoleAxiom], admitted: BTreeSet<Role>) -> Vec<RoleAxiom> {
    // Such as `r ∘ s ⊑ r`, which gives a loop by r only where there is one.
    let telling = axioms.iter().filter(|axiom| !axiom.chain.contains(&axiom.sup));
    let (mut waiting, mut applicable, mut looping) = (Vec::from_iter(telling), Vec::new(), admitted.clone());
    loop {
        let known = applicable.len();
        applicable.extend(waiting.extract_if(.., |axiom| axiom.chain.iter().all(|role| looping.contains(role))));
        if known == applicable.len() {
            break;
        }
        looping.extend(applicable[known..].iter().map(|axiom| axiom.sup));
    }
    let (mut needed, mut wanted) = (Vec::new(), admitted);
    loop {
        let known = needed.len();
        needed.extend(applicable.extract_if(.., |axiom| wanted.contains(&axiom.sup)).cloned());
        if known == needed.len() {
            return needed;
        }
        wanted.extend(needed[known..].iter().flat_map(|axiom| &axiom.chain));
    }
}
