//! Which axioms of an ontology a search must see. That depends on which variables have a ground lower bound.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ontology::Ontology;
use crate::reasoner::{ModuleIndex, NOTHING, Reasoner, Tbox};
use crate::syntax::Setting;
use crate::term::{TermId, Terms};
use crate::theory::{Goal, Theory};

/// `theory`, or the same with the whole ontology if it has only a module, and its goals need more.
pub(super) fn sufficient_theory(theory: &Theory) -> &Theory {
    let (terms, module, goals) = (&theory.background.terms, &theory.background.tbox, &theory.goals);
    let needs_whole = theory.has_only_a_module()
        && (!holds_all_values(terms, &theory.variables, module, goals)
            || has_an_individual(terms, module, goals)
            || varies_a_class(theory));
    needs_whole.then(|| theory.whole()).flatten().unwrap_or(theory)
}

/// Classes outside a module may depend on a variable that is a class of the ontology, and must stay satisfiable.
fn varies_a_class(Theory { background: Ontology { terms, signature, .. }, variables, .. }: &Theory) -> bool {
    variables.iter().filter_map(|&variable| terms.as_name(variable)).any(|name| signature.class(name).is_imported)
}

/// For a theory over a loaded ontology with a variable that has no lower bound, the inclusions that have such a variable
/// on their left. `None` unless their right sides are ground, and a minimal unifier has only what those can demand.
pub(super) fn demanding_inclusions(theory: &Theory) -> Option<Vec<(TermId, TermId)>> {
    let (terms, module, goals) = (&theory.background.terms, &theory.background.tbox, &theory.goals);
    let variables = FxHashSet::from_iter(theory.variables.iter().copied());
    let is_plain = theory.setting == Setting::Standard && theory.restrictions.is_empty() && !terms.has_free_symbols();
    if !theory.has_only_a_module()
        || !is_plain
        || goals.iter().any(Goal::is_negative)
        || are_bounded(terms, &variables, goals)
    {
        return None;
    }
    let (bounded, variables_of) =
        (bounded_variables(terms, &variables, goals), |term| variables_of(terms, &variables, term));
    let mut inclusions = Vec::from_iter(goals.iter().flat_map(|goal| goal.axiom().inclusions()));
    inclusions.retain(|&(sub, _)| variables_of(sub).iter().any(|own| !bounded.contains(own)));
    let applies = inclusions.iter().all(|&(_, sup)| variables_of(sup).is_empty())
        && !varies_a_class(theory)
        && (terms.find_name(NOTHING).is_none() || are_satisfiable(terms, module, goals));
    applies.then_some(inclusions)
}

/// A proper part of the background that has every name that a minimal unifier can use, if one is known.
///
/// Acyclic definitions cost nothing where they are not used, so those are kept whole.
pub(super) fn sufficient_module(theory: &Theory, goals: &[Goal]) -> Option<Tbox> {
    let (terms, tbox) = (&theory.background.terms, &theory.background.tbox);
    // Written axioms are in the module anyway, since local unifiers may use their atoms.
    if !theory.background.signature.has_imports()
        || theory.has_only_a_module()
        || !are_bounded(terms, &theory.variables.iter().copied().collect(), goals)
        || tbox.is_terminology(terms)
    {
        return None;
    }
    let seeds = goals.iter().flat_map(Goal::sides).chain(theory.variables.iter().chain(&theory.written_atoms).copied());
    let index = ModuleIndex::new(terms, tbox);
    let mut module = index.extract(terms, seeds.clone());
    // What a value tells of one individual can contradict an assertion about any other.
    if has_an_individual(terms, &module, goals) {
        let individuals = terms.subterms(tbox.sides()).into_iter().filter(|&term| terms.is_individual(term));
        module = index.extract(terms, seeds.clone().chain(individuals));
    }
    let is_proper = (module.axioms.len(), module.roles.len()) != (tbox.axioms.len(), tbox.roles.len());
    let suffices = is_proper && holds_all_values(terms, &theory.variables, &module, goals);
    (suffices && !may_empty_a_class_outside(terms, tbox, &index, &theory.variables, seeds)).then_some(module)
}

