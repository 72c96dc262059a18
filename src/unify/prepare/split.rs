//! Parts that share no variable. Their sets of minimal unifiers multiply.

use rustc_hash::FxHashMap;

use crate::graph::UnionFind;
use crate::term::{Bindings, Groundness, TermId, Terms};
use crate::theory::Goal;
use crate::unify::problem::Part;

/// The parts, in the order of their first goals. The ground goals are one part. A variable in no goal is in none.
pub(super) fn split(terms: &Terms, bindings: &Bindings, variables: &[TermId], goals: &[Goal]) -> Vec<Part> {
    let (mut groundness, mut sets) = (Groundness::new(variables), UnionFind::new(terms.len()));
    let mut is_open = |term: &TermId| !groundness.is_ground(terms, bindings, *term);
    for term in terms.reachable(goals.iter().flat_map(Goal::sides), |name| bindings.get(&name).copied()) {
        for &next in terms.children(term).iter().chain(bindings.get(&term)).filter(|next| is_open(next)) {
            sets.join(term.into(), next.into());
        }
    }
    for goal in goals.iter().filter(|goal| goal.sides().iter().all(&mut is_open)) {
        sets.join(goal.left.into(), goal.right.into());
    }
    let (mut parts, mut positions) = (Vec::<Part>::new(), FxHashMap::default());
    for goal in goals {
        let set = goal.sides().into_iter().find(&mut is_open).map(|side| sets.find(side.into()));
        let position = *positions.entry(set).or_insert(parts.len());
        parts.resize_with(parts.len().max(position + 1), Part::default);
        parts[position].goals.push(*goal);
    }
    for &variable in variables {
        if let Some(&position) = positions.get(&Some(sets.find(variable.into()))) {
            parts[position].variables.push(variable);
        }
    }
    parts
}
