//! The finitely many terms above a ground one (section 3 of the paper).

use super::names::Names;
use crate::limits::{Budget, Reason, deeper};
use crate::term::{Atom, TermId, TermMap, TermSet, Terms};

/// Their number grows as a tower in the role depth. A filler may have so many above it.
const MAX_TERMS: usize = 200_000;

#[derive(Default)]
pub(super) struct Above(TermMap<Vec<TermId>>);

impl Above {
    /// The atoms above `ground`, each with what comes with it. Every term above it is a meet of these.
    pub fn atoms(
        &mut self,
        terms: &mut Terms,
        names: &Names,
        ground: TermId,
        budget: &Budget,
    ) -> Result<Vec<TermId>, Reason> {
        let mut found = Vec::new();
        for atom in terms.conjuncts(ground).to_vec() {
            match terms.atom(atom) {
                Some(Atom::Existential(role, _)) if terms.is_free(role) => found.push(atom),
                Some(Atom::Existential(..)) => {
                    let mut rows = vec![Vec::new()];
                    for argument in terms.arguments(atom) {
                        let above = deeper(|| self.terms(terms, names, argument, budget))?;
                        if rows.len() * above.len() > MAX_TERMS {
                            return Err(Reason::TooLarge);
                        }
                        let longer = |row: &Vec<TermId>, term| row.iter().copied().chain([term]).collect();
                        rows = rows.iter().flat_map(|row| above.iter().map(move |&term| longer(row, term))).collect();
                    }
                    found.extend(rows.iter().map(|row| terms.with_arguments(atom, row)));
                }
                Some(Atom::Variable | Atom::Constant(_)) | None => found.push(names.completed(atom)),
            }
        }
        let mut seen = TermSet::default();
        found.retain(|&atom| seen.insert(atom));
        Ok(found)
    }

    fn terms(
        &mut self,
        terms: &mut Terms,
        names: &Names,
        ground: TermId,
        budget: &Budget,
    ) -> Result<Vec<TermId>, Reason> {
        if let Some(known) = self.0.get(&ground) {
            return Ok(known.clone());
        }
        let (mut found, mut seen) = (vec![Terms::top()], TermSet::from_iter([Terms::top()]));
        for atom in self.atoms(terms, names, ground, budget)? {
            for position in 0..found.len() {
                budget.check()?;
                let meet = terms.meet(&[found[position], atom]);
                found.extend(seen.insert(meet).then_some(meet));
            }
            if found.len() > MAX_TERMS {
                return Err(Reason::TooLarge);
            }
        }
        Ok(self.0.get_or_insert_with(ground, || found).clone())
    }
}
