//! The classes of an ontology that fit a pattern with variables.

mod dosdp;
mod fillers;
mod lowest;
mod matcher;
mod report;
mod shape;

use std::path::Path;

use crate::error::{Error, ErrorKind, Result, Warning};
use crate::ontology::{Naming, Ontology};
use crate::scan::Member;
use crate::syntax::{Expr, Parser, Source, Symbol, Term};
use crate::term::TermId;
use crate::theory::Unifier;
use crate::unify::{Counters, Options, Request, Task};
use matcher::{Matcher, Verdict};

/// A term with variables, which classes can be matched against.
#[derive(Clone, Debug)]
#[must_use]
pub struct Pattern {
    term: Expr,
    variables: Vec<Variable>,
    /// Whether values must be named classes, as in a DOSDP table.
    wants_names: bool,
    wants_near_misses: bool,
    source: Source,
}

#[derive(Clone, Debug)]
struct Variable {
    name: Symbol,
    /// A value lies below one of these, if there are any.
    ranges: Vec<Expr>,
}

impl Pattern {
    /// The pattern `term` with `variables`, which are written as after `vars`. A value may be any term.
    pub fn new(variables: &str, term: &str) -> Result<Self> {
        let (declared, source) = (Source::new("<variables>", variables), Source::new("<pattern>", term));
        let term = Parser::new(&source).whole(Parser::term)?.0;
        let mut variables: Vec<Variable> = Vec::new();
        for name in Parser::new(&declared).whole(Parser::names)?.0 {
            if !has_name(&term, &name) {
                return Err(declared.error(ErrorKind::Invalid, name.span, format!("the pattern has no {name}")));
            }
            if variables.iter().all(|known| known.name != name) {
                variables.push(Variable { name, ranges: Vec::new() });
            }
        }
        Ok(Self { term, variables, wants_names: false, wants_near_misses: false, source })
    }

    /// Reads the logical definition of a DOSDP file. Values are named classes in the ranges of their variables.
    pub fn load_dosdp(path: impl AsRef<Path>) -> Result<Self> {
        dosdp::read(Source::read(path.as_ref())?)
    }

    /// Asks for [`Matches::near_misses`] too.
    pub fn with_near_misses(self) -> Self {
        Self { wants_near_misses: true, ..self }
    }

    /// The names of the variables, in the order of their declaration.
    pub fn variables(&self) -> Vec<String> {
        self.variables.iter().map(|variable| variable.name.text.to_string()).collect()
    }
}

fn has_name(term: &Expr, name: &Symbol) -> bool {
    let mut has = false;
    term.for_each(&mut |part| has |= matches!(part, Expr::Name(own) if own == name));
    has
}

/// The classes that fit a pattern. Each list is sorted by IRI.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Matches {
    /// The satisfiable classes that are equivalent to an instance of the pattern.
    pub matches: Vec<Match>,
    /// The classes below the named conjuncts of the pattern that have all of its other conjuncts but one.
    pub near_misses: Vec<Match>,
    /// The classes for which the answer is unknown. That takes a variable that occurs twice.
    pub undecided: Vec<Member>,
    /// What the user should know, such as a name that the ontology lacks.
    pub warnings: Vec<Warning>,
    variables: Vec<String>,
    has_sought_near_misses: bool,
}

/// A class with the fillers that it has for a pattern.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Match {
    /// The class.
    pub class: Member,
    /// A value for each variable. A near miss has none for those that only its missing part has.
    pub unifier: Unifier,
    /// The conjunct of the pattern that a near miss lacks.
    pub lacks: Option<Term>,
    labelled: Unifier,
    labelled_lack: Option<Term>,
}

impl Ontology {
    /// Finds the classes that are equivalent to an instance of `pattern`. It takes the time limit of `options`.
    pub fn matches(&self, pattern: &Pattern, options: &Options) -> Result<Matches> {
        let (mut ontology, counters) = (self.clone(), Counters::default());
        let task = Task { budget: options.budget(), ..Task::new(&Options::new(Request::First(1)), &counters) };
        let mut matcher = Matcher::new(&mut ontology, pattern, &task)?;
        let (mut found, mut unsatisfiable) = (Matches::default(), 0);
        for class in matcher.classes() {
            match matcher.verdict(class)? {
                Verdict::Match(values) => found.matches.push(spell(&matcher, pattern, class, &values, None)),
                Verdict::NearMiss(values, part) => {
                    found.near_misses.push(spell(&matcher, pattern, class, &values, Some(part)));
                }
                Verdict::Unknown => found.undecided.push(member(matcher.ontology(), class)),
                Verdict::Unsatisfiable => unsatisfiable += 1,
                Verdict::NoMatch => {}
            }
        }
        (found.variables, found.has_sought_near_misses) = (pattern.variables(), pattern.wants_near_misses);
        found.warnings = ontology.warnings.split_off(self.warnings.len());
        found.warnings.extend((unsatisfiable > 0).then(|| {
            Warning::new(format!("unsatisfiable classes are left out ({unsatisfiable}); `slmo classify` shows them"))
        }));
        Ok(found)
    }
}

fn member(ontology: &Ontology, class: TermId) -> Member {
    Member::of(&ontology.signature, &ontology.terms, class)
}

/// `lack` is the position of a conjunct of the pattern.
fn spell(matcher: &Matcher, pattern: &Pattern, class: TermId, values: &[Option<TermId>], lack: Option<usize>) -> Match {
    let Ontology { signature, terms, .. } = matcher.ontology();
    let unifier = |naming| {
        let given = pattern.variables.iter().zip(values).filter_map(|(variable, &value)| Some((variable, value?)));
        let (names, values): (Vec<_>, Vec<_>) = given.map(|(variable, value)| (variable.name.clone(), value)).unzip();
        let (values, helpers) = signature.spell_shared(terms, &values, naming);
        Unifier { entries: names.into_iter().zip(values).chain(helpers).collect() }
    };
    let lacks = |naming| lack.map(|part| Term::of(&matcher.spell_part(part, naming)));
    Match {
        class: member(matcher.ontology(), class),
        unifier: unifier(Naming::Ids),
        lacks: lacks(Naming::Ids),
        labelled: unifier(Naming::Labels),
        labelled_lack: lacks(Naming::Labels),
    }
}

impl Pattern {
    fn too_large() -> Error {
        Error::limit("a class has too many ways to fit the pattern; give its variables ranges, or use fewer")
    }
}
