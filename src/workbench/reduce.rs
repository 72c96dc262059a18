//! The reduced form of a term (section 3 of the paper).

use crate::limits::deeper;
use crate::ontology::{Kind, Naming, Ontology};
use crate::syntax::{Expr, Term};
use crate::term::{Name, Role, TermId};

/// A term store for terms that belong to no theory.
#[derive(Default)]
pub(super) struct Scratch(pub Ontology);

impl Scratch {
    pub fn add(&mut self, term: &Expr) -> TermId {
        let parts = match term {
            Expr::Top => &[],
            Expr::Meet(parts) => &parts[..],
            Expr::Name(name) => {
                return self.0.terms.name(Name(self.0.signature.intern(Kind::Class, name.form, &name.text)));
            }
            Expr::Apply(role, filler) => {
                let filler = deeper(|| self.add(filler));
                return self.0.terms.apply(Role(self.0.signature.intern(Kind::Role, role.form, &role.text)), filler);
            }
        };
        let parts: Vec<TermId> = deeper(|| parts.iter().map(|part| self.add(part)).collect());
        self.0.terms.meet(&parts)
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
    /// assert_eq!(term.reduce().to_string(), "r(A & B)");
    /// # Ok::<(), slmo::Error>(())
    /// ```
    #[must_use]
    pub fn reduce(&self) -> Self {
        let mut scratch = Scratch::default();
        let reduced = scratch.add(&self.0);
        scratch.spell(reduced)
    }

    /// The role depth: the greatest nesting of operators.
    pub fn depth(&self) -> usize {
        let mut scratch = Scratch::default();
        let term = scratch.add(&self.0);
        scratch.0.terms.depth(term) as usize
    }
}
