//! Writing a file whole or not at all.

use std::io::Write;
use std::path::Path;

use crate::error::{Error, Result};

/// The folder that `path` lies in. It is `.` for a bare file name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes beside `path`, and then renames.
pub(crate) fn write(path: &Path, text: &str) -> Result<()> {
    let write = || {
        // Opened as any new file is, so that it gets the usual permissions and not those of a secret.
        let mut file = tempfile::Builder::new().make_in(folder_of(path), |path| std::fs::File::create_new(path))?;
        if let Ok(old) = path.metadata() {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.write_all(text.as_bytes())?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|cause: std::io::Error| Error::io("write", path, &cause.kind().into()))
}
