//! The tests for acyclic definitions and for cycle-restricted axioms. Under both, local unifiers suffice.

use rustc_hash::FxHashSet;

use super::{Reasoner, Tbox};
use crate::graph::strong_components;
use crate::limits::{Budget, Reason};
use crate::term::{TermId, Terms};

impl Tbox {
    /// A satisfiable term C with `C ⊑ ∃r1…∃rn.C` for some n > 0. The axioms are cycle-restricted if there is none.
    ///
    /// It is enough to try the unit and the subterms of the axioms, which are the names of their flat form
    /// (Baader, Borgwardt and Morawska, KR 2012).
    pub fn find_cyclic_term(&self, terms: &Terms, budget: &Budget) -> Result<Option<TermId>, Reason> {
        if self.is_terminology(terms) {
            return Ok(None);
        }
        let mut reasoner = Reasoner::new(terms, self);
        for term in terms.subterms(self.sides().chain([Terms::top()])) {
            budget.check()?;
            if reasoner.is_full() {
                return Err(Reason::TooLarge);
            }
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

    /// Whether the axioms are acyclic definitions, full or primitive.
    pub fn is_terminology(&self, terms: &Terms) -> bool {
        let is_acyclic = || {
            let mut told = vec![Vec::new(); terms.len()];
            self.axioms.iter().map(|axiom| axiom.sides()).for_each(|[name, body]| told[usize::from(name)].push(body));
            let successors =
                |term: usize| terms.children(term.into()).iter().chain(&told[term]).map(|&next| next.into());
            strong_components(terms.len(), successors).into_iter().max().is_none_or(|last| last + 1 == terms.len())
        };
        self.as_definitions(terms).is_some() && is_acyclic()
    }
}
