//! Long lists of disjoint classes, stored with one axiom for each member.
//!
//! The axiom for C at position p of list l is `l(p(C)) ⊑ ⊥`, where the two numbers are [tags](Role::tag). No term has
//! a link by a tag, so as an inclusion it says nothing. The reasoner has a rule for it: what is below the members at
//! two positions of one list is unsatisfiable.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::axiom::{Axiom, NOTHING, Tbox};
use super::global::Globals;
use super::module::ModuleIndex;
use crate::term::{Name, Node, Role, TermId, TermMap, Terms};

/// A list of at most this many members is stated pair by pair.
pub(crate) const SHORT_LIST: usize = 32;
/// Where only pairs will do, a list may have this many members.
pub(crate) const MAX_PAIRED_LIST: usize = 2_000;

/// The number of a list of disjoint classes in its ontology.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ListId(pub u32);

/// A member of a list of disjoint classes. The parts of a union share one position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Listed {
    pub list: ListId,
    pub position: u32,
    pub member: TermId,
}

impl Listed {
    pub fn axiom(self, terms: &mut Terms) -> Axiom {
        let placed = terms.apply(Role::tag(self.position), self.member);
        Axiom::Inclusion(terms.apply(Role::tag(self.list.0), placed), terms.name(NOTHING))
    }

    /// The axiom that keeps two members apart.
    pub fn pair(self, other: Self, terms: &mut Terms) -> Axiom {
        Axiom::Inclusion(terms.meet(&[self.member, other.member]), terms.name(NOTHING))
    }

    /// The axioms for all pairs of `members`, which are those of one list.
    pub fn pairs(members: &[Self], terms: &mut Terms) -> Vec<Axiom> {
        let with_earlier =
            members.iter().enumerate().flat_map(|(at, &one)| members[..at].iter().map(move |&other| (one, other)));
        with_earlier
            .filter(|(one, other)| one.position != other.position)
            .map(|(one, other)| one.pair(other, terms))
            .collect()
    }
}

impl Axiom {
    pub fn as_listed(self, terms: &Terms) -> Option<Listed> {
        let (list, placed) = terms.as_apply(self.sides()[0])?;
        let (list, (position, member)) = (ListId(list.as_tag()?), terms.as_apply(placed)?);
        Some(Listed { list, position: position.as_tag()?, member })
    }
}

impl Tbox {
    pub fn listed(&self, terms: &Terms) -> impl Iterator<Item = Listed> {
        let axioms = if terms.find_name(NOTHING).is_some() { &self.axioms[..] } else { &[] };
        axioms.iter().filter_map(|axiom| axiom.as_listed(terms))
    }

    fn lists(&self, terms: &Terms) -> BTreeMap<ListId, Vec<Listed>> {
        let mut lists = BTreeMap::<_, Vec<_>>::new();
        self.listed(terms).for_each(|listed| lists.entry(listed.list).or_default().push(listed));
        lists
    }

    /// The number of members in the longest list, if there is a list.
    pub fn longest_list(&self, terms: &Terms) -> Option<usize> {
        self.lists(terms).values().map(Vec::len).max()
    }

    /// States each list of at most `longest` members pair by pair, in the place of its first member.
    pub fn pair_lists(&mut self, terms: &mut Terms, longest: usize) {
        let mut lists = self.lists(terms);
        lists.retain(|_, members| members.len() <= longest);
        if lists.is_empty() {
            return;
        }
        for axiom in std::mem::take(&mut self.axioms) {
            match axiom.as_listed(terms).and_then(|listed| lists.get_mut(&listed.list)) {
                Some(members) => self.axioms.append(&mut Listed::pairs(&std::mem::take(members), terms)),
                None => self.axioms.push(axiom),
            }
        }
        self.tidy();
    }

