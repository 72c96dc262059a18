//! The variables of an encoding, and the claims about each of them.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::claim::Claim;
use super::formula::Formula;
use crate::sat::Lit;
use crate::term::{BelowIndex, NARROW, TermId, TermMap, TermSet};
use crate::unify::compare::{Algebra, Comparer};

/// The three kinds of claims about a variable X.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// `X ⊑ a`, for a non-variable atom a.
    Choice,
    /// `s ⊑ X`.
    LowerBound,
    /// `X ⋢ a`, for a non-variable atom a.
    Denial,
}

/// A claim about a variable.
#[derive(Clone, Copy)]
pub(super) struct VariableClaim {
    pub kind: Kind,
    /// The side that is not the variable.
    pub term: TermId,
    pub lit: Lit,
}

/// The place of a variable in the list of an encoding.
#[derive(Clone, Copy)]
pub(super) struct Slot(pub usize);

pub(super) type Partners = SmallVec<[VariableClaim; 8]>;

type List = SmallVec<[VariableClaim; 2]>;

/// The claims about one variable.
#[derive(Default)]
pub(super) struct Claims {
    pub choices: List,
    /// The lower bounds and the denials. Each of them limits the choices.
    pub constraints: List,
    /// Those of each list that have turned true. Some may be true no longer.
    pub true_choices: List,
    pub true_constraints: List,
    /// The index of the choices. It is built once they are many, and a denial asks which of them are below its atom.
    index: Option<Box<BelowIndex>>,
}

pub(super) struct Variables {
    /// Those of the part, and then the auxiliary ones.
    names: Vec<TermId>,
    /// How many are the part's.
    own: usize,
    slots: TermMap<Slot>,
    claims: Vec<Claims>,
    /// By propositional variable, whether the literal is in a list of true claims.
    is_listed: Vec<bool>,
    /// The pairs of a constraint and a choice that have their clause.
    linked: FxHashSet<(Lit, Lit)>,
    /// The atoms that no value may have, because the unit occurs in them.
    barred: TermSet,
}

impl Variables {
    pub fn new(names: &[TermId]) -> Self {
        Self {
            names: names.to_vec(),
            own: names.len(),
            slots: names.iter().copied().zip((0..).map(Slot)).collect(),
            claims: names.iter().map(|_| Claims::default()).collect(),
            is_listed: Vec::new(),
            linked: FxHashSet::default(),
            barred: TermSet::default(),
        }
    }

    pub fn all(&self) -> &[TermId] {
        &self.names
    }

    /// Those of the part.
    pub fn own(&self) -> &[TermId] {
        &self.names[..self.own]
    }

    pub fn auxiliary(&self) -> &[TermId] {
        &self.names[self.own..]
    }

    pub fn add_auxiliary(&mut self, variable: TermId) {
        if !self.slots.contains_key(&variable) {
            self.slots.insert(variable, Slot(self.names.len()));
            self.names.push(variable);
            self.claims.push(Claims::default());
        }
    }

    pub fn slot(&self, term: TermId) -> Option<Slot> {
        self.slots.get(&term).copied()
    }

    /// The position of `variable` in [`Variables::all`], and so in an assignment.
    pub fn position(&self, variable: TermId) -> usize {
        self.slots[&variable].0
    }

    pub fn claims(&self, slot: Slot) -> &Claims {
        &self.claims[slot.0]
    }

    /// The atoms that `variable` may be assigned, each with its literal.
    pub fn choices(&self, variable: TermId) -> impl ExactSizeIterator<Item = (TermId, Lit)> {
        self.claims(self.slots[&variable]).choices.iter().map(|choice| (choice.term, choice.lit))
    }

    /// The true choices of the variables that the instance of `term` depends on.
    pub fn true_choices_behind(&self, formula: &Formula, algebra: &Algebra, term: TermId) -> Vec<Lit> {
        let choices = algebra.variables_behind(term).into_iter().flat_map(|variable| self.choices(variable));
        choices.map(|(_, lit)| lit).filter(|&lit| formula.is_true(lit)).collect()
    }

    /// The terms that true claims put below `variable`, each with its claim.
    pub fn true_bounds(&self, formula: &Formula, variable: TermId) -> impl Iterator<Item = (TermId, Lit)> {
        let constraints = self.slot(variable).into_iter().flat_map(|slot| &self.claims(slot).true_constraints);
        let bounds = constraints.filter(|own| own.kind == Kind::LowerBound && formula.is_true(own.lit));
        bounds.map(|bound| (bound.term, bound.lit))
    }

