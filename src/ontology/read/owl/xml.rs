//! XML as trees of elements, with entities, namespaces and `xml:base` resolved.

use std::rc::Rc;

use quick_xml::escape::{resolve_predefined_entity, unescape_with};
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::MAX_NESTING;
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::Source;

/// For a document that has relative IRIs and no base of its own.
pub(super) const DEFAULT_BASE: &str = "file:///ontology";
/// Entities abbreviate namespaces. A long one is an attempt to exhaust memory.
const MAX_ENTITY_BYTES: usize = 1_000;
/// So is a document whose entities add more bytes than this for each of its own.
const MAX_GROWTH: usize = 20;

/// What an element inherits.
#[derive(Clone, Default)]
pub(in crate::ontology::read) struct Scope {
    pub namespaces: FxHashMap<String, String>,
    pub base: Option<String>,
    pub language: Option<String>,
}

pub(in crate::ontology::read) struct Element {
    /// Its namespace and its local name, in one.
    pub name: String,
    local_start: usize,
    /// By the same kind of name. One with no prefix has no namespace. Those of XML itself are left out.
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    pub text: String,
    pub position: usize,
    pub scope: Rc<Scope>,
    /// The language of its own `xml:lang`. Elements with one are many, so they share their parent's scope.
    own_language: Option<String>,
}

impl Element {
    pub fn local_name(&self) -> &str {
        &self.name[self.local_start..]
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    pub fn language(&self) -> Option<&str> {
        self.own_language.as_deref().or(self.scope.language.as_deref()).filter(|language| !language.is_empty())
    }
}

pub(in crate::ontology::read) fn has_scheme(iri: &str) -> bool {
    iri.split_once(':').is_some_and(|(scheme, _)| {
        scheme.starts_with(char::is_alphabetic)
            && scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    })
}

/// `reference` as seen from `base`. A base that is itself relative, as in a catalog, stays so.
pub(in crate::ontology::read) fn resolve(base: &str, reference: &str) -> String {
    if has_scheme(reference) {
        reference.to_owned()
    } else if has_scheme(base) {
        oxiri::Iri::parse_unchecked(base).resolve_unchecked(reference).into_inner()
    } else if reference.starts_with('/') {
        reference.to_owned()
    } else {
        [&base[..base.rfind('/').map_or(0, |slash| slash + 1)], reference].concat()
    }
}

/// Gives `visit` each child of the root as soon as it is whole, after the root itself. Returns the root, childless.
pub(in crate::ontology::read) fn read(
    source: &Source,
    mut visit: impl FnMut(&Element, Element) -> Result<()>,
) -> Result<Element> {
    let mut reader = quick_xml::Reader::from_str(&source.text);
    reader.config_mut().expand_empty_elements = true;
    let mut entities = Entities { values: FxHashMap::default(), room: MAX_GROWTH * source.text.len() };
    let mut open: Vec<Element> = Vec::new();
    loop {
        let position = reader.buffer_position() as usize;
        let placed = |error: Error| error.at(source.place((position..position).into()));
        let cut_short =
            || placed(Error::new(ErrorKind::Syntax, "the XML ends inside an element; the file is cut short"));
        match reader.read_event() {
            Ok(Event::DocType(doctype)) => entities.declare(&String::from_utf8_lossy(&doctype)).map_err(placed)?,
            Ok(Event::Start(_)) if open.len() > 2 * MAX_NESTING => {
                return Err(placed(Error::limit(format!("XML may be nested at most {} deep", 2 * MAX_NESTING))));
            }
            Ok(Event::Start(tag)) => {
                let element = element(&tag, open.last_mut(), &mut entities, position).map_err(placed)?;
                open.push(element);
            }
            Ok(Event::Text(text)) if open.len() > 1 => {
                let text = entities.expand(&text).map_err(placed)?;
                open.last_mut().into_iter().for_each(|element| element.text.push_str(&text));
            }
            Ok(Event::CData(text)) => {
                open.last_mut().into_iter().for_each(|element| element.text.push_str(&String::from_utf8_lossy(&text)))
            }
            Ok(Event::End(_)) => match (open.pop(), &mut open[..]) {
                (Some(root), []) => return check_end(source, reader.buffer_position() as usize).map(|()| root),
                (Some(child), [root]) => visit(root, child)?,
                (Some(child), [.., parent]) => parent.children.push(child),
                (None, _) => {}
            },
            Ok(Event::Eof) | Err(quick_xml::Error::Syntax(_))
                if reader.buffer_position() as usize >= source.text.len() =>
            {
                return Err(cut_short());
            }
            Ok(Event::Eof) => return Err(cut_short()),
            Ok(_) => {}
            Err(cause) => return Err(placed(malformed(cause))),
        }
    }
}

/// A second root would be lost.
fn check_end(source: &Source, end: usize) -> Result<()> {
    let mut reader = quick_xml::Reader::from_str(&source.text[end..]);
    loop {
        let position = end + reader.buffer_position() as usize;
        match reader.read_event() {
            Ok(Event::Eof) => return Ok(()),
            Ok(Event::Comment(_) | Event::Text(_) | Event::PI(_)) => {}
            _ => {
                return Err(
                    malformed("there is more after the root element").at(source.place((position..position).into()))
                );
            }
        }
    }
}

fn malformed(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Syntax, format!("the XML is not well-formed: {cause}"))
}

