//! Unification under general axioms and role axioms: the search asks the reasoner.

mod encoding;
mod refine;
mod space;
mod unfold;

use std::sync::Arc;

use super::eliminate::Remainder;
use super::product::Product;

use super::search::Plan;
use super::split::{Part, split};
use super::{Problem, Task, Want};
use crate::limits::Reason;
use crate::ontology::{NOTHING, Tbox};
use crate::syntax::Relation;
use crate::term::{Bindings, Evaluator, Groundness, TermId, Terms};
use crate::theory::Goal;
use space::GeneralSpace;
use unfold::{Unfolded, unfold};

/// A problem whose axioms have no variables.
pub(super) struct Prepared {
    pub tbox: Tbox,
    pub variables: Vec<TermId>,
    pub goals: Vec<Goal>,
    pub eliminated: Bindings,
    /// Negative goals that keep terms satisfiable.
    guards: Vec<Goal>,
    atoms: Vec<TermId>,
    is_exact: bool,
    /// One side of each positive inclusion is ground.
    is_matching: bool,
}

impl Prepared {
    pub fn new(problem: &mut Problem, task: &Task) -> Result<Self, Reason> {
        let Unfolded { tbox, goals, definitions, is_exact } = unfold(problem);
        let bindings = if is_exact { definitions.clone() } else { Bindings::default() };
        let mut rest = Remainder { variables: problem.variables.clone(), goals, bindings };
        let mut reduced = rest.clone();
        reduced.eliminate_equations(&problem.terms);
        if task.want != Want::Local && !problem.has_negative_goals() {
            reduced.eliminate_upper_bounds(&mut problem.terms);
        }
        // Under cyclic axioms a local unifier may need X and its value to differ as terms.
        let is_reduced = is_exact && reduced.variables.len() < rest.variables.len();
        if is_reduced
            && (reduced.variables.is_empty() || tbox.find_cyclic_term(&problem.terms, &task.budget)?.is_none())
        {
            rest = reduced;
        }
        let eliminated = problem.variables.iter().filter_map(|name| Some((*name, *rest.bindings.get(name)?))).collect();
        let (guarded, mut evaluator) = (problem.guarded_terms(), Evaluator::new(Arc::new(rest.bindings)));
        let terms = &mut problem.terms;
        let guard = |term| Some(Goal::new(term, Relation::NotBelow, terms.find_name(NOTHING)?));
        let guards: Vec<Goal> = guarded.into_iter().filter_map(guard).collect();
        let mut value = |term| evaluator.value(terms, term);
        let [goals, guards] =
            [rest.goals, guards].map(|goals| goals.iter().map(|goal| goal.map(&mut value)).collect::<Vec<_>>());
        let written = problem.written_atoms.iter().copied().chain(problem.goals.iter().flat_map(Goal::sides));
        let written: Vec<TermId> = written.map(value).collect();
        let mut atoms = terms.subterms(goals.iter().flat_map(Goal::sides).chain(written).chain(tbox.sides()));
        let mut groundness = Groundness::new(&rest.variables);
        // No value may have a name whose definition leads back to a variable.
        let mut barred = Groundness::new(&definitions.keys().chain(terms.find_name(NOTHING)).collect::<Vec<_>>());
        atoms.retain(|&atom| {
            terms.is_atom(atom) && !groundness.is_variable(atom) && barred.is_ground(terms, &Bindings::default(), atom)
        });
        let mut is_ground = |term| groundness.is_ground(terms, &Bindings::default(), term);
        let is_matching = goals.iter().all(|goal| goal.sides().into_iter().any(&mut is_ground));
        Ok(Self { tbox, variables: rest.variables, goals, eliminated, guards, atoms, is_exact, is_matching })
    }

