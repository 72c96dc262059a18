//! Finding the imports of an ontology among local files.

use std::path::{Path, PathBuf};

use super::catalog::{CATALOG, Catalogs, local_path, percent_decoded};
use super::{Syntax, owl};
use crate::error::{Error, Result, Warning};
use crate::limits::MAX_IMPORT_DEPTH;
use crate::ontology::Ontology;
use crate::syntax::Source;

/// Reads the `imports` of the file at `importer`. Those that are not found make one warning.
pub(super) fn read(ontology: &mut Ontology, imports: &[String], importer: &Path, depth: usize) -> Result<()> {
    if imports.is_empty() {
        return Ok(());
    }
    if depth >= MAX_IMPORT_DEPTH {
        let importer = importer.display();
        return Err(Error::limit(format!(
            "imports may be nested at most {MAX_IMPORT_DEPTH} deep; {importer} is deeper"
        )));
    }
    let (folder, mut catalogs) = (importer.parent().unwrap_or(Path::new("")), Catalogs::default());
    // The catalog of the first file also serves the files that it imports from subfolders.
    let first_folder = ontology.files.first().and_then(|first| first.parent()).filter(|_| depth > 0);
    [folder].into_iter().chain(first_folder).try_for_each(|folder| catalogs.add_folder(folder))?;
    let mut missing = Vec::new();
    for iri in imports {
        if ontology.identities.contains(iri) || ontology.missing_imports.contains(iri) || missing.contains(iri) {
            continue;
        }
        match find(ontology, &catalogs, iri, importer)? {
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

/// The file for `iri`. One that is only guessed by its name must not say that it is another ontology.
fn find(ontology: &mut Ontology, catalogs: &Catalogs, iri: &str, importer: &Path) -> Result<Option<PathBuf>> {
    let is_other_file = |path: &PathBuf| path.is_file() && path.canonicalize().ok() != importer.canonicalize().ok();
    let mut targets = catalogs.targets(iri);
    targets.push((importer.parent().unwrap_or(Path::new("")), iri.to_owned()));
    if let Some(path) = targets.iter().filter_map(|(folder, target)| local_path(folder, target)).find(is_other_file) {
        return Ok(Some(path));
    }
    for path in targets.iter().flat_map(|(folder, target)| guesses(folder, target)).filter(is_other_file) {
        let source = Source::read(&path)?;
        let identities = match Syntax::detect(&source)? {
            None | Some(Syntax::Krss) => Vec::new(),
            Some(syntax) => owl::read_header(&source.verbatim(), syntax)?.identities,
        };
        match identities.first() {
            Some(own) if identities.iter().all(|own| stem(own) != stem(iri)) => ontology.warnings.push(Warning::new(format!(
                "{} was not taken for {iri}, because it is the ontology {own}; an entry in {CATALOG} overrides that",
                path.display()
            ))),
            _ => return Ok(Some(path)),
        }
    }
    Ok(None)
}

/// An ontology's IRI without what differs among its copies: the scheme, and the ending that tells the syntax.
fn stem(iri: &str) -> &str {
    let iri = iri.split_once("://").map_or(iri, |(_, rest)| rest).trim_end_matches(['/', '#']);
    let endings = [".owl", ".obo", ".ofn", ".omn", ".owx", ".ttl", ".rdf", ".json"];
    endings.into_iter().find_map(|ending| iri.strip_suffix(ending)).unwrap_or(iri)
}

/// Where a copy of the address `iri` may be: at the last parts of its path.
fn guesses(folder: &Path, iri: &str) -> Vec<PathBuf> {
    let path = percent_decoded(iri);
    let parts: Vec<&str> = path.split('/').skip(3).filter(|part| !part.is_empty() && *part != "..").collect();
    (1..=parts.len().min(3)).rev().map(|length| folder.join(parts[parts.len() - length..].join("/"))).collect()
}
