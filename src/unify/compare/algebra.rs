//! Terms, read with their variables and their background.

use std::sync::Arc;

use super::axioms::GroundAxioms;
use super::fresh::{Filler, FreshNames};
use super::height::{Height, Heights, elements_on_cycles};
use super::top_level::{TopLevel, TopLevelRef, TopLevels};
use crate::limits::Reason;
use crate::reasoner::{Fixpoints, Reasoner, Tbox};
use crate::term::{Atom, Bindings, Evaluator, Groundness, Position, TermId, Terms, Units};
use crate::theory::Goal;
use crate::unify::problem::Terminology;

/// All that an [`Algebra`] keeps between two uses. It must always be attached to the same store.
pub(in crate::unify) struct AlgebraState {
    terminology: Terminology,
    /// `None` if the background is just the terminology.
    axioms: Option<Box<GroundAxioms>>,
    groundness: Groundness,
    units: Units,
    /// It is found out on first use.
    concludes_unit: Option<bool>,
    top_levels: TopLevels,
    /// For a variable, a ground term that a goal puts below it. The variable has nothing that this term lacks.
    lower_bounds: Bindings,
    evaluator: Evaluator,
    fresh: FreshNames,
    heights: Heights,
    /// They are listed on first use.
    elements_on_cycles: Option<Arc<[TermId]>>,
}

impl AlgebraState {
    pub fn new(terminology: Terminology, axioms: Option<GroundAxioms>, variables: &[TermId]) -> Self {
        Self {
            top_levels: TopLevels::new(&terminology, variables),
            evaluator: Evaluator::new(terminology.definitions.clone()),
            terminology,
            axioms: axioms.map(Box::new),
            groundness: Groundness::new(variables),
            units: Units::default(),
            concludes_unit: None,
            lower_bounds: Bindings::default(),
            fresh: FreshNames::default(),
            heights: Heights::default(),
            elements_on_cycles: None,
        }
    }

    pub fn attach<'a>(&'a mut self, terms: &'a mut Terms) -> Algebra<'a> {
        Algebra { terms, state: self }
    }
}

/// A term store with its variables, its definitions and its ground axioms.
pub(in crate::unify) struct Algebra<'a> {
    pub terms: &'a mut Terms,
    state: &'a mut AlgebraState,
}

// What a term is.
impl Algebra<'_> {
    /// The kind of `term`. `None` for a meet, and for a name that is short for something else.
    pub fn atom(&self, term: TermId) -> Option<Atom> {
        match self.terms.atom(term)? {
            Atom::Constant(_) if self.is_variable(term) => Some(Atom::Variable),
            Atom::Constant(_) if self.definition(term).is_some() => None,
            atom @ (Atom::Variable | Atom::Constant(_) | Atom::Existential(..)) => Some(atom),
        }
    }

    /// Whether `term` is an atom that a variable can be assigned.
    pub fn is_assignable(&self, term: TermId) -> bool {
        match self.atom(term) {
            Some(Atom::Constant(_) | Atom::Existential(..)) => true,
            Some(Atom::Variable) | None => false,
        }
    }

    pub fn is_variable(&self, term: TermId) -> bool {
        self.state.groundness.is_variable(term)
    }

    pub fn is_ground(&mut self, term: TermId) -> bool {
        self.state.groundness.is_ground(self.terms, &self.state.terminology.definitions, term)
    }

    /// Whether the unit occurs in `term`, also through definitions.
    pub fn has_unit(&mut self, term: TermId) -> bool {
        self.state.units.occur_in(self.terms, &self.state.terminology.definitions, term)
    }

    /// Whether the unit occurs in a filler on the right side of an axiom.
    pub fn concludes_unit(&mut self) -> bool {
        let AlgebraState { axioms, units, terminology, concludes_unit, .. } = self.state;
        let mut right_sides = axioms.iter().flat_map(|axioms| axioms.tbox.inclusions()).map(|(_, sup)| sup);
        let has_unit = |sup| sup != Terms::top() && units.occur_in(self.terms, &terminology.definitions, sup);
        *concludes_unit.get_or_insert_with(|| right_sides.any(has_unit))
    }

    /// The variables of `terms`, also through definitions.
    pub fn variables_in(&self, terms: impl IntoIterator<Item = TermId>) -> Vec<TermId> {
        let body = |name| self.definition(name).filter(|_| !self.state.groundness.is_known_ground(name));
        let mut reached = self.terms.reachable(terms, body);
        reached.retain(|&term| self.is_variable(term));
        reached
    }

    pub fn terminology(&self) -> &Terminology {
        &self.state.terminology
    }

    pub fn definition(&self, name: TermId) -> Option<TermId> {
        self.state.terminology.definitions.get(&name).copied()
    }

    /// What a variable gets when it takes `atom`. For a marker that is its primitive name, and otherwise `atom` itself.
    pub fn owned(&self, atom: TermId) -> TermId {
        self.state.terminology.owners.get(&atom).copied().unwrap_or(atom)
    }

    /// What `term` demands on the right of `⊑`.
    pub fn upper(&mut self, term: TermId) -> TopLevelRef {
        self.written_top_level(term, Position::Upper)
    }

    /// The atoms of `term` through its definitions, without those that axioms add.
    pub(super) fn written_top_level(&mut self, term: TermId, position: Position) -> TopLevelRef {
        self.state.top_levels.get(self.terms, term, position)
    }

    /// Takes note of a goal that the search will enforce.
    pub fn assume(&mut self, goal: &Goal) {
        if !goal.is_negative() && self.is_variable(goal.right) && self.is_ground(goal.left) {
            self.state.lower_bounds.get_or_insert_with(goal.right, || goal.left);
        }
    }

    /// A ground term that an assumed goal puts below `variable`.
    pub(super) fn lower_bound(&self, variable: TermId) -> Option<TermId> {
        self.state.lower_bounds.get(&variable).copied()
    }
}

