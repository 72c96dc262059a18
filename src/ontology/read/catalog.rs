//! XML catalogs, which say where the local copy of an IRI is.

use std::path::{Path, PathBuf};

use super::owl::xml::{self, Element, has_scheme, resolve};
use crate::error::Result;
use crate::limits::deeper;
use crate::syntax::Source;

pub(super) const CATALOG: &str = "catalog-v001.xml";

enum Entry {
    Uri { name: String, target: String },
    Rewrite { start: String, prefix: String },
    Suffix { suffix: String, target: String },
}

/// The catalogs to consult, in their order, each with its folder.
#[derive(Default)]
pub(super) struct Catalogs {
    files: Vec<(PathBuf, Vec<Entry>)>,
    seen: Vec<PathBuf>,
}

impl Catalogs {
    /// Adds the catalog of `folder`, if it has one, and those that it names as next.
    pub fn add_folder(&mut self, folder: &Path) -> Result<()> {
        let mut pending = vec![folder.join(CATALOG)];
        while let Some(path) = pending.pop() {
            let Some(canonical) = path.canonicalize().ok().filter(|path| path.is_file() && !self.seen.contains(path))
            else {
                continue;
            };
            self.seen.push(canonical);
            let (folder, mut entries, mut next) = (path.parent().unwrap_or(Path::new("")), Vec::new(), Vec::new());
            xml::read(&Source::read(&path)?.verbatim(), |_, child| {
                collect(&child, &mut entries, &mut next);
                Ok(())
            })?;
            pending.extend(next.iter().rev().filter_map(|reference| local_path(folder, reference)));
            self.files.push((folder.to_owned(), entries));
        }
        Ok(())
    }

    /// The places for `iri`, each as a folder and a reference from there. In one catalog, exact entries come first,
    /// and then the longest matches.
    pub fn targets(&self, iri: &str) -> Vec<(&Path, String)> {
        let mut targets = Vec::new();
        for (folder, entries) in &self.files {
            let matching = entries.iter().filter_map(|entry| match entry {
                Entry::Uri { name, target } => (name == iri).then(|| (0, 0, target.clone())),
                Entry::Rewrite { start, prefix } => {
                    iri.strip_prefix(start).map(|rest| (1, rest.len(), [prefix, rest].concat()))
                }
                Entry::Suffix { suffix, target } => {
                    iri.strip_suffix(suffix).map(|rest| (2, rest.len(), target.clone()))
                }
            });
            let mut matching: Vec<_> = matching.collect();
            matching.sort_by_key(|&(kind, unmatched, _)| (kind, unmatched));
            targets.extend(matching.into_iter().map(|(.., target)| (folder.as_path(), target)));
        }
        targets
    }
}

fn collect(element: &Element, entries: &mut Vec<Entry>, next: &mut Vec<String>) {
    let text = |key| element.attribute(key).map(str::to_owned);
    let place =
        |key| element.attribute(key).map(|reference| resolve(element.scope.base.as_deref().unwrap_or(""), reference));
    match element.local_name() {
        "uri" => entries.extend(text("name").zip(place("uri")).map(|(name, target)| Entry::Uri { name, target })),
        "rewriteURI" => entries.extend(
            text("uriStartString").zip(place("rewritePrefix")).map(|(start, prefix)| Entry::Rewrite { start, prefix }),
        ),
        "uriSuffix" => {
            entries.extend(text("uriSuffix").zip(place("uri")).map(|(suffix, target)| Entry::Suffix { suffix, target }))
        }
        "nextCatalog" => next.extend(place("catalog")),
        _ => element.children.iter().for_each(|child| deeper(|| collect(child, entries, next))),
    }
}

/// The file that `reference` names from `folder`, unless it is an address on the network.
pub(super) fn local_path(folder: &Path, reference: &str) -> Option<PathBuf> {
    let path = percent_decoded(reference);
    let local = path.strip_prefix("file://").or(path.strip_prefix("file:"));
    local.or((!has_scheme(&path) || Path::new(&path).is_absolute()).then_some(&path)).map(|local| folder.join(local))
}

pub(super) fn percent_decoded(text: &str) -> String {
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
