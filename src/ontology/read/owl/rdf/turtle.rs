//! Turtle and N-Triples, read by oxttl.

use oxrdf::Term;
use oxttl::TurtleParser;

use super::graph::{Graph, Resource, ResourceId, Triple};
use crate::error::{Error, ErrorKind, Result};
use crate::ontology::read::owl::translate::Translator;
use crate::ontology::read::owl::xml::DEFAULT_BASE;
use crate::ontology::{Literal, Qualifier};

/// Spaces that editors slip in, and that Turtle does not know.
const ODD_SPACES: [char; 5] = ['\u{A0}', '\u{2007}', '\u{202F}', '\u{FEFF}', '\u{200B}'];

/// The parser gets one line at a time, so that each triple is known by the line on which it ends.
pub(super) fn parse(translator: &mut Translator) -> Result<Graph> {
    let (source, mut graph) = (translator.source, Graph::default());
    let mut parser = TurtleParser::new().lenient().with_base_iri(DEFAULT_BASE).map_err(Error::internal)?.low_level();
    let (text, mut position) = (mend_spaces(&source.text), 0);
    for line in text.split_inclusive('\n').chain([""]) {
        if line.is_empty() {
            parser.end()
        } else {
            parser.extend_from_slice(line.as_bytes())
        }
        while let Some(triple) = parser.parse_next() {
            let triple = triple.map_err(|cause| {
                let at = cause.location().start.offset as usize;
                let hint = if line.is_empty() { "; the file may be cut short" } else { "" };
                let cause: String = cause.message().chars().take(200).collect();
                source.error(ErrorKind::Syntax, (at..at).into(), format!("this is not valid Turtle: {cause}{hint}"))
            })?;
            let terms = [triple.subject.into(), triple.predicate.into(), triple.object];
            let [subject, predicate, object] = terms.map(|term| resource(translator, &mut graph, term, position));
            graph.triples.push(Triple { subject, predicate, object, position });
        }
        position += line.len();
    }
    let mut prefixes: Vec<_> = parser.prefixes().collect();
    prefixes.sort_unstable();
    prefixes.into_iter().for_each(|(name, iri)| translator.add_prefix(name, iri));
    Ok(graph)
}

fn resource(translator: &mut Translator, graph: &mut Graph, term: Term, position: usize) -> ResourceId {
    match term {
        Term::NamedNode(node) => graph.iri(&translator.mended_iri(node.into_string(), position)),
        Term::BlankNode(node) => graph.blank(node.as_str()),
        Term::Literal(literal) => {
            let datatype = || Qualifier::Datatype(literal.datatype().as_str().to_owned());
            let qualifier =
                literal.language().map_or_else(datatype, |language| Qualifier::Language(language.to_owned()));
            graph.add(Resource::Literal(Literal { text: literal.value().to_owned(), qualifier }))
        }
    }
}

/// `text` with plain spaces for the odd ones outside strings. Every byte stays in its place.
fn mend_spaces(text: &str) -> std::borrow::Cow<'_, str> {
    if !text.contains(ODD_SPACES) {
        return text.into();
    }
    let (mut mended, mut is_quoted, mut is_escaped) = (String::with_capacity(text.len()), false, false);
    for character in text.chars() {
        is_quoted = character != '\n' && is_quoted != (character == '"' && !is_escaped);
        is_escaped = character == '\\' && !is_escaped;
        match !is_quoted && ODD_SPACES.contains(&character) {
            true => mended.extend(std::iter::repeat_n(' ', character.len_utf8())),
            false => mended.push(character),
        }
    }
    mended.into()
}
