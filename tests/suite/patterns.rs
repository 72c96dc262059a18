//! Matching the classes of an ontology against a pattern.

use proptest::prelude::*;
use serde_json::json;
use slmo::{Ontology, Options, Pattern, Request, Status};

use super::support::{put, seeded, slmo, solve, term};

const CLINIC: &str = "theories/clinic.obo";

fn matches(theory: &str, variables: &str, pattern: &str) -> Vec<serde_json::Value> {
    let folder = tempfile::tempdir().unwrap();
    let file = put(&folder, "classes.slmo", theory);
    let answer = slmo(&["match", &file, "--vars", variables, "--pattern", pattern, "--json"], "").json();
    answer["matches"].as_array().unwrap().clone()
}

/// Each match as `class: unifier`.
fn rows(theory: &str, variables: &str, pattern: &str) -> Vec<String> {
    let answer = matches(theory, variables, pattern);
    let row = |found: &serde_json::Value| format!("{}: {}", found["class"], found["unifier"]).replace('"', "");
    answer.iter().map(row).collect()
}

#[test]
fn a_class_matches_by_what_follows_and_shows_its_stated_fillers() {
    let theory =
        "define Told = G & r(P)\ndefine Below <= G & r(P)\ndefine Sub = G & H\ndefine Through = Sub & r(Q & s(P))
        axiom G <= H\naxiom Told <= r(Narrow)\naxiom Narrow <= P\ndefine Two = G & r(P) & r(Q)";
    assert_eq!(rows(theory, "X", "G & r(X)"), ["Through: {X:Q & s(P)}", "Told: {X:P}"]);
}

#[test]
fn a_repeated_variable_gets_what_its_places_have_in_common() {
    let theory = "define C = r(A & B) & s(A & D)\naxiom r(A) & s(A) <= C\ndefine Other = r(A) & s(B)";
    assert_eq!(rows(theory, "X", "r(X) & s(X)"), ["C: {X:A}"]);
    let theory = "define C <= r(A & B & E) & s(A & B & D)\naxiom r(A & B) & s(A & B) <= C";
    assert_eq!(rows(theory, "X", "r(X) & s(X)"), ["C: {X:A & B}"]);
}

#[test]
fn a_dosdp_file_gives_ranges_and_near_misses() {
    let run = |more: &[&str]| {
        slmo(&[&["match", CLINIC, "--dosdp", "theories/organ-disorder.yaml", "--near-misses"], more].concat(), "")
    };
    let table = run(&["--format", "tsv"]).stdout;
    let lines: Vec<&str> = table.lines().collect();
    assert_eq!(lines[0], "defined_class\tdefined_class_label\tkind\tkind_label\tsite\tsite_label\tlacks");
    assert_eq!(lines[1], "CLINIC:0013\tcarditis\tCLINIC:0010\tinflammation\tCLINIC:0003\theart\t");
    assert!(lines.contains(&"CLINIC:0021\tmyocarditis\tCLINIC:0010\tinflammation\t\t\t'located in'(site)"));
    let answer = run(&["--json"]).json();
    assert_eq!([&answer["matches"], &answer["near_misses"]].map(|list| list.as_array().unwrap().len()), [8, 5]);
    assert_eq!(answer["matches"][0]["unifier"], json!({"kind": "CLINIC:0010", "site": "CLINIC:0003"}));
}

#[test]
fn a_range_may_be_a_union_and_the_axiom_one_of_a_list() {
    let folder = tempfile::tempdir().unwrap();
    let text = "vars:\n  part of it: \"'heart' or 'muscle tissue'\"\nlogical_axioms:\n  - axiom_type: equivalentTo
    text: \"'inflammation' and ('located in' some %s)\"\n    vars: [part of it]\n";
    let pattern = Pattern::load_dosdp(put(&folder, "p.yaml", text)).unwrap();
    let found = Ontology::load(CLINIC).unwrap().matches(&pattern, &Options::default()).unwrap();
    let labels: Vec<_> = found.matches.iter().map(|found| found.class.label.clone().unwrap()).collect();
    assert_eq!(labels, ["carditis", "myocarditis", "heart muscle inflammation"]);
}

