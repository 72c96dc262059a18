//! The choice of the next decision: the variable that took part in the most recent conflicts, with its last value.

use super::Lit;

/// Each conflict weighs this much more than the one before.
const GROWTH: f64 = 1.02;
const MAX_ACTIVITY: f64 = 1e100;

pub(super) struct Order {
    activities: Vec<f64>,
    /// A variable starts as false, so that it brings no clauses unless it must.
    phases: Vec<Lit>,
    heap: Vec<u32>,
    places: Vec<Option<u32>>,
    increment: f64,
}

impl Default for Order {
    fn default() -> Self {
        let (activities, phases, heap, places) = Default::default();
        Self { activities, phases, heap, places, increment: 1.0 }
    }
}

impl Order {
    /// A new variable is as urgent as those of the last conflict, which is where it comes from.
    pub fn add_var(&mut self, lit: Lit) {
        self.activities.push(self.increment);
        self.phases.push(!lit);
        self.places.push(None);
        self.release(!lit);
    }

    /// Takes note that `lit` was true, and has no value now.
    pub fn release(&mut self, lit: Lit) {
        self.phases[lit.var()] = lit;
        if self.places[lit.var()].is_none() {
            self.heap.push(lit.var() as u32);
            self.sift_up(self.heap.len() - 1, lit.var() as u32);
        }
    }

    pub fn bump(&mut self, lit: Lit) {
        self.activities[lit.var()] += self.increment;
        if let Some(place) = self.places[lit.var()] {
            self.sift_up(place as usize, lit.var() as u32);
        }
    }

    pub fn decay(&mut self) {
        self.increment *= GROWTH;
        if self.increment > MAX_ACTIVITY {
            self.activities.iter_mut().for_each(|activity| *activity /= MAX_ACTIVITY);
            self.increment /= MAX_ACTIVITY;
        }
    }

    /// The most active variable that was not taken yet, as the literal to try. It may have a value by now.
    pub fn take(&mut self) -> Option<Lit> {
        let (first, last) = (*self.heap.first()?, self.heap.pop()?);
        self.places[first as usize] = None;
        if first != last {
            let mut place = 0;
            while let Some(&left) = self.heap.get(2 * place + 1) {
                let is_right = self.heap.get(2 * place + 2).is_some_and(|&right| self.precedes(right, left));
                let child = 2 * place + 1 + usize::from(is_right);
                if !self.precedes(self.heap[child], last) {
                    break;
                }
                self.put(place, self.heap[child]);
                place = child;
            }
            self.put(place, last);
        }
        Some(self.phases[first as usize])
    }

    fn precedes(&self, one: u32, other: u32) -> bool {
        self.activities[one as usize] > self.activities[other as usize]
    }

    fn put(&mut self, place: usize, var: u32) {
        self.heap[place] = var;
        self.places[var as usize] = Some(place as u32);
    }

    fn sift_up(&mut self, mut place: usize, var: u32) {
        while place > 0 && self.precedes(var, self.heap[(place - 1) / 2]) {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, var);
    }
}
