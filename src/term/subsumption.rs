//! Structural subsumption, and the absorption that it drives in reduced forms.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Role, TermId, Terms};
use crate::limits::deeper;

/// Up to this many atoms are compared pair by pair. More are indexed first.
const NARROW: usize = 16;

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
        let missing: SmallVec<[TermId; 8]> =
            self.conjuncts(sup).iter().copied().filter(|atom| have.binary_search(atom).is_err()).collect();
        if missing.is_empty() {
            return true;
        }
        let index = ApplyIndex::new(self, have);
        missing.into_iter().all(|atom| index.has_another_below(self, atom))
    }

    /// The atoms that lie above another one of `atoms`, in the order given.
    pub(super) fn absorbed(&mut self, atoms: &[TermId]) -> Vec<TermId> {
        let index = ApplyIndex::new(self, atoms);
        atoms.iter().copied().filter(|&atom| index.has_another_below(self, atom)).collect()
    }
}

/// The operator atoms of a meet. A filler can only be below those whose names it has too.
struct ApplyIndex {
    all: SmallVec<[(Role, TermId); 8]>,
    by_name: FxHashMap<TermId, Vec<(Role, TermId)>>,
}

impl ApplyIndex {
    fn new(terms: &Terms, atoms: &[TermId]) -> Self {
        let all: SmallVec<_> = atoms.iter().filter_map(|&atom| terms.as_apply(atom)).collect();
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        if all.len() > NARROW {
            for &(role, filler) in &all {
                for name in top_names(terms, filler) {
                    by_name.entry(name).or_default().push((role, filler));
                }
            }
        }
        Self { all, by_name }
    }

    fn has_another_below(&self, terms: &mut Terms, atom: TermId) -> bool {
        let Some((role, filler)) = terms.as_apply(atom) else { return false };
        let mut rivals = &self.all[..];
        if rivals.len() > NARROW {
            let holders = top_names(terms, filler).map(|name| self.by_name.get(&name).map_or(&[][..], Vec::as_slice));
            rivals = holders.min_by_key(|holders| holders.len()).unwrap_or(rivals);
        }
        rivals.iter().any(|&(other_role, other)| other_role == role && other != filler && terms.is_below(other, filler))
    }
}

fn top_names(terms: &Terms, term: TermId) -> impl Iterator<Item = TermId> {
    terms.conjuncts(term).iter().copied().filter(|&atom| terms.as_name(atom).is_some())
}
