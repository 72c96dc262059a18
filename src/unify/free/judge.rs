//! What can be said of `s ⊑ t` before any variable has a value. Definitions are looked through, never expanded.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::limits::deeper;
use crate::term::{Bindings, Groundness, Node, Role, TermId, TermMap, Terms};
use crate::unify::problem::Terminology;

/// Up to this many operator atoms are all tried. More are indexed by the constants of their fillers.
const NARROW: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Never,
    Open,
    Always,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Lower,
    Upper,
}

/// From a role and a constant to the fillers that have it. Those under `None` have a variable, so they may get it.
type FillerIndex = FxHashMap<(Role, Option<TermId>), Vec<TermId>>;

type Atoms = SmallVec<[TermId; 4]>;

/// The top-level atoms of a term, through definitions. Each list is sorted.
#[derive(Default)]
pub(super) struct Side {
    pub variables: Atoms,
    pub constants: Atoms,
    pub applies: Atoms,
    index: OnceLock<Box<FillerIndex>>,
}

impl Side {
    pub fn atoms(&self) -> impl Iterator<Item = TermId> {
        self.constants.iter().chain(&self.applies).chain(&self.variables).copied()
    }
}

/// The side of a single atom is made afresh, which is faster than to look it up.
pub(super) enum SideRef {
    Atom(Side),
    Stored(Arc<Side>),
}

impl Deref for SideRef {
    type Target = Side;

    fn deref(&self) -> &Side {
        match self {
            Self::Atom(side) => side,
            Self::Stored(side) => side,
        }
    }
}

pub(super) struct Judge {
    pub terminology: Terminology,
    groundness: Groundness,
    /// From a primitive name to its marker.
    markers: Bindings,
    aliases: Bindings,
    /// By position.
    sides: [TermMap<Arc<Side>>; 2],
    verdicts: FxHashMap<(TermId, TermId), Verdict>,
}

impl Judge {
    pub fn new(terminology: Terminology, variables: &[TermId]) -> Self {
        Self {
            markers: terminology.owners.pairs().map(|(marker, owner)| (owner, marker)).collect(),
            terminology,
            groundness: Groundness::new(variables),
            aliases: Bindings::default(),
            sides: Default::default(),
            verdicts: FxHashMap::default(),
        }
    }

    pub fn is_variable(&self, term: TermId) -> bool {
        self.groundness.is_variable(term)
    }

    pub fn is_ground(&mut self, terms: &Terms, term: TermId) -> bool {
        self.groundness.is_ground(terms, &self.terminology.definitions, term)
    }

    pub fn is_known_ground(&self, term: TermId) -> bool {
        self.groundness.is_known_ground(term)
    }

    pub fn definition(&self, name: TermId) -> Option<TermId> {
        self.terminology.definitions.get(&name).copied()
    }

    /// What a variable gets when it takes `atom`: a marker never comes without the rest of its primitive name.
    pub fn owned(&self, atom: TermId) -> TermId {
        self.terminology.owners.get(&atom).copied().unwrap_or(atom)
    }

    /// The first term that is no defined name, along the definitions from `term`.
    fn unalias(&mut self, term: TermId) -> TermId {
        let (mut passed, mut end) = (SmallVec::<[TermId; 4]>::new(), term);
        while let Some(body) = self.definition(end).filter(|_| !self.markers.contains_key(&end)) {
            passed.push(end);
            end = self.aliases.get(&end).copied().unwrap_or(body);
        }
        self.aliases.extend(passed.into_iter().rev().skip(1).map(|name| (name, end)));
        end
    }

    /// What `term` offers on the left of `⊑`.
    pub fn lower(&mut self, terms: &Terms, term: TermId) -> SideRef {
        self.side(terms, term, Position::Lower)
    }

    /// What `term` demands on the right of `⊑`. Of a primitive name that is just its marker.
    pub fn upper(&mut self, terms: &Terms, term: TermId) -> SideRef {
        self.side(terms, term, if self.markers.is_empty() { Position::Lower } else { Position::Upper })
    }

