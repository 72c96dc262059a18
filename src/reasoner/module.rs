//! Modules: the axioms that can matter for what lies above, or below, the terms of a signature.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::axiom::Tbox;
use crate::term::{Node, Role, Sort, TermId, TermMap, TermSet, Terms};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Key {
    Name(TermId),
    Role(Role),
}

/// An axiom of a [`Tbox`], by its position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Member {
    Axiom(usize),
    RoleAxiom(usize),
}

/// An axiom joins a module once all the keys of one of its left sides have.
struct Premise {
    keys: SmallVec<[Key; 3]>,
    member: Member,
}

/// Extracts modules by ⊥-locality, in time that depends on their size, not on the ontology's.
pub(crate) struct ModuleIndex<'a> {
    tbox: Cow<'a, Tbox>,
    premises: Vec<Premise>,
    /// Each premise is listed under its rarest key, or under `None` if it has no key.
    by_rarest_key: FxHashMap<Option<Key>, SmallVec<[u32; 2]>>,
}

/// The name or the role at the top of `term`. A range and a loop count as their role, and a tag as nothing.
fn key(terms: &Terms, term: TermId) -> Option<Key> {
    match *terms.node(term) {
        Node::Name(name) => Some(if let Sort::Loop(role) = name.sort() { Key::Role(role) } else { Key::Name(term) }),
        Node::Apply(role, _) => role.as_tag().is_none().then(|| Key::Role(role.inverted().unwrap_or(role))),
        Node::Meet(_) => None,
    }
}

pub(super) fn keys(terms: &Terms, term: TermId) -> SmallVec<[Key; 3]> {
    let key = |part| key(terms, part);
    if terms.as_name(term).is_some() {
        key(term).into_iter().collect()
    } else {
        terms.subterms([term]).into_iter().filter_map(key).collect()
    }
}

impl<'a> ModuleIndex<'a> {
    pub fn new(terms: &Terms, tbox: &'a Tbox) -> Self {
        let mut premises = Vec::new();
        for (position, axiom) in tbox.axioms.iter().enumerate() {
            premises.extend(
                axiom.inclusions().map(|(sub, _)| Premise { keys: keys(terms, sub), member: Member::Axiom(position) }),
            );
        }
        for (position, axiom) in tbox.roles.iter().enumerate() {
            premises.push(Premise {
                keys: axiom.chain.iter().copied().map(Key::Role).collect(),
                member: Member::RoleAxiom(position),
            });
        }
        let mut uses = FxHashMap::<Key, u32>::default();
        for &key in premises.iter().flat_map(|premise| &premise.keys) {
            *uses.entry(key).or_default() += 1;
        }
        let mut by_rarest_key = FxHashMap::<_, SmallVec<_>>::default();
        for (number, premise) in (0..).zip(&premises) {
            by_rarest_key.entry(premise.keys.iter().copied().min_by_key(|key| uses[key])).or_default().push(number);
        }
        Self { tbox: Cow::Borrowed(tbox), premises, by_rarest_key }
    }

    pub fn into_owned(self) -> ModuleIndex<'static> {
        ModuleIndex {
            tbox: Cow::Owned(self.tbox.into_owned()),
            premises: self.premises,
            by_rarest_key: self.by_rarest_key,
        }
    }

    /// The module for the names and roles in `seeds`. It entails whatever the ontology entails above such terms.
    pub fn extract(&self, terms: &Terms, seeds: impl IntoIterator<Item = TermId>) -> Tbox {
        self.tbox.part(&self.members(terms, seeds))
    }

    /// The axioms of that module, sorted.
    pub fn members(&self, terms: &Terms, seeds: impl IntoIterator<Item = TermId>) -> Vec<Member> {
        self.members_by(terms, seeds.into_iter().flat_map(|seed| keys(terms, seed)).collect())
    }

    /// The same for all the terms of an `other` store, and for `seeds`.
    pub fn members_for(&self, terms: &Terms, other: &Terms, seeds: &[TermId]) -> Vec<Member> {
        let here = |term: usize| match key(other, term.into())? {
            Key::Name(name) => terms.find_name(other.as_name(name)?).map(Key::Name),
            role @ Key::Role(_) => Some(role),
        };
        self.members_by(
            terms,
            (0..other.len()).filter_map(here).chain(seeds.iter().flat_map(|&seed| keys(terms, seed))).collect(),
        )
    }

    fn members_by(&self, terms: &Terms, mut new_keys: Vec<Key>) -> Vec<Member> {
        let listed_under = |key| self.by_rarest_key.get(&key).into_iter().flatten().copied();
        let mut ready: Vec<u32> = listed_under(None).collect();
        let (mut signature, mut waiting) = (FxHashSet::default(), FxHashMap::<Key, Vec<u32>>::default());
        // One member of a list of disjoint classes says nothing, so the first is held back until a second comes.
        let (mut members, mut held_back) = (Vec::new(), FxHashMap::default());
        loop {
            for key in new_keys.drain(..).filter(|&key| signature.insert(key)) {
                ready.extend(listed_under(Some(key)).chain(waiting.remove(&key).unwrap_or_default()));
            }
            let Some(number) = ready.pop() else { break };
            let premise = &self.premises[number as usize];
            match (premise.keys.iter().find(|key| !signature.contains(key)), premise.member) {
                (Some(&missing), _) => waiting.entry(missing).or_default().push(number),
                (None, Member::Axiom(position)) => {
                    if let Some(listed) = self.tbox.axioms[position].as_listed(terms) {
                        match *held_back.entry(listed.list).or_insert(premise.member) {
                            first if first == premise.member => continue,
                            first => members.push(first),
                        }
                    }
                    members.push(premise.member);
                    new_keys.extend(self.tbox.axioms[position].sides().into_iter().flat_map(|side| keys(terms, side)));
                }
                (None, Member::RoleAxiom(position)) => {
                    members.push(premise.member);
                    new_keys.push(Key::Role(self.tbox.roles[position].sup));
                }
            }
        }
        members.sort_unstable();
        members.dedup();
        members
    }
}

