//! Questions to the canonical model.
//!
//! Saturated contexts are its elements, so a term is above a context exactly if the model satisfies it there.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::axiom::{Axiom, Tbox};
use super::completion::Saturation;
use super::context::{Cause, Context, ContextId};
use super::roles::RoleHierarchy;
use super::rules::Rules;
use crate::limits::{MAX_CONCLUSIONS, deeper};
use crate::term::{Bindings, Name, Node, Role, TermId, TermSet, Terms};

/// What counts towards the limit on the size of a reasoner.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Size {
    /// All subsumptions, for a user that goes through them.
    Entailed,
    /// Only those that take memory. The terms of a deep hierarchy share most of theirs.
    Stored,
}

pub(crate) struct Reasoner {
    rules: Rules,
    /// The terms that [`Reasoner::derived`] leaves out.
    hidden: Option<Arc<TermSet>>,
    size: Size,
    state: Saturation,
    satisfied: FxHashMap<(ContextId, TermId), bool>,
}

impl Reasoner {
    pub fn new(terms: &Terms, tbox: &Tbox) -> Self {
        Self::with_definitions(terms, tbox, Arc::default())
    }

    /// The acyclic `definitions` cost less than the same as axioms: a name is derived only if an axiom asks for it.
    pub fn with_definitions(terms: &Terms, tbox: &Tbox, definitions: Arc<Bindings>) -> Self {
        Self {
            rules: Rules::new(terms, tbox, definitions),
            hidden: None,
            size: Size::Entailed,
            state: Saturation::default(),
            satisfied: FxHashMap::default(),
        }
    }

    /// The same reasoner, which never lists the made-up terms in `hidden` unless it is asked to.
    pub fn hiding(self, hidden: TermSet) -> Self {
        Self { hidden: Some(Arc::new(hidden)), ..self }
    }

    pub fn measured_by(self, size: Size) -> Self {
        Self { size, ..self }
    }

    /// Makes the contexts so far available to [`Reasoner::with_axioms`]. It may be called once.
    pub fn into_shared(self) -> Self {
        let by_root = self.state.by_root;
        let mut state = Saturation::over(self.state.contexts.into_shared(by_root.clone()));
        state.by_root = by_root;
        Self { state, ..self }
    }

    /// A reasoner with a few more axioms. It saturates again only the shared contexts that they change.
    pub fn with_axioms(&self, terms: &Terms, axioms: &[Axiom]) -> Self {
        Self {
            rules: self.rules.with_axioms(terms, axioms),
            hidden: self.hidden.clone(),
            size: self.size,
            state: Saturation::over(self.state.contexts.share()),
            satisfied: FxHashMap::default(),
        }
    }

    pub fn roles(&self) -> &RoleHierarchy {
        &self.rules.roles
    }

    /// If not, only the unit and `name` itself are above `name`.
    pub fn has_consequences(&self, terms: &Terms, name: TermId) -> bool {
        self.definition(name).is_some()
            || terms.loops().iter().any(|own| own.1 == name)
            || self.rules.fire_on(terms, name)
            || self.rules.fire_on(terms, Terms::top())
    }

    /// Adds definitions for names that no context has yet.
    pub fn extend_definitions(&mut self, all: Arc<Bindings>) {
        self.rules.definitions = all;
    }

    pub(super) fn definitions(&self) -> &Bindings {
        &self.rules.definitions
    }

    pub fn definition(&self, name: TermId) -> Option<TermId> {
        self.rules.definitions.get(&name).copied()
    }

    /// The saturated context of `term`.
    pub fn context(&mut self, terms: &Terms, term: TermId) -> ContextId {
        self.known_context(term).unwrap_or_else(|| self.state.saturate(terms, &self.rules, term))
    }

    /// The context of `term`, if it is saturated already.
    pub fn known_context(&self, term: TermId) -> Option<ContextId> {
        self.state.by_root.get(&term).copied()
    }

    pub(super) fn contexts(&self) -> &[Context] {
        &self.state.contexts.own
    }

    fn get(&self, context: ContextId) -> &Context {
        &self.state.contexts[context]
    }

    /// The term whose context this is.
    pub fn root(&self, context: ContextId) -> TermId {
        self.get(context).root
    }

    /// The root, and the ranges that the context has besides. It is the context of their meet.
    pub fn root_parts(&self, context: ContextId) -> impl Iterator<Item = TermId> {
        let Context { root, ranges, .. } = self.get(context);
        std::iter::once(root).chain(self.rules.ranges.members(*ranges)).copied()
    }

    /// The ranges of `role` and of the roles above it.
    pub fn ranges(&self, role: Role) -> &[TermId] {
        self.rules.ranges.members(self.rules.ranges.of(role))
    }

    /// The links from `context`, each with its role.
    pub fn links(&self, context: ContextId) -> impl Iterator<Item = (Role, ContextId)> {
        self.get(context).forward.iter().map(|link| (link.role, link.end))
    }

    /// Whether it holds so much that its user should stop, or start a new one.
    pub fn is_full(&self) -> bool {
        self.state.conclusions > MAX_CONCLUSIONS && (self.size == Size::Entailed || self.state.stored > MAX_CONCLUSIONS)
    }

