//! A problem in a term store of its own, with just the background that can matter.

use std::sync::Arc;

use super::scope::Scope;
use crate::limits::Reason;
use crate::ontology::{Definition, NOTHING, Ontology, Reasoner, Tbox};
use crate::term::{Bindings, Copier, TermId, Terms};
use crate::theory::{Goal, Theory};

/// Acyclic definitions. A primitive `A ⊑ C` is `A ≡ A' ⊓ C`, with a fresh marker A' (section 2.3 of the paper).
#[derive(Clone, Default)]
pub(crate) struct Terminology {
    pub definitions: Arc<Bindings>,
    /// From each marker to its primitive name, which stands in for it in values.
    pub owners: Bindings,
}

impl Terminology {
    /// `None` unless the axioms are acyclic definitions.
    pub fn new(terms: &mut Terms, tbox: &Tbox) -> Option<Self> {
        let told = tbox.as_definitions(terms)?;
        Self::unless_cyclic(terms, told)
    }

    fn unless_cyclic(terms: &mut Terms, told: Vec<(TermId, Definition)>) -> Option<Self> {
        let (mut definitions, mut owners, mut names) = (Bindings::default(), Bindings::default(), Vec::new());
        for (name, definition) in told {
            let body = match definition {
                Definition::Full(body) => body,
                Definition::Primitive(mut parts) => {
                    let marker = terms.name(terms.as_name(name)?.marker());
                    owners.insert(marker, name);
                    parts.push(marker);
                    terms.meet(&parts)
                }
            };
            definitions.insert(name, body);
            names.push(name);
        }
        let is_acyclic = terms.find_cycle(names, |name| definitions.get(&name).copied()).is_none();
        is_acyclic.then(|| Self { definitions: Arc::new(definitions), owners })
    }
}

#[derive(Clone)]
pub(crate) struct Problem {
    pub terms: Terms,
    pub variables: Vec<TermId>,
    pub goals: Vec<Goal>,
    pub tbox: Tbox,
    /// The same axioms, if they are acyclic definitions.
    pub terminology: Option<Terminology>,
    /// Atoms that local unifiers may use besides those of the goals and the background.
    pub written_atoms: Vec<TermId>,
    pub(super) scope: Scope,
}

impl Problem {
    /// The theory's own problem.
    pub fn new(theory: &Theory) -> Self {
        Self::over_terminology(theory).unwrap_or_else(|| Self::with_goals(theory, &theory.goals))
    }

    /// A terminology is kept whole, and to clone a whole store costs far less than to add its terms one by one.
    fn over_terminology(theory: &Theory) -> Option<Self> {
        let Ontology { terms, tbox, .. } = &theory.background;
        let told = terms.find_name(NOTHING).is_none().then(|| tbox.as_definitions(terms))??;
        let mut terms = terms.clone();
        Some(Self {
            terminology: Some(Terminology::unless_cyclic(&mut terms, told)?),
            terms,
            variables: theory.variables.clone(),
            goals: theory.goals.clone(),
            tbox: tbox.clone(),
            written_atoms: theory.written_atoms.clone(),
            scope: Scope::Sufficient,
        })
    }

    pub fn with_goals(theory: &Theory, goals: &[Goal]) -> Self {
        let from = &theory.background.terms;
        let (tbox, scope) = Scope::select(theory, goals);
        let mut problem = Self::copied(from, &tbox, &theory.variables, goals, &theory.written_atoms);
        problem.scope = scope;
        problem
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
        Self { terms, variables, goals, tbox, terminology, written_atoms, scope: Scope::Sufficient }
    }

    pub(super) fn has_negative_goals(&self) -> bool {
        self.goals.iter().any(Goal::is_negative)
    }

    /// The terms that a unifier must not make unsatisfiable: the variables, and what is satisfiable without it among
    /// the goals and the classes that depend on variables.
    pub(super) fn guarded_terms(&self) -> Vec<TermId> {
        if self.terms.find_name(NOTHING).is_none() {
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

    /// Why the background that was left out could hold more unifiers.
    pub(super) fn gap(&self) -> Option<Reason> {
        (self.scope == Scope::Neighbourhood).then_some(Reason::ModuleOnly)
    }
}
