//! Literals. Each is a constant, and all the ways to write one value give the same constant.

use super::datatype::{Family, Space};
use super::local_name;
use super::vocabulary::{standard_curie, standard_iri};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Literal {
    pub text: String,
    pub qualifier: Qualifier,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Qualifier {
    None,
    Language(String),
    /// By IRI.
    Datatype(String),
}

/// What is known of the value of a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Value {
    /// The narrowest set that is known to have it.
    pub space: Space,
    knowledge: Knowledge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Knowledge {
    /// Only its datatype. Another literal may be the same value, as `"1/2"^^owl:rational` is 0.5.
    Datatype,
    /// Also that no other canonical literal is the same value.
    Identity,
    /// Also that it lies in no datatype but those that include its space.
    Full,
}

impl Value {
    /// Whether it is certainly no member of `datatype`.
    pub fn is_outside(self, datatype: Space) -> bool {
        self.space.meet(datatype).is_none() || (self.knowledge == Knowledge::Full && !self.space.is_within(datatype))
    }

    /// Whether it is certainly not the value of an `other` canonical literal.
    pub fn differs_from(self, other: Self) -> bool {
        self.space.meet(other.space).is_none() || self.knowledge.min(other.knowledge) >= Knowledge::Identity
    }
}

/// `text` with no backslash before a character. `\n` is a line end.
pub(crate) fn unescape(text: &str) -> String {
    if !text.contains('\\') {
        return text.to_owned();
    }
    let (mut plain, mut characters) = (String::new(), text.chars());
    while let Some(character) = characters.next() {
        let escaped = (character == '\\').then(|| characters.next()).flatten();
        plain.push(escaped.map_or(character, |escaped| if escaped == 'n' { '\n' } else { escaped }));
    }
    plain
}

/// A decimal number with no needless sign or zero.
fn canonical_decimal(text: &str) -> Option<String> {
    let (sign, digits) =
        text.strip_prefix('-').map_or(("", text.strip_prefix('+').unwrap_or(text)), |rest| ("-", rest));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let is_number =
        whole.len() + fraction.len() > 0 && whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
    is_number.then(|| match (whole.trim_start_matches('0'), fraction.trim_end_matches('0')) {
        ("", "") => "0".to_owned(),
        (whole, "") => format!("{sign}{whole}"),
        (whole, fraction) => format!("{sign}{whole:0>1}.{fraction}"),
    })
}

impl Literal {
    /// Reads `"text"`, `"text"@en`, `"text"^^xsd:type` or `"text"^^<iri>`.
    pub fn parse(written: &str) -> Self {
        let (text, rest) = written.strip_prefix('"').and_then(|rest| rest.rsplit_once('"')).unwrap_or((written, ""));
        let qualifier = match (rest.strip_prefix('@'), rest.strip_prefix("^^")) {
            (Some(language), _) => Qualifier::Language(language.to_owned()),
            (_, Some(datatype)) => Qualifier::Datatype(
                standard_iri(datatype).unwrap_or_else(|| datatype.trim_matches(['<', '>']).to_owned()),
            ),
            _ => Qualifier::None,
        };
        Self { text: unescape(text), qualifier }
    }

    pub fn language(&self) -> Option<&str> {
        if let Qualifier::Language(language) = &self.qualifier { Some(language) } else { None }
    }

    /// The one way in which slmo writes this value. [`Literal::parse`] reads it.
    pub fn canonical(&self) -> String {
        let quoted =
            |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"));
        let typed = |text: &str, datatype: &str| format!("{}^^xsd:{datatype}", quoted(text));
        let tagged = |text: &str, language: &str| match language {
            "" => typed(text, "string"),
            _ => format!("{}@{}", quoted(text), language.to_lowercase()),
        };
        let Qualifier::Datatype(datatype) = &self.qualifier else {
            return tagged(&self.text, self.language().unwrap_or(""));
        };
        let (trimmed, name) = (self.text.trim(), local_name(datatype));
        let canonical = match Space::of_datatype(datatype).map(|space| space.family) {
            Some(Family::Number) => canonical_decimal(trimmed)
                .map(|text| typed(&text, if text.contains('.') { "decimal" } else { "integer" })),
            Some(Family::Text) if name == "PlainLiteral" => Some(
                self.text
                    .rsplit_once('@')
                    .map_or_else(|| tagged(&self.text, ""), |(text, language)| tagged(text, language)),
            ),
            Some(Family::Text) => Some(typed(&self.text, "string")),
            Some(Family::Boolean) if matches!(trimmed, "0" | "1") => {
                Some(typed(if trimmed == "1" { "true" } else { "false" }, name))
            }
            Some(Family::Float) => trimmed
                .parse()
                .ok()
                .filter(|value: &f32| value.is_finite())
                .map(|value| typed(&format!("{value:?}"), name)),
            Some(Family::Double) => trimmed
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
                .map(|value| typed(&format!("{value:?}"), name)),
            Some(Family::Hex) => Some(typed(&trimmed.to_uppercase(), name)),
            _ => None,
        };
        canonical.unwrap_or_else(|| {
            format!("{}^^{}", quoted(&self.text), standard_curie(datatype).unwrap_or_else(|| format!("<{datatype}>")))
        })
    }

    /// The IRI of its datatype, if it is written with one.
    pub(super) fn datatype(&self) -> Option<&str> {
        if let Qualifier::Datatype(datatype) = &self.qualifier { Some(datatype) } else { None }
    }

    /// The value of this canonical literal, unless OWL 2 gives its datatype no meaning.
    pub(super) fn value(&self) -> Option<Value> {
        let exactly = |space| Value { space, knowledge: Knowledge::Full };
        let Some(datatype) = self.datatype() else { return Some(exactly(Space::PLAIN_LITERAL)) };
        let (space, text) = (Space::of_datatype(datatype)?, self.text.as_str());
        let is_decided = match space.family {
            Family::Number if canonical_decimal(text).is_some() => return Some(exactly(space_of_number(text))),
            Family::Text => return Some(value_of_string(text)),
            Family::Boolean => matches!(text, "true" | "false"),
            Family::Float => text.parse().is_ok_and(f32::is_finite),
            Family::Double => text.parse().is_ok_and(f64::is_finite),
            Family::Hex => text.bytes().all(|byte| byte.is_ascii_hexdigit()),
            Family::Uri => !text.contains(char::is_whitespace),
            Family::Number | Family::Instant | Family::Base64 | Family::Xml => false,
        };
        Some(if is_decided { exactly(space) } else { Value { space, knowledge: Knowledge::Datatype } })
    }
}

fn space_of_number(text: &str) -> Space {
    // No datatype tells the integers beyond `i128` apart.
    let extreme = if text.starts_with('-') { i128::MIN } else { i128::MAX };
    if text.contains('.') { Space::DECIMAL } else { Space::of_integer(text.parse().unwrap_or(extreme)) }
}

fn value_of_string(text: &str) -> Value {
    let is_name_part = |c: char| c.is_ascii_alphanumeric() || "_-.:".contains(c);
    let space = if text.contains(['\t', '\n', '\r']) {
        Space::STRING
    } else if text.contains("  ") || text.trim_matches(' ') != text {
        Space::NORMALIZED_STRING
    } else if text.is_empty() || text.contains(|c: char| c.is_ascii() && !is_name_part(c)) {
        Space::TOKEN
    } else if !text.is_ascii() {
        // XML has long tables of the other characters that a name may have.
        return Value { space: Space::TOKEN, knowledge: Knowledge::Identity };
    } else if !text.starts_with(|c: char| c.is_ascii_alphabetic() || "_:".contains(c)) {
        Space::NAME_TOKEN
    } else if text.contains(':') {
        Space::NAME
    } else {
        Space::COLONLESS_NAME
    };
    Value { space, knowledge: Knowledge::Full }
}
