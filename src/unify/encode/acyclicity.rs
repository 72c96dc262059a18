//! Clauses against cyclic assignments.
//!
//! An edge from u to v says that `u ⊑ r1(…rn(v))` for some roles. A true claim `s ⊑ t` is one with no role, and
//! `r(t)` has one to t. So a cycle through an operator says `u ⊑ r1(…rn(u))`, which no term satisfies unless the axioms
//! have a cycle over these roles. A clause over claims about whole meets refutes all the ways round a ring at once,
//! where one over the choices would refute only one way.
//!
//! If the axioms have such a cycle, the claims may all hold. A local unifier then does without one of the atoms,
//! because its other atoms imply that one. In any unifier, some element on a cycle of the axioms is then below u.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::claim::Claim;
use super::literals::Literals;
use super::rule::Rule;
use super::variables::is_choice;
use super::widening::{Demand, Lists};
use crate::graph::strong_components;
use crate::sat::Lit;
use crate::term::{Atom, TermId, TermMap};
use crate::unify::compare::{Algebra, Comparer};

/// The search for more cycles ends after this many passes over the graph.
const PASSES: usize = 8;

/// The cycles to look for, from the strongest clauses to the weakest.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cycles {
    /// Those that no unifier has.
    Impossible,
    /// All of them. Only the cycles of the axioms make them possible.
    Recurrent,
    /// Those among the assigned atoms, which no local unifier has.
    Assigned,
}

#[derive(Clone, Copy)]
struct Edge {
    target: usize,
    /// Whether a cycle through this edge is one to look for.
    is_strict: bool,
    lit: Lit,
    cost: usize,
}

/// Adds clauses against the cycles of the model that no unifier has. Returns false if it has none.
pub(super) fn break_impossible_cycles(literals: &mut Literals, algebra: &mut Algebra) -> bool {
    let cycles = find_cycles(&dependency_graph(literals, algebra, Cycles::Impossible));
    cycles.iter().for_each(|cycle| literals.formula.add_clause(Rule::Cycle, cycle, &[]));
    !cycles.is_empty()
}

/// Adds marked clauses against the cycles among the assigned atoms. Returns false if there is none.
pub(super) fn break_assigned_cycles(literals: &mut Literals, comparer: &mut Comparer) -> bool {
    let cycles = find_cycles(&dependency_graph(literals, &mut comparer.algebra, Cycles::Assigned));
    for cycle in &cycles {
        if !literals.space.strategy.has_cyclic_roles {
            // Without cyclic roles, only a marker can close a cycle that is not impossible.
            literals.formula.add_clause(Rule::SelfDependence, cycle, &[]);
            continue;
        }
        let mut implied = Vec::new();
        for &choice in cycle {
            if let Some(Claim::Holds(variable, atom)) = literals.formula.claim(choice) {
                implied.push(literals.lit(comparer, Claim::Implied(variable, atom)));
            }
        }
        literals.formula.add_clause(Rule::LocalCycle, cycle, &implied);
    }
    !cycles.is_empty()
}

/// For each term that a model has put on a cycle, the literal that some element on a cycle of the axioms is below it.
#[derive(Default)]
pub(super) struct Recurrences(TermMap<Lit>);

impl Recurrences {
    /// Demands such an element for the terms on the model's cycles. Returns false if they all have one.
    pub fn demand(&mut self, literals: &mut Literals, lists: &mut Lists, algebra: &mut Algebra) -> bool {
        let Some(elements) = algebra.elements_on_cycles() else { return false };
        let (cycles, mut is_refined) = (find_cycles(&dependency_graph(literals, algebra, Cycles::Recurrent)), false);
        let formula = &mut literals.formula;
        for cycle in &cycles {
            for &lit in cycle {
                let Some(Claim::Holds(sup, _)) = formula.claim(lit) else { continue };
                let is_bounded =
                    *self.0.get_or_insert_with(sup, || lists.any_way(formula, Demand::Bound { sup }, elements.clone()));
                if !formula.is_true(is_bounded) {
                    formula.add_clause(Rule::Recurrence, cycle, &[is_bounded]);
                    is_refined = true;
                }
            }
        }
        is_refined
    }
}

