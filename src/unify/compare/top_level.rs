//! The top-level atoms of terms, through definitions.

use std::ops::Deref;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::reasoner::ContextId;
use crate::term::{Bindings, Node, Position, TermId, TermMap, TermSet, Terms};
use crate::unify::problem::Terminology;

type Atoms = SmallVec<[TermId; 4]>;

/// The atoms of one term by their kind. Each list is sorted.
#[derive(Default)]
pub(in crate::unify) struct TopLevel {
    pub term: TermId,
    pub variables: Atoms,
    pub constants: Atoms,
    pub existentials: Atoms,
    /// On the left of `⊑` under axioms, the reasoner's context of the term. It holds the constants then, and
    /// `existentials` includes what the axioms add.
    pub context: Option<ContextId>,
}

impl TopLevel {
    pub fn atoms(&self) -> impl Iterator<Item = TermId> {
        self.constants.iter().chain(&self.existentials).chain(&self.variables).copied()
    }
}

/// The top level of a term. For a single atom it is built on the spot, which is faster than to look it up.
pub(in crate::unify) enum TopLevelRef {
    Atom(TopLevel),
    Stored(Arc<TopLevel>),
}

impl Deref for TopLevelRef {
    type Target = TopLevel;

    fn deref(&self) -> &TopLevel {
        match self {
            Self::Atom(top_level) => top_level,
            Self::Stored(top_level) => top_level,
        }
    }
}

pub(super) struct TopLevels {
    definitions: Arc<Bindings>,
    variables: TermSet,
    /// From a primitive name to its marker.
    markers: Bindings,
    /// From a name that is defined as another name to the end of that chain.
    aliases: Bindings,
    /// One map for each side of `⊑`.
    stored: [TermMap<Arc<TopLevel>>; 2],
}

impl TopLevels {
    pub fn new(terminology: &Terminology, variables: &[TermId]) -> Self {
        Self {
            definitions: terminology.definitions.clone(),
            variables: variables.iter().copied().collect(),
            markers: terminology.owners.pairs().map(|(marker, owner)| (owner, marker)).collect(),
            aliases: Bindings::default(),
            stored: Default::default(),
        }
    }

    pub fn add_variable(&mut self, variable: TermId) {
        self.variables.insert(variable);
    }

    /// On the right of `⊑`, a primitive name demands just its marker.
    pub fn get(&mut self, terms: &Terms, term: TermId, position: Position) -> TopLevelRef {
        let position = if self.markers.is_empty() { Position::Lower } else { position };
        let term = self.unalias(term);
        if let Some(top_level) = self.stored[position as usize].get(&term) {
            return TopLevelRef::Stored(top_level.clone());
        }
        let mut top_level = TopLevel { term, ..TopLevel::default() };
        if terms.is_atom(term) && !self.markers.contains_key(&term) {
            self.add_atom(terms, &mut top_level, term);
            return TopLevelRef::Atom(top_level);
        }
        let mut unfolded = FxHashSet::default();
        let mut pending: SmallVec<[TermId; 8]> = smallvec![term];
        while let Some(next) = pending.pop() {
            let next = self.unalias(next);
            match (terms.node(next), self.markers.get(&next)) {
                (Node::Meet(atoms), _) if next == term || unfolded.insert(next) => pending.extend_from_slice(atoms),
                (Node::Meet(_), _) => {}
                (_, Some(&marker)) if position == Position::Upper => top_level.constants.push(marker),
                (_, Some(_)) => pending.extend(self.definitions.get(&next).copied()),
                (_, None) => self.add_atom(terms, &mut top_level, next),
            }
        }
        for list in [&mut top_level.variables, &mut top_level.constants, &mut top_level.existentials] {
            list.sort_unstable();
            list.dedup();
        }
        TopLevelRef::Stored(self.stored[position as usize].get_or_insert_with(term, || Arc::new(top_level)).clone())
    }

    fn add_atom(&self, terms: &Terms, top_level: &mut TopLevel, atom: TermId) {
        match terms.node(atom) {
            Node::Apply(..) => top_level.existentials.push(atom),
            Node::Name(_) if self.variables.contains(&atom) => top_level.variables.push(atom),
            Node::Name(_) => top_level.constants.push(atom),
            Node::Meet(_) => unreachable!("a meet is no atom"),
        }
    }

    /// The first term that is no fully defined name, along the definitions from `term`.
    pub fn unalias(&mut self, term: TermId) -> TermId {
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
