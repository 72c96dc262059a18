//! Checking a model with the reasoner, and learning why it is no unifier.
//!
//! More atoms on the left of `⊑` can only help, so one failure speaks for many assignments.

use rustc_hash::{FxHashMap, FxHashSet};

use super::encoding::{Choice, Claim, GeneralEncoding, Polarity};
use super::space::GeneralSpace;
use crate::limits::Reason;
use crate::term::{Bindings, Evaluator, TermId};
use crate::unify::Task;
use crate::unify::minimise::Solution;
use crate::unify::sat::{Fact, Truth};
use crate::unify::subset::minimal_subset;

const FEW_CHOICES: usize = 300;

/// A choice for a variable, as a model has it.
#[derive(Clone, Copy)]
struct Entry {
    variable: TermId,
    choice: Choice,
    truth: Truth,
}

/// The variables that one left side depends on in a model, with all their choices.
struct LeftSide {
    term: TermId,
    variables: Vec<TermId>,
    entries: Vec<Entry>,
}

impl LeftSide {
    fn with_truth(&self, truth: Truth) -> impl Iterator<Item = Entry> {
        self.entries.iter().copied().filter(move |entry| entry.truth == truth)
    }

    /// Its instance if the variables have just the atoms of `entries`.
    fn instance(&self, space: &mut GeneralSpace, entries: impl Iterator<Item = Entry>) -> TermId {
        let mut atoms = FxHashMap::<TermId, Vec<TermId>>::default();
        entries.for_each(|entry| atoms.entry(entry.variable).or_default().push(entry.choice.atom));
        let mut evaluator = Evaluator::default();
        let meet = |&name: &TermId| (name, space.terms.meet(atoms.get(&name).map_or(&[], Vec::as_slice)));
        evaluator.substitute(self.variables.iter().map(meet));
        evaluator.value(&mut space.terms, self.term)
    }
}

impl GeneralEncoding {
    /// The solver's model if it is a unifier. Otherwise this adds clauses that the model breaks.
    pub(super) fn accept_or_refine(
        &mut self,
        space: &mut GeneralSpace,
        task: &Task,
    ) -> Result<Option<Solution>, Reason> {
        let model = self.solver.model();
        let chosen = |variable| self.choices[variable].iter().filter(|choice| model.is_true(choice.fact));
        let meet = |variable| space.terms.meet(&chosen(variable).map(|choice| choice.atom).collect::<Vec<_>>());
        let assignment: Vec<TermId> = self.variables.iter().map(meet).collect();
        let bindings: Bindings = self.variables.iter().copied().zip(assignment.iter().copied()).collect();
        if let Some(cycle) = space.terms.find_cycle(self.variables.iter().copied(), |name| bindings.get(&name).copied())
        {
            let links = cycle.iter().zip(cycle.iter().cycle().skip(1));
            let facts: Vec<Fact> = links.map(|(&outer, &inner)| self.dependencies[&(outer, inner)]).collect();
            self.solver.imply(&facts, &[]);
            return Ok(None);
        }
        let mut evaluator = Evaluator::default();
        evaluator.substitute(bindings.pairs());
        let mut broken = Vec::new();
        for &(claim, fact) in self.bare_claims.iter().filter(|(_, fact)| model.is_true(*fact)) {
            task.budget.check()?;
            let [sub, sup] = [claim.sub, claim.sup].map(|side| evaluator.value(&mut space.terms, side));
            if space.entails(sub, sup) != (claim.polarity == Polarity::Holds) {
                broken.push((claim, fact, self.left_side(space, claim.sub, &bindings), sup));
            }
        }
        if broken.is_empty() {
            let values = assignment.iter().map(|&meet| evaluator.value(&mut space.terms, meet)).collect();
            return Ok(Some(Solution { assignment, values }));
        }
        for (claim, fact, left, right) in broken {
            match claim.polarity {
                Polarity::Holds => self.learn_from_failure(space, (claim, fact), &left, right, task)?,
                Polarity::Fails => self.learn_from_subsumption(space, (claim, fact), &left, right, task)?,
            }
        }
        Ok(None)
    }

    fn left_side(&self, space: &GeneralSpace, term: TermId, bindings: &Bindings) -> LeftSide {
        let mut variables = space.terms.reachable([term], |name| bindings.get(&name).copied());
        variables.retain(|name| bindings.contains_key(name));
        let entry = |variable, choice: &Choice| Entry {
            variable,
            choice: *choice,
            truth: self.solver.model().truth(choice.fact),
        };
        let entries = variables
            .iter()
            .flat_map(|&name| self.choices[&name].iter().map(move |choice| entry(name, choice)))
            .collect();
        LeftSide { term, variables, entries }
    }

    /// Gives the left side all the ground atoms that still leave it short of `right`. The claim then needs one of
    /// the other atoms, or a right side that holds there.
    fn learn_from_failure(
        &mut self,
        space: &mut GeneralSpace,
        (claim, fact): (Claim, Fact),
        left: &LeftSide,
        right: TermId,
        task: &Task,
    ) -> Result<(), Reason> {
        // Atoms that the model rules out make a stronger clause, but many of them tend to clash with each other.
        let ruled_out = left.with_truth(Truth::False).filter(|_| left.entries.len() <= FEW_CHOICES);
        let spare: Vec<Entry> = ruled_out
            .chain(left.with_truth(Truth::Unneeded))
            .filter(|entry| space.is_ground(entry.choice.atom))
            .collect();
        let grown = |withheld: &[Entry]| {
            let withheld: FxHashSet<Fact> = withheld.iter().map(|entry| entry.choice.fact).collect();
            spare
                .iter()
                .copied()
                .filter(move |entry| !withheld.contains(&entry.choice.fact))
                .chain(left.with_truth(Truth::True))
        };
        let withheld = minimal_subset(&spare, |withheld| {
            task.budget.check()?;
            let instance = left.instance(space, grown(withheld));
            Ok(!space.entails(instance, right))
        })?;
        let instance = left.instance(space, grown(&withheld));
        let context = space.context(instance);

        // The right side comes first, so that the solver tries to mend it before it adds an atom.
        let mut ways = vec![self.at_context(space, Polarity::Holds, context, claim.sup)];
        ways.extend(withheld.iter().map(|entry| entry.choice.fact));
        let tried: FxHashSet<Fact> =
            spare.iter().copied().chain(left.with_truth(Truth::True)).map(|entry| entry.choice.fact).collect();
        ways.extend(left.entries.iter().map(|entry| entry.choice.fact).filter(|fact| !tried.contains(fact)));
        self.solver.imply(&[fact], &ways);
        Ok(())
    }

    /// Finds the few atoms that put the left side below `right`. With those, the right side must fail there.
    fn learn_from_subsumption(
        &mut self,
        space: &mut GeneralSpace,
        (claim, fact): (Claim, Fact),
        left: &LeftSide,
        right: TermId,
        task: &Task,
    ) -> Result<(), Reason> {
        let needed = minimal_subset(&left.with_truth(Truth::True).collect::<Vec<_>>(), |kept| {
            task.budget.check()?;
            let instance = left.instance(space, kept.iter().copied());
            Ok(space.entails(instance, right))
        })?;
        let instance = left.instance(space, needed.iter().copied());
        let context = space.context(instance);
        let fails = self.at_context(space, Polarity::Fails, context, claim.sup);
        let premises: Vec<Fact> = needed.iter().map(|entry| entry.choice.fact).chain([fact]).collect();
        self.solver.imply(&premises, &[fails]);
        Ok(())
    }
}
