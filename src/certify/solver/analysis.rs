//! Conflict analysis: the clause to learn, and the steps from which it follows by unit propagation.

use super::Lit;
use super::database::{ClauseId, Database};
use super::trail::{Cause, Trail};
use crate::check::StepId;

/// How deep the test for a redundant literal follows causes.
const MAX_REDUNDANCY_DEPTH: usize = 100;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Unseen,
    /// It is in the clause, or follows from those that are.
    Covered,
    NotRedundant,
}

#[derive(Default)]
pub(super) struct Analysis {
    /// By variable. Between two calls all are unseen.
    marks: Vec<Mark>,
    marked: Vec<Lit>,
    /// By level, whether the clause has a literal of it. One of another level cannot follow from them.
    has_level: Vec<bool>,
}

impl Analysis {
    /// The clause of the first unique implication point. The highest level of `conflict` must be the present one.
    ///
    /// Its first literal is the only one of that level, and its second has the highest level of the others.
    pub fn learn(
        &mut self,
        trail: &Trail,
        database: &Database,
        conflict: ClauseId,
        mut bump: impl FnMut(Lit),
    ) -> Vec<Lit> {
        self.marks.resize(trail.vars(), Mark::Unseen);
        let mut lits = Vec::new();
        let mut unresolved = self.mark(trail, database.lits(conflict), &mut lits);
        let mut asserted = None;
        for &lit in trail.lits.iter().rev() {
            match trail.cause(lit) {
                _ if self.marks[lit.var()] == Mark::Unseen => {}
                Cause::Clause(cause) if unresolved > 1 => {
                    unresolved = unresolved + self.mark(trail, database.lits(cause), &mut lits) - 1;
                }
                _ => {
                    asserted = Some(!lit);
                    break;
                }
            }
        }
        self.marked.iter().for_each(|&lit| bump(lit));
        self.has_level.resize(trail.level() as usize + 1, false);
        let levels: Vec<usize> = lits.iter().map(|&lit| trail.level_of(lit) as usize).collect();
        levels.iter().for_each(|&level| self.has_level[level] = true);
        lits.retain(|&lit| !self.is_redundant(trail, database, lit, 0));
        levels.iter().for_each(|&level| self.has_level[level] = false);
        self.clear();
        lits.sort_unstable_by_key(|&lit| std::cmp::Reverse(trail.level_of(lit)));
        lits.insert(0, asserted.expect("the conflict has a literal of the present level"));
        lits
    }

    /// Adds the new literals of lower levels to `learnt`, and returns the number of those of the present level.
    fn mark(&mut self, trail: &Trail, clause: &[Lit], learnt: &mut Vec<Lit>) -> usize {
        let mut present = 0;
        for &lit in clause {
            if trail.level_of(lit) > 0 && self.cover(lit) {
                if trail.level_of(lit) == trail.level() { present += 1 } else { learnt.push(lit) }
            }
        }
        present
    }

    /// Returns whether `lit` was unseen.
    fn cover(&mut self, lit: Lit) -> bool {
        let is_new = self.marks[lit.var()] == Mark::Unseen;
        if is_new {
            self.marks[lit.var()] = Mark::Covered;
            self.marked.push(lit);
        }
        is_new
    }

    fn clear(&mut self) {
        self.marked.drain(..).for_each(|lit| self.marks[lit.var()] = Mark::Unseen);
    }

    /// Whether the other literals of the learnt clause force `lit` to be false.
    fn is_redundant(&mut self, trail: &Trail, database: &Database, lit: Lit, depth: usize) -> bool {
        let Cause::Clause(cause) = trail.cause(lit) else { return false };
        if depth > MAX_REDUNDANCY_DEPTH || !self.has_level[trail.level_of(lit) as usize] {
            return false;
        }
        database.lits(cause).iter().filter(|other| other.var() != lit.var()).all(|&other| {
            if trail.level_of(other) > 0 && self.marks[other.var()] == Mark::Unseen {
                let is_redundant = self.is_redundant(trail, database, other, depth + 1);
                self.marks[other.var()] = if is_redundant { Mark::Covered } else { Mark::NotRedundant };
                self.marked.push(other);
            }
            self.marks[other.var()] != Mark::NotRedundant
        })
    }

    /// The steps by which unit propagation leads from the denial of `clause` to the falsity of `conflict`, in order.
    pub fn antecedents(
        &mut self,
        trail: &Trail,
        database: &mut Database,
        clause: &[Lit],
        conflict: ClauseId,
        number: u32,
    ) -> Box<[StepId]> {
        self.marks.resize(trail.vars(), Mark::Unseen);
        clause.iter().for_each(|&lit| _ = self.cover(lit));
        let (mut steps, mut path) = (Vec::new(), vec![(conflict, 0)]);
        while let Some((id, next)) = path.last_mut() {
            let Some(&lit) = database.lits(*id).get(*next) else {
                steps.push(database.step(*id));
                database.mark_used(*id, number);
                path.pop();
                continue;
            };
            *next += 1;
            match self.cover(lit).then(|| trail.cause(lit)) {
                Some(Cause::Unit(step)) => steps.push(step),
                Some(Cause::Clause(cause)) => path.push((cause, 0)),
                Some(Cause::Decision) => unreachable!("a decision that the conflict rests on is in the clause"),
                None => {}
            }
        }
        self.clear();
        steps.into()
    }
}
