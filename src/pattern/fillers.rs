//! The ways in which a class lies below an instance of a shape.
//!
//! Each is a homomorphism from the shape into the class's canonical model. A lower instance is more likely to be
//! equivalent to the class, so of two ways only the one with the lower values is kept.

use rustc_hash::FxHashSet;
use smallvec::smallvec;

use super::Pattern;
use super::lowest::{Order, Way};
use super::shape::{Occurrence, Shape, Variables};
use crate::error::Result;
use crate::limits::{Budget, deeper};
use crate::reasoner::{ContextId, Reasoner};
use crate::term::{Role, TermId, TermMap, Terms};

/// No more ways are kept for one class.
const MAX_WAYS: usize = 100_000;

/// Where values come from.
#[derive(Clone, Copy)]
pub(super) enum Values<'a> {
    /// These terms of the class's own definitions.
    Stated(&'a [TermId]),
    /// Named classes, but none that is equivalent to the class.
    Named,
    /// The elements of the model themselves. Each occurrence of a variable may then have its own value.
    Any,
}

pub(super) struct Fillers<'a> {
    pub terms: &'a mut Terms,
    pub reasoner: &'a mut Reasoner,
    /// See [`Order::depths`].
    pub depths: &'a mut TermMap<usize>,
    pub variables: &'a Variables,
    pub values: Values<'a>,
    pub class: TermId,
    pub budget: &'a Budget,
}

impl Values<'_> {
    /// Where a way keeps the value of `occurrence`.
    pub fn position(self, variables: &Variables, occurrence: Occurrence) -> usize {
        if matches!(self, Self::Any) { occurrence } else { variables.first_occurrence(variables.of[occurrence]) }
    }
}

impl Fillers<'_> {
    pub fn ways(&mut self, shape: &Shape, element: ContextId) -> Result<Vec<Way>> {
        self.budget.check()?;
        if !self.reasoner.satisfies(self.terms, element, shape.top) {
            return Ok(Vec::new());
        }
        let empty: Way = smallvec![None; self.variables.of.len()];
        let mut ways = vec![empty.clone()];
        for &occurrence in &shape.occurrences {
            let (position, mut own) = (self.values.position(self.variables, occurrence), Vec::new());
            for value in self.candidates(occurrence, element) {
                let mut way = empty.clone();
                way[position] = Some(value);
                own.push(way);
            }
            ways = combined(&ways, &self.lowest(own)?)?;
        }
        for (role, part) in &shape.parts {
            let (mut own, mut seen) = (Vec::new(), FxHashSet::default());
            for successor in self.telling_successors(element, *role) {
                let found = deeper(|| self.ways(part, successor))?;
                own.extend(found.into_iter().filter(|way| seen.insert(way.clone())));
            }
            ways = combined(&ways, &self.lowest(own)?)?;
        }
        Ok(ways)
    }

    /// The successors, without those that are derived above an earlier one. Their ways would lie above its ways.
    fn telling_successors(&self, element: ContextId, role: Role) -> Vec<ContextId> {
        let (mut telling, mut derived) = (Vec::new(), FxHashSet::default());
        for successor in self.reasoner.successors(element, role) {
            let is_plain = self.reasoner.root_parts(successor).count() == 1;
            if !(is_plain && derived.contains(&self.reasoner.root(successor))) {
                derived.extend(self.reasoner.derived(successor));
                telling.push(successor);
            }
        }
        telling
    }

    fn candidates(&mut self, occurrence: Occurrence, element: ContextId) -> Vec<TermId> {
        let Self { terms, reasoner, class, .. } = self;
        let mut found: Vec<TermId> = match self.values {
            Values::Stated(stated) => stated.to_vec(),
            Values::Named => reasoner.derived(element).filter(|&term| is_class(terms, term)).collect(),
            Values::Any => vec![terms.meet(&Vec::from_iter(reasoner.root_parts(element)))],
        };
        found.sort_unstable();
        let ranges = &self.variables.ranges[self.variables.of[occurrence]];
        found.retain(|&value| {
            reasoner.satisfies(terms, element, value)
                && ranges.iter().any(|&range| reasoner.entails(terms, value, range))
                && (matches!(self.values, Values::Any) || !is_equivalent(reasoner, terms, value, *class))
        });
        found
    }

    fn lowest(&mut self, ways: Vec<Way>) -> Result<Vec<Way>> {
        let Self { terms, reasoner, depths, variables, values, budget, .. } = self;
        // A value of a repeated variable must suit its other occurrences too, so a lower one does not replace it.
        let is_ordered = &|occurrence| matches!(values, Values::Any) || !variables.is_repeated(occurrence);
        Order { terms, reasoner, depths, is_ordered }.lowest(ways, budget)
    }
}

pub(super) fn is_class(terms: &Terms, term: TermId) -> bool {
    terms.as_name(term).is_some_and(|name| name.is_class())
}

pub(super) fn is_equivalent(reasoner: &mut Reasoner, terms: &Terms, one: TermId, other: TermId) -> bool {
    reasoner.entails(terms, one, other) && reasoner.entails(terms, other, one)
}

/// Each of `ways` with each of `more` that agrees with it.
fn combined(ways: &[Way], more: &[Way]) -> Result<Vec<Way>> {
    let union = |one: &Way, other: &Way| -> Option<Way> {
        one.iter().zip(other).map(|(one, other)| (one.or(*other) == other.or(*one)).then(|| one.or(*other))).collect()
    };
    let all = ways.iter().flat_map(|one| more.iter().filter_map(move |other| union(one, other)));
    Some(Vec::from_iter(all.take(MAX_WAYS))).filter(|all| all.len() < MAX_WAYS).ok_or_else(Pattern::too_large)
}
