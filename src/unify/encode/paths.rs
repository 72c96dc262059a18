//! Subsumptions that hold by a path which the residuals do not list.
//!
//! Under `r ∘ s ⊑ r`, the claim `r(X) ⊑ r(A)` holds if X is below `s(…s(A))`, at any depth. One literal stands for all
//! the paths beyond the listed ones. If a model leans on it, the reasoner tests the claim on the model's values.

use super::encoding::Encoding;
use super::solve::Range;
use super::widening::{Demand, Ways};
use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::term::TermId;
use crate::unify::compare::{Comparer, Outlook};

/// A search for any unifier tests so many local atoms for unlisted paths, and then does without those paths.
const MAX_TESTED_ATOMS: usize = 5_000;

#[derive(Default)]
pub(super) struct UnlistedPaths {
    /// Each way with the sides of its claim.
    ways: Vec<(Lit, TermId, TermId)>,
    tested_atoms: usize,
}

impl UnlistedPaths {
    pub fn is_empty(&self) -> bool {
        self.ways.is_empty()
    }
}

impl Encoding {
    /// The way that `sub ⊑ atom` holds by an unlisted path.
    pub(super) fn unlisted_path(&mut self, sub: TermId, atom: TermId) -> Lit {
        let way = self.new_lit(None);
        self.paths.ways.push((way, sub, atom));
        way
    }

    fn true_unlisted_paths(&self) -> Vec<(Lit, TermId, TermId)> {
        self.paths.ways.iter().copied().filter(|&(way, ..)| self.solver.is_true(way)).collect()
    }

    /// Cyclic values are not tested. Returns whether the model has such a way.
    pub(super) fn forbid_unlisted_paths(&mut self) -> bool {
        let ways = self.true_unlisted_paths();
        for &(way, ..) in &ways {
            let local = self.only_if_local(Reason::RoleChains);
            self.solver.imply(&[way, local], &[]);
        }
        !ways.is_empty()
    }

    /// Adds a clause for each true way whose claim the last solution breaks. Returns whether there is one.
    pub(super) fn test_unlisted_paths(
        &mut self,
        comparer: &mut Comparer,
        range: Range,
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let mut is_refined = false;
        for (way, sub, atom) in self.true_unlisted_paths() {
            budget.check()?;
            let [lower, upper] = [sub, atom].map(|side| comparer.instance(side));
            if comparer.entails(lower, upper) {
                continue;
            }
            let (mut premises, lowest) = self.lowest_instance(comparer, sub);
            if !premises.is_empty() && comparer.compare(lowest, atom) == Outlook::Never {
                premises.push(way);
                self.solver.imply(&premises, &[]);
            } else if range == Range::All {
                continue;
            } else if let Some(listed) = self.listed.filter(|&listed| self.solver.query().assumed.contains(&listed))
                && self.paths.tested_atoms + comparer.local_atoms.len() > MAX_TESTED_ATOMS
            {
                let local = self.only_if_local(Reason::RoleChains);
                self.solver.imply(&[way, listed, local], &[]);
            } else {
                self.demand_another_atom(comparer, way, sub, atom);
            }
            is_refined = true;
        }
        Ok(is_refined)
    }

    /// While `atom` is at least as low as now, `sub` must get lower. So one of its variables needs a new local atom.
    fn demand_another_atom(&mut self, comparer: &mut Comparer, way: Lit, sub: TermId, atom: TermId) {
        let mut premises = vec![way];
        for variable in comparer.variables_behind(atom) {
            let choices = self.claims_of[self.positions[&variable]].choices();
            premises.extend(choices.map(|(_, lit)| lit).filter(|&lit| self.solver.is_true(lit)));
        }
        let (mut variables, mut options) = (comparer.variables_behind(sub), Vec::new());
        while let Some(&variable) = variables.get(options.len()) {
            let value = comparer.instance(variable);
            let (had, lacked): (Vec<TermId>, Vec<TermId>) = comparer.local_atoms.clone().iter().partition(|&&own| {
                let instance = comparer.instance(comparer.owned(own));
                comparer.entails(value, instance)
            });
            self.paths.tested_atoms += comparer.local_atoms.len();
            for inner in comparer.variables_in(had.into_iter().map(|own| comparer.owned(own))) {
                variables.extend((!variables.contains(&inner)).then_some(inner));
            }
            options.push(self.remaining_lit(Ways::new(Demand::Assignment { variable }, lacked.into())));
        }
        premises.push(self.only_if_local(Reason::RoleChains));
        self.solver.imply(&premises, &options);
    }
}
