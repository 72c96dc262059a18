//! Names in LaTeX, there and back.

use super::{Form, Symbol};

const ESCAPES: [(char, &str); 11] = [
    ('\\', r"\backslash{}"),
    ('^', r"\hat{}"),
    ('~', r"\sim{}"),
    ('_', r"\_"),
    ('#', r"\#"),
    ('%', r"\%"),
    ('&', r"\&"),
    ('$', r"\$"),
    ('{', r"\{"),
    ('}', r"\}"),
    (' ', r"\ "),
];
const IRI_COMMAND: &str = r"\texttt";

pub(super) fn write(symbol: &Symbol) -> String {
    let mut text = format!("{}{{", if symbol.form == Form::Iri { IRI_COMMAND } else { r"\mathsf" });
    for character in symbol.text.chars() {
        match ESCAPES.iter().find(|(plain, _)| *plain == character) {
            Some((_, escape)) => text.push_str(escape),
            None => text.push(if character == '\n' { ' ' } else { character }),
        }
    }
    text + "}"
}

/// Reads a token of the form `\command{text}`.
pub(super) fn read(token: &str) -> Symbol {
    let (command, mut rest) = token[..token.len() - 1].split_once('{').unwrap_or_default();
    let mut text = String::new();
    while let Some(first) = rest.chars().next() {
        let escape = ESCAPES.iter().find(|(_, escape)| rest.starts_with(escape));
        let (character, length) = escape.map_or((first, first.len_utf8()), |(plain, escape)| (*plain, escape.len()));
        text.push(character);
        rest = &rest[length..];
    }
    Symbol::new(if command == IRI_COMMAND { Form::Iri } else { Form::Word }, &text)
}
