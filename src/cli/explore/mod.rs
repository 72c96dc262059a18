//! `slmo explore`

mod completion;
mod conversation;

use std::sync::{Arc, Mutex};

use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;

use super::flags::ProblemFlags;
use super::{Console, Exit};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::Cancellation;
use completion::Names;
use conversation::{COMMANDS, Conversation};

/// Step through unifiers in the terminal, reject parts of them, and save the result
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo explore --ontology theories/clinic.obo")]
pub(super) struct Arguments {
    #[command(flatten)]
    problem: ProblemFlags,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let theory = console.before_conversation(|| self.problem.load(console))?;
        let unreadable = |cause: ReadlineError| Error::new(ErrorKind::Io, format!("cannot read the terminal: {cause}"));
        let config = rustyline::Config::builder()
            .auto_add_history(true)
            .completion_type(rustyline::CompletionType::List)
            .build();
        let mut editor = rustyline::Editor::<Names, DefaultHistory>::with_config(config).map_err(unreadable)?;
        let (running, mut transcript) = (Arc::new(Mutex::new(Cancellation::default())), Vec::new());
        let interrupted = running.clone();
        console.on_interrupt(move || interrupted.lock().iter().for_each(|search| search.cancel()));
        let mut conversation = Conversation::new(theory, &self.problem, console);
        console.note("Type `help` for the commands. Tab completes names.");
        loop {
            editor.set_helper(Some(Names::new(conversation.theory(), console.naming())));
            let line = match editor.readline("slmo> ") {
                Ok(line) if !["quit", "exit"].contains(&line.trim()) => line,
                Ok(_) | Err(ReadlineError::Eof) => break,
                Err(ReadlineError::Interrupted) => continue,
                Err(cause) => return Err(unreadable(cause)),
            };
            let search = Cancellation::default();
            running.lock().iter_mut().for_each(|running| **running = search.clone());
            let reply = conversation.reply(line.trim(), search);
            reply.as_ref().map_or_else(|error| console.complain(error), |text| console.print(text));
            transcript.push(serde_json::json!({"input": line, "output": reply.as_ref().ok(), "error": reply.as_ref().err().map(Error::message)}));
        }
        console.report(String::new, || serde_json::json!({"transcript": transcript}));
        Ok(Exit::Yes)
    }
}
