//! The state of an exploration, and its commands.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use crate::cli::files::Target;
use crate::cli::flags::ProblemFlags;
use crate::cli::{Console, listing};
use crate::error::{Error, Result};
use crate::limits::{Budget, Cancellation};
use crate::ontology::SaveFormat;
use crate::syntax::{Document, Goal, Notation, Setting, Source, Statement};
use crate::theory::{StatedGoal, Theory, Unifier};
use crate::unify::{Options, Request, check_setting};

/// Each command with its arguments and its meaning.
pub(super) const COMMANDS: [(&str, &str, &str); 10] = [
    ("vars", "NAMES", "make these variables; any other line of a theory file, such as a goal, is added too"),
    ("next", "", "show the next minimal unifier"),
    ("previous", "", "show the one before"),
    ("reject", "N", "forbid part N of the unifier shown, by a negative goal"),
    ("undo", "", "take the last addition back"),
    ("show", "", "show the problem"),
    ("about", "NAME", "show the axioms about a class"),
    ("save", "FILE", "save the problem as .slmo, or the unifier shown as .ofn, .owl, .obo or .krss"),
    ("help", "", "show this list"),
    ("quit", "", "leave"),
];

pub(super) struct Conversation<'a> {
    console: &'a Console,
    inputs: &'a ProblemFlags,
    start: Arc<Theory>,
    additions: Vec<String>,
    theory: Theory,
    /// The unifiers found so far, and how many of them have been stepped through.
    unifiers: Vec<Unifier>,
    position: usize,
}

impl<'a> Conversation<'a> {
    pub fn new(theory: Theory, inputs: &'a ProblemFlags, console: &'a Console) -> Self {
        Self {
            console,
            inputs,
            start: Arc::new(theory.clone()),
            additions: Vec::new(),
            theory,
            unifiers: Vec::new(),
            position: 0,
        }
    }

    pub fn theory(&self) -> &Theory {
        &self.theory
    }

    fn notation(&self) -> Notation {
        self.console.notation(self.theory.notation())
    }

    pub fn reply(&mut self, line: &str, search: Cancellation) -> Result<String> {
        let (command, rest) =
            line.split_once(char::is_whitespace).map_or((line, ""), |(command, rest)| (command, rest.trim()));
        match (command, rest) {
            ("", _) => Ok(String::new()),
            ("help", "") => Ok(COMMANDS
                .iter()
                .map(|(name, rest, meaning)| format!("  {:<12}{meaning}\n", format!("{name} {rest}")))
                .collect()),
            ("next", "") => self.next(search),
            ("previous", "") if self.position > 1 => {
                self.position -= 1;
                self.describe()
            }
            ("previous", "") => Err(Error::invalid("there is no earlier unifier")),
            ("reject", number) => {
                let chosen = number
                    .parse::<usize>()
                    .ok()
                    .and_then(|number| self.shown().ok()?.parts().into_iter().nth(number.checked_sub(1)?));
                let goal =
                    chosen.ok_or_else(|| Error::invalid("`reject` needs the number of a part of the unifier shown"))?;
                let goal = goal.negated().display(self.notation()).to_string();
                self.add(&goal, &search)?;
                Ok(format!("added {goal}\n{}", self.next(search)?))
            }
            ("undo", "") => {
                let (undone, kept) =
                    self.additions.split_last().ok_or_else(|| Error::invalid("there is nothing to undo"))?;
                let (reply, theory) = (format!("removed {undone}\n"), self.load(kept, &search)?);
                self.additions.pop();
                self.adopt(theory);
                Ok(reply)
            }
            ("show", "") => Ok(self.statements(&self.theory.goals(self.console.naming()))),
            ("about", name) => self.about(name),
            ("save", path) if !path.is_empty() => self.save(Path::new(path.trim_matches('"'))),
            _ => self.add(line, &search).map(|()| String::new()),
        }
    }

    /// The problem with `additions`. An import cannot be stopped, so a late one ends unseen on its own thread.
    fn load(&self, additions: &[String], search: &Cancellation) -> Result<Theory> {
        const NAP: Duration = Duration::from_millis(50);
        /// That of a main thread, which the limits on nesting are made for.
        const STACK_BYTES: usize = 8 << 20;
        let (start, text, (sender, loaded)) = (self.start.clone(), additions.join("\n"), channel());
        let budget = Budget::new(self.console.flags.timeout).with_cancellation(search.clone());
        let work = move || _ = sender.send(start.extended("<input>", &text));
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map_err(Error::internal)?;
        loop {
            match loaded.recv_timeout(NAP) {
                Ok(theory) => return theory,
                Err(RecvTimeoutError::Timeout) => budget.check()?,
                Err(RecvTimeoutError::Disconnected) => return Err(Error::internal("loading ended without a result")),
            }
        }
    }

