//! The grammar of theory files.

use super::lexer::Token;
use super::{Expectation, Notation, Parser, Relation, Setting, Source, Span, Statement};
use crate::error::Result;

/// The statements of one theory file.
pub(crate) struct Document {
    pub statements: Vec<(Span, Statement)>,
    pub notation: Notation,
}

impl Document {
    pub fn parse(source: &Source) -> Result<Self> {
        let (mut parser, mut statements) = (Parser::new(source), Vec::new());
        loop {
            parser.skip_newlines();
            if parser.token == Token::End {
                return Ok(Self { statements, notation: parser.notation });
            }
            let start = parser.span.start;
            let statement = parser.statement()?;
            statements.push(((start..parser.consumed).into(), statement));
            if !matches!(parser.token, Token::Newline | Token::End) {
                return Err(parser.expected("the end of the line"));
            }
        }
    }
}

type Rule<'a> = fn(&mut Parser<'a>) -> Result<Statement>;

impl Parser<'_> {
    fn statement(&mut self) -> Result<Statement> {
        let rules: [(&str, Rule<'_>); 9] = [
            ("vars", |parser| parser.names().map(Statement::Vars)),
            ("transitive", |parser| parser.names().map(Statement::Transitive)),
            ("define", Self::definition),
            ("axiom", Self::axiom),
            ("role", Self::role),
            ("range", Self::range),
            ("import", Self::import),
            ("expect", Self::expectation),
            ("setting", Self::setting),
        ];
        if let Some((_, rule)) = rules.iter().find(|(keyword, _)| self.at_word(keyword)) {
            let mut after = self.clone();
            after.advance();
            // The first release has no keyword `setting`, so every goal that starts with that word stays one.
            let is_a_role = self.at_word("setting") && (after.at_word("Self") || after.at_word("value"));
            let is_applied = self.at_word("setting") && after.token == Token::Open;
            if !(after.continues_a_term() || is_a_role || is_applied) {
                *self = after;
                return rule(self);
            }
        }
        self.comparison().map(Statement::Goal)
    }

    /// Keywords are names too: `Role <= X` and `import(X) = Y` are goals.
    fn continues_a_term(&self) -> bool {
        match self.token {
            Token::Meet(_) | Token::And | Token::Some | Token::Relation(_) => true,
            Token::Open => !self.follows_space(),
            _ => false,
        }
    }

    fn definition(&mut self) -> Result<Statement> {
        let name = self.symbol("the name to define")?;
        let relation = self.positive_relation()?;
        Ok(Statement::Define { name, relation, body: self.term()? })
    }

    fn axiom(&mut self) -> Result<Statement> {
        let left = self.term()?;
        let relation = self.positive_relation()?;
        Ok(Statement::Axiom(super::Comparison { left, relation, right: self.term()? }))
    }

    fn positive_relation(&mut self) -> Result<Relation> {
        const WANTED: &str = "`=` or `<=`";
        match self.token {
            Token::Relation(relation) if relation.is_negative() => Err(self.expected(WANTED)),
            _ => self.relation(WANTED),
        }
    }

    fn role(&mut self) -> Result<Statement> {
        let mut chain = vec![self.symbol("a role")?];
        while self.token == Token::Compose || self.at_word("o") {
            self.advance();
            chain.push(self.symbol("a role")?);
        }
        if !self.eat(Token::Relation(Relation::Below)) {
            return Err(self.expected("`<=`, or `o` for a chain"));
        }
        Ok(Statement::Role { chain, sup: self.symbol("a role")? })
    }

    fn range(&mut self) -> Result<Statement> {
        let role = self.symbol("a role")?;
        if !self.eat(Token::Relation(Relation::Below)) {
            return Err(self.expected("`<=`"));
        }
        Ok(Statement::Range { role, range: self.term()? })
    }

    fn import(&mut self) -> Result<Statement> {
        if !matches!(self.token, Token::Text | Token::Label) {
            return Err(self.expected("a file name in double quotes"));
        }
        let path = self.unquoted().to_owned();
        self.advance();
        Ok(Statement::Import(path))
    }

    fn setting(&mut self) -> Result<Statement> {
        let setting = [Setting::Hybrid, Setting::WithoutTop].into_iter().find(|setting| self.eat_word(setting.code()));
        setting.map(Statement::Setting).ok_or_else(|| self.expected("`hybrid` or `without-top`"))
    }

    fn expectation(&mut self) -> Result<Statement> {
        let expectation = if self.at_word("unifiable") {
            Expectation::Unifiable
        } else if self.at_word("not-unifiable") {
            Expectation::NotUnifiable
        } else if self.at_word("unknown") {
            Expectation::Unknown
        } else if self.at_word("unifiers") {
            self.advance();
            Expectation::Unifiers(self.text().parse().map_err(|_| self.expected("the number of minimal unifiers"))?)
        } else {
            return Err(self.expected("`unifiable`, `not-unifiable`, `unknown` or `unifiers N`"));
        };
        self.advance();
        Ok(Statement::Expect(expectation))
    }
}
