//! The SAT encoding for problems without general axioms. A fact exists only once a goal can demand it.
//!
//! The fact for `X ⊑ a`, with a non-variable atom a, is also the choice to put a into X. For any unifier γ, the
//! facts that γ makes true satisfy all clauses, and their choices give a local unifier above γ. So every minimal
//! unifier has a model.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::judge::Verdict;
use super::{FreeSpace, cycles};
use crate::limits::Reason;
use crate::term::{BelowIndex, NARROW, TermId, TermMap};
use crate::theory::Goal;
use crate::unify::Task;
use crate::unify::minimise::{Encoding, Solution};
use crate::unify::sat::{Fact, Query, Solver, Tableau, Turn};
use crate::unify::split::Part;

/// Transitivity clauses are added up front until there are this many, and then only where a model breaks them.
const EAGER_JOINS: usize = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Claim {
    Holds(TermId, TermId),
    Fails(TermId, TermId),
}

/// A claim that is about every atom of a variable.
#[derive(Clone, Copy)]
enum Watcher {
    /// This term is below the variable.
    Above(TermId),
    /// The variable is not below this atom.
    NotBelow(TermId),
}

#[derive(Default)]
struct Slot {
    choices: Vec<(TermId, Fact)>,
    watchers: Vec<(Watcher, Fact)>,
    /// Of the choices, once they are many and a watcher asks which of them are below an atom.
    index: Option<Box<BelowIndex>>,
}

impl Slot {
    /// The positions of the choices that can break the claim of `watcher`.
    fn concerned(&mut self, space: &mut FreeSpace, watcher: Watcher) -> SmallVec<[usize; 8]> {
        let FreeSpace { terms, judge, .. } = space;
        match watcher {
            Watcher::NotBelow(atom) if self.choices.len() > NARROW => {
                let members = self.choices.iter().map(|choice| judge.owned(choice.0));
                let index = self.index.get_or_insert_with(|| Box::new(BelowIndex::new(members)));
                index.candidates(&mut judge.view(terms), atom)
            }
            _ => (0..self.choices.len()).collect(),
        }
    }
}

pub(super) struct FreeEncoding {
    solver: Solver,
    facts: FxHashMap<Claim, Fact>,
    /// By fact. The constants and auxiliary facts have none.
    claims: Vec<Option<Claim>>,
    /// Claims whose clauses are still to come.
    pending: Vec<(Claim, Fact)>,
    variables: Vec<TermId>,
    positions: TermMap<usize>,
    slots: Vec<Slot>,
    atoms: Vec<TermId>,
    eager_joins_left: Option<usize>,
    lazy_joins: FxHashSet<(Fact, Fact)>,
}

impl FreeEncoding {
    pub fn new(space: &mut FreeSpace, part: &Part, task: &Task) -> Result<Self, Reason> {
        Self::with_eager_joins(space, part, EAGER_JOINS + 8 * part.goals.len(), task)
    }

    pub fn with_eager_joins(space: &mut FreeSpace, part: &Part, joins: usize, task: &Task) -> Result<Self, Reason> {
        let mut encoding = Self {
            solver: Solver::default(),
            facts: FxHashMap::default(),
            claims: Vec::new(),
            pending: Vec::new(),
            variables: part.variables.clone(),
            positions: part.variables.iter().copied().zip(0..).collect(),
            slots: part.variables.iter().map(|_| Slot::default()).collect(),
            atoms: part.atoms.clone(),
            eager_joins_left: Some(joins),
            lazy_joins: FxHashSet::default(),
        };
        // Choices come from positive goals, and the watchers of negative ones can then find them in an index.
        let (negative, positive): (Vec<&Goal>, Vec<&Goal>) = part.goals.iter().partition(|goal| goal.is_negative());
        for goal in positive.into_iter().chain(negative) {
            encoding.require(space, goal);
            encoding.expand(space, task)?;
        }
        Ok(encoding)
    }

    /// Whether only cycles can keep a model from being a unifier.
    pub fn is_closed(&self) -> bool {
        self.eager_joins_left.is_some()
    }

    pub fn claim(&self, fact: Fact) -> Option<Claim> {
        self.claims.get(fact.index()).copied().flatten()
    }

    /// Each variable with the atoms that it may take, and the facts for that.
    pub fn choices(&self) -> impl Iterator<Item = (TermId, &[(TermId, Fact)])> {
        self.variables.iter().copied().zip(self.slots.iter().map(|slot| &slot.choices[..]))
    }

    /// The atoms that `model` gives to each variable.
    pub fn chosen(&self, model: &Tableau) -> Vec<SmallVec<[TermId; 4]>> {
        let chosen =
            |slot: &Slot| slot.choices.iter().filter(|choice| model.is_true(choice.1)).map(|choice| choice.0).collect();
        self.slots.iter().map(chosen).collect()
    }

