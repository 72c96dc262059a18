//! A problem in a term store of its own, with just the background that can matter.

mod background;
mod omissions;
mod part;
pub(super) mod restraints;
pub(super) mod scope;
mod terminology;

pub(super) use background::{Background, BackgroundKind};
pub use omissions::LeftOut;
pub(super) use part::{Assignment, Part, Solution};
pub(crate) use terminology::Terminology;

use crate::error::{Error, Result};
use crate::ontology::Ontology;
use crate::reasoner::{NOTHING, Reasoner, Tbox};
use crate::syntax::Setting;
use crate::term::{Copier, TermId, TermMap, Terms};
use crate::theory::{Goal, Theory};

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
    restraints: Vec<restraints::Restrained>,
}

impl Theory {
    /// The theory's own problem, for a task that would not respect restrictions on values.
    pub(crate) fn problem(&self) -> Result<Problem> {
        self.require_unrestricted("this command")?;
        self.restricted_problem()
    }

    pub(crate) fn restricted_problem(&self) -> Result<Problem> {
        if self.goals.is_empty() {
            return Err(Error::invalid("the theory has no goal; expected a line like `r(X) = r(A)`"));
        }
        let theory = scope::sufficient_theory(self);
        let Theory { background: Ontology { terms, tbox, .. }, variables, goals, written_atoms, setting, .. } = theory;
        let problem = match scope::sufficient_module(theory, goals) {
            Some(module) => Problem::copied(terms, &module, variables, goals, written_atoms),
            // To clone a whole store costs far less than to add its terms one by one.
            None => Problem::new(terms.clone(), tbox.clone(), variables.clone(), goals.clone(), written_atoms.clone()),
        };
        Ok(Problem { setting: *setting, ..problem }.restricted_as(theory))
    }
}

impl Problem {
    fn new(mut terms: Terms, tbox: Tbox, variables: Vec<TermId>, goals: Vec<Goal>, written_atoms: Vec<TermId>) -> Self {
        // A copy has only the loops that its terms mention, but a value may have those of their superroles too.
        tbox.add_loops_of_superroles(&mut terms);
        let background = Background::new(&mut terms, &tbox, &variables);
        Self {
            terms,
            variables,
            goals,
            tbox,
            background,
            written_atoms,
            setting: Setting::Standard,
            restraints: Vec::new(),
        }
    }

    /// Other goals over the theory's background.
    pub fn with_goals(theory: &Theory, goals: &[Goal]) -> Self {
        let (Ontology { terms, tbox, .. }, module) = (&theory.background, scope::sufficient_module(theory, goals));
        let copy =
            Self::copied(terms, module.as_ref().unwrap_or(tbox), &theory.variables, goals, &theory.written_atoms);
        Self { setting: theory.setting, ..copy }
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
