//! `slmo classify`

use std::fmt::Write;
use std::path::PathBuf;

use serde_json::json;

use super::{Console, Exit};
use crate::error::Result;
use crate::reasoner::NOTHING;
use crate::term::Name;

const PIECE: usize = 1 << 16;

/// List the named classes above each class of an ontology
#[derive(clap::Args)]
#[command(after_help = "Example:\n  slmo classify theories/clinic.obo")]
pub(super) struct Arguments {
    /// An ontology in any supported syntax, or - for standard input
    ontology: PathBuf,
}

impl Arguments {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let ontology = &*console.load_ontology(&self.ontology, None)?;
        let (signature, is_json) = (&ontology.signature, console.flags.json);
        let spell = |name| {
            if is_json {
                json!(signature.class(name).id).to_string()
            } else {
                signature.spell_name(name, console.naming()).to_string()
            }
        };
        let names: Vec<String> = [NOTHING].into_iter().chain(signature.classes()).map(spell).collect();
        let name = |class: &Name| names[class.0 as usize].as_str();
        // The answer can be far larger than the ontology, so it is written as it comes.
        let mut text = if is_json { "{\"classes\":{" } else { "" }.to_owned();
        for (number, (class, above)) in ontology.classification().enumerate() {
            if is_json {
                let separator = if number == 0 { "" } else { "," };
                let _ = write!(
                    text,
                    "{separator}\n{}:[{}]",
                    name(&class),
                    above.iter().map(name).collect::<Vec<_>>().join(",")
                );
            } else {
                let others: Vec<&str> = above.iter().filter(|&&other| other != class).map(name).collect();
                let _ = writeln!(
                    text,
                    "{} <= {}",
                    name(&class),
                    if others.is_empty() { "1".to_owned() } else { others.join(" & ") }
                );
            }
            if text.len() > PIECE && !console.write_members(&std::mem::take(&mut text)) {
                break;
            }
        }
        if is_json {
            let _ = writeln!(text, "\n}},\"skipped\":{}}}", json!(ontology.skipped()));
        } else if !ontology.skipped().is_empty() {
            text += &format!("# {}", ontology.skipped_line());
        }
        console.finish(&text);
        Ok(Exit::Yes)
    }
}