/// For each term that the true claims lead to, its edges.
fn dependency_graph(literals: &Literals, algebra: &mut Algebra, kind: Cycles) -> Vec<Vec<Edge>> {
    let (formula, mut subsumptions) = (&literals.formula, Vec::new());
    for (lit, claim) in formula.true_claims() {
        let Claim::Holds(sub, sup) = claim else { continue };
        let is_assigned = |algebra: &Algebra| {
            is_choice(algebra, sub, sup)
                && literals.may_be_in_a_value(sup)
                && !formula.existing_lit(Claim::Implied(sub, sup)).is_some_and(|lit| formula.is_true(lit))
        };
        if !algebra.is_ground(algebra.owned(sup)) && (kind != Cycles::Assigned || is_assigned(algebra)) {
            subsumptions.push((sub, sup, lit));
        }
    }
    let (terms, roots) = (&*algebra.terms, subsumptions.iter().flat_map(|&(sub, sup, _)| [sub, sup]));
    let nodes = terms.reachable(roots, |name| algebra.definition(algebra.owned(name)));
    let numbers: TermMap<usize> = nodes.iter().copied().zip(0..).collect();
    let fixed = |target: TermId, is_strict| Edge { target: numbers[&target], is_strict, lit: Lit::TRUE, cost: 0 };
    let is_cyclic = |role| algebra.axioms().is_some_and(|axioms| axioms.cyclic_roles.contains(role));
    let mut edges: Vec<Vec<Edge>> = Vec::new();
    for &node in &nodes {
        let is_strict = match terms.atom(node) {
            Some(Atom::Existential(role, _)) => kind != Cycles::Impossible || !is_cyclic(role),
            Some(Atom::Constant(_) | Atom::Variable) | None => false,
        };
        let children = terms.children(node).iter().map(|&child| fixed(child, is_strict));
        let mut out: Vec<Edge> = children.chain(algebra.definition(node).map(|body| fixed(body, false))).collect();
        // A marker comes with the rest of its definition, and no value may depend on itself through that.
        let owner = Some(algebra.owned(node)).filter(|&owner| kind == Cycles::Assigned && owner != node);
        if let Some(body) = owner.and_then(|owner| algebra.definition(owner)) {
            out.extend(terms.conjuncts(body).iter().filter(|&&atom| atom != node).map(|&atom| fixed(atom, true)));
        }
        edges.push(out);
    }
    for (sub, sup, lit) in subsumptions {
        // The cheapest cycle has few literals, and claims about whole meets rather than choices.
        let cost = if formula.fixed(lit).is_some() { 0 } else { 2 + usize::from(algebra.is_variable(sub)) };
        edges[numbers[&sub]].push(Edge { target: numbers[&sup], is_strict: false, lit, cost });
    }
    edges
}

/// The literals of cycles through strict edges. There is one at least if the graph has such a cycle.
fn find_cycles(edges: &[Vec<Edge>]) -> Vec<Vec<Lit>> {
    let components = strong_components(edges.len(), |node| edges[node].iter().map(|edge| edge.target));
    let (mut cycles, mut is_covered, mut work) = (Vec::new(), vec![false; edges.len()], PASSES * edges.len());
    for (source, edge) in edges.iter().enumerate().flat_map(|(source, out)| out.iter().map(move |edge| (source, edge)))
    {
        if edge.is_strict && components[source] == components[edge.target] && !is_covered[source] && work > 0 {
            let (path, visited) = cheapest_path(edges, &components, edge.target, source);
            work = work.saturating_sub(visited);
            path.iter().for_each(|edge| is_covered[edge.target] = true);
            cycles.push(path.iter().map(|edge| edge.lit).collect());
        }
    }
    cycles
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
