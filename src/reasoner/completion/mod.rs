//! The completion rules, for EL with `owl:Nothing`, a role hierarchy, chains, ranges and `r Self`.
//!
//! Each term that is asked about gets a context: the terms above it, and links to the contexts of its fillers. Below,
//! `C ⊑ D` says that D is in the context of C, and `C →r D` is a link. A term is built from its parts only if it
//! occurs on the left of an axiom.
//!
//! Invariant: a context never changes once the call that opened it has returned. New contexts only link to old ones.

mod bases;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::bases::Step;
use super::axiom::NOTHING;
use super::context::{Cause, Context, ContextId, Legacy, Link, Propagation, RangesId, Scratch};
use super::roles::RoleHierarchy;
use super::rules::{Rules, Triggers};
use super::shared::Contexts;
use crate::term::{Name, Node, Role, Sort, TermId, TermMap, Terms};

enum Conclusion {
    Told(TermId),
    /// Built from its parts, so there is no need to take it apart.
    Composed(TermId),
    Link(Link),
    Propagation(Propagation),
    Unsatisfiable,
    /// In a deep hierarchy. It is no conclusion, but must take its turn among them.
    Step(Step),
}

#[derive(Default)]
pub(super) struct Saturation {
    pub contexts: Contexts,
    pub by_root: TermMap<ContextId>,
    with_ranges: FxHashMap<(TermId, RangesId), ContextId>,
    /// The number of subsumptions in all contexts.
    pub conclusions: usize,
    /// The same without those that contexts share, and with what they copy besides.
    pub stored: usize,
    /// The contexts from this number on are being saturated. `scratch` has an entry for each of them.
    saturated: usize,
    scratch: Vec<Scratch>,
    pending: Vec<(ContextId, Conclusion)>,
    /// The contexts that are started and not finished, in ascending order.
    unfinished: Vec<ContextId>,
    /// The number of the oldest unfinished context that was linked to since the last start.
    oldest_needed: u32,
    /// Those of the finished contexts that can be a base.
    legacies: FxHashMap<ContextId, Arc<Legacy>>,
}

impl Saturation {
    /// A saturation that starts from `contexts`, all of which are saturated.
    pub fn over(contexts: Contexts) -> Self {
        Self { saturated: contexts.len(), contexts, ..Self::default() }
    }

    /// The context of `root`, with all rules applied.
    pub fn saturate(&mut self, terms: &Terms, rules: &Rules, root: TermId) -> ContextId {
        let opened = self.open(terms, rules, root);
        while let Some((context, conclusion)) = self.pending.pop() {
            debug_assert!(context.index() >= self.saturated, "a saturated context never changes");
            match conclusion {
                Conclusion::Told(term) if self.add_subsumer(context, term) => {
                    self.decompose(terms, rules, context, term);
                    self.fire(terms, rules, context, term);
                }
                Conclusion::Composed(term) if self.add_subsumer(context, term) => {
                    self.fire(terms, rules, context, term)
                }
                Conclusion::Told(_) | Conclusion::Composed(_) => {}
                Conclusion::Link(link) => self.add_link(rules, context, link),
                Conclusion::Propagation(propagation) => self.add_propagation(&rules.roles, context, propagation),
                Conclusion::Unsatisfiable => self.propagate_bottom(context),
                Conclusion::Step(step) => self.take_step(terms, rules, context, step),
            }
        }
        self.saturated = self.contexts.len();
        self.scratch.clear();
        opened
    }

    fn open(&mut self, terms: &Terms, rules: &Rules, root: TermId) -> ContextId {
        self.by_root.get(&root).copied().unwrap_or_else(|| {
            let unchanged = self.contexts.unchanged(terms, rules, root);
            let context = unchanged.unwrap_or_else(|| self.initialize(rules, root, None));
            *self.by_root.get_or_insert_with(root, || context)
        })
    }

