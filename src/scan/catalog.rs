//! An ontology prepared for a scan: classified, indexed, and numbered in a way that the order of its file cannot reach.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::fingerprint::node_fingerprint;
use crate::limits::{Budget, Reason, deeper};
use crate::ontology::{Entity, Kind, Ontology, Signature};
use crate::reasoner::{Axiom, NOTHING, Reasoner, Tbox};
use crate::term::{Bindings, Name, Node, TermId, Terms};

/// Two classes, the lesser first.
pub(super) type Pair = [TermId; 2];

pub(super) fn pair(one: TermId, other: TermId) -> Pair {
    [one.min(other), one.max(other)]
}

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
    /// How many classes have it among their parents.
    pub children: u32,
    pub is_primitive: bool,
}

pub(super) struct Catalog<'a> {
    pub signature: &'a Signature,
    /// The classes come first, sorted by id.
    pub terms: Terms,
    /// The pairs of classes that an axiom declares equivalent.
    declared: FxHashSet<Pair>,
    pub entries: Vec<Entry>,
    /// Whether there are individuals or data values.
    pub has_values: bool,
    classes: Vec<Class>,
    pub reasoner: Reasoner,
    fingerprints: Vec<u64>,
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
            declared: FxHashSet::default(),
            entries: Vec::new(),
            has_values: [Kind::Individual, Kind::Data].into_iter().any(|kind| signature.count(kind) > 0),
            classes,
            reasoner,
            fingerprints,
        };
        for class in catalog.classes() {
            budget.check()?;
            catalog.reasoner.context(&catalog.terms, class);
            if catalog.reasoner.is_full() {
                return Err(Reason::TooLarge);
            }
        }
        catalog.reasoner = catalog.reasoner.into_shared();
        tbox.axioms.into_iter().for_each(|axiom| catalog.index(axiom));
        for class in catalog.classes() {
            for parent in catalog.parents(class) {
                catalog.classes[usize::from(parent)].children += 1;
            }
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
            self.declared.insert(pair(class, body));
        } else if self.is_usable(class) {
            names.iter().for_each(|&name| self.classes[usize::from(name)].users.push(self.entries.len() as u32));
            self.classes[usize::from(class)].definitions.push(body);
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

    pub fn are_declared_equivalent(&self, pair: Pair) -> bool {
        self.declared.contains(&pair)
    }

    /// The conjuncts of its definitions and of its told superclasses.
    pub fn stated_atoms(&self, class: TermId) -> impl Iterator<Item = TermId> {
        let Class { told, definitions, .. } = self.class(class);
        definitions.iter().flat_map(|&body| self.terms.conjuncts(body)).chain(told).copied()
    }

    /// The classes among those conjuncts, sorted.
    pub fn parents(&self, class: TermId) -> SmallVec<[TermId; 4]> {
        let mut parents: SmallVec<_> = self.stated_atoms(class).filter(|&atom| self.is_class(atom)).collect();
        parents.sort_unstable();
        parents.dedup();
        parents
    }

    /// Whether `value` has the class `name`, if only through definitions.
    pub fn depends_on(&self, value: TermId, name: TermId) -> bool {
        let body = |class| self.class(self.is_class(class).then_some(class)?).definitions.first().copied();
        self.terms.reachable([value], body).contains(&name)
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
}
