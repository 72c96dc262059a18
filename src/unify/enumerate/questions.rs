//! Questions to the encoding of a part, and what its answers depend on.

use crate::limits::Reason;
use crate::sat::Query;
use crate::term::{Bindings, TermId};
use crate::unify::compare::Comparer;
use crate::unify::encode::Encoding;
use crate::unify::problem::{Part, Solution};
use crate::unify::request::{Effort, Task};
use crate::unify::strategy::{Restriction, Restrictions, Space};

pub(super) struct Questions {
    pub encoding: Encoding,
    pub variables: Vec<TermId>,
    /// Why one of the answers so far holds only among the local unifiers.
    restrictions: Restrictions,
}

impl Questions {
    pub fn new(comparer: &mut Comparer, space: &Space, part: &Part) -> Self {
        let encoding = Encoding::new(comparer, space, part);
        Self { encoding, variables: part.variables.clone(), restrictions: Restrictions::default() }
    }

    pub fn restrictions(&self) -> Restrictions {
        self.restrictions
    }

    /// Takes note of the restrictions of answers from another encoding.
    pub fn adopt(&mut self, restrictions: Restrictions) {
        self.restrictions = self.restrictions.union(restrictions);
    }

    /// Takes note that a question was left open.
    pub fn give_up(&mut self) {
        self.adopt(self.encoding.restrictions());
        self.restrictions.add(Restriction::Effort);
    }

    /// From each variable to its entry of `meets`.
    pub fn bindings(&self, meets: &[TermId]) -> Bindings {
        self.variables.iter().copied().zip(meets.iter().copied()).collect()
    }

    /// A local unifier that satisfies `query`. If there is none but another may, this takes note of why.
    pub fn ask(&mut self, comparer: &mut Comparer, query: Query, task: &Task) -> Result<Option<Solution>, Reason> {
        let is_cut_off = |encoding: &Encoding| task.effort != Effort::Slight && encoding.is_limited(task.effort);
        let solution = match self.encoding.solve(comparer, query, task) {
            Err(Reason::TooLarge) if is_cut_off(&self.encoding) => {
                self.give_up();
                return Ok(None);
            }
            answer => answer?,
        };
        if solution.is_none() && self.restrictions.union(self.encoding.restrictions()) != self.restrictions {
            match self.encoding.may_have_another(comparer, task) {
                Ok(false) => {}
                Err(reason) if reason != Reason::TooLarge || !is_cut_off(&self.encoding) => return Err(reason),
                Ok(true) | Err(_) => self.adopt(self.encoding.restrictions()),
            }
        }
        Ok(solution)
    }
}
