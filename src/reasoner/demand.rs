//! The terms of an ontology that a goal with a ground right side can demand of the variables on its left.
//!
//! An element is a left side, or a filler within one, that has a variable. An atom holds at an element because one of its
//! names or variables implies it, because a link leads to an element where a filler holds, or because a premise holds that
//! adds it. This follows those three ways back from the right sides, and assumes that each may work.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::context::ContextId;
use super::model::Reasoner;
use super::premises::{PremiseId, PremiseIndex};
use crate::term::{Bindings, Copier, Groundness, Role, TermId, TermMap, TermSet, Terms, Twins};

/// Adds to the store `question` all that the inclusions in `goals` can demand of `variables`, which are not in `ontology`.
///
/// Their right sides must be ground. `None` if chains of roles give endlessly many such terms.
pub(crate) fn add_demands(
    (ontology, index): (&Terms, &PremiseIndex),
    question: &mut Terms,
    variables: &[TermId],
    goals: &[(TermId, TermId)],
) -> Option<()> {
    let mut search = Search {
        ontology,
        index,
        reasoner: index.reasoner.with_axioms(ontology, &[]),
        question,
        groundness: Groundness::new(variables),
        twins: Twins::default(),
        copier: Copier::default(),
        wanted: BTreeMap::new(),
    };
    goals.iter().for_each(|&(sub, sup)| search.wanted.entry((sub, None)).or_default().push(sup));
    // A filler has a smaller id than the terms around it, so each element is visited once.
    while let Some(((term, role), uppers)) = search.wanted.pop_last() {
        search.visit(term, role, &uppers)?;
    }
    Some(())
}

struct Search<'a> {
    ontology: &'a Terms,
    index: &'a PremiseIndex,
    reasoner: Reasoner,
    question: &'a mut Terms,
    groundness: Groundness,
    twins: Twins,
    copier: Copier,
    /// For each element still to visit, with the role of the link to it, the terms that may have to hold there.
    wanted: BTreeMap<(TermId, Option<Role>), Vec<TermId>>,
}

/// What an element has before any premise is met.
struct Element {
    /// The contexts of its names, of its ranges and of the unit.
    given: SmallVec<[ContextId; 4]>,
    /// The roles that its own links may imply.
    linked: FxHashSet<Role>,
    variables: usize,
}

