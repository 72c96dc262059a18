//! From a theory to the checker's plain data, and from the checker's terms back to those of users.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::{self, Node, Problem, Terms};
use crate::error::{Error, Result};
use crate::limits::deeper;
use crate::ontology::{Entity, Kind, Naming, Ontology, Signature};
use crate::reasoner::{Axiom, NOTHING, Tbox};
use crate::syntax::{Expr, Form, Symbol, Term};
use crate::term::{self as stored, Name, Role, TermId};
use crate::theory::{Theory, Unifier};

pub(super) struct Input<'a> {
    pub problem: Problem,
    pub names: Names<'a>,
}

/// Which name of the theory each name of the checker is. A role has the same number in both.
pub(super) struct Names<'a> {
    signature: &'a Signature,
    own: FxHashMap<check::Term, Name>,
    copies: FxHashMap<Name, check::Term>,
}

/// A certificate names a class or a role by its IRI, which no label or further import can change.
fn identifier(entity: &Entity) -> Box<str> {
    Symbol::new(if entity.has_iri { Form::Iri } else { Form::Word }, &entity.id).to_string().into()
}

impl<'a> Input<'a> {
    pub fn new(theory: &'a Theory) -> Result<Self> {
        let theory = theory.whole().unwrap_or(theory);
        let Ontology { terms, tbox, .. } = &theory.background;
        if tbox.listed(terms).next().is_none() {
            return Ok(Self::with_axioms(theory, terms, tbox));
        }
        let (mut terms, mut tbox) = (terms.clone(), tbox.clone());
        Ontology::pair_lists(&mut terms, &mut tbox, "a certificate")?;
        Ok(Self::with_axioms(theory, &terms, &tbox))
    }

    /// `store` and `tbox` stand in for those of `theory`.
    fn with_axioms(theory: &'a Theory, store: &stored::Terms, tbox: &Tbox) -> Self {
        let signature = &theory.background.signature;
        let names = Names { signature, own: FxHashMap::default(), copies: FxHashMap::default() };
        let mut input = Self { problem: Problem { setting: theory.setting, ..Problem::default() }, names };
        input.problem.terms.role_names = signature.entities(Kind::Role).map(identifier).collect();
        input.problem.terms.free = signature.operators.free.iter().map(|role| check::Role(role.0)).collect();
        let mut copies = Vec::with_capacity(store.len());
        (0..store.len()).for_each(|term| copies.push(input.copy(store.node(term.into()), &copies)));
        for (term, &copy) in copies.iter().enumerate() {
            if let [first, _, ..] = store.class_nodes(term.into()) {
                let first = input.copy(first, &copies);
                input.problem.reductions.extend((first != copy).then_some((copy, first)));
            }
        }
        let (problem, copy) = (&mut input.problem, |term: TermId| copies[usize::from(term)]);
        problem.variables = theory.variables.iter().copied().map(copy).collect();
        for goal in &theory.goals {
            problem.goals.push(check::Goal { left: copy(goal.left), relation: goal.relation, right: copy(goal.right) });
        }
        for &axiom in &tbox.axioms {
            match (axiom.as_range(store), axiom) {
                (Some((role, range)), _) => problem.ranges.push((check::Role(role.0), copy(range))),
                (None, Axiom::Inclusion(lower, upper)) => problem.inclusions.push((copy(lower), copy(upper))),
                (None, Axiom::Equivalence(left, right)) => problem.equivalences.push((copy(left), copy(right))),
            }
        }
        for axiom in &tbox.roles {
            problem.has_top_property |= axiom.chain.contains(&Role::UNIVERSAL);
            problem
                .role_axioms
                .push((axiom.chain.iter().map(|role| check::Role(role.0)).collect(), check::Role(axiom.sup.0)));
        }
        input
    }

    /// `copies` has those of the node's children.
    fn copy(&mut self, node: &stored::Node, copies: &[check::Term]) -> check::Term {
        let (problem, copy) = (&mut self.problem, |term: &TermId| copies[usize::from(*term)]);
        match node {
            stored::Node::Name(name) => self.name(*name),
            stored::Node::Meet(parts) => problem.terms.meet(parts.iter().map(copy).collect()),
            stored::Node::Apply(role, filler) => {
                problem.has_top_property |= role.inverted().unwrap_or(*role) == Role::UNIVERSAL;
                // An inverse role occurs only on the left of a range, which the checker gets as such, and as a tag.
                if role.inverted().is_some() {
                    check::Term::TOP
                } else {
                    problem.terms.some(check::Role(role.0), copy(filler))
                }
            }
        }
    }

