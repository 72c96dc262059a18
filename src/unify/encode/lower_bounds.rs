//! What the true claims `s ⊑ X` say about how low a value can be.

use super::literals::Literals;
use crate::limits::deeper;
use crate::sat::Lit;
use crate::term::{TermId, TermMap};
use crate::unify::compare::{Algebra, Comparer, Height, Outlook, nearest_variables, replace_nearest};

/// Without top, a variable with no lower bound has endless values. A list of unifiers tries this many operators in one.
const MAX_UNBOUNDED_DEPTH: usize = 2;

/// A term with ground lower bounds in place of some of its variables.
pub(super) struct LowestInstance {
    pub term: TermId,
    /// The true claims that give those bounds.
    pub claims: Vec<Lit>,
}

impl LowestInstance {
    pub fn of(literals: &Literals, comparer: &mut Comparer, term: TermId) -> Self {
        let (mut claims, mut bounds) = (Vec::new(), Vec::new());
        for variable in nearest_variables(&mut comparer.algebra, term) {
            if let Some((bound, lit)) = greatest_ground_bound(literals, comparer, variable) {
                claims.push(lit);
                bounds.push((variable, bound));
            }
        }
        Self { term: replace_nearest(&mut comparer.algebra, term, &bounds), claims }
    }

    /// Whether the bounds keep the term from being below `sup`.
    pub fn rules_out(&self, comparer: &mut Comparer, sup: TermId) -> bool {
        !self.claims.is_empty() && comparer.compare(self.term, sup) == Outlook::Never
    }
}

/// A ground term that a true claim puts below `variable`, with that claim. No other such term is above it.
fn greatest_ground_bound(literals: &Literals, comparer: &mut Comparer, variable: TermId) -> Option<(TermId, Lit)> {
    let mut greatest: Option<(TermId, Lit)> = None;
    for (bound, lit) in literals.variables.true_bounds(&literals.formula, variable) {
        if comparer.algebra.is_ground(bound)
            && greatest.is_none_or(|(known, _)| comparer.compare(known, bound) == Outlook::Always)
        {
            greatest = Some((bound, lit));
        }
    }
    greatest
}

/// Whether the true claims put a ground term below the problem's variable that `variable` is part of.
pub(super) fn is_bounded(literals: &Literals, algebra: &mut Algebra, variable: TermId) -> bool {
    least_height(literals, algebra, variable).is_some()
}

/// Whether there is such a term of finite height. Then the variable has finitely many values.
pub(super) fn has_finite_bound(literals: &Literals, algebra: &mut Algebra, variable: TermId) -> bool {
    matches!(least_height(literals, algebra, variable), Some(Height::Finite(_)))
}

fn least_height(literals: &Literals, algebra: &mut Algebra, variable: TermId) -> Option<Height> {
    let root = algebra.fresh().origin(variable).root;
    height_of_bounds(literals, algebra, root, &mut TermMap::default())
}

/// Whether the auxiliary `variable` lies deeper than a list of unifiers goes into a value with no bound.
pub(super) fn is_too_deep(literals: &Literals, algebra: &mut Algebra, variable: TermId) -> bool {
    algebra.fresh().origin(variable).depth > MAX_UNBOUNDED_DEPTH && !is_bounded(literals, algebra, variable)
}

/// `None` if the variable has no bound. A bound with variables may close a cycle if the axioms have one.
fn height_of_bounds(
    literals: &Literals,
    algebra: &mut Algebra,
    variable: TermId,
    known: &mut TermMap<Option<Height>>,
) -> Option<Height> {
    if let Some(&height) = known.get(&variable) {
        return height;
    }
    known.insert(variable, None);
    let mut least = None;
    for (bound, _) in literals.variables.true_bounds(&literals.formula, variable) {
        let mut inner = algebra.variables_in([bound]).into_iter();
        let height = match inner.len() {
            0 => algebra.height(bound),
            _ if !inner.all(|own| deeper(|| height_of_bounds(literals, algebra, own, known)).is_some()) => continue,
            _ if literals.space.strategy.has_cyclic_roles => Height::Endless,
            _ => Height::Finite(u32::MAX),
        };
        least = Some(height);
        if height != Height::Endless {
            break;
        }
    }
    known.insert(variable, least);
    least
}
