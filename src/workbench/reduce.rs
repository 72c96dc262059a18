//! The reduced form of a term, and subsumption with no background (section 3 of the paper).

use rustc_hash::{FxHashMap, FxHashSet};

use super::built_in::{self, Entailment};
use crate::ontology::shared_term;
use crate::syntax::{Form, Shape, Symbol, Term};
use crate::term::{Name, Role, RoleKind, TermId, Terms};

/// A term store for terms that belong to no theory. Two names are one only if they are written alike.
#[derive(Clone, Default)]
pub(crate) struct Scratch {
    pub terms: Terms,
    /// Names and roles, by their numbers.
    symbols: Vec<Symbol>,
    /// By symbol and arity, which is 0 for a name.
    numbers: FxHashMap<(Symbol, usize), u32>,
    /// The operators that are free, also where they come without the mark.
    free: FxHashSet<Symbol>,
}

impl Scratch {
    pub fn with_free(free: impl IntoIterator<Item = Symbol>) -> Self {
        Self { free: free.into_iter().collect(), ..Self::default() }
    }

    /// A store in which an operator is free if one of `terms` marks it so.
    pub fn for_terms<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Self {
        Self::with_free(terms.into_iter().flat_map(Term::free_symbols))
    }

    /// An operator keeps the kind that it has at its first use.
    fn number(&mut self, symbol: &Symbol, arity: usize) -> u32 {
        let number = *self.numbers.entry((symbol.clone(), arity)).or_insert_with(|| {
            let form = if symbol.form == Form::Label { Form::Word } else { symbol.form };
            let is_free = arity > 0 && (symbol.is_free || self.free.contains(symbol));
            self.symbols.push(Symbol { form, is_free, ..symbol.clone() });
            self.symbols.len() as u32 - 1
        });
        self.symbols[number as usize].is_variable |= symbol.is_variable;
        number
    }

    pub fn symbol(&self, number: u32) -> &Symbol {
        &self.symbols[number as usize]
    }

    /// Whether a name or a role has a meaning that the axioms of SLmO do not know.
    pub fn has_built_ins(&self) -> bool {
        self.symbols.iter().any(built_in::has_a_meaning)
    }

    pub fn name(&mut self, symbol: &Symbol) -> TermId {
        let name = Name(self.number(symbol, 0));
        self.terms.name(name)
    }

    pub fn apply(&mut self, operator: &Symbol, filler: TermId) -> TermId {
        let arity = if self.terms.is_tuple_part(filler) { self.terms.conjuncts(filler).len() } else { 1 };
        let role = Role(self.number(operator, arity));
        let kind = match operator.position() {
            Some(position) => RoleKind::Argument(position),
            None if self.symbol(role.0).is_free => RoleKind::Free(arity),
            None => RoleKind::Monotone(arity),
        };
        self.terms.apply_as(kind, role, filler)
    }

    pub fn add(&mut self, term: &Term) -> TermId {
        term.fold(|term, children| match term.shape() {
            Shape::Constant(name) | Shape::Variable(name) => self.name(name),
            Shape::Apply(operator, _) => self.apply(operator, children[0]),
            Shape::Meet(_) => self.terms.meet(&children),
        })
    }

    pub fn spell(&self, term: TermId) -> Term {
        shared_term(&self.terms, term, |_, name| self.symbol(name.0).clone(), |role| self.symbol(role.0).clone())
    }
}

impl Term {
    /// The reduced form, with its conjuncts sorted. Two terms are equivalent exactly if their reduced forms are equal.
    ///
    /// That takes `Self`, individuals, data and `owl:Nothing` as constants. With those, the result is still equivalent,
    /// but an equivalent term may have another one. [`Term::is_equivalent`] knows what they mean.
    ///
    /// ```
    /// let term: slmo::Term = "r(A) & 1 & r(B & A)".parse()?;
    /// assert_eq!(term.reduce().to_string(), "r(A & B)");
    /// # Ok::<(), slmo::Error>(())
    /// ```
    #[must_use]
    pub fn reduce(&self) -> Self {
        let mut scratch = Scratch::for_terms([self]);
        let reduced = scratch.add(self);
        scratch.spell(reduced)
    }

    /// Whether `self <= other` follows with no background.
    ///
    /// Beside a [free symbol](Term::with_free), `Self`, individuals, data and `owl:Nothing` count as constants.
    pub fn is_below(&self, other: &Self) -> bool {
        let mut scratch = Scratch::for_terms([self, other]);
        let (sub, sup) = (scratch.add(self), scratch.add(other));
        scratch.terms.is_below(sub, sup)
            || (scratch.has_built_ins() && built_in::entailment(self, other).is_ok_and(|own| own == Entailment::Holds))
    }

    /// Whether `self = other` follows with no background.
    pub fn is_equivalent(&self, other: &Self) -> bool {
        let mut scratch = Scratch::for_terms([self, other]);
        scratch.add(self) == scratch.add(other)
            || (scratch.has_built_ins() && self.is_below(other) && other.is_below(self))
    }

    /// The role depth: the greatest nesting of operators.
    pub fn depth(&self) -> usize {
        self.fold(|term, children: Vec<usize>| {
            let is_operator = matches!(term.shape(), Shape::Apply(..)) && !term.is_tuple_part();
            children.into_iter().max().unwrap_or(0) + usize::from(is_operator)
        })
    }
}
