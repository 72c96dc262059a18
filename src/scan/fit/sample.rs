//! The candidates of one case as data: what is observed of each, and whether curators made it one class.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::folder::Case;
use crate::error::{Result, Warning};
use crate::ontology::Ontology;
use crate::scan::catalog::{Pair, pair};
use crate::scan::dismissed::Dismissed;
use crate::scan::feature::Observation;
use crate::scan::fingerprint::mix;
use crate::scan::model::Weights;
use crate::scan::rank::Ranking;
use crate::scan::score::Scorer;
use crate::scan::survey::Survey;
use crate::syntax::{Form, Symbol};
use crate::term::TermId;
use crate::unify::Task;

/// The most alike candidates are all kept. Of the others, so many stand for all.
const MOST_ALIKE: usize = 5_000;
const OTHERS: usize = 10_000;

pub(super) struct Example {
    pub observations: Vec<Observation>,
    pub is_positive: bool,
    /// How many candidates it stands for.
    pub multiplicity: f64,
}

pub(super) struct Sample<'a> {
    pub name: &'a str,
    survey: Survey<'a>,
    pub known: FxHashSet<Pair>,
    /// The classes of a mapping. It says nothing of a pair that has none of them.
    mapped: Option<FxHashSet<TermId>>,
    pub examples: Vec<Example>,
}

impl<'a> Sample<'a> {
    pub fn new(case: &'a Case, ontology: &'a Ontology, task: &Task, warnings: &mut Vec<Warning>) -> Result<Self> {
        let survey = Survey::new(ontology, task)?.with_candidates(task)?;
        let class = |text: &String| {
            let name = [Form::Iri, Form::Word]
                .into_iter()
                .find_map(|form| ontology.signature.find_name(&Symbol::new(form, text)));
            survey.catalog.terms.find_name(name?).filter(|&class| survey.catalog.is_class(class))
        };
        let mut unknown = case.pairs.iter().flatten().filter(|text| class(text).is_none());
        if let Some(first) = unknown.next() {
            let (name, count) = (&case.name, 1 + unknown.count());
            warnings.push(Warning::new(format!(
                "{name} has no class {first}; pairs with such a name are left out ({count})"
            )));
        }
        let known: FxHashSet<Pair> =
            case.pairs.iter().filter_map(|[one, other]| Some(pair(class(one)?, class(other)?))).collect();
        let mapped = survey.sides.are_two().then(|| known.iter().flatten().copied().collect());
        let sample = Self { name: &case.name, survey, known, mapped, examples: Vec::new() };
        Ok(Self { examples: sample.draw(), ..sample })
    }

    pub fn is_mapping(&self) -> bool {
        self.mapped.is_some()
    }

    fn is_judged(&self, pair: &Pair) -> bool {
        self.mapped.as_ref().is_none_or(|mapped| pair.iter().any(|class| mapped.contains(class)))
    }

    fn draw(&self) -> Vec<Example> {
        let judged = self.survey.candidates.par_iter().filter(|pair| self.is_judged(pair));
        let mut ranked: Vec<(f32, Pair)> = judged.map(|&pair| (self.survey.lexicon.likeness(pair), pair)).collect();
        ranked.par_sort_by(|one, other| other.0.total_cmp(&one.0));
        let step = ranked.len().saturating_sub(MOST_ALIKE).div_ceil(OTHERS).max(1) as u64;
        let example = |(rank, &(_, pair)): (usize, &(f32, Pair))| {
            let is_positive = self.known.contains(&pair);
            let multiplicity = if is_positive || rank < MOST_ALIKE { 1 } else { step };
            let observe =
                || Example { observations: self.survey.observe(pair), is_positive, multiplicity: multiplicity as f64 };
            mix(rank as u64).is_multiple_of(multiplicity).then(observe)
        };
        ranked.par_iter().enumerate().filter_map(example).collect()
    }

    pub fn positives(&self) -> usize {
        self.examples.iter().filter(|example| example.is_positive).count()
    }

    /// The pairs of a whole scan for `top` findings that the data can judge, each with its finding's score and
    /// whether it is known.
    pub fn scan(&mut self, weights: &Weights, top: usize, task: &Task) -> Result<Vec<(f64, bool)>> {
        let ((scorer, ranked), dismissed) = (Scorer::rank(&self.survey, weights, &[], task), Dismissed::default());
        let mut ranking = Ranking::new(&mut self.survey, &scorer, &dismissed);
        let (positions, checked) = (ranking.best(&ranked, top, task)?.findings, ranking.checked);
        let pairs =
            positions.iter().map(|&at| &checked[at]).flat_map(|found| found.pairs().map(|pair| (found.score, pair)));
        let mut seen = FxHashSet::default();
        let judged = pairs.filter(|(_, pair)| self.is_judged(pair) && seen.insert(*pair));
        Ok(judged.map(|(score, pair)| (score, self.known.contains(&pair))).collect())
    }
}
