//! Reading folders of ontologies with the pairs that their curators merged or mapped.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};
use crate::syntax::Source;

const MERGES: &str = "merges.tsv";
const REFERENCE: &str = "reference.tsv";

/// One or two ontologies, and the pairs that are known to be one class.
pub(super) struct Case {
    pub name: String,
    pub file: PathBuf,
    pub other_file: Option<PathBuf>,
    /// Each class by its IRI or id.
    pub pairs: Vec<[String; 2]>,
}

/// The cases of `folder` and of the folders in it.
pub(super) fn cases(folder: &Path) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for folder in [folder.to_owned()].into_iter().chain(entries(folder)?.into_iter().filter(|entry| entry.is_dir())) {
        if folder.join(MERGES).is_file() {
            cases.extend(merges(&folder)?);
        }
        if folder.join(REFERENCE).is_file() {
            cases.push(mapping(&folder)?);
        }
    }
    if cases.is_empty() {
        return Err(Error::invalid(format!("{} has no {MERGES} or {REFERENCE} with a pair", folder.display())));
    }
    Ok(cases)
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let list = || std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>();
    let mut entries = list().map_err(|cause| Error::io("read", folder, &cause))?;
    entries.retain(|entry| entry.file_name().is_some_and(|name| !name.to_string_lossy().starts_with('.')));
    entries.sort();
    Ok(entries)
}

/// The first `N` cells of each row. A first row that starts with `header` is left out.
fn rows<const N: usize>(path: &Path, header: &str, expected: &str) -> Result<Vec<[String; N]>> {
    let (source, mut rows) = (Source::read(path)?, Vec::new());
    let mut format = csv::ReaderBuilder::new();
    format.delimiter(b'\t').has_headers(false).flexible(true).quoting(false).comment(Some(b'#'));
    for record in format.from_reader(source.text.as_bytes()).into_records() {
        let record = record.map_err(|cause| Error::invalid(format!("{}: {cause}", source.name)))?;
        let cells = record.iter().take(N).map(|cell| cell.trim().trim_matches(['"', '<', '>']).to_owned());
        let cells: Vec<String> = cells.filter(|cell| !cell.is_empty()).collect();
        if cells.first().is_none_or(|first| rows.is_empty() && first.eq_ignore_ascii_case(header)) {
            continue;
        }
        let at = record.position().map_or(0, |position| position.byte() as usize);
        let message = format!("expected {expected}, with tabs between them");
        rows.push(cells.try_into().map_err(|_| source.error(ErrorKind::Syntax, (at..at).into(), message))?);
    }
    Ok(rows)
}

fn merges(folder: &Path) -> Result<impl Iterator<Item = Case>> {
    let mut by_file = BTreeMap::<String, Vec<_>>::new();
    for [file, one, other] in rows(&folder.join(MERGES), "ontology", "a file and two classes")? {
        by_file.entry(file).or_default().push([one, other]);
    }
    Ok(by_file.into_iter().map(|(name, pairs)| Case { file: folder.join(&name), other_file: None, name, pairs }))
}

fn mapping(folder: &Path) -> Result<Case> {
    let mut files = entries(folder)?;
    files.retain(|file| file.is_file() && file.extension().is_none_or(|ending| ending != "tsv"));
    let [file, other] = files.try_into().map_err(|files: Vec<_>| {
        let (folder, count) = (folder.display(), files.len());
        Error::invalid(format!("{folder} has {count} files beside its {REFERENCE}; expected two ontologies"))
    })?;
    let name = folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy().into_owned();
    Ok(Case { name, file, other_file: Some(other), pairs: rows(&folder.join(REFERENCE), "first", "two classes")? })
}