    /// The context of `filler` together with the ranges of `role`.
    fn open_in_range(&mut self, terms: &Terms, rules: &Rules, role: Role, filler: TermId) -> ContextId {
        let Some(set) = rules.ranges.of(role) else { return self.open(terms, rules, filler) };
        let ranges = rules.ranges.members(Some(set));
        let has_them = |known: &&ContextId| ranges.iter().all(|range| self.contexts[**known].subsumers.contains(range));
        let known = self.with_ranges.get(&(filler, set)).or_else(|| self.by_root.get(&filler).filter(has_them));
        known.copied().unwrap_or_else(|| {
            let context = self.initialize(rules, filler, Some(set));
            *self.with_ranges.entry((filler, set)).or_insert(context)
        })
    }

    fn initialize(&mut self, rules: &Rules, root: TermId, ranges: Option<RangesId>) -> ContextId {
        let context = ContextId(self.contexts.len() as u32);
        self.contexts.push(Context { root, ranges, ..Context::default() });
        self.scratch.push(Scratch::default());
        if rules.lineage.is_empty() {
            self.tell_root(rules, context);
        } else {
            self.pending.push((context, Conclusion::Step(Step::Start)));
        }
        context
    }

    /// `C ⊑ C` and `C ⊑ 1`.
    fn tell_root(&mut self, rules: &Rules, context: ContextId) {
        let Context { root, ranges, .. } = self.contexts[context];
        self.apply_axioms(context, &[Terms::top(), root]);
        self.apply_axioms(context, rules.ranges.members(ranges));
    }

    fn scratch(&mut self, context: ContextId) -> &mut Scratch {
        &mut self.scratch[context.index() - self.saturated]
    }

    #[inline]
    fn add_subsumer(&mut self, context: ContextId, term: TermId) -> bool {
        let is_new = self.contexts[context].subsumers.insert(term);
        self.conclusions += usize::from(is_new);
        self.stored += usize::from(is_new);
        is_new
    }

    fn decompose(&mut self, terms: &Terms, rules: &Rules, context: ContextId, term: TermId) {
        match *terms.node(term) {
            Node::Name(NOTHING) => self.pending.push((context, Conclusion::Unsatisfiable)),
            Node::Name(name) => match name.sort() {
                Sort::Loop(role) => self.decompose_loop(terms, rules, context, role),
                _ => self.unfold_definition(rules, context, term),
            },
            Node::Meet(ref atoms) => self.decompose_meet(context, atoms),
            Node::Apply(..) if rules.lineage.is_empty() => self.decompose_existential(terms, rules, context, term),
            Node::Apply(..) => self.pending.push((context, Conclusion::Step(Step::Descend(term)))),
        }
    }

    /// From `C ⊑ N` and the definition `N ≡ D`, `C ⊑ D`.
    fn unfold_definition(&mut self, rules: &Rules, context: ContextId, name: TermId) {
        self.pending.extend(rules.definitions.get(&name).map(|&body| (context, Conclusion::Told(body))));
    }

    /// From `C ⊑ D1 ⊓ … ⊓ Dn`, each `C ⊑ Di`.
    fn decompose_meet(&mut self, context: ContextId, atoms: &[TermId]) {
        self.pending.extend(atoms.iter().map(|&atom| (context, Conclusion::Told(atom))));
    }

    /// From `C ⊑ r Self`, `C →r C`, that C is in the ranges of r, and `C ⊑ q Self` for each q above r.
    fn decompose_loop(&mut self, terms: &Terms, rules: &Rules, context: ContextId, role: Role) {
        self.pending.push((context, Conclusion::Link(Link { role, end: context, cause: Cause::Loop })));
        self.apply_axioms(context, rules.ranges.members(rules.ranges.of(role)));
        let above = rules.roles.above(role).filter_map(|sup| terms.find_name(Name::loop_by(sup)));
        self.pending.extend(above.map(|name| (context, Conclusion::Told(name))));
    }