fn element(
    tag: &BytesStart,
    parent: Option<&mut Element>,
    entities: &mut Entities,
    position: usize,
) -> Result<Element> {
    let mut scope = parent.map_or_else(Rc::default, |parent| {
        if let Some(language) = parent.own_language.take() {
            Rc::make_mut(&mut parent.scope).language = Some(language);
        }
        parent.scope.clone()
    });
    let (mut attributes, mut own_language) = (Vec::new(), None);
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(malformed)?;
        let (name, value) = (String::from_utf8_lossy(attribute.key.0), entities.expand(&attribute.value)?);
        match name.split_once(':').unwrap_or((&name, "")) {
            ("xmlns", prefix) => _ = Rc::make_mut(&mut scope).namespaces.insert(prefix.to_owned(), value),
            ("xml", "base") => {
                let base = resolve(scope.base.as_deref().unwrap_or_default(), &value);
                Rc::make_mut(&mut scope).base = Some(base);
            }
            ("xml", "lang") => own_language = Some(value),
            ("xml", _) => {}
            _ => attributes.push((name.into_owned(), value)),
        }
    }
    let expand = |name: &str| {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let namespace = scope.namespaces.get(prefix).map(String::as_str).or(prefix.is_empty().then_some(""));
        let namespace = namespace.ok_or_else(|| malformed(format_args!("the prefix `{prefix}` is not declared")))?;
        Ok::<_, Error>(([namespace, local].concat(), namespace.len()))
    };
    for (name, _) in attributes.iter_mut().filter(|(name, _)| name.contains(':')) {
        *name = expand(name)?.0;
    }
    let (name, local_start) = expand(&String::from_utf8_lossy(tag.name().0))?;
    Ok(Element {
        name,
        local_start,
        attributes,
        children: Vec::new(),
        text: String::new(),
        position,
        scope,
        own_language,
    })
}

/// The entities of the document type. An external one is never fetched, so to use it is an error.
struct Entities {
    values: FxHashMap<String, String>,
    /// The bytes that they may still add.
    room: usize,
}

impl Entities {
    fn declare(&mut self, doctype: &str) -> Result<()> {
        let uncommented = doctype.split("<!--").enumerate().map(|(position, part)| match position {
            0 => part,
            _ => part.split_once("-->").map_or("", |(_, rest)| rest),
        });
        for declaration in uncommented.flat_map(|part| part.split("<!ENTITY").skip(1)) {
            let (name, rest) = declaration.trim_start().split_once(char::is_whitespace).unwrap_or_default();
            let mut rest = rest.trim_start().chars();
            let Some(quote @ ('"' | '\'')) = rest.next() else { continue };
            let value = self.expand(rest.as_str().split(quote).next().unwrap_or_default().as_bytes())?;
            if value.len() > MAX_ENTITY_BYTES {
                return Err(Error::limit(format!(
                    "the entity `{name}` stands for more than the limit of {MAX_ENTITY_BYTES} bytes"
                )));
            }
            self.values.entry(name.to_owned()).or_insert(value);
        }
        Ok(())
    }

    fn expand(&mut self, raw: &[u8]) -> Result<String> {
        let (raw, mut is_full) = (String::from_utf8_lossy(raw), false);
        let value = |name: &str| {
            let value = resolve_predefined_entity(name).or_else(|| self.values.get(name).map(String::as_str))?;
            is_full = value.len() > self.room;
            self.room = self.room.saturating_sub(value.len());
            (!is_full).then_some(value)
        };
        match unescape_with(&raw, value) {
            Ok(text) => Ok(text.into_owned()),
            Err(_) if is_full => {
                Err(Error::limit(format!("entities may make a document at most {MAX_GROWTH} times as large")))
            }
            Err(cause) => Err(malformed(cause)),
        }
    }
}
