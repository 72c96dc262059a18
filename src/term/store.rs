//! The term store: one e-class for each term up to equivalence.

use egg::{EGraph, Language};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Atom, BelowIndex, Name, Role, RoleKind, Sort};

/// The representative of an e-class. Two terms are equivalent exactly if their ids are equal.
pub(crate) type TermId = egg::Id;

/// An e-node. A meet is variadic and sorted, so associativity and commutativity need no rewriting.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Node {
    Name(Name),
    Apply(Role, TermId),
    Meet(SmallVec<[TermId; 4]>),
}

impl Language for Node {
    type Discriminant = std::mem::Discriminant<Self>;

    fn discriminant(&self) -> Self::Discriminant {
        std::mem::discriminant(self)
    }

    fn matches(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Name(one), Self::Name(other)) => one == other,
            (Self::Apply(one, _), Self::Apply(other, _)) => one == other,
            (Self::Meet(one), Self::Meet(other)) => one.len() == other.len(),
            _ => false,
        }
    }

    fn children(&self) -> &[TermId] {
        match self {
            Self::Name(_) => &[],
            Self::Apply(_, filler) => std::slice::from_ref(filler),
            Self::Meet(atoms) => atoms,
        }
    }

    fn children_mut(&mut self) -> &mut [TermId] {
        match self {
            Self::Name(_) => &mut [],
            Self::Apply(_, filler) => std::slice::from_mut(filler),
            Self::Meet(atoms) => atoms,
        }
    }
}

/// What is known of a term without walking it.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    id: TermId,
    pub depth: u32,
    /// A Bloom filter of the term's paths. A term has all the paths of those above it.
    pub paths: u64,
}

/// Terms, added bottom-up. The first node of every e-class is its reduced form.
#[derive(Clone)]
pub(crate) struct Terms {
    egraph: EGraph<Node, ()>,
    summaries: Vec<Summary>,
    /// By name, as far as the names of this store are dense. It saves a search of the e-graph at each use.
    named: Vec<Option<TermId>>,
    /// The names `r Self`, each with its role.
    loops: Vec<(Role, TermId)>,
    has_global_vocabulary: bool,
    /// The roles in use that are not ordinary.
    pub(super) kinds: FxHashMap<Role, RoleKind>,
    pub(super) known_subsumptions: FxHashMap<(TermId, TermId), bool>,
    /// The atoms of wide meets that were asked about.
    pub(super) indexes: FxHashMap<TermId, BelowIndex>,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            egraph: EGraph::default(),
            summaries: Vec::new(),
            named: Vec::new(),
            loops: Vec::new(),
            has_global_vocabulary: false,
            kinds: FxHashMap::default(),
            known_subsumptions: FxHashMap::default(),
            indexes: FxHashMap::default(),
        };
        terms.add(Node::Meet(SmallVec::new()));
        terms
    }
}

impl Terms {
    /// The unit, which in EL is the top concept. It is the same in every store.
    pub fn top() -> TermId {
        TermId::from(0)
    }

    /// One more than the greatest id. A term's id is greater than those of its subterms.
    pub fn len(&self) -> usize {
        self.summaries.len()
    }

    pub fn name(&mut self, name: Name) -> TermId {
        let number = name.0 as usize;
        if let Some(&Some(known)) = self.named.get(number) {
            return known;
        }
        let term = self.add(Node::Name(name));
        if number < 2 * self.len() {
            self.named.resize(self.named.len().max(number + 1), None);
            self.named[number] = Some(term);
        }
        term
    }

    pub fn apply(&mut self, role: Role, filler: TermId) -> TermId {
        self.add(Node::Apply(role, filler))
    }

    /// Like [`Terms::apply`], for a role that may be new to this store. A role must always come with the same kind.
    pub fn apply_as(&mut self, kind: RoleKind, role: Role, filler: TermId) -> TermId {
        if kind != RoleKind::ORDINARY {
            self.kinds.insert(role, kind);
        }
        self.apply(role, filler)
    }

    pub fn kind(&self, role: Role) -> RoleKind {
        // Nearly all stores have only ordinary roles, and each new atom asks.
        if self.kinds.is_empty() {
            return RoleKind::ORDINARY;
        }
        self.kinds.get(&role).copied().unwrap_or(RoleKind::ORDINARY)
    }

    /// The meet of `parts`. The meet as given joins the e-class of its reduced form, so it is reduced only once.
    pub fn meet(&mut self, parts: &[TermId]) -> TermId {
        if let [only] = parts {
            return *only;
        }
        let mut atoms: SmallVec<[TermId; 4]> = parts.iter().flat_map(|&part| self.conjuncts(part)).copied().collect();
        atoms.sort_unstable();
        atoms.dedup();
        if let [only] = atoms[..] {
            return only;
        }
        let mut given = Node::Meet(atoms);
        if let Some(class) = self.egraph.lookup(&mut given) {
            return class;
        }
        let absorbed = self.absorbed(given.children());
        if absorbed.is_empty() {
            return self.add(given);
        }
        let kept: SmallVec<[TermId; 4]> =
            given.children().iter().copied().filter(|atom| absorbed.binary_search(atom).is_err()).collect();
        let reduced = if let [only] = kept[..] { only } else { self.add(Node::Meet(kept)) };
        // The new node has no parents, so `reduced` stays the representative and nothing needs a rebuild.
        let given = self.add(given);
        self.egraph.union(reduced, given);
        reduced
    }

