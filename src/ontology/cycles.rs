//! The test for cycle-restricted axioms, under which local unifiers suffice.

use rustc_hash::FxHashSet;

use super::{Reasoner, Tbox};
use crate::limits::{Budget, Reason};
use crate::term::{TermId, Terms};

impl Tbox {
    /// A satisfiable term C with `C ⊑ ∃r1…∃rn.C` for some n > 0. The axioms are cycle-restricted if there is none.
    ///
    /// It is enough to try the unit and the subterms of the axioms, which are the names of their flat form
    /// (Baader, Borgwardt and Morawska, KR 2012).
    pub fn find_cyclic_term(&self, terms: &Terms, budget: &Budget) -> Result<Option<TermId>, Reason> {
        let mut reasoner = Reasoner::new(terms, self);
        for term in terms.subterms(self.sides().chain([Terms::top()])) {
            budget.check()?;
            let root = reasoner.context(terms, term);
            if reasoner.is_unsatisfiable(root) {
                continue;
            }
            let (mut pending, mut seen) = (vec![root], FxHashSet::default());
            while let Some(context) = pending.pop() {
                let fresh: Vec<_> =
                    reasoner.links(context).map(|link| link.1).filter(|&next| seen.insert(next)).collect();
                if fresh.iter().any(|&next| reasoner.satisfies(terms, next, term)) {
                    return Ok(Some(term));
                }
                pending.extend(fresh);
            }
        }
        Ok(None)
    }
}
