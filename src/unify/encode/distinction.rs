//! The clause for `s ⋢ X`: the variable has an atom that s lacks.
//!
//! That atom is a constant of the problem, `r(Z)` for one of its roles and a new variable Z, or has a foreign name,
//! for which a fresh constant does as well. For a ground s, the claims on Z are about its fillers, so they come to an
//! end. That decides dismatching. For any other s they may not. If X has finitely many values, those then take the
//! place of s one by one. Otherwise only local atoms are tried from some depth on.

use std::cmp::Reverse;

use super::literals::Literals;
use super::lower_bounds::has_finite_bound;
use super::rule::Rule;
use super::ways::distinction;
use super::widening::{Demand, Lists};
use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::term::{TermId, TermMap};
use crate::unify::compare::{Algebra, Comparer, Height};
use crate::unify::strategy::Values;

/// So many atoms of so many lower bounds are tried before the long list of all atoms.
const LIKELY: usize = 3;
/// Where the claims need not come to an end, a part gets so many auxiliary variables for each level of its depth.
const AUXILIARY_PER_LEVEL: usize = 30;

/// The claim `sub ⋢ variable`.
#[derive(Clone, Copy)]
pub(super) struct Distinction {
    pub lit: Lit,
    pub sub: TermId,
    pub variable: TermId,
}

/// The claims `s ⋢ X` that still lack their clause.
///
/// One atom often sets a variable apart from many terms. So a claim gets its clause only when a model breaks it.
#[derive(Default)]
pub(super) struct Distinctions {
    postponed: Vec<Distinction>,
    /// For each variable, how many claims on it have got a clause.
    expanded: TermMap<usize>,
}

/// Whether a claim has got the clause that makes it hold.
#[derive(PartialEq, Eq)]
enum Expansion {
    Whole,
    /// Only the present value is ruled out.
    Partial,
}

impl Distinctions {
    pub fn postpone(&mut self, claim: Distinction) {
        self.postponed.push(claim);
    }

    pub fn is_empty(&self) -> bool {
        self.postponed.is_empty()
    }

    /// Gives the true ones their clause, where there is no substitution to test them on. Returns whether any gets one.
    pub fn expand_true(
        &mut self,
        literals: &mut Literals,
        lists: &mut Lists,
        comparer: &mut Comparer,
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let is_due = |claim: &mut Distinction| {
            literals.formula.is_true(claim.lit) && reach(literals, &mut comparer.algebra, *claim) != Reach::Values
        };
        let due: Vec<Distinction> = self.postponed.extract_if(.., is_due).collect();
        for &claim in &due {
            literals.formula.check_limits(budget)?;
            expand(literals, lists, comparer, claim);
        }
        Ok(!due.is_empty())
    }

    /// Gives a clause to some of the true ones that the present substitution breaks. Returns false if it breaks none.
    ///
    /// The innermost variables come first, and for each the highest terms. An atom that sets it apart from those tends
    /// to do for the others too. Without that order, a chain of n parts under a transitive role takes 2ⁿ variables.
    pub fn expand_broken(
        &mut self,
        literals: &mut Literals,
        lists: &mut Lists,
        comparer: &mut Comparer,
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let (algebra, mut broken, mut innermost) = (&mut comparer.algebra, Vec::new(), TermMap::<usize>::default());
        for (position, &Distinction { lit, sub, variable }) in self.postponed.iter().enumerate() {
            if literals.formula.is_true(lit) && algebra.instance_entails(sub, variable) {
                let (origin, instance) = (algebra.fresh().origin(variable), algebra.instance(sub));
                let depth = innermost.get_or_insert_with(origin.root, || 0);
                *depth = origin.depth.max(*depth);
                broken.push((variable, Reverse(algebra.height(instance)), position));
            }
        }
        broken.retain(|&(variable, ..)| {
            let origin = algebra.fresh().origin(variable);
            origin.depth == innermost[&origin.root]
        });
        broken.sort_unstable();
        let mut is_expanded = vec![false; self.postponed.len()];
        for claims in broken.chunk_by(|one, other| one.0 == other.0) {
            let expanded = self.expanded.get_or_insert_with(claims[0].0, || 0);
            // A variable that needs an atom for each claim gets them in growing shares.
            for &(.., position) in claims.iter().take(1 + *expanded / 2) {
                literals.formula.check_limits(budget)?;
                is_expanded[position] = expand(literals, lists, comparer, self.postponed[position]) == Expansion::Whole;
                *expanded += 1;
            }
        }
        let mut is_expanded = is_expanded.into_iter();
        self.postponed.retain(|_| is_expanded.next() == Some(false));
        Ok(!broken.is_empty())
    }

