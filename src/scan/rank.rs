//! From ranked pairs to ranked findings.
//!
//! Pairs are taken best first. Each leads to a unifier, which the reasoner checks. A finding scores no more than its
//! best pair, so the search ends once the last finding is better than the next pair.

use std::collections::btree_map::{BTreeMap, Entry};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::catalog::Pair;
use super::checked::Checked;
use super::differences::Mismatch;
use super::dismissed::Dismissed;
use super::equivalences::equivalences;
use super::model::probability;
use super::proposal::{Assumptions, solve};
use super::score::Scorer;
use super::survey::Survey;
use crate::error::Result;
use crate::unify::Task;

/// The first round takes so many pairs, and each later one an eighth of all before it if that is more.
const ROUND: usize = 64;
/// A pair that is less likely is not looked at.
const MIN_PROBABILITY: f64 = 0.000_01;
/// A pair is reported under the unifier of its definitions, if that scores at least this share of what the pair does.
/// Otherwise the unifier merges too much, and the pair stands alone.
const MIN_UNIFIER_SHARE: f64 = 0.5;

pub(super) struct Ranking<'a, 'o> {
    pub survey: &'a mut Survey<'o>,
    scorer: &'a Scorer,
    dismissed: &'a Dismissed,
    pub checked: Vec<Checked>,
    /// The position in `checked` of each unifier that was tried, unless it failed.
    tried: BTreeMap<Vec<Pair>, Option<usize>>,
    /// The positions of those that may be reported.
    eligible: FxHashSet<usize>,
}

#[derive(Default)]
pub(super) struct Selection {
    /// Positions in [`Ranking::checked`], best first.
    pub findings: Vec<usize>,
    /// How many dismissed findings came before the last.
    pub dismissed: usize,
    pub is_cut: bool,
}

impl<'a, 'o> Ranking<'a, 'o> {
    pub fn new(survey: &'a mut Survey<'o>, scorer: &'a Scorer, dismissed: &'a Dismissed) -> Self {
        let groups = equivalences(&survey.catalog).into_par_iter();
        let checked: Vec<Checked> = groups.filter_map(|pairs| Checked::equivalence(survey, scorer, pairs)).collect();
        Self { survey, scorer, dismissed, eligible: (0..checked.len()).collect(), checked, tried: BTreeMap::new() }
    }

    /// The `top` best findings. `ranked` has pairs with their log-odds, best first.
    pub fn best(&mut self, ranked: &[(f64, Pair)], top: usize, task: &Task) -> Result<Selection> {
        let mut waiting = &ranked[..ranked.partition_point(|pair| probability(pair.0) >= MIN_PROBABILITY)];
        let all = waiting.len();
        task.counters.expect_steps(top.min(all));
        loop {
            let selection = self.select(top);
            let last = selection.findings.last().map_or(f64::MAX, |&last| self.checked[last].score);
            if waiting.first().is_none_or(|next| selection.is_cut && last >= probability(next.0)) {
                return Ok(selection);
            }
            let round;
            (round, waiting) = waiting.split_at(ROUND.max((all - waiting.len()) / 8).min(waiting.len()));
            self.propose(round, task)?;
        }
    }

    /// The positions of the findings with these ids that are neither dismissed nor `reported`.
    pub fn look_up(&mut self, ids: &[String], reported: &[usize], task: &Task) -> Result<Vec<usize>> {
        let mut ids = ids.to_vec();
        ids.retain(|id| reported.iter().all(|&position| self.checked[position].id(self.survey) != *id));
        if ids.is_empty() {
            return Ok(Vec::new());
        }
        self.check(&self.survey.problems_with_ids(&ids), task)?;
        let is_wanted = |checked| ids.contains(&Checked::id(checked, self.survey)) && !self.is_dismissed(checked);
        Ok((0..self.checked.len()).filter(|&position| is_wanted(&self.checked[position])).collect())
    }

