//! A working copy of a theory, in which substitutions are stored, checked and used in side problems.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result, location};
use crate::limits::{Budget, Reason};
use crate::ontology::{Kind, Language, Naming, Ontology};
use crate::reasoner::Axiom;
use crate::syntax::Form;
use crate::term::{Bindings, Copier, Evaluator, Groundness, Name, TermId, TermSet};
use crate::theory::{Goal, Theory, Unifier};
use crate::unify::{Among, Counters, Engine, Fault, Options, Problem, Request, Task, Verifier, check_setting, search};

pub(super) struct Workspace {
    pub theory: Theory,
    pub naming: Naming,
    engine: Engine,
    pub budget: Budget,
    reads_simultaneously: bool,
    /// The full definitions that values must be read through, because they have variables.
    open_definitions: Arc<Bindings>,
    /// What values may have. It is taken before a substitution adds its own names to the theory.
    language: Language,
}

/// A value for each variable of the theory. A variable that occurs in a value stands for itself.
pub(super) type Values = Vec<TermId>;

/// Takes a side question that the background leaves open as a no. Only the clock ends the search.
pub(super) fn or_skip<T: Default>(result: Result<T>) -> Result<T> {
    match result.as_ref().map_err(Error::kind) {
        Err(ErrorKind::Undecided(reason)) if !matches!(reason, Reason::Timeout | Reason::Interrupted) => {
            Ok(T::default())
        }
        _ => result,
    }
}

impl Workspace {
    pub fn new(theory: &Theory, options: &Options) -> Self {
        let mut theory = theory.whole().unwrap_or(theory).clone();
        let terms = &mut theory.background.terms;
        let mut bodies = theory.background.tbox.bodies(terms, Axiom::is_equivalence);
        if terms.find_cycle(bodies.keys(), |name| bodies.get(&name).copied()).is_some() {
            bodies.clear();
        }
        let mut groundness = Groundness::new(&theory.variables);
        let open = bodies.pairs().filter(|&(name, _)| !groundness.is_ground(terms, &bodies, name));
        let open_definitions = Arc::new(open.collect());
        let (language, budget) = (theory.language(), options.budget());
        let &Options { naming, engine, reads_simultaneously, .. } = options;
        Self { theory, naming, engine, budget, reads_simultaneously, open_definitions, language }
    }

    /// The values of a substitution that is read as acyclic definitions.
    pub fn read(&mut self, unifier: &Unifier) -> Result<Values> {
        let bindings = self.theory.resolve(unifier)?;
        self.unfold(&bindings, &self.theory.variables.clone())
    }

    /// The same, unless a variable occurs in its own value or the options ask for it. Then the substitution is
    /// simultaneous: each variable in a value stands for itself, and only helpers are replaced by their values.
    pub fn read_substitution(&mut self, unifier: &Unifier) -> Result<Values> {
        let (mut bindings, variables) = (self.theory.resolve(unifier)?, self.theory.variables.clone());
        let cycle = self.theory.background.terms.find_cycle(bindings.keys(), |name| bindings.get(&name).copied());
        if cycle.is_none() && !self.reads_simultaneously {
            return self.unfold(&bindings, &variables);
        }
        let values = Vec::from_iter(variables.iter().map(|name| *bindings.get(name).unwrap_or(name)));
        let variables = TermSet::from_iter(variables);
        bindings.retain(|name, _| !variables.contains(name));
        self.unfold(&bindings, &values)
    }

    /// The same, with a fresh variable for each one that occurs in a value and has another value itself. The result is
    /// as general on the theory's variables, and it can be read as acyclic definitions.
    pub fn read_apart(&mut self, unifier: &Unifier) -> Result<Values> {
        let values = self.read_substitution(unifier)?;
        let (parameters, variables) = (self.parameters(&values), &self.theory.variables);
        let moved = variables.iter().zip(&values).filter(|(name, value)| name != value).map(|(&name, _)| name);
        let moved = Vec::from_iter(moved.filter(|name| parameters.binary_search(name).is_ok()));
        let fresh = self.fresh_names("_", moved.len(), &[&parameters[..], variables].concat());
        Ok(self.replace(&values, &moved, &fresh))
    }

    /// `roots` with `bindings` and the open definitions applied, until no name is left that has one.
    fn unfold(&mut self, bindings: &Bindings, roots: &[TermId]) -> Result<Values> {
        let mut names: Vec<TermId> = bindings.keys().collect();
        names.sort_unstable();
        let mut evaluator = Evaluator::new(self.open_definitions.clone());
        evaluator.substitute(bindings.pairs());
        let terms = &mut self.theory.background.terms;
        match terms.find_cycle(names, |name| evaluator.binding(name)) {
            Some(cycle) => {
                Err(Error::invalid(format!("a value depends on itself: {}", self.theory.spell_cycle(&cycle))))
            }
            None => Ok(roots.iter().map(|&root| evaluator.value(terms, root)).collect()),
        }
    }

    pub fn spell(&self, variables: &[TermId], values: &[TermId]) -> Unifier {
        let background = &self.theory.background;
        Unifier::shared(&background.signature, &background.terms, variables, values, self.naming)
    }

