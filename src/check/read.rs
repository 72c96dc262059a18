//! From the text of a certificate to its data.

use std::iter::Peekable;
use std::str::{FromStr, Lines};

use rustc_hash::FxHashMap;

use super::certificate::{Certificate, Claim, Claims, Conclusion, HEADER, Literal, Rule, Scope, Step, StepId};
use super::problem::Problem;
use super::terms::{Node, Role, Term};
use super::{Cause, Rejection, require};

struct Reader<'a> {
    problem: &'a mut Problem,
    lines: Peekable<Lines<'a>>,
    /// The number of the present line, and what is left of it.
    line: usize,
    rest: &'a str,
    roles: Vec<Role>,
    terms: Vec<Term>,
    claims: Claims,
    steps: Vec<Step>,
    /// The step that is being read.
    step: Option<StepId>,
}

/// The certificate, and the line of its first step. Its terms are added to those of `problem`.
pub(super) fn read(problem: &mut Problem, text: &str) -> Result<(Certificate, usize), Rejection> {
    let lines = text.strip_prefix('\u{feff}').unwrap_or(text).trim_end().lines().peekable();
    let (roles, terms, claims, steps) = Default::default();
    let mut reader = Reader { problem, lines, line: 0, rest: "", roles, terms, claims, steps, step: None };
    let (conclusion, scope, unifiers) =
        reader.sections().map_err(|cause| Rejection { line: Some(reader.line), step: reader.step, cause })?;
    let Reader { terms, claims, steps, line, .. } = reader;
    let first_step_line = line - steps.len();
    Ok((Certificate { conclusion, scope, terms, claims, unifiers, steps }, first_step_line))
}

impl<'a> Reader<'a> {
    fn sections(&mut self) -> Result<(Conclusion, Scope, Vec<Vec<Term>>), Cause> {
        self.expect_line(HEADER).map_err(|_| format!("this is no certificate: it does not start with `{HEADER}`"))?;
        let version = self.word()?;
        require(version == "1", || format!("the format has version {version}, and this checker reads version 1"))?;
        self.expect_line("proves")?;
        let conclusion = match self.word()? {
            "not-unifiable" => Conclusion::NotUnifiable,
            "minimal-unifiers" => Conclusion::MinimalUnifiers,
            other => return Err(format!("expected `not-unifiable` or `minimal-unifiers`, found `{other}`")),
        };
        self.roles()?;
        while self.numbered_line("term", self.terms.len())? {
            let term = self.new_term()?;
            self.terms.push(term);
        }
        let (scope, mut unifiers) = (self.scope()?, Vec::new());
        while conclusion == Conclusion::MinimalUnifiers && self.numbered_line("unifier", unifiers.len())? {
            unifiers.push(self.unifier()?);
        }
        while self.numbered_line("claim", self.claims.all().len())? {
            let (claim, known) = (self.new_claim()?, self.claims.all().len());
            require(self.claims.add(claim).position() == known, || "an earlier claim says the same")?;
        }
        while self.numbered_line("step", self.steps.len())? {
            self.step = Some(StepId(self.steps.len() as u32));
            let step = self.new_step(unifiers.len())?;
            self.steps.push(step);
        }
        self.step = None;
        self.expect_line("end")?;
        require(self.rest.is_empty() && self.lines.next().is_none(), || "there is more text after `end`")?;
        Ok((conclusion, scope, unifiers))
    }

    fn roles(&mut self) -> Result<(), Cause> {
        let known: FxHashMap<Box<str>, u32> = self.problem.terms.role_names.iter().cloned().zip(0..).collect();
        while self.numbered_line("role", self.roles.len())? {
            let name = self.name()?;
            self.roles.push(Role(*known.get(&name).ok_or_else(|| format!("the theory has no role {name}"))?));
        }
        Ok(())
    }

    fn new_term(&mut self) -> Result<Term, Cause> {
        let node = match self.word()? {
            "name" => {
                let name = self.name()?;
                let known = self.problem.terms.find(&Node::Name(name.clone()));
                return known.ok_or_else(|| format!("the theory has no name {name}"));
            }
            "meet" => return self.all(Self::term).map(|parts| self.problem.terms.meet(parts)),
            "nothing" => Node::Nothing,
            "some" => Node::Some(self.role()?, self.term()?),
            "foreign" => Node::Foreign([self.term()?, self.term()?]),
            "filler" => Node::Filler(self.role()?, [self.term()?, self.term()?]),
            other => return Err(format!("`{other}` is no kind of term")),
        };
        Ok(self.problem.terms.add(node))
    }

    fn scope(&mut self) -> Result<Scope, Cause> {
        self.expect_line("scope")?;
        let mut bounds = match self.word()? {
            "all" => return Ok(Scope::All),
            "module" => Vec::new(),
            other => return Err(format!("expected `all` or `module`, found `{other}`")),
        };
        while self.line("bound")? {
            bounds.push((self.term()?, self.term()?));
        }
        Ok(Scope::Module(bounds))
    }

