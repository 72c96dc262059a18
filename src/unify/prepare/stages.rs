//! The steps of preparation, in their order: unfold, eliminate, simplify, guard, split.

use std::sync::Arc;

use super::atoms::{Attempt, heads, local_atoms};
use super::eliminate::Remainder;
use super::guards::guards;
use super::occurs::fails_occurs_check;
use super::relevance::exact_background;
use super::simplify::simplify;
use super::split::split;
use super::unfold::Background;
use crate::limits::Reason;
use crate::reasoner::CyclicRoles;
use crate::syntax::Setting;
use crate::term::{Bindings, Groundness, TermId, TermSet, Terms};
use crate::theory::Goal;
use crate::unify::compare::{Axioms, Comparer, Distinctions};
use crate::unify::part::Part;
use crate::unify::problem::{Negations, Problem};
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
pub(in crate::unify) fn as_written(problem: &mut Problem, terminology: Terminology, attempt: Attempt) -> Prepared {
    let mut comparer = Comparer::new(std::mem::take(&mut problem.terms), terminology, None, &problem.variables);
    comparer.local_atoms = local_atoms(&mut comparer, problem, &problem.goals);
    if attempt == Attempt::Wide {
        let atoms = comparer.local_atoms.clone();
        comparer.distinctions = Distinctions::Any(heads(&mut comparer, &atoms));
    }
    let whole = Part { variables: problem.variables.clone(), goals: problem.goals.clone() };
    Prepared { comparer, parts: Ok(Some(vec![whole])), eliminated: Bindings::default(), is_exact: true }
}

/// `guarded` are the terms that must stay satisfiable.
pub(in crate::unify) fn prepare(
    problem: &mut Problem,
    guarded: &[TermId],
    attempt: Attempt,
    task: &Task,
) -> Result<Prepared, Reason> {
    let negations = problem.negations();
    // To raise a value keeps `s ⋢ t` true if t is ground. Otherwise a value may need an atom that no goal demands.
    let uses_all_atoms = task.want == Want::Local || negations != Negations::GroundOnTheRight;
    let exact = exact_background(problem, guarded, uses_all_atoms);
    let is_exact = exact.is_some();
    let (Background { terminology, axioms }, goals) = match exact {
        Some(background) => (background, problem.goals.clone()),
        None => Background::approximate(&mut problem.terms, &problem.tbox, &problem.variables, &problem.goals),
    };
    let Terminology { definitions, owners } = terminology;
    // Cycles matter only if a value can have a variable, and the setting forbids them.
    let minds_cycles = || {
        problem.setting != Setting::Hybrid
            && (uses_all_atoms || !is_matching(&problem.terms, &definitions, &problem.variables, &goals))
    };
    // Beside other axioms, a value may have a class whose told superclasses have the variable. That closes cycles
    // which the axioms do not have by themselves.
    let has_any_cycle = problem.terminology.is_none() && {
        let mut groundness = Groundness::new(&problem.variables);
        owners.values().any(|&owner| !groundness.is_ground(&problem.terms, &definitions, owner)) && minds_cycles()
    };
    let needs_reasoner = has_any_cycle
        || !axioms.is_empty()
        || !problem.terms.loops().is_empty()
        || (problem.mentions_nothing() && problem.uses_nothing(&definitions));
    let mut axioms = needs_reasoner.then(|| Axioms::new(&problem.terms, axioms, definitions.clone()));
    if let Some(axioms) = axioms.as_mut().filter(|_| minds_cycles()) {
        axioms.cyclic_roles = if has_any_cycle {
            CyclicRoles::all(&problem.terms, &axioms.tbox)
        } else {
            CyclicRoles::find(&problem.terms, &mut axioms.reasoner, &axioms.tbox, &task.budget)?
        };
    }
    let has_cyclic_roles = axioms.as_ref().is_some_and(|axioms| !axioms.cyclic_roles.is_empty());
    let has_unlisted_paths = axioms.as_mut().is_some_and(|axioms| {
        let mut groundness = Groundness::new(&problem.variables);
        let inside =
            problem.terms.reachable(goals.iter().flat_map(Goal::sides), |name| definitions.get(&name).copied());
        let open = inside.into_iter().filter(|&term| !groundness.is_ground(&problem.terms, &definitions, term));
        axioms.tbox.has_chains() && axioms.has_unlisted_paths(&problem.terms, open)
    });
    // A wide search for dismatching ends by itself, unless a ground term has endless paths.
    let needs_local_atoms = has_unlisted_paths
        || (uses_all_atoms
            && (attempt == Attempt::Local || has_cyclic_roles || negations == Negations::OpenOnBothSides));

    let mut rest = Remainder {
        variables: problem.variables.clone(),
        goals,
        bindings: (*definitions).clone(),
        takes_only_ground_values: has_cyclic_roles,
        takes_no_unit: problem.setting == Setting::WithoutTop,
    };
    rest.eliminate_equations(&problem.terms);
    // Under cyclic axioms, a local unifier may need Y lower than its bounds, so that `r(Y)` can serve another variable.
    if !needs_local_atoms && !has_cyclic_roles {
        rest.eliminate_upper_bounds(&mut problem.terms);
    }
    let eliminated = problem.variables.iter().filter_map(|name| Some((*name, *rest.bindings.get(name)?))).collect();
    let terminology = Terminology { definitions: Arc::new(rest.bindings), owners };
    axioms.iter_mut().for_each(|axioms| axioms.reasoner.extend_definitions(terminology.definitions.clone()));

    let mut comparer = Comparer::new(std::mem::take(&mut problem.terms), terminology, axioms, &rest.variables);
    comparer.setting = problem.setting;
    let parts = simplify(&mut comparer, &rest.goals, &task.budget).map(|goals| {
        let mut goals = goals.filter(|goals| !fails_occurs_check(&mut comparer, goals))?;
        let may_cycle = comparer.has_cyclic_roles() && demands_an_open_existential(&mut comparer, &goals);
        goals.append(&mut guards(&mut comparer, guarded)?);
        if needs_local_atoms || may_cycle || attempt == Attempt::Wide {
            let atoms = local_atoms(&mut comparer, problem, &rest.goals);
            if attempt == Attempt::Wide {
                comparer.distinctions = Distinctions::Any(heads(&mut comparer, &atoms));
            }
            comparer.local_atoms = if needs_local_atoms || may_cycle { atoms } else { Arc::default() };
        }
        // An atom with a variable ties that variable to any other that may take the atom.
        let offered: Vec<TermId> = comparer.offered_atoms().collect();
        if task.want == Want::Local || offered.into_iter().any(|atom| !comparer.is_ground(comparer.owned(atom))) {
            return Some(vec![Part { variables: rest.variables, goals }]);
        }
        let mut parts = split(&comparer.terms, &comparer.terminology.definitions, &rest.variables, &goals);
        if problem.setting == Setting::WithoutTop {
            // A variable in no goal needs a value too.
            let placed: TermSet = parts.iter().flat_map(|part| &part.variables).copied().collect();
            let idle = rest.variables.iter().filter(|variable| !placed.contains(variable));
            parts.extend(idle.map(|&variable| Part { variables: vec![variable], goals: Vec::new() }));
        }
        Some(parts)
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
