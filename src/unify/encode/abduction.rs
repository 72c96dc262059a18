//! A search for unifiers that owe something to the axioms with variables, as `K := A` does for the goal `r(A) ⊑ B` under
//! `r(K) ⊑ B`.
//!
//! The main encoding lets the reasoner settle each claim between ground terms. Here no claim is settled unless it holds
//! with the variables as constants, and any axiom can be a way. Such ways can rest on each other anywhere, so every
//! literal has support clauses. A model solves the positive goals. The search refutes nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::Formula;
use super::rule::Rule;
use super::support::{Support, Supports};
use crate::limits::{Budget, Reason};
use crate::reasoner::{Axiom, ContextId, NOTHING, Reasoner};
use crate::sat::{Event, Lit, Query};
use crate::term::{Bindings, TermId, TermMap, TermSet, Terms};
use crate::unify::problem::Problem;
use crate::unify::request::Effort;

/// So many told subclasses of a variable may stand in for it in an atom, where the atom itself would close a cycle.
const STAND_INS: usize = 2;
/// To sift so many premises counts as one step.
const PREMISES_PER_STEP: usize = 4;

/// What a literal says. A left side is an element of the canonical model in which the variables are constants.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Statement {
    Holds(ContextId, TermId),
    /// It holds by a decomposition or an assignment.
    Directly(ContextId, TermId),
    ByMutation(ContextId, TermId),
    /// The variable is assigned the atom.
    Assigned(TermId, TermId),
    /// The value of the variable does not lead into a cycle.
    Finite(TermId),
}

/// An axiom whose left side is no name.
#[derive(Clone, Copy)]
struct Mutation {
    premise: TermId,
    conclusion: ContextId,
    /// Whether the conclusion has a variable at its top that the names of the premise lack. It can then give any atom.
    adds_a_variable: bool,
}

/// An atom for a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::unify) struct Choice {
    pub variable: TermId,
    pub atom: TermId,
}

pub(in crate::unify) struct Abduction {
    formula: Formula,
    supports: Supports,
    reasoner: Reasoner,
    variables: TermSet,
    definitions: Bindings,
    mutations: Vec<Mutation>,
    /// For each variable, some primitive names that are told to be below it.
    subclasses: TermMap<Vec<TermId>>,
    lits: FxHashMap<Statement, Lit>,
    statements: FxHashMap<Lit, Statement>,
    expanded: FxHashSet<Lit>,
    /// For each variable, the literals that have turned true: its choices, and those that each choice must satisfy.
    choices: TermMap<Vec<(Lit, TermId)>>,
    constraints: TermMap<Vec<(Lit, Statement)>>,
    linked: FxHashSet<(Lit, Lit)>,
    /// The steps that are left, before those that the solver counts.
    steps: usize,
}

impl Abduction {
    pub fn new(Problem { terms, tbox, variables, goals, .. }: &mut Problem) -> Self {
        let (definitions, mut reasoner) = (tbox.bodies(terms, Axiom::is_equivalence), Reasoner::new(terms, tbox));
        let (mut mutations, mut subclasses) = (Vec::new(), TermMap::<Vec<TermId>>::default());
        let own = TermSet::from_iter(variables.iter().copied());
        for (sub, sup) in tbox.axioms.iter().filter(|axiom| axiom.as_range(terms).is_none()).flat_map(|axiom| axiom.inclusions()) {
            if terms.as_name(sub).is_some() && !own.contains(&sub) {
                let above = terms.conjuncts(sup).iter().filter(|&atom| own.contains(atom) && !definitions.contains_key(&sub));
                above.for_each(|&variable| subclasses.get_or_insert_with(variable, Vec::new).push(sub));
            } else if terms.as_name(sup) != Some(NOTHING) {
                let conclusion = reasoner.context(terms, sup);
                let mut added = Vec::from_iter(reasoner.derived(conclusion).filter(|term| own.contains(term)));
                added.retain(|&variable| !terms.conjuncts(sub).iter().any(|&atom| terms.as_name(atom).is_some() && reasoner.entails(terms, atom, variable)));
                mutations.push(Mutation { premise: sub, conclusion, adds_a_variable: !added.is_empty() });
            }
        }
        let (supports, lits, statements, expanded, choices, constraints, linked) = Default::default();
        let (formula, steps) = (Formula::new(false), Effort::Limited.steps(goals.len()).unwrap_or(usize::MAX));
        let mut search = Self { formula, supports, reasoner, variables: own, definitions, mutations, subclasses, lits, statements, expanded, choices, constraints, linked, steps };
        for (sub, sup) in goals.iter().filter(|goal| !goal.is_negative()).flat_map(|goal| goal.axiom().inclusions()) {
            let element = search.reasoner.context(terms, sub);
            let holds = search.holds(terms, element, sup);
            search.formula.add_clause(Rule::Goal, &[], &[holds]);
        }
        for &variable in &*variables {
            let is_finite = search.lit(Statement::Finite(variable));
            search.formula.add_clause(Rule::Goal, &[], &[is_finite]);
        }
        search
    }

