//! The whole encoding of a problem as DIMACS CNF, with nothing left to be added lazily.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use super::FreeSpace;
use super::encoding::FreeEncoding;
use super::joins::Allowance;
use crate::graph::strong_components;
use crate::limits::Reason;
use crate::term::TermId;
use crate::unify::Task;
use crate::unify::minimise::Encoding;
use crate::unify::sat::{Fact, Solver};
use crate::unify::split::Part;

/// Clauses that are satisfiable exactly if `part` has a local unifier. Comments name the choices.
pub(super) fn write(
    space: &mut FreeSpace,
    part: &Part,
    spell: impl Fn(&FreeSpace, TermId) -> String,
    task: &Task,
) -> Result<String, Reason> {
    let mut encoding = FreeEncoding::with_allowance(space, part, Allowance::UNLIMITED, task)?;
    let number = |fact: &Fact| fact.index() - 1;
    let (mut text, mut dependencies) = (String::new(), Vec::new());
    for (outer, (variable, choices)) in encoding.choices().enumerate() {
        for (atom, fact) in choices {
            let atom = space.judge.owned(*atom);
            let _ = writeln!(
                text,
                "c {} means that {} has the atom {}",
                number(fact),
                spell(space, variable),
                spell(space, atom)
            );
            let inside = space.terms.reachable([atom], |name| space.judge.definition(name));
            // The variables were copied first, so they are sorted.
            let inner = inside.iter().filter_map(|term| part.variables.binary_search(term).ok());
            dependencies.extend(inner.map(|inner| (outer, inner, *fact)));
        }
    }
    forbid_cycles(encoding.solver(), part.variables.len(), &dependencies, task)?;
    let clauses = encoding.solver().clauses();
    let _ = writeln!(text, "p cnf {} {}", clauses.facts() - 2, clauses.len());
    for (premises, options) in clauses.iter() {
        premises.iter().for_each(|fact| text.push_str(&format!("-{} ", number(fact))));
        options.iter().for_each(|fact| text.push_str(&format!("{} ", number(fact))));
        text.push_str("0\n");
    }
    Ok(text)
}

/// Adds facts for "X depends on Y", closes them under the choices, and lets no variable depend on itself.
fn forbid_cycles(
    solver: &mut Solver,
    variables: usize,
    dependencies: &[(usize, usize, Fact)],
    task: &Task,
) -> Result<(), Reason> {
    let mut edges = vec![Vec::new(); variables];
    dependencies.iter().for_each(|&(outer, inner, fact)| edges[outer].push((inner, fact)));
    let components = strong_components(variables, |outer| edges[outer].iter().map(|edge| edge.0));
    for start in 0..variables {
        let (mut reaches, mut pending) = (BTreeMap::from([(start, Fact::FALSE)]), BTreeSet::from([start]));
        while let Some(middle) = pending.pop_first() {
            solver.check(task)?;
            let so_far = if middle == start { Fact::TRUE } else { reaches[&middle] };
            // A cycle is found from its least variable.
            for &(end, chosen) in
                edges[middle].iter().filter(|edge| edge.0 >= start && components[edge.0] == components[start])
            {
                let reached = *reaches.entry(end).or_insert_with(|| {
                    pending.insert(end);
                    solver.fact()
                });
                solver.imply(&[so_far, chosen], &[reached]);
            }
        }
    }
    Ok(())
}
