//! The partial assignment, in the order in which it was made.
//!
//! A literal has the level of its antecedent, which may be lower than the present one. Backtracking keeps such
//! literals (Nadel and Ryvchin, "Chronological Backtracking", SAT 2018). So a clause that arrives in the middle of a
//! search does not throw that search away.

use super::lit::Lit;

/// The number of decisions that a literal may depend on.
pub(super) type Level = u32;

/// What follows from the clauses alone.
pub(super) const ROOT: Level = 0;
/// What follows from the assumptions of a query. They all share this level.
pub(super) const ASSUMED: Level = 1;

/// The clause that forced a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Antecedent {
    /// It is a decision, an assumption or a unit.
    None,
    /// A binary clause, with its other literal.
    Binary(Lit),
    /// A longer clause, by its place in the database.
    Long(u32),
}

#[derive(Clone, Copy)]
struct Assignment {
    level: Level,
    antecedent: Antecedent,
}

#[derive(Clone, Default)]
pub(super) struct Trail {
    /// By literal.
    values: Vec<Option<bool>>,
    /// By variable. An entry means something only while the variable has a value.
    assignments: Vec<Assignment>,
    /// By variable, whether it was true when it last had a value.
    phases: Vec<bool>,
    lits: Vec<Lit>,
    /// Where each level above the root starts in `lits`.
    starts: Vec<usize>,
}

impl Trail {
    pub fn add_var(&mut self) -> Lit {
        self.values.extend([None; 2]);
        self.assignments.push(Assignment { level: ROOT, antecedent: Antecedent::None });
        self.phases.push(false);
        Lit::positive(self.assignments.len() - 1)
    }

    pub fn vars(&self) -> usize {
        self.assignments.len()
    }

    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.value(lit) == Some(true)
    }

    pub fn is_false(&self, lit: Lit) -> bool {
        self.value(lit) == Some(false)
    }

    /// The value that `lit` has in every model, as far as that is known.
    pub fn fixed(&self, lit: Lit) -> Option<bool> {
        self.value(lit).filter(|_| self.level_of(lit) == ROOT)
    }

    pub fn level_of(&self, lit: Lit) -> Level {
        self.assignments[lit.var()].level
    }

    pub fn antecedent(&self, lit: Lit) -> Antecedent {
        self.assignments[lit.var()].antecedent
    }

    pub fn phase(&self, lit: Lit) -> bool {
        self.phases[lit.var()]
    }

    pub fn set_phases(&mut self, is_true: impl Fn(Lit) -> bool) {
        self.phases.iter_mut().enumerate().for_each(|(var, phase)| *phase = is_true(Lit::positive(var)));
    }

    pub fn level(&self) -> Level {
        self.starts.len() as Level
    }

    pub fn open_level(&mut self) {
        self.starts.push(self.lits.len());
    }

    pub fn assign(&mut self, lit: Lit, level: Level, antecedent: Antecedent) {
        debug_assert!(self.value(lit).is_none() && level <= self.level());
        (self.values[lit.index()], self.values[(!lit).index()]) = (Some(true), Some(false));
        self.assignments[lit.var()] = Assignment { level, antecedent };
        self.lits.push(lit);
    }

    /// Records that the true `lit` holds in every model.
    pub fn fix(&mut self, lit: Lit) {
        debug_assert!(self.is_true(lit));
        self.assignments[lit.var()] = Assignment { level: ROOT, antecedent: Antecedent::None };
    }

    /// Unassigns all literals above `level`. Returns the position from which on the trail has changed.
    pub fn backtrack(&mut self, level: Level) -> usize {
        let Some(&start) = self.starts.get(level as usize) else { return self.lits.len() };
        let mut kept = start;
        for position in start..self.lits.len() {
            let lit = self.lits[position];
            if self.level_of(lit) <= level {
                self.lits[kept] = lit;
                kept += 1;
            } else {
                (self.values[lit.index()], self.values[(!lit).index()]) = (None, None);
                self.phases[lit.var()] = lit.is_positive();
            }
        }
        self.lits.truncate(kept);
        self.starts.truncate(level as usize);
        start
    }
}
