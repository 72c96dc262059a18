//! Operators with several arguments. `f(S, T)` is held as `f(#1(S) & #2(T))`, which has the same laws.

use smallvec::{SmallVec, smallvec};

use super::{Expr, Form, Shape, Symbol, Term};

/// The fillers of `parts`, if their roles are the positions 1 to n, in any order, and n is at least 2.
fn in_order<'a, T>(parts: &'a [T], split: impl Fn(&'a T) -> Option<(&'a Symbol, &'a T)>) -> Option<Vec<&'a T>> {
    let numbered = |part| split(part).and_then(|(role, filler)| Some((role.position()?, filler)));
    let mut found: Vec<(usize, &T)> = parts.iter().map(numbered).collect::<Option<_>>()?;
    found.sort_by_key(|&(position, _)| position);
    let is_tuple = found.len() > 1 && found.iter().map(|&(position, _)| position).eq(1..=parts.len());
    is_tuple.then(|| found.into_iter().map(|(_, filler)| filler).collect())
}

impl Expr {
    /// With no argument it is the name.
    pub fn apply_to(operator: Symbol, mut arguments: Vec<Self>) -> Self {
        if arguments.len() < 2 {
            return match arguments.pop() {
                Some(only) => Self::Apply(operator, Box::new(only)),
                None => Self::Name(operator),
            };
        }
        let role = |position| Symbol { span: operator.span, ..Symbol::argument(position) };
        let parts = (1..).zip(arguments).map(|(position, argument)| Self::Apply(role(position), Box::new(argument)));
        let tuple = Self::Meet(parts.collect());
        Self::Apply(operator, Box::new(tuple))
    }

    /// The arguments of an operator that has this filler.
    pub fn as_arguments(&self) -> SmallVec<[&Self; 2]> {
        let Self::Meet(parts) = self else { return smallvec![self] };
        let tuple = in_order(parts, |part| if let Self::Apply(role, own) = part { Some((role, &**own)) } else { None });
        tuple.map_or_else(|| smallvec![self], SmallVec::from_vec)
    }
}

impl Term {
    /// `operator(S, T, …)`. With one argument this is [`Term::apply`], and with none a constant.
    ///
    /// ```
    /// use slmo::Term;
    ///
    /// let term = Term::apply_to("f", [Term::constant("A"), Term::top()]);
    /// assert_eq!(term, "f(A, 1)".parse()?);
    /// assert_eq!(term.arguments(), [&Term::constant("A"), &Term::top()]);
    /// # Ok::<(), slmo::Error>(())
    /// ```
    pub fn apply_to(operator: impl Into<Symbol>, arguments: impl IntoIterator<Item = Self>) -> Self {
        let mut arguments = Vec::from_iter(arguments);
        if arguments.len() < 2 {
            return match arguments.pop() {
                Some(only) => Self::apply(operator, only),
                None => Self::constant(operator),
            };
        }
        let parts = (1..).zip(arguments).map(|(position, argument)| Self::apply(Symbol::argument(position), argument));
        Self::apply(operator, Self::meet(parts))
    }

    /// The arguments of the operator at its top. A name and a meet have none.
    pub fn arguments(&self) -> Vec<&Self> {
        let Shape::Apply(_, filler) = self.shape() else { return Vec::new() };
        let Shape::Meet(parts) = filler.shape() else { return vec![filler] };
        let tuple =
            in_order(parts, |part| if let Shape::Apply(role, own) = part.shape() { Some((role, own)) } else { None });
        tuple.unwrap_or_else(|| vec![filler])
    }

    /// Whether it is the filler of an operator with several arguments, or a conjunct of that.
    pub(crate) fn is_tuple_part(&self) -> bool {
        let first = if let Shape::Meet([first, ..]) = self.shape() { first } else { self };
        matches!(first.shape(), Shape::Apply(role, _) if role.form == Form::Argument)
    }
}