    /// Acyclic choices that solve the positive goals. `None` if there are no more, or the effort is used up.
    pub fn next(&mut self, terms: &mut Terms, budget: &Budget) -> Result<Option<Vec<Choice>>, Reason> {
        self.formula.start(Query::default());
        while self.formula.solver().steps() + self.formula.solver().clauses().len() < self.steps {
            match self.formula.run(1, budget)? {
                Event::True(lit) => self.on_true(terms, lit),
                Event::Stuck => {}
                Event::Unsatisfiable => break,
                Event::Model if self.supports.break_unfounded_sets(&mut self.formula) => {
                    self.steps = self.steps.saturating_sub(self.formula.solver().true_lits().count() / PREMISES_PER_STEP);
                }
                Event::Model => {
                    let choice = |lit| match *self.statements.get(&lit)? {
                        Statement::Assigned(variable, atom) => Some(Choice { variable, atom }),
                        _ => None,
                    };
                    return Ok(Some(self.formula.solver().true_lits().filter_map(choice).collect()));
                }
            }
        }
        Ok(None)
    }

    /// Rules out all models that have these `choices`.
    pub fn forbid(&mut self, choices: &[Choice]) {
        let lits = Vec::from_iter(choices.iter().map(|choice| self.lit(Statement::Assigned(choice.variable, choice.atom))));
        self.formula.add_clause(Rule::TooLow, &lits, &[]);
    }

    fn lit(&mut self, statement: Statement) -> Lit {
        *self.lits.entry(statement).or_insert_with(|| {
            let lit = self.formula.new_helper();
            self.statements.insert(lit, statement);
            lit
        })
    }

