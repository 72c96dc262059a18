//! The search for a proof. It answers each model of the clauses so far with more clauses, until there is none.

use std::collections::BTreeSet;
use std::fmt;

use super::encoding::Encoding;
use super::solver::Event;
use super::witnesses::Witnesses;
use super::{bounds, cycles, mutual, trim};
use crate::check::{
    self, Background, Cause, Certificate, Conclusion, Context, Goal, Problem, Rule, Scope, StepId, Term,
};
use crate::limits::{Budget, Reason};

pub(super) struct Proof {
    pub certificate: Certificate,
    pub context: Context,
}

pub(super) enum Failure {
    Stopped(Reason),
    /// The problem or the answer is beyond the rules.
    Uncovered(Cause),
}

impl From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        Self::Uncovered(cause)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stopped(Reason::TooLarge) => f.write_str("the proof would outgrow its size limit"),
            Self::Stopped(reason) => reason.fmt(f),
            Self::Uncovered(cause) => f.write_str(cause),
        }
    }
}

/// Proves that each unifier is below one of `unifiers`. With none, that is a refutation.
pub(super) fn prove(problem: Problem, unifiers: Vec<Vec<Term>>, budget: &Budget) -> Result<Proof, Failure> {
    let conclusion = if unifiers.is_empty() { Conclusion::NotUnifiable } else { Conclusion::MinimalUnifiers };
    let background = Background::new(problem)?;
    let (mut scope, goals) = bounds::choose_scope(&background, conclusion);
    let mut seeds: Vec<Term> = goals.iter().flat_map(|goal| [goal.left, goal.right]).collect();
    seeds.extend(unifiers.iter().flatten());
    if goals.len() == background.goals.len() {
        // A unifier must leave these satisfiable, also where no goal has them.
        seeds.extend(background.terms.open_names());
    }
    let context = Context::new(background.clone(), conclusion, &scope, seeds.clone());
    let mut context = match (context, &scope) {
        // A goal whose side is unsatisfiable bounds nothing.
        (Err(_), Scope::Module(_)) if background.special_names.is_empty() => {
            scope = Scope::All;
            Context::new(background, conclusion, &scope, seeds)?
        }
        (context, _) => context?,
    };
    let listed = if unifiers.is_empty() { Vec::new() } else { check::check_list(&mut context, &unifiers)? };
    let mut encoding = Encoding::new(context);
    goals.iter().for_each(|&goal| encoding.require(goal));
    for name in check::guarded_names(&mut encoding.context) {
        encoding.guard(name, name);
    }
    let mut entries = BTreeSet::new();
    for (position, values) in listed.into_iter().enumerate() {
        let own: Vec<(Term, Term)> = encoding.context.variables.iter().copied().zip(values).collect();
        let clause: Vec<_> = own.iter().map(|&(variable, value)| encoding.fails(variable, value)).collect();
        encoding.solver.add_clause(Rule::NotBelow(position), &clause);
        entries.extend(own);
    }
    // Most values are forced. The solver should see that for each alone, and not by way of the long clauses above.
    for (variable, value) in entries {
        let atoms = encoding.context.model.terms.atoms(value).into_iter().chain([value]);
        let denials: Vec<_> = atoms.map(|atom| encoding.fails(variable, atom)).collect();
        encoding.solver.probe(denials);
    }
    let last = refute(&mut encoding, &goals, budget)?;
    let Encoding { context, solver, statements, .. } = encoding;
    let (claims, steps) = trim::steps_for(last, solver.into_log(), &statements);
    let mut certificate = Certificate { conclusion, scope, terms: Vec::new(), claims, unifiers, steps };
    certificate.terms = trim::terms_of(&certificate, &context);
    Ok(Proof { certificate, context })
}

/// Returns the step that derives the empty clause.
fn refute(encoding: &mut Encoding, goals: &[Goal], budget: &Budget) -> Result<StepId, Failure> {
    let (mut witnesses, mut denied) =
        (Witnesses::default(), Vec::from_iter(goals.iter().filter(|goal| goal.relation.is_negative())));
    loop {
        match encoding.solver.run(budget).map_err(Failure::Stopped)? {
            Event::Refuted(last) => return Ok(last),
            Event::True(lit) => encoding.expand(lit, budget).map_err(Failure::Stopped)?,
            Event::BeforeFirstDecision => {
                _ = try_in_turn(encoding, &mut [&mut cycles::break_cycles, &mut cycles::occurs_check])
            }
            Event::Model => {
                let is_refined = try_in_turn(
                    encoding,
                    &mut [
                        &mut mutual::break_mutual_support,
                        &mut cycles::break_cycles,
                        &mut Encoding::deny_mutations,
                        &mut |encoding| denied.drain(..).for_each(|&goal| add_consequences(encoding, goal)),
                        &mut |encoding| witnesses.add_clauses(encoding),
                    ],
                );
                if !is_refined {
                    let general = || "no proof was found by the rules of certificates".to_owned();
                    return Err(encoding.gap.take().unwrap_or_else(general).into());
                }
            }
        }
    }
}

/// Stops at the first of `sources` that adds a clause. Returns whether one does.
fn try_in_turn(encoding: &mut Encoding, sources: &mut [&mut dyn FnMut(&mut Encoding)]) -> bool {
    sources.iter_mut().any(|add_clauses| {
        add_clauses(encoding);
        encoding.solver.has_new_clauses()
    })
}

/// States the parts of a negative goal that follow from the positive ones.
fn add_consequences(encoding: &mut Encoding, goal: Goal) {
    for (lower, upper) in goal.inclusions() {
        if encoding.context.follows_from_goals(lower, upper) {
            let fails = encoding.fails(lower, upper);
            encoding.solver.add_clause(Rule::Consequence, &[!fails]);
        }
    }
}
