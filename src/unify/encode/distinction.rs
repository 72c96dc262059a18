//! The clause for `s ⋢ X`: the variable has an atom that s lacks.
//!
//! That atom is a constant of the problem, `r(Z)` for one of its roles and a new variable Z, or has a foreign name,
//! for which a fresh constant does as well. For a ground s, the claims on Z are about its fillers, so they come to an
//! end. That decides dismatching. For any other s they may not, and from some depth on only local atoms are tried.

use super::claim::Claim;
use super::literals::Literals;
use super::rule::Rule;
use super::ways::distinction;
use super::widening::{Demand, Lists};
use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::term::TermId;
use crate::unify::compare::{Algebra, Comparer};

/// So many atoms of so many lower bounds are tried before the long list of all atoms.
const LIKELY: usize = 3;
/// Where the claims need not come to an end, auxiliary variables are nested this deep, and a part gets so many.
const MAX_DEPTH: usize = 3;
const MAX_AUXILIARY: usize = 100;

/// The claims `s ⋢ X` that still lack their clause.
///
/// They wait until all other clauses are satisfied, so that the atoms which the variable has anyway are tried first.
#[derive(Default)]
pub(super) struct Distinctions(Vec<Lit>);

impl Distinctions {
    pub fn postpone(&mut self, lit: Lit) {
        self.0.push(lit);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Gives the true ones their clause. Returns false if none is true.
    pub fn expand_true(
        &mut self,
        literals: &mut Literals,
        lists: &mut Lists,
        comparer: &mut Comparer,
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let due: Vec<Lit> = self.0.extract_if(.., |&mut lit| literals.formula.is_true(lit)).collect();
        for &lit in &due {
            literals.formula.check_limits(budget)?;
            expand(literals, lists, comparer, lit);
        }
        Ok(!due.is_empty())
    }

    /// Gives the newest one its clause, true or not.
    pub fn expand_last(&mut self, literals: &mut Literals, lists: &mut Lists, comparer: &mut Comparer) {
        self.0.pop().into_iter().for_each(|lit| expand(literals, lists, comparer, lit));
    }
}

fn expand(literals: &mut Literals, lists: &mut Lists, comparer: &mut Comparer, lit: Lit) {
    let Some(Claim::Fails(sub, variable)) = literals.formula.claim(lit) else { return };
    let likely = likely_atoms(literals, &mut comparer.algebra, variable).into_iter();
    let mut options: Vec<Lit> = likely.map(|atom| distinction(literals, comparer, (sub, variable), atom)).collect();
    let (strategy, is_ground) = (literals.space.strategy, comparer.algebra.is_ground(sub));
    let may_be_endless = !is_ground || strategy.has_cyclic_roles() || strategy.has_open_free_atoms;
    let is_spent = comparer.algebra.fresh().origin(variable).depth >= MAX_DEPTH
        || literals.variables.auxiliary().len() >= MAX_AUXILIARY;
    let tries_every_head = strategy.tries_any_atom() && !(may_be_endless && is_spent);
    if strategy.tries_any_atom() {
        let fresh = comparer.algebra.fresh_constant(sub, variable);
        let by_fresh = distinction(literals, comparer, (sub, variable), fresh);
        let heads = if tries_every_head { literals.space.heads.clone() } else { Default::default() };
        let by_head = lists.any_way(&mut literals.formula, Demand::Head { sub, variable }, heads);
        // The problem's own names read better, but a fresh one ends the descent at once.
        options.extend(if is_ground { [by_head, by_fresh] } else { [by_fresh, by_head] });
    }
    if tries_every_head {
        return literals.formula.add_clause(Rule::Distinction, &[lit], &options);
    }
    let atoms = literals.space.local_atoms.clone();
    options.push(lists.any_way(&mut literals.formula, Demand::Distinction { sub, variable }, atoms));
    literals.formula.add_clause(Rule::LocalDistinction, &[lit], &options);
}

/// The atoms that `variable` has in the present model, and some of those that its lower bounds have.
fn likely_atoms(literals: &Literals, algebra: &mut Algebra, variable: TermId) -> Vec<TermId> {
    let Literals { formula, variables, space } = literals;
    let chosen = variables.choices(variable).filter(|&(_, lit)| formula.is_true(lit)).map(|(atom, _)| atom);
    let mut likely: Vec<TermId> = chosen.filter(|&atom| literals.may_be_in_a_value(atom)).collect();
    for (bound, _) in variables.true_bounds(formula, variable).take(LIKELY) {
        let upper = algebra.upper(bound);
        let is_offered = |&atom: &TermId| {
            if space.strategy.tries_any_atom() { !algebra.is_variable(atom) } else { space.is_local(atom) }
        };
        likely.extend(upper.atoms().filter(is_offered).take(LIKELY));
    }
    likely
}
