//! Whether a given substitution is a unifier, and whether it is minimal.

use super::workspace::Workspace;
use crate::error::Result;
use crate::syntax::Relation;
use crate::theory::{Goal, Theory, Unifier};
use crate::unify::{Among, Options, Request};

/// What a substitution is to a theory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verification {
    /// A unifier that no other is above.
    Minimal,
    /// A unifier, but this one is strictly above it. It is minimal, at least among the local unifiers.
    NotMinimal(Unifier),
    /// A unifier with variables in its values, and only ground unifiers can be minimal.
    NotGround,
    /// No unifier, for this reason.
    Fails(String),
    /// A unifier that no local unifier of the search is above. Another one may be.
    MinimalAmongLocal,
}

impl Theory {
    /// Checks a substitution. A variable that it does not bind stands for itself.
    pub fn verify(&self, unifier: &Unifier, options: &Options) -> Result<Verification> {
        let mut workspace = Workspace::new(self, options);
        let values = workspace.read(unifier)?;
        if let Some(fault) = workspace.fault(&values)? {
            return Ok(Verification::Fails(fault));
        }
        if !workspace.parameters(&values).is_empty() {
            return Ok(Verification::NotGround);
        }
        let bounds = values.iter().zip(&self.variables).map(|(&value, &name)| Goal::new(value, Relation::Below, name));
        let goals: Vec<Goal> = self.goals.iter().copied().chain(bounds).collect();
        let (mut above, among) = workspace.solve_among(&self.variables, &goals, Request::First(1))?;
        let minimal = if among == Among::All { Verification::Minimal } else { Verification::MinimalAmongLocal };
        let Some(best) = above.pop() else { return Ok(minimal) };
        // The definitions may have variables, so the two are compared with the variables at their better values.
        let fixed = best.iter().zip(&self.variables).map(|(&value, &name)| Goal::new(name, Relation::Equal, value));
        let same = best.iter().zip(&values).map(|(&better, &value)| Goal::new(better, Relation::Below, value));
        let goals: Vec<Goal> = fixed.chain(same).collect();
        let is_same = best == values || !workspace.solve(&self.variables, &goals, Request::Decide)?.is_empty();
        Ok(if is_same { minimal } else { Verification::NotMinimal(workspace.spell(&self.variables, &best)) })
    }
}
