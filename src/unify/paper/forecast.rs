//! What the rest of a run can still make true. The rules use it to leave out choices that must fail.
//!
//! Rules only add atoms, so a value only gets lower, but never lower than a ground term that must be below it.

use smallvec::SmallVec;

use crate::term::{TermId, TermMap};
use crate::unify::compare::{Comparer, Inclusion, Outlook, nearest_variables, replace_nearest};

/// The present values are those of the algebra's present substitution.
pub(super) struct Forecast {
    lower_bounds: TermMap<SmallVec<[TermId; 2]>>,
}

impl Forecast {
    /// `required` are inclusions that the run must solve.
    pub fn new(comparer: &mut Comparer, required: impl Iterator<Item = Inclusion>) -> Self {
        let mut lower_bounds = TermMap::<SmallVec<_>>::default();
        for (sub, sup) in required {
            if comparer.algebra.is_ground(sub) {
                for &variable in &comparer.algebra.upper(sup).variables {
                    lower_bounds.get_or_insert_with(variable, SmallVec::new).push(sub);
                }
            }
        }
        Self { lower_bounds }
    }

    /// Whether `sub ⊑ sup` holds at the end of every run from here, or of none.
    pub fn outlook(&self, comparer: &mut Comparer, sub: TermId, sup: TermId) -> Outlook {
        let outlook = comparer.compare(sub, sup);
        if outlook != Outlook::Open {
            return outlook;
        }
        let highest = comparer.algebra.instance(sup);
        if comparer.algebra.is_ground(sup) {
            let present = comparer.algebra.instance(sub);
            if comparer.algebra.entails(present, highest) {
                return Outlook::Always;
            }
        }
        let lowest: SmallVec<[TermId; 2]> = self.lower_bounds.get(&sub).cloned().unwrap_or_else(|| {
            let variables = nearest_variables(&mut comparer.algebra, sub).into_iter();
            let bounds: Vec<_> = variables.filter_map(|name| Some((name, self.lower_bounds.get(&name)?[0]))).collect();
            [replace_nearest(&mut comparer.algebra, sub, &bounds)][..].into()
        });
        let is_possible = lowest.into_iter().all(|lowest| comparer.compare(lowest, highest) != Outlook::Never);
        if is_possible { Outlook::Open } else { Outlook::Never }
    }
}
