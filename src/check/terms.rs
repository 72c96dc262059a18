//! The checker's own terms. Equal ones are stored once, and a meet is a set. Nothing else is normalized.

use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term(pub u32);

/// A position in [`Terms::role_names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Role(pub u32);

impl Term {
    pub const TOP: Self = Self(0);
    pub const NOTHING: Self = Self(1);
}

/// A term as it is written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Nothing,
    Name(Box<str>),
    Some(Role, Term),
    Meet(Box<[Term]>),
    /// For `[s, X]`, a new constant. It stands for the atom that X has and s lacks, if no step names its head.
    Foreign([Term; 2]),
    /// For `[s, X]`, a new variable. It stands for the filler of that atom, if the atom has this role.
    Filler(Role, [Term; 2]),
}

/// A term as the rules see it.
#[derive(Clone, Copy)]
pub(crate) enum Shape<'a> {
    Variable,
    Constant,
    Some(Role, Term),
    /// A meet, or a name that abbreviates its one part.
    All(&'a [Term]),
}

/// A name or a role.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Symbol {
    Name(Term),
    Role(Role),
}

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Constant,
    Variable,
    Abbreviation(Term),
    /// A constant that the axioms put below this term, which has a variable.
    OpenPrimitive(Term),
}

#[derive(Clone)]
struct Entry {
    node: Node,
    meaning: Meaning,
    is_open: bool,
}

#[derive(Clone)]
pub(crate) struct Terms {
    entries: Vec<Entry>,
    numbers: FxHashMap<Node, Term>,
    pub role_names: Vec<Box<str>>,
    /// The roles that are free symbols, and so not monotone.
    pub free: FxHashSet<Role>,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            entries: Vec::new(),
            numbers: FxHashMap::default(),
            role_names: Vec::new(),
            free: FxHashSet::default(),
        };
        terms.add(Node::Meet(Box::default()));
        terms.add(Node::Nothing);
        terms
    }
}

impl Terms {
    pub fn add(&mut self, node: Node) -> Term {
        self.find(&node).unwrap_or_else(|| {
            let term = Term(self.entries.len() as u32);
            let is_open = match &node {
                Node::Some(_, filler) => self.is_open(*filler),
                Node::Meet(parts) => parts.iter().any(|&part| self.is_open(part)),
                Node::Filler(..) => true,
                Node::Nothing | Node::Name(_) | Node::Foreign(_) => false,
            };
            self.entries.push(Entry { node: node.clone(), meaning: Meaning::Constant, is_open });
            self.numbers.insert(node, term);
            term
        })
    }

    pub fn find(&self, node: &Node) -> Option<Term> {
        self.numbers.get(node).copied()
    }

    pub fn some(&mut self, role: Role, filler: Term) -> Term {
        self.add(Node::Some(role, filler))
    }

    pub fn meet(&mut self, mut parts: Vec<Term>) -> Term {
        parts.sort_unstable();
        parts.dedup();
        if let [only] = parts[..] { only } else { self.add(Node::Meet(parts.into())) }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn node(&self, term: Term) -> &Node {
        &self.entries[term.0 as usize].node
    }

    pub(super) fn meaning(&self, term: Term) -> Meaning {
        self.entries[term.0 as usize].meaning
    }

    pub(super) fn set_meaning(&mut self, name: Term, meaning: Meaning) {
        self.entries[name.0 as usize].meaning = meaning;
    }

    /// Whether the term has a variable, also through what the axioms tell of its names. If not, it is ground.
    pub fn is_open(&self, term: Term) -> bool {
        self.entries[term.0 as usize].is_open
    }

    /// The variables of the theory, and the names that depend on them.
    pub fn open_names(&self) -> impl Iterator<Item = Term> {
        (0..self.len() as u32).map(Term).filter(|&term| self.is_open(term) && matches!(self.node(term), Node::Name(_)))
    }

    pub(super) fn set_open(&mut self, term: Term) {
        self.entries[term.0 as usize].is_open = true;
    }

    pub fn shape(&self, term: Term) -> Shape<'_> {
        let Entry { node, meaning, .. } = &self.entries[term.0 as usize];
        match (node, meaning) {
            (Node::Some(role, filler), _) => Shape::Some(*role, *filler),
            (Node::Meet(parts), _) => Shape::All(parts),
            (Node::Filler(..), _) | (Node::Name(_), Meaning::Variable) => Shape::Variable,
            (Node::Name(_), Meaning::Abbreviation(body)) => Shape::All(std::slice::from_ref(body)),
            (Node::Nothing | Node::Name(_) | Node::Foreign(_), _) => Shape::Constant,
        }
    }

