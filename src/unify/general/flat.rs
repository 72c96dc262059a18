//! Goals `X1 ⊓ … ⊓ Xn ⊓ g ⊑ Y` with a ground g. This is unification modulo ACUI with constants.
//!
//! Each atom is a problem by itself: if Y is below it, then g or some Xi is. The sets of variables that can be below
//! one atom are closed under union, so a few of them generate all.

use std::collections::BTreeSet;

use crate::limits::{Budget, Reason};
use crate::term::TermId;

/// The search for generators may visit so many sets.
const MAX_SETS: usize = 1_000_000;

pub(super) type Variables = BTreeSet<TermId>;

/// A set that has `variable` must have one of `suppliers`.
#[derive(Clone)]
pub(super) struct Demand {
    pub variable: TermId,
    pub suppliers: Vec<TermId>,
}

pub(super) fn first_unmet<'a>(demands: &'a [Demand], set: &Variables) -> Option<&'a Demand> {
    demands
        .iter()
        .find(|demand| set.contains(&demand.variable) && !demand.suppliers.iter().any(|own| set.contains(own)))
}

/// The sets that meet `demands` and are no union of smaller ones. Each is a least one with some variable.
pub(super) fn generators(
    variables: &Variables,
    demands: &[Demand],
    budget: &Budget,
) -> Result<BTreeSet<Variables>, Reason> {
    let (mut all, mut visited) = (BTreeSet::new(), 0);
    for &variable in variables {
        // Smaller sets come first, so a set that has a solution inside it is known to be needless.
        let (mut layer, mut least) = (BTreeSet::from([Variables::from([variable])]), Vec::<Variables>::new());
        while !layer.is_empty() {
            let mut next = BTreeSet::new();
            for set in layer {
                budget.check()?;
                visited += 1;
                match first_unmet(demands, &set) {
                    _ if visited > MAX_SETS => return Err(Reason::TooLarge),
                    _ if least.iter().any(|known| known.is_subset(&set)) => {}
                    Some(demand) => next.extend(demand.suppliers.iter().map(|&own| &set | &Variables::from([own]))),
                    None => least.push(set),
                }
            }
            layer = next;
        }
        all.extend(least);
    }
    Ok(all)
}
