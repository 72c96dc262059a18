//! Whether a theory does what its `expect` lines say.

use crate::error::{Error, Result};
use crate::syntax::{Expectation, Notation};
use crate::theory::Theory;
use crate::unify::{Answer, Options, Request, Status};

/// The answer to a theory, beside its `expect` lines.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Check {
    /// It has a count if one is expected.
    pub answer: Answer,
    /// The expectations that it meets, such as `unifiers 3`.
    pub met: Vec<String>,
    /// Those that it does not meet.
    pub missed: Vec<String>,
}

impl Theory {
    /// Solves the problem as far as its `expect` lines need. The request of `options` plays no part.
    pub fn check(&self, options: &Options) -> Result<Check> {
        let counts = self.expectations.iter().any(|expectation| matches!(expectation, Expectation::Unifiers(_)));
        let answer =
            self.unify(&options.clone().with_request(if counts { Request::Count } else { Request::Decide }))?;
        let (mut met, mut missed) = (Vec::new(), Vec::new());
        for expectation in &self.expectations {
            let is_met = match expectation {
                Expectation::Unifiable => answer.status == Status::Unifiable,
                Expectation::NotUnifiable => answer.status == Status::NotUnifiable,
                Expectation::Unknown => answer.status == Status::Unknown,
                Expectation::Unifiers(count) => answer.count.as_ref() == Some(count),
                Expectation::Unifier(_) => return Err(Error::invalid("`expect unifier` cannot be checked yet")),
            };
            if is_met { &mut met } else { &mut missed }.push(expectation.display(Notation::Ascii).to_string());
        }
        Ok(Check { answer, met, missed })
    }
}
