//! The solver, with the claim behind each of its literals. All clauses go through [`Formula::add_clause`].

use rustc_hash::FxHashMap;

use super::claim::Claim;
use super::rule::{Assumption, Mark, Rule};
use crate::limits::{Budget, Reason};
use crate::sat::{Event, Lit, Query, Solver, Walk};
use crate::unify::strategy::Restrictions;

#[derive(Clone, Copy, Default)]
struct Entry {
    /// A helper literal has none.
    claim: Option<Claim>,
    /// Whether the claim has its own clauses.
    is_expanded: bool,
}

pub(super) struct Formula {
    solver: Solver,
    lits: FxHashMap<Claim, Lit>,
    /// By propositional variable.
    entries: Vec<Entry>,
    local: Lit,
    shallow: Lit,
    leading: Lit,
    /// It is `local` itself where no chain makes unlisted paths worth a test.
    listed: Lit,
    restrictions: Restrictions,
}

impl Formula {
    pub fn new(has_chains: bool) -> Self {
        let mut solver = Solver::default();
        let [local, shallow, leading] = [(); 3].map(|()| solver.new_lit());
        let listed = if has_chains { solver.new_lit() } else { local };
        let (lits, entries) = (FxHashMap::default(), vec![Entry::default(); solver.vars()]);
        Self { solver, lits, entries, local, shallow, leading, listed, restrictions: Restrictions::default() }
    }

    /// Adds the clause that all `premises` imply one of the `options`. The solver tries the first options first.
    ///
    /// If the rule has a mark, the clause also gets the premise of that mark, and the restriction is recorded.
    pub fn add_clause(&mut self, rule: Rule, premises: &[Lit], options: &[Lit]) {
        match rule.mark() {
            None => self.solver.imply_in_turn(premises, options, rule.turn()),
            Some(Mark { assumption, restriction }) => {
                self.restrictions.add(restriction);
                let premises = [premises, &[self.assumption(assumption)]].concat();
                self.solver.imply_in_turn(&premises, options, rule.turn());
            }
        }
    }

    /// The restrictions of the marked clauses so far.
    pub fn restrictions(&self) -> Restrictions {
        self.restrictions
    }

    pub fn assumption(&self, assumption: Assumption) -> Lit {
        match assumption {
            Assumption::Local => self.local,
            Assumption::Shallow => self.shallow,
            Assumption::Leading => self.leading,
            Assumption::Listed => self.listed,
        }
    }

    /// Whether the present query has `assumption`.
    pub fn assumes(&self, assumption: Assumption) -> bool {
        self.solver.query().assumed.contains(&self.assumption(assumption))
    }

    /// A literal for a claim that has none yet. It is not true together with that of the opposite claim.
    pub fn new_claim(&mut self, claim: Claim) -> Lit {
        let lit = self.new_lit(Some(claim));
        let opposite = match claim {
            Claim::Holds(sub, sup) => self.existing_lit(Claim::Fails(sub, sup)),
            Claim::Fails(sub, sup) => self.existing_lit(Claim::Holds(sub, sup)),
            Claim::Implied(..) => None,
            // Only the clause that ends in a list refers to it, so it is never looked up.
            Claim::Remaining(_) => return lit,
        };
        self.lits.insert(claim, lit);
        opposite.into_iter().for_each(|opposite| self.add_clause(Rule::Consistency, &[lit, opposite], &[]));
        lit
    }

    /// A literal with no claim. Only its clauses say what it stands for.
    pub fn new_helper(&mut self) -> Lit {
        self.new_lit(None)
    }

    fn new_lit(&mut self, claim: Option<Claim>) -> Lit {
        let lit = self.solver.new_lit();
        // The solver makes literals of its own too.
        self.entries.resize(lit.var(), Entry::default());
        self.entries.push(Entry { claim, is_expanded: false });
        lit
    }

    /// A literal that implies all of `parts`.
    pub fn all(&mut self, parts: &[Lit]) -> Lit {
        let mut open = parts.iter().filter(|&&part| part != Lit::TRUE);
        match (open.next(), open.next()) {
            _ if parts.contains(&Lit::FALSE) => Lit::FALSE,
            (None, _) => Lit::TRUE,
            (Some(&only), None) => only,
            _ => {
                let all = self.new_helper();
                parts.iter().for_each(|&part| self.add_clause(Rule::Definition, &[all], &[part]));
                all
            }
        }
    }

    pub fn existing_lit(&self, claim: Claim) -> Option<Lit> {
        self.lits.get(&claim).copied()
    }

    pub fn claim(&self, lit: Lit) -> Option<Claim> {
        self.entries.get(lit.var())?.claim
    }

    /// The claim of `lit`, if it still lacks its own clauses.
    pub fn unexpanded_claim(&self, lit: Lit) -> Option<Claim> {
        self.entries.get(lit.var()).filter(|entry| !entry.is_expanded)?.claim
    }

    pub fn set_expanded(&mut self, lit: Lit, is_expanded: bool) {
        self.entries[lit.var()].is_expanded = is_expanded;
    }

    /// One more than the greatest number of a literal that was made here.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether `lit` is true in the solver's present assignment.
    pub fn is_true(&self, lit: Lit) -> bool {
        self.solver.is_true(lit)
    }

    /// The value that `lit` has in every model, as far as that is known.
    pub fn fixed(&self, lit: Lit) -> Option<bool> {
        self.solver.fixed(lit)
    }

    /// The true claims, in the order in which they turned true.
    pub fn true_claims(&self) -> impl Iterator<Item = (Lit, Claim)> {
        self.solver.true_lits().filter_map(|lit| Some((lit, self.claim(lit)?)))
    }

    /// The solver is lent only for reading, so that no clause gets past its rule.
    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    /// Fails if the time is up, or the clauses are too many.
    pub fn check_limits(&mut self, budget: &Budget) -> Result<(), Reason> {
        self.solver.check(budget)
    }

    pub fn start(&mut self, query: Query) {
        self.solver.start(query);
    }

    pub fn run(&mut self, patience: usize, budget: &Budget) -> Result<Event, Reason> {
        self.solver.run(patience, budget)
    }

    pub fn consult_cadical(&mut self, conflicts: Option<usize>, budget: &Budget) -> Result<(), Reason> {
        self.solver.consult_cadical(conflicts, budget)
    }

    pub fn walk(&mut self) -> Option<Walk> {
        self.solver.walk()
    }
}
