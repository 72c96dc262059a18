//! OBO, read by horned-owl after a pass over its lines.
//!
//! horned-owl refuses a file over one malformed annotation, drops property chains, and reads a cardinality as
//! an existential. So the pass rewrites annotations in strict form and deals with those lines itself.
//! Each line keeps its number.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use horned_owl::io::{self, ParserConfiguration};

use super::{Components, Syntax, Translator, failure};
use crate::error::{ErrorKind, Result, Warning};
use crate::ontology::read::obo_escape;
use crate::ontology::signature::OBO;
use crate::reasoner::RoleAxiom;
use crate::syntax::{Form, Source};

/// Tags that horned-owl reads well, with how many ids each takes.
const LOGICAL_TAGS: [(&str, Range<usize>); 20] = [
    ("id", 1..2),
    ("is_a", 1..2),
    ("relationship", 2..3),
    ("intersection_of", 1..3),
    ("union_of", 1..2),
    ("equivalent_to", 1..2),
    ("disjoint_from", 1..2),
    ("domain", 1..2),
    ("range", 1..2),
    ("inverse_of", 1..2),
    ("instance_of", 1..2),
    ("is_obsolete", 1..2),
    ("is_transitive", 1..2),
    ("is_symmetric", 1..2),
    ("is_reflexive", 1..2),
    ("is_asymmetric", 1..2),
    ("is_functional", 1..2),
    ("is_inverse_functional", 1..2),
    ("is_metadata_tag", 1..2),
    ("is_class_level", 1..2),
];
const UNUSED_TAGS: [&str; 20] = [
    "alt_id",
    "comment",
    "subset",
    "namespace",
    "created_by",
    "creation_date",
    "property_value",
    "consider",
    "replaced_by",
    "is_anonymous",
    "builtin",
    "expand_expression_to",
    "expand_assertion_to",
    "is_cyclic",
    "is_anti_symmetric",
    "narrow_synonym",
    "broad_synonym",
    "xref_analog",
    "xref_unknown",
    "use_term",
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stanza {
    Header,
    Term,
    Typedef,
    Instance,
    Unknown,
}

struct Line<'a> {
    number: usize,
    span: Range<usize>,
    tag: String,
    value: &'a str,
}

struct Pass<'a, 't, 'o> {
    source: &'a Source,
    translator: &'t mut Translator<'o>,
    output: Vec<String>,
    /// Role axioms by OBO id: a chain and the role above it.
    role_axioms: Vec<(Vec<&'a str>, &'a str)>,
    idspaces: BTreeMap<&'a str, &'a str>,
    ontology_id: Option<&'a str>,
    unknown_tags: BTreeSet<String>,
    /// Axioms that OBO cannot express, in escaped functional syntax.
    embedded: Vec<(Range<usize>, &'a str)>,
}

pub(super) fn read(translator: &mut Translator, source: &Source) -> Result<()> {
    let mut pass = Pass {
        source,
        translator,
        output: Vec::new(),
        role_axioms: Vec::new(),
        idspaces: BTreeMap::new(),
        ontology_id: None,
        unknown_tags: BTreeSet::new(),
        embedded: Vec::new(),
    };
    let starts = pass.rewrite()?;
    let text = std::mem::take(&mut pass.output).join("\n") + "\n";
    let origin = |at: usize| {
        starts
            .get(text.as_bytes()[..at.min(text.len())].iter().filter(|&&byte| byte == b'\n').count())
            .copied()
            .unwrap_or(source.text.len())
    };
    let parsed = io::obo::reader::read(&mut text.as_bytes(), ParserConfiguration::default());
    let (components, prefixes): (Components, _) =
        parsed.map_err(|error| failure(source, Syntax::Obo, &error, origin))?;
    pass.translator.add_all(components, prefixes.mappings())?;
    for (span, escaped) in std::mem::take(&mut pass.embedded) {
        super::parse(pass.translator, &Source::new("`owl-axioms`", unescape(escaped)), Syntax::Functional)
            .map_err(|error| source.error(error.kind(), span.into(), error.message()))?;
    }
    pass.finish();
    Ok(())
}

