//! The instantiation preorder (section 2 of the paper), decided by matching.

use std::fmt;

use super::workspace::{Workspace, or_skip};
use crate::error::Result;
use crate::syntax::Relation;
use crate::term::TermId;
use crate::theory::{Goal, Theory, Unifier};
use crate::unify::{Options, Request};

/// The variables on which an instance of one substitution must agree with another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preorder {
    /// The variables of the theory. This is the paper's preorder, under which EL has type zero.
    #[default]
    Restricted,
    /// All variables. Both substitutions leave a fresh variable as it is, so nothing can be put in its place.
    Unrestricted,
}

impl Preorder {
    /// Each preorder with its word after `--preorder`, and in Python.
    pub const WORDS: &[(&str, Self)] = &[("restricted", Self::Restricted), ("unrestricted", Self::Unrestricted)];
}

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
    ///
    /// One with a cycle, such as `X := X & B`, is simultaneous. Any other is read as acyclic definitions.
    pub fn compare(&self, first: &Unifier, second: &Unifier, options: &Options) -> Result<Instantiation> {
        self.compare_under(Preorder::Restricted, first, second, options)
    }

    /// The same under either preorder.
    ///
    /// ```
    /// use slmo::{Options, Order, Preorder, Theory};
    ///
    /// let theory: Theory = "vars X\nX <= A".parse()?;
    /// let (first, second) = ("X := A & X".parse()?, "X := A & _1".parse()?);
    /// let order = |preorder| theory.compare_under(preorder, &first, &second, &Options::default());
    /// assert_eq!(order(Preorder::Restricted)?.order(), Order::EquallyGeneral);
    /// assert_eq!(order(Preorder::Unrestricted)?.order(), Order::MoreGeneral);
    /// # Ok::<(), slmo::Error>(())
    /// ```
    pub fn compare_under(
        &self,
        preorder: Preorder,
        first: &Unifier,
        second: &Unifier,
        options: &Options,
    ) -> Result<Instantiation> {
        self.require_standard("the instantiation preorder")?;
        let mut workspace = Workspace::new(self, options);
        let (first, second) = (workspace.read_substitution(first)?, workspace.read_substitution(second)?);
        Ok(Instantiation {
            forward: workspace.matcher_under(preorder, &first, &second)?,
            backward: workspace.matcher_under(preorder, &second, &first)?,
        })
    }
}

impl Workspace {
    /// Whether each is proved to be an instance of the other. For ground values, that is equivalence.
    pub(super) fn are_equally_general(&mut self, one: &[TermId], other: &[TermId]) -> Result<bool> {
        let mut test =
            || Ok(one == other || (self.matcher(one, other)?.is_some() && self.matcher(other, one)?.is_some()));
        or_skip(test())
    }

    /// A substitution that turns `pattern` into `target`, whose own variables count as constants.
    pub(super) fn matcher(&mut self, pattern: &[TermId], target: &[TermId]) -> Result<Option<Unifier>> {
        self.matcher_under(Preorder::Restricted, pattern, target)
    }

    fn matcher_under(&mut self, preorder: Preorder, pattern: &[TermId], target: &[TermId]) -> Result<Option<Unifier>> {
        let mut parameters = self.parameters(pattern);
        if preorder == Preorder::Unrestricted {
            // Pattern and target map a fresh variable to itself, so the matcher must do so too.
            parameters.retain(|name| self.theory.variables.contains(name));
        }
        // No theory file can spell these names, so they are new.
        let renamed = self.fresh_names("\0", parameters.len(), &[]);
        let pattern = self.replace(pattern, &parameters, &renamed);
        let goals: Vec<Goal> =
            pattern.iter().zip(target).map(|(&left, &right)| Goal::new(left, Relation::Equal, right)).collect();
        Ok(self.solve(&renamed, &goals, Request::Decide)?.pop().map(|values| self.spell(&parameters, &values)))
    }
}
