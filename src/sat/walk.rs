//! Listing models by depth-first search, with no clause learnt and none added.

use super::lit::Lit;
use super::search::Search;
use super::trail::{ASSUMED, Antecedent};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Model,
    Exhausted,
    GaveUp,
}

/// Its branches are disjoint, so no model comes twice. Every subset-minimal model comes.
pub(crate) struct Walk {
    search: Search,
    is_at_model: bool,
}

impl Walk {
    /// `search` must have no decisions.
    pub(super) fn new(search: Search) -> Self {
        debug_assert_eq!(search.trail.level(), ASSUMED);
        Self { search, is_at_model: false }
    }

    /// Goes on to the next model. Each model that it leaves and each conflict use up one of `steps`.
    pub fn advance(&mut self, steps: &mut usize) -> Step {
        loop {
            if !std::mem::take(&mut self.is_at_model) && self.search.propagate().is_ok() {
                while self.search.announce().is_some() {}
                if self.search.decide() {
                    continue;
                }
                self.is_at_model = true;
                return Step::Model;
            }
            let level = self.search.trail.level();
            let Some(decision) = (level > ASSUMED).then(|| self.search.trail.last_decision()).flatten() else {
                return Step::Exhausted;
            };
            let Some(left) = steps.checked_sub(1) else { return Step::GaveUp };
            *steps = left;
            self.search.backtrack(level - 1);
            self.search.trail.assign(!decision, level - 1, Antecedent::None);
        }
    }

    /// The value of `lit` in the present model. A variable that is newer than the walk is false.
    pub fn is_true(&self, lit: Lit) -> bool {
        lit.var() < self.search.trail.vars() && self.search.trail.is_true(lit)
    }
}
