//! Listing models by depth-first search, with no clause learnt and none added.

use super::clauses::ClauseId;
use super::lit::Lit;
use super::search::Search;
use super::trail::{ASSUMED, Antecedent};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Model,
    Exhausted,
    GaveUp,
}

/// How far the search had come when it made a decision.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// The length of the trail's prefix whose clauses are in [`Walk::due`].
    literals: usize,
    due: usize,
    /// The clauses of [`Walk::due`] before this one are satisfied.
    satisfied: usize,
}

/// Its branches are disjoint, so no model comes twice. Every subset-minimal model comes.
pub(crate) struct Walk {
    search: Search,
    /// The clauses with a choice whose premises are true, in the order in which they are decided on.
    due: Vec<ClauseId>,
    progress: Progress,
    /// For each decision on the trail.
    decisions: Vec<(Lit, Progress)>,
    is_at_model: bool,
}

impl Walk {
    /// `search` must have no decisions.
    pub(super) fn new(search: Search) -> Self {
        debug_assert_eq!(search.trail.level(), ASSUMED);
        let mut due = search.agenda.in_first_order();
        due.retain(|&id| search.clauses.get(id).premises.iter().all(|&premise| search.trail.is_true(premise)));
        let progress = Progress { literals: search.trail.lits().len(), due: due.len(), satisfied: 0 };
        Self { search, due, progress, decisions: Vec::new(), is_at_model: false }
    }

    /// Goes on to the next model. Each model that it leaves and each conflict use up one of `steps`.
    pub fn advance(&mut self, steps: &mut usize) -> Step {
        loop {
            if !std::mem::take(&mut self.is_at_model) && self.search.propagate().is_ok() {
                let Some(decision) = self.next_decision() else {
                    debug_assert!(self.search.is_model());
                    self.is_at_model = true;
                    return Step::Model;
                };
                self.decisions.push((decision, self.progress));
                self.search.decide_on(decision);
                continue;
            }
            let Some((decision, progress)) = self.decisions.pop() else { return Step::Exhausted };
            let Some(left) = steps.checked_sub(1) else { return Step::GaveUp };
            (*steps, self.progress) = (left, progress);
            self.due.truncate(progress.due);
            let level = self.search.trail.level() - 1;
            self.search.backtrack(level);
            self.search.trail.assign(!decision, level, Antecedent::None);
        }
    }

    /// A free option of the first clause that is due and not satisfied.
    fn next_decision(&mut self) -> Option<Lit> {
        let Search { clauses, trail, agenda, .. } = &self.search;
        for &lit in trail.lits()[self.progress.literals..].iter().filter(|lit| lit.is_positive()) {
            let is_due = |&id: &ClauseId| clauses.get(id).premises.iter().all(|&premise| trail.is_true(premise));
            self.due.extend(agenda.triggered_by(lit).filter(is_due));
        }
        (self.progress.literals, self.progress.due) = (trail.lits().len(), self.due.len());
        while let Some(&id) = self.due.get(self.progress.satisfied) {
            let options = clauses.get(id).options;
            if !options.iter().any(|&option| trail.is_true(option)) {
                let free = options.iter().copied().find(|&option| trail.value(option).is_none());
                return Some(free.expect("propagation finds a clause whose literals are all false"));
            }
            self.progress.satisfied += 1;
        }
        None
    }

    /// The value of `lit` in the present model. A variable that is newer than the walk is false.
    pub fn is_true(&self, lit: Lit) -> bool {
        lit.var() < self.search.trail.vars() && self.search.trail.is_true(lit)
    }
}