    fn name(&mut self, name: Name) -> check::Term {
        let (signature, Self { problem, names }) = (self.names.signature, self);
        *names.copies.entry(name).or_insert_with(|| {
            let term = problem.terms.add(match name {
                NOTHING => Node::Nothing,
                _ if name.is_class() => Node::Name(identifier(signature.class(name))),
                _ => Node::Name(signature.spell_name(name, Naming::Ids).to_string().into()),
            });
            problem.has_top_property |= name == Name::loop_by(Role::UNIVERSAL);
            problem.has_nothing |= name == NOTHING;
            problem.special_names.extend((!name.is_class()).then_some(term));
            names.own.insert(term, name);
            term
        })
    }

    /// The value of each variable, with the helpers written in place.
    pub fn values(&mut self, unifier: &Unifier) -> Result<Vec<check::Term>> {
        let signature = self.names.signature;
        let (own, helpers): (Vec<_>, Vec<_>) =
            unifier.entries.iter().partition(|entry| signature.find_name(&entry.0).is_some());
        let mut known = FxHashMap::default();
        // A helper comes after those that it uses.
        for (helper, value) in helpers {
            known.insert(helper, self.term(value, &known)?);
        }
        let mut values = FxHashMap::default();
        for (variable, value) in own {
            values.insert(self.term(&Expr::Name(variable.clone()), &known)?, self.term(value, &known)?);
        }
        let values: Option<_> = self.problem.variables.iter().map(|variable| values.get(variable).copied()).collect();
        values.ok_or_else(|| Error::invalid("a unifier of the answer lacks a variable of the theory"))
    }

    fn term(&mut self, expr: &Expr, helpers: &FxHashMap<&Symbol, check::Term>) -> Result<check::Term> {
        let unknown =
            |symbol: &Symbol| Error::invalid(format!("the answer has the name {symbol}, which the theory lacks"));
        Ok(match expr {
            Expr::Top => check::Term::TOP,
            Expr::Name(symbol) if let Some(&value) = helpers.get(symbol) => value,
            Expr::Name(symbol) => self.name(self.names.signature.find_name(symbol).ok_or_else(|| unknown(symbol))?),
            Expr::Apply(role, filler) => {
                let [role] = self.names.signature.meanings(Kind::Role, role)[..] else { return Err(unknown(role)) };
                let filler = deeper(|| self.term(filler, helpers))?;
                self.problem.terms.some(check::Role(role), filler)
            }
            Expr::Meet(parts) => {
                let parts = parts.iter().map(|part| self.term(part, helpers)).collect::<Result<_>>()?;
                self.problem.terms.meet(parts)
            }
        })
    }
}

impl Names<'_> {
    pub fn speller<'a>(&'a self, terms: &Terms, naming: Naming) -> Speller<'a> {
        Speller { names: self, naming, spelt: FxHashMap::default(), new_names: 0, terms: terms.clone() }
    }
}

/// Makes public terms of the checker's, and keeps them shared.
pub(super) struct Speller<'a> {
    names: &'a Names<'a>,
    terms: Terms,
    naming: Naming,
    spelt: FxHashMap<check::Term, Term>,
    new_names: usize,
}

impl Speller<'_> {
    pub fn unifier(&mut self, variables: &[check::Term], values: &[check::Term]) -> Unifier {
        variables.iter().zip(values).map(|(variable, &value)| (self.symbol(*variable), self.term(value))).collect()
    }

    fn symbol(&self, name: check::Term) -> Symbol {
        self.names.signature.spell_name(self.names.own.get(&name).copied().unwrap_or(NOTHING), self.naming)
    }

    /// The parts of a meet, and of the meets among them, each once.
    fn conjuncts(&self, meet: check::Term) -> Vec<check::Term> {
        let (mut conjuncts, mut pending, mut seen) = (Vec::new(), vec![meet], FxHashSet::default());
        while let Some(term) = pending.pop() {
            match self.terms.node(term) {
                Node::Meet(parts) => pending.extend(parts.iter().filter(|&&part| seen.insert(part))),
                _ => conjuncts.push(term),
            }
        }
        conjuncts
    }

    pub fn term(&mut self, term: check::Term) -> Term {
        if let Some(known) = self.spelt.get(&term) {
            return known.clone();
        }
        let spelt = match self.terms.node(term).clone() {
            Node::Nothing | Node::Name(_) => Term::name(self.symbol(term)),
            Node::Some(role, filler) => {
                Term::apply(self.names.signature.spell(Kind::Role, role.0, self.naming), deeper(|| self.term(filler)))
            }
            Node::Meet(_) => {
                let mut parts: Vec<Term> = self.conjuncts(term).into_iter().map(|part| self.term(part)).collect();
                parts.sort_by(Term::order);
                Term::meet(parts)
            }
            node @ (Node::Foreign(_) | Node::Filler(..)) => {
                self.new_names += 1;
                let stem = if matches!(node, Node::Foreign(_)) { "_New" } else { "_Z" };
                Term::constant(format!("{stem}{}", self.new_names).as_str())
            }
        };
        self.spelt.insert(term, spelt.clone());
        spelt
    }
}
