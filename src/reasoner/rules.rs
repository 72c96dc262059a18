//! The axioms, indexed by the terms that set them off.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::axiom::{Axiom, Tbox};
use super::context::Context;
use super::disjoint::Lists;
use super::lineage::{Lineage, Parents, names_at_top};
use super::ranges::Ranges;
use super::roles::RoleHierarchy;
use crate::term::{Bindings, Role, TermId, TermMap, Terms};

/// The rules that a derived term can set off.
#[derive(Clone, Default)]
pub(super) struct Triggers {
    /// The right sides of its axioms.
    pub told: SmallVec<[TermId; 2]>,
    /// Left-hand meets whose rarest conjunct it is, left-hand atoms whose filler it is, and left-hand names whose
    /// definition it is.
    pub users: SmallVec<[TermId; 2]>,
}

#[derive(Clone)]
pub(super) struct Rules {
    triggers: Arc<TermMap<Triggers>>,
    /// Those of the axioms that [`Rules::with_axioms`] added.
    added: TermMap<Triggers>,
    /// The left-hand atoms `q(1)` by their role. As triggers of the unit, all of them would go into every context.
    pub domains: Arc<FxHashMap<Role, TermId>>,
    pub definitions: Arc<Bindings>,
    pub roles: Arc<RoleHierarchy>,
    pub ranges: Arc<Ranges>,
    pub lists: Arc<Lists>,
    /// It is empty once there are added axioms, which the context of a base may not have seen.
    pub lineage: Arc<Lineage>,
}

impl Rules {
    pub fn new(terms: &Terms, tbox: &Tbox, definitions: Arc<Bindings>) -> Self {
        let mut triggers = TermMap::<Triggers>::default();
        for (sub, sup) in tbox.inclusions() {
            triggers.get_or_insert_with(sub, Triggers::default).told.push(sup);
        }
        let left_hand = terms.reachable(tbox.inclusions().map(|(sub, _)| sub), |name| definitions.get(&name).copied());
        let mut uses = TermMap::<u32>::default();
        for &part in left_hand.iter().flat_map(|&term| terms.children(term)) {
            *uses.get_or_insert_with(part, || 0) += 1;
        }
        let mut domains = FxHashMap::default();
        let is_tagged = |term| terms.as_apply(term).is_some_and(|(role, _)| role.as_tag().is_some());
        for term in left_hand.into_iter().filter(|&term| !is_tagged(term)) {
            if let Some((role, _)) = terms.as_apply(term).filter(|&(_, filler)| filler == Terms::top()) {
                domains.insert(role, term);
                continue;
            }
            let rarest = terms.children(term).iter().min_by_key(|&part| uses[part]);
            if let Some(&part) = rarest.or_else(|| definitions.get(&term)) {
                triggers.get_or_insert_with(part, Triggers::default).users.push(term);
            }
        }
        let roles = RoleHierarchy::new(&tbox.roles);
        let rules = Self {
            triggers: triggers.into(),
            added: TermMap::default(),
            domains: domains.into(),
            definitions,
            ranges: Ranges::new(terms, tbox, &roles).into(),
            roles: roles.into(),
            lists: Lists::new(terms, tbox).into(),
            lineage: Arc::default(),
        };
        // A name whose superclasses have none of their own is on no long chain, or is reached from below.
        let goes_on = |atom: &TermId| {
            rules.triggers.get(atom).is_some_and(|own| !own.told.is_empty()) || rules.definitions.contains_key(atom)
        };
        let starts =
            |&(sub, sup): &(TermId, TermId)| terms.as_name(sub).is_some() && terms.conjuncts(sup).iter().any(goes_on);
        let names = tbox.inclusions().filter(starts).map(|(sub, _)| sub);
        Self { lineage: Lineage::new(names, |name| rules.parents(terms, name)).into(), ..rules }
    }

    /// The names that `term` is told to be below.
    pub fn parents(&self, terms: &Terms, term: TermId) -> Parents {
        if terms.as_name(term).is_none() {
            return names_at_top(terms, [term]);
        }
        let told = self.triggers.get(&term).into_iter().flat_map(|triggers| &triggers.told);
        names_at_top(terms, told.chain(self.definitions.get(&term)).copied())
    }

    /// The rules with a few more axioms, none of them a range. The index of the others is shared.
    pub fn with_axioms(&self, terms: &Terms, axioms: &[Axiom]) -> Self {
        let (mut rules, inclusions) = (self.clone(), || axioms.iter().flat_map(|axiom| axiom.inclusions()));
        rules.lineage = Arc::default();
        for (sub, sup) in inclusions() {
            rules.added.get_or_insert_with(sub, Triggers::default).told.push(sup);
        }
        for term in terms.subterms(inclusions().map(|(sub, _)| sub)) {
            debug_assert!(!self.definitions.contains_key(&term), "left-hand names are not unfolded here");
            let sets_it_off = |&part: &TermId| self.triggers_of(part).any(|triggers| triggers.users.contains(&term));
            let is_domain = terms.as_apply(term).is_some_and(|(role, _)| self.domains.get(&role) == Some(&term));
            if let Some(&part) = terms.children(term).last()
                && !is_domain
                && !terms.children(term).iter().any(sets_it_off)
            {
                rules.added.get_or_insert_with(part, Triggers::default).users.push(term);
            }
        }
        rules
    }

    pub fn triggers_of(&self, term: TermId) -> impl Iterator<Item = &Triggers> {
        self.triggers.get(&term).into_iter().chain(if self.added.is_empty() { None } else { self.added.get(&term) })
    }

    pub fn has_added_axioms(&self) -> bool {
        !self.added.is_empty()
    }

    /// Whether an added axiom concludes something new in `context`, which is saturated under the others.
    pub fn add_to(&self, terms: &Terms, context: &Context) -> bool {
        let has = |term: &TermId| context.subsumers.contains(term);
        let is_built = |&user: &TermId| terms.is_atom(user) || terms.conjuncts(user).iter().all(has);
        self.added
            .iter()
            .any(|(term, Triggers { told, users })| has(&term) && (!told.iter().all(has) || users.iter().any(is_built)))
    }

    /// Whether `term` by itself is the left side of an axiom, or the definition of a name on one.
    pub fn fire_on(&self, terms: &Terms, term: TermId) -> bool {
        self.triggers_of(term)
            .any(|Triggers { told, users }| !told.is_empty() || users.iter().any(|&user| terms.as_name(user).is_some()))
    }
}
