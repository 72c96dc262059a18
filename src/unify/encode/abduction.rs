//! A search for unifiers that owe something to the axioms with variables, as `K := A` does for the goal `r(A) ⊑ B` under
//! `r(K) ⊑ B`.
//!
//! The main encoding lets the reasoner settle each claim between ground terms. Here a claim is settled only if it holds
//! with the variables as constants, and any axiom can be a way. Such ways could rest on each other anywhere, so each claim
//! says how deep its mutations may be nested. A model solves the positive goals. The search refutes nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::Formula;
use super::open_axioms::{Claim, OpenAxioms};
use super::rule::Rule;
use super::support::{Support, Supports};
use crate::limits::{Budget, Reason};
use crate::sat::{Event, Lit, Query};
use crate::term::{Name, TermId, TermMap, Terms};
use crate::unify::problem::Problem;

/// Mutations are nested one deep at first, and at last so deep.
const MAX_NESTING: u8 = 6;
/// So many mutations get their literals at first. Each later batch is twice as large as the one before.
const FIRST_BATCH: usize = 6;
/// The search may take so many steps, and some more for each goal, up to a limit.
const FIRST_STEPS: usize = 300_000;
const STEPS_PER_GOAL: usize = 50_000;
const MAX_STEPS: usize = 2_500_000;

/// What a literal says.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Statement {
    Holds(Claim),
    /// It holds by a decomposition or an assignment.
    Directly(Claim),
    /// It holds by one of the mutations from this place in their list on.
    ByMutation(Claim, usize),
    Assigned(Choice),
    /// The value of the variable does not lead into a cycle.
    Finite(TermId),
}

/// An atom for a variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::unify) struct Choice {
    pub variable: TermId,
    pub atom: TermId,
}

pub(in crate::unify) struct Abduction {
    axioms: OpenAxioms,
    formula: Formula,
    supports: Supports,
    /// The positive goals as inclusions.
    goals: Vec<(TermId, TermId)>,
    /// The present nesting, with the literals that say that the goals hold within it.
    nesting: (u8, Vec<Lit>),
    lits: FxHashMap<Statement, Lit>,
    statements: FxHashMap<Lit, Statement>,
    expanded: FxHashSet<Lit>,
    /// For each variable, the literals that have turned true: its choices, and those that each choice must satisfy.
    choices: TermMap<Vec<(Lit, TermId)>>,
    constraints: TermMap<Vec<(Lit, Statement)>>,
    linked: FxHashSet<(Lit, Lit)>,
    /// The choices that a model makes if it can.
    preferred: Vec<Lit>,
    /// The steps that are left, before those that the solver and the axioms count.
    steps: usize,
}

impl Abduction {
    pub fn new(problem: &mut Problem) -> Self {
        let positive = problem.goals.iter().filter(|goal| !goal.is_negative());
        let goals = Vec::from_iter(positive.flat_map(|goal| goal.axiom().inclusions()));
        let (supports, nesting, lits, statements, expanded, choices, constraints, linked, preferred) =
            Default::default();
        let (axioms, formula) = (OpenAxioms::new(problem, &goals), Formula::new(false));
        let steps = (FIRST_STEPS + STEPS_PER_GOAL * problem.goals.len()).min(MAX_STEPS);
        let mut search = Self {
            axioms,
            formula,
            supports,
            goals,
            nesting,
            lits,
            statements,
            expanded,
            choices,
            constraints,
            linked,
            preferred,
            steps,
        };
        for &variable in &problem.variables {
            let is_finite = search.lit(Statement::Finite(variable));
            search.formula.add_clause(Rule::Goal, &[], &[is_finite]);
        }
        search.nest(&mut problem.terms, 1);
        search
    }

    fn nest(&mut self, terms: &mut Terms, nesting: u8) {
        let goals = self.goals.clone().into_iter();
        let holds = |(sub, term)| {
            let element = self.axioms.element(terms, sub);
            self.holds(terms, Claim { element, term, nesting })
        };
        self.nesting = (nesting, goals.map(holds).collect());
    }

