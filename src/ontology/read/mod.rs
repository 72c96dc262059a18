//! Reading ontologies. Nothing here touches the network.

#[cfg(feature = "owl")]
mod catalog;
mod detect;
#[cfg(feature = "owl")]
mod imports;
mod krss;
#[cfg(feature = "owl")]
mod owl;

use std::path::Path;

pub(crate) use detect::Syntax;

use super::vocabulary::OWL;
use super::{Kind, Ontology, local_name, obo_curie};
use crate::error::{ErrorKind, Result, Warning};
use crate::syntax::{Form, Source};
use crate::term::{Name, Role, TermId, Terms};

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
        self.complete();
        Ok(())
    }

    /// The same for a file, or for the folder of a SNOMED CT release.
    pub(crate) fn read_path(&mut self, path: &Path) -> Result<()> {
        #[cfg(feature = "owl")]
        if path.is_dir() {
            for file in owl::release_files(path)? {
                self.read_untidied(&Source::read(&file)?, &file)?;
            }
            self.complete();
            return Ok(());
        }
        self.read(&Source::read(path)?, path)
    }

    /// Keeps trivial axioms too, which matter once they are negated.
    pub(crate) fn read_untidied(&mut self, source: &Source, path: &Path) -> Result<()> {
        self.read_nested(source, path, 0)
    }

    fn read_nested(&mut self, source: &Source, path: &Path, depth: usize) -> Result<()> {
        self.files.extend(path.canonicalize());
        let Some(syntax) = Syntax::detect(source)? else {
            let expected =
                "OWL functional syntax, OWL/XML, RDF/XML, Turtle, Manchester, OBO, OBO Graphs JSON, RF2 or KRSS";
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
        self.provenance.start_file(&source.name);
        if syntax == Syntax::Krss { krss::read(self, source) } else { self.read_owl(source, syntax, path, depth) }
    }

    #[cfg(feature = "owl")]
    fn read_owl(&mut self, source: &Source, syntax: Syntax, path: &Path, depth: usize) -> Result<()> {
        let header = owl::read(self, &source.verbatim(), syntax)?;
        self.identities.extend(header.identities);
        imports::read(self, &header.imports, path, depth)
    }

    #[cfg(not(feature = "owl"))]
    fn read_owl(&mut self, source: &Source, syntax: Syntax, _: &Path, _: usize) -> Result<()> {
        Err(crate::Error::invalid(format!(
            "{} is in {syntax}, but this build of slmo lacks the `owl` feature and reads only KRSS",
            source.name
        )))
    }

    fn imported(&mut self, kind: Kind, form: Form, text: &str) -> u32 {
        let number = self.signature.intern(kind, form, text);
        self.signature.mark_imported(kind, number);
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
}
