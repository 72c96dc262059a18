//! The grammar of OBO 1.4: a header, and frames of clauses.

use std::borrow::Cow;

use logos::Logos;

use crate::error::{ErrorKind, Result};
use crate::ontology::read::owl::translate::Translator;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Stanza {
    Header,
    Term,
    Typedef,
    Instance,
    Unknown,
}

/// One line `tag: value`.
pub(super) struct Clause<'a> {
    /// In lower case.
    pub tag: Cow<'a, str>,
    pub value: &'a str,
    pub position: usize,
    pub line: usize,
}

pub(super) struct Frame<'a> {
    pub stanza: Stanza,
    pub position: usize,
    pub clauses: Vec<Clause<'a>>,
}

impl<'a> Frame<'a> {
    pub fn tagged(&self, tag: &str) -> impl Iterator<Item = &Clause<'a>> {
        self.clauses.iter().filter(move |clause| clause.tag == tag)
    }

    pub fn is(&self, flag: &str) -> bool {
        self.tagged(flag).any(Clause::is_true)
    }
}

/// A line that starts with one of these words and has no colon after it is a broken axiom.
const AXIOM_TAGS: [&str; 9] =
    ["id", "is_a", "relationship", "intersection_of", "union_of", "equivalent_to", "disjoint_from", "domain", "range"];

/// The header comes first.
pub(super) fn parse<'a>(translator: &mut Translator<'a>) -> Result<Vec<Frame<'a>>> {
    let source = translator.source;
    let (mut frames, mut frame, mut end) =
        (Vec::new(), Frame { stanza: Stanza::Header, position: 0, clauses: Vec::new() }, 0);
    for (line, raw) in (1..).zip(source.text.split('\n')) {
        let (position, text) = (end, raw.trim());
        end += raw.len() + 1;
        let clause = text.split_once(':').filter(|(tag, _)| !tag.trim_end().contains(char::is_whitespace));
        if text.is_empty() || text.starts_with('!') {
        } else if let Some((name, _)) = text.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            let known = [("Term", Stanza::Term), ("Typedef", Stanza::Typedef), ("Instance", Stanza::Instance)];
            let found = known.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name.trim()));
            let stanza = found.map_or(Stanza::Unknown, |found| found.1);
            frames.push(std::mem::replace(&mut frame, Frame { stanza, position, clauses: Vec::new() }));
        } else if let Some((tag, value)) = clause {
            let tag = tag.trim_end();
            let tag = if tag.contains(char::is_uppercase) { tag.to_lowercase().into() } else { tag.into() };
            frame.clauses.push(Clause { tag, value: value.trim(), position, line });
        } else if text.starts_with('[')
            || text.split_whitespace().take(1).any(|word| AXIOM_TAGS.contains(&&*word.to_lowercase()))
        {
            let message = "expected `tag: value` or a stanza such as [Term]";
            return Err(source.error(ErrorKind::Syntax, (position..end - 1).into(), message));
        } else {
            translator.warn(position, "this line is not of the form `tag: value`, and was left out");
        }
    }
    frames.push(frame);
    Ok(frames)
}

/// The tokens of a value up to its qualifiers.
#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"\s+")]
enum Token {
    #[regex(r#"([^\s{!"\\]|\\.)+"#)]
    Id,
    #[regex(r#""([^"\\]|\\.)*""#)]
    Quoted,
    #[token("{")]
    Qualifiers,
    #[token("!")]
    Comment,
}

#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"[\s,]+")]
enum QualifierToken {
    #[regex(r#"([^\s,="}\\]|\\.)+"#)]
    Word,
    #[regex(r#""([^"\\]|\\.)*""#)]
    Quoted,
    #[token("=")]
    Equals,
    #[token("}")]
    End,
}

/// The ids of a clause and its qualifiers, unescaped.
#[derive(Default)]
pub(super) struct Operands<'a> {
    pub ids: Vec<Cow<'a, str>>,
    qualifiers: Vec<(&'a str, Cow<'a, str>)>,
}

