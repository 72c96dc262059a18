//! Starting a context from that of its base.
//!
//! In a deep hierarchy, a context starts as a copy of that of its [base](crate::reasoner::lineage), which must be finished by then.
//! So contexts are then opened depth first, and finished as in Tarjan's search for strong components: once their work is
//! done and they link to no older one that is unfinished. A base that is not finished in time is just not used.

use std::sync::Arc;

use super::{Conclusion, Saturation, may_come_twice};
use crate::reasoner::context::{Cause, Context, ContextId, Legacy, Scratch};
use crate::reasoner::roles::RoleHierarchy;
use crate::reasoner::rules::Rules;
use crate::term::{TermId, Terms};

/// A copied link, propagation or waiting meet takes about as much memory as this many subsumptions.
const COPY_WEIGHT: usize = 3;

pub(super) enum Step {
    /// Opens the filler of this told atom, and links to it when that is done.
    Descend(TermId),
    /// Opens the base.
    Start,
    /// Copies the base, and tells the root.
    Inherit(Option<ContextId>),
    /// It has the value that `oldest_needed` had before the start.
    Finish(u32),
}

impl Saturation {
    pub(super) fn take_step(&mut self, terms: &Terms, rules: &Rules, context: ContextId, step: Step) {
        match step {
            Step::Descend(atom) => self.decompose_existential(terms, rules, context, atom),
            Step::Start => self.start(terms, rules, context),
            Step::Inherit(base) => {
                base.into_iter().for_each(|base| self.inherit(&rules.roles, context, base));
                self.tell_root(rules, context);
            }
            Step::Finish(before) => {
                if self.oldest_needed >= context.0 {
                    while let Some(done) = self.unfinished.pop_if(|last| *last >= context) {
                        self.finish(rules, done);
                    }
                }
                self.oldest_needed = self.oldest_needed.min(before);
            }
        }
    }

    fn start(&mut self, terms: &Terms, rules: &Rules, context: ContextId) {
        let before = std::mem::replace(&mut self.oldest_needed, u32::MAX);
        self.unfinished.push(context);
        self.pending.push((context, Conclusion::Step(Step::Finish(before))));
        let (turn, root) = (self.pending.len(), self.contexts[context].root);
        let is_ready = |name| self.by_root.get(&name).is_some_and(|base| self.legacies.contains_key(base));
        let base =
            rules.lineage.base(root, || rules.parents(terms, root), is_ready).map(|base| self.open(terms, rules, base));
        self.pending.insert(turn, (context, Conclusion::Step(Step::Inherit(base))));
    }

    fn finish(&mut self, rules: &Rules, context: ContextId) {
        let Scratch { waiting, places, inherited, .. } =
            std::mem::replace(self.scratch(context), Scratch { is_finished: true, ..Scratch::default() });
        let Context { root, ranges, subsumers, forward, .. } = &self.contexts[context];
        // A loop leads to the base itself, and in a copy it would have to lead to the copy.
        if ranges.is_some() || !rules.lineage.is_base(*root) || forward.iter().any(|link| link.cause == Cause::Loop) {
            return;
        }
        // An inherited entry does no harm once its conjunct is derived, as that is not derived again.
        let legacy = match inherited {
            Some(legacy) if waiting.is_empty() && places.len() == legacy.places.len() => legacy,
            _ => {
                let older = inherited.iter().flat_map(|legacy| &legacy.waiting).copied();
                let own =
                    waiting.into_iter().flat_map(|(missing, meets)| meets.into_iter().map(move |meet| (missing, meet)));
                let mut waiting = Vec::from_iter(older.filter(|(missing, _)| !subsumers.contains(missing)).chain(own));
                waiting.sort();
                self.stored += COPY_WEIGHT * (waiting.len() + places.len());
                Arc::new(Legacy { waiting, places })
            }
        };
        self.legacies.insert(context, legacy);
    }

    /// Fills the empty `context` with all that `base` has, if that is finished.
    fn inherit(&mut self, roles: &RoleHierarchy, context: ContextId, base: ContextId) {
        let Some(legacy) = self.legacies.get(&base).cloned() else { return };
        let from = &mut self.contexts[base];
        let ((subsumers, copied), propagations, forward) =
            (from.subsumers.fork(), from.propagations.clone(), from.forward.clone());
        self.pending.extend(from.is_unsatisfiable.then_some((context, Conclusion::Unsatisfiable)));
        self.conclusions += subsumers.len();
        self.stored += copied + COPY_WEIGHT * (propagations.len() + forward.len());
        let scratch = &mut self.scratch[context.index() - self.saturated];
        scratch.passed_on.extend(propagations.iter().filter(|propagation| propagation.goes_on));
        scratch
            .linked
            .extend(forward.iter().filter(|&&link| may_come_twice(roles, link)).map(|link| (link.role, link.end)));
        scratch.places.clone_from(&legacy.places);
        scratch.inherited = Some(legacy);
        // Only what the base has opened can link here yet, and then the base is not finished.
        debug_assert!(scratch.backward.is_empty(), "a context is linked to after it has inherited");
        let own = &mut self.contexts[context];
        (own.subsumers, own.propagations, own.forward) = (subsumers, propagations, forward);
    }
}
