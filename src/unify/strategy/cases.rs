//! The strategy of one search, and the cases that it is made of.

use super::profile::{Negations, Profile};
use crate::syntax::Setting;
use crate::unify::request::Want;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::unify) struct Strategy {
    pub want: Want,
    pub values: Values,
    /// Without them, no finite term is below `r1(…rn(itself))`, so a cycle is a contradiction. With them, a value can be
    /// below an atom that has its variable, if its other atoms imply that one.
    pub has_cyclic_roles: bool,
    atoms: Atoms,
    paths: Paths,
    /// Where made-up atoms could be nested without end, they are nested this deep. In a local attempt it is 0.
    pub depth: usize,
    /// Whether a variable stands under a free symbol. A unifier with more atoms is then not always a lower one.
    pub has_open_free_atoms: bool,
}

/// What a value may be, and so what a cycle among the assigned atoms means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::unify) enum Values {
    /// Finite terms.
    Finite,
    /// Greatest fixpoints. A cyclic assignment is a unifier too.
    Hybrid,
    /// Finite terms in which the unit occurs nowhere.
    WithoutTop,
}

/// Which atoms may set a variable apart from a term, to make `s ⋢ X` true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Atoms {
    /// No goal calls for that. A value has only atoms that positive goals demand.
    Demanded,
    /// Those of the problem.
    Local,
    /// Any. The search for them ends by itself, as it does without cyclic roles for dismatching, and if the
    /// variables on the right of negative goals are bounded.
    Any,
    /// Any up to some depth, and from there on those of the problem.
    AnyThenLocal,
}

/// Whether the decompositions list all the paths by which a subsumption can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Paths {
    Listed,
    /// A chain like `r ∘ s ⊑ r` gives longer ones. The local atoms are tried for those.
    Unlisted,
}

/// How far a search looks for the atoms that negative goals, cycles and chains need. If a local one fails, ever deeper
/// ones may follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::unify) enum Attempt {
    /// Among the atoms of the problem.
    Local,
    /// Among all atoms. Where that search need not end, it goes this deep.
    Wide(usize),
}

/// What the reasoner has found out about the axioms, as far as it bears on the goals.
#[derive(Clone, Copy, Default)]
pub(in crate::unify) struct Findings {
    pub has_cyclic_roles: bool,
    pub has_unlisted_paths: bool,
}

impl Attempt {
    /// The first one that goes beyond the atoms of the problem.
    pub const WIDE: Self = Self::Wide(3);
    /// Those that may follow a local one.
    pub const DEEPENING: [Self; 4] = [Self::Wide(1), Self::WIDE, Self::Wide(6), Self::Wide(12)];

    /// Any atom is tried at once where that search is sure to end, and no list turns infinite by it.
    pub fn first(profile: &Profile, want: Want) -> Self {
        let is_wide = match (profile.negations, want) {
            _ if profile.setting == Setting::WithoutTop => true,
            (Negations::GroundOnTheRight, _) | (_, Want::Local) => false,
            (Negations::Dismatching, Want::Any) => true,
            // A local witness is quicker to find.
            (Negations::OpenOnBothSides, Want::Any) => false,
            (_, Want::Minimal) => profile.has_bounded_negations && !profile.has_open_free_atoms,
        };
        if is_wide { Self::WIDE } else { Self::Local }
    }

    fn depth(self) -> usize {
        match self {
            Self::Local => 0,
            Self::Wide(depth) => depth,
        }
    }
}

impl Strategy {
    pub fn new(profile: &Profile, want: Want, attempt: Attempt, findings: Findings) -> Self {
        let values = match profile.setting {
            Setting::Standard => Values::Finite,
            Setting::Hybrid => Values::Hybrid,
            Setting::WithoutTop => Values::WithoutTop,
        };
        let has_cyclic_roles = findings.has_cyclic_roles && values != Values::Hybrid;
        let may_be_endless = has_cyclic_roles || !profile.has_decidable_negations();
        let atoms = match (attempt, profile.needs_undemanded_atoms(want)) {
            (_, false) => Atoms::Demanded,
            (Attempt::Local, true) => Atoms::Local,
            (Attempt::Wide(_), true) if may_be_endless => Atoms::AnyThenLocal,
            (Attempt::Wide(_), true) => Atoms::Any,
        };
        let paths = if findings.has_unlisted_paths { Paths::Unlisted } else { Paths::Listed };
        Self {
            want,
            values,
            has_cyclic_roles,
            atoms,
            paths,
            depth: attempt.depth(),
            has_open_free_atoms: profile.has_open_free_atoms,
        }
    }

