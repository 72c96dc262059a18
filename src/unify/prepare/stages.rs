//! The steps of preparation, in their order: unfold, eliminate, simplify, guard, split.

use std::sync::Arc;

use super::eliminate::Remainder;
use super::guards::guards;
use super::occurs::fails_occurs_check;
use super::relevance::exact_background;
use super::simplify::simplify;
use super::split::split;
use super::unfold::Background;
use crate::limits::Reason;
use crate::reasoner::CyclicRoles;
use crate::term::{Bindings, Groundness, TermId, Terms};
use crate::theory::Goal;
use crate::unify::compare::{Axioms, Comparer};
use crate::unify::part::Part;
use crate::unify::problem::Problem;
use crate::unify::task::{Task, Want};
use crate::unify::terminology::Terminology;

pub(in crate::unify) struct Prepared {
    /// It has taken the problem's terms, and its user must give them back. To it, eliminated variables are defined names.
    pub comparer: Comparer,
    /// `None` if the goals cannot hold.
    pub parts: Result<Option<Vec<Part>>, Reason>,
    pub eliminated: Bindings,
    /// If not, axioms with variables were left out, and the parts may have fewer unifiers than the problem.
    pub is_exact: bool,
}

/// The problem as one part with all its atoms, for the algorithms that take it as it is.
pub(in crate::unify) fn as_written(problem: &mut Problem, terminology: Terminology) -> Prepared {
    let mut comparer = Comparer::new(std::mem::take(&mut problem.terms), terminology, None, &problem.variables);
    comparer.local_atoms = local_atoms(&mut comparer, problem, &problem.goals);
    let whole = Part { variables: problem.variables.clone(), goals: problem.goals.clone() };
    Prepared { comparer, parts: Ok(Some(vec![whole])), eliminated: Bindings::default(), is_exact: true }
}

/// `guarded` are the terms that must stay satisfiable.
pub(in crate::unify) fn prepare(problem: &mut Problem, guarded: &[TermId], task: &Task) -> Result<Prepared, Reason> {
    // To raise a value keeps `s ⋢ t` true if t is ground. Otherwise a value may need an atom that no goal demands.
    let uses_all_atoms = task.want == Want::Local || problem.has_open_negation();
    let exact = exact_background(problem, guarded, uses_all_atoms);
    let is_exact = exact.is_some();
    let (Background { terminology, axioms }, goals) = match exact {
        Some(background) => (background, problem.goals.clone()),
        None => Background::approximate(&mut problem.terms, &problem.tbox, &problem.variables, &problem.goals),
    };
    let Terminology { definitions, owners } = terminology;
    let may_choose_open_atoms =
        || uses_all_atoms || !is_matching(&problem.terms, &definitions, &problem.variables, &goals);
    // Beside other axioms, a value may have a class whose told superclasses have the variable. That closes cycles
    // which the axioms do not have by themselves.
    let has_any_cycle = problem.terminology.is_none() && {
        let mut groundness = Groundness::new(&problem.variables);
        owners.values().any(|&owner| !groundness.is_ground(&problem.terms, &definitions, owner))
            && may_choose_open_atoms()
    };
    let needs_reasoner = has_any_cycle
        || !axioms.is_empty()
        || !problem.terms.loops().is_empty()
        || (problem.mentions_nothing() && problem.uses_nothing(&definitions));
    let mut axioms = needs_reasoner.then(|| Axioms::new(&problem.terms, axioms, definitions.clone()));
    if let Some(axioms) = axioms.as_mut().filter(|_| may_choose_open_atoms()) {
        axioms.cyclic_roles = if has_any_cycle {
            CyclicRoles::all(&problem.terms, &axioms.tbox)
        } else {
            CyclicRoles::find(&problem.terms, &mut axioms.reasoner, &axioms.tbox, &task.budget)?
        };
    }

    let mut rest = Remainder {
        variables: problem.variables.clone(),
        goals,
        bindings: (*definitions).clone(),
        takes_only_ground_values: axioms.as_ref().is_some_and(|axioms| !axioms.cyclic_roles.is_empty()),
    };
    rest.eliminate_equations(&problem.terms);
    // Under cyclic axioms, a local unifier may need Y lower than its bounds, so that `r(Y)` can serve another variable.
    if !uses_all_atoms && !rest.takes_only_ground_values {
        rest.eliminate_upper_bounds(&mut problem.terms);
    }
    let eliminated = problem.variables.iter().filter_map(|name| Some((*name, *rest.bindings.get(name)?))).collect();
    let terminology = Terminology { definitions: Arc::new(rest.bindings), owners };
    axioms.iter_mut().for_each(|axioms| axioms.reasoner.extend_definitions(terminology.definitions.clone()));

    let mut comparer = Comparer::new(std::mem::take(&mut problem.terms), terminology, axioms, &rest.variables);
    let parts = simplify(&mut comparer, &rest.goals, &task.budget).map(|goals| {
        let mut goals = goals.filter(|goals| !fails_occurs_check(&mut comparer, goals))?;
        let may_cycle = comparer.has_cyclic_roles() && demands_an_open_existential(&mut comparer, &goals);
        goals.append(&mut guards(&mut comparer, guarded)?);
        if uses_all_atoms || may_cycle {
            comparer.local_atoms = local_atoms(&mut comparer, problem, &rest.goals);
        }
        // An atom with a variable ties that variable to any other that may take the atom.
        let is_tied = comparer.local_atoms.clone().iter().any(|&atom| !comparer.is_ground(comparer.owned(atom)));
        Some(if is_tied || task.want == Want::Local {
            vec![Part { variables: rest.variables, goals }]
        } else {
            split(&comparer.terms, &comparer.terminology.definitions, &rest.variables, &goals)
        })
    });
    Ok(Prepared { comparer, parts, eliminated, is_exact })
}

