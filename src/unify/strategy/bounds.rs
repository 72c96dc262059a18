//! Which variables lie above a ground term, by the form of the goals.

use smallvec::SmallVec;

use crate::term::{TermId, TermMap, TermSet};
use crate::theory::Goal;
use crate::unify::problem::Problem;

/// Whether each variable on the right of a negative goal is bounded, also through definitions.
///
/// A variable is bounded if it is on the right of a positive goal whose left side has only bounded ones. Its value is
/// then above a ground term, and so has no foreign name.
pub(super) fn has_bounded_negations(Problem { terms, variables, goals, background, .. }: &Problem) -> bool {
    let inclusions = |is_negative| {
        goals.iter().filter(move |goal| goal.is_negative() == is_negative).flat_map(|goal| goal.axiom().inclusions())
    };
    let body = |name| background.definitions().get(&name).copied();
    let parts = |term| terms.children(term).iter().copied().chain(body(term));
    let variables = TermSet::from_iter(variables.iter().copied());
    // For each term, how many of its parts may still have an unbounded variable, and the terms that it is a part of.
    let (mut waiting, mut users) = (TermMap::<usize>::default(), TermMap::<SmallVec<[TermId; 2]>>::default());
    let mut closed = Vec::new();
    for term in terms.reachable(goals.iter().flat_map(Goal::sides), body) {
        let count = parts(term).count() + usize::from(variables.contains(&term));
        parts(term).for_each(|part| users.get_or_insert_with(part, SmallVec::new).push(term));
        waiting.insert(term, count);
        closed.extend((count == 0).then_some(term));
    }
    let mut above = TermMap::<Vec<TermId>>::default();
    inclusions(false).for_each(|(sub, sup)| above.get_or_insert_with(sub, Vec::new).push(sup));
    let mut bounded = TermSet::default();
    while let Some(term) = closed.pop() {
        let (mut released, mut pending) =
            (users.remove(&term).unwrap_or_default(), above.remove(&term).unwrap_or_default());
        while let Some(inner) = pending.pop() {
            if bounded.insert(inner) {
                pending.extend(parts(inner));
                released.extend(variables.contains(&inner).then_some(inner));
            }
        }
        for user in released {
            let count = waiting.get_or_insert_with(user, || 1);
            *count -= 1;
            closed.extend((*count == 0).then_some(user));
        }
    }
    inclusions(true).all(|(_, sup)| waiting[&sup] == 0)
}
