//! The instantiation preorder (section 2 of the paper), decided by matching.

use std::fmt;

use super::workspace::Workspace;
use crate::error::Result;
use crate::syntax::Relation;
use crate::term::TermId;
use crate::theory::{Goal, Theory, Unifier};
use crate::unify::{Options, Request};

/// How one substitution stands to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    /// The second is an instance of the first, and not the other way round.
    MoreGeneral,
    /// The first is an instance of the second, and not the other way round.
    LessGeneral,
    /// Each is an instance of the other.
    EquallyGeneral,
    /// Neither is an instance of the other.
    Incomparable,
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::MoreGeneral => "more-general",
            Self::LessGeneral => "less-general",
            Self::EquallyGeneral => "equally-general",
            Self::Incomparable => "incomparable",
        })
    }
}

/// The witnesses of a comparison. Each replaces its names all at once, so a name may occur in its own value.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Instantiation {
    /// What turns the first substitution into the second, if anything does.
    pub forward: Option<Unifier>,
    /// What turns the second into the first.
    pub backward: Option<Unifier>,
}

impl Instantiation {
    /// How the first substitution stands to the second.
    pub fn order(&self) -> Order {
        match (&self.forward, &self.backward) {
            (Some(_), None) => Order::MoreGeneral,
            (None, Some(_)) => Order::LessGeneral,
            (Some(_), Some(_)) => Order::EquallyGeneral,
            (None, None) => Order::Incomparable,
        }
    }
}

impl Theory {
    /// Compares two substitutions on the theory's variables, modulo its background.
    pub fn compare(&self, first: &Unifier, second: &Unifier, options: &Options) -> Result<Instantiation> {
        self.require_standard("the instantiation preorder")?;
        let mut workspace = Workspace::new(self, options);
        let (first, second) = (workspace.read(first)?, workspace.read(second)?);
        Ok(Instantiation {
            forward: workspace.matcher(&first, &second)?,
            backward: workspace.matcher(&second, &first)?,
        })
    }
}

impl Workspace {
    /// A substitution that turns `pattern` into `target`, whose own variables count as constants.
    pub(super) fn matcher(&mut self, pattern: &[TermId], target: &[TermId]) -> Result<Option<Unifier>> {
        let parameters = self.parameters(pattern);
        // No theory file can spell these names, so they are new.
        let renamed = self.fresh_names("\0", parameters.len(), &[]);
        let pattern = self.replace(pattern, &parameters, &renamed);
        let goals: Vec<Goal> =
            pattern.iter().zip(target).map(|(&left, &right)| Goal::new(left, Relation::Equal, right)).collect();
        Ok(self.solve(&renamed, &goals, Request::Decide)?.pop().map(|values| self.spell(&parameters, &values)))
    }
}
