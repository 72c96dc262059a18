//! OBO Graphs JSON. It is parsed item by item, so that each axiom has its line and memory stays small.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde_json::Value;
use serde_json::value::RawValue;

use super::annotations::Use;
use super::obo::Ids;
use super::translate::Translator;
use super::tree::{Keyword as K, Node};
use crate::error::{Error, ErrorKind, Result};
use crate::ontology::local_name;
use crate::syntax::Source;

/// An object whose members are not parsed yet.
type Members<'a> = BTreeMap<String, &'a RawValue>;
/// `None` if the item lacks a member that it needs.
type Rule<'t, 'a> = fn(&mut Reader<'t, 'a>, &Value) -> Option<Vec<Node>>;

pub(super) fn read(translator: &mut Translator) -> Result<()> {
    let source = translator.source;
    let document: Members = parse(source, &source.text, serde_json::from_str)?;
    let graphs = document.get("graphs").ok_or_else(|| {
        Error::new(ErrorKind::Syntax, format!("{} is JSON with no `graphs`; expected OBO Graphs JSON", source.name))
    })?;
    let mut reader = Reader { translator, ids: Ids::default(), kinds: FxHashMap::default() };
    let rules: [(&str, Rule<'_, '_>); 6] = [
        ("nodes", Reader::node),
        ("edges", Reader::edge),
        ("equivalentNodesSets", Reader::equivalence),
        ("logicalDefinitionAxioms", Reader::definition),
        ("domainRangeAxioms", Reader::domain_and_range),
        ("propertyChainAxioms", Reader::chain),
    ];
    for graph in parse::<Vec<Members>>(source, graphs.get(), serde_json::from_str)? {
        let id = graph.get("id").map(|id| parse::<Value>(source, id.get(), serde_json::from_str)).transpose()?;
        reader.translator.header.identities.extend(id.as_ref().and_then(Value::as_str).map(str::to_owned));
        for (key, rule) in rules {
            let items =
                graph.get(key).map(|list| parse::<Option<Vec<&RawValue>>>(source, list.get(), serde_json::from_str));
            for item in items.transpose()?.flatten().unwrap_or_default() {
                let position = position(source, item.get());
                reader.translator.move_to(position);
                let axioms = rule(&mut reader, &parse(source, item.get(), serde_json::from_str)?).ok_or_else(|| {
                    source.error(
                        ErrorKind::Syntax,
                        (position..position).into(),
                        format!("this item of `{key}` lacks an id"),
                    )
                })?;
                axioms.iter().try_for_each(|axiom| reader.translator.add(axiom))?;
            }
        }
    }
    Ok(())
}

/// Where the slice `part` starts in the source.
fn position(source: &Source, part: &str) -> usize {
    part.as_ptr().addr() - source.text.as_ptr().addr()
}

