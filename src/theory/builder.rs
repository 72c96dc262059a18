//! Putting a theory together from files, text and ontologies.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::Files;
use super::text::Line;
use super::{Goal, Theory};
use crate::error::{Error, Result};
use crate::ontology::Ontology;
use crate::syntax::{self, Form, Parser, Setting, Source, Statement, Symbol, Term};

#[derive(Clone, Debug)]
enum Input {
    File(PathBuf),
    /// A theory or an ontology.
    Either(PathBuf),
    Text(Source),
    Value(Statement<Term>),
    Ontology(PathBuf),
    PositiveGoals(PathBuf),
    NegativeGoals(PathBuf),
    VariablesFile(PathBuf),
    Variables(Source),
}

/// Which classes with no full definition become variables, among those that the goals depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Primitives {
    /// Those with a told superclass, which their values must respect. The others stay as the constants.
    WithSuperclass,
    /// All of them.
    All,
}

/// Collects the inputs of a [`Theory`]. Nothing is read before [`TheoryBuilder::build`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TheoryBuilder {
    inputs: Vec<Input>,
    background: Option<Arc<Ontology>>,
    thing_alias: Option<String>,
    varying: Option<Primitives>,
    setting: Setting,
}

impl TheoryBuilder {
    /// A builder with no input yet.
    pub fn new() -> Self {
        Self::default()
    }

    fn with(mut self, input: Input) -> Self {
        self.inputs.push(input);
        self
    }

    /// Adds a theory file.
    pub fn with_file(self, path: impl AsRef<Path>) -> Self {
        self.with(Input::File(path.as_ref().into()))
    }

    /// Adds a theory file or an ontology, whichever it is.
    pub fn with_any_file(self, path: impl AsRef<Path>) -> Self {
        self.with(Input::Either(path.as_ref().into()))
    }

    /// Adds statements. `name` stands for a file name in messages.
    pub fn with_text(self, name: &str, text: &str) -> Self {
        self.with(Input::Text(Source::new(name, text)))
    }

    /// Adds a goal, and declares the variables that its terms were built with.
    pub fn with_goal(self, goal: syntax::Goal) -> Self {
        self.with(Input::Value(goal.into_statement()))
    }

    /// Adds a definition or an axiom, and declares the variables that its terms were built with.
    pub fn with_axiom(self, axiom: syntax::Axiom) -> Self {
        self.with(Input::Value(axiom.into_statement()))
    }

    /// Starts from an ontology that is loaded already, in place of any that an earlier call gave.
    ///
    /// The ontology keeps its indexes for all its theories. A question whose variables lie above ground terms then
    /// costs only as much as its module, and any other as much as a copy.
    pub fn with_background(self, ontology: impl Into<Arc<Ontology>>) -> Self {
        Self { background: Some(ontology.into()), ..self }
    }

    /// Reads an ontology into the background.
    pub fn with_ontology(self, path: impl AsRef<Path>) -> Self {
        self.with(Input::Ontology(path.as_ref().into()))
    }

    /// Adds the axioms of an ontology as goals.
    pub fn with_positive_goals(self, path: impl AsRef<Path>) -> Self {
        self.with(Input::PositiveGoals(path.as_ref().into()))
    }

    /// Adds the axioms of an ontology as goals that must not hold.
    pub fn with_negative_goals(self, path: impl AsRef<Path>) -> Self {
        self.with(Input::NegativeGoals(path.as_ref().into()))
    }

    /// Declares variables, written as after `vars`.
    pub fn with_variables(self, names: &str) -> Self {
        self.with(Input::Variables(Source::new("<variables>", names)))
    }

    /// Declares the variables of a file that has one IRI, id or label a line.
    pub fn with_variables_file(self, path: impl AsRef<Path>) -> Self {
        self.with(Input::VariablesFile(path.as_ref().into()))
    }