    pub fn is_variable(&self, term: Term) -> bool {
        matches!(self.shape(term), Shape::Variable)
    }

    /// The symbol at the top of an atom. A meet has none.
    pub(super) fn head(&self, term: Term) -> Option<Symbol> {
        match self.shape(term) {
            Shape::Variable | Shape::Constant => Some(Symbol::Name(term)),
            Shape::Some(role, _) => Some(Symbol::Role(role)),
            Shape::All(_) => None,
        }
    }

    /// The terms that `term` is written with.
    pub fn children(&self, term: Term) -> &[Term] {
        match self.node(term) {
            Node::Nothing | Node::Name(_) => &[],
            Node::Some(_, filler) => std::slice::from_ref(filler),
            Node::Meet(parts) => parts,
            Node::Foreign(sides) | Node::Filler(_, sides) => sides,
        }
    }

    /// Its children, or the body of its definition.
    pub fn inside(&self, term: Term) -> &[Term] {
        match &self.entries[term.0 as usize].meaning {
            Meaning::Abbreviation(body) | Meaning::OpenPrimitive(body) => std::slice::from_ref(body),
            Meaning::Constant | Meaning::Variable => self.children(term),
        }
    }

    /// `roots` and all that is inside them, as far as it is not `seen` yet. It is seen afterwards.
    pub fn visit(&self, roots: impl IntoIterator<Item = Term>, seen: &mut FxHashSet<Term>) -> Vec<Term> {
        let (mut found, mut next) = (Vec::from_iter(roots.into_iter().filter(|&root| seen.insert(root))), 0);
        while let Some(&term) = found.get(next) {
            found.extend(self.inside(term).iter().filter(|&&part| seen.insert(part)));
            next += 1;
        }
        found
    }

    /// The variables, constants and existential atoms at the top of `term`, through meets and abbreviations.
    pub fn atoms(&self, term: Term) -> Vec<Term> {
        let (mut atoms, mut pending, mut seen) = (Vec::new(), vec![term], FxHashSet::default());
        while let Some(term) = pending.pop() {
            match self.shape(term) {
                Shape::All(parts) => pending.extend(parts.iter().rev().filter(|&&part| seen.insert(part))),
                Shape::Variable | Shape::Constant | Shape::Some(..) => atoms.push(term),
            }
        }
        atoms
    }

    /// The top of `term`, for a message.
    pub fn describe(&self, term: Term) -> String {
        self.describe_to_depth(term, 4)
    }

    fn describe_to_depth(&self, term: Term, depth: usize) -> String {
        const MAX_PARTS: usize = 5;
        let inner = |term: &Term| self.describe_to_depth(*term, depth - 1);
        match self.node(term) {
            Node::Nothing => "owl:Nothing".to_owned(),
            Node::Name(name) => name.to_string(),
            Node::Foreign(_) => "a foreign atom".to_owned(),
            Node::Filler(..) => "a new variable".to_owned(),
            Node::Meet(parts) if parts.is_empty() => "1".to_owned(),
            Node::Some(..) | Node::Meet(_) if depth == 0 => "…".to_owned(),
            Node::Some(role, filler) => format!("{}({})", self.role_names[role.0 as usize], inner(filler)),
            Node::Meet(parts) => {
                let more = (parts.len() > MAX_PARTS).then(|| "…".to_owned());
                Vec::from_iter(parts.iter().take(MAX_PARTS).map(inner).chain(more)).join(" & ")
            }
        }
    }
}