    pub fn bar(&mut self, atom: TermId) {
        self.barred.insert(atom);
    }

    pub fn is_barred(&self, atom: TermId) -> bool {
        self.barred.contains(&atom)
    }

    /// `lit` as a claim about a variable, if it is one.
    pub fn classify(&self, formula: &Formula, algebra: &Algebra, lit: Lit) -> Option<(Slot, VariableClaim)> {
        let (variable, kind, term) = match formula.claim(lit)? {
            Claim::Holds(sub, sup) if algebra.is_variable(sup) => (sup, Kind::LowerBound, sub),
            Claim::Holds(_, sup) if self.is_barred(sup) => return None,
            Claim::Holds(sub, sup) if is_choice(algebra, sub, sup) => (sub, Kind::Choice, sup),
            Claim::Fails(sub, sup) if is_choice(algebra, sub, sup) => (sub, Kind::Denial, sup),
            Claim::Holds(..) | Claim::Fails(..) | Claim::Implied(..) | Claim::Remaining(_) => return None,
        };
        Some((self.slots[&variable], VariableClaim { kind, term, lit }))
    }

    /// Lists a new claim.
    pub fn add(&mut self, algebra: &Algebra, slot: Slot, claim: VariableClaim) {
        let claims = &mut self.claims[slot.0];
        if claim.kind == Kind::Choice {
            claims.choices.push(claim);
            claims.index.iter_mut().for_each(|index| index.push(algebra.owned(claim.term)));
        } else {
            claims.constraints.push(claim);
        }
    }

    /// Lists a claim as true, unless it is listed.
    pub fn note_true(&mut self, slot: Slot, claim: VariableClaim) {
        let (claims, var) = (&mut self.claims[slot.0], claim.lit.var());
        self.is_listed.resize(self.is_listed.len().max(var + 1), false);
        if !std::mem::replace(&mut self.is_listed[var], true) {
            if claim.kind == Kind::Choice { &mut claims.true_choices } else { &mut claims.true_constraints }
                .push(claim);
        }
    }

    /// The true constraints if `kind` is a choice, and else the true choices. It drops those that are true no longer.
    pub fn true_partners(&mut self, formula: &Formula, slot: Slot, kind: Kind) -> Partners {
        let claims = &mut self.claims[slot.0];
        let partners = if kind == Kind::Choice { &mut claims.true_constraints } else { &mut claims.true_choices };
        partners.retain(|partner| {
            self.is_listed[partner.lit.var()] = formula.is_true(partner.lit);
            formula.is_true(partner.lit)
        });
        partners[..].into()
    }

    /// The choices that can break `constraint`.
    pub fn choices_against(&mut self, comparer: &mut Comparer, slot: Slot, constraint: VariableClaim) -> Partners {
        let Claims { choices, index, .. } = &mut self.claims[slot.0];
        // The index knows nothing of unsatisfiable fillers.
        if constraint.kind != Kind::Denial
            || choices.len() <= NARROW
            || comparer.algebra.nothing() == Some(constraint.term)
        {
            return choices[..].into();
        }
        let members = choices.iter().map(|choice| comparer.algebra.owned(choice.term));
        let index = index.get_or_insert_with(|| Box::new(BelowIndex::new(members)));
        comparer.search_index(index, constraint.term).into_iter().map(|position| choices[position]).collect()
    }

    /// Records that the pair gets its clause. Returns false if it has one already.
    pub fn link(&mut self, constraint: VariableClaim, choice: VariableClaim) -> bool {
        self.linked.insert((constraint.lit, choice.lit))
    }

    /// The number of pairs that have their clause.
    pub fn linked_pairs(&self) -> usize {
        self.linked.len()
    }

    /// The number of all pairs of a constraint and a choice of one variable.
    pub fn possible_pairs(&self) -> usize {
        self.claims.iter().map(|claims| claims.choices.len() * claims.constraints.len()).sum()
    }
}

/// Whether `sub ⊑ sup` is the choice to assign an atom to a variable.
pub(super) fn is_choice(algebra: &Algebra, sub: TermId, sup: TermId) -> bool {
    algebra.is_variable(sub) && algebra.is_assignable(sup)
}
