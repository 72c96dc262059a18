//! Whether a theory does what its `expect` lines say.

use super::Verification;
use super::snapshot::listing_limit;
use super::workspace::Workspace;
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::{Expectation, Notation, Setting, UnifierSet};
use crate::theory::{Theory, Unifier};
use crate::unify::{Answer, Options, Request, Status};

/// The answer to a theory, beside its `expect` lines.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Check {
    /// It has a count if one is expected.
    pub answer: Answer,
    /// The expectations that it meets, such as `unifiers 3`.
    pub met: Vec<String>,
    /// Those that it does not meet. An expected unifier is followed by the cause, in brackets.
    pub missed: Vec<String>,
}

impl Theory {
    /// Solves the problem as far as its `expect` lines need. The request of `options` plays no part, and neither does
    /// its set if the theory states one.
    pub fn check(&self, options: &Options) -> Result<Check> {
        let options = &self.with_own_set(options);
        let counts = self.expectations.iter().any(|expectation| matches!(expectation, Expectation::Unifiers(_)));
        let answer =
            self.unify(&options.clone().with_request(if counts { Request::Count } else { Request::Decide }))?;
        let (mut met, mut missed) = (Vec::new(), Vec::new());
        for expectation in &self.expectations {
            let mut text = expectation.display(Notation::Ascii).to_string();
            let is_met = match expectation {
                Expectation::Unifiable => answer.status == Status::Unifiable,
                Expectation::NotUnifiable => answer.status == Status::NotUnifiable,
                Expectation::Unknown => answer.status == Status::Unknown,
                Expectation::Unifiers(count) => answer.count.as_ref() == Some(count),
                Expectation::Unifier(entries) => {
                    let cause = self.why_unlisted(&Unifier { entries: entries.clone() }, options);
                    let cause = cause.map_err(|error| match error.kind() {
                        ErrorKind::Invalid => Error::invalid(format!("in `expect {text}`: {}", error.message())),
                        _ => error,
                    })?;
                    text.extend(cause.iter().map(|cause| format!(" ({cause})")));
                    cause.is_none()
                }
            };
            if is_met { &mut met } else { &mut missed }.push(text);
        }
        Ok(Check { answer, met, missed })
    }

    /// `options` with the set that the theory states, if it states one.
    pub(super) fn with_own_set(&self, options: &Options) -> Options {
        options.clone().with_set(self.unifier_set().unwrap_or(options.set))
    }

    /// Why the set of `options` has no unifier that is equivalent to `expected`. `None` if it has one.
    fn why_unlisted(&self, expected: &Unifier, options: &Options) -> Result<Option<String>> {
        // Minimality has a test of its own, which needs no list.
        if options.set == UnifierSet::Minimal {
            return Ok(match self.verify(expected, options)? {
                Verification::Minimal | Verification::MinimalAmongLocal => None,
                Verification::NotMinimal(above) => Some(format!("it is not minimal: {above} is above it")),
                Verification::NotGround => Some("it is not ground, so not minimal".to_owned()),
                Verification::Fails(fault) => Some(format!("it is no unifier: {fault}")),
                Verification::MinimalityUnknown(reason) => Some(format!("whether it is minimal is unknown: {reason}")),
            });
        }
        if self.setting == Setting::Hybrid {
            return Err(Error::invalid("in the setting `hybrid`, only a minimal unifier can be expected"));
        }
        let mut workspace = Workspace::new(self, options);
        let values = workspace.read_apart(expected)?;
        if let Some(fault) = workspace.fault(&values)? {
            return Ok(Some(format!("it is no unifier: {fault}")));
        }
        let mut list = self.unifiers(&options.clone().with_request(Request::First(listing_limit(options.set))))?;
        let mut listed = 0;
        while let Some(unifier) = list.next().transpose()? {
            let others = workspace.read(&unifier)?;
            if workspace.are_equally_general(&values, &others)? {
                return Ok(None);
            }
            listed += 1;
        }
        let part = if list.finish()?.complete { String::new() } else { format!(" first {listed}") };
        Ok(Some(format!("it is a unifier, but not among the{part} {} ones", options.set)))
    }
}
