//! The goal-oriented algorithm of section 6 of the paper, with its rules Eager-Assignment, Decomposition and
//! Extension. Every run that succeeds gives a unifier, and every minimal unifier is given by some run.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::flat::{FlatProblem, FlatTerm};
use super::forecast::Forecast;
use crate::limits::Reason;
use crate::syntax::{Expr, Relation};
use crate::term::{TermId, Terms};
use crate::unify::compare::{Algebra, Comparer, Inclusion, Outlook, acyclic_solution};
use crate::unify::problem::{Assignment, Part};
use crate::unify::request::{Task, Trace};

/// Each side has the paper's sets LVar and LAto, or RVar and RAto. It is solved when both have the same atoms.
type Equation = [FlatTerm; 2];

#[derive(Clone)]
struct State {
    /// The sets S_X.
    assignment: Vec<BTreeSet<TermId>>,
    is_finished: Vec<bool>,
    equations: Vec<Equation>,
    /// The pairs of fillers that Decomposition has made an equation for.
    decomposed: BTreeSet<(TermId, TermId)>,
    /// Choices whose runs have all been tried, so that no run comes twice.
    tried: BTreeSet<Choice>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Choice {
    Fillers(TermId, TermId),
    Atom(usize, TermId),
}

/// One application of a rule. `side` is the side of the equation that gains atoms.
#[derive(Clone, Copy)]
enum Application {
    EagerAssignment { equation: usize, side: usize, variable: usize },
    Decomposition { equation: usize, side: usize, atom: TermId, fillers: (TermId, TermId) },
    Extension { equation: usize, variable: usize, atom: TermId },
}

impl Application {
    fn choice(self) -> Option<Choice> {
        match self {
            Self::EagerAssignment { .. } => None,
            Self::Decomposition { fillers: (lower, upper), .. } => Some(Choice::Fillers(lower, upper)),
            Self::Extension { variable, atom, .. } => Some(Choice::Atom(variable, atom)),
        }
    }
}

pub(in crate::unify) struct Rules {
    flat: FlatProblem,
    declared: usize,
    goals: Vec<Inclusion>,
    /// The values of the unifiers so far.
    found: Vec<Vec<TermId>>,
    /// The values of minimal unifiers that the test of minimality has found, and no run has given yet.
    ahead: Vec<Vec<TermId>>,
    /// How often the rules for an atom ended a run. Any unsolved atom may be next, so the troublesome go first.
    failures: FxHashMap<TermId, usize>,
    running: Option<State>,
    /// States at which other rules are still to be tried, the next of them last.
    choice_points: Vec<(State, Vec<Application>)>,
}

impl Rules {
    pub fn new(algebra: &Algebra, part: &Part) -> Self {
        let flat = FlatProblem::new(algebra.terms, &algebra.terminology().definitions, &part.variables, &part.goals);
        let state = State {
            assignment: vec![BTreeSet::new(); flat.variables.len()],
            is_finished: vec![false; flat.variables.len()],
            equations: flat.goals.iter().map(|(sides, _)| sides.clone()).collect(),
            decomposed: BTreeSet::new(),
            tried: BTreeSet::new(),
        };
        Self {
            flat,
            declared: part.variables.len(),
            goals: part.goals.iter().flat_map(|goal| goal.axiom().inclusions()).collect(),
            found: Vec::new(),
            ahead: Vec::new(),
            failures: FxHashMap::default(),
            running: Some(state),
            choice_points: Vec::new(),
        }
    }

