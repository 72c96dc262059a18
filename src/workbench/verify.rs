//! Whether a given substitution is a unifier, and whether it is minimal.

use super::lab::Lab;
use crate::error::Result;
use crate::syntax::Relation;
use crate::theory::{Goal, Theory, Unifier};
use crate::unify::{Options, Request};

/// What a substitution is to a theory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verification {
    /// A unifier that no other is above.
    Minimal,
    /// A unifier, but this minimal one is strictly above it.
    NotMinimal(Unifier),
    /// A unifier with variables in its values, and only ground unifiers can be minimal.
    NotGround,
    /// No unifier, for this reason.
    Fails(String),
}

impl Theory {
    /// Checks a substitution. A variable that it does not bind stands for itself.
    pub fn verify(&self, unifier: &Unifier, options: &Options) -> Result<Verification> {
        let mut lab = Lab::new(self, options);
        let values = lab.read(unifier)?;
        if let Some(fault) = lab.fault(&values)? {
            return Ok(Verification::Fails(fault));
        }
        if !lab.parameters(&values).is_empty() {
            return Ok(Verification::NotGround);
        }
        let bounds = values.iter().zip(&self.variables).map(|(&value, &name)| Goal::new(value, Relation::Below, name));
        let goals: Vec<Goal> = self.goals.iter().copied().chain(bounds).collect();
        let Some(best) = lab.solve(&self.variables, &goals, Request::First(1))?.pop() else {
            return Ok(Verification::Minimal);
        };
        // The definitions may have variables, so the two are compared with the variables at their better values.
        let fixed = best.iter().zip(&self.variables).map(|(&value, &name)| Goal::new(name, Relation::Equal, value));
        let same = best.iter().zip(&values).map(|(&better, &value)| Goal::new(better, Relation::Below, value));
        let goals: Vec<Goal> = fixed.chain(same).collect();
        let is_same = best == values || !lab.solve(&self.variables, &goals, Request::Decide)?.is_empty();
        Ok(if is_same { Verification::Minimal } else { Verification::NotMinimal(lab.spell(&self.variables, &best)) })
    }
}
