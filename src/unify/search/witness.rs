//! Last tries for a unifier before the verdict is `unknown`. Each proposes substitutions, and the verifier decides.

use rustc_hash::FxHashSet;

use crate::limits::{Budget, Reason};
use crate::subset::minimal_subset;
use crate::term::{Bindings, Groundness, TermId, TermMap, Terms};
use crate::unify::encode::{Abduction, Choice};
use crate::unify::output::{Presenter, Verifier};
use crate::unify::problem::{BackgroundKind, Problem};
use crate::unify::request::{Task, Want};
use crate::unify::strategy::Profile;

/// The verifier may read so many axioms and goals in all for substitutions that are only proposed.
const VERIFIED_STATEMENTS: usize = 150_000;
/// The goals are searched this deep for the bounds of variables.
const MAX_BOUND_DEPTH: usize = 16;

/// How many proposals are worth a verification. With variables in the axioms, each takes a reasoner of its own.
pub(super) fn affordable_tries(problem: &Problem) -> usize {
    (VERIFIED_STATEMENTS / (problem.tbox.axioms.len() + problem.goals.len() + 1)).clamp(3, 100)
}

struct Judge<'a> {
    presenter: Presenter,
    verifier: Verifier,
    budget: &'a Budget,
    /// How many more verifications the present kind of try may take.
    tries: usize,
}

/// A verified unifier. For a list, it is raised as far as dropping its atoms allows.
pub(super) fn find(problem: &mut Problem, profile: &Profile, task: &Task) -> Result<Option<Bindings>, Reason> {
    let (presenter, verifier, tries) =
        (Presenter::new(problem), Verifier::for_search(problem, profile), affordable_tries(problem));
    let mut judge = Judge { presenter, verifier, budget: &task.budget, tries: tries / 3 + 1 };
    let mut found = at_bounds(problem, &mut judge)?;
    if found.is_none() && problem.background.kind == BackgroundKind::OpenAxioms {
        judge.tries = 2 * tries;
        found = by_open_axioms(problem, &mut judge)?;
    }
    judge.tries = tries;
    match found {
        Some(unifier) if task.want == Want::Minimal => raise(problem, &mut judge, unifier).map(Some),
        found => Ok(found),
    }
}

impl Judge<'_> {
    /// `values` as they are shown, if they are a unifier and a try is left.
    fn accept(&mut self, problem: &mut Problem, values: &Bindings) -> Result<Option<Bindings>, Reason> {
        self.budget.check()?;
        let Some(left) = self.tries.checked_sub(1) else { return Ok(None) };
        let shown = self.presenter.present(problem, values);
        self.tries = left;
        Ok(self.verifier.check(problem, &shown).is_ok().then_some(shown))
    }
}

/// Tries each variable at its ground lower bounds, at the meet of its ground upper bounds, and at the unit.
fn at_bounds(problem: &mut Problem, judge: &mut Judge) -> Result<Option<Bindings>, Reason> {
    let candidates = candidates(problem);
    // First all variables move on together, and then they are counted through.
    let longest = candidates.iter().map(Vec::len).max().unwrap_or(1);
    let together = (0..longest).map(|at| Vec::from_iter(candidates.iter().map(|own| own[at.min(own.len() - 1)])));
    let count = candidates.iter().fold(1, |count: usize, own| count.saturating_mul(own.len()));
    let counted = (0..count).map(|mut number| {
        let digit = |own: &Vec<TermId>| {
            let rest = number / own.len();
            own[std::mem::replace(&mut number, rest) % own.len()]
        };
        candidates.iter().map(digit).collect()
    });
    let mut seen = FxHashSet::default();
    for values in together.chain(counted).filter(|values| seen.insert(values.clone())).take(judge.tries) {
        let values = problem.variables.iter().copied().zip(values).collect();
        if let Some(unifier) = judge.accept(problem, &values)? {
            return Ok(Some(unifier));
        }
    }
    Ok(None)
}

