//! SNOMED CT's Release Format 2: the reference set of OWL axioms, and the descriptions as labels.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::annotations::Use;
use super::functional;
use super::lexer::{Location, standard_prefixes};
use super::translate::Translator;
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::Source;

const NAMESPACE: &str = "http://snomed.info/id/";
const FULLY_SPECIFIED_NAME: &str = "900000000000003001";
const TEXT_DEFINITION: &str = "900000000000550004";
/// A release keeps its files at most this many folders deep.
const MAX_FOLDER_DEPTH: usize = 4;

/// The files to read of the release in `folder`: its axioms, and then its descriptions.
pub(in crate::ontology::read) fn release_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut pending) = (Vec::new(), vec![(folder.to_owned(), 0)]);
    while let Some((next, depth)) = pending.pop() {
        let list = || next.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>();
        for path in list().map_err(|cause| Error::io("read", &next, &cause))? {
            match path.is_dir() {
                true => pending.extend((depth < MAX_FOLDER_DEPTH && !path.is_symlink()).then_some((path, depth + 1))),
                false => files.push(path),
            }
        }
    }
    files.sort();
    let of_kinds = |kinds: &[&str]| {
        let named = |release: &str| {
            let is_wanted = |name: &str| name.contains(release) && kinds.iter().any(|kind| name.contains(kind));
            let wanted =
                files.iter().filter(|path| path.file_name().is_some_and(|name| is_wanted(&name.to_string_lossy())));
            wanted.cloned().collect::<Vec<_>>()
        };
        // A snapshot is the latest state of the full history.
        Some(named("Snapshot")).filter(|found| !found.is_empty()).unwrap_or_else(|| named("Full"))
    };
    let axioms = of_kinds(&["Refset_OWL"]);
    if axioms.is_empty() {
        let message = "is a folder with no RF2 file of OWL axioms; expected an ontology file or a SNOMED CT release";
        return Err(Error::invalid(format!("{} {message}", folder.display())));
    }
    Ok([axioms, of_kinds(&["sct2_Description_", "sct2_TextDefinition_"])].concat())
}

/// A line, and where it starts.
#[derive(Clone, Copy)]
struct Row<'a> {
    text: &'a str,
    position: usize,
}

pub(super) fn read(translator: &mut Translator) -> Result<()> {
    let source = translator.source;
    let header: Vec<&str> =
        source.text.trim_start().lines().next().unwrap_or_default().trim_end().split('\t').collect();
    let column = |name: &str| header.iter().position(|own| own.eq_ignore_ascii_case(name));
    let columns = ["conceptId", "languageCode", "typeId", "term"].map(column);
    let rows = active_rows(source, header.len())?;
    match (column("owlExpression"), columns) {
        (Some(expression), _) => read_axioms(translator, &rows, expression),
        (None, [Some(concept), Some(language), Some(kind), Some(term)]) => {
            for row in rows {
                let cells: Vec<&str> = row.text.split('\t').collect();
                let usage = match (cells[kind], cells[language].starts_with("en")) {
                    (FULLY_SPECIFIED_NAME, true) => Use::Label,
                    (FULLY_SPECIFIED_NAME, false) => Use::ForeignLabel,
                    (TEXT_DEFINITION, _) => Use::TextDefinition,
                    _ => Use::Synonym,
                };
                translator.annotations.push(&[NAMESPACE, cells[concept]].concat(), usage, cells[term]);
            }
            Ok(())
        }
        _ => Err(source.error(
            ErrorKind::Syntax,
            (0..0).into(),
            "this RF2 file has no OWL axioms; give the file sct2_sRefset_OWLExpression…, or the release's folder",
        )),
    }
}

fn read_axioms(translator: &mut Translator, rows: &[Row], column: usize) -> Result<()> {
    let mut prefixes = standard_prefixes();
    prefixes.insert(String::new(), NAMESPACE.to_owned());
    translator.add_prefix("", NAMESPACE);
    translator.add_prefix("SCTID", NAMESPACE);
    let expressions = rows.iter().filter_map(|row| {
        let start: usize = row.text.split('\t').take(column).map(|cell| cell.len() + 1).sum();
        Some((row.text.split('\t').nth(column)?, Location::From(row.position + start)))
    });
    // The rows are in no order, and the prefixes hold for all of them.
    let (declarations, axioms): (Vec<_>, Vec<_>) = expressions.partition(|(text, _)| text.starts_with("Prefix"));
    let mut all = declarations.into_iter().chain(axioms);
    all.try_for_each(|(text, location)| functional::read_part(translator, &mut prefixes, text, location))
}

/// The latest row of each id, if that is active. Every file starts with the columns id, effectiveTime and active.
fn active_rows(source: &Source, columns: usize) -> Result<Vec<Row<'_>>> {
    let (mut latest, mut end, mut is_header) = (FxHashMap::<&str, (&str, bool, Row)>::default(), 0, true);
    for text in source.text.split('\n') {
        let row = Row { text, position: end };
        end += text.len() + 1;
        if text.trim().is_empty() || std::mem::take(&mut is_header) {
            continue;
        }
        let mut cells = text.split('\t');
        let (Some(id), Some(time), Some(active @ ("0" | "1")), true) =
            (cells.next(), cells.next(), cells.next(), cells.count() + 3 == columns)
        else {
            let message = format!(
                "expected {columns} cells with tabs between them, and 0 or 1 in the third; the file may be cut short"
            );
            return Err(source.error(ErrorKind::Syntax, (row.position..row.position).into(), message));
        };
        // A change that is not released yet has no time.
        let own = (if time.is_empty() { "unreleased" } else { time }, active == "1", row);
        latest.entry(id).and_modify(|known| *known = if own.0 >= known.0 { own } else { *known }).or_insert(own);
    }
    let mut rows: Vec<Row> = latest.into_values().filter(|entry| entry.1).map(|entry| entry.2).collect();
    rows.sort_unstable_by_key(|row| row.position);
    Ok(rows)
}
