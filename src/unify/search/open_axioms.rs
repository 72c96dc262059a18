//! Proofs about problems with variables in their axioms, from bounds on the values.
//!
//! Take a goal `g ⊑ t` with a ground g, and the model of g under the ground axioms. A unifier makes t true there, or
//! it makes the premise of an axiom with variables true somewhere. Either way some variable holds at one of a few
//! elements, so that element is a lower bound of its value. Each such bound is then tested against all the goals.
//! `docs/algorithm.md` has the proof.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::limits::{Budget, Reason, deeper};
use crate::reasoner::{Axiom, ContextId, ModuleIndex, NOTHING, Reasoner, Tbox};
use crate::term::{Bindings, Evaluator, Groundness, TermId, Terms};
use crate::unify::problem::Problem;

/// Each bound takes a run of the reasoner, so no proof is tried with more than these.
const MAX_BOUNDS: usize = 300;
/// Only so many goals are tried as the source of the bounds.
const MAX_SOURCES: usize = 4;

/// A variable, and a ground term that the ground axioms put below its value.
type Bound = (TermId, TermId);

/// An inclusion whose definitions with variables are written out.
#[derive(Clone, Copy)]
struct OpenInclusion {
    lower: TermId,
    upper: TermId,
}

/// Whether each unifier gives the only variable one of the values `listed`, and those are incomparable. With none
/// listed, that refutes a problem with any number of variables.
///
/// `guarded` are the sorted terms that must stay satisfiable.
pub(super) fn proves_list_whole(
    problem: &mut Problem,
    guarded: &[TermId],
    listed: &[TermId],
    budget: &Budget,
) -> Result<bool, Reason> {
    debug_assert!(listed.is_empty() || problem.variables.len() == 1);
    let mut analysis = Analysis::new(problem, guarded, budget);
    if listed.iter().any(|&sub| listed.iter().any(|&sup| sub != sup && analysis.entails(sub, sup))) {
        return Ok(false);
    }
    let mut sources = analysis.goals.clone();
    sources.retain(|goal| analysis.is_ground(goal.lower) && !analysis.entails(goal.lower, goal.upper));
    for source in sources.into_iter().take(MAX_SOURCES) {
        if let Some(bounds) = analysis.bounds_from(source)?
            && analysis.rules_out(bounds, listed)?
        {
            return Ok(true);
        }
    }
    Ok(false)
}

struct Analysis<'a> {
    terms: &'a mut Terms,
    variables: &'a [TermId],
    budget: &'a Budget,
    groundness: Groundness,
    /// The positive goals whose left side stays satisfiable. So no disjointness axiom can help them.
    goals: Vec<OpenInclusion>,
    ground_axioms: Tbox,
    open_axioms: Vec<OpenInclusion>,
    /// For the ground axioms.
    reasoner: Reasoner,
    /// It puts the unit for every variable.
    highest: Evaluator,
}

impl<'a> Analysis<'a> {
    fn new(problem: &'a mut Problem, guarded: &[TermId], budget: &'a Budget) -> Self {
        let Problem { terms, variables, goals, tbox, background, .. } = problem;
        let (nothing, bodies) = (terms.find_name(NOTHING), background.definitions());
        let mut through_definitions = Groundness::new(variables);
        let mut is_ground = |term| through_definitions.is_ground(terms, bodies, term);
        let open_bodies: Bindings = bodies.pairs().filter(|&(name, _)| !is_ground(name)).collect();
        let mut ground_axioms = tbox.clone();
        ground_axioms.axioms.retain(|axiom| axiom.sides().into_iter().all(&mut is_ground));
        let mut open: Vec<(TermId, TermId)> = background.axioms.inclusions().collect();
        open.retain(|&(sub, sup)| Some(sup) != nothing && !(is_ground(sub) && is_ground(sup)));
        let (mut reasoner, mut unfolder) =
            (Reasoner::new(terms, &ground_axioms), Evaluator::new(Arc::new(open_bodies)));
        let mut unfold =
            |(sub, sup)| OpenInclusion { lower: unfolder.value(terms, sub), upper: unfolder.value(terms, sup) };
        let positive = goals.iter().filter(|goal| !goal.is_negative()).flat_map(|goal| goal.axiom().inclusions());
        let goals = positive.filter(|(sub, _)| nothing.is_none() || guarded.binary_search(sub).is_ok());
        let goals: Vec<OpenInclusion> = goals.map(&mut unfold).collect();
        let mut open_axioms: Vec<OpenInclusion> = open.into_iter().map(unfold).collect();
        // What a premise implies anyway would turn into a new consequence once the two sides get different bounds.
        for OpenInclusion { lower, upper } in &mut open_axioms {
            let mut added = terms.conjuncts(*upper).to_vec();
            added.retain(|&atom| !reasoner.entails(terms, *lower, atom));
            *upper = terms.meet(&added);
        }
        open_axioms.retain(|axiom| axiom.upper != Terms::top());
        let (groundness, mut highest) = (Groundness::new(variables), Evaluator::default());
        highest.substitute(variables.iter().map(|&variable| (variable, Terms::top())));
        Self { terms, variables, budget, groundness, goals, ground_axioms, open_axioms, reasoner, highest }
    }

    fn is_ground(&mut self, term: TermId) -> bool {
        self.groundness.is_ground(self.terms, &Bindings::default(), term)
    }

