//! Setting up the reasoner for a search, and what it finds out about the axioms.

use crate::limits::{Budget, Reason};
use crate::reasoner::{CyclicRoles, NOTHING, Tbox};
use crate::syntax::Setting;
use crate::term::{Groundness, TermId};
use crate::theory::Goal;
use crate::unify::compare::GroundAxioms;
use crate::unify::problem::{Lists, Problem, Terminology};
use crate::unify::request::Want;
use crate::unify::strategy::{Findings, Profile};

/// How a value can come to be below `r1(…rn(itself))`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cycles {
    /// It does not matter. Either the setting allows cyclic values, or no value needs an atom with a variable.
    Irrelevant,
    /// Only by the cycles that the axioms have.
    ByAxioms,
    /// By any roles. Beside other axioms, a value may have a class whose told superclasses have the variable.
    ByToldSuperclasses,
}

/// A problem with the background and the goals that the search takes in place of its own.
pub(super) struct Inspection<'a> {
    pub problem: &'a Problem,
    pub terminology: &'a Terminology,
    pub goals: &'a [Goal],
}

impl Inspection<'_> {
    /// The ground `axioms` with their reasoner, unless structural subsumption is enough.
    pub fn reason_with(
        &self,
        axioms: Tbox,
        profile: &Profile,
        want: Want,
        budget: &Budget,
    ) -> Result<(Option<GroundAxioms>, Findings), Reason> {
        if self.problem.lists == Lists::TooLong {
            return Err(Reason::TooLarge);
        }
        let terms = &self.problem.terms;
        let is_structural = axioms.is_empty() && terms.loops().is_empty() && !self.uses_nothing();
        if is_structural && self.problem.terminology().is_some() {
            return Ok((None, Findings::default()));
        }
        let cycles = self.cycles(profile, want);
        if is_structural && cycles != Cycles::ByToldSuperclasses {
            return Ok((None, Findings::default()));
        }
        let mut axioms = GroundAxioms::new(terms, axioms, self.terminology.definitions.clone());
        axioms.cyclic_roles = match cycles {
            Cycles::Irrelevant => CyclicRoles::default(),
            Cycles::ByAxioms => CyclicRoles::find(terms, &mut axioms.reasoner, &axioms.tbox, budget)?,
            Cycles::ByToldSuperclasses => CyclicRoles::all(terms, &axioms.tbox),
        };
        let findings = Findings {
            has_cyclic_roles: !axioms.cyclic_roles.is_empty(),
            has_unlisted_paths: axioms.tbox.has_chains() && axioms.has_unlisted_paths(terms, self.open_subterms()),
        };
        Ok((Some(axioms), findings))
    }

    fn cycles(&self, profile: &Profile, want: Want) -> Cycles {
        let mut is_ground = self.groundness();
        let is_matching = !profile.needs_undemanded_atoms(want)
            && self.goals.iter().all(|goal| goal.sides().into_iter().any(&mut is_ground));
        if profile.setting == Setting::Hybrid || is_matching {
            Cycles::Irrelevant
        } else if self.terminology.owners.values().all(|&owner| is_ground(owner)) {
            Cycles::ByAxioms
        } else {
            Cycles::ByToldSuperclasses
        }
    }

    fn groundness(&self) -> impl FnMut(TermId) -> bool {
        let mut groundness = Groundness::new(&self.problem.variables);
        move |term| groundness.is_ground(&self.problem.terms, &self.terminology.definitions, term)
    }

    /// The subterms of `roots`, also through the definitions.
    fn reachable(&self, roots: impl Iterator<Item = TermId>) -> Vec<TermId> {
        self.problem.terms.reachable(roots, |name| self.terminology.definitions.get(&name).copied())
    }

    fn open_subterms(&self) -> impl Iterator<Item = TermId> {
        let mut is_ground = self.groundness();
        self.reachable(self.goals.iter().flat_map(Goal::sides)).into_iter().filter(move |&term| !is_ground(term))
    }

    /// Whether the problem's goals or the definitions have `owl:Nothing`.
    fn uses_nothing(&self) -> bool {
        let sides = self.problem.goals.iter().flat_map(Goal::sides).chain(self.terminology.definitions.keys());
        self.problem.terms.find_name(NOTHING).is_some_and(|nothing| self.reachable(sides).contains(&nothing))
    }
}
