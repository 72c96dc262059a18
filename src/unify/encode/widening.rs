//! Long lists of ways, which get their literals a few at a time.
//!
//! A clause ends with one literal for all the ways not yet made. The solver tries it last, and only then is the list
//! widened. So a witness comes early, and a refutation has still seen every way.

use std::sync::Arc;

use super::claim::Claim;
use super::encoding::Encoding;
use super::loops::Support;
use crate::sat::Lit;
use crate::term::TermId;
use crate::unify::compare::{Comparer, Outlook};

/// The ways of a first batch. Each later one has as many more as there were candidates before it.
const FIRST_BATCH: usize = 4;
/// Up to this many candidates are not worth a literal for the list, nor a test against the bounds.
const FEW: usize = 8;

/// What the ways of a list are ways for.
#[derive(Clone, Copy)]
pub(super) enum Demand {
    /// `sub ⊑ atom`. The candidates are premises.
    Mutation { sub: TermId, atom: TermId },
    /// `sub ⋢ variable`. The candidates are atoms for the variable.
    Distinction { sub: TermId, variable: TermId },
    /// The same. The candidates are the heads of such atoms.
    Head { sub: TermId, variable: TermId },
    /// [`Claim::Implied`]. The candidates are atoms for the variable.
    Implication { variable: TermId, atom: TermId },
    /// That `variable` is assigned one of the candidates.
    Assignment { variable: TermId },
}

impl Demand {
    /// The term that every way puts below its candidate.
    fn lower(self) -> TermId {
        match self {
            Self::Mutation { sub, .. } => sub,
            Self::Distinction { variable, .. }
            | Self::Head { variable, .. }
            | Self::Implication { variable, .. }
            | Self::Assignment { variable } => variable,
        }
    }
}

#[derive(Clone)]
pub(super) struct Ways {
    demand: Demand,
    candidates: Arc<[TermId]>,
    /// The candidates before this one are not part of the list.
    start: usize,
}

impl Ways {
    pub fn new(demand: Demand, candidates: Arc<[TermId]>) -> Self {
        Self { demand, candidates, start: 0 }
    }

    fn candidates(&self) -> &[TermId] {
        &self.candidates[self.start..]
    }
}

impl Encoding {
    /// The ways of a short list, or one literal for a long one.
    pub(super) fn first_ways(&mut self, comparer: &mut Comparer, ways: Ways) -> Vec<Lit> {
        if ways.candidates().len() > FEW {
            return vec![self.remaining_lit(ways)];
        }
        let lits = ways.candidates().iter().map(|&candidate| self.way(comparer, ways.demand, candidate));
        lits.filter(|&lit| lit != Lit::FALSE).collect()
    }

    pub(super) fn remaining_lit(&mut self, ways: Ways) -> Lit {
        if ways.candidates().is_empty() {
            return Lit::FALSE;
        }
        self.remaining.push(ways);
        self.new_lit(Some(Claim::Remaining(self.remaining.len() as u32 - 1)))
    }

    fn way(&mut self, comparer: &mut Comparer, demand: Demand, candidate: TermId) -> Lit {
        match demand {
            Demand::Mutation { sub, atom } => self.mutation(comparer, sub, candidate, atom),
            Demand::Distinction { sub, variable } => self.distinction(comparer, sub, variable, candidate),
            Demand::Head { sub, variable } => self.distinction_by(comparer, sub, variable, candidate),
            Demand::Implication { variable, atom } => self.implication(comparer, variable, candidate, atom),
            Demand::Assignment { variable } => self.assigned_and(comparer, variable, candidate, Lit::TRUE),
        }
    }

    /// Makes the next ways of the list that `lit` stands for.
    ///
    /// The ground terms that are below the variables just now rule out most candidates. Those go to a list of their
    /// own, with one clause that denies it under these bounds.
    pub(super) fn widen(&mut self, comparer: &mut Comparer, lit: Lit, list: u32) {
        let ways = self.remaining[list as usize].clone();
        let is_worth_it = ways.candidates().len() > FEW && self.solver.is_true(lit);
        let (mut bounds, lowest) =
            if is_worth_it { self.lowest_instance(comparer, ways.demand.lower()) } else { Default::default() };
        let (mut options, mut ruled_out, mut end) = (Vec::new(), Vec::new(), ways.start);
        while let Some(&candidate) = ways.candidates.get(end).filter(|_| options.len() < FIRST_BATCH + ways.start / 2) {
            end += 1;
            if !bounds.is_empty() && comparer.compare(lowest, candidate) == Outlook::Never {
                ruled_out.push(candidate);
            } else {
                options.extend(Some(self.way(comparer, ways.demand, candidate)).filter(|&way| way != Lit::FALSE));
            }
        }
        let ruled_out = Ways::new(ways.demand, ruled_out.into());
        let denied = if options.is_empty() && !ruled_out.candidates().is_empty() {
            self.remaining[list as usize] = ruled_out;
            self.entries[lit.var()].is_expanded = false;
            lit
        } else {
            self.remaining[list as usize].candidates = Arc::default();
            let denied = self.remaining_lit(ruled_out);
            options.extend([self.remaining_lit(Ways { start: end, ..ways }), denied]);
            self.solver.imply(&[lit], &options);
            if matches!(ways.demand, Demand::Mutation { atom, .. } if comparer.is_ground(atom)) {
                self.supports.insert(lit, Support::Any(options));
            }
            denied
        };
        bounds.push(denied);
        self.solver.imply(&bounds, &[]);
    }

    /// The true claims that put a ground term below a variable of `term`, and `term` with those in their place.
    pub(super) fn lowest_instance(&mut self, comparer: &mut Comparer, term: TermId) -> (Vec<Lit>, TermId) {
        let (mut lits, mut bounds) = (Vec::new(), Vec::new());
        for variable in comparer.nearest_variables(term) {
            if let Some((bound, lit)) = self.greatest_lower_bound(comparer, variable) {
                lits.push(lit);
                bounds.push((variable, bound));
            }
        }
        (lits, comparer.replace_nearest(term, &bounds))
    }
}
