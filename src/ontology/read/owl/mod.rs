//! Reading OWL 2 in all its syntaxes. Each reader gives axioms as [`tree::Node`]s to one translator.
//!
//! The readers are our own, apart from Turtle's and the XML and JSON tokenizers. A justification needs the line of
//! each axiom, and real files need more tolerance than the OWL libraries for Rust have.

mod annotations;
mod expression;
mod functional;
mod graphs;
mod lexer;
mod manchester;
mod obo;
mod owl_xml;
mod rdf;
mod rf2;
mod translate;
mod tree;
pub(super) mod xml;

pub(super) use rf2::release_files;
pub(super) use translate::Header;
use translate::Translator;

use super::Syntax;
use crate::error::{Error, Result};
use crate::ontology::Ontology;
use crate::syntax::Source;

/// Levels of nesting in a class expression.
const MAX_NESTING: usize = 500;

/// Adds the EL part of `source` to `ontology`.
pub(super) fn read(ontology: &mut Ontology, source: &Source, syntax: Syntax) -> Result<Header> {
    parse(Translator::new(ontology, source), syntax)
}

/// The header of `source` alone.
pub(super) fn read_header(source: &Source, syntax: Syntax) -> Result<Header> {
    parse(Translator::new(&mut Ontology::default(), source).without_axioms(), syntax)
}

fn parse(mut translator: Translator, syntax: Syntax) -> Result<Header> {
    let read = match syntax {
        Syntax::Functional => functional::read,
        Syntax::Manchester => manchester::read,
        Syntax::OwlXml => owl_xml::read,
        Syntax::RdfXml => rdf::read_xml,
        Syntax::Turtle => rdf::read_turtle,
        Syntax::Obo => obo::read,
        Syntax::OboGraphs => graphs::read,
        Syntax::Rf2 => rf2::read,
        Syntax::Krss => return Err(Error::internal("KRSS was handed to the OWL reader")),
    };
    read(&mut translator)?;
    Ok(translator.finish())
}