    /// The names in `values` that stand for any term: variables with no value, and those that start with `_`.
    pub fn parameters(&self, values: &[TermId]) -> Vec<TermId> {
        let background = &self.theory.background;
        let is_helper = |name| background.signature.spell_name(name, Naming::Ids).is_helper();
        let mut names = background.terms.subterms(values.iter().copied());
        names.retain(|term| {
            background.terms.as_name(*term).is_some_and(is_helper) || self.theory.variables.contains(term)
        });
        names
    }

    /// The names `{prefix}1`, `{prefix}2`, … that are not among `taken`.
    pub fn fresh_names(&mut self, prefix: &str, count: usize, taken: &[TermId]) -> Vec<TermId> {
        let background = &mut self.theory.background;
        let name = |number| {
            let name = background.signature.intern(Kind::Class, Form::Word, &format!("{prefix}{number}"));
            background.terms.name(Name(name))
        };
        (1usize..).map(name).filter(|name| !taken.contains(name)).take(count).collect()
    }

    /// `values` with each of `names` replaced, all at once.
    pub fn replace(&mut self, values: &[TermId], names: &[TermId], by: &[TermId]) -> Values {
        self.theory.background.terms.replace(values, names.iter().copied().zip(by.iter().copied()).collect())
    }

    /// The theory's problem, and `entries` as bindings in its store.
    pub fn problem_with(&mut self, entries: impl Iterator<Item = (TermId, TermId)>) -> Result<(Problem, Bindings)> {
        let written = self.theory.written_atoms.len();
        self.theory.written_atoms.extend(entries.filter(|(name, value)| name != value).flat_map(<[TermId; 2]>::from));
        let problem = self.theory.restricted_problem();
        self.theory.written_atoms.truncate(written);
        let mut problem = problem?;
        check_setting(&mut problem)?;
        let bindings = problem.written_atoms[written..].chunks(2).map(|entry| (entry[0], entry[1])).collect();
        Ok((problem, bindings))
    }

    /// Why `values` are no unifier, in words.
    pub fn fault(&mut self, values: &[TermId]) -> Result<Option<String>> {
        let variables = self.theory.variables.clone();
        let (mut problem, bindings) = self.problem_with(variables.into_iter().zip(values.iter().copied()))?;
        Ok(self.foreign_name(values).or_else(|| self.fault_in(&mut problem, &bindings)))
    }

    /// The same, if they have a name outside the language of values.
    pub fn foreign_name(&self, values: &[TermId]) -> Option<String> {
        let Ontology { terms, signature, .. } = &self.theory.background;
        let mut names = terms.subterms(values.iter().copied()).into_iter().filter_map(|term| terms.as_name(term));
        let name = signature.spell_name(names.find(|&name| !self.language.has(name))?, self.naming);
        let name = name.display(self.theory.notation());
        Some(format!("a value may have {name} only if the problem or its background has that, or one below it"))
    }

    pub fn fault_in(&self, problem: &mut Problem, bindings: &Bindings) -> Option<String> {
        let spell = |problem: &Problem, term| {
            self.theory
                .background
                .signature
                .spell_term(&problem.terms, term, self.naming)
                .display(self.theory.notation())
                .to_string()
        };
        Verifier::new(problem).check(problem, bindings).err().map(|fault| match fault {
            Fault::Cycle(names) => format!("the value of {} depends on itself", spell(problem, names[0])),
            Fault::Unsatisfiable(term) => format!("it makes {} unsatisfiable", spell(problem, term)),
            Fault::Unit(name) => format!("the unit occurs in the value of {}", spell(problem, name)),
            Fault::Restriction(name) => format!("the value of {} breaks a restriction", spell(problem, name)),
            Fault::Goal(position) => {
                let stated = self.theory.stated(&self.theory.goals[position..=position], self.naming).remove(0);
                let place = location(&stated.place).map(|place| format!(" at {place}")).unwrap_or_default();
                format!("the goal{place} fails: {}", stated.goal.display(self.theory.notation()))
            }
        })
    }

    /// The solutions of other goals over the same background, as the values of `variables`.
    pub fn solve(&mut self, variables: &[TermId], goals: &[Goal], request: Request) -> Result<Vec<Values>> {
        Ok(self.solve_among(variables, goals, request)?.0)
    }

    /// The same, with the unifiers among which they are minimal.
    pub fn solve_among(
        &mut self,
        variables: &[TermId],
        goals: &[Goal],
        request: Request,
    ) -> Result<(Vec<Values>, Among)> {
        let own = std::mem::replace(&mut self.theory.variables, variables.to_vec());
        let mut problem = Problem::with_goals(&self.theory, goals);
        self.theory.variables = own;
        let counters = Counters::default();
        let options = Options::new(request).with_engine(self.engine);
        let task = Task { budget: self.budget.clone(), ..Task::new(&options, &counters) };
        let (mut found, mut copier) = (Vec::new(), Copier::default());
        let answer = search(&mut problem, &task, |problem, bindings| {
            let mut evaluator = Evaluator::new(Arc::new(bindings.clone()));
            let value = |&name: &TermId| {
                let value = evaluator.value(&mut problem.terms, name);
                copier.copy(&problem.terms, &mut self.theory.background.terms, value)
            };
            found.push(problem.variables.iter().map(value).collect());
            Ok(ControlFlow::Continue(()))
        })?;
        // A search may know that there is a solution, and give out before it has a minimal one.
        let failure = answer.reason.filter(|_| found.is_empty() || answer.may_not_be_minimal);
        failure.map_or(Ok((found, answer.among)), |reason| Err(reason.into()))
    }
}
