//! The proof checker. It knows the axioms and nothing of e-graphs, because egg takes our unions on trust.

use super::{Law, ProofStep};
use crate::syntax::{Expr, Symbol};

/// A conjunct modulo associativity and commutativity. Repeats and units stay.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Conjunct<'a> {
    Unit,
    Name(&'a Symbol),
    /// An operator with the conjuncts of each argument.
    Apply(&'a Symbol, Vec<Vec<Conjunct<'a>>>),
}

/// The conjuncts of `term`, sorted.
pub(super) fn bag(term: &Expr) -> Vec<Conjunct<'_>> {
    let mut conjuncts = match term {
        Expr::Top => vec![Conjunct::Unit],
        Expr::Name(name) => vec![Conjunct::Name(name)],
        Expr::Apply(role, filler) => vec![Conjunct::Apply(role, filler.as_arguments().into_iter().map(bag).collect())],
        Expr::Meet(parts) => parts.iter().flat_map(bag).collect(),
    };
    conjuncts.sort();
    conjuncts
}

/// What is left of `whole` without `part`, counting repeats.
fn minus<'a, 'b>(whole: &'b [Conjunct<'a>], part: &[Conjunct<'a>]) -> Vec<&'b Conjunct<'a>> {
    let mut left: Vec<_> = whole.iter().collect();
    for conjunct in part {
        if let Ok(position) = left.binary_search(&conjunct) {
            left.remove(position);
        }
    }
    left
}

/// Whether one use of `law`, from left to right, leads from `longer` to `shorter`.
fn shrinks<'a>(law: Law, longer: &[Conjunct<'a>], shorter: &[Conjunct<'a>]) -> bool {
    match (&minus(longer, shorter)[..], &minus(shorter, longer)[..], law) {
        ([], [], Law::Rearrangement) | ([Conjunct::Unit], [], Law::Unit) => true,
        ([gone], [], Law::Idempotence) => shorter.contains(gone),
        ([Conjunct::Apply(role, upper)], [], Law::Monotonicity) if !role.is_free() => {
            let has_more = |lower: &Vec<Vec<Conjunct<'a>>>| {
                lower != upper
                    && lower.len() == upper.len()
                    && lower.iter().zip(upper).all(|(both, y)| minus(y, both).is_empty())
            };
            shorter.iter().any(|kept| matches!(kept, Conjunct::Apply(same, lower) if same == role && has_more(lower)))
        }
        ([Conjunct::Apply(role, before)], [Conjunct::Apply(same, after)], _) => {
            let changed = Vec::from_iter(before.iter().zip(after).filter(|(before, after)| before != after));
            role == same
                && before.len() == after.len()
                && matches!(changed[..], [(before, after)] if shrinks(law, before, after))
        }
        _ => false,
    }
}

pub(super) fn is_proof(steps: &[ProofStep], start: &Expr, end: &Expr) -> bool {
    let Some(lines) = steps.iter().map(|step| step.term.to_expr()).collect::<Option<Vec<_>>>() else { return false };
    let is_step = |([before, after], step): (&[Expr; 2], &ProofStep)| {
        let (one, other) = (bag(before), bag(after));
        step.law.is_some_and(|law| shrinks(law, &one, &other) || shrinks(law, &other, &one))
    };
    lines.first() == Some(start) && lines.last() == Some(end) && lines.array_windows().zip(&steps[1..]).all(is_step)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Term;

    fn accepts(before: &str, law: Law, after: &str) -> bool {
        let [before, after]: [Term; 2] = [before, after].map(|text| text.parse::<Term>().unwrap().with_free(["g"]));
        let steps = [ProofStep { term: before.clone(), law: None }, ProofStep { term: after.clone(), law: Some(law) }];
        is_proof(&steps, &before.to_expr().unwrap(), &after.to_expr().unwrap())
    }

    #[test]
    fn accepts_one_use_of_the_named_law_and_nothing_else() {
        assert!(accepts("s(r(A & B) & r(B))", Law::Monotonicity, "s(r(B & A))"));
        assert!(accepts("A", Law::Unit, "1 & A"));
        assert!(!accepts("r(A & B) & r(B)", Law::Monotonicity, "r(B)"));
        assert!(!accepts("r(A & B) & s(B)", Law::Monotonicity, "r(A & B)"));
        assert!(accepts("f(A & B, C) & f(B, C)", Law::Monotonicity, "f(A & B, C)"));
        assert!(!accepts("f(A & B, C) & f(C, B)", Law::Monotonicity, "f(A & B, C)"));
        assert!(!accepts("f(A & 1, B & 1)", Law::Unit, "f(A, B)"));
        assert!(accepts("g(r(A & B) & r(B))", Law::Monotonicity, "g(r(A & B))"));
        assert!(!accepts("g(A & B) & g(B)", Law::Monotonicity, "g(A & B)"));
        assert!(!accepts("A & A", Law::Unit, "A"));
        assert!(!accepts("A & 1 & 1", Law::Unit, "A"));
        assert!(!accepts("A & B", Law::Idempotence, "A"));
    }
}
