//! The order among hybrid unifiers, where one of two is cyclic.
//!
//! The encoding has clauses for that order, but they do not see all that axioms add to a value. So the fixpoints of each
//! solution are compared too, and a clause over its choices rules it out if it is too low.

use super::questions::Questions;
use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::subset::minimal_subset;
use crate::term::{Bindings, TermId};
use crate::unify::compare::{self, Algebra, Comparer, meets_of};
use crate::unify::encode::Assumption;
use crate::unify::problem::{Assignment, Solution};
use crate::unify::request::Task;

/// A cyclic solution with more atoms than this keeps those that it does not need.
const MAX_SHORTENED: usize = 100;

fn is_below(algebra: &Algebra, lower: &Bindings, upper: &Bindings) -> bool {
    let mut fixpoints = algebra.fixpoints(lower, upper);
    upper.keys().all(|variable| fixpoints.entails(algebra.terms, variable, variable))
}

/// Under `selector`, rules out the last `solution` if it is below one of the `excluded`. Returns whether it is.
pub(super) fn deny_if_below(
    questions: &mut Questions,
    algebra: &mut Algebra,
    solution: &Solution,
    excluded: &[Bindings],
    selector: Lit,
    budget: &Budget,
) -> Result<bool, Reason> {
    let is_above = |upper: &&Bindings| is_below(algebra, &questions.bindings(&solution.meets), upper);
    let Some(upper) = excluded.iter().find(is_above) else { return Ok(false) };
    let is_too_low = |algebra: &Algebra, values: &Bindings| is_below(algebra, values, upper);
    questions.encoding.forbid_choices(algebra, selector, budget, is_too_low).map(|()| true)
}

/// A unifier strictly above the cyclic `solution`.
pub(super) fn improve(
    questions: &mut Questions,
    comparer: &mut Comparer,
    solution: &Solution,
    task: &Task,
) -> Result<Option<Solution>, Reason> {
    let (own, selector) = (questions.bindings(&solution.meets), questions.encoding.new_selector());
    let is_no_better =
        |algebra: &Algebra, other: &Bindings| !is_below(algebra, &own, other) || is_below(algebra, other, &own);
    let mut query = questions.encoding.strictly_above_cyclic(comparer, &own);
    query.assumed.extend([selector, questions.encoding.assumption(Assumption::Listed)]);
    while let Some(other) = questions.ask(comparer, query.clone(), task)? {
        if !is_no_better(&comparer.algebra, &questions.bindings(&other.meets)) {
            return Ok(Some(other));
        }
        questions.encoding.forbid_choices(&mut comparer.algebra, selector, &task.budget, is_no_better)?;
    }
    Ok(None)
}

/// An equivalent solution. A cyclic one loses the atoms that it does not need, and perhaps its cycles with them.
pub(super) fn shorten(questions: &Questions, algebra: &mut Algebra, solution: Solution) -> Solution {
    if !solution.is_cyclic {
        return solution;
    }
    let mut atoms = Vec::new();
    for (position, &meet) in solution.meets.iter().enumerate() {
        atoms.extend(algebra.terms.conjuncts(meet).iter().map(|&atom| (position, atom)));
    }
    if atoms.len() > MAX_SHORTENED {
        return solution;
    }
    // Later atoms are dropped first.
    atoms.sort_by_cached_key(|&(_, atom)| !algebra.is_ground(atom));
    let assignment = |atoms: &[(usize, TermId)]| {
        let mut assignment: Assignment = vec![Default::default(); questions.variables.len()];
        atoms.iter().for_each(|&(position, atom)| assignment[position].push(atom));
        assignment
    };
    let whole = questions.bindings(&solution.meets);
    let Ok(needed) = minimal_subset(&atoms, |kept| {
        let shorter = questions.bindings(&meets_of(algebra, &assignment(kept)));
        Ok::<_, std::convert::Infallible>(is_below(algebra, &shorter, &whole))
    });
    compare::solution(algebra, &questions.variables, &assignment(&needed))
}
