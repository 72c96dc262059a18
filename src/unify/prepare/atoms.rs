//! The atoms that a value may take though no goal demands them.

use std::sync::Arc;

use crate::term::{Atom, TermId, Terms};
use crate::theory::Goal;
use crate::unify::compare::Algebra;
use crate::unify::strategy::{Space, Strategy};

/// The space that `strategy` ranges over. `goals` are the simplified ones, and `written` the terms of the problem.
pub(super) fn space(
    algebra: &mut Algebra,
    strategy: Strategy,
    goals: &[Goal],
    written: impl Iterator<Item = TermId>,
) -> Space {
    // A cycle among the assigned atoms is broken by a local atom that implies one of them.
    let offers_local_atoms =
        strategy.tries_local_atoms() || (strategy.has_cyclic_roles && demands_an_open_existential(algebra, goals));
    let atoms =
        if offers_local_atoms || strategy.tries_any_atom() { local_atoms(algebra, written) } else { Arc::default() };
    let heads = if strategy.tries_any_atom() { heads(algebra, &atoms) } else { Arc::default() };
    Space { strategy, local_atoms: if offers_local_atoms { atoms } else { Arc::default() }, heads }
}

/// Whether a variable can come to need an atom with a variable.
fn demands_an_open_existential(algebra: &mut Algebra, goals: &[Goal]) -> bool {
    goals
        .iter()
        .any(|goal| !algebra.is_ground(goal.left) && !algebra.is_variable(goal.right) && !algebra.is_ground(goal.right))
}

/// The non-variable atoms of `written` and the background, sorted. With `s(C)` comes `t(C)` for a transitive subrole t.
fn local_atoms(algebra: &mut Algebra, written: impl Iterator<Item = TermId>) -> Arc<[TermId]> {
    let of_axioms = algebra.axioms().into_iter().flat_map(|axioms| axioms.tbox.sides());
    let bodies = algebra.terminology().definitions.values().copied();
    let mut atoms = algebra.terms.subterms(written.chain(bodies).chain(of_axioms));
    atoms.retain(|&atom| match algebra.atom(atom) {
        Some(Atom::Constant(_)) => algebra.nothing() != Some(atom),
        // An inverse role only stands for a range, and an argument only inside its tuple.
        Some(Atom::Existential(role, _)) => role.inverted().is_none() && !algebra.terms.is_argument(role),
        Some(Atom::Variable) | None => false,
    });
    if let Some((terms, axioms)) = algebra.reasoning() {
        let roles = axioms.reasoner.roles();
        let existentials: Vec<_> = atoms.iter().filter_map(|&atom| terms.as_apply(atom)).collect();
        for transitive in roles.transitive() {
            let above = existentials.iter().filter(|(role, _)| roles.is_below(transitive, *role));
            atoms.extend(above.map(|&(_, filler)| terms.apply(transitive, filler)));
        }
        atoms.sort_unstable();
        atoms.dedup();
    }
    atoms.into()
}

/// The constants among the local `atoms`, the loops, and `r(1)` for each role of the problem.
///
/// A free atom is its own head. One that is none of the problem's is as good as a foreign name.
fn heads(algebra: &mut Algebra, atoms: &[TermId]) -> Arc<[TermId]> {
    let (mut heads, mut roles) = (Vec::new(), Vec::new());
    for &atom in atoms {
        match algebra.atom(atom) {
            Some(Atom::Constant(_)) => heads.push(atom),
            Some(Atom::Existential(role, _)) if algebra.terms.is_free(role) => heads.push(atom),
            Some(Atom::Existential(role, _)) if let arity @ 2.. = algebra.terms.arity(role) => {
                let head = algebra.terms.with_arguments(atom, &vec![Terms::top(); arity]);
                heads.extend((!heads.contains(&head)).then_some(head));
            }
            Some(Atom::Existential(role, _)) => roles.push(role),
            Some(Atom::Variable) | None => {}
        }
    }
    for &(role, name) in algebra.terms.loops() {
        roles.push(role);
        heads.extend(atoms.binary_search(&name).is_err().then_some(name));
    }
    if let Some(axioms) = algebra.axioms() {
        roles.extend(axioms.tbox.roles.iter().flat_map(|axiom| axiom.chain.iter().copied().chain([axiom.sup])));
        roles.extend(axioms.tbox.ranges(algebra.terms).map(|(role, _)| role));
    }
    roles.sort_unstable();
    roles.dedup();
    heads.extend(roles.into_iter().map(|role| algebra.terms.apply(role, Terms::top())));
    heads.into()
}
