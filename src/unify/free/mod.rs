//! Unification with acyclic definitions at most: the setting of the paper.

mod cycles;
mod dimacs;
mod encoding;
mod flat;
mod guess;
mod joins;
mod judge;
mod occurs;
mod rules;
mod side;
mod sieve;
mod simplify;

use std::sync::Arc;

pub(crate) use flat::FlatProblem;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::eliminate::Remainder;
use super::minimise::Solution;
use super::problem::Terminology;
use super::product::{Product, Space};
use super::search::Plan;
use super::split::{Part, split};
use super::{Engine, Problem, Task, Trace, Want};
use crate::limits::Reason;
use crate::term::{Bindings, Copier, Evaluator, TermId, Terms};
use crate::theory::Goal;
use judge::Judge;
use sieve::{Assignment, Sieve};

/// Values with more atoms than this are not searched for redundant ones, which takes quadratic time.
const MAX_TIDIED_WIDTH: usize = 200;

pub(super) struct FreeSpace {
    terms: Terms,
    judge: Judge,
    evaluator: Evaluator,
}

/// Simplifies, splits, and finds the first solution of every part. `None` if there is no local unifier.
pub(super) fn plan(problem: &mut Problem, terminology: &Terminology, task: &Task) -> Result<Option<Plan>, Reason> {
    let Some((judge, parts)) = task.counters.time("simplify", || prepare(problem, terminology, task))? else {
        return Ok(None);
    };
    let terminology = judge.terminology.clone();
    let eliminated: Bindings =
        problem.variables.iter().filter_map(|name| Some((*name, *terminology.definitions.get(name)?))).collect();
    task.counters.add_plan(eliminated.len(), parts.len());
    let settle = |terms, parts| (FreeSpace::new(terms, judge), parts);
    let open = |from: &Terms, parts: &[Part]| FreeSpace::open(from, &terminology, parts);
    let product = task.counters.time("search", || Product::new(&mut problem.terms, &parts, settle, open, task))?;
    Ok(product.map(|product| Plan { eliminated, solutions: Box::new(product), gap: problem.gap() }))
}

/// The parts, and a judge for whom the eliminated variables are defined names.
fn prepare(
    problem: &mut Problem,
    terminology: &Terminology,
    task: &Task,
) -> Result<Option<(Judge, Vec<Part>)>, Reason> {
    if matches!(task.engine, Engine::Rules | Engine::Guess) {
        return Ok(Some((Judge::new(terminology.clone(), &problem.variables), vec![whole(problem, terminology)])));
    }
    let needs_all_atoms = task.want == Want::Local || problem.has_negative_goals();
    let bindings = (*terminology.definitions).clone();
    let mut rest = Remainder { variables: problem.variables.clone(), goals: problem.goals.clone(), bindings };
    rest.eliminate_equations(&problem.terms);
    if !needs_all_atoms {
        rest.eliminate_upper_bounds(&mut problem.terms);
    }
    let terminology = Terminology { definitions: Arc::new(rest.bindings), owners: terminology.owners.clone() };
    let mut judge = Judge::new(terminology.clone(), &rest.variables);
    let Some(goals) = simplify::simplify(&mut judge, &problem.terms, &rest.goals, &task.budget)? else {
        return Ok(None);
    };
    if occurs::fails_occurs_check(&mut judge, &problem.terms, &goals) {
        return Ok(None);
    }
    let atoms = if needs_all_atoms { local_atoms(problem, &terminology) } else { Vec::new() };
    // An atom with a variable ties that variable to any other that may take the atom.
    if task.want == Want::Local || !atoms.iter().all(|&atom| judge.is_ground(&problem.terms, judge.owned(atom))) {
        return Ok(Some((judge, vec![Part { atoms, variables: rest.variables, goals }])));
    }
    let mut parts = split(&problem.terms, &terminology.definitions, &rest.variables, &goals);
    parts
        .iter_mut()
        .filter(|part| part.goals.iter().any(Goal::is_negative))
        .for_each(|part| part.atoms.clone_from(&atoms));
    Ok(Some((judge, parts)))
}

fn whole(problem: &Problem, terminology: &Terminology) -> Part {
    Part {
        variables: problem.variables.clone(),
        goals: problem.goals.clone(),
        atoms: local_atoms(problem, terminology),
    }
}

/// The non-variable atoms of the problem as written.
fn local_atoms(problem: &Problem, terminology: &Terminology) -> Vec<TermId> {
    let sides = problem.goals.iter().flat_map(Goal::sides);
    let roots = sides.chain(problem.written_atoms.iter().chain(terminology.definitions.values()).copied());
    let mut atoms = problem.terms.subterms(roots);
    let variables: FxHashSet<_> = problem.variables.iter().collect();
    atoms.retain(|atom| {
        problem.terms.is_atom(*atom) && !variables.contains(atom) && !terminology.definitions.contains_key(atom)
    });
    atoms
}

