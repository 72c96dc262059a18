//! Which of two files a class belongs to.

use super::catalog::{Catalog, Pair};
use crate::ontology::Ontology;
use crate::term::TermId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    First,
    Second,
}

/// The side of each class. It is empty if there is one file.
#[derive(Default)]
pub(super) struct Sides(Vec<Side>);

impl Sides {
    /// A class belongs to the first file with an axiom about it, or else to the first that names it.
    pub fn new(ontology: &Ontology, catalog: &Catalog) -> Self {
        let Some(first) = ontology.first_file else { return Self::default() };
        let mut sides = vec![Side::Second; 1 + catalog.classes().count()];
        let subjects = |axioms: &[crate::reasoner::Axiom]| -> Vec<_> {
            axioms.iter().filter_map(|axiom| ontology.terms.as_name(axiom.sides()[0])).collect()
        };
        let (early, late) = ontology.tbox.axioms.split_at(first.axioms.min(ontology.tbox.axioms.len()));
        let named = ontology.signature.classes().take(first.classes).collect();
        for (names, side) in [(named, Side::First), (subjects(late), Side::Second), (subjects(early), Side::First)] {
            let classes = names.into_iter().filter_map(|name| catalog.terms.find_name(name));
            classes.filter(|&class| catalog.is_class(class)).for_each(|class| sides[usize::from(class)] = side);
        }
        Self(sides)
    }

    pub fn are_two(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn of(&self, class: TermId) -> Side {
        self.0.get(usize::from(class)).copied().unwrap_or(Side::First)
    }

    /// The side on which the partners of `class` are.
    pub fn opposite(&self, class: TermId) -> Side {
        if self.are_two() && self.of(class) == Side::First { Side::Second } else { Side::First }
    }

    pub fn admit(&self, [one, other]: Pair) -> bool {
        self.opposite(one) == self.of(other)
    }
}
