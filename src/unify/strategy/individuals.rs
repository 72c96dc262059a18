//! Whether it matters that an individual is one element.
//!
//! The search reads `{a}` as a constant. That misses a subsumption only if a left side tells something new of a: in
//! `r({a} ⊓ A) ⊓ s({a})`, the s-successor is an A too. A variable can bring that about, as X does in `r(X ⊓ A)`.

use rustc_hash::FxHashSet;

use crate::reasoner::{Axiom, ModuleIndex, NOTHING, Reasoner, Tbox};
use crate::syntax::Setting;
use crate::term::{Groundness, Node, Role, TermId, TermSet, Terms};
use crate::theory::Goal;
use crate::unify::problem::{Problem, scope};
use crate::unify::request::Want;

/// What the individuals of a problem can do to its unifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::unify) enum Individuals {
    /// There is none, or no unifier can tell anything new of one. The search is exact.
    Inert,
    /// Only assertions have them. Just a variable with no ground lower bound can bring one in.
    OnlyAsserted,
    /// A goal, or an axiom about classes, has one.
    Mentioned,
}

impl Individuals {
    pub fn of(problem: &Problem, want: Want) -> Self {
        let Problem { terms, tbox, goals, variables, .. } = problem;
        let sides = || goals.iter().flat_map(Goal::sides);
        if !terms.has_global_vocabulary() || individuals_in(terms, sides().chain(tbox.sides())).is_empty() {
            return Self::Inert;
        }
        let module = ModuleIndex::new(terms, tbox).extract(terms, sides().chain(variables.iter().copied()));
        // A list of the local unifiers also has values that lie strictly below their upper bounds.
        let stays_in_module = scope::holds_all_values(terms, variables, &module, goals)
            && (want != Want::Local || scope::all_have_lower_bounds(terms, variables, goals));
        if stays_in_module && stand_alone(problem, &module) {
            Self::Inert
        } else if mentioned(problem).is_empty() {
            Self::OnlyAsserted
        } else {
            Self::Mentioned
        }
    }
}

fn individuals_in(terms: &Terms, roots: impl IntoIterator<Item = TermId>) -> Vec<TermId> {
    terms.subterms(roots).into_iter().filter(|&term| terms.is_individual(term)).collect()
}

fn individual_at_top(terms: &Terms, term: TermId) -> Option<TermId> {
    terms.conjuncts(term).iter().copied().find(|&atom| terms.is_individual(atom))
}

/// The inclusions that are no assertions.
fn about_classes(terms: &Terms, tbox: &Tbox) -> impl Iterator<Item = (TermId, TermId)> {
    let inclusions = tbox.axioms.iter().flat_map(|axiom| {
        let member = axiom.as_listed(terms).map(|listed| listed.member);
        axiom.inclusions().map(move |(sub, sup)| (member.unwrap_or(sub), sup))
    });
    inclusions.filter(|&(sub, _)| individual_at_top(terms, sub).is_none())
}

/// The individuals in the goals and in the axioms about classes.
fn mentioned(Problem { terms, tbox, goals, .. }: &Problem) -> Vec<TermId> {
    let of_axioms = about_classes(terms, tbox).flat_map(<[TermId; 2]>::from);
    individuals_in(terms, goals.iter().flat_map(Goal::sides).chain(of_axioms))
}

/// Whether each individual in an instance of a goal implies all that stands beside it. `module` has all the values.
fn stand_alone(problem: &Problem, module: &Tbox) -> bool {
    let Problem { terms, goals, .. } = problem;
    let sides = || goals.iter().flat_map(Goal::sides);
    if individuals_in(terms, sides().chain(module.sides())).is_empty() {
        return true;
    }
    let conclusions: Vec<TermId> = about_classes(terms, module).map(|(_, sup)| sup).collect();
    if conclusions.iter().any(|&sup| individual_at_top(terms, sup).is_some()) {
        return false;
    }
    let mut reasoner = Reasoner::new(terms, module);
    let (variables, classes) =
        (TermSet::from_iter(problem.variables.iter().copied()), never_individuals(problem, module, &reasoner));
    let may_be_individual = |atom: &TermId| variables.contains(atom) && !classes.contains(atom);
    let mut is_alone = |role: Option<Role>, term: TermId| {
        let ranges = role.map_or(Vec::new(), |role| reasoner.ranges(role).to_vec());
        match individual_at_top(terms, term) {
            Some(individual) => ranges.iter().chain([&term]).all(|&part| reasoner.entails(terms, individual, part)),
            None => (terms.is_atom(term) && ranges.is_empty()) || !terms.conjuncts(term).iter().any(may_be_individual),
        }
    };
    let mut links = terms.subterms(sides().chain(conclusions)).into_iter().filter_map(|term| terms.as_apply(term));
    // A variable with no lower bound is the meet of its upper bounds, so an individual among those does not stand alone.
    let bounds_a_variable = |(sub, sup)| variables.contains(&sub) && individual_at_top(terms, sup).is_some();
    let may_be_met = goals.iter().flat_map(|goal| goal.axiom().inclusions()).any(bounds_a_variable)
        && !scope::all_have_lower_bounds(terms, &problem.variables, goals);
    !may_be_met && sides().all(|side| is_alone(None, side)) && links.all(|(role, filler)| is_alone(Some(role), filler))
}

