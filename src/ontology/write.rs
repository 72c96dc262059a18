//! Writing definitions for other tools to open.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;

use super::vocabulary::{OWL, RDFS, STANDARD_PREFIXES};
use super::{Entity, Kind, Literal, Naming, Signature, obo_curie};
use crate::error::{Error, Result};
use crate::limits::deeper;
use crate::syntax::{Expr, Form, Notation, Symbol};
use crate::term::Role;

/// The namespace of names that have no IRI of their own.
const OWN_NAMESPACE: &str = "http://example.org/slmo#";

/// A file format for a unifier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SaveFormat {
    /// OWL 2 functional syntax.
    Owl,
    /// OBO 1.4, which cannot nest operators.
    Obo,
    /// KRSS.
    Krss,
    /// `define` lines of a theory file.
    Theory,
}

impl SaveFormat {
    /// The format that the ending of `path` stands for.
    pub fn of_path(path: &Path) -> Result<Self> {
        match path.extension().and_then(|extension| extension.to_str()).map(str::to_lowercase).as_deref() {
            Some("owl" | "ofn") => Ok(Self::Owl),
            Some("obo") => Ok(Self::Obo),
            Some("krss") => Ok(Self::Krss),
            Some("slmo") => Ok(Self::Theory),
            _ => Err(Error::invalid(format!(
                "cannot tell a format from {}; expected .ofn, .owl, .obo, .krss or .slmo",
                path.display()
            ))),
        }
    }
}

/// Writes each name as equivalent to its term.
pub(crate) fn write_definitions(
    signature: &Signature,
    definitions: &[(Symbol, Expr)],
    format: SaveFormat,
) -> Result<String> {
    let writer = Writer(signature);
    let lines =
        |line: &dyn Fn(&Symbol, &Expr) -> String| definitions.iter().map(|(name, body)| line(name, body)).collect();
    for (name, body) in definitions {
        writer.check(name, body, format)?;
    }
    match format {
        SaveFormat::Owl => Ok(writer.owl(definitions)),
        SaveFormat::Obo => writer.obo(definitions),
        SaveFormat::Krss => Ok(lines(&|name, body| {
            format!("(define-concept {} {})\n", writer.krss_name(Kind::Class, name), writer.krss(body))
        })),
        SaveFormat::Theory => {
            let mut free = BTreeSet::new();
            definitions.iter().for_each(|(_, body)| free.extend(writer.free_symbols(body)));
            let declarations = String::from_iter(free.into_iter().map(|symbol| format!("free {symbol}\n")));
            let text: String = lines(&|name, body| format!("define {name} = {}\n", body.display(Notation::Ascii)));
            Ok(declarations + &text)
        }
    }
}

pub(super) fn percent_encoded(text: &str, kept: &str) -> String {
    text.bytes().fold(String::new(), |mut escaped, byte| {
        let keep = byte.is_ascii_alphanumeric() || kept.as_bytes().contains(&byte);
        let _ = if keep { escaped.write_char(byte.into()) } else { write!(escaped, "%{byte:02X}") };
        escaped
    })
}

fn own_iri(name: &str) -> String {
    format!("{OWN_NAMESPACE}{}", percent_encoded(name, "_-."))
}

/// KRSS names like `x#C` are not absolute, and OWL allows no others.
pub(crate) fn absolute_iri(id: &str) -> String {
    if id.contains(':') {
        id.to_owned()
    } else {
        format!("{}/{}", OWN_NAMESPACE.trim_end_matches('#'), percent_encoded(id, "_-.#/"))
    }
}

struct Writer<'a>(&'a Signature);

