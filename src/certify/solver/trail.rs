//! The partial assignment, in the order in which it was made.

use super::Lit;
use super::database::ClauseId;
use crate::check::StepId;

/// The number of decisions that a literal may depend on.
pub(super) type Level = u32;

/// Why a literal is true.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    Decision,
    Clause(ClauseId),
    /// This step has it as its only literal. It stays true for good, wherever it stands on the trail.
    Unit(StepId),
}

#[derive(Default)]
pub(super) struct Trail {
    /// By literal.
    is_true: Vec<bool>,
    /// By variable.
    levels: Vec<Level>,
    causes: Vec<Cause>,
    pub lits: Vec<Lit>,
    /// Where each level above 0 starts in `lits`.
    starts: Vec<usize>,
}

impl Trail {
    pub fn add_var(&mut self) -> Lit {
        self.is_true.extend([false; 2]);
        self.levels.push(0);
        self.causes.push(Cause::Decision);
        Lit::positive(self.levels.len() - 1)
    }

    pub fn vars(&self) -> usize {
        self.levels.len()
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.is_true[lit.index()]
    }

    pub fn value(&self, lit: Lit) -> Option<bool> {
        (self.is_true(lit) || self.is_true(!lit)).then(|| self.is_true(lit))
    }

    /// The value that `lit` has in every model, as far as that is known.
    pub fn fixed(&self, lit: Lit) -> Option<bool> {
        self.value(lit).filter(|_| self.level_of(lit) == 0)
    }

    pub fn level(&self) -> Level {
        self.starts.len() as Level
    }

    pub fn level_of(&self, lit: Lit) -> Level {
        self.levels[lit.var()]
    }

    pub fn cause(&self, lit: Lit) -> Cause {
        self.causes[lit.var()]
    }

    pub fn assign(&mut self, lit: Lit, cause: Cause) {
        if cause == Cause::Decision {
            self.starts.push(self.lits.len());
        }
        self.lits.push(lit);
        self.set(lit, cause);
    }

    /// Gives `lit` its value, but no new place on the trail. It must have one, or be in no clause yet.
    pub fn set(&mut self, lit: Lit, cause: Cause) {
        self.is_true[lit.index()] = true;
        self.levels[lit.var()] = if matches!(cause, Cause::Unit(_)) { 0 } else { self.level() };
        self.causes[lit.var()] = cause;
    }

    /// Takes back the literals above `level`, and tells `free` of each. Returns where the trail has changed.
    pub fn backtrack(&mut self, level: Level, mut free: impl FnMut(Lit)) -> usize {
        let Some(&start) = self.starts.get(level as usize) else { return self.lits.len() };
        let mut kept = start;
        for position in start..self.lits.len() {
            let lit = self.lits[position];
            if self.level_of(lit) == 0 {
                self.lits[kept] = lit;
                kept += 1;
            } else {
                self.is_true[lit.index()] = false;
                free(lit);
            }
        }
        self.lits.truncate(kept);
        self.starts.truncate(level as usize);
        start
    }
}
