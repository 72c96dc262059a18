//! The steps that involve no choice.

use rustc_hash::FxHashSet;

use crate::limits::{Budget, Reason};
use crate::syntax::Relation;
use crate::term::{NARROW, TermId};
use crate::theory::Goal;
use crate::unify::compare::{Comparer, Inclusion, Outlook};

/// Equivalent goals whose positive ones have one atom on the right, or `None` if a goal can never hold.
///
/// Goals that always hold are dropped, and a decomposition is made where it is the only way.
pub(super) fn simplify(comparer: &mut Comparer, goals: &[Goal], budget: &Budget) -> Result<Option<Vec<Goal>>, Reason> {
    let mut simplifier =
        Simplifier { comparer, budget, simple: Vec::new(), required: FxHashSet::default(), put_off: Vec::new() };
    for goal in goals {
        if goal.is_negative() {
            simplifier.simple.push(*goal);
            continue;
        }
        let inclusions = goal.axiom().inclusions().map(|(sub, sup)| (sub, simplifier.plain_bottom(sup))).collect();
        if !simplifier.decompose(inclusions)? {
            return Ok(None);
        }
    }
    while let Some((sub, sup)) = simplifier.put_off.pop() {
        let mut pending = Vec::new();
        if !(simplifier.step(sub, sup, &mut pending)? && simplifier.decompose(pending)?) {
            return Ok(None);
        }
    }
    let mut simple = std::mem::take(&mut simplifier.simple);
    if simplifier.comparer.algebra.axioms().is_some() {
        simple.retain(|goal| goal.is_negative() || !simplifier.follows_from_others(goal));
    }
    Ok(Some(simple))
}

struct Simplifier<'a, 'b> {
    comparer: &'a mut Comparer<'b>,
    budget: &'a Budget,
    simple: Vec<Goal>,
    /// The left sides and atoms that have been dealt with. The simple goals imply each of them.
    required: FxHashSet<Inclusion>,
    /// Wide left sides with variables. The lower bounds that other goals give can rule out most of their decompositions.
    put_off: Vec<Inclusion>,
}

impl Simplifier<'_, '_> {
    /// `owl:Nothing` for an unsatisfiable term, whose own atoms say too little.
    fn plain_bottom(&mut self, term: TermId) -> TermId {
        self.comparer.algebra.nothing().filter(|_| self.comparer.algebra.is_unsatisfiable(term)).unwrap_or(term)
    }

    /// Returns false if an inclusion can never hold.
    fn decompose(&mut self, mut pending: Vec<Inclusion>) -> Result<bool, Reason> {
        while let Some((sub, sup)) = pending.pop() {
            if self.comparer.algebra.lower(sub).existentials.len() > NARROW && !self.comparer.algebra.is_ground(sub) {
                self.put_off.push((sub, sup));
            } else if !self.step(sub, sup, &mut pending)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn step(&mut self, sub: TermId, sup: TermId, pending: &mut Vec<Inclusion>) -> Result<bool, Reason> {
        let Self { comparer, budget, simple, required, .. } = self;
        let lower = comparer.algebra.lower(sub);
        for atom in comparer.algebra.upper(sup).atoms().filter(|&atom| required.insert((sub, atom))) {
            budget.check()?;
            comparer.algebra.check_size()?;
            match comparer.compare(sub, atom) {
                Outlook::Never => return Ok(false),
                Outlook::Always => continue,
                Outlook::Open => {}
            }
            let decompositions = comparer.decompositions(&lower, atom);
            if let [only] = decompositions.inclusions[..]
                && !decompositions.is_cut_short
                && !comparer.may_be_assigned(&lower, atom)
                && !comparer.may_mutate(&lower, atom)
            {
                pending.push(only);
            } else {
                let goal = Goal::new(sub, Relation::Below, comparer.algebra.owned(atom));
                comparer.algebra.assume(&goal);
                simple.push(goal);
            }
        }
        Ok(true)
    }

    /// Whether a decomposition of the goal is required anyway. For a subrole r of s, `X ⊓ r(Y) ⊑ s(A)` follows from
    /// the goal `Y ⊑ A`.
    fn follows_from_others(&mut self, goal: &Goal) -> bool {
        let lower = self.comparer.algebra.lower(goal.left);
        self.comparer
            .decompositions(&lower, goal.right)
            .inclusions
            .into_iter()
            .any(|(sub, sup)| self.comparer.algebra.upper(sup).atoms().all(|atom| self.required.contains(&(sub, atom))))
    }
}
