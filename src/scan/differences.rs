//! Where two definitions differ, and which primitive classes can be the variables there.

use std::cell::Cell;

use smallvec::SmallVec;

use super::catalog::Catalog;
use crate::term::TermId;

/// With enough variables any two definitions unify.
const MAX_VARIABLES: usize = 3;
const MAX_DEPTH: usize = 6;
const MAX_UNFOLDINGS: usize = 2;
const MAX_STEPS: usize = 200;
const MAX_WIDTH: usize = 40;

pub(super) type Atoms = SmallVec<[TermId; 3]>;

/// One side has `variable` where the other has the atoms `opposite`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Mismatch {
    pub variable: TermId,
    pub opposite: Atoms,
}

/// The ways to settle one difference. There are two if both sides have a primitive class.
pub(super) type Choice = SmallVec<[Mismatch; 2]>;

/// One side of a comparison.
#[derive(Clone)]
struct Operand {
    /// The term whose subsumers are known.
    whole: TermId,
    atoms: Atoms,
}

/// The differences between two classes, given their definitions. `None` if variables cannot settle them.
pub(super) fn differences(catalog: &Catalog, classes: [TermId; 2], bodies: [TermId; 2]) -> Option<Vec<Choice>> {
    let sides = bodies.map(|body| Operand { whole: body, atoms: catalog.terms.conjuncts(body).into() });
    let mut choices = Differ { catalog, classes, steps: Cell::new(MAX_STEPS) }.compare(sides, 0)?;
    choices.sort();
    choices.dedup();
    (1..=MAX_VARIABLES).contains(&choices.len()).then_some(choices)
}

struct Differ<'a> {
    catalog: &'a Catalog<'a>,
    classes: [TermId; 2],
    /// How many more pairs of fillers may be compared.
    steps: Cell<usize>,
}

impl Differ<'_> {
    /// Tries the sides as they are, and then with more and more of their defined names written out.
    fn compare(&self, mut sides: [Operand; 2], depth: usize) -> Option<Vec<Choice>> {
        for _ in 0..=MAX_UNFOLDINGS {
            if depth > MAX_DEPTH || sides.iter().any(|side| side.atoms.len() > MAX_WIDTH) {
                return None;
            }
            if let found @ Some(_) = self.settle(&sides).or_else(|| self.decompose(&sides, depth)) {
                return found;
            }
            let unfolded = [0, 1].map(|side| self.unfold(&sides[side], &sides[1 - side]));
            if (0..2).all(|side| unfolded[side].atoms == sides[side].atoms) {
                return None;
            }
            sides = unfolded;
        }
        None
    }

    /// The atoms of `side` that do not follow from `other`.
    fn own(&self, side: &Operand, other: &Operand) -> Atoms {
        side.atoms
            .iter()
            .copied()
            .filter(|atom| !other.atoms.contains(atom) && !self.catalog.is_below(other.whole, *atom))
            .collect()
    }

    fn unfold(&self, side: &Operand, other: &Operand) -> Operand {
        let own = self.own(side, other);
        let body = |atom: &TermId| self.catalog.class(*atom).definitions.first();
        let written_out = side.atoms.iter().flat_map(|atom| {
            match Some(atom).filter(|atom| own.contains(atom) && self.catalog.is_class(**atom)).and_then(body) {
                Some(&body) => self.catalog.terms.conjuncts(body),
                None => std::slice::from_ref(atom),
            }
        });
        let mut atoms: Atoms = written_out.copied().collect();
        atoms.sort_unstable();
        atoms.dedup();
        Operand { atoms, ..*side }
    }

    /// No difference, or one that a single variable settles.
    fn settle(&self, sides: &[Operand; 2]) -> Option<Vec<Choice>> {
        let own = [0, 1].map(|side| self.own(&sides[side], &sides[1 - side]));
        if own.iter().all(SmallVec::is_empty) {
            return Some(Vec::new());
        }
        let mismatch = |side: usize| {
            // A side that follows from the other can still have a class to narrow.
            let unshared = sides[side].atoms.iter().copied().filter(|atom| !sides[1 - side].atoms.contains(atom));
            let differing: Atoms = if own[side].is_empty() { unshared.collect() } else { own[side].clone() };
            let &[variable] = &differing[..] else { return None };
            let class = self
                .catalog
                .is_class(variable)
                .then(|| self.catalog.class(variable))
                .filter(|class| class.is_primitive)?;
            let is_needed = |atom: &TermId| !sides[side].atoms.contains(atom) || class.told.contains(atom);
            let opposite: Atoms = sides[1 - side].atoms.iter().copied().filter(is_needed).collect();
            let is_sound = !opposite.is_empty() && !self.classes.iter().any(|class| opposite.contains(class));
            is_sound.then_some(Mismatch { variable, opposite })
        };
        let choice: Choice = (0..2).filter_map(mismatch).collect();
        (!choice.is_empty()).then(|| vec![choice])
    }

    /// Pairs off operator atoms, each with the partner that differs least, and settles the rest.
    fn decompose(&self, sides: &[Operand; 2], depth: usize) -> Option<Vec<Choice>> {
        let (mut rest, mut choices) = (sides.clone(), Vec::new());
        for &atom in sides[0].atoms.iter().filter(|atom| !sides[1].atoms.contains(atom)) {
            let partners = rest[1].atoms.iter().copied().filter(|partner| !sides[0].atoms.contains(partner));
            if let Some((found, partner)) = self.closest(atom, partners, depth) {
                rest[0].atoms.retain(|other| *other != atom);
                rest[1].atoms.retain(|other| *other != partner);
                choices.extend(found);
            }
            if choices.len() > MAX_VARIABLES {
                return None;
            }
        }
        if let Some(found) = self.settle(&rest) {
            return Some([choices, found].concat());
        }
        // An atom that is left over may share a partner with another.
        for side in 0..2 {
            for atom in self.own(&rest[side], &rest[1 - side]).into_iter().filter(|&atom| !self.catalog.is_class(atom))
            {
                choices.extend(self.closest(atom, sides[1 - side].atoms.iter().copied(), depth)?.0);
                rest[side].atoms.retain(|other| *other != atom);
            }
        }
        Some([choices, self.settle(&rest)?].concat())
    }

    fn closest(
        &self,
        atom: TermId,
        partners: impl Iterator<Item = TermId>,
        depth: usize,
    ) -> Option<(Vec<Choice>, TermId)> {
        let terms = &self.catalog.terms;
        let (role, filler) = terms.as_apply(atom)?;
        let compare = |partner| {
            let (_, other) = terms.as_apply(partner).filter(|apply| apply.0 == role)?;
            self.steps.set(self.steps.get().checked_sub(1)?);
            let fillers = [filler, other].map(|whole| Operand { whole, atoms: terms.conjuncts(whole).into() });
            Some((self.compare(fillers, depth + 1)?, partner))
        };
        partners.filter_map(compare).min_by_key(|(found, _)| found.len())
    }
}
