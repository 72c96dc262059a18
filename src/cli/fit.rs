//! `slmo fit`

use std::path::PathBuf;

use super::files::Target;
use super::{Console, Exit};
use crate::error::Result;
use crate::scan::{Band, Fit, Prior, ScanModel, Trial};
use crate::unify::Request;

/// Fit the ranking of `scan` to the pairs that curators have merged or mapped
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo fit theories --output model.json")]
pub(super) struct Arguments {
    /// Folders with ontologies and a merges.tsv, or with two ontologies and a reference.tsv, or folders of those
    #[arg(required = true)]
    folders: Vec<PathBuf>,
    /// Write the model to this file, for `scan --model`
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Start from no weights, and not from the built-in ones
    #[arg(long)]
    from_scratch: bool,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        // Any file in the folders may be an input, so only an earlier model is replaced.
        let other_file = self.output.iter().filter(|path| path.is_file() && ScanModel::load(path).is_err());
        let target = self.output.as_deref().map(|path| Target::new(path, other_file)).transpose()?;
        let prior = if self.from_scratch { Prior::Zero } else { Prior::BuiltIn };
        let fit = ScanModel::fit(&self.folders, prior, &console.options(Request::Decide))?;
        console.settle();
        console.warn(&fit.warnings);
        target.iter().try_for_each(|target| target.write(&fit.model.to_string()))?;
        console.report(|| text(&fit), || serde_json::json!(fit));
        Ok(Exit::Yes)
    }
}

fn text(fit: &Fit) -> String {
    if fit.trials.is_empty() {
        return "The model is fitted. To measure it takes a second ontology, so that one can be left out.\n".to_owned();
    }
    let trial = |Trial { name, known, hits }: &Trial| {
        let hits: Vec<String> = hits.iter().map(|(first, hits)| format!("{hits} in the first {first}")).collect();
        format!("  {name}: of {known} known pairs, {}\n", hits.join(" and "))
    };
    let band = |Band { scores: (low, high), pairs, expected, merged }: &Band| {
        format!("  {low} to {high}: {pairs} pairs, {expected:.0} merges expected, {merged} made\n")
    };
    let bands = (!fit.bands.is_empty()).then(|| "Their pairs, by score:\n".to_owned());
    let lines = fit.trials.iter().map(trial).chain(bands).chain(fit.bands.iter().map(band));
    format!("Each scanned with weights that were fitted on the others:\n{}", lines.collect::<String>())
}
