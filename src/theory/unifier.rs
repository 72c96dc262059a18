//! Substitutions as users read and write them.

use std::fmt;
use std::str::FromStr;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Resolver, Theory};
use crate::error::{Error, Result};
use crate::limits::deeper;
use crate::ontology::{Naming, Reach, SaveFormat, Signature, write_definitions};
use crate::reasoner::Axiom;
use crate::syntax::{Expr, Goal, Notation, Parser, Setting, Source, Symbol, Term};
use crate::term::{Bindings, TermId, Terms};

/// A substitution, read as acyclic definitions: a value may use other variables, and helpers named `_1`, `_2`, ….
/// In [`Setting::Hybrid`] the definitions may be cyclic. Elsewhere, [`Theory::verify`] and [`Theory::compare`] read a
/// substitution with a cycle as simultaneous.
///
/// It is written `X := r(A), Y := A`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Unifier {
    pub(crate) entries: Vec<(Symbol, Expr)>,
}

impl Unifier {
    /// Spells a value for each variable, with helpers where values would grow large.
    pub(crate) fn shared(
        signature: &Signature,
        terms: &Terms,
        variables: &[TermId],
        values: &[TermId],
        naming: Naming,
    ) -> Self {
        let (values, helpers) = signature.spell_shared(terms, values, naming);
        Self { entries: spell_names(signature, terms, variables, naming).zip(values).chain(helpers).collect() }
    }

    /// Spells a value for each variable, with no helpers. The caller makes sure that the values are small enough.
    pub(crate) fn written_out(
        signature: &Signature,
        terms: &Terms,
        variables: &[TermId],
        values: &[TermId],
        naming: Naming,
    ) -> Self {
        let values = values.iter().map(|&value| signature.spell_term(terms, value, naming));
        Self { entries: spell_names(signature, terms, variables, naming).zip(values).collect() }
    }

    /// Each variable or helper with its value. Variables come first, in the order of their declaration.
    pub fn iter(&self) -> impl Iterator<Item = (String, Term)> {
        let names = self.names();
        self.entries
            .iter()
            .map(move |(name, value)| (name.to_string(), Term::with_marks(value, &|name| names.contains(name))))
    }

    fn names(&self) -> FxHashSet<&Symbol> {
        self.entries.iter().map(|entry| &entry.0).collect()
    }

    /// `term` with each variable and helper replaced by its value, until none is left. The result is shared, not reduced.
    ///
    /// It is an error if that meets a value that depends on itself.
    pub fn apply(&self, term: &Term) -> Result<Term> {
        let values = self.entries.iter().map(|(name, value)| (name, Value::Written(value))).collect();
        Application(values).apply(term)
    }

    /// For each conjunct of a value, the goal that its variable is below it. Helpers are no names of a theory, so
    /// a conjunct with one is left out.
    pub fn parts(&self) -> Vec<Goal> {
        let (names, mut parts) = (self.names(), Vec::new());
        for (name, value) in self.entries.iter().filter(|(name, _)| !name.is_helper()) {
            let atoms = if let Expr::Meet(atoms) = value { &atoms[..] } else { std::slice::from_ref(value) };
            let atoms = atoms
                .iter()
                .filter(|&atom| *atom != Expr::Top)
                .map(|atom| Term::with_marks(atom, &|own| names.contains(own)));
            parts.extend(
                atoms
                    .filter(|atom| !atom.variables().iter().any(Symbol::is_helper))
                    .map(|atom| Term::variable(name).below(&atom)),
            );
        }
        parts
    }

    /// The value of a variable or helper.
    pub fn get(&self, name: &str) -> Option<Term> {
        self.entries
            .iter()
            .find(|(symbol, _)| *symbol.text == *name || symbol.to_string() == name)
            .map(|(_, value)| Term::with_marks(value, &|own| self.entries.iter().any(|entry| entry.0 == *own)))
    }

    /// Writes the substitution on one line in `notation`. [`Display`](fmt::Display) writes ASCII.
    pub fn display(&self, notation: Notation) -> impl fmt::Display {
        self.lines(notation).join(", ")
    }

    pub(crate) fn lines(&self, notation: Notation) -> Vec<String> {
        let line =
            |(name, value): &(Symbol, Expr)| format!("{} := {}", name.display(notation), value.display(notation));
        self.entries.iter().map(line).collect()
    }
}

fn spell_names(signature: &Signature, terms: &Terms, names: &[TermId], naming: Naming) -> impl Iterator<Item = Symbol> {
    names.iter().filter_map(|&name| terms.as_name(name)).map(move |name| signature.spell_name(name, naming))
}

