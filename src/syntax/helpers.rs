//! Writing shared terms as trees, with helpers for what would be repeated.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Expr, Shape, Symbol, Term};
use crate::limits::MAX_NESTING;

/// Terms with at most this many symbols are written out, whatever they repeat.
const MAX_WRITTEN_OUT: usize = 10_000;
/// A subterm that is used twice is named once it has more symbols than this.
pub(crate) const MAX_REPEATED_SIZE: usize = 40;
/// Deeper terms are cut by helpers, so that every answer can be read back.
pub(crate) const MAX_PRINTED_DEPTH: usize = 1_000;
/// That of the deepest term that can be parsed, which has a meet at each level.
const MAX_HEIGHT: usize = 2 * MAX_NESTING + 2;

impl Term {
    /// The term written out, unless it is large and shared, or very deep.
    pub(crate) fn to_expr(&self) -> Option<Expr> {
        let (mut roots, helpers) = Self::written(std::slice::from_ref(self));
        roots.pop().filter(|_| helpers.is_empty())
    }

    /// The trees of `roots`, and the values of the helpers `_1`, `_2`, … that they use.
    pub(crate) fn written(roots: &[Self]) -> (Vec<Expr>, Vec<(Symbol, Expr)>) {
        let is_large = roots.iter().any(|root| root.size() > MAX_WRITTEN_OUT);
        let is_deep = roots.iter().any(|root| root.height() > MAX_HEIGHT);
        let (mut uses, mut taken) = (FxHashMap::<usize, usize>::default(), FxHashSet::default());
        Self::fold_all(if is_large { roots } else { &[] }, |term, _| {
            // A part of a tuple gets no helper, so each operator uses its arguments directly.
            let used = match term.shape() {
                _ if term.is_tuple_part() => Vec::new(),
                Shape::Meet(parts) => parts.iter().collect(),
                Shape::Constant(_) | Shape::Variable(_) | Shape::Apply(..) => term.arguments(),
            };
            used.into_iter().for_each(|child| *uses.entry(child.address()).or_default() += 1);
            taken.extend(term.as_name().filter(|name| name.is_helper()));
        });
        let mut names = (1u64..).map(|number| Symbol::word(&format!("_{number}"))).filter(|name| !taken.contains(name));
        let mut helpers = Vec::new();
        let trees = Self::fold_all(roots, |term, children: Vec<(Expr, usize, usize)>| {
            let (size, depth) =
                children.iter().fold((1, 1), |(size, depth), child| (size + child.1, depth.max(child.2 + 1)));
            let parts = Expr::meet(children.into_iter().map(|child| child.0).collect());
            let tree = match term.shape() {
                Shape::Constant(name) | Shape::Variable(name) => Expr::Name(name.clone()),
                Shape::Apply(operator, _) => Expr::Apply(operator.clone(), Box::new(parts)),
                Shape::Meet(_) => parts,
            };
            let used = uses.get(&term.address()).copied().unwrap_or(0);
            if !((used > 1 && size > MAX_REPEATED_SIZE) || (is_deep && used > 0 && depth > MAX_PRINTED_DEPTH)) {
                return (tree, size, depth);
            }
            let name = names.next().expect("a term has finitely many names");
            helpers.push((name.clone(), tree));
            (Expr::Name(name), 1, 1)
        });
        (trees.into_iter().map(|tree| tree.0).collect(), helpers)
    }
}
