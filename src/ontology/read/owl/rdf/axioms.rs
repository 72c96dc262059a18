//! From triples to axioms, by the W3C's mapping. As in the OWL API, nothing need be declared.

use std::hash::BuildHasher;

use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::Expressions;
use super::graph::{Graph, Resource, ResourceId, Triple};
use crate::error::Result;
use crate::ontology::read::owl::translate::Translator;
use crate::ontology::read::owl::tree::{Keyword as K, Node};

const SWRL: &str = "http://www.w3.org/2003/11/swrl#";
/// Built-in predicates that are annotations, or parts of an expression or of an axiom with a type of its own.
const READ_ELSEWHERE: &str = "label comment seeAlso isDefinedBy deprecated versionInfo priorVersion incompatibleWith \
    backwardCompatibleWith first rest value onProperties someValuesFrom allValuesFrom hasValue hasSelf onClass \
    onDataRange cardinality minCardinality maxCardinality qualifiedCardinality minQualifiedCardinality \
    maxQualifiedCardinality onDatatype withRestrictions members distinctMembers annotatedSource annotatedProperty \
    annotatedTarget sourceIndividual assertionProperty targetIndividual targetValue subject predicate object";

pub(super) fn read(translator: &mut Translator, graph: &Graph) -> Result<()> {
    let mut reader = Reader {
        translator,
        graph,
        expressions: Expressions::new(graph),
        kinds: FxHashMap::default(),
        seen: FxHashSet::default(),
    };
    let is_type = |triple: &&Triple| graph.built_in(triple.predicate) == Some("type");
    // Declarations come first, because they tell what the other triples mean.
    for triple in graph.triples.iter().filter(is_type) {
        if let Some(kind) = graph.built_in(triple.object).and_then(declared_kind)
            && let Some(iri) = graph.as_iri(triple.subject)
        {
            let known = reader.kinds.entry(triple.subject).or_insert(kind);
            *known = if matches!(kind, K::ObjectProperty | K::DataProperty) { kind } else { *known };
            reader.translator.add(&kind.declaring(Node::iri(iri)))?;
        }
    }
    for triple in graph.triples.iter().filter(|triple| graph.built_in(triple.predicate) == Some("onProperty")) {
        let has_literal = graph
            .object(triple.subject, "hasValue")
            .is_some_and(|value| matches!(graph.resource(value), Resource::Literal(_)));
        reader.kinds.entry(triple.object).or_insert(if has_literal { K::DataProperty } else { K::ObjectProperty });
    }
    // An axiom with annotations is described a second time, and now and then only so.
    let reified = graph.triples.iter().filter(is_type).filter(|triple| graph.built_in(triple.object) == Some("Axiom"));
    let reified = reified.filter_map(|triple| {
        let [subject, predicate, object] =
            ["annotatedSource", "annotatedProperty", "annotatedTarget"].map(|part| graph.object(triple.subject, part));
        Some(Triple { subject: subject?, predicate: predicate?, object: object?, position: triple.position })
    });
    for triple in graph.triples.iter().copied().chain(reified) {
        let source = reader.translator.source;
        reader.add(triple).map_err(|error| error.at(source.place((triple.position..triple.position).into())))?;
    }
    Ok(())
}

fn declared_kind(class: &str) -> Option<K> {
    match class {
        "Class" => Some(K::Class),
        "Datatype" => Some(K::Datatype),
        "ObjectProperty" | "TransitiveProperty" | "SymmetricProperty" => Some(K::ObjectProperty),
        "DatatypeProperty" => Some(K::DataProperty),
        "AnnotationProperty" | "OntologyProperty" => Some(K::AnnotationProperty),
        "NamedIndividual" => Some(K::NamedIndividual),
        _ => None,
    }
}

struct Reader<'t, 'a, 'g> {
    translator: &'t mut Translator<'a>,
    graph: &'g Graph,
    expressions: Expressions<'g>,
    kinds: FxHashMap<ResourceId, K>,
    /// The hashes of the axioms so far, so that one that is stated twice counts once.
    seen: FxHashSet<u64>,
}

