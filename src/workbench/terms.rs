//! The terms up to equivalence for a signature and a role depth.
//!
//! A reduced term is a set of constants and, for each operator, an antichain of shallower terms. So the count is
//! 2^c · A^m, where A is the number of antichains one level down.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::reduce::Scratch;
use super::translate::{constant_name, operator_name};
use crate::error::{Error, Result};
use crate::syntax::{Symbol, Term};
use crate::term::{TermId, Terms};

/// Terms one level down, as a set of them is one machine word.
const MAX_POSET: usize = 128;
/// Subsets of that level whose antichains are counted.
const MAX_SUBSETS: usize = 5_000_000;
const MAX_COUNT_BITS: u64 = 1 << 20;

/// All terms over some constants and operators, up to a role depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TermSpace {
    constants: u32,
    operators: u32,
    depth: u32,
}

/// For each element of a poset, the set of those that it is comparable with.
struct Poset(Vec<u128>);

impl TermSpace {
    /// The terms with at most `depth` nested operators.
    pub fn new(constants: u32, operators: u32, depth: u32) -> Self {
        Self { constants, operators, depth: if operators == 0 { 0 } else { depth } }
    }

    /// Their number up to equivalence. It is an error if that is out of reach.
    ///
    /// ```
    /// assert_eq!(slmo::TermSpace::new(1, 1, 2).count()?, 20u8.into());
    /// # Ok::<(), slmo::Error>(())
    /// ```
    pub fn count(&self) -> Result<BigUint> {
        let antichains = match self.depth.checked_sub(1) {
            None => 1,
            Some(depth) => {
                let mut scratch = Scratch::default();
                let level = Self { depth, ..*self }.build(&mut scratch, MAX_POSET).ok_or_else(|| self.too_many())?;
                let poset = Poset::new(&mut scratch.terms, &level);
                poset.count_antichains(poset.all(), &mut FxHashMap::default()).ok_or_else(|| self.too_many())?
            }
        };
        if u64::from(self.constants) + u64::from(antichains.ilog2() + 1) * u64::from(self.operators) > MAX_COUNT_BITS {
            return Err(Error::limit(format!("the count would have more than {MAX_COUNT_BITS} binary digits")));
        }
        Ok(BigUint::from(antichains).pow(self.operators) << self.constants)
    }

    /// Their reduced forms, smallest first. It is an error if there are more than `limit`.
    pub fn list(&self, limit: usize) -> Result<Vec<Term>> {
        let (count, mut scratch) = (self.count()?, Scratch::default());
        let too_many = || Error::limit(format!("there are {count} terms, more than the limit of {limit} for a list"));
        let level = (count <= limit.into()).then(|| self.build(&mut scratch, limit)).flatten().ok_or_else(too_many)?;
        let mut terms: Vec<Term> = level.into_iter().map(|term| scratch.spell(term)).collect();
        terms.sort_by(|one, other| one.size().cmp(&other.size()).then_with(|| one.order(other)));
        Ok(terms)
    }

    fn too_many(&self) -> Error {
        Error::limit(format!(
            "the count is out of reach: it needs the antichains among the terms of depth {}, and those are too many",
            self.depth - 1
        ))
    }

    /// All terms, unless there are more than `limit`.
    fn build(&self, scratch: &mut Scratch, limit: usize) -> Option<Vec<TermId>> {
        let multiply = |terms: &mut Terms, level: &[TermId], factors: &[TermId]| {
            let pairs = level.iter().flat_map(|&one| factors.iter().map(move |&other| [one, other]));
            (level.len().checked_mul(factors.len())? <= limit)
                .then(|| pairs.map(|pair| terms.meet(&pair)).collect::<Vec<_>>())
        };
        let mut constants = vec![Terms::top()];
        for number in 0..self.constants as usize {
            let name = Symbol::word(&constant_name(number, self.constants as usize));
            let factors = [Terms::top(), scratch.name(&name)];
            constants = multiply(&mut scratch.terms, &constants, &factors)?;
        }
        let mut level = constants.clone();
        for _ in 0..self.depth {
            let below =
                Some(std::mem::replace(&mut level, constants.clone())).filter(|below| below.len() <= MAX_POSET)?;
            let antichains = Poset::new(&mut scratch.terms, &below).antichains(limit)?;
            for number in 0..self.operators as usize {
                let operator = Symbol::word(&operator_name(number));
                let atoms: Vec<TermId> = below.iter().map(|&filler| scratch.apply(&operator, filler)).collect();
                let members = |set: u128| {
                    (0..atoms.len()).filter(|at| set >> at & 1 == 1).map(|at| atoms[at]).collect::<Vec<_>>()
                };
                let factors: Vec<TermId> = antichains.iter().map(|&set| scratch.terms.meet(&members(set))).collect();
                level = multiply(&mut scratch.terms, &level, &factors)?;
            }
        }
        Some(level)
    }
}

impl Poset {
    fn new(terms: &mut Terms, elements: &[TermId]) -> Self {
        let mut comparable = |one, other| u128::from(terms.is_below(one, other) || terms.is_below(other, one));
        Self(
            elements
                .iter()
                .map(|&one| (0..).zip(elements).map(|(at, &other)| comparable(one, other) << at).sum())
                .collect(),
        )
    }

    fn all(&self) -> u128 {
        u128::MAX >> (MAX_POSET - self.0.len())
    }

    /// An antichain within `set` lacks the first element, or has it and nothing comparable.
    fn count_antichains(&self, set: u128, known: &mut FxHashMap<u128, u128>) -> Option<u128> {
        let Some(comparable) = self.0.get(set.trailing_zeros() as usize) else { return Some(1) };
        if known.contains_key(&set) || known.len() > MAX_SUBSETS {
            return known.get(&set).copied();
        }
        let count = self.count_antichains(set & (set - 1), known)? + self.count_antichains(set & !comparable, known)?;
        known.insert(set, count);
        Some(count)
    }

    fn antichains(&self, limit: usize) -> Option<Vec<u128>> {
        let mut antichains = vec![0];
        for (element, comparable) in self.0.iter().enumerate() {
            let extended: Vec<u128> =
                antichains.iter().filter(|&set| set & comparable == 0).map(|set| set | 1 << element).collect();
            antichains.extend(extended);
            if antichains.len() > limit {
                return None;
            }
        }
        Some(antichains)
    }
}