/// Whether the values may make a class unsatisfiable that is not in the module of `seeds`, but whose axioms lead to a variable.
fn may_empty_a_class_outside(
    terms: &Terms,
    tbox: &Tbox,
    index: &ModuleIndex,
    variables: &[TermId],
    seeds: impl Iterator<Item = TermId>,
) -> bool {
    let used = if terms.find_name(NOTHING).is_some() { terms.subterms(tbox.sides()) } else { Vec::new() };
    if !variables.iter().any(|variable| used.binary_search(variable).is_ok()) {
        return false;
    }
    let dependents = terms.dependents(&used, tbox.inclusions(), variables);
    // A value for one member of a list of disjoint classes bears on all the others.
    tbox.listed(terms).any(|listed| dependents.contains(&listed.member))
        || index.extract(terms, dependents.iter().chain(seeds)).mentions_nothing(terms)
}

/// Whether `module`, which has all that lies above the names of `goals`, has every name that a minimal unifier can use.
pub(in crate::unify) fn holds_all_values(terms: &Terms, variables: &[TermId], module: &Tbox, goals: &[Goal]) -> bool {
    let variables = FxHashSet::from_iter(variables.iter().copied());
    are_bounded(terms, &variables, goals)
        && !terms.subterms(module.sides()).iter().any(|term| variables.contains(term))
        && (terms.find_name(NOTHING).is_none() || are_satisfiable(terms, module, goals))
}

fn has_an_individual(terms: &Terms, module: &Tbox, goals: &[Goal]) -> bool {
    let sides = module.sides().chain(goals.iter().flat_map(Goal::sides));
    terms.has_global_vocabulary() && terms.subterms(sides).into_iter().any(|term| terms.is_individual(term))
}

pub(in crate::unify) fn all_have_lower_bounds(terms: &Terms, variables: &[TermId], goals: &[Goal]) -> bool {
    bounded_variables(terms, &variables.iter().copied().collect(), goals).len() == variables.len()
}

/// An unsatisfiable side lies below everything, so it bounds nothing.
fn are_satisfiable(terms: &Terms, module: &Tbox, goals: &[Goal]) -> bool {
    let mut reasoner = Reasoner::new(terms, module);
    goals.iter().flat_map(Goal::sides).all(|side| reasoner.is_satisfiable(terms, side))
}

/// Whether every value stays in the module: it lies above a term that does, or it only has ground upper bounds.
pub(super) fn are_bounded(terms: &Terms, variables: &FxHashSet<TermId>, goals: &[Goal]) -> bool {
    let (bounded, variables_of) =
        (bounded_variables(terms, variables, goals), |term| variables_of(terms, variables, term));
    if goals.iter().any(Goal::is_negative) {
        return bounded.len() == variables.len();
    }
    goals.iter().flat_map(|goal| goal.axiom().inclusions()).all(|(sub, sup)| {
        (variables.contains(&sub) && variables_of(sup).is_empty())
            || variables_of(sub).iter().all(|own| bounded.contains(own))
    })
}

fn variables_of(terms: &Terms, variables: &FxHashSet<TermId>, term: TermId) -> Vec<TermId> {
    terms.subterms([term]).into_iter().filter(|term| variables.contains(term)).collect()
}

/// The variables on the right of a positive goal whose left side has only such variables.
fn bounded_variables(terms: &Terms, variables: &FxHashSet<TermId>, goals: &[Goal]) -> FxHashSet<TermId> {
    let positive = goals.iter().filter(|goal| !goal.is_negative()).flat_map(|goal| goal.axiom().inclusions());
    let (mut waiting, mut counts, mut bounded_by) = (FxHashMap::<_, Vec<usize>>::default(), Vec::new(), Vec::new());
    let (mut ready, mut bounded) = (Vec::new(), FxHashSet::default());
    for (number, (sub, sup)) in positive.enumerate() {
        let lower = variables_of(terms, variables, sub);
        lower.iter().for_each(|&variable| waiting.entry(variable).or_default().push(number));
        ready.extend(lower.is_empty().then_some(number));
        counts.push(lower.len());
        bounded_by.push(variables_of(terms, variables, sup));
    }
    while let Some(number) = ready.pop() {
        for &variable in &bounded_by[number] {
            bounded.insert(variable);
            for next in waiting.remove(&variable).unwrap_or_default() {
                counts[next] -= 1;
                ready.extend((counts[next] == 0).then_some(next));
            }
        }
    }
    bounded
}
