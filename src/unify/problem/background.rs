//! The axioms of a problem, parted into acyclic definitions and the rest. Every stage reads the definitions as
//! abbreviations.

use std::sync::Arc;

use super::terminology::Terminology;
use crate::reasoner::{Axiom, NOTHING, Tbox};
use crate::term::{Bindings, Groundness, TermId, TermSet, Terms};

/// What a background has besides its acyclic definitions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::unify) enum BackgroundKind {
    /// Nothing.
    Definitions,
    /// Axioms that have no variable, also not through a definition.
    GroundAxioms,
    /// Axioms of which some have a variable.
    OpenAxioms,
}

#[derive(Clone)]
pub(in crate::unify) struct Background {
    pub terminology: Terminology,
    /// The axioms that are not in the terminology.
    pub axioms: Tbox,
    pub kind: BackgroundKind,
}

impl Background {
    pub fn new(terms: &mut Terms, tbox: &Tbox, variables: &[TermId]) -> Self {
        let terminology = terms.find_name(NOTHING).is_none().then(|| Terminology::new(terms, tbox)).flatten();
        terminology.map_or_else(|| Self::with_full_definitions(terms, tbox, variables), Self::of_definitions)
    }

    pub fn of_definitions(terminology: Terminology) -> Self {
        Self { terminology, axioms: Tbox::default(), kind: BackgroundKind::Definitions }
    }

    /// The terminology gets the [acyclic full definitions](Tbox::acyclic_definitions).
    pub fn with_full_definitions(terms: &Terms, tbox: &Tbox, variables: &[TermId]) -> Self {
        let bodies = tbox.acyclic_definitions(terms);
        let (mut taken, mut groundness) = (TermSet::default(), Groundness::new(variables));
        let is_other = |axiom: &Axiom| {
            let [name, body] = axiom.sides();
            !(axiom.is_equivalence() && bodies.get(&name) == Some(&body) && taken.insert(name))
        };
        let axioms = Tbox { axioms: tbox.axioms.iter().copied().filter(is_other).collect(), roles: tbox.roles.clone() };
        let are_ground = axioms.sides().all(|side| groundness.is_ground(terms, &bodies, side));
        let kind = if are_ground { BackgroundKind::GroundAxioms } else { BackgroundKind::OpenAxioms };
        Self { terminology: Terminology { definitions: Arc::new(bodies), ..Terminology::default() }, axioms, kind }
    }

    pub fn definitions(&self) -> &Arc<Bindings> {
        &self.terminology.definitions
    }
}
