//! The steps that involve no choice.

use rustc_hash::FxHashSet;

use super::judge::{Judge, Verdict};
use crate::limits::{Budget, Reason};
use crate::syntax::Relation;
use crate::term::{NARROW, TermId, Terms};
use crate::theory::Goal;

/// Equivalent goals whose positive ones have one atom on the right, or `None` if a goal can never hold.
///
/// Goals that always hold are dropped, and a decomposition is made where it is the only way.
pub(super) fn simplify(
    judge: &mut Judge,
    terms: &Terms,
    goals: &[Goal],
    budget: &Budget,
) -> Result<Option<Vec<Goal>>, Reason> {
    let mut simplifier =
        Simplifier { judge, terms, budget, simple: Vec::new(), seen: FxHashSet::default(), put_off: Vec::new() };
    for goal in goals {
        if goal.is_negative() {
            simplifier.simple.push(*goal);
        } else if !simplifier.decompose(goal.axiom().inclusions().collect())? {
            return Ok(None);
        }
    }
    while let Some((sub, sup)) = simplifier.put_off.pop() {
        let mut pending = Vec::new();
        if !(simplifier.step(sub, sup, &mut pending)? && simplifier.decompose(pending)?) {
            return Ok(None);
        }
    }
    Ok(Some(simplifier.simple))
}

/// A lower and an upper term.
type Inclusion = (TermId, TermId);

struct Simplifier<'a> {
    judge: &'a mut Judge,
    terms: &'a Terms,
    budget: &'a Budget,
    simple: Vec<Goal>,
    seen: FxHashSet<Inclusion>,
    /// Wide left sides with variables. The floors that other goals give can rule out most of their decompositions.
    put_off: Vec<Inclusion>,
}

impl Simplifier<'_> {
    /// Returns false if an inclusion can never hold.
    fn decompose(&mut self, mut pending: Vec<Inclusion>) -> Result<bool, Reason> {
        while let Some((sub, sup)) = pending.pop() {
            if self.judge.lower(self.terms, sub).applies.len() > NARROW && !self.judge.is_ground(self.terms, sub) {
                self.put_off.push((sub, sup));
            } else if !self.step(sub, sup, &mut pending)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn step(&mut self, sub: TermId, sup: TermId, pending: &mut Vec<Inclusion>) -> Result<bool, Reason> {
        let Self { judge, terms, budget, simple, seen, .. } = self;
        let lower = judge.lower(terms, sub);
        for atom in judge.upper(terms, sup).atoms().filter(|&atom| seen.insert((sub, atom))) {
            budget.check()?;
            match judge.verdict(terms, sub, atom) {
                Verdict::Never => return Ok(false),
                Verdict::Always => {}
                Verdict::Open => match (&judge.rivals(terms, &lower, atom)[..], terms.as_apply(atom)) {
                    (&[(only, _)], Some((_, filler))) if !judge.may_supply(terms, &lower, atom) => {
                        pending.push((only, filler));
                    }
                    _ => {
                        let goal = Goal::new(sub, Relation::Below, judge.owned(atom));
                        judge.tell(terms, &goal);
                        simple.push(goal);
                    }
                },
            }
        }
        Ok(true)
    }
}