#[test]
fn a_bad_pattern_is_refused_with_its_place() {
    let folder = tempfile::tempdir().unwrap();
    let axiom =
        |text: &str, vars: &str| format!("vars:\n  x: organ\nequivalentTo:\n  text: {text}\n  vars: [{vars}]\n");
    let cases = [
        (axiom("a and r some %s", "x, x"), ":4:", "1 `%s`"),
        (axiom("a and r some %s", "y"), ":4:", "no range"),
        (axiom("a and r only %s", "x"), ":4:", "no EL class"),
        ("name: a\n  b: [".to_owned(), ":2:", ""),
        ("- ".repeat(5000), ":1:", "64 deep"),
        (format!("a: &a [1]\nb: [{}]", "*a, ".repeat(20)), ":2:", "16 aliases"),
        (String::new(), ":1:", "equivalentTo"),
    ];
    for (text, line, cause) in cases {
        let output = slmo(&["match", CLINIC, "--dosdp", &put(&folder, "p.yaml", &text)], "");
        assert!(output.code == 2 && output.stderr.contains(line) && output.stderr.contains(cause), "{}", output.stderr);
    }
    let output = slmo(&["match", CLINIC, "--vars", "X,Y", "--pattern", "injury & located_in(X)"], "");
    assert!(output.code == 2 && output.stderr.contains("the pattern has no Y"));
    let output = slmo(&["match", CLINIC, "--vars", "X", "--pattern", "injurie & located_in(X)"], "");
    assert!(output.code == 1 && output.stderr.contains("injurie"));
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_matches_are_the_classes_that_unify_with_the_pattern(
        bodies in proptest::collection::vec(term(&["A", "B"], 2, 2), 3),
        axiom in (term(&["A", "B", "C0"], 1, 2), term(&["A", "B"], 1, 1)),
        pattern in term(&["A", "X", "X", "Y"], 2, 2),
        is_transitive: bool,
    ) {
        let mut theory: String = bodies.iter().enumerate().map(|(at, body)| format!("define C{at} = {body}\n")).collect();
        theory += &format!("axiom {} <= {}\n{}", axiom.0, axiom.1, if is_transitive { "transitive r\n" } else { "" });
        let variables = Vec::from_iter(["X", "Y"].into_iter().filter(|name| pattern.contains(name))).join(",");
        prop_assume!(!variables.is_empty());
        let found = matches(&theory, &variables, &pattern);
        for class in ["C0", "C1", "C2"] {
            let status = |more: &str| {
                solve(&format!("{theory}vars {variables}\n{class} = {pattern}\n{more}"), &Options::new(Request::Decide)).status
            };
            let own = found.iter().find(|found| found["class"] == class);
            let values = own.iter().flat_map(|own| own["unifier"].as_object().unwrap());
            let values = values.map(|(name, value)| format!("{name} = {}\n", value.as_str().unwrap()));
            prop_assert_eq!(status(&String::from_iter(values)) == Status::Unifiable, own.is_some());
        }
    }
}

#[test]
fn the_lowest_of_many_fillers_is_found() {
    // Each class has all the earlier ones as fillers, and only the last of them gives an equivalent instance.
    let levels =
        (0..300).map(|level| format!("axiom C{} <= Part & p(C{level})\naxiom Part & p(C{level}) <= C{0}\n", level + 1));
    let folder = tempfile::tempdir().unwrap();
    let file = super::support::put(&folder, "chain.slmo", format!("transitive p\n{}", String::from_iter(levels)));
    let found = slmo(&["match", &file, "--vars", "X,Y", "--pattern", "X & p(Y)", "--json"], "").json();
    let matches = found["matches"].as_array().unwrap();
    assert_eq!(matches.len(), 300);
    for entry in matches {
        let level: usize = entry["class"].as_str().unwrap()[1..].parse().unwrap();
        assert_eq!(entry["unifier"]["Y"], format!("C{}", level - 1));
    }
}
