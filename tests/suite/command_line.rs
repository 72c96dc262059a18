//! Exit codes, JSON, pipes, signals and files.

use std::io::{BufRead, BufReader, Read, Write};

use serde_json::json;

use super::families::FAMILIES;
use super::support::{command, finish, put, slmo};

fn family(name: &str, size: usize) -> String {
    FAMILIES.iter().find(|family| family.name == name).unwrap().problem(size, 1).0
}

#[test]
fn the_exit_code_and_the_json_tell_the_same() {
    let open = "owns(X & Old) & sails({ark}) <= sails(Old)";
    for (goal, status, code) in [("X = A", "unifiable", 0), ("X = r(X)", "not-unifiable", 1), (open, "unknown", 3)] {
        let output = slmo(&["unify", "--vars", "X", "--goal", goal, "--json"], "");
        assert_eq!((output.code, &output.json()["status"]), (code, &json!(status)));
    }
    let output = slmo(&["unify", "-", "--json"], "vars X\nX = (");
    assert_eq!((output.code, &output.json()["error"]["place"]["line"]), (2, &json!(2)));
}

#[test]
fn a_conflict_is_a_minimal_set_of_goals() {
    let output = slmo(&["unify", "-", "--explain", "--json"], "vars X, Y\nX <= A\nY <= B\nY <= C\nA & B <= Y\n").json();
    assert_eq!(
        output["conflict"],
        json!([{"goal": "Y <= C", "place": "<stdin>:4"}, {"goal": "A & B <= Y", "place": "<stdin>:5"}])
    );
}

#[test]
fn the_time_limit_gives_unknown() {
    let output = slmo(&["unify", "-", "--timeout", "0.2", "--json"], family("sat3", 1500));
    assert_eq!((output.code, &output.json()["reason"]), (3, &json!("timeout")));
}

#[test]
fn the_time_limit_holds_while_the_input_stalls() {
    let mut child = command(&["inspect", "-", "--timeout", "0.1"]).spawn().unwrap();
    let _open_pipe = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

/// Starts a list that would take days, and reads its first lines.
fn endless_list() -> (std::process::Child, BufReader<std::process::ChildStdout>, String) {
    let mut child = command(&["unify", "-", "--all", "--json"]).spawn().unwrap();
    child.stdin.take().unwrap().write_all(family("islands", 60).as_bytes()).unwrap();
    let (mut reader, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    (0..3).for_each(|_| _ = reader.read_line(&mut text).unwrap());
    (child, reader, text)
}

#[test]
fn a_closed_pipe_ends_the_list_quietly() {
    let (child, reader, _) = endless_list();
    drop(reader);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_the_answers_so_far_intact() {
    let (mut child, mut reader, mut text) = endless_list();
    // SAFETY: `kill` takes no pointer, and the child has not been waited for.
    unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGINT) };
    reader.read_to_string(&mut text).unwrap();
    let answer: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!((child.wait().unwrap().code(), &answer["reason"]), (Some(130), &json!("interrupted")));
    assert!(answer["unifiers"].as_array().unwrap().len() >= 2);
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let text = family("islands", 600);
    let run = |threads| finish(command(&["unify", "-"]).env("RAYON_NUM_THREADS", threads), text.as_bytes());
    let [one, four] = ["1", "4"].map(run);
    assert_eq!((one.code, four.code, one.stdout.matches(" := ").count()), (0, 0, 10 * 2 * 600));
    assert_eq!(one.stdout, four.stdout);
}

#[test]
fn minimality_among_the_local_unifiers_is_called_that() {
    // The search reads the individual of the first problem as a class.
    for (text, unifier, among) in
        [("vars X\nX <= {a} & A", "X := {a} & A", "local"), ("vars X\nX <= r(A)\n1 !<= X", "X := r(A)", "all")]
    {
        for arguments in [&["unify", "-"][..], &["verify", "-", unifier]] {
            assert_eq!(slmo(&[arguments, &["--json"]].concat(), text).json()["among"], among, "{arguments:?}");
            assert_eq!(slmo(arguments, text).stdout.contains("among the local"), among == "local", "{arguments:?}");
        }
    }
}

#[test]
fn a_saved_unifier_never_replaces_an_input() {
    let (folder, text) = (tempfile::tempdir().unwrap(), "vars X\nX = A\n");
    let theory = put(&folder, "problem.slmo", text);
    let output = slmo(&["unify", &theory, "--save", &format!("{}/./problem.slmo", folder.path().display())], "");
    assert!(output.code == 2 && output.stderr.contains("is an input"), "{}", output.stderr);
    assert_eq!(std::fs::read_to_string(&theory).unwrap(), text);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn run_fails_on_a_missed_expectation() {
    let folder = tempfile::tempdir().unwrap();
    put(&folder, "right.slmo", "vars X, Y\nX & Y = A\nexpect unifiers 2");
    put(&folder, "wrong.slmo", "A = B\nexpect unifiable");
    let output = slmo(&["run", folder.path().to_str().unwrap(), "--json"], "");
    assert_eq!((output.code, &output.json()["passed"], &output.json()["missed"]), (1, &json!(1), &json!(1)));
}

#[test]
fn the_trace_names_the_rules() {
    let trace =
        slmo(&["unify", "-", "--engine", "rules", "--trace"], "vars X, Y, Z\nZ = A\nX & Y & r(Z) = r(A) & B").stderr;
    for word in ["flat problem", "Eager-Assignment", "Decomposition", "Extension", "backtrack"] {
        assert!(trace.contains(word), "{word} is not in {trace}");
    }
}
