//! OWL as RDF, in XML or Turtle.

mod axioms;
mod expression;
mod graph;
mod rdf_xml;
mod turtle;

use super::translate::Translator;
use crate::error::Result;

pub(super) fn read_xml(translator: &mut Translator) -> Result<()> {
    let graph = rdf_xml::parse(translator)?;
    axioms::read(translator, &graph.indexed())
}

pub(super) fn read_turtle(translator: &mut Translator) -> Result<()> {
    let graph = turtle::parse(translator)?;
    axioms::read(translator, &graph.indexed())
}
