//! SLmO terms for an [`egg`] e-graph of your own.
//!
//! [`Slmo`] is the language, and [`Reduction`] an analysis that puts equivalent terms into one e-class, with their
//! reduced form. So equality needs no rewrites for the laws of SLmO. A pattern still sees a meet in the order and the
//! width of its node.
//!
//! ```
//! use slmo::Term;
//! use slmo::egraph::egg::{EGraph, RecExpr};
//! use slmo::egraph::{Reduction, Slmo};
//!
//! let mut egraph = EGraph::<Slmo, Reduction>::default();
//! let long = egraph.add_expr(&RecExpr::from(&"r(A) & 1 & r(B & A)".parse::<Term>()?));
//! let short = egraph.add_expr(&"(r (& A B))".parse().unwrap());
//! assert_eq!(egraph.find(long), egraph.find(short));
//! assert_eq!(egraph.analysis.term(egraph[long].data).to_string(), "r(A & B)");
//! # Ok::<(), slmo::Error>(())
//! ```

use std::fmt;

/// The version of egg that this module is for.
pub use egg;
use egg::{Analysis, DidMerge, EGraph, FromOp, FromOpError, Id, Language, RecExpr};

use crate::limits::deeper;
use crate::syntax::{Shape, Symbol, Term};
use crate::term::{Node, TermId, TermMap};
use crate::workbench::Scratch;

/// An e-node. In patterns they are written `A`, `(r ?x)`, `(& ?x ?y)` and `1`.
///
/// `f(S, T)` is `(f (& (#1 S) (#2 T)))`, with an operator for each position.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Slmo {
    /// A constant or a variable.
    Name(Symbol),
    /// An operator with its filler.
    Apply(Symbol, Id),
    /// A meet. That of no terms is the unit.
    Meet(Box<[Id]>),
}

impl Language for Slmo {
    type Discriminant = std::mem::Discriminant<Self>;

    fn discriminant(&self) -> Self::Discriminant {
        std::mem::discriminant(self)
    }

    fn matches(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Name(one), Self::Name(other)) | (Self::Apply(one, _), Self::Apply(other, _)) => one == other,
            (Self::Meet(one), Self::Meet(other)) => one.len() == other.len(),
            _ => false,
        }
    }

    fn children(&self) -> &[Id] {
        match self {
            Self::Name(_) => &[],
            Self::Apply(_, filler) => std::slice::from_ref(filler),
            Self::Meet(parts) => parts,
        }
    }

    fn children_mut(&mut self) -> &mut [Id] {
        match self {
            Self::Name(_) => &mut [],
            Self::Apply(_, filler) => std::slice::from_mut(filler),
            Self::Meet(parts) => parts,
        }
    }
}

impl fmt::Display for Slmo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(symbol) | Self::Apply(symbol, _) => symbol.fmt(f),
            Self::Meet(parts) => f.write_str(if parts.is_empty() { "1" } else { "&" }),
        }
    }
}

impl FromOp for Slmo {
    type Error = FromOpError;

    fn from_op(op: &str, children: Vec<Id>) -> Result<Self, Self::Error> {
        if let (Some(Ok(position @ 1..)), &[filler]) = (op.strip_prefix('#').map(str::parse), &children[..]) {
            return Ok(Self::Apply(Symbol::argument(position), filler));
        }
        let parsed: Option<Term> = op.parse().ok();
        match (parsed.as_ref().and_then(Term::as_name), &children[..]) {
            (Some(name), []) => Ok(Self::Name(name.clone())),
            (Some(operator), &[filler]) if operator.is_plain() => Ok(Self::Apply(operator.clone(), filler)),
            _ if op == "&" || (op == "1" && children.is_empty()) => Ok(Self::Meet(children.into())),
            _ => Err(FromOpError::new(op, children)),
        }
    }
}

/// A subterm that is shared gets one node.
impl From<&Term> for RecExpr<Slmo> {
    fn from(term: &Term) -> Self {
        let mut expr = Self::default();
        term.with_free(term.free_symbols()).fold(|term, children| {
            expr.add(match term.shape() {
                Shape::Constant(name) | Shape::Variable(name) => Slmo::Name(name.clone()),
                Shape::Apply(operator, _) => Slmo::Apply(operator.clone(), children[0]),
                Shape::Meet(_) => Slmo::Meet(children.into()),
            })
        });
        expr
    }
}

