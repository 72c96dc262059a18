//! An ontology prepared for a scan: classified, indexed, and numbered in a way that the order of its file cannot reach.

use rustc_hash::FxHashMap;

use crate::limits::{Budget, Reason, deeper};
use crate::ontology::{Entity, Ontology, Signature};
use crate::reasoner::{Axiom, NOTHING, Reasoner, Tbox};
use crate::term::{Bindings, Name, Node, TermId, Terms};

/// A full definition of a class.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub class: TermId,
    pub body: TermId,
}

#[derive(Clone, Default)]
pub(super) struct Class {
    pub definitions: Vec<TermId>,
    /// The conjuncts of its told superclasses.
    pub told: Vec<TermId>,
    /// The entries that have its name.
    pub users: Vec<u32>,
    /// The classes whose own axioms have its name.
    pub dependents: Vec<TermId>,

    pub is_primitive: bool,
}

pub(super) struct Catalog<'a> {
    pub signature: &'a Signature,
    /// The classes come first, sorted by id.
    pub terms: Terms,
    pub tbox: Tbox,
    pub entries: Vec<Entry>,
    classes: Vec<Class>,
    reasoner: Reasoner,
    fingerprints: Vec<u64>,
    by_fingerprint: FxHashMap<u64, Vec<TermId>>,
}

/// FNV-1a, which is the same on every platform and in every release.
pub(super) fn fingerprint(text: &str) -> u64 {
    mix(text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)))
}

