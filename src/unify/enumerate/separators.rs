//! The minimal unifiers of a part that asks what sets some ground terms apart from others: `g ⊑ X` and `s ⋢ X`.
//!
//! A term that is above g and not above s has a top-level atom of that kind. It is a constant, or `r(u)` where u sets
//! one r-successor of g apart from all those of s. So the highest such terms are read off the canonical model, and no
//! test of minimality is needed. `docs/algorithm.md` has the argument.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraints::Allowance;
use crate::limits::{Budget, Reason, deeper};
use crate::syntax::Relation;
use crate::term::{BelowIndex, NARROW, Role, TermId, TermMap, TermSet, Terms};
use crate::unify::compare::{Comparer, Height, reduce_deeply, successors};
use crate::unify::problem::{Part, Solution};
use crate::unify::strategy::{Space, Values};

/// The list is made as a whole, and it can be exponentially long. After so many steps, and some more for each term of
/// the store, the encoding takes over.
const STEPS: usize = 200_000;
const STEPS_PER_TERM: usize = 100;

/// Ground terms that are all to be below a separator.
type Positives = Vec<TermId>;
type List = Rc<[TermId]>;

/// Ground terms of which none is to be below a separator. The highest come first, as they rule out the most.
struct Negatives {
    members: Vec<TermId>,
    index: Option<BelowIndex>,
    /// For each term that was asked about, a member below it.
    below: TermMap<Option<TermId>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct NegativesId(usize);

struct Separation<'a, 'b> {
    comparer: &'a mut Comparer<'b>,
    allowance: Allowance<'a>,
    constants: TermSet,
    roles: Vec<Role>,
    negatives: Vec<Negatives>,
    successors: FxHashMap<(TermId, Role), NegativesId>,
    terms: FxHashMap<(Positives, NegativesId), List>,
    atoms: FxHashMap<(Positives, TermId), List>,
}

/// All minimal unifiers of `part`. `None` if it is of another kind, or they take too long to list.
pub(super) fn minimal_unifiers(
    comparer: &mut Comparer,
    space: &Space,
    part: &Part,
    budget: &Budget,
) -> Option<Vec<Solution>> {
    let (algebra, &[variable]) = (&mut comparer.algebra, &part.variables[..]) else { return None };
    let terms = &algebra.terms;
    let has_plain_atoms = !(terms.has_free_symbols() || terms.has_tuples()) && terms.loops().is_empty();
    if !(has_plain_atoms && space.strategy.values == Values::Finite && space.strategy.tries_any_atom()) {
        return None;
    }
    let (mut positives, mut negatives, mut upper_bounds) = (Vec::new(), Vec::new(), Vec::new());
    for goal in &part.goals {
        match (goal.relation, algebra.is_ground(goal.left), algebra.is_ground(goal.right)) {
            (Relation::Below, true, _) if goal.right == variable => positives.push(goal.left),
            (Relation::NotBelow, true, _) if goal.right == variable => negatives.push(goal.left),
            (Relation::Below, _, true) if goal.left == variable => upper_bounds.push(goal.right),
            // What is above a value that meets this goal meets it too, so it only sifts the list.
            (Relation::NotBelow, _, true) => {}
            _ => return None,
        }
    }
    let is_finite = positives.iter().any(|&bound| algebra.height(bound) != Height::Endless);
    if negatives.is_empty() || !is_finite || positives.iter().any(|&bound| algebra.is_unsatisfiable(bound)) {
        return None;
    }
    let start = algebra.terms.meet(&upper_bounds);
    let mut separation = Separation::new(comparer, space, budget);
    let negatives = separation.add_negatives(negatives);
    let mut meets = separation.below(start, &positives, negatives).ok()?;
    let algebra = &mut comparer.algebra;
    if algebra.axioms().is_some() {
        reduce_deeply(algebra, meets.iter_mut());
    }
    let solution = |meet| {
        algebra.substitute([(variable, meet)]);
        let values = vec![algebra.instance(meet)];
        algebra.solves(&part.goals).then(|| Solution { meets: vec![meet], values, is_cyclic: false })
    };
    Some(meets.into_iter().filter_map(solution).collect())
}

impl<'a, 'b> Separation<'a, 'b> {
    fn new(comparer: &'a mut Comparer<'b>, space: &Space, budget: &'a Budget) -> Self {
        let terms = &comparer.algebra.terms;
        let constants = space.heads.iter().copied().filter(|&head| terms.as_apply(head).is_none()).collect();
        let roles = space.heads.iter().filter_map(|&head| Some(terms.as_apply(head)?.0)).collect();
        let allowance = Allowance { steps: STEPS + STEPS_PER_TERM * terms.len(), budget };
        let (negatives, successors, terms, atoms) = Default::default();
        Self { comparer, allowance, constants, roles, negatives, successors, terms, atoms }
    }

    fn entails(&mut self, sub: TermId, sup: TermId) -> bool {
        self.comparer.algebra.instance_entails(sub, sup)
    }

    fn add_negatives(&mut self, mut members: Vec<TermId>) -> NegativesId {
        members.sort_by_cached_key(|&member| Reverse(self.comparer.algebra.height(member)));
        let index = (members.len() > NARROW).then(|| BelowIndex::new(members.iter().copied()));
        self.negatives.push(Negatives { members, index, below: TermMap::default() });
        NegativesId(self.negatives.len() - 1)
    }

