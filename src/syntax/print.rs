//! Printing in each notation. Whatever is printed is read back as the same tree.

use std::fmt::{self, Display, Formatter, Write};

use super::{
    Comparison, Expectation, Expr, Form, Notation, Relation, Restraint, Statement, Symbol, is_bare_name, latex,
};
use crate::limits::deeper;

impl Notation {
    fn top(self) -> &'static str {
        match self {
            Self::Ascii | Self::Slmo => "1",
            Self::El => "⊤",
            Self::Manchester => "Thing",
            Self::Latex => r"\top",
        }
    }

    pub(crate) fn meet(self) -> &'static str {
        match self {
            Self::Ascii => "&",
            Self::Slmo => "∧",
            Self::El => "⊓",
            Self::Manchester => "and",
            Self::Latex => r"\sqcap",
        }
    }

    pub(crate) fn relation(self, relation: Relation) -> &'static str {
        let [equal, below, not_equal, not_below] = match self {
            Self::Ascii | Self::Manchester => ["=", "<=", "!=", "!<="],
            Self::Slmo => ["=", "≤", "≠", "≰"],
            Self::El => ["≡", "⊑", "≢", "⋢"],
            Self::Latex => [r"\equiv", r"\sqsubseteq", r"\not\equiv", r"\not\sqsubseteq"],
        };
        match relation {
            Relation::Equal => equal,
            Relation::Below => below,
            Relation::NotEqual => not_equal,
            Relation::NotBelow => not_below,
        }
    }
}

impl Display for Symbol {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.form {
            Form::Iri => write!(f, "<{}>", self.text),
            Form::Individual => write!(f, "{{{}}}", self.text),
            Form::Loop => write!(f, "{} Self", self.text),
            Form::Argument => f.write_str(&self.text),
            Form::Literal => f.write_str(&self.text.replace(|c: char| c.is_control() && c != '\t', "\u{fffd}")),
            Form::Word if is_bare_name(&self.text) => f.write_str(&self.text),
            Form::Word | Form::Label => {
                f.write_char('\'')?;
                for character in self.text.chars() {
                    match character {
                        '\'' | '\\' | '\u{a0}' => write!(f, "\\{character}")?,
                        '\n' => f.write_str("\\n")?,
                        // A label must not be able to send commands to a terminal.
                        _ if character.is_control() && character != '\t' => {
                            f.write_char(char::REPLACEMENT_CHARACTER)?
                        }
                        _ => f.write_char(character)?,
                    }
                }
                f.write_char('\'')
            }
        }
    }
}

impl Symbol {
    /// Writes the name in `notation`. [`Display`] writes ASCII.
    pub fn display(&self, notation: Notation) -> impl Display {
        fmt::from_fn(move |f| match self.form {
            _ if notation != Notation::Latex => self.fmt(f),
            Form::Individual => write!(f, r"\{{{}\}}", latex::write(&self.inner())),
            Form::Loop => write!(f, r"{}\ Self", latex::write(&self.inner())),
            Form::Literal => self.fmt(f),
            Form::Word | Form::Label | Form::Iri | Form::Argument => f.write_str(&latex::write(self)),
        })
    }
}

impl Expr {
    pub fn display(&self, notation: Notation) -> impl Display {
        fmt::from_fn(move |f| self.write(f, notation))
    }

    fn write(&self, f: &mut Formatter<'_>, notation: Notation) -> fmt::Result {
        deeper(|| match self {
            Self::Top => f.write_str(notation.top()),
            Self::Name(name) => name.display(notation).fmt(f),
            Self::Apply(role, filler) => {
                let (is_free, arguments, role) = (role.is_free, filler.as_arguments(), role.display(notation));
                match notation {
                    // These are no existential restrictions, so every notation writes them as SLmO does.
                    _ if is_free || arguments.len() > 1 => {
                        for (position, argument) in arguments.iter().enumerate() {
                            if position == 0 { write!(f, "{role}(") } else { f.write_str(", ") }?;
                            argument.write(f, notation)?;
                        }
                        return f.write_char(')');
                    }
                    Notation::Ascii | Notation::Slmo => return write!(f, "{role}({})", filler.display(notation)),
                    Notation::El => write!(f, "∃{role}.")?,
                    Notation::Manchester => write!(f, "{role} some ")?,
                    Notation::Latex => write!(f, r"\exists {role}.")?,
                }
                filler.write_operand(f, notation)
            }
            Self::Meet(parts) => parts.iter().enumerate().try_for_each(|(position, part)| {
                if position > 0 {
                    write!(f, " {} ", notation.meet())?;
                }
                part.write_operand(f, notation)
            }),
        })
    }