/// For each variable, the ground terms that stand opposite it in the positive goals, and the unit.
fn candidates(Problem { terms, variables, goals, background, .. }: &mut Problem) -> Vec<Vec<TermId>> {
    let (mut groundness, mut seen) = (Groundness::new(variables), FxHashSet::default());
    let [mut lower, mut upper] = [(); 2].map(|()| TermMap::<Vec<TermId>>::default());
    let positive = goals.iter().filter(|goal| !goal.is_negative()).flat_map(|goal| goal.axiom().inclusions());
    let mut pending = Vec::from_iter(positive.map(|pair| (pair, 0)));
    while let Some(((sub, sup), depth)) = pending.pop().filter(|_| seen.len() < VERIFIED_STATEMENTS) {
        let mut is_ground = |term| groundness.is_ground(terms, background.definitions(), term);
        if is_ground(sub) {
            terms.conjuncts(sup).iter().for_each(|&atom| lower.get_or_insert_with(atom, Vec::new).push(sub));
        }
        upper.get_or_insert_with(sub, Vec::new).extend(terms.conjuncts(sup).iter().filter(|&&atom| is_ground(atom)));
        let links = |term| terms.conjuncts(term).iter().filter_map(|&atom| terms.as_apply(atom));
        let pairs = links(sub)
            .flat_map(|own| links(sup).filter(move |other| other.0 == own.0).map(move |other| (own.1, other.1)));
        let pairs = pairs.take(if depth < MAX_BOUND_DEPTH { VERIFIED_STATEMENTS } else { 0 });
        pending.extend(pairs.filter(|&pair| seen.insert(pair)).map(|pair| (pair, depth + 1)));
    }
    let of_variable = |variable: &TermId| {
        let mut values = lower.remove(variable).unwrap_or_default();
        values.extend([terms.meet(&upper.remove(variable).unwrap_or_default()), Terms::top()]);
        let mut seen = FxHashSet::default();
        values.retain(|&value| seen.insert(value));
        values
    };
    variables.iter().map(of_variable).collect()
}

fn values_of(problem: &mut Problem, choices: &[Choice]) -> Bindings {
    let mut atoms = TermMap::<Vec<TermId>>::default();
    choices.iter().for_each(|choice| atoms.get_or_insert_with(choice.variable, Vec::new).push(choice.atom));
    atoms.iter().map(|(variable, atoms)| (variable, problem.terms.meet(atoms))).collect()
}

/// A proposal that fails has too many atoms for a negative goal or for disjointness. The next one lacks one of those.
fn by_open_axioms(problem: &mut Problem, judge: &mut Judge) -> Result<Option<Bindings>, Reason> {
    let (mut search, mut is_first) = (Abduction::new(problem), true);
    while judge.tries > 0
        && let Some(choices) = search.next(&mut problem.terms, judge.budget)?
    {
        let values = values_of(problem, &choices);
        if let Some(unifier) = judge.accept(problem, &values)? {
            return Ok(Some(unifier));
        }
        if std::mem::take(&mut is_first) {
            search.keep_variables_apart(problem);
            continue;
        }
        // Without its positive goals, the verifier tells whether some of the choices are too many already.
        let goals = problem.goals.clone();
        problem.goals.retain(|goal| goal.is_negative());
        let culprits = minimal_subset(&choices, |kept| {
            let values = values_of(problem, kept);
            Ok(judge.tries > 0 && judge.accept(problem, &values)?.is_none())
        });
        problem.goals = goals;
        search.forbid(&culprits?);
    }
    Ok(None)
}

/// Drops one atom after the other, at any depth, while the rest is a unifier.
fn raise(problem: &mut Problem, judge: &mut Judge, mut unifier: Bindings) -> Result<Bindings, Reason> {
    for variable in problem.variables.clone() {
        let mut position = 0;
        while judge.tries > 0
            && let Some(higher) = without_atom(&mut problem.terms, unifier[&variable], &mut { position })
        {
            let mut values = unifier.clone();
            values.insert(variable, higher);
            match judge.accept(problem, &values)? {
                Some(better) if better[&variable] != unifier[&variable] => unifier = better,
                _ => position += 1,
            }
        }
    }
    Ok(unifier)
}

/// `term` without the atom at `position`, counted as it is written. `None` if it has fewer atoms.
fn without_atom(terms: &mut Terms, term: TermId, position: &mut usize) -> Option<TermId> {
    let mut atoms = terms.conjuncts(term).to_vec();
    for at in 0..atoms.len() {
        let Some(later) = position.checked_sub(1) else {
            atoms.remove(at);
            return Some(terms.meet(&atoms));
        };
        *position = later;
        let link = terms.as_apply(atoms[at]).filter(|&(role, _)| !terms.is_free(role));
        if let Some(filler) = link.and_then(|(_, filler)| without_atom(terms, filler, position)) {
            atoms[at] = terms.with_children(atoms[at], &[filler]);
            return Some(terms.meet(&atoms));
        }
    }
    None
}