    fn unifier(&mut self) -> Result<Vec<Term>, Cause> {
        let entries = self.all(|reader| Ok((reader.term()?, reader.term()?)))?;
        let (values, variables) = (FxHashMap::from_iter(entries.iter().copied()), &self.problem.variables);
        let values: Option<Vec<Term>> = variables.iter().map(|variable| values.get(variable).copied()).collect();
        let values = values.filter(|values| values.len() == entries.len());
        values.ok_or_else(|| "a unifier must give each variable of the theory one value, and nothing else".to_owned())
    }

    fn new_claim(&mut self) -> Result<Claim, Cause> {
        match self.word()? {
            "below" => Ok(Claim::Below(self.term()?, self.term()?)),
            "both" => Ok(Claim::Both(self.literal()?, self.literal()?)),
            other => Err(format!("`{other}` is no kind of claim")),
        }
    }

    fn new_step(&mut self, unifiers: usize) -> Result<Step, Cause> {
        let name = self.word()?;
        let (clause, arguments) = self.rest.split_once(':').unwrap_or((self.rest, ""));
        self.rest = clause.trim();
        let clause = self.all(Self::literal)?.into();
        self.rest = arguments.trim();
        let rule = match name {
            "goal" => Rule::Goal,
            "entailed" => Rule::Entailed,
            "not-entailed" => Rule::NotEntailed,
            "consequence" => Rule::Consequence,
            "satisfiable" => Rule::Satisfiable(self.term()?),
            "transitivity" => Rule::Transitivity,
            "meet" => Rule::Meet,
            "monotonicity" => Rule::Monotonicity(self.role()?),
            "both" => Rule::Both,
            "ways" => Rule::Ways(self.all(Self::term)?.into()),
            "witness" => Rule::Witness,
            "cycle" => Rule::Cycle(self.all(Self::term)?.into()),
            "occurs" => Rule::Occurs,
            "not-below" => Rule::NotBelow(self.position("unifier", unifiers)?),
            "learnt" => Rule::Learnt(self.all(Self::earlier_step)?.into()),
            other => return Err(format!("`{other}` is no rule")),
        };
        Ok(Step { rule, clause })
    }

    /// Goes on to the next line if it starts with `keyword`. The present one must be used up.
    fn line(&mut self, keyword: &str) -> Result<bool, Cause> {
        require(self.rest.is_empty(), || "the line goes on after its end")?;
        let rest = self.lines.peek().and_then(|line| line.trim().strip_prefix(keyword));
        let Some(rest) = rest.filter(|rest| rest.is_empty() || rest.starts_with([' ', '\t'])) else { return Ok(false) };
        (self.rest, self.line) = (rest.trim_start(), self.line + 1);
        Ok(self.lines.next().is_some())
    }

    fn expect_line(&mut self, keyword: &str) -> Result<(), Cause> {
        if self.line(keyword)? {
            return Ok(());
        }
        self.line += 1;
        require(self.lines.peek().is_some(), || {
            format!("the certificate is cut short, after {} steps", self.steps.len())
        })?;
        Err(format!("this line is out of place; expected `{keyword}`"))
    }

    fn numbered_line(&mut self, keyword: &str, before: usize) -> Result<bool, Cause> {
        let is_there = self.line(keyword)?;
        require(!is_there || self.number::<usize>()? == before + 1, || format!("expected {keyword} {}", before + 1))?;
        Ok(is_there)
    }

    fn word(&mut self) -> Result<&'a str, Cause> {
        let (word, rest) = self
            .rest
            .split_at(self.rest.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(self.rest.len()));
        self.rest = rest.trim_ascii_start();
        require(!word.is_empty(), || "the line is cut short").map(|()| word)
    }

    fn number<T: FromStr>(&mut self) -> Result<T, Cause> {
        let word = self.word()?;
        word.parse().map_err(|_| format!("expected a number, found `{word}`"))
    }

    /// A name is the rest of the line, as a JSON string.
    fn name(&mut self) -> Result<Box<str>, Cause> {
        serde_json::from_str(std::mem::take(&mut self.rest)).map_err(|_| "expected a name in double quotes".to_owned())
    }

    /// The position of one of the `known` things of a kind, which the text numbers from 1.
    fn position(&mut self, kind: &str, known: usize) -> Result<usize, Cause> {
        let number: usize = self.number()?;
        require((1..=known).contains(&number), || format!("no earlier line has {kind} {number}")).map(|()| number - 1)
    }

    fn role(&mut self) -> Result<Role, Cause> {
        self.position("role", self.roles.len()).map(|position| self.roles[position])
    }

    fn term(&mut self) -> Result<Term, Cause> {
        self.position("term", self.terms.len()).map(|position| self.terms[position])
    }

    fn earlier_step(&mut self) -> Result<StepId, Cause> {
        self.position("step", self.steps.len()).map(|position| StepId(position as u32))
    }

    fn literal(&mut self) -> Result<Literal, Cause> {
        let number: i32 = self.number()?;
        let is_known = (1..=self.claims.all().len()).contains(&(number.unsigned_abs() as usize));
        require(is_known, || format!("no earlier line has claim {}", number.unsigned_abs())).map(|()| Literal(number))
    }

    /// Items up to the end of the line.
    fn all<T>(&mut self, item: impl Fn(&mut Self) -> Result<T, Cause>) -> Result<Vec<T>, Cause> {
        std::iter::from_fn(|| (!self.rest.is_empty()).then(|| item(self))).collect()
    }
}
