//! The order among hybrid unifiers, where one of two is cyclic.
//!
//! No claim can have a cyclic value as a side. So the solver proposes a unifier, the fixpoints are compared, and a
//! clause over its choices rules it out if it is too low.

use super::minimise::Minimiser;
use crate::limits::Reason;
use crate::sat::Query;
use crate::subset::minimal_subset;
use crate::term::{Bindings, TermId};
use crate::unify::compare::Comparer;
use crate::unify::part::{Assignment, Solution};
use crate::unify::task::Task;

/// A cyclic solution with more atoms than this keeps those that it does not need.
const MAX_SHORTENED: usize = 100;

fn is_below(comparer: &Comparer, lower: &Bindings, upper: &Bindings) -> bool {
    let mut fixpoints = comparer.fixpoints(lower, upper);
    upper.keys().all(|variable| fixpoints.entails(&comparer.terms, variable, variable))
}

impl Minimiser {
    pub(super) fn bindings(&self, meets: &[TermId]) -> Bindings {
        self.variables.iter().copied().zip(meets.iter().copied()).collect()
    }

    /// Rules out the last `solution` if it is below an excluded cyclic unifier. Returns whether it is.
    pub(super) fn deny_if_below_a_cyclic_one(
        &mut self,
        comparer: &mut Comparer,
        solution: &Solution,
        task: &Task,
    ) -> Result<bool, Reason> {
        let is_above = |upper: &&Bindings| is_below(comparer, &self.bindings(&solution.meets), upper);
        let Some(upper) = self.excluded_cyclic.iter().find(is_above) else { return Ok(false) };
        let is_too_low = |comparer: &Comparer, values: &Bindings| is_below(comparer, values, upper);
        self.encoding.forbid_choices(comparer, self.exclusion, &task.budget, is_too_low).map(|()| true)
    }

    /// A unifier strictly above the cyclic `solution`.
    pub(super) fn improve_cyclic(
        &mut self,
        comparer: &mut Comparer,
        solution: &Solution,
        task: &Task,
    ) -> Result<Option<Solution>, Reason> {
        let (own, selector) = (self.bindings(&solution.meets), self.encoding.new_selector());
        let is_no_better =
            |comparer: &Comparer, other: &Bindings| !is_below(comparer, &own, other) || is_below(comparer, other, &own);
        let assumed: Vec<_> = [selector].into_iter().chain(self.encoding.listed).collect();
        while let Some(other) = self.ask(comparer, Query { assumed: assumed.clone(), one_of: None }, task)? {
            if !is_no_better(comparer, &self.bindings(&other.meets)) {
                return Ok(Some(other));
            }
            self.encoding.forbid_choices(comparer, selector, &task.budget, is_no_better)?;
        }
        Ok(None)
    }

    /// An equivalent solution. A cyclic one loses the atoms that it does not need, and perhaps its cycles with them.
    pub(super) fn shorten(&self, comparer: &mut Comparer, solution: Solution) -> Solution {
        if !solution.is_cyclic {
            return solution;
        }
        let mut atoms = Vec::new();
        for (position, &meet) in solution.meets.iter().enumerate() {
            atoms.extend(comparer.terms.conjuncts(meet).iter().map(|&atom| (position, atom)));
        }
        if atoms.len() > MAX_SHORTENED {
            return solution;
        }
        // Later atoms are dropped first.
        atoms.sort_by_cached_key(|&(_, atom)| !comparer.is_ground(atom));
        let assignment = |atoms: &[(usize, TermId)]| {
            let mut assignment: Assignment = vec![Default::default(); self.variables.len()];
            atoms.iter().for_each(|&(position, atom)| assignment[position].push(atom));
            assignment
        };
        let whole = self.bindings(&solution.meets);
        let Ok(needed) = minimal_subset(&atoms, |kept| {
            let shorter = self.bindings(&comparer.meets_of(&assignment(kept)));
            Ok::<_, std::convert::Infallible>(is_below(comparer, &shorter, &whole))
        });
        comparer.solution(&self.variables, &assignment(&needed)).unwrap_or(solution)
    }
}
