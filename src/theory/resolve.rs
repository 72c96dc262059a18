//! From written names and terms to stored ones.

use crate::error::{Error, ErrorKind, Result, Warning};
use crate::limits::deeper;
use crate::ontology::{Kind, Literal, Naming, Ontology};
use crate::syntax::{Comparison, Expr, Form, Shape, Source, Symbol, Term};
use crate::term::{Name, Role, TermId, Terms};

use super::Goal;
use super::files::Operand;

/// Resolves the names of one source.
pub(crate) struct Resolver<'a> {
    ontology: &'a mut Ontology,
    source: Option<&'a Source>,
    /// Every atom that was met, as written.
    pub atoms: Vec<TermId>,
}

impl<'a> Resolver<'a> {
    pub fn new(ontology: &'a mut Ontology, source: Option<&'a Source>) -> Self {
        Self { ontology, source, atoms: Vec::new() }
    }

    /// A name that is being introduced, so it is no surprise if the imports do not know it.
    pub fn declared(&mut self, symbol: &Symbol) -> Result<TermId> {
        let name = Name(
            self.known(Kind::Class, symbol)?
                .unwrap_or_else(|| self.ontology.signature.intern(Kind::Class, symbol.form, &symbol.text)),
        );
        Ok(self.ontology.terms.name(name))
    }

    pub fn role(&mut self, symbol: &Symbol) -> Result<Role> {
        self.used(Kind::Role, symbol).map(Role)
    }

    /// The constant and the operator that a name in a `restrict` line means. An unknown name means one of each.
    pub(super) fn listed(&mut self, symbol: &Symbol) -> Result<(Option<Name>, Option<Role>)> {
        if !symbol.is_plain() || self.ontology.signature.datatype(symbol).is_some() {
            return Ok((Some(self.name(symbol)?), None));
        }
        let (class, role) = match (self.known(Kind::Class, symbol)?, self.known(Kind::Role, symbol)?) {
            (None, None) => {
                let role = self.ontology.signature.intern(Kind::Role, symbol.form, &symbol.text);
                (Some(self.used(Kind::Class, symbol)?), Some(role))
            }
            known => known,
        };
        Ok((class.map(Name), role.map(Role)))
    }

    pub(super) fn operands(&mut self, comparison: &Comparison<Operand>) -> Result<Goal> {
        Ok(Goal::new(self.operand(&comparison.left)?, comparison.relation, self.operand(&comparison.right)?))
    }

    pub(super) fn operand(&mut self, operand: &Operand) -> Result<TermId> {
        match operand {
            Operand::Written(expr) => self.term(expr),
            Operand::Built(term) => Ok(self.shared(std::slice::from_ref(term))?[0]),
        }
    }

    pub fn shared(&mut self, roots: &[Term]) -> Result<Vec<TermId>> {
        Term::try_fold(roots, |term, children| match term.shape() {
            Shape::Constant(name) | Shape::Variable(name) => self.term(&Expr::Name(name.clone())),
            Shape::Meet(_) => Ok(self.ontology.terms.meet(&children)),
            Shape::Apply(role, _) => {
                let role = self.role(role)?;
                let atom = self.ontology.terms.apply(role, children[0]);
                self.atoms.push(atom);
                Ok(atom)
            }
        })
    }

    pub fn term(&mut self, expr: &Expr) -> Result<TermId> {
        let atom = match expr {
            Expr::Top => return Ok(Terms::top()),
            Expr::Meet(parts) => {
                let parts = deeper(|| parts.iter().map(|part| self.term(part)).collect::<Result<Vec<_>>>())?;
                return Ok(self.ontology.terms.meet(&parts));
            }
            Expr::Name(symbol) if self.ontology.thing_alias.as_deref() == Some(&symbol.text) => return Ok(Terms::top()),
            Expr::Name(symbol) => match self.name(symbol)? {
                // The top property links everything to itself.
                name if name == Name::loop_by(Role::UNIVERSAL) => return Ok(Terms::top()),
                name => self.ontology.terms.name(name),
            },
            Expr::Apply(role, filler) => {
                let (role, filler) = (self.role(role)?, deeper(|| self.term(filler))?);
                self.ontology.terms.apply(role, filler)
            }
        };
        self.atoms.push(atom);
        Ok(atom)
    }

    fn name(&mut self, symbol: &Symbol) -> Result<Name> {
        let signature = &mut self.ontology.signature;
        Ok(match (symbol.form, signature.datatype(symbol)) {
            (Form::Individual, _) => Name::individual(self.used(Kind::Individual, &symbol.inner())?),
            (Form::Loop, _) => Name::loop_by(self.role(&symbol.inner())?),
            (Form::Literal, _) => signature.intern_literal(&Literal::parse(&symbol.text)),
            (_, Some(datatype)) => Name::data(signature.intern(Kind::Data, Form::Iri, &datatype)),
            _ => Name(self.used(Kind::Class, symbol)?),
        })
    }

    fn known(&self, kind: Kind, symbol: &Symbol) -> Result<Option<u32>> {
        let signature = &self.ontology.signature;
        let meanings = signature.meanings(kind, symbol);
        if meanings.len() < 2 {
            return Ok(meanings.first().copied());
        }
        let mut candidates: Vec<_> =
            meanings.iter().map(|&number| signature.spell(kind, number, Naming::Ids).to_string()).collect();
        candidates.sort();
        let message = format!("{symbol} is ambiguous; write one of {}", candidates.join(", "));
        Err(self
            .source
            .map_or_else(|| Error::invalid(&message), |source| source.error(ErrorKind::Invalid, symbol.span, &message)))
    }

    fn used(&mut self, kind: Kind, symbol: &Symbol) -> Result<u32> {
        if let Some(number) = self.known(kind, symbol)? {
            return Ok(number);
        }
        if self.ontology.signature.has_imports() && !symbol.is_helper() {
            self.warn_of_unknown(kind, symbol);
        }
        Ok(self.ontology.signature.intern(kind, symbol.form, &symbol.text))
    }

    fn warn_of_unknown(&mut self, kind: Kind, symbol: &Symbol) {
        /// Suggestions and places cost a pass over the input each.
        const MAX_DETAILED: usize = 20;
        let (what, taken) = match kind {
            Kind::Role => ("a property", "a new role"),
            Kind::Individual => ("an individual", "a new one"),
            Kind::Class | Kind::Data => ("a class", "a constant"),
        };
        let mut warning = Warning::new(format!("no import has {what} {symbol}, so it is {taken}"));
        if self.ontology.warnings.len() < MAX_DETAILED {
            let near: Vec<_> =
                self.ontology.signature.near_matches(kind, &symbol.text).iter().map(Symbol::to_string).collect();
            if !near.is_empty() {
                warning = Warning::new(format!("{warning}; did you mean {}?", near.join(" or ")));
            }
            if let Some(source) = self.source {
                warning = warning.at(source.place(symbol.span));
            }
        }
        self.ontology.warnings.push(warning);
    }
}
