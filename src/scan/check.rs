//! The reasoner's word on a unifier: what the ontology entails once its assumptions are axioms.

use rustc_hash::FxHashSet;

use super::catalog::{Catalog, Pair, pair};
use super::proposal::Assumptions;
use crate::reasoner::Axiom;
use crate::term::TermId;

/// Besides the classes that use a variable, this many of those that depend on the edit are classified again.
const MAX_NEIGHBOURS: usize = 300;

pub(super) struct Consequences {
    /// The classes that become equivalent, sorted.
    pub merged: Vec<Pair>,
    /// Each value with what is stated of its variable, as far as it is not known of the value.
    pub added: Vec<(TermId, TermId)>,
}

/// `None` if the edit makes a class unsatisfiable, or a variable depend on itself.
pub(super) fn consequences(catalog: &Catalog, assumptions: &Assumptions) -> Option<Consequences> {
    let terms = &catalog.terms;
    let meaning = |name| {
        let definition = catalog.is_class(name).then(|| catalog.class(name).definitions.first().copied()).flatten();
        assumptions.iter().find(|edit| edit.0 == name).map(|edit| edit.1).or(definition)
    };
    if assumptions.iter().any(|(name, value)| terms.reachable([value], meaning).contains(&name)) {
        return None;
    }
    let mut before = catalog.reasoner.with_axioms(terms, &[]);
    let stated =
        assumptions.iter().flat_map(|(name, value)| catalog.stated_atoms(name).map(move |above| (value, above)));
    let mut added: Vec<_> = stated.filter(|&(value, above)| !before.entails(terms, value, above)).collect();
    added.sort_unstable();
    added.dedup();
    let axioms: Vec<Axiom> = assumptions.iter().map(|(name, value)| Axiom::Equivalence(name, value)).collect();
    let (mut after, mut merged) = (catalog.reasoner.with_axioms(terms, &axioms), Vec::new());
    for class in affected(catalog, assumptions).into_iter().filter(|&class| catalog.is_usable(class)) {
        let context = after.context(terms, class);
        if after.is_unsatisfiable(context) {
            return None;
        }
        let is_new = |&other: &TermId| catalog.is_class(other) && !catalog.is_below(class, other);
        let above: Vec<TermId> = after.derived(context).filter(is_new).collect();
        let equal = above.into_iter().filter(|&other| catalog.is_usable(other) && after.entails(terms, other, class));
        merged.extend(equal.map(|other| pair(class, other)));
    }
    merged.sort_unstable();
    merged.dedup();
    Some(Consequences { merged, added })
}

/// The classes whose place in the hierarchy the edit is most likely to change, nearest first.
fn affected(catalog: &Catalog, assumptions: &Assumptions) -> Vec<TermId> {
    let edited = assumptions.iter().flat_map(|(name, value)| catalog.names_in(value).into_iter().chain([name]));
    let users = assumptions.iter().flat_map(|(name, _)| &catalog.class(name).users);
    let mut seen = FxHashSet::default();
    let mut classes: Vec<TermId> = edited
        .chain(users.map(|&user| catalog.entries[user as usize].class))
        .filter(|&class| seen.insert(class))
        .collect();
    let (limit, mut next) = (classes.len() + MAX_NEIGHBOURS, 0);
    while let Some(&class) = classes.get(next).filter(|_| classes.len() < limit) {
        let room = limit - classes.len();
        classes.extend(catalog.class(class).dependents.iter().filter(|&&other| seen.insert(other)).take(room));
        next += 1;
    }
    classes
}
