//! From written names and terms to stored ones.

use crate::error::{Error, ErrorKind, Result, Warning};
use crate::limits::deeper;
use crate::ontology::{Kind, Literal, Naming, Ontology};
use crate::syntax::{Comparison, Expr, Form, Shape, Source, Symbol, Term};
use crate::term::{Name, Role, RoleKind, TermId, Terms};

use super::Goal;
use super::files::Operand;

const STRAY_ARGUMENT: &str = "a term has the position of an argument, like `#1`, outside its operator";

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

    /// A role of EL, where no other operator has a meaning: in a role axiom, a range, a loop or a pattern.
    pub fn role(&mut self, symbol: &Symbol) -> Result<Role> {
        if symbol.form == Form::Argument {
            return Err(self.error(symbol, "an operator with several arguments cannot stand here".to_owned()));
        }
        let role = Role(self.used(Kind::Role, symbol)?);
        let kind = match self.ontology.signature.operators.kind(role) {
            RoleKind::ORDINARY => return Ok(role),
            RoleKind::Free(_) => "is a free symbol",
            RoleKind::Monotone(_) | RoleKind::Argument(_) => "has several arguments",
        };
        Err(self.error(symbol, format!("{symbol} {kind}, but only a role can stand here")))
    }

    /// Makes `symbol` a free symbol. It must not be in use as a monotone operator.
    pub(super) fn declare_free(&mut self, symbol: &Symbol) -> Result<()> {
        let known = self.known(Kind::Role, symbol)?;
        let signature = &mut self.ontology.signature;
        match known {
            Some(number) if signature.operators.free.contains(&Role(number)) => Ok(()),
            Some(_) => Err(self.error(symbol, format!("{symbol} is monotone already, so it cannot be free"))),
            None => {
                let role = Role(signature.intern(Kind::Role, symbol.form, &symbol.text));
                signature.operators.free.insert(role);
                Ok(())
            }
        }
    }

    /// The operator `symbol` with `arity` arguments. Its first use fixes that number.
    fn operator(&mut self, symbol: &Symbol, arity: usize) -> Result<Role> {
        if let Some(position) = symbol.position() {
            return Ok(self.ontology.signature.argument(position));
        }
        if symbol.is_free {
            self.declare_free(symbol)?;
        }
        let next = Role(self.ontology.signature.count(Kind::Role) as u32);
        let role = Role(self.used(Kind::Role, symbol)?);
        let operators = &mut self.ontology.signature.operators;
        if (role == next && arity > 1) || operators.free.contains(&role) {
            operators.arities.entry(role).or_insert(arity);
        }
        match operators.arities.get(&role).copied().unwrap_or(1) {
            known if known == arity => Ok(role),
            known => Err(self.error(symbol, symbol.two_arities(arity, known))),
        }
    }

    fn apply(&mut self, role: Role, filler: TermId) -> TermId {
        self.ontology.terms.apply_as(self.ontology.signature.operators.kind(role), role, filler)
    }

    fn error(&self, symbol: &Symbol, message: String) -> Error {
        self.source
            .map_or_else(|| Error::invalid(&message), |source| source.error(ErrorKind::Invalid, symbol.span, &message))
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
        let stored = Term::try_fold(roots, |term, children| match term.shape() {
            Shape::Constant(name) | Shape::Variable(name) => self.term(&Expr::Name(name.clone())),
            Shape::Meet(_) => Ok(self.ontology.terms.meet(&children)),
            Shape::Apply(role, _) => {
                let role = self.operator(role, term.arguments().len())?;
                let atom = self.apply(role, children[0]);
                self.atoms.push(atom);
                Ok(atom)
            }
        })?;
        if !self.ontology.terms.are_well_formed(&stored) {
            return Err(Error::invalid(STRAY_ARGUMENT));
        }
        Ok(stored)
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
            Expr::Apply(role, _) if role.form == Form::Argument => {
                return Err(self.error(role, STRAY_ARGUMENT.to_owned()));
            }
            Expr::Apply(role, filler) => {
                let (role, filler) = match &filler.as_arguments()[..] {
                    [only] => (self.operator(role, 1)?, deeper(|| self.term(only))?),
                    several => (self.operator(role, several.len())?, deeper(|| self.tuple(several))?),
                };
                self.apply(role, filler)
            }
        };
        self.atoms.push(atom);
        Ok(atom)
    }

    fn tuple(&mut self, arguments: &[&Expr]) -> Result<TermId> {
        let mut parts = Vec::new();
        for (position, argument) in (1..).zip(arguments) {
            let (role, argument) = (self.ontology.signature.argument(position), self.term(argument)?);
            parts.push(self.apply(role, argument));
        }
        Ok(self.ontology.terms.meet(&parts))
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
        Err(self.error(symbol, format!("{symbol} is ambiguous; write one of {}", candidates.join(", "))))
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