/// The value of a name while a substitution is applied.
enum Value<'a> {
    Written(&'a Expr),
    InProgress,
    Applied(Term),
}

struct Application<'a>(FxHashMap<&'a Symbol, Value<'a>>);

impl Application<'_> {
    fn apply(&mut self, term: &Term) -> Result<Term> {
        let step = |term: &Term, children| match term.as_name().and_then(|name| self.0.get_key_value(name)) {
            None => Ok(term.with_children(children)),
            Some((_, Value::Applied(value))) => Ok(value.clone()),
            Some((name, Value::InProgress)) => Err(Error::invalid(format!("the value of {name} depends on itself"))),
            Some((&name, &Value::Written(value))) => {
                self.0.insert(name, Value::InProgress);
                // `X := X` leaves X as it is.
                let value = Some(Term::of(value)).filter(|value| value != term);
                let value = value.map_or(Ok(term.clone()), |value| deeper(|| self.apply(&value)))?;
                self.0.insert(name, Value::Applied(value.clone()));
                Ok(value)
            }
        };
        Ok(Term::try_fold(std::slice::from_ref(term), step)?.remove(0))
    }
}

/// Values that are too large to write out get helpers.
impl<S: Into<Symbol>> FromIterator<(S, Term)> for Unifier {
    fn from_iter<I: IntoIterator<Item = (S, Term)>>(entries: I) -> Self {
        let (names, mut terms): (Vec<Symbol>, Vec<Term>) =
            entries.into_iter().map(|(name, value)| (name.into(), value)).unzip();
        // No new helper may have the name of an entry.
        terms.extend(names.iter().map(Term::variable));
        let (values, helpers) = Term::written(&terms);
        Self { entries: names.into_iter().zip(values).chain(helpers).collect() }
    }
}

/// An object from names to terms in ASCII notation.
impl serde::Serialize for Unifier {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(
            self.entries.iter().map(|(name, value)| (name.to_string(), value.display(Notation::Ascii).to_string())),
        )
    }
}

impl FromStr for Unifier {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Parser::new(&Source::new("<unifier>", text)).whole(Parser::substitution).map(|(entries, _)| Self { entries })
    }
}

impl fmt::Display for Unifier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display(Notation::Ascii).fmt(f)
    }
}

impl Theory {
    /// The text of a file that defines each variable as its value. Beside the background, it entails the positive goals.
    pub fn save(&self, unifier: &Unifier, format: SaveFormat) -> Result<String> {
        if self.setting == Setting::Hybrid && self.clone().is_cyclic(unifier)? {
            return Err(Error::invalid(
                "a cyclic unifier cannot be saved, because no file reads cycles as greatest fixpoints",
            ));
        }
        write_definitions(&self.background.signature, &unifier.entries, format)
    }

    /// Whether a value depends on itself, also through full definitions.
    fn is_cyclic(&mut self, unifier: &Unifier) -> Result<bool> {
        let (bindings, background) = (self.resolve(unifier)?, &mut self.background);
        let bodies = background.tbox.bodies(&mut background.terms, Axiom::is_equivalence);
        let meaning = |name| bindings.get(&name).or(bodies.get(&name)).copied();
        Ok(bindings.pairs().any(|(name, value)| background.terms.reachable([value], meaning).contains(&name)))
    }

    /// Stores a user's substitution. It may bind only variables and helpers, each once.
    pub(crate) fn resolve(&mut self, unifier: &Unifier) -> Result<Bindings> {
        let variables: FxHashSet<TermId> = self.variables.iter().copied().collect();
        let (mut resolver, mut bindings) = (Resolver::new(&mut self.background, None), Bindings::default());
        for (symbol, value) in &unifier.entries {
            let (name, value) = (resolver.declared(symbol)?, resolver.term(value)?);
            if !variables.contains(&name) && !symbol.is_helper() {
                return Err(Error::invalid(format!(
                    "{symbol} is not a variable of the theory, so it cannot have a value"
                )));
            }
            if bindings.insert(name, value).is_some() {
                return Err(Error::invalid(format!("{symbol} has two values")));
            }
        }
        // `X := X` leaves X as it is.
        bindings.retain(|name, value| name != value);
        let mut written =
            Vec::from_iter(bindings.values().copied().chain(self.goals.iter().flat_map(|goal| goal.sides())));
        written.sort_unstable();
        self.background.admit(&written, Reach::Nowhere);
        Ok(bindings)
    }
}
