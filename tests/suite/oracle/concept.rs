//! Concepts as plain trees, with a reader and a printer of their own.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

pub const NOTHING: char = '⊥';
/// Each role, with the name that stands for `r Self`.
pub const LOOPS: [(char, char); 2] = [('r', 'ρ'), ('s', 'σ')];
pub const VARIABLES: [char; 2] = ['X', 'Y'];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    Name(char),
    Some(char, Concept),
}

/// A meet. The empty one is the unit.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Concept(pub BTreeSet<Atom>);

pub type Substitution = BTreeMap<char, Concept>;

impl Concept {
    pub fn of(atoms: impl IntoIterator<Item = Atom>) -> Self {
        Self(atoms.into_iter().collect())
    }

    /// Reads ASCII notation in which each name and role is one letter. Fresh constants become F, G, …, and helpers b, c, ….
    pub fn read(text: &str) -> Self {
        let mut open = vec![(' ', Self::default())];
        let text = LOOPS
            .iter()
            .fold(text.to_owned(), |text, (role, name)| text.replace(&format!("{role} Self"), &name.to_string()));
        for word in text.replace('(', "( ").replace(')', " ) ").split_whitespace() {
            let atom = match word {
                "&" | "1" => continue,
                ")" => open.pop().map(|(role, filler)| Atom::Some(role, filler)).unwrap(),
                _ if word.ends_with('(') => {
                    open.push((word.chars().next().unwrap(), Self::default()));
                    continue;
                }
                _ if word.starts_with('_') => Atom::Name(char::from(b'a' + word[1..].parse::<u8>().unwrap())),
                _ if word.starts_with("Fresh") => Atom::Name(char::from(b'E' + word[5..].parse().unwrap_or(1))),
                _ => Atom::Name(word.parse().unwrap()),
            };
            open.last_mut().unwrap().1.0.insert(atom);
        }
        open.pop().unwrap().1
    }

    /// The atoms at every depth.
    pub fn atoms(&self) -> Vec<Atom> {
        let inner = |atom: &Atom| if let Atom::Some(_, filler) = atom { filler.atoms() } else { Vec::new() };
        self.0.iter().cloned().chain(self.0.iter().flat_map(inner)).collect()
    }

    pub fn mentions(&self, name: char) -> bool {
        self.atoms().contains(&Atom::Name(name))
    }

    /// Replaces names until none of the acyclic `substitution` is left.
    pub fn apply(&self, substitution: &Substitution) -> Self {
        Self::of(self.0.iter().flat_map(|atom| match atom {
            Atom::Name(name) if substitution.contains_key(name) => substitution[name].apply(substitution).0,
            Atom::Name(_) => [atom.clone()].into(),
            Atom::Some(role, filler) => [Atom::Some(*role, filler.apply(substitution))].into(),
        }))
    }
}

impl fmt::Display for Concept {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |atom: &Atom| match atom {
            Atom::Name(NOTHING) => "owl:Nothing".to_owned(),
            Atom::Name(name) => {
                LOOPS.iter().find(|own| own.1 == *name).map_or(name.to_string(), |(role, _)| format!("{role} Self"))
            }
            Atom::Some(role, filler) => format!("{role}({filler})"),
        };
        let atoms: Vec<String> = self.0.iter().map(spell).collect();
        f.write_str(&if atoms.is_empty() { "1".to_owned() } else { atoms.join(" & ") })
    }
}
