//! Whether a subsumption holds always, never, or depending on the variables.
//!
//! `s ⊑ a` can hold in three ways: by a decomposition, because a variable of s is assigned a, or by a mutation. In a
//! mutation, s is below the premise of an axiom, and that premise is below a. Each way leads to smaller comparisons.
//!
//! Most premises can be left out. If one variable alone is below the premise, it may as well take a itself. If s is
//! below the premise whatever its variables are, the reasoner has drawn the consequences already.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::algebra::{Algebra, AlgebraState};
use super::decomposition::{self, Candidates, Decompositions};
use super::distances::{Distances, Frontier};
use super::features::Prospects;
use super::premises::{LazyPremises, PremiseList};
use super::top_level::TopLevel;
use crate::limits::deeper;
use crate::term::{BelowIndex, NARROW, TermId, TermMap, Terms};

/// The test whether a premise can be met looks this many mutations deep, and then assumes that it can.
const MAX_LOOKAHEAD: usize = 3;

/// `Never` and `Always` are certain. `Open` is always a safe answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::unify) enum Outlook {
    Never,
    Open,
    Always,
}

/// All that a [`Comparer`] keeps between two uses. It must always be attached to the same store.
pub(in crate::unify) struct ComparerState {
    algebra: AlgebraState,
    memo: Memo,
}

/// Indexes, and answers that are kept.
#[derive(Default)]
struct Memo {
    outlooks: FxHashMap<(TermId, TermId), Outlook>,
    /// For a wide left side, the index of its existential atoms.
    wide_meets: FxHashMap<TermId, Box<BelowIndex>>,
    premises: LazyPremises,
    /// The index of the existential atoms that premises add.
    added_existentials: Option<BelowIndex>,
    leading_to: TermMap<PremiseList>,
    may_mutate: FxHashMap<(TermId, TermId), bool>,
    /// For a left side with one variable at its top, what is known of the mutations that it needs.
    distances: TermMap<Distances>,
    /// How many calls of [`Comparer::may_mutate`] are under way.
    lookahead: usize,
}

impl ComparerState {
    pub fn new(algebra: AlgebraState) -> Self {
        Self { algebra, memo: Memo::default() }
    }

    pub fn attach<'a>(&'a mut self, terms: &'a mut Terms) -> Comparer<'a> {
        Comparer { algebra: self.algebra.attach(terms), memo: &mut self.memo }
    }
}

/// `Never` is about the substitutions that solve the goals given to [`Algebra::assume`] and leave the left side
/// satisfiable.
pub(in crate::unify) struct Comparer<'a> {
    pub algebra: Algebra<'a>,
    memo: &'a mut Memo,
}