// What the axioms add.
impl Algebra<'_> {
    pub fn axioms(&self) -> Option<&GroundAxioms> {
        self.state.axioms.as_deref()
    }

    /// The axioms together with the store, which their reasoner needs.
    pub fn reasoning(&mut self) -> Option<(&mut Terms, &mut GroundAxioms)> {
        Some((self.terms, self.state.axioms.as_deref_mut()?))
    }

    /// Fails once the reasoner has outgrown its limit.
    pub fn check_size(&self) -> Result<(), Reason> {
        if self.axioms().is_some_and(|axioms| axioms.reasoner.is_full()) { Err(Reason::TooLarge) } else { Ok(()) }
    }

    /// `owl:Nothing`, if a term can be unsatisfiable.
    pub fn nothing(&self) -> Option<TermId> {
        self.axioms()?.nothing
    }

    /// What `term` offers on the left of `⊑`.
    pub fn lower(&mut self, term: TermId) -> TopLevelRef {
        let AlgebraState { terminology, axioms, groundness, top_levels, .. } = self.state;
        let Some(axioms) = axioms else { return top_levels.get(self.terms, term, Position::Lower) };
        let term = top_levels.unalias(term);
        let GroundAxioms { reasoner, top_levels, .. } = &mut **axioms;
        let top_level = top_levels.get_or_insert_with(term, || {
            let context = reasoner.context(self.terms, term);
            let mut top_level = TopLevel { term, context: Some(context), ..TopLevel::default() };
            if !groundness.is_ground(self.terms, &terminology.definitions, term) {
                top_level.variables.extend(reasoner.derived(context).filter(|&term| groundness.is_variable(term)));
            }
            top_level.existentials.extend(reasoner.told_existentials(context));
            top_level.variables.sort_unstable();
            top_level.existentials.sort_unstable();
            Arc::new(top_level)
        });
        TopLevelRef::Stored(top_level.clone())
    }

    /// The names above `term` as it stands, sorted. Defined ones may be missing.
    pub fn names_above(&mut self, term: TermId) -> Vec<TermId> {
        let lower = self.lower(term);
        let Some((context, axioms)) = lower.context.zip(self.axioms()) else { return lower.constants.to_vec() };
        let mut names =
            Vec::from_iter(axioms.reasoner.derived(context).filter(|&own| self.terms.as_name(own).is_some()));
        names.sort_unstable();
        names
    }

    /// Whether `lower` is below `term` as it stands, with no look into fillers.
    pub(super) fn has(&self, lower: &TopLevel, term: TermId) -> bool {
        if let Some((context, axioms)) = lower.context.zip(self.axioms()) {
            return axioms.reasoner.has_derived(context, term);
        }
        match self.terms.atom(term) {
            Some(Atom::Existential(..)) => lower.existentials.binary_search(&term).is_ok(),
            Some(Atom::Constant(_)) => lower.constants.binary_search(&term).is_ok(),
            Some(Atom::Variable) | None => false,
        }
    }

    /// What is at the end of the link that the existential `atom` gives: its filler, and the ranges of its role.
    pub fn filler(&mut self, atom: TermId) -> TermId {
        let Some((role, filler)) = self.terms.as_apply(atom) else { return atom };
        match self.state.axioms.as_ref().map_or(&[][..], |axioms| axioms.reasoner.ranges(role)) {
            [] => filler,
            ranges => self.terms.meet(&[ranges, &[filler]].concat()),
        }
    }

    /// Whether `atom` is existential, and can hold by a loop.
    pub fn may_hold_by_a_loop(&self, atom: TermId) -> bool {
        let role = self.terms.as_apply(atom).zip(self.axioms());
        role.is_some_and(|((role, _), axioms)| axioms.looping_roles.contains(&role))
    }

    /// Whether `term` is unsatisfiable under every substitution.
    pub fn is_unsatisfiable(&mut self, term: TermId) -> bool {
        let term = self.unalias(term);
        let axioms = self.state.axioms.as_mut().filter(|axioms| axioms.nothing.is_some());
        axioms.is_some_and(|axioms| !axioms.reasoner.is_satisfiable(self.terms, term))
    }

    pub(super) fn unalias(&mut self, term: TermId) -> TermId {
        self.state.top_levels.unalias(term)
    }

    /// Whether the background entails `sub ⊑ sup`. Without axioms, both must be free of defined names.
    pub fn entails(&mut self, sub: TermId, sup: TermId) -> bool {
        match &mut self.state.axioms {
            Some(axioms) => axioms.reasoner.entails(self.terms, sub, sup),
            None => self.terms.is_below(sub, sup),
        }
    }

    /// Whether the ground `term` is below `premise` by a derivation that does not go through `owl:Nothing`.
    pub fn meets(&mut self, term: TermId, premise: TermId) -> bool {
        self.reasoning().is_some_and(|(terms, axioms)| {
            let context = axioms.reasoner.context(terms, term);
            axioms.reasoner.has_derived(context, premise)
        })
    }

    /// The height of the ground `term`.
    pub fn height(&mut self, term: TermId) -> Height {
        let AlgebraState { axioms: Some(axioms), heights, .. } = self.state else {
            let written_out = self.instance(term);
            return Height::Finite(self.terms.depth(written_out));
        };
        let element = axioms.reasoner.context(self.terms, term);
        heights.of(&axioms.reasoner, element)
    }

    /// Ground terms of which one is below each u with `u ⊑ r1(…rn(u))`. `None` if a value can bring a cycle of its own,
    /// by a loop or by a primitive name whose definition has a variable.
    pub fn elements_on_cycles(&mut self) -> Option<Arc<[TermId]>> {
        if self.state.elements_on_cycles.is_none() {
            let primitive = Vec::from_iter(self.terminology().owners.values().copied());
            if !self.terms.loops().is_empty() || primitive.into_iter().any(|name| !self.is_ground(name)) {
                return None;
            }
            let (terms, GroundAxioms { reasoner, tbox, .. }) = self.reasoning()?;
            self.state.elements_on_cycles = Some(elements_on_cycles(terms, reasoner, tbox).into());
        }
        self.state.elements_on_cycles.clone()
    }

    /// Subsumption under the values `lower` on the left and `upper` on the right, which may be cyclic.
    pub fn fixpoints<'b>(&self, lower: &Bindings, upper: &'b Bindings) -> Fixpoints<'b> {
        let Some(axioms) = self.axioms() else {
            let definitions = self.state.terminology.definitions.clone();
            let plain = Reasoner::with_definitions(self.terms, &Tbox::default(), definitions);
            return Fixpoints::new(self.terms, &plain, lower, upper);
        };
        Fixpoints::new(self.terms, &axioms.reasoner, lower, upper)
    }
}