fn parse<'a, T>(source: &Source, part: &'a str, from_str: fn(&'a str) -> serde_json::Result<T>) -> Result<T> {
    from_str(part).map_err(|cause| {
        let lines: usize = part.split_inclusive('\n').take(cause.line().saturating_sub(1)).map(str::len).sum();
        let at = position(source, part) + lines + cause.column().saturating_sub(1);
        let words = if cause.is_eof() { "the file is cut short".to_owned() } else { cause.to_string() };
        let words: String = words.split(" at line ").next().unwrap_or_default().chars().take(200).collect();
        source.error(ErrorKind::Syntax, (at..at).into(), format!("this is not valid OBO Graphs JSON: {words}"))
    })
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

struct Reader<'t, 'a> {
    translator: &'t mut Translator<'a>,
    ids: Ids,
    /// By IRI, the kinds of the nodes that are no classes.
    kinds: FxHashMap<String, K>,
}

impl Reader<'_, '_> {
    /// An id is an IRI, or now and then an OBO id.
    fn entity(&self, id: &Value) -> Option<Node> {
        Some(Node::Iri(self.ids.iri(id.as_str()?)))
    }

    fn kind(&self, entity: &Node) -> K {
        if let Node::Iri(iri) = entity { self.kinds.get(iri).copied() } else { None }.unwrap_or(K::Class)
    }

    fn node(&mut self, node: &Value) -> Option<Vec<Node>> {
        let (iri, meta, annotations) =
            (self.ids.iri(node["id"].as_str()?), &node["meta"], &mut self.translator.annotations);
        let scope =
            |synonym: &Value| if synonym["pred"] == "hasExactSynonym" { Use::Synonym } else { Use::LooseSynonym };
        let is_shorthand = |entry: &&Value| entry["pred"].as_str().map(local_name) == Some("shorthand");
        let texts = [(Use::Label, &node["lbl"]), (Use::TextDefinition, &meta["definition"]["val"])]
            .into_iter()
            .chain(items(&meta["synonyms"]).map(|synonym| (scope(synonym), &synonym["val"])))
            .chain(items(&meta["xrefs"]).map(|reference| (Use::CrossReference, &reference["val"])))
            .chain(items(&meta["basicPropertyValues"]).filter(is_shorthand).map(|entry| (Use::OboId, &entry["val"])));
        texts.for_each(|(usage, text)| annotations.push(&iri, usage, text.as_str().unwrap_or_default()));
        if meta["deprecated"] == true {
            annotations.push(&iri, Use::Deprecated, "true");
        }
        let kind = match (node["type"].as_str(), node["propertyType"].as_str()) {
            (Some("CLASS"), _) => return Some(vec![K::Class.declaring(Node::Iri(iri))]),
            (Some("INDIVIDUAL"), _) => K::NamedIndividual,
            (Some("PROPERTY"), Some("ANNOTATION")) => K::AnnotationProperty,
            (Some("PROPERTY"), Some("DATA")) => K::DataProperty,
            (Some("PROPERTY"), _) => K::ObjectProperty,
            _ => return Some(Vec::new()),
        };
        self.kinds.insert(iri.clone(), kind);
        Some(vec![kind.declaring(Node::Iri(iri))])
    }

    fn edge(&mut self, edge: &Value) -> Option<Vec<Node>> {
        let (subject, object) = (self.entity(edge.get("sub").or(edge.get("subj"))?)?, self.entity(&edge["obj"])?);
        let (predicate, kind) = (self.entity(&edge["pred"])?, self.kind(&subject));
        Some(vec![match edge["pred"].as_str()? {
            _ if kind == K::AnnotationProperty || self.kind(&predicate) == K::AnnotationProperty => {
                return Some(Vec::new());
            }
            "is_a" | "rdfs:subClassOf" if kind == K::Class => K::SubClassOf.of([subject, object]),
            "is_a" | "type" | "rdf:type" if kind != K::ObjectProperty => K::ClassAssertion.of([object, subject]),
            "is_a" | "subPropertyOf" | "rdfs:subPropertyOf" => K::SubObjectPropertyOf.of([subject, object]),
            "inverseOf" | "owl:inverseOf" => K::InverseObjectProperties.of([subject, object]),
            _ if kind == K::NamedIndividual => K::ObjectPropertyAssertion.of([predicate, subject, object]),
            _ if self.kind(&object) == K::NamedIndividual => {
                K::SubClassOf.of([subject, K::ObjectHasValue.of([predicate, object])])
            }
            _ => K::SubClassOf.of([subject, K::ObjectSomeValuesFrom.of([predicate, object])]),
        }])
    }

    fn equivalence(&mut self, set: &Value) -> Option<Vec<Node>> {
        let members: Vec<Node> = items(&set["nodeIds"]).map(|id| self.entity(id)).collect::<Option<_>>()?;
        let keyword = match self.kind(members.first()?) {
            K::Class => K::EquivalentClasses,
            K::NamedIndividual => K::SameIndividual,
            _ => K::EquivalentObjectProperties,
        };
        Some(vec![keyword.of(members)])
    }

    /// A part that the format cannot express is written as null. The rest is then only a superclass.
    fn definition(&mut self, axiom: &Value) -> Option<Vec<Node>> {
        let restriction = |part: &Value| {
            Some(K::ObjectSomeValuesFrom.of([self.entity(&part["propertyId"])?, self.entity(&part["fillerId"])?]))
        };
        let parts =
            items(&axiom["genusIds"]).map(|id| self.entity(id)).chain(items(&axiom["restrictions"]).map(restriction));
        let mut parts: Vec<Node> = parts.map(|part| part.unwrap_or(Node::Opaque)).collect();
        parts.extend((parts.len() < 2).then_some(Node::Opaque));
        Some(vec![K::EquivalentClasses.of([self.entity(&axiom["definedClassId"])?, Node::intersection(parts)])])
    }

    fn domain_and_range(&mut self, axiom: &Value) -> Option<Vec<Node>> {
        let (property, mut axioms) = (self.entity(&axiom["predicateId"])?, Vec::new());
        for (key, keyword) in [("domainClassIds", K::ObjectPropertyDomain), ("rangeClassIds", K::ObjectPropertyRange)] {
            for class in items(&axiom[key]) {
                axioms.push(keyword.of([property.clone(), self.entity(class)?]));
            }
        }
        for edge in items(&axiom["allValuesFromEdges"]) {
            let only = K::ObjectAllValuesFrom.of([property.clone(), self.entity(&edge["obj"])?]);
            axioms.push(K::SubClassOf.of([self.entity(&edge["sub"])?, only]));
        }
        Some(if self.kind(&property) == K::AnnotationProperty { Vec::new() } else { axioms })
    }

    fn chain(&mut self, axiom: &Value) -> Option<Vec<Node>> {
        let chain: Vec<Node> = items(&axiom["chainPredicateIds"]).map(|id| self.entity(id)).collect::<Option<_>>()?;
        Some(vec![K::SubObjectPropertyOf.of([K::ObjectPropertyChain.of(chain), self.entity(&axiom["predicateId"])?])])
    }
}
