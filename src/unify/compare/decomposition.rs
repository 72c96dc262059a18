//! Decomposition: `s ⊑ q(D)` because of one existential atom `r(C)` of s.
//!
//! Without role axioms that needs `r = q` and `C ⊑ D`. In general it needs `C ⊑ w(D)` for a residual w of q by r,
//! and C counts together with the ranges of r. An atom `r Self` is like `r(s)`.

use std::sync::Arc;

use smallvec::SmallVec;

use super::comparer::{Comparer, Outlook};
use super::top_level::TopLevel;
use crate::reasoner::Word;
use crate::term::{BelowIndex, NARROW, Role, TermId};

/// Residuals may add this many operators to a filler of the problem. Some chains would add them without end.
const MAX_ADDED_DEPTH: usize = 3;

/// A lower and an upper term.
pub(in crate::unify) type Inclusion = (TermId, TermId);

/// The inclusions of which one holds if a decomposition does. None of them is known never to hold.
#[derive(Default)]
pub(in crate::unify) struct Decompositions {
    pub inclusions: SmallVec<[Inclusion; 4]>,
    /// Whether there is just one, and it always holds.
    is_certain: bool,
    /// Whether role chains give more of them than are listed.
    pub is_cut_short: bool,
}

impl Decompositions {
    pub fn outlook(&self) -> Outlook {
        match self {
            Self { is_certain: true, .. } => Outlook::Always,
            Self { inclusions, is_cut_short: false, .. } if inclusions.is_empty() => Outlook::Never,
            _ => Outlook::Open,
        }
    }
}

impl Comparer {
    pub fn decompositions(&mut self, lower: &TopLevel, atom: TermId) -> Decompositions {
        let mut found = Decompositions::default();
        let Some((role, wanted)) = self.terms.as_apply(atom) else {
            // A term is unsatisfiable if one of its fillers is.
            for &own in lower.applies.iter().take(if self.nothing() == Some(atom) { usize::MAX } else { 0 }) {
                let filler = self.filler(own);
                self.consider(&mut found, (filler, atom));
            }
            return found;
        };
        let is_simple = self.axioms.as_ref().is_none_or(|axioms| axioms.reasoner.roles().is_simple(role));
        // A wide meet is first narrowed down to its atoms by the index.
        let is_small = lower.applies.len() <= NARROW || self.terms.is_atom(lower.term);
        if !is_simple && is_small && self.is_ground(lower.term) {
            self.successors(lower, role).into_iter().for_each(|next| self.consider(&mut found, (next, wanted)));
            return found;
        }
        self.consider_loops(&mut found, lower, atom);
        for own in self.candidates(lower, atom) {
            let Some((own_role, _)) = self.terms.as_apply(own) else { continue };
            if !is_simple {
                self.consider_residuals(&mut found, own, atom);
            } else if self
                .axioms
                .as_ref()
                .map_or(own_role == role, |axioms| axioms.reasoner.roles().is_below(own_role, role))
            {
                let filler = self.filler(own);
                self.consider(&mut found, (filler, wanted));
            }
        }
        found
    }

    /// What is at the end of the link that the existential `atom` gives: its filler, and the ranges of its role.
    pub fn filler(&mut self, atom: TermId) -> TermId {
        let Some((role, filler)) = self.terms.as_apply(atom) else { return atom };
        match self.axioms.as_ref().map_or(&[][..], |axioms| axioms.reasoner.ranges(role)) {
            [] => filler,
            ranges => self.terms.meet(&[ranges, &[filler]].concat()),
        }
    }

    /// Whether `atom` is existential, and can hold by a loop.
    pub fn may_hold_by_a_loop(&self, atom: TermId) -> bool {
        let role = self.terms.as_apply(atom).zip(self.axioms.as_ref());
        role.is_some_and(|((role, _), axioms)| axioms.looping_roles.contains(&role))
    }

    /// `s ⊑ q(D)` holds if `s ⊑ r Self ⊓ D` for a subrole r. A loop at the start of a chain is not followed.
    fn consider_loops(&mut self, found: &mut Decompositions, lower: &TopLevel, atom: TermId) {
        let Some((role, wanted)) = self.terms.as_apply(atom).filter(|_| self.may_hold_by_a_loop(atom)) else { return };
        for (own_role, own) in self.terms.loops().to_vec() {
            let Some(axioms) = &mut self.axioms else { return };
            let residuals = axioms.residuals(own_role, role);
            // A path that implies the role by itself needs no loop before it.
            let is_covered = |word: &Word| word.is_empty() || axioms.reasoner.roles().implies_role(word, role);
            let are_covered = residuals.are_all && residuals.words.iter().all(is_covered);
            found.is_cut_short |= !found.is_certain && !are_covered;
            if residuals.words.iter().any(|word| word.is_empty()) {
                let upper = if self.has(lower, own) { wanted } else { self.terms.meet(&[own, wanted]) };
                self.consider(found, (lower.term, upper));
            }
        }
    }

