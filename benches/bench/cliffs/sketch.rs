//! Terms that the generator can take apart, and write in two syntaxes.

use std::collections::BTreeSet;
use std::fmt;

use crate::random::Random;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    Name(String),
    Apply(&'static str, Vec<Sketch>),
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sketch(pub BTreeSet<Atom>);

/// What random terms are made of.
#[derive(Clone)]
pub struct Vocabulary {
    pub names: Vec<String>,
    /// Each with its arity.
    pub operators: Vec<(&'static str, usize)>,
}

impl Vocabulary {
    pub fn term(&self, random: &mut Random, depth: usize, width: usize) -> Sketch {
        Sketch((0..=random.below(width)).map(|_| self.atom(random, depth)).collect())
    }

    fn atom(&self, random: &mut Random, depth: usize) -> Atom {
        if depth == 0 || random.below(2) == 0 {
            return Atom::Name(random.pick(&self.names).clone());
        }
        self.applied(random, |random| self.term(random, depth - 1, 2))
    }

    pub fn applied(&self, random: &mut Random, mut argument: impl FnMut(&mut Random) -> Sketch) -> Atom {
        let &(operator, arity) = random.pick(&self.operators);
        Atom::Apply(operator, (0..arity).map(|_| argument(random)).collect())
    }
}

impl Sketch {
    pub fn name(name: &str) -> Self {
        Self([Atom::Name(name.to_owned())].into())
    }

    pub fn and(mut self, other: &Self) -> Self {
        self.0.extend(other.0.iter().cloned());
        self
    }

    /// The greatest `level` of a name, with one more for each operator above it.
    pub fn rank(&self, level: &impl Fn(&str) -> usize) -> usize {
        let rank = |atom: &Atom| match atom {
            Atom::Name(name) => level(name),
            Atom::Apply(_, arguments) => 1 + arguments.iter().map(|argument| argument.rank(level)).max().unwrap_or(0),
        };
        self.0.iter().map(rank).max().unwrap_or(0)
    }

    fn map_arguments(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        let atom = |atom: &Atom| match atom {
            Atom::Name(_) => atom.clone(),
            Atom::Apply(operator, arguments) => Atom::Apply(operator, arguments.iter().map(&mut change).collect()),
        };
        Self(self.0.iter().map(atom).collect())
    }

    /// An equivalent term, with the conclusions of some `axioms` whose premises it has.
    pub fn with_conclusions(&self, random: &mut Random, axioms: &[(Self, Self)]) -> Self {
        let inner = self.map_arguments(|argument| argument.with_conclusions(random, axioms));
        let met = axioms.iter().filter(|(premise, _)| premise.0.is_subset(&self.0) && random.below(3) > 0);
        met.fold(inner, |term, (_, conclusion)| term.and(conclusion))
    }

    /// The term with some of the `values` folded back into their variables.
    pub fn hiding(&self, random: &mut Random, values: &[(String, Self)]) -> Self {
        let found =
            Vec::from_iter(values.iter().filter(|(_, value)| value.0.is_subset(&self.0) && random.below(2) == 0));
        let rest = Self(
            self.0.iter().filter(|atom| found.iter().all(|(_, value)| !value.0.contains(atom))).cloned().collect(),
        );
        let rest = rest.map_arguments(|argument| argument.hiding(random, values));
        found.iter().fold(rest, |term, (variable, _)| term.and(&Self::name(variable)))
    }

    /// In OWL's functional syntax. Each operator must be unary.
    pub fn functional(&self) -> String {
        let atom = |atom: &Atom| match atom {
            Atom::Name(name) => format!(":{name}"),
            Atom::Apply(operator, arguments) => {
                format!("ObjectSomeValuesFrom(:{operator} {})", arguments[0].functional())
            }
        };
        match &Vec::from_iter(self.0.iter().map(atom))[..] {
            [only] => only.clone(),
            atoms => format!("ObjectIntersectionOf({})", atoms.join(" ")),
        }
    }
}

impl fmt::Display for Sketch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let atom = |atom: &Atom| match atom {
            Atom::Name(name) => name.clone(),
            Atom::Apply(operator, arguments) => {
                format!("{operator}({})", Vec::from_iter(arguments.iter().map(Self::to_string)).join(", "))
            }
        };
        f.write_str(&Vec::from_iter(self.0.iter().map(atom)).join(" & "))
    }
}
