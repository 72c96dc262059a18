//! The grammar of terms, comparisons and substitutions.

use logos::{Lexer, Logos};
use rustc_hash::FxHashMap;

use super::lexer::{Token, keyword};
use super::{Comparison, Expr, Form, Notation, Relation, Source, Span, Symbol, latex};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{MAX_NESTING, deeper};

const THING_IRI: &str = "<http://www.w3.org/2002/07/owl#Thing>";

/// A recursive descent parser with one token of lookahead.
#[derive(Clone)]
pub(crate) struct Parser<'a> {
    source: &'a Source,
    lexer: Lexer<'a, Token>,
    pub(super) token: Token,
    pub(super) span: Span,
    /// Where the last token that was consumed ends.
    pub(super) consumed: usize,
    /// Line ends count as white space while this is above zero.
    open_brackets: usize,
    nesting: usize,
    /// The first notation other than ASCII that was met.
    pub(super) notation: Notation,
    /// The arity of each operator so far. A theory has `None`, because only its signature knows which names are one.
    arities: Option<FxHashMap<Symbol, usize>>,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Source) -> Self {
        let lexer = Token::lexer(&source.text);
        let mut parser = Self {
            source,
            lexer,
            token: Token::End,
            span: Span::default(),
            consumed: 0,
            open_brackets: 0,
            nesting: 0,
            notation: Notation::Ascii,
            arities: None,
        };
        parser.advance();
        parser
    }

    /// Reads the whole text with `rule`, and tells its notation.
    pub fn whole<T>(mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<(T, Notation)> {
        self.arities = Some(FxHashMap::default());
        self.skip_newlines();
        let parsed = rule(&mut self)?;
        self.skip_newlines();
        if self.token == Token::End { Ok((parsed, self.notation)) } else { Err(self.expected("`&` or the end")) }
    }

    pub fn term(&mut self) -> Result<Expr> {
        let mut parts = vec![self.factor()?];
        loop {
            match self.token {
                Token::Meet(notation) => self.note(notation),
                Token::And => self.note(Notation::Manchester),
                _ => return Ok(Expr::meet(parts)),
            }
            self.advance();
            parts.push(self.factor()?);
        }
    }

    pub fn comparison(&mut self) -> Result<Comparison> {
        let left = self.term()?;
        let relation = self.relation("`&` or one of `=`, `<=`, `!=`, `!<=`")?;
        Ok(Comparison { left, relation, right: self.term()? })
    }

    /// `X := r(A), Y := A`, with commas or line ends between the entries.
    pub fn substitution(&mut self) -> Result<Vec<(Symbol, Expr)>> {
        let mut entries = Vec::new();
        while self.token != Token::End {
            let name = self.symbol("a variable")?;
            if !self.eat(Token::Assign) {
                return Err(self.expected("`:=`"));
            }
            entries.push((name, self.term()?));
            if !self.eat(Token::Comma) && !matches!(self.token, Token::Newline | Token::End) {
                return Err(self.expected("`&`, `,` or the end"));
            }
            self.skip_newlines();
        }
        Ok(entries)
    }

    /// Names with commas or white space between them.
    pub fn names(&mut self) -> Result<Vec<Symbol>> {
        let mut names = vec![self.symbol("a name")?];
        while self.eat(Token::Comma) || self.at_symbol() {
            names.push(self.symbol("a name")?);
        }
        Ok(names)
    }

    pub(super) fn relation(&mut self, wanted: &str) -> Result<Relation> {
        let Token::Relation(relation) = self.token else { return Err(self.expected(wanted)) };
        if self.text().starts_with(['≡', '⊑', '≢', '⋢']) {
            self.note(Notation::El);
        }
        self.advance();
        Ok(relation)
    }

    fn factor(&mut self) -> Result<Expr> {
        if self.nesting > MAX_NESTING {
            let message = format!("terms may be nested at most {MAX_NESTING} deep; name the inner parts with `define`");
            return Err(self.source.error(ErrorKind::Limit, self.span, message));
        }
        self.nesting += 1;
        let factor = deeper(|| self.unguarded_factor());
        self.nesting -= 1;
        factor
    }

    fn unguarded_factor(&mut self) -> Result<Expr> {
        match self.token {
            Token::Top(notation) => {
                self.note(notation);
                self.advance();
                Ok(Expr::Top)
            }
            Token::Open => self.bracketed(Self::term),
            Token::Literal => self.value(),
            Token::OpenBrace => {
                self.advance();
                let nominal = self.value()?;
                if self.eat(Token::CloseBrace) { Ok(nominal) } else { Err(self.expected("`}` after one individual")) }
            }
            Token::Exists(notation) => {
                self.note(notation);
                self.advance();
                let role = self.symbol("a role")?;
                if !self.eat(Token::Dot) {
                    return Err(self.expected("`.` after the role"));
                }
                let filler = self.factor()?;
                self.check_arity(&role, 1)?;
                Ok(Expr::Apply(role, Box::new(filler)))
            }
            _ => {
                let name = self.symbol("a term")?;
                let filler = if self.token == Token::Open {
                    let (first, others) = self.bracketed(Self::arguments)?;
                    if !others.is_empty() {
                        self.check_arity(&name, 1 + others.len())?;
                        return Ok(Expr::apply_to(name, std::iter::once(first).chain(others).collect()));
                    }
                    first
                } else if self.eat(Token::Some) {
                    self.note(Notation::Manchester);
                    self.factor()?
                } else if self.eat_word("value") {
                    self.note(Notation::Manchester);
                    self.value()?
                } else if self.eat_word("Self") {
                    return Ok(Expr::Name(name.wrapped(Form::Loop)));
                } else {
                    return Ok(Expr::Name(name));
                };
                self.check_arity(&name, 1)?;
                Ok(Expr::Apply(name, Box::new(filler)))
            }
        }
    }

    /// The first argument of an operator, and the others.
    fn arguments(&mut self) -> Result<(Expr, Vec<Expr>)> {
        let (first, mut others) = (self.term()?, Vec::new());
        while self.eat(Token::Comma) {
            others.push(self.term()?);
        }
        Ok((first, others))
    }

    fn check_arity(&mut self, operator: &Symbol, arity: usize) -> Result<()> {
        match self.arities.as_mut().map(|arities| *arities.entry(operator.clone()).or_insert(arity)) {
            Some(known) if known != arity => {
                Err(self.source.error(ErrorKind::Invalid, operator.span, operator.two_arities(arity, known)))
            }
            _ => Ok(()),
        }
    }

    /// An individual or a literal. A whole number and a string need no datatype here.
    fn value(&mut self) -> Result<Expr> {
        let literal = match self.text() {
            text if self.token == Token::Literal => text.to_owned(),
            text if self.token == Token::Text && text.starts_with('"') => format!("{text}^^xsd:string"),
            text if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()) => {
                format!("\"{text}\"^^xsd:integer")
            }
            _ => return Ok(Expr::Name(self.symbol("an individual or a literal")?.wrapped(Form::Individual))),
        };
        let symbol = Symbol { span: self.span, ..Symbol::new(Form::Literal, &literal) };
        self.advance();
        Ok(Expr::Name(symbol))
    }

    pub(super) fn at_word(&self, word: &str) -> bool {
        self.token == Token::Word && self.text().eq_ignore_ascii_case(word)
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.at_word(word) && self.eat(Token::Word)
    }

    fn bracketed<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let open = self.span;
        self.open_brackets += 1;
        self.advance();
        let inner = rule(self)?;
        if self.token == Token::End {
            return Err(self.source.error(ErrorKind::Syntax, open, "this bracket is never closed; expected `)`"));
        }
        if self.token != Token::Close {
            let opened = self.source.place(open);
            return Err(self.expected(&format!("`&`, or `)` for the bracket at {}:{}", opened.line, opened.column)));
        }
        self.open_brackets -= 1;
        self.advance();
        Ok(inner)
    }

    pub(super) fn at_symbol(&self) -> bool {
        matches!(self.token, Token::Word | Token::Iri | Token::Label | Token::LatexName)
    }

    pub(super) fn symbol(&mut self, wanted: &str) -> Result<Symbol> {
        let symbol = match self.token {
            Token::Word => Symbol::word(self.text()),
            Token::Iri => Symbol::new(Form::Iri, self.unquoted()),
            Token::Label => Symbol::new(Form::Label, &unescape(self.unquoted())),
            Token::LatexName => latex::read(self.text()),
            _ => return Err(self.expected(wanted)),
        };
        if self.token == Token::LatexName {
            self.note(Notation::Latex);
        }
        let span = self.span;
        self.advance();
        Ok(Symbol { span, ..symbol })
    }

    pub(super) fn text(&self) -> &'a str {
        &self.source.text[self.span.start..self.span.end]
    }

    /// The token's text without its first and last character.
    pub(super) fn unquoted(&self) -> &'a str {
        let mut characters = self.text().chars();
        characters.next();
        characters.next_back();
        characters.as_str()
    }

    pub(super) fn eat(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    pub(super) fn skip_newlines(&mut self) {
        while self.eat(Token::Newline) {}
    }

    pub(super) fn advance(&mut self) {
        self.consumed = self.span.end;
        self.token = loop {
            let next = self.lexer.next();
            self.span = self.lexer.span().into();
            match next {
                None => {
                    self.span = (self.consumed..self.consumed).into();
                    break Token::End;
                }
                Some(Err(())) => {
                    self.span.end = self.source.text.ceil_char_boundary(self.span.start + 1);
                    break Token::Invalid;
                }
                Some(Ok(Token::Comment)) if self.follows_space() => {}
                Some(Ok(Token::Newline)) if self.open_brackets > 0 => {}
                Some(Ok(Token::Word)) => break keyword(self.text()).unwrap_or(Token::Word),
                Some(Ok(Token::Iri)) if self.text() == THING_IRI => break Token::Top(Notation::Ascii),
                Some(Ok(token)) => break token,
            }
        };
    }

    pub(super) fn follows_space(&self) -> bool {
        self.source.text[..self.span.start].chars().next_back().is_none_or(char::is_whitespace)
    }

    fn note(&mut self, notation: Notation) {
        if self.notation == Notation::Ascii {
            self.notation = notation;
        }
    }

    pub(super) fn expected(&self, wanted: &str) -> Error {
        let text: String = self.text().chars().take(40).collect();
        let found = match self.token {
            Token::End => "the end of the input".to_owned(),
            Token::Newline => "the end of the line".to_owned(),
            Token::Comment => "`#`, which starts a comment only after white space; write an IRI as <x#C>".to_owned(),
            Token::Text => format!("{text}; labels take single quotes"),
            Token::Invalid if text.starts_with(['\'', '‘', '"', '“']) => "a quote that is never closed".to_owned(),
            Token::Invalid if text == "?" => {
                "`?`, which may be a symbol that was lost when the file was saved; save it as UTF-8".to_owned()
            }
            _ if is_beyond_el(&text) => format!("`{text}`, which EL does not have"),
            _ => format!("`{}`", text.escape_debug().to_string().replace("\\'", "'").replace("\\\\", "\\")),
        };
        self.source.error(ErrorKind::Syntax, self.span, format!("expected {wanted}, found {found}"))
    }
}

fn is_beyond_el(text: &str) -> bool {
    ["or", "only", "min", "max", "exactly", "⊔", "∨", "∀", "¬"].contains(&text)
}

fn unescape(text: &str) -> String {
    let (mut plain, mut characters) = (String::new(), text.chars());
    while let Some(character) = characters.next() {
        plain.push(match character {
            '\\' => characters.next().map_or('\\', |escaped| if escaped == 'n' { '\n' } else { escaped }),
            '\u{a0}' => ' ',
            _ => character,
        });
    }
    plain
}
