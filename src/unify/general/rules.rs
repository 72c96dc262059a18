//! The rules that branch. Each keeps the set of unifiers, as the union over its branches.

use std::sync::Arc;

use super::above::Above;
use super::flat::{Demand, Variables, first_unmet, generators};
use super::names::Names;
use super::simplify::{Outlooks, Way, decompose, ways};
use super::state::{Inclusion, Offers, State};
use crate::limits::Reason;
use crate::term::{TermId, Terms};
use crate::unify::request::Task;

/// What the rules work with.
pub(super) struct Rules<'a, 'b> {
    pub terms: &'a mut Terms,
    pub names: &'a mut Names,
    pub outlooks: &'a mut Outlooks,
    pub above: &'a mut Above,
    pub task: &'a Task<'b>,
}

/// The branches of a goal `s ⊑ Y` whose left side has an existential atom with a variable.
pub(super) struct Descent {
    /// Y needs nothing more from that atom. If the atom is free, Y may also take it as it is.
    pub finite: Vec<State>,
    /// Y has one more atom above it. Only this can go on for ever.
    pub with_one_more: Option<State>,
}

impl Rules<'_, '_> {
    fn note(&self, pattern: &str, parts: &[TermId]) {
        self.names.note(self.task.trace.as_ref(), self.terms, pattern, parts);
    }

    /// A branch for each way of the goal that has the fewest, unless each right side is a variable.
    pub fn choose_a_way(&mut self, state: &State) -> Option<Vec<State>> {
        let goals = state.goals.iter().enumerate().filter(|(_, goal)| !self.names.is_variable(goal.1));
        let all = goals.map(|(position, &goal)| (position, ways(self.terms, self.names, self.outlooks, goal)));
        let (position, ways) = all.min_by_key(|own| own.1.len())?;
        let (lower, atom) = state.goals[position];
        self.note(&format!("Choice: {{}} <= {{}} has {} ways", ways.len()), &[lower, atom]);
        let branch = |way| match way {
            Way::Assignment(variable) => state.giving(self.terms, self.names.completed(atom), &[variable]),
            Way::Decomposition(own) => {
                let mut next = state.clone();
                next.goals.splice(position..=position, decompose(self.terms, own, atom));
                next
            }
        };
        Some(ways.into_iter().map(branch).collect())
    }

    /// The branches that leave and take the next offer, or the one that ends the offers.
    pub fn take_an_offer(&mut self, state: &State) -> Option<Vec<State>> {
        let (offers, position) = state.offers.as_ref()?;
        let mut next = State { offers: Some((offers.clone(), position + 1)), ..state.clone() };
        let Some((term, variables)) = offers.terms.get(*position) else {
            next.offers = None;
            next.substitute(self.terms, offers.rests.iter().copied());
            return Some(vec![next]);
        };
        let taken = next.giving(self.terms, *term, variables);
        Some(vec![next, taken])
    }

    /// Above a ground term, a variable is a meet of the finitely many atoms there.
    pub fn bound(&mut self, state: &State) -> Result<Option<State>, Reason> {
        let ground = state.goals.iter().filter(|goal| self.names.is_ground(self.terms, goal.0));
        let Some(&(lower, variable)) = Vec::from_iter(ground).into_iter().min_by_key(|goal| self.terms.depth(goal.0))
        else {
            return Ok(None);
        };
        self.note("Bound: {} is one of the terms above {}", &[variable, lower]);
        let atoms = self.above.atoms(self.terms, self.names, lower, &self.task.budget)?;
        let terms = atoms.into_iter().map(|atom| (atom, vec![variable])).collect();
        Ok(Some(State {
            offers: Some((Arc::new(Offers { terms, rests: vec![(variable, Terms::top())] }), 0)),
            ..state.clone()
        }))
    }

