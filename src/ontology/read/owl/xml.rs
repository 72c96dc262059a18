//! A first pass over XML: well-formedness, nesting and entities.

use quick_xml::events::Event;
use rustc_hash::FxHashMap;

use super::MAX_NESTING;
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::Source;

/// Entities abbreviate namespaces. A long one is an attempt to exhaust memory.
const MAX_ENTITY_BYTES: usize = 1_000;

/// Checks the document, and blanks its declaration, whose encoding no longer applies.
pub(super) fn clean(source: &Source) -> Result<String> {
    let mut text = source.text.clone();
    let (mut reader, mut depth) = (quick_xml::Reader::from_str(&source.text), 0usize);
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event();
        let span = start..reader.buffer_position() as usize;
        let fail = |kind, message: String| Err(source.error(kind, span.clone().into(), message));
        let cut_short = || fail(ErrorKind::Syntax, "the XML ends inside an element; the file is cut short".to_owned());
        match event {
            Ok(Event::Decl(_)) => text.replace_range(span.clone(), &" ".repeat(span.len())),
            Ok(Event::DocType(_)) => check_entities(&source.text[span.clone()])
                .map_err(|error| error.at(source.place(span.clone().into())))?,
            Ok(Event::Start(_)) if depth > 2 * MAX_NESTING => {
                return fail(ErrorKind::Limit, format!("XML may be nested at most {} deep", 2 * MAX_NESTING));
            }
            Ok(Event::Start(_)) => depth += 1,
            Ok(Event::End(_)) => depth = depth.saturating_sub(1),
            Ok(Event::Eof) => return if depth == 0 { Ok(text) } else { cut_short() },
            Ok(_) => {}
            Err(quick_xml::Error::Syntax(_)) if span.end >= source.text.len() => return cut_short(),
            Err(cause) => return fail(ErrorKind::Syntax, format!("the XML is not well-formed: {cause}")),
        }
    }
}

fn check_entities(doctype: &str) -> Result<()> {
    let mut sizes = FxHashMap::<&str, usize>::default();
    for declaration in doctype.split("<!ENTITY").skip(1) {
        let (name, value) =
            declaration.trim_start().trim_start_matches(['%', ' ']).split_once(char::is_whitespace).unwrap_or_default();
        let references = value.split('&').skip(1).filter_map(|rest| sizes.get(rest.split_once(';')?.0));
        let size = value.split('>').next().unwrap_or_default().len() + references.sum::<usize>();
        if size > MAX_ENTITY_BYTES {
            return Err(Error::limit(format!(
                "the entity `{name}` stands for more than the limit of {MAX_ENTITY_BYTES} bytes"
            )));
        }
        sizes.insert(name, size);
    }
    Ok(())
}
