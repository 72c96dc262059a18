//! The canonical model of the background, with the short forms of terms in it.

use std::convert::Infallible;
use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::error::{Error, Result};
use crate::limits::{Budget, Reason};
use crate::reasoner::{ContextId, Reasoner, Tbox};
use crate::subset::minimal_subset;
use crate::term::{Role, TermId, TermMap, Terms};

/// A wider meet keeps the conjuncts that only several others together imply.
const MAX_SHORTENED_WIDTH: usize = 200;

pub(super) struct Model<'a> {
    pub terms: &'a mut Terms,
    pub reasoner: Reasoner,
    budget: Budget,
    /// If not, the reduced form of a term is its shortest.
    has_axioms: bool,
    /// The roles that a term may have. The reasoner has others, for the starts of long chains.
    named_roles: FxHashSet<Role>,
    roles: FxHashMap<ContextId, Rc<[Role]>>,
    successors: FxHashMap<(ContextId, Role), Rc<[ContextId]>>,
    pruned: TermMap<TermId>,
    shortened: TermMap<TermId>,
}

impl<'a> Model<'a> {
    pub fn new(terms: &'a mut Terms, tbox: &Tbox, budget: Budget) -> Self {
        let applied = (0..terms.len()).filter_map(|term| Some(terms.as_apply(term.into())?.0));
        let implied = tbox.roles.iter().map(|axiom| axiom.sup);
        Self {
            named_roles: applied.chain(implied).chain(terms.loops().iter().map(|own| own.0)).collect(),
            has_axioms: !tbox.is_empty() || !terms.loops().is_empty(),
            reasoner: Reasoner::new(terms, tbox),
            terms,
            budget,
            roles: FxHashMap::default(),
            successors: FxHashMap::default(),
            pruned: TermMap::default(),
            shortened: TermMap::default(),
        }
    }

    pub fn check_limits(&self) -> Result<()> {
        self.budget.check()?;
        if self.reasoner.is_full() { Err(Error::limit(Reason::TooLarge.to_string())) } else { Ok(()) }
    }

    pub fn element(&mut self, term: TermId) -> ContextId {
        self.reasoner.context(self.terms, term)
    }

    /// The term that `element` stands for.
    pub fn root(&mut self, element: ContextId) -> TermId {
        self.terms.meet(&smallvec::SmallVec::<[_; 4]>::from_iter(self.reasoner.root_parts(element)))
    }

    pub fn satisfies(&mut self, element: ContextId, term: TermId) -> bool {
        self.reasoner.satisfies(self.terms, element, term)
    }

    pub fn is_below(&mut self, lower: ContextId, upper: ContextId) -> bool {
        let root = self.root(upper);
        self.satisfies(lower, root)
    }

    /// The meet of the names that all of `elements` have. There must be an element.
    pub fn common_names(&mut self, elements: &[ContextId]) -> TermId {
        let Self { terms, reasoner, .. } = self;
        let is_common = |&term: &TermId| {
            terms.as_name(term).is_some() && elements[1..].iter().all(|&other| reasoner.has_derived(other, term))
        };
        let names = Vec::from_iter(reasoner.derived(elements[0]).filter(is_common));
        self.shortened(&names)
    }

    /// The roles by which `element` has a successor, sorted.
    pub fn roles(&mut self, element: ContextId) -> Rc<[Role]> {
        let Self { reasoner, named_roles, roles, .. } = self;
        let above = reasoner.links(element).flat_map(|(role, _)| reasoner.roles().above(role));
        roles.entry(element).or_insert_with(|| sorted(above.filter(|role| named_roles.contains(role))).into()).clone()
    }

    /// They are sorted.
    pub fn successors(&mut self, element: ContextId, role: Role) -> Rc<[ContextId]> {
        let find = || sorted(self.reasoner.successors(element, role)).into();
        self.successors.entry((element, role)).or_insert_with(find).clone()
    }

    /// The meet of `parts`, without the atoms that a single other one implies.
    pub fn pruned(&mut self, parts: &[TermId]) -> TermId {
        let Self { terms, reasoner, has_axioms, pruned, .. } = self;
        let meet = terms.meet(parts);
        if !*has_axioms {
            return meet;
        }
        *pruned.get_or_insert_with(meet, || {
            // Names come first, because of two equivalent atoms the earlier one stays. Only an atom that is kept for
            // a while is saturated, so a wide meet is shuffled: down a hierarchy, each name would be kept in turn.
            let mut atoms = terms.conjuncts(meet).to_vec();
            let is_wide = atoms.len() > MAX_SHORTENED_WIDTH;
            atoms.sort_by_key(|&atom| (terms.depth(atom), is_wide.then(|| FxBuildHasher.hash_one(atom))));
            let kept = lowest(atoms, |lower, upper| reasoner.entails(terms, lower, upper));
            terms.meet(&kept)
        })
    }

    /// The meet of `parts`, without the atoms that the others imply together.
    pub fn shortened(&mut self, parts: &[TermId]) -> TermId {
        let meet = self.pruned(parts);
        let Self { terms, reasoner, has_axioms, shortened, .. } = self;
        if !*has_axioms || !(3..=MAX_SHORTENED_WIDTH).contains(&terms.conjuncts(meet).len()) {
            return meet;
        }
        *shortened.get_or_insert_with(meet, || {
            let mut atoms = terms.conjuncts(meet).to_vec();
            atoms.sort_by_key(|&atom| terms.depth(atom));
            let Ok(needed) = minimal_subset(&atoms, |kept| {
                let kept = terms.meet(kept);
                Ok::<_, Infallible>(reasoner.entails(terms, kept, meet))
            });
            terms.meet(&needed)
        })
    }
}

/// Each of `items` once, in ascending order.
pub(super) fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}

/// The `items` with no other below them, in their order. Of two that are each below the other, the earlier one stays.
pub(super) fn lowest<T: Copy>(items: impl IntoIterator<Item = T>, mut is_below: impl FnMut(T, T) -> bool) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.iter().any(|&earlier| is_below(earlier, item)) {
            kept.retain(|&earlier| !is_below(item, earlier));
            kept.push(item);
        }
    }
    kept
}
