//! The triples of a document, each with its position.

use rustc_hash::FxHashMap;

use crate::ontology::Literal;
use crate::ontology::vocabulary::{OWL, RDF, RDFS};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ResourceId(u32);

pub(super) enum Resource {
    Iri(String),
    Blank,
    Literal(Literal),
}

#[derive(Clone, Copy)]
pub(super) struct Triple {
    pub subject: ResourceId,
    pub predicate: ResourceId,
    pub object: ResourceId,
    pub position: usize,
}

#[derive(Default)]
pub(super) struct Graph {
    resources: Vec<Resource>,
    iris: FxHashMap<String, ResourceId>,
    blanks: FxHashMap<String, ResourceId>,
    /// In the order of the file.
    pub triples: Vec<Triple>,
    /// The same, sorted by subject.
    by_subject: Vec<Triple>,
}

impl Graph {
    pub fn add(&mut self, resource: Resource) -> ResourceId {
        self.resources.push(resource);
        ResourceId(self.resources.len() as u32 - 1)
    }

    pub fn iri(&mut self, iri: &str) -> ResourceId {
        self.iris.get(iri).copied().unwrap_or_else(|| {
            let id = self.add(Resource::Iri(iri.to_owned()));
            *self.iris.entry(iri.to_owned()).or_insert(id)
        })
    }

    pub fn blank(&mut self, label: &str) -> ResourceId {
        self.blanks.get(label).copied().unwrap_or_else(|| {
            let id = self.add(Resource::Blank);
            *self.blanks.entry(label.to_owned()).or_insert(id)
        })
    }

    /// The graph with its index, once all triples are there.
    pub fn indexed(mut self) -> Self {
        self.by_subject = self.triples.clone();
        self.by_subject.sort_by_key(|triple| triple.subject);
        Self { iris: FxHashMap::default(), blanks: FxHashMap::default(), ..self }
    }

    pub fn resource(&self, id: ResourceId) -> &Resource {
        &self.resources[id.0 as usize]
    }

    /// A name for a blank node that is unique in the graph.
    pub fn label(&self, id: ResourceId) -> String {
        id.0.to_string()
    }

    pub fn as_iri(&self, id: ResourceId) -> Option<&str> {
        if let Resource::Iri(iri) = self.resource(id) { Some(iri) } else { None }
    }

    /// The local name of a term of OWL, RDFS or RDF. Those that slmo reads do not clash, or mean the same.
    pub fn built_in(&self, id: ResourceId) -> Option<&str> {
        let iri = self.as_iri(id)?;
        [OWL, RDFS, RDF].into_iter().find_map(|namespace| iri.strip_prefix(namespace))
    }

    /// The objects of `subject` under the built-in `predicate`.
    pub fn objects(&self, subject: ResourceId, predicate: &str) -> impl Iterator<Item = ResourceId> {
        let own = &self.by_subject[self.by_subject.partition_point(|triple| triple.subject < subject)..];
        let own = own.iter().take_while(move |triple| triple.subject == subject);
        own.filter(move |triple| self.built_in(triple.predicate) == Some(predicate)).map(|triple| triple.object)
    }

    pub fn object(&self, subject: ResourceId, predicate: &str) -> Option<ResourceId> {
        self.objects(subject, predicate).next()
    }

    /// The members of a list, or `None` if it is broken or endless.
    pub fn list(&self, mut rest: ResourceId) -> Option<Vec<ResourceId>> {
        let mut members = Vec::new();
        while self.built_in(rest) != Some("nil") {
            members.push(self.object(rest, "first").filter(|_| members.len() < self.triples.len())?);
            rest = self.object(rest, "rest")?;
        }
        Some(members)
    }
}