/// It is an error if the expression is empty, or a node comes before its child.
impl TryFrom<&RecExpr<Slmo>> for Term {
    type Error = crate::Error;

    fn try_from(expr: &RecExpr<Slmo>) -> crate::Result<Self> {
        let malformed = || crate::Error::invalid("the expression is empty, or has a node before its child");
        let mut terms: Vec<Self> = Vec::new();
        for node in expr.iter() {
            let child = |&id: &Id| terms.get(usize::from(id)).cloned().ok_or_else(malformed);
            let term = match node {
                Slmo::Name(name) => Self::name(name.clone()),
                Slmo::Apply(operator, filler) => Self::apply(operator, child(filler)?),
                Slmo::Meet(parts) => Self::meet(parts.iter().map(child).collect::<crate::Result<Vec<_>>>()?),
            };
            terms.push(term);
        }
        terms.pop().ok_or_else(malformed)
    }
}

/// The reduced form of an e-class. [`Reduction::term`] gives it as a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reduced {
    size: usize,
    form: TermId,
}

/// Keeps a reduced form for each e-class, and adds it to that class.
///
/// Where rewrites unite terms that are not equivalent by themselves, the class keeps the smaller form, and the terms
/// around it are reduced again with that.
#[derive(Clone, Default)]
pub struct Reduction {
    forms: Scratch,
    sizes: TermMap<usize>,
    /// The e-class that each form was added to.
    classes: TermMap<Id>,
}

impl Reduction {
    /// An analysis for which the operators `names` are free symbols. Any other operator is one if it has the
    /// [mark](Term::with_free) where the e-graph first meets it.
    pub fn with_free(names: impl IntoIterator<Item = impl Into<Symbol>>) -> Self {
        Self { forms: Scratch::with_free(names.into_iter().map(Into::into)), ..Self::default() }
    }

    /// The data of an e-class of this analysis's e-graph, as a term.
    pub fn term(&self, reduced: Reduced) -> Term {
        self.forms.spell(reduced.form)
    }

    fn size(&mut self, form: TermId) -> usize {
        if let Some(&known) = self.sizes.get(&form) {
            return known;
        }
        let children = self.forms.terms.children(form).to_vec();
        let size = children.into_iter().fold(1, |size: usize, child| size.saturating_add(deeper(|| self.size(child))));
        *self.sizes.get_or_insert_with(form, || size)
    }

    fn add_form(egraph: &mut EGraph<Slmo, Self>, form: TermId) -> Id {
        if let Some(&class) = egraph.analysis.classes.get(&form) {
            return class;
        }
        let symbol = |egraph: &EGraph<Slmo, Self>, number| egraph.analysis.forms.symbol(number).clone();
        let node = deeper(|| match egraph.analysis.forms.terms.node(form).clone() {
            Node::Name(name) => Slmo::Name(symbol(egraph, name.0)),
            Node::Apply(role, filler) => Slmo::Apply(symbol(egraph, role.0), Self::add_form(egraph, filler)),
            Node::Meet(atoms) => Slmo::Meet(atoms.into_iter().map(|atom| Self::add_form(egraph, atom)).collect()),
        });
        let class = egraph.add(node);
        *egraph.analysis.classes.get_or_insert_with(form, || class)
    }
}

impl Analysis<Slmo> for Reduction {
    type Data = Reduced;

    fn make(egraph: &mut EGraph<Slmo, Self>, node: &Slmo, _: Id) -> Reduced {
        let children: Vec<TermId> = node.children().iter().map(|&child| egraph[child].data.form).collect();
        let forms = &mut egraph.analysis.forms;
        let form = match node {
            Slmo::Name(name) => forms.name(name),
            Slmo::Apply(operator, _) => forms.apply(operator, children[0]),
            Slmo::Meet(_) => forms.terms.meet(&children),
        };
        Reduced { size: egraph.analysis.size(form), form }
    }

    fn merge(&mut self, kept: &mut Reduced, other: Reduced) -> DidMerge {
        egg::merge_min(kept, other)
    }

    fn modify(egraph: &mut EGraph<Slmo, Self>, class: Id) {
        let form = Self::add_form(egraph, egraph[class].data.form);
        egraph.union_trusted(class, form, "reduction");
    }
}
