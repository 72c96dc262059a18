//! Conflict analysis: resolution up to the first unique implication point.

use super::lit::Lit;
use super::propagate::Database;
use super::trail::{Antecedent, Level, ROOT, Trail};

/// How deep the test for a redundant literal follows antecedents.
const MAX_REDUNDANCY_DEPTH: usize = 8;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Unseen,
    /// It is in the clause, or follows from those that are.
    Covered,
    NotRedundant,
}

#[derive(Clone, Default)]
pub(super) struct Analysis {
    /// The mark of each variable. All marks are cleared before the next conflict.
    marks: Vec<Mark>,
    marked: Vec<Lit>,
}

pub(super) struct Learnt {
    /// The first literal is the only one of the conflict's level. The second has the highest level of the others.
    pub lits: Vec<Lit>,
    /// The number of their levels.
    pub glue: u32,
}

impl Analysis {
    /// The clause to learn from `conflict`, whose highest level must be the present one.
    ///
    /// `bump` is told of each literal that took part.
    pub fn learn(&mut self, trail: &Trail, database: &Database, conflict: &[Lit], mut bump: impl FnMut(Lit)) -> Learnt {
        self.marks.resize(trail.vars(), Mark::Unseen);
        let mut lits = vec![Lit::FALSE];
        let mut unresolved = self.mark(trail, conflict, &mut lits);
        for &lit in trail.lits().iter().rev() {
            if self.marks[lit.var()] == Mark::Unseen || trail.level_of(lit) != trail.level() {
                continue;
            }
            if unresolved == 1 {
                lits[0] = !lit;
                break;
            }
            unresolved += self.mark(trail, database.lits(&trail.antecedent(lit)), &mut lits);
            unresolved -= 1;
        }
        debug_assert!(lits[0] != Lit::FALSE, "the level's decision is an implication point");
        self.marked.iter().for_each(|&lit| bump(lit));
        let asserted = lits[0];
        lits.retain(|&lit| lit == asserted || !self.is_redundant(trail, database, lit, 0));
        self.marked.drain(..).for_each(|lit| self.marks[lit.var()] = Mark::Unseen);

        lits[1..].sort_by_key(|&lit| std::cmp::Reverse(trail.level_of(lit)));
        let glue = lits.chunk_by(|&one, &other| trail.level_of(one) == trail.level_of(other)).count() as u32;
        Learnt { lits, glue }
    }

    /// Adds the new literals of lower levels to `learnt`, and returns the number of those of the present level.
    fn mark(&mut self, trail: &Trail, clause: &[Lit], learnt: &mut Vec<Lit>) -> usize {
        let mut present = 0;
        for &lit in clause {
            let level: Level = trail.level_of(lit);
            if level != ROOT && self.marks[lit.var()] == Mark::Unseen {
                self.marks[lit.var()] = Mark::Covered;
                self.marked.push(lit);
                if level == trail.level() { present += 1 } else { learnt.push(lit) }
            }
        }
        present
    }

    /// Whether the other literals of the learnt clause force `lit` to be false.
    fn is_redundant(&mut self, trail: &Trail, database: &Database, lit: Lit, depth: usize) -> bool {
        let antecedent = trail.antecedent(lit);
        if antecedent == Antecedent::None || depth > MAX_REDUNDANCY_DEPTH {
            return false;
        }
        database.lits(&antecedent).iter().filter(|other| other.var() != lit.var()).all(|&other| {
            if trail.level_of(other) != ROOT && self.marks[other.var()] == Mark::Unseen {
                let is_redundant = self.is_redundant(trail, database, other, depth + 1);
                self.marks[other.var()] = if is_redundant { Mark::Covered } else { Mark::NotRedundant };
                self.marked.push(other);
            }
            self.marks[other.var()] != Mark::NotRedundant
        })
    }
}
