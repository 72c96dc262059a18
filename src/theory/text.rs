//! A theory as the text of a theory file.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;

use super::{Origin, Theory};
use crate::ontology::Naming;
use crate::syntax::{Comparison, Expr, Notation, Relation, Setting, Statement, Term};

/// What a theory was made of. Its stored terms are reduced, which loses atoms that local unifiers may use.
#[derive(Clone, Default)]
pub(super) struct Transcript {
    /// They have no imports, variables, free symbols or setting, which the theory itself knows.
    pub lines: Vec<Line>,
    /// The files that `lines` stand for. Every other file that was read is an ontology.
    pub files: Vec<PathBuf>,
}

#[derive(Clone)]
pub(super) enum Line {
    Written(Origin),
    Built(Statement<Term>),
    /// These goals of the theory, which come from an ontology.
    Goals(Range<usize>),
}

/// A theory file with the same problem. Imported theories are written in place, and ontologies stay imports.
///
/// ```
/// use slmo::{Term, TheoryBuilder};
///
/// let goal = Term::apply("r", Term::variable("X")).below(&"r(A)".parse()?);
/// assert_eq!(TheoryBuilder::new().with_goal(goal).build()?.to_string(), "vars X\nr(X) <= r(A)\n");
/// # Ok::<(), slmo::Error>(())
/// ```
impl fmt::Display for Theory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Transcript { lines, files } = &*self.transcript;
        let imports = Vec::from_iter(self.background.files.iter().filter(|file| !files.contains(file)));
        if self.background.provenance.files() > imports.len() {
            writeln!(f, "# The background also has an ontology that is in no file, and cannot be shown.")?;
        }
        if let Some(alias) = &self.background.thing_alias {
            writeln!(f, "# The class {alias} is read as owl:Thing, which no statement can say.")?;
        }
        let mut write = |statement: Statement| writeln!(f, "{}", statement.display(Notation::Ascii));
        imports.iter().try_for_each(|file| write(Statement::Import(file.display().to_string())))?;
        if self.setting != Setting::Standard {
            write(Statement::Setting(self.setting))?;
        }
        if !self.variables.is_empty() {
            write(Statement::Vars(self.variables(Naming::Ids)))?;
        }
        let free = self.free_symbols(Naming::Ids);
        if !free.is_empty() {
            write(Statement::Free(free))?;
        }
        // All built terms are written at once, so that they share their helpers.
        let mut terms = Vec::new();
        for line in lines {
            if let Line::Built(statement) = line {
                statement.clone().map(|term| terms.push(term));
            }
        }
        let (trees, helpers) = Term::written(&terms);
        for (name, body) in helpers {
            write(Statement::Define { name, relation: Relation::Equal, body })?;
        }
        let mut trees = trees.into_iter();
        for line in lines {
            match line {
                Line::Written(Origin { source, span }) => {
                    writeln!(f, "{}", &self.sources[*source].text[span.start..span.end])?;
                }
                Line::Built(statement) => {
                    let statement = statement.clone().map(|_| trees.next().unwrap_or(Expr::Top));
                    writeln!(f, "{}", statement.display(Notation::Ascii))?;
                }
                Line::Goals(positions) => {
                    for goal in &self.goals[positions.clone()] {
                        let [left, right] = goal.sides().map(|side| self.spell(side, Naming::Ids));
                        writeln!(
                            f,
                            "{}",
                            Comparison { left, relation: goal.relation, right }.display(Notation::Ascii)
                        )?;
                    }
                }
            }
        }
        Ok(())
    }
}