    /// Whether the reasoner has turned a unifier down.
    pub fn has_rejected(&self) -> bool {
        self.tried.values().any(Option::is_none)
    }

    fn propose(&mut self, round: &[(f64, Pair)], task: &Task) -> Result<()> {
        let mismatches = |&(_, pair): &(f64, Pair)| self.survey.lead(pair).map(|(lead, _)| lead.mismatches.clone());
        let leads: Vec<Option<Vec<Mismatch>>> = round.iter().map(mismatches).collect();
        let mut unifiers = self.check(&Vec::from_iter(leads.iter().flatten().cloned()), task)?.into_iter();
        let mut alone = Vec::new();
        for (&(log_odds, pair), lead) in round.iter().zip(leads) {
            let serves = |&position: &usize| {
                let checked = &self.checked[position];
                let is_fair = checked.score >= MIN_UNIFIER_SHARE * probability(log_odds);
                checked.pairs().any(|merged| merged == pair) && (is_fair || self.is_dismissed(checked))
            };
            match lead.and_then(|_| unifiers.next()?).filter(serves) {
                Some(position) => _ = self.eligible.insert(position),
                None => alone.push(pair),
            }
        }
        let merges: Vec<_> =
            alone.par_iter().map(|&pair| vec![Mismatch::merging(&self.survey.catalog, pair)]).collect();
        let positions = self.check(&merges, task)?.into_iter().zip(alone);
        // A merge that only serves a likelier pair is no finding: that pair has a better unifier.
        let lists = |position: &usize, pair| self.checked[*position].pairs().any(|listed| listed == pair);
        self.eligible.extend(positions.filter_map(|(position, pair)| position.filter(|own| lists(own, pair))));
        round.iter().for_each(|_| task.counters.add_step());
        Ok(())
    }

    /// Has the engine solve each problem and the reasoner check the unifier. Returns their positions in `checked`.
    fn check(&mut self, problems: &[Vec<Mismatch>], task: &Task) -> Result<Vec<Option<usize>>> {
        let unifiers = solve(&mut self.survey.catalog, problems, task)?;
        let is_new = |assumptions: &&Assumptions| match self.tried.entry(assumptions.equations()) {
            Entry::Vacant(entry) => entry.insert(None).is_none(),
            Entry::Occupied(_) => false,
        };
        let new: Vec<&Assumptions> = unifiers.iter().flatten().filter(is_new).collect();
        let in_time = new.into_par_iter().filter(|_| task.budget.check().is_ok());
        let passed: Vec<Checked> =
            in_time.filter_map(|new| Checked::new(self.survey, self.scorer, new.clone())).collect();
        task.budget.check()?;
        for checked in passed {
            self.tried.insert(checked.assumptions.equations(), Some(self.checked.len()));
            self.checked.push(checked);
        }
        Ok(unifiers.iter().map(|unifier| self.tried[&unifier.as_ref()?.equations()]).collect())
    }

    fn is_dismissed(&self, checked: &Checked) -> bool {
        self.dismissed.covers(&self.survey.catalog, checked)
    }

    /// The first `top` findings that are not dismissed and have a new pair.
    fn select(&self, top: usize) -> Selection {
        let mut order: Vec<usize> = self.eligible.iter().copied().collect();
        order.sort_unstable_by(|&one, &other| {
            self.checked[other].score.total_cmp(&self.checked[one].score).then(one.cmp(&other))
        });
        let (mut selection, mut reported) = (Selection::default(), FxHashSet::default());
        for position in order {
            let checked = &self.checked[position];
            if checked.pairs().filter(|&pair| reported.insert(pair)).count() == 0 {
                continue;
            }
            match (self.is_dismissed(checked), selection.findings.len() < top) {
                (true, has_room) => selection.dismissed += usize::from(has_room),
                (false, true) => selection.findings.push(position),
                (false, false) => return Selection { is_cut: true, ..selection },
            }
        }
        selection
    }
}
