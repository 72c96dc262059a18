//! Experiments: `expect` lines and snapshots, for the files in `theories/` and in a folder of a user.

use std::path::Path;

use serde_json::json;
use slmo::{Engine, Naming, Options, Setting, Term, Theory, TheoryBuilder};

use super::support::{Output, put, slmo};

fn own_theories() -> Vec<(String, Theory)> {
    let mut paths: Vec<_> = std::fs::read_dir("theories").unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "slmo"));
    paths.sort();
    assert!(!paths.is_empty());
    paths.iter().map(|path| (path.file_stem().unwrap().to_str().unwrap().into(), Theory::load(path).unwrap())).collect()
}

fn snapshot(theory: &Theory) -> String {
    theory.snapshot(&Options::default().with_naming(Naming::Labels)).unwrap()
}

fn snapshot_of(text: &str) -> String {
    snapshot(&text.parse().unwrap())
}

fn run(folder: impl AsRef<Path>, flags: &[&str]) -> Output {
    slmo(&[&["run", folder.as_ref().to_str().unwrap()], flags].concat(), "")
}

/// insta and `slmo run` read the same files, and either may have written them.
#[test]
fn every_theory_meets_its_expectations_and_matches_its_snapshot() {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots");
    settings.set_prepend_module_to_snapshot(false);
    for (name, theory) in own_theories() {
        settings.bind(|| insta::assert_snapshot!(name, snapshot(&theory), "slmo run"));
    }
    let output = run("theories", &["--json"]);
    assert_eq!(output.code, 0, "{}", output.stdout);
    assert!(output.json()["theories"].as_array().unwrap().iter().all(|theory| theory["snapshot"] == "same"));
}

#[test]
fn a_printed_theory_has_the_same_answer_in_any_order_of_its_lines() {
    for (name, theory) in own_theories() {
        let (text, folder) = (theory.to_string(), tempfile::tempdir().unwrap());
        assert_eq!(snapshot_of(&text), snapshot(&theory), "{name}");
        put(&folder, "own.slmo", &text);
        assert_eq!(run(&folder, &["--update"]).code, 0, "{name}");
        put(&folder, "own.slmo", Vec::from_iter(text.lines().rev()).join("\n"));
        let output = run(&folder, &[]);
        assert_eq!(output.code, 0, "{name}: {}{}", output.stdout, output.stderr);
    }
}

#[test]
fn a_theory_of_values_prints_with_helpers_for_large_terms() {
    let double = |term: Term, _| Term::apply("r", term.clone()) & Term::apply("s", term);
    let goal = (0..40).fold(Term::variable("X"), double).equal(&(0..40).fold(Term::constant("A"), double));
    let theory = TheoryBuilder::new().with_goal(goal).with_setting(Setting::WithoutTop).build().unwrap();
    let text = theory.extended("more", "vars Y\nY = X  # a comment").unwrap().to_string();
    assert!(text.starts_with("setting without-top\nvars X, Y\ndefine _1 = ") && text.ends_with("\nY = X\n"), "{text}");
    assert_eq!(snapshot_of(&text), "unifiable: 1 minimal unifier\nunifier\n  X := A\n  Y := A\n");
}

#[test]
fn a_changed_answer_fails_with_a_diff_until_it_is_accepted() {
    let folder = tempfile::tempdir().unwrap();
    let [stored, proposal] = ["snap", "snap.new"].map(|end| folder.path().join(format!("snapshots/it's: one.{end}")));
    put(&folder, "it's: one.slmo", "vars X\nX <= r(Old)");
    assert_eq!(run(&folder, &["--json"]).json()["unchecked"], 1);
    assert!(!folder.path().join("snapshots").exists());
    assert_eq!(run(&folder, &["--update", "--json"]).json()["theories"][0]["snapshot"], "written");
    assert_eq!(run(&folder, &["--to", "el", "--json"]).json()["passed"], 1);

    put(&folder, "it's: one.slmo", "vars X\nX <= r(New)");
    let output = run(&folder, &[]);
    assert!(output.code == 1 && output.stdout.contains("\n-  X := r(Old)\n+  X := r(New)\n"), "{}", output.stdout);
    let proposed = insta::Snapshot::from_file(&proposal).unwrap();
    assert_eq!(proposed.metadata().source(), Some("it's: one.slmo"));
    assert_eq!(proposed.as_text().unwrap().to_string() + "\n", snapshot_of("vars X\nX <= r(New)"));
    assert!(std::fs::read_to_string(&stored).unwrap().contains("Old"));

    assert_eq!([&["--update"][..], &[]].map(|flags| run(&folder, flags).code), [0, 0]);
    assert!(!proposal.exists());
    std::fs::write(&stored, std::fs::read_to_string(&stored).unwrap().replace('\n', "\r\n")).unwrap();
    assert_eq!(run(&folder, &[]).code, 0);
    put(&folder, "it's: one.slmo", "vars X");
    assert_eq!(run(&folder, &[]).code, 1);
}

