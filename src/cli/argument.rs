//! Terms and substitutions that are given as arguments.

use std::path::Path;

use serde_json::Value;

use crate::error::{Error, Result};
use crate::syntax::{Notation, Parser, Source, Term};
use crate::theory::Unifier;
use crate::unify::Options;

#[derive(clap::Args)]
pub(super) struct ReadingFlags {
    /// Replace all variables at once, so that X := Y, Y := A maps X to Y; implied by a cycle such as X := X & B
    #[arg(long)]
    simultaneous: bool,
}

impl ReadingFlags {
    pub fn apply(&self, options: Options) -> Options {
        if self.simultaneous { options.with_simultaneous_substitutions() } else { options }
    }
}

/// The argument itself, or standard input for `-`, or the content of FILE for `@FILE`.
pub(super) fn source(name: &str, argument: &str) -> Result<Source> {
    match argument.strip_prefix('@').or((argument == "-").then_some(argument)) {
        Some(path) => Source::read(Path::new(path)),
        None => Ok(Source::new(name, argument)),
    }
}

pub(super) fn term(argument: &str) -> Result<(Term, Notation)> {
    Parser::new(&source("<term>", argument)?).whole(Parser::term).map(|(term, notation)| (Term::of(&term), notation))
}

/// A substitution as `X := t, …`, or as one of the JSON objects that `unify` prints.
pub(super) fn unifier(argument: &str) -> Result<(Unifier, Notation)> {
    let mut source = source("<unifier>", argument)?;
    if source.text.trim_start().starts_with('{') {
        let malformed =
            |cause: &dyn std::fmt::Display| Error::invalid(format!("{} is no unifier in JSON: {cause}", source.name));
        let object: serde_json::Map<String, Value> =
            serde_json::from_str(&source.text).map_err(|cause| malformed(&cause))?;
        let line = |(name, value): (&String, &Value)| {
            value
                .as_str()
                .map(|value| format!("{name} := {value}\n"))
                .ok_or_else(|| malformed(&format!("the value of {name} is no term")))
        };
        source = Source::new(&source.name, object.iter().map(line).collect::<Result<String>>()?);
    }
    Parser::new(&source).whole(Parser::substitution).map(|(entries, notation)| (Unifier { entries }, notation))
}