    pub fn entails(&mut self, terms: &Terms, sub: TermId, sup: TermId) -> bool {
        let context = self.context(terms, sub);
        self.satisfies(terms, context, sup)
    }

    pub fn is_satisfiable(&mut self, terms: &Terms, term: TermId) -> bool {
        let context = self.context(terms, term);
        !self.is_unsatisfiable(context)
    }

    pub fn is_unsatisfiable(&self, context: ContextId) -> bool {
        self.get(context).is_unsatisfiable
    }

    /// Whether `term` is above the root of `context`.
    pub fn satisfies(&mut self, terms: &Terms, context: ContextId, term: TermId) -> bool {
        if self.is_unsatisfiable(context) || self.has_derived(context, term) {
            return true;
        }
        let is_primitive = |term| terms.as_name(term).is_some() && self.definition(term).is_none();
        if is_primitive(term) {
            return false;
        }
        // These are as quickly tested as looked up.
        if terms.children(term).first().is_some_and(|&first| is_primitive(first)) && terms.is_atom(term) {
            return self.satisfies_parts(terms, context, term);
        }
        if terms.children(term).iter().any(|&part| is_primitive(part) && !self.has_derived(context, part)) {
            return false;
        }
        self.satisfied.get(&(context, term)).copied().unwrap_or_else(|| {
            let holds = deeper(|| self.satisfies_parts(terms, context, term));
            self.satisfied.insert((context, term), holds);
            holds
        })
    }

    fn satisfies_parts(&mut self, terms: &Terms, context: ContextId, term: TermId) -> bool {
        match *terms.node(term) {
            Node::Name(_) => self.definition(term).is_some_and(|body| self.satisfies(terms, context, body)),
            Node::Meet(ref atoms) => atoms.iter().all(|&atom| self.satisfies(terms, context, atom)),
            Node::Apply(role, filler) => {
                let mut successors = Successors::new(context, role);
                while let Some(next) = successors.next(self) {
                    if self.satisfies(terms, next, filler) {
                        return true;
                    }
                }
                false
            }
        }
    }

    /// The contexts that `context` reaches by `role` in the model, the nearest first. One may come twice.
    pub fn successors(&self, context: ContextId, role: Role) -> impl Iterator<Item = ContextId> {
        let mut successors = Successors::new(context, role);
        std::iter::from_fn(move || successors.next(self))
    }

    /// The existential atoms of the root and of the right sides that apply to it. Every other one follows from these.
    pub fn told_existentials(&self, context: ContextId) -> impl Iterator<Item = TermId> {
        self.get(context).forward.iter().filter_map(|link| match link.cause {
            Cause::Atom(atom) => Some(atom),
            Cause::Loop | Cause::Transitivity | Cause::Chain => None,
        })
    }

    /// The derived terms above a satisfiable context, in no particular order. No left side is missing, and no name
    /// but those of [`Reasoner::with_definitions`].
    pub fn derived(&self, context: ContextId) -> impl Iterator<Item = TermId> {
        self.derived_and_hidden(context)
            .filter(|term| !self.hidden.as_ref().is_some_and(|hidden| hidden.contains(term)))
    }

    pub fn derived_and_hidden(&self, context: ContextId) -> impl Iterator<Item = TermId> {
        self.get(context).subsumers.iter()
    }

    pub fn has_derived(&self, context: ContextId, term: TermId) -> bool {
        self.get(context).subsumers.contains(&term)
    }

    pub fn names_above(&self, terms: &Terms, context: ContextId) -> impl Iterator<Item = Name> {
        self.derived(context).filter_map(|term| terms.as_name(term))
    }
}

/// A breadth-first search that holds no borrow of the reasoner.
struct Successors {
    start: ContextId,
    role: Role,
    /// The next link of `start` to look at.
    position: usize,
    /// The ends of paths by a transitive subrole, each with that role.
    queue: VecDeque<(Role, ContextId)>,
    seen: FxHashSet<(Role, ContextId)>,
}

impl Successors {
    fn new(start: ContextId, role: Role) -> Self {
        Self { start, role, position: 0, queue: VecDeque::new(), seen: FxHashSet::default() }
    }

    fn next(&mut self, reasoner: &Reasoner) -> Option<ContextId> {
        let (roles, links) = (reasoner.roles(), &reasoner.get(self.start).forward);
        while let Some(link) = links.get(self.position) {
            self.position += 1;
            if roles.is_below(link.role, self.role) {
                return Some(link.end);
            }
        }
        if self.position == links.len() {
            self.position += 1;
            for &transitive in roles.implicit_transitive_below(self.role) {
                // The ends of the first links have come already.
                for link in links.iter().filter(|link| roles.is_below(link.role, transitive)) {
                    self.extend(reasoner, transitive, link.end);
                }
            }
        }
        let (transitive, next) = self.queue.pop_front()?;
        self.extend(reasoner, transitive, next);
        Some(next)
    }

    fn extend(&mut self, reasoner: &Reasoner, transitive: Role, from: ContextId) {
        let links = reasoner.get(from).forward.iter().filter(|link| reasoner.roles().is_below(link.role, transitive));
        self.queue.extend(links.map(|link| (transitive, link.end)).filter(|&end| self.seen.insert(end)));
    }
}
