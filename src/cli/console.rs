//! Standard output and error, the clock, and Ctrl-C.
//!
//! All output goes through one lock. So when time runs out in a phase that cannot be stopped, such as a library's
//! parser, another thread can close the output properly and end the process.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde_json::{Value, json};

use super::flags::CommonFlags;
use super::listing;
use super::stall::StallWatch;
use crate::atomic;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::limits::Reason;
use crate::ontology::{Naming, Ontology};
use crate::syntax::Notation;
use crate::theory::{Theory, TheoryBuilder};
use crate::unify::{Answer, Options, Request, Statistics, Status};

/// How long a search has to stop by itself after the time limit.
const GRACE: Duration = Duration::from_millis(250);
const TICK: Duration = Duration::from_millis(100);
/// Shorter runs show no progress.
const QUIET_START: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Yes = 0,
    No = 1,
    BadInput = 2,
    Unknown = 3,
    Interrupted = 130,
}

impl Exit {
    pub fn yes_if(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        if status == Status::Unknown { Self::Unknown } else { Self::yes_if(status == Status::Unifiable) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Nothing is printed that needs an ending.
    Open,
    /// This many unifiers are printed.
    Listing(usize),
    /// Some members of a JSON object inside the result are printed.
    Members,
    Done,
}

struct Output {
    stage: Stage,
    is_settled: bool,
    /// Whether a prompt has the terminal, so that no progress is shown.
    is_conversing: bool,
    /// The files that were asked for beside a list. If the list is cut short, they are not written.
    owed: Vec<PathBuf>,
    /// Why standard output takes no more.
    failure: Option<std::io::Error>,
    progress: Option<ProgressBar>,
    stalls: StallWatch,
}

#[derive(Clone)]
pub(super) struct Console {
    pub flags: CommonFlags,
    pub statistics: Statistics,
    start: Instant,
    output: Arc<Mutex<Output>>,
    stalls: StallWatch,
}

impl Output {
    fn write(&mut self, text: &str) {
        self.hide_progress();
        if self.failure.is_none() {
            self.failure = self.stalls.write(std::io::stdout().lock(), text).err();
        }
    }

    fn hide_progress(&mut self) {
        self.progress.take().iter().for_each(|bar| self.stalls.during(|| bar.finish_and_clear()));
    }

    fn note(&mut self, text: &str) {
        self.hide_progress();
        // There is nowhere left to report a failure of standard error.
        let _ = self.stalls.write(std::io::stderr(), &format!("{text}\n"));
    }
}

fn painted(word: &str, colour: u8) -> String {
    let is_plain =
        std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) || !std::io::stderr().is_terminal();
    if is_plain { word.to_owned() } else { format!("\x1b[1;{colour}m{word}\x1b[0m") }
}

impl Console {
    pub fn new(flags: CommonFlags) -> Self {
        let stalls = StallWatch::default();
        let output = Output {
            stage: Stage::Open,
            is_settled: false,
            is_conversing: false,
            owed: Vec::new(),
            failure: None,
            progress: None,
            stalls: stalls.clone(),
        };
        Self {
            flags,
            statistics: Statistics::default(),
            start: Instant::now(),
            output: Arc::new(Mutex::new(output)),
            stalls,
        }
    }

    fn output(&self) -> MutexGuard<'_, Output> {
        self.output.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn notation(&self, of_input: Notation) -> Notation {
        self.flags.to.unwrap_or(if self.flags.json { Notation::Ascii } else { of_input })
    }

    pub fn naming(&self) -> Naming {
        self.flags.names.unwrap_or(if self.flags.json { Naming::Ids } else { Naming::Labels })
    }

    /// Options with the time that is left.
    pub fn options(&self, request: Request) -> Options {
        let options = Options::new(request).with_naming(self.naming()).with_statistics(&self.statistics);
        self.time_left().into_iter().fold(options, Options::with_timeout)
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.flags.timeout.map(|limit| limit.saturating_sub(self.start.elapsed()))
    }

