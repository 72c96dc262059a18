//! A first pass over functional syntax, Manchester syntax and Turtle, which share strings, IRIs and brackets.

use std::ops::Range;

use logos::Logos;

use super::{MAX_NESTING, Syntax};
use crate::error::{ErrorKind, Result};
use crate::syntax::Source;

#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"[ \t\n]+")]
#[logos(skip r"<[^<>\s]*>")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
#[logos(skip r#""([^"\\]|\\(.|\n))*""#)]
#[logos(skip r#""""("?"?([^"\\]|\\(.|\n)))*""""#)]
#[logos(skip r"'([^'\\\n]|\\.)*'")]
#[logos(skip r"'''('?'?([^'\\]|\\(.|\n)))*'''")]
enum Token {
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[regex(r"[\u{A0}\u{2007}\u{202F}\u{FEFF}\u{200B}]")]
    OddSpace,
    #[regex(r#"([^ \t\n()\[\]{}"'<#\\\u{A0}\u{2007}\u{202F}\u{FEFF}\u{200B}]|\\.)+"#)]
    Word,
}

/// The keywords that slmo needs, as horned-owl's grammar spells them.
const FUNCTIONAL_KEYWORDS: [&str; 19] = [
    "Prefix",
    "Ontology",
    "Import",
    "Declaration",
    "Class",
    "ObjectProperty",
    "AnnotationProperty",
    "Annotation",
    "AnnotationAssertion",
    "SubClassOf",
    "EquivalentClasses",
    "DisjointClasses",
    "ObjectIntersectionOf",
    "ObjectSomeValuesFrom",
    "SubObjectPropertyOf",
    "ObjectPropertyChain",
    "EquivalentObjectProperties",
    "TransitiveObjectProperty",
    "ObjectPropertyDomain",
];
/// In Manchester syntax these nest without brackets.
const PREFIX_OPERATORS: [&str; 6] = ["some", "only", "not", "min", "max", "exactly"];

/// Checks nesting, and mends odd spaces and the case of keywords. Every byte stays in its place.
pub(super) fn clean(source: &Source, syntax: Syntax) -> Result<String> {
    let mut text = source.text.clone();
    // Each open bracket, with the depth just before it.
    let (mut open, mut depth): (Vec<(Range<usize>, usize)>, usize) = (Vec::new(), 0);
    for (token, span) in Token::lexer(&source.text).spanned() {
        let word = &source.text[span.clone()];
        let is = |keyword: &&str| word.eq_ignore_ascii_case(keyword);
        match token {
            Ok(Token::Open) => {
                open.push((span.clone(), depth));
                depth += 1;
            }
            Ok(Token::Close) => depth = open.pop().map_or(0, |(_, before)| before),
            Ok(Token::OddSpace) => text.replace_range(span.clone(), &" ".repeat(span.len())),
            Ok(Token::Word) if syntax == Syntax::Functional => {
                if let Some(keyword) = FUNCTIONAL_KEYWORDS.into_iter().find(is).filter(|keyword| *keyword != word) {
                    text.replace_range(span.clone(), keyword);
                }
            }
            Ok(Token::Word) if syntax == Syntax::Manchester => {
                if PREFIX_OPERATORS.iter().any(is) {
                    depth += 1;
                } else if ["and", "or"].iter().any(is) || word.ends_with([':', ',']) {
                    depth = open.last().map_or(0, |(_, before)| before + 1);
                }
            }
            Err(()) if word.starts_with('"') => {
                return Err(source.error(
                    ErrorKind::Syntax,
                    span.into(),
                    "this string is never closed; the file may be cut short",
                ));
            }
            Ok(Token::Word) | Err(()) => {}
        }
        if depth > MAX_NESTING {
            return Err(source.error(
                ErrorKind::Limit,
                span.into(),
                format!("{syntax} may be nested at most {MAX_NESTING} deep"),
            ));
        }
    }
    match open.pop() {
        Some((span, _)) => {
            Err(source.error(ErrorKind::Syntax, span.into(), "this bracket is never closed; the file may be cut short"))
        }
        None => Ok(text),
    }
}

/// A document of its own for a run of the axioms of a larger one.
pub(super) struct Chunk {
    pub text: String,
    /// Where the head that all chunks share lies in the whole text.
    head: Range<usize>,
    body_start: usize,
}

impl Chunk {
    pub fn origin(&self, position: usize) -> usize {
        position.checked_sub(self.head.len()).map_or(self.head.start + position, |in_body| self.body_start + in_body)
    }
}

/// Cuts functional syntax between axioms, because a parse takes many times the memory of its text.
pub(super) fn functional_chunks(text: &str) -> impl Iterator<Item = Chunk> {
    const CHUNK_BYTES: usize = 256 << 10;
    let (mut cuts, mut depth, mut last_word) = (Vec::new(), 0usize, "");
    for (token, span) in Token::lexer(text).spanned() {
        match token {
            Ok(Token::Open) => {
                depth += 1;
                if cuts.is_empty() && depth == 1 && last_word == "Ontology" {
                    cuts.push(span.end);
                }
            }
            Ok(Token::Close) => {
                depth = depth.saturating_sub(1);
                if depth == 1 && cuts.last().is_some_and(|cut| span.end - cut > CHUNK_BYTES) {
                    cuts.push(span.end);
                }
            }
            Ok(Token::Word) => last_word = &text[span],
            Ok(Token::OddSpace) | Err(()) => {}
        }
    }
    let indent = text.len() - text.trim_start().len();
    if cuts.is_empty() {
        cuts.push(indent);
    }
    let head = indent..cuts[0];
    (0..cuts.len()).map(move |position| {
        let (body_start, end) = (cuts[position], cuts.get(position + 1).copied());
        let text =
            [&text[head.clone()], &text[body_start..end.unwrap_or(text.len())], end.map_or("", |_| ")")].concat();
        Chunk { text, head: head.clone(), body_start }
    })
}
