//! The numbers of names and roles. Their top bits tell the few special kinds, so that terms need no other nodes.

/// A constant, variable or defined name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name(pub u32);

/// An operator, which in EL is a role. The store knows its [kind](super::RoleKind).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Role(pub u32);

/// What a name stands for. A number is that in the signature's table for its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Class(u32),
    /// The class with just this individual, a nominal.
    Individual(u32),
    /// A literal or a datatype.
    Data(u32),
    /// The class of all that this role links to itself.
    Loop(Role),
    /// The fresh constant of the primitive definition of this name.
    Marker(Name),
    /// A name that the search has made up. No signature has it.
    Fresh(u32),
}

/// The bits below the kind. The limit on the size of input keeps numbers inside them.
const NUMBER_BITS: u32 = 29;

impl Name {
    pub fn individual(number: u32) -> Self {
        Self(1 << NUMBER_BITS | number)
    }

    pub fn data(number: u32) -> Self {
        Self(2 << NUMBER_BITS | number)
    }

    pub fn loop_by(role: Role) -> Self {
        Self(3 << NUMBER_BITS | role.0)
    }

    /// A constant that the search has made up. It takes the top bits of a loop's marker, which no name needs, because
    /// `r Self` has no primitive definition.
    pub fn fresh(number: u32) -> Self {
        Self(4 << NUMBER_BITS | number)
    }

    /// The name of a variable that the search has made up. It never reaches an answer.
    pub fn auxiliary(number: u32) -> Self {
        Self::fresh(1 << (NUMBER_BITS - 1) | number)
    }

    /// A name for one half of a list of disjoint classes. It never reaches an answer.
    pub fn half(number: u32) -> Self {
        Self::auxiliary(1 << (NUMBER_BITS - 2) | number)
    }

    /// The fresh constant of a primitive definition of this name, and the other way round.
    pub fn marker(self) -> Self {
        Self(!self.0)
    }

    pub fn sort(self) -> Sort {
        let number = self.0 & ((1 << NUMBER_BITS) - 1);
        match self.0 >> NUMBER_BITS {
            0 => Sort::Class(number),
            1 => Sort::Individual(number),
            2 => Sort::Data(number),
            3 => Sort::Loop(Role(number)),
            4 => Sort::Fresh(number),
            _ => Sort::Marker(self.marker()),
        }
    }

    pub fn is_class(self) -> bool {
        matches!(self.sort(), Sort::Class(_))
    }
}

impl Role {
    /// `owl:topObjectProperty`, which every signature has.
    pub const UNIVERSAL: Self = Self(0);

    /// Two monotone roles that no signature reaches. With them, one inclusion can say that two terms are equivalent.
    pub const SIDES: [Self; 2] = [Self((1 << NUMBER_BITS) - 1), Self((1 << NUMBER_BITS) - 2)];

    /// A number in the form of a role, for the axioms of a list of disjoint classes. It is the inverse of a role that no
    /// signature reaches, so whatever keeps ranges out of values keeps it out too.
    pub fn tag(number: u32) -> Self {
        Self(3 << (NUMBER_BITS - 1) | number)
    }

    pub fn as_tag(self) -> Option<u32> {
        (self.0 >> (NUMBER_BITS - 1) == 3).then(|| self.0 - Self::tag(0).0)
    }

    /// It occurs only in `r⁻(1) ⊑ C`, which says that C is a range of r.
    pub fn inverse(self) -> Self {
        Self(self.0 ^ 1 << NUMBER_BITS)
    }

    /// The role whose inverse this is, if it is one.
    pub fn inverted(self) -> Option<Self> {
        (self.0 >> NUMBER_BITS == 1).then(|| self.inverse())
    }
}
