//! The contexts of a reasoner, some of which may belong to the reasoner that it extends.
//!
//! A few more axioms change few contexts. One stays as it is unless they add to it or to a context that it links to.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::context::{Context, ContextId};
use super::rules::Rules;
use crate::term::{TermId, TermMap, Terms};

struct Shared {
    contexts: Vec<Context>,
    by_root: TermMap<ContextId>,
}

#[derive(Default)]
pub(super) struct Contexts {
    shared: Option<Arc<Shared>>,
    /// The number of shared contexts, which come first.
    offset: usize,
    pub own: Vec<Context>,
    /// For the shared contexts that were looked at, whether the added axioms change them.
    is_changed: FxHashMap<ContextId, bool>,
}

impl Contexts {
    pub fn into_shared(self, by_root: TermMap<ContextId>) -> Self {
        debug_assert!(self.shared.is_none(), "an extension is not extended again");
        let offset = self.own.len();
        Self { shared: Some(Arc::new(Shared { contexts: self.own, by_root })), offset, ..Self::default() }
    }

    /// Only the shared contexts.
    pub fn share(&self) -> Self {
        Self { shared: self.shared.clone(), offset: self.offset, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.offset + self.own.len()
    }

    pub fn push(&mut self, context: Context) {
        self.own.push(context);
    }

    /// The shared context of `root`, if `rules` leave it as it is.
    pub fn unchanged(&mut self, terms: &Terms, rules: &Rules, root: TermId) -> Option<ContextId> {
        let start = *self.shared.as_ref()?.by_root.get(&root)?;
        if !rules.has_added_axioms() {
            return Some(start);
        }
        if !self.is_changed.contains_key(&start) {
            self.find_changes(terms, rules, start);
        }
        (!self.is_changed[&start]).then_some(start)
    }

    /// Settles all contexts that `start` reaches: forward to those that the axioms add to, and back from there.
    fn find_changes(&mut self, terms: &Terms, rules: &Rules, start: ContextId) {
        let Some(shared) = &self.shared else { return };
        let (mut pending, mut links, mut changed) = (vec![start], Vec::new(), Vec::new());
        self.is_changed.insert(start, false);
        while let Some(source) = pending.pop() {
            let context = &shared.contexts[source.index()];
            if rules.add_to(terms, context) {
                changed.push(source);
                continue;
            }
            for link in &context.forward {
                let is_changed = *self.is_changed.entry(link.end).or_insert_with(|| {
                    pending.push(link.end);
                    false
                });
                if is_changed {
                    changed.push(source);
                    break;
                }
                links.push((link.end, source));
            }
        }
        if !changed.is_empty() {
            links.sort_unstable();
        }
        while let Some(target) = changed.pop() {
            if self.is_changed.insert(target, true) == Some(false) {
                let incoming = &links[links.partition_point(|link| link.0 < target)..];
                changed.extend(incoming.iter().take_while(|link| link.0 == target).map(|link| link.1));
            }
        }
    }
}

impl Index<ContextId> for Contexts {
    type Output = Context;

    fn index(&self, context: ContextId) -> &Context {
        match &self.shared {
            Some(shared) if context.index() < self.offset => &shared.contexts[context.index()],
            _ => &self.own[context.index() - self.offset],
        }
    }
}

impl IndexMut<ContextId> for Contexts {
    fn index_mut(&mut self, context: ContextId) -> &mut Context {
        &mut self.own[context.index() - self.offset]
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use crate::reasoner::{Axiom, Reasoner, RoleAxiom, Tbox};
    use crate::term::{Name, Role, TermId, Terms};

    /// The unit, eight names of which the first is `owl:Nothing`, and one more term for each step.
    fn build(terms: &mut Terms, steps: &[(u32, usize, usize)]) -> Vec<TermId> {
        let mut all = vec![Terms::top()];
        all.extend((0..8).map(|number| terms.name(Name(number))));
        for &(kind, one, other) in steps {
            let [one, other] = [one, other].map(|position| all[position % all.len()]);
            all.push(if kind < 3 { terms.apply(Role(1 + kind), one) } else { terms.meet(&[one, other]) });
        }
        all
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn an_extension_entails_what_a_new_reasoner_does(
            steps in prop::collection::vec((0..5_u32, 0..99_usize, 0..99_usize), 20),
            pairs in prop::collection::vec((1..29_usize, 1..29_usize), 4..12),
        ) {
            let mut terms = Terms::default();
            let all = build(&mut terms, &steps);
            let (added, told) = pairs.split_at(2);
            let added: Vec<Axiom> = added.iter().map(|&(one, other)| Axiom::Equivalence(all[one], all[other])).collect();
            let mut tbox = Tbox {
                axioms: told.iter().map(|&(sub, sup)| Axiom::Inclusion(all[sub], all[sup])).collect(),
                roles: vec![RoleAxiom::transitive(Role(1)), RoleAxiom { chain: vec![Role(2), Role(1)], sup: Role(3) }],
            };
            let mut base = Reasoner::new(&terms, &tbox);
            all.iter().for_each(|&term| _ = base.context(&terms, term));
            let mut extension = base.into_shared().with_axioms(&terms, &added);
            tbox.axioms.extend(added);
            let mut fresh = Reasoner::new(&terms, &tbox);
            for (&sub, &sup) in all.iter().flat_map(|sub| all.iter().map(move |sup| (sub, sup))) {
                prop_assert_eq!(extension.entails(&terms, sub, sup), fresh.entails(&terms, sub, sup));
            }
        }
    }
}
