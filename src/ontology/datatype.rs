//! The built-in datatypes of OWL 2 as sets of values.

use super::vocabulary::{OWL, RDF, XSD};

/// Values of different families are never equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    Number,
    Text,
    Instant,
    Boolean,
    Float,
    Double,
    Uri,
    Hex,
    Base64,
    Xml,
}

/// A set of values. The datatypes of a family form a chain, and only those of the integers branch off it by bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Space {
    pub family: Family,
    /// The number of steps down the chain: 0 for `owl:real`, and 3 for `xsd:integer`.
    rank: u8,
    /// The extremes of `i128` stand for no bound.
    low: i128,
    high: i128,
}

const fn chain(family: Family, rank: u8) -> Space {
    Space { family, rank, low: i128::MIN, high: i128::MAX }
}

const fn integers(low: i128, high: i128) -> Space {
    Space { family: Family::Number, rank: 3, low, high }
}

/// The datatypes that OWL 2 gives a meaning, by namespace and local name. It says nothing of others, such as `xsd:date`.
const DATATYPES: [(&str, &str, Space); 32] = [
    (OWL, "real", chain(Family::Number, 0)),
    (OWL, "rational", chain(Family::Number, 1)),
    (XSD, "decimal", Space::DECIMAL),
    (XSD, "integer", integers(i128::MIN, i128::MAX)),
    (XSD, "nonNegativeInteger", integers(0, i128::MAX)),
    (XSD, "positiveInteger", integers(1, i128::MAX)),
    (XSD, "nonPositiveInteger", integers(i128::MIN, 0)),
    (XSD, "negativeInteger", integers(i128::MIN, -1)),
    (XSD, "long", integers(i64::MIN as i128, i64::MAX as i128)),
    (XSD, "int", integers(i32::MIN as i128, i32::MAX as i128)),
    (XSD, "short", integers(i16::MIN as i128, i16::MAX as i128)),
    (XSD, "byte", integers(i8::MIN as i128, i8::MAX as i128)),
    (XSD, "unsignedLong", integers(0, u64::MAX as i128)),
    (XSD, "unsignedInt", integers(0, u32::MAX as i128)),
    (XSD, "unsignedShort", integers(0, u16::MAX as i128)),
    (XSD, "unsignedByte", integers(0, u8::MAX as i128)),
    (RDF, "PlainLiteral", Space::PLAIN_LITERAL),
    (XSD, "string", Space::STRING),
    (XSD, "normalizedString", Space::NORMALIZED_STRING),
    (XSD, "token", Space::TOKEN),
    (XSD, "NMTOKEN", Space::NAME_TOKEN),
    (XSD, "Name", Space::NAME),
    (XSD, "NCName", Space::COLONLESS_NAME),
    (XSD, "dateTime", chain(Family::Instant, 0)),
    (XSD, "dateTimeStamp", chain(Family::Instant, 1)),
    (XSD, "boolean", chain(Family::Boolean, 0)),
    (XSD, "float", chain(Family::Float, 0)),
    (XSD, "double", chain(Family::Double, 0)),
    (XSD, "anyURI", chain(Family::Uri, 0)),
    (XSD, "hexBinary", chain(Family::Hex, 0)),
    (XSD, "base64Binary", chain(Family::Base64, 0)),
    (RDF, "XMLLiteral", chain(Family::Xml, 0)),
];

impl Space {
    pub const DECIMAL: Self = chain(Family::Number, 2);
    pub const PLAIN_LITERAL: Self = chain(Family::Text, 0);
    pub const STRING: Self = chain(Family::Text, 1);
    pub const NORMALIZED_STRING: Self = chain(Family::Text, 2);
    pub const TOKEN: Self = chain(Family::Text, 3);
    pub const NAME_TOKEN: Self = chain(Family::Text, 4);
    pub const NAME: Self = chain(Family::Text, 5);
    pub const COLONLESS_NAME: Self = chain(Family::Text, 6);

    pub fn of_datatype(iri: &str) -> Option<Self> {
        DATATYPES.iter().find(|(namespace, name, _)| iri.strip_suffix(name) == Some(namespace)).map(|entry| entry.2)
    }

    /// The set of just this number.
    pub fn of_integer(number: i128) -> Self {
        integers(number, number)
    }

    /// The IRIs of the datatypes that include one of `spaces`.
    pub fn datatypes_around(spaces: &[Self]) -> impl Iterator<Item = String> {
        let around = DATATYPES.iter().filter(|entry| spaces.iter().any(|space| space.is_within(entry.2)));
        around.map(|(namespace, name, _)| [*namespace, name].concat())
    }

    /// Whether it is one of the `unsigned` datatypes. Each includes a meet of two others, but neither of them.
    pub fn is_unsigned(self) -> bool {
        self.low == 0 && (1..i128::MAX).contains(&self.high)
    }

    pub fn is_within(self, other: Self) -> bool {
        self.meet(other) == Some(self)
    }

    /// The common values, if there are any.
    pub fn meet(self, other: Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        let common = Self { family: self.family, rank: self.rank.max(other.rank), low, high };
        (self.family == other.family && low <= high).then_some(common)
    }
}
