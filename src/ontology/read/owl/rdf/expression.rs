//! From blank nodes to class expressions, data ranges and properties.

use super::graph::{Graph, Resource, ResourceId};
use crate::error::{Error, Result};
use crate::limits::deeper;
use crate::ontology::read::owl::MAX_NESTING;
use crate::ontology::read::owl::tree::{Keyword as K, Node};

/// Shared blank nodes could make expressions exponential. So all of them together, written out, may have this many
/// nodes, and some more for each triple.
const FREE_NODES: usize = 1_000_000;
const NODES_PER_TRIPLE: usize = 10;

/// The predicates that make an expression of a list.
pub(super) const OF_LISTS: [(&str, K); 3] =
    [("intersectionOf", K::ObjectIntersectionOf), ("unionOf", K::ObjectUnionOf), ("oneOf", K::ObjectOneOf)];
const QUANTIFIERS: [(&str, K); 2] =
    [("someValuesFrom", K::ObjectSomeValuesFrom), ("allValuesFrom", K::ObjectAllValuesFrom)];
const COUNTS: [(&str, K); 6] = [
    ("minCardinality", K::ObjectMinCardinality),
    ("minQualifiedCardinality", K::ObjectMinCardinality),
    ("maxCardinality", K::ObjectMaxCardinality),
    ("maxQualifiedCardinality", K::ObjectMaxCardinality),
    ("cardinality", K::ObjectExactCardinality),
    ("qualifiedCardinality", K::ObjectExactCardinality),
];

pub(super) struct Expressions<'g> {
    graph: &'g Graph,
    /// The blank nodes that are being read, each inside the one before.
    open: Vec<ResourceId>,
    room: usize,
}

impl<'g> Expressions<'g> {
    pub fn new(graph: &'g Graph) -> Self {
        Self { graph, open: Vec::new(), room: FREE_NODES + NODES_PER_TRIPLE * graph.triples.len() }
    }

    /// An individual or a literal.
    pub fn value(&self, id: ResourceId) -> Node {
        match self.graph.resource(id) {
            Resource::Iri(iri) => Node::iri(iri),
            Resource::Blank => Node::Blank(self.graph.label(id)),
            Resource::Literal(literal) => Node::Literal(literal.clone()),
        }
    }

    pub fn property(&self, id: ResourceId) -> Node {
        let inverse =
            || Some(K::ObjectInverseOf.of([Node::iri(self.graph.as_iri(self.graph.object(id, "inverseOf")?)?)]));
        self.graph.as_iri(id).map(Node::iri).or_else(inverse).unwrap_or(Node::Opaque)
    }

    /// A class expression or a data range. What is neither is opaque, so that its axiom is counted as left out.
    pub fn class(&mut self, id: ResourceId) -> Result<Node> {
        self.spend(1)?;
        match self.graph.resource(id) {
            Resource::Iri(iri) => Ok(Node::iri(iri)),
            Resource::Blank if self.open.len() > MAX_NESTING => {
                Err(Error::limit(format!("OWL may be nested at most {MAX_NESTING} deep")))
            }
            Resource::Blank if !self.open.contains(&id) => {
                self.open.push(id);
                let class = deeper(|| self.description(id));
                self.open.pop();
                class
            }
            _ => Ok(Node::Opaque),
        }
    }

    /// The members of a list, or one opaque node if it is broken.
    pub fn list(&mut self, head: ResourceId, read: fn(&mut Self, ResourceId) -> Result<Node>) -> Result<Vec<Node>> {
        let members = self.graph.list(head);
        self.spend(members.as_ref().map_or(self.graph.triples.len().min(FREE_NODES / 1_000), Vec::len))?;
        members.map_or(Ok(vec![Node::Opaque]), |members| members.into_iter().map(|member| read(self, member)).collect())
    }

    fn spend(&mut self, nodes: usize) -> Result<()> {
        let limit = || {
            format!("written out, the expressions pass the limit of {FREE_NODES} nodes and {NODES_PER_TRIPLE} a triple")
        };
        self.room = self.room.checked_sub(nodes).ok_or_else(|| Error::limit(limit()))?;
        Ok(())
    }

    /// The expression that `predicate` makes of `object`, if it is one of those that need no second triple.
    pub fn combination(&mut self, predicate: &str, object: ResourceId) -> Result<Option<Node>> {
        Ok(match OF_LISTS.iter().find(|entry| entry.0 == predicate) {
            Some((_, K::ObjectOneOf)) => {
                let members = self.list(object, |reader, member| Ok(reader.value(member)))?;
                Some(if members.contains(&Node::Opaque) { Node::Opaque } else { K::ObjectOneOf.of(members) })
            }
            Some((_, keyword)) => Some(keyword.of(self.list(object, Self::class)?)),
            None if predicate.ends_with("omplementOf") => Some(K::ObjectComplementOf.of([self.class(object)?])),
            None => None,
        })
    }

    fn description(&mut self, id: ResourceId) -> Result<Node> {
        for predicate in OF_LISTS.map(|entry| entry.0).into_iter().chain(["complementOf", "datatypeComplementOf"]) {
            if let Some(object) = self.graph.object(id, predicate) {
                return Ok(self.combination(predicate, object)?.unwrap_or(Node::Opaque));
            }
        }
        match self.graph.object(id, "onDatatype") {
            Some(datatype) => Ok(K::DatatypeRestriction.of([self.class(datatype)?, Node::Opaque])),
            None => self.restriction(id),
        }
    }

    /// OWL 1 allows several constraints in one restriction, and means their intersection.
    pub fn restriction(&mut self, id: ResourceId) -> Result<Node> {
        let graph = self.graph;
        let Some(property) = graph.object(id, "onProperty").map(|property| self.property(property)) else {
            return Ok(Node::Opaque);
        };
        let text = |id| if let Resource::Literal(literal) = graph.resource(id) { literal.text.trim() } else { "" };
        let mut parts = Vec::new();
        for (predicate, keyword) in QUANTIFIERS {
            for filler in graph.objects(id, predicate) {
                parts.push(keyword.of([property.clone(), self.class(filler)?]));
            }
        }
        for (predicate, keyword) in COUNTS {
            let Some(count) = graph.object(id, predicate) else { continue };
            let filler = graph.object(id, "onClass").or(graph.object(id, "onDataRange"));
            let filler = filler.map(|filler| self.class(filler)).transpose()?;
            let restriction = |count| keyword.of([Node::Number(count), property.clone()].into_iter().chain(filler));
            parts.push(text(count).parse().map_or(Node::Opaque, restriction));
        }
        parts.extend(
            graph.objects(id, "hasValue").map(|value| K::ObjectHasValue.of([property.clone(), self.value(value)])),
        );
        let has_self = graph.object(id, "hasSelf").is_some_and(|value| matches!(text(value), "true" | "1"));
        parts.extend(has_self.then(|| K::ObjectHasSelf.of([property])));
        Ok(if parts.is_empty() { Node::Opaque } else { Node::intersection(parts) })
    }
}
