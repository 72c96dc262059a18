//! The clauses for `s ⋢ t`: each way for `s ⊑ t` fails.
//!
//! There can be thousands of mutations to deny, and nearly all fail anyway. So one gets its clause only when a model
//! makes it hold. The same goes for unlisted paths.

use rustc_hash::FxHashSet;

use super::formula::Formula;
use super::literals::Literals;
use super::rule::Rule;
use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::term::{TermId, Terms};
use crate::unify::compare::{Algebra, Comparer, Inclusion};

/// The claim `sub ⋢ atom`.
#[derive(Clone, Copy)]
pub(super) struct Denial {
    pub lit: Lit,
    pub sub: TermId,
    pub atom: TermId,
}

#[derive(Default)]
pub(super) struct Denials {
    /// Those whose clauses leave out mutations or unlisted paths. Each model is tested against them.
    partial: Vec<Denial>,
    /// The premises that have been denied for them since.
    denied_premises: FxHashSet<(Lit, TermId)>,
}

/// `lit` claims `sub ⋢ sup`, where `sup` is a meet or a defined name.
pub(super) fn expand_meet(literals: &mut Literals, comparer: &mut Comparer, lit: Lit, (sub, sup): Inclusion) {
    let options: Vec<Lit> =
        comparer.algebra.upper(sup).atoms().map(|atom| literals.fails(comparer, sub, atom)).collect();
    literals.formula.add_clause(Rule::NegativeMeet, &[lit], &options);
}

impl Denials {
    /// Whether each denial has all its clauses.
    pub fn are_whole(&self) -> bool {
        self.partial.is_empty()
    }

    /// Adds the clauses against the decompositions and the assignments.
    pub fn expand(&mut self, literals: &mut Literals, comparer: &mut Comparer, denial: Denial) {
        let Denial { lit, sub, atom } = denial;
        let is_variable = comparer.algebra.is_variable(sub);
        let mut is_partial = !comparer.algebra.is_ground(sub) && !comparer.premises_leading_to(atom).is_empty();
        let mut deny = |comparer: &mut Comparer, (sub, sup)| {
            let fails = literals.fails(comparer, sub, sup);
            literals.formula.add_clause(Rule::NegativeWays, &[lit], &[fails]);
        };
        if !is_variable || comparer.algebra.may_hold_by_a_loop(atom) {
            let lower = comparer.algebra.lower(sub);
            let decompositions = comparer.decompositions(&lower, atom);
            is_partial |= decompositions.is_cut_short;
            let assignments = lower.variables.iter().map(|&variable| (variable, atom));
            decompositions.inclusions.into_iter().chain(assignments).for_each(|way| deny(comparer, way));
        }
        if is_variable && comparer.algebra.axioms().is_some() {
            // Axioms on the unit hold of a variable too, though it has no atom for them.
            deny(comparer, (Terms::top(), atom));
        }
        self.partial.extend(is_partial.then_some(denial));
    }

    /// The true denials that lack some of their clauses.
    pub fn to_test(&self, formula: &Formula) -> impl Iterator<Item = Denial> {
        self.partial.iter().copied().filter(|denial| formula.is_true(denial.lit))
    }

    /// The true denials that the present substitution breaks.
    pub fn broken(&self, formula: &mut Formula, algebra: &mut Algebra, budget: &Budget) -> Result<Vec<Denial>, Reason> {
        let mut broken = Vec::new();
        for &denial in &self.partial {
            if formula.is_true(denial.lit) {
                formula.check_limits(budget)?;
                broken.extend(algebra.instance_entails(denial.sub, denial.atom).then_some(denial));
            }
        }
        Ok(broken)
    }

    /// Denies the mutations by which the present substitution breaks `denial`. Returns whether any is new.
    pub fn deny_mutations(&mut self, literals: &mut Literals, comparer: &mut Comparer, denial: Denial) -> bool {
        let (Denial { lit, sub, atom }, mut is_new) = (denial, false);
        let [lower, upper] = [sub, atom].map(|side| comparer.algebra.instance(side));
        for &premise in comparer.premises_leading_to(atom).iter() {
            if comparer.algebra.meets(lower, premise)
                && comparer.algebra.entails(premise, upper)
                && self.denied_premises.insert((lit, premise))
            {
                let options = [literals.fails(comparer, sub, premise), literals.fails(comparer, premise, atom)];
                literals.formula.add_clause(Rule::NegativeWays, &[lit], &options);
                is_new = true;
            }
        }
        is_new
    }
}

/// For a `denial` that the present substitution breaks by an unlisted path. With the present choices, its left side is
/// at least as low as its present instance. So that ground instance must not be below the atom either.
pub(super) fn deny_instance(literals: &mut Literals, comparer: &mut Comparer, Denial { lit, sub, atom }: Denial) {
    let choices = literals.variables.true_choices_behind(&literals.formula, &comparer.algebra, sub);
    let instance = comparer.algebra.instance(sub);
    let fails = literals.fails(comparer, instance, atom);
    literals.formula.add_clause(Rule::Instance, &[vec![lit], choices].concat(), &[fails]);
}
