//! Transitivity: what is claimed of a variable must hold of each atom that it is assigned.
//!
//! If `s ⊑ X` and `X ⊑ a`, then `s ⊑ a`. If `X ⋢ b` and `X ⊑ a`, then `a ⋢ b`. All these clauses together are cubic in
//! number, so one is made when both its premises are true.

use smallvec::SmallVec;

use super::claim::Claim;
use super::encoding::Encoding;
use crate::sat::Lit;
use crate::term::{BelowIndex, NARROW, TermId};
use crate::unify::compare::{Comparer, Outlook};

/// The three kinds of claims about a variable X.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// `X ⊑ a`, for a non-variable atom a.
    Choice,
    /// `s ⊑ X`.
    LowerBound,
    /// `X ⋢ a`, for a non-variable atom a.
    Denial,
}

/// A claim about a variable, with its other side.
#[derive(Clone, Copy)]
struct Premise {
    kind: Kind,
    term: TermId,
    lit: Lit,
}

type Premises = SmallVec<[Premise; 2]>;

#[derive(Default)]
pub(super) struct VariableClaims {
    choices: Premises,
    /// The lower bounds and the denials.
    constraints: Premises,
    /// Those of each list that have turned true. Some may be true no longer.
    true_choices: Premises,
    true_constraints: Premises,
    /// Of the choices, once they are many and a denial asks which of them are below its atom.
    index: Option<Box<BelowIndex>>,
}

impl VariableClaims {
    /// The atoms that the variable may be assigned, each with its literal.
    pub fn choices(&self) -> impl Iterator<Item = (TermId, Lit)> {
        self.choices.iter().map(|choice| (choice.term, choice.lit))
    }

    /// The terms that were lately claimed to be below the variable, each with its literal.
    pub fn lower_bounds(&self) -> impl Iterator<Item = (TermId, Lit)> {
        let bounds = self.true_constraints.iter().filter(|constraint| constraint.kind == Kind::LowerBound);
        bounds.map(|bound| (bound.term, bound.lit))
    }

    /// The choices that can break `constraint`.
    fn concerned(&mut self, comparer: &mut Comparer, constraint: Premise) -> SmallVec<[Premise; 8]> {
        // The index knows nothing of unsatisfiable fillers.
        if constraint.kind != Kind::Denial
            || self.choices.len() <= NARROW
            || comparer.nothing() == Some(constraint.term)
        {
            return self.choices[..].into();
        }
        let members = self.choices.iter().map(|choice| comparer.owned(choice.term));
        let index = self.index.get_or_insert_with(|| Box::new(BelowIndex::new(members)));
        index.candidates(comparer, constraint.term).into_iter().map(|position| self.choices[position]).collect()
    }
}

impl Encoding {
    pub(super) fn is_choice(&self, comparer: &Comparer, sub: TermId, sup: TermId) -> bool {
        comparer.is_variable(sub) && comparer.is_plain_atom(sup) && !comparer.is_variable(sup)
    }

    /// The position of the variable that `lit` is a claim about.
    fn premise(&self, comparer: &Comparer, lit: Lit) -> Option<(usize, Premise)> {
        let (variable, kind, term) = match self.claim(lit)? {
            Claim::Holds(sub, sup) if comparer.is_variable(sup) => (sup, Kind::LowerBound, sub),
            Claim::Holds(_, sup) if self.atoms_with_unit.contains(&sup) => return None,
            Claim::Holds(sub, sup) if self.is_choice(comparer, sub, sup) => (sub, Kind::Choice, sup),
            Claim::Fails(sub, sup) if self.is_choice(comparer, sub, sup) => (sub, Kind::Denial, sup),
            _ => return None,
        };
        Some((self.positions[&variable], Premise { kind, term, lit }))
    }

    /// Takes note of a new literal.
    pub(super) fn register(&mut self, comparer: &mut Comparer, lit: Lit) {
        let Some((variable, premise)) = self.premise(comparer, lit) else { return };
        let claims = &mut self.claims_of[variable];
        if premise.kind != Kind::Choice {
            return claims.constraints.push(premise);
        }
        claims.choices.push(premise);
        claims.index.iter_mut().for_each(|index| index.push(comparer.owned(premise.term)));
        for position in 0..claims.true_constraints.len().min(NARROW) {
            self.exclude_if_clashing(comparer, self.claims_of[variable].true_constraints[position], premise);
        }
    }

