//! From the mismatches between definitions to a unifier, with the pairs of classes that it merges.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::catalog::Catalog;
use super::differences::Mismatch;
use crate::error::Result;
use crate::reasoner::Tbox;
use crate::syntax::Relation;
use crate::term::{Bindings, Copier, Evaluator, TermId, Terms};
use crate::theory::Goal;
use crate::unify::{Problem, Task, search};

/// Two classes, the lesser first.
pub(super) type Pair = [TermId; 2];

pub(super) fn pair(one: TermId, other: TermId) -> Pair {
    [one.min(other), one.max(other)]
}

/// Mismatches, and the pairs whose definitions differ in just these.
pub(super) type Lead = (Vec<Mismatch>, Vec<Pair>);

/// Variables with their values, sorted. Classes that are equivalent already have none.
#[derive(Clone)]
pub(super) struct Proposal {
    pub values: Vec<(TermId, TermId)>,
    pub pairs: Vec<Pair>,
}

/// Solves the equations of each set of mismatches. Those with the same unifier become one proposal.
pub(super) fn solve(catalog: &mut Catalog, problems: Vec<Lead>, task: &Task) -> Result<Vec<Proposal>> {
    let mut equation =
        |mismatch: &Mismatch| Goal::new(mismatch.variable, Relation::Equal, catalog.terms.meet(&mismatch.opposite));
    let goals: Vec<Vec<Goal>> =
        problems.iter().map(|(mismatches, _)| mismatches.iter().map(&mut equation).collect()).collect();
    let solved: Vec<_> = goals.par_iter().map(|goals| first_unifier(catalog, goals, task)).collect::<Result<_>>()?;
    let mut by_unifier = BTreeMap::<_, Vec<Pair>>::new();
    for ((problem, values), (_, pairs)) in solved.into_iter().zip(problems) {
        let mut copier = Copier::default();
        let mut copy = |term| copier.copy(&problem.terms, &mut catalog.terms, term);
        let values: Vec<_> =
            problem.variables.iter().zip(values).map(|(&name, value)| (copy(name), copy(value))).collect();
        if !values.is_empty() && values.iter().all(|&(_, value)| value != Terms::top()) {
            by_unifier.entry(values).or_default().extend(pairs);
        }
    }
    let mut proposals: Vec<Proposal> =
        by_unifier.into_iter().map(|(values, pairs)| Proposal { values, pairs }).collect();
    proposals.par_iter_mut().for_each(|proposal| proposal.add_evident_pairs(catalog));
    Ok(proposals)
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

impl Proposal {
    /// The entries that the unifier changes.
    pub fn users(&self, catalog: &Catalog) -> Vec<u32> {
        let mut users: Vec<u32> =
            self.values.iter().flat_map(|&(name, _)| &catalog.class(name).users).copied().collect();
        users.sort_unstable();
        users.dedup();
        users
    }

    /// Adds the pairs whose definitions become the same term. The reasoner checks them, and may find more.
    fn add_evident_pairs(&mut self, catalog: &Catalog) {
        let values: Bindings = self.values.iter().copied().collect();
        let mut changed = FxHashMap::<u64, Vec<TermId>>::default();
        for entry in self.users(catalog).into_iter().map(|user| catalog.entries[user as usize]) {
            let fingerprint = catalog.instance_fingerprint(entry.body, &values);
            let earlier = changed.entry(fingerprint).or_default();
            let others = catalog.defined_as(fingerprint).iter().chain(&*earlier);
            self.pairs.extend(
                others
                    .map(|&other| pair(entry.class, other))
                    .filter(|&[one, other]| !catalog.are_equivalent(one, other)),
            );
            earlier.push(entry.class);
        }
        self.pairs.sort_unstable();
        self.pairs.dedup();
    }
}