    /// Applies to the first goal `s ⊑ Y` that has an atom `r(C)` with a variable on its left.
    pub fn descend(&mut self, state: &State) -> Option<Descent> {
        let (position, atom) = state.goals.iter().enumerate().find_map(|(position, &(lower, _))| {
            let mut atoms = self.terms.conjuncts(lower).iter().copied();
            atoms
                .find(|&atom| !self.names.is_variable(atom) && !self.names.is_ground(self.terms, atom))
                .map(|atom| (position, atom))
        })?;
        let (lower, variable) = state.goals[position];
        self.note("Descent on {} <= {}: the right side has one more atom above {}, or none", &[lower, variable, atom]);
        let rest = Vec::from_iter(self.terms.conjuncts(lower).iter().copied().filter(|&own| own != atom));
        let mut without = state.clone();
        without.goals[position].0 = self.terms.meet(&rest);
        // The atom that the variable gains is settled, so the old goal is only about the rest of the variable.
        let gaining = |terms: &mut Terms, state: &State, gained| {
            let mut next = state.giving(terms, gained, &[variable]);
            next.goals[position].1 = variable;
            next
        };
        if self.terms.is_free_atom(atom) {
            let is_inside = self.names.variables_in(self.terms, [atom]).contains(&variable);
            let with = (!is_inside).then(|| gaining(self.terms, &without, atom));
            return Some(Descent { finite: [without].into_iter().chain(with).collect(), with_one_more: None });
        }
        let arguments = self.terms.arguments(atom);
        let fresh: Vec<TermId> =
            (0..arguments.len()).map(|at| self.names.fresh(self.terms, state.fresh + at)).collect();
        let mut deeper = State { fresh: state.fresh + fresh.len(), ..state.clone() };
        deeper.goals.extend(arguments.into_iter().zip(fresh.iter().copied()));
        let gained = self.terms.with_arguments(atom, &fresh);
        Some(Descent { finite: vec![without], with_one_more: Some(gaining(self.terms, &deeper, gained)) })
    }

    /// Solves goals whose left sides have only variables and ground atoms.
    pub fn solve_flat(&mut self, state: &State) -> Result<State, Reason> {
        let budget = &self.task.budget;
        let (mut demands, mut grounds, mut variables) = (Vec::new(), Vec::new(), Variables::new());
        for &(lower, variable) in &state.goals {
            let (suppliers, ground): (Vec<TermId>, Vec<TermId>) =
                self.terms.conjuncts(lower).iter().partition(|&&atom| self.names.is_variable(atom));
            variables.extend(suppliers.iter().chain([&variable]));
            demands.push(Demand { variable, suppliers });
            grounds.push(self.terms.meet(&ground));
        }
        // Each set that can share any term gets a fresh variable.
        let shared = generators(&variables, &demands, budget)?;
        let fresh: Vec<TermId> = (0..shared.len()).map(|at| self.names.fresh(self.terms, state.fresh + at)).collect();
        let own = |variable| {
            Vec::from_iter(shared.iter().zip(&fresh).filter(|own| own.0.contains(&variable)).map(|own| *own.1))
        };
        let rests: Vec<Inclusion> =
            variables.iter().map(|&variable| (variable, self.terms.meet(&own(variable)))).collect();
        rests
            .iter()
            .for_each(|&(variable, rest)| self.note("Sharing: {} is {} and some ground atoms", &[variable, rest]));
        // A ground atom can be shared by more sets, because the goals whose ground part is below it ask for nothing.
        let (all, mut terms) = (self.terms.meet(&grounds), Vec::new());
        for atom in self.above.atoms(self.terms, self.names, all, budget)? {
            let left = demands.iter().zip(&grounds).filter(|own| !self.terms.is_below(*own.1, atom));
            let sets = generators(&variables, &Vec::from_iter(left.map(|own| own.0.clone())), budget)?;
            let new = sets.into_iter().filter(|set| first_unmet(&demands, set).is_some());
            terms.extend(new.map(|set| (atom, Vec::from_iter(set))));
        }
        let offers = Some((Arc::new(Offers { terms, rests }), 0));
        Ok(State { values: state.values.clone(), goals: Vec::new(), offers, fresh: state.fresh + fresh.len() })
    }
}
