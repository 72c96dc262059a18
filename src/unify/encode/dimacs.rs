//! The whole encoding of a problem as DIMACS CNF, with nothing left to be added lazily.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::formula::Formula;
use super::generator::{Generator, Room};
use super::literals::Literals;
use super::rule::{Assumption, Rule};
use crate::graph::strong_components;
use crate::limits::Reason;
use crate::sat::Lit;
use crate::term::{TermId, Terms};
use crate::unify::compare::Comparer;
use crate::unify::problem::Part;
use crate::unify::request::Task;
use crate::unify::strategy::Space;

/// Clauses that are satisfiable exactly if `part` has a local unifier. Comments name the choices.
///
/// There must be no axioms, and the variables must be sorted.
pub(in crate::unify) fn write_dimacs(
    comparer: &mut Comparer,
    space: &Space,
    part: &Part,
    spell: impl Fn(&Terms, TermId) -> String,
    task: &Task,
) -> Result<String, Reason> {
    debug_assert!(comparer.algebra.axioms().is_none() && part.variables.is_sorted());
    let mut generator = Generator::new(comparer, space, part);
    let formula = &mut generator.literals.formula;
    formula.add_clause(Rule::Question, &[], &[formula.assumption(Assumption::Local)]);
    generator.close(comparer, Room { literals: usize::MAX, transitivity_clauses: usize::MAX }, &task.budget)?;
    let (Literals { formula, variables, .. }, algebra) = (&mut generator.literals, &comparer.algebra);
    let (mut text, mut dependencies) = (String::new(), Vec::new());
    for (outer, &variable) in part.variables.iter().enumerate() {
        for (atom, lit) in variables.choices(variable) {
            let atom = algebra.owned(atom);
            let [variable, spelt] = [variable, atom].map(|term| spell(algebra.terms, term));
            let _ = writeln!(text, "c {} means that {variable} has the atom {spelt}", lit.var());
            let inside = algebra.terms.reachable([atom], |name| algebra.definition(name));
            let inner = inside.iter().filter_map(|term| part.variables.binary_search(term).ok());
            dependencies.extend(inner.map(|inner| (outer, inner, lit)));
        }
    }
    forbid_cycles(formula, part.variables.len(), &dependencies, task)?;
    let solver = formula.solver();
    let _ = writeln!(text, "p cnf {} {}", solver.vars() - 1, solver.clauses().len());
    for clause in solver.clauses().after(0) {
        text.extend(clause.lits().map(|lit| format!("{}{} ", if lit.is_positive() { "" } else { "-" }, lit.var())));
        text.push_str("0\n");
    }
    Ok(text)
}

/// Adds literals for "X depends on Y", closes them under the choices, and lets no variable depend on itself.
fn forbid_cycles(
    formula: &mut Formula,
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
            formula.check_limits(&task.budget)?;
            let so_far = if middle == start { Lit::TRUE } else { reaches[&middle] };
            // A cycle is found from its least variable.
            for &(end, chosen) in
                edges[middle].iter().filter(|edge| edge.0 >= start && components[edge.0] == components[start])
            {
                let reached = *reaches.entry(end).or_insert_with(|| {
                    pending.insert(end);
                    formula.new_helper()
                });
                formula.add_clause(Rule::Question, &[so_far, chosen], &[reached]);
            }
        }
    }
    Ok(())
}