    fn side(&mut self, terms: &Terms, term: TermId, position: Position) -> SideRef {
        let term = self.unalias(term);
        if let Some(side) = self.sides[position as usize].get(&term) {
            return SideRef::Stored(side.clone());
        }
        if terms.is_atom(term) && !self.markers.contains_key(&term) {
            let mut side = Side::default();
            self.list_for(terms, &mut side, term).push(term);
            return SideRef::Atom(side);
        }
        let (mut side, mut unfolded) = (Side::default(), FxHashSet::default());
        let mut pending: SmallVec<[TermId; 8]> = smallvec![term];
        while let Some(next) = pending.pop() {
            let next = self.unalias(next);
            match (terms.node(next), self.markers.get(&next)) {
                (Node::Meet(atoms), _) if next == term || unfolded.insert(next) => pending.extend_from_slice(atoms),
                (Node::Meet(_), _) => {}
                (_, Some(&marker)) if position == Position::Upper => side.constants.push(marker),
                (_, Some(_)) => pending.extend(self.definition(next)),
                (_, None) => self.list_for(terms, &mut side, next).push(next),
            }
        }
        for list in [&mut side.variables, &mut side.constants, &mut side.applies] {
            list.sort_unstable();
            list.dedup();
        }
        SideRef::Stored(self.sides[position as usize].get_or_insert_with(term, || Arc::new(side)).clone())
    }

    fn list_for<'a>(&self, terms: &Terms, side: &'a mut Side, atom: TermId) -> &'a mut Atoms {
        match terms.node(atom) {
            Node::Apply(..) => &mut side.applies,
            _ if self.is_variable(atom) => &mut side.variables,
            _ => &mut side.constants,
        }
    }

    pub fn verdict(&mut self, terms: &Terms, sub: TermId, sup: TermId) -> Verdict {
        if sub == sup {
            return Verdict::Always;
        }
        let (lower, upper) = (self.lower(terms, sub), self.upper(terms, sup));
        let has_all = |have: &[TermId], needed: &[TermId]| needed.iter().all(|atom| have.binary_search(atom).is_ok());
        let floor = if lower.variables.is_empty() { Verdict::Never } else { Verdict::Open };
        if !has_all(&lower.constants, &upper.constants) {
            return floor;
        }
        let mut verdict = if has_all(&lower.variables, &upper.variables) { Verdict::Always } else { Verdict::Open };
        if has_all(&lower.applies, &upper.applies) {
            return verdict;
        }
        if let Some(&known) = self.verdicts.get(&(sub, sup)) {
            return known;
        }
        for &atom in upper.applies.iter().filter(|atom| lower.applies.binary_search(atom).is_err()) {
            if verdict == floor {
                break;
            }
            let best = deeper(|| self.rivals(terms, &lower, atom)).into_iter().map(|(_, verdict)| verdict).max();
            verdict = verdict.min(best.unwrap_or(floor));
        }
        self.verdicts.insert((sub, sup), verdict);
        verdict
    }

    /// The fillers of `lower` that a decomposition of `atom` can use, each with its verdict.
    pub fn rivals(&mut self, terms: &Terms, lower: &Side, atom: TermId) -> SmallVec<[(TermId, Verdict); 4]> {
        let Some((role, wanted)) = terms.as_apply(atom) else { return SmallVec::new() };
        let mut rivals = SmallVec::new();
        for filler in self.fillers(terms, lower, role, wanted) {
            match self.verdict(terms, filler, wanted) {
                Verdict::Never => {}
                Verdict::Open => rivals.push((filler, Verdict::Open)),
                Verdict::Always => return smallvec![(filler, Verdict::Always)],
            }
        }
        rivals
    }

    fn fillers(&mut self, terms: &Terms, lower: &Side, role: Role, wanted: TermId) -> SmallVec<[TermId; 8]> {
        let applies = || lower.applies.iter().filter_map(|&atom| terms.as_apply(atom));
        if lower.applies.len() > NARROW {
            let index = lower.index.get_or_init(|| {
                let mut index = FillerIndex::default();
                for (role, filler) in applies() {
                    let side = self.lower(terms, filler);
                    let constants = side.constants.iter().filter(|_| side.variables.is_empty()).copied().map(Some);
                    // The unit is no constant, so it can stand for "any filler".
                    for key in constants.chain((!side.variables.is_empty()).then_some(None)).chain([Some(Terms::top())])
                    {
                        index.entry((role, key)).or_default().push(filler);
                    }
                }
                Box::new(index)
            });
            let holders = |key| index.get(&(role, key)).map_or(&[][..], Vec::as_slice);
            let rarest =
                self.upper(terms, wanted).constants.iter().map(|&name| holders(Some(name))).min_by_key(|all| all.len());
            return rarest
                .map_or_else(|| holders(Some(Terms::top())).into(), |rarest| [rarest, holders(None)].concat().into());
        }
        applies().filter(|(other, _)| *other == role).map(|(_, filler)| filler).collect()
    }
}
