//! `slmo completions` and `slmo man`

use clap::CommandFactory;
use serde_json::json;

use super::{Arguments, Console, Exit};
use crate::error::{Error, Result};

/// Write a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo completions bash")]
pub(super) struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

/// Write the man page
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo man unify")]
pub(super) struct Man {
    /// A command, for its own page
    command: Option<String>,
}

fn report(console: &Console, bytes: &[u8]) -> Result<Exit> {
    let text = String::from_utf8_lossy(bytes);
    console.report(|| text.to_string(), || json!({"text": text}));
    Ok(Exit::Yes)
}

impl Completions {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "slmo", &mut script);
        report(console, &script)
    }
}

impl Man {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let (mut command, mut page) = (Arguments::command(), Vec::new());
        command.build();
        if let Some(name) = self.command {
            let unknown = || Error::invalid(format!("there is no command `{name}`; `slmo --help` lists them"));
            command = command.find_subcommand(&name).ok_or_else(unknown)?.clone();
        }
        clap_mangen::Man::new(command).render(&mut page).map_err(Error::internal)?;
        report(console, &page)
    }
}
