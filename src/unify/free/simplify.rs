//! The steps that involve no choice.

use rustc_hash::FxHashSet;

use super::judge::{Judge, Verdict};
use crate::limits::{Budget, Reason};
use crate::syntax::Relation;
use crate::term::Terms;
use crate::theory::Goal;

/// Equivalent goals whose positive ones have one atom on the right, or `None` if a goal can never hold.
///
/// Goals that always hold are dropped, and a decomposition is made where it is the only way.
pub(super) fn simplify(
    judge: &mut Judge,
    terms: &Terms,
    goals: &[Goal],
    budget: &Budget,
) -> Result<Option<Vec<Goal>>, Reason> {
    let (mut simple, mut seen) = (Vec::new(), FxHashSet::default());
    for goal in goals {
        if goal.is_negative() {
            simple.push(*goal);
            continue;
        }
        let mut pending: Vec<_> = goal.axiom().inclusions().collect();
        while let Some((sub, sup)) = pending.pop() {
            budget.check()?;
            let lower = judge.lower(terms, sub);
            for atom in judge.upper(terms, sup).atoms().filter(|&atom| seen.insert((sub, atom))) {
                match judge.verdict(terms, sub, atom) {
                    Verdict::Never => return Ok(None),
                    Verdict::Always => {}
                    Verdict::Open => match (&judge.rivals(terms, &lower, atom)[..], terms.as_apply(atom)) {
                        (&[(only, _)], Some((_, filler))) if lower.variables.is_empty() => pending.push((only, filler)),
                        _ => simple.push(Goal::new(sub, Relation::Below, judge.owned(atom))),
                    },
                }
            }
        }
    }
    Ok(Some(simple))
}
