//! Clauses against cyclic assignments.
//!
//! An edge from u to v says that `u ⊑ r1(…rn(v))` for some roles. A true claim `s ⊑ t` is one with no role, and
//! `r(t)` has one to t. So a cycle through an operator says `u ⊑ r1(…rn(u))`, which no term satisfies unless the axioms
//! have a cycle over these roles. A clause over claims about whole meets refutes all the ways round a ring at once,
//! where one over the choices would refute only one way.
//!
//! If the axioms have such a cycle, the claims may all hold. A local unifier then does without one of the atoms,
//! because its other atoms imply that one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::claim::Claim;
use super::encoding::Encoding;
use super::widening::{Demand, Ways};
use crate::graph::strong_components;
use crate::limits::Reason;
use crate::sat::Lit;
use crate::term::{TermId, TermMap};
use crate::unify::compare::Comparer;

/// The search for more cycles ends after this many passes over the graph.
const PASSES: usize = 8;

/// The cycles to look for, from the strongest clauses to the weakest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cycles {
    /// Those that no unifier has.
    Impossible,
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

impl Encoding {
    /// Adds clauses against the model's cycles of this kind. Returns false if it has none.
    pub(super) fn break_cycles(&mut self, comparer: &mut Comparer, kind: Cycles) -> bool {
        let cycles = find_cycles(&self.dependency_graph(comparer, kind));
        let has_cyclic_roles = comparer.has_cyclic_roles();
        for cycle in &cycles {
            if kind == Cycles::Impossible {
                self.solver.imply(cycle, &[]);
                continue;
            }
            let mut implied = Vec::new();
            for &choice in cycle.iter().filter(|_| has_cyclic_roles) {
                if let Some(Claim::Holds(variable, atom)) = self.claim(choice) {
                    implied.push(self.lit(comparer, Claim::Implied(variable, atom)));
                }
            }
            // Without cyclic roles, only a marker can close such a cycle.
            let reason = if has_cyclic_roles { Reason::CyclicAxioms } else { Reason::SelfDependence };
            let premises = [&cycle[..], &[self.only_if_local(reason)]].concat();
            self.solver.imply(&premises, &implied);
        }
        !cycles.is_empty()
    }

    fn dependency_graph(&self, comparer: &mut Comparer, kind: Cycles) -> Vec<Vec<Edge>> {
        let mut subsumptions = Vec::new();
        for lit in self.solver.true_lits() {
            let Some(Claim::Holds(sub, sup)) = self.claim(lit) else { continue };
            let is_assigned = |comparer: &Comparer| {
                self.is_choice(comparer, sub, sup)
                    && self.may_be_in_a_value(comparer, sup)
                    && !self.existing_lit(Claim::Implied(sub, sup)).is_some_and(|lit| self.solver.is_true(lit))
            };
            if !comparer.is_ground(comparer.owned(sup)) && (kind == Cycles::Impossible || is_assigned(comparer)) {
                subsumptions.push((sub, sup, lit));
            }
        }
        let roots = subsumptions.iter().flat_map(|&(sub, sup, _)| [sub, sup]);
        let terms = &comparer.terms;
        let nodes = terms.reachable(roots, |name| comparer.definition(comparer.owned(name)));
        let numbers: TermMap<usize> = nodes.iter().copied().zip(0..).collect();
        let fixed = |target: TermId, is_strict| Edge { target: numbers[&target], is_strict, lit: Lit::TRUE, cost: 0 };
        let is_cyclic = |role| comparer.axioms.as_ref().is_some_and(|axioms| axioms.cyclic_roles.contains(role));
        let mut edges: Vec<Vec<Edge>> = Vec::new();
        for &node in &nodes {
            let is_strict = terms.as_apply(node).is_some_and(|(role, _)| kind == Cycles::Assigned || !is_cyclic(role));
            let children = terms.children(node).iter().map(|&child| fixed(child, is_strict));
            let mut out: Vec<Edge> = children.chain(comparer.definition(node).map(|body| fixed(body, false))).collect();
            // A marker comes with the rest of its definition, and no value may depend on itself through that.
            let owner = Some(comparer.owned(node)).filter(|&owner| kind == Cycles::Assigned && owner != node);
            if let Some(body) = owner.and_then(|owner| comparer.definition(owner)) {
                out.extend(terms.conjuncts(body).iter().filter(|&&atom| atom != node).map(|&atom| fixed(atom, true)));
            }
            edges.push(out);
        }
        for (sub, sup, lit) in subsumptions {
            let cost = if self.solver.fixed(lit).is_some() { 0 } else { 2 + usize::from(comparer.is_variable(sub)) };
            edges[numbers[&sub]].push(Edge { target: numbers[&sup], is_strict: false, lit, cost });
        }
        edges
    }

    /// Some other atom of the variable decomposes `atom`. That may be a ground one that the axioms give it, or a loop.
    pub(super) fn expand_implied(&mut self, comparer: &mut Comparer, lit: Lit, variable: TermId, atom: TermId) {
        let candidates = comparer.existentials_for(atom);
        let mut ways = self.first_ways(comparer, Ways::new(Demand::Implication { variable, atom }, candidates));
        if comparer.may_hold_by_a_loop(atom) {
            let lower = comparer.lower(variable);
            let by_loops = comparer.decompositions(&lower, atom);
            ways.extend(by_loops.inclusions.into_iter().map(|(sub, sup)| self.holds(comparer, sub, sup)));
            ways.extend(by_loops.is_cut_short.then(|| self.unlisted_path(variable, atom)));
        }
        self.solver.imply(&[lit], &ways);
    }

    /// The way that `variable` really has the atom `own`, and `own` is below `atom`.
    pub(super) fn implication(&mut self, comparer: &mut Comparer, variable: TermId, own: TermId, atom: TermId) -> Lit {
        let decomposes = if own == atom { Lit::FALSE } else { self.holds(comparer, own, atom) };
        if decomposes == Lit::FALSE {
            return Lit::FALSE;
        }
        self.assigned_and(comparer, variable, own, decomposes)
    }

    /// The way that `atom` is assigned to `variable`, not just implied by its other atoms, and that `also` holds.
    pub(super) fn assigned_and(&mut self, comparer: &mut Comparer, variable: TermId, atom: TermId, also: Lit) -> Lit {
        let has = self.holds(comparer, variable, atom);
        if !comparer.has_cyclic_roles() || comparer.is_ground(atom) || has == Lit::FALSE {
            return self.all(&[has, also]);
        }
        // Only a loop puts a variable below an open atom whatever its value is, and that atom has the variable.
        if has == Lit::TRUE {
            return Lit::FALSE;
        }
        let (way, is_implied) = (self.new_lit(None), self.lit(comparer, Claim::Implied(variable, atom)));
        self.solver.imply(&[way], &[has]);
        self.solver.imply(&[way], &[also]);
        self.solver.imply(&[way, is_implied], &[]);
        way
    }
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
