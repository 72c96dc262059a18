//! Which rule applies when: to a goal, to a literal that turns true, and to a whole model.

use super::acyclicity::{Recurrences, break_assigned_cycles, break_impossible_cycles};
use super::claim::Claim;
use super::distinction::{Distinction, Distinctions};
use super::literals::Literals;
use super::negation::{self, Denial, Denials};
use super::paths::UnlistedPaths;
use super::rule::{Range, Rule};
use super::simulation::{Simulations, Target};
use super::support::Supports;
use super::widening::Lists;
use super::without_top::{self, Filling};
use super::{clashes, hybrid, local_sets, subsumption, transitivity};
use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::term::Atom;
use crate::theory::Goal;
use crate::unify::compare::Comparer;
use crate::unify::problem::{Part, Solution};
use crate::unify::request::Want;
use crate::unify::strategy::{Space, Values};

/// The core of an encoding, with the state of each rule that has one.
pub(super) struct Generator {
    pub literals: Literals,
    lists: Lists,
    supports: Supports,
    paths: UnlistedPaths,
    denials: Denials,
    distinctions: Distinctions,
    recurrences: Recurrences,
    simulations: Simulations,
    /// The literals before this one have all their clauses, whether they were ever true or not.
    closed: usize,
}

/// What the rules say of a model of the clauses so far.
pub(super) enum Examination {
    /// There are new clauses, which the model breaks.
    Refined,
    /// It breaks no clause of the range. In [`Range::Local`], that makes this solution a unifier.
    Passed(Solution),
    /// Only a marked clause could rule it out, though it gives no solution.
    Inconclusive,
}

/// How large an encoding may grow while it is being closed.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub literals: usize,
    pub transitivity_clauses: usize,
}

impl Generator {
    pub fn new(comparer: &mut Comparer, space: &Space, part: &Part) -> Self {
        let mut literals = Literals::new(&comparer.algebra, space, &part.variables);
        // Choices come from positive goals, and the claims of negative ones can then find them in an index.
        let (negative, positive): (Vec<&Goal>, Vec<&Goal>) = part.goals.iter().partition(|goal| goal.is_negative());
        positive.into_iter().for_each(|goal| require(&mut literals, comparer, goal));
        negative.into_iter().for_each(|goal| deny(&mut literals, comparer, goal));
        let (lists, supports, paths, denials, distinctions, recurrences, simulations) = Default::default();
        Self { literals, lists, supports, paths, denials, distinctions, recurrences, simulations, closed: 0 }
    }

    /// Adds the clauses that are due now that `lit` is true.
    pub fn on_true(&mut self, comparer: &mut Comparer, lit: Lit) {
        self.expand(comparer, lit);
        transitivity::link_with_true_claims(&mut self.literals, comparer, lit);
        let (simulations, mut target) = self.simulations(comparer);
        simulations.on_true(&mut target, lit);
    }

    /// Adds the own clauses of `lit`, unless it has them.
    fn expand(&mut self, comparer: &mut Comparer, lit: Lit) {
        let Self { literals, lists, supports, paths, denials, distinctions, .. } = self;
        let Some(claim) = literals.formula.unexpanded_claim(lit) else { return };
        literals.formula.set_expanded(lit, true);
        match claim {
            Claim::Holds(sub, sup) => match comparer.algebra.atom(sup) {
                None => subsumption::expand_meet(literals, comparer, lit, (sub, sup)),
                Some(Atom::Constant(_) | Atom::Existential(..)) if !comparer.algebra.is_variable(sub) => {
                    subsumption::expand_atom(literals, lists, supports, paths, comparer, lit, (sub, sup));
                }
                // A choice or a lower bound has no ways. Transitivity says what follows from it.
                Some(atom @ (Atom::Constant(_) | Atom::Existential(..) | Atom::Variable)) => {
                    clashes::exclude_for_true_claim(&mut literals.formula, &mut literals.variables, comparer, lit);
                    if literals.space.strategy.values == Values::WithoutTop && atom != Atom::Variable {
                        without_top::replace_units(literals, comparer, lit, (sub, sup));
                    }
                }
            },
            Claim::Fails(sub, sup) => match comparer.algebra.atom(sup) {
                None => negation::expand_meet(literals, comparer, lit, (sub, sup)),
                Some(Atom::Variable) => distinctions.postpone(Distinction { lit, sub, variable: sup }),
                Some(Atom::Constant(_) | Atom::Existential(..)) => {
                    denials.expand(literals, comparer, Denial { lit, sub, atom: sup });
                }
            },
            Claim::Implied(variable, atom) => {
                subsumption::expand_implied(literals, lists, supports, paths, comparer, lit, (variable, atom));
            }
            Claim::Remaining(list) => lists.widen(literals, supports, comparer, lit, list),
        }
    }