    fn holds(&mut self, terms: &Terms, element: ContextId, term: TermId) -> Lit {
        if self.reasoner.satisfies(terms, element, term) { Lit::TRUE } else { self.lit(Statement::Holds(element, term)) }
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
            Statement::Assigned(variable, atom) => {
                self.constraints.get(&variable).into_iter().flatten().map(|&constraint| (constraint, (lit, atom))).collect()
            }
            Statement::Holds(_, variable) | Statement::Finite(variable) => {
                self.choices.get(&variable).into_iter().flatten().map(|&choice| ((lit, statement), choice)).collect()
            }
            Statement::Directly(..) | Statement::ByMutation(..) => return,
        };
        for ((constraint, statement), (choice, atom)) in pairs {
            if self.formula.is_true(constraint) && self.formula.is_true(choice) && self.linked.insert((constraint, choice)) {
                for follows in self.consequences(terms, statement, atom) {
                    self.formula.add_clause(Rule::Transitivity, &[constraint, choice], &[follows]);
                    self.supports.add_condition(constraint, choice, follows);
                }
            }
        }
    }

    /// What a statement about a variable asks of one of its atoms.
    fn consequences(&mut self, terms: &Terms, statement: Statement, atom: TermId) -> Vec<Lit> {
        if let Statement::Holds(element, _) = statement {
            return vec![self.holds(terms, element, atom)];
        }
        let mut inside = terms.reachable([atom], |name| self.definitions.get(&name).copied());
        inside.retain(|term| self.variables.contains(term));
        inside.into_iter().map(|variable| self.lit(Statement::Finite(variable))).collect()
    }

    fn expand(&mut self, terms: &mut Terms, lit: Lit, statement: Statement) {
        match statement {
            Statement::Assigned(variable, atom) => self.choices.get_or_insert_with(variable, Vec::new).push((lit, atom)),
            Statement::Holds(_, variable) | Statement::Finite(variable) if self.variables.contains(&variable) => {
                self.constraints.get_or_insert_with(variable, Vec::new).push((lit, statement));
                self.supports.insert(lit, Support::all(Vec::new()));
            }
            Statement::Finite(_) => unreachable!("only a variable is called finite"),
            Statement::Holds(element, term) if !terms.is_atom(term) => {
                let parts = terms.conjuncts(term).iter().map(|&atom| self.holds(terms, element, atom)).collect();
                self.require_all(lit, parts);
            }
            Statement::Holds(element, atom) => {
                let body = self.definitions.get(&atom).copied();
                let mut ways = Vec::from_iter(body.map(|body| self.holds(terms, element, body)));
                ways.extend(self.direct_ways(terms, element, atom));
                // What a variable alone gets by an axiom, it may as well be assigned.
                if !self.reasoner.root_parts(element).all(|part| self.variables.contains(&part)) {
                    ways.push(self.lit(Statement::ByMutation(element, atom)));
                }
                self.require_any(lit, ways);
            }
            Statement::Directly(element, atom) => {
                let ways = self.direct_ways(terms, element, atom);
                self.require_any(lit, ways);
            }
            Statement::ByMutation(element, atom) => {
                self.steps = self.steps.saturating_sub(self.mutations.len() / PREMISES_PER_STEP);
                let ways = (0..self.mutations.len()).filter_map(|at| self.mutation(terms, element, atom, self.mutations[at])).collect();
                self.require_any(lit, ways);
            }
        }
    }

    /// The decompositions, and then the assignments.
    fn direct_ways(&mut self, terms: &mut Terms, element: ContextId, atom: TermId) -> Vec<Lit> {
        let mut ways = Vec::new();
        if let Some((role, filler)) = terms.as_apply(atom) {
            let mut pairs = Vec::from_iter(self.reasoner.successors(element, role).map(|end| (end, filler)));
            for (first, end) in self.reasoner.links(element).filter(|_| !self.reasoner.roles().is_simple(role)) {
                let words = self.reasoner.roles().residuals(first, role).words;
                let short = words.iter().filter(|word| word.len() == 1);
                pairs.extend(short.map(|word| (end, terms.apply(word[0], filler))));
            }
            ways.extend(pairs.into_iter().map(|(end, wanted)| self.holds(terms, end, wanted)));
        }
        let mut variables = Vec::from_iter(self.reasoner.derived(element).filter(|term| self.variables.contains(term)));
        // A variable that fewer classes are below changes less.
        variables.sort_by_key(|variable| (self.subclasses.get(variable).map_or(0, Vec::len), *variable));
        for atom in [atom].into_iter().chain(self.stand_ins(terms, atom)) {
            ways.extend(variables.iter().map(|&variable| self.lit(Statement::Assigned(variable, atom))));
        }
        ways
    }

    /// For `r(K)` with a variable K, atoms `r(C)` with a told subclass C. They are below it, and close no cycle.
    fn stand_ins(&self, terms: &mut Terms, atom: TermId) -> Vec<TermId> {
        let Some((role, filler)) = terms.as_apply(atom) else { return Vec::new() };
        self.subclasses.get(&filler).into_iter().flatten().take(STAND_INS).map(|&name| terms.apply(role, name)).collect()
    }

    fn mutation(&mut self, terms: &Terms, element: ContextId, atom: TermId, mutation: Mutation) -> Option<Lit> {
        let Mutation { premise, conclusion, adds_a_variable } = mutation;
        let has_link = terms.as_apply(atom).is_some_and(|(role, _)| self.reasoner.successors(conclusion, role).next().is_some());
        let gives_it = self.reasoner.satisfies(terms, conclusion, atom);
        if !(gives_it || has_link || adds_a_variable) || self.reasoner.has_derived(element, premise) {
            return None;
        }
        let leads_there = if gives_it { Lit::TRUE } else { self.lit(Statement::Directly(conclusion, atom)) };
        let (way, meets) = (self.formula.new_helper(), self.holds(terms, element, premise));
        self.require_all(way, vec![meets, leads_there]);
        Some(way)
    }
}
