//! Transitivity: what is claimed of a variable must hold of each atom that it takes.
//!
//! A join is the clause for one such claim and one such choice. It may need a new claim, whose clauses bring new
//! choices, and so on without end in sight. So joins are made up front only within an allowance, and past it only
//! where a model breaks them.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::FreeSpace;
use super::encoding::{Claim, FreeEncoding};
use crate::limits::Reason;
use crate::term::{BelowIndex, NARROW, TermId};
use crate::unify::Task;
use crate::unify::sat::Fact;

/// The allowance of the smallest problem.
const LEAST: Allowance = Allowance { joins: 8_000_000, claims: 2_000 };
/// What it grows by with each goal.
const PER_GOAL: usize = 8;

/// A claim that is about every atom of a variable.
#[derive(Clone, Copy)]
pub(super) enum Watcher {
    /// This term is below the variable.
    Above(TermId),
    /// The variable is not below this atom.
    NotBelow(TermId),
}

impl Watcher {
    fn claim_of(self, space: &FreeSpace, atom: TermId) -> Claim {
        match self {
            Self::Above(sub) => Claim::Holds(sub, atom),
            Self::NotBelow(sup) => Claim::Fails(space.judge.owned(atom), sup),
        }
    }
}

/// The choices and the watchers of one variable.
#[derive(Default)]
pub(super) struct Slot {
    pub choices: Vec<(TermId, Fact)>,
    watchers: Vec<(Watcher, Fact)>,
    /// Of the choices, once they are many and a watcher asks which of them are below an atom.
    index: Option<Box<BelowIndex>>,
}

impl Slot {
    /// The positions of the choices that can break the claim of `watcher`.
    fn concerned(&mut self, space: &mut FreeSpace, watcher: Watcher) -> SmallVec<[usize; 8]> {
        let FreeSpace { terms, judge, .. } = space;
        match watcher {
            Watcher::NotBelow(atom) if self.choices.len() > NARROW => {
                let members = self.choices.iter().map(|choice| judge.owned(choice.0));
                let index = self.index.get_or_insert_with(|| Box::new(BelowIndex::new(members)));
                index.candidates(&mut judge.view(terms), atom)
            }
            _ => (0..self.choices.len()).collect(),
        }
    }
}

/// What may be made before a model asks for it.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub joins: usize,
    /// New claims for joins whose premises may be false.
    pub claims: usize,
}

impl Allowance {
    pub const UNLIMITED: Self = Self { joins: usize::MAX, claims: usize::MAX };

    pub fn for_goals(goals: usize) -> Self {
        Self { joins: LEAST.joins + PER_GOAL * goals, claims: LEAST.claims + PER_GOAL * goals }
    }
}

pub(super) struct Joins {
    left: Allowance,
    /// The claims that the last query or round was allowed.
    granted: usize,
    has_put_off: bool,
    made_late: FxHashSet<(Fact, Fact)>,
}

impl Joins {
    pub fn new(allowance: Allowance) -> Self {
        Self { left: allowance, granted: allowance.claims, has_put_off: false, made_late: FxHashSet::default() }
    }

    /// The claims of a new query have an allowance of their own.
    pub fn expect(&mut self, claims: usize) {
        self.granted = Allowance::for_goals(claims).claims;
        self.left.claims = self.left.claims.max(if claims > 0 { self.granted } else { 0 });
    }
}

impl FreeEncoding {
    /// Whether only cycles can keep a model from being a unifier.
    pub fn is_closed(&self) -> bool {
        !self.joins.has_put_off
    }

    pub(super) fn watch(&mut self, space: &mut FreeSpace, variable: usize, watcher: (Watcher, Fact)) {
        self.slots[variable].watchers.push(watcher);
        if self.may_join() {
            for position in self.slots[variable].concerned(space, watcher.0) {
                if !self.may_join() || self.solver.rules_out(watcher.1) {
                    break;
                }
                self.join(space, watcher, self.slots[variable].choices[position]);
            }
        }
    }

    pub(super) fn offer(&mut self, space: &mut FreeSpace, variable: usize, choice: (TermId, Fact)) {
        for position in 0..self.slots[variable].watchers.len() {
            if !self.may_join() {
                break;
            }
            self.join(space, self.slots[variable].watchers[position], choice);
            if self.solver.rules_out(choice.1) {
                return;
            }
        }
        let Slot { choices, index, .. } = &mut self.slots[variable];
        choices.push(choice);
        index.iter_mut().for_each(|index| index.push(space.judge.owned(choice.0)));
    }

    /// If not, the join that the caller has in mind counts as put off.
    fn may_join(&mut self) -> bool {
        self.joins.has_put_off |= self.joins.left.joins == 0;
        self.joins.left.joins > 0
    }

    fn join(&mut self, space: &mut FreeSpace, (watcher, watched): (Watcher, Fact), (atom, chosen): (TermId, Fact)) {
        self.joins.left.joins -= 1;
        let (premises, claim) = ([watched, chosen], watcher.claim_of(space, atom));
        if premises.iter().any(|&premise| self.solver.rules_out(premise)) {
            return;
        }
        let consequence = match self.known_fact(space, claim) {
            Some(known) => known,
            None if premises.iter().all(|&premise| self.solver.model().is_forced(premise)) => self.new_fact(claim),
            None if self.joins.left.claims > 0 => {
                self.joins.left.claims -= 1;
                self.new_fact(claim)
            }
            None => return self.joins.has_put_off = true,
        };
        self.solver.imply(&premises, &[consequence]);
    }

    /// Makes the joins that the model breaks. Returns false if it breaks none.
    pub(super) fn join_lazily(&mut self, space: &mut FreeSpace, task: &Task) -> Result<bool, Reason> {
        let mut is_true = vec![false; self.solver.clauses().facts()];
        self.solver.model().true_facts().for_each(|fact| is_true[fact.index()] = true);
        let was_true = |fact: Fact| is_true.get(fact.index()) == Some(&true);
        let mut is_broken = false;
        for variable in 0..self.slots.len() {
            for position in 0..self.slots[variable].watchers.len() {
                let (watcher, watched) = self.slots[variable].watchers[position];
                if !was_true(watched) {
                    continue;
                }
                self.solver.check(task)?;
                for position in self.slots[variable].concerned(space, watcher) {
                    let (atom, chosen) = self.slots[variable].choices[position];
                    if was_true(chosen) {
                        let consequence = self.fact(space, watcher.claim_of(space, atom));
                        if !was_true(consequence) && self.joins.made_late.insert((watched, chosen)) {
                            self.solver.imply(&[watched, chosen], &[consequence]);
                            is_broken = true;
                        }
                    }
                }
            }
        }
        if is_broken {
            // A long chain of joins must not take one round for each link.
            self.joins.granted += self.joins.granted / 2;
            self.joins.left.claims = self.joins.granted;
        }
        Ok(is_broken)
    }
}
