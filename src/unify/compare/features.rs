//! How the index of wide meets reads terms.
//!
//! On the left of `⊑` it must see all that a term may come to have, and on the right only what a term surely demands.

use super::algebra::Algebra;
use super::premises::LazyPremises;
use crate::term::{Atom, Features, Position, TermId, View};

/// Terms as they may turn out under a substitution.
pub(super) struct Prospects<'a, 'b> {
    pub algebra: &'a mut Algebra<'b>,
    pub premises: &'a mut LazyPremises,
}

impl View for Prospects<'_, '_> {
    fn features(&mut self, term: TermId, position: Position, enough: usize) -> Features {
        if position == Position::Lower && self.algebra.axioms().is_some() {
            return self.features_under_axioms(term, enough).unwrap_or_else(|| [Atom::Variable][..].into());
        }
        let top_level = self.algebra.written_top_level(term, position);
        let existentials = top_level.existentials.iter().filter(|&&atom| !self.algebra.may_hold_by_a_loop(atom));
        let atoms = top_level.constants.iter().chain(existentials);
        let mut features: Features = atoms.take(enough).filter_map(|&atom| self.algebra.terms.atom(atom)).collect();
        for &variable in top_level.variables.iter().filter(|_| position == Position::Lower) {
            match self.algebra.lower_bound(variable) {
                _ if features.len() >= enough => break,
                Some(bound) => features.extend(self.features(bound, position, enough - features.len())),
                None => features.push(Atom::Variable),
            }
        }
        features
    }
}

impl Prospects<'_, '_> {
    /// An existential atom also counts for the roles above its own, and for the paths that it starts.
    fn features_under_axioms(&mut self, term: TermId, enough: usize) -> Option<Features> {
        let mut features = Features::new();
        for atom in self.possible_atoms(term, enough)? {
            let role = match self.algebra.terms.atom(atom)? {
                Atom::Existential(role, _) => role,
                name @ (Atom::Constant(_) | Atom::Variable) => {
                    features.push(name);
                    continue;
                }
            };
            let filler = self.algebra.filler(atom);
            let roles = self.algebra.axioms()?.reasoner.roles();
            features.extend(roles.above(role).map(|sup| Atom::Existential(sup, filler)));
            let by_paths = roles.implied_by_paths_from(role);
            if !by_paths.is_empty() && features.len() < enough {
                for end in self.ends_of_paths(filler, enough)? {
                    features.extend(by_paths.iter().map(|&sup| Atom::Existential(sup, end)));
                }
            }
        }
        Some(features)
    }

    /// The fillers that paths from `start` may reach. `None` if they are not known, or not fewer than `enough`.
    fn ends_of_paths(&mut self, start: TermId, enough: usize) -> Option<Vec<TermId>> {
        let (mut ends, mut pending) = (Vec::new(), vec![start]);
        while let Some(term) = pending.pop() {
            let atoms = self.possible_atoms(term, enough).filter(|atoms| atoms.len().max(ends.len()) < enough)?;
            for atom in atoms {
                let Some((role, _)) = self.algebra.terms.as_apply(atom) else { continue };
                let filler = self.algebra.filler(atom);
                if self.algebra.axioms()?.reasoner.roles().is_on_paths(role) && !ends.contains(&filler) {
                    ends.push(filler);
                    pending.push(filler);
                }
            }
        }
        Some(ends)
    }

    /// The constants and existential atoms that `term` may come to have, or `enough` of them. `None` if it may have any.
    fn possible_atoms(&mut self, term: TermId, enough: usize) -> Option<Vec<TermId>> {
        let lower = self.algebra.lower(term);
        let mut added = Vec::new();
        if !self.algebra.is_variable(lower.term) && !self.algebra.is_ground(term) {
            let premises = self.premises.get(self.algebra);
            let near = premises.near(self.algebra, &lower)?;
            added.extend(near.iter().flat_map(|premise| &premises.additions[premise]).take(enough));
        }
        let mut atoms = Vec::new();
        for &variable in &lower.variables {
            atoms.append(&mut self.possible_atoms(self.algebra.lower_bound(variable)?, enough)?);
        }
        let reasoner = &self.algebra.axioms()?.reasoner;
        let context = lower.context.filter(|&context| !reasoner.is_unsatisfiable(context))?;
        let is_constant = |&term: &TermId| matches!(self.algebra.atom(term), Some(Atom::Constant(_)));
        let own = reasoner.derived(context).filter(is_constant).chain(lower.existentials.iter().copied());
        atoms.extend(own.chain(added).take(enough));
        Some(atoms)
    }
}
