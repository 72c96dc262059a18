//! A part of a problem, and its solutions.

use smallvec::SmallVec;

use crate::term::TermId;
use crate::theory::Goal;

/// Goals with their variables. No other part has these variables.
#[derive(Clone, Default)]
pub(in crate::unify) struct Part {
    pub variables: Vec<TermId>,
    pub goals: Vec<Goal>,
}

impl Part {
    pub fn map(&self, mut change: impl FnMut(TermId) -> TermId) -> Self {
        Self {
            variables: self.variables.iter().copied().map(&mut change).collect(),
            goals: self.goals.iter().map(|goal| goal.map(&mut change)).collect(),
        }
    }

    pub fn sides(&self) -> impl Iterator<Item = TermId> {
        self.goals.iter().flat_map(Goal::sides)
    }
}

/// The non-variable atoms of each variable of a part: the paper's sets S_X.
pub(in crate::unify) type Assignment = Vec<SmallVec<[TermId; 4]>>;

/// The substitution that an assignment induces, with an entry for each variable of the part.
#[derive(Clone)]
pub(in crate::unify) struct Solution {
    /// The meets of the assigned atoms, which may have variables.
    pub meets: Vec<TermId>,
    /// Their ground instances. A cyclic solution has none, and repeats the meets here.
    pub values: Vec<TermId>,
    /// Only a hybrid unifier can be.
    pub is_cyclic: bool,
}
