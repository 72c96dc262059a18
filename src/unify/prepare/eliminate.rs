//! Variables whose value the goals dictate. They are solved by sharing, with no search.

use smallvec::{SmallVec, smallvec};

use crate::graph::strong_components;
use crate::syntax::Relation;
use crate::term::{Bindings, Groundness, TermId, TermMap, TermSet, Terms, Units};
use crate::theory::Goal;

/// A problem in the course of elimination.
#[derive(Clone)]
pub(super) struct Remainder {
    pub variables: Vec<TermId>,
    pub goals: Vec<Goal>,
    /// The definitions, and the values of eliminated variables. Together they are acyclic.
    pub bindings: Bindings,
    /// Under cyclic axioms, a value `t(Y)` for X would keep Y from having an atom with X, which a unifier may need.
    pub takes_only_ground_values: bool,
    /// Whether a value in which the unit occurs is left to the search.
    pub takes_no_unit: bool,
}

/// A value for a variable, and the goals that it settles.
type Proposals = TermMap<(TermId, Numbers)>;
type Numbers = SmallVec<[usize; 2]>;

impl Remainder {
    /// Solves `X = t` by `X := t`.
    pub fn eliminate_equations(&mut self, terms: &Terms) {
        let variables: TermSet = self.variables.iter().copied().collect();
        let mut proposals = Proposals::default();
        for (number, goal) in self.goals.iter().enumerate().filter(|(_, goal)| goal.relation == Relation::Equal) {
            let is_open = |(name, _): &(TermId, TermId)| variables.contains(name) && !proposals.contains_key(name);
            if let Some((name, value)) = [(goal.left, goal.right), (goal.right, goal.left)].into_iter().find(is_open) {
                proposals.insert(name, (value, smallvec![number]));
            }
        }
        self.accept(terms, proposals);
    }

    /// If X stands on the left only in goals `X ⊑ t`, every minimal unifier makes it the meet of those t.
    ///
    /// Raising X harms no other goal then, unless a negative one has it on its right.
    pub fn eliminate_upper_bounds(&mut self, terms: &mut Terms) {
        let mut bounds: TermMap<Numbers> = self.variables.iter().map(|&name| (name, Numbers::new())).collect();
        let mut lower_sides = Vec::new();
        for (number, goal) in self.goals.iter().enumerate() {
            if goal.relation == Relation::Below && bounds.contains_key(&goal.left) {
                bounds.get_or_insert_with(goal.left, Numbers::new).push(number);
            } else {
                lower_sides.extend(goal.axiom().inclusions().map(|(sub, _)| sub));
                lower_sides.extend(goal.is_negative().then_some(goal.right));
            }
        }
        for term in terms.reachable(lower_sides, |name| self.bindings.get(&name).copied()) {
            bounds.remove(&term);
        }
        let mut proposals = Proposals::default();
        for (name, numbers) in self.variables.iter().filter_map(|name| Some((*name, bounds.remove(name)?))) {
            let uppers: Vec<TermId> = numbers.iter().map(|&number| self.goals[number].right).collect();
            proposals.insert(name, (terms.meet(&uppers), numbers));
        }
        self.accept(terms, proposals);
    }

    /// Binds the proposals that lie on no cycle.
    fn accept(&mut self, terms: &Terms, mut proposals: Proposals) {
        if self.takes_only_ground_values {
            let mut groundness = Groundness::new(&self.variables);
            proposals.retain(|_, &(value, _)| groundness.is_ground(terms, &self.bindings, value));
        }
        if self.takes_no_unit {
            let mut units = Units::default();
            proposals.retain(|_, &(value, _)| !units.occur_in(terms, &self.bindings, value));
        }
        let value = |name| self.bindings.get(&name).copied().or_else(|| Some(proposals.get(&name)?.0));
        // Cycles are rare, and this test looks only at the terms below the proposals.
        if terms.find_cycle(proposals.keys(), value).is_some() {
            let successors =
                |term: usize| terms.children(term.into()).iter().copied().chain(value(term.into())).map(usize::from);
            let components = strong_components(terms.len(), successors);
            proposals.retain(|&name, (value, _)| components[usize::from(name)] != components[usize::from(*value)]);
        }
        let mut is_settled = vec![false; self.goals.len()];
        proposals.values().flat_map(|(_, numbers)| numbers).for_each(|&number| is_settled[number] = true);
        let mut is_settled = is_settled.into_iter();
        self.goals.retain(|_| is_settled.next() == Some(false));
        self.variables.retain(|name| !proposals.contains_key(name));
        self.bindings.extend(proposals.iter().map(|(name, &(value, _))| (name, value)));
    }
}
