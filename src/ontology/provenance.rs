//! Where each axiom was stated, and which axioms were left out.

use crate::reasoner::{Axiom, RoleAxiom};
use crate::term::TermId;

/// Where an axiom stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Site {
    /// It follows from the meaning of OWL's own vocabulary.
    #[default]
    BuiltIn,
    Line {
        file: u32,
        line: u32,
    },
    /// In a theory: the number of its source, and its bytes there.
    Statement {
        source: u32,
        start: u32,
        end: u32,
    },
}

/// An axiom that is not used in full.
#[derive(Clone)]
pub(crate) struct Omission {
    pub kind: Box<str>,
    pub site: Site,
    /// It has no effect on a question unless one of these has.
    pub premises: Vec<TermId>,
    /// A term with all its names and roles.
    pub signature: TermId,
    /// Whether only unification lacks a rule for it.
    pub is_classified: bool,
}

/// A log that only grows, whatever is done with the axioms.
#[derive(Clone, Default)]
pub(crate) struct Provenance {
    pub(super) file_names: Vec<Box<str>>,
    pub axioms: Vec<(Axiom, Site)>,
    pub role_axioms: Vec<(RoleAxiom, Site)>,
    /// Those of the long lists of disjoint classes, by their numbers. `axioms` lacks their members.
    pub(super) lists: Vec<Site>,
    pub omissions: Vec<Omission>,
    /// That of the axioms that come next.
    pub site: Site,
}

impl Provenance {
    /// An empty log that knows the same files and lists.
    pub fn of_files(&self) -> Self {
        Self { file_names: self.file_names.clone(), lists: self.lists.clone(), ..Self::default() }
    }

    pub fn start_file(&mut self, name: &str) {
        self.file_names.push(name.into());
        self.move_to_line(1);
    }

    pub fn files(&self) -> usize {
        self.file_names.len()
    }

    /// The line is one of the last file that was started.
    pub fn move_to_line(&mut self, line: usize) {
        self.site = Site::Line { file: self.files().saturating_sub(1) as u32, line: line as u32 };
    }

    /// The file and the line, unless `site` is not in an ontology.
    pub fn locate(&self, site: Site) -> Option<(&str, usize)> {
        let Site::Line { file, line } = site else { return None };
        Some((self.file_names.get(file as usize)?, line as usize))
    }
}
