//! The EL part of an ontology: its names, readers and writers.

mod axioms;
mod data;
mod datatype;
mod excerpt;
mod justify;
mod language;
mod operators;
mod provenance;
mod read;
mod signature;
mod spell;
mod summary;
pub(crate) mod vocabulary;
mod write;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

pub(crate) use data::Literal;
#[cfg(feature = "owl")]
use data::{Qualifier, unescape};
pub use justify::StatedAxiom;
pub(crate) use language::{Language, Reach};
use provenance::Provenance;
pub(crate) use provenance::Site;
pub(crate) use read::Syntax;
pub use signature::Naming;
pub(crate) use signature::{Entity, Kind, Signature, local_name, obo_curie};
pub(crate) use spell::shared_term;
pub use summary::Summary;
pub use write::SaveFormat;
#[cfg(feature = "owl")]
use write::percent_encoded;
pub(crate) use write::{absolute_iri, write_definitions};

use crate::error::{Error, Result, Warning};
use crate::reasoner::{Axiom, Tbox};
use crate::syntax::Source;
use crate::term::Terms;

/// The EL part of an ontology and of its imports, with a count of what lies outside EL.
///
/// It never changes once it is loaded. In an `Arc`, it is the background of any number of theories and threads: see
/// [`TheoryBuilder::with_background`](crate::TheoryBuilder::with_background).
#[derive(Clone, Default)]
pub struct Ontology {
    pub(crate) terms: Terms,
    pub(crate) signature: Signature,
    pub(crate) tbox: Tbox,
    /// The axioms of `tbox` that only say what literals, datatypes and `Self` mean.
    laws: FxHashSet<Axiom>,
    pub(crate) skipped: BTreeMap<String, usize>,
    pub(crate) provenance: Provenance,
    pub(crate) warnings: Vec<Warning>,
    /// Every file that was read, by canonical path.
    pub(crate) files: Vec<PathBuf>,
    /// A class to read as `owl:Thing`: an IRI, a local name or an OBO id.
    pub(crate) thing_alias: Option<String>,
    /// What was there after the first of two files.
    pub(crate) first_file: Option<Extent>,
    /// The ontology IRIs of the files that were read.
    #[cfg(feature = "owl")]
    identities: Vec<String>,
    pub(crate) missing_imports: Vec<String>,
    /// The names of the files that were asked for, without their folders.
    pub(crate) titles: Vec<String>,
    index: excerpt::LazyIndex,
}

#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub classes: usize,
    pub axioms: usize,
}

impl Ontology {
    /// Reads a file in any supported syntax, with those of its imports that are local files, or the folder of a
    /// SNOMED CT release.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let mut ontology = Self::default();
        ontology.add_file(path.as_ref())?;
        Ok(ontology)
    }

    /// Reads two files as one ontology, which [`Ontology::scan`] searches across them.
    pub fn load_two(first: impl AsRef<Path>, second: impl AsRef<Path>) -> Result<Self> {
        let mut ontology = Self::load(first)?;
        ontology.first_file =
            Some(Extent { classes: ontology.signature.classes().count(), axioms: ontology.tbox.axioms.len() });
        ontology.add_file(second.as_ref())?;
        Ok(ontology)
    }

    /// Reads an ontology from text. Imports are looked for in the current folder.
    pub fn parse(text: &str) -> Result<Self> {
        let mut ontology = Self::default();
        ontology.read(&Source::new("<ontology>", text), Path::new(""))?;
        Ok(ontology)
    }

    /// What the user should know about the files, such as a missing import.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The axioms that were left out whole or in part, by kind.
    pub fn skipped(&self) -> &BTreeMap<String, usize> {
        &self.skipped
    }

    /// The IRIs of the imports that were not found.
    pub fn missing_imports(&self) -> &[String] {
        &self.missing_imports
    }

    /// What an answer must say if some axioms were left out. Otherwise it is empty.
    pub(crate) fn skipped_line(&self) -> String {
        let kinds: Vec<String> = self.skipped.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
        if kinds.is_empty() {
            String::new()
        } else {
            format!("This is about the EL part. Left out: {}\n", kinds.join(", "))
        }
    }

    fn add_file(&mut self, path: &Path) -> Result<()> {
        self.titles.extend(path.file_name().map(|name| name.to_string_lossy().into_owned()));
        if path.is_dir() {
            return self.read_path(path);
        }
        let source = Source::read(path)?;
        if source.text.trim().is_empty() {
            return Err(Error::invalid(format!("{} is empty; expected an ontology", source.name)));
        }
        self.read(&source, path)
    }
}

impl std::fmt::Debug for Ontology {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Ontology")
            .field("files", &self.files)
            .field("axioms", &self.tbox.axioms.len())
            .finish_non_exhaustive()
    }
}
