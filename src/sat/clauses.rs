//! The clauses as they were given.

use super::lit::Lit;

/// All `premises` together imply one of the `options`. Both are positive literals.
#[derive(Clone, Copy)]
pub(crate) struct Clause<'a> {
    pub premises: &'a [Lit],
    pub options: &'a [Lit],
}

impl Clause<'_> {
    /// The clause as a disjunction.
    pub fn lits(self) -> impl Iterator<Item = Lit> {
        self.premises.iter().map(|&premise| !premise).chain(self.options.iter().copied())
    }
}

/// The position of a clause among the given ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ClauseId(pub u32);

/// A list of clauses in which the constants do not occur.
#[derive(Clone, Default)]
pub(crate) struct Clauses {
    members: Vec<Lit>,
    /// Where each clause's premises and its options end in `members`.
    ends: Vec<(usize, usize)>,
}

impl Clauses {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Adds the clause without its constants. Returns `None` if they satisfy it.
    pub(super) fn add(&mut self, premises: &[Lit], options: &[Lit]) -> Option<ClauseId> {
        if premises.contains(&Lit::FALSE) || options.contains(&Lit::TRUE) {
            return None;
        }
        let start = self.members.len();
        self.members.extend(premises.iter().filter(|&&lit| lit != Lit::TRUE));
        let middle = self.members.len();
        self.members.extend(options.iter().filter(|&&lit| lit != Lit::FALSE));
        debug_assert!(self.members[start..].iter().all(|lit| lit.is_positive()));
        self.ends.push((middle, self.members.len()));
        Some(ClauseId(self.len() as u32 - 1))
    }

    pub(super) fn get(&self, id: ClauseId) -> Clause<'_> {
        let number = id.0 as usize;
        let start = number.checked_sub(1).map_or(0, |previous| self.ends[previous].1);
        let (middle, end) = self.ends[number];
        Clause { premises: &self.members[start..middle], options: &self.members[middle..end] }
    }

    /// The clauses after the first `skipped`.
    pub fn after(&self, skipped: usize) -> impl Iterator<Item = Clause<'_>> {
        (skipped..self.len()).map(|number| self.get(ClauseId(number as u32)))
    }
}
