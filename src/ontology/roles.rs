//! The role hierarchy and role compositions, closed and indexed.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::RoleAxiom;
use crate::term::Role;

/// What follows from a link that is followed by another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Composition {
    pub result: Role,
    pub is_transitivity: bool,
}

#[derive(Default)]
pub(crate) struct RoleHierarchy {
    /// Pairs of a role and one above it, without the reflexive ones.
    below: FxHashSet<(Role, Role)>,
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
            hierarchy.below.extend(subs_of(sup).into_iter().skip(1).map(|sub| (sub, sup)));
        }
        // A longer chain is cut into pairs by roles of our own, numbered from the top down.
        let mut fresh = u32::MAX;
        for axiom in axioms {
            let Some((&(mut first), rest)) = axiom.chain.split_first() else { continue };
            for (position, &second) in rest.iter().enumerate() {
                fresh -= 1;
                let result = if position + 1 == rest.len() { axiom.sup } else { Role(fresh) };
                hierarchy.add_composition(
                    &subs_of(first),
                    &subs_of(second),
                    Composition { result, is_transitivity: axiom.is_transitivity() },
                );
                first = result;
            }
        }
        hierarchy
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
        sub == sup || self.below.contains(&(sub, sup))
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
