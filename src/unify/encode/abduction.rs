//! A search for unifiers that owe something to the axioms with variables, as `K := A` does for the goal `r(A) ⊑ B` under
//! `r(K) ⊑ B`.
//!
//! The main encoding lets the reasoner settle each claim between ground terms. Here no claim is settled unless it holds
//! with the variables as constants, and any axiom can be a way. Such ways can rest on each other anywhere, so every
//! literal has support clauses. A model solves the positive goals. The search refutes nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::Formula;
use super::open_axioms::{Mutation, mutations, on_cycles, subclasses};
use super::rule::Rule;
use super::support::{Support, Supports};
use crate::limits::{Budget, Reason};
use crate::reasoner::{Axiom, ContextId, Reasoner, Tbox};
use crate::sat::{Event, Lit, Query};
use crate::term::{Bindings, Name, TermId, TermMap, TermSet, Terms};
use crate::unify::problem::Problem;

/// So many told subclasses of a variable may stand in for it in an atom, where the atom itself would close a cycle.
const STAND_INS: usize = 2;
/// So many mutations get their literals at first. Each later batch is twice as large as the one before.
const FIRST_BATCH: usize = 6;
/// The search may take so many steps, some more for each goal, and never more than the last number.
const STEPS: [usize; 3] = [300_000, 50_000, 2_500_000];
/// To test so many true literals for their support counts as one step.
const LITERALS_PER_STEP: usize = 2;

/// What a literal says. A left side is an element of the canonical model in which the variables are constants.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Statement {
    Holds(ContextId, TermId),
    /// It holds by a decomposition or an assignment.
    Directly(ContextId, TermId),
    /// It holds by one of the mutations from this place in their list on.
    ByMutation(ContextId, TermId, usize),
    /// The variable is assigned the atom.
    Assigned(TermId, TermId),
    /// The value of the variable does not lead into a cycle.
    Finite(TermId),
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
    /// For each atom, the positions of the mutations that may lead to it.
    leading_to: TermMap<Vec<usize>>,
    /// For each variable, some primitive names that are told to be below it.
    subclasses: TermMap<Vec<TermId>>,
    /// The variables that the goals put on a cycle.
    on_cycles: TermSet,
    lits: FxHashMap<Statement, Lit>,
    statements: FxHashMap<Lit, Statement>,
    expanded: FxHashSet<Lit>,
    /// For each variable, the literals that have turned true: its choices, and those that each choice must satisfy.
    choices: TermMap<Vec<(Lit, TermId)>>,
    constraints: TermMap<Vec<(Lit, Statement)>>,
    linked: FxHashSet<(Lit, Lit)>,
    /// The choices that a model makes if it can.
    preferred: Vec<Lit>,
    /// The steps that are left, before those that the solver counts.
    steps: usize,
}

