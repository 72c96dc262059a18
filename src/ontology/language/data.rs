//! The literals and datatypes of a store, with what is known of each.

use crate::ontology::data::Value;
use crate::ontology::datatype::Space;
use crate::ontology::vocabulary::{ANY_LITERAL, is_built_in_datatype};
use crate::ontology::{Kind, Literal, Ontology};
use crate::syntax::Form;
use crate::term::{Name, Sort, TermId};

/// Each list is in the order of the store.
#[derive(Default)]
pub(super) struct Data {
    /// The datatypes that OWL 2 gives a meaning.
    pub datatypes: Vec<(TermId, Space)>,
    /// The literals of those.
    pub literals: Vec<(TermId, Value)>,
    /// The other literals, each with the IRI of its datatype.
    pub opaque: Vec<(TermId, String)>,
}

impl Data {
    pub fn of(ontology: &Ontology) -> Self {
        let (mut data, terms) = (Self::default(), &ontology.terms);
        for term in (0..terms.len()).map(TermId::from) {
            let Some(Sort::Data(number)) = terms.as_name(term).map(Name::sort) else { continue };
            let entity = ontology.signature.entity(Kind::Data, number);
            if entity.has_iri {
                data.datatypes.extend(Space::of_datatype(&entity.id).map(|space| (term, space)));
                continue;
            }
            let literal = Literal::parse(&entity.id);
            match literal.value() {
                Some(value) => data.literals.push((term, value)),
                None => data.opaque.extend(literal.datatype().map(|datatype| (term, datatype.to_owned()))),
            }
        }
        data
    }

    /// Each datatype and literal with the narrowest set that is known to include it.
    pub fn spaces(&self) -> impl Iterator<Item = (TermId, Space)> {
        self.datatypes.iter().copied().chain(self.literals.iter().map(|&(literal, value)| (literal, value.space)))
    }
}

impl Ontology {
    /// Stores the datatypes above its literals and datatypes. [`Ontology::admit`] then gives them their laws.
    ///
    /// Common subsumers need them, and so do goals that are negative or have an unsatisfiable side. No other goal
    /// demands a datatype that nothing mentions, so their minimal unifiers have none, and they are solved without.
    pub(crate) fn admit_datatypes(&mut self) {
        let data = Data::of(self);
        let spaces = Vec::from_iter(data.spaces().map(|(_, space)| space));
        let others = data.opaque.into_iter().map(|(_, iri)| iri);
        let others = others.filter(|iri| is_built_in_datatype(iri) && iri != ANY_LITERAL);
        for iri in Space::datatypes_around(&spaces).chain(others) {
            self.terms.name(Name::data(self.signature.intern(Kind::Data, Form::Iri, &iri)));
        }
    }

    /// A literal that may or may not be another of its literals, or lie in one of its datatypes.
    pub(crate) fn undecided_literal(&self) -> Option<TermId> {
        let Data { datatypes, literals, opaque } = Data::of(self);
        let is_undecided = |&&(literal, value): &&(TermId, Value)| {
            datatypes.iter().any(|&(_, datatype)| !value.space.is_within(datatype) && !value.is_outside(datatype))
                || literals.iter().any(|&(other, others)| other != literal && !value.differs_from(others))
        };
        let has_company = datatypes.len() + literals.len() + opaque.len() > 1;
        let opaque = opaque.first().filter(|_| has_company).map(|literal| literal.0);
        opaque.or_else(|| literals.iter().find(is_undecided).map(|literal| literal.0))
    }
}
