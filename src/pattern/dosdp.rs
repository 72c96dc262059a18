//! The logical definition in a file of Dead Simple OWL Design Patterns.

use yaml_rust2::parser::{Event, Parser as Events};
use yaml_rust2::{ScanError, Yaml, YamlLoader};

use super::{Pattern, Variable, has_name};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::deeper;
use crate::syntax::{Expr, Form, Parser, Source, Span, Symbol};

/// The YAML library recurses into collections, and copies what an alias stands for.
const MAX_DEPTH: usize = 64;
const MAX_ALIASES: usize = 16;

const CLASSES: [&str; 1] = ["classes"];
const RELATIONS: [&str; 2] = ["relations", "objectProperties"];

pub(super) fn read(source: Source) -> Result<Pattern> {
    let file = File { root: load(&source)?, source: &source };
    let definition = file.definition()?;
    let text = definition["text"].as_str().ok_or_else(|| file.error("equivalentTo", "expected `text` with `vars`"))?;
    let used = definition["vars"].as_vec().map_or(&[][..], Vec::as_slice);
    let used: Vec<&str> = used.iter().map(|name| name.as_str().unwrap_or_default()).collect();
    let gaps = text.matches("%s").count();
    if gaps != used.len() {
        return Err(file.error(text, format!("the text has {gaps} `%s`, but `vars` lists {}", used.len())));
    }
    let mut variables: Vec<Variable> = Vec::new();
    for name in &used {
        let missing = || file.error(text, format!("`{name}` has no range under `vars`; only class variables are read"));
        let range = file.root["vars"][*name].as_str().ok_or_else(missing)?;
        if variables.iter().all(|known| *known.name.text != **name) {
            let ranges = alternatives(range).into_iter().map(|own| file.term(own, own, &[])).collect::<Result<_>>()?;
            variables.push(Variable { name: Symbol::word(name), ranges });
        }
    }
    let numbered = (0..gaps).fold(text.to_owned(), |text, number| text.replacen("%s", &format!(" _{number} "), 1));
    let term = file.term(&numbered, text, &used)?;
    if let Some(lost) = variables.iter().find(|variable| !has_name(&term, &variable.name)) {
        return Err(file.error(text, format!("{} does not stand for a class", lost.name)));
    }
    Ok(Pattern { term, variables, wants_names: true, wants_near_misses: false, source })
}

fn load(source: &Source) -> Result<Yaml> {
    let at = |characters| {
        let start = source.text.char_indices().nth(characters).map_or(source.text.len(), |entry| entry.0);
        Span::from(start..start)
    };
    let fault = |cause: ScanError| source.error(ErrorKind::Syntax, at(cause.marker().index()), cause.info());
    let (mut events, mut depth, mut aliases) = (Events::new_from_str(&source.text), 0, 0);
    loop {
        let (event, marker) = events.next_token().map_err(fault)?;
        match event {
            Event::StreamEnd => break,
            Event::SequenceStart(..) | Event::MappingStart(..) => depth += 1,
            Event::SequenceEnd | Event::MappingEnd => depth -= 1,
            Event::Alias(_) => aliases += 1,
            _ => {}
        }
        if depth > MAX_DEPTH || aliases > MAX_ALIASES {
            let message = format!("a pattern file may nest {MAX_DEPTH} deep, and have {MAX_ALIASES} aliases");
            return Err(source.error(ErrorKind::Limit, at(marker.index()), message));
        }
    }
    Ok(YamlLoader::load_from_str(&source.text).map_err(fault)?.into_iter().next().unwrap_or(Yaml::Null))
}

/// The parts of `A or B`. An `or` inside quotes or brackets is left to the parser.
fn alternatives(range: &str) -> Vec<&str> {
    let is_outside = |before: &str| {
        before.matches('\'').count().is_multiple_of(2) && before.matches('(').count() == before.matches(')').count()
    };
    let (mut parts, mut start) = (Vec::new(), 0);
    for (at, word) in range.match_indices(" or ").filter(|&(at, _)| is_outside(&range[..at])) {
        parts.push(&range[start..at]);
        start = at + word.len();
    }
    parts.push(&range[start..]);
    parts
}