    fn add(&mut self, line: &str, search: &Cancellation) -> Result<()> {
        Document::parse(&Source::new("<input>", line))?;
        let theory = self.load(&[&self.additions[..], &[line.to_owned()]].concat(), search)?;
        if theory.setting != Setting::Standard && !theory.goals.is_empty() {
            check_setting(&mut theory.problem()?)?;
        }
        self.console.warn(theory.warnings().get(self.theory.warnings().len()..).unwrap_or_default());
        self.additions.push(line.to_owned());
        self.adopt(theory);
        Ok(())
    }

    fn adopt(&mut self, theory: Theory) {
        (self.theory, self.unifiers, self.position) = (theory, Vec::new(), 0);
    }

    fn next(&mut self, search: Cancellation) -> Result<String> {
        if self.position == self.unifiers.len() {
            // The order is fixed, so a longer list starts with the shorter one.
            let options = Options::new(Request::First(2 * self.position + 1))
                .with_naming(self.console.naming())
                .with_cancellation(search);
            let options =
                self.console.flags.timeout.iter().fold(options, |options, &limit| options.with_timeout(limit));
            let answer = self.theory.unify(&options)?;
            if answer.unifiers.len() <= self.position {
                return Ok(listing::minimal_verdict(&answer, self.position)
                    + &listing::caveats(&self.theory, Some(&self.theory.left_out())));
            }
            self.unifiers = answer.unifiers;
        }
        self.position += 1;
        self.describe()
    }

    fn shown(&self) -> Result<&Unifier> {
        let shown = self.position.checked_sub(1).map(|position| &self.unifiers[position]);
        shown.ok_or_else(|| Error::invalid("no unifier is shown; `next` finds one"))
    }

    fn describe(&self) -> Result<String> {
        let (unifier, notation) = (self.shown()?, self.notation());
        let part = |(number, goal): (usize, Goal)| format!("  [{number}] {}\n", goal.display(notation));
        let parts: String = (1..).zip(unifier.parts()).map(part).collect();
        let heading = if parts.is_empty() { "" } else { "parts\n" };
        Ok(format!("unifier {}\n{}{heading}{parts}", self.position, listing::unifier_text(unifier, notation)))
    }

    fn about(&mut self, name: &str) -> Result<String> {
        let mut theory = Theory::clone(&self.start);
        let told = theory.axioms_about(&name.parse()?, self.console.naming())?;
        self.console.warn(&theory.warnings()[self.start.warnings().len()..]);
        let lines: String = told.iter().map(|axiom| format!("  {}\n", axiom.display(self.notation()))).collect();
        Ok(if lines.is_empty() { "no axiom is about it\n".to_owned() } else { lines })
    }

    fn statements(&self, goals: &[StatedGoal]) -> String {
        let (setting, names) = (self.theory.setting(), self.theory.variables(self.console.naming()));
        let setting = (setting != Setting::Standard).then_some(Statement::Setting(setting));
        let head = setting.into_iter().chain((!names.is_empty()).then_some(Statement::Vars(names)));
        let head = head.map(|statement: Statement| format!("{}\n", statement.display(self.notation())));
        head.chain(goals.iter().map(|stated| format!("{}\n", stated.goal.display(self.notation())))).collect()
    }

    fn save(&self, path: &Path) -> Result<String> {
        let (format, target) = (
            SaveFormat::of_path(path)?,
            Target::new(path, self.theory.background.files.iter().chain(self.inputs.paths()))?,
        );
        if format != SaveFormat::Theory {
            target.write(&self.theory.save(self.shown()?, format)?)?;
            return Ok(format!("saved unifier {} to {}\n", self.position, path.display()));
        }
        if self.inputs.thing_alias.is_some() {
            self.console.note("a theory file cannot hold an alias for owl:Thing; pass --thing-alias again with it");
        }
        let import = |file: &Path| {
            format!(
                "{}\n",
                Statement::Import(relative(file, target.folder()).display().to_string()).display(Notation::Ascii)
            )
        };
        let mut text: String = self.inputs.ontology.iter().chain(&self.inputs.file).map(|file| import(file)).collect();
        let given: Vec<_> = self.start.goals.iter().copied().filter(|goal| !self.start.is_in_a_file(goal)).collect();
        text += &self.statements(&self.start.stated(&given, self.console.naming()));
        for line in &self.additions {
            match Document::parse(&Source::new("<input>", line))?.statements.pop() {
                Some((_, Statement::Vars(_) | Statement::Setting(_))) => {}
                Some((_, Statement::Import(file))) => text += &import(Path::new(&file)),
                _ => text += &format!("{line}\n"),
            }
        }
        target.write(&text)?;
        Ok(format!("saved the problem to {}\n", path.display()))
    }
}

/// The way from `folder` to `file`.
fn relative(file: &Path, folder: &Path) -> PathBuf {
    let (Ok(file), Ok(folder)) = (file.canonicalize(), folder.canonicalize()) else { return file.to_owned() };
    let shared = file.components().zip(folder.components()).take_while(|(one, other)| one == other).count();
    folder.components().skip(shared).map(|_| Component::ParentDir).chain(file.components().skip(shared)).collect()
}