impl Search<'_> {
    fn visit(&mut self, term: TermId, role: Option<Role>, uppers: &[TermId]) -> Option<()> {
        let ranges = role.map_or(&[][..], |role| self.index.reasoner.ranges(role));
        // A variable alone needs no premise, as it can take the wanted terms themselves.
        if self.groundness.is_variable(term) && ranges.is_empty() {
            return Some(());
        }
        let element = self.element(term, ranges);
        let (mut known, mut foreign) = (Vec::new(), Vec::new());
        for atom in Vec::from_iter(uppers.iter().flat_map(|&upper| self.question.conjuncts(upper)).copied()) {
            match (self.twins.find(self.question, self.ontology, atom), self.question.as_apply(atom)) {
                (Some(name), None) => known.extend(self.index.atoms(self.ontology, name)),
                (Some(twin), Some(_)) if self.index.knows(twin) => known.push(twin),
                (_, link) => foreign.extend(link),
            }
        }
        let premises = Vec::from_iter(foreign.iter().flat_map(|&(role, _)| self.index.leading_to_role(role)));
        let mut links = foreign;
        for atom in self.needed_atoms(&element, known, premises) {
            if element.variables > 0 {
                self.copier.copy(self.ontology, self.question, atom);
            }
            if let Some((role, filler)) = self.ontology.as_apply(atom).filter(|(role, _)| element.linked.contains(role))
            {
                links.push((role, self.copier.copy(self.ontology, self.question, filler)));
            }
        }
        self.pass_down(term, links)
    }

    fn element(&mut self, term: TermId, ranges: &[TermId]) -> Element {
        let (mut given, mut linked, mut variables) = ([ranges, &[Terms::top()]].concat(), FxHashSet::default(), 0);
        let roles = self.index.reasoner.roles();
        for &atom in self.question.conjuncts(term) {
            match self.question.as_apply(atom) {
                Some((role, _)) => linked.extend(roles.above(role).chain(roles.implied_by_paths_from(role))),
                None if self.groundness.is_variable(atom) => variables += 1,
                None => given.extend(self.twins.find(self.question, self.ontology, atom)),
            }
        }
        let given = given.into_iter().map(|part| self.reasoner.context(self.ontology, part)).collect();
        Element { given, linked, variables }
    }

    fn is_given(&self, element: &Element, atom: TermId) -> bool {
        element.given.iter().any(|&context| self.reasoner.has_derived(context, atom))
    }

    /// The atoms that are not given, among `atoms` and those of the premises that may help: first `premises`, and
    /// then those that add a needed atom.
    fn needed_atoms(&self, element: &Element, atoms: Vec<TermId>, premises: Vec<PremiseId>) -> Vec<TermId> {
        let possible = self.possible_premises(element, atoms.clone(), premises.clone());
        let mut needed = Vec::new();
        self.trace_back(element, atoms, premises, |premise| possible.contains(&premise), |atom| needed.push(atom));
        needed
    }

    /// Goes from premises to their atoms, and from an atom that is not given to the premises that add it.
    fn trace_back(
        &self,
        element: &Element,
        mut atoms: Vec<TermId>,
        mut premises: Vec<PremiseId>,
        mut may_help: impl FnMut(PremiseId) -> bool,
        mut meet_atom: impl FnMut(TermId),
    ) {
        let (mut seen_atoms, mut seen_premises) = (TermSet::default(), FxHashSet::default());
        loop {
            for premise in premises.drain(..).filter(|&premise| seen_premises.insert(premise) && may_help(premise)) {
                atoms.extend_from_slice(self.index.atoms_of(premise));
            }
            let Some(atom) = atoms.pop() else { return };
            if seen_atoms.insert(atom) && !self.is_given(element, atom) {
                meet_atom(atom);
                premises.extend(self.index.leading_to(&atom));
            }
        }
    }

    /// Those of the premises behind `atoms` and `premises` that the element may meet, while no variable alone does.
    ///
    /// With no variable at its top, it must come to have all their atoms. With one, it must have some atom by other means.
    /// Two variables can share out any premise.
    fn possible_premises(
        &self,
        element: &Element,
        atoms: Vec<TermId>,
        premises: Vec<PremiseId>,
    ) -> FxHashSet<PremiseId> {
        let is_at_hand = |atom| {
            self.ontology.as_apply(atom).is_some_and(|(role, _)| element.linked.contains(&role))
                || self.is_given(element, atom)
        };
        let (mut users, mut lacking) = (TermMap::<SmallVec<[PremiseId; 2]>>::default(), FxHashMap::default());
        let (mut ready, mut behind) = (Vec::new(), Vec::new());
        let take_note = |premise| {
            let all = self.index.atoms_of(premise);
            let missing: SmallVec<[TermId; 4]> = all.iter().copied().filter(|&atom| !is_at_hand(atom)).collect();
            let count = match element.variables {
                0 if missing.iter().any(|atom| self.index.leading_to(atom).next().is_none()) => return false,
                0 => missing.len(),
                1 => usize::from(missing.len() == all.len()),
                _ => 0,
            };
            missing.into_iter().for_each(|atom| users.get_or_insert_with(atom, SmallVec::new).push(premise));
            if count == 0 {
                ready.push(premise)
            } else {
                _ = lacking.insert(premise, count)
            }
            true
        };
        self.trace_back(element, atoms, premises, take_note, |atom| behind.push(atom));
        let mut additions = FxHashMap::<PremiseId, SmallVec<[TermId; 4]>>::default();
        for atom in behind.iter().filter(|atom| users.contains_key(atom)) {
            self.index.leading_to(atom).for_each(|premise| additions.entry(premise).or_default().push(*atom));
        }
        let mut possible = FxHashSet::default();
        while let Some(premise) = ready.pop() {
            possible.insert(premise);
            for user in additions.get(&premise).into_iter().flatten().filter_map(|atom| users.remove(atom)).flatten() {
                match lacking.entry(user) {
                    Entry::Occupied(count) if *count.get() == 1 => ready.push(count.remove_entry().0),
                    count => _ = count.and_modify(|count| *count -= 1),
                }
            }
        }
        possible
    }

    /// Notes what must hold at the end of each link of `term` that has a variable, for it to give one of `links`.
    fn pass_down(&mut self, term: TermId, mut links: Vec<(Role, TermId)>) -> Option<()> {
        links.sort_unstable();
        links.dedup();
        for atom in self.question.conjuncts(term).to_vec() {
            let is_open = !self.groundness.is_ground(self.question, &Bindings::default(), atom);
            let Some((first, end)) = self.question.as_apply(atom).filter(|_| is_open) else { continue };
            for group in links.chunk_by(|one, other| one.0 == other.0) {
                let residuals = self.index.reasoner.roles().residuals(first, group[0].0);
                residuals.are_all.then_some(())?;
                for word in &residuals.words {
                    let prefixed = |&(_, filler): &(Role, TermId)| {
                        word.iter().rev().fold(filler, |inner, &role| self.question.apply(role, inner))
                    };
                    self.wanted.entry((end, Some(first))).or_default().extend(group.iter().map(prefixed));
                }
            }
        }
        Some(())
    }
}
