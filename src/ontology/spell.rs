//! From stored terms back to syntax, in a fixed order.

use super::vocabulary::standard_curie;
use super::{Kind, Naming, Signature};
use crate::limits::deeper;
use crate::syntax::{Expr, Form, MAX_PRINTED_DEPTH, MAX_REPEATED_SIZE, Symbol, Term};
use crate::term::{Name, Node, Role, Sort, TermId, TermMap, Terms};

/// `root` as a shared term, with its conjuncts in order.
pub(crate) fn shared_term(
    terms: &Terms,
    root: TermId,
    name: impl Fn(TermId, Name) -> Symbol,
    role: impl Fn(Role) -> Symbol,
) -> Term {
    let mut made = TermMap::<Term>::default();
    for term in terms.subterms([root]) {
        let own = match *terms.node(term) {
            Node::Name(own) => Term::name(name(term, own)),
            Node::Apply(own, filler) => Term::apply(role(own), made[&filler].clone()),
            Node::Meet(ref atoms) => {
                let mut parts: Vec<Term> = atoms.iter().map(|atom| made[atom].clone()).collect();
                parts.sort_by(Term::order);
                Term::meet(parts)
            }
        };
        made.insert(term, own);
    }
    made[&root].clone()
}

impl Signature {
    pub fn spell_name(&self, name: Name, naming: Naming) -> Symbol {
        let entity = self.class(name);
        match name.sort() {
            Sort::Class(number) => self.spell(Kind::Class, number, naming),
            Sort::Individual(number) => self.spell(Kind::Individual, number, naming).wrapped(Form::Individual),
            Sort::Loop(role) => self.spell(Kind::Role, role.0, naming).wrapped(Form::Loop),
            Sort::Data(_) if !entity.has_iri => Symbol::new(Form::Literal, &entity.id),
            Sort::Data(_) => standard_curie(&entity.id)
                .map_or_else(|| Symbol::new(Form::Iri, &entity.id), |curie| Symbol::word(&curie)),
            Sort::Marker(_) => Symbol::word(&format!("_{}", super::local_name(&entity.id))),
            Sort::Fresh(number) => {
                let word = |count| Symbol::word(&if count == 1 { "Fresh".to_owned() } else { format!("Fresh{count}") });
                let mut unused = (1u64..).map(word).filter(|word| self.meanings(Kind::Class, word).is_empty());
                unused.nth(number as usize).expect("a signature is finite")
            }
        }
    }

    /// `term` for the library's users, whatever its size is.
    pub fn term(&self, terms: &Terms, term: TermId, naming: Naming, is_variable: impl Fn(TermId) -> bool) -> Term {
        let name = |term, name| Symbol { is_variable: is_variable(term), ..self.spell_name(name, naming) };
        shared_term(terms, term, name, |role| self.spell(Kind::Role, role.0, naming))
    }

    /// The term written out. The caller makes sure that its size is not exponential.
    pub fn spell_term(&self, terms: &Terms, term: TermId, naming: Naming) -> Expr {
        self.spell_top(terms, term, naming, &TermMap::default())
    }

    /// Spells `roots`, and defines helpers `_1`, `_2`, … for large subterms that would be repeated.
    pub fn spell_shared(&self, terms: &Terms, roots: &[TermId], naming: Naming) -> (Vec<Expr>, Vec<(Symbol, Expr)>) {
        let (mut helpers, mut definitions) = (TermMap::default(), Vec::new());
        let mut unused_names =
            (1..).map(|number| format!("_{number}")).filter(|name| self.find(Kind::Class, Form::Word, name).is_none());
        for term in worth_naming(terms, roots) {
            let name = Symbol::word(&unused_names.next().unwrap_or_default());
            definitions.push((name.clone(), self.spell_top(terms, term, naming, &helpers)));
            helpers.insert(term, name);
        }
        (roots.iter().map(|&root| self.spell_top(terms, root, naming, &helpers)).collect(), definitions)
    }

    fn spell_top(&self, terms: &Terms, term: TermId, naming: Naming, helpers: &TermMap<Symbol>) -> Expr {
        if let Some(helper) = helpers.get(&term) {
            return Expr::Name(helper.clone());
        }
        deeper(|| match terms.node(term) {
            Node::Name(name) => Expr::Name(self.spell_name(*name, naming)),
            Node::Apply(role, filler) => Expr::Apply(
                self.spell(Kind::Role, role.0, naming),
                Box::new(self.spell_top(terms, *filler, naming, helpers)),
            ),
            Node::Meet(atoms) => {
                let mut parts: Vec<_> =
                    atoms.iter().map(|&atom| self.spell_top(terms, atom, naming, helpers)).collect();
                parts.sort();
                Expr::meet(parts)
            }
        })
    }
}

/// The subterms that get a helper, children first.
fn worth_naming(terms: &Terms, roots: &[TermId]) -> Vec<TermId> {
    if roots.iter().all(|&root| terms.depth(root) <= 2) {
        return Vec::new();
    }
    let subterms = terms.subterms(roots.iter().copied());
    let mut uses = TermMap::<usize>::default();
    for &term in subterms.iter().rev() {
        // A part of a tuple gets no helper, so each of its uses is one of its children.
        let times = if terms.is_tuple_part(term) { uses.get(&term).copied().unwrap_or(1) } else { 1 };
        terms.children(term).iter().for_each(|&child| *uses.get_or_insert_with(child, || 0) += times);
    }
    let (mut measures, mut named) = (TermMap::<(usize, usize)>::default(), Vec::new());
    for term in subterms {
        let children = terms.children(term).iter().map(|child| measures[child]);
        let (size, depth) = children.fold((1, 1), |(size, depth), child| (size + child.0, depth.max(child.1 + 1)));
        let used = uses.get(&term).copied().unwrap_or(0);
        let is_worth_it = (used > 1 && size > MAX_REPEATED_SIZE) || (used > 0 && depth > MAX_PRINTED_DEPTH);
        let is_named = is_worth_it && !terms.is_tuple_part(term);
        measures.insert(term, if is_named { (1, 1) } else { (size, depth) });
        named.extend(is_named.then_some(term));
    }
    named
}
