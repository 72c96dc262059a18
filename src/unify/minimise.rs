//! From an encoding to exactly the minimal unifiers.
//!
//! A subset-minimal assignment need not be a minimal unifier, because an atom `r(Y)` changes its value with Y.
//! So the test is on values: σ is minimal exactly if no solution has `σ(X) ⊑ X` for all X and `X ⋢ σ(X)` for one.

use super::sat::{Fact, Query, Solver};
use super::split::Part;
use super::{Task, Want};
use crate::limits::Reason;
use crate::term::{TermId, Terms};
use crate::theory::Goal;

/// A unifier of one part, with an entry for each of its variables.
#[derive(Clone)]
pub(super) struct Solution {
    /// Meets of the problem's atoms, which may have variables.
    pub assignment: Vec<TermId>,
    /// Their ground instances.
    pub values: Vec<TermId>,
}

/// A translation of claims about the unifier into facts. A true fact implies its claim.
pub(super) trait Encoding {
    type Space: AsRef<Terms>;

    fn solver(&mut self) -> &mut Solver;

    /// The claim `sub ⊑ sup`.
    fn holds(&mut self, space: &mut Self::Space, sub: TermId, sup: TermId) -> Fact;

    /// The claim `sub ⋢ sup`.
    fn fails(&mut self, space: &mut Self::Space, sub: TermId, sup: TermId) -> Fact;

    fn solve(&mut self, space: &mut Self::Space, query: &Query, task: &Task) -> Result<Option<Solution>, Reason>;

    fn require(&mut self, space: &mut Self::Space, goal: &Goal) {
        if goal.is_negative() {
            let ways: Vec<Fact> = goal.axiom().inclusions().map(|(sub, sup)| self.fails(space, sub, sup)).collect();
            self.solver().imply(&[], &ways);
        } else {
            for (sub, sup) in goal.axiom().inclusions() {
                let holds = self.holds(space, sub, sup);
                self.solver().imply(&[], &[holds]);
            }
        }
    }

    /// The ways for a unifier not to be below `values`.
    fn escapes(&mut self, space: &mut Self::Space, part: &Part, values: &[TermId]) -> Vec<Fact> {
        let mut ways = Vec::with_capacity(values.len());
        for (&variable, &value) in part.variables.iter().zip(values) {
            for position in 0..space.as_ref().conjuncts(value).len() {
                let atom = space.as_ref().conjuncts(value)[position];
                ways.push(self.fails(space, variable, atom));
            }
        }
        ways
    }

    /// A unifier strictly above `values`.
    fn improve(
        &mut self,
        space: &mut Self::Space,
        part: &Part,
        values: &[TermId],
        task: &Task,
    ) -> Result<Option<Solution>, Reason> {
        let assumed = part.variables.iter().zip(values).map(|(&name, &value)| self.holds(space, value, name)).collect();
        let query = Query { assumed, one_of: Some(self.escapes(space, part, values)) };
        self.solve(space, &query, task)
    }

    /// Rules out `values`, and for the minimal unifiers everything below them too.
    fn exclude(&mut self, space: &mut Self::Space, part: &Part, values: &[TermId], task: &Task) {
        let mut ways = self.escapes(space, part, values);
        if task.want == Want::Local {
            ways.extend(part.variables.iter().zip(values).map(|(&name, &value)| self.fails(space, value, name)));
        }
        self.solver().imply(&[], &ways);
    }

    /// A wanted unifier that is not excluded.
    fn find(&mut self, space: &mut Self::Space, part: &Part, task: &Task) -> Result<Option<Solution>, Reason> {
        let Some(mut solution) = self.solve(space, &Query::default(), task)? else { return Ok(None) };
        while task.want == Want::Minimal
            && let Some(better) = self.improve(space, part, &solution.values, task)?
        {
            solution = better;
        }
        Ok(Some(solution))
    }
}
