//! The flags that several commands share. Each means the same everywhere.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::Console;
use crate::error::{Error, Result};
use crate::ontology::Naming;
use crate::syntax::{Notation, Setting};
use crate::theory::{Primitives, Theory, TheoryBuilder};

/// A parser for one of the library's enums, which know nothing of clap.
pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(name, _)| PossibleValue::new(name)))
        .try_map(|given| choices.iter().find(|(name, _)| *name == given).map(|choice| choice.1).ok_or("unknown value"))
}

const NOTATIONS: &[(&str, Notation)] = &[
    ("ascii", Notation::Ascii),
    ("slmo", Notation::Slmo),
    ("el", Notation::El),
    ("manchester", Notation::Manchester),
    ("latex", Notation::Latex),
];

const PRIMITIVES: &[(&str, Primitives)] = &[("with-superclass", Primitives::WithSuperclass), ("all", Primitives::All)];

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds, like 2.5")
}

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Common options")]
pub(super) struct CommonFlags {
    /// Print one JSON object
    #[arg(long, global = true)]
    pub json: bool,
    /// The notation of terms [default: that of the input, or ascii with --json]
    #[arg(long, global = true, value_name = "NOTATION", value_parser = one_of(NOTATIONS))]
    pub to: Option<Notation>,
    /// How to name an ontology's classes [default: labels, or ids with --json]
    #[arg(long, global = true, value_parser = one_of(&[("labels", Naming::Labels), ("ids", Naming::Ids)]))]
    pub names: Option<Naming>,
    /// Stop after this time, and report what was found
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

/// The variant of unification, where the theory has no `setting` line.
#[derive(clap::Args)]
#[group(multiple = false)]
pub(super) struct SettingFlags {
    /// Let values depend on themselves, as greatest fixpoints
    #[arg(long)]
    hybrid: bool,
    /// Let the unit occur nowhere in a value
    #[arg(long)]
    without_top: bool,
}

impl SettingFlags {
    pub fn builder(&self) -> TheoryBuilder {
        TheoryBuilder::new().with_setting(match self {
            Self { hybrid: true, .. } => Setting::Hybrid,
            Self { without_top: true, .. } => Setting::WithoutTop,
            _ => Setting::Standard,
        })
    }
}

/// A problem from a theory file, from arguments, or from both.
#[derive(clap::Args)]
#[command(next_help_heading = "Problem")]
pub(super) struct ProblemFlags {
    /// A theory file, or - for standard input
    pub file: Option<PathBuf>,
    /// An ontology for the background
    #[arg(long, value_name = "FILE")]
    pub ontology: Vec<PathBuf>,
    /// Variables, written as after `vars`
    #[arg(long, value_name = "NAMES")]
    vars: Vec<String>,
    /// A goal, written as in a theory file
    #[arg(long)]
    goal: Vec<String>,
    /// An ontology whose axioms are goals
    #[arg(long, value_name = "FILE")]
    positive: Vec<PathBuf>,
    /// An ontology whose axioms must not follow
    #[arg(long, value_name = "FILE")]
    negative: Vec<PathBuf>,
    /// A file of variables, with one IRI, id or label a line
    #[arg(long, value_name = "FILE")]
    vars_file: Vec<PathBuf>,
    /// A class to read as owl:Thing
    #[arg(long, value_name = "CLASS")]
    pub thing_alias: Option<String>,
    /// Make variables of the primitive classes under the goals: those with a superclass, as in UEL, or all
    #[arg(long, value_name = "WHICH", num_args = 0..=1, require_equals = true, default_missing_value = "with-superclass", value_parser = one_of(PRIMITIVES))]
    vary_primitives: Option<Primitives>,
    #[command(flatten)]
    setting: SettingFlags,
}

impl ProblemFlags {
    pub fn require_goals(&self) -> Result<&Self> {
        if self.file.is_none() && self.goal.is_empty() && self.positive.is_empty() && self.negative.is_empty() {
            return Err(Error::invalid("there is no problem to work on; give a theory file, or --vars and --goal"));
        }
        Ok(self)
    }

    pub fn load(&self, console: &Console) -> Result<Theory> {
        let mut builder = self.ontology.iter().fold(self.setting.builder(), TheoryBuilder::with_ontology);
        builder = self.file.iter().fold(builder, TheoryBuilder::with_file);
        builder = self.positive.iter().fold(builder, TheoryBuilder::with_positive_goals);
        builder = self.negative.iter().fold(builder, TheoryBuilder::with_negative_goals);
        builder = self.vars_file.iter().fold(builder, TheoryBuilder::with_variables_file);
        builder = self.vars.iter().fold(builder, |builder, names| builder.with_variables(names));
        builder = self.goal.iter().fold(builder, |builder, goal| builder.with_text("<goal>", goal));
        builder = self.thing_alias.iter().fold(builder, |builder, class| builder.with_thing_alias(class));
        console.load(self.vary_primitives.into_iter().fold(builder, TheoryBuilder::with_varying_primitives))
    }

    /// Every file that was named, whether or not the theory counts it among its own.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.file.iter().chain(&self.ontology).chain(&self.positive).chain(&self.negative).chain(&self.vars_file)
    }
}