impl Reader<'_, '_, '_> {
    fn add(&mut self, triple: Triple) -> Result<()> {
        if let (Some(subject), Some(property), Resource::Literal(value)) =
            (self.graph.as_iri(triple.subject), self.graph.as_iri(triple.predicate), self.graph.resource(triple.object))
        {
            self.translator.annotations.add(subject, property, value);
        }
        let axiom = match self.graph.built_in(triple.predicate) {
            Some("type") => self.typing(triple)?,
            Some(predicate) => self.built_in(predicate, triple)?,
            None => self.assertion(triple),
        };
        // SipHash, since a collision would lose an axiom. Its keys are fixed.
        let hasher = std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default();
        let Some(axiom) = axiom.filter(|axiom| *axiom == Node::Opaque || self.seen.insert(hasher.hash_one(axiom)))
        else {
            return Ok(());
        };
        self.translator.move_to(triple.position);
        if axiom == Node::Opaque {
            self.translator.warn(triple.position, "this triple is no part of an OWL axiom, and was left out");
            self.translator.skip("RDF that is not OWL");
            return Ok(());
        }
        self.translator.add(&axiom)
    }

    fn is(&self, id: ResourceId, kind: K) -> bool {
        self.kinds.get(&id) == Some(&kind)
    }

    /// The built-in properties that are no top or bottom property are for annotations.
    fn annotates(&self, property: ResourceId) -> bool {
        self.is(property, K::AnnotationProperty)
            || self.graph.built_in(property).is_some_and(|name| !name.ends_with("Property"))
    }

    /// The axiom of a triple with a built-in predicate. It is opaque if the triple is no OWL.
    fn built_in(&mut self, predicate: &str, Triple { subject, object, .. }: Triple) -> Result<Option<Node>> {
        let is_named = self.graph.as_iri(subject).is_some();
        let is_annotation = self.annotates(subject) || (self.annotates(object) && !self.kinds.contains_key(&subject));
        let by_kind = |of_objects, of_data| if self.is(subject, K::DataProperty) { of_data } else { of_objects };
        let keyword = match predicate {
            "subClassOf" => K::SubClassOf,
            "equivalentClass" => K::EquivalentClasses,
            "disjointWith" => K::DisjointClasses,
            "subPropertyOf" | "equivalentProperty" if is_annotation => return Ok(None),
            "domain" | "range" if self.annotates(subject) => return Ok(None),
            "subPropertyOf" => by_kind(K::SubObjectPropertyOf, K::SubDataPropertyOf),
            "equivalentProperty" => by_kind(K::EquivalentObjectProperties, K::EquivalentDataProperties),
            "propertyDisjointWith" => by_kind(K::DisjointObjectProperties, K::DisjointDataProperties),
            "domain" => by_kind(K::ObjectPropertyDomain, K::DataPropertyDomain),
            "range" => by_kind(K::ObjectPropertyRange, K::DataPropertyRange),
            "inverseOf" if is_named => K::InverseObjectProperties,
            "sameAs" => K::SameIndividual,
            "differentFrom" => K::DifferentIndividuals,
            _ => return self.with_list_or_header(predicate, subject, object),
        };
        let expressions = &mut self.expressions;
        Ok(Some(keyword.of(match predicate {
            "subClassOf" | "equivalentClass" | "disjointWith" => {
                [expressions.class(subject)?, expressions.class(object)?]
            }
            "domain" | "range" => [expressions.property(subject), expressions.class(object)?],
            "sameAs" | "differentFrom" => [subject, object].map(|id| expressions.value(id)),
            _ => [subject, object].map(|id| expressions.property(id)),
        })))
    }

    fn with_list_or_header(
        &mut self,
        predicate: &str,
        subject: ResourceId,
        object: ResourceId,
    ) -> Result<Option<Node>> {
        let (expressions, header) = (&mut self.expressions, &mut self.translator.header);
        let (name, iri) = (self.graph.as_iri(subject).map(Node::iri), self.graph.as_iri(object).map(str::to_owned));
        Ok(match (predicate, name) {
            ("imports" | "versionIRI", _) if iri.is_some() => {
                if predicate == "imports" { &mut header.imports } else { &mut header.identities }.extend(iri);
                None
            }
            ("propertyChainAxiom", _) => {
                let chain = expressions.list(object, |reader, link| Ok(reader.property(link)))?;
                Some(K::SubObjectPropertyOf.of([K::ObjectPropertyChain.of(chain), expressions.property(subject)]))
            }
            ("disjointUnionOf", Some(name)) => {
                Some(K::DisjointUnion.of([name].into_iter().chain(expressions.list(object, Expressions::class)?)))
            }
            ("hasKey", _) => Some(K::HasKey.of([expressions.class(subject)?])),
            (
                "intersectionOf"
                | "unionOf"
                | "oneOf"
                | "complementOf"
                | "datatypeComplementOf"
                | "onProperty"
                | "inverseOf",
                None,
            ) => None,
            // OWL 1 defines a class by putting the triples of an expression on its name.
            ("onProperty", Some(name)) => Some(K::EquivalentClasses.of([name, expressions.restriction(subject)?])),
            (_, name) => match name.zip(expressions.combination(predicate, object)?) {
                Some(sides) => Some(K::EquivalentClasses.of(<[Node; 2]>::from(sides))),
                None => (!READ_ELSEWHERE.split(' ').any(|known| known == predicate)).then_some(Node::Opaque),
            },
        })
    }

    fn typing(&mut self, Triple { subject, object, .. }: Triple) -> Result<Option<Node>> {
        let (graph, is_data) = (self.graph, self.is(subject, K::DataProperty));
        let expressions = &mut self.expressions;
        let mut members =
            |keyword: K, read| match graph.object(subject, "members").or(graph.object(subject, "distinctMembers")) {
                Some(head) => expressions.list(head, read).map(|members| match &members[..] {
                    [] => None,
                    [Node::Opaque] => Some(Node::Opaque),
                    _ => Some(keyword.of(members)),
                }),
                None => Ok(Some(Node::Opaque)),
            };
        let swrl = graph.as_iri(object).and_then(|iri| iri.strip_prefix(SWRL));
        match graph.built_in(object) {
            None if swrl.is_some() => Ok((swrl == Some("Imp")).then(|| K::DLSafeRule.of([Node::Opaque]))),
            None | Some("Nothing") => {
                Ok(Some(K::ClassAssertion.of([expressions.class(object)?, expressions.value(subject)])))
            }
            Some("Ontology") => {
                self.translator.header.identities.extend(graph.as_iri(subject).map(str::to_owned));
                Ok(None)
            }
            Some("AllDisjointClasses") => members(K::DisjointClasses, Expressions::class),
            Some("AllDisjointProperties") => members(K::DisjointObjectProperties, |reader, id| Ok(reader.property(id))),
            Some("AllDifferent") => members(K::DifferentIndividuals, |reader, id| Ok(reader.value(id))),
            Some("NegativePropertyAssertion") => Ok(Some(self.negative_assertion(subject).unwrap_or(Node::Opaque))),
            Some("FunctionalProperty") if is_data => {
                Ok(Some(K::FunctionalDataProperty.of([expressions.property(subject)])))
            }
            // The characteristics are named alike in both syntaxes: `TransitiveProperty`, `TransitiveObjectProperty`.
            Some(class) => {
                let characteristic = class.strip_suffix("Property").filter(|stem| !stem.is_empty());
                let keyword = characteristic.and_then(|stem| K::parse(&format!("{stem}ObjectProperty")));
                Ok(keyword.map(|keyword| keyword.of([expressions.property(subject)])))
            }
        }
    }

    fn negative_assertion(&self, id: ResourceId) -> Option<Node> {
        let (part, expressions) = (|predicate| self.graph.object(id, predicate), &self.expressions);
        let [source, target] = [part("sourceIndividual")?, part("targetIndividual").or(part("targetValue"))?];
        let property = expressions.property(part("assertionProperty")?);
        Some(K::NegativeObjectPropertyAssertion.of([property, expressions.value(source), expressions.value(target)]))
    }

    /// A triple whose predicate is neither declared as a property nor in a restriction is an annotation.
    fn assertion(&self, Triple { subject, predicate, object, .. }: Triple) -> Option<Node> {
        let keyword = match (self.kinds.get(&predicate)?, self.graph.resource(object)) {
            (K::DataProperty, Resource::Literal(_)) => K::DataPropertyAssertion,
            (K::ObjectProperty, Resource::Iri(_) | Resource::Blank) => K::ObjectPropertyAssertion,
            _ => return None,
        };
        Some(keyword.of([predicate, subject, object].map(|id| self.expressions.value(id))))
    }
}
