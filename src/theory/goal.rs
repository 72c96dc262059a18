//! Goals over stored terms.

use crate::reasoner::Axiom;
use crate::syntax::{Relation, Span};
use crate::term::TermId;

/// Where a statement was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Origin {
    pub source: usize,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Goal {
    pub left: TermId,
    pub relation: Relation,
    pub right: TermId,
    /// `None` for a goal that comes from an ontology or from slmo itself.
    pub origin: Option<Origin>,
}

impl Goal {
    pub fn new(left: TermId, relation: Relation, right: TermId) -> Self {
        Self { left, relation, right, origin: None }
    }

    pub fn entailing(axiom: Axiom) -> Self {
        match axiom {
            Axiom::Inclusion(sub, sup) => Self::new(sub, Relation::Below, sup),
            Axiom::Equivalence(left, right) => Self::new(left, Relation::Equal, right),
        }
    }

    pub fn negated(self) -> Self {
        Self { relation: self.relation.negated(), ..self }
    }

    /// What the goal says if it is positive, and what it denies if it is negative.
    pub fn axiom(&self) -> Axiom {
        if self.relation.is_symmetric() {
            Axiom::Equivalence(self.left, self.right)
        } else {
            Axiom::Inclusion(self.left, self.right)
        }
    }

    pub fn is_negative(&self) -> bool {
        self.relation.is_negative()
    }

    pub fn sides(&self) -> [TermId; 2] {
        [self.left, self.right]
    }

    pub fn map(self, mut change: impl FnMut(TermId) -> TermId) -> Self {
        Self { left: change(self.left), right: change(self.right), ..self }
    }

    /// Whether the goal holds, given a test for subsumption.
    pub fn holds(&self, mut is_below: impl FnMut(TermId, TermId) -> bool) -> bool {
        self.axiom().inclusions().all(|(sub, sup)| is_below(sub, sup)) != self.is_negative()
    }
}
