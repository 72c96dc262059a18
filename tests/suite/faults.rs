//! No work is lost, and a command always stops: other writers, the clock, Ctrl-C, and readers that stall.
#![cfg(unix)]

use std::io::{Read, Write};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use super::support::{command, put, slmo};

/// Only a guard against a hang.
const PATIENCE: Duration = Duration::from_secs(60);

fn exit_code(mut child: Child) -> Option<i32> {
    let start = Instant::now();
    while child.try_wait().unwrap().is_none() && start.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(20));
    }
    child.kill().unwrap();
    child.wait().unwrap().code()
}

fn interrupt(child: &Child) {
    // SAFETY: `kill` takes no pointer, and the child has not been waited for.
    unsafe { libc::kill(child.id() as libc::pid_t, libc::SIGINT) };
}

fn names_in(folder: &tempfile::TempDir) -> Vec<String> {
    let mut names =
        Vec::from_iter(folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name().display().to_string()));
    names.sort();
    names
}

/// A command whose output is far more than a pipe holds. Its first byte is read, and no more.
fn stalled(flags: &[&str]) -> Child {
    let names = Vec::from_iter((0..60).map(|number| format!("A{number}"))).join(" & ");
    let goal = format!("X & Y = {names}");
    let mut child = command(&[&["unify", "--all", "--vars", "X, Y", "--goal", &goal], flags].concat()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

/// A command with one long answer, of which the first byte is read.
fn stalled_in_its_answer(flags: &[&str]) -> Child {
    let mut child = command(&[&["translate", "-", "--to", "el"], flags].concat()).spawn().unwrap();
    let term = Vec::from_iter((0..1_000).map(|number| format!("{}{number}", "A".repeat(1_000)))).join(" & ");
    child.stdin.take().unwrap().write_all(term.as_bytes()).unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

#[test]
fn a_stalled_reader_does_not_hold_up_the_time_limit() {
    assert_eq!(exit_code(stalled_in_its_answer(&["--timeout", "2"])), Some(3));
}

#[test]
fn a_stalled_reader_does_not_hold_up_an_interrupt() {
    let child = stalled_in_its_answer(&[]);
    interrupt(&child);
    assert_eq!(exit_code(child), Some(130));
}

#[test]
fn an_interrupted_list_names_the_file_that_it_has_not_saved() {
    let folder = tempfile::tempdir().unwrap();
    let child = stalled(&["--save", &folder.path().join("values.slmo").display().to_string()]);
    interrupt(&child);
    let output = child.wait_with_output().unwrap();
    assert!(String::from_utf8(output.stderr).unwrap().contains("values.slmo is not written"));
    assert_eq!((output.status.code(), names_in(&folder)), (Some(130), Vec::new()));
}

#[test]
fn a_list_that_runs_out_of_time_succeeds_only_with_its_file() {
    let folder = tempfile::tempdir().unwrap();
    for (flag, name) in [("--save", "values.slmo"), ("--certificate", "proof.txt")] {
        let path = folder.path().join(name);
        let output = stalled(&[flag, &path.display().to_string(), "--timeout", "1"]).wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(if path.exists() { 0 } else { 3 }), "{flag}");
    }
    assert_eq!(slmo(&["unify", "-", "--limit", "0", "--save", "unused.slmo"], "vars X\nX = A").code, 2);
}

#[test]
fn an_interrupt_during_a_save_leaves_no_temporary_file() {
    let (inputs, outputs) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let theory = put(&inputs, "long.slmo", format!("vars X\nX = {}", "A".repeat(4 << 20)));
    let target = outputs.path().join("values.slmo").display().to_string();
    let mut child = command(&["unify", &theory, "--save", &target]).stdout(Stdio::null()).spawn().unwrap();
    while names_in(&outputs).is_empty() {
        assert!(child.try_wait().unwrap().is_none() || !names_in(&outputs).is_empty());
    }
    if child.try_wait().unwrap().is_none() {
        interrupt(&child);
    }
    exit_code(child);
    assert_eq!(names_in(&outputs), ["values.slmo"]);
}

#[test]
fn the_time_limit_of_a_conversation_covers_loading() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("stalled.slmo").display().to_string();
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    assert_eq!(exit_code(command(&["explore", &pipe, "--timeout", "0.1"]).spawn().unwrap()), Some(3));
    let output = slmo(&["explore", "--timeout", "1", "--json"], format!("import \"{pipe}\"\nhelp\n")).json();
    assert_eq!(output["transcript"][0]["error"], "the time limit was hit");
    assert!(output["transcript"][1]["output"].is_string());
}

#[cfg(feature = "owl")]
#[test]
fn runs_that_dismiss_at_once_keep_all_dismissals() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("dismissed.slmo").display().to_string();
    let ids = |flags: &[&str]| {
        let report = slmo(&[&["scan", "theories/clinic.obo", "--json"], flags].concat(), "").json();
        Vec::from_iter(
            report["findings"].as_array().unwrap().iter().map(|found| found["id"].as_str().unwrap().to_owned()),
        )
    };
    let chosen = ids(&["--top", "6"]);
    let dismiss =
        |id: &String| command(&["scan", "theories/clinic.obo", "--dismissed", &file, "--dismiss", id]).spawn().unwrap();
    let writers = Vec::from_iter(chosen.iter().map(dismiss));
    assert_eq!(Vec::from_iter(writers.into_iter().map(exit_code)), [Some(0); 6]);
    assert!(ids(&["--dismissed", &file]).iter().all(|id| !chosen.contains(id)));
    assert_eq!(names_in(&folder), ["dismissed.slmo"]);
}
