//! `slmo unify`

use std::ops::ControlFlow;
use std::path::PathBuf;

use serde_json::json;

use super::evidence::Evidence;
use super::files::Target;
use super::flags::{ProblemFlags, one_of};
use super::{Console, Exit, listing};
use crate::error::{Error, Result};
use crate::ontology::SaveFormat;
use crate::unify::{Answer, Engine, Options, Request, Statistics, Status, UnifierSet};
use crate::workbench::TheoryForm;

const ENGINES: &[(&str, Engine)] =
    &[("auto", Engine::Auto), ("sat", Engine::Sat), ("rules", Engine::Rules), ("guess", Engine::Guess)];

/// Find the minimal unifiers of a problem, or a complete set
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  slmo unify theories/real-man.slmo
  slmo unify --ontology theories/clinic.obo --vars X --goal 'carditis = X & located_in(heart)'")]
pub(super) struct Arguments {
    /// List this many unifiers
    #[arg(long, value_name = "N", default_value_t = 10, group = "request")]
    limit: usize,
    /// List all unifiers, as they are found
    #[arg(long, group = "request")]
    all: bool,
    /// Give the verdict and one witness, which need not be minimal
    #[arg(long, group = "request")]
    decide: bool,
    /// Give the exact number of unifiers
    #[arg(long, group = "request")]
    count: bool,
    /// Which unifiers [default: those that the theory's `set` line names, or minimal]
    #[arg(long, value_parser = one_of(UnifierSet::WORDS))]
    set: Option<UnifierSet>,
    /// The algorithm; all give the same answers
    #[arg(long, default_value = "auto", value_parser = one_of(ENGINES))]
    engine: Engine,
    /// Write values out, with no variables, helpers or defined names in them
    #[arg(long)]
    expand: bool,
    /// If there is no unifier, say why, and name a minimal set of goals that cannot hold together
    #[arg(long)]
    explain: bool,
    /// Write a proof of a refutation, or of a whole list of minimal unifiers, for `slmo check`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Show the steps of the rules engine or of --set general on standard error
    #[arg(long)]
    trace: bool,
    /// Show sizes, phases and times
    #[arg(long)]
    stats: bool,
    /// Save the last unifier listed as definitions, in a .ofn, .owl, .obo, .krss or .slmo file
    #[arg(long, value_name = "FILE", conflicts_with = "count")]
    save: Option<PathBuf>,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let format = self.save.as_deref().map(SaveFormat::of_path).transpose()?;
        if self.save.is_some() && self.limit == 0 {
            return Err(Error::invalid("--save needs a unifier, and --limit 0 lists none"));
        }
        console.list(|_| None);
        console.owe(self.save.iter().chain(&self.certificate));
        let theory = &*Box::leak(Box::new(self.problem.require_goals()?.load(console)?));
        let inputs = || theory.background.files.iter().chain(self.problem.paths());
        let target = self.save.as_deref().map(|path| Target::new(path, inputs())).transpose()?;
        let certificate =
            self.certificate.as_deref().map(|path| Target::new(path, inputs().chain(&self.save))).transpose()?;
        let set = self.set.or(theory.unifier_set()).unwrap_or_default();
        let (options, notation) = (self.options(console).with_set(set), console.notation(theory.notation()));
        let notes = console.clone();
        let options = if self.trace { options.with_trace(notation, move |line| notes.note(line)) } else { options };
        if self.trace && matches!(set, UnifierSet::Minimal | UnifierSet::Local) {
            let flat = theory.to_form(TheoryForm::Flat, notation, console.naming());
            console.note(
                &flat.map_or_else(|error| format!("no flat problem: {error}"), |flat| format!("flat problem\n{flat}")),
            );
        }
        let (mut listed, mut kept) = (0, Vec::new());
        let mut answer = theory.unify_each(&options, |unifier| {
            listed += 1;
            let is_read = console.list(|number| {
                Some(if console.flags.json {
                    listing::json_entry(number, &unifier, notation)
                } else {
                    let text = if set == UnifierSet::General { listing::general_text } else { listing::unifier_text };
                    format!("unifier {number}\n{}", text(&unifier, notation))
                })
            });
            // A certificate needs the whole list, and a saved file only the last unifier.
            if certificate.is_none() {
                kept.clear();
            }
            kept.push(unifier);
            if is_read { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        // The verdict stands even if the time runs out while it is saved, explained or certified.
        console.settle();
        let is_unsaved = target.is_some() && kept.is_empty() && answer.status == Status::Unifiable;
        match (target.zip(format), kept.last()) {
            (Some((target, format)), Some(unifier)) => target.write(&theory.save(unifier, format)?)?,
            (Some(_), None) => console.note("nothing is saved, because no unifier was listed"),
            (None, _) => {}
        }
        let mut evidence = if self.explain {
            Evidence::full(theory, &answer, notation, console)
        } else {
            Evidence::brief(theory, &answer, console)
        };
        if let Some(target) = &certificate {
            answer.unifiers = if set == UnifierSet::Minimal { kept } else { Vec::new() };
            evidence.certify(theory, &answer, target, console)?;
        }
        console.finish(&if console.flags.json {
            let mut fields = listing::verdict_json(&answer);
            listing::add_caveats(&mut fields, theory);
            if set == UnifierSet::General {
                fields["most_general"] = listing::has_most_general_unifier(&answer, listed).into();
            }
            evidence.add_to(&mut fields, notation);
            if self.stats {
                fields["stats"] = json!(console.statistics);
            }
            listing::json_ending(listed, fields)
        } else {
            self.verdict(&answer, set, listed)
                + &evidence.text(notation)
                + &listing::caveats(theory, Some(&theory.left_out()))
        });
        if self.stats && !console.flags.json {
            console.note(&stats_text(&console.statistics));
        }
        // A script takes 0 or 1 to mean that the files it asked for are as this run would leave them.
        let is_uncertified_for_time =
            evidence.lacks_certificate() && console.time_left().is_some_and(|left| left.is_zero());
        Ok(if is_unsaved || is_uncertified_for_time { Exit::Unknown } else { answer.status.into() })
    }

    fn options(&self, console: &Console) -> Options {
        let flags = [(self.all, Request::All), (self.decide, Request::Decide), (self.count, Request::Count)];
        let request = flags.into_iter().find(|flag| flag.0).map_or(Request::First(self.limit), |flag| flag.1);
        let options = console.options(request).with_engine(self.engine);
        if self.expand { options.with_expansion() } else { options }
    }

    fn verdict(&self, answer: &Answer, set: UnifierSet, listed: usize) -> String {
        match (answer.status, set) {
            (Status::Unifiable, _) if self.decide || (self.limit == 0 && answer.reason.is_none()) => {
                "unifiable\n".to_owned()
            }
            (_, UnifierSet::General) => listing::general_verdict(answer, listed),
            (_, UnifierSet::Specific) => listing::verdict_line(answer, listed, "most specific unifier"),
            (_, UnifierSet::Local) => listing::verdict_line(answer, listed, "local unifier"),
            (_, UnifierSet::Minimal) => listing::minimal_verdict(answer, listed),
        }
    }
}

fn stats_text(statistics: &Statistics) -> String {
    let sizes = statistics.sizes().into_iter().map(|(name, size)| format!("{name:<15}{size:>10}"));
    let times =
        statistics.phases().into_iter().map(|(phase, time)| format!("{phase:<15}{:>10.3} s", time.as_secs_f64()));
    sizes.chain(times).collect::<Vec<_>>().join("\n")
}
