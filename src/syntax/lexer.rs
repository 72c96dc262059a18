//! The tokens of all notations.

use logos::Logos;

use super::{Notation, Relation, Span};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\x0B\x0C\u{A0}\u{1680}\u{2000}-\u{200B}\u{202F}\u{205F}\u{2060}\u{3000}\u{FEFF}$]+")]
#[logos(skip r"\\[,;! ]")]
#[logos(subpattern letter = r"[\p{L}\p{N}\p{M}_]")]
#[logos(subpattern identifier = r"(?&letter)+(-+(?&letter)+)*")]
pub(super) enum Token {
    #[regex(r"[\n\u{85}\u{2028}\u{2029}]")]
    Newline,
    #[regex(r"#[^\n]*", allow_greedy = true)]
    Comment,
    #[regex(r"(?&identifier)")]
    #[regex(r"(?&identifier)?:(?&identifier)")]
    Word,
    #[regex(r"<[^<>\s=][^<>\s]*>")]
    Iri,
    #[regex(r"'([^'\\\n]|\\[^\n])*'")]
    #[regex(r"‘([^’\\\n]|\\[^\n])*’")]
    Label,
    #[regex(r#""[^"\n]*""#)]
    #[regex(r"“[^”\n]*”")]
    Text,
    #[regex(r#""([^"\\\n]|\\[^\n])*"(@[A-Za-z0-9-]+|\^\^((?&identifier):(?&identifier)|<[^<>\s"]+>))"#)]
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