fn unescape(text: &str) -> String {
    let (mut plain, mut characters) = (String::new(), text.chars());
    while let Some(character) = characters.next() {
        plain.push(match (character == '\\').then(|| characters.next()).flatten() {
            Some('n') => '\n',
            Some('t') => '\t',
            Some('W') => ' ',
            escaped => escaped.unwrap_or(character),
        });
    }
    plain
}

/// The text up to the first of `ends` that is not escaped, and the rest from there.
fn split_unescaped<'a>(text: &'a str, ends: &[char]) -> (&'a str, &'a str) {
    let mut is_escaped = false;
    let end = text.find(|character| {
        let found = !is_escaped && ends.contains(&character);
        is_escaped = !is_escaped && character == '\\';
        found
    });
    text.split_at(end.unwrap_or(text.len()))
}

/// The ids of a value, and its qualifiers as pairs.
fn operands(value: &str) -> (Vec<&str>, Vec<(&str, &str)>) {
    let (ids, rest) = split_unescaped(value, &['{', '!']);
    let qualifiers = split_unescaped(rest.strip_prefix('{').unwrap_or_default(), &['}']).0.split(',');
    let pairs = qualifiers
        .filter_map(|pair| pair.split_once('='))
        .map(|(key, value)| (key.trim(), value.trim().trim_matches('"')));
    (ids.split_whitespace().collect(), pairs.collect())
}

/// Whether the qualifiers make the line something other than an existential restriction.
fn is_beyond_el(value: &str) -> bool {
    operands(value)
        .1
        .iter()
        .any(|(key, value)| key.to_lowercase().ends_with("cardinality") || (*key == "all_only" && *value == "true"))
}

