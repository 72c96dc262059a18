//! The native part of the Python package. `python/slmo/` gives it its keyword arguments and result classes.
//!
//! Results that are plain data cross as JSON, in the shape that the library serializes them in.

mod error;
mod fork;
mod interrupt;
mod ontology;
mod settings;
mod stream;
mod term;
mod theory;
mod workbench;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    use super::*;
    #[pymodule_export]
    use crate::{
        error::Error,
        ontology::{Ontology, Scan},
        stream::Stream,
        term::{Term, apply, entries, prove},
        theory::Theory,
        workbench::{count_terms, list_terms, run_experiments},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command line, and returns its exit code.
    #[pyfunction]
    fn run(py: Python<'_>, words: Vec<std::ffi::OsString>) -> PyResult<u8> {
        let threads = crate::fork::Threads::of_this_process()?;
        Ok(py.detach(|| threads.run(|| slmo::cli::run(words))))
    }
}
