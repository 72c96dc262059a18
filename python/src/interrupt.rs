//! Work that leaves the interpreter free, and that Ctrl-C can end.
//!
//! Only the main thread sees a signal. So the work runs on another thread, and the caller waits for it in short naps.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::prelude::*;
use slmo::Cancellation;

use crate::error::{internal, invalid, raised};
use crate::fork::{STACK_BYTES, Threads};

const NAP: Duration = Duration::from_millis(50);

/// The other end of a thread's channel. To drop it cancels the thread's work.
pub struct Worker<T> {
    results: Mutex<Receiver<T>>,
    cancellation: Cancellation,
    /// The id of the process that has the thread. A forked child has only a copy of the channel.
    process: u32,
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.cancellation.cancel();
    }
}

impl<T: Send + 'static> Worker<T> {
    /// `work` gets a function that hands over a result, and tells whether anyone still waits for one.
    pub fn start(work: impl FnOnce(Cancellation, &dyn Fn(T) -> bool) + Send + 'static) -> PyResult<Self> {
        let ((sender, results), cancellation) = (channel(), Cancellation::default());
        let (own, threads) = (cancellation.clone(), Threads::of_this_process()?);
        std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || threads.run(move || work(own, &|result| sender.send(result).is_ok())))?;
        Ok(Self { results: Mutex::new(results), cancellation, process: std::process::id() })
    }

    /// The next result. A panic of the thread becomes an ordinary error.
    pub fn wait(&mut self, py: Python<'_>) -> PyResult<T> {
        let results = self.results.get_mut().map_err(internal)?;
        if let Ok(ready) = results.try_recv() {
            return Ok(ready);
        }
        if self.process != std::process::id() {
            return Err(invalid("this list was started before a fork; ask for it again in the child".to_owned()));
        }
        loop {
            let waiting = &mut *results;
            match py.detach(move || waiting.recv_timeout(NAP)) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| self.cancellation.cancel())?,
                Err(RecvTimeoutError::Disconnected) => return Err(internal("the work ended without a result")),
            }
        }
    }
}

/// Runs `work`. After Ctrl-C, a phase that cannot be cancelled ends unseen in the background.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Cancellation) -> slmo::Result<T> + Send + 'static,
) -> PyResult<T> {
    Worker::start(|cancellation, give| _ = give(work(cancellation)))?.wait(py)?.map_err(raised)
}
