//! Long lists of ways, which get their literals a few at a time.
//!
//! A clause ends with one literal for all the ways not yet made. The solver tries it last, and only then is the list
//! widened. So a witness comes early, and a refutation has still seen every way.

use std::sync::Arc;

use super::claim::{Claim, ListId};
use super::formula::Formula;
use super::literals::Literals;
use super::lower_bounds::LowestInstance;
use super::rule::Rule;
use super::support::{Support, Supports};
use super::ways;
use crate::sat::Lit;
use crate::term::TermId;
use crate::unify::compare::Comparer;

/// The ways of a first batch. Each later one has as many more as there were candidates before it.
const FIRST_BATCH: usize = 4;
/// Up to this many candidates are not worth a literal for the list, nor a test against the bounds.
const FEW: usize = 8;

/// What a list is to make true. Each of its candidates gives one way to do that.
#[derive(Clone, Copy)]
pub(super) enum Demand {
    /// `sub ⊑ atom`. The candidates are premises.
    Mutation { sub: TermId, atom: TermId },
    /// `sub ⋢ variable`. The candidates are atoms for the variable.
    Distinction { sub: TermId, variable: TermId },
    /// `sub ⋢ variable`. The candidates are the heads of atoms for the variable.
    Head { sub: TermId, variable: TermId },
    /// [`Claim::Implied`]. The candidates are atoms for the variable.
    Implication { variable: TermId, atom: TermId },
    /// That `variable` is assigned one of the candidates.
    Assignment { variable: TermId },
    /// That one of the candidates is below `sup`.
    Bound { sup: TermId },
}

impl Demand {
    /// The term that every way puts below its candidate, if there is one.
    fn lower(self) -> Option<TermId> {
        match self {
            Self::Mutation { sub, .. } => Some(sub),
            Self::Distinction { variable, .. }
            | Self::Head { variable, .. }
            | Self::Implication { variable, .. }
            | Self::Assignment { variable } => Some(variable),
            Self::Bound { .. } => None,
        }
    }

    fn way(self, literals: &mut Literals, supports: &mut Supports, comparer: &mut Comparer, candidate: TermId) -> Lit {
        match self {
            Self::Mutation { sub, atom } => ways::mutation(literals, supports, comparer, (sub, atom), candidate),
            Self::Distinction { sub, variable } => ways::distinction(literals, comparer, (sub, variable), candidate),
            Self::Head { sub, variable } => ways::distinction_by_head(literals, comparer, (sub, variable), candidate),
            Self::Implication { variable, atom } => ways::implication(literals, comparer, (variable, atom), candidate),
            Self::Assignment { variable } => ways::assigned(literals, comparer, variable, candidate, Lit::TRUE),
            Self::Bound { sup } => literals.holds(comparer, candidate, sup),
        }
    }
}

#[derive(Clone)]
struct List {
    demand: Demand,
    candidates: Arc<[TermId]>,
    /// The candidates before this one have their literals already.
    start: usize,
}

/// The lists behind [`Claim::Remaining`].
#[derive(Default)]
pub(super) struct Lists(Vec<List>);

impl Lists {
    /// The ways of a short list, or one literal for a long one.
    pub fn first_ways(
        &mut self,
        literals: &mut Literals,
        supports: &mut Supports,
        comparer: &mut Comparer,
        demand: Demand,
        candidates: Arc<[TermId]>,
    ) -> Vec<Lit> {
        if candidates.len() > FEW {
            return vec![self.any_way(&mut literals.formula, demand, candidates)];
        }
        let lits = candidates.iter().map(|&candidate| demand.way(literals, supports, comparer, candidate));
        lits.filter(|&lit| lit != Lit::FALSE).collect()
    }

    /// One literal for all the ways that `candidates` give.
    pub fn any_way(&mut self, formula: &mut Formula, demand: Demand, candidates: Arc<[TermId]>) -> Lit {
        self.add(formula, List { demand, candidates, start: 0 })
    }

    fn add(&mut self, formula: &mut Formula, list: List) -> Lit {
        if list.start == list.candidates.len() {
            return Lit::FALSE;
        }
        self.0.push(list);
        formula.new_claim(Claim::Remaining(ListId(self.0.len() as u32 - 1)))
    }

    /// Makes the next ways of the list that `lit` stands for.
    ///
    /// The ground terms that are below the variables just now rule out most candidates. Those go to a list of their
    /// own, with one clause that denies it under these bounds.
    pub fn widen(
        &mut self,
        literals: &mut Literals,
        supports: &mut Supports,
        comparer: &mut Comparer,
        lit: Lit,
        id: ListId,
    ) {
        let List { demand, candidates, start } = self.0[id.0 as usize].clone();
        let is_worth_a_test = candidates.len() - start > FEW && literals.formula.is_true(lit);
        let lowest =
            demand.lower().filter(|_| is_worth_a_test).map(|lower| LowestInstance::of(literals, comparer, lower));
        let (mut options, mut ruled_out, mut end) = (Vec::new(), Vec::new(), start);
        while let Some(&candidate) = candidates.get(end).filter(|_| options.len() < FIRST_BATCH + start / 2) {
            end += 1;
            if lowest.as_ref().is_some_and(|lowest| lowest.rules_out(comparer, candidate)) {
                ruled_out.push(candidate);
            } else {
                options
                    .extend(Some(demand.way(literals, supports, comparer, candidate)).filter(|&way| way != Lit::FALSE));
            }
        }
        let formula = &mut literals.formula;
        let denied = if options.is_empty() && !ruled_out.is_empty() {
            // Only ruled-out candidates are left. `lit` goes on to stand for them, and is widened again under other bounds.
            self.0[id.0 as usize] = List { demand, candidates: ruled_out.into(), start: 0 };
            formula.set_expanded(lit, false);
            lit
        } else {
            self.0[id.0 as usize].candidates = Arc::default();
            let denied = self.any_way(formula, demand, ruled_out.into());
            options.extend([self.add(formula, List { demand, candidates, start: end }), denied]);
            formula.add_clause(Rule::Definition, &[lit], &options);
            if matches!(demand, Demand::Mutation { atom, .. } if comparer.algebra.is_ground(atom)) {
                supports.insert(lit, Support::Any(options));
            }
            denied
        };
        if let Some(LowestInstance { mut claims, .. }) = lowest {
            claims.push(denied);
            formula.add_clause(Rule::LowerBounds, &claims, &[]);
        }
    }
}
