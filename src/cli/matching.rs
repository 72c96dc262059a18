//! `slmo match`

use std::path::PathBuf;

use super::files::Target;
use super::{Console, Exit};
use crate::error::{Error, Result};
use crate::pattern::Pattern;
use crate::report::ReportFormat;
use crate::syntax::Notation;
use crate::unify::Request;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Table,
    Json,
    /// With the columns of a DOSDP table
    Tsv,
}

/// List the classes that fit a pattern with variables, each with its fillers
#[derive(clap::Args)]
#[command(after_help = "Examples:
  slmo match theories/clinic.obo --vars X --pattern 'inflammation & located_in(X)'
  slmo match theories/clinic.obo --dosdp theories/organ-disorder.yaml --near-misses")]
pub(super) struct Arguments {
    /// An ontology in any supported syntax, or - for standard input
    ontology: PathBuf,
    /// A term with variables
    #[arg(long, value_name = "TERM", required_unless_present = "dosdp", requires = "vars")]
    pattern: Option<String>,
    /// Its variables
    #[arg(long, value_name = "NAMES", requires = "pattern")]
    vars: Vec<String>,
    /// A DOSDP pattern file; values are then named classes in their variables' ranges
    #[arg(long, value_name = "FILE", conflicts_with_all = ["pattern", "vars"])]
    dosdp: Option<PathBuf>,
    /// Also list the classes below the genus that lack one part
    #[arg(long)]
    near_misses: bool,
    /// The form of the report [default: by the ending of --output, or table]
    #[arg(long)]
    format: Option<Format>,
    /// Write the report to a .txt, .json or .tsv file
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let format = self.format(console)?;
        let pattern = match &self.dosdp {
            Some(path) => Pattern::load_dosdp(path)?,
            None => Pattern::new(&self.vars.join(","), self.pattern.as_deref().unwrap_or_default())?,
        };
        let pattern = if self.near_misses { pattern.with_near_misses() } else { pattern };
        let ontology = &*console.load_ontology(&self.ontology, None)?;
        let inputs = ontology.files.iter().chain(&self.dosdp);
        let target = self.output.as_deref().map(|path| Target::new(path, inputs)).transpose()?;
        let found = ontology.matches(&pattern, &console.options(Request::Decide))?;
        console.settle();
        console.warn(&found.warnings);
        let render = |format| {
            let (format, naming) = match format {
                Format::Table => (ReportFormat::Table, console.naming()),
                Format::Tsv => (ReportFormat::Tsv, console.naming()),
                Format::Json => (ReportFormat::Json, console.flags.names.unwrap_or_default()),
            };
            found.report(ontology, format, console.notation(Notation::Ascii), naming)
        };
        match target {
            Some(target) => {
                target.write(&render(format)?)?;
                console.finish(&if console.flags.json { render(Format::Json)? } else { found.summary() });
            }
            None => console.finish(&render(format)?),
        }
        for class in &found.undecided {
            console.note(&format!("unknown whether {} fits; `slmo unify` says why", class.id));
        }
        Ok(if found.undecided.is_empty() { Exit::yes_if(!found.matches.is_empty()) } else { Exit::Unknown })
    }

    fn format(&self, console: &Console) -> Result<Format> {
        let ending = self.output.as_ref().map(|path| path.extension().unwrap_or_default().to_ascii_lowercase());
        match (self.format, ending.as_ref().map(|ending| ending.to_str().unwrap_or_default())) {
            (Some(format), None) if console.flags.json && format != Format::Json => {
                Err(Error::invalid("--json takes standard output; give the other format an --output"))
            }
            (Some(format), _) => Ok(format),
            (None, None) => Ok(if console.flags.json { Format::Json } else { Format::Table }),
            (None, Some("txt")) => Ok(Format::Table),
            (None, Some("json")) => Ok(Format::Json),
            (None, Some("tsv")) => Ok(Format::Tsv),
            (None, Some(_)) => Err(Error::invalid("cannot tell a format from the ending of --output; add --format")),
        }
    }
}
