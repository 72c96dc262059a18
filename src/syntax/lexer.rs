//! The tokens of all notations.

use logos::{Lexer, Logos};
use unicode_normalization::char::is_combining_mark;

use super::{Notation, Relation, Span};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\x0B\x0C\u{A0}\u{1680}\u{2000}-\u{200B}\u{202F}\u{205F}\u{2060}\u{3000}\u{FEFF}$]+")]
#[logos(skip r"\\[,;! ]")]
pub(super) enum Token {
    #[regex(r"[\n\u{85}\u{2028}\u{2029}]")]
    Newline,
    #[regex(r"#[^\n]*", allow_greedy = true)]
    Comment,
    #[regex(r"[A-Za-z0-9_:]|[^\x00-\x7F]", word, priority = 0)]
    Word,
    #[regex(r"<[^<>\s=][^<>\s]*>")]
    Iri,
    #[regex(r"'([^'\\\n]|\\[^\n])*'")]
    #[regex(r"‘([^’\\\n]|\\[^\n])*’")]
    Label,
    #[regex(r#""[^"\n]*""#)]
    #[regex(r"“[^”\n]*”")]
    Text,
    #[regex(r#""([^"\\\n]|\\[^\n])*"(@[A-Za-z0-9-]+|\^\^<[^<>\s"]+>)"#)]
    #[regex(r#""([^"\\\n]|\\[^\n])*"\^\^"#, datatype)]
    Literal,
    #[token("{")]
    #[token(r"\{")]
    OpenBrace,
    #[token("}")]
    #[token(r"\}")]
    CloseBrace,
    #[regex(r"\\(mathsf|mathit|mathrm|textsf|texttt)\{([^{}\\\n]|\\[^\n]|\{\})*\}")]
    LatexName,
    #[token("⊤", |_| Notation::El)]
    #[token(r"\top", |_| Notation::Latex)]
    Top(Notation),
    #[token("&", |_| Notation::Ascii)]
    #[token("∧", |_| Notation::Slmo)]
    #[token("⊓", |_| Notation::El)]
    #[regex(r"\\(sqcap|land|wedge)", |_| Notation::Latex)]
    Meet(Notation),
    #[token("∃", |_| Notation::El)]
    #[token(r"\exists", |_| Notation::Latex)]
    Exists(Notation),
    #[regex(r"(=|≡|≐|\\equiv)\??", |_| Relation::Equal)]
    #[regex(r"(<=|⊑|≤|\\sqsubseteq|\\leq)\??", |_| Relation::Below)]
    #[regex(r"(!=|≢|≠|\\not\\equiv|\\neq)\??", |_| Relation::NotEqual)]
    #[regex(r"(!<=|⋢|≰|\\not\\sqsubseteq)\??", |_| Relation::NotBelow)]
    Relation(Relation),
    #[regex(r":=|↦|≔")]
    Assign,
    #[token("∘")]
    Compose,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(".")]
    Dot,
    #[token(",")]
    Comma,
    /// The words `and` and `some`, which the parser tells from other words.
    And,
    Some,
    Invalid,
    End,
}

/// The bytes of the identifier that `text` starts with: letters, digits, marks and `_`, with `-` only inside.
///
/// As a regular expression, Unicode's letters make so many states that they take a third of the crate's compile time.
fn identifier(text: &str) -> usize {
    let is_inside = |c: char| c.is_alphanumeric() || c == '_' || c == '-' || (!c.is_ascii() && is_combining_mark(c));
    let end = text.find(|c| !is_inside(c)).unwrap_or(text.len());
    if text.starts_with('-') { 0 } else { text[..end].trim_end_matches('-').len() }
}

/// The bytes of the `:` and the identifier that `text` starts with, if it does.
fn local_part(text: &str) -> Option<usize> {
    Some(identifier(text.strip_prefix(':')?) + 1).filter(|&length| length > 1)
}

/// Extends the first character of an identifier or a CURIE to all of it. Returns false if it starts neither.
fn word(lexer: &mut Lexer<Token>) -> bool {
    let text = &lexer.source()[lexer.span().start..];
    let prefix = identifier(text);
    let length = prefix + local_part(&text[prefix..]).unwrap_or(0);
    lexer.bump(length.saturating_sub(lexer.slice().len()));
    length > 0
}

/// Extends a literal over the CURIE after its `^^`. Returns false if there is none.
fn datatype(lexer: &mut Lexer<Token>) -> bool {
    let (text, prefix) = (lexer.remainder(), identifier(lexer.remainder()));
    local_part(&text[prefix..]).filter(|_| prefix > 0).map(|local| lexer.bump(prefix + local)).is_some()
}

/// What a word means if it is not a name.
pub(super) fn keyword(word: &str) -> Option<Token> {
    let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
    if word == "1" {
        Some(Token::Top(Notation::Ascii))
    } else if is("thing") || is("owl:thing") {
        Some(Token::Top(Notation::Manchester))
    } else if is("and") {
        Some(Token::And)
    } else if is("some") {
        Some(Token::Some)
    } else {
        None
    }
}

/// Whether `text` is read back as the same name without quotes.
pub(crate) fn is_bare_name(text: &str) -> bool {
    let mut lexer = Token::lexer(text);
    lexer.next() == Some(Ok(Token::Word)) && lexer.span() == (0..text.len()) && keyword(text).is_none()
}

/// The places of the comments in `text`.
pub(crate) fn comments(text: &str) -> impl Iterator<Item = Span> {
    Token::lexer(text).spanned().filter(|(token, _)| *token == Ok(Token::Comment)).map(|(_, span)| span.into())
}
