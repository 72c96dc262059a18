//! Subsumption between terms whose variables have cyclic values, read as greatest fixpoints.
//!
//! On the left of `⊑`, a variable only has to be below its value, so the canonical model unrolls it. On the right it
//! holds wherever no finite path through its value fails, which is the greatest simulation.

use std::borrow::Cow;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::axiom::Axiom;
use super::context::ContextId;
use super::model::Reasoner;
use crate::term::{Bindings, Groundness, Role, TermId, Terms};

/// The question whether a term holds at an element of the model.
type Question = (ContextId, TermId);

/// A question holds if so many of these do.
type Condition = (usize, SmallVec<[Question; 2]>);

pub(crate) struct Fixpoints<'a> {
    reasoner: Reasoner,
    upper: Cow<'a, Bindings>,
    /// Whether both sides have the same values. Then what the reasoner derives holds.
    is_reflexive: bool,
    groundness: Groundness,
    answers: FxHashMap<Question, bool>,
}

impl<'a> Fixpoints<'a> {
    /// Variables take their values from `lower` on the left of `⊑`, and from `upper` on the right. No premise of the
    /// `background` may have one.
    pub fn new(terms: &Terms, background: &Reasoner, lower: &Bindings, upper: &'a Bindings) -> Self {
        let mut unrolling: Vec<Axiom> = lower.pairs().map(|(name, value)| Axiom::Inclusion(name, value)).collect();
        unrolling.sort_unstable_by_key(|axiom| axiom.sides());
        Self {
            reasoner: background.with_axioms(terms, &unrolling),
            upper: Cow::Borrowed(upper),
            is_reflexive: std::ptr::eq(lower, upper),
            groundness: Groundness::new(&Vec::from_iter(upper.keys())),
            answers: FxHashMap::default(),
        }
    }

    pub fn is_satisfiable(&mut self, terms: &Terms, term: TermId) -> bool {
        self.reasoner.is_satisfiable(terms, term)
    }

    pub fn into_owned(self) -> Fixpoints<'static> {
        let Self { reasoner, upper, is_reflexive, groundness, answers } = self;
        Fixpoints { reasoner, upper: Cow::Owned(upper.into_owned()), is_reflexive, groundness, answers }
    }

    /// The element of the canonical model for `term` on the left of `⊑`.
    pub fn element(&mut self, terms: &Terms, term: TermId) -> ContextId {
        self.reasoner.context(terms, term)
    }

    pub fn successors(&self, element: ContextId, role: Role) -> impl Iterator<Item = ContextId> {
        self.reasoner.successors(element, role)
    }

    pub fn entails(&mut self, terms: &Terms, sub: TermId, sup: TermId) -> bool {
        let element = self.element(terms, sub);
        self.holds_at(terms, element, sup)
    }

    /// Assumes every question that this one leads to, and withdraws those whose condition fails.
    pub fn holds_at(&mut self, terms: &Terms, element: ContextId, term: TermId) -> bool {
        let root = (element, term);
        if let Some(holds) = self.settle(terms, root) {
            return holds;
        }
        let (mut questions, mut numbers) = (vec![root], FxHashMap::from_iter([(root, 0)]));
        // For each question, those that rest on it, and how many of its own supports may still be withdrawn.
        let (mut users, mut spare) = (vec![SmallVec::<[usize; 2]>::new()], Vec::new());
        while let Some(&question) = questions.get(spare.len()) {
            let (needed, supports) = self.condition(terms, question);
            for &support in &supports {
                if let Entry::Vacant(entry) = numbers.entry(support) {
                    entry.insert(questions.len());
                    questions.push(support);
                    users.push(SmallVec::new());
                }
                users[numbers[&support]].push(spare.len());
            }
            spare.push(supports.len().checked_sub(needed));
        }
        let mut withdrawn: Vec<usize> = (0..spare.len()).filter(|&number| spare[number].is_none()).collect();
        while let Some(number) = withdrawn.pop() {
            for &user in &users[number] {
                withdrawn.extend((spare[user] == Some(0)).then_some(user));
                spare[user] = spare[user].and_then(|spare| spare.checked_sub(1));
            }
        }
        self.answers.extend(questions.into_iter().zip(spare.iter().map(Option::is_some)));
        spare[0].is_some()
    }

    fn condition(&mut self, terms: &Terms, (element, term): Question) -> Condition {
        let settled = |holds: bool| (usize::from(!holds), SmallVec::new());
        if let Some(holds) = self.settle(terms, (element, term)) {
            return settled(holds);
        }
        if let Some((role, filler)) = terms.as_apply(term) {
            let mut open = SmallVec::new();
            for next in SmallVec::<[ContextId; 8]>::from_iter(self.reasoner.successors(element, role)) {
                match self.settle(terms, (next, filler)) {
                    Some(true) => return settled(true),
                    Some(false) => {}
                    None => open.push((next, filler)),
                }
            }
            return (1, open);
        }
        let body = self.upper.get(&term).copied().or(self.reasoner.definition(term));
        let mut parts = SmallVec::new();
        for &part in terms.conjuncts(body.unwrap_or(term)) {
            match self.settle(terms, (element, part)) {
                Some(false) => return settled(false),
                Some(true) => {}
                None => parts.push((element, part)),
            }
        }
        (parts.len(), parts)
    }

    /// The answer, if it takes no fixpoint.
    fn settle(&mut self, terms: &Terms, (element, term): Question) -> Option<bool> {
        if self.groundness.is_ground(terms, self.reasoner.definitions(), term) {
            return Some(self.reasoner.satisfies(terms, element, term));
        }
        let is_derived = self.is_reflexive && self.reasoner.has_derived(element, term);
        (is_derived || self.reasoner.is_unsatisfiable(element))
            .then_some(true)
            .or(self.answers.get(&(element, term)).copied())
    }
}