    /// Applies the rules that need a whole model, from the cheapest to the dearest.
    pub fn examine(&mut self, comparer: &mut Comparer, range: Range, budget: &Budget) -> Result<Examination, Reason> {
        let Self { literals, lists, supports, paths, denials, distinctions, recurrences, .. } = self;
        debug_assert!(literals.formula.true_claims().all(|(lit, _)| literals.formula.unexpanded_claim(lit).is_none()));
        let strategy = literals.space.strategy;
        // Without top, the values are known only once the empty variables are filled.
        let is_eager = strategy.values == Values::WithoutTop;
        if (is_eager && distinctions.expand_true(literals, lists, comparer, budget)?)
            || supports.break_unfounded_sets(&mut literals.formula)
        {
            return Ok(Examination::Refined);
        }
        let assignment = literals.assignment(|lit| literals.formula.is_true(lit));
        let solution = literals.solution(&mut comparer.algebra, &assignment);
        let is_refined = match (strategy.values, solution.is_cyclic) {
            (Values::Hybrid, true) => {
                (range == Range::Local && paths.forbid(&mut literals.formula))
                    || hybrid::enforce_denials(literals, denials, &mut comparer.algebra, &solution.meets, budget)?
            }
            (Values::Finite | Values::WithoutTop, true) => {
                let is_refined = break_impossible_cycles(literals, &mut comparer.algebra)
                    || match range {
                        Range::Local => break_assigned_cycles(literals, comparer),
                        Range::All => {
                            (strategy.has_cyclic_roles && recurrences.demand(literals, lists, &mut comparer.algebra))
                                || (distinguishes(literals, range)
                                    && distinctions.expand_true(literals, lists, comparer, budget)?)
                        }
                    };
                debug_assert!(is_refined || range == Range::All, "a cyclic assignment has a cycle");
                return Ok(if is_refined { Examination::Refined } else { Examination::Inconclusive });
            }
            (Values::WithoutTop, false) => {
                if self.test_with_reasoner(comparer, range, budget)? {
                    return Ok(Examination::Refined);
                }
                return Ok(match without_top::fill(&mut self.literals, comparer, assignment, range, budget)? {
                    Filling::Done(solution) => Examination::Passed(solution),
                    Filling::Refined => Examination::Refined,
                    Filling::Inconclusive => Examination::Inconclusive,
                });
            }
            (Values::Finite | Values::Hybrid, false) => self.test_with_reasoner(comparer, range, budget)?,
        };
        Ok(if is_refined { Examination::Refined } else { Examination::Passed(solution) })
    }

    /// Tests the present substitution against the claims that lack some clauses. Returns whether that adds any.
    fn test_with_reasoner(&mut self, comparer: &mut Comparer, range: Range, budget: &Budget) -> Result<bool, Reason> {
        let Self { literals, lists, paths, denials, distinctions, .. } = self;
        if paths.test(literals, lists, comparer, range, budget)? {
            return Ok(true);
        }
        let broken = denials.broken(&mut literals.formula, &mut comparer.algebra, budget)?;
        let mut is_refined =
            distinguishes(literals, range) && distinctions.expand_broken(literals, lists, comparer, budget)?;
        for &denial in &broken {
            is_refined |= denials.deny_mutations(literals, comparer, denial);
        }
        if is_refined || range == Range::All {
            return Ok(is_refined);
        }
        if literals.space.strategy.want == Want::Local && local_sets::deny_foreign_choice(literals, comparer) {
            return Ok(true);
        }
        broken.iter().for_each(|&denial| negation::deny_instance(literals, comparer, denial));
        Ok(!broken.is_empty())
    }

