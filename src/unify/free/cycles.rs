//! Clauses against cyclic assignments, by role depth.
//!
//! Without general axioms, `s ⊑ t` forces depth(s) ≥ depth(t), and `r(t)` is deeper than t. So no set of facts can
//! hold that closes a cycle through an operator. A clause over facts about whole meets refutes all the ways round a
//! ring at once, where one over the choices would refute only one way.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::FreeSpace;
use super::encoding::{Claim, FreeEncoding};
use crate::graph::strong_components;
use crate::term::{TermId, TermMap};
use crate::unify::sat::{Fact, Tableau};

/// The search for more cycles ends after this many passes over the graph.
const PASSES: usize = 8;

#[derive(Clone, Copy)]
struct Edge {
    target: usize,
    /// The target is strictly less deep.
    is_strict: bool,
    fact: Fact,
    cost: usize,
}

/// Sets of true facts that cannot hold together. There is one at least if the model's assignment is cyclic.
pub(super) fn find(space: &mut FreeSpace, encoding: &FreeEncoding, model: &Tableau) -> Vec<Vec<Fact>> {
    let edges = depth_graph(space, encoding, model);
    let components = strong_components(edges.len(), |node| edges[node].iter().map(|edge| edge.target));
    let (mut cycles, mut is_covered, mut work) = (Vec::new(), vec![false; edges.len()], PASSES * edges.len());
    for (source, edge) in edges.iter().enumerate().flat_map(|(source, out)| out.iter().map(move |edge| (source, edge)))
    {
        if edge.is_strict && components[source] == components[edge.target] && !is_covered[source] && work > 0 {
            let (path, visited) = cheapest_path(&edges, &components, edge.target, source);
            work = work.saturating_sub(visited);
            path.iter().for_each(|edge| is_covered[edge.target] = true);
            cycles.push(path.iter().map(|edge| edge.fact).collect());
        }
    }
    cycles
}

fn depth_graph(space: &mut FreeSpace, encoding: &FreeEncoding, model: &Tableau) -> Vec<Vec<Edge>> {
    let FreeSpace { terms, judge, .. } = space;
    let subsumptions: Vec<(TermId, TermId, Fact)> = model
        .true_facts()
        .filter_map(|fact| match encoding.claim(fact) {
            Some(Claim::Holds(sub, sup)) => Some((sub, sup, fact)),
            _ => None,
        })
        .collect();
    let roots = subsumptions.iter().flat_map(|&(sub, sup, _)| [sub, sup]);
    let nodes = terms.reachable(roots, |name| judge.definition(judge.owned(name)));
    let numbers: TermMap<usize> = nodes.iter().copied().zip(0..).collect();
    let fixed = |target: TermId, is_strict| Edge { target: numbers[&target], is_strict, fact: Fact::TRUE, cost: 0 };
    let mut edges: Vec<Vec<Edge>> = Vec::new();
    for &node in &nodes {
        let children = terms.children(node).iter().map(|&child| fixed(child, terms.is_atom(node)));
        let mut out: Vec<Edge> = children.chain(judge.definition(node).map(|body| fixed(body, false))).collect();
        // A marker counts as deeper than the rest of its definition, so no value depends on itself through one.
        if let Some(body) = judge.definition(judge.owned(node)).filter(|_| judge.owned(node) != node) {
            out.extend(terms.conjuncts(body).iter().filter(|&&atom| atom != node).map(|&atom| fixed(atom, true)));
        }
        edges.push(out);
    }
    for (sub, sup, fact) in subsumptions {
        let cost = if model.is_forced(fact) { 0 } else { 2 + usize::from(judge.is_variable(sub)) };
        edges[numbers[&sub]].push(Edge { target: numbers[&sup], is_strict: false, fact, cost });
    }
    edges
}

/// Dijkstra's algorithm inside one component. Also returns the number of nodes that it reached.
fn cheapest_path(edges: &[Vec<Edge>], components: &[usize], from: usize, to: usize) -> (Vec<Edge>, usize) {
    let mut best: FxHashMap<usize, (usize, Option<(usize, Edge)>)> = FxHashMap::from_iter([(from, (0, None))]);
    let mut queue = BinaryHeap::from([Reverse((0, from))]);
    while let Some(Reverse((cost, node))) = queue.pop().filter(|Reverse((_, node))| *node != to) {
        for edge in edges[node].iter().filter(|edge| components[edge.target] == components[from]) {
            if best.get(&edge.target).is_none_or(|known| cost + edge.cost < known.0) {
                best.insert(edge.target, (cost + edge.cost, Some((node, *edge))));
                queue.push(Reverse((cost + edge.cost, edge.target)));
            }
        }
    }
    let steps = std::iter::successors(best[&to].1, |(previous, _)| best[previous].1);
    (steps.map(|(_, edge)| edge).collect(), best.len())
}
