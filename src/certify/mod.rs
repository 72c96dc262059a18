//! Certificates: making them, having them checked, and putting them into words.
//!
//! The engine owes its speed to indexes, eliminations and look-ahead, which no small checker could follow. So a second
//! and plainer search proves its answers again, with only the clauses that `crate::check` has a rule for. Each
//! certificate is checked before anyone gets it.

mod bounds;
mod cycles;
mod encoding;
mod explain;
mod input;
mod mutual;
mod search;
mod solver;
mod trim;
mod witnesses;
mod write;

use std::fmt;

use crate::check::{self, Conclusion};
use crate::error::{Error, Result};
use crate::limits::Reason;
use crate::ontology::Naming;
use crate::syntax::Notation;
use crate::theory::{Theory, Unifier};
use crate::unify::{Among, Answer, Options, Status};
use input::Input;
use search::{Failure, Proof};

/// The outcome of [`Theory::certify`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Certification {
    /// The text of a certificate that the checker has accepted.
    Certified(String),
    /// There is none, for this reason.
    Uncertified(String),
}

/// What a certificate proves of a theory, according to [`Theory::check_certificate`].
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(tag = "verdict", content = "detail", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Validity {
    /// There is no unifier.
    NotUnifiable,
    /// These are the minimal unifiers, each once, and every unifier is below one of them.
    MinimalUnifiers(Vec<Unifier>),
    /// It proves nothing.
    Invalid(Flaw),
}

/// The first thing that is wrong with a certificate.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Flaw {
    /// Its line, from 1, unless it is about the certificate as a whole.
    pub line: Option<usize>,
    /// The number of the step, if it is in one.
    pub step: Option<usize>,
    /// What is wrong.
    pub cause: String,
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.step, self.line) {
            (Some(step), Some(line)) => write!(f, "step {step}, on line {line}: {}", self.cause),
            (_, Some(line)) => write!(f, "line {line}: {}", self.cause),
            (_, None) => f.write_str(&self.cause),
        }
    }
}

impl From<check::Rejection> for Flaw {
    fn from(check::Rejection { line, step, cause }: check::Rejection) -> Self {
        Self { line, step: step.map(|step| step.0 as usize + 1), cause }
    }
}

impl Theory {
    /// Proves `answer`, if it is a refutation or a whole list of minimal unifiers. The time limit of `options` holds.
    ///
    /// ```
    /// use slmo::{Certification, Naming, Options, Theory, Validity};
    ///
    /// let (theory, options): (Theory, _) = ("vars X\nX <= r(X)".parse()?, Options::default());
    /// let answer = theory.unify(&options)?;
    /// let Certification::Certified(text) = theory.certify(&answer, &options)? else { panic!() };
    /// assert_eq!(theory.check_certificate(&text, Naming::Ids), Validity::NotUnifiable);
    /// # Ok::<(), slmo::Error>(())
    /// ```
    pub fn certify(&self, answer: &Answer, options: &Options) -> Result<Certification> {
        if let Some(obstacle) = obstacle(answer) {
            return Ok(Certification::Uncertified(obstacle.to_owned()));
        }
        let mut input = match self.require_unrestricted("a certificate").and_then(|()| Input::new(self)) {
            Ok(input) => input,
            Err(refusal) => return Ok(Certification::Uncertified(refusal.message().to_owned())),
        };
        let values = answer.unifiers.iter().map(|unifier| input.values(unifier)).collect::<Result<Vec<_>>>()?;
        let text = match search::prove(input.problem.clone(), values, &options.budget()) {
            Ok(Proof { certificate, context }) => write::write(&certificate, &context.model.terms, &context.variables),
            Err(failure) => return Ok(Certification::Uncertified(failure.to_string())),
        };
        Ok(match check::check(input.problem, &text) {
            Ok(_) => Certification::Certified(text),
            // The caller may have changed the list, and the search takes it on trust.
            Err(rejection) if rejection.line.is_none() => Certification::Uncertified(rejection.cause),
            Err(rejection) => return Err(Error::internal(format!("a certificate fails at {}", Flaw::from(rejection)))),
        })
    }

    /// Checks the text of a certificate against this theory, with none of the code that solves problems.
    pub fn check_certificate(&self, text: &str, naming: Naming) -> Validity {
        let Input { problem, names } = match self.require_unrestricted("a certificate").and_then(|()| Input::new(self))
        {
            Ok(input) => input,
            Err(refusal) => {
                return Validity::Invalid(Flaw { line: None, step: None, cause: refusal.message().to_owned() });
            }
        };
        let variables = problem.variables.clone();
        match check::check(problem, text) {
            Ok(check::Proved { conclusion: Conclusion::NotUnifiable, .. }) => Validity::NotUnifiable,
            Ok(check::Proved { unifiers, terms, .. }) => {
                let mut speller = names.speller(&terms, naming);
                let unifiers = Vec::from_iter(unifiers.iter().map(|values| speller.unifier(&variables, values)));
                // To the checker, a tuple is a term like any other. So its values could lack arguments.
                let mut theory =
                    Some(self.whole().unwrap_or(self)).filter(|own| own.background.terms.has_tuples()).cloned();
                match unifiers.iter().find_map(|unifier| theory.as_mut()?.resolve(unifier).err()) {
                    Some(error) => Validity::Invalid(Flaw { line: None, step: None, cause: error.to_string() }),
                    None => Validity::MinimalUnifiers(unifiers),
                }
            }
            Err(rejection) => Validity::Invalid(rejection.into()),
        }
    }

    /// Why there is no unifier: the steps of a refutation, a sentence each. `None` if no refutation is found.
    ///
    /// ```
    /// use slmo::{Notation, Options, Theory};
    ///
    /// let theory: Theory = "vars X\nA & r(X) <= B".parse()?;
    /// let steps = theory.explain(Notation::Ascii, &Options::default())?.unwrap();
    /// assert_eq!(steps.last().unwrap(), "B has no counterpart on the left, in A & r(X).");
    /// # Ok::<(), slmo::Error>(())
    /// ```
    pub fn explain(&self, notation: Notation, options: &Options) -> Result<Option<Vec<String>>> {
        let Ok(Input { problem, names }) = Input::new(self) else { return Ok(None) };
        match search::prove(problem, Vec::new(), &options.budget()) {
            Ok(proof) => Ok(Some(explain::explain(proof, &names, options.naming, notation))),
            Err(Failure::Stopped(reason @ (Reason::Timeout | Reason::Interrupted))) => Err(reason.into()),
            Err(_) => Ok(None),
        }
    }
}

/// Why `answer` is of a kind that has no certificate.
fn obstacle(answer: &Answer) -> Option<&'static str> {
    match answer.status {
        Status::NotUnifiable => None,
        Status::Unknown => Some("the verdict is unknown"),
        Status::Unifiable if !answer.complete || answer.unifiers.is_empty() => {
            Some("only a refutation or a whole list of minimal unifiers has one")
        }
        Status::Unifiable if answer.among != Among::All => {
            Some("the list is known to be whole only among the local unifiers")
        }
        Status::Unifiable => None,
    }
}