    /// The known cyclic unifiers, with what their clauses go to.
    pub fn simulations<'a, 'b>(&'a mut self, comparer: &'a mut Comparer<'b>) -> (&'a mut Simulations, Target<'a, 'b>) {
        (&mut self.simulations, Target { literals: &mut self.literals, supports: &mut self.supports, comparer })
    }

    /// Whether all literals have their clauses.
    pub fn is_closed(&self) -> bool {
        self.closed >= self.literals.formula.len() && self.distinctions.is_empty()
    }

    /// Gives all literals their clauses, true or not, as far as there is `room`. Returns whether it is done.
    pub fn close(&mut self, comparer: &mut Comparer, room: Room, budget: &Budget) -> Result<bool, Reason> {
        while self.literals.formula.len() < room.literals
            && self.literals.variables.linked_pairs() < room.transitivity_clauses
            && !self.is_closed()
        {
            self.literals.formula.check_limits(budget)?;
            if self.closed == self.literals.formula.len() {
                if !self.distinctions.expand_last(&mut self.literals, &mut self.lists, comparer) {
                    return Ok(false);
                }
                continue;
            }
            let lit = Lit::positive(self.closed);
            if self.literals.formula.fixed(lit) != Some(false) && self.literals.formula.claim(lit).is_some() {
                self.expand(comparer, lit);
                // A list of ways may stay as it is, if the present bounds rule it out.
                if self.literals.formula.unexpanded_claim(lit).is_some() {
                    return Ok(false);
                }
                transitivity::link_with_older_claims(&mut self.literals, comparer, lit);
            }
            self.closed += 1;
        }
        Ok(self.is_closed())
    }

    /// Whether the choices so far are all that a minimal unifier can need, once the encoding is closed.
    pub fn has_all_choices(&self) -> bool {
        self.literals.formula.restrictions().is_empty() && self.paths.is_empty()
    }

    /// Whether a model of the closed encoding needs no test but that for cycles, and no unifier is missed.
    ///
    /// Negative claims that no goal makes only serve the tests of minimality, so their missing clauses do no harm.
    pub fn is_exact(&self, has_negative_goals: bool) -> bool {
        let strategy = self.literals.space.strategy;
        strategy.is_plain()
            && !strategy.tries_any_atom()
            && self.has_all_choices()
            && self.supports.is_empty()
            && (self.denials.are_whole() || !has_negative_goals)
    }
}

/// Whether claims `s ⋢ X` get their clauses. One over the local atoms alone says nothing of all unifiers.
fn distinguishes(literals: &Literals, range: Range) -> bool {
    range == Range::Local || literals.space.strategy.tries_any_atom()
}

fn require(literals: &mut Literals, comparer: &mut Comparer, goal: &Goal) {
    for (sub, sup) in goal.axiom().inclusions() {
        let holds = literals.holds(comparer, sub, sup);
        literals.formula.add_clause(Rule::Goal, &[], &[holds]);
    }
}

fn deny(literals: &mut Literals, comparer: &mut Comparer, goal: &Goal) {
    let mut options = Vec::new();
    for (sub, sup) in goal.axiom().inclusions() {
        // An unsatisfiable term is below everything.
        let is_satisfiable =
            comparer.algebra.nothing().map_or(Lit::TRUE, |nothing| literals.fails(comparer, sub, nothing));
        let fails = literals.fails(comparer, sub, sup);
        options.push(literals.formula.all(&[fails, is_satisfiable]));
    }
    literals.formula.add_clause(Rule::Goal, &[], &options);
}
