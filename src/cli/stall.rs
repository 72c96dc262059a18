//! Ending the process when its reader, such as a pager, takes no more output.
//!
//! A write to a full pipe cannot be cancelled, and it holds the console's lock. So this needs no lock but its own.

use std::io::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

use crate::atomic;

/// A reader has stalled if it takes less than one piece in this time.
const PATIENCE: Duration = Duration::from_secs(1);
const PIECE_BYTES: usize = 1 << 14;
const TICK: Duration = Duration::from_millis(100);

/// Knows when the write that is under way began.
#[derive(Clone, Default)]
pub(super) struct StallWatch(Arc<Mutex<Option<Instant>>>);

impl StallWatch {
    fn began(&self) -> MutexGuard<'_, Option<Instant>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs a short `write`, which may block.
    pub fn during<T>(&self, write: impl FnOnce() -> T) -> T {
        *self.began() = Some(Instant::now());
        let result = write();
        *self.began() = None;
        result
    }

    /// Writes in pieces, so that a long text for a live reader does not look like a stall.
    pub fn write(&self, mut stream: impl Write, text: &str) -> std::io::Result<()> {
        let mut pieces = text.as_bytes().chunks(PIECE_BYTES);
        pieces.try_for_each(|piece| self.during(|| stream.write_all(piece).and_then(|()| stream.flush())))
    }

    pub fn is_blocked(&self) -> bool {
        self.began().is_some()
    }

    /// Once `delay` has passed, a stall ends the process with `code`.
    pub fn exit_on_stall(&self, delay: Duration, code: i32) {
        let watch = self.clone();
        std::thread::spawn(move || {
            std::thread::sleep(delay);
            while watch.began().is_none_or(|began| began.elapsed() < PATIENCE) {
                std::thread::sleep(TICK);
            }
            // Standard error may have the same reader, so the last words get a thread and a moment only.
            let (said, heard) = mpsc::channel();
            std::thread::spawn(move || said.send(writeln!(std::io::stderr(), "the output is cut, as nobody reads it")));
            let _ = heard.recv_timeout(TICK);
            atomic::exit(code)
        });
    }
}
