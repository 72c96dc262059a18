//! Finding the imports of an ontology among local files.

use std::path::{Path, PathBuf};

use quick_xml::events::Event;

use crate::error::{Error, ErrorKind, Result, Warning};
use crate::limits::MAX_IMPORT_DEPTH;
use crate::ontology::Ontology;
use crate::syntax::Source;

const CATALOG: &str = "catalog-v001.xml";

/// Reads the `imports` of the file at `importer`. Those that are not found make one warning.
pub(super) fn read(ontology: &mut Ontology, imports: &[String], importer: &Path, depth: usize) -> Result<()> {
    if imports.is_empty() {
        return Ok(());
    }
    if depth >= MAX_IMPORT_DEPTH {
        return Err(Error::limit(format!(
            "imports may be nested at most {MAX_IMPORT_DEPTH} deep; {} is deeper",
            importer.display()
        )));
    }
    let folder = importer.parent().unwrap_or(Path::new(""));
    // The catalog of the first file also serves the files that it imports from subfolders.
    let first_folder = ontology.files.first().and_then(|first| first.parent()).filter(|_| depth > 0);
    let mut catalog = read_catalog(folder)?;
    catalog.extend(first_folder.map(read_catalog).transpose()?.unwrap_or_default());
    let mut missing = Vec::new();
    for iri in imports {
        if ontology.identities.contains(iri) || ontology.missing_imports.contains(iri) {
            continue;
        }
        let listed = catalog.iter().filter(|(name, _)| name == iri).map(|(_, path)| path.clone());
        let is_other_file = |path: &PathBuf| path.is_file() && path.canonicalize().ok() != importer.canonicalize().ok();
        match listed.chain(guesses(folder, iri)).find(is_other_file) {
            Some(path) if path.canonicalize().is_ok_and(|path| ontology.files.contains(&path)) => {}
            Some(path) => ontology.read_nested(&Source::read(&path)?, &path, depth + 1)?,
            None => missing.push(iri.clone()),
        }
    }
    if !missing.is_empty() {
        ontology.warnings.push(Warning::new(format!(
            "{} imports what is neither in {CATALOG} nor a local file: {}. Classes from there look primitive, and what follows from their axioms is missed",
            importer.display(),
            missing.join(", "),
        )));
        ontology.missing_imports.extend(missing);
    }
    Ok(())
}

/// Where a file for `iri` may be: at the path that it is, or at the last parts of its path.
fn guesses(folder: &Path, iri: &str) -> Vec<PathBuf> {
    let path = percent_decoded(iri);
    if let Some(local) =
        path.strip_prefix("file://").or(path.strip_prefix("file:")).or((!path.contains("://")).then_some(&path))
    {
        return vec![folder.join(local)];
    }
    let parts: Vec<&str> = path.split('/').skip(3).filter(|part| !part.is_empty() && *part != "..").collect();
    (1..=parts.len().min(3)).rev().map(|length| folder.join(parts[parts.len() - length..].join("/"))).collect()
}

fn percent_decoded(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece.bytes().skip(2))),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The pairs of an IRI and a file in the catalog of `folder`, if it has one.
fn read_catalog(folder: &Path) -> Result<Vec<(String, PathBuf)>> {
    let (path, mut entries) = (folder.join(CATALOG), Vec::new());
    if !path.is_file() {
        return Ok(entries);
    }
    let source = Source::read(&path)?;
    let mut reader = quick_xml::Reader::from_str(&source.text);
    loop {
        match reader.read_event() {
            Ok(Event::Eof) => return Ok(entries),
            Ok(Event::Start(element) | Event::Empty(element)) if element.local_name().as_ref() == b"uri" => {
                let attribute = |key| {
                    element
                        .try_get_attribute(key)
                        .ok()??
                        .decode_and_unescape_value(reader.decoder())
                        .ok()
                        .map(|value| value.into_owned())
                };
                if let (Some(name), Some(uri)) = (attribute("name"), attribute("uri")) {
                    entries.extend(guesses(folder, &uri).into_iter().map(|path| (name.clone(), path)));
                }
            }
            Ok(_) => {}
            Err(cause) => {
                let at = reader.error_position() as usize;
                return Err(source.error(
                    ErrorKind::Syntax,
                    (at..at).into(),
                    format!("the catalog is not well-formed XML: {cause}"),
                ));
            }
        }
    }
}