// The present substitution.
impl Algebra<'_> {
    /// Sets the present substitution. It must cover the variables of the terms that it is applied to.
    pub fn substitute(&mut self, values: impl IntoIterator<Item = (TermId, TermId)>) {
        self.state.evaluator.substitute(values);
    }

    /// Whether the present substitution closes a cycle below `roots`. Then it must not be applied.
    pub(super) fn has_cycle_below(&self, roots: Vec<TermId>) -> bool {
        let AlgebraState { evaluator, groundness, .. } = &*self.state;
        let binding = |name| evaluator.binding(name).filter(|_| !groundness.is_known_ground(name));
        self.terms.find_cycle(roots, binding).is_some()
    }

    /// `term` under the present substitution, with no defined name left.
    pub fn instance(&mut self, term: TermId) -> TermId {
        self.state.evaluator.value(self.terms, term)
    }

    /// Whether `sub ⊑ sup` holds under the present substitution.
    pub fn instance_entails(&mut self, sub: TermId, sup: TermId) -> bool {
        let [sub, sup] = [sub, sup].map(|side| self.instance(side));
        self.entails(sub, sup)
    }

    /// Whether the present substitution satisfies `goals`.
    pub fn solves(&mut self, goals: &[Goal]) -> bool {
        goals.iter().all(|goal| goal.holds(|sub, sup| self.instance_entails(sub, sup)))
    }

    /// The variables that the instance of `term` depends on, under the present substitution.
    pub fn variables_behind(&self, term: TermId) -> Vec<TermId> {
        let mut reached = self.terms.reachable([term], |name| self.state.evaluator.binding(name));
        reached.retain(|&term| self.is_variable(term));
        reached
    }
}

// The names that a search makes up.
impl Algebra<'_> {
    pub fn fresh(&self) -> &FreshNames {
        &self.state.fresh
    }

    /// The same, with the store in which they can be replaced.
    pub fn fresh_with_terms(&mut self) -> (&FreshNames, &mut Terms) {
        (&self.state.fresh, self.terms)
    }

    /// A constant that the problem lacks, for `variable` to have and `sub` not.
    pub fn fresh_constant(&mut self, sub: TermId, variable: TermId) -> TermId {
        let claim = (!self.is_ground(sub)).then_some((sub, variable));
        self.state.fresh.constant(self.terms, claim)
    }

    pub fn auxiliary_variable(&mut self, filler: Filler) -> TermId {
        let variable = self.state.fresh.variable(self.terms, filler);
        self.state.groundness.add_variable(variable);
        self.state.top_levels.add_variable(variable);
        variable
    }
}
