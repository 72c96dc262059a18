//! A problem in a term store of its own, with just the background that can matter.

use rustc_hash::FxHashMap;

use super::definitions::FullDefinitions;
use super::scope;
use super::terminology::Terminology;
use crate::ontology::Ontology;
use crate::reasoner::{NOTHING, Reasoner, RoleHierarchy, Tbox};
use crate::syntax::Setting;
use crate::term::{Bindings, Copier, Name, TermId, TermSet, Terms};
use crate::theory::{Goal, Theory};

/// Which sides of the subsumptions that a problem denies may depend on a variable, from the easiest case to the hardest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Negations {
    /// No right side does, or there is no negative goal.
    GroundOnTheRight,
    /// Some right side does, but each has a ground side.
    Dismatching,
    OpenOnBothSides,
}

#[derive(Clone)]
pub(crate) struct Problem {
    pub terms: Terms,
    pub variables: Vec<TermId>,
    pub goals: Vec<Goal>,
    pub tbox: Tbox,
    /// The same axioms, if they are acyclic definitions.
    pub terminology: Option<Terminology>,
    /// The same axioms otherwise.
    pub(super) definitions: FullDefinitions,
    /// Atoms that local unifiers may use besides those of the goals and the background.
    pub written_atoms: Vec<TermId>,
    pub setting: Setting,
}

impl Problem {
    /// The theory's own problem.
    pub fn new(theory: &Theory) -> Self {
        Self { setting: theory.setting, ..Self::scoped(theory) }
    }

    fn scoped(theory: &Theory) -> Self {
        let Ontology { terms, tbox, .. } = &theory.background;
        let told = terms.find_name(NOTHING).is_none().then(|| tbox.as_definitions(terms)).flatten();
        if told.is_none()
            && !theory.has_only_a_module()
            && let Some(module) = scope::sufficient_module(theory, &theory.goals)
        {
            return Self::copied(terms, &module, &theory.variables, &theory.goals, &theory.written_atoms);
        }
        // To clone a whole store costs far less than to add its terms one by one.
        let mut terms = terms.clone();
        let terminology = told.and_then(|told| Terminology::unless_cyclic(&mut terms, told));
        let Theory { variables, goals, written_atoms, .. } = theory;
        Self::of_parts(terms, tbox.clone(), terminology, variables.clone(), goals.clone(), written_atoms.clone())
    }

    fn of_parts(
        mut terms: Terms,
        tbox: Tbox,
        terminology: Option<Terminology>,
        variables: Vec<TermId>,
        goals: Vec<Goal>,
        written_atoms: Vec<TermId>,
    ) -> Self {
        add_loops_of_superroles(&mut terms, &tbox);
        let definitions = terminology.is_none().then(|| FullDefinitions::new(&terms, &tbox, &variables));
        let (definitions, setting) = (definitions.unwrap_or_default(), Setting::Standard);
        Self { terms, variables, goals, tbox, terminology, definitions, written_atoms, setting }
    }

    /// Other goals over the theory's background.
    pub fn with_goals(theory: &Theory, goals: &[Goal]) -> Self {
        let Ontology { terms, tbox, .. } = &theory.background;
        let module = (!tbox.is_terminology(terms)).then(|| scope::sufficient_module(theory, goals)).flatten();
        let copy =
            Self::copied(terms, module.as_ref().unwrap_or(tbox), &theory.variables, goals, &theory.written_atoms);
        Self { setting: theory.setting, ..copy }
    }

    /// A problem over all of `tbox`. Its terms are copied from `from`.
    pub fn copied(from: &Terms, tbox: &Tbox, variables: &[TermId], goals: &[Goal], written_atoms: &[TermId]) -> Self {
        let (mut terms, mut copier) = (Terms::default(), Copier::default());
        let mut copy = |term| copier.copy(from, &mut terms, term);
        let variables = variables.iter().copied().map(&mut copy).collect();
        let goals: Vec<Goal> = goals.iter().map(|goal| goal.map(&mut copy)).collect();
        let tbox = tbox.map(&mut copy);
        let written_atoms = written_atoms.iter().copied().map(&mut copy).collect();
        let terminology = terms.find_name(NOTHING).is_none().then(|| Terminology::new(&mut terms, &tbox)).flatten();
        Self::of_parts(terms, tbox, terminology, variables, goals, written_atoms)
    }

    pub(super) fn has_negative_goals(&self) -> bool {
        self.goals.iter().any(Goal::is_negative)
    }

    pub(super) fn negations(&self) -> Negations {
        if !self.has_negative_goals() {
            return Negations::GroundOnTheRight;
        }
        let open = self.open_terms();
        let denied = self.goals.iter().filter(|goal| goal.is_negative()).flat_map(|goal| goal.axiom().inclusions());
        let kinds = denied.map(|(sub, sup)| match (open.contains(&sub), open.contains(&sup)) {
            (_, false) => Negations::GroundOnTheRight,
            (false, true) => Negations::Dismatching,
            (true, true) => Negations::OpenOnBothSides,
        });
        kinds.fold(Negations::GroundOnTheRight, Ord::max)
    }

    /// The terms in negative goals that may depend on a variable, also through what the axioms tell of their names.
    fn open_terms(&self) -> TermSet {
        let mut told = FxHashMap::<TermId, Vec<TermId>>::default();
        for [name, body] in self.tbox.axioms.iter().map(|axiom| axiom.sides()) {
            told.entry(name).or_default().push(body);
        }
        let mut pending =
            self.terms.subterms(self.goals.iter().filter(|goal| goal.is_negative()).flat_map(Goal::sides));
        let (mut seen, mut users) = (TermSet::from_iter(pending.iter().copied()), FxHashMap::<_, Vec<_>>::default());
        while let Some(term) = pending.pop() {
            for &next in self.terms.children(term).iter().chain(told.get(&term).into_iter().flatten()) {
                users.entry(next).or_default().push(term);
                pending.extend(seen.insert(next).then_some(next));
            }
        }
        let (mut open, mut pending) = (TermSet::from_iter(self.variables.iter().copied()), self.variables.clone());
        while let Some(term) = pending.pop() {
            pending.extend(users.remove(&term).into_iter().flatten().filter(|&user| open.insert(user)));
        }
        open
    }

    pub(super) fn mentions_nothing(&self) -> bool {
        self.terms.find_name(NOTHING).is_some()
    }

    /// Whether the goals have `owl:Nothing`, if only through `definitions`.
    pub(super) fn uses_nothing(&self, definitions: &Bindings) -> bool {
        let sides = self.goals.iter().flat_map(Goal::sides).chain(definitions.keys());
        let reached = self.terms.reachable(sides, |name| definitions.get(&name).copied());
        reached.into_iter().any(|term| self.terms.as_name(term) == Some(NOTHING))
    }

    /// The terms that a unifier must not make unsatisfiable: the variables, and what is satisfiable without it among
    /// the goals and the classes that depend on variables.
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

/// A value may have `q Self` for each role q above an r whose `r Self` the problem has. The search offers the loops that
/// are in the store, and the reasoner derives no others.
fn add_loops_of_superroles(terms: &mut Terms, tbox: &Tbox) {
    if !terms.loops().is_empty() {
        let roles = RoleHierarchy::new(&tbox.roles);
        for role in terms.loops().to_vec().into_iter().flat_map(|(role, _)| roles.above(role)) {
            terms.name(Name::loop_by(role));
        }
    }
}
