//! Clauses against unifiers that are copies of each other under a symmetry of the goals.
//!
//! List the choices, and read a unifier as the word of their truth values. Among the images of a unifier, one has the
//! greatest word. So a search for any unifier may require that no symmetry makes the word greater.

use super::literals::Literals;
use super::permutations::symmetries;
use super::rule::{Assumption, Rule};
use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::term::TermId;
use crate::theory::Goal;
use crate::unify::compare::{Algebra, Comparer};

/// Only so many letters of the words are compared for one symmetry. The first ones rule out the most.
const MAX_LETTERS: usize = 1_000;

/// The goals of a part, until their symmetries have been sought.
pub(super) struct Symmetry(Option<Vec<Goal>>);

/// The choice `variable ⊑ atom`, as a letter of the word.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Letter {
    variable: TermId,
    atom: TermId,
    lit: Lit,
}

impl Symmetry {
    pub fn new(goals: &[Goal]) -> Self {
        Self(Some(goals.to_vec()))
    }

    /// Adds the clauses of [`Assumption::Leading`], once. Returns whether there are any.
    pub fn add_clauses(
        &mut self,
        literals: &mut Literals,
        comparer: &mut Comparer,
        budget: &Budget,
    ) -> Result<bool, Reason> {
        // The local atoms need not be symmetric, so the greatest image of a local unifier might not be local.
        let is_wanted = literals.formula.assumes(Assumption::Leading) && literals.space.local_atoms.is_empty();
        let Some(goals) = self.0.take_if(|_| is_wanted) else { return Ok(false) };
        let symmetries = symmetries(&mut comparer.algebra, literals.variables.own(), &goals, budget)?;
        let letters = letters(literals, &mut comparer.algebra);
        let sides: Vec<TermId> = letters.iter().flat_map(|letter| [letter.variable, letter.atom]).collect();
        for symmetry in &symmetries {
            // `is_tied` says that the word and its image agree in the letters so far.
            let (mut is_tied, mut compared) = (literals.formula.assumption(Assumption::Leading), Vec::new());
            let images = comparer.algebra.terms.replace(&sides, symmetry.clone());
            for (&Letter { lit: own, .. }, image) in letters.iter().zip(images.chunks(2)) {
                literals.formula.check_limits(budget)?;
                let other = literals.holds(comparer, image[0], image[1]);
                if other == own || compared.contains(&(other, own)) {
                    continue;
                }
                let formula = &mut literals.formula;
                let stays_tied = formula.new_helper();
                formula.add_clause(Rule::Symmetry, &[is_tied, other], &[own]);
                formula.add_clause(Rule::Symmetry, &[is_tied, other], &[stays_tied]);
                formula.add_clause(Rule::Symmetry, &[is_tied], &[stays_tied, own]);
                compared.push((own, other));
                is_tied = stays_tied;
                if compared.len() == MAX_LETTERS {
                    break;
                }
            }
        }
        Ok(!symmetries.is_empty())
    }
}

/// The choices whose image under a symmetry is a choice too. They have no variable but those of the part.
fn letters(Literals { variables, .. }: &Literals, algebra: &mut Algebra) -> Vec<Letter> {
    let mut letters = Vec::new();
    for &variable in variables.own() {
        let start = letters.len();
        letters.extend(variables.choices(variable).map(|(atom, lit)| Letter { variable, atom, lit }));
        letters[start..].sort_unstable();
    }
    let is_own = |term: TermId| variables.slot(term).is_some_and(|slot| slot.0 < variables.own().len());
    letters.retain(|letter| {
        let mut names = algebra.terms.subterms([letter.atom]);
        names.retain(|&term| algebra.terms.as_name(term).is_some() && !is_own(term));
        names.into_iter().all(|name| algebra.is_ground(algebra.owned(name)))
    });
    letters
}