    /// From `C ⊑ r(D)` and the ranges R of r, `C →r D ⊓ R`.
    fn decompose_existential(&mut self, terms: &Terms, rules: &Rules, context: ContextId, atom: TermId) {
        let Some((role, filler)) = terms.as_apply(atom) else { return };
        let before = self.pending.len();
        let end = self.open_in_range(terms, rules, role, filler);
        // Depth first, the link waits until the work at its end is done.
        let turn = if rules.lineage.is_empty() { self.pending.len() } else { before };
        self.pending.insert(turn, (context, Conclusion::Link(Link { role, end, cause: Cause::Atom(atom) })));
    }

    /// Applies the rules that have `C ⊑ term` as a premise and build on it.
    fn fire(&mut self, terms: &Terms, rules: &Rules, context: ContextId, term: TermId) {
        let waiting = &mut self.scratch(context).waiting;
        for meet in if waiting.is_empty() { None } else { waiting.remove(&term) }.unwrap_or_default() {
            self.compose_meet(terms, context, meet);
        }
        if !rules.lineage.is_empty()
            && let Some(legacy) = self.scratch(context).inherited.take()
        {
            legacy.waiting_for(term).for_each(|meet| self.compose_meet(terms, context, meet));
            self.scratch(context).inherited = Some(legacy);
        }
        self.separate_members(terms, rules, context, term);
        for Triggers { told, users } in rules.triggers_of(term) {
            self.apply_axioms(context, told);
            for &user in users {
                match *terms.node(user) {
                    Node::Name(_) => self.fold_definition(context, user),
                    Node::Meet(_) => self.compose_meet(terms, context, user),
                    Node::Apply(role, _) => self.offer_existential(&rules.roles, context, role, user),
                }
            }
        }
    }

    /// From `C ⊑ D` and `C ⊑ E`, where D and E are at two positions of a list of disjoint classes, `C ⊑ owl:Nothing`.
    fn separate_members(&mut self, terms: &Terms, rules: &Rules, context: ContextId, term: TermId) {
        for &(list, position) in rules.lists.places(term) {
            if *self.scratch(context).places.entry(list).or_insert(position) != position {
                self.pending.extend(terms.find_name(NOTHING).map(|nothing| (context, Conclusion::Told(nothing))));
            }
        }
    }

    /// From `C ⊑ D` and the axiom `D ⊑ E`, `C ⊑ E`.
    fn apply_axioms(&mut self, context: ContextId, told: &[TermId]) {
        self.pending.extend(told.iter().map(|&sup| (context, Conclusion::Told(sup))));
    }

    /// From `C ⊑ D` and the definition `N ≡ D`, `C ⊑ N`.
    fn fold_definition(&mut self, context: ContextId, name: TermId) {
        self.pending.push((context, Conclusion::Composed(name)));
    }

    /// From each `C ⊑ Di`, `C ⊑ D1 ⊓ … ⊓ Dn`. If a conjunct is missing, the meet waits for it.
    fn compose_meet(&mut self, terms: &Terms, context: ContextId, meet: TermId) {
        let subsumers = &self.contexts[context].subsumers;
        match terms.conjuncts(meet).iter().find(|atom| !subsumers.contains(atom)) {
            Some(&missing) => self.scratch(context).waiting.entry(missing).or_default().push(meet),
            None => self.pending.push((context, Conclusion::Composed(meet))),
        }
    }

    /// From `D ⊑ E`, the propagation of `q(E)` over the links to D by q, and over the paths by a transitive subrole.
    fn offer_existential(&mut self, roles: &RoleHierarchy, context: ContextId, role: Role, atom: TermId) {
        self.add_propagation(roles, context, Propagation { role, atom, goes_on: false });
        for &role in roles.implicit_transitive_below(role) {
            self.add_propagation(roles, context, Propagation { role, atom, goes_on: true });
        }
    }

