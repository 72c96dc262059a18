//! The check that every answer passes. It uses nothing of the encoding: it applies the substitution and compares.

use std::sync::Arc;

use super::nominals::Nominals;
use crate::reasoner::{Axiom, Fixpoints, Reasoner, Tbox};
use crate::syntax::Setting;
use crate::term::{Bindings, Evaluator, Groundness, TermId, Terms, Units};
use crate::theory::Goal;
use crate::unify::problem::{BackgroundKind, Problem, restraints};
use crate::unify::strategy::{Individuals, Profile};

/// Why a substitution is no unifier.
pub(crate) enum Fault {
    /// Each of these names depends on the next.
    Cycle(Vec<TermId>),
    /// The goal at this position does not hold.
    Goal(usize),
    Unsatisfiable(TermId),
    /// The unit occurs in the value of this variable, and the setting forbids that.
    Unit(TermId),
    /// The value of this variable breaks a `restrict` line.
    Restriction(TermId),
}

/// Every substitution that one verifier checks must bind the same names.
pub(crate) struct Verifier {
    setting: Setting,
    /// It applies the substitution and the definitions. Under axioms, only those definitions that have variables.
    evaluator: Evaluator,
    axioms: Option<GeneralBackground>,
    /// For cyclic values. It is made on first use.
    unrolling: Option<Reasoner>,
    /// If individuals can matter.
    nominals: Option<Nominals>,
    /// Whether the goals give each of their operators of several arguments just those. Then the values must too.
    checks_arities: bool,
}

/// A background that is no terminology.
struct GeneralBackground {
    ground_definitions: Arc<Bindings>,
    /// The definitions that `evaluator` leaves out because they are cyclic, or not the first of their name.
    other_definitions: Bindings,
    tbox: Tbox,
    /// It is kept if `tbox` has no variables.
    reasoner: Option<Reasoner>,
    has_variables: bool,
    guarded: Vec<TermId>,
}

impl Verifier {
    /// For any substitution.
    pub fn new(problem: &mut Problem) -> Self {
        let nominals = problem.terms.has_global_vocabulary().then(|| Nominals::new(problem));
        Self::with_parts(problem, problem.setting, problem.guarded_terms(), nominals)
    }

    /// For the substitutions that a search with this `profile` finds.
    pub(in crate::unify) fn for_search(problem: &mut Problem, profile: &Profile) -> Self {
        let nominals = (profile.individuals != Individuals::Inert).then(|| Nominals::new(problem));
        Self::with_parts(problem, profile.setting, profile.guarded.clone(), nominals)
    }

    fn with_parts(problem: &mut Problem, setting: Setting, guarded: Vec<TermId>, nominals: Option<Nominals>) -> Self {
        let Problem { terms, variables, background, goals, .. } = problem;
        let checks_arities =
            terms.has_tuples() && terms.are_well_formed(&Vec::from_iter(goals.iter().flat_map(Goal::sides)));
        let definitions = background.definitions();
        if background.kind == BackgroundKind::Definitions {
            return Self {
                setting,
                evaluator: Evaluator::new(definitions.clone()),
                axioms: None,
                unrolling: None,
                nominals,
                checks_arities,
            };
        }
        let mut groundness = Groundness::new(variables);
        let (ground, open): (Bindings, Bindings) =
            definitions.pairs().partition(|&(name, _)| groundness.is_ground(terms, definitions, name));
        let (tbox, has_variables) = (background.axioms.clone(), background.kind == BackgroundKind::OpenAxioms);
        let other_definitions =
            if has_variables { tbox.bodies(terms, Axiom::is_equivalence) } else { Bindings::default() };
        let axioms = GeneralBackground {
            ground_definitions: Arc::new(ground),
            other_definitions,
            tbox,
            reasoner: None,
            has_variables,
            guarded,
        };
        Self {
            setting,
            evaluator: Evaluator::new(Arc::new(open)),
            axioms: Some(axioms),
            unrolling: None,
            nominals,
            checks_arities,
        }
    }

