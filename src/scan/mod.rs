//! Finding the classes that say the same thing twice.

mod candidates;
mod catalog;
mod cause;
mod check;
mod differences;
mod dismissed;
mod evidence;
mod finding;
mod indicator;
mod proposal;
mod rank;
pub(crate) mod report;
mod shortlist;
mod words;

pub(crate) use dismissed::HEADER as DISMISSED_HEADER;
pub use finding::{Evidence, Finding, Member, Scan};
pub use indicator::EvidenceKind;

use crate::error::{Result, Warning};
use crate::ontology::Ontology;
use crate::syntax::Source;
use crate::unify::{Counters, Options, Request, Task};
use catalog::Catalog;
use dismissed::Dismissed;
use evidence::Scales;
use rank::Ranking;
use shortlist::{Sides, shortlist};
use words::Lexicon;

/// So many sets of mismatches go to the engine at least, and so many for each finding that is asked for or dismissed.
const MIN_SHORTLIST: usize = 4_000;
const SHORTLIST_PER_FINDING: usize = 8;

/// The settings of a scan. The default asks for the best 20 findings.
#[derive(Clone, Debug)]
#[must_use]
pub struct ScanOptions {
    top: usize,
    only_equivalences: bool,
    ignored: Vec<EvidenceKind>,
    dismissed: Option<Source>,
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
        Self { top, only_equivalences: false, ignored: Vec::new(), dismissed: None, search: Options::default() }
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

    /// Takes the time limit and the cancellation of `options`.
    pub fn with_limits(self, options: Options) -> Self {
        Self { search: options, ..self }
    }
}

impl Ontology {
    /// Finds defined classes that are equivalent, or that would be if a few primitive classes were defined.
    ///
    /// If the ontology comes from [`Ontology::load_two`], each pair has a class from each file.
    pub fn scan(&self, options: &ScanOptions) -> Result<Scan> {
        self.scan_within(options, &Counters::default())
    }

    pub(crate) fn scan_within(&self, options: &ScanOptions, counters: &Counters) -> Result<Scan> {
        let task = Task { budget: options.search.budget(), ..Task::new(&Options::new(Request::First(1)), counters) };
        let mut warnings = Vec::new();
        let dismissed =
            options.dismissed.as_ref().map(|source| Dismissed::read(source, &self.signature, &mut warnings));
        let dismissed = dismissed.transpose()?.unwrap_or_default();
        let mut catalog = Catalog::new(self, &task.budget)?;
        warnings.extend(limits_of(&catalog));
        let (lexicon, sides, ignored) = (Lexicon::new(&catalog), self.sides(&catalog), &options.ignored[..]);
        let size = MIN_SHORTLIST.max(options.top.saturating_add(dismissed.len()).saturating_mul(SHORTLIST_PER_FINDING));
        let mut proposals = Vec::new();
        if !options.only_equivalences {
            let shortlist = shortlist(&Scales { catalog: &catalog, lexicon: &lexicon, ignored }, &sides, size, &task)?;
            proposals = proposal::solve(&mut catalog, shortlist, &task)?;
        }
        proposals.extend(rank::equivalences(&catalog));
        let ranking = Ranking {
            scales: &Scales { catalog: &catalog, lexicon: &lexicon, ignored },
            sides: &sides,
            dismissed: &dismissed,
        };
        let mut scan = Scan { warnings, ..ranking.best(proposals, options.top, &task)? };
        cause::explain(self, &mut scan.findings, &task.budget)?;
        if options.only_equivalences {
            cause::group(&mut scan.findings);
        }
        Ok(scan)
    }

    fn sides(&self, catalog: &Catalog) -> Sides {
        let Some(first) = self.first_file else { return Sides::default() };
        let defined = self.tbox.axioms[..first.axioms]
            .iter()
            .filter(|axiom| axiom.is_equivalence())
            .flat_map(|axiom| axiom.sides());
        let find = |name| catalog.terms.find_name(name);
        Sides {
            defined_first: defined
                .filter_map(|side| find(self.terms.as_name(side).filter(|name| name.is_class())?))
                .collect(),
            named_first: self.signature.classes().take(first.classes).filter_map(find).collect(),
            is_across: true,
        }
    }
}

fn limits_of(catalog: &Catalog) -> impl Iterator<Item = Warning> {
    let unsatisfiable = catalog.classes().filter(|&class| catalog.is_unsatisfiable(class)).count();
    let has_labels = catalog.entries.iter().any(|entry| catalog.entity(entry.class).label().is_some());
    let notes = [
        (
            catalog.entries.is_empty(),
            "no class has a full EL definition, so only equivalent classes can be found".to_owned(),
        ),
        (
            !catalog.entries.is_empty() && !has_labels,
            "the defined classes have no labels, so the ranking rests on structure and local names".to_owned(),
        ),
        (
            unsatisfiable > 0,
            format!("unsatisfiable classes are left out ({unsatisfiable}); `slmo classify` shows them"),
        ),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| Warning::new(note.1))
}
