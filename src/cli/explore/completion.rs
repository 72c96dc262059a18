//! Completion of commands and names.

use super::COMMANDS;
use crate::ontology::{Kind, Naming};
use crate::theory::Theory;

const MAX_OFFERED: usize = 200;

pub(super) struct Names(Vec<String>);

impl Names {
    pub fn new(theory: &Theory, naming: Naming) -> Self {
        let signature = &theory.background.signature;
        let of_kind = |kind| {
            (0..signature.count(kind) as u32).map(move |number| signature.spell(kind, number, naming).to_string())
        };
        let mut names: Vec<String> = of_kind(Kind::Class).chain(of_kind(Kind::Role)).collect();
        names.sort_unstable();
        Self(names)
    }

    /// Where the unfinished name starts in `typed`, and what it may become.
    fn offers(&self, typed: &str) -> (usize, Vec<String>) {
        let is_in_quotes = typed.matches('\'').count() % 2 == 1;
        let start = match typed
            .rfind(|c: char| if is_in_quotes { c == '\'' } else { c.is_whitespace() || "(&,".contains(c) })
        {
            Some(at) if is_in_quotes => at,
            Some(at) => typed.ceil_char_boundary(at + 1),
            None => 0,
        };
        let stem = typed[start..].trim_start_matches('\'').to_lowercase();
        let commands = COMMANDS.iter().filter(|_| start == 0).map(|command| command.0);
        let all = commands.chain(self.0.iter().map(String::as_str));
        let matching = all.filter(|name| name.trim_start_matches('\'').to_lowercase().starts_with(&stem));
        (start, matching.take(MAX_OFFERED).map(str::to_owned).collect())
    }
}

impl rustyline::completion::Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &rustyline::Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(self.offers(&line[..cursor]))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offers_commands_first_and_labels_with_their_quotes() {
        let names = Names(vec!["'heart valve'".to_owned(), "heart".to_owned(), "lung".to_owned()]);
        assert_eq!(names.offers("he"), (0, vec!["help".to_owned(), "'heart valve'".to_owned(), "heart".to_owned()]));
        assert_eq!(names.offers("X = r('heart v"), (6, vec!["'heart valve'".to_owned()]));
    }
}
