//! Reading ontologies. Nothing here touches the network.

mod detect;
#[cfg(feature = "owl")]
mod imports;
mod krss;
#[cfg(feature = "owl")]
mod owl;

use std::cell::Cell;
use std::path::Path;

pub(crate) use detect::Syntax;

use super::signature::{OWL, obo_curie};
use super::{Kind, Ontology, local_name};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::reasoner::{Axiom, NOTHING};
use crate::syntax::{Form, Source};
use crate::term::{Name, Role, TermId, Terms};

thread_local! {
    static READING_FOREIGN_SYNTAX: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread comes from a library's parser, and so will be reported as bad input.
pub(crate) fn is_reading_foreign_syntax() -> bool {
    READING_FOREIGN_SYNTAX.get()
}

/// Escapes what would end or change an unquoted OBO value.
pub(super) fn obo_escape(text: &str) -> String {
    text.chars().fold(String::new(), |mut escaped, character| {
        escaped.extend("\\!{}\"\n".contains(character).then_some('\\'));
        escaped.push(if character == '\n' { 'n' } else { character });
        escaped
    })
}

impl Ontology {
    /// Adds the axioms of `source`, which lies at `path`, and those of its imports.
    pub(crate) fn read(&mut self, source: &Source, path: &Path) -> Result<()> {
        self.read_untidied(source, path)?;
        self.tbox.tidy();
        Ok(())
    }

    /// Keeps trivial axioms too, which matter once they are negated.
    pub(crate) fn read_untidied(&mut self, source: &Source, path: &Path) -> Result<()> {
        self.read_nested(source, path, 0)
    }

    fn read_nested(&mut self, source: &Source, path: &Path, depth: usize) -> Result<()> {
        self.files.extend(path.canonicalize());
        let Some(syntax) = Syntax::detect(source)? else {
            let expected = "OWL functional syntax, OWL/XML, RDF/XML, Turtle, Manchester, OBO or KRSS";
            let start = source.text.len() - source.text.trim_start().len();
            return Err(source.error(
                ErrorKind::Syntax,
                (start..start).into(),
                format!("this is no ontology; expected {expected}"),
            ));
        };
        if source.text.trim().is_empty() {
            self.warnings.push(Warning::new(format!("{} is empty, so it adds no axiom", source.name)));
        }
        if syntax == Syntax::Krss { krss::read(self, source) } else { self.read_owl(source, syntax, path, depth) }
    }

    #[cfg(feature = "owl")]
    fn read_owl(&mut self, source: &Source, syntax: Syntax, path: &Path, depth: usize) -> Result<()> {
        let imports = owl::read(self, source, syntax)?;
        imports::read(self, &imports, path, depth)
    }

    #[cfg(not(feature = "owl"))]
    fn read_owl(&mut self, source: &Source, syntax: Syntax, _: &Path, _: usize) -> Result<()> {
        Err(Error::invalid(format!(
            "{} is in {syntax}, but this build of slmo lacks the `owl` feature and reads only KRSS",
            source.name
        )))
    }

    fn imported(&mut self, kind: Kind, form: Form, text: &str) -> u32 {
        let number = self.signature.intern(kind, form, text);
        self.signature.entity_mut(kind, number).is_imported = true;
        number
    }

    fn imported_class(&mut self, form: Form, text: &str) -> TermId {
        let is_alias = |alias: &str| {
            text == alias || local_name(text) == alias || obo_curie(text).is_some_and(|curie| curie == alias)
        };
        if text.strip_prefix(OWL) == Some("Thing") || self.thing_alias.as_deref().is_some_and(is_alias) {
            return Terms::top();
        }
        let name = Name(self.imported(Kind::Class, form, text));
        self.terms.name(name)
    }

    fn imported_role(&mut self, form: Form, text: &str) -> Role {
        Role(self.imported(Kind::Role, form, text))
    }

    fn skip(&mut self, kind: impl Into<String>, count: usize) {
        if count > 0 {
            *self.skipped.entry(kind.into()).or_default() += count;
        }
    }

    /// States that all of `members` are equivalent, each to the first name among them if there is one.
    fn add_equivalent(&mut self, members: &[TermId]) {
        let Some(&pivot) = members.iter().find(|&&member| self.terms.as_name(member).is_some()).or(members.first())
        else {
            return;
        };
        let skipped = members.iter().position(|&member| member == pivot);
        let others = members.iter().enumerate().filter(|(position, _)| Some(*position) != skipped);
        self.tbox.axioms.extend(others.map(|(_, &member)| Axiom::Equivalence(pivot, member)));
    }

    fn add_disjoint(&mut self, members: &[TermId]) -> Result<()> {
        /// Disjointness is stated pair by pair.
        const MAX_MEMBERS: usize = 2_000;
        if members.len() > MAX_MEMBERS {
            return Err(Error::limit(format!(
                "a disjointness axiom has {} members; the limit is {MAX_MEMBERS}",
                members.len()
            )));
        }
        let nothing = self.terms.name(NOTHING);
        for (position, &one) in members.iter().enumerate() {
            for &other in &members[..position] {
                let both = self.terms.meet(&[one, other]);
                self.tbox.axioms.push(Axiom::Inclusion(both, nothing));
            }
        }
        Ok(())
    }

    fn add_domain(&mut self, role: Role, domain: TermId) {
        let has_role = self.terms.apply(role, Terms::top());
        self.tbox.axioms.push(Axiom::Inclusion(has_role, domain));
    }
}
