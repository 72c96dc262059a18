//! The role hierarchy and role compositions, closed and indexed.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::axiom::RoleAxiom;
use crate::term::Role;

/// What follows from a link that is followed by another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Composition {
    pub result: Role,
    pub is_transitivity: bool,
}

type Roles = SmallVec<[Role; 2]>;

#[derive(Default)]
pub(crate) struct RoleHierarchy {
    /// For each role, the others above it, sorted.
    supers: FxHashMap<Role, Roles>,
    /// The axioms with two or more roles on the left, transitivity included.
    pub(super) chains: Vec<RoleAxiom>,
    /// The roles that a path of two or more links can imply.
    composite: FxHashSet<Role>,
    /// For each role, the transitive ones below it whose paths are followed on demand. They need no links of their
    /// own, because no other chain can use them.
    implicit_transitive: FxHashMap<Role, Roles>,
    /// The compositions for which the reasoner makes links.
    compositions: FxHashMap<(Role, Role), SmallVec<[Composition; 1]>>,
    first_links: FxHashSet<Role>,
    second_links: FxHashSet<Role>,
}

impl RoleHierarchy {
    pub fn new(axioms: &[RoleAxiom]) -> Self {
        let mut direct_subs = FxHashMap::<Role, Vec<Role>>::default();
        for axiom in axioms.iter().filter(|axiom| axiom.chain.len() == 1) {
            direct_subs.entry(axiom.sup).or_default().push(axiom.chain[0]);
        }
        let subs_of = |sup: Role| {
            let (mut found, mut seen, mut next) = (vec![sup], FxHashSet::from_iter([sup]), 0);
            while let Some(&role) = found.get(next) {
                found.extend(direct_subs.get(&role).into_iter().flatten().filter(|&&sub| seen.insert(sub)));
                next += 1;
            }
            found
        };
        let mut hierarchy = Self::default();
        for &sup in direct_subs.keys() {
            subs_of(sup).into_iter().skip(1).for_each(|sub| hierarchy.supers.entry(sub).or_default().push(sup));
        }
        hierarchy.supers.values_mut().for_each(|supers| supers.sort_unstable());
        let chains: Vec<RoleAxiom> = axioms.iter().filter(|axiom| axiom.chain.len() > 1).cloned().collect();
        let members = chains.iter().filter(|axiom| !axiom.is_transitivity()).flat_map(|axiom| &axiom.chain);
        let used_by_chains: FxHashSet<Role> = members.flat_map(|&member| subs_of(member)).collect();
        // A longer chain is cut into pairs by roles of our own, numbered from the top down.
        let mut fresh = u32::MAX;
        for axiom in &chains {
            let implied: Vec<Role> = hierarchy.above(axiom.sup).collect();
            hierarchy.composite.extend(&implied);
            if axiom.is_transitivity() && !used_by_chains.contains(&axiom.sup) {
                implied
                    .into_iter()
                    .for_each(|sup| hierarchy.implicit_transitive.entry(sup).or_default().push(axiom.sup));
                continue;
            }
            let mut first = axiom.chain[0];
            for (position, &second) in axiom.chain.iter().enumerate().skip(1) {
                fresh -= 1;
                let result = if position + 1 == axiom.chain.len() { axiom.sup } else { Role(fresh) };
                let composition = Composition { result, is_transitivity: axiom.is_transitivity() };
                hierarchy.add_composition(&subs_of(first), &subs_of(second), composition);
                first = result;
            }
        }
        Self { chains, ..hierarchy }
    }

    fn add_composition(&mut self, firsts: &[Role], seconds: &[Role], composition: Composition) {
        self.first_links.extend(firsts);
        self.second_links.extend(seconds);
        for &first in firsts {
            for &second in seconds {
                self.compositions.entry((first, second)).or_default().push(composition);
            }
        }
    }

    pub fn is_below(&self, sub: Role, sup: Role) -> bool {
        sub == sup || self.supers.get(&sub).is_some_and(|supers| supers.binary_search(&sup).is_ok())
    }

    /// `role` and those above it.
    pub fn above(&self, role: Role) -> impl Iterator<Item = Role> {
        std::iter::once(role).chain(self.supers.get(&role).into_iter().flatten().copied())
    }

    /// Whether only a single link can imply `role`.
    pub fn is_simple(&self, role: Role) -> bool {
        !self.composite.contains(&role)
    }

    /// Whether a link by `role` can be one of a path that implies a role.
    pub fn is_on_paths(&self, role: Role) -> bool {
        self.chains.iter().flat_map(|axiom| &axiom.chain).any(|&member| self.is_below(role, member))
    }

    pub fn transitive(&self) -> impl Iterator<Item = Role> {
        self.chains.iter().filter(|axiom| axiom.is_transitivity()).map(|axiom| axiom.sup)
    }

    /// The roles that a path of two or more links can imply if it starts with a link by `first`.
    pub fn implied_by_paths_from(&self, first: Role) -> Vec<Role> {
        let mut implied = Vec::new();
        let mut unused: Vec<&RoleAxiom> = self.chains.iter().collect();
        while let Some(position) =
            unused.iter().position(|axiom| self.is_below(first, axiom.chain[0]) || implied.contains(&axiom.chain[0]))
        {
            implied.extend(self.above(unused.remove(position).sup));
        }
        implied.sort_unstable();
        implied.dedup();
        implied
    }

    /// Whether a path that starts with a link by `first` can imply `role`.
    pub(super) fn may_start(&self, first: Role, role: Role) -> bool {
        self.is_below(first, role) || (!self.is_simple(role) && self.implied_by_paths_from(first).contains(&role))
    }

    /// The roles that a path can imply if it has a link by one of `roles`.
    pub fn implied_with(&self, roles: impl IntoIterator<Item = Role>) -> FxHashSet<Role> {
        let (mut implied, mut pending) = (FxHashSet::default(), Vec::from_iter(roles));
        while let Some(role) = pending.pop() {
            for sup in self.above(role).filter(|&sup| implied.insert(sup)) {
                pending.extend(self.chains.iter().filter(|axiom| axiom.chain.contains(&sup)).map(|axiom| axiom.sup));
            }
        }
        implied
    }

    pub(super) fn implicit_transitive_below(&self, role: Role) -> &[Role] {
        self.implicit_transitive.get(&role).map_or(&[], |roles| roles)
    }

    pub(super) fn starts_a_chain(&self, role: Role) -> bool {
        self.first_links.contains(&role)
    }

    pub(super) fn ends_a_chain(&self, role: Role) -> bool {
        self.second_links.contains(&role)
    }

    pub(super) fn compose(&self, first: Role, second: Role) -> &[Composition] {
        self.compositions.get(&(first, second)).map_or(&[], |found| found)
    }
}