    /// The first solution of every part. `None` if there is no local unifier.
    pub fn plan(&self, problem: &mut Problem, task: &Task) -> Result<Option<Plan>, Reason> {
        let terms = &problem.terms;
        let goals = [&self.goals[..], &self.guards].concat();
        // Every matcher is below one that has only ground atoms, so the parts need none of each other's.
        let parts =
            if self.is_matching && task.want != Want::Local && !problem.has_negative_goals() && !self.tbox.has_chains()
            {
                let (mut groundness, mut parts) =
                    (Groundness::new(&self.variables), split(terms, &Bindings::default(), &self.variables, &goals));
                let of_axioms = terms.subterms(self.tbox.sides());
                for part in &mut parts {
                    part.atoms = [&terms.subterms(part.roots())[..], &of_axioms].concat();
                    part.atoms.retain(|&atom| {
                        self.atoms.binary_search(&atom).is_ok()
                            && groundness.is_ground(terms, &Bindings::default(), atom)
                    });
                }
                parts
            } else {
                vec![Part { variables: self.variables.clone(), goals, atoms: self.atoms.clone() }]
            };
        task.counters.add_plan(self.eliminated.len(), parts.len());
        let settle = |terms, parts| GeneralSpace::new(terms, &self.tbox, parts);
        let open = |from: &Terms, parts: &[Part]| GeneralSpace::open(from, &self.tbox, parts);
        let product = Product::new(&mut problem.terms, &parts, settle, open, task)?;
        Ok(product.map(|product| Plan {
            eliminated: self.eliminated.clone(),
            solutions: Box::new(product),
            gap: self.gap(problem),
        }))
    }

    /// Why local unifiers may have been missed.
    fn gap(&self, problem: &Problem) -> Option<Reason> {
        if self.is_exact { problem.gap() } else { Some(Reason::VariablesInAxioms) }
    }

    /// Why there may be a unifier although there is no local one. Negative goals are not considered.
    pub fn incompleteness(&self, problem: &Problem, task: &Task) -> Result<Option<Reason>, Reason> {
        Ok(match self.gap(problem) {
            _ if self.is_exact && self.variables.is_empty() => None,
            Some(gap) => Some(gap),
            None if self.tbox.has_chains() => Some(Reason::RoleChains),
            None if self.is_matching => None,
            None if !self.guards.is_empty() => Some(Reason::Disjointness),
            None => self.tbox.find_cyclic_term(&problem.terms, &task.budget)?.map(|_| Reason::CyclicAxioms),
        })
    }

    /// Whether a ground left side is not even below the greatest instance of its right side.
    pub fn has_failing_ground_part(&self, problem: &Problem) -> bool {
        let (mut space, goals) = self.space(problem);
        let mut inclusions = goals.iter().filter(|goal| !goal.is_negative()).flat_map(|goal| goal.axiom().inclusions());
        self.is_exact
            && inclusions.any(|(sub, sup)| {
                let greatest = space.erased(sup);
                space.is_ground(sub) && !space.entails(sub, greatest)
            })
    }

    /// A matching problem that every unifier solves, if that is a new problem for which the search is complete.
    pub fn matching_relaxation(&self, problem: &mut Problem) -> Option<Problem> {
        if self.is_matching || self.tbox.has_chains() || self.gap(problem).is_some() {
            return None;
        }
        let (terms, mut erasing) = (&mut problem.terms, Evaluator::default());
        erasing.substitute(self.variables.iter().map(|&variable| (variable, Terms::top())));
        let mut goals = Vec::new();
        for (sub, sup) in
            self.goals.iter().filter(|goal| !goal.is_negative()).flat_map(|goal| goal.axiom().inclusions())
        {
            let is_ground = erasing.value(terms, sub) == sub;
            goals.push(Goal::new(sub, Relation::Below, if is_ground { sup } else { erasing.value(terms, sup) }));
        }
        Some(Problem::copied(terms, &self.tbox, &self.variables, &goals, &[]))
    }

    fn space(&self, problem: &Problem) -> (GeneralSpace, Vec<Goal>) {
        let part = Part { variables: self.variables.clone(), goals: self.goals.clone(), atoms: Vec::new() };
        let (space, mut parts) = GeneralSpace::open(&problem.terms, &self.tbox, &[part]);
        (space, parts.swap_remove(0).goals)
    }
}
