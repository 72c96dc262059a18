//! From the mismatches between classes to a unifier.

use std::ops::ControlFlow;
use std::sync::Arc;

use rayon::prelude::*;

use super::catalog::{Catalog, Pair, pair};
use super::differences::Mismatch;
use super::fingerprint::finding_id;
use crate::error::Result;
use crate::reasoner::Tbox;
use crate::syntax::Relation;
use crate::term::{Copier, Evaluator, TermId, Terms};
use crate::theory::Goal;
use crate::unify::{Problem, Task, search};

/// Variables with their values, sorted.
#[derive(Clone, Default)]
pub(super) struct Assumptions(pub Vec<(TermId, TermId)>);

impl Assumptions {
    pub fn iter(&self) -> impl Iterator<Item = (TermId, TermId)> {
        self.0.iter().copied()
    }

    /// Each variable with its value, in no direction: `A := B` and `B := A` give the same.
    pub fn equations(&self) -> Vec<Pair> {
        let mut equations: Vec<Pair> = self.iter().map(|(name, value)| pair(name, value)).collect();
        equations.sort_unstable();
        equations
    }
}

/// The id of a finding, which depends only on its assumptions, or on its pairs if it has none.
pub(super) fn id(catalog: &Catalog, equations: &[Pair]) -> String {
    finding_id(equations.iter().map(|sides| sides.map(|side| catalog.fingerprint(side))))
}

/// The first minimal unifier of each set of mismatches, unless there is none or it gives a variable the unit.
pub(super) fn solve(
    catalog: &mut Catalog,
    problems: &[Vec<Mismatch>],
    task: &Task,
) -> Result<Vec<Option<Assumptions>>> {
    let mut equation =
        |mismatch: &Mismatch| Goal::new(mismatch.variable, Relation::Equal, catalog.terms.meet(&mismatch.opposite));
    let goals: Vec<Vec<Goal>> =
        problems.iter().map(|mismatches| mismatches.iter().map(&mut equation).collect()).collect();
    let solved: Vec<_> = goals.par_iter().map(|goals| first_unifier(catalog, goals, task)).collect::<Result<_>>()?;
    let store = |(problem, values): (Problem, Vec<TermId>)| {
        let mut copier = Copier::default();
        let mut copy = |term| copier.copy(&problem.terms, &mut catalog.terms, term);
        let values: Vec<_> =
            problem.variables.iter().zip(values).map(|(&name, value)| (copy(name), copy(value))).collect();
        (!values.is_empty() && values.iter().all(|&(_, value)| value != Terms::top())).then_some(Assumptions(values))
    };
    Ok(solved.into_iter().map(store).collect())
}

/// The values of the first minimal unifier, or none.
fn first_unifier(catalog: &Catalog, goals: &[Goal], task: &Task) -> Result<(Problem, Vec<TermId>)> {
    let mut variables: Vec<TermId> = goals.iter().map(|goal| goal.left).collect();
    variables.dedup();
    let (mut problem, mut values) =
        (Problem::copied(&catalog.terms, &Tbox::default(), &variables, goals, &[]), Vec::new());
    let answer = search(&mut problem, task, |problem, bindings| {
        let mut evaluator = Evaluator::new(Arc::new(bindings.clone()));
        values = problem.variables.iter().map(|&name| evaluator.value(&mut problem.terms, name)).collect();
        Ok(ControlFlow::Break(()))
    })?;
    answer.reason.map_or(Ok((problem, values)), |reason| Err(reason.into()))
}
