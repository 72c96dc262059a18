//! What several tests need.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use slmo::{Answer, Options, Request, Theory};

pub struct Output {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|cause| panic!("{cause}: {}{}", self.stdout, self.stderr))
    }
}

pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_slmo"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn finish(command: &mut Command, input: &[u8]) -> Output {
    let mut child = command.spawn().unwrap();
    // A command that refuses its arguments reads nothing.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(!stderr.contains("panicked"), "{stderr}");
    Output { code: output.status.code().unwrap(), stdout, stderr }
}

pub fn slmo(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    finish(&mut command(arguments), input.as_ref())
}

/// Writes a file, and returns its path.
pub fn put(folder: impl AsRef<Path>, name: &str, content: impl AsRef<[u8]>) -> String {
    let path = folder.as_ref().join(name);
    std::fs::write(&path, content).unwrap();
    path.display().to_string()
}

pub fn solve(text: &str, options: &Options) -> Answer {
    text.parse::<Theory>().unwrap().unify(options).unwrap()
}

pub fn sorted(answer: &Answer) -> Vec<String> {
    let mut unifiers: Vec<String> = answer.unifiers.iter().map(ToString::to_string).collect();
    unifiers.sort();
    unifiers
}

/// All minimal unifiers. The list must be complete.
pub fn minimal(text: &str) -> Vec<String> {
    let answer = solve(text, &Options::new(Request::All));
    assert!(answer.complete, "{:?}", answer.reason);
    sorted(&answer)
}

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// Terms in ASCII over `names` and the operators r and s, with at most `width` conjuncts at each level.
pub fn term(names: &'static [&'static str], depth: u32, width: usize) -> BoxedStrategy<String> {
    let name = proptest::sample::select(names).prop_map(str::to_owned);
    let atom = match depth {
        0 => name.boxed(),
        _ => {
            let apply = (proptest::sample::select(&["r", "r", "s"][..]), term(names, depth - 1, width));
            prop_oneof![name, apply.prop_map(|(role, filler)| format!("{role}({filler})"))].boxed()
        }
    };
    proptest::collection::vec(atom, 1..=width).prop_map(|atoms| atoms.join(" & ")).boxed()
}
