//! Finding the classes that say the same thing twice.

mod alignment;
mod bag;
mod candidates;
mod catalog;
mod cause;
mod check;
mod checked;
mod differences;
mod dismissed;
mod equivalences;
mod feature;
mod finding;
mod fingerprint;
mod fit;
mod leads;
mod lexicon;
mod lookup;
mod model;
mod neighbours;
mod observe;
mod proposal;
mod rank;
pub(crate) mod report;
mod score;
mod sides;
mod survey;
mod words;

pub(crate) use dismissed::HEADER as DISMISSED_HEADER;
pub use feature::EvidenceKind;
pub use finding::{Correspondence, Evidence, Finding, Member, Scan};
pub use fit::{Band, Fit, Prior, Trial};
pub use model::ScanModel;

use crate::error::{Result, Warning};
use crate::ontology::Ontology;
use crate::syntax::Source;
use crate::unify::{Counters, Options, Request, Task};
use dismissed::Dismissed;
use rank::Ranking;
use score::Scorer;
use survey::Survey;

/// The settings of a scan. The default asks for the best 20 findings.
#[derive(Clone, Debug)]
#[must_use]
pub struct ScanOptions {
    top: usize,
    only_equivalences: bool,
    ignored: Vec<EvidenceKind>,
    dismissed: Option<Source>,
    wanted: Vec<String>,
    model: ScanModel,
    search: Options,
}

impl Default for ScanOptions {
    fn default() -> Self {
        Self::new(20)
    }
}

impl ScanOptions {
    /// The default settings for the best `top` findings.
    pub fn new(top: usize) -> Self {
        let (ignored, dismissed, wanted, model, search) = Default::default();
        Self { top, only_equivalences: false, ignored, dismissed, wanted, model, search }
    }

    /// Reports only the classes that are equivalent already, grouped by [`Finding::cause`].
    pub fn with_only_equivalences(self) -> Self {
        Self { only_equivalences: true, ..self }
    }

    /// Ranks without one kind of evidence.
    pub fn without(mut self, kind: EvidenceKind) -> Self {
        self.ignored.push(kind);
        self
    }

    /// Leaves out what `text` dismisses, in lines like those of [`Finding::dismissal`]. Messages call it `name`.
    pub fn with_dismissed(self, name: &str, text: &str) -> Self {
        Self { dismissed: Some(Source::new(name, text)), ..self }
    }

    /// Looks for the finding with this id, however low it ranks. See [`Scan::wanted`].
    pub fn with_wanted(mut self, id: &str) -> Self {
        self.wanted.push(id.to_owned());
        self
    }

    /// Ranks by other weights than the built-in ones.
    pub fn with_model(self, model: ScanModel) -> Self {
        Self { model, ..self }
    }

    /// Takes the time limit, the cancellation and the statistics of `options`.
    pub fn with_limits(self, options: Options) -> Self {
        Self { search: options, ..self }
    }
}

impl Ontology {
    /// Finds classes that are equivalent, or that seem to say the same, each pair with a unifier that makes it so.
    ///
    /// If the ontology comes from [`Ontology::load_two`], each pair has a class from each file.
    pub fn scan(&self, options: &ScanOptions) -> Result<Scan> {
        let counters = &*options.search.statistics.0;
        let task = scan_task(&options.search, counters);
        let mut warnings = Vec::new();
        let dismissed =
            options.dismissed.as_ref().map(|source| Dismissed::read(source, &self.signature, &mut warnings));
        let dismissed = dismissed.transpose()?.unwrap_or_default();
        let mut survey = Survey::new(self, &task)?;
        if !options.only_equivalences {
            survey = survey.with_candidates(&task)?;
        }
        warnings.extend(limits_of(&survey));
        let weights = if survey.sides.are_two() { &options.model.mappings } else { &options.model.merges };
        let (scorer, ranked) = counters.time("score", || Scorer::rank(&survey, weights, &options.ignored, &task));
        task.budget.check()?;
        let mut ranking = Ranking::new(&mut survey, &scorer, &dismissed);
        let best = counters.time("check", || ranking.best(&ranked, options.top, &task))?;
        let wanted = ranking.look_up(&options.wanted, &best.findings, &task)?;
        let finding = |position: usize| Finding::new(ranking.survey, &scorer, &ranking.checked[position]);
        let mut scan = Scan {
            why_empty: best.findings.is_empty().then(|| why_empty(options, &ranking, &best).to_owned()),
            findings: best.findings.into_iter().map(finding).collect(),
            wanted: wanted.into_iter().map(finding).collect(),
            relations: Correspondence::all(ranking.survey),
            dismissed: best.dismissed,
            is_cut: best.is_cut,
            warnings,
        };
        cause::explain(self, &mut scan.findings, &task.budget)?;
        if options.only_equivalences {
            cause::group(&mut scan.findings);
        }
        Ok(scan)
    }
}

/// Each problem of a scan asks for one minimal unifier, on the clock of `limits`.
fn scan_task<'a>(limits: &Options, counters: &'a Counters) -> Task<'a> {
    Task { budget: limits.budget(), ..Task::new(&Options::new(Request::First(1)), counters) }
}

fn why_empty(options: &ScanOptions, ranking: &Ranking, best: &rank::Selection) -> &'static str {
    let Survey { catalog, sides, candidates, .. } = &*ranking.survey;
    let usable: Vec<_> = catalog.classes().filter(|&class| catalog.is_usable(class)).collect();
    match () {
        _ if options.top == 0 => "none was asked for",
        _ if best.dismissed > 0 => "all of them are dismissed",
        _ if usable.len() < 2 => "there are no two classes that are satisfiable and not deprecated",
        _ if usable.iter().all(|&class| !sides.admit([usable[0], class])) => "one of the files has no class of its own",
        _ if options.only_equivalences && sides.are_two() => "no class of one file is equivalent to one of the other",
        _ if options.only_equivalences => "no two classes are equivalent",
        _ if candidates.is_empty() && sides.are_two() => {
            "the files share no word or cross-reference, and no two of their definitions unify"
        }
        _ if candidates.is_empty() => "no two classes share a word or a cross-reference, and no two definitions unify",
        _ if ranking.has_rejected() => "each likely merge would make a class unsatisfiable, or a definition cyclic",
        _ => "the classes that have something in common are too little alike",
    }
}

fn limits_of(Survey { catalog, .. }: &Survey) -> impl Iterator<Item = Warning> {
    let unsatisfiable = catalog.classes().filter(|&class| catalog.is_unsatisfiable(class)).count();
    let has_labels = catalog.classes().any(|class| catalog.entity(class).label().is_some());
    let notes = [
        (!has_labels, "the classes have no labels, so the ranking rests on structure and local names".to_owned()),
        (
            unsatisfiable > 0,
            format!("unsatisfiable classes are left out ({unsatisfiable}); `slmo classify` shows them"),
        ),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| Warning::new(note.1))
}
