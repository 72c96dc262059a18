//! The command line, with one file for each command. It is no part of the library's API.

mod argument;
mod check;
mod classify;
mod compare;
mod console;
mod draw;
mod evidence;
mod explore;
mod export;
mod files;
mod fit;
mod flags;
mod flatten;
mod free;
mod generalize;
mod inspect;
mod lcs;
mod listing;
mod manual;
mod matching;
mod prove;
mod reduce;
mod run;
mod scan;
mod stall;
mod terms;
mod translate;
mod unify;
mod verify;
mod why;

use std::process::ExitCode;

use clap::Parser;

use crate::error::Result;
use console::{Console, Exit};
use flags::CommonFlags;

/// Unification modulo semilattices with monotone operators, which is unification in the description logic EL
#[derive(Parser)]
#[command(
    name = "slmo",
    version,
    max_term_width = 110,
    after_help = "\
Example:
  slmo unify --vars X --goal 'r(X) & A = A & r(B)'

Exit codes: 0 yes, 1 no, 2 bad usage or input, 3 unknown, 130 interrupted."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    flags: CommonFlags,
}

#[derive(clap::Subcommand)]
enum Command {
    Unify(unify::Arguments),
    Check(check::Arguments),
    Scan(scan::Arguments),
    Fit(fit::Arguments),
    Match(matching::Arguments),
    Explore(explore::Arguments),
    Inspect(inspect::Arguments),
    Classify(classify::Arguments),
    Why(why::Arguments),
    Reduce(reduce::Arguments),
    Lcs(lcs::Arguments),
    Translate(translate::Arguments),
    Prove(prove::Arguments),
    Verify(verify::Arguments),
    Compare(compare::Arguments),
    Generalize(generalize::Arguments),
    Terms(terms::Arguments),
    Flatten(flatten::Arguments),
    Export(export::Arguments),
    Draw(draw::Arguments),
    Run(run::Arguments),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    fn run(self, console: &Console) -> Result<Exit> {
        match self {
            Self::Unify(arguments) => arguments.run(console),
            Self::Check(arguments) => arguments.run(console),
            Self::Scan(arguments) => arguments.run(console),
            Self::Fit(arguments) => arguments.run(console),
            Self::Match(arguments) => arguments.run(console),
            Self::Explore(arguments) => arguments.run(console),
            Self::Inspect(arguments) => arguments.run(console),
            Self::Classify(arguments) => arguments.run(console),
            Self::Why(arguments) => arguments.run(console),
            Self::Reduce(arguments) => arguments.run(console),
            Self::Lcs(arguments) => arguments.run(console),
            Self::Translate(arguments) => arguments.run(console),
            Self::Prove(arguments) => arguments.run(console),
            Self::Verify(arguments) => arguments.run(console),
            Self::Compare(arguments) => arguments.run(console),
            Self::Generalize(arguments) => arguments.run(console),
            Self::Terms(arguments) => arguments.run(console),
            Self::Flatten(arguments) => arguments.run(console),
            Self::Export(arguments) => arguments.run(console),
            Self::Draw(arguments) => arguments.run(console),
            Self::Run(arguments) => arguments.run(console),
            Self::Completions(arguments) => arguments.run(console),
            Self::Man(arguments) => arguments.run(console),
        }
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os()))
}

/// Runs a command line, which starts with the name of the program. Returns the exit code, or ends the process.
pub fn run(words: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    let Arguments { command, flags } = Arguments::parse_from(words);
    let console = Console::new(flags);
    // A conversation keeps its own clock for each search, and Ctrl-C ends only that search.
    if !matches!(command, Command::Explore(_)) {
        console.watch();
    }
    let outcome = command.run(&console);
    console.close(outcome) as u8
}
