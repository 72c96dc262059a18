//! Finding, among many terms, the few that can be below a given one.
//!
//! If `s ⊑ t`, then s has every constant and operator that t has, at the end of the same path of operators.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{Atom, Role, TermId};

/// Up to this many terms are best compared one by one, with no index.
pub(crate) const NARROW: usize = 16;
/// How many features of a term are looked at, at first and at most.
const FIRST_REACH: usize = 8;
const MAX_REACH: usize = 512;

/// The side of `⊑` on which a term stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Position {
    Lower,
    Upper,
}

/// The top-level atoms of a term, as the index sees them. A variable stands for anything.
pub(crate) type Features = SmallVec<[Atom; FIRST_REACH + 1]>;

type Positions = SmallVec<[usize; 8]>;

/// A way to read terms.
pub(crate) trait View {
    /// The features of `term`. If there are more than `enough`, any that many will do.
    fn features(&mut self, term: TermId, position: Position, enough: usize) -> Features;
}

/// A hash of a sequence of operators. A collision only adds candidates.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Path(u64);

impl Path {
    fn then(self, role: Role) -> Self {
        Self((self.0.rotate_left(23) ^ (u64::from(role.0) + 1)).wrapping_mul(0x9E37_79B9_7F4A_7C15))
    }
}

/// What a member has at the end of a path.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mark {
    Filler,
    Constant(TermId),
    /// Anything at all, here and below: a variable, or a part that was out of reach.
    Unknown,
}

/// A subterm of the wanted term, with its path.
struct Occurrence {
    path: Path,
    term: TermId,
    parent: Option<usize>,
    /// The number of members that are unknown here or on the way.
    unknown: usize,
}

/// It looks deeper into its members only once the candidates that it gave have cost as much as that will.
#[derive(Clone)]
pub(crate) struct BelowIndex {
    members: Vec<TermId>,
    holders: FxHashMap<(Path, Mark), SmallVec<[u32; 4]>>,
    indexed: usize,
    reach: usize,
    given: usize,
}

impl BelowIndex {
    pub fn new(members: impl IntoIterator<Item = TermId>) -> Self {
        let members = members.into_iter().collect();
        Self { members, holders: FxHashMap::default(), indexed: 0, reach: FIRST_REACH, given: 0 }
    }

    pub fn push(&mut self, member: TermId) {
        self.members.push(member);
    }

    /// The positions of the members that may be below `wanted`, in ascending order.
    pub fn candidates(&mut self, view: &mut impl View, wanted: TermId) -> Positions {
        if self.given > self.members.len() * self.reach && self.reach < MAX_REACH {
            (self.reach, self.indexed, self.given) = (4 * self.reach, 0, 0);
            self.holders.clear();
        }
        while self.indexed < self.members.len() {
            self.index_next(view);
        }
        let found = self.holders_of_rarest(view, wanted).unwrap_or_else(|| (0..self.members.len()).collect());
        self.given += found.len();
        found
    }

    fn index_next(&mut self, view: &mut impl View) {
        let member = self.indexed as u32;
        let mut places: SmallVec<[_; FIRST_REACH + 1]> = smallvec![(Path::default(), self.members[self.indexed])];
        let mut note = |path, mark| {
            let holders = self.holders.entry((path, mark)).or_default();
            holders.extend((holders.last() != Some(&member)).then_some(member));
        };
        let (mut room, mut next) = (self.reach, 0);
        while let Some(&(path, term)) = places.get(next) {
            next += 1;
            let features = view.features(term, Position::Lower, room + 1);
            if features.len() > room {
                note(path, Mark::Unknown);
                room = 0;
                continue;
            }
            room -= features.len();
            for feature in features {
                match feature {
                    Atom::Constant(constant) => note(path, Mark::Constant(constant)),
                    Atom::Variable => note(path, Mark::Unknown),
                    Atom::Existential(role, filler) => {
                        note(path.then(role), Mark::Filler);
                        places.push((path.then(role), filler));
                    }
                }
            }
        }
        self.indexed += 1;
    }

    fn holders(&self, path: Path, mark: Mark) -> &[u32] {
        self.holders.get(&(path, mark)).map_or(&[], |holders| holders)
    }

    /// The members that may have the rarest feature of `wanted`. `None` if it demands nothing.
    fn holders_of_rarest(&self, view: &mut impl View, wanted: TermId) -> Option<Positions> {
        let unknown_at = |path| self.holders(path, Mark::Unknown);
        let root = Occurrence {
            path: Path::default(),
            term: wanted,
            parent: None,
            unknown: unknown_at(Path::default()).len(),
        };
        let mut places: SmallVec<[Occurrence; FIRST_REACH + 1]> = smallvec![root];
        let mut rarest: Option<(usize, usize, &[u32])> = None;
        let (mut room, mut next) = (self.reach, 0);
        while let Some(&Occurrence { path, term, unknown, .. }) = places.get(next)
            && room > 0
            && rarest.is_none_or(|(count, ..)| count > 1)
        {
            for feature in view.features(term, Position::Upper, room) {
                room = room.saturating_sub(1);
                let holders = match feature {
                    Atom::Variable => continue,
                    Atom::Constant(constant) => self.holders(path, Mark::Constant(constant)),
                    Atom::Existential(role, term) => {
                        let path = path.then(role);
                        places.push(Occurrence {
                            path,
                            term,
                            parent: Some(next),
                            unknown: unknown + unknown_at(path).len(),
                        });
                        self.holders(path, Mark::Filler)
                    }
                };
                if rarest.is_none_or(|(count, ..)| unknown + holders.len() < count) {
                    rarest = Some((unknown + holders.len(), next, holders));
                }
            }
            next += 1;
        }
        let (_, place, holders) = rarest?;
        let way = std::iter::successors(Some(place), |&place| places[place].parent);
        let mut found: SmallVec<_> = way
            .flat_map(|place| unknown_at(places[place].path))
            .chain(holders)
            .map(|&member| member as usize)
            .collect();
        found.sort_unstable();
        found.dedup();
        Some(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::{Name, Terms};

    #[test]
    fn keys_at_any_depth_are_found_and_no_member_is_missed() {
        for depth in [1, 3, 40] {
            let mut terms = Terms::default();
            let mut nested = |names: &[u32]| {
                let names: Vec<TermId> = names.iter().map(|&name| terms.name(Name(name))).collect();
                let core = terms.meet(&names);
                (0..depth).fold(core, |filler, level| terms.apply(Role(level % 2), filler))
            };
            let members: Vec<TermId> = (1..=200).map(|key| nested(&[0, key])).collect();
            let wanted: Vec<TermId> = (1..=200).map(|key| nested(&[key])).collect();
            let mut index = BelowIndex::new(members);
            let found: Vec<Vec<usize>> =
                wanted.iter().map(|&term| index.candidates(&mut &terms, term).to_vec()).collect();
            assert!(found.iter().enumerate().all(|(position, candidates)| candidates.contains(&position)));
            assert_eq!(found[199], [199]);
        }
    }
}