    fn entails(&mut self, sub: TermId, sup: TermId) -> bool {
        self.reasoner.entails(self.terms, sub, sup)
    }

    /// Whether some substitution makes `term` hold at `element`.
    fn may_hold(&mut self, element: ContextId, term: TermId) -> bool {
        let highest = self.highest.value(self.terms, term);
        self.reasoner.satisfies(self.terms, element, highest)
    }

    /// Bounds of which every unifier meets one. `None` if there are too many, or an axiom puts a variable into the
    /// model whatever its value is.
    fn bounds_from(&mut self, goal: OpenInclusion) -> Result<Option<BTreeSet<Bound>>, Reason> {
        let (mut bounds, root) = (BTreeSet::new(), self.reasoner.context(self.terms, goal.lower));
        if self.may_hold(root, goal.upper) {
            self.add_bounds(root, goal.upper, &mut bounds);
        }
        let (mut pending, mut seen) = (vec![root], BTreeSet::from([root]));
        while let Some(element) = pending.pop() {
            self.budget.check()?;
            for position in 0..self.open_axioms.len() {
                let OpenInclusion { lower, upper } = self.open_axioms[position];
                let ranged = Axiom::Inclusion(lower, upper).as_range(self.terms).map(|range| range.0);
                if ranged.is_some_and(|role| self.reasoner.successors(element, role).next().is_some()) {
                    return Ok(None);
                }
                if self.may_hold(element, lower) && !self.reasoner.satisfies(self.terms, element, upper) {
                    if self.is_ground(lower) || bounds.len() > MAX_BOUNDS {
                        return Ok(None);
                    }
                    self.add_bounds(element, lower, &mut bounds);
                }
            }
            pending.extend(self.reasoner.links(element).map(|(_, end)| end).filter(|&end| seen.insert(end)));
        }
        Ok((bounds.len() <= MAX_BOUNDS).then_some(bounds))
    }

    /// The open `term` holds at `element` only if one of the added bounds does. One open atom is enough to follow.
    fn add_bounds(&mut self, element: ContextId, term: TermId, bounds: &mut BTreeSet<Bound>) {
        let Some(atom) = self.terms.conjuncts(term).to_vec().into_iter().find(|&atom| !self.is_ground(atom)) else {
            return;
        };
        let Some((role, filler)) = self.terms.as_apply(atom) else {
            bounds.insert((atom, self.terms.meet(&self.reasoner.root_parts(element).collect::<Vec<_>>())));
            return;
        };
        for next in self.reasoner.successors(element, role).collect::<BTreeSet<_>>() {
            if self.may_hold(next, filler) && bounds.len() <= MAX_BOUNDS && self.budget.check().is_ok() {
                deeper(|| self.add_bounds(next, filler, bounds));
            }
        }
    }

    /// Whether no unifier meets one of `bounds`, save with a value among `listed`.
    fn rules_out(&mut self, bounds: BTreeSet<Bound>, listed: &[TermId]) -> Result<bool, Reason> {
        let bounds: Vec<Bound> =
            bounds.into_iter().map(|(variable, bound)| (variable, self.strict_bound(listed, bound))).collect();
        // An axiom with a higher premise and a lower conclusion implies every instance within the bounds.
        let mut stronger = self.ground_axioms.clone();
        for &OpenInclusion { lower, upper } in &self.open_axioms {
            stronger.axioms.push(Axiom::Inclusion(self.highest.value(self.terms, lower), upper));
        }
        let seeds = self.goals.iter().map(|goal| goal.lower).chain(bounds.iter().map(|bound| bound.1));
        let stronger = ModuleIndex::new(self.terms, &stronger).extract(self.terms, seeds);
        let (nothing, mut lowest) = (self.terms.name(NOTHING), Evaluator::default());
        for (variable, bound) in bounds {
            self.budget.check()?;
            lowest.substitute(self.variables.iter().map(|&own| (own, if own == variable { bound } else { nothing })));
            let instance = stronger.map(|side| lowest.value(self.terms, side));
            let mut reasoner = Reasoner::new(self.terms, &instance);
            let may_hold = |goal: &OpenInclusion| {
                let (lower, upper) = (lowest.value(self.terms, goal.lower), self.highest.value(self.terms, goal.upper));
                reasoner.entails(self.terms, lower, upper)
            };
            if self.goals.iter().all(may_hold) {
                return Ok(false);
            }
        }
        // The search for bounds stops early once the time is up.
        self.budget.check().map(|()| true)
    }

    /// `bound`, unless it is a listed value. Then only the values strictly above it are left to rule out, and this is a
    /// term below all of those.
    fn strict_bound(&mut self, listed: &[TermId], bound: TermId) -> TermId {
        if !listed.iter().any(|&value| self.entails(value, bound) && self.entails(bound, value)) {
            return bound;
        }
        let element = self.reasoner.context(self.terms, bound);
        // Along a loop, a term above `bound` can have `bound` itself as a filler.
        if self.reasoner.links(element).any(|(_, end)| end == element) {
            return bound;
        }
        let mut atoms: Vec<TermId> = self.reasoner.derived(element).collect();
        atoms.retain(|&name| self.terms.as_name(name).is_some() && !self.entails(name, bound));
        atoms.extend(self.reasoner.told_existentials(element));
        self.terms.meet(&atoms)
    }
}
