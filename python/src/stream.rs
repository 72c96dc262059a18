//! The unifiers of a theory, from a thread that searches only a little ahead of its reader.

use std::sync::mpsc::{Sender, channel};

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use slmo::{Answer, Options, Statistics};

use crate::error::{json, raised};
use crate::interrupt::Worker;
use crate::term::Term;

/// The search runs ahead by at most as many unifiers as were read, and never by more than this.
const MAX_AHEAD: usize = 256;

enum Event {
    Unifier(Vec<(String, slmo::Term)>),
    End(slmo::Result<Answer>),
}

#[pyclass(module = "slmo._native")]
pub struct Stream {
    /// `None` once the list has ended.
    worker: Option<Worker<Event>>,
    /// Each number lets the thread find that many more unifiers.
    permits: Sender<usize>,
    permitted: usize,
    read: usize,
    statistics: Statistics,
    /// The verdict as JSON, once the list has ended.
    #[pyo3(get)]
    answer: Option<String>,
}

impl Stream {
    pub fn new(theory: std::sync::Arc<slmo::Theory>, options: Options) -> PyResult<Self> {
        let ((permits, granted), statistics) = (channel(), Statistics::default());
        let options = options.with_statistics(&statistics);
        let worker = Worker::start(move |cancellation, give| {
            let mut turns = granted.iter().flat_map(|count| 0..count);
            let mut list = || {
                let mut unifiers = theory.unifiers(&options.clone().with_cancellation(cancellation.clone()))?;
                while let Some(unifier) = unifiers.next().transpose()? {
                    // Once the reader is gone, nobody wants the verdict either.
                    if !give(Event::Unifier(unifier.iter().collect())) || turns.next().is_none() {
                        break;
                    }
                }
                unifiers.finish()
            };
            if granted.recv().is_ok() {
                give(Event::End(list()));
            }
        })?;
        Ok(Self { worker: Some(worker), permits, permitted: 0, read: 0, statistics, answer: None })
    }
}

#[pymethods]
impl Stream {
    /// Adds the next unifier to `entries`. Returns false at the end of the list.
    fn read_into(&mut self, entries: &Bound<'_, PyDict>) -> PyResult<bool> {
        let (py, Some(worker)) = (entries.py(), &mut self.worker) else { return Ok(false) };
        let ahead = self.read.clamp(1, MAX_AHEAD);
        if 2 * (self.permitted - self.read) < ahead {
            let more = self.read + ahead - self.permitted;
            // The thread may have ended, and then its last events are waiting.
            let _ = self.permits.send(more);
            self.permitted += more;
        }
        match worker.wait(py)? {
            Event::Unifier(found) => {
                self.read += 1;
                found
                    .into_iter()
                    .try_for_each(|(name, value)| entries.set_item(PyString::intern(py, &name), Term::from(value)))?;
                Ok(true)
            }
            Event::End(answer) => {
                self.worker = None;
                self.answer = Some(json(&(answer.map_err(raised)?, &self.statistics))?);
                Ok(false)
            }
        }
    }
}
