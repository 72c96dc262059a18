//! The clauses that may need a decision, most urgent first.
//!
//! A clause is open if all its premises are true and none of its options is. Only open clauses are decided on, so
//! the work of a search follows the size of its model and not that of the formula.
//!
//! Invariant: a clause whose premises have been announced as true is in the heap, or is parked at a level at which
//! an option of it is true.

use smallvec::SmallVec;

use super::clauses::{ClauseId, Clauses};
use super::lit::Lit;
use super::trail::{Level, Trail};

/// Each conflict weighs this much more than the one before.
const ACTIVITY_GROWTH: f64 = 1.05;
const MAX_ACTIVITY: f64 = 1e100;

/// When a clause is decided on, unless conflicts make it more urgent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Turn {
    Early,
    /// It is decided on only once no early clause is open.
    Late,
}

/// A clause with more than one option, so that the search may have to choose.
#[derive(Clone, Copy)]
struct Branching {
    clause: ClauseId,
    turn: Turn,
    activity: f64,
    /// Its place in the heap, if it is there.
    position: Option<u32>,
}

#[derive(Clone)]
pub(super) struct Agenda {
    branchings: Vec<Branching>,
    /// By variable, the branchings that have it as a premise.
    triggered: Vec<SmallVec<[u32; 2]>>,
    /// By variable, the branching that last had it as an option. A conflict on the variable makes that one more urgent.
    sources: Vec<Option<u32>>,
    heap: Vec<u32>,
    /// Branchings that left the heap, with the level at which they did.
    parked: Vec<(Level, u32)>,
    increment: f64,
    /// How many clauses have left the heap so far.
    pub visits: usize,
}

impl Default for Agenda {
    fn default() -> Self {
        let (branchings, triggered, sources, heap, parked) = Default::default();
        Self { branchings, triggered, sources, heap, parked, increment: 1.0, visits: 0 }
    }
}

impl Agenda {
    pub fn add_var(&mut self) {
        self.triggered.push(SmallVec::new());
        self.sources.push(None);
    }

    pub fn add(&mut self, clauses: &Clauses, trail: &Trail, id: ClauseId, turn: Turn) {
        let (clause, number) = (clauses.get(id), self.branchings.len() as u32);
        // Among those of one turn, the clause with the fewest options comes first.
        let activity = if turn == Turn::Early { 1e-3 } else { 1e-9 } / clause.options.len() as f64;
        self.branchings.push(Branching { clause: id, turn, activity, position: None });
        clause.premises.iter().for_each(|premise| self.triggered[premise.var()].push(number));
        clause.options.iter().for_each(|option| self.sources[option.var()] = Some(number));
        if clause.premises.iter().all(|&premise| trail.is_true(premise)) {
            self.push(number);
        }
    }

    /// All its clauses by their turn, whatever conflicts there have been.
    pub fn in_first_order(&self) -> Vec<ClauseId> {
        let mut branchings = self.branchings.clone();
        branchings.sort_by_key(|branching| branching.turn);
        branchings.into_iter().map(|branching| branching.clause).collect()
    }

    /// Its clauses that have the positive `lit` as a premise.
    pub fn triggered_by(&self, lit: Lit) -> impl Iterator<Item = ClauseId> {
        self.triggered[lit.var()].iter().map(|&number| self.branchings[number as usize].clause)
    }

    /// Takes note that the positive `lit` is true.
    pub fn announce(&mut self, lit: Lit) {
        for position in 0..self.triggered[lit.var()].len() {
            self.push(self.triggered[lit.var()][position]);
        }
    }

    pub fn backtrack(&mut self, level: Level) {
        while let Some((_, number)) = self.parked.pop_if(|parked| parked.0 > level) {
            self.push(number);
        }
    }

    /// An option of the most urgent open clause, which the caller must decide on. `None` if no clause is open.
    pub fn next_decision(&mut self, clauses: &Clauses, trail: &Trail) -> Option<Lit> {
        while let Some(number) = self.pop() {
            self.visits += 1;
            let clause = clauses.get(self.branchings[number as usize].clause);
            if !clause.premises.iter().all(|&premise| trail.is_true(premise)) {
                continue;
            }
            if let Some(&satisfied) = clause.options.iter().find(|&&option| trail.is_true(option)) {
                self.parked.extend(trail.fixed(satisfied).is_none().then_some((trail.level(), number)));
                continue;
            }
            let mut free = clause.options.iter().copied().filter(|&option| trail.value(option).is_none());
            let choice = free.clone().find(|&option| trail.phase(option)).or_else(|| free.next());
            let choice = choice.expect("propagation finds a clause whose literals are all false");
            self.sources[choice.var()] = Some(number);
            self.parked.push((trail.level() + 1, number));
            return Some(choice);
        }
        None
    }

    /// Takes note that `lit` had a part in a conflict.
    pub fn bump(&mut self, lit: Lit) {
        if let Some(number) = self.sources[lit.var()] {
            let branching = &mut self.branchings[number as usize];
            branching.activity += self.increment;
            if let Some(position) = branching.position {
                self.sift_up(position as usize, number);
            }
        }
    }

    pub fn decay(&mut self) {
        self.increment *= ACTIVITY_GROWTH;
        if self.increment > MAX_ACTIVITY {
            // Those that no conflict has touched keep their first order.
            let touched = self.branchings.iter_mut().filter(|branching| branching.activity >= 1.0);
            touched.for_each(|branching| branching.activity = 1.0 + branching.activity / MAX_ACTIVITY);
            self.increment /= MAX_ACTIVITY;
        }
    }

    fn precedes(&self, one: u32, other: u32) -> bool {
        let [own, rival] = [one, other].map(|number| self.branchings[number as usize].activity);
        own > rival || (own == rival && one < other)
    }

    fn place(&mut self, position: usize, number: u32) {
        self.heap[position] = number;
        self.branchings[number as usize].position = Some(position as u32);
    }

    fn push(&mut self, number: u32) {
        if self.branchings[number as usize].position.is_none() {
            self.heap.push(number);
            self.sift_up(self.heap.len() - 1, number);
        }
    }

    fn sift_up(&mut self, mut position: usize, number: u32) {
        while position > 0 && self.precedes(number, self.heap[(position - 1) / 2]) {
            self.place(position, self.heap[(position - 1) / 2]);
            position = (position - 1) / 2;
        }
        self.place(position, number);
    }

    fn pop(&mut self) -> Option<u32> {
        let (first, last) = (*self.heap.first()?, self.heap.pop()?);
        self.branchings[first as usize].position = None;
        if first != last {
            let mut position = 0;
            while let Some(&left) = self.heap.get(2 * position + 1) {
                let is_right = self.heap.get(2 * position + 2).is_some_and(|&right| self.precedes(right, left));
                let child = 2 * position + 1 + usize::from(is_right);
                if !self.precedes(self.heap[child], last) {
                    break;
                }
                self.place(position, self.heap[child]);
                position = child;
            }
            self.place(position, last);
        }
        Some(first)
    }
}
