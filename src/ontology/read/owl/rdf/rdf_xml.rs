//! The grammar of RDF/XML. A name that is only technically invalid is a warning.

use rustc_hash::FxHashSet;

use super::graph::{Graph, Resource, ResourceId, Triple};
use crate::error::{ErrorKind, Result};
use crate::limits::deeper;
use crate::ontology::read::owl::translate::Translator;
use crate::ontology::read::owl::xml::{self, DEFAULT_BASE, Element, resolve};
use crate::ontology::vocabulary::RDF;
use crate::ontology::{Literal, Qualifier};

const SYNTAX_ATTRIBUTES: [&str; 6] = ["about", "ID", "nodeID", "resource", "parseType", "datatype"];

pub(super) fn parse(translator: &mut Translator) -> Result<Graph> {
    let source = translator.source;
    let mut parser = Parser { translator, graph: Graph::default(), ids: FxHashSet::default() };
    let root = xml::read(source, |_, child| parser.node(&child).map(drop))?;
    root.scope.namespaces.iter().for_each(|(name, iri)| parser.translator.add_prefix(name, iri));
    Ok(parser.graph)
}

/// The local name of an attribute of RDF. Old files give some of them no prefix.
fn rdf_name(name: &str) -> Option<&str> {
    name.strip_prefix(RDF).or(SYNTAX_ATTRIBUTES.contains(&name).then_some(name))
}

fn attribute<'e>(element: &'e Element, wanted: &str) -> Option<&'e str> {
    element.attributes.iter().find(|(name, _)| rdf_name(name) == Some(wanted)).map(|(_, value)| value.as_str())
}

/// The attributes that stand for triples.
fn properties(element: &Element) -> impl Iterator<Item = &(String, String)> {
    element.attributes.iter().filter(|(name, _)| !rdf_name(name).is_some_and(|name| SYNTAX_ATTRIBUTES.contains(&name)))
}

struct Parser<'t, 'a> {
    translator: &'t mut Translator<'a>,
    graph: Graph,
    ids: FxHashSet<ResourceId>,
}

impl Parser<'_, '_> {
    fn add(&mut self, subject: ResourceId, predicate: &str, object: ResourceId, element: &Element) {
        let predicate = self.graph.iri(predicate);
        self.graph.triples.push(Triple { subject, predicate, object, position: element.position });
    }

    fn iri(&mut self, element: &Element, reference: &str) -> ResourceId {
        let iri = resolve(element.scope.base.as_deref().unwrap_or(DEFAULT_BASE), reference);
        self.graph.iri(&self.translator.mended_iri(iri, element.position))
    }

    fn literal(&mut self, element: &Element, text: &str, datatype: Option<&str>) -> ResourceId {
        let qualifier = match (datatype, element.language()) {
            (Some(datatype), _) => Qualifier::Datatype(datatype.to_owned()),
            (None, Some(language)) => Qualifier::Language(language.to_owned()),
            (None, None) => Qualifier::None,
        };
        self.graph.add(Resource::Literal(Literal { text: text.to_owned(), qualifier }))
    }

    fn check_name(&mut self, element: &Element, name: &str) {
        let is_valid = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && !name.contains(|c: char| c.is_ascii() && !c.is_alphanumeric() && !"_-.".contains(c));
        if !is_valid {
            self.translator
                .warn(element.position, "this rdf:ID or rdf:nodeID is no XML name; it was read as it stands");
        }
    }

    /// The blank node that the element's `rdf:nodeID` names, or a new one.
    fn blank(&mut self, element: &Element) -> ResourceId {
        let Some(label) = attribute(element, "nodeID") else { return self.graph.add(Resource::Blank) };
        self.check_name(element, label);
        self.graph.blank(label)
    }

    fn node(&mut self, element: &Element) -> Result<ResourceId> {
        let subject = match (attribute(element, "about"), attribute(element, "ID")) {
            (Some(reference), _) => self.iri(element, reference),
            (None, Some(id)) => {
                self.check_name(element, id);
                let subject = self.iri(element, &format!("#{id}"));
                if !self.ids.insert(subject) {
                    self.translator.warn(element.position, "this rdf:ID comes twice; both were read as one resource");
                }
                subject
            }
            (None, None) => self.blank(element),
        };
        if element.name.strip_prefix(RDF) != Some("Description") {
            let class = self.graph.iri(&element.name);
            self.add(subject, &[RDF, "type"].concat(), class, element);
        }
        self.describe(subject, element)?;
        Ok(subject)
    }

    /// Reads the attributes and the children of `element` as properties of `subject`.
    fn describe(&mut self, subject: ResourceId, element: &Element) -> Result<()> {
        for (name, value) in properties(element) {
            let is_type = rdf_name(name) == Some("type");
            let object = if is_type { self.iri(element, value) } else { self.literal(element, value, None) };
            self.add(subject, name, object, element);
        }
        for property in &element.children {
            let object = deeper(|| self.object(property))?;
            self.add(subject, &property.name, object, property);
        }
        Ok(())
    }

    fn object(&mut self, property: &Element) -> Result<ResourceId> {
        let resource = attribute(property, "resource");
        let names_a_node =
            resource.or(attribute(property, "nodeID")).is_some() || properties(property).next().is_some();
        match (attribute(property, "parseType"), &property.children[..]) {
            (Some("Collection"), members) => {
                let mut rest = self.graph.iri(&[RDF, "nil"].concat());
                for member in
                    members.iter().map(|member| self.node(member)).collect::<Result<Vec<_>>>()?.into_iter().rev()
                {
                    let cell = self.graph.add(Resource::Blank);
                    self.add(cell, &[RDF, "first"].concat(), member, property);
                    self.add(cell, &[RDF, "rest"].concat(), rest, property);
                    rest = cell;
                }
                Ok(rest)
            }
            (Some("Resource"), _) => {
                let object = self.graph.add(Resource::Blank);
                self.describe(object, property).map(|()| object)
            }
            (None, [node]) => self.node(node),
            (None, []) if names_a_node => {
                let object =
                    if let Some(reference) = resource { self.iri(property, reference) } else { self.blank(property) };
                self.describe(object, property).map(|()| object)
            }
            (None, []) | (Some(_), _) => Ok(self.literal(property, &property.text, attribute(property, "datatype"))),
            (None, [_, second, ..]) => Err(self.translator.source.error(
                ErrorKind::Syntax,
                (second.position..second.position).into(),
                "in RDF/XML a property has one object; a list needs rdf:parseType=\"Collection\"",
            )),
        }
    }
}
