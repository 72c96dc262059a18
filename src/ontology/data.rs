//! Literals and datatypes. Each is a constant, and all the ways to write one value give the same constant.

use super::local_name;
use super::vocabulary::{XSD, is_built_in_datatype, standard_curie, standard_iri};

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

/// Each built-in datatype with the next wider one. Those with no common ancestor have no common value.
const WIDER: [(&str, &str); 22] = [
    ("rational", "real"),
    ("decimal", "rational"),
    ("integer", "decimal"),
    ("long", "integer"),
    ("int", "long"),
    ("short", "int"),
    ("byte", "short"),
    ("nonNegativeInteger", "integer"),
    ("positiveInteger", "nonNegativeInteger"),
    ("unsignedLong", "nonNegativeInteger"),
    ("unsignedInt", "unsignedLong"),
    ("unsignedShort", "unsignedInt"),
    ("unsignedByte", "unsignedShort"),
    ("nonPositiveInteger", "integer"),
    ("negativeInteger", "nonPositiveInteger"),
    ("string", "PlainLiteral"),
    ("normalizedString", "string"),
    ("token", "normalizedString"),
    ("NMTOKEN", "token"),
    ("Name", "NMTOKEN"),
    ("NCName", "Name"),
    ("dateTimeStamp", "dateTime"),
];
/// The widest datatypes of OWL 2. It says nothing of others, such as `xsd:date`.
const FAMILIES: [&str; 10] = [
    "real",
    "PlainLiteral",
    "dateTime",
    "boolean",
    "float",
    "double",
    "anyURI",
    "hexBinary",
    "base64Binary",
    "XMLLiteral",
];

/// The local name of a built-in datatype, and those of the wider ones.
fn widening(datatype: &str) -> impl Iterator<Item = &str> {
    let wider = |name: &&str| WIDER.iter().find(|entry| entry.0 == *name).map(|entry| entry.1);
    std::iter::successors(is_built_in_datatype(datatype).then(|| local_name(datatype)), wider)
}

fn family(datatype: &str) -> Option<&str> {
    widening(datatype).last().filter(|widest| FAMILIES.contains(widest))
}

/// `Some(true)` if every value of `sub` is one of `sup`, and `Some(false)` if none is.
pub(super) fn is_within(sub: &str, sup: &str) -> Option<bool> {
    if sub == sup || widening(sup).take(1).any(|sup| widening(sub).any(|wider| wider == sup)) {
        return Some(true);
    }
    (family(sub)? != family(sup)?).then_some(false)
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
        let canonical = match family(datatype) {
            Some("real") => canonical_decimal(trimmed)
                .map(|text| typed(&text, if text.contains('.') { "decimal" } else { "integer" })),
            Some("PlainLiteral") if name == "PlainLiteral" => Some(
                self.text
                    .rsplit_once('@')
                    .map_or_else(|| tagged(&self.text, ""), |(text, language)| tagged(text, language)),
            ),
            Some("PlainLiteral") => Some(typed(&self.text, "string")),
            Some("boolean") if matches!(trimmed, "0" | "1") => {
                Some(typed(if trimmed == "1" { "true" } else { "false" }, name))
            }
            Some("float") => trimmed
                .parse()
                .ok()
                .filter(|value: &f32| value.is_finite())
                .map(|value| typed(&format!("{value:?}"), name)),
            Some("double") => trimmed
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite())
                .map(|value| typed(&format!("{value:?}"), name)),
            Some("hexBinary") => Some(typed(&trimmed.to_uppercase(), name)),
            _ => None,
        };
        canonical.unwrap_or_else(|| {
            format!("{}^^{}", quoted(&self.text), standard_curie(datatype).unwrap_or_else(|| format!("<{datatype}>")))
        })
    }

    /// Whether this canonical literal is a value of `datatype`, if that is known.
    pub(super) fn is_in(&self, datatype: &str) -> Option<bool> {
        let Qualifier::Datatype(own) = &self.qualifier else {
            return family(datatype).map(|_| local_name(datatype) == "PlainLiteral");
        };
        let (text, number) = (&self.text, self.text.parse::<i128>().ok());
        let fits = |low: i128, high: i128| number.is_some_and(|number| (low..=high).contains(&number));
        let is_name_part = |c: char| c.is_alphanumeric() || "_-.:".contains(c);
        is_within(own, datatype).or_else(|| match (own.strip_prefix(XSD)?, datatype.strip_prefix(XSD)?) {
            ("decimal", _) => family(datatype).map(|_| false),
            ("integer", "nonNegativeInteger") => Some(!text.starts_with('-')),
            ("integer", "positiveInteger") => Some(!text.starts_with(['-', '0'])),
            ("integer", "nonPositiveInteger") => Some(text.starts_with(['-', '0'])),
            ("integer", "negativeInteger") => Some(text.starts_with('-')),
            ("integer", name) => {
                let sizes = [("long", 64), ("int", 32), ("short", 16), ("byte", 8)];
                let unsigned = name.strip_prefix("unsigned");
                let (_, bits) = sizes.into_iter().find(|size| size.0.eq_ignore_ascii_case(unsigned.unwrap_or(name)))?;
                Some(if unsigned.is_some() {
                    fits(0, (1 << bits) - 1)
                } else {
                    fits(-(1 << (bits - 1)), (1 << (bits - 1)) - 1)
                })
            }
            ("string", "normalizedString") => Some(!text.contains(['\t', '\n', '\r'])),
            ("string", "token") => {
                Some(!text.contains(['\t', '\n', '\r']) && !text.contains("  ") && text.trim_matches(' ') == text)
            }
            ("string", name @ ("NMTOKEN" | "Name" | "NCName")) if text.is_ascii() => Some(
                text.starts_with(|c: char| name == "NMTOKEN" || c.is_alphabetic() || "_:".contains(c))
                    && text.chars().all(|c| is_name_part(c) && (c != ':' || name != "NCName")),
            ),
            _ => None,
        })
    }
}