    /// Gives the newest one its clause, true or not. Returns false if that could bring ever more variables.
    pub fn expand_last(&mut self, literals: &mut Literals, lists: &mut Lists, comparer: &mut Comparer) -> bool {
        let is_safe = literals.space.heads.iter().all(|&head| comparer.algebra.terms.as_apply(head).is_none());
        let last =
            self.postponed.pop_if(|last| is_safe && reach(literals, &mut comparer.algebra, *last) != Reach::Values);
        last.map(|claim| expand(literals, lists, comparer, claim)).is_some()
    }
}

/// What the clause for a claim ranges over.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    /// The heads of all atoms.
    Heads,
    /// The finitely many values of the variable, one at a time.
    Values,
    LocalAtoms,
}

fn reach(literals: &Literals, algebra: &mut Algebra, Distinction { sub, variable, .. }: Distinction) -> Reach {
    let strategy = literals.space.strategy;
    if !strategy.tries_any_atom() {
        return Reach::LocalAtoms;
    }
    let is_spent = algebra.fresh().origin(variable).depth >= strategy.depth
        || literals.variables.auxiliary().len() >= AUXILIARY_PER_LEVEL * strategy.depth;
    if !is_spent {
        return Reach::Heads;
    }
    let is_finite = |algebra: &mut Algebra| has_finite_bound(literals, algebra, variable);
    match algebra.is_ground(sub) {
        _ if strategy.has_open_free_atoms => Reach::LocalAtoms,
        // Without top, a filler must have an atom too, however shallow `sub` is.
        true if strategy.values == Values::WithoutTop && strategy.has_cyclic_roles && !is_finite(algebra) => {
            Reach::LocalAtoms
        }
        true if algebra.height(sub) != Height::Endless || is_finite(algebra) => Reach::Heads,
        false if !strategy.tries_local_atoms() => Reach::Values,
        true | false => Reach::LocalAtoms,
    }
}

fn expand(literals: &mut Literals, lists: &mut Lists, comparer: &mut Comparer, claim: Distinction) -> Expansion {
    let (Distinction { lit, sub, variable }, reach) = (claim, reach(literals, &mut comparer.algebra, claim));
    if reach == Reach::Values {
        let value = comparer.algebra.instance(variable);
        let options = [literals.fails(comparer, sub, value), literals.fails(comparer, value, variable)];
        literals.formula.add_clause(Rule::Between, &[lit], &options);
        return Expansion::Partial;
    }
    let likely = likely_atoms(literals, &mut comparer.algebra, variable).into_iter();
    let mut options: Vec<Lit> = likely.map(|atom| distinction(literals, comparer, (sub, variable), atom)).collect();
    if literals.space.strategy.tries_any_atom() {
        let fresh = comparer.algebra.fresh_constant(sub, variable);
        let by_fresh = distinction(literals, comparer, (sub, variable), fresh);
        let heads = if reach == Reach::Heads { literals.space.heads.clone() } else { Default::default() };
        let by_head = lists.any_way(&mut literals.formula, Demand::Head { sub, variable }, heads);
        // The problem's own names read better, but a fresh one ends the descent at once.
        options.extend(if comparer.algebra.is_ground(sub) { [by_head, by_fresh] } else { [by_fresh, by_head] });
    }
    if reach == Reach::Heads {
        literals.formula.add_clause(Rule::Distinction, &[lit], &options);
    } else {
        let atoms = literals.space.local_atoms.clone();
        options.push(lists.any_way(&mut literals.formula, Demand::Distinction { sub, variable }, atoms));
        literals.formula.add_clause(Rule::LocalDistinction, &[lit], &options);
    }
    Expansion::Whole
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
