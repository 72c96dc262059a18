//! A term with some of its variables at their lower bounds. Each instance within these bounds is above one of that.

use super::algebra::Algebra;
use crate::term::{Bindings, TermId};

/// Only this many subterms are looked at. The top of a large term is what its comparisons mostly depend on.
const MAX_SUBTERMS: usize = 256;

/// The variables near the top of `term`.
pub(in crate::unify) fn nearest_variables(algebra: &mut Algebra, term: TermId) -> Vec<TermId> {
    let mut subterms = nearest_open_subterms(algebra, term);
    subterms.retain(|&term| algebra.is_variable(term));
    subterms
}

/// `term` with `bounds` for their variables, near its top.
pub(in crate::unify) fn replace_nearest(algebra: &mut Algebra, term: TermId, bounds: &[(TermId, TermId)]) -> TermId {
    if bounds.is_empty() {
        return term;
    }
    let near = nearest_open_subterms(algebra, term);
    replace(algebra, term, &near, &mut bounds.iter().copied().collect())
}

fn replace(algebra: &mut Algebra, term: TermId, near: &[TermId], results: &mut Bindings) -> TermId {
    if let Some(&result) = results.get(&term) {
        return result;
    }
    let result = match algebra.definition(term) {
        _ if !near.contains(&term) => term,
        Some(body) => replace(algebra, body, near, results),
        None => {
            let parts = algebra.terms.children(term).to_vec();
            let parts: Vec<TermId> = parts.into_iter().map(|part| replace(algebra, part, near, results)).collect();
            algebra.terms.with_children(term, &parts)
        }
    };
    results.insert(term, result);
    result
}

fn nearest_open_subterms(algebra: &mut Algebra, term: TermId) -> Vec<TermId> {
    let (mut found, mut next) = (vec![term], 0);
    while let Some(&term) = found.get(next) {
        next += 1;
        for part in algebra.terms.children(term).iter().copied().chain(algebra.definition(term)).collect::<Vec<_>>() {
            if found.len() < MAX_SUBTERMS && !algebra.is_ground(part) && !found.contains(&part) {
                found.push(part);
            }
        }
    }
    found
}