    /// When `lit` first turns true, this finds the claims that clash with it outright. Unit propagation then rules
    /// them out, where the search would have to try them one by one.
    pub(super) fn look_ahead(&mut self, comparer: &mut Comparer, lit: Lit) {
        let Some((variable, premise)) = self.premise(comparer, lit).filter(|_| self.solver.is_true(lit)) else {
            return;
        };
        if premise.kind == Kind::Choice {
            for position in 0..self.claims_of[variable].constraints.len() {
                self.exclude_if_clashing(comparer, self.claims_of[variable].constraints[position], premise);
            }
        } else if comparer.is_ground(premise.term) {
            for position in 0..self.claims_of[variable].choices.len() {
                self.exclude_if_clashing(comparer, premise, self.claims_of[variable].choices[position]);
            }
        }
    }

    fn exclude_if_clashing(&mut self, comparer: &mut Comparer, constraint: Premise, choice: Premise) {
        let pair = [constraint.lit, choice.lit];
        if constraint.kind == Kind::LowerBound
            && pair.iter().all(|&lit| self.solver.fixed(lit) != Some(false))
            && comparer.is_ground(constraint.term)
            && comparer.compare(constraint.term, choice.term) == Outlook::Never
            && self.transitive_pairs.insert(pair.into())
        {
            self.solver.imply(&pair, &[]);
        }
    }

    /// Makes the clauses of the true `lit` with the other true claims about its variable.
    pub(super) fn add_transitivity(&mut self, comparer: &mut Comparer, lit: Lit) {
        let Some((variable, premise)) = self.premise(comparer, lit) else { return };
        let Self { claims_of, entries, solver, .. } = self;
        let claims = &mut claims_of[variable];
        let is_choice = premise.kind == Kind::Choice;
        if !std::mem::replace(&mut entries[lit.var()].is_listed, true) {
            if is_choice { &mut claims.true_choices } else { &mut claims.true_constraints }.push(premise);
        }
        let partners: SmallVec<[Premise; 8]> = if premise.kind == Kind::Denial && claims.true_choices.len() > NARROW {
            claims.concerned(comparer, premise).into_iter().filter(|choice| solver.is_true(choice.lit)).collect()
        } else {
            let partners = if is_choice { &mut claims.true_constraints } else { &mut claims.true_choices };
            partners.retain(|partner| {
                entries[partner.lit.var()].is_listed = solver.is_true(partner.lit);
                solver.is_true(partner.lit)
            });
            partners[..].into()
        };
        for partner in partners {
            if is_choice {
                self.add_transitivity_clause(comparer, partner, premise)
            } else {
                self.add_transitivity_clause(comparer, premise, partner)
            }
        }
    }

    /// Makes the clauses of `lit` with all older claims about its variable, true or not.
    pub(super) fn add_all_transitivity(&mut self, comparer: &mut Comparer, lit: Lit) {
        let Some((variable, premise)) = self.premise(comparer, lit) else { return };
        let (claims, is_choice) = (&mut self.claims_of[variable], premise.kind == Kind::Choice);
        let mut partners = if is_choice { claims.constraints[..].into() } else { claims.concerned(comparer, premise) };
        partners.retain(|partner| partner.lit < lit && self.solver.fixed(partner.lit) != Some(false));
        for &partner in &partners {
            if is_choice {
                self.add_transitivity_clause(comparer, partner, premise)
            } else {
                self.add_transitivity_clause(comparer, premise, partner)
            }
        }
    }

    /// The number of transitivity clauses over the literals so far.
    pub(super) fn possible_transitivity_clauses(&self) -> usize {
        self.claims_of.iter().map(|claims| claims.choices.len() * claims.constraints.len()).sum()
    }

    fn add_transitivity_clause(&mut self, comparer: &mut Comparer, constraint: Premise, choice: Premise) {
        if self.transitive_pairs.insert((constraint.lit, choice.lit)) {
            let consequence = match constraint.kind {
                Kind::Denial => self.fails(comparer, comparer.owned(choice.term), constraint.term),
                _ => self.holds(comparer, constraint.term, choice.term),
            };
            self.solver.imply(&[constraint.lit, choice.lit], &[consequence]);
        }
    }

    /// A ground term that a true claim puts below `variable`, with that claim. No other such term is above it.
    pub(super) fn greatest_lower_bound(&self, comparer: &mut Comparer, variable: TermId) -> Option<(TermId, Lit)> {
        let mut greatest: Option<(TermId, Lit)> = None;
        for (bound, lit) in self.claims_of[*self.positions.get(&variable)?].lower_bounds() {
            if self.solver.is_true(lit)
                && comparer.is_ground(bound)
                && greatest.is_none_or(|(known, _)| comparer.compare(known, bound) == Outlook::Always)
            {
                greatest = Some((bound, lit));
            }
        }
        greatest
    }
}
