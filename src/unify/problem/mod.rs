//! A problem in a term store of its own, with just the background that can matter.

mod background;
mod lists;
mod omissions;
mod part;
pub(super) mod restraints;
pub(super) mod scope;
mod terminology;

pub(super) use background::{Background, BackgroundKind};
pub(super) use lists::Lists;
pub use omissions::LeftOut;
pub(super) use part::{Assignment, Part, Solution};
pub(crate) use terminology::Terminology;

use crate::error::{Error, Result};
use crate::ontology::Ontology;
use crate::reasoner::{NOTHING, Reasoner, Tbox};
use crate::syntax::Setting;
use crate::term::{Copier, TermId, TermMap, Terms, Units};
use crate::theory::{Goal, Theory};
use crate::unify::request::{Engine, UnifierSet};

#[derive(Clone)]
pub(crate) struct Problem {
    pub terms: Terms,
    pub variables: Vec<TermId>,
    pub goals: Vec<Goal>,
    /// The axioms as they were stated.
    pub tbox: Tbox,
    /// The same axioms, with the definitions set apart.
    pub(super) background: Background,
    /// Atoms that local unifiers may use besides those of the goals and the background.
    pub written_atoms: Vec<TermId>,
    pub setting: Setting,
    pub(super) lists: Lists,
    restraints: Vec<restraints::Restrained>,
}

impl Theory {
    /// The theory's own problem, for a task that would not respect restrictions on values. It has only ordinary axioms.
    pub(crate) fn problem(&self) -> Result<Problem> {
        self.require_unrestricted("this command")?;
        let problem = self.restricted_problem()?;
        if problem.tbox.listed(&problem.terms).next().is_none() {
            return Ok(problem);
        }
        let Problem { mut terms, mut tbox, variables, goals, written_atoms, setting, .. } = problem;
        Ontology::pair_lists(&mut terms, &mut tbox, "this command")?;
        Ok(Problem { setting, ..Problem::new(terms, tbox, variables, goals, written_atoms) })
    }

    /// The problem with every atom that a local unifier may have, which is enough for any task.
    pub(crate) fn restricted_problem(&self) -> Result<Problem> {
        self.problem_for(UnifierSet::Local, Engine::Auto)
    }

    /// The problem with as much of the background as `engine` needs for the unifiers of `set`.
    pub(super) fn problem_for(&self, set: UnifierSet, engine: Engine) -> Result<Problem> {
        if self.goals.is_empty() {
            return Err(Error::invalid("the theory has no goal; expected a line like `r(X) = r(A)`"));
        }
        // The paper's engines take a problem as it is written.
        if let (UnifierSet::Minimal, Engine::Auto | Engine::Sat) = (set, engine)
            && let Some(problem) = self.demanded_problem()
        {
            return Ok(problem);
        }
        let theory = scope::sufficient_theory(self);
        let Theory { background: Ontology { terms, tbox, .. }, variables, goals, written_atoms, .. } = theory;
        let problem = match scope::sufficient_module(theory, goals) {
            Some(module) => Problem::copied(terms, &module, variables, goals, written_atoms),
            // To clone a whole store costs far less than to add its terms one by one.
            None => Problem::new(terms.clone(), tbox.clone(), variables.clone(), goals.clone(), written_atoms.clone()),
        };
        Ok(problem.in_setting_of(theory).restricted_as(theory))
    }

    /// The problem over the module of what its goals can demand, if that has the same minimal unifiers.
    fn demanded_problem(&self) -> Option<Problem> {
        let (inclusions, ontology) = (scope::demanding_inclusions(self)?, self.plain_ontology()?);
        let (from, mut question, mut copier) = (&self.background.terms, Terms::default(), Copier::default());
        let mut copy = |term| copier.copy(from, &mut question, term);
        let variables = Vec::from_iter(self.variables.iter().copied().map(&mut copy));
        self.goals
            .iter()
            .flat_map(Goal::sides)
            .chain(self.written_atoms.iter().copied())
            .for_each(|term| _ = copy(term));
        let inclusions = Vec::from_iter(inclusions.into_iter().map(|(sub, sup)| (copy(sub), copy(sup))));
        let (mut terms, tbox) = ontology.demanded_module(question, &variables, &inclusions)?;
        let mut copier = Copier::default();
        let mut copy = |term| copier.copy(from, &mut terms, term);
        let variables = self.variables.iter().copied().map(&mut copy).collect();
        let goals = self.goals.iter().map(|goal| goal.map(&mut copy)).collect();
        let written_atoms = self.written_atoms.iter().copied().map(&mut copy).collect();
        let mut problem = Problem::new(terms, tbox, variables, goals, written_atoms);
        // Values are written in another way over a terminology, and that must not depend on the module.
        if problem.terminology().is_some() && !ontology.is_terminology() {
            problem.background = Background::with_full_definitions(&problem.terms, &problem.tbox, &problem.variables);
        }
        Some(problem)
    }
}

impl Problem {
    fn new(
        mut terms: Terms,
        mut tbox: Tbox,
        variables: Vec<TermId>,
        goals: Vec<Goal>,
        written_atoms: Vec<TermId>,
    ) -> Self {
        // A copy has only the loops that its terms mention, but a value may have those of their superroles too.
        tbox.add_loops_of_superroles(&mut terms);
        let lists = Lists::prepare(&mut terms, &mut tbox, &goals, &written_atoms);
        let background = Background::new(&mut terms, &tbox, &variables);
        Self {
            terms,
            variables,
            goals,
            tbox,
            background,
            written_atoms,
            setting: Setting::Standard,
            lists,
            restraints: Vec::new(),
        }
    }

