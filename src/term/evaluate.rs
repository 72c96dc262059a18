//! Applying acyclic bindings to terms. Results stay shared, so their size is polynomial.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::{Node, TermId, TermMap, Terms};
use crate::limits::deeper;

/// From names to the terms that they stand for.
pub(crate) type Bindings = TermMap<TermId>;

#[derive(Clone, Copy)]
struct Value {
    term: TermId,
    /// Whether it depends on the substitution.
    varies: bool,
}

/// Computes reduced instances under fixed definitions and a changing substitution.
///
/// Together they must be acyclic, and every substitution must bind the same names.
#[derive(Default)]
pub(crate) struct Evaluator {
    definitions: Arc<Bindings>,
    substitution: Bindings,
    fixed: TermMap<TermId>,
    varying: TermMap<TermId>,
}

impl Evaluator {
    pub fn new(definitions: Arc<Bindings>) -> Self {
        Self { definitions, ..Self::default() }
    }

    pub fn substitute(&mut self, substitution: impl IntoIterator<Item = (TermId, TermId)>) {
        self.substitution.clear();
        self.substitution.extend(substitution);
        self.varying.clear();
    }

    /// What `name` stands for, one step deep.
    pub fn binding(&self, name: TermId) -> Option<TermId> {
        self.substitution.get(&name).or_else(|| self.definitions.get(&name)).copied()
    }

    pub fn value(&mut self, terms: &mut Terms, term: TermId) -> TermId {
        self.evaluate(terms, term).term
    }

    fn known(&self, term: TermId) -> Option<Value> {
        let fixed = self.fixed.get(&term).map(|&term| Value { term, varies: false });
        fixed.or_else(|| self.varying.get(&term).map(|&term| Value { term, varies: true }))
    }

    fn evaluate(&mut self, terms: &mut Terms, term: TermId) -> Value {
        if let Some(value) = self.known(term) {
            return value;
        }
        let value = deeper(|| match *terms.node(term) {
            Node::Apply(role, filler) => {
                let inner = self.evaluate(terms, filler);
                Value { term: if inner.term == filler { term } else { terms.apply(role, inner.term) }, ..inner }
            }
            Node::Name(_) | Node::Meet(_) => self.evaluate_meet(terms, term),
        });
        if value.varies { &mut self.varying } else { &mut self.fixed }.insert(term, value.term);
        value
    }

    /// Names at the top level get no value of their own, which keeps a long chain of them linear.
    fn evaluate_meet(&mut self, terms: &mut Terms, term: TermId) -> Value {
        let (mut parts, mut varies) = (SmallVec::<[TermId; 8]>::new(), false);
        let mut pending: SmallVec<[TermId; 8]> = smallvec![term];
        let mut unfolded = FxHashSet::default();
        while let Some(next) = pending.pop() {
            let value = match (self.known(next), terms.node(next)) {
                (Some(value), _) => value,
                (None, Node::Meet(atoms)) => {
                    pending.extend_from_slice(atoms);
                    continue;
                }
                (None, Node::Apply(..)) => self.evaluate(terms, next),
                (None, Node::Name(_)) => match self.binding(next) {
                    Some(body) => {
                        varies |= self.substitution.contains_key(&next);
                        pending.extend((next == term || unfolded.insert(next)).then_some(body));
                        continue;
                    }
                    None => Value { term: next, varies: false },
                },
            };
            parts.push(value.term);
            varies |= value.varies;
        }
        Value { term: terms.meet(&parts), varies }
    }
}
