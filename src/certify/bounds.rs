//! Choosing the scope of a certificate: the module of the goals, if ground terms bound the variables.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::{Background, Conclusion, Goal, Inclusion, Scope, Term};

/// The scope, and the goals that a search within it may use.
pub(super) fn choose_scope(background: &Background, conclusion: Conclusion) -> (Scope, Vec<Goal>) {
    let Background { terms, goals, variables, special_names, .. } = background;
    if !background.has_inclusions() && special_names.is_empty() {
        return (Scope::All, goals.clone());
    }
    let (bounds, bounded) = find_bounds(background);
    if variables.iter().all(|variable| bounded.contains(variable)) {
        return (Scope::Module(bounds), goals.clone());
    }
    if special_names.is_empty() || conclusion == Conclusion::MinimalUnifiers {
        return (Scope::All, goals.clone());
    }
    // An unbounded variable could take a special name. The goals that have no such variable may be enough.
    let is_bounded = |goal: &Goal| {
        let inside = terms.visit([goal.left, goal.right], &mut FxHashSet::default());
        inside.iter().all(|term| !terms.is_variable(*term) || bounded.contains(term))
    };
    let usable: Vec<Goal> = goals.iter().copied().filter(is_bounded).collect();
    if usable.is_empty() { (Scope::All, goals.clone()) } else { (Scope::Module(bounds), usable) }
}

/// The positive goals that bound a further variable, in an order that the checker accepts, and all inside them.
fn find_bounds(Background { terms, goals, .. }: &Background) -> (Vec<Inclusion>, FxHashSet<Term>) {
    let positive = goals.iter().filter(|goal| !goal.relation.is_negative());
    let inclusions: Vec<Inclusion> = positive.flat_map(|goal| goal.inclusions()).collect();
    let variables_in = |term: Term, seen: &mut FxHashSet<Term>| {
        let mut inside = terms.visit(terms.is_open(term).then_some(term), seen);
        inside.retain(|&own| terms.is_variable(own));
        inside
    };
    // Each inclusion waits for the last of the unbounded variables on its left.
    let mut lacking: Vec<Vec<Term>> =
        inclusions.iter().map(|own| variables_in(own.0, &mut FxHashSet::default())).collect();
    let (mut waiting, mut due) = (FxHashMap::<Term, Vec<usize>>::default(), Vec::from_iter((0..lacking.len()).rev()));
    let (mut bounds, mut bounded) = (Vec::new(), FxHashSet::default());
    while let Some(position) = due.pop() {
        while lacking[position].pop_if(|variable| bounded.contains(variable)).is_some() {}
        if let Some(&variable) = lacking[position].last() {
            waiting.entry(variable).or_default().push(position);
            continue;
        }
        let new = variables_in(inclusions[position].1, &mut bounded);
        bounds.extend((!new.is_empty()).then_some(inclusions[position]));
        due.extend(new.iter().filter_map(|variable| waiting.remove(variable)).flatten());
    }
    (bounds, bounded)
}
