//! A problem as DIMACS CNF.

use crate::limits::Reason;
use crate::term::Terms;
use crate::unify::compare::Excerpt;
use crate::unify::encode::write_dimacs;
use crate::unify::prepare::{Prepared, as_written};
use crate::unify::problem::{Problem, Terminology};
use crate::unify::request::{Task, Trace, Want};
use crate::unify::strategy::{Attempt, Strategy};

/// Clauses that are satisfiable exactly if `problem` has a local unifier. `terminology` is its background.
pub(crate) fn dimacs(
    problem: &Problem,
    terminology: &Terminology,
    trace: &Trace,
    task: &Task,
) -> Result<String, Reason> {
    let (mut problem, strategy) = (problem.clone(), Strategy::as_written(Want::Any, Attempt::Local));
    let Prepared { mut comparer, space, parts, .. } = as_written(&mut problem, terminology.clone(), strategy);
    // In a copy, the variables come first and in their order.
    let Excerpt { mut terms, mut comparer, space, parts } =
        Excerpt::new(&comparer.attach(&mut problem.terms).algebra, &space, &parts);
    let spell =
        |terms: &Terms, term| trace.signature.spell_term(terms, term, trace.naming).display(trace.notation).to_string();
    write_dimacs(&mut comparer.attach(&mut terms), &space, &parts[0], spell, task)
}
