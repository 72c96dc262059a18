//! The atoms that a value may take though no goal demands them.

use std::sync::Arc;

use crate::syntax::Setting;
use crate::term::{TermId, Terms};
use crate::theory::Goal;
use crate::unify::compare::Comparer;
use crate::unify::problem::{Negations, Problem};
use crate::unify::scope::has_bounded_negations;
use crate::unify::task::Want;

/// Which atoms a search may use for negative goals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::unify) enum Attempt {
    /// The local ones.
    Local,
    /// Any.
    Wide,
}

impl Attempt {
    /// Any atom is tried at once where that search is sure to end, and no list turns infinite by it.
    pub fn first(problem: &Problem, want: Want) -> Self {
        let is_finite = || match want {
            Want::Any => true,
            Want::Minimal => has_bounded_negations(problem),
            Want::Local => false,
        };
        let is_wide =
            problem.setting == Setting::WithoutTop || (problem.negations() == Negations::Dismatching && is_finite());
        if is_wide { Self::Wide } else { Self::Local }
    }
}

/// The non-variable atoms of the problem as written, sorted. With `s(C)` comes `t(C)` for a transitive subrole t.
pub(super) fn local_atoms(comparer: &mut Comparer, problem: &Problem, goals: &[Goal]) -> Arc<[TermId]> {
    let of_axioms = comparer.axioms.iter().flat_map(|axioms| axioms.tbox.sides());
    let written = problem.written_atoms.iter().chain(comparer.terminology.definitions.values()).copied();
    let sides = problem.goals.iter().chain(goals).flat_map(Goal::sides);
    let mut atoms = comparer.terms.subterms(sides.chain(written).chain(of_axioms));
    atoms.retain(|&atom| {
        let is_range = comparer.terms.as_apply(atom).is_some_and(|(role, _)| role.inverted().is_some());
        comparer.is_plain_atom(atom) && !comparer.is_variable(atom) && comparer.nothing() != Some(atom) && !is_range
    });
    if let Some(roles) = comparer.axioms.as_ref().map(|axioms| axioms.reasoner.roles()) {
        let applies: Vec<_> = atoms.iter().filter_map(|&atom| comparer.terms.as_apply(atom)).collect();
        for transitive in roles.transitive() {
            let above = applies.iter().filter(|(role, _)| roles.is_below(transitive, *role));
            atoms.extend(above.map(|&(_, filler)| comparer.terms.apply(transitive, filler)));
        }
        atoms.sort_unstable();
        atoms.dedup();
    }
    atoms.into()
}

/// The constants among the local `atoms`, the loops, and `r(1)` for each role of the problem.
pub(super) fn heads(comparer: &mut Comparer, atoms: &[TermId]) -> Arc<[TermId]> {
    let (applies, mut heads): (Vec<TermId>, Vec<TermId>) =
        atoms.iter().partition(|&&atom| comparer.terms.as_apply(atom).is_some());
    let mut roles: Vec<_> = applies.iter().filter_map(|&atom| Some(comparer.terms.as_apply(atom)?.0)).collect();
    for &(role, name) in comparer.terms.loops() {
        roles.push(role);
        heads.extend(atoms.binary_search(&name).is_err().then_some(name));
    }
    if let Some(axioms) = &comparer.axioms {
        roles.extend(axioms.tbox.roles.iter().flat_map(|axiom| axiom.chain.iter().copied().chain([axiom.sup])));
        roles.extend(axioms.tbox.ranges(&comparer.terms).map(|(role, _)| role));
    }
    roles.sort_unstable();
    roles.dedup();
    heads.extend(roles.into_iter().map(|role| comparer.terms.apply(role, Terms::top())));
    heads.into()
}
