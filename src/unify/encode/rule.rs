//! Why a clause holds. The rule alone decides whether a clause is marked, and so whether a refutation may rest on it.

use crate::sat::Turn;
use crate::unify::strategy::Restriction;

/// A literal that a search may assume, to look among fewer unifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::unify) enum Assumption {
    /// The unifier is local.
    Local,
    /// No variable without a lower bound has a deep value.
    Shallow,
    /// No symmetry of the goals turns the unifier into an earlier one.
    Leading,
    /// No subsumption needs a path that the residuals do not list.
    Listed,
}

impl Assumption {
    /// Those that marked clauses have as a premise. A proof that there is no unifier assumes none of them.
    pub(super) const OF_MARKS: [Self; 3] = [Self::Local, Self::Shallow, Self::Listed];
}

/// The unifiers that a search is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Range {
    /// Those that satisfy the marked clauses too. A model must be a unifier.
    Local,
    /// All of them. A model need not be one then, so only the lack of a model says something.
    All,
}

/// Below, a and b are atoms other than variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// A goal holds.
    Goal,
    /// `s ⊑ t` implies `s ⊑ u` for each top-level atom u of t.
    Meet,
    /// `s ⊑ a` holds by a decomposition, an assignment or a mutation. The turn says when the solver chooses among them.
    Ways(Turn),
    /// `s ⊑ X` and `X ⊑ a` imply `s ⊑ a`.
    Transitivity,
    /// Claims that rest on each other through mutations need a way from outside.
    Support,
    /// No term is below `r1(…rn(itself))`, unless each of those roles is cyclic.
    Cycle,
    /// A claim and its negation are not both true.
    Consistency,
    /// `s ⋢ t` implies `s ⋢ u` for some top-level atom u of t.
    NegativeMeet,
    /// `s ⋢ a` implies that each way fails.
    NegativeWays,
    /// `X ⋢ b` and `X ⊑ a` imply `a ⋢ b`.
    NegativeTransitivity,
    /// `s ⋢ X` implies that X has an atom that s lacks, with any head.
    Distinction,
    /// `s ⋢ X` implies `s ⋢ v` or `v ⋢ X`, for any ground v.
    Between,
    /// If u is below `r1(…rn(u))`, then an element on a cycle of the axioms is below u.
    Recurrence,
    /// What a term lacks with its variables at their lower bounds, it lacks with any values above those.
    LowerBounds,
    /// A negative claim also holds of the term that the chosen atoms make of its left side.
    Instance,
    /// Without top, a value below `r(C)` has an atom `r(Z)` with `Z ⊑ C`.
    WithoutUnit,
    /// Without top, each value has a particle.
    Particle,
    /// What holds between a variable and a node of a cyclic value passes on to its atoms, and from there to their fillers.
    Simulation,
    /// More choices only lower cyclic values, so what is too low stays so.
    TooLow,
    /// What a helper literal stands for, such as a conjunction or a list of ways.
    Definition,
    /// A condition of the question that is put to the encoding, such as that a unifier is not below a known one.
    Question,
    /// Some image of a unifier under the symmetries is the leading one. It follows from [`Assumption::Leading`].
    Symmetry,

    /// `s ⋢ X` implies that X has a local atom that s lacks.
    LocalDistinction,
    /// A variable that is below an atom which is not local owes that to its local atoms.
    LocalChoice,
    /// On a cycle whose roles are all cyclic, some atom is not assigned, because another one implies it.
    LocalCycle,
    /// No cycle goes through a marker to the rest of its definition.
    SelfDependence,
    /// A subsumption by an unlisted path that fails with these local atoms needs another one.
    LocalPath,
    /// Without top, each value has a particle that needs no chain and no loop after a variable.
    ListedParticle,
    /// [`Rule::WithoutUnit`], where a value could also get the unit from the right side of an axiom.
    OwnWithoutUnit,
    /// No subsumption holds by an unlisted path.
    ListedPath,
    /// No value without a lower bound is nested any deeper.
    Shallow,
}

/// What a clause that does not hold of every unifier depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Mark {
    /// The clause gets it as one more premise.
    pub assumption: Assumption,
    pub restriction: Restriction,
}

impl Rule {
    pub fn mark(self) -> Option<Mark> {
        let (assumption, restriction) = match self {
            Self::LocalDistinction | Self::LocalChoice => (Assumption::Local, Restriction::NegativeGoals),
            Self::LocalCycle => (Assumption::Local, Restriction::CyclicAxioms),
            Self::SelfDependence => (Assumption::Local, Restriction::SelfDependence),
            Self::LocalPath | Self::ListedParticle => (Assumption::Local, Restriction::RoleChains),
            Self::OwnWithoutUnit => (Assumption::Local, Restriction::UnitInAxioms),
            Self::ListedPath => (Assumption::Listed, Restriction::RoleChains),
            Self::Shallow => (Assumption::Shallow, Restriction::Unbounded),
            Self::Goal
            | Self::Meet
            | Self::Ways(_)
            | Self::Transitivity
            | Self::Support
            | Self::Cycle
            | Self::Consistency
            | Self::NegativeMeet
            | Self::NegativeWays
            | Self::NegativeTransitivity
            | Self::Distinction
            | Self::Between
            | Self::Recurrence
            | Self::LowerBounds
            | Self::Instance
            | Self::WithoutUnit
            | Self::Particle
            | Self::Simulation
            | Self::TooLow
            | Self::Definition
            | Self::Question
            | Self::Symmetry => return None,
        };
        Some(Mark { assumption, restriction })
    }

    pub fn turn(self) -> Turn {
        if let Self::Ways(turn) = self { turn } else { Turn::Early }
    }
}