#[test]
fn an_update_keeps_no_missed_answer_and_replaces_no_other_file() {
    let folder = tempfile::tempdir().unwrap();
    put(&folder, "one.slmo", "A = B\nexpect unifiable");
    assert_eq!(run(&folder, &["--update"]).code, 1);
    assert!(!folder.path().join("snapshots").exists());

    std::fs::create_dir(folder.path().join("snapshots")).unwrap();
    let (foreign, text) = ("snapshots/one.snap", "---\nsource: tests/mine.rs\n---\nmine\n");
    put(&folder, "one.slmo", "A = B\nexpect not-unifiable");
    let foreign = put(&folder, foreign, text);
    assert_eq!([&[][..], &["--update"]].map(|flags| run(&folder, flags).code), [0, 2]);
    assert_eq!(std::fs::read_to_string(foreign).unwrap(), text);
    assert_eq!([&["run", "-"][..], &["run", "-", "--update"]].map(|words| slmo(words, "A = A").code), [0, 2]);
}

#[test]
fn an_equivalent_spelling_is_no_change() {
    let folder = tempfile::tempdir().unwrap();
    let problem = "vars X\naxiom r(Cat) = r(Feline)\naxiom Cat = Feline\nX <= Cat\n";
    put(&folder, "pets.slmo", problem);
    run(&folder, &["--update"]);
    let stored = folder.path().join("snapshots/pets.snap");
    let text = std::fs::read_to_string(&stored).unwrap();
    let head = &text[..text.find("X :=").unwrap()];
    for (entries, code) in [("X := Cat", 0), ("X := Feline", 0), ("X := r(Cat)", 1), ("X := _1", 1), ("X := (", 1)] {
        std::fs::write(&stored, format!("{head}{entries}\n")).unwrap();
        assert_eq!(run(&folder, &[]).code, code, "{entries}");
    }
}

#[test]
fn a_snapshot_is_the_same_for_each_engine() {
    let theory: Theory = "vars X, Y, Z\nr(X & Y) & Z = r(A & B) & C".parse().unwrap();
    for engine in [Engine::Sat, Engine::Rules, Engine::Guess] {
        assert_eq!(theory.snapshot(&Options::default().with_engine(engine)).unwrap(), snapshot(&theory));
    }
}

#[test]
fn a_long_list_has_a_short_snapshot() {
    let names = |last: usize| Vec::from_iter((1..=last).map(|number| format!("A{number}")));
    let split = |names: &[String]| snapshot_of(&format!("vars X, Y\nX & Y = {}", names.join(" & ")));
    let (mut names, many) = (names(7), names(11));
    let digested = split(&names);
    assert!(digested.starts_with("unifiable: 128 minimal unifiers\n") && digested.lines().count() == 32, "{digested}");
    names.reverse();
    assert_eq!(split(&names), digested);
    names[0] = "B".to_owned();
    assert_ne!(split(&names).lines().nth(1), digested.lines().nth(1));
    assert_eq!(split(&many), "unifiable: more than 1000 minimal unifiers\n");
}

#[test]
fn an_expected_unifier_is_sought_in_the_stated_set() {
    let missed = |lines: &str| {
        let theory: Theory = format!("vars X, Y\nX & Y = A\n{lines}").parse().unwrap();
        theory.check(&Options::default()).map(|check| check.missed.concat())
    };
    assert_eq!(missed("expect unifier Y := 1, X := A & A\nexpect unifiers 2").unwrap(), "");
    assert_eq!(missed("set local\nexpect unifier X := A, Y := X\nexpect unifiers 3").unwrap(), "");
    assert!(missed("expect unifier X := A, Y := A").unwrap().contains("it is not minimal"));
    assert!(missed("set local\nexpect unifier X := B, Y := A").unwrap().contains("it is no unifier"));
    assert!(missed("expect unifier A := 1").unwrap_err().message().starts_with("in `expect unifier A := 1`"));
    let foreign = slmo(&["run", "-", "--json"], "vars X\nX <= A\nset local\nexpect unifier X := A & B").json();
    let detail = "unifiable; expected unifier X := A & B (it is a unifier, but not among the local ones)";
    assert_eq!(foreign["theories"][0]["detail"], json!(detail));
}

#[test]
fn a_general_unifier_is_expected_and_kept_up_to_its_fresh_variables() {
    let folder = tempfile::tempdir().unwrap();
    put(&folder, "one.slmo", "vars X, Y\nset general\nX = r(Y)\nexpect unifier X := r(X & A), Y := X & A");
    assert_eq!(run(&folder, &["--update"]).code, 1);
    put(&folder, "one.slmo", "vars X, Y\nset general\nX = r(Y)\nexpect unifier X := r(X), Y := X");
    assert_eq!(run(&folder, &["--update"]).code, 0);
    let stored = folder.path().join("snapshots/one.snap");
    let text = std::fs::read_to_string(&stored).unwrap();
    let head = &text[..text.find("X :=").unwrap()];
    for (entries, code) in [("X := r(_7)\n  Y := _7", 0), ("X := r(A)\n  Y := A", 1)] {
        std::fs::write(&stored, format!("{head}{entries}\n")).unwrap();
        assert_eq!(run(&folder, &[]).code, code, "{entries}");
    }
}

#[test]
fn an_endless_list_is_kept_by_its_minimal_unifiers() {
    let text = snapshot_of("vars X, Y\nset general\nX & r(Y) = r(Y)\nY <= A");
    assert!(text.starts_with("the list of general unifiers is longer than 100 or goes on"), "{text}");
    assert!(text.ends_with("unifiable: 1 minimal unifier\nunifier\n  X := 1\n  Y := A\n"), "{text}");
}
