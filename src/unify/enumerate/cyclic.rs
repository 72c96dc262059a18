//! The order among hybrid unifiers, where one of two is cyclic.
//!
//! The encoding has clauses for that order, but they do not see all that axioms add to a value. So the fixpoints of each
//! solution are compared too, and a clause over its choices rules it out if it is too low.

use std::cmp::Ordering;

use super::questions::Questions;
use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::subset::minimal_subset;
use crate::term::{Bindings, TermId};
use crate::unify::compare::{self, Algebra, Comparer, meets_of};
use crate::unify::encode::{Ascent, Assumption, Exclusion};
use crate::unify::problem::{Assignment, Solution};
use crate::unify::request::Task;

/// A cyclic solution with more atoms than this keeps those that it does not need.
const MAX_SHORTENED: usize = 100;
/// A unifier gets the thorough clauses once so many solutions below it have slipped through the quick ones.
const QUICK_MISSES: usize = 8;

fn is_below(algebra: &Algebra, lower: &Bindings, upper: &Bindings) -> bool {
    let mut fixpoints = algebra.fixpoints(lower, upper);
    // A missing constant shows at once, where another atom takes a fixpoint.
    let atoms = upper
        .pairs()
        .flat_map(|(variable, value)| algebra.terms.conjuncts(value).iter().map(move |&atom| (variable, atom)));
    let names = atoms.filter(|&(_, atom)| algebra.terms.as_name(atom).is_some());
    names
        .chain(upper.keys().map(|variable| (variable, variable)))
        .all(|(sub, sup)| fixpoints.entails(algebra.terms, sub, sup))
}

/// The cyclic unifiers that must not come again.
#[derive(Default)]
pub(super) struct Excluded {
    /// Each with the number of solutions that were found below it.
    members: Vec<(Bindings, usize)>,
    /// The meets of the last cyclic solution that was no news.
    pub last: Vec<TermId>,
}

impl Excluded {
    /// Rules out `solution` under `selector`.
    pub fn add(&mut self, questions: &mut Questions, comparer: &mut Comparer, solution: &Solution, selector: Lit) {
        let values = questions.bindings(&solution.meets);
        questions.encoding.exclude_cyclic(comparer, selector, &values, Exclusion::Quick);
        self.members.push((values, 0));
        self.last.clone_from(&solution.meets);
    }

    /// Under `selector`, rules out the last `solution` if it is below a member. Returns whether it is.
    pub fn deny_if_below(
        &mut self,
        questions: &mut Questions,
        comparer: &mut Comparer,
        solution: &Solution,
        selector: Lit,
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let own = questions.bindings(&solution.meets);
        let upper = self.members.iter_mut().find(|(upper, _)| is_below(&comparer.algebra, &own, upper));
        let Some((upper, misses)) = upper else { return Ok(false) };
        *misses += 1;
        self.last.clone_from(&solution.meets);
        match (*misses).cmp(&QUICK_MISSES) {
            Ordering::Less => questions.encoding.exclude_cyclic(comparer, selector, &own, Exclusion::Quick),
            Ordering::Equal => questions.encoding.exclude_cyclic(comparer, selector, upper, Exclusion::Thorough),
            Ordering::Greater => {
                let is_too_low = |algebra: &Algebra, lower: &Bindings| is_below(algebra, lower, upper);
                questions.encoding.forbid_choices(&mut comparer.algebra, selector, budget, is_too_low)?;
            }
        }
        Ok(true)
    }
}

/// A unifier strictly above the cyclic `solution`.
pub(super) fn improve(
    questions: &mut Questions,
    comparer: &mut Comparer,
    solution: &Solution,
    ascent: Ascent,
    task: &Task,
) -> Result<Option<Solution>, Reason> {
    let (own, selector) = (questions.bindings(&solution.meets), questions.encoding.new_selector());
    let mut exclusion = Exclusion::Quick;
    loop {
        let mut query = questions.encoding.strictly_above_cyclic(comparer, &own, ascent, exclusion);
        query.assumed.extend([selector, questions.encoding.assumption(Assumption::Listed)]);
        let Some(other) = questions.ask(comparer, query, task)? else { return Ok(None) };
        let is_no_better = |algebra: &Algebra, other: &Bindings| is_below(algebra, other, &own);
        let is_exact = comparer.algebra.axioms().is_none() && comparer.algebra.terminology().owners.is_empty();
        if is_exact || !is_no_better(&comparer.algebra, &questions.bindings(&other.meets)) {
            return Ok(Some(other));
        }
        if std::mem::replace(&mut exclusion, Exclusion::Thorough) == Exclusion::Thorough {
            questions.encoding.forbid_choices(&mut comparer.algebra, selector, &task.budget, is_no_better)?;
        }
    }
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
