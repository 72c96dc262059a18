//! Terms as the library's users hold them: immutable, and shared.

use std::cmp::Ordering;
use std::convert::Infallible;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::BitAnd;
use std::str::FromStr;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::children::Children;
use super::{Expr, Form, Notation, Parser, Source, Span, Symbol};
use crate::error::{Error, Result};
use crate::limits::deeper;

/// An SLmO term, or equally an EL concept, as it is written or built.
///
/// A clone is a pointer, and no operation copies a subterm that occurs twice. So a term may be exponential in size.
/// `==` compares terms as they are written, and [`Term::is_equivalent`] compares their meanings.
///
/// ```
/// use slmo::{Notation, Shape, Term};
///
/// let term = Term::constant("Woman") & Term::apply("child", Term::variable("X"));
/// assert_eq!(term, "Woman ⊓ ∃child.X".parse()?);
/// assert_eq!(term.display(Notation::Manchester).to_string(), "Woman and (child some X)");
///
/// let Shape::Meet([_, edge]) = term.shape() else { panic!() };
/// assert!(matches!(edge.shape(), Shape::Apply(role, _) if role.as_str() == "child"));
/// # Ok::<(), slmo::Error>(())
/// ```
#[derive(Clone)]
pub struct Term(Arc<Node>);

/// The top of a [`Term`].
#[derive(Clone, Copy, Debug)]
pub enum Shape<'a> {
    /// Any name that is no variable. That includes individuals, data values and `r Self`.
    Constant(&'a Symbol),
    /// A name that was built as a variable, that an answer has as one, or that starts with `_`.
    Variable(&'a Symbol),
    /// An operator with its filler, which in EL is an existential restriction.
    ///
    /// The filler of `f(S, T)` is `#1(S) & #2(T)`, with an operator for each position. [`Term::arguments`] gives S and T.
    Apply(&'a Symbol, &'a Term),
    /// A meet of two or more terms, or the unit, which is the meet of none.
    Meet(&'a [Term]),
}

/// A name has no children, an operator has one, and a meet has no symbol.
struct Node {
    symbol: Option<Symbol>,
    children: Children,
    hash: u64,
    size: usize,
    /// The longest path down, through operators and meets.
    height: usize,
    has_free_symbols: bool,
}

/// A loop frees a deep term, where recursion would overflow the stack.
impl Drop for Node {
    fn drop(&mut self) {
        let mut pending = self.children.take();
        while let Some(Term(child)) = pending.pop() {
            pending.extend(Arc::into_inner(child).into_iter().flat_map(|mut own| own.children.take()));
        }
    }
}

/// The hash of a node with one more child.
fn hash_with(hash: u64, child: &Term) -> u64 {
    FxBuildHasher.hash_one((hash, child))
}

impl Term {
    fn new(symbol: Option<Symbol>, children: Vec<Self>) -> Self {
        // Its span is about a text that the term does not have.
        let symbol = symbol.map(|symbol| Symbol { span: Span::default(), ..symbol });
        let own_size = usize::from(symbol.as_ref().map_or(children.is_empty(), |own| own.form != Form::Argument));
        Self(Arc::new(Node {
            hash: children.iter().fold(FxBuildHasher.hash_one(&symbol), hash_with),
            size: children.iter().fold(own_size, |size, child| size.saturating_add(child.size())),
            height: children.iter().map(|child| child.height() + 1).max().unwrap_or(0),
            has_free_symbols: symbol.as_ref().is_some_and(Symbol::is_free)
                || children.iter().any(|child| child.0.has_free_symbols),
            symbol,
            children: Children::Listed(children),
        }))
    }

    /// This meet with one more part. It takes constant time, as the parts are listed only when they are asked for.
    fn extended(&self, last: &Self) -> Self {
        Self(Arc::new(Node {
            symbol: None,
            hash: hash_with(self.0.hash, last),
            size: self.size().saturating_add(last.size()),
            height: self.height().max(last.height() + 1),
            has_free_symbols: self.0.has_free_symbols || last.0.has_free_symbols,
            children: Children::extended(self.clone(), last.clone()),
        }))
    }

    pub(super) fn stored_children(&self) -> &Children {
        &self.0.children
    }

    /// The unit, which in EL is the top concept.
    pub fn top() -> Self {
        Self::new(None, Vec::new())
    }

    /// A constant, or a name that a theory defines.
    pub fn constant(name: impl Into<Symbol>) -> Self {
        Self::name(Symbol { is_variable: false, ..name.into() })
    }

    /// A variable. A goal or a definition that has it declares it.
    pub fn variable(name: impl Into<Symbol>) -> Self {
        Self::name(Symbol { is_variable: true, ..name.into() })
    }

    pub(crate) fn name(name: Symbol) -> Self {
        Self::new(Some(name), Vec::new())
    }

    /// `operator(filler)`
    pub fn apply(operator: impl Into<Symbol>, filler: Self) -> Self {
        Self::new(Some(operator.into()), vec![filler])
    }

    /// The meet of `parts`, in their order. That of one part is that part.
    pub fn meet(parts: impl IntoIterator<Item = Self>) -> Self {
        <[Self; 1]>::try_from(Vec::from_iter(parts)).map_or_else(|parts| Self::new(None, parts), |[only]| only)
    }

    /// Its top, to match on.
    pub fn shape(&self) -> Shape<'_> {
        match (&self.0.symbol, self.children()) {
            (Some(name), []) if name.is_variable || name.is_helper() => Shape::Variable(name),
            (Some(name), []) => Shape::Constant(name),
            (Some(operator), [filler, ..]) => Shape::Apply(operator, filler),
            (None, parts) => Shape::Meet(parts),
        }
    }

    /// The variables, each once, from left to right.
    pub fn variables(&self) -> Vec<Symbol> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        self.fold(|term, _| {
            if let Shape::Variable(name) = term.shape() {
                found.extend(seen.insert(name).then(|| name.clone()));
            }
        });
        found
    }

    /// The same term, in which `names` are variables too. A term that is parsed knows of none.
    #[must_use]
    pub fn with_variables(&self, names: impl IntoIterator<Item = impl Into<Symbol>>) -> Self {
        let names: FxHashSet<Symbol> = names.into_iter().map(Into::into).collect();
        self.fold(|term, children| match term.as_name() {
            Some(name) if names.contains(name) => Self::variable(name),
            _ => term.with_children(children),
        })
    }

    /// The same term, in which the operators `names` are free symbols, as after `free` in a theory.
    ///
    /// A free symbol is not monotone. Where terms are compared, it is enough that one of them has the mark.
    ///
    /// ```
    /// let term: slmo::Term = "g(A & B) & g(A) & g(B & A)".parse()?;
    /// assert_eq!(term.reduce().to_string(), "g(A & B)");
    /// assert_eq!(term.with_free(["g"]).reduce().to_string(), "g(A) & g(A & B)");
    /// # Ok::<(), slmo::Error>(())
    /// ```
    #[must_use]
    pub fn with_free(&self, names: impl IntoIterator<Item = impl Into<Symbol>>) -> Self {
        let names: FxHashSet<Symbol> = names.into_iter().map(Into::into).collect();
        if names.is_empty() {
            return self.clone();
        }
        self.fold(|term, children| match term.shape() {
            Shape::Apply(operator, _) if names.contains(operator) => {
                Self::new(Some(Symbol { is_free: true, ..operator.clone() }), children)
            }
            _ => term.with_children(children),
        })
    }

    /// The operators that are marked as free. One may come twice.
    pub(crate) fn free_symbols(&self) -> Vec<Symbol> {
        let mut found = Vec::new();
        if self.0.has_free_symbols {
            self.fold(|term, _| found.extend(term.0.symbol.iter().filter(|own| own.is_free).cloned()));
        }
        found
    }

    /// Writes the term in `notation`. [`Display`](fmt::Display) writes ASCII.
    ///
    /// A term that is too large to write out ends in `where` and the values of some helpers.
    pub fn display(&self, notation: Notation) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let (roots, helpers) = Self::written(std::slice::from_ref(self));
            write!(f, "{}", roots[0].display(notation))?;
            helpers.iter().enumerate().try_for_each(|(position, (name, value))| {
                let separator = if position == 0 { " where" } else { "," };
                write!(f, "{separator} {} := {}", name.display(notation), value.display(notation))
            })
        })
    }

    /// The number of names, units and operators when it is written out, or `usize::MAX` if that is more.
    pub fn size(&self) -> usize {
        self.0.size
    }

    pub(crate) fn height(&self) -> usize {
        self.0.height
    }

    pub(crate) fn children(&self) -> &[Self] {
        self.0.children.as_slice()
    }

    pub(crate) fn as_name(&self) -> Option<&Symbol> {
        self.0.symbol.as_ref().filter(|_| self.children().is_empty())
    }

    pub(crate) fn with_children(&self, children: Vec<Self>) -> Self {
        let are_same = children.iter().zip(self.children()).all(|(new, old)| new.address() == old.address());
        if are_same { self.clone() } else { Self::new(self.0.symbol.clone(), children) }
    }

    /// It is the same for all clones.
    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Computes a result for each subterm from those of its children, and only once for one that is shared.
    pub(crate) fn try_fold<'a, T: Clone, E>(
        roots: &'a [Self],
        mut step: impl FnMut(&'a Self, Vec<T>) -> Result<T, E>,
    ) -> Result<Vec<T>, E> {
        let mut pending: Vec<(&Self, bool)> = roots.iter().rev().map(|root| (root, false)).collect();
        let (mut known, mut results) = (FxHashMap::<usize, T>::default(), Vec::new());
        while let Some((term, has_children_done)) = pending.pop() {
            if has_children_done {
                let result = step(term, results.split_off(results.len() - term.children().len()))?;
                known.extend((Arc::strong_count(&term.0) > 1).then(|| (term.address(), result.clone())));
                results.push(result);
            } else if let Some(result) = known.get(&term.address()) {
                results.push(result.clone());
            } else {
                pending.push((term, true));
                pending.extend(term.children().iter().rev().map(|child| (child, false)));
            }
        }
        Ok(results)
    }

    pub(crate) fn fold_all<'a, T: Clone>(roots: &'a [Self], mut step: impl FnMut(&'a Self, Vec<T>) -> T) -> Vec<T> {
        let Ok(results) = Self::try_fold(roots, |term, children| Ok::<_, Infallible>(step(term, children)));
        results
    }

    pub(crate) fn fold<'a, T: Clone>(&'a self, step: impl FnMut(&'a Self, Vec<T>) -> T) -> T {
        Self::fold_all(std::slice::from_ref(self), step).remove(0)
    }

    pub(crate) fn of(expr: &Expr) -> Self {
        Self::with_marks(expr, &|name| name.is_variable)
    }

    /// `expr`, in which the names that `is_variable` selects are variables.
    pub(crate) fn with_marks(expr: &Expr, is_variable: &impl Fn(&Symbol) -> bool) -> Self {
        let inner = |part| deeper(|| Self::with_marks(part, is_variable));
        match expr {
            Expr::Top => Self::top(),
            Expr::Name(name) => Self::name(Symbol { is_variable: is_variable(name), ..name.clone() }),
            Expr::Apply(operator, filler) => Self::apply(operator, inner(filler)),
            Expr::Meet(parts) => Self::meet(parts.iter().map(inner)),
        }
    }

    /// The order in which conjuncts are written. It is that of [`Expr`].
    pub(crate) fn order(&self, other: &Self) -> Ordering {
        let top = |term: &'_ Self| (!term.children().is_empty(), term.0.symbol.is_none() != term.children().is_empty());
        let (mut one, mut other) = (self, other);
        loop {
            let order = top(one).cmp(&top(other)).then_with(|| one.0.symbol.cmp(&other.0.symbol));
            match one.children().iter().zip(other.children()).find(|(one, other)| order.is_eq() && one != other) {
                Some(first_different) => (one, other) = first_different,
                None => return order.then(one.children().len().cmp(&other.children().len())),
            }
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        let (mut pending, mut seen) =
            (smallvec::SmallVec::<[_; 8]>::from_slice(&[(self, other)]), FxHashSet::default());
        while let Some((one, other)) = pending.pop() {
            if one.0.hash != other.0.hash
                || one.0.symbol != other.0.symbol
                || one.children().len() != other.children().len()
            {
                return false;
            }
            if one.address() != other.address() && one.height() > 0 && seen.insert((one.address(), other.address())) {
                pending.extend(one.children().iter().zip(other.children()));
            }
        }
        true
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// `a & b & c` is one meet of three. Each `&` takes constant time.
impl BitAnd for &Term {
    type Output = Term;

    fn bitand(self, other: Self) -> Term {
        /// So few parts are quicker to copy.
        const FEW: usize = 16;
        match (&self.0.symbol, &self.0.children) {
            (Some(_), _) => Term::meet([self.clone(), other.clone()]),
            (None, Children::Listed(parts)) if parts.len() < FEW => Term::meet(parts.iter().chain([other]).cloned()),
            (None, _) => self.extended(other),
        }
    }
}

impl BitAnd for Term {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        &self & &other
    }
}

impl BitAnd<&Self> for Term {
    type Output = Self;

    fn bitand(self, other: &Self) -> Self {
        &self & other
    }
}

impl BitAnd<Term> for &Term {
    type Output = Term;

    fn bitand(self, other: Term) -> Term {
        self & &other
    }
}

impl FromStr for Term {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Parser::new(&Source::new("<term>", text)).whole(Parser::term).map(|(term, _)| Self::of(&term))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display(Notation::Ascii).fmt(f)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Term({self})")
    }
}

/// A string in ASCII notation.
impl serde::Serialize for Term {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
