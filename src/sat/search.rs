//! The small solver: conflict-driven search in which a variable is false until a clause needs it.

use smallvec::SmallVec;

use super::agenda::{Agenda, Turn};
use super::analyze::{Analysis, Learnt};
use super::clauses::{ClauseId, Clauses};
use super::lit::Lit;
use super::propagate::{Conflict, Database};
use super::trail::{ASSUMED, Antecedent, Level, ROOT, Trail};

/// A learnt clause that would undo more levels than this undoes only one. The others are mostly unrelated to it.
const MAX_BACKJUMP: Level = 50;

/// No model has the assumptions.
pub(super) struct Refuted;

#[derive(Clone)]
pub(super) struct Search {
    pub clauses: Clauses,
    pub trail: Trail,
    database: Database,
    pub agenda: Agenda,
    analysis: Analysis,
    /// The length of the trail's prefix that has been announced.
    announced: usize,
    /// Whether the clauses alone have no model.
    is_inconsistent: bool,
}

impl Default for Search {
    fn default() -> Self {
        let (clauses, trail, database, agenda, analysis) = Default::default();
        let mut search = Self { clauses, trail, database, agenda, analysis, announced: 0, is_inconsistent: false };
        let truth = search.add_var();
        search.trail.assign(truth, ROOT, Antecedent::None);
        search
    }
}

impl Search {
    pub fn add_var(&mut self) -> Lit {
        self.database.add_var();
        self.agenda.add_var();
        self.trail.add_var()
    }

    pub fn is_inconsistent(&self) -> bool {
        self.is_inconsistent
    }

    /// Makes a given clause part of the search, whatever the trail is.
    pub fn integrate(&mut self, id: ClauseId, turn: Turn) -> Result<(), Conflict> {
        let (clause, trail) = (self.clauses.get(id), &self.trail);
        let mut lits: SmallVec<[Lit; 8]> = clause.lits().filter(|&lit| trail.fixed(lit) != Some(false)).collect();
        lits.sort_unstable();
        lits.dedup();
        if lits.iter().any(|&lit| trail.fixed(lit) == Some(true)) || lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Ok(());
        }
        let has_choice = lits.iter().filter(|lit| lit.is_positive()).nth(1).is_some();
        // The watched literals must be the last to have turned false.
        let rank = |lit: Lit| if trail.is_false(lit) { trail.level_of(lit) } else { Level::MAX };
        lits.sort_by_key(|&lit| std::cmp::Reverse(rank(lit)));
        let [first, second, ..] = lits[..] else { return self.add_unit(lits.first().copied()) };
        let antecedent = self.database.attach(&lits, 0);
        let forcing_level = trail.is_false(second).then(|| trail.level_of(second));
        // Backtracking may take `first` away and leave the others false. No watch would notice, but the agenda does.
        let may_lose_its_option = forcing_level.is_some_and(|level| trail.level_of(first) > level)
            && trail.value(first).is_some()
            && !clause.options.is_empty();
        if has_choice || may_lose_its_option {
            self.agenda.add(&self.clauses, trail, id, turn);
        }
        match (trail.value(first), forcing_level) {
            (Some(false), _) => return Err(lits),
            (None, Some(level)) => self.trail.assign(first, level, antecedent),
            _ => {}
        }
        Ok(())
    }

    fn add_unit(&mut self, unit: Option<Lit>) -> Result<(), Conflict> {
        match unit.map(|lit| (lit, self.trail.value(lit))) {
            Some((lit, Some(true))) => self.trail.fix(lit),
            Some((lit, None)) => self.trail.assign(lit, ROOT, Antecedent::None),
            _ => return Err(unit.into_iter().collect()),
        }
        Ok(())
    }

    pub fn propagate(&mut self) -> Result<(), Conflict> {
        self.database.propagate(&mut self.trail)
    }

    /// The next positive literal of the trail. One that backtracking keeps may come again.
    pub fn announce(&mut self) -> Option<Lit> {
        while let Some(&lit) = self.trail.lits().get(self.announced) {
            self.announced += 1;
            if lit.is_positive() {
                self.agenda.announce(lit);
                return Some(lit);
            }
        }
        None
    }

    /// Decides on an open clause. Returns false if there is none, which makes the trail a model.
    pub fn decide(&mut self) -> bool {
        debug_assert_eq!(self.announced, self.trail.lits().len());
        let decision = self.agenda.next_decision(&self.clauses, &self.trail);
        decision.inspect(|&lit| self.decide_on(lit)).is_some()
    }

    pub fn decide_on(&mut self, lit: Lit) {
        self.trail.open_level();
        self.trail.assign(lit, self.trail.level(), Antecedent::None);
    }

    pub fn backtrack(&mut self, level: Level) {
        let position = self.trail.backtrack(level);
        self.database.rewind(position);
        self.announced = self.announced.min(position);
        self.agenda.backtrack(level);
    }

    /// Learns a clause from `conflict`, and backtracks to where that forces a literal.
    pub fn resolve(&mut self, conflict: &[Lit]) -> Result<(), Refuted> {
        let level = conflict.iter().map(|&lit| self.trail.level_of(lit)).max().unwrap_or(ROOT);
        if level <= ASSUMED {
            self.is_inconsistent |= level == ROOT;
            self.backtrack(ROOT);
            // A new unit clause is in no watch list, so it would be lost with the assumptions.
            if let [unit] = *conflict {
                self.is_inconsistent |= self.add_unit(Some(unit)).is_err();
            }
            return Err(Refuted);
        }
        self.backtrack(level);
        let Learnt { lits, glue } =
            self.analysis.learn(&self.trail, &self.database, conflict, |lit| self.agenda.bump(lit));
        self.agenda.decay();
        let asserting = lits.get(1).map_or(ROOT, |&lit| self.trail.level_of(lit));
        self.backtrack(if level - asserting > MAX_BACKJUMP { level - 1 } else { asserting.max(ASSUMED) });
        let antecedent = if lits.len() == 1 { Antecedent::None } else { self.database.attach(&lits, glue) };
        self.trail.assign(lits[0], asserting, antecedent);
        Ok(())
    }

    pub fn reduce(&mut self) {
        self.database.reduce(&self.trail);
    }

    /// Whether the trail satisfies the clauses, once every variable without a value is false.
    pub fn is_model(&self) -> bool {
        self.clauses.after(0).all(|clause| {
            clause.options.iter().any(|&option| self.trail.is_true(option))
                || !clause.premises.iter().all(|&premise| self.trail.is_true(premise))
        })
    }
}