    /// The assignment of the next run that succeeds.
    pub fn next(&mut self, comparer: &mut Comparer, task: &Task) -> Result<Option<Assignment>, Reason> {
        let note = |line: &str| task.trace.iter().for_each(|trace| (trace.write)(line));
        loop {
            task.budget.check()?;
            let (mut state, mut rules) = if let Some(state) = self.running.take() {
                let assignment =
                    state.assignment[..self.declared].iter().map(|atoms| atoms.iter().copied().collect()).collect();
                let Some(values) = self.new_values(comparer, &assignment) else {
                    note("fail: this run can only end below a unifier that was found, or in a cycle");
                    continue;
                };
                let eager = state.eager_assignment().map(|rule| vec![rule]);
                let Some(rules) = eager.or_else(|| self.choices(comparer, &state)) else {
                    note("solved");
                    self.found.push(values);
                    return Ok(Some(assignment));
                };
                (state, rules)
            } else {
                let Some(choice_point) = self.choice_points.pop() else { return Ok(None) };
                note("backtrack");
                choice_point
            };
            let Some(rule) = rules.pop() else {
                note("fail: no rule applies to an unsolved atom");
                continue;
            };
            if !rules.is_empty() {
                let mut rest = state.clone();
                rest.tried.extend(rule.choice());
                self.choice_points.push((rest, rules));
            }
            if let Some(trace) = &task.trace {
                note(&self.describe(comparer.algebra.terms, &state, rule, trace));
            }
            if state.apply(&self.flat, comparer.algebra.terms, rule) {
                self.running = Some(state);
            } else {
                note("fail: the assignment is cyclic");
                if let Application::Extension { atom, .. } = rule {
                    *self.failures.entry(atom).or_insert(1) += 1;
                }
            }
        }
    }

    /// The values of `assignment`, unless no extension of it can be a new minimal unifier. Rules only lower values.
    fn new_values(&self, comparer: &mut Comparer, assignment: &Assignment) -> Option<Vec<TermId>> {
        let values = acyclic_solution(&mut comparer.algebra, &self.flat.variables[..self.declared], assignment)?.values;
        let mut is_above = |known: &Vec<TermId>| {
            values.iter().zip(known).all(|(&sub, &sup)| comparer.algebra.terms.is_below(sub, sup))
        };
        let others = self.ahead.iter().filter(|&known| *known != values);
        (!self.found.iter().chain(others).any(&mut is_above)).then_some(values)
    }

    /// Takes note of a minimal unifier above the last one. Runs that go below it are given up from now on.
    pub fn aim_at(&mut self, values: Vec<TermId>) {
        self.found.pop();
        self.ahead.push(values);
    }

    /// The rules for one unsolved atom: that with the lowest ratio of rules to failures. `None` if all are solved.
    fn choices(&mut self, comparer: &mut Comparer, state: &State) -> Option<Vec<Application>> {
        let forecast = Forecast::new(comparer, self.goals.iter().chain(&state.decomposed).copied());
        let mut best: Option<(usize, Vec<Application>)> = None;
        for (equation, sides) in state.equations.iter().enumerate() {
            for side in 0..2 {
                for &atom in sides[1 - side].atoms.difference(&sides[side].atoms) {
                    let rules = state.rules_for(comparer, &self.flat, &forecast, [equation, side], atom);
                    let failures = self.failures.entry(atom).or_insert(1);
                    *failures += usize::from(rules.is_empty());
                    if rules.len() < 2 {
                        return Some(rules);
                    }
                    best = best
                        .filter(|best| best.1.len() * *failures <= rules.len() * best.0)
                        .or(Some((*failures, rules)));
                }
            }
        }
        best.map(|best| best.1)
    }

    fn describe(&self, terms: &Terms, state: &State, rule: Application, trace: &Trace) -> String {
        let show = |term: Expr| term.display(trace.notation).to_string();
        let show_atom = |atom| show(self.flat.spell_atom(terms, atom, trace));
        let show_variable = |variable| show(Expr::Name(self.flat.spell_variable(terms, variable, trace)));
        let show_equation = |sides: &Equation| {
            self.flat.spell(terms, sides, Relation::Equal, trace).display(trace.notation).to_string()
        };
        let (name, equation, effect) = match rule {
            Application::EagerAssignment { equation, side, variable } => {
                let atoms = state.equations[equation][1 - side].atoms.iter();
                let value = Expr::meet(atoms.map(|&atom| self.flat.spell_atom(terms, atom, trace)).collect());
                ("Eager-Assignment", equation, format!("{} := {}", show_variable(variable), show(value)))
            }
            Application::Decomposition { equation, atom, fillers, .. } => {
                let added = show_equation(&decomposition(&self.flat, terms, fillers));
                ("Decomposition", equation, format!("{} is solved by {added}", show_atom(atom)))
            }
            Application::Extension { equation, variable, atom } => {
                ("Extension", equation, format!("{} gains {}", show_variable(variable), show_atom(atom)))
            }
        };
        format!("{name} on {}: {effect}", show_equation(&state.equations[equation]))
    }
}

/// The equation `C ⊓ B ≡ B` for the fillers B and C.
fn decomposition(flat: &FlatProblem, terms: &Terms, (lower, upper): (TermId, TermId)) -> Equation {
    let lower = flat.filler(terms, lower);
    [flat.filler(terms, upper).meet(&lower), lower]
}

impl State {
    /// The rule applies if one unfinished variable is all that a side has, and the equation has no other.
    fn eager_assignment(&self) -> Option<Application> {
        self.equations.iter().enumerate().find_map(|(equation, sides)| {
            let mut unfinished = (0..2)
                .flat_map(|side| sides[side].variables.iter().map(move |&variable| (side, variable)))
                .filter(|&(_, variable)| !self.is_finished[variable]);
            let (side, variable) = unfinished.next()?;
            (unfinished.next().is_none() && sides[side].atoms.is_empty()).then_some(Application::EagerAssignment {
                equation,
                side,
                variable,
            })
        })
    }

