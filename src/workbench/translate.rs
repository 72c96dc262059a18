//! Whole theories in another notation, and the paper's way of spelling names.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::{Error, Result};
use crate::limits::deeper;
use crate::syntax::{
    Document, Expectation, Expr, Form, Notation, Restraint, Source, Statement, Symbol, Term, comments,
};
use crate::theory::Unifier;

fn lettered(letters: &[char], number: usize, total: usize) -> String {
    if total <= letters.len() { letters[number].to_string() } else { format!("{}{}", letters[0], number + 1) }
}

pub(super) fn constant_name(number: usize, total: usize) -> String {
    lettered(&['a', 'b', 'c', 'd', 'e'], number, total)
}

pub(super) fn operator_name(number: usize) -> String {
    format!("f{}", number + 1)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Sort {
    Constant,
    Variable,
    Operator,
}

type Visitor<'a> = dyn FnMut(Sort, &mut Symbol) + 'a;

/// The paper's spelling: constants a, b, …, variables x, y, …, and operators f1, f2, ….
#[derive(Clone, Debug, Default)]
pub struct Legend {
    /// Each name with its sort, and its number among that sort in the order of first use.
    numbers: BTreeMap<(bool, Symbol), (Sort, usize)>,
    totals: BTreeMap<Sort, usize>,
}

impl Legend {
    /// Like [`translate_theory`], with the names respelt. Those after `vars` are the variables.
    pub fn respell_theory(name: &str, text: &str, notation: Notation) -> Result<(String, Self)> {
        translated(&Source::new(name, text), notation, Self::of_statements)
    }

    fn of_statements(statements: &mut [Statement]) -> Self {
        let declared = statements
            .iter()
            .filter_map(|statement| if let Statement::Vars(names) = statement { Some(names) } else { None });
        let variables: Vec<Symbol> = declared.flatten().cloned().collect();
        let mut lists = sorted_lists(statements);
        let legend = Self::respell(&variables, |visit| {
            statements.iter_mut().for_each(|statement| visit_statement(statement, visit));
            for (sort, name) in lists.iter_mut().flatten() {
                if *sort == Sort::Operator { visit(*sort, name) } else { visit_name(name, visit) }
            }
        });
        for (names, list) in statements.iter_mut().filter_map(restricted_names).zip(lists) {
            *names = list.into_iter().map(|(_, name)| name).collect();
        }
        legend
    }

    /// The term respelt. `variables` get the first letters, and its own variables the next.
    pub fn respell_term(term: &Term, variables: &[Symbol]) -> Result<(Term, Self)> {
        let mut tree = term.to_expr().ok_or_else(|| Error::limit("the term is too large to be respelt"))?;
        let mut own = term.variables();
        own.retain(|name| !name.is_helper());
        let legend = Self::respell(&[variables, &own].concat(), |visit| visit_term(&mut tree, visit));
        Ok((Term::of(&tree), legend))
    }

    /// The substitution respelt. The names that it binds are variables, and so are `variables`.
    pub fn respell_unifier(unifier: &Unifier, variables: &[Symbol]) -> (Unifier, Self) {
        let mut unifier = unifier.clone();
        let variables: Vec<Symbol> = unifier.entries.iter().map(|entry| &entry.0).chain(variables).cloned().collect();
        let legend = Self::respell(&variables, |visit| {
            for (name, value) in &mut unifier.entries {
                visit(Sort::Variable, name);
                visit_term(value, visit);
            }
        });
        (unifier, legend)
    }

    fn respell(variables: &[Symbol], mut visit_all: impl FnMut(&mut Visitor)) -> Self {
        let mut legend = Self::default();
        variables.iter().for_each(|name| legend.note(Sort::Variable, name));
        visit_all(&mut |sort, name| legend.note(sort, name));
        visit_all(&mut |sort, name| *name = legend.spell(legend.numbers[&(sort == Sort::Operator, name.clone())]));
        legend
    }

    fn note(&mut self, sort: Sort, name: &Symbol) {
        let sort = if sort == Sort::Constant && name.is_helper() { Sort::Variable } else { sort };
        self.numbers.entry((sort == Sort::Operator, name.clone())).or_insert_with(|| {
            let total = self.totals.entry(sort).or_default();
            *total += 1;
            (sort, *total - 1)
        });
    }

    fn spell(&self, (sort, number): (Sort, usize)) -> Symbol {
        Symbol::word(&match sort {
            Sort::Constant => constant_name(number, self.totals[&sort]),
            Sort::Variable => lettered(&['x', 'y', 'z'], number, self.totals[&sort]),
            Sort::Operator => operator_name(number),
        })
    }

    /// Each new name with the old one.
    pub fn entries(&self) -> Vec<(Symbol, Symbol)> {
        let by_number: BTreeMap<_, _> = self.numbers.iter().map(|((_, name), &key)| (key, name.clone())).collect();
        by_number.into_iter().map(|(key, name)| (self.spell(key), name)).collect()
    }
}

fn restricted_names(statement: &mut Statement) -> Option<&mut Vec<Symbol>> {
    match statement {
        Statement::Restrict { restraint: Restraint::Avoids(names) | Restraint::To(names), .. } => Some(names),
        _ => None,
    }
}

/// The list of each `restrict` line, with the sort of each name. A name that is a constant and an operator comes twice.
fn sorted_lists(statements: &mut [Statement]) -> Vec<Vec<(Sort, Symbol)>> {
    let mut used = BTreeSet::new();
    for statement in statements.iter_mut() {
        visit_statement(statement, &mut |sort, name| _ = used.insert((sort, name.clone())));
    }
    let meanings = |name: &Symbol| {
        let [constant, operator] = [Sort::Constant, Sort::Operator].map(|sort| (sort, name.clone()));
        let is_constant = used.contains(&constant) || !used.contains(&operator);
        is_constant.then_some(constant).into_iter().chain(used.get(&operator).cloned())
    };
    statements.iter_mut().filter_map(restricted_names).map(|names| names.iter().flat_map(meanings).collect()).collect()
}

fn visit_name(name: &mut Symbol, visit: &mut Visitor) {
    if name.form == Form::Loop {
        let mut role = name.inner();
        visit(Sort::Operator, &mut role);
        *name = role.wrapped(Form::Loop);
    } else if name.is_plain() {
        visit(Sort::Constant, name);
    }
}

fn visit_term(term: &mut Expr, visit: &mut Visitor) {
    deeper(|| match term {
        Expr::Top => {}
        Expr::Name(name) => visit_name(name, visit),
        Expr::Apply(role, filler) if role.form == Form::Argument => visit_term(filler, visit),
        Expr::Apply(role, filler) => {
            let is_free = role.is_free;
            visit(Sort::Operator, role);
            role.is_free = is_free;
            visit_term(filler, visit);
        }
        Expr::Meet(parts) => parts.iter_mut().for_each(|part| visit_term(part, visit)),
    });
}

fn visit_statement(statement: &mut Statement, visit: &mut Visitor) {
    match statement {
        Statement::Vars(names) => names.iter_mut().for_each(|name| visit(Sort::Variable, name)),
        Statement::Define { name, body, .. } => {
            visit(Sort::Constant, name);
            visit_term(body, visit);
        }
        Statement::Axiom(sides) | Statement::Goal(sides) => {
            visit_term(&mut sides.left, visit);
            visit_term(&mut sides.right, visit);
        }
        Statement::Role { chain, sup } => chain.iter_mut().chain([sup]).for_each(|role| visit(Sort::Operator, role)),
        Statement::Transitive(roles) | Statement::Free(roles) => {
            roles.iter_mut().for_each(|role| visit(Sort::Operator, role))
        }
        Statement::Range { role, range } => {
            visit(Sort::Operator, role);
            visit_term(range, visit);
        }
        Statement::Restrict { variable, .. } => visit(Sort::Variable, variable),
        Statement::Expect(Expectation::Unifier(entries)) => {
            for (name, value) in entries {
                // A helper has no `vars` line, so only its spelling tells what it is.
                let mut visit = |sort, name: &mut Symbol| {
                    if !name.is_helper() {
                        visit(sort, name);
                    }
                };
                visit(Sort::Variable, name);
                visit_term(value, &mut visit);
            }
        }
        Statement::Import(_) | Statement::Expect(_) | Statement::Setting(_) | Statement::Set(_) => {}
    }
}

/// The text of a theory file in `notation`, with its comments and layout. `name` stands for a file name in messages.
pub fn translate_theory(name: &str, text: &str, notation: Notation) -> Result<String> {
    Ok(translated(&Source::new(name, text), notation, |_| ())?.0)
}

/// `respell` may change the statements first.
fn translated<T>(
    source: &Source,
    notation: Notation,
    respell: impl FnOnce(&mut [Statement]) -> T,
) -> Result<(String, T)> {
    let (spans, written): (Vec<_>, Vec<_>) = Document::parse(source)?.statements.into_iter().unzip();
    let mut statements = written.clone();
    let result = respell(&mut statements);
    if statements != written && written.iter().any(|statement| matches!(statement, Statement::Import(_))) {
        return Err(Error::invalid("a theory with imports cannot be respelt, because they would keep the old names"));
    }
    let (mut text, mut copied) = (String::new(), 0);
    for (span, statement) in spans.into_iter().zip(statements) {
        text.push_str(&source.text[copied..span.start]);
        // A statement is printed on one line, so the comments inside it go before it.
        let inside = &source.text[span.start..span.end];
        comments(inside).for_each(|comment| text.extend([&inside[comment.start..comment.end], "\n"]));
        text.push_str(&statement.display(notation).to_string());
        copied = span.end;
    }
    Ok((text + &source.text[copied..], result))
}
