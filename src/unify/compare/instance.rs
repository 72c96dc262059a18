//! The substitution that an assignment induces.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::algebra::Algebra;
use crate::term::{Bindings, TermId, TermMap};
use crate::unify::problem::{Assignment, Solution};

/// Values with more atoms than this are not searched for redundant ones, which takes quadratic time.
const MAX_TIDIED_WIDTH: usize = 200;

/// The substitution that `assignment` induces. It is the present one of `algebra` from then on.
pub(in crate::unify) fn solution(algebra: &mut Algebra, variables: &[TermId], assignment: &Assignment) -> Solution {
    let meets = meets_of(algebra, assignment);
    algebra.substitute(variables.iter().copied().zip(meets.iter().copied()));
    let open: Vec<TermId> = meets.iter().copied().filter(|&meet| !algebra.is_ground(meet)).collect();
    let is_cyclic = algebra.has_cycle_below(open);
    let values = if is_cyclic { meets.clone() } else { meets.iter().map(|&meet| algebra.instance(meet)).collect() };
    Solution { meets, values, is_cyclic }
}

/// The same, unless it has a cycle.
pub(in crate::unify) fn acyclic_solution(
    algebra: &mut Algebra,
    variables: &[TermId],
    assignment: &Assignment,
) -> Option<Solution> {
    Some(solution(algebra, variables, assignment)).filter(|solution| !solution.is_cyclic)
}

pub(in crate::unify) fn meets_of(algebra: &mut Algebra, assignment: &Assignment) -> Vec<TermId> {
    let meet = |atoms: &SmallVec<[TermId; 4]>| {
        let owned: SmallVec<[TermId; 8]> = atoms.iter().map(|&atom| algebra.owned(atom)).collect();
        algebra.terms.meet(&owned)
    };
    assignment.iter().map(meet).collect()
}

/// The meets of `solution`, each without the atoms that another of its atoms implies.
pub(in crate::unify) fn tidy(algebra: &mut Algebra, variables: &[TermId], solution: &Solution) -> Vec<TermId> {
    if solution.meets == solution.values {
        return solution.values.clone();
    }
    algebra.substitute(variables.iter().copied().zip(solution.meets.iter().copied()));
    solution.meets.iter().map(|&meet| without_implied_atoms(algebra, meet, Algebra::instance_entails)).collect()
}

fn without_implied_atoms<'a>(
    algebra: &mut Algebra<'a>,
    meet: TermId,
    entails: impl Fn(&mut Algebra<'a>, TermId, TermId) -> bool,
) -> TermId {
    let mut atoms = algebra.terms.conjuncts(meet).to_vec();
    for position in (0..if atoms.len() > MAX_TIDIED_WIDTH { 0 } else { atoms.len() }).rev() {
        let atom = atoms[position];
        if atoms.iter().any(|&other| other != atom && entails(algebra, other, atom)) {
            atoms.remove(position);
        }
    }
    algebra.terms.meet(&atoms)
}

/// The ground ones among `values` without the atoms, at any depth, that another atom of their meet implies.
///
/// The store has done that as far as it can without axioms. For a transitive r, this drops `r(A)` from `r(r(A)) ⊓ r(A)`.
pub(in crate::unify) fn reduce_deeply<'a>(algebra: &mut Algebra, values: impl Iterator<Item = &'a mut TermId>) {
    let mut values = Vec::from_iter(values.filter(|value| algebra.is_ground(**value)));
    let mut reduced = Bindings::default();
    for term in algebra.terms.subterms(values.iter().map(|value| **value)) {
        let parts = Vec::from_iter(algebra.terms.children(term).iter().map(|part| reduced[part]));
        let rebuilt = algebra.terms.with_children(term, &parts);
        reduced.insert(term, without_implied_atoms(algebra, rebuilt, Algebra::entails));
    }
    values.iter_mut().for_each(|value| **value = reduced[value]);
}

/// Under axioms, equivalent values need not have one id. This picks one value for each class.
#[derive(Default)]
pub(in crate::unify) struct Representatives {
    of_value: TermMap<TermId>,
    /// By a hash of the constants above them, which equivalent values share.
    by_constants: FxHashMap<u64, Vec<TermId>>,
}

impl Representatives {
    /// The same term for all values that are equivalent.
    pub fn of(&mut self, algebra: &mut Algebra, value: TermId) -> TermId {
        let Some((terms, axioms)) = algebra.reasoning() else { return value };
        let reasoner = &mut axioms.reasoner;
        *self.of_value.get_or_insert_with(value, || {
            let context = reasoner.context(terms, value);
            let constants = reasoner.derived(context).filter(|&term| reasoner.definition(term).is_none());
            let numbers = constants.filter_map(|term| terms.as_name(term)).map(|name| u64::from(name.0) + 1);
            let hash = numbers.fold(0, |hash: u64, number| hash.wrapping_add(number.wrapping_pow(3)));
            let known = self.by_constants.entry(hash).or_default();
            let is_equivalent =
                |&other: &TermId| reasoner.entails(terms, value, other) && reasoner.entails(terms, other, value);
            known.iter().copied().find(is_equivalent).unwrap_or_else(|| {
                known.push(value);
                value
            })
        })
    }
}
