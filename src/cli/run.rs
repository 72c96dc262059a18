//! `slmo run`

use std::path::{Path, PathBuf};

use serde_json::json;

use super::listing::counted;
use super::{Console, Exit};
use crate::error::{Error, Result};
use crate::unify::{Among, Request};
use crate::workbench::Check;

/// Run theories, and check their `expect` lines
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo run theories")]
pub(super) struct Arguments {
    /// Theory files, or folders to search for .slmo files
    #[arg(required = true)]
    paths: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Passed,
    Missed,
    /// The theory expects nothing.
    Unchecked,
    Broken,
}

impl Outcome {
    fn word(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Missed => "missed",
            Self::Unchecked => "unchecked",
            Self::Broken => "broken",
        }
    }
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut files = Vec::new();
        for path in &self.paths {
            if path.is_dir() { collect(path, &mut files)? } else { files.push(path.clone()) }
        }
        if files.is_empty() {
            return Err(Error::invalid("there is no .slmo file in these folders"));
        }
        let (mut outcomes, mut rows) = (Vec::new(), Vec::new());
        for file in files {
            let (outcome, detail) = check(&file, console).unwrap_or_else(|error| {
                console.complain(&error);
                (Outcome::Broken, error.message().to_owned())
            });
            console.print(&format!("{:<10}{}: {detail}\n", outcome.word(), file.display()));
            rows.push(json!({"file": file.display().to_string(), "outcome": outcome.word(), "detail": detail}));
            outcomes.push(outcome);
        }
        let (mut totals, mut fields) = (Vec::new(), json!({"theories": rows}));
        for outcome in [Outcome::Passed, Outcome::Missed, Outcome::Unchecked, Outcome::Broken] {
            let count = outcomes.iter().filter(|&&other| other == outcome).count();
            fields[outcome.word()] = count.into();
            totals.extend((count > 0).then(|| format!("{count} {}", outcome.word())));
        }
        console.report(|| totals.join(", ") + "\n", || fields);
        Ok(if outcomes.contains(&Outcome::Broken) {
            Exit::BadInput
        } else {
            Exit::yes_if(!outcomes.contains(&Outcome::Missed))
        })
    }
}

/// The theories under `folder`, sorted. Links to folders are not followed, as they may form a cycle.
fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    let list = || folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>();
    let mut paths = list().map_err(|cause| Error::io("read", folder, &cause))?;
    paths.sort();
    for path in paths {
        if path.is_dir() && !path.is_symlink() {
            collect(&path, files)?;
        } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("slmo")) {
            files.push(path);
        }
    }
    Ok(())
}

fn check(file: &Path, console: &Console) -> Result<(Outcome, String)> {
    let theory = console.load_theory(file)?;
    if theory.goals.is_empty() && theory.expectations.is_empty() {
        return Ok((Outcome::Unchecked, "no goals".to_owned()));
    }
    let Check { answer, met, missed } = theory.check(&console.options(Request::Decide))?;
    let mut detail = answer.status.to_string();
    detail.extend(answer.count.iter().map(|count| format!(", {}", counted(count, "minimal unifier"))));
    detail.extend((answer.count.is_some() && answer.among == Among::Local).then_some(" among the local ones"));
    detail.extend(answer.reason.iter().map(|reason| format!(" ({})", reason.code())));
    Ok(match missed.first() {
        Some(missed) => (Outcome::Missed, format!("{detail}; expected {missed}")),
        None if met.is_empty() => (Outcome::Unchecked, detail),
        None => (Outcome::Passed, detail),
    })
}
