//! The reasons for which a search may have left out unifiers.
//!
//! Every unifier satisfies the clauses of the encoding, except the marked ones. Each of those has one of these reasons,
//! and so has each step that makes the problem only similar to the given one. A search that finds nothing under no
//! restriction is a refutation.

use crate::limits::Reason;

/// They are in the order in which they are reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::unify) enum Restriction {
    RestrictedValues,
    Individuals,
    VariablesInAxioms,
    /// A search that tries only some values has used up its effort.
    Effort,
    UnitInAxioms,
    RoleChains,
    CyclicAxioms,
    NegativeGoals,
    SelfDependence,
    Unbounded,
    FreeSymbols,
}

impl Restriction {
    const ALL: [Self; 11] = [
        Self::RestrictedValues,
        Self::Individuals,
        Self::VariablesInAxioms,
        Self::Effort,
        Self::UnitInAxioms,
        Self::RoleChains,
        Self::CyclicAxioms,
        Self::NegativeGoals,
        Self::SelfDependence,
        Self::Unbounded,
        Self::FreeSymbols,
    ];

    pub fn reason(self) -> Reason {
        match self {
            Self::RestrictedValues => Reason::RestrictedValues,
            Self::Individuals => Reason::Individuals,
            Self::VariablesInAxioms => Reason::VariablesInAxioms,
            Self::UnitInAxioms => Reason::UnitInAxioms,
            Self::RoleChains => Reason::RoleChains,
            Self::CyclicAxioms => Reason::CyclicAxioms,
            Self::NegativeGoals => Reason::NegativeGoals,
            Self::SelfDependence => Reason::SelfDependence,
            Self::Effort => Reason::Effort,
            Self::Unbounded => Reason::Unbounded,
            Self::FreeSymbols => Reason::FreeSymbols,
        }
    }

    /// Whether a list may lack some of the unifiers that it speaks of. The other restrictions spare all local ones.
    pub fn leaves_gaps(self) -> bool {
        match self {
            Self::RestrictedValues
            | Self::Individuals
            | Self::VariablesInAxioms
            | Self::UnitInAxioms
            | Self::RoleChains
            | Self::Unbounded
            | Self::FreeSymbols
            | Self::Effort => true,
            Self::CyclicAxioms | Self::NegativeGoals | Self::SelfDependence => false,
        }
    }
}

/// A set of restrictions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::unify) struct Restrictions(u16);

impl Restrictions {
    pub fn add(&mut self, restriction: Restriction) {
        self.0 |= 1 << restriction as u8;
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has(self, restriction: Restriction) -> bool {
        self.0 >> restriction as u8 & 1 == 1
    }

    /// Whether some values were left out because they need deeper atoms.
    pub fn lack_depth(self) -> bool {
        self.has(Restriction::NegativeGoals) || self.has(Restriction::CyclicAxioms) || self.has(Restriction::RoleChains)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Restriction> {
        Restriction::ALL.into_iter().filter(move |&restriction| self.has(restriction))
    }
}