    fn fact(&mut self, space: &mut FreeSpace, claim: Claim) -> Fact {
        if let Some(&fact) = self.facts.get(&claim) {
            return fact;
        }
        let (Claim::Holds(sub, sup) | Claim::Fails(sub, sup)) = claim;
        let FreeSpace { terms, judge, .. } = space;
        let verdict = judge.verdict(terms, sub, sup);
        if verdict != Verdict::Open {
            return Fact::constant((verdict == Verdict::Always) == matches!(claim, Claim::Holds(..)));
        }
        let fact = self.solver.fact();
        self.facts.insert(claim, fact);
        self.claims.resize(fact.index(), None);
        self.claims.push(Some(claim));
        self.pending.push((claim, fact));
        fact
    }

    /// Adds the clauses of all pending claims.
    fn expand(&mut self, space: &mut FreeSpace, task: &Task) -> Result<(), Reason> {
        while let Some((claim, fact)) = self.pending.pop() {
            self.solver.check(task)?;
            if self.solver.rules_out(fact) {
                continue;
            }
            let (Claim::Holds(sub, sup) | Claim::Fails(sub, sup)) = claim;
            let upper = space.judge.upper(&space.terms, sup);
            let is_atom = upper.atoms().eq([sup]);
            match claim {
                Claim::Holds(..) if is_atom => self.expand_holds(space, fact, sub, sup),
                Claim::Fails(..) if is_atom => self.expand_fails(space, fact, sub, sup),
                Claim::Holds(..) => {
                    for atom in upper.atoms() {
                        let holds = self.holds(space, sub, atom);
                        self.solver.imply(&[fact], &[holds]);
                    }
                }
                Claim::Fails(..) => {
                    let ways: Vec<Fact> = upper.atoms().map(|atom| self.fails(space, sub, atom)).collect();
                    self.solver.imply(&[fact], &ways);
                }
            }
        }
        Ok(())
    }

    fn expand_holds(&mut self, space: &mut FreeSpace, fact: Fact, sub: TermId, atom: TermId) {
        if let Some(&variable) = self.positions.get(&atom) {
            return self.watch(space, variable, (Watcher::Above(sub), fact));
        }
        if let Some(&variable) = self.positions.get(&sub) {
            return self.offer(space, variable, (atom, fact));
        }
        let ways = self.ways_below(space, sub, atom);
        let ways: Vec<Fact> = ways.into_iter().map(|(sub, sup)| self.holds(space, sub, sup)).collect();
        // Ground demands fill the variables. Any way meets a demand on an empty one, so that choice is best made last.
        let turn = if space.judge.is_ground(&space.terms, atom) { Turn::Early } else { Turn::Late };
        self.solver.imply_in_turn(&[fact], &ways, turn);
    }

    fn expand_fails(&mut self, space: &mut FreeSpace, fact: Fact, sub: TermId, atom: TermId) {
        if space.judge.is_variable(atom) {
            let mut ways = Vec::new();
            for position in 0..self.atoms.len() {
                let local = self.atoms[position];
                let fails = self.fails(space, sub, local);
                if fails != Fact::FALSE {
                    let both = [self.holds(space, atom, local), fails];
                    ways.push(self.solver.all(&both));
                }
            }
            return self.solver.imply(&[fact], &ways);
        }
        if let Some(&variable) = self.positions.get(&sub) {
            return self.watch(space, variable, (Watcher::NotBelow(atom), fact));
        }
        for (sub, sup) in self.ways_below(space, sub, atom) {
            let fails = self.fails(space, sub, sup);
            self.solver.imply(&[fact], &[fails]);
        }
    }

    /// The subsumptions of which one holds if `sub ⊑ atom` does: by a decomposition, or in a variable.
    fn ways_below(&self, space: &mut FreeSpace, sub: TermId, atom: TermId) -> Vec<(TermId, TermId)> {
        let FreeSpace { terms, judge, .. } = space;
        let (lower, filler) = (judge.lower(terms, sub), terms.as_apply(atom).map_or(atom, |(_, filler)| filler));
        let decompositions = judge.rivals(terms, &lower, atom).into_iter().map(|(rival, _)| (rival, filler));
        decompositions.chain(lower.variables.iter().map(|&variable| (variable, atom))).collect()
    }

    fn watch(&mut self, space: &mut FreeSpace, variable: usize, watcher: (Watcher, Fact)) {
        self.slots[variable].watchers.push(watcher);
        if self.is_closed() {
            for position in self.slots[variable].concerned(space, watcher.0) {
                if !self.join(space, watcher, self.slots[variable].choices[position])
                    || self.solver.rules_out(watcher.1)
                {
                    break;
                }
            }
        }
    }