    /// The first of the `negatives` that is below `term`.
    fn counterexample(&mut self, negatives: NegativesId, term: TermId) -> Result<Option<TermId>, Reason> {
        let Negatives { members, index, below } = &mut self.negatives[negatives.0];
        if let Some(&known) = below.get(&term) {
            return Ok(known);
        }
        let positions = candidates(self.comparer, index.as_mut(), members.len(), term);
        self.allowance.spend(1 + positions.len())?;
        let mut found = positions.into_iter().map(|position| members[position]);
        Ok(*below
            .get_or_insert_with(term, || found.find(|&member| self.comparer.algebra.instance_entails(member, term))))
    }

    /// The highest separators below `start`. Each counterexample adds one of the atoms that it lacks.
    fn below(&mut self, start: TermId, positives: &Positives, negatives: NegativesId) -> Result<Vec<TermId>, Reason> {
        for &positive in positives {
            if self.counterexample(negatives, positive)?.is_some() {
                return Ok(Vec::new());
            }
        }
        let (mut pending, mut seen, mut found) = (vec![start], FxHashSet::default(), Vec::new());
        while let Some(term) = pending.pop() {
            let Some(negative) = self.counterexample(negatives, term)? else {
                found.push(term);
                continue;
            };
            let atoms = self.highest_atoms(positives, negative)?;
            self.allowance.spend(atoms.len() * (1 + self.comparer.algebra.terms.conjuncts(term).len()))?;
            let lower = atoms.iter().rev().map(|&atom| self.comparer.algebra.terms.meet(&[term, atom]));
            pending.extend(lower.filter(|&lower| seen.insert(lower)));
        }
        self.highest(found)
    }

    fn highest_terms(&mut self, positives: Positives, negatives: NegativesId) -> Result<List, Reason> {
        let key = (positives, negatives);
        if let Some(known) = self.terms.get(&key) {
            return Ok(known.clone());
        }
        let found = deeper(|| self.below(Terms::top(), &key.0, negatives))?;
        Ok(self.terms.entry(key).or_insert(found.into()).clone())
    }

    /// The highest atoms that are above all the `positives`, and not above `negative`.
    fn highest_atoms(&mut self, positives: &Positives, negative: TermId) -> Result<List, Reason> {
        let key = (positives.clone(), negative);
        if let Some(known) = self.atoms.get(&key) {
            return Ok(known.clone());
        }
        let mut atoms = self.comparer.algebra.names_above(positives[0]);
        self.allowance.spend(atoms.len() + self.roles.len())?;
        atoms.retain(|name| self.constants.contains(name));
        atoms.iter_mut().for_each(|name| *name = self.comparer.algebra.owned(*name));
        atoms
            .retain(|&name| !self.entails(negative, name) && positives[1..].iter().all(|&own| self.entails(own, name)));
        for role in self.roles.clone() {
            for ends in self.successor_tuples(positives, role)? {
                let rivals = self.successors_of_negative(negative, role);
                let fillers = self.highest_terms(ends, rivals)?;
                atoms.extend(fillers.iter().map(|&filler| self.comparer.algebra.terms.apply(role, filler)));
            }
        }
        let found = self.highest(atoms)?;
        Ok(self.atoms.entry(key).or_insert(found.into()).clone())
    }

    /// Each way to take one successor of each of the `positives`.
    fn successor_tuples(&mut self, positives: &Positives, role: Role) -> Result<Vec<Positives>, Reason> {
        let mut tuples = vec![Positives::new()];
        for &positive in positives {
            let ends = successors(&mut self.comparer.algebra, positive, role);
            self.allowance.spend(tuples.len() * ends.len())?;
            tuples =
                tuples.iter().flat_map(|tuple| ends.iter().map(move |&end| [&tuple[..], &[end]].concat())).collect();
        }
        Ok(tuples)
    }

    fn successors_of_negative(&mut self, negative: TermId, role: Role) -> NegativesId {
        self.successors.get(&(negative, role)).copied().unwrap_or_else(|| {
            let ends = successors(&mut self.comparer.algebra, negative, role);
            let id = self.add_negatives(ends);
            *self.successors.entry((negative, role)).or_insert(id)
        })
    }

    /// `terms` without those below another one. Of equivalent ones, the first stays.
    fn highest(&mut self, mut terms: Vec<TermId>) -> Result<Vec<TermId>, Reason> {
        let mut seen = FxHashSet::default();
        terms.retain(|&term| seen.insert(term));
        let mut index = (terms.len() > NARROW).then(|| BelowIndex::new(terms.iter().copied()));
        let mut is_kept = vec![true; terms.len()];
        for (upper, &term) in terms.iter().enumerate() {
            if is_kept[upper] {
                let positions = candidates(self.comparer, index.as_mut(), terms.len(), term);
                self.allowance.spend(positions.len())?;
                for lower in positions.into_iter().filter(|&lower| lower != upper) {
                    is_kept[lower] = is_kept[lower] && !self.entails(terms[lower], term);
                }
            }
        }
        Ok(terms.into_iter().zip(is_kept).filter_map(|(term, is_kept)| is_kept.then_some(term)).collect())
    }
}

/// The positions in a list of this `length` whose terms may be below `term`, in ascending order.
fn candidates(comparer: &mut Comparer, index: Option<&mut BelowIndex>, length: usize, term: TermId) -> Vec<usize> {
    let Some(index) = index else { return (0..length).collect() };
    let mut positions = comparer.search_index(index, term).into_vec();
    positions.sort_unstable();
    positions
}
