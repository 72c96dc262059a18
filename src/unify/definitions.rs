//! The acyclic full definitions among general axioms. Every stage reads them as abbreviations.

use std::sync::Arc;

use crate::graph::strong_components;
use crate::reasoner::{Axiom, NOTHING, Tbox};
use crate::term::{Bindings, Groundness, TermId, TermSet, Terms};

/// A background in two parts.
#[derive(Clone, Default)]
pub(super) struct FullDefinitions {
    /// The first full definition of each name, unless it lies on a cycle of such definitions.
    pub bodies: Arc<Bindings>,
    pub other_axioms: Tbox,
    /// Whether no other axiom has a variable, also not through a definition.
    pub others_are_ground: bool,
    groundness: Groundness,
}

impl FullDefinitions {
    pub fn new(terms: &Terms, tbox: &Tbox, variables: &[TermId]) -> Self {
        let mut bodies = Bindings::default();
        for [name, body] in tbox.axioms.iter().filter(|axiom| axiom.is_equivalence()).map(|axiom| axiom.sides()) {
            if terms.as_name(name).is_some_and(|name| name != NOTHING && name.is_class()) {
                bodies.get_or_insert_with(name, || body);
            }
        }
        if terms.find_cycle(bodies.keys(), |name| bodies.get(&name).copied()).is_some() {
            let successors = |term: usize| {
                terms.children(term.into()).iter().chain(bodies.get(&term.into())).map(|&next| next.into())
            };
            let components = strong_components(terms.len(), successors);
            bodies.retain(|&name, &body| components[usize::from(name)] != components[usize::from(body)]);
        }
        let (mut taken, mut groundness) = (TermSet::default(), Groundness::new(variables));
        let is_other = |axiom: &Axiom| {
            let [name, body] = axiom.sides();
            !(axiom.is_equivalence() && bodies.get(&name) == Some(&body) && taken.insert(name))
        };
        let other_axioms =
            Tbox { axioms: tbox.axioms.iter().copied().filter(is_other).collect(), roles: tbox.roles.clone() };
        let others_are_ground = other_axioms.sides().all(|side| groundness.is_ground(terms, &bodies, side));
        Self { bodies: Arc::new(bodies), other_axioms, others_are_ground, groundness }
    }

    /// Whether `term` has no variable, also not through a definition.
    pub fn is_ground(&mut self, terms: &Terms, term: TermId) -> bool {
        self.groundness.is_ground(terms, &self.bodies, term)
    }
}
