//! Telling an ontology's syntax from its content.

use std::fmt;

use crate::error::{Error, ErrorKind, Result};
use crate::syntax::Source;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    Functional,
    OwlXml,
    RdfXml,
    Turtle,
    Manchester,
    Obo,
    OboGraphs,
    Rf2,
    Krss,
}

impl fmt::Display for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Functional => "OWL functional syntax",
            Self::OwlXml => "OWL/XML",
            Self::RdfXml => "RDF/XML",
            Self::Turtle => "Turtle",
            Self::Manchester => "Manchester syntax",
            Self::Obo => "OBO",
            Self::OboGraphs => "OBO Graphs JSON",
            Self::Rf2 => "RF2",
            Self::Krss => "KRSS",
        })
    }
}

impl Syntax {
    /// `None` means that the text is no ontology, though it may be a theory. Common mix-ups are errors that name them.
    pub fn detect(source: &Source) -> Result<Option<Self>> {
        let mut lines =
            source.text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['#', '!', ';']));
        let Some(first) = lines.next() else {
            return Ok(Some(Self::Krss).filter(|_| !source.text.trim_start().starts_with('#')));
        };
        let mut head: String =
            first.chars().take(400).chain([' ']).chain(lines.next().unwrap_or_default().chars().take(100)).collect();
        head = head.to_lowercase();
        let refuse = |what: &str| Err(Error::new(ErrorKind::Syntax, format!("{} is {what}", source.name)));
        let after = |word: &str| head.strip_prefix(word).map(str::trim_start);
        let opens = |word: &str| after(word).is_some_and(|rest| rest.starts_with('('));
        let is_xml = ["<?xml", "<!", "<html", "<rdf:", "<ontology", "<owl:", "<rdf "]
            .iter()
            .any(|start| head.starts_with(start));
        Ok(Some(if is_xml {
            match root_element(&source.text).map(str::to_lowercase).as_deref() {
                Some("html") => return refuse("a web page, not an ontology; the download may have failed"),
                Some("rdf") => Self::RdfXml,
                Some("ontology") => Self::OwlXml,
                Some(other) => {
                    return refuse(&format!("XML with the root element `{other}`; expected OWL/XML or RDF/XML"));
                }
                None => return refuse("XML that ends before its first element; it may be cut short"),
            }
        } else if head.starts_with("version https://git-lfs") {
            return refuse("a Git LFS pointer, not the file itself; run `git lfs pull`");
        } else if after("{").is_some_and(|rest| rest.starts_with(['"', '}']) || rest.is_empty()) && !is_theory(source) {
            if !source.text.contains("\"graphs\"") {
                return refuse("JSON, but not OBO Graphs JSON; convert the ontology to OWL or OBO first");
            }
            Self::OboGraphs
        } else if head.starts_with("id\teffectivetime\tactive\t") {
            Self::Rf2
        } else if (opens("prefix") && head.contains(':') && head.contains('<'))
            || (opens("ontology") && !is_theory(source))
        {
            Self::Functional
        } else if is_obo(&head, &source.text) {
            Self::Obo
        } else if ["prefix:", "ontology:", "class:", "objectproperty:"].iter().any(|start| head.starts_with(start)) {
            Self::Manchester
        } else if is_turtle(&head) {
            Self::Turtle
        } else if after("(").is_some() && !is_theory(source) {
            Self::Krss
        } else {
            return Ok(None);
        }))
    }
}

fn is_theory(source: &Source) -> bool {
    crate::syntax::Document::parse(source).is_ok()
}

fn is_obo(head: &str, text: &str) -> bool {
    let has_stanza = || {
        text.lines().any(|line| ["[term]", "[typedef]"].iter().any(|stanza| line.trim().eq_ignore_ascii_case(stanza)))
    };
    let has_tag =
        head.split_once(':').is_some_and(|(tag, _)| tag.chars().all(|c| c.is_ascii_alphabetic() || "-_".contains(c)));
    head.starts_with("format-version:") || ((has_tag || head.starts_with('[')) && has_stanza())
}

fn is_turtle(head: &str) -> bool {
    let words: Vec<&str> = head.split_whitespace().take(3).collect();
    match words[..] {
        [first, ..] if first.starts_with("@prefix") || first.starts_with("@base") => true,
        ["prefix", name, ..] => name.contains(':'),
        ["base", iri, ..] => iri.starts_with('<') && iri.ends_with('>'),
        [subject, predicate, _] => {
            (subject.starts_with('<') || subject.starts_with("_:"))
                && (predicate == "a" || (predicate.starts_with('<') && predicate.ends_with('>')))
        }
        _ => false,
    }
}

/// The name of the first element, without its prefix.
fn root_element(mut xml: &str) -> Option<&str> {
    loop {
        xml = xml.split_once('<')?.1;
        if xml.starts_with("!--") {
            xml = xml.split_once("-->")?.1;
        } else if xml.get(..13).is_some_and(|start| start.eq_ignore_ascii_case("!doctype html")) {
            return Some("html");
        } else if !xml.starts_with(['?', '!']) {
            return xml.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next()?.rsplit(':').next();
        }
    }
}
