//! The whole encoding of a problem as DIMACS CNF, with nothing left to be added lazily.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::encoding::Encoding;
use crate::graph::strong_components;
use crate::limits::Reason;
use crate::sat::{Lit, Solver};
use crate::term::{TermId, Terms};
use crate::unify::compare::Comparer;
use crate::unify::part::Part;
use crate::unify::task::{Task, Want};

/// Clauses that are satisfiable exactly if `part` has a local unifier. Comments name the choices.
///
/// There must be no axioms, and the variables must be sorted.
pub(in crate::unify) fn write_dimacs(
    comparer: &mut Comparer,
    part: &Part,
    spell: impl Fn(&Terms, TermId) -> String,
    task: &Task,
) -> Result<String, Reason> {
    debug_assert!(comparer.axioms.is_none() && part.variables.is_sorted());
    let mut encoding = Encoding::new(comparer, part, Want::Any);
    encoding.solver.imply(&[], &[encoding.local]);
    encoding.close_within(comparer, [usize::MAX; 2], &task.budget)?;
    let (mut text, mut dependencies) = (String::new(), Vec::new());
    for (outer, (&variable, claims)) in part.variables.iter().zip(&encoding.claims_of).enumerate() {
        for (atom, lit) in claims.choices() {
            let atom = comparer.owned(atom);
            let [variable, spelt] = [variable, atom].map(|term| spell(&comparer.terms, term));
            let _ = writeln!(text, "c {} means that {variable} has the atom {spelt}", lit.var());
            let inside = comparer.terms.reachable([atom], |name| comparer.definition(name));
            let inner = inside.iter().filter_map(|term| part.variables.binary_search(term).ok());
            dependencies.extend(inner.map(|inner| (outer, inner, lit)));
        }
    }
    let solver = &mut encoding.solver;
    forbid_cycles(solver, part.variables.len(), &dependencies, task)?;
    let _ = writeln!(text, "p cnf {} {}", solver.vars() - 1, solver.clauses().len());
    for clause in solver.clauses().after(0) {
        text.extend(clause.lits().map(|lit| format!("{}{} ", if lit.is_positive() { "" } else { "-" }, lit.var())));
        text.push_str("0\n");
    }
    Ok(text)
}

/// Adds literals for "X depends on Y", closes them under the choices, and lets no variable depend on itself.
fn forbid_cycles(
    solver: &mut Solver,
    variables: usize,
    dependencies: &[(usize, usize, Lit)],
    task: &Task,
) -> Result<(), Reason> {
    let mut edges = vec![Vec::new(); variables];
    dependencies.iter().for_each(|&(outer, inner, lit)| edges[outer].push((inner, lit)));
    let components = strong_components(variables, |outer| edges[outer].iter().map(|edge| edge.0));
    for start in 0..variables {
        let (mut reaches, mut pending) = (BTreeMap::from([(start, Lit::FALSE)]), BTreeSet::from([start]));
        while let Some(middle) = pending.pop_first() {
            solver.check(&task.budget)?;
            let so_far = if middle == start { Lit::TRUE } else { reaches[&middle] };
            // A cycle is found from its least variable.
            for &(end, chosen) in
                edges[middle].iter().filter(|edge| edge.0 >= start && components[edge.0] == components[start])
            {
                let reached = *reaches.entry(end).or_insert_with(|| {
                    pending.insert(end);
                    solver.new_lit()
                });
                solver.imply(&[so_far, chosen], &[reached]);
            }
        }
    }
    Ok(())
}
