//! The part of the axioms that a proof must take into account.
//!
//! A variable is bounded if a goal puts it inside a term above a ground one. A satisfiable term has only names of its
//! ⊥-module above it. So if all variables are bounded, all values stay in the module, and no other axiom can apply.

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::Axioms;
use super::problem::Inclusion;
use super::terms::{Node, Shape, Symbol, Term, Terms};
use super::{Cause, require};

/// Each of `bounds` may use on its left the variables that the earlier ones have on their right. Together they must
/// bound all variables in `seeds`.
pub(super) fn check_bounds(terms: &Terms, bounds: &[Inclusion], seeds: &[Term]) -> Result<(), Cause> {
    let mut bounded = FxHashSet::default();
    let require_bounded = |roots: &[Term], bounded: &mut FxHashSet<Term>| {
        let mut new = terms.visit(roots.iter().copied(), bounded).into_iter();
        // A filler is part of the value of the variable that it is written with.
        let unbounded = new.find(|&term| terms.is_variable(term) && matches!(terms.node(term), Node::Name(_)));
        require(unbounded.is_none(), || format!("no bound covers {}", terms.describe(unbounded.unwrap_or(Term::TOP))))
    };
    for &(lower, upper) in bounds {
        require_bounded(&[lower], &mut bounded)?;
        terms.visit([upper], &mut bounded);
    }
    require_bounded(seeds, &mut bounded)
}

/// Keeps the axioms of the ⊥-module of `seeds`: one is in it once the module has all the symbols of its left side.
pub(super) fn restrict_to_module(terms: &Terms, axioms: &mut Axioms, seeds: &[Term]) {
    let symbols = |roots: &[Term], seen: &mut FxHashSet<Term>| -> Vec<Symbol> {
        terms.visit(roots.iter().copied(), seen).into_iter().filter_map(|term| terms.head(term)).collect()
    };
    // For each inclusion, the symbols that it still lacks. It waits for the last of them.
    let needs = |&(lower, _): &Inclusion| match terms.shape(lower) {
        Shape::Constant => vec![Symbol::Name(lower)],
        _ => symbols(&[lower], &mut FxHashSet::default()),
    };
    let mut lacking: Vec<Vec<Symbol>> = axioms.inclusions.iter().map(needs).collect();
    let (mut waiting, mut due) = (FxHashMap::<Symbol, Vec<usize>>::default(), Vec::from_iter(0..lacking.len()));
    let (mut seen, mut present) = (FxHashSet::default(), FxHashSet::default());
    let mut arriving = symbols(seeds, &mut seen);
    while !(arriving.is_empty() && due.is_empty()) {
        if let Some(symbol) = arriving.pop().filter(|&symbol| present.insert(symbol)) {
            due.extend(waiting.remove(&symbol).unwrap_or_default());
            if let Symbol::Role(role) = symbol {
                // A chain counts as soon as its first role does, so that the roles of all residuals are there.
                let chains = axioms.roles.chains_started_by(role).iter().flat_map(|chain| [chain.second, chain.result]);
                arriving.extend(axioms.roles.above(role).iter().copied().chain(chains).map(Symbol::Role));
                let ranges = axioms.ranges.iter().filter(|range| range.0 == role).map(|range| range.1);
                arriving.extend(symbols(&Vec::from_iter(ranges), &mut seen));
            }
        } else if let Some(position) = due.pop() {
            while lacking[position].pop_if(|symbol| present.contains(symbol)).is_some() {}
            match lacking[position].last() {
                Some(&symbol) => waiting.entry(symbol).or_default().push(position),
                None => arriving.extend(symbols(&[axioms.inclusions[position].1], &mut seen)),
            }
        }
    }
    let mut lacking = lacking.iter();
    axioms.inclusions.retain(|_| lacking.next().is_some_and(Vec::is_empty));
    axioms.ranges.retain(|range| present.contains(&Symbol::Role(range.0)));
}
