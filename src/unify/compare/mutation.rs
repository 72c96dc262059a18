//! Mutation: `s ⊑ a` because s is below the premise of an axiom, and that premise is below a.
//!
//! Most premises can be left out. If one variable alone is below the premise, it may as well take a itself. If s is
//! below the premise whatever its variables are, the reasoner has drawn the consequences already.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::comparer::{Comparer, Outlook};
use super::premises::{Key, Premises};
use super::top_level::TopLevel;
use crate::reasoner::Reasoner;
use crate::term::{BelowIndex, NARROW, TermId, TermMap};

/// The test whether a premise can be met looks this many mutations deep, and then assumes that it can.
const MAX_LOOKAHEAD: usize = 3;
/// A term that may meet more premises than this counts as meeting any.
const MAX_NEARBY: usize = 256;

/// Premises, sorted.
pub(in crate::unify) type PremiseList = Arc<[TermId]>;

/// Answers that are kept.
#[derive(Default)]
pub(super) struct Mutations {
    leading_to: TermMap<PremiseList>,
    nearby: TermMap<Option<PremiseList>>,
    possible: FxHashMap<(TermId, TermId), bool>,
    lookahead: usize,
}

impl Comparer {
    pub(super) fn premises(&mut self) -> Option<(&mut Premises, &mut Reasoner)> {
        let axioms = self.axioms.as_deref_mut()?;
        let index = || Premises::new(&self.terms, &axioms.tbox, &mut axioms.reasoner, &mut self.top_levels);
        Some((axioms.premises.get_or_insert_with(index), &mut axioms.reasoner))
    }

    /// The premises that add something that may be below the non-variable `atom`.
    pub fn premises_leading_to(&mut self, atom: TermId) -> PremiseList {
        let is_name = self.terms.as_name(atom).is_some();
        let Some((premises, _)) = self.premises() else { return PremiseList::default() };
        if is_name || premises.existentials.is_empty() {
            return premises.adding.get(&atom).cloned().unwrap_or_default();
        }
        if let Some(known) = self.mutations.leading_to.get(&atom) {
            return known.clone();
        }
        let mut added = self.added_existentials_near(atom);
        added.retain(|&added| self.compare(added, atom) != Outlook::Never);
        let Some((premises, _)) = self.premises() else { return PremiseList::default() };
        let mut found: Vec<TermId> = added.iter().flat_map(|added| &*premises.adding[added]).copied().collect();
        found.sort_unstable();
        found.dedup();
        self.mutations.leading_to.get_or_insert_with(atom, || found.into()).clone()
    }

    /// The existential atoms that premises add, as far as the index lets them be below `atom`.
    fn added_existentials_near(&mut self, atom: TermId) -> Vec<TermId> {
        let Some((premises, _)) = self.premises() else { return Vec::new() };
        let mut index = premises.index.take().unwrap_or_else(|| BelowIndex::new(premises.existentials.iter().copied()));
        let positions = index.candidates(self, atom);
        let Some((premises, _)) = self.premises() else { return Vec::new() };
        premises.index = Some(index);
        positions.into_iter().map(|position| premises.existentials[position]).collect()
    }

    /// The premises to try for `lower ⊑ atom`. [`Comparer::may_meet`] can rule out more of them.
    pub fn mutation_candidates(&mut self, lower: &TopLevel, atom: TermId) -> PremiseList {
        if self.axioms.is_none() || self.is_variable(lower.term) || self.is_ground(lower.term) {
            return PremiseList::default();
        }
        let leading = self.premises_leading_to(atom);
        match (leading.len() > NARROW).then(|| self.premises_near(lower)).flatten() {
            Some(near) => near.iter().copied().filter(|premise| leading.binary_search(premise).is_ok()).collect(),
            None => leading,
        }
    }

