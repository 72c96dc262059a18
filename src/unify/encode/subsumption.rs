//! The clauses for `s ⊑ t`: it holds in one of the ways that [`crate::unify::compare`] knows.

use super::encoding::Encoding;
use super::loops::Support;
use super::widening::{Demand, Ways};
use crate::sat::{Lit, Turn};
use crate::syntax::Setting;
use crate::term::TermId;
use crate::unify::compare::Comparer;

impl Encoding {
    pub(super) fn expand_holds(&mut self, comparer: &mut Comparer, lit: Lit, sub: TermId, sup: TermId) {
        if !comparer.is_plain_atom(sup) {
            for atom in comparer.upper(sup).atoms() {
                let holds = self.holds(comparer, sub, atom);
                self.solver.imply(&[lit], &[holds]);
            }
        } else if comparer.is_variable(sub) || comparer.is_variable(sup) {
            self.look_ahead(comparer, lit);
            if comparer.setting == Setting::WithoutTop && self.is_choice(comparer, sub, sup) {
                self.replace_units(comparer, lit, sub, sup);
            }
        } else {
            self.expand_atom(comparer, lit, sub, sup);
        }
    }

    /// `sub` is below the non-variable `atom` by a decomposition, in one of its variables, or by a mutation.
    fn expand_atom(&mut self, comparer: &mut Comparer, lit: Lit, sub: TermId, atom: TermId) {
        let lower = comparer.lower(sub);
        let decompositions = comparer.decompositions(&lower, atom);
        let assignments = lower.variables.iter().map(|&variable| (variable, atom));
        let inclusions = decompositions.inclusions.iter().copied().chain(assignments);
        let mut ways: Vec<Lit> = inclusions.map(|(sub, sup)| self.holds(comparer, sub, sup)).collect();
        let premises = comparer.mutation_candidates(&lower, atom);
        let mutations = self.first_ways(comparer, Ways::new(Demand::Mutation { sub, atom }, premises));
        ways.extend(&mutations);
        if decompositions.is_cut_short {
            ways.push(self.unlisted_path(sub, atom));
        }
        let is_ground = comparer.is_ground(atom);
        // A decomposition by a loop stays on `sub`, so mutations can rest on each other through it.
        let by_loops = decompositions.inclusions.iter().filter(|inclusion| is_ground && inclusion.0 == lower.term);
        let by_loops: Vec<TermId> =
            by_loops.map(|inclusion| inclusion.1).filter(|_| comparer.may_hold_by_a_loop(atom)).collect();
        by_loops.iter().for_each(|&upper| _ = self.supported(comparer, lower.term, upper));
        if is_ground && !(mutations.is_empty() && by_loops.is_empty()) {
            self.supports.insert(lit, Support::Any(ways.clone()));
        }
        // Ground demands fill the variables. An empty variable is above anything, so the other demands wait for them.
        self.solver.imply_in_turn(&[lit], &ways, if is_ground { Turn::Early } else { Turn::Late });
    }

    /// The way `sub ⊑ premise ⊑ atom`.
    pub(super) fn mutation(&mut self, comparer: &mut Comparer, sub: TermId, premise: TermId, atom: TermId) -> Lit {
        let lower = comparer.lower(sub);
        if !comparer.may_meet(&lower, premise) {
            return Lit::FALSE;
        }
        let leads_there = self.holds(comparer, premise, atom);
        if leads_there == Lit::FALSE {
            return Lit::FALSE;
        }
        let meets = self.supported(comparer, sub, premise);
        self.all(&[meets, leads_there])
    }

    /// The claim `sub ⊑ upper` for a ground `upper`, with a note that it rests on those for its atoms.
    fn supported(&mut self, comparer: &mut Comparer, sub: TermId, upper: TermId) -> Lit {
        let meets = self.holds(comparer, sub, upper);
        if !comparer.is_plain_atom(upper) && self.claim(meets).is_some() && !self.supports.contains_key(&meets) {
            let parts = comparer.upper(upper).atoms().map(|part| self.holds(comparer, sub, part)).collect();
            self.supports.insert(meets, Support::All(parts));
        }
        meets
    }
}