    /// For the algorithms that take a problem over acyclic definitions as it is written, with all its atoms. With
    /// free symbols, it is only good for the clauses of a verdict.
    pub fn as_written(want: Want, attempt: Attempt) -> Self {
        let atoms = match attempt {
            Attempt::Local => Atoms::Local,
            Attempt::Wide(_) => Atoms::AnyThenLocal,
        };
        Self {
            want,
            values: Values::Finite,
            has_cyclic_roles: false,
            atoms,
            paths: Paths::Listed,
            depth: attempt.depth(),
            has_open_free_atoms: false,
        }
    }

    /// Whether values are finite terms with no further condition, and every cycle is a contradiction.
    pub fn is_plain(self) -> bool {
        self.values == Values::Finite && !self.has_cyclic_roles
    }

    /// Whether the search may use atoms that the problem does not have.
    pub fn tries_any_atom(self) -> bool {
        matches!(self.atoms, Atoms::Any | Atoms::AnyThenLocal)
    }

    /// Whether any variable may take any atom of the problem.
    pub fn tries_local_atoms(self) -> bool {
        matches!(self.atoms, Atoms::Local | Atoms::AnyThenLocal) || self.paths == Paths::Unlisted
    }

    /// Whether a variable may be raised to its upper bounds before the search.
    ///
    /// If not, a local unifier may need Y lower than its bounds, so that `r(Y)` can serve another variable.
    pub fn raises_to_upper_bounds(self) -> bool {
        !self.tries_local_atoms() && !self.has_cyclic_roles
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::theory::Theory;

    fn strategy(goals: &str, want: Want, findings: Findings) -> (Values, Atoms) {
        let problem = format!("vars X, Y\n{goals}").parse::<Theory>().unwrap().problem().unwrap();
        let profile = Profile::new(&problem, want);
        let strategy = Strategy::new(&profile, want, Attempt::first(&profile, want), findings);
        (strategy.values, strategy.atoms)
    }

    #[test]
    fn the_negative_goals_decide_which_atoms_are_tried() {
        for (goals, want, atoms) in [
            ("X <= r(Y)\nX !<= A", Want::Minimal, Atoms::Demanded),
            ("X <= r(Y)", Want::Local, Atoms::Local),
            ("A !<= X", Want::Any, Atoms::Any),
            // Any new name would do, so a list of all minimal unifiers has no end.
            ("A !<= X", Want::Minimal, Atoms::Local),
            ("A !<= X\nA & B <= X", Want::Minimal, Atoms::Any),
            ("Y !<= X", Want::Any, Atoms::Local),
            ("Y !<= X\nA & B <= X", Want::Minimal, Atoms::Any),
            ("Y !<= X\nA & B <= Y", Want::Minimal, Atoms::Local),
            ("Y !<= X\nA <= Y\nr(Y) <= r(X)", Want::Minimal, Atoms::Any),
            ("define D = r(Y)\nY !<= X\nD <= X", Want::Minimal, Atoms::Local),
        ] {
            assert_eq!(strategy(goals, want, Findings::default()), (Values::Finite, atoms), "{goals}");
        }
    }

    #[test]
    fn the_setting_and_the_cyclic_roles_decide_what_a_value_is() {
        let cyclic = Findings { has_cyclic_roles: true, ..Findings::default() };
        assert_eq!(strategy("A !<= X", Want::Any, cyclic), (Values::Finite, Atoms::AnyThenLocal));
        assert_eq!(strategy("setting hybrid\nX <= r(X)", Want::Any, cyclic), (Values::Hybrid, Atoms::Demanded));
        let without_top = strategy("setting without-top\nX <= A", Want::Minimal, Findings::default());
        assert_eq!(without_top, (Values::WithoutTop, Atoms::Any));
    }
}
