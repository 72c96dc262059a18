//! Which axioms of an ontology a search must see.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ontology::{ModuleIndex, Reasoner, Tbox};
use crate::term::{TermId, Terms};
use crate::theory::{Goal, Theory};

/// Up to this many axioms are searched whole if no module is known to be enough.
const SMALL_ONTOLOGY: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    /// All axioms, or a module that has every name that a minimal unifier can use.
    Sufficient,
    /// A module that may lack some.
    Neighbourhood,
}

impl Scope {
    pub fn select<'a>(theory: &'a Theory, goals: &[Goal]) -> (Cow<'a, Tbox>, Self) {
        let (terms, tbox) = (&theory.background.terms, &theory.background.tbox);
        if tbox.is_terminology(terms) {
            return (Cow::Borrowed(tbox), Self::Sufficient);
        }
        let variables: FxHashSet<TermId> = theory.variables.iter().copied().collect();
        let mut seeds: Vec<TermId> = goals.iter().flat_map(Goal::sides).collect();
        seeds.extend(theory.variables.iter().chain(&theory.written_atoms));
        let index = ModuleIndex::new(terms, tbox);
        let module = index.extract(terms, seeds.iter().copied());
        let is_whole =
            |module: &Tbox| (module.axioms.len(), module.roles.len()) == (tbox.axioms.len(), tbox.roles.len());
        let is_enough = !terms.subterms(module.sides()).iter().any(|term| variables.contains(term))
            && are_bounded(terms, &variables, goals)
            && are_satisfiable(terms, &module, goals);
        if is_whole(&module) || (!is_enough && tbox.axioms.len() <= SMALL_ONTOLOGY) {
            return (Cow::Borrowed(tbox), Self::Sufficient);
        }
        if is_enough {
            return (Cow::Owned(module), Self::Sufficient);
        }
        // An axiom that concludes a name of the goals is the likeliest way to reach that name.
        let wanted: FxHashSet<TermId> = terms.subterms(seeds.iter().copied()).into_iter().collect();
        let inclusions = tbox.axioms.iter().flat_map(|axiom| axiom.inclusions());
        seeds.extend(
            inclusions.filter(|(sub, sup)| terms.as_name(*sub).is_none() && wanted.contains(sup)).map(|(sub, _)| sub),
        );
        (Cow::Owned(index.extract(terms, seeds)), Self::Neighbourhood)
    }
}

/// An unsatisfiable side lies below everything, so it bounds nothing.
fn are_satisfiable(terms: &Terms, module: &Tbox, goals: &[Goal]) -> bool {
    let mut reasoner = Reasoner::new(terms, module);
    goals.iter().flat_map(Goal::sides).all(|side| reasoner.is_satisfiable(terms, side))
}

/// Whether every value stays in the module: it lies above a term that does, or it only has ground upper bounds.
fn are_bounded(terms: &Terms, variables: &FxHashSet<TermId>, goals: &[Goal]) -> bool {
    let variables_of =
        |term| terms.subterms([term]).into_iter().filter(|term| variables.contains(term)).collect::<Vec<_>>();
    let positive = goals.iter().filter(|goal| !goal.is_negative()).flat_map(|goal| goal.axiom().inclusions());
    let mut unbounded: FxHashSet<TermId> = FxHashSet::default();
    let (mut waiting, mut counts, mut bounded_by) = (FxHashMap::<_, Vec<usize>>::default(), Vec::new(), Vec::new());
    let mut ready = Vec::new();
    for (number, (sub, sup)) in positive.enumerate() {
        let (lower, upper) = (variables_of(sub), variables_of(sup));
        if !(variables.contains(&sub) && upper.is_empty()) {
            unbounded.extend(&lower);
        }
        lower.iter().for_each(|&variable| waiting.entry(variable).or_default().push(number));
        ready.extend(lower.is_empty().then_some(number));
        counts.push(lower.len());
        bounded_by.push(upper);
    }
    if goals.iter().any(Goal::is_negative) {
        unbounded.extend(variables);
    }
    while let Some(number) = ready.pop() {
        for variable in &bounded_by[number] {
            unbounded.remove(variable);
            for next in waiting.remove(variable).unwrap_or_default() {
                counts[next] -= 1;
                ready.extend((counts[next] == 0).then_some(next));
            }
        }
    }
    unbounded.is_empty()
}
