//! The reasoner's word on a proposal: what the ontology entails once the edit is made.

use rustc_hash::FxHashSet;

use super::catalog::Catalog;
use super::proposal::{Pair, Proposal, pair};
use crate::reasoner::{Axiom, ModuleIndex, Reasoner};
use crate::term::TermId;

/// Besides the classes that use a variable, this many of those that depend on the edit are classified again.
const MAX_NEIGHBOURS: usize = 300;

pub(super) struct Consequences {
    /// The defined classes that become equivalent.
    pub pairs: Vec<Pair>,
    /// Other classes that become equivalent, apart from a variable and its value.
    pub collapsed: Vec<Pair>,
    /// The told superclasses of variables that their values are not known to have.
    pub added: Vec<(TermId, TermId)>,
}

/// `None` if the edit makes a class unsatisfiable, or a variable depend on itself.
pub(super) fn consequences(catalog: &Catalog, index: &ModuleIndex, proposal: &Proposal) -> Option<Consequences> {
    let terms = &catalog.terms;
    let edits = || proposal.values.iter().copied();
    let meaning = |name| {
        let definition = catalog.is_class(name).then(|| catalog.class(name).definitions.first().copied()).flatten();
        edits().find(|edit| edit.0 == name).map(|edit| edit.1).or(definition)
    };
    if edits().any(|(name, value)| terms.reachable([value], meaning).contains(&name)) {
        return None;
    }
    let classes = affected(catalog, proposal);
    let mut module = index.extract(terms, classes.iter().copied().chain(edits().map(|edit| edit.1)));
    let mut before = Reasoner::new(terms, &module);
    let told = edits().flat_map(|(name, value)| catalog.class(name).told.iter().map(move |&above| (value, above)));
    let added = told.filter(|&(value, above)| !before.entails(terms, value, above)).collect();
    module.axioms.extend(edits().map(|(name, value)| Axiom::Equivalence(name, value)));
    let mut after = Reasoner::new(terms, &module);
    let mut merged = Vec::new();
    for &class in classes.iter().filter(|&&class| catalog.is_usable(class)) {
        let context = after.context(terms, class);
        if after.is_unsatisfiable(context) {
            return None;
        }
        let above: Vec<TermId> = after
            .derived(context)
            .filter(|&other| catalog.is_class(other) && !catalog.is_below(class, other))
            .collect();
        merged.extend(
            above
                .into_iter()
                .filter(|&other| catalog.is_usable(other) && after.entails(terms, other, class))
                .map(|other| pair(class, other)),
        );
    }
    merged.sort_unstable();
    merged.dedup();
    merged.retain(|&merged| edits().all(|(name, value)| pair(name, value) != merged));
    let (pairs, collapsed) =
        merged.into_iter().partition(|pair| pair.iter().all(|&class| !catalog.class(class).definitions.is_empty()));
    Some(Consequences { pairs, collapsed, added })
}

/// The classes whose place in the hierarchy the edit is most likely to change, nearest first.
fn affected(catalog: &Catalog, proposal: &Proposal) -> Vec<TermId> {
    let edited = proposal.values.iter().flat_map(|&(name, value)| catalog.names_in(value).into_iter().chain([name]));
    let users = proposal.users(catalog).into_iter().map(|user| catalog.entries[user as usize].class);
    let mut seen = FxHashSet::default();
    let mut classes: Vec<TermId> = edited
        .chain(proposal.pairs.iter().flatten().copied())
        .chain(users)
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
