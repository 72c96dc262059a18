//! Facts, and the list of all clauses over them.

/// A propositional variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::unify) struct Fact(pub(super) u32);

impl Fact {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn constant(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::FALSE }
    }
}

/// A fact or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Literal(u32);

impl Literal {
    pub fn positive(fact: Fact) -> Self {
        Self(fact.0 << 1)
    }

    pub fn fact(self) -> Fact {
        Fact(self.0 >> 1)
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn of_clause<'a>(premises: &'a [Fact], options: &'a [Fact]) -> impl Iterator<Item = Self> + 'a {
        premises.iter().map(|&fact| !Self::positive(fact)).chain(options.iter().copied().map(Self::positive))
    }
}

impl std::ops::Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Clauses as premises and options. The constants occur in none of them.
#[derive(Clone, Default)]
pub(in crate::unify) struct Clauses {
    added_facts: u32,
    members: Vec<Fact>,
    /// Where each clause's premises and its options end in `members`.
    ends: Vec<(usize, usize)>,
}

impl Clauses {
    pub(super) fn add_fact(&mut self) -> Fact {
        self.added_facts += 1;
        Fact(self.added_facts + 1)
    }

    /// The number of facts, with the two constants.
    pub fn facts(&self) -> usize {
        self.added_facts as usize + 2
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Returns the clause without constants, unless they satisfy it.
    pub(super) fn add(&mut self, premises: &[Fact], options: &[Fact]) -> Option<(&[Fact], &[Fact])> {
        if premises.contains(&Fact::FALSE) || options.contains(&Fact::TRUE) {
            return None;
        }
        self.members.extend(premises.iter().filter(|&&fact| fact != Fact::TRUE));
        let middle = self.members.len();
        self.members.extend(options.iter().filter(|&&fact| fact != Fact::FALSE));
        self.ends.push((middle, self.members.len()));
        Some(self.get(self.len() - 1))
    }

    pub fn get(&self, number: usize) -> (&[Fact], &[Fact]) {
        let start = number.checked_sub(1).map_or(0, |previous| self.ends[previous].1);
        let (middle, end) = self.ends[number];
        (&self.members[start..middle], &self.members[middle..end])
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[Fact], &[Fact])> {
        (0..self.len()).map(|number| self.get(number))
    }
}
