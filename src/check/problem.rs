//! What the checker is given: the statements of a theory as plain data.

use super::terms::{Role, Term, Terms};
use crate::syntax::{Relation, Setting};

/// A lower and an upper term.
pub(crate) type Inclusion = (Term, Term);

#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub left: Term,
    pub relation: Relation,
    pub right: Term,
}

impl Goal {
    /// What a positive goal asks for, or what a negative one denies as a whole.
    pub fn inclusions(self) -> impl Iterator<Item = Inclusion> {
        std::iter::once((self.left, self.right)).chain(self.relation.is_symmetric().then_some((self.right, self.left)))
    }
}

#[derive(Clone, Default)]
pub(crate) struct Problem {
    pub terms: Terms,
    pub variables: Vec<Term>,
    pub goals: Vec<Goal>,
    pub setting: Setting,
    pub inclusions: Vec<Inclusion>,
    /// If one side is a name that the axiom defines, it is the first.
    pub equivalences: Vec<(Term, Term)>,
    pub ranges: Vec<(Role, Term)>,
    /// Each chain of roles with the role above it. A chain of one is a subrole.
    pub role_axioms: Vec<(Vec<Role>, Role)>,
    /// The individuals, data values and `r Self`. No rule knows what they mean, so no proof may come near them.
    pub special_names: Vec<Term>,
    pub has_top_property: bool,
    pub has_nothing: bool,
    /// The readers drop conjuncts that others imply. These are the meets as they were written and as they were kept.
    pub reductions: Vec<(Term, Term)>,
}
