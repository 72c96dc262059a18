//! What a search reports.

use std::fmt;

use num_bigint::BigUint;

use crate::limits::Reason;
use crate::theory::Unifier;

/// The verdict on a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// A witness was found and verified.
    Unifiable,
    /// It is proved that there is no unifier, local or not.
    NotUnifiable,
    /// Neither is known. [`Answer::reason`] says why.
    Unknown,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unifiable => "unifiable",
            Self::NotUnifiable => "not-unifiable",
            Self::Unknown => "unknown",
        })
    }
}

/// The unifiers that an answer speaks of, when it calls one minimal or a list complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Among {
    /// All of them.
    All,
    /// Only the local ones. Another unifier may lie above a listed one, or be missing from the list.
    Local,
}

impl fmt::Display for Among {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::All => "all",
            Self::Local => "local",
        })
    }
}

/// The result of a search.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Answer {
    /// The verdict.
    pub status: Status,
    /// Whether the list, or the count, covers the whole set of unifiers.
    pub complete: bool,
    /// Whether "minimal" and "complete" are proved of all unifiers, or only of the local ones.
    pub among: Among,
    /// Why the verdict is unknown, or why the search ended before it had what was requested.
    pub reason: Option<Reason>,
    /// The verified unifiers, unless they were streamed or only counted.
    pub unifiers: Vec<Unifier>,
    /// The exact number of unifiers, if it was requested and is known.
    #[serde(serialize_with = "serialize_count")]
    pub count: Option<BigUint>,
    /// Whether the verdict is unknown, but a unifier in [`Setting::Hybrid`](crate::Setting::Hybrid) was verified.
    #[serde(rename = "hybrid")]
    pub has_hybrid_unifier: bool,
    /// Whether minimal unifiers were requested, but a listed one is only known to be a unifier.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub may_not_be_minimal: bool,
}

impl Answer {
    pub(crate) fn new(status: Status, reason: Option<Reason>) -> Self {
        let among = if status == Status::NotUnifiable { Among::All } else { Among::Local };
        Self {
            status,
            complete: status == Status::NotUnifiable,
            among,
            reason,
            unifiers: Vec::new(),
            count: None,
            has_hybrid_unifier: false,
            may_not_be_minimal: false,
        }
    }
}

/// A decimal string, because a count can outgrow any number of JSON.
fn serialize_count<S: serde::Serializer>(count: &Option<BigUint>, serializer: S) -> Result<S::Ok, S::Error> {
    serde::Serialize::serialize(&count.as_ref().map(BigUint::to_string), serializer)
}
