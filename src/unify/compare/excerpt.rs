//! Some parts of a problem in a store of their own, so that another thread can solve them.

use std::sync::Arc;

use super::algebra::{Algebra, AlgebraState};
use super::axioms::GroundAxioms;
use super::comparer::ComparerState;
use crate::reasoner::Tbox;
use crate::term::{Bindings, Copier, TermId, Terms};
use crate::unify::problem::{Part, Terminology};
use crate::unify::strategy::Space;

pub(in crate::unify) struct Excerpt {
    pub terms: Terms,
    pub comparer: ComparerState,
    pub space: Space,
    pub parts: Vec<Part>,
}

impl Excerpt {
    /// Copies `parts`, with the axioms and with the definitions that they use. Their variables come first in the store.
    pub fn new(from: &Algebra, space: &Space, parts: &[Part]) -> Self {
        let (mut terms, mut copier) = (Terms::default(), Copier::default());
        let mut copy = |term| copier.copy(from.terms, &mut terms, term);
        let copies: Vec<Part> = parts.iter().map(|part| part.map(&mut copy)).collect();
        let own_space = space.map(&mut copy);
        let all_axioms = from.axioms().map(|axioms| &axioms.tbox);
        let tbox = all_axioms.map(|tbox| tbox.map(&mut copy));
        let roots = parts.iter().flat_map(Part::sides).chain(all_axioms.into_iter().flat_map(Tbox::sides));
        let (mut definitions, mut owners) = (Bindings::default(), Bindings::default());
        let owner = |name| from.terminology().owners.get(&name).copied();
        for name in
            from.terms.reachable(roots.chain(space.offered_atoms()), |name| from.definition(name).or(owner(name)))
        {
            definitions.extend(from.definition(name).map(|body| (copy(name), copy(body))));
            owners.extend(owner(name).map(|owner| (copy(name), copy(owner))));
        }
        // A value may have any loop of the problem, also one that only another part mentions.
        from.terms.loops().iter().for_each(|&(_, name)| _ = copy(name));
        let terminology = Terminology { definitions: Arc::new(definitions), owners };
        let axioms = tbox.zip(from.axioms()).map(|(tbox, all)| {
            tbox.store_halves(&mut terms);
            let mut axioms = GroundAxioms::new(&terms, tbox, terminology.definitions.clone());
            axioms.cyclic_roles = all.cyclic_roles.clone();
            axioms
        });
        let variables: Vec<TermId> = copies.iter().flat_map(|part| &part.variables).copied().collect();
        let mut state = AlgebraState::new(terminology, axioms, &variables);
        let mut algebra = state.attach(&mut terms);
        copies.iter().flat_map(|part| &part.goals).for_each(|goal| algebra.assume(goal));
        Self { terms, comparer: ComparerState::new(state), space: own_space, parts: copies }
    }
}
