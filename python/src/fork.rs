//! Threads for a process that may have been forked, as by `multiprocessing`.
//!
//! A child inherits rayon's global pool without its threads, so work that is handed to that pool never ends.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// That of a main thread, which the library's limits on nesting are made for.
pub const STACK_BYTES: usize = 8 << 20;

/// The id of the first process that did any work, or 0. Only that one may use the global pool.
static FIRST_PROCESS: AtomicU32 = AtomicU32::new(0);
/// Pools that wait for the next call, each with the id of its process. Nobody waits for this lock, because a fork
/// may have copied it while it was held.
static IDLE: Mutex<Vec<(u32, ThreadPool)>> = Mutex::new(Vec::new());

/// Where one call does its parallel work.
pub enum Threads {
    Global,
    /// No other call shares it, because a lazy list occupies a thread until it is read.
    Own(ThreadPool),
}

impl Threads {
    pub fn of_this_process() -> PyResult<Self> {
        let process = std::process::id();
        let first = FIRST_PROCESS.compare_exchange(0, process, Ordering::Relaxed, Ordering::Relaxed);
        if first.is_ok() || first == Err(process) {
            return Ok(Self::Global);
        }
        let idle = IDLE.try_lock().ok().and_then(|mut idle| idle.pop_if(|(owner, _)| *owner == process));
        let pool = idle.map_or_else(|| ThreadPoolBuilder::new().stack_size(STACK_BYTES).build(), |(_, pool)| Ok(pool));
        pool.map(Self::Own).map_err(|cause| PyOSError::new_err(format!("cannot start threads: {cause}")))
    }

    pub fn run<T: Send>(self, work: impl FnOnce() -> T + Send) -> T {
        let Self::Own(pool) = self else { return work() };
        let result = pool.install(work);
        if let Ok(mut idle) = IDLE.try_lock() {
            idle.push((std::process::id(), pool));
        }
        result
    }
}
