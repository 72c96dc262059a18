//! What a caller asks of a search, and what it gets back.

mod answer;
mod options;
mod statistics;
mod task;

pub use crate::syntax::UnifierSet;
pub use answer::{Among, Answer, Status};
pub use options::{Engine, Options, Request};
pub(crate) use statistics::Counters;
pub use statistics::Statistics;
pub(crate) use task::{Effort, Task, Trace, Want};
