//! Justifications: minimal sets of axioms that entail an inclusion or an equivalence.

mod outline;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::axiom::{Axiom, RoleAxiom, Tbox};
use super::global::Globals;
use super::module::{Key, Member, ModuleIndex, keys};
use crate::limits::{Budget, Reason};
use crate::subset::minimal_subset;
use crate::term::{TermId, Terms};
use outline::Outline;

/// How soon an axiom comes in an argument, given the names and roles that have come up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    /// A class axiom whose left side has come up.
    Unfolding,
    /// A role axiom whose left side has.
    RoleStep,
    /// An axiom whose right side has.
    Folding,
    Last,
}

pub(crate) struct Justifier<'a> {
    terms: &'a Terms,
    tbox: &'a Tbox,
    index: ModuleIndex<'a>,
    globals: Globals,
}

impl<'a> Justifier<'a> {
    pub fn new(terms: &'a Terms, tbox: &'a Tbox) -> Self {
        Self { terms, tbox, index: ModuleIndex::new(terms, tbox), globals: Globals::new(terms, tbox, &[]) }
    }

    /// A minimal set of axioms that entails `claim`, in the order of the argument. `None` if it does not follow.
    pub fn justify(&self, claim: Axiom, budget: &Budget) -> Result<Option<Vec<Member>>, Reason> {
        let lowers = claim.inclusions().map(|(sub, _)| sub);
        let own = Globals::new(self.terms, &Tbox::default(), &claim.sides());
        let members = self.index.members(self.terms, lowers.chain(self.globals.terms()).chain(own.terms()));
        budget.check()?;
        if !self.entails(&members, claim) {
            return Ok(None);
        }
        // The reasoner runs once for each axiom that it finds to be needed. So the outline settles as many as it can.
        let outline = |members, inclusion| Outline::new(self.terms, self.tbox, members, inclusion);
        let guess = claim.inclusions().flat_map(|inclusion| outline(&members, inclusion).used()).collect();
        let enough = self.completed(guess, &members, claim, budget)?;
        let mut needed = BTreeSet::new();
        for inclusion in claim.inclusions() {
            needed.extend(outline(&enough, inclusion).needed(budget)?);
        }
        Ok(Some(self.in_reading_order(&self.completed(needed, &enough, claim, budget)?, claim)))
    }

    /// `base` with a minimal set of the other `members`, so that they entail `claim`. They are sorted.
    fn completed(
        &self,
        mut base: BTreeSet<Member>,
        members: &[Member],
        claim: Axiom,
        budget: &Budget,
    ) -> Result<Vec<Member>, Reason> {
        let others = Vec::from_iter(members.iter().copied().filter(|member| !base.contains(member)));
        let more = minimal_subset(&others, |more| {
            budget.check().map(|()| self.entails(&Vec::from_iter(base.iter().chain(more).copied()), claim))
        })?;
        base.extend(more);
        Ok(base.into_iter().collect())
    }

    fn entails(&self, members: &[Member], claim: Axiom) -> bool {
        claim.inclusions().all(|(sub, sup)| {
            let mut part = self.tbox.part(members);
            let mut reasoner = Globals::new(self.terms, &part, &[sub, sup]).saturate(self.terms, &mut part, &[sub]);
            reasoner.entails(self.terms, sub, sup)
        })
    }

    /// Each axiom comes once the earlier ones have brought up all that one of its sides has. An argument unfolds
    /// before it folds, so a definition that is read from right to left comes as late as it can.
    fn in_reading_order(&self, members: &[Member], claim: Axiom) -> Vec<Member> {
        let sides = |member: Member| match member {
            Member::Axiom(position) => self.tbox.axioms[position].sides().map(|side: TermId| keys(self.terms, side)),
            Member::RoleAxiom(position) => {
                let RoleAxiom { chain, sup } = &self.tbox.roles[position];
                [chain.iter().copied().map(Key::Role).collect(), [Key::Role(*sup)][..].into()]
            }
        };
        // For each member, how many keys of each side have not come up. For each such key, the sides that have it.
        let (mut missing, mut waiting) = (vec![[0; 2]; members.len()], FxHashMap::<Key, Vec<_>>::default());
        for (position, &member) in members.iter().enumerate() {
            for (side, keys) in sides(member).into_iter().enumerate() {
                missing[position][side] = keys.len();
                keys.into_iter().for_each(|key| waiting.entry(key).or_default().push((position, side)));
            }
        }
        let place = |position: usize, missing: [usize; 2]| match (missing, members[position]) {
            ([0, _], Member::Axiom(_)) => (Turn::Unfolding, position),
            ([0, _], Member::RoleAxiom(_)) => (Turn::RoleStep, position),
            ([_, 0], _) => (Turn::Folding, position),
            _ => (Turn::Last, position),
        };
        let mut queue = BTreeSet::from_iter((0..members.len()).map(|position| place(position, missing[position])));
        let (mut new_keys, mut ordered) = (keys(self.terms, claim.sides()[0]), Vec::new());
        loop {
            for (position, side) in new_keys.drain(..).filter_map(|key| waiting.remove(&key)).flatten() {
                if queue.remove(&place(position, missing[position])) {
                    missing[position][side] -= 1;
                    queue.insert(place(position, missing[position]));
                }
            }
            let Some((_, next)) = queue.pop_first() else { return ordered };
            new_keys.extend(sides(members[next]).into_iter().flatten());
            ordered.push(members[next]);
        }
    }
}
