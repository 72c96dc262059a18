//! The premises of the axioms, indexed by their atoms and by what they add.
//!
//! A premise is a left side that is not just a name. It adds what its right sides imply and its own names do not.
//! So `cell ⊓ part_of(eye)` is not listed under `cell`, however many axioms it has.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::top_level::TopLevels;
use crate::reasoner::{ContextId, NOTHING, Reasoner, Tbox};
use crate::term::{BelowIndex, Position, Role, TermId, TermMap, Terms};

/// What a top-level atom of a premise asks of a term: this name, or a link that implies this role.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Name(TermId),
    Role(Role),
}

type List = SmallVec<[TermId; 2]>;

#[derive(Default)]
pub(super) struct Premises {
    /// For each premise, the names and existential atoms that it adds.
    pub additions: TermMap<List>,
    /// For each such atom, the premises that add it, sorted.
    pub adding: TermMap<Arc<[TermId]>>,
    /// The existential atoms that some premise adds, and their index.
    pub existentials: Vec<TermId>,
    pub index: Option<BelowIndex>,
    /// The premises under each of their keys.
    pub by_any_key: FxHashMap<Key, List>,
    /// The premises under their rarest key.
    pub by_rarest_key: FxHashMap<Key, List>,
}

impl Premises {
    pub fn new(terms: &Terms, tbox: &Tbox, reasoner: &mut Reasoner, top_levels: &mut TopLevels) -> Self {
        let (mut premises, mut keyed) = (Self::default(), Vec::new());
        let mut inclusions: Vec<(TermId, TermId)> = tbox
            .axioms
            .iter()
            .filter(|axiom| axiom.as_range(terms).is_none())
            .flat_map(|axiom| axiom.inclusions())
            .collect();
        inclusions.sort_unstable();
        let mut adding = TermMap::<List>::default();
        for axioms in inclusions.chunk_by(|one, other| one.0 == other.0) {
            let premise = axioms[0].0;
            let atoms = top_levels.get(terms, premise, Position::Upper);
            debug_assert!(atoms.variables.is_empty(), "axioms are ground");
            if atoms.applies.is_empty() && atoms.constants.len() <= 1 {
                continue;
            }
            let named = atoms.constants.iter().filter(|&&name| reasoner.has_consequences(terms, name));
            let named: SmallVec<[TermId; 4]> = named.copied().collect();
            let named: SmallVec<[ContextId; 4]> = named.into_iter().map(|name| reasoner.context(terms, name)).collect();
            let mut added: List = axioms.iter().flat_map(|&(_, sup)| consequences(terms, reasoner, sup)).collect();
            added.sort_unstable();
            added.dedup();
            added.retain(|atom| {
                atoms.atoms().all(|own| own != *atom) && !named.iter().any(|&name| reasoner.has_derived(name, *atom))
            });
            if !added.is_empty() {
                added.iter().for_each(|&atom| adding.get_or_insert_with(atom, List::new).push(premise));
                premises.additions.insert(premise, added);
                let key = |atom| terms.as_apply(atom).map_or(Key::Name(atom), |(role, _)| Key::Role(role));
                keyed.push((premise, atoms.atoms().map(key).collect::<SmallVec<[Key; 3]>>()));
            }
        }
        for (premise, key) in keyed.iter().flat_map(|(premise, keys)| keys.iter().map(move |&key| (*premise, key))) {
            premises.by_any_key.entry(key).or_default().push(premise);
        }
        for (premise, keys) in keyed {
            let rarest = keys.into_iter().min_by_key(|key| premises.by_any_key[key].len());
            rarest.into_iter().for_each(|key| premises.by_rarest_key.entry(key).or_default().push(premise));
        }
        premises.existentials = adding.keys().filter(|&atom| terms.as_apply(atom).is_some()).collect();
        premises.existentials.sort_unstable();
        premises.adding = adding.iter().map(|(atom, list)| (atom, list[..].into())).collect();
        premises
    }
}

/// The undefined names and the told existential atoms above `term`. Of an unsatisfiable one, just `owl:Nothing`.
fn consequences(terms: &Terms, reasoner: &mut Reasoner, term: TermId) -> SmallVec<[TermId; 8]> {
    if terms.as_name(term).is_some() && !reasoner.has_consequences(terms, term) {
        return [term][..].into();
    }
    let context = reasoner.context(terms, term);
    if reasoner.is_unsatisfiable(context) {
        return terms.find_name(NOTHING).into_iter().collect();
    }
    let is_constant = |&term: &TermId| terms.as_name(term).is_some() && reasoner.definition(term).is_none();
    reasoner.derived(context).filter(is_constant).chain(reasoner.told_existentials(context)).collect()
}