    /// Reads the class with this IRI, OBO id or local name as `owl:Thing`.
    pub fn with_thing_alias(mut self, class: &str) -> Self {
        self.thing_alias = Some(class.trim_start_matches('<').trim_end_matches('>').to_owned());
        self
    }

    /// Makes variables of primitive classes.
    pub fn with_varying_primitives(mut self, which: Primitives) -> Self {
        self.varying = Some(which);
        self
    }

    /// Chooses a variant of unification, as a `setting` line does.
    pub fn with_setting(self, setting: Setting) -> Self {
        Self { setting, ..self }
    }

    /// Reads all inputs.
    pub fn build(self) -> Result<Theory> {
        let mut theory = Theory { setting: self.setting, ..Theory::default() };
        if let Some(ontology) = &self.background {
            if self.thing_alias.is_some() {
                return Err(Error::invalid(
                    "an alias for owl:Thing applies as files are read, so not to a loaded ontology",
                ));
            }
            theory.background = ontology.blank();
        }
        theory.background.thing_alias = self.thing_alias;
        let mut files = Files::default();
        for input in self.inputs {
            let (goals, read) = (theory.goals.len(), theory.background.files.len());
            let has_goals = matches!(input, Input::PositiveGoals(_) | Input::NegativeGoals(_));
            match input {
                Input::File(path) => files.add_theory_file(&mut theory.background, &path)?,
                Input::Text(source) => files.add_theory(&mut theory.background, source, Path::new(""))?,
                Input::Value(statement) => files.add_value(statement)?,
                Input::Either(path) => files.add_any_file(&mut theory.background, &path)?,
                Input::Ontology(path) => theory.background.read_path(&path)?,
                Input::PositiveGoals(path) => theory.read_goals(&path, Goal::entailing)?,
                Input::NegativeGoals(path) => theory.read_goals(&path, |axiom| Goal::entailing(axiom).negated())?,
                Input::VariablesFile(path) => {
                    let source = Source::read(&path)?;
                    let names = listed_names(&source);
                    files.add_variables(source, names);
                }
                Input::Variables(source) => {
                    let names = Parser::new(&source).whole(Parser::names)?.0;
                    files.add_variables(source, names);
                }
            }
            if has_goals {
                files.transcript.lines.push(Line::Goals(goals..theory.goals.len()));
                files.transcript.files.extend_from_slice(&theory.background.files[read..]);
            }
        }
        theory.transcript = Arc::new(files.transcript);
        (theory.notation, theory.sources) = (files.notation, files.sources);
        let origins = theory.add_statements(&files.statements)?;
        if let (Some(which), None) = (self.varying, &self.background) {
            theory.vary_primitives(which);
        }
        theory.turn_told_axioms_into_goals(&origins);
        Ok(match (self.background, self.varying) {
            (None, _) => {
                theory.settle_language();
                theory
            }
            (Some(ontology), None) => theory.over(ontology),
            (Some(ontology), Some(which)) => {
                let mut whole = theory.joined(Arc::unwrap_or_clone(ontology));
                whole.vary_primitives(which);
                whole.turn_told_axioms_into_goals(&Default::default());
                whole.settle_language();
                whole
            }
        })
    }
}

/// A line is a name as a theory would write it, or else a bare IRI or label.
fn listed_names(source: &Source) -> Vec<Symbol> {
    let mut start = 0;
    let lines = source.text.split('\n').filter_map(|line| {
        let span = (start..start + line.len()).into();
        start += line.len() + 1;
        let text = Some(line.trim()).filter(|text| !text.is_empty() && !text.starts_with('#'))?;
        let written =
            Parser::new(&Source::new("", text)).whole(Parser::names).ok().filter(|(names, _)| names.len() == 1);
        let is_iri = !text.contains(' ') && (text.contains('#') || text.contains("://"));
        let symbol = written
            .and_then(|(mut names, _)| names.pop())
            .unwrap_or_else(|| Symbol::new(if is_iri { Form::Iri } else { Form::Label }, text));
        Some(Symbol { span, ..symbol })
    });
    lines.collect()
}
