//! The product of the canonical model with itself, as a graph that is made on demand.
//!
//! A tuple of elements satisfies exactly the terms that each of them does. A node stands for all those terms: it has
//! a finite term for what is plain to see, and edges for the rest.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::factors::{Factor, Factors};
use super::model::{Model, lowest};
use crate::error::{Error, Result};
use crate::reasoner::{ContextId, NOTHING};
use crate::term::{Role, TermId};

pub(super) type Tuple = SmallVec<[ContextId; 2]>;

/// The position of a node in its product.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NodeId(pub u32);

/// Which of the terms above its elements a node stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Scope {
    All,
    /// The atoms by this transitive role. Two chains of n have n² pairs, each with most of the others as successors.
    /// These nodes share those lists: each goes one step along one chain, and includes the node that it finds there.
    Paths(Role),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    elements: Tuple,
    scope: Scope,
    /// The greatest role depth of the terms.
    depth: Option<u32>,
}

#[derive(Clone, Copy)]
pub(super) enum Edge {
    /// The source has a successor by this role with all that the target has.
    Step(Role, NodeId),
    /// The source has all that the target has.
    Include(NodeId),
}

impl Edge {
    pub fn target(self) -> NodeId {
        let (Self::Step(_, target) | Self::Include(target)) = self;
        target
    }
}

#[derive(Clone)]
pub(super) struct Content {
    pub term: TermId,
    pub edges: Rc<[Edge]>,
}

/// A content in the making.
#[derive(Default)]
struct Parts {
    terms: Vec<TermId>,
    edges: Vec<Edge>,
}

pub(super) struct Product {
    factors: Factors,
    numbers: FxHashMap<Key, NodeId>,
    nodes: Vec<(Key, Option<Content>)>,
    no_edges: Rc<[Edge]>,
    /// The number of edges that may still be made.
    room: usize,
    max_edges: usize,
    /// Whether a bound on the depth has hidden an edge.
    pub is_cut: bool,
}

impl Product {
    pub const ROOT: NodeId = NodeId(0);

    /// The root stands for the terms within `depth` that lie above all of `given`.
    pub fn new(model: &mut Model, given: &[TermId], depth: Option<u32>, max_edges: usize) -> Self {
        let (factors, numbers, nodes, no_edges) = Default::default();
        let mut product = Self { factors, numbers, nodes, no_edges, room: max_edges, max_edges, is_cut: false };
        product.node(given.iter().map(|&term| model.element(term)).collect(), Scope::All, depth);
        product
    }

