//! Ranking the proposals, and having the reasoner check the best.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::catalog::Catalog;
use super::check::{Consequences, consequences};
use super::dismissed::Dismissed;
use super::evidence::{Indicators, Scales};
use super::indicator::Indicator;
use super::proposal::{Pair, Proposal, pair};
use super::shortlist::Sides;
use super::{Finding, Scan};
use crate::error::Result;
use crate::reasoner::{Axiom, ModuleIndex};
use crate::term::TermId;
use crate::unify::Task;

/// Findings are checked in rounds of this many, in the order of their scores before the check.
const ROUND: usize = 64;
/// A proposal is a rival if its weights sum to no more than this below.
const RIVAL_MARGIN: f64 = 1.5;
/// Larger groups of equivalent classes are listed as pairs with their first member only.
const MAX_PAIRED_GROUP: usize = 4;

/// The groups of classes that are equivalent as the ontology stands.
pub(super) fn equivalences(catalog: &Catalog) -> Vec<Proposal> {
    let first_equal = |class| {
        Some((
            catalog
                .ancestors(class)
                .into_iter()
                .find(|&other| other < class && catalog.is_usable(other) && catalog.is_below(other, class))?,
            class,
        ))
    };
    let usable: Vec<TermId> = catalog.classes().filter(|&class| catalog.is_usable(class)).collect();
    let mut groups = BTreeMap::<TermId, Vec<TermId>>::new();
    for (first, class) in usable.into_par_iter().filter_map(first_equal).collect::<Vec<_>>() {
        groups.entry(first).or_insert(vec![first]).push(class);
    }
    let pairs = |group: Vec<TermId>| {
        let leaders = if group.len() > MAX_PAIRED_GROUP { 1 } else { group.len() };
        (0..leaders)
            .flat_map(|leader| group[leader + 1..].iter().map(move |&other| (leader, other)))
            .map(|(leader, other)| [group[leader], other])
            .collect()
    };
    groups.into_values().map(|group| Proposal { values: Vec::new(), pairs: pairs(group) }).collect()
}

struct Ranked {
    proposal: Proposal,
    indicators: Indicators,
    total: f64,
    rivals: usize,
    consequences: Option<Consequences>,
}

pub(super) struct Ranking<'a> {
    pub scales: &'a Scales<'a>,
    pub sides: &'a Sides,
    pub dismissed: &'a Dismissed,
}

