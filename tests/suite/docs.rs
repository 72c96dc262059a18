//! Every `slmo` command in the manual and in `--help` runs, and prints what is shown.

use std::path::{Path, PathBuf};

use super::support::{command, finish, slmo};

/// A folder with a copy of `theories/`, so that commands may write files.
fn workspace() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("theories")).unwrap();
    for entry in std::fs::read_dir("theories").unwrap() {
        let path = entry.unwrap().path();
        std::fs::copy(&path, folder.path().join(&path)).unwrap();
    }
    folder
}

/// Standard error and then standard output. `input` is typed into the command.
fn run(line: &str, input: &str, folder: &Path) -> (i32, String) {
    let words = shlex::split(line).unwrap();
    assert_eq!(words[0], "slmo", "{line}");
    let arguments: Vec<&str> =
        words[1..].iter().map(String::as_str).take_while(|word| ![">", "|"].contains(word)).collect();
    let output = finish(command(&arguments).current_dir(folder), input.as_bytes());
    let is_shown = arguments.len() + 1 == words.len();
    (output.code, output.stderr + if is_shown { &output.stdout } else { "" })
}

#[test]
fn the_manual_shows_what_its_commands_print() {
    let mut pages: Vec<PathBuf> = std::fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path()).collect();
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    let mut commands = 0;
    for page in pages.into_iter().chain(["README.md".into()]) {
        let (text, folder) = (std::fs::read_to_string(&page).unwrap(), workspace());
        for block in text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap()) {
            for example in block.split("\n$ ").skip(1) {
                let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
                let (typed, shown): (Vec<&str>, Vec<&str>) = shown.lines().partition(|line| line.starts_with("slmo> "));
                let (_, printed) = run(line, &typed.join("\n").replace("slmo> ", ""), folder.path());
                assert_eq!(printed.trim_end(), shown.join("\n").trim_end(), "{}: {line}", page.display());
                commands += 1;
            }
        }
    }
    assert!(commands > 20);
}

#[test]
fn every_help_text_has_an_example_that_works() {
    let (help, folder) = (slmo(&["--help"], "").stdout, workspace());
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next());
    for name in names.filter(|name| *name != "help").chain(["", "draw term", "draw unifier"]) {
        let help = slmo(&name.split_whitespace().chain(["--help"]).collect::<Vec<_>>(), "").stdout;
        let examples: Vec<&str> = help.lines().filter(|line| line.starts_with("  slmo ")).collect();
        assert!(!examples.is_empty(), "{name}");
        for example in examples {
            assert_eq!(run(example, "", folder.path()).0, 0, "{example}");
            assert!(
                serde_json::from_str::<serde_json::Value>(&command_json(example, folder.path())).unwrap().is_object(),
                "{example}"
            );
        }
    }
}

fn command_json(line: &str, folder: &Path) -> String {
    let words = shlex::split(line).unwrap();
    finish(command(&words[1..].iter().map(String::as_str).collect::<Vec<_>>()).arg("--json").current_dir(folder), b"")
        .stdout
}
