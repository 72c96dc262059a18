//! Splitting a part by the atoms that its goals demand.
//!
//! If no variable stands under an operator, a minimal value is a meet of demanded atoms. Atoms of which neither implies
//! the other are then shared out among the variables independently. So `X ⊓ Y = A ⊓ B` is one problem for A and one for
//! B, and their numbers of minimal unifiers multiply.

use std::collections::BTreeMap;

use crate::graph::UnionFind;
use crate::term::{BelowIndex, TermId};
use crate::theory::Goal;
use crate::unify::compare::{Comparer, Outlook};
use crate::unify::problem::Part;

/// Parts with the variables of `part`, each with the goals for one class of atoms and all the goals `s ⊑ X`.
///
/// `None` if there would be just one, or if something else than an implication can tie two atoms together.
pub(super) fn layers(comparer: &mut Comparer, part: &Part) -> Option<Vec<Part>> {
    let algebra = &mut comparer.algebra;
    let (bounds, demands): (Vec<Goal>, Vec<Goal>) = part.goals.iter().partition(|goal| algebra.is_variable(goal.right));
    let mut is_flat = |goal: &Goal| {
        !goal.is_negative() && algebra.lower(goal.left).existentials.iter().all(|&own| algebra.is_ground(own))
    };
    if !part.goals.iter().all(&mut is_flat) || !algebra.terms.loops().is_empty() {
        return None;
    }
    let mut atoms = Vec::from_iter(demands.iter().map(|goal| goal.right));
    atoms.sort_unstable();
    atoms.dedup();
    let (mut index, mut classes) = (BelowIndex::new(atoms.iter().copied()), UnionFind::new(atoms.len()));
    for (upper, &atom) in atoms.iter().enumerate() {
        if !comparer.algebra.is_ground(atom) || may_follow_from_a_premise(comparer, atom) {
            return None;
        }
        for lower in comparer.search_index(&mut index, atom) {
            if comparer.compare(atoms[lower], atom) != Outlook::Never {
                classes.join(lower, upper);
            }
        }
    }
    let mut layers = BTreeMap::<usize, Part>::new();
    for goal in demands {
        let class = classes.find(atoms.binary_search(&goal.right).ok()?);
        let empty = || Part { variables: part.variables.clone(), goals: bounds.clone() };
        layers.entry(class).or_insert_with(empty).goals.push(goal);
    }
    (layers.len() > 1).then(|| layers.into_values().collect())
}

fn may_follow_from_a_premise(comparer: &mut Comparer, atom: TermId) -> bool {
    comparer.algebra.upper(atom).atoms().any(|own| !comparer.premises_leading_to(own).is_empty())
}
