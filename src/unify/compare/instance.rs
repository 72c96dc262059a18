//! The substitution that an assignment induces.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::comparer::Comparer;
use crate::reasoner::{Fixpoints, Reasoner, Tbox};
use crate::syntax::Setting;
use crate::term::{Bindings, TermId, TermMap};
use crate::theory::Goal;
use crate::unify::part::{Assignment, Solution};

/// Values with more atoms than this are not searched for redundant ones, which takes quadratic time.
const MAX_TIDIED_WIDTH: usize = 200;

/// Under axioms, equivalent values need not have one id. These stand for their classes.
#[derive(Default)]
pub(super) struct Representatives {
    of_value: TermMap<TermId>,
    /// By a hash of the constants above them, which equivalent values share.
    by_constants: FxHashMap<u64, Vec<TermId>>,
}

impl Comparer {
    /// The substitution that `assignment` induces, unless it has a cycle that the setting forbids.
    ///
    /// [`Comparer::instance`] applies an acyclic one from then on.
    pub fn solution(&mut self, variables: &[TermId], assignment: &Assignment) -> Option<Solution> {
        let meets = self.meets_of(assignment);
        self.evaluator.substitute(variables.iter().copied().zip(meets.iter().copied()));
        let open: Vec<TermId> = meets.iter().copied().filter(|&meet| !self.is_ground(meet)).collect();
        let binding = |name| self.evaluator.binding(name).filter(|_| !self.groundness().is_known_ground(name));
        if self.terms.find_cycle(open, binding).is_some() {
            return (self.setting == Setting::Hybrid).then(|| Solution {
                values: meets.clone(),
                meets,
                is_cyclic: true,
            });
        }
        Some(Solution { values: meets.iter().map(|&meet| self.instance(meet)).collect(), meets, is_cyclic: false })
    }

    pub fn meets_of(&mut self, assignment: &Assignment) -> Vec<TermId> {
        let meet = |atoms: &SmallVec<[TermId; 4]>| {
            let owned: SmallVec<[TermId; 8]> = atoms.iter().map(|&atom| self.owned(atom)).collect();
            self.terms.meet(&owned)
        };
        assignment.iter().map(meet).collect()
    }

    /// Makes [`Comparer::instance`] apply ground `values`. They must cover the variables of the terms that it gets.
    pub fn substitute(&mut self, values: impl IntoIterator<Item = (TermId, TermId)>) {
        self.evaluator.substitute(values);
    }

    /// Subsumption under the values `lower` on the left and `upper` on the right, which may be cyclic.
    pub fn fixpoints<'a>(&self, lower: &Bindings, upper: &'a Bindings) -> Fixpoints<'a> {
        let Some(axioms) = &self.axioms else {
            let plain = Reasoner::with_definitions(&self.terms, &Tbox::default(), self.terminology.definitions.clone());
            return Fixpoints::new(&self.terms, &plain, lower, upper);
        };
        Fixpoints::new(&self.terms, &axioms.reasoner, lower, upper)
    }

    /// `term` under the last solution, with no defined name left.
    pub fn instance(&mut self, term: TermId) -> TermId {
        self.evaluator.value(&mut self.terms, term)
    }

    /// The variables that the instance of `term` depends on, under the last solution.
    pub fn variables_behind(&self, term: TermId) -> Vec<TermId> {
        let mut reached = self.terms.reachable([term], |name| self.evaluator.binding(name));
        reached.retain(|&term| self.is_variable(term));
        reached
    }

    /// Whether the last solution satisfies `goals`.
    pub fn solves(&mut self, goals: &[Goal]) -> bool {
        goals.iter().all(|goal| goal.map(|side| self.instance(side)).holds(|sub, sup| self.entails(sub, sup)))
    }

    /// The same term for all values that are equivalent.
    pub fn representative(&mut self, value: TermId) -> TermId {
        let Some(axioms) = &mut self.axioms else { return value };
        let (terms, reasoner) = (&self.terms, &mut axioms.reasoner);
        let Representatives { of_value, by_constants } = &mut self.representatives;
        *of_value.get_or_insert_with(value, || {
            let context = reasoner.context(terms, value);
            let constants = reasoner.derived(context).filter(|&term| reasoner.definition(term).is_none());
            let numbers = constants.filter_map(|term| terms.as_name(term)).map(|name| u64::from(name.0) + 1);
            let hash = numbers.fold(0, |hash: u64, number| hash.wrapping_add(number.wrapping_pow(3)));
            let known = by_constants.entry(hash).or_default();
            let is_equivalent =
                |&other: &TermId| reasoner.entails(terms, value, other) && reasoner.entails(terms, other, value);
            known.iter().copied().find(is_equivalent).unwrap_or_else(|| {
                known.push(value);
                value
            })
        })
    }

    /// The meets of `solution`, each without the atoms that another of its atoms implies.
    pub fn tidy(&mut self, variables: &[TermId], solution: &Solution) -> Vec<TermId> {
        if solution.meets == solution.values {
            return solution.values.clone();
        }
        self.evaluator.substitute(variables.iter().copied().zip(solution.meets.iter().copied()));
        let tidy = |&meet: &TermId| {
            let mut atoms = self.terms.conjuncts(meet).to_vec();
            for position in (0..if atoms.len() > MAX_TIDIED_WIDTH { 0 } else { atoms.len() }).rev() {
                let value = self.instance(atoms[position]);
                let mut implies_it = |other: TermId| {
                    let other = self.instance(other);
                    self.entails(other, value)
                };
                if atoms.iter().any(|&other| other != atoms[position] && implies_it(other)) {
                    atoms.remove(position);
                }
            }
            self.terms.meet(&atoms)
        };
        solution.meets.iter().map(tidy).collect()
    }
}
