//! The premises of the axioms, indexed by their atoms and by what they add.
//!
//! A premise is a left side that is not just a name. It adds what its right sides imply and its own names do not.
//! So `cell ⊓ part_of(eye)` is not listed under `cell`, however many axioms it has.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::algebra::Algebra;
use super::top_level::TopLevel;
use crate::reasoner::{ContextId, NOTHING, Reasoner};
use crate::term::{Atom, Role, TermId, TermMap, Terms};

/// A term that may meet more premises than this counts as meeting any.
const MAX_NEARBY: usize = 256;

/// Premises, sorted.
pub(in crate::unify) type PremiseList = Arc<[TermId]>;

type List = SmallVec<[TermId; 2]>;

/// What a top-level atom of a premise asks of a term: this name, or a link that implies this role.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Name(TermId),
    Role(Role),
}

impl Key {
    fn of(terms: &Terms, atom: TermId) -> Option<Self> {
        match terms.atom(atom)? {
            Atom::Constant(name) => Some(Self::Name(name)),
            Atom::Existential(role, _) => Some(Self::Role(role)),
            Atom::Variable => None,
        }
    }
}

/// The premises, indexed on first use. Many problems are settled before one is needed.
#[derive(Default)]
pub(super) struct LazyPremises(Option<Box<Premises>>);

impl LazyPremises {
    pub fn get(&mut self, algebra: &mut Algebra) -> &mut Premises {
        self.0.get_or_insert_with(|| Box::new(Premises::new(algebra)))
    }
}

#[derive(Default)]
pub(super) struct Premises {
    /// For each premise, the names and existential atoms that it adds.
    pub additions: TermMap<List>,
    /// For each such atom, the premises that add it.
    pub adding: TermMap<PremiseList>,
    /// The existential atoms that some premise adds, sorted.
    pub existentials: Vec<TermId>,
    /// The premises under each of their keys.
    by_any_key: FxHashMap<Key, List>,
    /// The premises under their rarest key.
    by_rarest_key: FxHashMap<Key, List>,
    /// The answers of [`Premises::near`].
    nearby: TermMap<Option<PremiseList>>,
}

impl Premises {
    fn new(algebra: &mut Algebra) -> Self {
        let (mut premises, mut keyed) = (Self::default(), Vec::new());
        let axioms = algebra.axioms().into_iter().flat_map(|axioms| axioms.tbox.axioms.iter().chain(&axioms.halves));
        let mut inclusions: Vec<(TermId, TermId)> = axioms
            .filter(|axiom| axiom.as_range(algebra.terms).is_none() && axiom.as_listed(algebra.terms).is_none())
            .flat_map(|axiom| axiom.inclusions())
            .collect();
        inclusions.sort_unstable();
        let mut adding = TermMap::<List>::default();
        for group in inclusions.chunk_by(|one, other| one.0 == other.0) {
            let premise = group[0].0;
            let atoms = algebra.upper(premise);
            debug_assert!(atoms.variables.is_empty(), "axioms are ground");
            let is_a_name = atoms.existentials.is_empty() && atoms.constants.len() <= 1;
            let Some((terms, axioms)) = algebra.reasoning().filter(|_| !is_a_name) else { continue };
            let added = additions(terms, &mut axioms.reasoner, &atoms, group.iter().map(|&(_, sup)| sup));
            if !added.is_empty() {
                added.iter().for_each(|&atom| adding.get_or_insert_with(atom, List::new).push(premise));
                premises.additions.insert(premise, added);
                let keys: SmallVec<[Key; 3]> = atoms.atoms().filter_map(|atom| Key::of(terms, atom)).collect();
                keyed.push((premise, keys));
            }
        }
        for (premise, key) in keyed.iter().flat_map(|(premise, keys)| keys.iter().map(move |&key| (*premise, key))) {
            premises.by_any_key.entry(key).or_default().push(premise);
        }
        for (premise, keys) in keyed {
            let rarest = keys.into_iter().min_by_key(|key| premises.by_any_key[key].len());
            rarest.into_iter().for_each(|key| premises.by_rarest_key.entry(key).or_default().push(premise));
        }
        premises.existentials = adding.keys().filter(|&atom| algebra.terms.as_apply(atom).is_some()).collect();
        premises.existentials.sort_unstable();
        premises.adding = adding.iter().map(|(atom, list)| (atom, list[..].into())).collect();
        premises
    }

    /// The premises that `lower` may meet, found from its own atoms. `None` if they are many.
    ///
    /// With no variable at its top level, it must have every key of a premise, so also the rarest. With one, it
    /// must have some key, as the variable does not meet the premise alone. Two variables can meet any premise, and
    /// a loop meets a role with no link.
    pub fn near(&mut self, algebra: &Algebra, lower: &TopLevel) -> Option<PremiseList> {
        if let Some(known) = self.nearby.get(&lower.term) {
            return known.clone();
        }
        let axioms = algebra.axioms().filter(|axioms| lower.variables.len() < 2 && axioms.looping_roles.is_empty())?;
        let (terms, roles) = (&*algebra.terms, axioms.reasoner.roles());
        let by_key = if lower.variables.is_empty() { &self.by_rarest_key } else { &self.by_any_key };
        let names = axioms.reasoner.derived_and_hidden(lower.context?).filter(|&term| terms.as_name(term).is_some());
        let mut pending: Vec<TermId> = names.chain(lower.existentials.iter().copied()).collect();
        let (mut seen, mut found) = (FxHashSet::default(), FxHashSet::default());
        while let Some(atom) = pending.pop().filter(|_| found.len() <= MAX_NEARBY) {
            let keys: Vec<Key> = match Key::of(terms, atom) {
                Some(Key::Role(role)) => {
                    roles.above(role).chain(roles.implied_by_paths_from(role)).map(Key::Role).collect()
                }
                key @ (Some(Key::Name(_)) | None) => key.into_iter().collect(),
            };
            let lists = keys.into_iter().filter(|&key| seen.insert(key)).filter_map(|key| by_key.get(&key));
            for premise in
                lists.flat_map(|list| list.iter().take(MAX_NEARBY + 1)).filter(|&&premise| found.insert(premise))
            {
                pending.extend(&self.additions[premise]);
            }
        }
        let mut found: Vec<TermId> = found.into_iter().collect();
        found.sort_unstable();
        let near = (found.len() <= MAX_NEARBY).then(|| found.into());
        self.nearby.get_or_insert_with(lower.term, || near).clone()
    }
}

/// The atoms that the `conclusions` of a premise imply, and that its own `atoms` do not imply one by one.
fn additions(
    terms: &Terms,
    reasoner: &mut Reasoner,
    atoms: &TopLevel,
    conclusions: impl Iterator<Item = TermId>,
) -> List {
    let named = atoms.constants.iter().filter(|&&name| reasoner.has_consequences(terms, name));
    let named: SmallVec<[TermId; 4]> = named.copied().collect();
    let named: SmallVec<[ContextId; 4]> = named.into_iter().map(|name| reasoner.context(terms, name)).collect();
    let mut added: List = conclusions.flat_map(|sup| consequences(terms, reasoner, sup)).collect();
    added.sort_unstable();
    added.dedup();
    added.retain(|atom| {
        atoms.atoms().all(|own| own != *atom) && !named.iter().any(|&name| reasoner.has_derived(name, *atom))
    });
    added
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
    reasoner.derived_and_hidden(context).filter(is_constant).chain(reasoner.told_existentials(context)).collect()
}
