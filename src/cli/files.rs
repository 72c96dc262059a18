//! Writing files whole or not at all, and never over an input.

use std::path::{Path, PathBuf};

use crate::atomic;
use crate::error::{Error, Result};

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
}
