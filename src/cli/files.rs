//! Writing files whole or not at all, and never over an input.

use std::io::Write;
use std::path::{Path, PathBuf};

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
        self.0.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    /// Writes beside the target, and then renames.
    pub fn write(&self, text: &str) -> Result<()> {
        let write = || {
            // Opened as any new file is, so that it gets the usual permissions and not those of a secret.
            let mut file = tempfile::Builder::new().make_in(self.folder(), |path| std::fs::File::create_new(path))?;
            if let Ok(old) = self.0.metadata() {
                file.as_file().set_permissions(old.permissions())?;
            }
            file.write_all(text.as_bytes())?;
            file.as_file().sync_all()?;
            file.persist(&self.0).map(drop).map_err(|failure| failure.error)
        };
        write().map_err(|cause: std::io::Error| Error::io("write", &self.0, &cause.kind().into()))
    }
}