    /// `term` with other children: one for an operator, and any number for a meet.
    pub fn with_children(&mut self, term: TermId, children: &[TermId]) -> TermId {
        match *self.node(term) {
            ref node if node.children() == children => term,
            Node::Apply(role, _) => self.apply(role, children[0]),
            Node::Meet(_) => self.meet(children),
            Node::Name(_) => term,
        }
    }

    /// The names `r Self` in the store, each with its role.
    pub fn loops(&self) -> &[(Role, TermId)] {
        &self.loops
    }

    /// Whether the store has an individual or the top property.
    pub fn has_global_vocabulary(&self) -> bool {
        self.has_global_vocabulary
    }

    pub fn find_name(&self, name: Name) -> Option<TermId> {
        self.named.get(name.0 as usize).copied().flatten().or_else(|| self.egraph.lookup(Node::Name(name)))
    }

    /// The term with this node, if the store has it. The atoms of a meet may come in any order.
    pub fn find(&self, mut node: Node) -> Option<TermId> {
        node.children_mut().sort_unstable();
        self.egraph.lookup(node)
    }

    pub fn node(&self, term: TermId) -> &Node {
        self.egraph.id_to_node(term)
    }

    /// All nodes of the e-class: the reduced form, and the meets as they were given.
    pub fn class_nodes(&self, term: TermId) -> &[Node] {
        &self.egraph[term].nodes
    }

    /// The kind of `term`, with every name as a constant. `None` for a meet.
    pub fn atom(&self, term: TermId) -> Option<Atom> {
        match *self.node(term) {
            Node::Name(_) => Some(Atom::Constant(term)),
            Node::Apply(role, filler) => Some(Atom::Existential(role, filler)),
            Node::Meet(_) => None,
        }
    }

    pub fn as_name(&self, term: TermId) -> Option<Name> {
        match *self.node(term) {
            Node::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn as_apply(&self, term: TermId) -> Option<(Role, TermId)> {
        match *self.node(term) {
            Node::Apply(role, filler) => Some((role, filler)),
            _ => None,
        }
    }

    pub fn is_individual(&self, term: TermId) -> bool {
        self.as_name(term).is_some_and(|name| matches!(name.sort(), Sort::Individual(_)))
    }

    pub fn is_atom(&self, term: TermId) -> bool {
        !matches!(self.node(term), Node::Meet(_))
    }

    pub fn children(&self, term: TermId) -> &[TermId] {
        self.node(term).children()
    }

    /// The top-level atoms of `term`, in ascending order.
    pub fn conjuncts(&self, term: TermId) -> &[TermId] {
        match self.node(term) {
            Node::Meet(atoms) => atoms,
            Node::Name(_) | Node::Apply(..) => std::slice::from_ref(&self.summary(term).id),
        }
    }

    /// The role depth: the greatest nesting of operators.
    pub fn depth(&self, term: TermId) -> u32 {
        self.summary(term).depth
    }

    pub(super) fn summary(&self, term: TermId) -> &Summary {
        &self.summaries[usize::from(term)]
    }

    fn add(&mut self, node: Node) -> TermId {
        let id = self.egraph.add(node);
        if usize::from(id) == self.summaries.len() {
            let bit = |number: u32| number.wrapping_mul(0x9E37_79B1) >> 26;
            let (depth, paths) = match self.node(id) {
                Node::Name(name) => (0, 1 << bit(name.0)),
                Node::Apply(role, filler) => {
                    let filler = self.summary(*filler);
                    // The roles of a tuple have counted the level already.
                    let depth = if self.arity(*role) == 1 { filler.depth + 1 } else { filler.depth.max(1) };
                    (depth, (filler.paths | 1).rotate_left(bit(role.0) | 1))
                }
                Node::Meet(atoms) => atoms
                    .iter()
                    .map(|&atom| self.summary(atom))
                    .fold((0, 0), |(depth, paths), atom| (atom.depth.max(depth), atom.paths | paths)),
            };
            self.summaries.push(Summary { id, depth, paths });
            match (self.as_name(id).map(Name::sort), self.as_apply(id)) {
                (Some(Sort::Loop(role)), _) => self.loops.push((role, id)),
                (Some(Sort::Individual(_)), _) | (_, Some((Role::UNIVERSAL, _))) => self.has_global_vocabulary = true,
                _ => {}
            }
        }
        id
    }
}
