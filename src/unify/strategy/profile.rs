//! What a problem is like, whichever way it is searched.

use rustc_hash::FxHashMap;

use super::bounds::has_bounded_negations;
use super::individuals::Individuals;
use crate::syntax::Setting;
use crate::term::{Groundness, TermId, TermSet};
use crate::theory::Goal;
use crate::unify::problem::Problem;
use crate::unify::request::Want;

#[derive(Clone)]
pub(in crate::unify) struct Profile {
    pub setting: Setting,
    pub negations: Negations,
    /// Whether a ground term is below each variable on the right of a negative goal.
    pub has_bounded_negations: bool,
    pub individuals: Individuals,
    /// The terms that a unifier must keep satisfiable, sorted.
    pub guarded: Vec<TermId>,
    /// Whether a variable stands under a free symbol. To raise its value then need not raise the terms around it.
    pub has_open_free_atoms: bool,
}

impl Profile {
    pub fn new(problem: &Problem, want: Want) -> Self {
        let negations = Negations::of(problem);
        Self {
            setting: problem.setting,
            negations,
            has_bounded_negations: negations == Negations::GroundOnTheRight || has_bounded_negations(problem),
            individuals: Individuals::of(problem, want),
            guarded: problem.guarded_terms(),
            has_open_free_atoms: has_open_free_atoms(problem),
        }
    }

    /// Whether the search for the atoms that negative goals need comes to an end, if no role is cyclic.
    pub fn has_decidable_negations(&self) -> bool {
        self.negations != Negations::OpenOnBothSides || (self.has_bounded_negations && !self.has_open_free_atoms)
    }

    /// Whether a wanted value may have an atom that no positive goal demands.
    ///
    /// To raise a value keeps `s ⋢ t` true if t is ground. So only other negative goals call for such an atom. The test
    /// of minimality has those if a variable is under a free symbol, since `g(X) ⋢ g(t)` may hold by `t ⋢ X`. Without top,
    /// each variable needs some atom.
    pub fn needs_undemanded_atoms(&self, want: Want) -> bool {
        want == Want::Local
            || self.setting == Setting::WithoutTop
            || self.negations != Negations::GroundOnTheRight
            || (want == Want::Minimal && self.has_open_free_atoms)
    }
}

/// Which sides of the subsumptions that a problem denies may depend on a variable, from the easiest case to the hardest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::unify) enum Negations {
    /// No right side does, or there is no negative goal.
    GroundOnTheRight,
    /// Some right side does, but each has a ground side.
    Dismatching,
    OpenOnBothSides,
}

impl Negations {
    pub fn of(problem: &Problem) -> Self {
        if !problem.has_negative_goals() {
            return Self::GroundOnTheRight;
        }
        // Under a free symbol, the two sides change places.
        if has_open_free_atoms(problem) {
            return Self::OpenOnBothSides;
        }
        let open = open_terms(problem);
        let denied = problem.goals.iter().filter(|goal| goal.is_negative()).flat_map(|goal| goal.axiom().inclusions());
        let kinds = denied.map(|(sub, sup)| match (open.contains(&sub), open.contains(&sup)) {
            (_, false) => Self::GroundOnTheRight,
            (false, true) => Self::Dismatching,
            (true, true) => Self::OpenOnBothSides,
        });
        kinds.fold(Self::GroundOnTheRight, Ord::max)
    }
}

fn has_open_free_atoms(Problem { terms, goals, variables, written_atoms, background, .. }: &Problem) -> bool {
    terms.has_free_symbols() && {
        let (definitions, mut groundness) = (background.definitions(), Groundness::new(variables));
        let roots = goals.iter().flat_map(Goal::sides).chain(written_atoms.iter().chain(definitions.values()).copied());
        let is_open_and_free = |atom| terms.is_free_atom(atom) && !groundness.is_ground(terms, definitions, atom);
        terms.subterms(roots).into_iter().any(is_open_and_free)
    }
}

/// The terms in negative goals that may depend on a variable, also through what the axioms tell of their names.
fn open_terms(Problem { terms, tbox, goals, variables, .. }: &Problem) -> TermSet {
    let mut told = FxHashMap::<TermId, Vec<TermId>>::default();
    for [name, body] in tbox.axioms.iter().map(|axiom| axiom.sides()) {
        told.entry(name).or_default().push(body);
    }
    let mut pending = terms.subterms(goals.iter().filter(|goal| goal.is_negative()).flat_map(Goal::sides));
    let (mut seen, mut users) = (TermSet::from_iter(pending.iter().copied()), FxHashMap::<_, Vec<_>>::default());
    while let Some(term) = pending.pop() {
        for &next in terms.children(term).iter().chain(told.get(&term).into_iter().flatten()) {
            users.entry(next).or_default().push(term);
            pending.extend(seen.insert(next).then_some(next));
        }
    }
    let (mut open, mut pending) = (TermSet::from_iter(variables.iter().copied()), variables.clone());
    while let Some(term) = pending.pop() {
        pending.extend(users.remove(&term).into_iter().flatten().filter(|&user| open.insert(user)));
    }
    open
}