    /// A rule that must fail is left out, and a decomposition that cannot fail makes all others needless.
    fn rules_for(
        &self,
        comparer: &mut Comparer,
        flat: &FlatProblem,
        forecast: &Forecast,
        [equation, side]: [usize; 2],
        atom: TermId,
    ) -> Vec<Application> {
        let FlatTerm { variables, atoms } = &self.equations[equation][side];
        let mut rules = Vec::new();
        if let Some((role, upper)) = comparer.algebra.terms.as_apply(atom) {
            let applies: Vec<_> = atoms.iter().filter_map(|&other| comparer.algebra.terms.as_apply(other)).collect();
            for (_, lower) in applies.into_iter().filter(|other| other.0 == role) {
                let rule = Application::Decomposition { equation, side, atom, fillers: (lower, upper) };
                match forecast.outlook(comparer, lower, upper) {
                    Outlook::Never => {}
                    Outlook::Open if !self.decomposed.contains(&(lower, upper)) => rules.push(rule),
                    Outlook::Open | Outlook::Always => return vec![rule],
                }
            }
        }
        let unfinished = variables.iter().copied().filter(|&variable| !self.is_finished[variable]);
        let may_gain = |&variable: &usize| forecast.outlook(comparer, flat.variables[variable], atom) != Outlook::Never;
        rules.extend(unfinished.filter(may_gain).map(|variable| Application::Extension { equation, variable, atom }));
        rules.retain(|rule| rule.choice().is_none_or(|choice| !self.tried.contains(&choice)));
        rules.reverse();
        rules
    }

    /// Returns false if the rule fails.
    fn apply(&mut self, flat: &FlatProblem, terms: &Terms, rule: Application) -> bool {
        match rule {
            Application::EagerAssignment { equation, side, variable } => {
                self.is_finished[variable] = true;
                self.assign(flat, terms, variable, &self.equations[equation][1 - side].atoms.clone())
            }
            Application::Extension { variable, atom, .. } => self.assign(flat, terms, variable, &[atom].into()),
            Application::Decomposition { equation, side, atom, fillers } => {
                self.equations[equation][side].atoms.insert(atom);
                if self.decomposed.insert(fillers) {
                    self.equations.push(decomposition(flat, terms, fillers).map(|mut side| {
                        side.atoms.extend(side.variables.iter().flat_map(|&variable| &self.assignment[variable]));
                        side
                    }));
                }
                true
            }
        }
    }

    /// Adds atoms to a variable and expands the equations that have it. Returns false if that closes a cycle.
    fn assign(&mut self, flat: &FlatProblem, terms: &Terms, variable: usize, atoms: &BTreeSet<TermId>) -> bool {
        let mut pending: Vec<TermId> = atoms.iter().copied().collect();
        let mut reached = BTreeSet::new();
        while let Some(atom) = pending.pop() {
            if let Some(inner) = flat.variable_in(terms, atom).filter(|&inner| reached.insert(inner)) {
                pending.extend(&self.assignment[inner]);
            }
        }
        self.assignment[variable].extend(atoms);
        for side in self.equations.iter_mut().flatten().filter(|side| side.variables.contains(&variable)) {
            side.atoms.extend(atoms);
        }
        !reached.contains(&variable)
    }
}
