//! Parsing theory files and following their imports.

use std::path::{Path, PathBuf};

use super::Origin;
use super::text::{Line, Transcript};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::MAX_IMPORT_DEPTH;
use crate::ontology::{Ontology, Syntax};
use crate::syntax::{Document, Expr, Notation, Source, Span, Statement, Symbol, Term};

/// A term in a statement.
pub(super) enum Operand {
    Written(Expr),
    Built(Term),
}

/// The statements of all theory files. Ontologies go straight to the background.
#[derive(Default)]
pub(super) struct Files {
    pub sources: Vec<Source>,
    pub statements: Vec<(Origin, Statement<Operand>)>,
    pub notation: Notation,
    pub transcript: Transcript,
    /// The theories being read, each importing the next, by canonical path and by name.
    importers: Vec<(PathBuf, String)>,
}

impl Files {
    pub fn add_variables(&mut self, source: Source, names: Vec<Symbol>) {
        self.statements.push((Origin { source: self.sources.len(), span: Span::default() }, Statement::Vars(names)));
        self.sources.push(source);
    }

    /// Adds a statement that the library's user has built, and declares its variables.
    pub fn add_value(&mut self, statement: Statement<Term>) -> Result<()> {
        let source = Source::new("<value>", statement.abridged());
        let origin = Origin { source: self.sources.len(), span: (0..source.text.len()).into() };
        if matches!(&statement, Statement::Role { chain, .. } if chain.is_empty()) {
            return Err(source.error(
                ErrorKind::Invalid,
                origin.span,
                "a chain needs a role; for a reflexive r, state `1 <= r Self`",
            ));
        }
        self.transcript.lines.push(Line::Built(statement.clone()));
        let mut variables = Vec::new();
        let statement = statement.map(|term| {
            variables.extend(term.variables().into_iter().filter(|name| name.is_variable));
            Operand::Built(term)
        });
        self.statements.extend([(origin, Statement::Vars(variables)), (origin, statement)]);
        self.sources.push(source);
        Ok(())
    }

    pub fn add_theory_file(&mut self, background: &mut Ontology, path: &Path) -> Result<()> {
        self.add_theory(background, Source::read(path)?, path)
    }

    pub fn add_theory(&mut self, background: &mut Ontology, source: Source, path: &Path) -> Result<()> {
        let document = Document::parse(&source).map_err(|error| match Syntax::detect(&source) {
            Ok(Some(syntax)) if syntax != Syntax::Krss || source.text.contains("(define-") => Error::invalid(format!(
                "{} is an ontology in {syntax}, not a theory; import it, or pass it with --ontology",
                source.name
            )),
            Err(mix_up) => mix_up,
            Ok(_) => error,
        })?;
        let (number, is_imported) = (self.sources.len(), !self.importers.is_empty());
        if self.notation == Notation::Ascii && !is_imported {
            self.notation = document.notation;
        }
        let canonical = path.canonicalize().unwrap_or_default();
        background.files.push(canonical.clone());
        self.transcript.files.push(canonical.clone());
        self.importers.push((canonical, source.name.clone()));
        self.sources.push(source);
        for (span, statement) in document.statements {
            match &statement {
                Statement::Import(target) => {
                    let target = path.parent().unwrap_or(Path::new("")).join(target);
                    self.import(background, &target).map_err(|error| error.at(self.sources[number].place(span)))?;
                }
                // An expectation and the choice of a set are about the file that they stand in.
                Statement::Expect(_) | Statement::Set(_) if is_imported => {}
                _ => {
                    let origin = Origin { source: number, span };
                    if !matches!(statement, Statement::Vars(_) | Statement::Free(_) | Statement::Setting(_)) {
                        self.transcript.lines.push(Line::Written(origin));
                    }
                    self.statements.push((origin, statement.map(Operand::Written)));
                }
            }
        }
        self.importers.pop();
        Ok(())
    }

    fn import(&mut self, background: &mut Ontology, path: &Path) -> Result<()> {
        if path.to_string_lossy().contains("://") {
            return Err(Error::new(
                ErrorKind::Io,
                "slmo never uses the network; download the file and import it by its path",
            ));
        }
        let canonical = path.canonicalize().map_err(|cause| Error::io("import", path, &cause))?;
        if let Some(start) = self.importers.iter().position(|(importer, _)| *importer == canonical) {
            let names: Vec<&str> =
                self.importers[start..].iter().chain([&self.importers[start]]).map(|(_, name)| name.as_str()).collect();
            return Err(Error::invalid(format!("the imports are circular: {}", names.join(" -> "))));
        }
        if self.importers.len() >= MAX_IMPORT_DEPTH {
            return Err(Error::limit(format!("imports may be nested at most {MAX_IMPORT_DEPTH} deep")));
        }
        if background.files.contains(&canonical) {
            return Ok(());
        }
        self.add_any_file(background, path)
    }

    pub fn add_any_file(&mut self, background: &mut Ontology, path: &Path) -> Result<()> {
        if path.is_dir() {
            return background.read_path(path);
        }
        let source = Source::read(path)?;
        let is_theory =
            path.extension().is_some_and(|extension| extension == "slmo") || Syntax::detect(&source)?.is_none();
        if is_theory { self.add_theory(background, source, path) } else { background.read(&source, path) }
    }
}
