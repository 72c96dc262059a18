//! Axioms over terms and roles.

use rustc_hash::{FxHashMap, FxHashSet};

use super::roles::RoleHierarchy;
use crate::term::{Bindings, Name, Role, TermId, TermMap, Terms};

/// `owl:Nothing`, which every signature has.
pub(crate) const NOTHING: Name = Name(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Axiom {
    /// The first term is below the second.
    Inclusion(TermId, TermId),
    /// If only one side is a name, it is the first.
    Equivalence(TermId, TermId),
}

impl Axiom {
    pub fn equivalence(terms: &Terms, one: TermId, other: TermId) -> Self {
        let is_class = |term| terms.as_name(term).is_some_and(Name::is_class);
        let flip = !is_class(one) && is_class(other);
        if flip { Self::Equivalence(other, one) } else { Self::Equivalence(one, other) }
    }

    pub fn is_equivalence(&self) -> bool {
        matches!(self, Self::Equivalence(..))
    }

    /// The role and its range, if the axiom is `r⁻(1) ⊑ C`.
    pub fn as_range(self, terms: &Terms) -> Option<(Role, TermId)> {
        let [left, right] = self.sides();
        let (role, _) = terms.as_apply(left).filter(|(role, _)| role.as_tag().is_none())?;
        Some((role.inverted()?, right))
    }

    pub fn sides(self) -> [TermId; 2] {
        let (Self::Inclusion(left, right) | Self::Equivalence(left, right)) = self;
        [left, right]
    }

    pub fn map(self, mut change: impl FnMut(TermId) -> TermId) -> Self {
        match self {
            Self::Inclusion(sub, sup) => Self::Inclusion(change(sub), change(sup)),
            Self::Equivalence(left, right) => Self::Equivalence(change(left), change(right)),
        }
    }

    /// The axiom as one or two pairs of a lower and an upper term.
    pub fn inclusions(self) -> impl Iterator<Item = (TermId, TermId)> {
        let [left, right] = self.sides();
        std::iter::once((left, right)).chain(matches!(self, Self::Equivalence(..)).then_some((right, left)))
    }
}

/// The composition of `chain` is below `sup`. A chain of one is a plain subrole.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RoleAxiom {
    pub chain: Vec<Role>,
    pub sup: Role,
}

impl RoleAxiom {
    pub fn transitive(role: Role) -> Self {
        Self { chain: vec![role, role], sup: role }
    }

    pub fn is_transitivity(&self) -> bool {
        self.chain == [self.sup, self.sup]
    }
}

/// A set of axioms.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tbox {
    pub axioms: Vec<Axiom>,
    pub roles: Vec<RoleAxiom>,
}

/// What an acyclic terminology says of one name.
pub(crate) enum Definition {
    Full(TermId),
    /// The name is below each of these.
    Primitive(Vec<TermId>),
}

impl Tbox {
    /// Drops repeats and axioms that say nothing.
    pub fn tidy(&mut self) {
        let mut seen = FxHashSet::default();
        self.axioms.retain(|&axiom| {
            axiom.inclusions().any(|(sub, sup)| sub != sup && sup != Terms::top()) && seen.insert(axiom)
        });
        let mut seen = FxHashSet::default();
        self.roles.retain(|axiom| axiom.chain != [axiom.sup] && seen.insert(axiom.clone()));
    }

    pub fn sides(&self) -> impl Iterator<Item = TermId> {
        self.axioms.iter().flat_map(|axiom| axiom.sides())
    }

    pub fn map(&self, mut change: impl FnMut(TermId) -> TermId) -> Self {
        Self { axioms: self.axioms.iter().map(|axiom| axiom.map(&mut change)).collect(), roles: self.roles.clone() }
    }

    /// From each name to the meet of the right sides that `selects` among its own axioms.
    pub fn bodies(&self, terms: &mut Terms, selects: impl Fn(&Axiom) -> bool) -> Bindings {
        let (mut names, mut bodies) = (Vec::new(), FxHashMap::<TermId, Vec<TermId>>::default());
        for [name, body] in self.axioms.iter().filter(|axiom| selects(axiom)).map(|axiom| axiom.sides()) {
            names.extend(terms.as_name(name).filter(|_| !bodies.contains_key(&name)).map(|_| name));
            bodies.entry(name).or_default().push(body);
        }
        names.into_iter().map(|name| (name, terms.meet(&bodies[&name]))).collect()
    }

    pub fn inclusions(&self) -> impl Iterator<Item = (TermId, TermId)> {
        self.axioms.iter().flat_map(|axiom| axiom.inclusions())
    }

    pub fn ranges(&self, terms: &Terms) -> impl Iterator<Item = (Role, TermId)> {
        self.axioms.iter().filter_map(|axiom| axiom.as_range(terms))
    }

    pub fn is_empty(&self) -> bool {
        self.axioms.is_empty() && self.roles.is_empty()
    }

    /// Whether there is a chain other than transitivity.
    pub fn has_chains(&self) -> bool {
        self.roles.iter().any(|axiom| axiom.chain.len() > 1 && !axiom.is_transitivity())
    }

    /// Stores `q Self` for each role q above an r whose `r Self` is stored. The reasoner derives no loop that is not.
    ///
    /// That by the top property is left out, because it is just the unit.
    pub fn add_loops_of_superroles(&self, terms: &mut Terms) {
        if !terms.loops().is_empty() {
            let roles = RoleHierarchy::new(&self.roles);
            let above = terms.loops().to_vec().into_iter().flat_map(|(role, _)| roles.above(role));
            above.filter(|&role| role != Role::UNIVERSAL).for_each(|role| _ = terms.name(Name::loop_by(role)));
        }
    }

    pub fn mentions_nothing(&self, terms: &Terms) -> bool {
        terms.find_name(NOTHING).is_some_and(|nothing| terms.subterms(self.sides()).contains(&nothing))
    }

    /// The definitions in the order given, if each axiom defines a name and no name has two. They may be cyclic.
    pub fn as_definitions(&self, terms: &Terms) -> Option<Vec<(TermId, Definition)>> {
        if !self.roles.is_empty() || !terms.loops().is_empty() {
            return None;
        }
        let (mut definitions, mut positions) = (Vec::new(), TermMap::default());
        for &axiom in &self.axioms {
            let [name, body] = axiom.sides();
            terms.as_name(name).filter(|name| name.is_class() || !axiom.is_equivalence())?;
            let position = *positions.get_or_insert_with(name, || definitions.len());
            match (definitions.get_mut(position), axiom) {
                (None, Axiom::Equivalence(..)) => definitions.push((name, Definition::Full(body))),
                (None, Axiom::Inclusion(..)) => definitions.push((name, Definition::Primitive(vec![body]))),
                (Some((_, Definition::Primitive(supers))), Axiom::Inclusion(..)) => supers.push(body),
                (Some(_), _) => return None,
            }
        }
        (!self.mentions_nothing(terms)).then_some(definitions)
    }
}