    /// Whether the ground `term` is below `premise` by a derivation that does not go through `owl:Nothing`.
    pub fn meets(&mut self, term: TermId, premise: TermId) -> bool {
        self.axioms.as_mut().is_some_and(|axioms| {
            let context = axioms.reasoner.context(&self.terms, term);
            axioms.reasoner.has_derived(context, premise)
        })
    }

    /// Whether some mutation can put `lower` below `atom`.
    pub fn may_mutate(&mut self, lower: &TopLevel, atom: TermId) -> bool {
        if self.axioms.is_none() {
            return false;
        }
        if let Some(&known) = self.mutations.possible.get(&(lower.term, atom)) {
            return known;
        }
        let candidates = self.mutation_candidates(lower, atom);
        if candidates.is_empty() || self.mutations.lookahead == MAX_LOOKAHEAD {
            return !candidates.is_empty();
        }
        self.mutations.lookahead += 1;
        let is_possible = candidates.iter().any(|&premise| self.may_meet(lower, premise));
        self.mutations.lookahead -= 1;
        self.mutations.possible.insert((lower.term, atom), is_possible);
        is_possible
    }

    /// Whether `lower` can come to be below `premise` while none of its variables alone is.
    pub fn may_meet(&mut self, lower: &TopLevel, premise: TermId) -> bool {
        if self.has(lower, premise) || self.compare(lower.term, premise) == Outlook::Never {
            return false;
        }
        let atoms = self.upper(premise);
        let can_be_shared_out = lower.variables.len() > 1 && atoms.atoms().nth(1).is_some();
        can_be_shared_out
            || atoms.atoms().any(|atom| self.has(lower, atom))
            || atoms.atoms().any(|atom| self.decompositions(lower, atom).outlook() != Outlook::Never)
            || atoms.atoms().any(|atom| self.may_mutate(lower, atom))
    }

    /// The premises that `lower` may meet, found from its own atoms. `None` if they are many.
    ///
    /// With no variable at its top level, it must have every key of a premise, so also the rarest. With one, it
    /// must have some key, as the variable does not meet the premise alone. Two variables can meet any premise, and
    /// a loop meets a role with no link.
    pub(super) fn premises_near(&mut self, lower: &TopLevel) -> Option<PremiseList> {
        if let Some(known) = self.mutations.nearby.get(&lower.term) {
            return known.clone();
        }
        self.premises()?;
        let axioms =
            self.axioms.as_ref().filter(|axioms| lower.variables.len() < 2 && axioms.looping_roles.is_empty())?;
        let (premises, roles) = (axioms.premises.as_ref()?, axioms.reasoner.roles());
        let by_key = if lower.variables.is_empty() { &premises.by_rarest_key } else { &premises.by_any_key };
        let names = axioms.reasoner.derived(lower.context?).filter(|&term| self.terms.as_name(term).is_some());
        let mut pending: Vec<TermId> = names.chain(lower.applies.iter().copied()).collect();
        let (mut seen, mut found) = (FxHashSet::default(), FxHashSet::default());
        while let Some(atom) = pending.pop().filter(|_| found.len() <= MAX_NEARBY) {
            let keys: Vec<Key> = match self.terms.as_apply(atom) {
                Some((role, _)) => roles.above(role).chain(roles.implied_by_paths_from(role)).map(Key::Role).collect(),
                None => vec![Key::Name(atom)],
            };
            let lists = keys.into_iter().filter(|&key| seen.insert(key)).filter_map(|key| by_key.get(&key));
            for premise in
                lists.flat_map(|list| list.iter().take(MAX_NEARBY + 1)).filter(|&&premise| found.insert(premise))
            {
                pending.extend(&premises.additions[premise]);
            }
        }
        let mut found: Vec<TermId> = found.into_iter().collect();
        found.sort_unstable();
        let near = (found.len() <= MAX_NEARBY).then(|| found.into());
        self.mutations.nearby.get_or_insert_with(lower.term, || near).clone()
    }
}
