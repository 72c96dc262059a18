//! From pairs of definitions to the assumptions under which they would be one.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::catalog::{Catalog, Entry, Pair, pair};
use super::differences::{Choice, Mismatch, differences};
use super::words::title;
use crate::limits::Reason;
use crate::term::{Bindings, TermId};
use crate::unify::Task;

/// Mismatches, and the pairs whose definitions differ in just these.
#[derive(Clone)]
pub(super) struct Lead {
    pub mismatches: Vec<Mismatch>,
    pub pairs: Vec<Pair>,
}

impl Lead {
    /// The two classes, if all that is assumed is that they are one.
    pub fn fillers(&self, catalog: &Catalog) -> Option<Pair> {
        if let [only] = &self.mismatches[..] { only.as_pair(catalog) } else { None }
    }

    /// The mismatches, if all that is assumed is definitions that classes lack. Otherwise there are none.
    pub fn spellings(&self, catalog: &Catalog) -> &[Mismatch] {
        if self.mismatches.iter().all(|mismatch| mismatch.spells_out(catalog)) { &self.mismatches } else { &[] }
    }
}

impl Mismatch {
    pub fn as_pair(&self, catalog: &Catalog) -> Option<Pair> {
        match self.opposite[..] {
            [class] if catalog.is_class(class) => Some(pair(self.variable, class)),
            _ => None,
        }
    }

    /// The assumption that two classes are one, in its better direction.
    pub fn merging(catalog: &Catalog, [one, other]: Pair) -> Self {
        let [forward, backward] = [(one, other), (other, one)]
            .map(|(variable, value)| Self { variable, opposite: [value].into_iter().collect() });
        let key = |mismatch: &Self| {
            let is_acyclic = !catalog.depends_on(mismatch.opposite[0], mismatch.variable);
            (is_acyclic, catalog.class(mismatch.variable).is_primitive, mismatch.preference(catalog))
        };
        std::cmp::max_by_key(forward, backward, key)
    }

    /// Whether the value is below the variable already.
    fn narrows(&self, catalog: &Catalog) -> bool {
        self.opposite.iter().any(|&atom| catalog.is_below(atom, self.variable))
    }

    /// The share of the variable's told named superclasses that the value has, if there are any.
    pub fn fit(&self, catalog: &Catalog) -> Option<f32> {
        let told = catalog.class(self.variable).told.iter().filter(|&&above| catalog.is_class(above));
        let kept = told.clone().filter(|&&above| self.opposite.iter().any(|&atom| catalog.is_below(atom, above)));
        Some(kept.count() as f32 / told.count() as f32).filter(|share| !share.is_nan())
    }

    /// Whether the value is the variable's told superclass, narrowed down: the definition that it lacks.
    fn spells_out(&self, catalog: &Catalog) -> bool {
        let told = &catalog.class(self.variable).told;
        if told.is_empty() {
            // A class from a missing import has no superclass either, but it has no name of its own.
            let entity = catalog.entity(self.variable);
            return self.opposite.len() > 1 && entity.comment_label.is_none() && title(entity).is_some();
        }
        let mut genera = self.opposite.iter().filter(|&&atom| catalog.is_class(atom)).peekable();
        genera.peek().is_some()
            && genera.all(|genus| told.contains(genus))
            && self.opposite.iter().any(|&atom| !catalog.is_class(atom))
    }

    /// The smaller edit is the greater: it keeps more superclasses, and changes the less used class.
    fn preference(&self, catalog: &Catalog) -> impl Ord + use<> {
        let fit = (100.0 * self.fit(catalog).unwrap_or(0.5)) as u8;
        (!self.narrows(catalog), fit, Reverse(catalog.class(self.variable).dependents.len()), self.variable)
    }
}

/// The ways to settle the differences of two definitions that are not equivalent.
pub(super) fn choices(catalog: &Catalog, positions: [u32; 2]) -> Option<(Pair, Vec<Choice>)> {
    let entries = positions.map(|entry| catalog.entries[entry as usize]);
    let classes =
        Some(pair(entries[0].class, entries[1].class)).filter(|&[one, other]| !catalog.are_equivalent(one, other))?;
    let found = differences(catalog, classes, entries.map(|entry| entry.body));
    Some((classes, found.or_else(|| Some(vec![[renaming(catalog, entries)?].into_iter().collect()]))?))
}

/// The two classes, defined or not, if the definitions have one for the other and are otherwise the same.
fn renaming(catalog: &Catalog, entries: [Entry; 2]) -> Option<Mismatch> {
    let names = entries.map(|entry| catalog.names_in(entry.body));
    let only_own = |side: usize| {
        let mut own = names[side].iter().copied().filter(|name| !names[1 - side].contains(name));
        own.next().filter(|&name| own.next().is_none() && entries.iter().all(|entry| entry.class != name))
    };
    let (one, other): (TermId, TermId) = (only_own(0)?, only_own(1)?);
    let renamed = catalog.instance_fingerprint(entries[0].body, &Bindings::from_iter([(one, other)]));
    (renamed == catalog.fingerprint(entries[1].body)).then(|| Mismatch::merging(catalog, [one, other]))
}

/// One mismatch for each difference, sorted.
fn choose(catalog: &Catalog, choices: Vec<Choice>) -> Option<Vec<Mismatch>> {
    let mut chosen: Vec<Mismatch> = Vec::new();
    for mut choice in choices {
        // A variable cannot have two values, so the other side gives way if it can.
        if choice.len() > 1 {
            choice.retain(|mismatch| chosen.iter().all(|taken| taken.variable != mismatch.variable));
        }
        chosen.push(choice.into_iter().max_by_key(|mismatch| mismatch.preference(catalog))?);
    }
    chosen.sort();
    Some(chosen)
}

/// The leads of the `candidates`, which are pairs of definitions.
pub(super) fn leads(catalog: &Catalog, candidates: &[[u32; 2]], task: &Task) -> Result<Vec<Lead>, Reason> {
    task.counters.expect_steps(candidates.len());
    let compare = |&entries: &[u32; 2]| {
        task.counters.add_step();
        let (classes, choices) = choices(catalog, entries)?;
        Some((choose(catalog, choices)?, classes))
    };
    let mut compared: Vec<_> =
        candidates.par_iter().filter(|_| task.budget.check().is_ok()).filter_map(compare).collect();
    task.budget.check()?;
    compared.par_sort_unstable();
    compared.dedup();
    let mut leads: Vec<Lead> = Vec::new();
    for (mismatches, classes) in compared {
        match leads.last_mut().filter(|lead| lead.mismatches == mismatches) {
            Some(lead) => lead.pairs.push(classes),
            None => leads.push(Lead { mismatches, pairs: vec![classes] }),
        }
    }
    Ok(leads)
}
