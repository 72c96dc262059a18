//! The rough cut: which candidate pairs are worth solving, and with which variables.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::candidates;
use super::catalog::{Catalog, Entry};
use super::differences::{Choice, Mismatch, differences};
use super::evidence::Scales;
use super::indicator::Indicator;
use super::proposal::{Lead, Pair, pair};
use crate::limits::Reason;
use crate::term::TermId;
use crate::unify::Task;

/// Which of two files has the definition of a class, or its name.
#[derive(Default)]
pub(super) struct Sides {
    pub defined_first: BTreeSet<TermId>,
    pub named_first: BTreeSet<TermId>,
    pub is_across: bool,
}

impl Sides {
    fn is_first(&self, catalog: &Catalog, class: TermId) -> bool {
        if catalog.class(class).is_primitive { &self.named_first } else { &self.defined_first }.contains(&class)
    }

    pub fn admits(&self, catalog: &Catalog, [one, other]: Pair) -> bool {
        !self.is_across || self.is_first(catalog, one) != self.is_first(catalog, other)
    }
}

/// The `size` most promising sets of mismatches, each with the pairs that gave rise to it.
pub(super) fn shortlist(scales: &Scales, sides: &Sides, size: usize, task: &Task) -> Result<Vec<Lead>, Reason> {
    let catalog = scales.catalog;
    let is_wanted =
        |one: Entry, other: Entry| one.class != other.class && sides.admits(catalog, [one.class, other.class]);
    let candidates = candidates::pairs(catalog, scales.lexicon, is_wanted);
    task.counters.expect_steps(candidates.len());
    let compare = |entries: &[u32; 2]| {
        task.counters.add_step();
        let entries = entries.map(|entry| catalog.entries[entry as usize]);
        let classes = pair(entries[0].class, entries[1].class);
        let choices = differences(catalog, classes, entries.map(|entry| entry.body))
            .filter(|_| !catalog.are_equivalent(classes[0], classes[1]))?;
        let mut chosen: Vec<(f64, Mismatch)> = Vec::new();
        for mut choice in choices {
            // A variable cannot have two values, so the other side gives way if it can.
            if choice.len() > 1 {
                choice.retain(|mismatch| chosen.iter().all(|(_, taken)| taken.variable != mismatch.variable));
            }
            chosen.push(best_place(scales, sides, choice)?);
        }
        let indicators = scales
            .of_pair(classes)
            .into_iter()
            .chain([Indicator::Variables(chosen.len())])
            .map(|indicator| (indicator, 1.0));
        let score =
            scales.total(indicators) + chosen.iter().map(|mismatch| mismatch.0).sum::<f64>() / chosen.len() as f64;
        let mut mismatches: Vec<Mismatch> = chosen.into_iter().map(|mismatch| mismatch.1).collect();
        mismatches.sort();
        Some((mismatches, classes, score))
    };
    let mut compared: Vec<_> =
        candidates.par_iter().filter(|_| task.budget.check().is_ok()).filter_map(compare).collect();
    task.budget.check()?;
    compared.par_sort_by(|one, other| one.0.cmp(&other.0));
    let mut groups: Vec<_> = compared.chunk_by(|one, other| one.0 == other.0).collect();
    let promise = |group: &[(_, _, f64)]| {
        group.iter().map(|member| member.2).fold(f64::MIN, f64::max) + (group.len() as f64).ln()
    };
    groups.sort_by_cached_key(|group| std::cmp::Reverse((promise(group) * 1e6) as i64));
    Ok(groups
        .into_iter()
        .take(size)
        .map(|group| (group[0].0.clone(), group.iter().map(|member| member.1).collect()))
        .collect())
}

/// The better way to settle a difference. A value that has none of its variable's told superclasses breaks them,
/// unless the two come from different files, whose hierarchies do not meet.
fn best_place(scales: &Scales, sides: &Sides, choice: Choice) -> Option<(f64, Mismatch)> {
    let catalog = scales.catalog;
    let is_foreign = |mismatch: &Mismatch| {
        let mut names = mismatch.opposite.iter().flat_map(|&atom| catalog.names_in(atom));
        sides.is_across && names.all(|name| sides.admits(catalog, [mismatch.variable, name]))
    };
    let fitting = choice
        .into_iter()
        .filter(|mismatch| scales.fit(mismatch.variable, &mismatch.opposite) != Some(0.0) || is_foreign(mismatch));
    let weighed = fitting.map(|mismatch| {
        (
            scales.total(
                scales.of_value(mismatch.variable, &mismatch.opposite).into_iter().map(|indicator| (indicator, 1.0)),
            ),
            mismatch,
        )
    });
    // Of two equally good ways, the one that edits the less used class wins.
    let key = |(weight, mismatch): &(f64, Mismatch)| {
        ((weight * 1e6) as i64, std::cmp::Reverse(catalog.class(mismatch.variable).users.len()), mismatch.variable)
    };
    weighed.max_by_key(key)
}