    pub fn load(&self, builder: TheoryBuilder) -> Result<Theory> {
        let theory = self.statistics.0.time("load", || builder.build())?;
        self.warn(theory.warnings());
        Ok(theory)
    }

    pub fn load_theory(&self, path: &Path) -> Result<Theory> {
        self.load(TheoryBuilder::new().with_file(path))
    }

    /// The ontology lives until the process ends, because freeing a large one takes long.
    pub fn load_ontology(&self, path: &Path, other: Option<&Path>) -> Result<&'static mut Ontology> {
        let is_theory = path.extension().is_some_and(|extension| extension == "slmo");
        let ontology = Box::leak(Box::new(match other {
            Some(other) => Ontology::load_two(path, other)?,
            None if is_theory => Theory::load(path)?.into_ontology(),
            None => Ontology::load(path)?,
        }));
        self.warn(ontology.warnings());
        Ok(ontology)
    }

    pub fn warn(&self, warnings: &[Warning]) {
        warnings.iter().for_each(|warning| self.note(&format!("{}: {warning}", painted("warning", 33))));
    }

    pub fn complain(&self, error: &Error) {
        self.note(&format!("{}: {error}", painted("error", 31)));
    }

    /// Writes a line to standard error.
    pub fn note(&self, line: &str) {
        self.output().note(line);
    }

    /// Writes text for people. More may follow.
    pub fn print(&self, text: &str) {
        if !self.flags.json {
            self.output().write(text);
        }
    }

    /// Writes the result of the command.
    pub fn report(&self, text: impl FnOnce() -> String, json: impl FnOnce() -> Value) {
        self.finish(&if self.flags.json { format!("{}\n", json()) } else { text() });
    }

