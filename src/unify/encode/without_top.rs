//! Values in which the unit occurs nowhere.
//!
//! An atom with the unit gives way to one with an auxiliary filler. A variable that a model leaves empty gets a
//! particle, and if it can have none, a clause rules out its lower bounds. `docs/algorithm.md` has the argument.

use rustc_hash::FxHashSet;

use super::claim::Claim;
use super::formula::Formula;
use super::literals::Literals;
use super::lower_bounds::is_too_deep;
use super::particles::Automaton;
use super::rule::{Range, Rule};
use super::variables::is_choice;
use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::subset::minimal_subset;
use crate::term::{TermId, Terms};
use crate::unify::compare::{Algebra, Comparer, Filler, Inclusion};
use crate::unify::problem::{Assignment, Solution};

/// A clause with more claims than this is not made shorter.
const MAX_SHORTENED: usize = 200;

/// What came of giving particles to the empty variables of a model.
pub(super) enum Filling {
    Done(Solution),
    /// There are new clauses, which the model breaks.
    Refined,
    /// It would take values deeper than the search goes.
    TooDeep,
}

/// `lit` is the choice `variable ⊑ atom`. A value without the unit is below `r(C)` only if it has some `r(Z)` with
/// `Z ⊑ C`. A marker makes the same demand for each such atom of its definition.
pub(super) fn replace_units(literals: &mut Literals, comparer: &mut Comparer, lit: Lit, (variable, atom): Inclusion) {
    let (algebra, mut demands) = (&mut comparer.algebra, Vec::new());
    if let Some((role, wanted)) = algebra.terms.as_apply(atom).filter(|_| literals.variables.is_barred(atom)) {
        let filler = literals.auxiliary(algebra, Filler::WithoutUnit { variable, atom });
        demands.extend([(variable, algebra.terms.apply(role, filler)), (filler, wanted)]);
    } else if algebra.owned(atom) != atom {
        let brought = algebra.lower(algebra.owned(atom));
        demands.extend(brought.existentials.iter().filter(|&&own| algebra.has_unit(own)).map(|&own| (variable, own)));
    }
    for (sub, sup) in demands {
        let holds = literals.holds(comparer, sub, sup);
        literals.formula.add_clause(Rule::WithoutUnit, &[lit], &[holds]);
    }
}

/// Gives particles to the variables that the acyclic `assignment` leaves empty.
pub(super) fn fill(
    literals: &mut Literals,
    comparer: &mut Comparer,
    mut assignment: Assignment,
    range: Range,
    budget: &Budget,
) -> Result<Filling, Reason> {
    let algebra = &mut comparer.algebra;
    let (empty, mut is_refined) = (empty_variables(literals, algebra.terms, &assignment), false);
    for &(variable, _) in &empty {
        if assignment[literals.variables.position(variable)].is_empty() {
            let particles = particles(literals, algebra, variable, budget)?;
            is_refined |= particles.is_empty();
            for (own, particle) in particles {
                assignment[literals.variables.position(own)].push(particle);
            }
        }
    }
    if is_refined {
        return Ok(Filling::Refined);
    }
    // Particles are ground, so they close no cycle.
    let solution = literals.solution(algebra, &assignment);
    if empty.is_empty() || keeps_denials(&literals.formula, algebra) {
        return Ok(Filling::Done(solution));
    }
    if range == Range::All && empty.iter().any(|&(variable, _)| is_too_deep(literals, algebra, variable)) {
        return Ok(Filling::TooDeep);
    }
    // These particles break a negative claim, so the search must choose the atoms itself.
    for (variable, is_used) in empty {
        let has_an_atom = literals.fails(comparer, Terms::top(), variable);
        literals.formula.add_clause(Rule::Particle, &[is_used], &[has_an_atom]);
    }
    Ok(Filling::Refined)
}

/// The empty variables that values depend on. An auxiliary one comes with the choice that has it.
fn empty_variables(literals: &Literals, terms: &Terms, assignment: &Assignment) -> Vec<(TermId, Lit)> {
    let Literals { formula, variables, .. } = literals;
    let mut used: Vec<(TermId, Lit)> = variables.own().iter().map(|&variable| (variable, Lit::TRUE)).collect();
    let mut is_used = vec![false; variables.all().len()];
    is_used[..used.len()].fill(true);
    let mut next = 0;
    while let Some(&(variable, _)) = used.get(next) {
        for &atom in &assignment[variables.position(variable)] {
            if let Some((_, filler)) = terms.as_apply(atom)
                && variables.slot(filler).is_some_and(|slot| !std::mem::replace(&mut is_used[slot.0], true))
            {
                used.extend(formula.existing_lit(Claim::Holds(variable, atom)).map(|choice| (filler, choice)));
            }
        }
        next += 1;
    }
    used.retain(|&(variable, _)| assignment[variables.position(variable)].is_empty());
    used
}

/// A particle for `variable`, with those that others need for it. If there is none, this adds a clause.
fn particles(
    Literals { formula, variables, .. }: &mut Literals,
    algebra: &mut Algebra,
    variable: TermId,
    budget: &Budget,
) -> Result<Vec<(TermId, TermId)>, Reason> {
    // Most variables have a short particle, and it takes no look at the deep parts of their bounds.
    let mut depth = 0;
    let automaton = loop {
        let automaton = Automaton::new(algebra, variable, depth, |own| variables.true_bounds(formula, own).collect());
        if let Some(run) = automaton.run(|_| true, budget)? {
            let fresh = algebra.fresh_constant(Terms::top(), variable);
            return Ok(automaton.particles(algebra, &run, fresh));
        }
        if automaton.is_whole {
            break automaton;
        }
        depth = 2 * depth + 1;
    };
    let mut claims: Vec<Lit> = automaton.claims().filter(|&lit| formula.fixed(lit).is_none()).collect();
    if claims.len() <= MAX_SHORTENED {
        claims = minimal_subset(&claims, |kept| {
            let kept: FxHashSet<Lit> = kept.iter().copied().collect();
            let counts = |lit| kept.contains(&lit) || formula.fixed(lit).is_some();
            automaton.run(counts, budget).map(|run| run.is_none())
        })?;
    }
    formula.add_clause(Rule::Particle, &claims, &[]);
    Ok(Vec::new())
}

/// Whether the present substitution satisfies the true claims `X ⋢ a`. The other negative claims follow from those.
fn keeps_denials(formula: &Formula, algebra: &mut Algebra) -> bool {
    !formula.true_claims().any(|(_, claim)| {
        matches!(claim, Claim::Fails(sub, sup) if is_choice(algebra, sub, sup) && algebra.instance_entails(sub, sup))
    })
}
