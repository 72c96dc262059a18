//! Writing files whole or not at all, and never over an input.

use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::atomic::{self, UpdateLock};
use crate::error::{Error, Result};
use crate::syntax::Source;

/// A path that is known to be no input.
pub(super) struct Target(PathBuf);

impl Target {
    pub fn new<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<Self> {
        let real = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if inputs.into_iter().any(|input| input.canonicalize().is_ok_and(|input| input == real)) {
            return Err(Error::invalid(format!("{} is an input, so it will not be overwritten", path.display())));
        }
        if real.exists() && !real.is_file() {
            return Err(Error::invalid(format!("{} is not a plain file, so it will not be replaced", path.display())));
        }
        Ok(Self(real))
    }

    pub fn folder(&self) -> &Path {
        atomic::folder_of(&self.0)
    }

    pub fn write(&self, text: &str) -> Result<()> {
        atomic::write(&self.0, text)
    }

    /// Writes what `change` makes of the text that the file has now, if it exists. Other processes wait their turn.
    pub fn update(&self, time_left: Option<Duration>, change: impl FnOnce(Option<&str>) -> String) -> Result<()> {
        /// Another update takes a moment, and that wait is worth a late end.
        const SHORTEST_WAIT: Duration = Duration::from_secs(1);
        const LONGEST_WAIT: Duration = Duration::from_secs(60);
        let patience = time_left.unwrap_or(LONGEST_WAIT).clamp(SHORTEST_WAIT, LONGEST_WAIT);
        let _lock = UpdateLock::acquire(&self.0, patience)?;
        let stored = self.0.exists().then(|| Source::read(&self.0)).transpose()?;
        self.write(&change(stored.as_ref().map(|stored| stored.text.as_str())))
    }
}
