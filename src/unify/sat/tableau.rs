//! Backtracking search in which every fact is false until a clause needs it.
//!
//! It branches only on clauses whose premises are all true, so its work follows the size of a model and not that
//! of the encoding. The branches of a clause are disjoint, so no leaf comes twice.

use smallvec::SmallVec;

use super::clauses::Literal;
use super::{Clauses, Fact, Query};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::unify) enum Truth {
    True,
    False,
    /// False in the model, though nothing speaks against it.
    Unneeded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::unify) enum Step {
    Leaf,
    Exhausted,
    GaveUp,
}

/// When the search branches on a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::unify) enum Turn {
    Early,
    /// Once no early clause is open.
    Late,
}

#[derive(Clone, Copy)]
struct Watch {
    /// If this is true, so is the clause. In a binary clause it is the other literal.
    blocker: Literal,
    /// The range of a longer clause in `literals`. It is empty for a binary one.
    start: u32,
    end: u32,
}

/// How far the clauses that true facts trigger are known to be satisfied.
#[derive(Clone, Copy, Default)]
struct Cursor {
    trail: usize,
    branching: usize,
}

#[derive(Clone, Copy)]
struct Decision {
    trail: usize,
    cursors: [Cursor; 2],
}

#[derive(Clone)]
pub(in crate::unify) struct Tableau {
    /// By literal.
    truths: Vec<Truth>,
    watches: Vec<Vec<Watch>>,
    literals: Vec<Literal>,
    /// The clauses with several options, and for each fact those that have it as a premise.
    branchings: Clauses,
    triggered: Vec<[SmallVec<[u32; 2]>; 2]>,
    /// By fact, what unit propagation alone says of it.
    settled: Vec<Option<bool>>,
    trail: Vec<Literal>,
    /// The part of the trail that follows from the clauses alone.
    forced: usize,
    propagated: usize,
    /// By turn.
    cursors: [Cursor; 2],
    decisions: Vec<Decision>,
    one_of: Option<Vec<Fact>>,
    is_refuted: bool,
}

impl Default for Tableau {
    fn default() -> Self {
        Self {
            truths: vec![Truth::True, Truth::False, Truth::False, Truth::True],
            watches: vec![Vec::new(); 4],
            literals: Vec::new(),
            branchings: Clauses::default(),
            triggered: vec![Default::default(); 2],
            settled: vec![Some(true), Some(false)],
            trail: vec![Literal::positive(Fact::TRUE)],
            forced: 1,
            propagated: 1,
            cursors: Default::default(),
            decisions: Vec::new(),
            one_of: None,
            is_refuted: false,
        }
    }
}

impl Tableau {
    pub fn truth(&self, fact: Fact) -> Truth {
        self.truths[Literal::positive(fact).index()]
    }

    pub fn is_true(&self, fact: Fact) -> bool {
        self.truth(fact) == Truth::True
    }

    /// Whether unit propagation alone makes `fact` true.
    pub fn is_forced(&self, fact: Fact) -> bool {
        self.settled(fact) == Some(true)
    }

    /// The value that `fact` has in every model, if unit propagation shows it.
    pub(super) fn settled(&self, fact: Fact) -> Option<bool> {
        self.settled[fact.index()]
    }

    pub fn true_facts(&self) -> impl Iterator<Item = Fact> {
        self.trail.iter().filter(|literal| literal.is_positive()).map(|literal| literal.fact())
    }

    pub(super) fn add_fact(&mut self) {
        self.truths.extend([Truth::Unneeded; 2]);
        self.watches.extend([Vec::new(), Vec::new()]);
        self.triggered.push(Default::default());
        self.settled.push(None);
    }

    pub(super) fn add_clause(&mut self, premises: &[Fact], options: &[Fact], turn: Turn) {
        self.undo(self.forced);
        if Literal::of_clause(premises, options).any(|literal| self.truths[literal.index()] == Truth::True) {
            return;
        }
        let mut open: SmallVec<[Literal; 8]> = Literal::of_clause(premises, options)
            .filter(|literal| self.truths[literal.index()] == Truth::Unneeded)
            .collect();
        open.sort_unstable_by_key(|literal| literal.index());
        open.dedup();
        match open[..] {
            [] => self.is_refuted = true,
            [unit] => self.force(unit),
            [first, second, ref rest @ ..] => {
                let start = self.literals.len() as u32;
                self.literals.extend(if rest.is_empty() { &[] } else { &open[..] });
                let end = self.literals.len() as u32;
                self.watches[first.index()].push(Watch { blocker: second, start, end });
                self.watches[second.index()].push(Watch { blocker: first, start, end });
                if options.len() > 1 {
                    for premise in if premises.is_empty() { &[Fact::TRUE] } else { premises } {
                        self.triggered[premise.index()][turn as usize].push(self.branchings.len() as u32);
                    }
                    self.branchings.add(premises, options);
                }
            }
        }
    }

    fn force(&mut self, unit: Literal) {
        self.assign(unit);
        self.is_refuted |= !self.propagate();
        for literal in &self.trail[self.forced..] {
            self.settled[literal.fact().index()] = Some(literal.is_positive());
        }
        (self.forced, self.propagated) = (self.trail.len(), self.trail.len());
    }

