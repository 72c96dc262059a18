//! The language of values: the individuals, data and loops that a value may have, and the laws that relate them.
//!
//! A value may have those of the problem and its background, and what lies above them: `q Self` for a role q above an
//! r with `r Self`, and the datatypes of a literal. This module puts those names into the store. Its laws are ordinary
//! axioms, so the search needs no rule for them.

mod data;
mod laws;
mod loops;
mod mobility;

pub(crate) use mobility::Reach;

use super::{Kind, Ontology, Site};
use crate::reasoner::Axiom;
use crate::term::{Name, Role, Sort, TermId};

/// The special names that a value may have, at the time when this was taken. Later names have greater numbers.
pub(crate) struct Language {
    individuals: usize,
    data: usize,
    loops: Vec<Role>,
}

impl Language {
    /// The same, with every literal and datatype.
    pub fn with_any_data(self) -> Self {
        Self { data: usize::MAX, ..self }
    }

    pub fn has(&self, name: Name) -> bool {
        match name.sort() {
            Sort::Individual(number) => (number as usize) < self.individuals,
            Sort::Data(number) => (number as usize) < self.data,
            Sort::Loop(role) => self.loops.contains(&role),
            Sort::Class(_) | Sort::Marker(_) | Sort::Fresh(_) => true,
        }
    }
}

impl Ontology {
    pub(crate) fn language(&self) -> Language {
        let loops = self.terms.loops().iter().map(|own| own.0).collect();
        Language { individuals: self.signature.count(Kind::Individual), data: self.signature.count(Kind::Data), loops }
    }

    /// Whether its store has a literal or a datatype.
    pub(crate) fn has_data(&self) -> bool {
        (0..self.signature.count(Kind::Data) as u32).any(|number| self.terms.find_name(Name::data(number)).is_some())
    }

    /// If so, it has no name that needs a law.
    pub(crate) fn has_only_classes_and_individuals(&self) -> bool {
        !self.has_data() && self.terms.loops().is_empty()
    }

    /// Adds the names and laws that a question needs. It has the terms `asked`, and its variables have this `reach`.
    pub(crate) fn admit(&mut self, asked: &[TermId], reach: Reach) {
        let known = self.laws.len();
        self.relate_values(asked, reach);
        // An individual that links to itself gets a loop only once that is in the store.
        let is_loop = |term| self.terms.loops().iter().any(|own| own.1 == term);
        if known < self.laws.len() || self.terms.subterms(asked.iter().copied()).into_iter().any(is_loop) {
            self.add_global_consequences();
        }
    }

    /// The same, for a caller that draws the consequences for individuals itself.
    pub(super) fn relate_values(&mut self, asked: &[TermId], reach: Reach) {
        self.provenance.site = Site::BuiltIn;
        self.relate_loops();
        self.relate_data(asked, reach);
    }

    fn state_law(&mut self, sub: TermId, sup: TermId) {
        if self.laws.insert(Axiom::Inclusion(sub, sup)) {
            self.state(Axiom::Inclusion(sub, sup));
        }
    }
}
