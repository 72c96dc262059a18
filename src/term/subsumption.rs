//! Structural subsumption, and the absorption that it drives in reduced forms.

use smallvec::SmallVec;

use super::{Atom, BelowIndex, Features, NARROW, Position, TermId, Terms, View};
use crate::limits::deeper;

type Atoms = SmallVec<[TermId; 8]>;

impl Terms {
    /// Whether `sub ⊑ sup`: every atom of `sup` is above an atom of `sub`.
    pub fn is_below(&mut self, sub: TermId, sup: TermId) -> bool {
        if sub == sup {
            return true;
        }
        let (lower, upper) = (self.summary(sub), self.summary(sup));
        if lower.depth < upper.depth || upper.paths & !lower.paths != 0 {
            return false;
        }
        if upper.depth == 0 {
            return self.conjuncts(sup).iter().all(|atom| self.conjuncts(sub).binary_search(atom).is_ok());
        }
        if let Some(&known) = self.known_subsumptions.get(&(sub, sup)) {
            return known;
        }
        let holds = deeper(|| self.covers_every_atom(sub, sup));
        self.known_subsumptions.insert((sub, sup), holds);
        holds
    }

    fn covers_every_atom(&mut self, sub: TermId, sup: TermId) -> bool {
        let have = self.conjuncts(sub);
        let missing: Atoms =
            self.conjuncts(sup).iter().copied().filter(|atom| have.binary_search(atom).is_err()).collect();
        if !missing.iter().all(|&atom| self.may_have_another_below(atom)) {
            return false;
        }
        let mut index = (have.len() > NARROW && !missing.is_empty())
            .then(|| self.indexes.remove(&sub).unwrap_or_else(|| BelowIndex::new(self.conjuncts(sub).iter().copied())));
        let covers = missing.into_iter().all(|atom| {
            let rivals = self.rivals(self.conjuncts(sub), index.as_mut(), atom);
            self.has_another_below(&rivals, atom)
        });
        self.indexes.extend(index.map(|index| (sub, index)));
        covers
    }

    /// The atoms that lie above another one of `atoms`, in the order given.
    pub(super) fn absorbed(&mut self, atoms: &[TermId]) -> Vec<TermId> {
        let compound: Atoms = atoms.iter().copied().filter(|&atom| self.may_have_another_below(atom)).collect();
        let mut index = (compound.len() > NARROW).then(|| BelowIndex::new(compound.iter().copied()));
        let is_absorbed = |&atom: &TermId| {
            let rivals = self.rivals(&compound, index.as_mut(), atom);
            self.has_another_below(&rivals, atom)
        };
        compound.iter().copied().filter(is_absorbed).collect()
    }

    /// Those of `atoms` that their index, if there is one, lets be below `atom`.
    fn rivals(&self, atoms: &[TermId], index: Option<&mut BelowIndex>, atom: TermId) -> Atoms {
        match index {
            Some(index) => index.candidates(&mut &*self, atom).into_iter().map(|position| atoms[position]).collect(),
            None => atoms.into(),
        }
    }

    /// Whether an atom other than `atom` can be below it.
    fn may_have_another_below(&self, atom: TermId) -> bool {
        match self.atom(atom) {
            Some(Atom::Existential(role, _)) => !self.is_free(role),
            Some(Atom::Constant(_) | Atom::Variable) | None => false,
        }
    }

    fn has_another_below(&mut self, rivals: &[TermId], atom: TermId) -> bool {
        match self.atom(atom) {
            Some(Atom::Existential(role, filler)) => rivals.iter().any(|&rival| {
                rival != atom
                    && self.as_apply(rival).is_some_and(|(own, lower)| own == role && self.is_below(lower, filler))
            }),
            Some(Atom::Constant(_) | Atom::Variable) | None => false,
        }
    }
}

/// Terms as they stand: every name is a constant.
impl View for &Terms {
    fn features(&mut self, term: TermId, _: Position, enough: usize) -> Features {
        self.conjuncts(term).iter().take(enough).filter_map(|&atom| self.atom(atom)).collect()
    }
}
