//! Values in which the unit occurs nowhere.
//!
//! An atom with the unit gives way to one with an auxiliary filler. A variable that a model leaves empty gets a
//! particle, and if it can have none, a clause rules out its lower bounds. `docs/algorithm.md` has the argument.

use rustc_hash::FxHashSet;

use super::claim::Claim;
use super::formula::Formula;
use super::literals::Literals;
use super::lower_bounds::is_too_deep;
use super::particle_graph::{Condition, Graph};
use super::particles::Run;
use super::rule::{Range, Rule};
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
    /// It would take a marked clause to go on.
    Inconclusive,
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
        let rule = if comparer.algebra.concludes_unit() { Rule::OwnWithoutUnit } else { Rule::WithoutUnit };
        let holds = literals.holds(comparer, sub, sup);
        literals.formula.add_clause(rule, &[lit], &[holds]);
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
    let empty = empty_variables(literals, comparer.algebra.terms, &assignment);
    let harmless = if empty.is_empty() { None } else { particle_of_the_unit(comparer, budget)? };
    let (mut is_refined, mut is_stuck) = (false, false);
    for &(variable, _) in &empty {
        if assignment[literals.variables.position(variable)].is_empty() {
            let found = match harmless {
                Some(particle) => Particles::Found(vec![(variable, particle)]),
                None => particles(literals, comparer, variable, range, budget)?,
            };
            match found {
                Particles::Found(particles) => {
                    particles
                        .into_iter()
                        .for_each(|(own, particle)| assignment[literals.variables.position(own)].push(particle));
                }
                Particles::Refined => is_refined = true,
                Particles::Inconclusive => is_stuck = true,
            }
        }
    }
    if is_refined || is_stuck {
        return Ok(if is_refined { Filling::Refined } else { Filling::Inconclusive });
    }
    // Particles are ground, so they close no cycle.
    let algebra = &mut comparer.algebra;
    let solution = literals.solution(algebra, &assignment);
    if empty.is_empty() || harmless.is_some() || keeps_claims(&literals.formula, algebra) {
        return Ok(Filling::Done(solution));
    }
    // A variable that is to have an atom stays empty only where a marked clause would choose that.
    let is_left_to_a_mark = |variable| {
        literals
            .formula
            .existing_lit(Claim::Fails(Terms::top(), variable))
            .is_some_and(|lit| literals.formula.is_true(lit))
    };
    if range == Range::All
        && empty.iter().any(|&(variable, _)| is_left_to_a_mark(variable) || is_too_deep(literals, algebra, variable))
    {
        return Ok(Filling::Inconclusive);
    }
    // These particles break a claim, so the search must choose the atoms itself.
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

/// A particle that the axioms put above everything. It fills a variable and changes nothing.
fn particle_of_the_unit(comparer: &mut Comparer, budget: &Budget) -> Result<Option<TermId>, Reason> {
    if comparer.algebra.axioms().is_none() {
        return Ok(None);
    }
    let graph = Graph::new(comparer, Terms::top(), usize::MAX, |_| Vec::new());
    Ok(Run::find(&graph, &|_| true, budget)?.map(|run| run.particle(&mut comparer.algebra, Terms::top())))
}

/// What the search for the particle of one variable comes to.
enum Particles {
    /// With those that other variables must take for it.
    Found(Vec<(TermId, TermId)>),
    /// It has none, and a new clause says so.
    Refined,
    /// It may have one by a chain or a loop.
    Inconclusive,
}

fn particles(
    literals: &mut Literals,
    comparer: &mut Comparer,
    variable: TermId,
    range: Range,
    budget: &Budget,
) -> Result<Particles, Reason> {
    let Literals { formula, variables, .. } = &*literals;
    let is_true = |condition| match condition {
        Condition::Bound(_) => true,
        Condition::Meets(sub, premise) => {
            formula.existing_lit(Claim::Holds(sub, premise)).is_some_and(|lit| formula.is_true(lit))
        }
    };
    // Most variables have a short particle, and it takes no look at the deep parts of their bounds.
    let mut depth = 0;
    let graph = loop {
        let graph = Graph::new(comparer, variable, depth, |own| variables.true_bounds(formula, own).collect());
        if let Some(run) = Run::find(&graph, &is_true, budget)? {
            let fresh = comparer.algebra.fresh_constant(Terms::top(), variable);
            return Ok(Particles::Found(run.particles(&mut comparer.algebra, fresh)));
        }
        if graph.is_whole {
            break graph;
        }
        depth = 2 * depth + 1;
    };
    if range == Range::All && graph.has_unlisted_paths {
        return Ok(Particles::Inconclusive);
    }
    // These stand in the way: the bounds that hold, and the premises that are not met.
    let is_obstacle = |&condition: &Condition| match condition {
        Condition::Bound(lit) => formula.fixed(lit).is_none(),
        Condition::Meets(..) => !is_true(condition),
    };
    let mut obstacles: Vec<Condition> = graph.conditions().filter(is_obstacle).collect();
    if obstacles.len() <= MAX_SHORTENED {
        obstacles = minimal_subset(&obstacles, |kept| {
            let kept: FxHashSet<Condition> = kept.iter().copied().collect();
            let holds = |condition| is_true(condition) != (is_obstacle(&condition) && !kept.contains(&condition));
            Run::find(&graph, &holds, budget).map(|run| run.is_none())
        })?;
    }
    let (mut premises, mut options) = (Vec::new(), Vec::new());
    for obstacle in obstacles {
        match obstacle {
            Condition::Bound(lit) => premises.push(lit),
            Condition::Meets(sub, premise) => options.push(literals.holds(comparer, sub, premise)),
        }
    }
    let rule = if graph.has_unlisted_paths { Rule::ListedParticle } else { Rule::Particle };
    literals.formula.add_clause(rule, &premises, &options);
    Ok(Particles::Refined)
}

/// Whether the present substitution satisfies the true claims that a particle can break: the negative ones with an atom
/// on their right, and under chains or loops the positive ones too.
fn keeps_claims(formula: &Formula, algebra: &mut Algebra) -> bool {
    let has_paths =
        algebra.axioms().is_some_and(|axioms| axioms.tbox.has_chains()) || !algebra.terms.loops().is_empty();
    formula.true_claims().all(|(_, claim)| match claim {
        Claim::Fails(sub, sup) => {
            let may_break = algebra.is_variable(sub) || algebra.axioms().is_some();
            !(may_break && algebra.is_assignable(sup) && algebra.instance_entails(sub, sup))
        }
        Claim::Holds(sub, sup) => !has_paths || algebra.instance_entails(sub, sup),
        Claim::Implied(..) | Claim::Remaining(_) => true,
    })
}
