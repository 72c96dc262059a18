//! A unification problem with its background: names resolved, imports read.

mod builder;
mod files;
mod goal;
mod resolve;
mod restriction;
mod shared;
mod statements;
mod text;
mod unifier;
mod why;

use std::collections::BTreeMap;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

pub use builder::{Primitives, TheoryBuilder};
pub(crate) use goal::{Goal, Origin};
pub(crate) use resolve::Resolver;
pub(crate) use restriction::{Symbols, ValueRestriction};
pub use unifier::Unifier;

use crate::error::{Error, Result, Warning};
use crate::ontology::{Kind, Naming, Ontology, Site};
use crate::syntax::{self, Expectation, Expr, Notation, Setting, Source, Symbol, Term, UnifierSet};
use crate::term::{Role, TermId, TermSet};

/// Goals, the variables in them, and the definitions, axioms and ontologies behind them.
#[derive(Clone, Default)]
pub struct Theory {
    pub(crate) background: Ontology,
    pub(crate) variables: Vec<TermId>,
    pub(crate) goals: Vec<Goal>,
    /// Atoms as they were written, also those that reduction absorbed. Local unifiers may use them.
    pub(crate) written_atoms: Vec<TermId>,
    pub(crate) restrictions: Vec<ValueRestriction>,
    pub(crate) expectations: Vec<Expectation>,
    pub(crate) setting: Setting,
    set: Option<UnifierSet>,
    notation: Notation,
    sources: Vec<Source>,
    transcript: Arc<text::Transcript>,
    /// If it is there, `background` is only a module of this.
    shared: Option<Arc<shared::Shared>>,
}

/// A goal of a theory, with its sides reduced.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct StatedGoal {
    /// The goal.
    pub goal: syntax::Goal,
    /// Its file and line, unless it comes from an ontology.
    #[serde(serialize_with = "crate::error::serialize_location")]
    pub place: Option<(String, usize)>,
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

    /// The variables, in the order of their declaration.
    pub fn variables(&self, naming: Naming) -> Vec<Symbol> {
        let names = self.variables.iter().filter_map(|&variable| self.background.terms.as_name(variable));
        names.map(|name| self.background.signature.spell_name(name, naming)).collect()
    }

    /// The free symbols, sorted.
    pub fn free_symbols(&self, naming: Naming) -> Vec<Symbol> {
        let signature = &self.background.signature;
        let spell = |role: &Role| signature.spell(Kind::Role, role.0, naming);
        let mut symbols = Vec::from_iter(signature.operators.free.iter().map(spell));
        symbols.sort();
        symbols
    }

    /// The goals. The definitions and told superclasses of variables are among them.
    pub fn goals(&self, naming: Naming) -> Vec<StatedGoal> {
        self.stated(&self.goals, naming)
    }

    /// The definitions of `term`, and the axioms that have it as their left side.
    pub fn axioms_about(&mut self, term: &Term, naming: Naming) -> Result<Vec<syntax::Goal>> {
        let resolve = |resolver: &mut Resolver| resolver.shared(std::slice::from_ref(term));
        self.ask(None, resolve, |theory, terms| {
            let told = theory.background.tbox.axioms.iter().copied();
            let told = told.filter(|axiom| axiom.inclusions().any(|(sub, _)| sub == terms[0])).map(Goal::entailing);
            Ok(theory.stated(&Vec::from_iter(told), naming).into_iter().map(|stated| stated.goal).collect())
        })
    }

    /// The background alone, for a scan or a classification.
    ///
    /// An axiom with a free symbol or an operator of several arguments is no EL. It counts as [skipped](Ontology::skipped).
    pub fn into_ontology(self) -> Ontology {
        let mut ontology = self.whole().map(|whole| whole.background.clone()).unwrap_or(self.background);
        ontology.keep_only_roles();
        ontology
    }

    /// Which substitutions count as unifiers.
    pub fn setting(&self) -> Setting {
        self.setting
    }

    /// The unifiers that the theory asks for in a `set` line, if it has one.
    pub fn unifier_set(&self) -> Option<UnifierSet> {
        self.set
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

    pub(crate) fn stated(&self, goals: &[Goal], naming: Naming) -> Vec<StatedGoal> {
        let (Ontology { terms, signature, .. }, variables) =
            (&self.background, TermSet::from_iter(self.variables.iter().copied()));
        let stated = |goal: &Goal| {
            let [left, right] =
                goal.sides().map(|side| signature.term(terms, side, naming, |name| variables.contains(&name)));
            let place = goal.origin.map(|origin| self.sources[origin.source].place(origin.span));
            StatedGoal {
                goal: syntax::Goal { left, relation: goal.relation, right },
                place: place.map(|place| (place.file, place.line)),
            }
        };
        goals.iter().map(stated).collect()
    }

    /// Whether the goal is a statement of a file, as opposed to an argument or an ontology's axiom.
    pub(crate) fn is_in_a_file(&self, goal: &Goal) -> bool {
        goal.origin.is_some_and(|origin| !self.sources[origin.source].name.starts_with('<'))
    }
}

/// Reads the text of a theory file. Imports are relative to the current folder.
impl FromStr for Theory {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        TheoryBuilder::new().with_text("<theory>", text).build()
    }
}
