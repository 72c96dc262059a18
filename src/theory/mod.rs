//! A unification problem with its background: names resolved, imports read.

mod builder;
mod files;
mod goal;
mod resolve;
mod unifier;
mod why;

use std::collections::BTreeMap;
use std::path::Path;
use std::str::FromStr;

pub use builder::{Primitives, TheoryBuilder};
pub(crate) use goal::{Goal, Origin};
pub(crate) use resolve::Resolver;
pub use unifier::Unifier;

use crate::error::{Error, Result, Warning};
use crate::ontology::{Naming, Ontology, Site};
use crate::syntax::{Comparison, Expectation, Expr, Notation, Setting, Source};
use crate::term::TermId;

/// Goals, the variables in them, and the definitions, axioms and ontologies behind them.
#[derive(Clone, Default)]
pub struct Theory {
    pub(crate) background: Ontology,
    pub(crate) variables: Vec<TermId>,
    pub(crate) goals: Vec<Goal>,
    /// Atoms as they were written, also those that reduction absorbed. Local unifiers may use them.
    pub(crate) written_atoms: Vec<TermId>,
    pub(crate) expectations: Vec<Expectation>,
    pub(crate) setting: Setting,
    notation: Notation,
    sources: Vec<Source>,
}

impl Theory {
    /// Reads a theory file and what it imports. The path `-` is standard input.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        TheoryBuilder::new().with_file(path).build()
    }

    /// The notation that the theory is written in.
    pub fn notation(&self) -> Notation {
        self.notation
    }

    /// Which substitutions count as unifiers.
    pub fn setting(&self) -> Setting {
        self.setting
    }

    /// Refuses another setting than the standard one, in which alone `notion` is defined.
    pub(crate) fn require_standard(&self, notion: &str) -> Result<()> {
        match self.setting {
            Setting::Standard => Ok(()),
            other => Err(Error::invalid(format!("{notion} is not defined in the setting `{other}`"))),
        }
    }

    /// What the user should know about the input, such as a name that no import knows.
    pub fn warnings(&self) -> &[Warning] {
        self.background.warnings()
    }

    /// The imported axioms that were left out whole or in part, by kind. Verdicts are about the rest.
    pub fn skipped(&self) -> &BTreeMap<String, usize> {
        self.background.skipped()
    }

    /// The IRIs of the imports that were not found. Verdicts are about the rest.
    pub fn missing_imports(&self) -> &[String] {
        &self.background.missing_imports
    }

    /// The file and the line of a site in one of the theory's own files.
    pub(crate) fn locate_statement(&self, site: Site) -> Option<(String, usize)> {
        let Site::Statement { source, start, .. } = site else { return None };
        let place = self.sources[source as usize].place((start as usize..start as usize).into());
        Some((place.file, place.line))
    }

    pub(crate) fn spell(&self, term: TermId, naming: Naming) -> Expr {
        self.background.signature.spell_term(&self.background.terms, term, naming)
    }

    pub(crate) fn spell_goal(&self, goal: &Goal, naming: Naming) -> Comparison {
        Comparison {
            left: self.spell(goal.left, naming),
            relation: goal.relation,
            right: self.spell(goal.right, naming),
        }
    }

    /// Whether the goal is a statement of a file, as opposed to an argument or an ontology's axiom.
    pub(crate) fn is_in_a_file(&self, goal: &Goal) -> bool {
        goal.origin.is_some_and(|origin| !self.sources[origin.source].name.starts_with('<'))
    }

    /// Where a goal stands, as `file:line`.
    pub(crate) fn locate(&self, goal: &Goal) -> Option<String> {
        goal.origin
            .map(|origin| self.sources[origin.source].place(origin.span))
            .map(|place| format!("{}:{}", place.file, place.line))
    }
}

/// Reads the text of a theory file. Imports are relative to the current folder.
impl FromStr for Theory {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        TheoryBuilder::new().with_text("<theory>", text).build()
    }
}
