//! The SAT encoding for problems without general axioms. A fact exists only once a goal can demand it.
//!
//! The fact for `X ⊑ a`, with a non-variable atom a, is also the choice to put a into X. For any unifier γ, the
//! facts that γ makes true satisfy all clauses, and their choices give a local unifier above γ. So every minimal
//! unifier has a model.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::joins::{Allowance, Joins, Slot, Watcher};
use super::judge::Verdict;
use super::{FreeSpace, cycles};
use crate::limits::Reason;
use crate::term::{TermId, TermMap};
use crate::theory::Goal;
use crate::unify::Task;
use crate::unify::minimise::{Encoding, Solution};
use crate::unify::sat::{Fact, Query, Solver, Tableau, Turn};
use crate::unify::split::Part;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Claim {
    Holds(TermId, TermId),
    Fails(TermId, TermId),
}

pub(super) struct FreeEncoding {
    pub(super) solver: Solver,
    facts: FxHashMap<Claim, Fact>,
    /// By fact. The constants and auxiliary facts have none.
    claims: Vec<Option<Claim>>,
    /// Claims whose clauses are still to come.
    pending: Vec<(Claim, Fact)>,
    variables: Vec<TermId>,
    positions: TermMap<usize>,
    pub(super) slots: Vec<Slot>,
    atoms: Vec<TermId>,
    pub(super) joins: Joins,
}

impl FreeEncoding {
    pub fn new(space: &mut FreeSpace, part: &Part, task: &Task) -> Result<Self, Reason> {
        Self::with_allowance(space, part, Allowance::for_goals(part.goals.len()), task)
    }

    pub fn with_allowance(
        space: &mut FreeSpace,
        part: &Part,
        allowance: Allowance,
        task: &Task,
    ) -> Result<Self, Reason> {
        let mut encoding = Self {
            solver: Solver::default(),
            facts: FxHashMap::default(),
            claims: Vec::new(),
            pending: Vec::new(),
            variables: part.variables.clone(),
            positions: part.variables.iter().copied().zip(0..).collect(),
            slots: part.variables.iter().map(|_| Slot::default()).collect(),
            atoms: part.atoms.clone(),
            joins: Joins::new(allowance),
        };
        // Choices come from positive goals, and the watchers of negative ones can then find them in an index.
        let (negative, positive): (Vec<&Goal>, Vec<&Goal>) = part.goals.iter().partition(|goal| goal.is_negative());
        for goal in positive.into_iter().chain(negative) {
            encoding.require(space, goal);
            encoding.expand(space, task)?;
        }
        Ok(encoding)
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

    pub(super) fn fact(&mut self, space: &mut FreeSpace, claim: Claim) -> Fact {
        self.known_fact(space, claim).unwrap_or_else(|| self.new_fact(claim))
    }

    /// The fact that `claim` has already, or the constant that it comes to.
    pub(super) fn known_fact(&self, space: &mut FreeSpace, claim: Claim) -> Option<Fact> {
        self.facts.get(&claim).copied().or_else(|| {
            let (Claim::Holds(sub, sup) | Claim::Fails(sub, sup)) = claim;
            let verdict = space.judge.verdict(&space.terms, sub, sup);
            (verdict != Verdict::Open)
                .then(|| Fact::constant((verdict == Verdict::Always) == matches!(claim, Claim::Holds(..))))
        })
    }

    pub(super) fn new_fact(&mut self, claim: Claim) -> Fact {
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
        self.joins.expect(self.pending.len());
        loop {
            self.expand(space, task)?;
            if !self.solver.solve(query, task)? {
                return Ok(None);
            }
            if !self.is_closed() && self.join_lazily(space, task)? {
                continue;
            }
            let model = self.solver.model();
            if let Some(solution) = space.solution(&self.variables, &self.chosen(model)) {
                return Ok(Some(solution));
            }
            for cycle in cycles::find(space, self, model) {
                self.solver.imply(&cycle, &[]);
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
        let all = Allowance::UNLIMITED;
        let allowances = [Allowance { joins: 0, ..all }, Allowance { claims: 0, ..all }, all];
        let [no_joins, no_claims, eager] = allowances.map(|allowance| {
            let mut encoding = FreeEncoding::with_allowance(&mut space, &parts[0], allowance, &task).unwrap();
            let mut found = std::collections::BTreeSet::new();
            while let Some(solution) = encoding.find(&mut space, &parts[0], &task).unwrap() {
                encoding.exclude(&mut space, &parts[0], &solution.values, &task);
                found.insert(solution.values);
            }
            (encoding.is_closed(), found)
        });
        assert_eq!((no_joins.0, no_claims.0, eager.0, eager.1.len()), (false, false, true, 2));
        assert_eq!([&no_joins.1, &no_claims.1], [&eager.1; 2]);
    }
}
