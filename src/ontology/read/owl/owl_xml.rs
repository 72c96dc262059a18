//! OWL/XML, whose elements are the keywords of the functional syntax.

use super::lexer::{Prefixes, standard_prefixes};
use super::translate::Translator;
use super::tree::{Keyword, Node};
use super::xml::{self, DEFAULT_BASE, Element, has_scheme, resolve};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::deeper;
use crate::ontology::{Literal, Qualifier};

pub(super) fn read(translator: &mut Translator) -> Result<()> {
    let source = translator.source;
    let mut reader = Reader { translator, prefixes: standard_prefixes() };
    let root = xml::read(source, |root, child| reader.statement(root, &child))?;
    let identities = ["ontologyIRI", "versionIRI"].into_iter().filter_map(|name| root.attribute(name));
    reader.translator.header.identities.extend(identities.map(str::to_owned));
    Ok(())
}

struct Reader<'t, 'a> {
    translator: &'t mut Translator<'a>,
    prefixes: Prefixes,
}

impl Reader<'_, '_> {
    fn error(&self, element: &Element, message: String) -> Error {
        self.translator.source.error(ErrorKind::Syntax, (element.position..element.position).into(), message)
    }

    fn statement(&mut self, root: &Element, element: &Element) -> Result<()> {
        match (element.local_name(), element.attribute("name"), element.attribute("IRI")) {
            ("Prefix", Some(name), Some(iri)) => {
                self.translator.add_prefix(name, iri);
                self.prefixes.insert(name.to_owned(), iri.to_owned());
            }
            ("Import", ..) => self.translator.header.imports.push(element.text.trim().to_owned()),
            _ => {
                let axiom = self.node(root, element)?;
                self.translator.move_to(element.position);
                self.translator.add(&axiom)?;
            }
        }
        Ok(())
    }

    fn node(&mut self, root: &Element, element: &Element) -> Result<Node> {
        match (element.local_name(), element.attribute("IRI"), element.attribute("abbreviatedIRI")) {
            ("IRI", ..) => Ok(Node::Iri(self.full(root, element, element.text.trim()))),
            ("AbbreviatedIRI", ..) => self.abbreviated(root, element, element.text.trim()),
            ("Variable" | "BuiltInAtom", ..) => Ok(Node::Opaque),
            (_, Some(iri), _) => Ok(Node::Iri(self.full(root, element, iri))),
            (_, _, Some(short)) => self.abbreviated(root, element, short),
            ("AnonymousIndividual", ..) => Ok(Node::Blank(element.attribute("nodeID").unwrap_or_default().to_owned())),
            ("Literal", ..) => {
                let qualifier = match (element.language(), element.attribute("datatypeIRI")) {
                    (Some(language), _) => Qualifier::Language(language.to_owned()),
                    (None, Some(datatype)) => Qualifier::Datatype(datatype.to_owned()),
                    (None, None) => Qualifier::None,
                };
                Ok(Node::Literal(Literal { text: element.text.clone(), qualifier }))
            }
            (name, ..) => {
                let keyword =
                    Keyword::parse(name).ok_or_else(|| self.error(element, format!("OWL has no element `{name}`")))?;
                let mut arguments = Vec::new();
                if let Some(count) = element.attribute("cardinality") {
                    let count = count
                        .trim()
                        .parse()
                        .map_err(|_| self.error(element, "expected a number as the cardinality".into()));
                    arguments.push(Node::Number(count?));
                }
                for child in &element.children {
                    let node = deeper(|| self.node(root, child))?;
                    let kind = Keyword::parse(child.local_name()).filter(|_| keyword == Keyword::Declaration);
                    arguments.push(match kind {
                        Some(kind) if kind != Keyword::Annotation => kind.of([node]),
                        _ => node,
                    });
                }
                Ok(Node::Call(keyword, arguments))
            }
        }
    }

    fn full(&mut self, root: &Element, element: &Element, reference: &str) -> String {
        let base = element.scope.base.as_deref().or(root.attribute("ontologyIRI")).unwrap_or(DEFAULT_BASE);
        // The OWL API makes an IRI relative by cutting off the base, also one that ends in `#`.
        let is_cut = base.ends_with('#') && !reference.starts_with('#') && !has_scheme(reference);
        let iri = if is_cut { [base, reference].concat() } else { resolve(base, reference) };
        self.translator.mended_iri(iri, element.position)
    }

    fn abbreviated(&mut self, root: &Element, element: &Element, short: &str) -> Result<Node> {
        let (prefix, local) = short.split_once(':').unwrap_or(("", short));
        let base = self.prefixes.get(prefix).or(element.scope.namespaces.get(prefix).filter(|_| !prefix.is_empty()));
        let base = base.ok_or_else(|| self.error(element, format!("the prefix `{prefix}:` is not declared")))?;
        Ok(Node::Iri(self.full(root, element, &[base, local].concat())))
    }
}
