//! What a path must go on with, after its first link, to imply a role.
//!
//! A word is a sequence of roles. A residual of q by r is a word w for which `r w ⊑ q` follows from the role axioms.
//! So `r(C) ⊑ q(D)` holds if `C ⊑ w(D)`. The empty word is a residual if r is a subrole of q, and the word t is one
//! if t is a transitive role between the two.

use smallvec::SmallVec;

use super::roles::RoleHierarchy;
use crate::term::Role;

/// Chains like `q ∘ p ⊑ q` have residuals of every length. They are listed only this far.
const MAX_LENGTH: usize = 3;
const MAX_EXPANSIONS: usize = 64;

pub(crate) type Word = SmallVec<[Role; 2]>;

pub(crate) struct Residuals {
    /// None of them implies an earlier one.
    pub words: Vec<Word>,
    /// Whether every residual implies one of `words`.
    pub are_all: bool,
}

impl RoleHierarchy {
    pub fn residuals(&self, first: Role, wanted: Role) -> Residuals {
        let by_paths = self.implied_by_paths_from(first);
        let mut residuals = Residuals { words: Vec::new(), are_all: true };
        // Each is a word that implies `wanted`. Its head is rewritten by the chains until `first` is below it.
        let mut expansions = vec![(wanted, Word::new())];
        let mut next = 0;
        while let Some((head, tail)) = expansions.get(next).cloned() {
            next += 1;
            if self.is_below(first, head) && !residuals.words.iter().any(|known| self.implies(&tail, known)) {
                residuals.words.push(tail.clone());
            }
            for axiom in self.chains.iter().filter(|axiom| self.is_below(axiom.sup, head)) {
                let (head, tail) = (axiom.chain[0], Word::from_iter(axiom.chain[1..].iter().chain(&tail).copied()));
                if !self.is_below(first, head) && !by_paths.contains(&head) {
                    continue;
                }
                let is_affordable = tail.len() <= axiom.chain.len() + MAX_LENGTH;
                let covers = |known: &(Role, Word)| self.is_below(head, known.0) && self.implies(&tail, &known.1);
                if is_affordable && expansions.iter().any(covers) {
                    continue;
                }
                if tail.len() <= MAX_LENGTH.max(axiom.chain.len() - 1) && expansions.len() < MAX_EXPANSIONS {
                    expansions.push((head, tail));
                } else {
                    residuals.are_all = false;
                }
            }
        }
        residuals
    }

    /// Whether a path along `word` is also one along `other`. Very long words are only compared role by role.
    fn implies(&self, word: &[Role], other: &[Role]) -> bool {
        let Some((&role, rest)) = other.split_first() else { return word.is_empty() };
        let spare = word.len().saturating_sub(other.len()).min(MAX_LENGTH + 1);
        word.len() >= other.len()
            && (1..=1 + spare).any(|cut| self.implies_role(&word[..cut], role) && self.implies(&word[cut..], rest))
    }

    pub fn implies_role(&self, word: &[Role], role: Role) -> bool {
        match word {
            [only] => self.is_below(*only, role),
            _ => self.chains.iter().any(|axiom| self.is_below(axiom.sup, role) && self.implies(word, &axiom.chain)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::reasoner::RoleAxiom;

    /// Roles are letters, and an axiom is its chain with the role above it last.
    fn residuals(axioms: &[&str], first: char, wanted: char) -> (Vec<String>, bool) {
        let axiom = |text: &&str| {
            let mut chain: Vec<Role> = text.chars().map(|letter| Role(letter.into())).collect();
            RoleAxiom { sup: chain.pop().unwrap(), chain }
        };
        let hierarchy = RoleHierarchy::new(&axioms.iter().map(axiom).collect::<Vec<_>>());
        let Residuals { words, are_all } = hierarchy.residuals(Role(first.into()), Role(wanted.into()));
        (words.iter().map(|word| word.iter().filter_map(|role| char::from_u32(role.0)).collect()).collect(), are_all)
    }

    #[test]
    fn a_transitive_role_counts_only_between_the_two() {
        let axioms = ["rt", "tq", "ttt", "sq"];
        assert_eq!(residuals(&axioms, 'r', 'q'), (vec![String::new(), "t".into()], true));
        assert_eq!(residuals(&axioms, 's', 'q'), (vec![String::new()], true));
        assert_eq!(residuals(&axioms, 'q', 'r'), (vec![], true));
    }

    #[test]
    fn left_recursion_ends_only_over_a_transitive_role() {
        assert_eq!(residuals(&["qpq", "ppp"], 'q', 'q'), (vec![String::new(), "p".into()], true));
        assert_eq!(residuals(&["qpq"], 'q', 'q'), (["", "p", "pp", "ppp"].map(String::from).into(), false));
        assert_eq!(residuals(&["abcq", "rsa"], 'r', 'q'), (vec!["sbc".into()], true));
    }
}
