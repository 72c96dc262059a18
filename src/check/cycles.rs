//! The roles that can occur in a subsumption `u ⊑ r1(…rn(u))` with a satisfiable u.
//!
//! The canonical model of such a u has an endless path that spells r1…rn over and over. That path must leave the
//! subterms of u, and ends up on a cycle among the fillers of the axioms. So each ri is above a link of such a cycle.

use rustc_hash::FxHashSet;

use super::model::Model;
use super::terms::{Role, Shape, Term};
use crate::graph::strong_components;

pub(super) fn cyclic_roles(model: &mut Model) -> FxHashSet<Role> {
    let right_sides = model.axioms.inclusions.iter().map(|inclusion| inclusion.1);
    let right_sides = right_sides.chain(model.axioms.ranges.iter().map(|range| range.1));
    let mut links: Vec<Vec<(Role, Term)>> = Vec::new();
    for term in model.terms.visit(right_sides, &mut FxHashSet::default()) {
        if let Shape::Some(role, filler) = model.terms.shape(term) {
            let root = model.within_ranges(role, filler);
            let own = if model.is_satisfiable(root) { model.element(root).links.clone() } else { Vec::new() };
            links.resize(model.terms.len(), Vec::new());
            links[root.0 as usize] = own;
        }
    }
    let components = &strong_components(links.len(), |source| links[source].iter().map(|link| link.1.0 as usize));
    let on_cycles = links
        .iter()
        .zip(components)
        .flat_map(|(own, component)| own.iter().filter(move |link| components[link.1.0 as usize] == *component));
    on_cycles.flat_map(|link| model.axioms.roles.above(link.0)).copied().collect()
}