    /// Puts the names into `terms` that [`Tbox::halves`] needs, for these axioms or for some of them.
    pub fn store_halves(&self, terms: &mut Terms) {
        for bit in 0..self.lists(terms).values().map(|members| bits(members)).sum() {
            let halves = [0, 1].map(|side| terms.name(Name::half(2 * bit + side)));
            terms.meet(&halves);
        }
    }

    /// The lists as ordinary axioms, n log n of them for n members.
    ///
    /// Each bit of the positions cuts a list into two halves, which get a name each and are disjoint. Two positions
    /// differ in some bit, so these axioms entail just what the pairs do of terms without those names.
    pub fn halves(&self, terms: &Terms) -> Vec<Axiom> {
        const STORED: &str = "the halves are stored with the problem";
        let (mut axioms, mut numbers) = (Vec::new(), 0..);
        for members in self.lists(terms).values() {
            for (bit, number) in (0..bits(members)).zip(&mut numbers) {
                let halves = [0, 1].map(|side| terms.find_name(Name::half(2 * number + side)).expect(STORED));
                let both = terms.find(Node::Meet(halves[..].into())).expect(STORED);
                axioms.push(Axiom::Inclusion(both, terms.find_name(NOTHING).expect(STORED)));
                let half = |listed: &Listed| halves[(listed.position >> bit & 1) as usize];
                axioms.extend(members.iter().map(|listed| Axiom::Inclusion(listed.member, half(listed))));
            }
        }
        axioms
    }

    /// Pairs of `listed` members that can stand in for their lists: with them, these axioms make one of `roots`
    /// unsatisfiable if they do with the lists.
    ///
    /// A list does nothing until two members meet, and then that element is unsatisfiable. So one pair for each element
    /// of the model without the lists is enough.
    pub fn clashes(mut self, terms: &Terms, listed: &[Listed], roots: &[TermId]) -> Vec<[Listed; 2]> {
        let mut places = TermMap::<SmallVec<[Listed; 1]>>::default();
        listed.iter().for_each(|&own| places.get_or_insert_with(own.member, SmallVec::new).push(own));
        // The reasoner derives a complex member only if it is a left side.
        self.axioms.extend(listed.iter().map(|own| Axiom::Inclusion(own.member, Terms::top())));
        let (index, globals, mut clashes) =
            (ModuleIndex::new(terms, &self), Globals::new(terms, &self, roots), Vec::new());
        for &root in roots {
            let mut module = index.extract(terms, globals.terms().chain([root]));
            let mut reasoner = globals.saturate(terms, &mut module, &[root]);
            reasoner.context(terms, root);
            for context in reasoner.contexts() {
                let mut met = Vec::from_iter(context.subsumers.iter().filter_map(|term| places.get(&term)).flatten());
                met.sort_unstable_by_key(|own| (own.list, own.position, own.member));
                let is_clash = |pair: &&[&Listed]| pair[0].list == pair[1].list && pair[0].position != pair[1].position;
                clashes.extend(met.windows(2).find(is_clash).map(|pair| [*pair[0], *pair[1]]));
            }
        }
        clashes
    }
}

/// The number of bits that tell the positions of `members` apart.
fn bits(members: &[Listed]) -> u32 {
    members.iter().map(|listed| u32::BITS - listed.position.leading_zeros()).max().unwrap_or(0)
}

/// The lists, indexed by their members.
#[derive(Default)]
pub(super) struct Lists(FxHashMap<TermId, SmallVec<[(ListId, u32); 1]>>);

impl Lists {
    pub fn new(terms: &Terms, tbox: &Tbox) -> Self {
        let mut lists = Self::default();
        for Listed { list, position, member } in tbox.listed(terms) {
            lists.0.entry(member).or_default().push((list, position));
        }
        lists
    }

    /// The lists that have `term`, each with its position there.
    pub fn places(&self, term: TermId) -> &[(ListId, u32)] {
        if self.0.is_empty() { &[] } else { self.0.get(&term).map_or(&[], |places| places) }
    }
}
