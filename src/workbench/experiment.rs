//! A theory file as an experiment: its answer is held against its `expect` lines and its snapshot.

use std::fmt;
use std::path::{Path, PathBuf};

use super::Check;
use super::snapshot::Snapshot;
use super::snapshot_file::{SnapshotFile, Stored};
use crate::error::{Error, Result, Warning};
use crate::ontology::Naming;
use crate::report::counted;
use crate::theory::Theory;
use crate::unify::{Among, Options};

/// A theory file, with its snapshot in the folder `snapshots` beside it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Experiment {
    file: PathBuf,
}

/// How an experiment has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    /// It meets its `expect` lines and matches its snapshot, and has at least one of these.
    Passed,
    /// It misses an `expect` line, or differs from its snapshot.
    Missed,
    /// It has no `expect` line and no snapshot.
    Unchecked,
    /// It ended in an error.
    Broken,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Passed => "passed",
            Self::Missed => "missed",
            Self::Unchecked => "unchecked",
            Self::Broken => "broken",
        })
    }
}

/// How an answer stands to the stored snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SnapshotState {
    /// They are the same.
    Same,
    /// They differ, and the stored one is kept.
    Changed,
    /// It was new or differed, and is now written.
    Written,
}

/// The result of one experiment.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct ExperimentReport {
    /// The theory file.
    pub file: String,
    /// How it has ended.
    pub outcome: Outcome,
    /// The verdict and what was missed, in one line.
    pub detail: String,
    /// `None` if no snapshot was compared or written.
    pub snapshot: Option<SnapshotState>,
    /// From the stored snapshot to the answer, as a unified diff, if they differed.
    pub diff: Option<String>,
    /// What the user should know about the input.
    #[serde(skip)]
    pub warnings: Vec<Warning>,
    /// Why it is broken.
    #[serde(skip)]
    pub error: Option<Error>,
}

/// What happens to a snapshot that is missing or differs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Check,
    Update,
}

impl Experiment {
    /// The file at `path`, or else the `.slmo` files under that folder, sorted.
    pub fn find(path: impl AsRef<Path>) -> Result<Vec<Self>> {
        let (path, mut found) = (path.as_ref(), Vec::new());
        if path.is_dir() {
            collect(path, &mut found)?
        } else {
            found.push(Self { file: path.to_owned() })
        }
        Ok(found)
    }

    /// Checks the `expect` lines, and the snapshot if there is one. A changed answer is left in a `.snap.new` file.
    pub fn check(&self, options: &Options) -> ExperimentReport {
        self.run(Mode::Check, options)
    }

    /// Checks the `expect` lines, and writes the snapshot if they are met.
    pub fn update(&self, options: &Options) -> ExperimentReport {
        self.run(Mode::Update, options)
    }

    fn run(&self, mode: Mode, options: &Options) -> ExperimentReport {
        let mut report = ExperimentReport {
            file: self.file.display().to_string(),
            outcome: Outcome::Unchecked,
            detail: String::new(),
            snapshot: None,
            diff: None,
            warnings: Vec::new(),
            error: None,
        };
        let result = Theory::load(&self.file).and_then(|theory| {
            report.warnings = theory.warnings().to_vec();
            report.add_expectations(&theory, options)?;
            // A stored file must not depend on the flags of one run.
            report.add_snapshot(&self.file, &theory, mode, &options.clone().with_naming(Naming::Labels))
        });
        if let Err(error) = result {
            (report.outcome, report.detail) = (Outcome::Broken, error.message().to_owned());
            report.error = Some(error);
        }
        report
    }
}

impl ExperimentReport {
    fn add_expectations(&mut self, theory: &Theory, options: &Options) -> Result<()> {
        if theory.goals.is_empty() && theory.expectations.is_empty() {
            self.detail += "no goals";
            return Ok(());
        }
        let Check { answer, met, missed } = theory.check(options)?;
        let noun = format!("{} unifier", theory.with_own_set(options).set);
        self.detail = answer.status.to_string();
        self.detail.extend(answer.count.iter().map(|count| format!(", {}", counted(count, &noun))));
        self.detail.extend((answer.count.is_some() && answer.among == Among::Local).then_some(" among the local ones"));
        self.detail.extend(answer.reason.iter().map(|reason| format!(" ({})", reason.code())));
        self.detail.extend(missed.iter().map(|missed| format!("; expected {missed}")));
        if !missed.is_empty() {
            self.outcome = Outcome::Missed;
        } else if !met.is_empty() {
            self.outcome = Outcome::Passed;
        }
        Ok(())
    }

    fn add_snapshot(&mut self, path: &Path, theory: &Theory, mode: Mode, options: &Options) -> Result<()> {
        let Some(file) = SnapshotFile::of(path) else {
            let refusal = || Error::invalid(format!("{} is not a plain file, so it can have no snapshot", self.file));
            return if mode == Mode::Update { Err(refusal()) } else { Ok(()) };
        };
        let is_held_back = mode == Mode::Update && self.outcome == Outcome::Missed;
        let mode = if is_held_back { Mode::Check } else { mode };
        self.detail.extend(is_held_back.then_some("; no snapshot is written until that is met"));
        let stored = match file.read()? {
            Stored::Snapshot(text) => Some(text),
            Stored::Nothing if mode == Mode::Update && !theory.goals.is_empty() => None,
            Stored::Nothing => return Ok(()),
            Stored::Foreign => {
                let cause = format!("{} is not the snapshot of a theory", file.path.display());
                if mode == Mode::Update {
                    return Err(Error::invalid(format!("{cause}, so it is not replaced; rename one of the two files")));
                }
                self.warnings.push(Warning::new(format!("{cause}, so it is not checked")));
                return Ok(());
            }
        };
        let mut snapshot = Snapshot::take(theory, options)?;
        snapshot.spell_like(stored.as_deref().unwrap_or_default(), theory, options)?;
        let text = snapshot.to_string();
        self.diff = stored.as_ref().filter(|&stored| *stored != text).map(|stored| {
            let lines = similar::TextDiff::from_lines(stored, &text);
            lines.unified_diff().header(&file.path.display().to_string(), &self.file).to_string()
        });
        let (state, tidied) = if stored.is_some() && self.diff.is_none() {
            (SnapshotState::Same, file.withdraw())
        } else if mode == Mode::Update {
            file.write(&text)?;
            self.detail += &format!("; wrote {}", file.path.display());
            (SnapshotState::Written, file.withdraw())
        } else {
            self.detail += "; the answer differs from its snapshot";
            (SnapshotState::Changed, file.propose(&text))
        };
        // The outcome stands even in a folder that cannot be written.
        self.warnings.extend(tidied.err().map(|error| Warning::new(error.message())));
        self.snapshot = Some(state);
        let is_missed = state == SnapshotState::Changed || self.outcome == Outcome::Missed;
        self.outcome = if is_missed { Outcome::Missed } else { Outcome::Passed };
        Ok(())
    }
}

/// Links to folders are not followed, as they may form a cycle.
fn collect(folder: &Path, found: &mut Vec<Experiment>) -> Result<()> {
    let list = || folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>();
    let mut paths = list().map_err(|cause| Error::io("read", folder, &cause))?;
    paths.sort();
    for path in paths {
        if path.is_dir() && !path.is_symlink() {
            collect(&path, found)?;
        } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("slmo")) {
            found.push(Experiment { file: path });
        }
    }
    Ok(())
}
