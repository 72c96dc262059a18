//! The functional syntax. Each axiom is translated as soon as it is read.

use super::lexer::{Location, Prefixes, Token, Tokens, standard_prefixes};
use super::translate::Translator;
use super::tree::{Keyword, Node};
use crate::error::{ErrorKind, Result};
use crate::limits::deeper;

pub(super) fn read(translator: &mut Translator) -> Result<()> {
    let source = translator.source;
    read_part(translator, &mut standard_prefixes(), &source.text, Location::From(0))
}

/// Reads a whole document, or axioms with no `Ontology(…)` around them.
pub(super) fn read_part(
    translator: &mut Translator,
    prefixes: &mut Prefixes,
    text: &str,
    location: Location,
) -> Result<()> {
    let mut tokens = Tokens::new(translator, prefixes, text, location);
    while tokens.token != Token::End {
        statement(&mut tokens, 0)?;
    }
    Ok(())
}

fn statement(tokens: &mut Tokens, depth: usize) -> Result<()> {
    let start = tokens.position();
    let keyword = Keyword::parse(tokens.text()).ok_or_else(|| tokens.expected("an axiom"))?;
    tokens.advance();
    let open = tokens.position();
    if !tokens.eat(Token::Open) {
        return Err(tokens.expected("`(`"));
    }
    match keyword {
        Keyword::Prefix => tokens.declare_prefix()?,
        Keyword::Import => {
            let iri = tokens.iri()?;
            tokens.translator.header.imports.push(iri);
        }
        Keyword::Ontology if depth == 0 => {
            while tokens.token == Token::Iri || (tokens.token == Token::Word && tokens.text().contains(':')) {
                let iri = tokens.iri()?;
                tokens.translator.header.identities.push(iri);
            }
            while !matches!(tokens.token, Token::Close | Token::End) {
                statement(tokens, 1)?;
            }
        }
        _ => {
            let axiom = Node::Call(keyword, arguments(tokens, open, 2)?);
            tokens.translator.move_to(start);
            return tokens.translator.add(&axiom);
        }
    }
    tokens.close(Token::Close, open)
}

/// The nodes up to the bracket that closes the one at `open`.
fn arguments(tokens: &mut Tokens, open: usize, depth: usize) -> Result<Vec<Node>> {
    tokens.check_nesting(depth)?;
    let mut nodes = Vec::new();
    while !matches!(tokens.token, Token::Close | Token::End) {
        nodes.push(node(tokens, depth)?);
    }
    tokens.close(Token::Close, open).map(|()| nodes)
}

fn node(tokens: &mut Tokens, depth: usize) -> Result<Node> {
    let start = tokens.position();
    match tokens.token {
        Token::Iri => return tokens.full_iri().map(Node::Iri),
        Token::Text => return tokens.literal(),
        Token::Word => {}
        // Only a key has lists with no keyword.
        Token::Open => {
            tokens.advance();
            return deeper(|| arguments(tokens, start, depth + 1)).map(|_| Node::Opaque);
        }
        _ => return Err(tokens.expected("a name, a literal or an expression")),
    }
    let (word, open) = (tokens.advance(), tokens.position());
    if let Some(label) = word.strip_prefix("_:") {
        Ok(Node::Blank(label.to_owned()))
    } else if word.contains(':') {
        tokens.expand(word, start).map(Node::Iri)
    } else if word.bytes().all(|byte| byte.is_ascii_digit()) {
        Ok(Node::Number(word.parse().unwrap_or(u32::MAX)))
    } else if let Some(keyword) = Keyword::parse(word).filter(|_| tokens.eat(Token::Open)) {
        Ok(Node::Call(keyword, deeper(|| arguments(tokens, open, depth + 1))?))
    } else if tokens.token == Token::End {
        Err(tokens.expected("`(`"))
    } else {
        let word: String = word.chars().take(40).collect();
        Err(tokens.error_at(
            start,
            ErrorKind::Syntax,
            format!("`{word}` is no keyword of OWL, and a name needs a prefix"),
        ))
    }
}