/// The problem as DIMACS CNF.
pub(crate) fn dimacs(
    problem: &Problem,
    terminology: &Terminology,
    trace: &Trace,
    task: &Task,
) -> Result<String, Reason> {
    let (mut space, parts) = FreeSpace::open(&problem.terms, terminology, &[whole(problem, terminology)]);
    let spell = |space: &FreeSpace, term| {
        trace.signature.spell_term(&space.terms, term, trace.naming).display(trace.notation).to_string()
    };
    dimacs::write(&mut space, &parts[0], spell, task)
}

impl FreeSpace {
    fn new(terms: Terms, judge: Judge) -> Self {
        Self { terms, evaluator: Evaluator::new(judge.terminology.definitions.clone()), judge }
    }

    /// Copies `parts` to a new store, with the definitions that they use.
    fn open(from: &Terms, terminology: &Terminology, parts: &[Part]) -> (Self, Vec<Part>) {
        let (mut terms, mut copier) = (Terms::default(), Copier::default());
        let mut copy = |term| copier.copy(from, &mut terms, term);
        let copies: Vec<Part> = parts.iter().map(|part| part.map(&mut copy)).collect();
        let (mut definitions, mut owners) = (Bindings::default(), Bindings::default());
        let binding = |name| terminology.definitions.get(&name).or(terminology.owners.get(&name)).copied();
        for name in from.reachable(parts.iter().flat_map(Part::roots), binding) {
            definitions.extend(terminology.definitions.get(&name).map(|&body| (copy(name), copy(body))));
            owners.extend(terminology.owners.get(&name).map(|&owner| (copy(name), copy(owner))));
        }
        let variables: Vec<TermId> = copies.iter().flat_map(|part| &part.variables).copied().collect();
        let terminology = Terminology { definitions: Arc::new(definitions), owners };
        let mut judge = Judge::new(terminology, &variables);
        copies.iter().flat_map(|part| &part.goals).for_each(|goal| judge.tell(&terms, goal));
        (Self::new(terms, judge), copies)
    }

    /// The substitution that `atoms` induce, unless they are cyclic. The evaluator keeps it.
    fn solution(&mut self, variables: &[TermId], atoms: &Assignment) -> Option<Solution> {
        let Self { terms, judge, evaluator } = self;
        let owned = |atoms: &[TermId]| atoms.iter().map(|&atom| judge.owned(atom)).collect::<SmallVec<[_; 8]>>();
        let assignment: Vec<TermId> = atoms.iter().map(|atoms| terms.meet(&owned(atoms))).collect();
        evaluator.substitute(variables.iter().copied().zip(assignment.iter().copied()));
        let open: Vec<TermId> = assignment.iter().copied().filter(|&meet| !judge.is_ground(terms, meet)).collect();
        let binding = |name| evaluator.binding(name).filter(|_| !judge.is_known_ground(name));
        if terms.find_cycle(open, binding).is_some() {
            return None;
        }
        Some(Solution { values: assignment.iter().map(|&meet| evaluator.value(terms, meet)).collect(), assignment })
    }

    /// Whether the last solution satisfies `goals`.
    fn solves(&mut self, goals: &[Goal]) -> bool {
        let Self { terms, evaluator, .. } = self;
        goals
            .iter()
            .all(|goal| goal.map(|side| evaluator.value(terms, side)).holds(|sub, sup| terms.is_below(sub, sup)))
    }
}

impl AsRef<Terms> for FreeSpace {
    fn as_ref(&self) -> &Terms {
        &self.terms
    }
}

impl AsMut<Terms> for FreeSpace {
    fn as_mut(&mut self) -> &mut Terms {
        &mut self.terms
    }
}

impl Space for FreeSpace {
    type Engine = Sieve;

    fn start(&mut self, part: &Part, task: &Task) -> Result<Sieve, Reason> {
        Sieve::new(self, part, task)
    }

    fn next(
        &mut self,
        sieve: &mut Sieve,
        part: &Part,
        last: Option<&Solution>,
        task: &Task,
    ) -> Result<Option<Solution>, Reason> {
        sieve.next(self, part, last, task)
    }

    fn tidy(&mut self, part: &Part, solution: &Solution) -> Vec<TermId> {
        if solution.assignment == solution.values {
            return solution.values.clone();
        }
        let Self { terms, evaluator, .. } = self;
        evaluator.substitute(part.variables.iter().copied().zip(solution.assignment.iter().copied()));
        let tidy = |&meet: &TermId| {
            let mut atoms = terms.conjuncts(meet).to_vec();
            for position in (0..if atoms.len() > MAX_TIDIED_WIDTH { 0 } else { atoms.len() }).rev() {
                let value = evaluator.value(terms, atoms[position]);
                let mut covers = |other: TermId| {
                    let other = evaluator.value(terms, other);
                    terms.is_below(other, value)
                };
                if atoms.iter().any(|&other| other != atoms[position] && covers(other)) {
                    atoms.remove(position);
                }
            }
            terms.meet(&atoms)
        };
        solution.assignment.iter().map(tidy).collect()
    }
}
