//! The NP algorithm of section 5 of the paper: guess a set of non-variable atoms for each variable, and test.

use crate::limits::Reason;
use crate::term::TermId;
use crate::unify::compare::{Algebra, acyclic_solution};
use crate::unify::problem::{Assignment, Part};
use crate::unify::request::Task;

/// A binary counter with one digit for each pair of a variable and an atom.
pub(in crate::unify) struct Guess {
    pairs: Vec<(usize, TermId)>,
    /// `None` after the last guess.
    is_taken: Option<Vec<bool>>,
}

impl Guess {
    pub fn new(algebra: &Algebra, atoms: &[TermId], part: &Part) -> Self {
        let mut pairs = Vec::new();
        for &atom in atoms {
            let inside = algebra.terms.reachable([algebra.owned(atom)], |name| algebra.definition(name));
            let outside = (0..part.variables.len()).filter(|&at| inside.binary_search(&part.variables[at]).is_err());
            pairs.extend(outside.map(|variable| (variable, atom)));
        }
        Self { is_taken: Some(vec![false; pairs.len()]), pairs }
    }

    /// The next acyclic assignment that induces a unifier.
    pub fn next(&mut self, algebra: &mut Algebra, part: &Part, task: &Task) -> Result<Option<Assignment>, Reason> {
        while let Some(assignment) = self.guess(part.variables.len()) {
            task.budget.check()?;
            if acyclic_solution(algebra, &part.variables, &assignment).is_some() && algebra.solves(&part.goals) {
                return Ok(Some(assignment));
            }
        }
        Ok(None)
    }

    fn guess(&mut self, variables: usize) -> Option<Assignment> {
        let is_taken = self.is_taken.as_mut()?;
        let mut assignment = vec![Default::default(); variables] as Assignment;
        for (&(variable, atom), _) in self.pairs.iter().zip(&*is_taken).filter(|(_, is_taken)| **is_taken) {
            assignment[variable].push(atom);
        }
        match is_taken.iter().position(|&digit| !digit) {
            Some(lowest) => {
                is_taken[..lowest].fill(false);
                is_taken[lowest] = true;
            }
            None => self.is_taken = None,
        }
        Some(assignment)
    }
}
