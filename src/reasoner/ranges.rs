//! The ranges of each role, its own and those of the roles above it.

use rustc_hash::FxHashMap;

use super::axiom::Tbox;
use super::context::RangesId;
use super::roles::RoleHierarchy;
use crate::term::{Role, TermId, Terms};

/// Roles with the same ranges share one set, so that their fillers share contexts.
#[derive(Default)]
pub(super) struct Ranges {
    sets: Vec<Vec<TermId>>,
    by_role: FxHashMap<Role, RangesId>,
}

impl Ranges {
    pub fn new(terms: &Terms, tbox: &Tbox, hierarchy: &RoleHierarchy) -> Self {
        let (mut ranges, mut told) = (Self::default(), FxHashMap::<Role, Vec<TermId>>::default());
        tbox.ranges(terms).for_each(|(role, range)| told.entry(role).or_default().push(range));
        let mut numbers = FxHashMap::default();
        for role in told.keys().chain(tbox.roles.iter().flat_map(|axiom| &axiom.chain)).filter(|_| !told.is_empty()) {
            let mut set: Vec<TermId> =
                hierarchy.above(*role).filter_map(|sup| told.get(&sup)).flatten().copied().collect();
            set.sort_unstable();
            set.dedup();
            if !set.is_empty() {
                let number = *numbers.entry(set).or_insert_with_key(|set| {
                    ranges.sets.push(set.clone());
                    RangesId(ranges.sets.len() as u32 - 1)
                });
                ranges.by_role.insert(*role, number);
            }
        }
        ranges
    }

    pub fn of(&self, role: Role) -> Option<RangesId> {
        self.by_role.get(&role).copied()
    }

    pub fn members(&self, set: Option<RangesId>) -> &[TermId] {
        set.map_or(&[], |set| &self.sets[set.0 as usize])
    }
}