struct File<'a> {
    source: &'a Source,
    root: Yaml,
}

impl File<'_> {
    /// Loaded YAML has no places, so this is where the first line of `text` first stands.
    fn span(&self, text: &str) -> Span {
        let first = text.lines().next().unwrap_or_default();
        self.source.text.find(first).map_or(0..0, |start| start..start + first.len()).into()
    }

    fn error(&self, near: &str, message: impl Into<String>) -> Error {
        self.source.error(ErrorKind::Invalid, self.span(near), message)
    }

    fn definition(&self) -> Result<&Yaml> {
        let listed = self.root["logical_axioms"].as_vec().into_iter().flatten();
        let listed = listed.filter(|axiom| axiom["axiom_type"].as_str() == Some("equivalentTo"));
        let mut all = [&self.root["equivalentTo"]].into_iter().filter(|own| !own.is_badvalue()).chain(listed);
        match (all.next(), all.next()) {
            (Some(only), None) => Ok(only),
            (None, _) => Err(self.error("", "expected a DOSDP pattern with an `equivalentTo` axiom")),
            _ => Err(self.error("logical_axioms", "the pattern has two `equivalentTo` axioms; expected one")),
        }
    }

    /// `text` is `written` with `_0`, `_1`, … for the `variables`.
    fn term(&self, text: &str, written: &str, variables: &[&str]) -> Result<Expr> {
        let parsed = Parser::new(&Source::new("", text.replace('\n', " "))).whole(Parser::term);
        let fault = |cause: Error| self.error(written, format!("this is no EL class expression: {}", cause.message()));
        self.translated(parsed.map_err(fault)?.0, written, variables)
    }

    /// Puts the ids of the file's dictionaries in the place of their labels.
    fn translated(&self, term: Expr, written: &str, variables: &[&str]) -> Result<Expr> {
        let inner = |term| deeper(|| self.translated(term, written, variables));
        Ok(match term {
            Expr::Top => term,
            Expr::Meet(parts) => Expr::Meet(parts.into_iter().map(inner).collect::<Result<_>>()?),
            Expr::Name(name) => {
                match name.text.strip_prefix('_').and_then(|own| variables.get(own.parse::<usize>().ok()?)) {
                    Some(variable) => Expr::Name(Symbol::word(variable)),
                    None => self.look_up(name, &CLASSES, written)?,
                }
            }
            Expr::Apply(role, filler) => match self.look_up(role, &RELATIONS, written)? {
                Expr::Name(role) => Expr::Apply(role, Box::new(inner(*filler)?)),
                _ => return Err(self.error(written, "a relation has the id of no relation")),
            },
        })
    }

    /// A label that no dictionary has is left to the ontology.
    fn look_up(&self, name: Symbol, dictionaries: &[&str], written: &str) -> Result<Expr> {
        let Some(id) = dictionaries.iter().find_map(|key| self.root[*key][&*name.text].as_str()) else {
            return Ok(Expr::Name(Symbol { span: self.span(written), ..name }));
        };
        let parsed = if id.contains("://") && !id.starts_with('<') {
            Ok(Expr::Name(Symbol::new(Form::Iri, id)))
        } else {
            Parser::new(&Source::new("", id)).whole(Parser::term).map(|whole| whole.0)
        };
        match parsed {
            Ok(Expr::Name(symbol)) => Ok(Expr::Name(Symbol { span: self.span(id), ..symbol })),
            Ok(Expr::Top) => Ok(Expr::Top),
            _ => Err(self.error(id, format!("expected a CURIE or an IRI for {name}"))),
        }
    }
}