    /// Other goals over the theory's background.
    pub fn with_goals(theory: &Theory, goals: &[Goal]) -> Self {
        let (Ontology { terms, tbox, .. }, module) = (&theory.background, scope::sufficient_module(theory, goals));
        let copy =
            Self::copied(terms, module.as_ref().unwrap_or(tbox), &theory.variables, goals, &theory.written_atoms);
        copy.in_setting_of(theory)
    }

    fn in_setting_of(mut self, theory: &Theory) -> Self {
        self.setting = theory.setting;
        // Only in a terminology does a primitive name stand for its superclasses, and so have their units. That must not
        // depend on the module.
        if let Some(Terminology { definitions, owners }) =
            self.terminology().filter(|_| self.setting == Setting::WithoutTop)
        {
            let mut units = Units::default();
            let is_part_of_more = || {
                let Ontology { terms, tbox, .. } = &theory.whole().unwrap_or(theory).background;
                terms.find_name(NOTHING).is_some() || !tbox.is_terminology(terms)
            };
            if owners.values().any(|&name| units.occur_in(&self.terms, definitions, name)) && is_part_of_more() {
                self.background = Background::with_full_definitions(&self.terms, &self.tbox, &self.variables);
            }
        }
        self
    }

    /// The same problem with the restrictions of `theory`, whose variables it must have in their order.
    pub(super) fn restricted_as(self, theory: &Theory) -> Self {
        let positions: TermMap<usize> =
            theory.variables.iter().copied().zip(0..).filter(|_| !theory.restrictions.is_empty()).collect();
        let restraints = theory.restrictions.iter().map(|own| (positions[&own.variable], own.restraint.clone()));
        Self { restraints: restraints.collect(), ..self }
    }

    /// A problem over all of `tbox`. Its terms are copied from `from`.
    pub fn copied(from: &Terms, tbox: &Tbox, variables: &[TermId], goals: &[Goal], written_atoms: &[TermId]) -> Self {
        let (mut terms, mut copier) = (Terms::default(), Copier::default());
        let mut copy = |term| copier.copy(from, &mut terms, term);
        let variables = variables.iter().copied().map(&mut copy).collect();
        let goals: Vec<Goal> = goals.iter().map(|goal| goal.map(&mut copy)).collect();
        let tbox = tbox.map(&mut copy);
        let written_atoms = written_atoms.iter().copied().map(&mut copy).collect();
        Self::new(terms, tbox, variables, goals, written_atoms)
    }

    /// The background, if it is just acyclic definitions.
    pub fn terminology(&self) -> Option<&Terminology> {
        (self.background.kind == BackgroundKind::Definitions).then_some(&self.background.terminology)
    }

    pub(super) fn has_negative_goals(&self) -> bool {
        self.goals.iter().any(Goal::is_negative)
    }

    pub(super) fn mentions_nothing(&self) -> bool {
        self.terms.find_name(NOTHING).is_some()
    }

    /// The terms that a unifier must not make unsatisfiable, sorted. They are the variables, and what is satisfiable
    /// without the unifier among the goals and the classes that depend on variables.
    pub(super) fn guarded_terms(&self) -> Vec<TermId> {
        if !self.mentions_nothing() {
            return Vec::new();
        }
        let mut reasoner = Reasoner::new(&self.terms, &self.tbox);
        let mut is_satisfiable = |term: &TermId| reasoner.is_satisfiable(&self.terms, *term);
        let mut guarded = self.variables.clone();
        let positive = self.goals.iter().filter(|goal| !goal.is_negative()).map(Goal::sides);
        guarded.extend(positive.filter(|sides| sides.iter().all(&mut is_satisfiable)).flatten());
        if !self.variables_in_axioms().is_empty() {
            guarded.extend(self.tbox.sides().filter(|&side| self.terms.as_name(side).is_some()).filter(is_satisfiable));
        }
        guarded.sort_unstable();
        guarded.dedup();
        guarded
    }

    pub fn variables_in_axioms(&self) -> Vec<TermId> {
        let inside = self.terms.subterms(self.tbox.sides());
        self.variables.iter().copied().filter(|variable| inside.binary_search(variable).is_ok()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::theory::TheoryBuilder;

    /// The number of axioms in the problem for these unifiers.
    fn size(goals: &str, set: UnifierSet) -> usize {
        let ontology = Ontology::parse(
            "(define-concept Carditis (and Inflamed (some site Heart)))
             (implies (and Inflamed (some cause Coxsackie)) (some site Myocardium)) (implies Myocardium Heart)
             (implies (and Broken (some cause Fall)) (some site Heart))
             (define-concept Nephritis (and Inflamed (some site Kidney))) (implies Kidney Organ)",
        );
        let builder = TheoryBuilder::new().with_background(std::sync::Arc::new(ontology.unwrap()));
        let theory = builder.with_text("", &format!("vars X, Y\n{goals}")).build().unwrap();
        theory.problem_for(set, Engine::Auto).unwrap().tbox.axioms.len()
    }

    #[test]
    fn an_unbounded_variable_brings_only_the_axioms_that_its_goals_can_demand() {
        assert_eq!(size("Inflamed & site(X) <= Carditis", UnifierSet::Minimal), 1);
        assert_eq!(size("Inflamed & cause(X) <= Carditis", UnifierSet::Minimal), 3);
        assert_eq!(size("X & Y <= Carditis", UnifierSet::Minimal), 4);
        assert_eq!(size("Inflamed & site(X) <= Carditis", UnifierSet::Local), 6);
        assert_eq!(size("Inflamed & site(X) <= site(Y)", UnifierSet::Minimal), 6);
        assert_eq!(size("Inflamed & site(X) <= Carditis\nX !<= Organ", UnifierSet::Minimal), 6);
    }
}