    /// Begins a new search. Returns false if the query is refuted at once.
    pub(super) fn start(&mut self, query: &Query) -> bool {
        self.undo(self.forced);
        self.decisions.clear();
        self.cursors = Default::default();
        self.one_of.clone_from(&query.one_of);
        !self.is_refuted && query.assumed.iter().all(|&fact| self.assign(Literal::positive(fact)))
    }

    /// Searches on, and branches only on facts that `may_choose` accepts. It uses up `conflicts`.
    pub fn search(&mut self, conflicts: &mut usize, may_choose: impl Fn(Fact) -> bool) -> Step {
        loop {
            if self.propagate() {
                let Some(options) = self.open_clause() else { return Step::Leaf };
                let options = options
                    .map_or_else(|| self.one_of.as_deref().unwrap_or_default(), |number| self.branchings.get(number).1);
                let choice = options.iter().find(|&&fact| self.truth(fact) == Truth::Unneeded && may_choose(fact));
                if let Some(&fact) = choice {
                    self.decisions.push(Decision { trail: self.trail.len(), cursors: self.cursors });
                    self.assign(Literal::positive(fact));
                    continue;
                }
            }
            if !self.backtrack() {
                return Step::Exhausted;
            }
            *conflicts = conflicts.saturating_sub(1);
            if *conflicts == 0 {
                return Step::GaveUp;
            }
        }
    }

    /// Takes the last decision back and denies it. Returns false if there is none.
    pub fn backtrack(&mut self) -> bool {
        let Some(Decision { trail, cursors }) = self.decisions.pop() else { return false };
        let decided = self.trail[trail];
        self.undo(trail);
        self.cursors = cursors;
        self.assign(!decided)
    }

    /// The next clause that needs a decision: the query's own, or one by its number.
    fn open_clause(&mut self) -> Option<Option<usize>> {
        // The cursors move only while the query's clause is satisfied.
        if self.cursors[0].trail == 0 && self.one_of.as_ref().is_some_and(|options| self.is_open(options)) {
            return Some(None);
        }
        self.open_clause_of(Turn::Early).or_else(|| self.open_clause_of(Turn::Late)).map(Some)
    }

    fn open_clause_of(&mut self, turn: Turn) -> Option<usize> {
        let turn = turn as usize;
        while let Some(literal) = self.trail.get(self.cursors[turn].trail) {
            let triggered = if literal.is_positive() { &self.triggered[literal.fact().index()][turn][..] } else { &[] };
            while let Some(&number) = triggered.get(self.cursors[turn].branching) {
                let (premises, options) = self.branchings.get(number as usize);
                if premises.iter().all(|&fact| self.is_true(fact)) && self.is_open(options) {
                    return Some(number as usize);
                }
                self.cursors[turn].branching += 1;
            }
            self.cursors[turn] = Cursor { trail: self.cursors[turn].trail + 1, branching: 0 };
        }
        None
    }

    fn is_open(&self, options: &[Fact]) -> bool {
        !options.iter().any(|&fact| self.is_true(fact))
    }

    /// Returns false on a conflict.
    fn assign(&mut self, literal: Literal) -> bool {
        let known = self.truths[literal.index()];
        if known == Truth::Unneeded {
            self.truths[literal.index()] = Truth::True;
            self.truths[(!literal).index()] = Truth::False;
            self.trail.push(literal);
        }
        known != Truth::False
    }

    fn undo(&mut self, length: usize) {
        for literal in self.trail.drain(length..) {
            self.truths[literal.index()] = Truth::Unneeded;
            self.truths[(!literal).index()] = Truth::Unneeded;
        }
        self.propagated = self.propagated.min(length);
    }

    /// Unit propagation with two watched literals. Returns false on a conflict.
    fn propagate(&mut self) -> bool {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!literal).index()]);
            let (mut next, mut is_consistent) = (0, true);
            while is_consistent && let Some(watch) = watches.get_mut(next) {
                if self.truths[watch.blocker.index()] != Truth::True {
                    if watch.start < watch.end && self.move_watch(!literal, watch) {
                        watches.swap_remove(next);
                        continue;
                    }
                    is_consistent = self.assign(watch.blocker);
                }
                next += 1;
            }
            self.watches[(!literal).index()] = watches;
            if !is_consistent {
                return false;
            }
        }
        true
    }

    /// Watches another literal in place of `falsified`. If that fails, the blocker is the last one left.
    fn move_watch(&mut self, falsified: Literal, watch: &mut Watch) -> bool {
        let clause = &mut self.literals[watch.start as usize..watch.end as usize];
        if clause[0] == falsified {
            clause.swap(0, 1);
        }
        watch.blocker = clause[0];
        if self.truths[clause[0].index()] == Truth::True {
            return false;
        }
        let Some(free) = (2..clause.len()).find(|&at| self.truths[clause[at].index()] != Truth::False) else {
            return false;
        };
        clause.swap(1, free);
        self.watches[clause[1].index()].push(*watch);
        true
    }
}