impl Abduction {
    pub fn new(Problem { terms, tbox, variables, goals, .. }: &mut Problem) -> Self {
        let (definitions, mut reasoner) = (tbox.bodies(terms, Axiom::is_equivalence), Reasoner::new(terms, tbox));
        let own = TermSet::from_iter(variables.iter().copied());
        let (mutations, subclasses) = (mutations(terms, &mut reasoner, tbox, &own), subclasses(terms, tbox, &definitions, &own));
        let on_cycles = on_cycles(terms, &definitions, variables, goals);
        let (supports, leading_to, lits, statements, expanded, choices, constraints, linked) = Default::default();
        let (formula, steps) = (Formula::new(false), (STEPS[0] + STEPS[1] * goals.len()).min(STEPS[2]));
        let mut search = Self { formula, supports, reasoner, variables: own, definitions, mutations, leading_to, subclasses, on_cycles, lits, statements, expanded, choices, constraints, linked, preferred: Vec::new(), steps };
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
        self.formula.start(Query { preferred: self.preferred.clone(), ..Query::default() });
        while self.formula.solver().steps() + self.formula.solver().clauses().len() < self.steps {
            match self.formula.run(1, budget)? {
                Event::True(lit) => self.on_true(terms, lit),
                Event::Stuck => {}
                Event::Unsatisfiable => break,
                Event::Model if self.supports.break_unfounded_sets(&mut self.formula) => {
                    self.steps = self.steps.saturating_sub(self.formula.solver().true_lits().count() / LITERALS_PER_STEP);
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
        if std::env::var("DBG").is_ok() { eprintln!("abduction ends: left {} solver {} clauses {} lits {}", self.steps, self.formula.solver().steps(), self.formula.solver().clauses().len(), self.formula.len()); }
        Ok(None)
    }

    /// Lets each variable of a premise take a constant of its own, where the goals allow that.
    ///
    /// With just its told superclasses as its value, a class would stand for those in every axiom. Two classes that are
    /// disjoint would then make their parent unsatisfiable.
    pub fn keep_variables_apart(&mut self, terms: &mut Terms, tbox: &Tbox) {
        let mut unused = (0..).map(Name::fresh);
        for variable in terms.subterms(tbox.inclusions().map(|(sub, _)| sub)) {
            if self.variables.contains(&variable)
                && let Some(name) = unused.find(|&name| terms.find_name(name).is_none())
            {
                let lit = self.lit(Statement::Assigned(variable, terms.name(name)));
                self.preferred.push(lit);
            }
        }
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
                ways.push(self.lit(Statement::ByMutation(element, atom, 0)));
                self.require_any(lit, ways);
            }
            Statement::Directly(element, atom) => {
                let ways = self.direct_ways(terms, element, atom);
                self.require_any(lit, ways);
            }
            Statement::ByMutation(element, atom, start) => {
                let (candidates, end) = (self.candidates(terms, element, atom), 2 * start + FIRST_BATCH);
                let batch = candidates.iter().take(end).skip(start);
                let mut ways = Vec::from_iter(batch.map(|&position| self.mutation(terms, element, atom, position)));
                ways.extend((candidates.len() > end).then(|| self.lit(Statement::ByMutation(element, atom, end))));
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
        let mut atoms = self.stand_ins(terms, atom);
        let is_on_a_cycle = terms.children(atom).iter().any(|filler| self.on_cycles.contains(filler));
        atoms.insert(if is_on_a_cycle { atoms.len() } else { 0 }, atom);
        for atom in atoms {
            ways.extend(variables.iter().map(|&variable| self.lit(Statement::Assigned(variable, atom))));
        }
        ways
    }

    /// For `r(K)` with a variable K, atoms `r(C)` with a told subclass C. They are below it, and close no cycle.
    fn stand_ins(&self, terms: &mut Terms, atom: TermId) -> Vec<TermId> {
        let Some((role, filler)) = terms.as_apply(atom) else { return Vec::new() };
        self.subclasses.get(&filler).into_iter().flatten().take(STAND_INS).map(|&name| terms.apply(role, name)).collect()
    }

    /// The positions of the mutations that may put `element` below `atom`. Those that lack the least come first.
    fn candidates(&mut self, terms: &Terms, element: ContextId, atom: TermId) -> Vec<usize> {
        let Self { mutations, reasoner, leading_to, steps, .. } = self;
        let leading = leading_to.get_or_insert_with(atom, || {
            *steps = steps.saturating_sub(mutations.len());
            (0..mutations.len()).filter(|&at| mutations[at].may_lead_to(terms, reasoner, atom)).collect()
        });
        *steps = steps.saturating_sub(leading.len());
        let lacking = |&at: &usize| {
            let (Mutation { premise, conclusion, .. }, atoms) = (mutations[at], terms.conjuncts(mutations[at].premise));
            let count = atoms.iter().filter(|&&atom| !reasoner.satisfies(terms, element, atom)).count();
            let count = 2 * count + usize::from(count == atoms.len()) + usize::from(!reasoner.satisfies(terms, conclusion, atom));
            (!reasoner.has_derived(element, premise)).then_some((count, at))
        };
        let mut found = Vec::from_iter(leading.iter().filter_map(lacking));
        found.sort_unstable();
        found.into_iter().map(|(_, at)| at).collect()
    }

    fn mutation(&mut self, terms: &Terms, element: ContextId, atom: TermId, position: usize) -> Lit {
        let Mutation { premise, conclusion, .. } = self.mutations[position];
        let gives_it = self.reasoner.satisfies(terms, conclusion, atom);
        let leads_there = if gives_it { Lit::TRUE } else { self.lit(Statement::Directly(conclusion, atom)) };
        let (way, meets) = (self.formula.new_helper(), self.holds(terms, element, premise));
        self.require_all(way, vec![meets, leads_there]);
        way
    }
}

