//! The rough cut: which candidate pairs are worth solving, and with which variables.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::candidates;
use super::catalog::{Catalog, Entry};
use super::evidence::Scales;
use super::places::{Choice, Place, differences};
use super::proposal::{Lead, Pair, pair};
use super::sign::Sign;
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

/// The `size` most promising sets of places, each with the pairs that gave rise to it.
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
        let mut chosen: Vec<(f64, Place)> = Vec::new();
        for mut choice in choices {
            // A variable cannot have two values, so the other side gives way if it can.
            if choice.len() > 1 {
                choice.retain(|place| chosen.iter().all(|(_, taken)| taken.variable != place.variable));
            }
            chosen.push(best_place(scales, sides, choice)?);
        }
        let signs = scales.of_pair(classes).into_iter().chain([Sign::Variables(chosen.len())]).map(|sign| (sign, 1.0));
        let score = scales.total(signs) + chosen.iter().map(|place| place.0).sum::<f64>() / chosen.len() as f64;
        let mut places: Vec<Place> = chosen.into_iter().map(|place| place.1).collect();
        places.sort();
        Some((places, classes, score))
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
fn best_place(scales: &Scales, sides: &Sides, choice: Choice) -> Option<(f64, Place)> {
    let catalog = scales.catalog;
    let is_foreign = |place: &Place| {
        let mut names = place.opposite.iter().flat_map(|&atom| catalog.names_in(atom));
        sides.is_across && names.all(|name| sides.admits(catalog, [place.variable, name]))
    };
    let fitting = choice
        .into_iter()
        .filter(|place| scales.fit(place.variable, &place.opposite) != Some(0.0) || is_foreign(place));
    let weighed = fitting.map(|place| {
        (scales.total(scales.of_value(place.variable, &place.opposite).into_iter().map(|sign| (sign, 1.0))), place)
    });
    // Of two equally good ways, the one that edits the less used class wins.
    let key = |(weight, place): &(f64, Place)| {
        ((weight * 1e6) as i64, std::cmp::Reverse(catalog.class(place.variable).users.len()), place.variable)
    };
    weighed.max_by_key(key)
}
