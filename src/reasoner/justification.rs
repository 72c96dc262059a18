//! Justifications: minimal sets of axioms that entail an inclusion or an equivalence.

use rustc_hash::FxHashSet;

use super::axiom::{Axiom, RoleAxiom, Tbox};
use super::global::Globals;
use super::module::{Key, Member, ModuleIndex, keys};
use crate::limits::{Budget, Reason};
use crate::subset::minimal_subset;
use crate::term::{TermId, Terms};

/// Longer justifications keep the order in which the axioms were stated.
const MAX_ORDERED: usize = 1_000;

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
        let entails = |members: &[Member]| budget.check().map(|()| self.entails(members, claim));
        Ok(if entails(&members)? {
            Some(self.in_reading_order(minimal_subset(&members, entails)?, claim))
        } else {
            None
        })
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
    fn in_reading_order(&self, mut members: Vec<Member>, claim: Axiom) -> Vec<Member> {
        if members.len() > MAX_ORDERED {
            return members;
        }
        let sides = |member: Member| match member {
            Member::Axiom(position) => self.tbox.axioms[position].sides().map(|side: TermId| keys(self.terms, side)),
            Member::RoleAxiom(position) => {
                let RoleAxiom { chain, sup } = &self.tbox.roles[position];
                [chain.iter().copied().map(Key::Role).collect(), [Key::Role(*sup)][..].into()]
            }
        };
        let (mut known, mut ordered) = (FxHashSet::from_iter(keys(self.terms, claim.sides()[0])), Vec::new());
        while !members.is_empty() {
            let is_ready = |member, side: usize| sides(member)[side].iter().all(|key| known.contains(key));
            let is_class_axiom = |member| matches!(member, Member::Axiom(_));
            let first = |test: &dyn Fn(Member) -> bool| members.iter().position(|&member| test(member));
            let next = first(&|member| is_class_axiom(member) && is_ready(member, 0))
                .or_else(|| first(&|member| is_ready(member, 0)))
                .or_else(|| first(&|member| is_ready(member, 1)));
            let member = members.remove(next.unwrap_or(0));
            known.extend(sides(member).into_iter().flatten());
            ordered.push(member);
        }
        ordered
    }
}
