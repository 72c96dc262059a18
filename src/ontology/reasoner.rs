//! Reasoning by completion, for EL with `owl:Nothing`, a role hierarchy and role chains.
//!
//! Each term that is asked about gets a context: the terms above it, and links to the contexts of its fillers.
//! Saturated contexts are the elements of a canonical model, so a term is above a context exactly if the model
//! satisfies it there. A context never changes once it is saturated.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{NOTHING, RoleHierarchy, Tbox};
use crate::limits::{MAX_CONCLUSIONS, deeper};
use crate::term::{Name, Node, Role, TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ContextId(u32);

impl ContextId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What to try when a term is derived.
#[derive(Default)]
struct Triggers {
    told: SmallVec<[TermId; 2]>,
    /// Left-hand meets whose rarest conjunct this is.
    meets: Vec<TermId>,
    /// Left-hand atoms whose filler this is.
    applies: Vec<(Role, TermId)>,
}

#[derive(Clone, Copy)]
struct Link {
    role: Role,
    /// The target of a forward link, or the source of a backward one.
    end: ContextId,
    by_transitivity: bool,
}

#[derive(Default)]
struct Context {
    subsumers: FxHashSet<TermId>,
    /// From a conjunct that is not derived yet to the left-hand meets that wait for it.
    waiting: FxHashMap<TermId, SmallVec<[TermId; 2]>>,
    /// Left-hand atoms that hold at every source of a link by that role.
    propagations: Vec<(Role, TermId)>,
    linked: FxHashSet<(Role, ContextId)>,
    forward: Vec<Link>,
    backward: Vec<Link>,
    is_unsatisfiable: bool,
}

enum Conclusion {
    Told(TermId),
    /// Built from its parts, so there is no need to take it apart.
    Composed(TermId),
    Link(Link),
    Unsatisfiable,
}

#[derive(Default)]
struct Saturation {
    contexts: Vec<Context>,
    by_root: FxHashMap<TermId, ContextId>,
    pending: Vec<(ContextId, Conclusion)>,
    conclusions: usize,
}

pub(crate) struct Reasoner {
    triggers: FxHashMap<TermId, Triggers>,
    roles: RoleHierarchy,
    state: Saturation,
    satisfied: FxHashMap<(ContextId, TermId), bool>,
}

impl Reasoner {
    pub fn new(terms: &Terms, tbox: &Tbox) -> Self {
        let mut triggers = FxHashMap::<TermId, Triggers>::default();
        let inclusions = || tbox.axioms.iter().flat_map(|axiom| axiom.inclusions());
        for (sub, sup) in inclusions() {
            triggers.entry(sub).or_default().told.push(sup);
        }
        let left_hand = terms.subterms(inclusions().map(|(sub, _)| sub));
        let mut uses = FxHashMap::<TermId, u32>::default();
        for &part in left_hand.iter().flat_map(|&term| terms.children(term)) {
            *uses.entry(part).or_default() += 1;
        }
        for term in left_hand {
            if let Some((role, filler)) = terms.as_apply(term) {
                triggers.entry(filler).or_default().applies.push((role, term));
            } else if let Some(&rarest) = terms.children(term).iter().min_by_key(|&part| uses[part]) {
                triggers.entry(rarest).or_default().meets.push(term);
            }
        }
        Self {
            triggers,
            roles: RoleHierarchy::new(&tbox.roles),
            state: Saturation::default(),
            satisfied: FxHashMap::default(),
        }
    }

    /// The saturated context of `term`.
    pub fn context(&mut self, terms: &Terms, term: TermId) -> ContextId {
        let Self { triggers, roles, state, .. } = self;
        let root = state.open(term);
        while let Some((context, conclusion)) = state.pending.pop() {
            match conclusion {
                Conclusion::Told(term) | Conclusion::Composed(term) => {
                    if !state.contexts[context.index()].subsumers.insert(term) {
                        continue;
                    }
                    state.conclusions += 1;
                    if matches!(conclusion, Conclusion::Told(_)) {
                        state.decompose(terms, context, term);
                    }
                    state.resume_meets(terms, context, term);
                    if let Some(triggers) = triggers.get(&term) {
                        state.fire(terms, roles, context, triggers);
                    }
                }
                Conclusion::Link(link) => state.link(roles, context, link),
                Conclusion::Unsatisfiable => state.refute(context),
            }
        }
        root
    }

    /// Whether it holds so much that its user should stop, or start a new one.
    pub fn is_full(&self) -> bool {
        self.state.conclusions > MAX_CONCLUSIONS
    }

    pub fn entails(&mut self, terms: &Terms, sub: TermId, sup: TermId) -> bool {
        let context = self.context(terms, sub);
        self.satisfies(terms, context, sup)
    }

    pub fn is_satisfiable(&mut self, terms: &Terms, term: TermId) -> bool {
        let context = self.context(terms, term);
        !self.is_unsatisfiable(context)
    }

    /// Whether `term` is above the root of `context`.
    pub fn satisfies(&mut self, terms: &Terms, context: ContextId, term: TermId) -> bool {
        let known = &self.state.contexts[context.index()];
        if known.is_unsatisfiable || known.subsumers.contains(&term) {
            return true;
        }
        deeper(|| match terms.node(term) {
            Node::Name(_) => false,
            Node::Meet(atoms) => atoms.iter().all(|&atom| self.satisfies(terms, context, atom)),
            &Node::Apply(role, filler) if terms.as_name(filler).is_some() => {
                self.successors(context, role).any(|next| self.state.contexts[next.index()].subsumers.contains(&filler))
            }
            &Node::Apply(role, filler) => self.satisfied.get(&(context, term)).copied().unwrap_or_else(|| {
                let successors: SmallVec<[_; 8]> = self.successors(context, role).collect();
                let holds = successors.into_iter().any(|next| self.satisfies(terms, next, filler));
                self.satisfied.insert((context, term), holds);
                holds
            }),
        })
    }

    pub fn is_unsatisfiable(&self, context: ContextId) -> bool {
        self.state.contexts[context.index()].is_unsatisfiable
    }

    pub fn successors(&self, context: ContextId, role: Role) -> impl Iterator<Item = ContextId> {
        self.links(context).filter(move |link| self.roles.is_below(link.0, role)).map(|link| link.1)
    }

    pub(super) fn links(&self, context: ContextId) -> impl Iterator<Item = (Role, ContextId)> {
        self.state.contexts[context.index()].forward.iter().map(|link| (link.role, link.end))
    }

    /// The context of `term`, if it is saturated already.
    pub fn known_context(&self, term: TermId) -> Option<ContextId> {
        self.state.by_root.get(&term).copied()
    }

    /// The derived terms above a satisfiable context, in no particular order. No name and no left side is missing.
    pub fn derived(&self, context: ContextId) -> impl Iterator<Item = TermId> {
        self.state.contexts[context.index()].subsumers.iter().copied()
    }

    pub fn has_derived(&self, context: ContextId, term: TermId) -> bool {
        self.state.contexts[context.index()].subsumers.contains(&term)
    }

    pub fn names_above(&self, terms: &Terms, context: ContextId) -> impl Iterator<Item = Name> {
        self.derived(context).filter_map(|term| terms.as_name(term))
    }
}

/// The inference rules.
impl Saturation {
    fn open(&mut self, root: TermId) -> ContextId {
        *self.by_root.entry(root).or_insert_with(|| {
            let context = ContextId(self.contexts.len() as u32);
            self.contexts.push(Context::default());
            self.pending.extend([(context, Conclusion::Told(Terms::top())), (context, Conclusion::Told(root))]);
            context
        })
    }

    fn decompose(&mut self, terms: &Terms, context: ContextId, term: TermId) {
        match *terms.node(term) {
            Node::Name(NOTHING) => self.pending.push((context, Conclusion::Unsatisfiable)),
            Node::Name(_) => {}
            Node::Meet(ref atoms) => self.pending.extend(atoms.iter().map(|&atom| (context, Conclusion::Told(atom)))),
            Node::Apply(role, filler) => {
                let end = self.open(filler);
                self.pending.push((context, Conclusion::Link(Link { role, end, by_transitivity: false })));
            }
        }
    }

    fn fire(&mut self, terms: &Terms, roles: &RoleHierarchy, context: ContextId, triggers: &Triggers) {
        self.pending.extend(triggers.told.iter().map(|&sup| (context, Conclusion::Told(sup))));
        for &meet in &triggers.meets {
            self.compose_meet(terms, context, meet);
        }
        let target = &mut self.contexts[context.index()];
        for &(role, atom) in &triggers.applies {
            target.propagations.push((role, atom));
            let sources = target.backward.iter().filter(|link| roles.is_below(link.role, role));
            self.pending.extend(sources.map(|link| (link.end, Conclusion::Composed(atom))));
        }
    }

    fn resume_meets(&mut self, terms: &Terms, context: ContextId, conjunct: TermId) {
        for meet in self.contexts[context.index()].waiting.remove(&conjunct).unwrap_or_default() {
            self.compose_meet(terms, context, meet);
        }
    }

    fn compose_meet(&mut self, terms: &Terms, context: ContextId, meet: TermId) {
        let Context { subsumers, waiting, .. } = &mut self.contexts[context.index()];
        match terms.conjuncts(meet).iter().find(|atom| !subsumers.contains(atom)) {
            Some(&missing) => waiting.entry(missing).or_default().push(meet),
            None => self.pending.push((context, Conclusion::Composed(meet))),
        }
    }

    fn link(&mut self, roles: &RoleHierarchy, source: ContextId, link: Link) {
        if !self.contexts[source.index()].linked.insert((link.role, link.end)) {
            return;
        }
        let back = Link { end: source, ..link };
        self.contexts[source.index()].forward.push(link);
        self.contexts[link.end.index()].backward.push(back);
        let target = &self.contexts[link.end.index()];
        if target.is_unsatisfiable {
            self.pending.push((source, Conclusion::Unsatisfiable));
        }
        let atoms = target.propagations.iter().filter(|(role, _)| roles.is_below(link.role, *role));
        self.pending.extend(atoms.map(|&(_, atom)| (source, Conclusion::Composed(atom))));
        if roles.starts_a_chain(link.role) {
            for &next in &target.forward {
                compose_links(roles, back, next, &mut self.pending);
            }
        }
        if roles.ends_a_chain(link.role) {
            for &previous in &self.contexts[source.index()].backward {
                compose_links(roles, previous, link, &mut self.pending);
            }
        }
    }

    fn refute(&mut self, context: ContextId) {
        let context = &mut self.contexts[context.index()];
        if !std::mem::replace(&mut context.is_unsatisfiable, true) {
            self.pending.extend(context.backward.iter().map(|link| (link.end, Conclusion::Unsatisfiable)));
        }
    }
}

/// Joins the backward link `first` and the forward link `second` of one context.
fn compose_links(roles: &RoleHierarchy, first: Link, second: Link, pending: &mut Vec<(ContextId, Conclusion)>) {
    for composition in roles.compose(first.role, second.role) {
        // Transitivity is associative, so it is enough to extend paths at their front.
        if !(composition.is_transitivity && first.by_transitivity && first.role == composition.result) {
            let link = Link { role: composition.result, end: second.end, by_transitivity: composition.is_transitivity };
            pending.push((first.end, Conclusion::Link(link)));
        }
    }
}
