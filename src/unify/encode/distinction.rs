//! The clause for `s ⋢ X`: the variable has an atom that s lacks.
//!
//! That atom is a constant of the problem, `r(Z)` for one of its roles and a new variable Z, or has a foreign name,
//! for which a fresh constant does as well. For a ground s, the claims on Z are about its fillers, so they come to an
//! end. That decides dismatching. For any other s they may not, and from some depth on only local atoms are tried.

use super::claim::Claim;
use super::encoding::Encoding;
use super::widening::{Demand, Ways};
use crate::limits::{Reason, deeper};
use crate::sat::Lit;
use crate::syntax::Setting;
use crate::term::{TermId, TermMap, Terms};
use crate::unify::compare::{Comparer, Distinctions, Filler, Outlook};

/// So many atoms of so many lower bounds are tried before the long list of all atoms.
const LIKELY: usize = 3;
/// Where the claims need not come to an end, auxiliary variables are nested this deep, and a part gets so many.
const MAX_DEPTH: usize = 3;
const MAX_AUXILIARY: usize = 100;

impl Encoding {
    /// This waits until the other clauses are satisfied, so that the atoms that the variable has anyway are tried first.
    pub(super) fn expand_postponed(&mut self, comparer: &mut Comparer, lit: Lit) {
        let Some(Claim::Fails(sub, variable)) = self.claim(lit) else { return };
        let likely = self.likely_atoms(comparer, variable).into_iter();
        let mut ways: Vec<Lit> = likely.map(|atom| self.distinction(comparer, sub, variable, atom)).collect();
        let may_be_endless = !comparer.is_ground(sub) || comparer.has_cyclic_roles();
        let is_spent = comparer.origin(variable).1 >= MAX_DEPTH
            || self.variables.len() >= self.part.variables.len() + MAX_AUXILIARY;
        let mut is_complete = true;
        match comparer.distinctions.clone() {
            Distinctions::Local => is_complete = false,
            Distinctions::Any(heads) => {
                let fresh = comparer.fresh_constant(sub, variable);
                let by_fresh = self.distinction(comparer, sub, variable, fresh);
                is_complete &= !(may_be_endless && is_spent);
                let heads = if may_be_endless && is_spent { Default::default() } else { heads };
                let by_head = self.remaining_lit(Ways::new(Demand::Head { sub, variable }, heads));
                // The problem's own names read better, but a fresh one ends the descent at once.
                ways.extend(if comparer.is_ground(sub) { [by_head, by_fresh] } else { [by_fresh, by_head] });
            }
        }
        if is_complete {
            return self.solver.imply(&[lit], &ways);
        }
        ways.push(self.remaining_lit(Ways::new(Demand::Distinction { sub, variable }, comparer.local_atoms.clone())));
        let local = self.only_if_local(Reason::NegativeGoals);
        self.solver.imply(&[lit, local], &ways);
    }

    /// The atoms that `variable` has in the present model, and some of those that its lower bounds have.
    fn likely_atoms(&self, comparer: &mut Comparer, variable: TermId) -> Vec<TermId> {
        let claims = &self.claims_of[self.positions[&variable]];
        let chosen = claims.choices().filter(|&(_, lit)| self.solver.is_true(lit)).map(|(atom, _)| atom);
        let mut likely: Vec<TermId> = chosen.filter(|&atom| self.may_be_in_a_value(comparer, atom)).collect();
        for (bound, _) in self.true_bounds(variable).into_iter().take(LIKELY) {
            let is_offered = |comparer: &Comparer, atom| match comparer.distinctions {
                Distinctions::Local => comparer.local_atoms.binary_search(&atom).is_ok(),
                Distinctions::Any(_) => !comparer.is_variable(atom),
            };
            likely.extend(comparer.upper(bound).atoms().filter(|&atom| is_offered(comparer, atom)).take(LIKELY));
        }
        likely
    }

    /// The way that `variable` has `atom`, and `sub` is not below it.
    pub(super) fn distinction(&mut self, comparer: &mut Comparer, sub: TermId, variable: TermId, atom: TermId) -> Lit {
        let both = [Claim::Holds(variable, atom), Claim::Fails(sub, atom)];
        if both.iter().any(|&claim| self.known_lit(comparer, claim) == Some(Lit::FALSE)) {
            return Lit::FALSE;
        }
        let lacks = self.fails(comparer, sub, atom);
        self.assigned_and(comparer, variable, atom, lacks)
    }

    /// The way that `variable` has some atom with this `head`, and `sub` is not below it.
    pub(super) fn distinction_by(
        &mut self,
        comparer: &mut Comparer,
        sub: TermId,
        variable: TermId,
        head: TermId,
    ) -> Lit {
        let is_without_top = comparer.setting == Setting::WithoutTop;
        let role = comparer.terms.as_apply(head).map(|(role, _)| role);
        let Some(role) = role.filter(|_| is_without_top || comparer.compare(sub, head) != Outlook::Never) else {
            return self.distinction(comparer, sub, variable, head);
        };
        let filler = self.auxiliary(comparer, Filler::Distinguishing { sub, variable, head });
        let atom = comparer.terms.apply(role, filler);
        let way = self.distinction(comparer, sub, variable, atom);
        let is_too_deep = match comparer.setting {
            Setting::WithoutTop => sub == Terms::top() && self.is_too_deep(comparer, filler),
            _ => !comparer.is_ground(sub) && !self.is_bounded(comparer, variable),
        };
        if is_too_deep {
            self.restrictions.add(Reason::Unbounded);
            self.solver.imply(&[way, self.shallow], &[]);
        }
        way
    }

    /// Whether the true claims put a ground term below the problem's variable that `variable` is part of.
    pub(super) fn is_bounded(&self, comparer: &Comparer, variable: TermId) -> bool {
        self.has_ground_bound(comparer, comparer.origin(variable).0, &mut TermMap::default())
    }

    fn has_ground_bound(&self, comparer: &Comparer, variable: TermId, known: &mut TermMap<bool>) -> bool {
        if let Some(&is_bounded) = known.get(&variable) {
            return is_bounded;
        }
        known.insert(variable, false);
        let is_bounded = self.true_bounds(variable).into_iter().any(|(bound, _)| {
            deeper(|| {
                comparer.variables_in([bound]).into_iter().all(|inner| self.has_ground_bound(comparer, inner, known))
            })
        });
        known.insert(variable, is_bounded);
        is_bounded
    }

    /// The terms that true claims put below `variable`, each with its claim.
    pub(super) fn true_bounds(&self, variable: TermId) -> Vec<(TermId, Lit)> {
        let claims = &self.claims_of[self.positions[&variable]];
        claims.lower_bounds().filter(|&(_, lit)| self.solver.is_true(lit)).collect()
    }
}
