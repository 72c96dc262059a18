//! Variables whose value the goals dictate. They are solved by sharing, with no search.

use smallvec::{SmallVec, smallvec};

use crate::graph::strong_components;
use crate::syntax::Relation;
use crate::term::{Bindings, Groundness, TermId, TermMap, TermSet, Terms, Units};
use crate::theory::Goal;
use crate::unify::request::Want;
use crate::unify::strategy::{Strategy, Values};

/// A problem in the course of elimination.
pub(in crate::unify) struct Remainder {
    pub variables: Vec<TermId>,
    pub goals: Vec<Goal>,
    /// The definitions, and the values of eliminated variables. Together they are acyclic.
    pub bindings: Bindings,
}

/// For some variables a value, with the positions of the goals that it settles.
type Proposals = TermMap<(TermId, Numbers)>;
type Numbers = SmallVec<[usize; 2]>;

impl Remainder {
    pub fn eliminate(&mut self, terms: &mut Terms, strategy: Strategy) {
        let proposals = self.by_equations();
        self.accept(terms, proposals, strategy);
        if strategy.raises_to_upper_bounds() {
            let proposals = self.by_upper_bounds(terms);
            self.accept(terms, proposals, strategy);
        }
    }

    /// Takes only the step that keeps all unifiers, and not just the minimal ones.
    pub fn solve_equations(&mut self, terms: &Terms) {
        self.bind(self.acyclic(terms, self.by_equations()));
    }

    /// `X = t` is solved by `X := t`.
    fn by_equations(&self) -> Proposals {
        let variables: TermSet = self.variables.iter().copied().collect();
        let mut proposals = Proposals::default();
        for (number, goal) in self.goals.iter().enumerate().filter(|(_, goal)| goal.relation == Relation::Equal) {
            let is_open = |(name, _): &(TermId, TermId)| variables.contains(name) && !proposals.contains_key(name);
            if let Some((name, value)) = [(goal.left, goal.right), (goal.right, goal.left)].into_iter().find(is_open) {
                proposals.insert(name, (value, smallvec![number]));
            }
        }
        proposals
    }

    /// If X stands on the left only in goals `X ⊑ t`, every minimal unifier makes it the meet of those t.
    ///
    /// Raising X harms no other goal then, unless a negative one has it on its right, or it is under a free symbol.
    fn by_upper_bounds(&self, terms: &mut Terms) -> Proposals {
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
        if terms.has_free_symbols() {
            let all =
                terms.reachable(self.goals.iter().flat_map(Goal::sides), |name| self.bindings.get(&name).copied());
            lower_sides.extend(all.into_iter().filter(|&term| terms.is_free_atom(term)));
        }
        for term in terms.reachable(lower_sides, |name| self.bindings.get(&name).copied()) {
            bounds.remove(&term);
        }
        let mut proposals = Proposals::default();
        for (name, numbers) in self.variables.iter().filter_map(|name| Some((*name, bounds.remove(name)?))) {
            let uppers: Vec<TermId> = numbers.iter().map(|&number| self.goals[number].right).collect();
            proposals.insert(name, (terms.meet(&uppers), numbers));
        }
        proposals
    }

    /// Binds the proposals that `strategy` allows. The others are left to the search.
    fn accept(&mut self, terms: &Terms, mut proposals: Proposals, strategy: Strategy) {
        // A value `t(Y)` for X would keep Y from having an atom with X, which a unifier may need.
        if strategy.has_cyclic_roles {
            let mut groundness = Groundness::new(&self.variables);
            proposals.retain(|_, &(value, _)| groundness.is_ground(terms, &self.bindings, value));
        }
        if strategy.values == Values::WithoutTop {
            let mut units = Units::default();
            proposals.retain(|_, &(value, _)| !units.occur_in(terms, &self.bindings, value));
        }
        let mut proposals = self.acyclic(terms, proposals);
        // With `X := g(Y)`, each value of Y gives a minimal unifier. The search sees that only if it still has X.
        if strategy.has_open_free_atoms && strategy.want == Want::Minimal {
            let all: Bindings =
                self.bindings.pairs().chain(proposals.iter().map(|(name, own)| (name, own.0))).collect();
            let rest = Vec::from_iter(self.variables.iter().copied().filter(|name| !proposals.contains_key(name)));
            let mut groundness = Groundness::new(&rest);
            proposals.retain(|&name, _| groundness.is_ground(terms, &all, name));
        }
        self.bind(proposals);
    }

    /// The proposals that lie on no cycle.
    fn acyclic(&self, terms: &Terms, mut proposals: Proposals) -> Proposals {
        let value = |name| self.bindings.get(&name).copied().or_else(|| Some(proposals.get(&name)?.0));
        // Cycles are rare, and this test looks only at the terms below the proposals.
        if terms.find_cycle(proposals.keys(), value).is_some() {
            let successors =
                |term: usize| terms.children(term.into()).iter().copied().chain(value(term.into())).map(usize::from);
            let components = strong_components(terms.len(), successors);
            proposals.retain(|&name, (value, _)| components[usize::from(name)] != components[usize::from(*value)]);
        }
        proposals
    }

    fn bind(&mut self, proposals: Proposals) {
        let mut is_settled = vec![false; self.goals.len()];
        proposals.values().flat_map(|(_, numbers)| numbers).for_each(|&number| is_settled[number] = true);
        let mut is_settled = is_settled.into_iter();
        self.goals.retain(|_| is_settled.next() == Some(false));
        self.variables.retain(|name| !proposals.contains_key(name));
        self.bindings.extend(proposals.iter().map(|(name, &(value, _))| (name, value)));
    }
}