    /// The number of nodes so far.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn scope(&self, node: NodeId) -> Scope {
        self.nodes[node.0 as usize].0.scope
    }

    /// The edges of a node, if its content has been made.
    pub fn edges(&self, node: NodeId) -> &[Edge] {
        self.nodes[node.0 as usize].1.as_ref().map_or(&[], |content| &content.edges)
    }

    /// Replaces the content of `node` by a term that says the same.
    pub fn close(&mut self, node: NodeId, term: TermId) {
        self.nodes[node.0 as usize].1 = Some(Content { term, edges: self.no_edges.clone() });
    }

    pub fn content(&mut self, model: &mut Model, node: NodeId) -> Result<Content> {
        let (key, known) = &self.nodes[node.0 as usize];
        if let Some(content) = known {
            return Ok(content.clone());
        }
        model.check_limits()?;
        let Key { elements, scope, depth } = key.clone();
        // An element that lies below another one takes nothing from what they have in common.
        let mut elements = lowest(elements.into_iter().rev(), |upper, lower| model.is_below(lower, upper));
        elements.reverse();
        let mut parts = Parts::default();
        match scope {
            Scope::All => self.add_all(model, &elements, depth, &mut parts)?,
            Scope::Paths(role) => self.add_paths(model, &elements, role, depth, &mut parts)?,
        }
        let term = if scope == Scope::All && parts.edges.is_empty() {
            model.shortened(&parts.terms)
        } else {
            model.pruned(&parts.terms)
        };
        let edges = if parts.edges.is_empty() { self.no_edges.clone() } else { parts.edges.into() };
        Ok(self.nodes[node.0 as usize].1.insert(Content { term, edges }).clone())
    }

    fn node(&mut self, elements: Tuple, scope: Scope, depth: Option<u32>) -> NodeId {
        *self.numbers.entry(Key { elements, scope, depth }).or_insert_with_key(|key| {
            self.nodes.push((key.clone(), None));
            NodeId(self.nodes.len() as u32 - 1)
        })
    }

    fn add_all(
        &mut self,
        model: &mut Model,
        elements: &[ContextId],
        depth: Option<u32>,
        parts: &mut Parts,
    ) -> Result<()> {
        if let [only] = *elements {
            let root = Some(model.root(only)).filter(|&root| fits(model, root, depth));
            // An unsatisfiable term has no model to take apart.
            let nothing = model.terms.find_name(NOTHING).filter(|_| model.reasoner.is_unsatisfiable(only));
            if let Some(term) = root.or(nothing) {
                parts.terms.push(term);
                return Ok(());
            }
        }
        parts.terms.push(model.common_names(elements));
        for &role in model.roles(elements[0]).iter() {
            if !elements[1..].iter().all(|&other| model.roles(other).binary_search(&role).is_ok()) {
                continue;
            }
            if depth == Some(0) {
                self.is_cut = true;
            } else if model.reasoner.roles().transitive().any(|own| own == role) {
                self.reserve(1)?;
                parts.edges.push(Edge::Include(self.node(elements.into(), Scope::Paths(role), depth)));
            } else {
                self.add_successors(model, elements, role, depth, parts)?;
            }
        }
        Ok(())
    }

    /// The successors by a role that is not transitive, without those that a subrole gives.
    fn add_successors(
        &mut self,
        model: &mut Model,
        elements: &[ContextId],
        role: Role,
        depth: Option<u32>,
        parts: &mut Parts,
    ) -> Result<()> {
        let groups = Vec::from_iter(elements.iter().map(|&element| self.factors.groups(model, element, role)));
        let choices = Vec::from_iter(groups.iter().map(|groups| Vec::from_iter(groups.iter())));
        if count(&choices) > self.max_edges {
            return Err(self.too_large());
        }
        for chosen in tuples(&choices) {
            model.check_limits()?;
            if !chosen[0].subroles.iter().any(|sub| chosen.iter().all(|group| group.subroles.contains(sub))) {
                let factors = Vec::from_iter(chosen.iter().map(|group| group.factor(model)));
                let has = |_: &mut Model, position: usize, next| factors[position].members.binary_search(&next).is_ok();
                let private = add_shared(model, &factors, role, depth, has, parts);
                self.add_steps(model, &private, role, depth, parts)?;
            }
        }
        Ok(())
    }

    /// In a tuple of successors by a transitive role, either each is a first step, or one comes after a first step.
    fn add_paths(
        &mut self,
        model: &mut Model,
        elements: &[ContextId],
        role: Role,
        depth: Option<u32>,
        parts: &mut Parts,
    ) -> Result<()> {
        if elements.iter().any(|&element| model.roles(element).binary_search(&role).is_err()) {
            return Ok(());
        }
        let factors = Vec::from_iter(elements.iter().map(|&element| self.factors.first_steps(model, element, role)));
        let has = |model: &mut Model, position: usize, next| {
            model.successors(elements[position], role).binary_search(&next).is_ok()
        };
        let private = add_shared(model, &factors, role, depth, has, parts);
        if count(&private) == 0 {
            return Ok(());
        }
        self.add_steps(model, &private, role, depth, parts)?;
        for (position, steps) in private.iter().enumerate() {
            self.reserve(steps.len())?;
            for &step in steps {
                let mut moved = Tuple::from(elements);
                moved[position] = step;
                parts.edges.push(Edge::Include(self.node(moved, Scope::Paths(role), depth)));
            }
        }
        Ok(())
    }

    fn add_steps(
        &mut self,
        model: &Model,
        successors: &[Vec<ContextId>],
        role: Role,
        depth: Option<u32>,
        parts: &mut Parts,
    ) -> Result<()> {
        self.reserve(count(successors))?;
        // An operator of several arguments has a role for each position, and those count its level.
        let left = depth.map(|depth| depth - u32::from(model.terms.arity(role) == 1));
        parts.edges.extend(tuples(successors).map(|tuple| Edge::Step(role, self.node(tuple, Scope::All, left))));
        Ok(())
    }

    fn reserve(&mut self, edges: usize) -> Result<()> {
        self.room = self.room.checked_sub(edges).ok_or_else(|| self.too_large())?;
        Ok(())
    }

    fn too_large(&self) -> Error {
        Error::limit(format!(
            "the product of the terms has over {} edges; give a low bound on the depth",
            self.max_edges
        ))
    }
}

/// Adds an atom for each successor that all the elements have, and returns the others of each factor.
///
/// Such an atom says all that a tuple with that successor does. `has` tells whether the element at a position has one.
fn add_shared(
    model: &mut Model,
    factors: &[Rc<Factor>],
    role: Role,
    depth: Option<u32>,
    has: impl Fn(&mut Model, usize, ContextId) -> bool,
    parts: &mut Parts,
) -> Vec<Vec<ContextId>> {
    let mut private = Vec::new();
    for (own, factor) in factors.iter().enumerate() {
        let mut shared = Vec::new();
        for &next in factor.members.iter() {
            let is_had = |(position, other): (usize, &Rc<Factor>)| {
                position == own
                    || has(model, position, next)
                    || other.lowest.iter().any(|&lower| model.is_below(lower, next))
            };
            if factors.iter().enumerate().all(is_had) {
                let root = model.root(next);
                let filler = model.shortened(&[root]);
                let atom = model.terms.apply(role, filler);
                if fits(model, atom, depth) {
                    parts.terms.push(atom);
                    shared.push(next);
                }
            }
        }
        private.push(factor.lowest.iter().copied().filter(|next| shared.binary_search(next).is_err()).collect());
    }
    private
}

fn fits(model: &Model, term: TermId, depth: Option<u32>) -> bool {
    depth.is_none_or(|depth| model.terms.depth(term) <= depth)
}

/// The number of ways to take one item of each list, or `usize::MAX` if that is more.
fn count<T>(lists: &[Vec<T>]) -> usize {
    lists.iter().fold(1, |count, list| count.saturating_mul(list.len()))
}

/// Those ways.
fn tuples<T: Copy>(lists: &[Vec<T>]) -> impl Iterator<Item = SmallVec<[T; 2]>> {
    (0..count(lists)).map(move |mut number| {
        let take = |list: &Vec<T>| {
            let item = list[number % list.len()];
            number /= list.len();
            item
        };
        lists.iter().map(take).collect()
    })
}
