//! The clause database, and unit propagation over it with two watched literals.

use smallvec::{SmallVec, smallvec};

use super::lit::Lit;
use super::trail::{Antecedent, ROOT, Trail};

/// A learnt clause over at most this many levels is never forgotten.
const KEPT_GLUE: u32 = 3;

/// The literals of a clause that are all false.
pub(super) type Conflict = SmallVec<[Lit; 8]>;

#[derive(Clone, Copy)]
struct Watch {
    /// If this is true, so is the clause. In a binary clause it is the other literal.
    blocker: Lit,
    clause: u32,
}

const BINARY: u32 = u32::MAX;

#[derive(Clone, Default)]
struct LongClause {
    /// The first two are watched. A forgotten clause has none.
    lits: SmallVec<[Lit; 4]>,
    /// Where the last search for a literal to watch ended. Going on from there keeps long clauses linear.
    resume: u32,
    /// The number of levels in a learnt clause, and 0 for a given one.
    glue: u32,
}

#[derive(Clone, Default)]
pub(super) struct Database {
    /// By literal, the clauses to visit when it turns false.
    watches: Vec<SmallVec<[Watch; 2]>>,
    clauses: Vec<LongClause>,
    vacant: Vec<u32>,
    /// The length of the trail's prefix whose consequences have been drawn.
    propagated: usize,
}

impl Database {
    pub fn add_var(&mut self) {
        self.watches.extend([SmallVec::new(), SmallVec::new()]);
    }

    /// Watches the first two of `lits`. Returns the clause as the antecedent of the first.
    pub fn attach(&mut self, lits: &[Lit], glue: u32) -> Antecedent {
        let clause = if lits.len() == 2 {
            BINARY
        } else {
            let place = self.vacant.pop().unwrap_or(self.clauses.len() as u32);
            self.clauses.resize_with(self.clauses.len().max(place as usize + 1), LongClause::default);
            self.clauses[place as usize] = LongClause { lits: lits.into(), resume: 2, glue };
            place
        };
        self.watches[lits[0].index()].push(Watch { blocker: lits[1], clause });
        self.watches[lits[1].index()].push(Watch { blocker: lits[0], clause });
        if clause == BINARY { Antecedent::Binary(lits[1]) } else { Antecedent::Long(clause) }
    }

    /// The literals of an antecedent. A long one includes the literal that it forced.
    pub fn lits<'a>(&'a self, antecedent: &'a Antecedent) -> &'a [Lit] {
        match antecedent {
            Antecedent::None => &[],
            Antecedent::Binary(other) => std::slice::from_ref(other),
            Antecedent::Long(clause) => &self.clauses[*clause as usize].lits,
        }
    }

    /// Literals that backtracking has kept are propagated again, because what satisfied their clauses may be gone.
    pub fn rewind(&mut self, position: usize) {
        self.propagated = self.propagated.min(position);
    }

    pub fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        while let Some(&lit) = trail.lits().get(self.propagated) {
            self.propagated += 1;
            if !self.watches[(!lit).index()].is_empty() {
                let mut watches = std::mem::take(&mut self.watches[(!lit).index()]);
                let outcome = self.visit(trail, !lit, &mut watches);
                self.watches[(!lit).index()] = watches;
                outcome?;
            }
        }
        Ok(())
    }

    fn visit(&mut self, trail: &mut Trail, falsified: Lit, watches: &mut SmallVec<[Watch; 2]>) -> Result<(), Conflict> {
        let (own_level, mut next) = (trail.level_of(falsified), 0);
        while let Some(skipped) = watches[next..].iter().position(|watch| !trail.is_true(watch.blocker)) {
            next += skipped;
            let watch = &mut watches[next];
            if watch.clause != BINARY && self.move_watch(trail, falsified, watch) {
                watches.swap_remove(next);
                continue;
            }
            next += 1;
            match (trail.value(watch.blocker), watch.clause) {
                (Some(true), _) => {}
                (Some(false), BINARY) => return Err(smallvec![falsified, watch.blocker]),
                (Some(false), clause) => return Err(self.clauses[clause as usize].lits[..].into()),
                (None, BINARY) => trail.assign(watch.blocker, own_level, Antecedent::Binary(falsified)),
                (None, clause) => {
                    let others = self.clauses[clause as usize].lits[1..].iter().map(|&lit| trail.level_of(lit));
                    let level = if own_level == trail.level() { own_level } else { others.max().unwrap_or(ROOT) };
                    trail.assign(watch.blocker, level, Antecedent::Long(clause));
                }
            }
        }
        Ok(())
    }

    /// Watches another literal in place of `falsified`. If there is none, the blocker becomes the last one left.
    fn move_watch(&mut self, trail: &Trail, falsified: Lit, watch: &mut Watch) -> bool {
        let LongClause { lits, resume, .. } = &mut self.clauses[watch.clause as usize];
        let lits = &mut lits[..];
        if lits[0] == falsified {
            lits.swap(0, 1);
        }
        watch.blocker = lits[0];
        if trail.is_true(lits[0]) {
            return false;
        }
        let is_free = |&at: &usize| !trail.is_false(lits[at]);
        let Some(free) = (*resume as usize..lits.len()).find(is_free).or_else(|| (2..*resume as usize).find(is_free))
        else {
            return false;
        };
        *resume = free as u32;
        lits.swap(1, free);
        self.watches[lits[1].index()].push(*watch);
        true
    }

    /// Forgets the worse half of the learnt clauses, and the long clauses that are satisfied for good.
    pub fn reduce(&mut self, trail: &Trail) {
        let is_antecedent = |place: usize, clause: &LongClause| {
            trail.is_true(clause.lits[0]) && trail.antecedent(clause.lits[0]) == Antecedent::Long(place as u32)
        };
        let (mut forgotten, mut learnt) = (Vec::new(), Vec::new());
        for (place, clause) in self.clauses.iter().enumerate() {
            if clause.lits.is_empty() || is_antecedent(place, clause) {
            } else if clause.lits.iter().any(|&lit| trail.fixed(lit) == Some(true)) {
                forgotten.push(place);
            } else if clause.glue > KEPT_GLUE {
                learnt.push(place);
            }
        }
        learnt.sort_by_key(|&place| (self.clauses[place].glue, self.clauses[place].lits.len()));
        forgotten.extend_from_slice(&learnt[learnt.len() / 2..]);
        for &place in &forgotten {
            self.clauses[place] = LongClause::default();
            self.vacant.push(place as u32);
        }
        for watches in &mut self.watches {
            watches.retain(|watch| watch.clause == BINARY || !self.clauses[watch.clause as usize].lits.is_empty());
        }
    }
}
