//! The classes that are equivalent as the ontology stands.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::catalog::{Catalog, Pair};
use crate::term::TermId;

/// Larger groups of equivalent classes are listed as pairs with their first member only.
const MAX_PAIRED_GROUP: usize = 4;

/// For each group of equivalent classes, its pairs.
pub(super) fn equivalences(catalog: &Catalog) -> Vec<Vec<Pair>> {
    let first_equal = |class| {
        Some((
            catalog
                .ancestors(class)
                .into_iter()
                .find(|&other| other < class && catalog.is_usable(other) && catalog.is_below(other, class))?,
            class,
        ))
    };
    let usable: Vec<TermId> = catalog.classes().filter(|&class| catalog.is_usable(class)).collect();
    let mut groups = BTreeMap::<TermId, Vec<TermId>>::new();
    for (first, class) in usable.into_par_iter().filter_map(first_equal).collect::<Vec<_>>() {
        groups.entry(first).or_insert(vec![first]).push(class);
    }
    let pairs = |group: Vec<TermId>| {
        let leaders = if group.len() > MAX_PAIRED_GROUP { 1 } else { group.len() };
        (0..leaders)
            .flat_map(|leader| group[leader + 1..].iter().map(move |&other| (leader, other)))
            .map(|(leader, other)| [group[leader], other])
            .collect()
    };
    groups.into_values().map(pairs).collect()
}