impl<'a> Pass<'a, '_, '_> {
    /// Fills `output`, and returns where each line starts in the source.
    fn rewrite(&mut self) -> Result<Vec<usize>> {
        let (mut stanza, mut header, mut lines, mut starts, mut start) =
            (Stanza::Header, 0..0, Vec::new(), Vec::new(), 0);
        for (number, raw) in self.source.text.split('\n').enumerate() {
            let (span, line) = (start..start + raw.len(), raw.trim());
            starts.push(start);
            start = span.end + 1;
            self.output.push(String::new());
            if let Some((name, _)) = line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
                self.stanza(stanza, header, &mut lines)?;
                let known = [("Term", Stanza::Term), ("Typedef", Stanza::Typedef), ("Instance", Stanza::Instance)];
                let found = known.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
                self.output[number] = found.map(|(name, _)| format!("[{name}]")).unwrap_or_default();
                (stanza, header) = (found.map_or(Stanza::Unknown, |found| found.1), span);
            } else if let Some((tag, value)) = line
                .split_once(':')
                .filter(|(tag, _)| !tag.trim_end().contains(char::is_whitespace) && !tag.starts_with('!'))
            {
                lines.push(Line { number, span, tag: tag.trim_end().to_lowercase(), value: value.trim() });
            } else if !line.is_empty() && !line.starts_with('!') {
                let first_word = line.split_whitespace().next().unwrap_or_default().to_lowercase();
                if line.starts_with('[') || LOGICAL_TAGS.iter().any(|(tag, _)| *tag == first_word) {
                    return Err(self.source.error(
                        ErrorKind::Syntax,
                        span.into(),
                        "expected `tag: value` or a stanza such as [Term]",
                    ));
                }
                self.warn(span, "this line is not of the form `tag: value`, and was left out");
            }
        }
        self.stanza(stanza, header, &mut lines)?;
        Ok(starts)
    }

    fn stanza(&mut self, stanza: Stanza, header: Range<usize>, lines: &mut Vec<Line<'a>>) -> Result<()> {
        match stanza {
            Stanza::Header => lines.iter().for_each(|line| self.header_line(line)),
            Stanza::Unknown => self.translator.ontology.skip("unknown OBO stanza", 1),
            Stanza::Term | Stanza::Typedef | Stanza::Instance => {
                let id = lines.iter().position(|line| line.tag == "id");
                let id = id.ok_or_else(|| {
                    self.source.error(ErrorKind::Syntax, header.into(), "this stanza has no `id:` line")
                })?;
                let subject = operands(lines[id].value).0.first().copied().unwrap_or_default();
                let is_weakened = lines.iter().any(|line| line.tag == "intersection_of" && is_beyond_el(line.value));
                for line in lines.iter_mut() {
                    if is_weakened && line.tag == "intersection_of" {
                        line.tag = if operands(line.value).0.len() == 1 { "is_a" } else { "relationship" }.to_owned();
                    }
                    self.output[line.number] = self.clause(stanza, subject, line)?.unwrap_or_default();
                }
                // The grammar wants the id right below the header.
                let first = (0..lines[0].number)
                    .rev()
                    .find(|&number| !self.output[number].is_empty())
                    .map_or(0, |header| header + 1);
                self.output[first..=lines[id].number].rotate_right(1);
            }
        }
        lines.clear();
        Ok(())
    }

    fn header_line(&mut self, line: &Line<'a>) {
        match (line.tag.as_str(), &operands(line.value).0[..]) {
            ("import", [iri, ..]) => self.translator.imports.push((*iri).to_owned()),
            ("ontology", [id, ..]) => {
                self.ontology_id = Some(id);
                self.output[line.number] = format!("ontology: {id}");
            }
            ("idspace", [prefix, iri, ..]) => {
                self.idspaces.insert(prefix, iri);
                self.output[line.number] = format!("idspace: {prefix} {iri}");
            }
            ("owl-axioms", _) => self.embedded.push((line.span.clone(), line.value)),
            (tag, _) if tag.starts_with("treat-xrefs") => self.translator.ontology.skip(tag, 1),
            _ => {}
        }
    }

    /// The line as horned-owl should read it, if it should.
    fn clause(&mut self, stanza: Stanza, subject: &'a str, line: &Line<'a>) -> Result<Option<String>> {
        let (tag, (ids, qualifiers)) = (line.tag.as_str(), operands(line.value));
        let malformed = || {
            self.source.error(
                ErrorKind::Syntax,
                line.span.clone().into(),
                format!("this `{tag}` line has the wrong number of ids"),
            )
        };
        match (stanza, tag, &ids[..]) {
            (Stanza::Typedef, "transitive_over", &[other]) => self.role_axioms.push((vec![subject, other], subject)),
            (Stanza::Typedef, "holds_over_chain" | "equivalent_to_chain", [_, _, ..]) => {
                self.translator.ontology.skip(tag, usize::from(tag == "equivalent_to_chain"));
                self.role_axioms.push((ids, subject));
            }
            (Stanza::Typedef, "equivalent_to", &[other]) => {
                self.role_axioms.extend([(vec![subject], other), (vec![other], subject)])
            }
            (Stanza::Typedef, "transitive_over" | "holds_over_chain" | "equivalent_to_chain" | "equivalent_to", _) => {
                return Err(malformed());
            }
            (
                Stanza::Typedef,
                "disjoint_from" | "disjoint_over" | "union_of" | "intersection_of" | "relationship",
                _,
            ) => {
                self.translator.ontology.skip(format!("Typedef {tag}"), 1);
            }
            (_, "relationship", _) if is_beyond_el(line.value) => {
                self.translator.ontology.skip("cardinality or universal restriction", 1)
            }
            _ => match LOGICAL_TAGS.iter().find(|(known, _)| *known == tag) {
                Some((_, arity)) if arity.contains(&ids.len()) => {
                    let general = qualifiers
                        .iter()
                        .filter(|(key, _)| key.starts_with("gci_"))
                        .map(|(key, value)| format!("{key}=\"{value}\""));
                    let (general, ids) = (general.collect::<Vec<_>>(), ids.join(" "));
                    return match (general.len(), tag) {
                        (0, _) if tag.starts_with("is_") && tag != "is_a" => {
                            Ok(Some(format!("{tag}: {}", ids.to_lowercase())))
                        }
                        (0, _) => Ok(Some(format!("{tag}: {ids}"))),
                        (2, "is_a" | "relationship") => Ok(Some(format!("{tag}: {ids} {{{}}}", general.join(", ")))),
                        _ => Err(self.source.error(
                            ErrorKind::Syntax,
                            line.span.clone().into(),
                            "expected both gci_relation and gci_filler, on `is_a` or `relationship`",
                        )),
                    };
                }
                Some(_) => return Err(malformed()),
                None => return Ok(self.annotation(line)),
            },
        }
        Ok(None)
    }

    fn annotation(&mut self, line: &Line) -> Option<String> {
        match line.tag.as_str() {
            "name" => {
                let name = split_unescaped(line.value, &['!']).0.trim_end();
                let name =
                    name.rsplit_once(" {").filter(|(_, rest)| rest.ends_with("\"}")).map_or(name, |(name, _)| name);
                Some(format!("name: {}", obo_escape(&unescape(name)))).filter(|_| !name.is_empty())
            }
            "xref" => {
                let id = split_unescaped(line.value, &[' ', '\t', '"', '{', '!']).0;
                let is_plain = id.chars().all(|c| c.is_alphanumeric() || ":_-./".contains(c));
                (is_plain && id.contains(':')).then(|| format!("xref: {id}"))
            }
            tag @ ("def" | "synonym" | "exact_synonym" | "related_synonym") => {
                let (text, rest) = split_unescaped(line.value.strip_prefix('"').unwrap_or_default(), &['"']);
                if rest.is_empty() {
                    self.warn(line.span.clone(), "this annotation has no quoted text, and was left out");
                    return None;
                }
                let scope =
                    rest[1..].split_whitespace().next().filter(|scope| ["EXACT", "NARROW", "BROAD"].contains(scope));
                Some(if tag == "def" {
                    format!("def: \"{text}\" []")
                } else {
                    format!("synonym: \"{text}\" {} []", scope.unwrap_or("RELATED"))
                })
            }
            tag => {
                if !UNUSED_TAGS.contains(&tag) && self.unknown_tags.insert(tag.to_owned()) {
                    self.warn(line.span.clone(), &format!("OBO has no tag `{tag}`; every line with it was left out"));
                }
                None
            }
        }
    }

    fn warn(&mut self, span: Range<usize>, message: &str) {
        const MAX_WARNINGS: usize = 20;
        let ontology = &mut self.translator.ontology;
        if ontology.warnings.len() < MAX_WARNINGS {
            ontology.warnings.push(Warning::new(message).at(self.source.place(span.into())));
        } else {
            ontology.skip("further malformed OBO lines", 1);
        }
    }

    fn finish(mut self) {
        for (chain, sup) in std::mem::take(&mut self.role_axioms) {
            let mut role = |id| {
                let iri = self.relation_iri(id);
                self.translator.ontology.imported_role(Form::Iri, &iri)
            };
            let axiom = RoleAxiom { chain: chain.into_iter().map(&mut role).collect(), sup: role(sup) };
            self.translator.ontology.tbox.roles.push(axiom);
        }
    }

    /// The IRI that horned-owl gives a relation.
    fn relation_iri(&self, id: &str) -> String {
        match (self.translator.annotations.with_obo_id(id), id.split_once(':')) {
            (Some(iri), _) => iri.to_owned(),
            (_, Some(("http" | "https", _))) => id.to_owned(),
            (_, Some((prefix, local))) => self
                .idspaces
                .get(prefix)
                .map_or_else(|| format!("{OBO}{prefix}_{local}"), |base| format!("{base}{local}")),
            (_, None) => self
                .ontology_id
                .filter(|id| !id.contains("://"))
                .map_or_else(|| format!("{OBO}{id}"), |ontology| format!("{OBO}{ontology}#{id}")),
        }
    }
}