    pub fn check(&mut self, problem: &mut Problem, bindings: &Bindings) -> Result<(), Fault> {
        self.check_goals(problem, bindings)?;
        let broken = restraints::has_restraints(problem).then(|| restraints::first_unrestrained(problem, bindings));
        broken.flatten().map_or(Ok(()), |variable| Err(Fault::Restriction(variable)))
    }

    fn check_goals(&mut self, problem: &mut Problem, bindings: &Bindings) -> Result<(), Fault> {
        // A value in which an operator lacks its arguments is no term, so no goal holds of it.
        if self.checks_arities && !problem.terms.are_well_formed(&Vec::from_iter(bindings.values().copied())) {
            return Err(Fault::Goal(0));
        }
        let as_classes = self.check_as_classes(problem, bindings);
        let (Some(nominals), Ok(()) | Err(Fault::Goal(_))) = (&self.nominals, &as_classes) else { return as_classes };
        let is_cyclic = problem.terms.find_cycle(bindings.keys(), |name| self.evaluator.binding(name)).is_some();
        let guarded = self.axioms.as_ref().map_or(&[][..], |axioms| &axioms.guarded);
        let Some(instance) = nominals.instance(problem, bindings, guarded, is_cyclic) else { return as_classes };
        // Inclusions say too little of a cyclic value on the right. So there the positive goals keep their verdict.
        if is_cyclic {
            as_classes?;
        }
        let terms = &problem.terms;
        let holds = |goal: &Goal| {
            (is_cyclic && !goal.is_negative()) || goal.holds(|sub, sup| instance.entails(terms, sub, sup))
        };
        problem.goals.iter().position(|goal| !holds(goal)).map_or(Ok(()), |position| Err(Fault::Goal(position)))?;
        let unsatisfiable = guarded.iter().find(|&&term| !instance.is_satisfiable(terms, term));
        unsatisfiable.map_or(Ok(()), |&term| Err(Fault::Unsatisfiable(term)))
    }

    /// The same, with each individual read as a class.
    fn check_as_classes(&mut self, problem: &mut Problem, bindings: &Bindings) -> Result<(), Fault> {
        let mut names: Vec<TermId> = bindings.keys().collect();
        names.sort_unstable();
        let no_fault = |fault: Option<Fault>| fault.map_or(Ok(()), Err);
        self.evaluator.substitute(bindings.pairs());
        match problem.terms.find_cycle(names.iter().copied(), |name| self.evaluator.binding(name)) {
            Some(_) if self.setting == Setting::Hybrid => return self.check_cyclic(problem, bindings),
            cycle => no_fault(cycle.map(Fault::Cycle))?,
        }
        let (Problem { terms, goals, variables, .. }, Self { setting, evaluator, axioms, .. }) = (problem, self);
        if *setting == Setting::WithoutTop {
            let (mut units, definitions) =
                (Units::default(), axioms.as_ref().map(|own| own.ground_definitions.clone()).unwrap_or_default());
            let has_unit = |&&name: &&TermId| {
                let value = evaluator.value(terms, name);
                units.occur_in(terms, &definitions, value)
            };
            no_fault(variables.iter().find(has_unit).map(|&name| Fault::Unit(name)))?;
        }
        let Some(axioms) = axioms else {
            return first_failure(goals, |sub, sup| {
                is_told(terms, bindings, sub, sup) || {
                    let [sub, sup] = [sub, sup].map(|side| evaluator.value(terms, side));
                    terms.is_below(sub, sup)
                }
            });
        };
        if axioms.has_variables {
            no_fault(axioms.self_dependent(terms, evaluator, &names).map(|name| Fault::Cycle(vec![name])))?;
            axioms.reasoner = None;
        }
        let reasoner = axioms.reasoner.get_or_insert_with(|| {
            let applied =
                axioms.tbox.map(|side| if axioms.has_variables { evaluator.value(terms, side) } else { side });
            Reasoner::with_definitions(terms, &applied, axioms.ground_definitions.clone())
        });
        first_failure(goals, |sub, sup| {
            is_told(terms, bindings, sub, sup) || {
                let [sub, sup] = [sub, sup].map(|side| evaluator.value(terms, side));
                sub == sup || reasoner.entails(terms, sub, sup)
            }
        })?;
        let is_unsatisfiable = |&&term: &&TermId| {
            let instance = evaluator.value(terms, term);
            !reasoner.is_satisfiable(terms, instance)
        };
        no_fault(axioms.guarded.iter().find(is_unsatisfiable).map(|&term| Fault::Unsatisfiable(term)))
    }

