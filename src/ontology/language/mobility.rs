//! Which literals and datatypes can come to stand in one meet. Only those need a law that keeps them apart.
//!
//! A literal that is always a whole filler, as in `strength(5)`, meets nothing but the ranges of its role, until a
//! variable takes it.

use super::data::Data;
use crate::ontology::{Ontology, Site};
use crate::reasoner::RoleHierarchy;
use crate::term::{Name, Sort, TermId, TermMap};

/// The data that the variables of a question can bring together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    Nowhere,
    /// What a goal can demand of them: 2 if there are `m(X)` and `m(2)`.
    Demanded,
    /// The same in a minimal unifier, but any data in a list of all local ones.
    Local,
    /// Any data, because a negative or unsatisfiable goal may be met by an atom that no goal demands.
    Anywhere,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mobility {
    /// It is always a whole filler.
    Fixed,
    /// A variable may take it.
    Movable,
    /// It stands in a meet, a range or a whole side, so it may join any filler.
    Loose,
}

pub(super) struct Mobilities(TermMap<Mobility>);

impl Mobilities {
    /// A datatype is at least as mobile as all that it includes.
    pub fn new(ontology: &Ontology, data: &Data, asked: &[TermId], reach: Reach) -> Self {
        let (terms, mut mobilities) = (&ontology.terms, Self(TermMap::default()));
        let is_data = |term: &TermId| matches!(terms.as_name(*term).map(Name::sort), Some(Sort::Data(_)));
        let stated = ontology.provenance.axioms.iter().filter(|(_, site)| *site != Site::BuiltIn);
        let listed = ontology.tbox.listed(terms).map(|listed| listed.member);
        let sides =
            Vec::from_iter(stated.flat_map(|(axiom, _)| axiom.sides()).chain(listed).chain(asked.iter().copied()));
        let written = terms.subterms(sides.iter().copied());
        let meets = written.iter().filter(|&&term| !terms.is_atom(term));
        let loose = meets.chain(&sides).flat_map(|&term| terms.conjuncts(term)).copied().filter(is_data);
        mobilities.raise(loose, Mobility::Loose);
        match reach {
            Reach::Nowhere => {}
            Reach::Demanded => mobilities.raise(demanded(ontology, &written).filter(is_data), Mobility::Movable),
            Reach::Local | Reach::Anywhere => mobilities.raise(data.spaces().map(|own| own.0), Mobility::Movable),
        }
        for (name, space) in data.spaces() {
            let around = data.datatypes.iter().filter(|datatype| space.is_within(datatype.1));
            mobilities.raise(around.map(|datatype| datatype.0), mobilities.of(name));
        }
        mobilities
    }

    fn raise(&mut self, names: impl Iterator<Item = TermId>, to: Mobility) {
        for name in names {
            self.0.insert(name, self.of(name).max(to));
        }
    }

    pub fn of(&self, name: TermId) -> Mobility {
        self.0.get(&name).copied().unwrap_or(Mobility::Fixed)
    }

    pub fn may_meet(&self, one: TermId, other: TermId) -> bool {
        let (one, other) = (self.of(one), self.of(other));
        one.max(other) == Mobility::Loose || one.min(other) == Mobility::Movable
    }
}

/// The fillers that a link to a variable can be asked to have. Any class counts as one, since its definition may be.
fn demanded(Ontology { terms, tbox, .. }: &Ontology, written: &[TermId]) -> impl Iterator<Item = TermId> {
    let applies = || written.iter().filter_map(|&term| terms.as_apply(term));
    let has_class =
        |filler| terms.conjuncts(filler).iter().any(|&atom| terms.as_name(atom).is_some_and(Name::is_class));
    let to_classes = applies().filter(|&(_, filler)| has_class(filler)).map(|(role, _)| role);
    let open = RoleHierarchy::new(&tbox.roles).implied_with(to_classes.chain(terms.loops().iter().map(|own| own.0)));
    applies().filter(move |(role, _)| open.contains(role)).map(|(_, filler)| filler)
}