impl Ranking<'_> {
    /// The `top` best proposals that pass the reasoner's check.
    pub fn best(&self, proposals: Vec<Proposal>, top: usize, task: &Task) -> Result<Scan> {
        let catalog = self.scales.catalog;
        let declared = catalog.tbox.axioms.iter().filter_map(|axiom| {
            if let Axiom::Equivalence(one, other) = *axiom { Some(pair(one, other)) } else { None }
        });
        let declared: BTreeSet<Pair> = declared.filter(|pair| catalog.is_class(pair[1])).collect();
        // Assumptions that are all proposals by themselves say nothing new together.
        let single: BTreeSet<Pair> = proposals
            .iter()
            .filter(|one| one.values.len() == 1)
            .map(|one| pair(one.values[0].0, one.values[0].1))
            .collect();
        let is_new = |Proposal { values, .. }: &Proposal| {
            values.len() < 2 || !values.iter().all(|&(name, value)| single.contains(&pair(name, value)))
        };
        let mut waiting: Vec<Ranked> = proposals
            .into_par_iter()
            .filter(is_new)
            .filter_map(|proposal| self.weigh(proposal, None, 0, &declared))
            .collect();
        self.count_rivals(&mut waiting);
        waiting.sort_by(|one, other| other.total.total_cmp(&one.total));
        let (index, mut checked, mut best) =
            (ModuleIndex::new(&catalog.terms, &catalog.tbox), Vec::new(), (Vec::new(), 0));
        task.counters.expect_steps(top.min(waiting.len()));
        // The check seldom raises a score, so it ends once the last finding is better than all that wait.
        let mut rounds = waiting.chunks(ROUND).peekable();
        while let Some(round) = rounds.next() {
            task.budget.check()?;
            checked.par_extend(round.par_iter().filter_map(|ranked| {
                task.counters.add_step();
                let mut proposal = ranked.proposal.clone();
                if proposal.values.is_empty() {
                    return self.weigh(proposal, None, 0, &declared);
                }
                let consequences = consequences(catalog, &index, &proposal)?;
                proposal.pairs.clone_from(&consequences.pairs);
                self.weigh(proposal, Some(consequences), ranked.rivals, &declared)
            }));
            checked.sort_by(|one, other| other.total.total_cmp(&one.total));
            best = self.select(&checked, top);
            if best.0.len() == top
                && best.0.last().zip(rounds.peek()).is_none_or(|(&last, next)| checked[last].total >= next[0].total)
            {
                break;
            }
        }
        let is_cut = best.0.len() == top
            && (rounds.peek().is_some() || self.select(&checked, top.saturating_add(1)).0.len() > top);
        let finding = |at: usize| {
            Finding::new(self.scales, &checked[at].proposal, checked[at].consequences.as_ref(), &checked[at].indicators)
        };
        Ok(Scan {
            findings: best.0.into_iter().map(finding).collect(),
            dismissed: best.1,
            is_cut,
            warnings: Vec::new(),
        })
    }

    fn weigh(
        &self,
        mut proposal: Proposal,
        consequences: Option<Consequences>,
        rivals: usize,
        declared: &BTreeSet<Pair>,
    ) -> Option<Ranked> {
        proposal.pairs.retain(|&pair| self.sides.admits(self.scales.catalog, pair));
        if proposal.pairs.is_empty() {
            return None;
        }
        let mut indicators = self.scales.weigh(&proposal, consequences.as_ref());
        indicators.push((Indicator::Rivals(rivals), 1.0));
        indicators
            .extend(proposal.pairs.iter().all(|pair| declared.contains(pair)).then_some((Indicator::Declared, 1.0)));
        Some(Ranked {
            total: self.scales.total(indicators.iter().copied()),
            proposal,
            indicators,
            rivals,
            consequences,
        })
    }

    /// A name has one meaning. If several values suit it equally well, they are a series and no duplicates.
    fn count_rivals(&self, all: &mut [Ranked]) {
        let terms = |ranked: &Ranked| {
            ranked.proposal.values.iter().flat_map(|&(name, value)| [name, value]).collect::<Vec<_>>()
        };
        let mut totals = BTreeMap::<TermId, Vec<f64>>::new();
        for ranked in all.iter() {
            terms(ranked).into_iter().for_each(|term| totals.entry(term).or_default().push(ranked.total));
        }
        for ranked in all {
            let as_good = |term| totals[&term].iter().filter(|&&total| total > ranked.total - RIVAL_MARGIN).count() - 1;
            ranked.rivals = terms(ranked).into_iter().map(as_good).max().unwrap_or(0);
            ranked.total += self.scales.total([(Indicator::Rivals(ranked.rivals), 1.0)]);
        }
    }

    /// The positions of the first `top` findings that are not dismissed and have a new pair, and how many were dismissed.
    fn select(&self, checked: &[Ranked], top: usize) -> (Vec<usize>, usize) {
        let (mut selected, mut dismissed, mut reported) = (Vec::new(), 0, BTreeSet::new());
        for (position, Ranked { proposal, .. }) in checked.iter().enumerate() {
            if selected.len() < top && proposal.pairs.iter().filter(|&pair| reported.insert(pair)).count() > 0 {
                if self.dismissed.covers(self.scales.catalog, proposal) {
                    dismissed += 1
                } else {
                    selected.push(position)
                }
            }
        }
        (selected, dismissed)
    }
}
