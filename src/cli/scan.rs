//! `slmo scan`

use std::path::{Path, PathBuf};

use super::files::Target;
use super::flags::one_of;
use super::{Console, Exit, listing};
use crate::error::{Error, Result};
use crate::ontology::{Ontology, SaveFormat};
use crate::report::ReportFormat;
use crate::scan::report;
use crate::scan::{DISMISSED_HEADER, EvidenceKind, Finding, Scan, ScanModel, ScanOptions};
use crate::syntax::{Notation, Source};
use crate::unify::Request;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Table,
    Json,
    Tsv,
    Sssom,
    Html,
    /// The definitions of the accepted findings
    Owl,
}

/// Find the classes that say the same thing twice
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo scan theories/clinic.obo --top 3")]
pub(super) struct Arguments {
    /// An ontology in any supported syntax, or - for standard input
    ontology: PathBuf,
    /// A second ontology; each pair then has a class from each
    other: Option<PathBuf>,
    /// Report this many findings
    #[arg(long, value_name = "N", default_value_t = 20)]
    top: usize,
    /// Report only the classes that are equivalent already, grouped by their cause
    #[arg(long)]
    equivalent: bool,
    /// The form of the report [default: by the ending of --output, or table]
    #[arg(long)]
    format: Option<Format>,
    /// Write the report to a .txt, .json, .tsv, .sssom.tsv, .html or .ofn file
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The findings whose definitions go into the OWL output: their ids, or `all`
    #[arg(long, value_name = "IDS", value_delimiter = ',')]
    accept: Vec<String>,
    /// A file of findings not to report
    #[arg(long, value_name = "FILE")]
    dismissed: Option<PathBuf>,
    /// Add findings to that file: their ids, or `all` for those reported
    #[arg(long, value_name = "IDS", value_delimiter = ',', requires = "dismissed")]
    dismiss: Vec<String>,
    /// Exit with 1 if a finding that is not dismissed has a higher score, which estimates the chance of a merge
    #[arg(long, value_name = "SCORE", value_parser = score)]
    fail_above: Option<f64>,
    /// Rank without these kinds of evidence
    #[arg(long, value_name = "KINDS", value_delimiter = ',', value_parser = one_of(&EvidenceKind::NAMES))]
    without: Vec<EvidenceKind>,
    /// Rank by weights that `slmo fit` wrote
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// Print the time of each phase on standard error
    #[arg(long)]
    stats: bool,
}

