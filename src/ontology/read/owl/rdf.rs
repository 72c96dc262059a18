//! OWL as RDF, in XML or Turtle.

use std::collections::BTreeSet;

use horned_owl::io::rdf::reader::{self, ConcreteRDFOntology};
use horned_owl::io::{ParserConfiguration, RDFParserConfiguration};
use horned_owl::model::{RcAnnotatedComponent, RcStr};
use oxrdfio::{RdfFormat, RdfParser, RdfSerializer};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Components, MAX_NESTING, Syntax, Translator, failure, shorten};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::graph::strong_components;
use crate::syntax::Source;

/// For a document that has relative IRIs and no base of its own.
const DEFAULT_BASE: &str = "file:///ontology";
const LIST_REST: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#rest";
const TYPE: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
const CLASS: &str = "http://www.w3.org/2002/07/owl#Class";
const BETWEEN_CLASSES: [&str; 2] =
    ["http://www.w3.org/2002/07/owl#equivalentClass", "http://www.w3.org/2002/07/owl#disjointWith"];
/// horned-owl takes quadratic time in the length of a list.
const MAX_LIST_LENGTH: usize = 5_000;
/// Blank nodes in one class expression, written out. Shared ones could make that exponential.
const MAX_EXPRESSION_NODES: usize = 1_000_000;

pub(super) fn read(translator: &mut Translator, source: &Source, syntax: Syntax, text: &str) -> Result<()> {
    let graph = Graph::parse(source, syntax, text)?;
    graph.check_nesting(source)?;
    let mut common = ParserConfiguration::default();
    // Files without their imports use properties that they do not declare.
    common.lax = true;
    let configuration = RDFParserConfiguration { common, format: Some(RdfFormat::NTriples) };
    let (parsed, rest): (ConcreteRDFOntology<RcStr, RcAnnotatedComponent>, _) =
        reader::read(&mut &graph.triples[..], configuration).map_err(|error| {
            // The library's places are in the triples, not in the file.
            Error::new(ErrorKind::Syntax, failure(source, syntax, &error, |_| 0).message())
        })?;
    let mut components: Vec<_> = parsed.into_iter().collect();
    components.sort();
    translator.add_all(Components(components), graph.prefixes.iter().map(|(name, iri)| (name, iri)))?;
    let unread = rest.simple.len() + rest.bnode.len() + rest.bnode_seq.len() + rest.class_expression.len();
    translator.ontology.skip("RDF that is not OWL", unread);
    if unread > 0 {
        let message =
            format!("{}: {unread} triples or blank nodes do not form OWL axioms, and were left out", source.name);
        translator.ontology.warnings.push(Warning::new(message));
    }
    Ok(())
}

/// The triples of a document. They are parsed here first, because horned-owl's errors have no place and it has no base IRI.
#[derive(Default)]
struct Graph {
    /// As N-Triples.
    triples: Vec<u8>,
    prefixes: Vec<(String, String)>,
    /// For each blank node, the blank nodes that it points to, and the levels of nesting that this adds.
    blank_edges: Vec<Vec<(usize, usize)>>,
}

impl Graph {
    fn parse(source: &Source, syntax: Syntax, text: &str) -> Result<Self> {
        let format = if syntax == Syntax::Turtle { RdfFormat::Turtle } else { RdfFormat::RdfXml };
        let parser = RdfParser::from_format(format).with_base_iri(DEFAULT_BASE).map_err(Error::internal)?;
        let mut quads = parser.for_slice(text.as_bytes());
        let mut writer = RdfSerializer::from_format(RdfFormat::NTriples).for_writer(Vec::new());
        let (mut graph, mut blanks) = (Self::default(), FxHashMap::<String, usize>::default());
        let (mut typed, mut classes) = (FxHashSet::default(), BTreeSet::new());
        for quad in &mut quads {
            let quad = quad.map_err(|cause| {
                let error = Error::new(
                    ErrorKind::Syntax,
                    format!("{} is not valid {syntax}: {}", source.name, shorten(&cause.to_string())),
                );
                match cause.location() {
                    Some(at) => error.at(source.place((at.start.offset as usize..at.end.offset as usize).into())),
                    None => error,
                }
            })?;
            if quad.subject.is_blank_node() && quad.object.is_blank_node() {
                let [from, to] = [quad.subject.to_string(), quad.object.to_string()].map(|blank| {
                    let next = blanks.len();
                    *blanks.entry(blank).or_insert(next)
                });
                graph.blank_edges.resize(blanks.len(), Vec::new());
                graph.blank_edges[from].push((to, usize::from(quad.predicate.as_str() != LIST_REST)));
            }
            if quad.predicate.as_str() == TYPE {
                typed.insert(quad.subject.to_string());
            } else if BETWEEN_CLASSES.contains(&quad.predicate.as_str()) {
                classes.extend(
                    [quad.subject.to_string(), quad.object.to_string()].into_iter().filter(|end| end.starts_with('<')),
                );
            }
            writer.serialize_quad(&quad).map_err(Error::internal)?;
        }
        graph.prefixes = quads.prefixes().map(|(name, iri)| (name.to_owned(), iri.to_owned())).collect();
        graph.triples = writer.finish().map_err(Error::internal)?;
        // horned-owl refuses these axioms on undeclared classes, which a file without its imports has.
        for class in classes.iter().filter(|class| !typed.contains(*class) && !class.starts_with("<http://www.w3.org/"))
        {
            graph.triples.extend(format!("{class} <{TYPE}> <{CLASS}> .\n").bytes());
        }
        Ok(graph)
    }

    /// Named blank nodes can nest without any bracket.
    fn check_nesting(&self, source: &Source) -> Result<()> {
        let edges = &self.blank_edges;
        let components = strong_components(edges.len(), |node| edges[node].iter().map(|edge| edge.0));
        let mut nodes: Vec<usize> = (0..edges.len()).collect();
        nodes.sort_by_key(|&node| components[node]);
        let [mut depths, mut sizes, mut lengths] = [0, 1, 1].map(|start| vec![start; edges.len()]);
        for node in nodes {
            for &(next, levels) in edges[node].iter().filter(|edge| components[edge.0] != components[node]) {
                depths[node] = depths[node].max(depths[next] + levels);
                sizes[node] += sizes[next];
                lengths[node] += if levels == 0 { lengths[next] } else { 0 };
            }
            if depths[node] > MAX_NESTING || sizes[node] > MAX_EXPRESSION_NODES || lengths[node] > MAX_LIST_LENGTH {
                let limits = format!(
                    "{MAX_NESTING} levels, {MAX_LIST_LENGTH} members of a list or {MAX_EXPRESSION_NODES} nodes"
                );
                return Err(Error::limit(format!("{} has an expression past the limit of {limits}", source.name)));
            }
        }
        Ok(())
    }
}
