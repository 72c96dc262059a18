//! The sets of unifiers that a theory or a caller can ask for.

use std::fmt;

/// Which unifiers to list or count. Each comes once up to equivalence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnifierSet {
    /// Those that no other unifier is above in every variable.
    #[default]
    Minimal,
    /// All whose values are meets of instances of the problem's own atoms.
    Local,
    /// A complete set: each unifier is an instance of one of these. A name that starts with `_` and has no value is a
    /// fresh variable. If the answer is complete, none is an instance of another. Otherwise the list may go on for ever.
    General,
    /// Those that no other unifier is below in every variable. Each variable must lie above a ground term.
    Specific,
}

impl UnifierSet {
    /// Each set with its word after `set` in a theory file, after `--set`, and in Python.
    pub const WORDS: &[(&str, Self)] =
        &[("minimal", Self::Minimal), ("local", Self::Local), ("general", Self::General), ("specific", Self::Specific)];
}

/// Its word in [`UnifierSet::WORDS`].
impl fmt::Display for UnifierSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Self::WORDS.iter().filter(|(_, set)| set == self).try_for_each(|(word, _)| f.write_str(word))
    }
}
