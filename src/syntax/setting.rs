//! The variants of unification that a theory can ask for.

use std::fmt;

/// Which substitutions count as unifiers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Setting {
    /// Values are terms.
    #[default]
    Standard,
    /// Values may depend on themselves, and are read as greatest fixpoints.
    Hybrid,
    /// The unit occurs nowhere in a value.
    WithoutTop,
}

impl Setting {
    /// A stable name for scripts, which is also its word after `setting` in a theory file.
    pub fn code(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::Hybrid => "hybrid",
            Self::WithoutTop => "without-top",
        }
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.code())
    }
}