    /// Names files that the command writes after it has settled. An end before that is no success.
    pub fn owe<'a>(&self, files: impl IntoIterator<Item = &'a PathBuf>) {
        self.output().owed.extend(files.into_iter().cloned());
    }

    /// From now on the command ends by itself, whatever the clock says, unless its reader stalls.
    pub fn settle(&self) {
        self.output().is_settled = true;
    }

    pub fn finish(&self, text: &str) {
        let mut output = self.output();
        output.write(text);
        output.stage = Stage::Done;
    }

    /// Writes the next unifier, which `entry` spells given its number. Returns false if nobody reads any more.
    pub fn list(&self, entry: impl FnOnce(usize) -> Option<String>) -> bool {
        let mut output = self.output();
        let listed = if let Stage::Listing(listed) = output.stage { listed } else { 0 };
        let entry = entry(listed + 1);
        output.stage = Stage::Listing(listed + usize::from(entry.is_some()));
        output.write(&entry.unwrap_or_default());
        output.failure.is_none()
    }

    /// Writes more of a long result. Returns false if nobody reads any more.
    pub fn write_members(&self, text: &str) -> bool {
        let mut output = self.output();
        output.write(text);
        output.stage = Stage::Members;
        output.failure.is_none()
    }

    /// Makes the time limit and Ctrl-C end the process, and shows progress on a terminal.
    pub fn watch(&self) {
        let console = self.clone();
        // Without a handler Ctrl-C still ends the process, only less tidily.
        let _ = ctrlc::set_handler(move || {
            console.stalls.exit_on_stall(Duration::ZERO, Exit::Interrupted as i32);
            console.abort(Reason::Interrupted);
        });
        if let Some(left) = self.time_left() {
            self.stalls.exit_on_stall(left, Exit::Unknown as i32);
        }
        self.watch_clock();
    }

    /// Runs `load` under the time limit. After that the clock and the terminal are left to a conversation.
    pub fn before_conversation<T>(&self, load: impl FnOnce() -> T) -> T {
        self.watch_clock();
        let loaded = load();
        let mut output = self.output();
        (output.is_settled, output.is_conversing) = (true, true);
        output.hide_progress();
        loaded
    }

    /// Has Ctrl-C call `cancel`. It ends the process only if the reader has stalled.
    pub fn on_interrupt(&self, cancel: impl Fn() + Send + 'static) {
        let stalls = self.stalls.clone();
        // Without a handler Ctrl-C ends the whole conversation, which is no reason to refuse it.
        let _ = ctrlc::set_handler(move || {
            cancel();
            if stalls.is_blocked() {
                stalls.exit_on_stall(Duration::ZERO, Exit::Interrupted as i32);
            }
        });
    }

    fn watch_clock(&self) {
        let (console, is_terminal) = (self.clone(), std::io::stderr().is_terminal());
        if self.flags.timeout.is_some() || is_terminal {
            std::thread::spawn(move || {
                loop {
                    std::thread::sleep(TICK);
                    let elapsed = console.start.elapsed();
                    if console.flags.timeout.is_some_and(|limit| elapsed > limit.saturating_add(GRACE)) {
                        console.abort(Reason::Timeout);
                    } else if is_terminal && elapsed > QUIET_START {
                        console.show_progress(elapsed);
                    }
                }
            });
        }
    }

    fn show_progress(&self, elapsed: Duration) {
        let mut output = self.output();
        if output.stage != Stage::Done && !output.is_conversing {
            let (done, total) = self.statistics.0.progress();
            let template = if total > 0 { "{spinner} {msg} {bar:30} {pos}/{len}" } else { "{spinner} {msg}" };
            let bar = output
                .progress
                .get_or_insert_with(|| ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr()));
            bar.set_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_spinner()));
            let found = Some(self.statistics.0.solutions()).filter(|&found| found > 0 && total == 0);
            let found = found.map(|found| format!(", {found} found")).unwrap_or_default();
            self.stalls.during(|| {
                bar.set_length(total as u64);
                bar.set_position(done as u64);
                bar.set_message(format!("{} s{found}", elapsed.as_secs()));
                bar.tick();
            });
        }
    }

    fn abort(&self, reason: Reason) {
        let mut output = self.output();
        if output.stage != Stage::Done && !(output.is_settled && reason == Reason::Timeout) {
            let exit = self.end_early(&mut output, reason);
            atomic::exit(if reason == Reason::Interrupted { Exit::Interrupted } else { exit } as i32);
        }
    }

    fn end_early(&self, output: &mut Output, reason: Reason) -> Exit {
        let listed = if let Stage::Listing(listed) = output.stage { listed } else { 0 };
        let answer = Answer::new(if listed > 0 { Status::Unifiable } else { Status::Unknown }, Some(reason));
        let text = match (self.flags.json, output.stage) {
            (true, Stage::Listing(_)) => listing::json_ending(listed, listing::verdict_json(&answer)),
            (true, Stage::Members) => format!("\n}},{}\n", &listing::verdict_json(&answer).to_string()[1..]),
            (true, _) => format!("{}\n", listing::verdict_json(&answer)),
            (false, _) => listing::verdict_line(&answer, listed, "unifier"),
        };
        output.write(&text);
        // Once settled, the command may have written some of them already.
        let owed = std::mem::take(&mut output.owed);
        for file in if output.is_settled { &[] } else { &owed[..] } {
            output.note(&format!("{} is not written: {reason}", file.display()));
        }
        if owed.is_empty() { answer.status.into() } else { Exit::Unknown }
    }

    /// Reports how the command ended.
    pub fn close(&self, outcome: Result<Exit>) -> Exit {
        let exit = outcome.unwrap_or_else(|error| {
            if let ErrorKind::Undecided(reason) = error.kind() {
                let mut output = self.output();
                let exit = self.end_early(&mut output, reason);
                output.stage = Stage::Done;
                return exit;
            }
            self.complain(&error);
            let fields = json!({"error": error});
            let stage = self.output().stage;
            match stage {
                Stage::Listing(listed) if self.flags.json => self.finish(&listing::json_ending(listed, fields)),
                Stage::Open if self.flags.json => self.finish(&format!("{fields}\n")),
                _ => self.finish(""),
            }
            Exit::BadInput
        });
        let failure = self.output().failure.take().filter(|cause| cause.kind() != std::io::ErrorKind::BrokenPipe);
        failure.map_or(exit, |cause| {
            self.complain(&Error::io("write to", Path::new("standard output"), &cause));
            Exit::BadInput
        })
    }
}
