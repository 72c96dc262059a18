//! Writing a file whole or not at all.

use std::fs::{File, TryLockError};
use std::io::Write;
use std::path::Path;
use std::sync::RwLock;
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// Each write shares this for as long as its temporary file exists.
static WRITES: RwLock<()> = RwLock::new(());

/// The folder that `path` lies in. It is `.` for a bare file name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes beside `path`, and then renames.
pub(crate) fn write(path: &Path, text: &str) -> Result<()> {
    let _under_way = WRITES.read();
    let write = || {
        // Opened as any new file is, so that it gets the usual permissions and not those of a secret.
        let mut file = tempfile::Builder::new().make_in(folder_of(path), |path| File::create_new(path))?;
        if let Ok(old) = path.metadata() {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.write_all(text.as_bytes())?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|cause: std::io::Error| Error::io("write", path, &cause.kind().into()))
}

/// Ends the process once the writes under way are done, so that no temporary file stays.
pub(crate) fn exit(code: i32) -> ! {
    let _no_more_writes = WRITES.write();
    std::process::exit(code)
}

/// The right to read a file and replace it, which one process has at a time. It ends when this is dropped.
pub(crate) struct UpdateLock {
    _held: File,
}

impl UpdateLock {
    /// Waits at most for `patience`.
    ///
    /// A write replaces the file, so the lock is on its folder. Where a folder cannot be locked, a hidden file beside
    /// `path` is. That one must stay, as another process may be waiting for it.
    pub fn acquire(path: &Path, patience: Duration) -> Result<Self> {
        let (folder, start) = (folder_of(path), Instant::now());
        let hidden = folder.join(format!(".{}.lock", path.file_name().unwrap_or_default().display()));
        let wait_for = |file: File| loop {
            match file.try_lock() {
                Ok(()) => return Ok(Some(Self { _held: file })),
                Err(TryLockError::Error(cause)) => return Err(cause),
                Err(TryLockError::WouldBlock) if start.elapsed() > patience => return Ok(None),
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(5)),
            }
        };
        let lock = File::open(folder).and_then(wait_for).or_else(|_| File::create(hidden).and_then(wait_for));
        lock.and_then(|lock| lock.ok_or_else(|| std::io::Error::other("another program keeps its folder locked")))
            .map_err(|cause| Error::io("write", path, &cause))
    }
}
