//! The top-level atoms of terms, through definitions.

use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::term::{Bindings, Node, Position, TermId, TermMap, TermSet, Terms};
use crate::unify::problem::Terminology;

type Atoms = SmallVec<[TermId; 4]>;

/// The atoms of one term by their kind. Each list is sorted.
#[derive(Default)]
pub(super) struct Side {
    pub term: TermId,
    pub variables: Atoms,
    pub constants: Atoms,
    pub applies: Atoms,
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

pub(super) struct Sides {
    definitions: Arc<Bindings>,
    variables: TermSet,
    /// From a primitive name to its marker.
    markers: Bindings,
    aliases: Bindings,
    /// By position.
    stored: [TermMap<Arc<Side>>; 2],
}

impl Sides {
    pub fn new(terminology: &Terminology, variables: &[TermId]) -> Self {
        Self {
            definitions: terminology.definitions.clone(),
            variables: variables.iter().copied().collect(),
            markers: terminology.owners.pairs().map(|(marker, owner)| (owner, marker)).collect(),
            aliases: Bindings::default(),
            stored: Default::default(),
        }
    }

    /// On the right of `⊑`, a primitive name demands just its marker.
    pub fn get(&mut self, terms: &Terms, term: TermId, position: Position) -> SideRef {
        let position = if self.markers.is_empty() { Position::Lower } else { position };
        let term = self.unalias(term);
        if let Some(side) = self.stored[position as usize].get(&term) {
            return SideRef::Stored(side.clone());
        }
        let mut side = Side { term, ..Side::default() };
        if terms.is_atom(term) && !self.markers.contains_key(&term) {
            self.add_atom(terms, &mut side, term);
            return SideRef::Atom(side);
        }
        let mut unfolded = FxHashSet::default();
        let mut pending: SmallVec<[TermId; 8]> = smallvec![term];
        while let Some(next) = pending.pop() {
            let next = self.unalias(next);
            match (terms.node(next), self.markers.get(&next)) {
                (Node::Meet(atoms), _) if next == term || unfolded.insert(next) => pending.extend_from_slice(atoms),
                (Node::Meet(_), _) => {}
                (_, Some(&marker)) if position == Position::Upper => side.constants.push(marker),
                (_, Some(_)) => pending.extend(self.definitions.get(&next).copied()),
                (_, None) => self.add_atom(terms, &mut side, next),
            }
        }
        for list in [&mut side.variables, &mut side.constants, &mut side.applies] {
            list.sort_unstable();
            list.dedup();
        }
        SideRef::Stored(self.stored[position as usize].get_or_insert_with(term, || Arc::new(side)).clone())
    }

    fn add_atom(&self, terms: &Terms, side: &mut Side, atom: TermId) {
        match terms.node(atom) {
            Node::Apply(..) => side.applies.push(atom),
            _ if self.variables.contains(&atom) => side.variables.push(atom),
            _ => side.constants.push(atom),
        }
    }

    /// The first term that is no fully defined name, along the definitions from `term`.
    fn unalias(&mut self, term: TermId) -> TermId {
        let (mut passed, mut end) = (SmallVec::<[TermId; 4]>::new(), term);
        while let Some(&body) = self.definitions.get(&end).filter(|_| !self.markers.contains_key(&end)) {
            passed.push(end);
            end = self.aliases.get(&end).copied().unwrap_or(body);
        }
        if let Some((_, farther)) = passed.split_last() {
            self.aliases.extend(farther.iter().map(|&name| (name, end)));
        }
        end
    }
}