fn score(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|score| (0.0..=1.0).contains(score)).ok_or("expected a number from 0 to 1")
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let format = self.format(console)?;
        let ontology = &*console.load_ontology(&self.ontology, self.other.as_deref())?;
        let target = self
            .output
            .as_deref()
            .map(|path| Target::new(path, ontology.files.iter().chain(&self.dismissed).chain(&self.model)))
            .transpose()?;
        let stored = self
            .dismissed
            .as_deref()
            .filter(|path| self.dismiss.is_empty() || path.exists())
            .map(Source::read)
            .transpose()?;
        let top = self.top.max(usize::from(self.fail_above.is_some()));
        let mut options = self.without.iter().copied().fold(ScanOptions::new(top), ScanOptions::without);
        let named = self.accept.iter().chain(&self.dismiss).filter(|id| *id != "all");
        options = named.fold(options, |options, id| options.with_wanted(id));
        if let Some(path) = &self.model {
            options = options.with_model(ScanModel::load(path)?);
        }
        if self.equivalent {
            options = options.with_only_equivalences();
        }
        options = stored.iter().fold(options, |options, stored| options.with_dismissed(&stored.name, &stored.text));
        let mut scan = ontology.scan(&options.with_limits(console.options(Request::Decide)))?;
        console.settle();
        console.warn(&scan.warnings);
        for (phase, time) in console.statistics.phases().into_iter().filter(|_| self.stats) {
            console.note(&format!("{phase}: {:.3} s", time.as_secs_f64()));
        }
        let accepted: Vec<Finding> = chosen(&scan, &self.accept)?.into_iter().cloned().collect();
        self.store_dismissals(&mut scan, ontology, console)?;
        let fails = self.fail_above.is_some_and(|limit| scan.findings.iter().any(|finding| finding.score > limit));
        scan.is_cut |= scan.findings.len() > self.top;
        scan.findings.truncate(self.top);
        if scan.findings.is_empty() {
            let reason = if self.top == 0 { "none was asked for" } else { "all that were reported are dismissed now" };
            scan.why_empty.get_or_insert(reason.to_owned());
        }
        let text = self.render(format, &scan, &accepted, ontology, console)?;
        match &target {
            Some(target) => {
                target.write(&text)?;
                let summary = format!("{} in the report\n", listing::counted(scan.findings.len(), "finding"));
                console.finish(&if console.flags.json {
                    self.render(Format::Json, &scan, &[], ontology, console)?
                } else {
                    summary
                });
            }
            None => console.finish(&text),
        }
        if scan.is_cut && matches!(format, Format::Tsv | Format::Sssom) {
            console.note(report::CUT);
        }
        let is_unsaid = target.is_some() || matches!(format, Format::Tsv | Format::Sssom);
        if let Some(reason) = scan.why_empty.as_ref().filter(|_| is_unsaid) {
            console.note(&format!("No findings: {reason}."));
        }
        if fails {
            console.note("a finding that is not dismissed scores above --fail-above");
        }
        Ok(Exit::yes_if(!fails))
    }

    fn format(&self, console: &Console) -> Result<Format> {
        const ENDINGS: [(&str, Format); 8] = [
            (".sssom.tsv", Format::Sssom),
            (".tsv", Format::Tsv),
            (".json", Format::Json),
            (".html", Format::Html),
            (".htm", Format::Html),
            (".ofn", Format::Owl),
            (".owl", Format::Owl),
            (".txt", Format::Table),
        ];
        let of_path = |path: &Path| {
            let name = path.to_string_lossy().to_lowercase();
            let format = ENDINGS.iter().find(|(ending, _)| name.ends_with(ending)).map(|entry| entry.1);
            format.ok_or_else(|| Error::invalid(format!("cannot tell a format from {}; add --format", path.display())))
        };
        let format = match (self.format, &self.output) {
            (Some(format), None) if console.flags.json && format != Format::Json => {
                return Err(Error::invalid("--json takes standard output; give the other format an --output"));
            }
            (Some(format), _) => format,
            (None, Some(path)) => of_path(path)?,
            (None, None) if console.flags.json => Format::Json,
            (None, None) if self.accept.is_empty() => Format::Table,
            (None, None) => Format::Owl,
        };
        if (format == Format::Owl) == self.accept.is_empty() {
            return Err(Error::invalid("--accept and the owl format go together: it holds the accepted definitions"));
        }
        Ok(format)
    }

    /// Appends to the file of dismissed findings, and takes them out of the report.
    fn store_dismissals(&self, scan: &mut Scan, ontology: &Ontology, console: &Console) -> Result<()> {
        let Some(path) = self.dismissed.as_deref().filter(|_| !self.dismiss.is_empty()) else { return Ok(()) };
        let dismissed = chosen(scan, &self.dismiss)?;
        // Another run may have added to the file since the scan read it.
        Target::new(path, &ontology.files)?.update(console.time_left(), |stored| {
            let mut text = stored.map_or(DISMISSED_HEADER.to_owned(), |stored| format!("{}\n", stored.trim_end()));
            text.extend(dismissed.iter().map(|finding| finding.dismissal()));
            text
        })?;
        let ids: Vec<String> = dismissed.into_iter().map(|finding| finding.id.clone()).collect();
        scan.dismissed += scan.findings.extract_if(.., |finding| ids.contains(&finding.id)).count();
        Ok(())
    }

    fn render(
        &self,
        format: Format,
        scan: &Scan,
        accepted: &[Finding],
        ontology: &Ontology,
        console: &Console,
    ) -> Result<String> {
        let (format, naming) = match format {
            Format::Owl => return ontology.save_findings(accepted, SaveFormat::Owl),
            Format::Json => (ReportFormat::Json, console.flags.names.unwrap_or_default()),
            Format::Table => (ReportFormat::Table, console.naming()),
            Format::Tsv => (ReportFormat::Tsv, console.naming()),
            Format::Sssom => (ReportFormat::Sssom, console.naming()),
            Format::Html => (ReportFormat::Html, console.naming()),
        };
        scan.report(ontology, format, console.notation(Notation::Ascii), naming)
    }
}

fn chosen<'a>(scan: &'a Scan, ids: &[String]) -> Result<Vec<&'a Finding>> {
    let known = || scan.findings.iter().chain(&scan.wanted);
    if let Some(unknown) = ids.iter().find(|id| *id != "all" && known().all(|finding| finding.id != **id)) {
        return Err(Error::invalid(format!(
            "no finding has the id {unknown}; it may be dismissed, or its classes have changed"
        )));
    }
    let all = if ids.iter().any(|id| id == "all") { scan.findings.len() } else { 0 };
    Ok(known()
        .enumerate()
        .filter(|(rank, finding)| *rank < all || ids.contains(&finding.id))
        .map(|entry| entry.1)
        .collect())
}