impl Comparer<'_> {
    pub fn compare(&mut self, sub: TermId, sup: TermId) -> Outlook {
        let algebra = &mut self.algebra;
        if sub == sup {
            return Outlook::Always;
        }
        if algebra.axioms().is_some() {
            if algebra.is_ground(sub) && algebra.is_ground(sup) {
                let sub = algebra.unalias(sub);
                return if algebra.entails(sub, sup) { Outlook::Always } else { Outlook::Never };
            }
            if algebra.is_unsatisfiable(sub) {
                return Outlook::Always;
            }
        }
        let (lower, upper) = (algebra.lower(sub), algebra.upper(sup));
        let has_unbounded_variable = lower.variables.iter().any(|&variable| algebra.lower_bound(variable).is_none());
        let worst = if has_unbounded_variable { Outlook::Open } else { Outlook::Never };
        let has_all_variables = upper.variables.iter().all(|variable| lower.variables.binary_search(variable).is_ok());
        let mut outlook = if has_all_variables { Outlook::Always } else { Outlook::Open };
        for &constant in &upper.constants {
            if !self.algebra.has(&lower, constant) {
                if has_unbounded_variable || self.compare_with_atom(&lower, constant) == Outlook::Never {
                    return worst;
                }
                outlook = Outlook::Open;
            }
        }
        let Some(first_missing) = upper.existentials.iter().position(|&atom| !self.algebra.has(&lower, atom)) else {
            return outlook;
        };
        if let Some(&known) = self.memo.outlooks.get(&(sub, sup)) {
            return known;
        }
        for &atom in &upper.existentials[first_missing..] {
            if outlook != worst && !self.algebra.has(&lower, atom) {
                outlook = outlook.min(deeper(|| self.compare_with_atom(&lower, atom)));
            }
        }
        self.memo.outlooks.insert((sub, sup), outlook);
        outlook
    }

    /// `atom` is no variable, and `lower` does not have it as it stands.
    fn compare_with_atom(&mut self, lower: &TopLevel, atom: TermId) -> Outlook {
        match self.sift_decompositions(lower, atom).0 {
            Outlook::Never if self.may_be_assigned(lower, atom) || self.may_mutate(lower, atom) => Outlook::Open,
            outlook => outlook,
        }
    }

    /// The decompositions of `lower ⊑ atom` that may hold. If one always does, it is the only one.
    pub fn decompositions(&mut self, lower: &TopLevel, atom: TermId) -> Decompositions {
        self.sift_decompositions(lower, atom).1
    }

    /// Whether some decomposition can put `lower` below `atom`.
    pub fn may_be_decomposed(&mut self, lower: &TopLevel, atom: TermId) -> bool {
        self.sift_decompositions(lower, atom).0 != Outlook::Never
    }

    fn sift_decompositions(&mut self, lower: &TopLevel, atom: TermId) -> (Outlook, Decompositions) {
        let Memo { wide_meets, premises, .. } = self.memo;
        let candidates = |algebra: &mut Algebra| -> Candidates {
            if lower.existentials.len() <= NARROW {
                return lower.existentials[..].into();
            }
            let new_index = || Box::new(BelowIndex::new(lower.existentials.iter().copied()));
            let index = wide_meets.entry(lower.term).or_insert_with(new_index);
            let positions = index.candidates(&mut Prospects { algebra, premises }, atom);
            positions.into_iter().map(|position| lower.existentials[position]).collect()
        };
        let (mut found, mut kept) = (decomposition::decompositions(&mut self.algebra, lower, atom, candidates), 0);
        for position in 0..found.inclusions.len() {
            let (sub, sup) = found.inclusions[position];
            match self.compare(sub, sup) {
                Outlook::Never => {}
                Outlook::Open => (found.inclusions[kept], kept) = ((sub, sup), kept + 1),
                Outlook::Always => {
                    return (
                        Outlook::Always,
                        Decompositions { inclusions: [(sub, sup)][..].into(), is_cut_short: false },
                    );
                }
            }
        }
        found.inclusions.truncate(kept);
        (if kept == 0 && !found.is_cut_short { Outlook::Never } else { Outlook::Open }, found)
    }

    /// Whether a variable of `lower` can be below `atom`.
    pub fn may_be_assigned(&mut self, lower: &TopLevel, atom: TermId) -> bool {
        lower.variables.iter().any(|&variable| {
            self.algebra.lower_bound(variable).is_none_or(|bound| self.compare(bound, atom) != Outlook::Never)
        })
    }

    /// Whether some mutation can put `lower` below `atom`.
    pub fn may_mutate(&mut self, lower: &TopLevel, atom: TermId) -> bool {
        if self.algebra.axioms().is_none() {
            return false;
        }
        if let Some(&known) = self.memo.may_mutate.get(&(lower.term, atom)) {
            return known;
        }
        let candidates = self.mutation_candidates(lower, atom);
        if candidates.is_empty() || self.memo.lookahead == MAX_LOOKAHEAD {
            return !candidates.is_empty();
        }
        self.memo.lookahead += 1;
        let is_possible =
            self.has_one_free_variable(lower) || candidates.iter().any(|&premise| self.may_meet(lower, premise));
        self.memo.lookahead -= 1;
        self.memo.may_mutate.insert((lower.term, atom), is_possible);
        is_possible
    }

    /// The premises to try for `lower ⊑ atom`, in that order. [`Comparer::may_meet`] can rule out more of them.
    pub fn mutation_candidates(&mut self, lower: &TopLevel, atom: TermId) -> PremiseList {
        let premises = self.nearby_premises(lower, atom);
        if premises.is_empty() || !self.has_one_free_variable(lower) {
            return premises;
        }
        let mut frontier = Frontier::new(&premises);
        while let Some(premise) = frontier.next(self.memo.distances.get(&lower.term)) {
            let atoms = Vec::from_iter(self.algebra.upper(premise).atoms());
            if atoms.iter().any(|&own| self.algebra.has(lower, own) || self.may_be_decomposed(lower, own)) {
                frontier.add_start(premise);
            } else {
                atoms.into_iter().for_each(|own| frontier.add_need(premise, own, || self.nearby_premises(lower, own)));
            }
        }
        let distances = self.memo.distances.get_or_insert_with(lower.term, Distances::default);
        distances.extend(frontier);
        distances.nearest_first(&premises).into()
    }

    /// Whether just one variable is at the top of `lower`, and it can take any atom.
    fn has_one_free_variable(&self, lower: &TopLevel) -> bool {
        matches!(lower.variables[..], [only] if self.algebra.lower_bound(only).is_none())
    }

    /// The premises that lead to `atom`, without many that have nothing in common with `lower`.
    fn nearby_premises(&mut self, lower: &TopLevel, atom: TermId) -> PremiseList {
        if self.algebra.axioms().is_none() || self.algebra.is_variable(lower.term) || self.algebra.is_ground(lower.term)
        {
            return PremiseList::default();
        }
        let leading = self.premises_leading_to(atom);
        let premises = self.memo.premises.get(&mut self.algebra);
        match (leading.len() > NARROW).then(|| premises.near(&self.algebra, lower)).flatten() {
            Some(near) => near.iter().copied().filter(|premise| leading.binary_search(premise).is_ok()).collect(),
            None => leading,
        }
    }

    /// The premises that add something that may be below the non-variable `atom`.
    pub fn premises_leading_to(&mut self, atom: TermId) -> PremiseList {
        if self.algebra.axioms().is_none() {
            return PremiseList::default();
        }
        let premises = self.memo.premises.get(&mut self.algebra);
        if self.algebra.terms.as_name(atom).is_some() || premises.existentials.is_empty() {
            return premises.adding.get(&atom).cloned().unwrap_or_default();
        }
        if let Some(known) = self.memo.leading_to.get(&atom) {
            return known.clone();
        }
        let new_index = || BelowIndex::new(premises.existentials.iter().copied());
        let index = self.memo.added_existentials.get_or_insert_with(new_index);
        let mut prospects = Prospects { algebra: &mut self.algebra, premises: &mut self.memo.premises };
        let positions = index.candidates(&mut prospects, atom);
        let existentials = &self.memo.premises.get(&mut self.algebra).existentials;
        let mut added: Vec<TermId> = positions.into_iter().map(|position| existentials[position]).collect();
        added.retain(|&added| self.compare(added, atom) != Outlook::Never);
        let adding = &self.memo.premises.get(&mut self.algebra).adding;
        let mut found: Vec<TermId> = added.iter().flat_map(|added| &*adding[added]).copied().collect();
        found.sort_unstable();
        found.dedup();
        self.memo.leading_to.get_or_insert_with(atom, || found.into()).clone()
    }

    /// All the satisfiable premises that `lower` may meet, though it does not as it stands.
    pub fn open_premises(&mut self, lower: &TopLevel) -> Vec<TermId> {
        if self.algebra.axioms().is_none() || self.algebra.is_variable(lower.term) || self.algebra.is_ground(lower.term)
        {
            return Vec::new();
        }
        let premises = self.memo.premises.get(&mut self.algebra);
        let mut found = premises
            .near(&self.algebra, lower)
            .map_or_else(|| premises.additions.keys().collect(), |near| near.to_vec());
        found.sort_unstable();
        found.retain(|&premise| !self.algebra.is_unsatisfiable(premise) && self.may_meet(lower, premise));
        found
    }

    /// Whether `lower` can come to be below `premise` while none of its variables alone is.
    pub fn may_meet(&mut self, lower: &TopLevel, premise: TermId) -> bool {
        if self.algebra.has(lower, premise) || self.compare(lower.term, premise) == Outlook::Never {
            return false;
        }
        let atoms = self.algebra.upper(premise);
        let can_be_shared_out = lower.variables.len() > 1 && atoms.atoms().nth(1).is_some();
        can_be_shared_out
            || atoms.atoms().any(|atom| self.algebra.has(lower, atom))
            || atoms.atoms().any(|atom| self.may_be_decomposed(lower, atom))
            || atoms.atoms().any(|atom| self.may_mutate(lower, atom))
    }

    /// The positions of those members of `index` that may be below `atom`.
    pub fn search_index(&mut self, index: &mut BelowIndex, atom: TermId) -> SmallVec<[usize; 8]> {
        index.candidates(&mut Prospects { algebra: &mut self.algebra, premises: &mut self.memo.premises }, atom)
    }
}