    fn write_operand(&self, f: &mut Formatter<'_>, notation: Notation) -> fmt::Result {
        match (self, notation) {
            (Self::Apply(role, filler), _) if role.is_free || filler.as_arguments().len() > 1 => {
                self.write(f, notation)
            }
            (Self::Meet(_), _) | (Self::Apply(..), Notation::Manchester) => write!(f, "({})", self.display(notation)),
            _ => self.write(f, notation),
        }
    }
}

impl Comparison {
    pub fn display(&self, notation: Notation) -> impl Display {
        let Self { left, relation, right } = self;
        fmt::from_fn(move |f| {
            write!(f, "{} {} {}", left.display(notation), notation.relation(*relation), right.display(notation))
        })
    }
}

impl Expectation {
    pub fn display(&self, notation: Notation) -> impl Display {
        fmt::from_fn(move |f| match self {
            Self::Unifiable => f.write_str("unifiable"),
            Self::NotUnifiable => f.write_str("not-unifiable"),
            Self::Unknown => f.write_str("unknown"),
            Self::Unifiers(count) => write!(f, "unifiers {count}"),
            Self::Unifier(entries) => entries.iter().enumerate().try_for_each(|(position, (name, value))| {
                let lead = if position == 0 { "unifier" } else { "," };
                write!(f, "{lead} {} := {}", name.display(notation), value.display(notation))
            }),
        })
    }
}

impl Statement {
    pub fn display(&self, notation: Notation) -> impl Display {
        let list = move |names: &[Symbol], separator| {
            names.iter().map(|name| name.display(notation).to_string()).collect::<Vec<_>>().join(separator)
        };
        fmt::from_fn(move |f| match self {
            Self::Vars(names) => write!(f, "vars {}", list(names, ", ")),
            Self::Free(names) => write!(f, "free {}", list(names, ", ")),
            Self::Define { name, relation, body } => {
                write!(
                    f,
                    "define {} {} {}",
                    name.display(notation),
                    notation.relation(*relation),
                    body.display(notation)
                )
            }
            Self::Axiom(axiom) => write!(f, "axiom {}", axiom.display(notation)),
            Self::Role { chain, sup } => {
                write!(
                    f,
                    "role {} {} {}",
                    list(chain, " o "),
                    notation.relation(Relation::Below),
                    sup.display(notation)
                )
            }
            Self::Transitive(roles) => write!(f, "transitive {}", list(roles, ", ")),
            Self::Range { role, range } => {
                write!(
                    f,
                    "range {} {} {}",
                    role.display(notation),
                    notation.relation(Relation::Below),
                    range.display(notation)
                )
            }
            Self::Import(path) if path.contains('"') => write!(f, "import “{path}”"),
            Self::Import(path) => write!(f, "import \"{path}\""),
            Self::Goal(goal) => goal.display(notation).fmt(f),
            Self::Expect(expectation) => write!(f, "expect {}", expectation.display(notation)),
            Self::Setting(setting) => write!(f, "setting {setting}"),
            Self::Set(set) => write!(f, "set {set}"),
            Self::Restrict { variable, restraint } => {
                write!(f, "restrict {} ", variable.display(notation))?;
                match restraint {
                    Restraint::Avoids(names) => write!(f, "avoids {}", list(names, ", ")),
                    Restraint::To(names) => write!(f, "to {}", list(names, ", ")),
                    Restraint::Depth(depth) => write!(f, "depth {depth}"),
                }
            }
        })
    }
}