/// The finaliser of SplitMix64.
pub(super) fn mix(number: u64) -> u64 {
    let number = (number ^ (number >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let number = (number ^ (number >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    number ^ (number >> 31)
}

pub(super) fn apply_fingerprint(role: u64, filler: u64) -> u64 {
    mix(role.wrapping_add(filler))
}

/// An individual, and the role of a loop, may have the IRI of a class.
pub(super) fn name_fingerprint(signature: &Signature, name: Name) -> u64 {
    let own = fingerprint(&signature.class(name).id);
    if name.is_class() { own } else { mix(own) }
}

/// A meet's fingerprint is the sum of its atoms', so neither their order nor their grouping matters.
fn node_fingerprint(signature: &Signature, node: &Node, mut of_child: impl FnMut(TermId) -> u64) -> u64 {
    match node {
        Node::Name(name) => name_fingerprint(signature, *name),
        Node::Apply(role, filler) => {
            let own = fingerprint(&signature.role(*role).id);
            apply_fingerprint(if role.inverted().is_some() { mix(own) } else { own }, of_child(*filler))
        }
        Node::Meet(atoms) => atoms.iter().fold(0, |sum, &atom| sum.wrapping_add(of_child(atom))),
    }
}

/// The same axioms in a new store, with ids that depend on content alone.
fn renumber(ontology: &Ontology) -> (Terms, Tbox) {
    let (from, signature) = (&ontology.terms, &ontology.signature);
    let (mut terms, mut names) = (Terms::default(), Vec::from_iter(signature.classes()));
    names.sort_by_key(|&name| &signature.class(name).id);
    names.into_iter().for_each(|name| _ = terms.name(name));
    let mut subterms = from.subterms(ontology.tbox.sides());
    let mut keys = vec![(0, 0); from.len()];
    for &term in &subterms {
        let key = |child: TermId| keys[usize::from(child)];
        let height = from.children(term).iter().map(|&child| key(child).0 + 1).max().unwrap_or(0);
        keys[usize::from(term)] = (height, node_fingerprint(signature, from.node(term), |child| key(child).1));
    }
    subterms.sort_unstable_by_key(|&term| keys[usize::from(term)]);
    let mut copies = vec![Terms::top(); from.len()];
    for term in subterms {
        let copy = |child: &TermId| copies[usize::from(*child)];
        copies[usize::from(term)] = match from.node(term) {
            Node::Name(name) => terms.name(*name),
            Node::Apply(role, filler) => terms.apply(*role, copy(filler)),
            Node::Meet(atoms) => terms.meet(&atoms.iter().map(copy).collect::<Vec<_>>()),
        };
    }
    let mut tbox = ontology.tbox.map(|term| copies[usize::from(term)]);
    tbox.axioms.sort_unstable_by_key(|axiom| (axiom.sides(), axiom.is_equivalence()));
    (terms, tbox)
}

impl<'a> Catalog<'a> {
    pub fn new(ontology: &'a Ontology, budget: &Budget) -> Result<Self, Reason> {
        let ((terms, tbox), signature) = (renumber(ontology), &ontology.signature);
        let mut fingerprints = Vec::with_capacity(terms.len());
        for term in (0..terms.len()).map(TermId::from) {
            fingerprints.push(node_fingerprint(signature, terms.node(term), |child| fingerprints[usize::from(child)]));
        }
        let classes = vec![Class { is_primitive: true, ..Class::default() }; 1 + signature.classes().count()];
        let reasoner = Reasoner::new(&terms, &tbox);
        let mut catalog = Self {
            signature,
            terms,
            tbox,
            entries: Vec::new(),
            classes,
            reasoner,
            fingerprints,
            by_fingerprint: FxHashMap::default(),
        };
        for class in catalog.classes() {
            budget.check()?;
            catalog.reasoner.context(&catalog.terms, class);
            if catalog.reasoner.is_full() {
                return Err(Reason::TooLarge);
            }
        }
        for axiom in catalog.tbox.axioms.clone() {
            catalog.index(axiom);
        }
        Ok(catalog)
    }

    fn index(&mut self, axiom: Axiom) {
        let [class, body] = axiom.sides();
        if !self.is_class(class) {
            return;
        }
        let names = self.names_in(body);
        names.iter().for_each(|&name| self.classes[usize::from(name)].dependents.push(class));
        if !axiom.is_equivalence() {
            return self.classes[usize::from(class)].told.extend(self.terms.conjuncts(body));
        }
        self.classes[usize::from(class)].is_primitive = false;
        if self.is_class(body) {
            self.classes[usize::from(body)].is_primitive = false;
        } else if self.is_usable(class) {
            names.iter().for_each(|&name| self.classes[usize::from(name)].users.push(self.entries.len() as u32));
            self.classes[usize::from(class)].definitions.push(body);
            self.by_fingerprint.entry(self.fingerprints[usize::from(body)]).or_default().push(class);
            self.entries.push(Entry { class, body });
        }
    }

    pub fn classes(&self) -> impl Iterator<Item = TermId> + use<> {
        (1..self.classes.len()).map(TermId::from)
    }

    pub fn is_class(&self, term: TermId) -> bool {
        (1..self.classes.len()).contains(&usize::from(term))
    }

    pub fn class(&self, class: TermId) -> &Class {
        &self.classes[usize::from(class)]
    }

    pub fn name(&self, class: TermId) -> Name {
        self.terms.as_name(class).unwrap_or(NOTHING)
    }

    pub fn entity(&self, class: TermId) -> &'a Entity {
        self.signature.class(self.name(class))
    }

    /// Whether the class is neither deprecated nor unsatisfiable.
    pub fn is_usable(&self, class: TermId) -> bool {
        !self.entity(class).is_deprecated && !self.is_unsatisfiable(class)
    }

    pub fn is_unsatisfiable(&self, class: TermId) -> bool {
        self.reasoner.known_context(class).is_some_and(|context| self.reasoner.is_unsatisfiable(context))
    }

    pub fn names_in(&self, term: TermId) -> Vec<TermId> {
        let mut names = if self.is_class(term) { vec![term] } else { self.terms.subterms([term]) };
        names.retain(|&name| self.is_class(name));
        names
    }

    /// Whether `sub ⊑ atom` is known. That is complete if `sub` is a class or a filler, and `atom` is a class or
    /// stands in a definition.
    pub fn is_below(&self, sub: TermId, atom: TermId) -> bool {
        let is_derived =
            |term| self.reasoner.known_context(term).is_some_and(|context| self.reasoner.has_derived(context, atom));
        is_derived(sub) || self.terms.conjuncts(sub).iter().any(|&conjunct| conjunct == atom || is_derived(conjunct))
    }

    pub fn are_equivalent(&self, one: TermId, other: TermId) -> bool {
        self.is_below(one, other) && self.is_below(other, one)
    }

    /// The other classes above `class`, sorted.
    pub fn ancestors(&self, class: TermId) -> Vec<TermId> {
        let derived = self.reasoner.known_context(class).into_iter().flat_map(|context| self.reasoner.derived(context));
        let mut above: Vec<TermId> = derived.filter(|&term| term != class && self.is_class(term)).collect();
        above.sort_unstable();
        above
    }

    pub fn fingerprint(&self, term: TermId) -> u64 {
        self.instance_fingerprint(term, &Bindings::default())
    }

    /// The fingerprint that `term` has with each name of `values` replaced once.
    pub fn instance_fingerprint(&self, term: TermId, values: &Bindings) -> u64 {
        match (values.get(&term), self.fingerprints.get(usize::from(term))) {
            (Some(&value), _) => self.fingerprint(value),
            (None, Some(&known)) if values.is_empty() || self.is_class(term) => known,
            _ => deeper(|| {
                node_fingerprint(self.signature, self.terms.node(term), |child| {
                    self.instance_fingerprint(child, values)
                })
            }),
        }
    }

    /// The classes with a definition of this fingerprint.
    pub fn defined_as(&self, fingerprint: u64) -> &[TermId] {
        self.by_fingerprint.get(&fingerprint).map_or(&[], Vec::as_slice)
    }
}
