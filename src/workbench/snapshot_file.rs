//! Where the snapshot of a theory file is kept, and insta's format for it.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::atomic;
use crate::error::{Error, Result};

/// The line of the header that tells the snapshot of a theory from that of a test in the same folder.
const MARK: &str = "expression: slmo run";

/// What lies at the path of a snapshot.
pub(super) enum Stored {
    Nothing,
    /// A file that slmo has not written.
    Foreign,
    /// The text below the header.
    Snapshot(String),
}

pub(super) struct SnapshotFile {
    pub path: PathBuf,
    /// The file name of the theory.
    source: String,
}

impl SnapshotFile {
    /// `snapshots/NAME.snap` beside `NAME.slmo`. A folder named `theories` may have `snapshots` beside itself instead.
    ///
    /// Standard input and pipes have none.
    pub fn of(theory: &Path) -> Option<Self> {
        let source = theory.file_name().filter(|_| theory != "-" && theory.is_file())?.to_string_lossy().into_owned();
        let folder = theory.parent()?;
        let above = if folder.ends_with("theories") { folder.parent()?.to_owned() } else { folder.join("..") };
        let (inside, beside) = (folder.join("snapshots"), above.join("snapshots"));
        let is_theories = atomic::folder_of(theory).canonicalize().is_ok_and(|real| real.ends_with("theories"));
        let snapshots = if is_theories && !inside.is_dir() && beside.is_dir() { beside } else { inside };
        let path = snapshots.join(format!("{}.snap", source.strip_suffix(".slmo").unwrap_or(&source)));
        Some(Self { path, source })
    }

    pub fn read(&self) -> Result<Stored> {
        let text = match std::fs::read(&self.path) {
            Ok(bytes) => String::from_utf8_lossy(&bytes).replace("\r\n", "\n"),
            Err(cause) if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                return Ok(Stored::Nothing);
            }
            Err(cause) => return Err(Error::io("read", &self.path, &cause)),
        };
        let parts =
            text.trim_start_matches('\u{feff}').strip_prefix("---\n").and_then(|rest| rest.split_once("\n---\n"));
        match parts {
            // insta takes no notice of white space at the end either.
            Some((header, body)) if header.lines().any(|line| line == MARK) => {
                Ok(Stored::Snapshot(format!("{}\n", body.trim_end())))
            }
            // A damaged header, as after a merge conflict, must not switch the check off.
            None if text.contains(MARK) || text.trim().is_empty() => Ok(Stored::Snapshot(text)),
            _ => Ok(Stored::Foreign),
        }
    }

    pub fn write(&self, body: &str) -> Result<()> {
        let folder = atomic::folder_of(&self.path);
        std::fs::create_dir_all(folder).map_err(|cause| Error::io("create", folder, &cause))?;
        atomic::write(&self.path.canonicalize().unwrap_or_else(|_| self.path.clone()), &self.with_header(body))
    }

    /// Leaves a changed snapshot where `cargo insta review` looks for it.
    pub fn propose(&self, body: &str) -> Result<()> {
        atomic::write(&self.proposal(), &self.with_header(body))
    }

    /// Removes what [`SnapshotFile::propose`] left, so that nobody accepts an answer that is out of date.
    pub fn withdraw(&self) -> Result<()> {
        let proposal = self.proposal();
        if proposal.is_file() {
            std::fs::remove_file(&proposal).map_err(|cause| Error::io("remove", &proposal, &cause))?;
        }
        Ok(())
    }

    fn proposal(&self) -> PathBuf {
        self.path.with_extension("snap.new")
    }

    fn with_header(&self, body: &str) -> String {
        // The header is YAML, which reads a JSON string as the same text.
        let is_plain = self.source.ends_with(".slmo")
            && self.source.chars().all(|character| character.is_ascii_alphanumeric() || "._-".contains(character));
        let source = if is_plain { self.source.clone() } else { serde_json::Value::from(&*self.source).to_string() };
        format!("---\nsource: {source}\n{MARK}\n---\n{body}")
    }
}
