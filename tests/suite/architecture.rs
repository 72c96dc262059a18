//! The order of the folders, as `docs/architecture.md` states it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The first column of each table whose rows are folders, without the slash or the `.rs`.
fn tables() -> Vec<Vec<String>> {
    let page = std::fs::read_to_string("docs/architecture.md").unwrap();
    let name = |row: &str| row.split('`').nth(1).unwrap().trim_end_matches('/').trim_end_matches(".rs").to_owned();
    let rows = |table: &str| table.lines().skip(2).take_while(|line| line.starts_with('|')).map(name).collect();
    page.split("| folder |").skip(1).map(rows).collect()
}

/// The source files in the folder `path`, or the one file of that module.
fn sources(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(Some(path.with_extension("rs")).filter(|file| file.exists())),
    }
}

/// A file without its comments and its unit tests.
fn code(file: &Path) -> String {
    let text = std::fs::read_to_string(file).unwrap();
    let lines = text.lines().take_while(|&line| line != "mod tests {").filter(|line| !line.trim().starts_with("//"));
    lines.collect::<Vec<_>>().join("\n")
}

/// The modules that `code` names after `prefix`, also in a list like `super::{one, other}`.
fn named_after(code: &str, prefix: &str) -> BTreeSet<String> {
    let word = |text: &str| text.trim().chars().take_while(|&next| next.is_alphanumeric() || next == '_').collect();
    let paths = code.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list[..list.find('}').unwrap()].split(',').collect(),
        None => vec![rest],
    });
    paths.map(word).collect()
}

fn assert_order(root: &str, prefix: &str, rows: &[String]) {
    for entry in std::fs::read_dir(root).unwrap().map(|entry| entry.unwrap()).filter(|entry| entry.path().is_dir()) {
        assert!(rows.iter().any(|row| entry.file_name() == **row), "{} is not in the table", entry.path().display());
    }
    for (position, row) in rows.iter().enumerate() {
        let files = sources(&Path::new(root).join(row));
        assert!(!files.is_empty(), "{root} has no {row}");
        for file in files {
            let used = named_after(&code(&file), prefix);
            let later = rows[position + 1..].iter().find(|&later| used.contains(later));
            assert_eq!(later, None, "{} uses a folder that comes after its own", file.display());
        }
    }
}

#[test]
fn each_folder_uses_only_those_before_it() {
    let [of_the_crate, of_the_unifier] = &tables()[..] else { panic!("the page must have two tables of folders") };
    assert_order("src", "crate::", of_the_crate);
    assert_order("src/unify", "crate::unify::", of_the_unifier);
}

#[test]
fn the_files_of_the_unifier_import_each_other_in_no_cycle() {
    let siblings = |file: &Path| {
        let names = named_after(&code(file), "super::").into_iter();
        names.map(|name| file.with_file_name(name + ".rs")).collect::<Vec<_>>()
    };
    let mut rest: BTreeMap<PathBuf, Vec<PathBuf>> =
        sources(Path::new("src/unify")).into_iter().map(|file| (file.clone(), siblings(&file))).collect();
    assert!(rest.values().flatten().any(|used| rest.contains_key(used)));
    while let Some((leaf, _)) = rest.iter().find(|(_, used)| used.iter().all(|file| !rest.contains_key(file))) {
        rest.remove(&leaf.clone());
    }
    assert!(rest.is_empty(), "there is a cycle among {:?}", rest.keys());
}

#[test]
fn each_type_of_the_unifier_has_its_methods_in_its_own_file() {
    for file in sources(Path::new("src/unify")) {
        let code = code(&file);
        let headers = code.lines().filter(|line| line.starts_with("impl") && !line.contains(" for "));
        for header in headers {
            let name = header.split([' ', '<']).find(|word| word.starts_with(char::is_uppercase)).unwrap();
            let is_declared = ["struct ", "enum "].iter().any(|keyword| named_after(&code, keyword).contains(name));
            // The public methods of a theory are defined by the folders that carry them out.
            assert!(is_declared || name == "Theory", "{} has methods of {name}", file.display());
        }
    }
}