    fn offer(&mut self, space: &mut FreeSpace, variable: usize, choice: (TermId, Fact)) {
        for position in 0..self.slots[variable].watchers.len() {
            if !self.join(space, self.slots[variable].watchers[position], choice) {
                break;
            }
            if self.solver.rules_out(choice.1) {
                return;
            }
        }
        let Slot { choices, index, .. } = &mut self.slots[variable];
        choices.push(choice);
        index.iter_mut().for_each(|index| index.push(space.judge.owned(choice.0)));
    }

    fn consequence(&mut self, space: &mut FreeSpace, watcher: Watcher, atom: TermId) -> Fact {
        match watcher {
            Watcher::Above(sub) => self.holds(space, sub, atom),
            Watcher::NotBelow(sup) => self.fails(space, space.judge.owned(atom), sup),
        }
    }

    /// Adds a transitivity clause, or returns false if no more are to be made up front.
    fn join(
        &mut self,
        space: &mut FreeSpace,
        (watcher, watched): (Watcher, Fact),
        (atom, chosen): (TermId, Fact),
    ) -> bool {
        self.eager_joins_left = self.eager_joins_left.and_then(|left| left.checked_sub(1));
        if self.is_closed() && !self.solver.rules_out(watched) && !self.solver.rules_out(chosen) {
            let consequence = self.consequence(space, watcher, atom);
            self.solver.imply(&[watched, chosen], &[consequence]);
        }
        self.is_closed()
    }

    /// Adds the transitivity clauses that the model breaks. Returns false if it breaks none.
    fn join_lazily(&mut self, space: &mut FreeSpace, task: &Task) -> Result<bool, Reason> {
        let mut is_true = vec![false; self.solver.clauses().facts()];
        self.solver.model().true_facts().for_each(|fact| is_true[fact.index()] = true);
        let was_true = |fact: Fact| is_true.get(fact.index()) == Some(&true);
        let mut is_broken = false;
        for variable in 0..self.slots.len() {
            let Slot { choices, watchers, .. } = &self.slots[variable];
            let choices: Vec<_> = choices.iter().copied().filter(|choice| was_true(choice.1)).collect();
            let watchers: Vec<_> = watchers.iter().copied().filter(|watcher| was_true(watcher.1)).collect();
            for (watcher, watched) in watchers {
                self.solver.check(task)?;
                for &(atom, chosen) in &choices {
                    let consequence = self.consequence(space, watcher, atom);
                    if !was_true(consequence) && self.lazy_joins.insert((watched, chosen)) {
                        self.solver.imply(&[watched, chosen], &[consequence]);
                        is_broken = true;
                    }
                }
            }
        }
        Ok(is_broken)
    }
}

impl Encoding for FreeEncoding {
    type Space = FreeSpace;

    fn solver(&mut self) -> &mut Solver {
        &mut self.solver
    }

    fn holds(&mut self, space: &mut FreeSpace, sub: TermId, sup: TermId) -> Fact {
        self.fact(space, Claim::Holds(sub, sup))
    }

    fn fails(&mut self, space: &mut FreeSpace, sub: TermId, sup: TermId) -> Fact {
        self.fact(space, Claim::Fails(sub, sup))
    }

    fn solve(&mut self, space: &mut FreeSpace, query: &Query, task: &Task) -> Result<Option<Solution>, Reason> {
        loop {
            self.expand(space, task)?;
            if !self.solver.solve(query, task)? {
                return Ok(None);
            }
            let model = self.solver.model();
            match space.solution(&self.variables, &self.chosen(model)) {
                None => {
                    for cycle in cycles::find(space, self, model) {
                        self.solver.imply(&cycle, &[]);
                    }
                }
                Some(solution) if self.is_closed() || !self.join_lazily(space, task)? => return Ok(Some(solution)),
                Some(_) => {}
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::theory::Theory;
    use crate::unify::{Counters, Options};

    #[test]
    fn lazy_transitivity_gives_the_same_unifiers() {
        let theory: Theory =
            "vars X, Y, Z\nr(X) & r(Y) = r(A) & r(s(B))\nZ & s(X) <= Y\nA & s(B) <= Z".parse().unwrap();
        let (problem, counters) = (theory.problem().unwrap(), Counters::default());
        let task = Task::new(&Options::default(), &counters);
        let whole = super::super::whole(&problem, &Default::default());
        let (mut space, parts) = FreeSpace::open(&problem.terms, &Default::default(), &[whole]);
        let [lazy, eager] = [0, usize::MAX].map(|joins| {
            let mut encoding = FreeEncoding::with_eager_joins(&mut space, &parts[0], joins, &task).unwrap();
            let mut found = std::collections::BTreeSet::new();
            while let Some(solution) = encoding.find(&mut space, &parts[0], &task).unwrap() {
                encoding.exclude(&mut space, &parts[0], &solution.values, &task);
                found.insert(solution.values);
            }
            (encoding.is_closed(), found)
        });
        assert_eq!((lazy.0, eager.0, eager.1.len()), (false, true, 2));
        assert_eq!(lazy.1, eager.1);
    }
}