    /// The local atoms whose role lets them decompose `atom`. The ground ones come first.
    pub fn existentials_for(&mut self, atom: TermId) -> Arc<[TermId]> {
        let (Some((wanted, _)), Some(axioms)) = (self.terms.as_apply(atom), &mut self.axioms) else {
            return Arc::default();
        };
        let may_decompose = |&own: &TermId| {
            let residuals = self.terms.as_apply(own).map(|(role, _)| axioms.residuals(role, wanted));
            residuals.is_some_and(|residuals| !residuals.words.is_empty() || !residuals.are_all)
        };
        let mut atoms: Vec<TermId> = self.local_atoms.iter().copied().filter(may_decompose).collect();
        atoms.sort_by_cached_key(|&own| !self.is_ground(own));
        atoms.into()
    }

    fn consider(&mut self, found: &mut Decompositions, (sub, sup): Inclusion) {
        if !found.is_certain {
            match self.compare(sub, sup) {
                Outlook::Never => {}
                Outlook::Open => found.inclusions.push((sub, sup)),
                Outlook::Always => {
                    *found =
                        Decompositions { inclusions: [(sub, sup)][..].into(), is_certain: true, is_cut_short: false };
                }
            }
        }
    }

    /// A ground term has no choices, so the canonical model lists its successors, whatever the role axioms are.
    fn successors(&mut self, lower: &TopLevel, role: Role) -> Vec<TermId> {
        let Some((context, axioms)) = lower.context.zip(self.axioms.as_ref()) else { return Vec::new() };
        let root = |next| self.terms.meet(&axioms.reasoner.root_parts(next).collect::<SmallVec<[_; 4]>>());
        let mut roots: Vec<TermId> = axioms.reasoner.successors(context, role).map(root).collect();
        roots.sort_unstable();
        roots.dedup();
        roots
    }

    fn consider_residuals(&mut self, found: &mut Decompositions, own: TermId, atom: TermId) {
        let filler = self.filler(own);
        let (Some((own_role, _)), Some((role, wanted)), Some(axioms)) =
            (self.terms.as_apply(own), self.terms.as_apply(atom), &mut self.axioms)
        else {
            return;
        };
        let residuals = axioms.residuals(own_role, role);
        if found.is_certain || (residuals.words.is_empty() && residuals.are_all) {
            return;
        }
        // Its model may have cycles, in which `C ⊑ t(D)` could rest on itself. So it is left to `successors`.
        if self.is_ground(own) {
            return self.consider(found, (own, atom));
        }
        found.is_cut_short |= !residuals.are_all;
        for word in &residuals.words {
            match self.prefixed(word, wanted) {
                Some(upper) => self.consider(found, (filler, upper)),
                None => found.is_cut_short |= !found.is_certain,
            }
        }
    }

    /// `word(filler)`, unless that takes a filler past the limit on added depth.
    fn prefixed(&mut self, word: &[Role], filler: TermId) -> Option<TermId> {
        let Some((&first, rest)) = word.split_first() else { return Some(filler) };
        let added_depths = &mut self.axioms.as_mut()?.added_depths;
        let added = added_depths.get(&filler).copied().unwrap_or(0);
        if added > 0 && added + rest.len() > MAX_ADDED_DEPTH.max(added) {
            return None;
        }
        let inner = rest.iter().rev().zip(added + 1..).fold(filler, |inner, (&role, added)| {
            let outer = self.terms.apply(role, inner);
            added_depths.get_or_insert_with(outer, || added);
            outer
        });
        Some(self.terms.apply(first, inner))
    }

    /// The existential atoms of `lower` that the index, if it is worth having, lets be below `atom`.
    fn candidates(&mut self, lower: &TopLevel, atom: TermId) -> SmallVec<[TermId; NARROW]> {
        if lower.applies.len() <= NARROW {
            return lower.applies[..].into();
        }
        let mut index = self
            .indexes
            .remove(&lower.term)
            .unwrap_or_else(|| Box::new(BelowIndex::new(lower.applies.iter().copied())));
        let candidates = index.candidates(self, atom).into_iter().map(|position| lower.applies[position]).collect();
        self.indexes.insert(lower.term, index);
        candidates
    }
}
