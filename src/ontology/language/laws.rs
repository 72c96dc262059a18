//! The laws of data: what lies in which datatype, and what has no common value.
//!
//! A law is left out if it follows from two others, so a literal has only a few.

use std::cmp::Reverse;

use super::data::Data;
use super::mobility::{Mobilities, Mobility, Reach};
use crate::ontology::datatype::Space;
use crate::ontology::{Kind, Ontology};
use crate::reasoner::{ModuleIndex, NOTHING};
use crate::term::{Name, TermId};

/// Literals are kept apart pair by pair, so only this many are kept apart from each other.
const MAX_PAIRED: usize = 100;
/// This many of them, if they are loose, are also kept apart from all the rest.
const MAX_LOOSE: usize = 10;
const DISJOINT_LITERALS: &str = "disjointness of literals";

impl Ontology {
    pub(super) fn relate_data(&mut self, asked: &[TermId], reach: Reach) {
        if !self.has_data() {
            return;
        }
        let mut data = Data::of(self);
        // Several variables may share out an unsigned datatype as two that nothing mentions.
        if reach != Reach::Nowhere && data.datatypes.iter().any(|(_, space)| space.is_unsigned()) {
            self.admit_datatypes();
            data = Data::of(self);
        }
        self.put_into_datatypes(&data);
        self.relate_meets_of_datatypes(&data);
        // With so many literals, nobody can list all local unifiers.
        let reach = if reach == Reach::Local && data.literals.len() > MAX_PAIRED { Reach::Demanded } else { reach };
        let mobilities = Mobilities::new(self, &data, asked, reach);
        self.separate_from_datatypes(&data, &mobilities);
        self.separate_literals(data, &mobilities, asked);
    }

    fn put_into_datatypes(&mut self, data: &Data) {
        for (name, space) in data.spaces() {
            let around = data.datatypes.iter().copied().filter(|&(own, wider)| own != name && space.is_within(wider));
            extremes(around, Space::is_within).into_iter().for_each(|datatype| self.state_law(name, datatype));
        }
        for (literal, iri) in &data.opaque {
            let number = self.signature.find_iri(Kind::Data, iri);
            if let Some(datatype) = number.and_then(|number| self.terms.find_name(Name::data(number))) {
                self.state_law(*literal, datatype);
            }
        }
    }

    /// Such as `byte ⊓ nonNegativeInteger ⊑ unsignedByte`, and `nonNegativeInteger ⊓ nonPositiveInteger ⊑ 0`.
    fn relate_meets_of_datatypes(&mut self, data: &Data) {
        let zero = data.spaces().find(|&(_, space)| space == Space::of_integer(0));
        for (position, &(one, own)) in data.datatypes.iter().enumerate() {
            for &(other, others) in &data.datatypes[..position] {
                let Some(common) = own.meet(others) else { continue };
                let is_news = |&(_, space): &(TermId, Space)| {
                    common.is_within(space) && !own.is_within(space) && !others.is_within(space)
                };
                for implied in extremes(data.datatypes.iter().copied().chain(zero).filter(is_news), Space::is_within) {
                    let both = self.terms.meet(&[one, other]);
                    self.state_law(both, implied);
                }
            }
        }
    }

    fn separate_from_datatypes(&mut self, data: &Data, mobilities: &Mobilities) {
        let literals = data.literals.iter().map(|&(literal, value)| (literal, value.space, Some(value)));
        for (name, space, value) in data.datatypes.iter().map(|&(name, space)| (name, space, None)).chain(literals) {
            let is_outside = |other| value.map_or(space.meet(other).is_none(), |value| value.is_outside(other));
            let follows = |other| {
                let mut around = data.datatypes.iter().filter(|&&(own, wider)| own != name && space.is_within(wider));
                around.any(|(_, wider)| wider.meet(other).is_none())
            };
            let foreign = data.datatypes.iter().copied();
            let foreign =
                foreign.filter(|&(own, other)| mobilities.may_meet(name, own) && is_outside(other) && !follows(other));
            for datatype in extremes(foreign, |wide, narrow| narrow.is_within(wide)) {
                self.state_disjoint(name, datatype);
            }
        }
    }

    fn separate_literals(&mut self, Data { mut literals, .. }: Data, mobilities: &Mobilities, asked: &[TermId]) {
        self.retract_omissions(DISJOINT_LITERALS);
        let count = |least| literals.iter().filter(|literal| mobilities.of(literal.0) >= least).count();
        let (loose, mobile) = (count(Mobility::Loose), count(Mobility::Movable));
        let lacks_loose = loose > MAX_LOOSE && literals.len() > MAX_PAIRED;
        // Where some pairs must be left out, the literals that the question leads to come first.
        let near = if lacks_loose || mobile > MAX_PAIRED { self.terms_above(asked) } else { Vec::new() };
        literals.sort_by_key(|(literal, _)| Reverse((mobilities.of(*literal), near.binary_search(literal).is_ok())));
        for (position, &(one, value)) in literals.iter().enumerate().take(mobile.min(MAX_PAIRED)) {
            let end = if position < loose.min(MAX_LOOSE) { literals.len() } else { literals.len().min(MAX_PAIRED) };
            for &(other, others) in &literals[position + 1..end] {
                if mobilities.may_meet(one, other) && value.differs_from(others) {
                    self.state_disjoint(one, other);
                }
            }
        }
        let names = |part: &[(TermId, _)]| Vec::from_iter(part.iter().map(|literal| literal.0));
        if lacks_loose {
            let nothing = self.terms.name(NOTHING);
            self.leave_out(DISJOINT_LITERALS, names(&literals[MAX_LOOSE..mobile]), nothing);
        } else if mobile > MAX_PAIRED {
            let nothing = self.terms.name(NOTHING);
            self.use_in_part(DISJOINT_LITERALS, names(&literals[MAX_PAIRED..mobile]), nothing);
        }
    }

    /// The subterms of `asked` and of its module, sorted.
    fn terms_above(&self, asked: &[TermId]) -> Vec<TermId> {
        let module = ModuleIndex::new(&self.terms, &self.tbox).extract(&self.terms, asked.iter().copied());
        self.terms.subterms(module.sides().chain(asked.iter().copied()))
    }

    fn state_disjoint(&mut self, one: TermId, other: TermId) {
        let (both, nothing) = (self.terms.meet(&[one, other]), self.terms.name(NOTHING));
        self.state_law(both, nothing);
    }
}

/// The names whose space no other one `precedes`.
fn extremes(names: impl Iterator<Item = (TermId, Space)>, precedes: impl Fn(Space, Space) -> bool) -> Vec<TermId> {
    let names = Vec::from_iter(names);
    let is_extreme = |own: Space| !names.iter().any(|&(_, other)| other != own && precedes(other, own));
    names.iter().filter(|(_, own)| is_extreme(*own)).map(|name| name.0).collect()
}
