//! Values in which the unit occurs nowhere.
//!
//! An atom with the unit gives way to one with an auxiliary filler. A variable that a model leaves empty gets a
//! particle, and if it can have none, a clause rules out its lower bounds. `docs/algorithm.md` has the argument.

use rustc_hash::FxHashSet;

use super::claim::Claim;
use super::encoding::Encoding;
use super::particles::Automaton;
use super::solve::{Check, Range};
use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::subset::minimal_subset;
use crate::term::{TermId, Terms};
use crate::unify::compare::{Comparer, Filler};
use crate::unify::part::Assignment;

/// A variable with no lower bound has endless values. A list of unifiers tries this many operators in one.
const MAX_DEPTH: usize = 2;
/// A clause with more claims than this is not made shorter.
const MAX_SHORTENED: usize = 200;

impl Encoding {
    /// A value that is below `r(C)` has some `r(Z)` with `Z ⊑ C`. A marker brings such atoms in its definition.
    pub(super) fn replace_units(&mut self, comparer: &mut Comparer, lit: Lit, variable: TermId, atom: TermId) {
        let mut demands = Vec::new();
        if let Some((role, wanted)) = comparer.terms.as_apply(atom).filter(|_| self.atoms_with_unit.contains(&atom)) {
            let filler = self.auxiliary(comparer, Filler::WithoutUnit { variable, atom });
            demands.extend([(variable, comparer.terms.apply(role, filler)), (filler, wanted)]);
        } else if comparer.owned(atom) != atom {
            let brought = comparer.lower(comparer.owned(atom));
            demands.extend(brought.applies.iter().filter(|&&own| comparer.has_unit(own)).map(|&own| (variable, own)));
        }
        for (sub, sup) in demands {
            let holds = self.holds(comparer, sub, sup);
            self.solver.imply(&[lit], &[holds]);
        }
    }

    /// Gives particles to the variables that the acyclic `assignment` leaves empty.
    pub(super) fn fill(
        &mut self,
        comparer: &mut Comparer,
        mut assignment: Assignment,
        range: Range,
        budget: &Budget,
    ) -> Result<Check, Reason> {
        let (empty, mut is_refined) = (self.empty_variables(comparer, &assignment), false);
        for &(variable, _) in &empty {
            if assignment[self.positions[&variable]].is_empty() {
                let particles = self.particles(comparer, variable, budget)?;
                is_refined |= particles.is_empty();
                particles.into_iter().for_each(|(own, particle)| assignment[self.positions[&own]].push(particle));
            }
        }
        if is_refined {
            return Ok(Check::Refined);
        }
        let solution = self.solution(comparer, &assignment);
        if empty.is_empty() || self.keeps_denials(comparer) {
            return Ok(Check::Passed(solution));
        }
        if range == Range::All && empty.iter().any(|&(variable, _)| self.is_too_deep(comparer, variable)) {
            return Ok(Check::Passed(None));
        }
        // These particles break a negative claim, so the search must choose the atoms itself.
        for (variable, is_used) in empty {
            let has_an_atom = self.fails(comparer, Terms::top(), variable);
            self.solver.imply(&[is_used], &[has_an_atom]);
        }
        Ok(Check::Refined)
    }

    /// The empty variables that values depend on. An auxiliary one comes with the choice that has it.
    fn empty_variables(&self, comparer: &Comparer, assignment: &Assignment) -> Vec<(TermId, Lit)> {
        let mut used: Vec<(TermId, Lit)> = self.part.variables.iter().map(|&variable| (variable, Lit::TRUE)).collect();
        let mut is_used = vec![false; self.variables.len()];
        is_used[..used.len()].fill(true);
        let mut next = 0;
        while let Some(&(variable, _)) = used.get(next) {
            for &atom in &assignment[self.positions[&variable]] {
                if let Some((_, filler)) = comparer.terms.as_apply(atom)
                    && self.positions.get(&filler).is_some_and(|&own| !std::mem::replace(&mut is_used[own], true))
                {
                    used.extend(self.existing_lit(Claim::Holds(variable, atom)).map(|choice| (filler, choice)));
                }
            }
            next += 1;
        }
        used.retain(|(variable, _)| assignment[self.positions[variable]].is_empty());
        used
    }

    /// A particle for `variable`, with those that others need for it. If there is none, this adds a clause.
    fn particles(
        &mut self,
        comparer: &mut Comparer,
        variable: TermId,
        budget: &Budget,
    ) -> Result<Vec<(TermId, TermId)>, Reason> {
        // Most variables have a short particle, and it takes no look at the deep parts of their bounds.
        let mut depth = 0;
        let automaton = loop {
            let automaton = Automaton::new(comparer, variable, depth, |own| self.true_bounds(own));
            if let Some(run) = automaton.run(|_| true, budget)? {
                let fresh = comparer.fresh_constant(Terms::top(), variable);
                return Ok(automaton.particles(comparer, &run, fresh));
            }
            if automaton.is_whole {
                break automaton;
            }
            depth = 2 * depth + 1;
        };
        let mut claims: Vec<Lit> = automaton.claims().filter(|&lit| self.solver.fixed(lit).is_none()).collect();
        if claims.len() <= MAX_SHORTENED {
            claims = minimal_subset(&claims, |kept| {
                let kept: FxHashSet<Lit> = kept.iter().copied().collect();
                let counts = |lit| kept.contains(&lit) || self.solver.fixed(lit).is_some();
                automaton.run(counts, budget).map(|run| run.is_none())
            })?;
        }
        self.solver.imply(&claims, &[]);
        Ok(Vec::new())
    }

    /// Whether the last solution satisfies the true claims `X ⋢ a`. The other negative claims follow from those.
    fn keeps_denials(&self, comparer: &mut Comparer) -> bool {
        self.solver.true_lits().all(|lit| match self.claim(lit) {
            Some(Claim::Fails(sub, sup)) if self.is_choice(comparer, sub, sup) => {
                let [sub, sup] = [sub, sup].map(|side| comparer.instance(side));
                !comparer.entails(sub, sup)
            }
            _ => true,
        })
    }

    /// Whether the auxiliary `variable` lies deeper than a list of unifiers goes into a value with no bound.
    pub(super) fn is_too_deep(&self, comparer: &Comparer, variable: TermId) -> bool {
        comparer.origin(variable).1 > MAX_DEPTH && !self.is_bounded(comparer, variable)
    }
}