impl Operands<'_> {
    pub fn qualifier(&self, key: &str) -> Option<&str> {
        self.qualifiers.iter().find(|(own, _)| own.eq_ignore_ascii_case(key)).map(|(_, value)| value.trim())
    }
}

impl<'a> Clause<'a> {
    /// `None` if a quote or the qualifiers are never closed.
    pub fn operands(&self) -> Option<Operands<'a>> {
        let (mut operands, mut lexer) = (Operands::default(), Token::lexer(self.value));
        while let Some(token) = lexer.next() {
            match token.ok()? {
                Token::Id => operands.ids.push(unescape(lexer.slice())),
                Token::Quoted => {}
                Token::Comment => break,
                Token::Qualifiers => {
                    return qualifiers(lexer.remainder()).map(|qualifiers| Operands { qualifiers, ..operands });
                }
            }
        }
        Some(operands)
    }

    pub fn first_id(&self) -> Option<Cow<'a, str>> {
        let mut lexer = Token::lexer(self.value);
        (lexer.next()? == Ok(Token::Id)).then(|| unescape(lexer.slice()))
    }

    pub fn is_true(&self) -> bool {
        self.first_id().is_some_and(|value| value.eq_ignore_ascii_case("true"))
    }

    /// The quoted text at the start of the value, and the word after it.
    pub fn quoted(&self) -> Option<(Cow<'a, str>, &'a str)> {
        let mut lexer = Token::lexer(self.value);
        let quoted = (lexer.next()? == Ok(Token::Quoted)).then(|| lexer.slice())?;
        Some((unescape(&quoted[1..quoted.len() - 1]), lexer.remainder().split_whitespace().next().unwrap_or_default()))
    }

    /// Whether its last id is a class, in the frame of a term.
    pub fn is_about_a_class(&self) -> bool {
        AXIOM_TAGS.contains(&&*self.tag)
    }

    fn start_of_comment(&self, from: usize) -> Option<usize> {
        let mut is_escaped = false;
        let start = self.value[from..].find(|character| {
            let is_comment = character == '!' && !is_escaped;
            is_escaped = !is_escaped && character == '\\';
            is_comment
        });
        start.map(|start| from + start)
    }

    /// The text after `!`.
    pub fn comment(&self) -> Option<Cow<'a, str>> {
        let after_qualifiers = self.value.find("\"}").unwrap_or(0);
        Some(unescape(self.value[self.start_of_comment(after_qualifiers)? + 1..].trim()))
    }

    /// The value as free text, without its comment and qualifiers.
    pub fn text(&self) -> Cow<'a, str> {
        let text = self.value[..self.start_of_comment(0).unwrap_or(self.value.len())].trim_end();
        let are_qualifiers = |&(at, _): &(usize, &str)| {
            text.ends_with("\"}") && qualifiers(&text[at + 2..]).is_some_and(|qualifiers| !qualifiers.is_empty())
        };
        unescape(&text[..text.match_indices(" {").take(8).find(are_qualifiers).map_or(text.len(), |(at, _)| at)])
    }
}

/// The pairs `key="value"` up to the closing brace. A word that is in no pair is passed over.
fn qualifiers(text: &str) -> Option<Vec<(&str, Cow<'_, str>)>> {
    let (mut pairs, mut lexer, mut last, mut key) = (Vec::new(), QualifierToken::lexer(text), "", None);
    loop {
        let (token, word) = (lexer.next()?.ok()?, lexer.slice());
        match token {
            QualifierToken::End => return Some(pairs),
            QualifierToken::Equals => key = Some(last),
            QualifierToken::Word | QualifierToken::Quoted => {
                last = if token == QualifierToken::Quoted { &word[1..word.len() - 1] } else { word };
                pairs.extend(key.take().map(|key| (key, unescape(last))));
            }
        }
    }
}

pub(super) fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return text.into();
    }
    let (mut plain, mut characters) = (String::new(), text.chars());
    while let Some(character) = characters.next() {
        plain.push(match (character == '\\').then(|| characters.next()).flatten() {
            Some('n') => '\n',
            Some('t') => '\t',
            Some('W') => ' ',
            escaped => escaped.unwrap_or(character),
        });
    }
    plain.into()
}