    /// Acyclic choices that solve the positive goals. `None` if there are no more, or the steps are used up.
    pub fn next(&mut self, terms: &mut Terms, budget: &Budget) -> Result<Option<Vec<Choice>>, Reason> {
        self.start();
        while self.formula.solver().steps() + self.formula.solver().clauses().len() + self.axioms.steps() < self.steps {
            match self.formula.run(1, budget)? {
                Event::True(lit) => self.on_true(terms, lit),
                Event::Stuck => {}
                Event::Unsatisfiable if self.nesting.0 == MAX_NESTING => break,
                Event::Unsatisfiable => {
                    self.nest(terms, self.nesting.0 + 1);
                    self.start();
                }
                Event::Model if self.supports.break_unfounded_sets(&mut self.formula) => {
                    self.steps = self.steps.saturating_sub(self.formula.solver().true_lits().count() / 2);
                }
                Event::Model => {
                    let choice = |lit| {
                        if let Statement::Assigned(choice) = *self.statements.get(&lit)? { Some(choice) } else { None }
                    };
                    return Ok(Some(self.formula.solver().true_lits().filter_map(choice).collect()));
                }
            }
        }
        Ok(None)
    }

    fn start(&mut self) {
        self.formula.start(Query { assumed: self.nesting.1.clone(), preferred: self.preferred.clone(), one_of: None });
    }

    /// Lets each variable of a premise take a constant of its own, where the goals allow that.
    ///
    /// With just its told superclasses as its value, a class would stand for those in every axiom. Two classes that are
    /// disjoint would then make their parent unsatisfiable.
    pub fn keep_variables_apart(&mut self, Problem { terms, tbox, variables, .. }: &mut Problem) {
        let (in_premises, mut unused) = (terms.subterms(tbox.inclusions().map(|(sub, _)| sub)), (0..).map(Name::fresh));
        for &variable in variables.iter().filter(|variable| in_premises.binary_search(variable).is_ok()) {
            let name = unused.find(|&name| terms.find_name(name).is_none()).expect("a store is finite");
            let lit = self.lit(Statement::Assigned(Choice { variable, atom: terms.name(name) }));
            self.preferred.push(lit);
        }
    }

    /// Rules out all models that have these `choices`.
    pub fn forbid(&mut self, choices: &[Choice]) {
        let lits = Vec::from_iter(choices.iter().map(|&choice| self.lit(Statement::Assigned(choice))));
        self.formula.add_clause(Rule::TooLow, &lits, &[]);
    }

    fn lit(&mut self, statement: Statement) -> Lit {
        *self.lits.entry(statement).or_insert_with(|| {
            let lit = self.formula.new_helper();
            self.statements.insert(lit, statement);
            lit
        })
    }

    fn holds(&mut self, terms: &mut Terms, claim: Claim) -> Lit {
        self.axioms.settle(terms, claim).map_or_else(|| self.lit(Statement::Holds(claim)), Lit::constant)
    }

    fn require_all(&mut self, lit: Lit, parts: Vec<Lit>) {
        parts.iter().for_each(|&part| self.formula.add_clause(Rule::Definition, &[lit], &[part]));
        self.supports.insert(lit, Support::all(parts));
    }

    fn require_any(&mut self, lit: Lit, ways: Vec<Lit>) {
        self.formula.add_clause(Rule::Definition, &[lit], &ways);
        self.supports.insert(lit, Support::Any(ways));
    }

