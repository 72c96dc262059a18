//! The rule `learnt`: a clause follows from earlier ones by unit propagation, in the order that the step gives.

use super::Cause;
use super::certificate::{Literal, Step, StepId};

/// Truth values of claims. Between two steps, none has one.
pub(super) struct Assignment {
    values: Vec<Option<bool>>,
    assigned: Vec<Literal>,
}

impl Assignment {
    pub fn new(claims: usize) -> Self {
        Self { values: vec![None; claims], assigned: Vec::new() }
    }

    /// Assumes that `clause` is false. Each antecedent must then leave at most one literal open, which is taken as
    /// true, until one is false.
    pub fn learnt(&mut self, clause: &[Literal], antecedents: &[StepId], earlier: &[Step]) -> Result<(), Cause> {
        self.assigned.drain(..).for_each(|literal| self.values[literal.position()] = None);
        for &literal in clause {
            // The clause has both a claim and its denial.
            if self.value(literal) == Some(true) {
                return Ok(());
            }
            self.assign(!literal);
        }
        for id in antecedents {
            let mut open = earlier[id.0 as usize].clause.iter().filter(|&&literal| self.value(literal) != Some(false));
            let Some(&first) = open.next() else { return Ok(()) };
            if open.any(|&other| other != first) {
                return Err(format!("step {} leaves more than one literal open", id.0 + 1));
            }
            self.assign(first);
        }
        Err("unit propagation ends in no conflict".to_owned())
    }

    fn value(&self, literal: Literal) -> Option<bool> {
        self.values[literal.position()].map(|value| value == literal.is_positive())
    }

    fn assign(&mut self, literal: Literal) {
        self.values[literal.position()] = Some(literal.is_positive());
        self.assigned.push(literal);
    }
}
