//! The clauses in use, and unit propagation over them with two watched literals.

use super::Lit;
use super::trail::{Cause, Trail};
use crate::check::StepId;

/// A learnt clause over at most this many levels is never forgotten.
const KEPT_GLUE: u32 = 3;
/// In a clause with no more unwatched literals, the search for one to watch always starts at the front.
const SHORT: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ClauseId(u32);

#[derive(Clone, Copy)]
struct Watch {
    /// If this is true, so is the clause.
    blocker: Lit,
    clause: ClauseId,
}

#[derive(Clone, Copy)]
struct Clause {
    start: u32,
    /// A forgotten clause has no literals.
    length: u32,
    /// Where the last search for a literal to watch ended. Going on from there keeps long clauses linear.
    resume: u32,
    step: StepId,
    /// The number of levels in a learnt clause, and 0 for a given one.
    glue: u32,
}

#[derive(Default)]
pub(super) struct Database {
    clauses: Vec<Clause>,
    /// The first two literals of each clause are watched.
    lits: Vec<Lit>,
    /// By literal, the clauses to visit when it turns false.
    watches: Vec<Vec<Watch>>,
    /// By clause, the number of the last conflict that it took part in.
    last_uses: Vec<u32>,
}

impl Database {
    pub fn add_var(&mut self) {
        self.watches.extend([Vec::new(), Vec::new()]);
    }

    pub fn attach(&mut self, lits: &[Lit], step: StepId, glue: u32) -> ClauseId {
        let clause = ClauseId(self.clauses.len() as u32);
        self.clauses.push(Clause { start: self.lits.len() as u32, length: lits.len() as u32, resume: 0, step, glue });
        self.last_uses.push(u32::MAX);
        self.lits.extend_from_slice(lits);
        self.watches[lits[0].index()].push(Watch { blocker: lits[1], clause });
        self.watches[lits[1].index()].push(Watch { blocker: lits[0], clause });
        clause
    }

    pub fn lits(&self, id: ClauseId) -> &[Lit] {
        let Clause { start, length, .. } = self.clauses[id.0 as usize];
        &self.lits[start as usize..(start + length) as usize]
    }

    pub fn step(&self, id: ClauseId) -> StepId {
        self.clauses[id.0 as usize].step
    }

    pub fn mark_used(&mut self, id: ClauseId, conflict: u32) {
        self.last_uses[id.0 as usize] = conflict;
    }

    /// The clauses that are not forgotten, each with its step and its glue.
    pub fn all(&self) -> impl Iterator<Item = (&[Lit], StepId, u32)> {
        let own = |(id, clause): (u32, &Clause)| (self.lits(ClauseId(id)), clause.step, clause.glue);
        (0..).zip(&self.clauses).map(own).filter(|clause| !clause.0.is_empty())
    }

    /// Draws the consequences of `lit` being true. Returns a clause whose literals are all false, if it meets one.
    pub fn propagate(&mut self, trail: &mut Trail, lit: Lit) -> Option<ClauseId> {
        let (mut watches, mut next, mut conflict) = (std::mem::take(&mut self.watches[(!lit).index()]), 0, None);
        while let Some(skipped) = watches[next..].iter().position(|watch| !trail.is_true(watch.blocker)) {
            next += skipped;
            let watch = &mut watches[next];
            if self.move_watch(trail, !lit, watch) {
                watches.swap_remove(next);
                continue;
            }
            next += 1;
            if trail.is_true(!watch.blocker) {
                conflict = Some(watch.clause);
                break;
            } else if !trail.is_true(watch.blocker) {
                trail.assign(watch.blocker, Cause::Clause(watch.clause));
            }
        }
        self.watches[(!lit).index()] = watches;
        conflict
    }

    /// Watches another literal in place of `falsified`. If there is none, the blocker becomes the last one left.
    fn move_watch(&mut self, trail: &Trail, falsified: Lit, watch: &mut Watch) -> bool {
        let Clause { start, length, resume, .. } = &mut self.clauses[watch.clause.0 as usize];
        let [first, second, rest @ ..] = &mut self.lits[*start as usize..(*start + *length) as usize] else {
            return false;
        };
        // Which of the two is the falsified one is a coin toss, so this finds the other with no branch.
        watch.blocker = Lit(first.0 ^ second.0 ^ falsified.0);
        (*first, *second) = (watch.blocker, falsified);
        if trail.is_true(watch.blocker) {
            return false;
        }
        let (start, is_free) = (*resume as usize, |lit: &Lit| !trail.is_true(!*lit));
        let later = rest[start..].iter().position(is_free).map(|position| start + position);
        let Some(free) = later.or_else(|| rest[..start].iter().position(is_free)) else { return false };
        *resume = if rest.len() > SHORT { free as u32 } else { 0 };
        std::mem::swap(second, &mut rest[free]);
        self.watches[second.index()].push(*watch);
        true
    }

    /// Forgets the half of the learnt clauses that has gone unused for the longest.
    pub fn reduce(&mut self, trail: &Trail) {
        let is_idle = |&id: &ClauseId| {
            let is_cause = |&first: &Lit| trail.value(first) == Some(true) && trail.cause(first) == Cause::Clause(id);
            self.clauses[id.0 as usize].glue > KEPT_GLUE && self.lits(id).first().is_some_and(|first| !is_cause(first))
        };
        let mut idle: Vec<ClauseId> = (0..self.clauses.len() as u32).map(ClauseId).filter(is_idle).collect();
        idle.sort_by_key(|id| self.last_uses[id.0 as usize]);
        idle[..idle.len() / 2].iter().for_each(|id| self.clauses[id.0 as usize].length = 0);
        for watches in &mut self.watches {
            watches.retain(|watch| self.clauses[watch.clause.0 as usize].length > 0);
        }
    }
}