/// The variables that a goal puts above an element of a ground term that is no individual.
fn never_individuals(Problem { terms, variables, goals, .. }: &Problem, module: &Tbox, reasoner: &Reasoner) -> TermSet {
    let all = terms.subterms(goals.iter().flat_map(Goal::sides).chain(module.sides()));
    let links = all.iter().filter_map(|&term| terms.as_apply(term));
    let direct = links.filter(|&(_, filler)| individual_at_top(terms, filler).is_some()).map(|(role, _)| role);
    let to_individuals = reasoner.roles().implied_with(direct.chain(terms.loops().iter().map(|own| own.0)));
    let (mut groundness, mut places) = (Groundness::new(variables), Vec::new());
    for (sub, sup) in goals.iter().filter(|goal| !goal.is_negative()).flat_map(|goal| goal.axiom().inclusions()) {
        if groundness.is_ground(terms, &Default::default(), sub) {
            places.extend(individual_at_top(terms, sub).is_none().then_some(sup));
            let links = terms.subterms([sup]).into_iter().filter_map(|term| terms.as_apply(term));
            places.extend(links.filter(|(role, _)| !to_individuals.contains(role)).map(|(_, filler)| filler));
        }
    }
    places.into_iter().flat_map(|place| terms.conjuncts(place)).copied().collect()
}

/// A problem that has a hybrid unifier if `problem` has a unifier, whatever that tells of the individuals.
///
/// In it each mentioned individual is below every term, so nothing new can be told of it. A cyclic value can do the same
/// for the others. It has no disjointness and no negative goal. `guarded` are the sorted terms that stay satisfiable.
pub(in crate::unify) fn relaxed(problem: &Problem, guarded: &[TermId]) -> Problem {
    let (mut terms, mut tbox) = (problem.terms.clone(), problem.tbox.clone());
    let mut goals: Vec<Goal> = problem.goals.iter().copied().filter(|goal| !goal.is_negative()).collect();
    if let Some(nothing) = terms.find_name(NOTHING) {
        let mut with_nothing = TermSet::from_iter([nothing]);
        for term in terms.subterms(tbox.sides()) {
            if terms.children(term).iter().any(|part| with_nothing.contains(part)) {
                with_nothing.insert(term);
            }
        }
        tbox.axioms.retain(|axiom| !axiom.sides().iter().any(|side| with_nothing.contains(side)));
        goals.retain(|goal| goal.sides().iter().all(|side| guarded.binary_search(side).is_ok()));
    }
    let individuals = mentioned(problem);
    if !individuals.is_empty() {
        let (mut names, mut roles) = (Vec::new(), FxHashSet::default());
        for term in terms.subterms(tbox.sides().chain(goals.iter().flat_map(Goal::sides))) {
            match *terms.node(term) {
                Node::Name(_) => names.push(term),
                Node::Apply(role, _) => _ = roles.insert(role.inverted().unwrap_or(role)),
                Node::Meet(_) => {}
            }
        }
        // A defined name follows from its parts. In an axiom it could bring a variable.
        let defined: TermSet =
            tbox.axioms.iter().filter(|axiom| axiom.is_equivalence()).map(|axiom| axiom.sides()[0]).collect();
        let mut groundness = Groundness::new(&problem.variables);
        let bodies = problem.background.definitions();
        names.retain(|&name| {
            groundness.is_ground(&terms, bodies, name) || !(defined.contains(&name) || groundness.is_variable(name))
        });
        roles.extend(tbox.roles.iter().flat_map(|axiom| axiom.chain.iter().copied()));
        let mut roles: Vec<Role> = roles.into_iter().collect();
        roles.sort_unstable();
        let lowest = individuals[0];
        names.extend(roles.into_iter().map(|role| terms.apply(role, lowest)));
        tbox.axioms.extend(names.into_iter().map(|atom| Axiom::Inclusion(lowest, atom)));
        tbox.axioms.extend(individuals.iter().map(|&individual| Axiom::Inclusion(individual, lowest)));
        tbox.tidy();
    }
    let mut relaxed = Problem::copied(&terms, &tbox, &problem.variables, &goals, &[]);
    relaxed.setting = Setting::Hybrid;
    relaxed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::theory::Theory;

    fn individuals(text: &str) -> Individuals {
        let theory: Theory = format!("vars X\n{}", text.replace("; ", "\n")).parse().unwrap();
        Individuals::of(&theory.problem().unwrap(), Want::Minimal)
    }

    #[test]
    fn an_individual_is_inert_if_nothing_new_can_stand_beside_it() {
        for text in [
            "X = {a}",
            "r({a}) & A = r(X) & A",
            "axiom {a} <= A; r({a} & A) <= r(X)",
            "axiom {a} <= A; range r <= A; r({a}) <= X",
            "B & r({a}) = X & r({a})",
            "axiom C <= r({a} & A); B <= X; X & A <= B",
        ] {
            assert_eq!(individuals(text), Individuals::Inert, "{text}");
        }
    }

    #[test]
    fn a_meet_a_range_or_an_unbounded_variable_lets_an_individual_matter() {
        for text in [
            "r({a} & A) <= r(X)",
            "range r <= A; r({a}) <= X",
            "r({a}) <= r(X); s(X & A) <= s(A)",
            "range s <= A; r({a}) <= r(X); s(X) <= s(1)",
            "axiom B <= {a}; B <= X",
            "X <= {a}; X <= A",
            "X & r({a}) <= r(A)",
        ] {
            assert_eq!(individuals(text), Individuals::Mentioned, "{text}");
        }
        assert_eq!(individuals("axiom {a} <= A; X <= r(X)"), Individuals::OnlyAsserted);
    }
}
