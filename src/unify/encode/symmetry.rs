//! Clauses against unifiers that are copies of each other under a symmetry of the goals.
//!
//! List the choices, and read a unifier as the word of their truth values. Among the images of a unifier, one has the
//! greatest word. So a search for any unifier may require that no symmetry makes the word greater.

use super::encoding::Encoding;
use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::term::TermId;
use crate::unify::compare::Comparer;
use crate::unify::symmetry::symmetries;

/// Only so many letters of the words are compared for one symmetry. The first ones rule out the most.
const MAX_LETTERS: usize = 1_000;

impl Encoding {
    /// Adds the clauses of [`Encoding::leading`], once. Returns whether there are any.
    pub(super) fn break_symmetries(&mut self, comparer: &mut Comparer, budget: &Budget) -> Result<bool, Reason> {
        // The local atoms need not be symmetric, so the greatest image of a local unifier might not be local.
        let is_wanted = self.solver.query().assumed.contains(&self.leading) && comparer.local_atoms.is_empty();
        if !is_wanted || std::mem::replace(&mut self.has_sought_symmetries, true) {
            return Ok(false);
        }
        let (symmetries, letters) = (symmetries(comparer, &self.part, budget)?, self.letters(comparer));
        let sides: Vec<TermId> = letters.iter().flat_map(|&(variable, atom, _)| [variable, atom]).collect();
        for symmetry in &symmetries {
            let (mut is_tied, mut compared) = (self.leading, Vec::new());
            let images = comparer.terms.replace(&sides, symmetry.clone());
            for (&(_, _, own), image) in letters.iter().zip(images.chunks(2)) {
                self.solver.check(budget)?;
                let other = self.holds(comparer, image[0], image[1]);
                if other == own || compared.contains(&(other, own)) {
                    continue;
                }
                let stays_tied = self.new_lit(None);
                self.solver.imply(&[is_tied, other], &[own]);
                self.solver.imply(&[is_tied, other], &[stays_tied]);
                self.solver.imply(&[is_tied], &[stays_tied, own]);
                compared.push((own, other));
                is_tied = stays_tied;
                if compared.len() == MAX_LETTERS {
                    break;
                }
            }
        }
        Ok(!symmetries.is_empty())
    }

    /// The choices whose image under a symmetry is a choice too, each with its variable and its atom.
    fn letters(&self, comparer: &mut Comparer) -> Vec<(TermId, TermId, Lit)> {
        let mut letters = Vec::new();
        for (&variable, claims) in self.part.variables.iter().zip(&self.claims_of) {
            let start = letters.len();
            letters.extend(claims.choices().map(|(atom, lit)| (variable, atom, lit)));
            letters[start..].sort_unstable();
        }
        let is_own = |term: &TermId| self.positions.get(term).is_some_and(|&own| own < self.part.variables.len());
        letters.retain(|&(_, atom, _)| {
            let inside = comparer.terms.subterms([atom]).into_iter();
            let mut names: Vec<TermId> = inside.filter(|&term| comparer.terms.as_name(term).is_some()).collect();
            names.retain(|name| !is_own(name));
            names.into_iter().all(|name| comparer.is_ground(comparer.owned(name)))
        });
        letters
    }
}
