//! The premises of a whole ontology, indexed by the atoms that they can make true. It is made once, and never changes.
//!
//! As in the search, acyclic definitions are abbreviations. A premise is any other left side that is not just one name.
//! It adds what its right sides imply, and its own atoms do not.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::axiom::{Axiom, Tbox};
use super::model::Reasoner;
use crate::term::{Bindings, Role, TermId, TermMap, TermSet, Terms};

/// An index is given up once it has looked at this many atoms. Only a very deep hierarchy has so many.
const MAX_ENTRIES: usize = 50_000_000;

pub(super) type Atoms = SmallVec<[TermId; 4]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct PremiseId(u32);

pub(crate) struct PremiseIndex {
    /// To it, definitions are axioms. So it derives every atom of a premise wherever that holds.
    pub(super) reasoner: Reasoner,
    definitions: Bindings,
    /// The atoms of each premise.
    premises: Vec<Atoms>,
    /// For a name or a told existential atom, the premises that add it.
    adding: TermMap<SmallVec<[PremiseId; 2]>>,
    /// For each existential atom within a left side, the added ones that are below it.
    below: TermMap<Atoms>,
    /// The added existential atoms by their role.
    by_role: FxHashMap<Role, Vec<TermId>>,
}

impl PremiseIndex {
    /// The axioms must have no loop. `None` if the index would be too large.
    pub fn new(terms: &Terms, tbox: &Tbox) -> Option<Self> {
        let left_hand = terms.subterms(tbox.inclusions().map(|(sub, _)| sub));
        let mut index = Self {
            reasoner: Reasoner::new(terms, tbox),
            definitions: tbox.acyclic_definitions(terms),
            premises: Vec::new(),
            adding: TermMap::default(),
            below: left_hand
                .into_iter()
                .filter(|&term| terms.as_apply(term).is_some())
                .map(|atom| (atom, Atoms::new()))
                .collect(),
            by_role: FxHashMap::default(),
        };
        let is_ordinary = |axiom: &&Axiom| {
            let [name, body] = axiom.sides();
            let is_definition = axiom.is_equivalence() && index.definitions.get(&name) == Some(&body);
            !is_definition && axiom.as_range(terms).is_none() && axiom.as_listed(terms).is_none()
        };
        let mut inclusions =
            Vec::from_iter(tbox.axioms.iter().filter(is_ordinary).flat_map(|axiom| axiom.inclusions()));
        inclusions.sort_unstable();
        let mut room = MAX_ENTRIES;
        for group in inclusions.chunk_by(|one, other| one.0 == other.0) {
            room = room.checked_sub(index.add_premise(terms, group[0].0, group.iter().map(|&(_, sup)| sup)))?;
        }
        for (atom, (role, _)) in index.adding.keys().filter_map(|atom| Some((atom, terms.as_apply(atom)?))) {
            index.by_role.entry(role).or_default().push(atom);
            let context = index.reasoner.context(terms, atom);
            for above in index.reasoner.derived(context) {
                room = room.checked_sub(1)?;
                if index.below.contains_key(&above) {
                    index.below.get_or_insert_with(above, Atoms::new).push(atom);
                }
            }
        }
        Some(Self { reasoner: index.reasoner.into_shared(), ..index })
    }

    /// Returns the number of atoms that it has looked at.
    fn add_premise(&mut self, terms: &Terms, premise: TermId, conclusions: impl Iterator<Item = TermId>) -> usize {
        let atoms = self.atoms(terms, premise);
        let names = atoms.iter().copied().filter(|&atom| terms.as_name(atom).is_some());
        if atoms.len() <= 1 && names.clone().count() == atoms.len() {
            return 1;
        }
        let Self { reasoner, definitions, .. } = self;
        let named: SmallVec<[_; 4]> = names.map(|name| reasoner.context(terms, name)).collect();
        let mut added = Vec::new();
        for conclusion in conclusions {
            let context = reasoner.context(terms, conclusion);
            // A unifier keeps its sides satisfiable, so it never meets such a premise.
            if reasoner.is_unsatisfiable(context) {
                return atoms.len();
            }
            let is_primitive = |&term: &TermId| terms.as_name(term).is_some() && !definitions.contains_key(&term);
            added.extend(reasoner.derived(context).filter(is_primitive).chain(reasoner.told_existentials(context)));
        }
        let looked_at = atoms.len() + added.len();
        added.retain(|atom| !named.iter().any(|&name| reasoner.has_derived(name, *atom)) && !atoms.contains(atom));
        added.sort_unstable();
        added.dedup();
        let number = PremiseId(self.premises.len() as u32);
        added.into_iter().for_each(|atom| self.adding.get_or_insert_with(atom, SmallVec::new).push(number));
        self.premises.push(atoms);
        looked_at
    }

    /// The top-level atoms of `term`, through the definitions.
    pub(super) fn atoms(&self, terms: &Terms, term: TermId) -> Atoms {
        let (mut pending, mut seen, mut atoms) = (Atoms::from(terms.conjuncts(term)), TermSet::default(), Atoms::new());
        while let Some(atom) = pending.pop() {
            match self.definitions.get(&atom) {
                _ if !seen.insert(atom) => {}
                Some(&body) => pending.extend_from_slice(terms.conjuncts(body)),
                None => atoms.push(atom),
            }
        }
        atoms
    }

    pub(super) fn atoms_of(&self, premise: PremiseId) -> &[TermId] {
        &self.premises[premise.0 as usize]
    }

    /// Whether [`PremiseIndex::leading_to`] knows the existential `atom`.
    pub(super) fn knows(&self, atom: TermId) -> bool {
        self.below.contains_key(&atom)
    }

    /// The premises that add something below `atom`, which is a name or known. One may come twice.
    pub(super) fn leading_to<'a>(&'a self, atom: &'a TermId) -> impl Iterator<Item = PremiseId> {
        self.adding_any(self.below.get(atom).map_or(std::slice::from_ref(atom), |below| below))
    }

    /// The premises that add a link which can start a path for `role`.
    pub(super) fn leading_to_role(&self, role: Role) -> impl Iterator<Item = PremiseId> {
        let fitting = self.by_role.iter().filter(move |&(&first, _)| self.reasoner.roles().may_start(first, role));
        fitting.flat_map(|(_, atoms)| self.adding_any(atoms))
    }

    fn adding_any<'a>(&'a self, atoms: &'a [TermId]) -> impl Iterator<Item = PremiseId> {
        atoms.iter().filter_map(|atom| self.adding.get(atom)).flatten().copied()
    }
}
