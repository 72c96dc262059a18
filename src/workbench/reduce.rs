//! The reduced form of a term (section 3 of the paper).

use crate::error::Result;
use crate::ontology::{Naming, Ontology};
use crate::syntax::{Expr, Term};
use crate::term::TermId;
use crate::theory::Resolver;

/// A term store for terms that belong to no theory.
#[derive(Default)]
pub(super) struct Scratch(pub Ontology);

impl Scratch {
    pub fn add(&mut self, term: &Expr) -> Result<TermId> {
        Resolver::new(&mut self.0, None).term(term)
    }

    pub fn spell(&self, term: TermId) -> Term {
        Term(self.0.signature.spell_term(&self.0.terms, term, Naming::Ids))
    }
}

impl Term {
    /// The reduced form, with its conjuncts sorted. Two terms are equivalent exactly if their reduced forms are equal.
    ///
    /// ```
    /// let term: slmo::Term = "r(A) & 1 & r(B & A)".parse()?;
    /// assert_eq!(term.reduce()?.to_string(), "r(A & B)");
    /// # Ok::<(), slmo::Error>(())
    /// ```
    pub fn reduce(&self) -> Result<Self> {
        let mut scratch = Scratch::default();
        let reduced = scratch.add(&self.0)?;
        Ok(scratch.spell(reduced))
    }

    /// The role depth: the greatest nesting of operators.
    pub fn depth(&self) -> Result<usize> {
        let mut scratch = Scratch::default();
        let term = scratch.add(&self.0)?;
        Ok(scratch.0.terms.depth(term) as usize)
    }
}
