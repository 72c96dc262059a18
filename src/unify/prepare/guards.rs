//! Negative goals that keep terms satisfiable.

use crate::syntax::Relation;
use crate::term::{TermId, TermSet};
use crate::theory::Goal;
use crate::unify::compare::Comparer;

/// Goals that hold exactly if the `guarded` terms stay satisfiable, or `None` if one of them cannot.
///
/// A term turns unsatisfiable at one place: in a variable, or where it or a filler meets a premise. Only those
/// places get a goal, so a guard ties no parts together that a disjointness axiom does not.
pub(super) fn guards(comparer: &mut Comparer, guarded: &[TermId]) -> Option<Vec<Goal>> {
    let Some(nothing) = comparer.algebra.nothing() else { return Some(Vec::new()) };
    if guarded.iter().any(|&term| comparer.algebra.is_unsatisfiable(term)) {
        return None;
    }
    let (mut pending, mut seen, mut goals) = (guarded.to_vec(), TermSet::default(), Vec::new());
    while let Some(term) = pending.pop() {
        if comparer.algebra.is_ground(term) || !seen.insert(term) {
            continue;
        }
        let lower = comparer.algebra.lower(term);
        if comparer.algebra.is_variable(term) || comparer.may_mutate(&lower, nothing) {
            goals.push(Goal::new(term, Relation::NotBelow, nothing));
        }
        pending.extend(lower.existentials.iter().map(|&atom| comparer.algebra.filler(atom)));
    }
    goals.reverse();
    Some(goals)
}
