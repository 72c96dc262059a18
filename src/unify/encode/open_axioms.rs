//! What the search by [abduction](super::abduction) looks up in axioms that have variables.

use crate::graph::strong_components;
use crate::reasoner::{ContextId, NOTHING, Reasoner, Tbox};
use crate::term::{Bindings, TermId, TermMap, TermSet, Terms};
use crate::theory::Goal;

/// An axiom whose left side is no constant, so that a value can help to meet it.
#[derive(Clone, Copy)]
pub(super) struct Mutation {
    pub premise: TermId,
    pub conclusion: ContextId,
    /// The element of the constants at the top of the premise. What holds there, the axiom does not add.
    given: ContextId,
    /// Whether it adds a variable, which can then give any atom.
    adds_a_variable: bool,
}

impl Mutation {
    pub fn may_lead_to(&self, terms: &Terms, reasoner: &mut Reasoner, atom: TermId) -> bool {
        let adds_a_link = terms.as_apply(atom).is_some_and(|(role, _)| {
            let is_new = |link| reasoner.links(self.given).all(|given| given != link);
            reasoner.links(self.conclusion).any(|link| reasoner.roles().is_below(link.0, role) && is_new(link))
        });
        (self.adds_a_variable || adds_a_link || reasoner.satisfies(terms, self.conclusion, atom))
            && !reasoner.satisfies(terms, self.given, atom)
    }
}

/// `reasoner` reads the `variables` as constants.
pub(super) fn mutations(terms: &mut Terms, reasoner: &mut Reasoner, tbox: &Tbox, variables: &TermSet) -> Vec<Mutation> {
    let mut found = Vec::new();
    for axiom in &tbox.axioms {
        for (premise, sup) in axiom.inclusions() {
            let is_constant = |term: &TermId| terms.as_name(*term).is_some() && !variables.contains(term);
            if is_constant(&premise) || terms.as_name(sup) == Some(NOTHING) || axiom.as_range(terms).is_some() {
                continue;
            }
            let constants = Vec::from_iter(terms.conjuncts(premise).iter().copied().filter(is_constant));
            let [given, conclusion] = [terms.meet(&constants), sup].map(|term| reasoner.context(terms, term));
            let is_added = |term| variables.contains(&term) && !reasoner.has_derived(given, term);
            let adds_a_variable = reasoner.derived(conclusion).any(is_added);
            found.push(Mutation { premise, conclusion, given, adds_a_variable });
        }
    }
    found
}

/// For each variable, the primitive constants that are told to be below it.
pub(super) fn subclasses(terms: &Terms, tbox: &Tbox, definitions: &Bindings, variables: &TermSet) -> TermMap<Vec<TermId>> {
    let mut found = TermMap::<Vec<TermId>>::default();
    for (sub, sup) in tbox.inclusions() {
        if terms.as_name(sub).is_some() && !variables.contains(&sub) && !definitions.contains_key(&sub) {
            let above = terms.conjuncts(sup).iter().filter(|&atom| variables.contains(atom));
            above.for_each(|&variable| found.get_or_insert_with(variable, Vec::new).push(sub));
        }
    }
    found
}

/// The variables from which the right sides of their positive goals lead back to themselves.
pub(super) fn on_cycles(terms: &Terms, definitions: &Bindings, variables: &[TermId], goals: &[Goal]) -> TermSet {
    let mut above = TermMap::<Vec<TermId>>::default();
    for (sub, sup) in goals.iter().filter(|goal| !goal.is_negative()).flat_map(|goal| goal.axiom().inclusions()) {
        above.get_or_insert_with(sub, Vec::new).push(sup);
    }
    let next = |term: TermId| terms.children(term).iter().chain(definitions.get(&term)).chain(above.get(&term).into_iter().flatten());
    let components = strong_components(terms.len(), |term| next(term.into()).map(|&next| next.into()));
    let component = |term: TermId| components[usize::from(term)];
    variables.iter().copied().filter(|&variable| next(variable).any(|&own| component(own) == component(variable))).collect()
}