    /// The same for cyclic values, read as greatest fixpoints.
    fn check_cyclic(&mut self, problem: &Problem, bindings: &Bindings) -> Result<(), Fault> {
        let mut fixpoints = self.fixpoints(problem, bindings, bindings);
        first_failure(&problem.goals, |sub, sup| fixpoints.entails(&problem.terms, sub, sup))?;
        let mut guarded = self.axioms.iter().flat_map(|axioms| &axioms.guarded);
        let unsatisfiable = guarded.find(|&&term| !fixpoints.is_satisfiable(&problem.terms, term));
        unsatisfiable.map_or(Ok(()), |&term| Err(Fault::Unsatisfiable(term)))
    }

    /// Whether each value of `lower` is below that of `upper`. Both may be cyclic.
    pub fn is_below(&mut self, problem: &Problem, lower: &Bindings, upper: &Bindings) -> bool {
        let mut fixpoints = self.fixpoints(problem, lower, upper);
        problem.variables.iter().all(|&variable| fixpoints.entails(&problem.terms, variable, variable))
    }

    fn fixpoints<'a>(&mut self, problem: &Problem, lower: &Bindings, upper: &'a Bindings) -> Fixpoints<'a> {
        let Problem { terms, background, .. } = problem;
        let background = || Reasoner::with_definitions(terms, &background.axioms, background.definitions().clone());
        Fixpoints::new(terms, self.unrolling.get_or_insert_with(background), lower, upper)
    }
}

impl GeneralBackground {
    /// One of `names` whose value leads back to it through any full definitions.
    fn self_dependent(&self, terms: &Terms, evaluator: &Evaluator, names: &[TermId]) -> Option<TermId> {
        let successors = |term: usize| {
            let bodies =
                [&*self.ground_definitions, &self.other_definitions].map(|bodies| bodies.get(&term.into()).copied());
            let meanings = bodies.into_iter().flatten().chain(evaluator.binding(term.into()));
            terms.children(term.into()).iter().copied().chain(meanings).map(usize::from)
        };
        let components = crate::graph::strong_components(terms.len(), successors);
        let recurs = |&name: &TermId| {
            evaluator.binding(name).is_some_and(|value| components[usize::from(value)] == components[usize::from(name)])
        };
        names.iter().copied().find(recurs)
    }
}

fn first_failure(goals: &[Goal], mut is_below: impl FnMut(TermId, TermId) -> bool) -> Result<(), Fault> {
    goals.iter().position(|goal| !goal.holds(&mut is_below)).map_or(Ok(()), |position| Err(Fault::Goal(position)))
}

/// Whether `sub ⊑ sup` can be read off one binding, as `X ⊑ r(Y)` can off `X := r(Y) ⊓ A`. Then no value must be
/// computed, which keeps the check of a long chain of bindings linear.
fn is_told(terms: &Terms, bindings: &Bindings, sub: TermId, sup: TermId) -> bool {
    let has_all =
        |&value: &TermId| terms.conjuncts(sup).iter().all(|atom| terms.conjuncts(value).binary_search(atom).is_ok());
    bindings.get(&sup) == Some(&sub) || bindings.get(&sub).is_some_and(has_all)
}
