//! How the index of wide meets reads terms.
//!
//! On the left of `⊑` it must see all that a term may come to have, and on the right only what a term surely demands.

use super::comparer::Comparer;
use crate::term::{Atom, Features, Position, TermId, View};

impl View for Comparer {
    fn features(&mut self, term: TermId, position: Position, enough: usize) -> Features {
        if position == Position::Lower && self.axioms.is_some() {
            return self.features_under_axioms(term, enough).unwrap_or_else(|| [Atom::Variable][..].into());
        }
        let top_level = self.top_levels.get(&self.terms, term, position);
        let atoms =
            top_level.constants.iter().chain(top_level.applies.iter().filter(|&&atom| !self.may_hold_by_a_loop(atom)));
        let mut features: Features = atoms.take(enough).filter_map(|&atom| self.terms.atom(atom)).collect();
        for variable in top_level.variables.iter().filter(|_| position == Position::Lower) {
            match self.lower_bounds.get(variable) {
                _ if features.len() >= enough => break,
                Some(&bound) => features.extend(self.features(bound, position, enough - features.len())),
                None => features.push(Atom::Variable),
            }
        }
        features
    }
}

impl Comparer {
    /// An existential atom also counts for the roles above its own, and for the paths that it starts.
    fn features_under_axioms(&mut self, term: TermId, enough: usize) -> Option<Features> {
        let mut features = Features::new();
        for atom in self.possible_atoms(term, enough)? {
            let Some((role, _)) = self.terms.as_apply(atom) else {
                features.push(Atom::Constant(atom));
                continue;
            };
            let filler = self.filler(atom);
            let roles = self.axioms.as_ref()?.reasoner.roles();
            features.extend(roles.above(role).map(|sup| Atom::Existential(sup, filler)));
            let by_paths = roles.implied_by_paths_from(role);
            if !by_paths.is_empty() && features.len() < enough {
                let ends = self.ends_of_paths(filler, enough)?;
                features.extend(
                    ends.into_iter().flat_map(|end| by_paths.iter().map(move |&sup| Atom::Existential(sup, end))),
                );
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
                let Some((role, _)) = self.terms.as_apply(atom) else { continue };
                let filler = self.filler(atom);
                if self.axioms.as_ref()?.reasoner.roles().is_on_paths(role) && !ends.contains(&filler) {
                    ends.push(filler);
                    pending.push(filler);
                }
            }
        }
        Some(ends)
    }

    /// The constants and existential atoms that `term` may come to have, or `enough` of them. `None` if it may have any.
    fn possible_atoms(&mut self, term: TermId, enough: usize) -> Option<Vec<TermId>> {
        let lower = self.lower(term);
        let can_mutate = !self.is_variable(lower.term) && !self.is_ground(term);
        let near = if can_mutate { self.premises_near(&lower)? } else { Default::default() };
        let mut atoms = Vec::new();
        for variable in &lower.variables {
            atoms.append(&mut self.possible_atoms(*self.lower_bounds.get(variable)?, enough)?);
        }
        let axioms = self.axioms.as_ref()?;
        let context = lower.context.filter(|&context| !axioms.reasoner.is_unsatisfiable(context))?;
        let is_constant =
            |&term: &TermId| self.terms.as_name(term).is_some() && !self.is_variable(term) && self.is_plain_atom(term);
        let added = axioms.premises.iter().flat_map(|premises| near.iter().flat_map(|near| &premises.additions[near]));
        let own = axioms.reasoner.derived(context).filter(is_constant).chain(lower.applies.iter().copied());
        atoms.extend(own.chain(added.copied()).take(enough));
        Some(atoms)
    }
}