    fn add_propagation(&mut self, roles: &RoleHierarchy, context: ContextId, propagation: Propagation) {
        if propagation.goes_on && !self.scratch(context).passed_on.insert(propagation) {
            return;
        }
        self.contexts[context].propagations.push(propagation);
        for &link in &self.scratch[context.index() - self.saturated].backward {
            compose_existential(roles, link, propagation, &mut self.pending);
        }
    }

    /// From `C →r D` and `r ⊑ q`, `C ⊑ q(1)`.
    fn compose_domains(&mut self, rules: &Rules, source: ContextId, role: Role) {
        let atoms = rules.roles.above(role).filter_map(|sup| rules.domains.get(&sup));
        self.pending.extend(atoms.map(|&atom| (source, Conclusion::Composed(atom))));
    }

    fn add_link(&mut self, rules: &Rules, source: ContextId, link: Link) {
        let roles = &rules.roles;
        if may_come_twice(roles, link) && !self.scratch(source).linked.insert((link.role, link.end)) {
            return;
        }
        self.compose_domains(rules, source, link.role);
        let back = Link { end: source, ..link };
        self.contexts[source].forward.push(link);
        if link.end.index() >= self.saturated && !self.scratch(link.end).is_finished {
            self.scratch(link.end).backward.push(back);
            self.oldest_needed = self.oldest_needed.min(link.end.0);
        }
        let target = &self.contexts[link.end];
        self.pending.extend(target.is_unsatisfiable.then_some((source, Conclusion::Unsatisfiable)));
        for &propagation in &target.propagations {
            compose_existential(roles, back, propagation, &mut self.pending);
        }
        if roles.starts_a_chain(link.role) {
            target.forward.iter().for_each(|&next| compose_links(roles, back, next, &mut self.pending));
        }
        if roles.ends_a_chain(link.role) {
            let earlier = &self.scratch[source.index() - self.saturated].backward;
            earlier.iter().for_each(|&previous| compose_links(roles, previous, link, &mut self.pending));
        }
    }

    /// From `C →r D` and `D ⊑ owl:Nothing`, `C ⊑ owl:Nothing`.
    fn propagate_bottom(&mut self, context: ContextId) {
        if !std::mem::replace(&mut self.contexts[context].is_unsatisfiable, true) {
            let sources = &self.scratch[context.index() - self.saturated].backward;
            self.pending.extend(sources.iter().map(|link| (link.end, Conclusion::Unsatisfiable)));
        }
    }
}

/// An atom is taken apart once, so only a link that a composition can make may come twice.
fn may_come_twice(roles: &RoleHierarchy, link: Link) -> bool {
    !(roles.is_simple(link.role) && matches!(link.cause, Cause::Atom(_)))
}

/// From the backward link `C →r D`, `D ⊑ E` and `r ⊑ q`, `C ⊑ q(E)`.
fn compose_existential(
    roles: &RoleHierarchy,
    link: Link,
    propagation: Propagation,
    pending: &mut Vec<(ContextId, Conclusion)>,
) {
    if roles.is_below(link.role, propagation.role) {
        pending.push((link.end, Conclusion::Composed(propagation.atom)));
        pending.extend(propagation.goes_on.then_some((link.end, Conclusion::Propagation(propagation))));
    }
}

/// From the backward link `C →r D`, the forward link `D →s E` and `r ∘ s ⊑ q`, `C →q E`.
fn compose_links(roles: &RoleHierarchy, first: Link, second: Link, pending: &mut Vec<(ContextId, Conclusion)>) {
    for composition in roles.compose(first.role, second.role) {
        // Transitivity is associative, so it is enough to extend paths at their front.
        if !(composition.is_transitivity && first.cause == Cause::Transitivity && first.role == composition.result) {
            let cause = if composition.is_transitivity { Cause::Transitivity } else { Cause::Chain };
            pending.push((first.end, Conclusion::Link(Link { role: composition.result, end: second.end, cause })));
        }
    }
}
