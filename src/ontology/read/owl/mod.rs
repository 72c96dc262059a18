//! Reading OWL and OBO through horned-owl.

mod annotations;
mod brackets;
mod obo;
mod rdf;
mod translate;
mod xml;

use std::panic::{AssertUnwindSafe, catch_unwind};

use horned_owl::error::{HornedError, Location};
use horned_owl::io::{self, ParserConfiguration};
use horned_owl::model::{self, AnnotatedComponent, MutableOntology, RcStr};
use translate::Translator;

use super::{READING_FOREIGN_SYNTAX, Syntax};
use crate::error::{Error, ErrorKind, Result};
use crate::ontology::Ontology;
use crate::syntax::Source;

/// Levels of nesting in OWL. horned-owl's parsers recurse, so this is checked before they run.
const MAX_NESTING: usize = 500;
const PARSER_STACK: usize = 256 << 20;

/// Adds the EL part of `source` to `ontology`, and returns the IRIs of its imports.
pub(super) fn read(ontology: &mut Ontology, source: &Source, syntax: Syntax) -> Result<Vec<String>> {
    let mut translator = Translator::new(ontology);
    READING_FOREIGN_SYNTAX.set(true);
    // horned-owl panics on some malformed input.
    let outcome =
        catch_unwind(AssertUnwindSafe(|| stacker::grow(PARSER_STACK, || parse(&mut translator, source, syntax))));
    READING_FOREIGN_SYNTAX.set(false);
    outcome.unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::new(
            ErrorKind::Syntax,
            format!("{} is not valid {syntax}: {}", source.name, shorten(cause.unwrap_or("no cause is given"))),
        ))
    })?;
    Ok(translator.finish())
}

fn parse(translator: &mut Translator, source: &Source, syntax: Syntax) -> Result<()> {
    match syntax {
        Syntax::Functional => {
            let text = brackets::clean(source, syntax)?;
            for chunk in brackets::functional_chunks(&text) {
                let parsed = io::ofn::reader::read(&mut chunk.text.as_bytes(), ParserConfiguration::default());
                let (components, prefixes): (Components, _) =
                    parsed.map_err(|error| failure(source, syntax, &error, |at| chunk.origin(at)))?;
                translator.add_all(components, prefixes.mappings())?;
            }
            Ok(())
        }
        Syntax::Manchester => {
            let text = brackets::clean(source, syntax)?;
            let indent = text.len() - text.trim_start().len();
            let parsed = io::omn::reader::read(text.as_bytes(), ParserConfiguration::default());
            let (components, prefixes): (Components, _) =
                parsed.map_err(|error| failure(source, syntax, &error, |at| at + indent))?;
            translator.add_all(components, prefixes.mappings())
        }
        Syntax::OwlXml => {
            let text = xml::clean(source)?;
            let parsed = io::owx::reader::read(&mut text.as_bytes(), ParserConfiguration::default());
            let (components, prefixes): (Components, _) =
                parsed.map_err(|error| failure(source, syntax, &error, |at| at))?;
            translator.add_all(components, prefixes.mappings())
        }
        Syntax::RdfXml => rdf::read(translator, source, syntax, &xml::clean(source)?),
        Syntax::Turtle => rdf::read(translator, source, syntax, &brackets::clean(source, syntax)?),
        Syntax::Obo => obo::read(translator, source),
        Syntax::Krss => Err(Error::internal("KRSS was handed to the OWL reader")),
    }
}

fn shorten(message: &str) -> String {
    const MAX_CHARACTERS: usize = 200;
    let cut = message.chars().nth(MAX_CHARACTERS).map(|_| '…');
    message.chars().take(MAX_CHARACTERS).chain(cut).collect()
}

/// Words a library error. `origin` leads from a position in the text that it read to one in `source`.
fn failure(source: &Source, syntax: Syntax, error: &HornedError, origin: impl Fn(usize) -> usize) -> Error {
    let (cause, location) = match error {
        HornedError::ParserError(cause, location) => (cause.to_string(), location),
        HornedError::ValidityError(cause, location) => (cause.clone(), location),
        other => (other.to_string(), &Location::Unknown),
    };
    // The grammar's errors draw their own excerpt, and end in a line `= expected …`.
    let cause = shorten(cause.lines().last().unwrap_or_default().trim().trim_start_matches("= "));
    let error = Error::new(ErrorKind::Syntax, format!("{} is not valid {syntax}: {cause}", source.name));
    match *location {
        Location::BytePosition(start) | Location::ByteSpan(std::ops::Range { start, .. }) => {
            let at = origin(start as usize);
            error.at(source.place((at..at).into()))
        }
        Location::Unknown => error,
    }
}

/// Components in the order of the file, which horned-owl's own sets do not keep.
#[derive(Default)]
struct Components(Vec<AnnotatedComponent<RcStr>>);

impl IntoIterator for Components {
    type Item = AnnotatedComponent<RcStr>;
    type IntoIter = std::vec::IntoIter<Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl model::Ontology<RcStr> for Components {
    type ComponentIter<'c> = std::slice::Iter<'c, AnnotatedComponent<RcStr>>;

    fn iter(&self) -> Self::ComponentIter<'_> {
        self.0.iter()
    }
}

impl MutableOntology<RcStr> for Components {
    fn insert<C: Into<AnnotatedComponent<RcStr>>>(&mut self, component: C) -> bool {
        self.0.push(component.into());
        true
    }

    fn take(&mut self, component: &AnnotatedComponent<RcStr>) -> Option<AnnotatedComponent<RcStr>> {
        self.0.iter().rposition(|other| other == component).map(|position| self.0.remove(position))
    }
}