impl Writer<'_> {
    fn entity(&self, kind: Kind, symbol: &Symbol) -> Option<&Entity> {
        self.0.meanings(kind, symbol).first().map(|&number| self.0.entity(kind, number)).filter(|entity| entity.has_iri)
    }

    fn iri(&self, kind: Kind, symbol: &Symbol) -> String {
        self.entity(kind, symbol).map_or_else(|| own_iri(&symbol.text), |entity| absolute_iri(&entity.id))
    }

    /// Whether `term` is a literal or a datatype, or a meet with one.
    fn is_data(&self, term: &Expr) -> bool {
        match term {
            Expr::Name(name) => name.form == Form::Literal || self.0.datatype(name).is_some(),
            Expr::Meet(parts) => parts.iter().any(|part| self.is_data(part)),
            Expr::Top | Expr::Apply(..) => false,
        }
    }

    fn takes_data(&self, role: &Symbol, filler: &Expr) -> bool {
        self.is_data(filler) || self.entity(Kind::Role, role).is_some_and(|role| role.takes_data)
    }

    fn free_symbols<'a>(&self, body: &'a Expr) -> Vec<&'a Symbol> {
        let is_declared =
            |role| self.0.meanings(Kind::Role, role).iter().any(|&own| self.0.operators.free.contains(&Role(own)));
        let mut found = Vec::new();
        body.for_each(&mut |part| match part {
            Expr::Apply(role, _) if role.is_free || is_declared(role) => found.push(role),
            _ => {}
        });
        found
    }

    /// Refuses a value that `format` would give another meaning.
    fn check(&self, name: &Symbol, body: &Expr, format: SaveFormat) -> Result<()> {
        let (mut is_plain, mut mixes_data) = (true, self.is_data(body));
        let mut has_tuples = false;
        body.for_each(&mut |part| match part {
            Expr::Apply(role, _) if role.form == Form::Argument => has_tuples = true,
            Expr::Name(name) => is_plain &= name.is_plain() && !self.is_data(part),
            Expr::Apply(role, filler) if self.takes_data(role, filler) => {
                let parts =
                    if let Expr::Meet(parts) = &**filler { &parts[..] } else { std::slice::from_ref(&**filler) };
                mixes_data |= !parts.iter().all(|part| *part == Expr::Top || self.is_data(part));
                is_plain = false;
            }
            _ => {}
        });
        match format {
            SaveFormat::Owl | SaveFormat::Obo | SaveFormat::Krss
                if let Some(free) = self.free_symbols(body).first() =>
            {
                Err(self.inexpressible(name, &format!("{free} is free, and every role is monotone; save it as .slmo")))
            }
            SaveFormat::Owl | SaveFormat::Obo | SaveFormat::Krss if has_tuples => {
                Err(self.inexpressible(name, "it has an operator with several arguments; save it as .slmo"))
            }
            SaveFormat::Owl | SaveFormat::Obo | SaveFormat::Krss if mixes_data => {
                Err(self.inexpressible(name, "it mixes data with classes; save it as .slmo"))
            }
            SaveFormat::Obo | SaveFormat::Krss if !is_plain => {
                Err(self.inexpressible(name, "it has an individual, data or `Self`; save it as .ofn"))
            }
            _ => Ok(()),
        }
    }

    fn owl(&self, definitions: &[(Symbol, Expr)]) -> String {
        let mut declarations = BTreeSet::new();
        let mut declare = |kind, sort: &str, symbol: &Symbol| {
            let iri = self.iri(kind, symbol);
            if iri.starts_with(OWL) {
                return;
            }
            declarations.insert(format!("Declaration({sort}(<{iri}>))\n"));
            if self.entity(kind, symbol).is_none() {
                let label = symbol.text.replace('\\', "\\\\").replace('"', "\\\"");
                declarations.insert(format!("AnnotationAssertion(rdfs:label <{iri}> \"{label}\")\n"));
            }
        };
        let mut axioms = String::new();
        for (name, body) in definitions {
            declare(Kind::Class, "Class", name);
            body.for_each(&mut |part| match part {
                Expr::Name(name) if name.form == Form::Individual => {
                    declare(Kind::Individual, "NamedIndividual", &name.inner())
                }
                Expr::Name(name) if name.form == Form::Loop => declare(Kind::Role, "ObjectProperty", &name.inner()),
                Expr::Name(_) if self.is_data(part) => {}
                Expr::Name(class) => declare(Kind::Class, "Class", class),
                Expr::Apply(role, filler) if self.takes_data(role, filler) => declare(Kind::Role, "DataProperty", role),
                Expr::Apply(role, _) => declare(Kind::Role, "ObjectProperty", role),
                Expr::Top | Expr::Meet(_) => {}
            });
            let _ = writeln!(
                axioms,
                "EquivalentClasses(<{}> {})",
                self.iri(Kind::Class, name),
                self.class_expression(body)
            );
        }
        let declarations: String = declarations.into_iter().rev().collect();
        let prefixes: String =
            STANDARD_PREFIXES.iter().map(|(name, iri)| format!("Prefix({name}:=<{iri}>)\n")).collect();
        format!("{prefixes}\nOntology(\n{declarations}{axioms})\n")
    }

    fn class_expression(&self, term: &Expr) -> String {
        deeper(|| match term {
            Expr::Top => "owl:Thing".to_owned(),
            Expr::Name(name) if name.form == Form::Individual => format!("ObjectOneOf({})", self.value(name)),
            Expr::Name(name) if name.form == Form::Loop => {
                format!("ObjectHasSelf(<{}>)", self.iri(Kind::Role, &name.inner()))
            }
            Expr::Name(class) => format!("<{}>", self.iri(Kind::Class, class)),
            Expr::Apply(role, filler) => {
                let (keyword, operand) = match &**filler {
                    Expr::Name(name) if name.form == Form::Individual => ("ObjectHasValue", self.value(name)),
                    Expr::Name(name) if name.form == Form::Literal => ("DataHasValue", self.value(name)),
                    _ if self.takes_data(role, filler) => ("DataSomeValuesFrom", self.data_range(filler)),
                    _ => ("ObjectSomeValuesFrom", self.class_expression(filler)),
                };
                format!("{keyword}(<{}> {operand})", self.iri(Kind::Role, role))
            }
            Expr::Meet(parts) => {
                format!(
                    "ObjectIntersectionOf({})",
                    parts.iter().map(|part| self.class_expression(part)).collect::<Vec<_>>().join(" ")
                )
            }
        })
    }

    /// An individual or a literal.
    fn value(&self, name: &Symbol) -> String {
        if name.form == Form::Individual {
            return format!("<{}>", self.iri(Kind::Individual, &name.inner()));
        }
        // OWL has no escape for a line end.
        Literal::parse(&name.text)
            .canonical()
            .split("\\\\")
            .map(|part| part.replace("\\n", "\n"))
            .collect::<Vec<_>>()
            .join("\\\\")
    }

    fn data_range(&self, term: &Expr) -> String {
        match term {
            Expr::Name(name) => self
                .0
                .datatype(name)
                .map_or_else(|| format!("DataOneOf({})", self.value(name)), |iri| format!("<{iri}>")),
            Expr::Meet(parts) => {
                format!(
                    "DataIntersectionOf({})",
                    parts.iter().map(|part| self.data_range(part)).collect::<Vec<_>>().join(" ")
                )
            }
            Expr::Top | Expr::Apply(..) => format!("<{RDFS}Literal>"),
        }
    }

    fn krss_name(&self, kind: Kind, symbol: &Symbol) -> String {
        let name = self.entity(kind, symbol).map_or(&*symbol.text, |entity| &entity.id);
        let is_plain = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-#:/.".contains(c));
        let is_keyword = ["top", "bottom", "nil"].contains(&name.to_lowercase().as_str()) || name.starts_with(':');
        if is_plain && !is_keyword {
            name.to_string()
        } else {
            format!("|{}|", name.replace('\\', "\\\\").replace('|', "\\|"))
        }
    }

    fn krss(&self, term: &Expr) -> String {
        deeper(|| match term {
            Expr::Top => "top".to_owned(),
            Expr::Name(class) => self.krss_name(Kind::Class, class),
            Expr::Apply(role, filler) => format!("(some {} {})", self.krss_name(Kind::Role, role), self.krss(filler)),
            Expr::Meet(parts) => {
                format!("(and {})", parts.iter().map(|part| self.krss(part)).collect::<Vec<_>>().join(" "))
            }
        })
    }

    fn obo_id(&self, kind: Kind, symbol: &Symbol) -> String {
        let iri = self.iri(kind, symbol);
        // Other tools give an id with other characters another IRI.
        let is_plain = |curie: &String| curie.chars().all(|c| c.is_ascii_alphanumeric() || "_:".contains(c));
        obo_curie(&iri).filter(is_plain).unwrap_or_else(|| super::read::obo_escape(&iri))
    }

    fn obo_class(&self, term: &Expr) -> Option<String> {
        match term {
            // The OWL API 5 reads `owl:Thing` as an OBO id.
            Expr::Top => Some(format!("{OWL}Thing")),
            Expr::Name(class) => Some(self.obo_id(Kind::Class, class)),
            Expr::Apply(..) | Expr::Meet(_) => None,
        }
    }

    fn obo(&self, definitions: &[(Symbol, Expr)]) -> Result<String> {
        let (mut text, mut roles) = ("format-version: 1.4\n".to_owned(), BTreeSet::new());
        for (name, body) in definitions {
            let _ = writeln!(text, "\n[Term]\nid: {}", self.obo_id(Kind::Class, name));
            if self.entity(Kind::Class, name).is_none() {
                let _ = writeln!(text, "name: {}", super::read::obo_escape(&name.text));
            }
            if let Some(class) = self.obo_class(body) {
                let _ = writeln!(text, "equivalent_to: {class}");
                continue;
            }
            let too_nested = || self.inexpressible(name, "a filler is not a named class; save it as .ofn");
            // An OBO intersection needs two operands.
            let padded = [Expr::Top, body.clone()];
            for part in if let Expr::Meet(parts) = body { &parts[..] } else { &padded } {
                let operand = match part {
                    Expr::Apply(role, filler) => {
                        roles.insert(self.obo_id(Kind::Role, role));
                        self.obo_class(filler).map(|class| format!("{} {class}", self.obo_id(Kind::Role, role)))
                    }
                    _ => self.obo_class(part),
                };
                let _ = writeln!(text, "intersection_of: {}", operand.ok_or_else(too_nested)?);
            }
        }
        Ok(roles.iter().fold(text, |text, role| text + &format!("\n[Typedef]\nid: {role}\n")))
    }

    fn inexpressible(&self, name: &Symbol, cause: &str) -> Error {
        let shown = self
            .0
            .meanings(Kind::Class, name)
            .first()
            .map_or(name.clone(), |&number| self.0.spell(Kind::Class, number, Naming::Labels));
        Error::invalid(format!("this format cannot express the value of {shown}, because {cause}"))
    }
}