    fn on_true(&mut self, terms: &mut Terms, lit: Lit) {
        let Some(&statement) = self.statements.get(&lit) else { return };
        if self.expanded.insert(lit) {
            self.expand(terms, lit, statement);
        }
        let pairs: Vec<_> = match statement {
            Statement::Assigned(Choice { variable, atom }) => {
                let constraints =
                    self.constraints.get(&variable).into_iter().flatten().filter(|own| self.formula.is_true(own.0));
                constraints.map(|&constraint| (constraint, (lit, atom))).collect()
            }
            Statement::Holds(Claim { term: variable, .. }) | Statement::Finite(variable) => {
                let choices =
                    self.choices.get(&variable).into_iter().flatten().filter(|own| self.formula.is_true(own.0));
                choices.map(|&choice| ((lit, statement), choice)).collect()
            }
            Statement::Directly(_) | Statement::ByMutation(..) => return,
        };
        for ((constraint, statement), (choice, atom)) in pairs {
            if self.linked.insert((constraint, choice)) {
                for follows in self.consequences(terms, statement, atom) {
                    self.formula.add_clause(Rule::Transitivity, &[constraint, choice], &[follows]);
                    self.supports.add_condition(constraint, choice, follows);
                }
            }
        }
    }

    /// What a statement about a variable asks of one of its atoms.
    fn consequences(&mut self, terms: &mut Terms, statement: Statement, atom: TermId) -> Vec<Lit> {
        if let Statement::Holds(claim) = statement {
            return vec![self.holds(terms, Claim { term: atom, ..claim })];
        }
        self.axioms
            .variables_in(terms, atom)
            .into_iter()
            .map(|variable| self.lit(Statement::Finite(variable)))
            .collect()
    }

    fn expand(&mut self, terms: &mut Terms, lit: Lit, statement: Statement) {
        match statement {
            Statement::Assigned(Choice { variable, atom }) => {
                self.choices.get_or_insert_with(variable, Vec::new).push((lit, atom))
            }
            Statement::Holds(claim) if !terms.is_atom(claim.term) => {
                let atoms = terms.conjuncts(claim.term).to_vec().into_iter();
                let parts = atoms.map(|term| self.holds(terms, Claim { term, ..claim })).collect();
                self.require_all(lit, parts);
            }
            Statement::Holds(claim) if !self.axioms.is_variable(claim.term) => {
                let mut ways = self.direct_ways(terms, claim);
                ways.extend((claim.nesting > 0).then(|| self.lit(Statement::ByMutation(claim, 0))));
                self.require_any(lit, ways);
            }
            Statement::Holds(Claim { term: variable, .. }) | Statement::Finite(variable) => {
                self.constraints.get_or_insert_with(variable, Vec::new).push((lit, statement));
                self.supports.insert(lit, Support::all(Vec::new()));
            }
            Statement::Directly(claim) => {
                let ways = self.direct_ways(terms, claim);
                self.require_any(lit, ways);
            }
            Statement::ByMutation(claim, start) => {
                let (mutations, end) = (self.axioms.mutations_for(terms, claim), 2 * start + FIRST_BATCH);
                let mut ways =
                    Vec::from_iter(mutations.iter().take(end).skip(start).map(|&claims| self.mutation(terms, claims)));
                ways.extend((mutations.len() > end).then(|| self.lit(Statement::ByMutation(claim, end))));
                self.require_any(lit, ways);
            }
        }
    }

    /// The decompositions, and then the assignments.
    fn direct_ways(&mut self, terms: &mut Terms, claim: Claim) -> Vec<Lit> {
        let smaller = self.axioms.decompositions(terms, claim).into_iter();
        let mut ways = Vec::from_iter(smaller.map(|claim| self.holds(terms, claim)));
        let variables = self.axioms.variables_at(claim.element);
        for atom in self.axioms.atoms_for(terms, claim.term) {
            ways.extend(variables.iter().map(|&variable| self.lit(Statement::Assigned(Choice { variable, atom }))));
        }
        ways
    }

    fn mutation(&mut self, terms: &mut Terms, [meets, leads_there]: [Claim; 2]) -> Lit {
        let leads_there = self
            .axioms
            .settle(terms, leads_there)
            .map_or_else(|| self.lit(Statement::Directly(leads_there)), Lit::constant);
        let (way, meets) = (self.formula.new_helper(), self.holds(terms, meets));
        self.require_all(way, vec![meets, leads_there]);
        way
    }
}
