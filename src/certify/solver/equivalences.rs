//! Literals that binary clauses make equivalent.
//!
//! One choice of a unifier shows in many claims, as `X ⊑ A`, `A ⊑ X` and `Y ⊑ B` may all be true together. A hard
//! search goes several times as fast once its long clauses speak of only one of them.

use rustc_hash::FxHashSet;

use super::Lit;
use super::database::Database;
use super::trail::Trail;
use crate::check::StepId;
use crate::graph::strong_components;

/// For each literal that is not the least of its class, the next one on a shortest path to that, and the step that
/// says the implication. Each comes after its next one.
pub(super) fn paths_to_representatives(trail: &Trail, database: &Database) -> Vec<(Lit, Lit, StepId)> {
    let mut implying = vec![Vec::new(); 2 * trail.vars()];
    for (lits, step, _) in database.all() {
        if let &[one, other] = lits
            && trail.value(one).is_none()
            && trail.value(other).is_none()
        {
            implying[one.index()].push((!other, step));
            implying[other.index()].push((!one, step));
        }
    }
    let components = strong_components(implying.len(), |lit| implying[lit].iter().map(|edge| edge.0.index()));
    let (mut paths, mut is_reached, mut done) = (Vec::new(), vec![false; implying.len()], FxHashSet::default());
    for least in (0..implying.len() as u32).map(Lit) {
        let class = components[least.index()];
        // A class that has a literal and its negation is refuted by the first decision on it.
        if !done.insert(class) || class == components[(!least).index()] {
            continue;
        }
        is_reached[least.index()] = true;
        let (mut next, mut target) = (paths.len(), Some(least));
        while let Some(to) = target {
            for &(from, step) in implying[to.index()].iter().filter(|edge| components[edge.0.index()] == class) {
                paths.extend((!std::mem::replace(&mut is_reached[from.index()], true)).then_some((from, to, step)));
            }
            target = paths.get(next).map(|path| path.0);
            next += 1;
        }
    }
    paths
}