/// Whether each goal has a ground side. Then no value needs an atom with a variable.
fn is_matching(terms: &Terms, definitions: &Bindings, variables: &[TermId], goals: &[Goal]) -> bool {
    let mut groundness = Groundness::new(variables);
    goals.iter().all(|goal| goal.sides().into_iter().any(|side| groundness.is_ground(terms, definitions, side)))
}

/// Whether a variable can come to need an atom with a variable.
fn demands_an_open_existential(comparer: &mut Comparer, goals: &[Goal]) -> bool {
    goals.iter().any(|goal| {
        !comparer.is_ground(goal.left) && !comparer.is_variable(goal.right) && !comparer.is_ground(goal.right)
    })
}

/// The non-variable atoms of the problem as written, sorted. With `s(C)` comes `t(C)` for a transitive subrole t.
fn local_atoms(comparer: &mut Comparer, problem: &Problem, goals: &[Goal]) -> Arc<[TermId]> {
    let of_axioms = comparer.axioms.iter().flat_map(|axioms| axioms.tbox.sides());
    let written = problem.written_atoms.iter().chain(comparer.terminology.definitions.values()).copied();
    let sides = problem.goals.iter().chain(goals).flat_map(Goal::sides);
    let mut atoms = comparer.terms.subterms(sides.chain(written).chain(of_axioms));
    atoms.retain(|&atom| {
        let is_range = comparer.terms.as_apply(atom).is_some_and(|(role, _)| role.inverted().is_some());
        comparer.is_plain_atom(atom) && !comparer.is_variable(atom) && comparer.nothing() != Some(atom) && !is_range
    });
    if let Some(roles) = comparer.axioms.as_ref().map(|axioms| axioms.reasoner.roles()) {
        let applies: Vec<_> = atoms.iter().filter_map(|&atom| comparer.terms.as_apply(atom)).collect();
        for transitive in roles.transitive() {
            let above = applies.iter().filter(|(role, _)| roles.is_below(transitive, *role));
            atoms.extend(above.map(|&(_, filler)| comparer.terms.apply(transitive, filler)));
        }
        atoms.sort_unstable();
        atoms.dedup();
    }
    atoms.into()
}
