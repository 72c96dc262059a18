//! A term with some of its variables at their lower bounds. No instance within these bounds is below it.

use super::comparer::Comparer;
use crate::term::{Bindings, TermId};

/// Only this many subterms are looked at. The top of a large term is what its comparisons mostly depend on.
const MAX_SUBTERMS: usize = 256;

impl Comparer {
    /// The variables near the top of `term`.
    pub fn nearest_variables(&mut self, term: TermId) -> Vec<TermId> {
        let mut subterms = self.nearest_open_subterms(term);
        subterms.retain(|&term| self.is_variable(term));
        subterms
    }

    /// `term` with `bounds` for their variables, near its top.
    pub fn replace_nearest(&mut self, term: TermId, bounds: &[(TermId, TermId)]) -> TermId {
        if bounds.is_empty() {
            return term;
        }
        let near = self.nearest_open_subterms(term);
        self.replace(term, &near, &mut bounds.iter().copied().collect())
    }

    fn replace(&mut self, term: TermId, near: &[TermId], results: &mut Bindings) -> TermId {
        if let Some(&result) = results.get(&term) {
            return result;
        }
        let result = match self.definition(term) {
            _ if !near.contains(&term) => term,
            Some(body) => self.replace(body, near, results),
            None => {
                let parts = self.terms.children(term).to_vec();
                let parts: Vec<TermId> = parts.into_iter().map(|part| self.replace(part, near, results)).collect();
                self.terms.with_children(term, &parts)
            }
        };
        results.insert(term, result);
        result
    }

    fn nearest_open_subterms(&mut self, term: TermId) -> Vec<TermId> {
        let (mut found, mut next) = (vec![term], 0);
        while let Some(&term) = found.get(next) {
            next += 1;
            for part in self.terms.children(term).iter().copied().chain(self.definition(term)).collect::<Vec<_>>() {
                if found.len() < MAX_SUBTERMS && !self.is_ground(part) && !found.contains(&part) {
                    found.push(part);
                }
            }
        }
        found
    }
}
