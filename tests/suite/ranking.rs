//! The candidates of a scan, its model, and scans across two ontologies.

use serde_json::{Value, json};
use slmo::{Ontology, ScanModel, ScanOptions};

use super::support::{put, slmo};

const CLINIC: &str = "theories/clinic.obo";

fn class(id: &str, name: &str, more: &str) -> String {
    format!("[Term]\nid: {id}\nname: {name}\n{more}\n\n")
}

fn defined(id: &str, name: &str, genus: &str, part: &str) -> String {
    class(id, name, &format!("intersection_of: {genus}\nintersection_of: {part}"))
}

fn scan(text: &str, more: &[&str]) -> Value {
    slmo(&[&["scan", "-", "--json"], more].concat(), text).json()
}

#[test]
fn undefined_classes_are_merged_with_the_pairs_that_follow() {
    let mut text = class("T:1", "ground water", "is_a: T:8") + &class("T:2", "groundwater", "is_a: T:9");
    let alone = scan(&text, &[]);
    assert_eq!(alone["findings"][0]["labels"], json!([["ground water", "groundwater"]]));
    text += &(defined("T:3", "ground water pump", "T:7", "moves T:1")
        + &defined("T:4", "groundwater pump", "T:7", "moves T:2"));
    let used = scan(&text, &[]);
    assert_eq!(used["findings"][0]["pairs"].as_array().unwrap().len(), 2);
    assert_eq!(used["findings"][0]["side_effects"].as_array().unwrap().len(), 1);
    let contradicted = scan(&(text + &class("T:8", "left", "disjoint_from: T:9")), &[]);
    assert!(!contradicted["findings"].to_string().contains(r#"["ground water","groundwater"]"#), "{contradicted}");
}

#[test]
fn an_empty_result_says_why() {
    let reason = |text: String, more| scan(&text, more)["reason"].as_str().unwrap().to_owned();
    assert!(reason(class("T:1", "oak", ""), &[]).contains("no two classes that are satisfiable"));
    assert!(reason(class("T:1", "oak", "") + &class("T:2", "iron", ""), &[]).contains("share a word"));
    assert!(
        reason(class("T:1", "oak", "") + &class("T:2", "oak", "disjoint_from: T:1"), &[]).contains("unsatisfiable")
    );
    assert!(reason(class("T:1", "oak", "") + &class("T:2", "oak", ""), &["--equivalent"]).contains("are equivalent"));
    assert!(slmo(&["scan", "-"], class("T:1", "oak", "")).stdout.starts_with("No findings: there are no two"));
}

#[test]
fn a_missing_import_is_named_by_its_comments() {
    let text = defined("T:1", "leg size", "Q:1 ! size", "of U:1 ! leg")
        + &defined("T:2", "leg size", "Q:1", "of U:2 ! lower limb");
    assert_eq!(
        scan(&text, &[])["findings"][0]["definitions"][0],
        json!(["'size' & of('leg')", "'size' & of('lower limb')"])
    );
}

#[test]
fn two_ontologies_give_one_partner_each_and_their_relations() {
    let folder = tempfile::tempdir().unwrap();
    let sites = ["root", "leaf", "stem", "seed", "petal", "bark"];
    let file = |prefix: &str, role: &str, last: &str| {
        let mut text = class(&format!("{prefix}:99"), "lesion", "");
        for (at, site) in sites.iter().enumerate() {
            let name = if at + 1 == sites.len() { last.to_owned() } else { format!("{site} lesion") };
            text += &class(&format!("{prefix}:{at}"), site, "");
            text +=
                &defined(&format!("{prefix}:1{at}"), &name, &format!("{prefix}:99"), &format!("{role} {prefix}:{at}"));
        }
        put(&folder, &format!("{prefix}.obo"), text)
    };
    let both = Ontology::load_two(file("A", "at", "canker"), file("B", "on", "girdling")).unwrap();
    let scan = both.scan(&ScanOptions::new(13)).unwrap();
    let pairs: Vec<_> = scan.findings.iter().flat_map(|finding| &finding.pairs).collect();
    assert_eq!(pairs.len(), 13);
    assert!(pairs.iter().all(|[one, other]| one.iri.replace("A_", "B_") == other.iri), "{pairs:?}");
    let [relation] = &scan.relations[..] else { panic!("{:?}", scan.relations) };
    assert!(relation.relation.ends_with("at") && relation.counterpart.as_ref().unwrap().ends_with("on"));
}

#[test]
fn ids_and_dismissals_of_the_first_release_still_work() {
    let folder = tempfile::tempdir().unwrap();
    let edit = slmo(&["scan", CLINIC, "--top", "1", "--accept", "e52d6661"], "");
    assert!(edit.code == 0 && edit.stdout.contains("CLINIC_0008"), "{}", edit.stderr);
    let list =
        put(&folder, "dismissed.slmo", "CLINIC:0012 != CLINIC:0011  # trauma is injury\nCLINIC:0015 != CLINIC:0016\n");
    let report = slmo(&["scan", CLINIC, "--dismissed", &list, "--json"], "");
    assert!(report.json()["dismissed"] == 2 && !["597a3165", "18c3f9fc"].iter().any(|id| report.stdout.contains(id)));
}

#[test]
fn a_fit_learns_from_a_history_and_a_scan_uses_its_model() {
    let folder = tempfile::tempdir().unwrap();
    // These curators merge classes with a shared cross-reference, and keep namesakes apart.
    let (mut text, mut merges) = (String::new(), String::new());
    for at in 0..40 {
        let word = |stem: &str| format!("{stem}{}{}", char::from(b'a' + at / 8), char::from(b'k' + at % 8));
        for (id, name) in [("A", "lo"), ("B", "mi")] {
            text += &class(&format!("{id}:{at}"), &word(name), &format!("xref: DB:{at}"));
        }
        text += &(class(&format!("C:{at}"), &word("nu"), "") + &class(&format!("D:{at}"), &word("nu"), ""));
        merges += &format!("one.obo\tA:{at}\tB:{at}\ntwo.obo\tA:{at}\tB:{at}\n");
    }
    let (file, _) = (put(&folder, "one.obo", &text), put(&folder, "two.obo", &text));
    put(&folder, "merges.tsv", merges);
    let model = folder.path().join("model.json").display().to_string();
    let fit = slmo(&["fit", folder.path().to_str().unwrap(), "--output", &model, "--json"], "").json();
    assert_eq!(fit["trials"][0]["known"], 40);
    let best = |more: &[&str]| {
        slmo(&[&["scan", &file, "--top", "1", "--json"], more].concat(), "").json()["findings"][0].to_string()
    };
    assert!(best(&[]).contains("/C_") && best(&["--model", &model]).contains("/A_"));
    assert_eq!(ScanModel::load(&model).unwrap().to_string(), std::fs::read_to_string(&model).unwrap());
}

#[test]
fn a_bad_model_or_history_is_refused() {
    let (folder, model) = (tempfile::tempdir().unwrap(), ScanModel::default().to_string());
    let cases = [
        ("\"format\": 1", "\"format\": 2", "only format 1"),
        ("\"uses\"", "\"used\"", "no feature"),
        ("{", "[", "no scan model"),
    ];
    for (old, new, cause) in cases {
        let error = ScanModel::load(put(&folder, "model.json", model.replacen(old, new, 1))).unwrap_err();
        assert!(error.message().contains(cause) && error.place().is_some(), "{error}");
    }
    let fit = || slmo(&["fit", folder.path().to_str().unwrap()], "");
    assert!(fit().stderr.contains("has no merges.tsv"));
    put(&folder, "merges.tsv", "ontology\tkept\tmerged\none.obo\tA:1\n");
    assert!(fit().code == 2 && fit().stderr.contains("merges.tsv:2"));
}
