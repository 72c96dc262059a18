//! `slmo unify`

use std::ops::ControlFlow;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::files::Target;
use super::flags::{ProblemFlags, one_of};
use super::{Console, Exit, listing};
use crate::error::Result;
use crate::ontology::SaveFormat;
use crate::syntax::Notation;
use crate::theory::{Goal, Theory};
use crate::unify::{Answer, Engine, Options, Request, Status, Task, Trace, UnifierSet};
use crate::workbench::TheoryForm;

/// With at most this many goals, a conflict is named without being asked for, if that takes no longer than this.
const FEW_GOALS: usize = 20;
const SHORT_WHILE: std::time::Duration = std::time::Duration::from_secs(2);

const ENGINES: &[(&str, Engine)] =
    &[("auto", Engine::Auto), ("sat", Engine::Sat), ("rules", Engine::Rules), ("guess", Engine::Guess)];
const SETS: &[(&str, UnifierSet)] = &[("minimal", UnifierSet::Minimal), ("local", UnifierSet::Local)];

/// Find the minimal unifiers of a problem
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
    /// Which unifiers
    #[arg(long, default_value = "minimal", value_parser = one_of(SETS))]
    set: UnifierSet,
    /// The algorithm; all give the same answers
    #[arg(long, default_value = "auto", value_parser = one_of(ENGINES))]
    engine: Engine,
    /// Write values out, with no variables, helpers or defined names in them
    #[arg(long)]
    expand: bool,
    /// If there is no unifier, name a minimal set of goals that cannot hold together, however long that takes
    #[arg(long)]
    explain: bool,
    /// Show the flat problem, and the steps of the rules engine, on standard error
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
        console.list(|_| None);
        let theory = &*Box::leak(Box::new(self.problem.require_goals()?.load(console)?));
        let inputs = || theory.background.files.iter().chain(self.problem.paths());
        let target = self.save.as_deref().map(|path| Target::new(path, inputs())).transpose()?;
        let (options, notation) = (self.options(console), console.notation(theory.notation()));
        let write = |line: &str| console.note(line);
        let trace =
            Trace { signature: &theory.background.signature, naming: console.naming(), notation, write: &write };
        let task = Task { trace: self.trace.then_some(trace), ..Task::new(&options, &console.counters) };
        if self.trace {
            let flat = theory.to_form(TheoryForm::Flat, notation, console.naming());
            console.note(
                &flat.map_or_else(|error| format!("no flat problem: {error}"), |flat| format!("flat problem\n{flat}")),
            );
        }
        let (mut listed, mut last) = (0, None);
        let answer = theory.unify_within(&task, &options, |unifier| {
            listed += 1;
            let is_read = console.list(|number| {
                Some(if console.flags.json {
                    listing::json_entry(number, &unifier, notation)
                } else {
                    format!("unifier {number}\n{}", listing::unifier_text(&unifier, notation))
                })
            });
            last = Some(unifier);
            if is_read { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        match (target.zip(format), last) {
            (Some((target, format)), Some(unifier)) => target.write(&theory.save(&unifier, format)?)?,
            (Some(_), None) => console.note("nothing is saved, because no unifier was listed"),
            (None, _) => {}
        }
        // The verdict stands even if the time runs out while it is explained.
        console.settle();
        let conflict = self.conflict(theory, &answer, &task, console);
        console.finish(&if console.flags.json {
            listing::json_ending(listed, self.ending_json(theory, &answer, &conflict, notation, console))
        } else {
            self.verdict(&answer, listed)
                + &conflict_text(theory, &conflict, notation, console)
                + &listing::caveats(theory, Some(&theory.left_out()))
        });
        if self.stats && !console.flags.json {
            console.note(&stats_text(theory, console));
        }
        Ok(answer.status.into())
    }

    fn options(&self, console: &Console) -> Options {
        let flags = [(self.all, Request::All), (self.decide, Request::Decide), (self.count, Request::Count)];
        let request = flags.into_iter().find(|flag| flag.0).map_or(Request::First(self.limit), |flag| flag.1);
        let options = console.options(request).with_set(self.set).with_engine(self.engine);
        if self.expand { options.with_expansion() } else { options }
    }

    fn verdict(&self, answer: &Answer, listed: usize) -> String {
        match (answer.status, self.set) {
            (Status::Unifiable, _) if self.decide || (self.limit == 0 && answer.reason.is_none()) => {
                "unifiable\n".to_owned()
            }
            (_, UnifierSet::Local) => listing::verdict_line(answer, listed, "local unifier"),
            (_, UnifierSet::Minimal) => listing::minimal_verdict(answer, listed),
        }
    }

    fn conflict(&self, theory: &Theory, answer: &Answer, task: &Task, console: &Console) -> Vec<Goal> {
        let is_cheap = !console.flags.json && (2..=FEW_GOALS).contains(&theory.goals.len());
        if answer.status != Status::NotUnifiable || !(self.explain || is_cheap) {
            return Vec::new();
        }
        let budget = if self.explain { task.budget.clone() } else { task.budget.clone().at_most(SHORT_WHILE) };
        console.counters.time("explain", || theory.conflict(&Task { budget, ..task.clone() })).unwrap_or_else(|error| {
            console.note(&format!("the goals in conflict were not found: {}", error.message()));
            Vec::new()
        })
    }

    fn ending_json(
        &self,
        theory: &Theory,
        answer: &Answer,
        conflict: &[Goal],
        notation: Notation,
        console: &Console,
    ) -> Value {
        let mut fields = listing::verdict_json(answer);
        listing::add_caveats(&mut fields, theory);
        if !conflict.is_empty() {
            let spell = |goal| theory.spell_goal(goal, console.naming()).display(notation).to_string();
            fields["conflict"] =
                conflict.iter().map(|goal| json!({"goal": spell(goal), "place": theory.locate(goal)})).collect();
        }
        if self.stats {
            let seconds = console.counters.phases().into_iter().map(|(phase, time)| (phase, time.as_secs_f64()));
            fields["stats"] =
                json!({"sizes": Value::from_iter(sizes(theory, console)), "seconds": Value::from_iter(seconds)});
        }
        fields
    }
}

fn conflict_text(theory: &Theory, conflict: &[Goal], notation: Notation, console: &Console) -> String {
    let heading = match conflict.len() {
        0 => "",
        1 => "This goal cannot hold:\n",
        _ => "These goals cannot hold together:\n",
    };
    conflict.iter().fold(heading.to_owned(), |text, goal| {
        let place = theory.locate(goal).map(|place| format!("  # {place}")).unwrap_or_default();
        format!("{text}  {}{place}\n", theory.spell_goal(goal, console.naming()).display(notation))
    })
}

fn sizes(theory: &Theory, console: &Console) -> impl Iterator<Item = (&'static str, usize)> {
    let background = &theory.background;
    [
        ("variables", theory.variables.len()),
        ("goals", theory.goals.len()),
        ("axioms", background.tbox.axioms.len()),
        ("terms", background.terms.len()),
    ]
    .into_iter()
    .chain(console.counters.sizes())
}

fn stats_text(theory: &Theory, console: &Console) -> String {
    let sizes = sizes(theory, console).map(|(name, size)| format!("{name:<15}{size:>10}"));
    let times =
        console.counters.phases().into_iter().map(|(phase, time)| format!("{phase:<15}{:>10.3} s", time.as_secs_f64()));
    sizes.chain(times).collect::<Vec<_>>().join("\n")
}
