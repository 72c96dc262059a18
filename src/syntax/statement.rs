//! The grammar of theory files.

use super::lexer::Token;
use super::{
    Expectation, Expr, Notation, Parser, Relation, Restraint, Setting, Source, Span, Statement, Symbol, UnifierSet,
};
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

/// The keywords that came after the first release. Every goal that starts with one of these words stays a goal.
const LATER_KEYWORDS: &[&str] = &["setting", "set", "restrict", "free"];

impl Parser<'_> {
    fn statement(&mut self) -> Result<Statement> {
        let rules: [(&str, Rule<'_>); _] = [
            ("vars", |parser| parser.names().map(Statement::Vars)),
            ("free", |parser| parser.names().map(Statement::Free)),
            ("transitive", |parser| parser.names().map(Statement::Transitive)),
            ("define", Self::definition),
            ("axiom", Self::axiom),
            ("role", Self::role),
            ("range", Self::range),
            ("import", Self::import),
            ("expect", Self::expectation),
            ("setting", Self::setting),
            ("set", Self::set),
            ("restrict", Self::restriction),
        ];
        if let Some((keyword, rule)) = rules.iter().find(|(keyword, _)| self.at_word(keyword)) {
            let mut after = self.clone();
            after.advance();
            let is_a_role = || (after.at_word("Self") || after.at_word("value")) && self.clone().comparison().is_ok();
            let stays_a_goal = LATER_KEYWORDS.contains(keyword) && (after.token == Token::Open || is_a_role());
            if !(after.continues_a_term() || stays_a_goal) {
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

    fn set(&mut self) -> Result<Statement> {
        let set = UnifierSet::WORDS.iter().find(|(word, _)| self.eat_word(word));
        set.map(|&(_, set)| Statement::Set(set)).ok_or_else(|| {
            let words = Vec::from_iter(UnifierSet::WORDS.iter().map(|(word, _)| format!("`{word}`")));
            self.expected(&format!("one of {}", words.join(", ")))
        })
    }

    fn restriction(&mut self) -> Result<Statement> {
        let variable = self.symbol("the variable to restrict")?;
        let restraint = if self.eat_word("avoids") {
            Restraint::Avoids(self.listed_names()?)
        } else if self.eat_word("to") {
            Restraint::To(self.listed_names()?)
        } else if self.eat_word("depth") {
            let depth = self.text().parse().map_err(|_| self.expected("a depth from 0 to 4294967295"))?;
            self.advance();
            Restraint::Depth(depth)
        } else {
            return Err(self.expected("`avoids`, `to` or `depth`"));
        };
        Ok(Statement::Restrict { variable, restraint })
    }

    /// Like [`Parser::names`], but an individual, a literal and `r Self` are names too.
    fn listed_names(&mut self) -> Result<Vec<Symbol>> {
        const WANTED: &str = "the name of a constant or an operator";
        let at_name = |parser: &Self| parser.at_symbol() || matches!(parser.token, Token::OpenBrace | Token::Literal);
        let mut names = Vec::new();
        while names.is_empty() || self.eat(Token::Comma) || at_name(self) {
            let start = self.clone();
            match at_name(self).then(|| self.term()).transpose()? {
                Some(Expr::Name(name)) => names.push(name),
                Some(_) => return Err(start.expected(&format!("{WANTED} with no term around it"))),
                None => return Err(start.expected(WANTED)),
            }
        }
        Ok(names)
    }

    /// `X := r(A), Y := A`, on one line.
    fn expected_unifier(&mut self) -> Result<Expectation> {
        let mut entries = Vec::new();
        while entries.is_empty() || self.eat(Token::Comma) {
            let name = self.symbol("a variable")?;
            if !self.eat(Token::Assign) {
                return Err(self.expected("`:=`"));
            }
            entries.push((name, self.term()?));
        }
        Ok(Expectation::Unifier(entries))
    }

    fn expectation(&mut self) -> Result<Statement> {
        if self.eat_word("unifier") {
            return self.expected_unifier().map(Statement::Expect);
        }
        let expectation = if self.at_word("unifiable") {
            Expectation::Unifiable
        } else if self.at_word("not-unifiable") {
            Expectation::NotUnifiable
        } else if self.at_word("unknown") {
            Expectation::Unknown
        } else if self.at_word("unifiers") {
            self.advance();
            Expectation::Unifiers(self.text().parse().map_err(|_| self.expected("the number of unifiers"))?)
        } else {
            return Err(self.expected("`unifiable`, `not-unifiable`, `unknown`, `unifiers N` or `unifier X := T`"));
        };
        self.advance();
        Ok(Statement::Expect(expectation))
    }
}
