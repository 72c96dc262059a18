//! What a caller asks of a search, and what it gets back.

mod answer;
mod options;
mod statistics;
mod task;

pub use answer::{Among, Answer, Status};
pub use options::{Engine, Options, Request, UnifierSet};
pub(crate) use statistics::Counters;
pub use statistics::Statistics;
pub(crate) use task::{Task, Trace, Want};
