//! The tests for acyclic definitions and for cycle-restricted axioms. Under both, local unifiers suffice.

use rustc_hash::FxHashSet;

use super::axiom::{NOTHING, Tbox};
use super::model::Reasoner;
use crate::graph::strong_components;
use crate::limits::{Budget, Reason};
use crate::term::{Bindings, Role, TermId, Terms};

/// The roles that can occur in a subsumption `C ⊑ r1(…rn(C))` with a satisfiable C.
///
/// The axioms are cycle-restricted if there is none. Such a C starts an endless path in the canonical model. That
/// path ends up in a cycle among the fillers of the axioms' right sides, and each ri is above a link of this cycle.
#[derive(Clone, Default)]
pub(crate) struct CyclicRoles(FxHashSet<Role>);

impl CyclicRoles {
    /// `reasoner` must be one for `tbox`.
    pub fn find(terms: &Terms, reasoner: &mut Reasoner, tbox: &Tbox, budget: &Budget) -> Result<Self, Reason> {
        let right_hand = terms.reachable(tbox.inclusions().map(|(_, sup)| sup), |name| reasoner.definition(name));
        let mut roles = reasoner.roles().implied_with(terms.loops().iter().map(|own| own.0));
        let atoms: Vec<TermId> = right_hand.into_iter().filter(|&term| terms.as_apply(term).is_some()).collect();
        if atoms.is_empty() {
            return Ok(Self(roles));
        }
        for atom in atoms {
            budget.check()?;
            if reasoner.is_full() {
                return Err(Reason::TooLarge);
            }
            // Only a link opens the context of a filler together with its ranges.
            let plain = terms.as_apply(atom).filter(|&(role, _)| reasoner.ranges(role).is_empty());
            reasoner.context(terms, plain.map_or(atom, |(_, filler)| filler));
        }
        let contexts = reasoner.contexts();
        let links = |source: usize| contexts[source].forward.iter().filter(move |_| !contexts[source].is_unsatisfiable);
        let components = &strong_components(contexts.len(), |source| links(source).map(|link| link.end.index()));
        let on_cycles = (0..contexts.len())
            .flat_map(|source| links(source).filter(move |link| components[source] == components[link.end.index()]));
        roles.extend(on_cycles.flat_map(|link| reasoner.roles().above(link.role)));
        Ok(Self(roles))
    }

    /// Every role that a term or an axiom has.
    pub fn all(terms: &Terms, tbox: &Tbox) -> Self {
        let applied = (0..terms.len()).filter_map(|term| Some(terms.as_apply(term.into())?.0));
        Self(
            applied.chain(tbox.roles.iter().flat_map(|axiom| axiom.chain.iter().copied().chain([axiom.sup]))).collect(),
        )
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, role: Role) -> bool {
        self.0.contains(&role)
    }
}

impl Tbox {
    /// The first full definition of each class, unless that lies on a cycle of such definitions.
    pub fn acyclic_definitions(&self, terms: &Terms) -> Bindings {
        let mut bodies = Bindings::default();
        for [name, body] in self.axioms.iter().filter(|axiom| axiom.is_equivalence()).map(|axiom| axiom.sides()) {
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
        bodies
    }

    /// Whether the axioms are acyclic definitions, full or primitive.
    pub fn is_terminology(&self, terms: &Terms) -> bool {
        let is_acyclic = || {
            let mut told = vec![Vec::new(); terms.len()];
            self.axioms.iter().map(|axiom| axiom.sides()).for_each(|[name, body]| told[usize::from(name)].push(body));
            let successors =
                |term: usize| terms.children(term.into()).iter().chain(&told[term]).map(|&next| next.into());
            strong_components(terms.len(), successors).into_iter().max().is_none_or(|last| last + 1 == terms.len())
        };
        self.as_definitions(terms).is_some() && is_acyclic()
    }
}
