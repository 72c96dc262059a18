//! Finding a finite term for each node of a product that has one.
//!
//! A node is *closed* once its content is a term with no edges. The *candidate* of an open node is its own term with
//! an atom for each closed successor. If the canonical model of the candidate simulates the node, then the candidate
//! implies all that the node stands for, and closes it. This is repeated until no node closes.
//!
//! A node that stays open has no finite term. Otherwise take such a node whose term L is least deep, and a successor q
//! that no other one says more than. The model of L simulates the node, so it has a successor that simulates q:
//!
//! - If an axiom gives that successor, all the elements of the node have it. So it is in the node's own term.
//! - If it is a filler in L, it says exactly what q does, and is less deep than L. So q is closed.
//! - If it is the root of L, by an `r Self`, the candidate has that loop too.
//!
//! So the model of the candidate simulates the node, and the node is closed after all.

use rustc_hash::FxHashSet;

use super::model::Model;
use super::product::{Edge, NodeId, Product, Scope};
use super::simulation::Simulation;
use crate::error::Result;
use crate::graph::strong_components;
use crate::term::TermId;

/// The term that says all that the root of `product` stands for, if there is one.
pub(super) fn finite_term(model: &mut Model, product: &mut Product) -> Result<Option<TermId>> {
    let mut nodes = Vec::new();
    while nodes.len() < product.len() {
        let node = NodeId(nodes.len() as u32);
        product.content(model, node)?;
        nodes.push(node);
    }
    let targets = |node: usize| product.edges(nodes[node]).iter().map(|edge| edge.target().0 as usize);
    let components = strong_components(nodes.len(), targets);
    let component = |node: &NodeId| components[node.0 as usize];
    // A node can close only after those that it leads to, and the later nodes are the deeper ones.
    nodes.reverse();
    nodes.sort_by_key(component);
    let mut simulation = Simulation::default();
    for members in nodes.chunk_by(|one, other| component(one) == component(other)) {
        let mut has_progress = true;
        while std::mem::take(&mut has_progress) {
            for &node in members {
                if !product.edges(node).is_empty()
                    && let Some(term) = closing_term(model, product, &mut simulation, node)?
                {
                    product.close(node, term);
                    has_progress = true;
                }
            }
        }
    }
    let root = product.content(model, Product::ROOT)?;
    Ok(root.edges.is_empty().then_some(root.term))
}

fn closing_term(
    model: &mut Model,
    product: &mut Product,
    simulation: &mut Simulation,
    node: NodeId,
) -> Result<Option<TermId>> {
    model.check_limits()?;
    // Closing the paths of a node only saves work: a candidate looks through those that are open.
    let is_for_paths = product.scope(node) != Scope::All;
    if is_for_paths && product.edges(node).iter().any(|edge| !product.edges(edge.target()).is_empty()) {
        return Ok(None);
    }
    let (mut parts, mut is_whole) = (Vec::new(), true);
    let (mut pending, mut included) = (vec![node], FxHashSet::default());
    while let Some(source) = pending.pop() {
        let content = product.content(model, source)?;
        parts.push(content.term);
        for &edge in content.edges.iter() {
            match edge {
                Edge::Include(target) => pending.extend(included.insert(target).then_some(target)),
                Edge::Step(role, target) if product.edges(target).is_empty() => {
                    let filler = product.content(model, target)?.term;
                    parts.push(model.terms.apply(role, filler));
                }
                Edge::Step(..) => is_whole = false,
            }
        }
    }
    let candidate = model.pruned(&parts);
    if is_for_paths {
        return Ok(Some(candidate));
    }
    let closes = is_whole || {
        let element = model.element(candidate);
        simulation.holds(model, product, node, element)?
    };
    Ok(closes.then(|| model.shortened(&[candidate])))
}
