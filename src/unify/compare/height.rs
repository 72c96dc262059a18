//! The shape of the canonical model: how far it goes from a ground term, and where it has cycles.

use rustc_hash::FxHashMap;

use crate::graph::strong_components;
use crate::limits::deeper;
use crate::reasoner::{ContextId, Reasoner, Tbox};
use crate::term::{TermId, Terms};

/// The greatest role depth of the terms above a ground one. Only finitely many are above a term of finite height.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::unify) enum Height {
    Finite(u32),
    /// The axioms lead from the term into a cycle.
    Endless,
}

#[derive(Default)]
pub(super) struct Heights(FxHashMap<ContextId, Height>);

impl Heights {
    pub fn of(&mut self, reasoner: &Reasoner, element: ContextId) -> Height {
        if let Some(&known) = self.0.get(&element) {
            return known;
        }
        // A path that comes back here finds this entry.
        self.0.insert(element, Height::Endless);
        let through = |(_, end)| match deeper(|| self.of(reasoner, end)) {
            Height::Finite(height) => Height::Finite(height + 1),
            Height::Endless => Height::Endless,
        };
        let height = reasoner.links(element).map(through).max().unwrap_or(Height::Finite(0));
        self.0.insert(element, height);
        height
    }
}

/// The terms of the satisfiable elements that lie on a cycle in the canonical model of `tbox`.
pub(super) fn elements_on_cycles(terms: &mut Terms, reasoner: &mut Reasoner, tbox: &Tbox) -> Vec<TermId> {
    let right_sides = terms.reachable(tbox.inclusions().map(|(_, sup)| sup), |name| reasoner.definition(name));
    let (mut elements, mut numbers) = (Vec::new(), FxHashMap::default());
    let mut number = |elements: &mut Vec<ContextId>, element| {
        *numbers.entry(element).or_insert_with(|| {
            elements.push(element);
            elements.len() - 1
        })
    };
    for atom in right_sides.into_iter().filter(|&term| terms.as_apply(term).is_some()) {
        number(&mut elements, reasoner.context(terms, atom));
    }
    let mut edges: Vec<Vec<usize>> = Vec::new();
    while let Some(&element) = elements.get(edges.len()) {
        let ends = reasoner.links(element).filter(|_| !reasoner.is_unsatisfiable(element));
        edges.push(ends.map(|(_, end)| number(&mut elements, end)).collect());
    }
    let components = strong_components(edges.len(), |node| edges[node].iter().copied());
    let is_on_a_cycle = |&node: &usize| edges[node].iter().any(|&end| components[end] == components[node]);
    let term = |node: usize| terms.meet(&Vec::from_iter(reasoner.root_parts(elements[node])));
    let mut found: Vec<TermId> = (0..edges.len()).filter(is_on_a_cycle).map(term).collect();
    found.sort_unstable();
    found.dedup();
    found
}
