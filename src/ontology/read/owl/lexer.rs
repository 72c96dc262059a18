//! The tokens, IRIs and literals that the functional syntax and the Manchester syntax share.

use logos::Logos;
use rustc_hash::FxHashMap;

use super::MAX_NESTING;
use super::translate::Translator;
use super::tree::Node;
use crate::error::{Error, ErrorKind, Result};
use crate::ontology::vocabulary::STANDARD_PREFIXES;
use crate::ontology::{Literal, Qualifier, unescape};

#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"[ \t\n\x0C\u{A0}\u{2007}\u{202F}\u{FEFF}\u{200B}]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
#[logos(subpattern inner = r#"[^ \t\n\x0C()\[\]{}<>"=^,\\\u{A0}\u{2007}\u{202F}\u{FEFF}\u{200B}]"#)]
#[logos(subpattern first = r#"[^ \t\n\x0C()\[\]{}<>"=^,\\\u{A0}\u{2007}\u{202F}\u{FEFF}\u{200B}#@]"#)]
pub(super) enum Token {
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("{")]
    OpenSet,
    #[token("}")]
    CloseSet,
    #[token(",")]
    Comma,
    #[token("=")]
    Equals,
    #[token("^^")]
    Carets,
    #[regex(r"@[A-Za-z0-9-]*")]
    Language,
    #[regex(r"<[^<>\n]*>")]
    Iri,
    #[regex(r#""([^"\\]|\\(.|\n))*""#)]
    Text,
    #[regex(r#"\[([^\]"]|"([^"\\]|\\.)*")*\]"#)]
    Facets,
    #[regex(r"(?&first)((?&inner)|\\.)*")]
    Word,
    Invalid,
    End,
}

/// From the name of a prefix, without its colon, to its IRI.
pub(super) type Prefixes = FxHashMap<String, String>;

pub(super) fn standard_prefixes() -> Prefixes {
    STANDARD_PREFIXES.iter().map(|&(name, iri)| (name.to_owned(), iri.to_owned())).collect()
}

/// Where a text lies in the source.
#[derive(Clone, Copy)]
pub(super) enum Location {
    /// It is a slice that starts here.
    From(usize),
    /// It was unescaped from the line that starts here.
    Inside(usize),
}

/// The tokens of a text, with one of lookahead.
pub(super) struct Tokens<'t, 'p, 'a> {
    pub translator: &'p mut Translator<'a>,
    pub prefixes: &'p mut Prefixes,
    pub token: Token,
    lexer: logos::Lexer<'t, Token>,
    location: Location,
}

impl<'t, 'p, 'a> Tokens<'t, 'p, 'a> {
    pub fn new(
        translator: &'p mut Translator<'a>,
        prefixes: &'p mut Prefixes,
        text: &'t str,
        location: Location,
    ) -> Self {
        let mut tokens = Self { translator, prefixes, token: Token::End, lexer: Token::lexer(text), location };
        tokens.advance();
        tokens
    }

    pub fn text(&self) -> &'t str {
        if self.token == Token::End { "" } else { self.lexer.slice() }
    }

    /// Where the token is in the source.
    pub fn position(&self) -> usize {
        match self.location {
            Location::From(start) => start + self.lexer.span().start,
            Location::Inside(start) => start,
        }
    }

    /// Returns the text of the token that it leaves.
    pub fn advance(&mut self) -> &'t str {
        let text = self.text();
        self.token = self.lexer.next().map_or(Token::End, |token| token.unwrap_or(Token::Invalid));
        text
    }

    pub fn eat(&mut self, token: Token) -> bool {
        (self.token == token).then(|| self.advance()).is_some()
    }

    pub fn error_at(&self, position: usize, kind: ErrorKind, message: impl Into<String>) -> Error {
        self.translator.source.error(kind, (position..position).into(), message)
    }

    pub fn expected(&self, wanted: &str) -> Error {
        let found = match self.token {
            Token::End => "the end; the file may be cut short".to_owned(),
            Token::Invalid if self.text().starts_with(['"', '<']) => {
                "a string or IRI that is never closed; the file may be cut short".to_owned()
            }
            _ => format!("`{}`", self.text().chars().take(40).collect::<String>().escape_debug()),
        };
        self.error_at(self.position(), ErrorKind::Syntax, format!("expected {wanted}, found {found}"))
    }

    /// Takes the bracket that closes the one at `open`.
    pub fn close(&mut self, token: Token, open: usize) -> Result<()> {
        match self.token {
            Token::End => {
                Err(self.error_at(open, ErrorKind::Syntax, "this bracket is never closed; the file may be cut short"))
            }
            _ => self.eat(token).then_some(()).ok_or_else(|| self.expected("a closing bracket")),
        }
    }

    pub fn check_nesting(&self, depth: usize) -> Result<()> {
        match depth > MAX_NESTING {
            true => Err(self.error_at(
                self.position(),
                ErrorKind::Limit,
                format!("OWL may be nested at most {MAX_NESTING} deep"),
            )),
            false => Ok(()),
        }
    }

    /// Reads `name: <iri>`, with or without `=` between them.
    pub fn declare_prefix(&mut self) -> Result<()> {
        let name = self.text().strip_suffix(':').ok_or_else(|| self.expected("a prefix such as `owl:`"))?;
        self.advance();
        self.eat(Token::Equals);
        let iri = self.full_iri()?;
        self.translator.add_prefix(name, &iri);
        self.prefixes.insert(name.to_owned(), iri);
        Ok(())
    }

    pub fn full_iri(&mut self) -> Result<String> {
        if self.token != Token::Iri {
            return Err(self.expected("an IRI in angle brackets"));
        }
        let (position, text) = (self.position(), self.advance());
        Ok(self.translator.mended_iri(text[1..text.len() - 1].to_owned(), position))
    }

    pub fn iri(&mut self) -> Result<String> {
        match self.token {
            Token::Iri => self.full_iri(),
            Token::Word => {
                let (position, word) = (self.position(), self.advance());
                self.expand(word, position)
            }
            _ => Err(self.expected("a name or an IRI")),
        }
    }

    /// The IRI for `word`, which was at `position`. One without a colon has the empty prefix.
    pub fn expand(&self, word: &str, position: usize) -> Result<String> {
        let (prefix, local) = word.split_once(':').unwrap_or(("", word));
        match self.prefixes.get(prefix) {
            Some(base) if local.contains('\\') => Ok(format!("{base}{}", unescape(local))),
            Some(base) => Ok([base, local].concat()),
            None if self.token == Token::End => Err(self.expected("more")),
            None => Err(self.error_at(position, ErrorKind::Syntax, format!("the prefix `{prefix}:` is not declared"))),
        }
    }

    /// The token must be a string.
    pub fn literal(&mut self) -> Result<Node> {
        let quoted = self.advance();
        let qualifier = if self.eat(Token::Carets) {
            Qualifier::Datatype(self.iri()?)
        } else if self.token == Token::Language {
            Qualifier::Language(self.advance()[1..].to_owned())
        } else {
            Qualifier::None
        };
        Ok(Node::Literal(Literal { text: unescape(&quoted[1..quoted.len() - 1]), qualifier }))
    }
}