impl Tbox {
    pub fn part(&self, members: &[Member]) -> Self {
        let mut part = Self::default();
        for &member in members {
            match member {
                Member::Axiom(position) => part.axioms.push(self.axioms[position]),
                Member::RoleAxiom(position) => part.roles.push(self.roles[position].clone()),
            }
        }
        part
    }

    /// The module by ⊤-locality: the axioms that can help to put a term below one over the names and roles of `seeds`.
    /// The others hold once every other name is the unit and every other role is universal. No axiom may have `owl:Nothing`.
    pub fn leading_to(&self, terms: &Terms, seeds: impl IntoIterator<Item = TermId>) -> Self {
        // Each term leads to the axioms that conclude it, and to the terms that it is a part of on a right side.
        let (mut concluding, mut wholes) =
            (TermMap::<SmallVec<[u32; 2]>>::default(), TermMap::<SmallVec<[TermId; 2]>>::default());
        for (position, axiom) in (0..).zip(&self.axioms) {
            axiom.inclusions().for_each(|(_, sup)| concluding.get_or_insert_with(sup, SmallVec::new).push(position));
        }
        let mut by_role = FxHashMap::<Role, Vec<TermId>>::default();
        for term in terms.subterms(concluding.keys()) {
            terms.children(term).iter().for_each(|&part| wholes.get_or_insert_with(part, SmallVec::new).push(term));
            if let Some(Key::Role(role)) = key(terms, term) {
                by_role.entry(role).or_default().push(term);
            }
        }
        // The terms whose names and roles are wanted, and the right sides and their parts that have a wanted one.
        let (mut wanted, mut having): (Vec<TermId>, Vec<TermId>) = (seeds.into_iter().collect(), Vec::new());
        let (mut seen, mut is_taken) = (TermSet::default(), vec![false; self.axioms.len()]);
        let (mut roles, mut new_roles) = (FxHashSet::default(), Vec::new());
        loop {
            if let Some(term) = having.pop() {
                having.extend(wholes.remove(&term).unwrap_or_default());
                for position in concluding.remove(&term).unwrap_or_default() {
                    is_taken[position as usize] = true;
                    wanted.extend(self.axioms[position as usize].sides());
                }
            } else if let Some(role) = new_roles.pop() {
                if roles.insert(role) {
                    having.extend(by_role.remove(&role).unwrap_or_default());
                    new_roles
                        .extend(self.roles.iter().filter(|axiom| axiom.sup == role).flat_map(|axiom| &axiom.chain));
                }
            } else if let Some(term) = wanted.pop() {
                match key(terms, term) {
                    _ if !seen.insert(term) => continue,
                    Some(Key::Name(_)) => having.push(term),
                    Some(Key::Role(role)) => new_roles.push(role),
                    None => {}
                }
                wanted.extend_from_slice(terms.children(term));
            } else {
                break;
            }
        }
        Self {
            axioms: self
                .axioms
                .iter()
                .zip(is_taken)
                .filter_map(|(&axiom, is_taken)| is_taken.then_some(axiom))
                .collect(),
            roles: self.roles.iter().filter(|axiom| roles.contains(&axiom.sup)).cloned().collect(),
        }
    }
}
