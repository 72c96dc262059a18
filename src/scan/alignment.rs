//! How one ontology words what another says: which classes anchor them, and which relations correspond.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::catalog::{Catalog, Pair, pair};
use super::fingerprint::{apply_fingerprint, role_fingerprint};
use super::lexicon::Lexicon;
use super::sides::{Side, Sides};
use super::words::{spelling, title};
use crate::limits::deeper;
use crate::term::{Node, Role, TermId, TermMap};

/// Two classes are anchors if each is the other's closest, and they have a name this alike.
const MIN_ANCHOR_LIKENESS: f32 = 0.9;
/// A correspondence needs so many pairs of anchors, unless the relations have one label.
const MIN_SUPPORT: usize = 3;

/// What a relation of one file stands for in the other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Counterpart {
    Role(Role),
    /// It wraps whole definitions, which the other file writes bare.
    Wrapper,
}

#[derive(Default)]
pub(super) struct Alignment {
    /// From each anchor to its partner.
    anchors: TermMap<TermId>,
    /// Each with the number of anchors that show it, the best first.
    pub correspondences: Vec<(Role, Counterpart, usize)>,
    /// From a role of the first file to its best counterpart in the second.
    renamed: FxHashMap<Role, Role>,
}

impl Alignment {
    pub fn new(catalog: &Catalog, lexicon: &Lexicon, sides: &Sides, candidates: &[Pair]) -> Self {
        let named = candidates.iter().filter(|&&pair| lexicon.cosines(pair).closest >= MIN_ANCHOR_LIKENESS);
        let mut ranked: Vec<(f32, Pair)> = named.map(|&pair| (lexicon.likeness(pair), pair)).collect();
        ranked.sort_by(|one, other| other.0.total_cmp(&one.0));
        let (mut alignment, mut support) = (Self::default(), BTreeMap::new());
        ranked.retain(|&(_, [one, other])| {
            let is_free = !alignment.anchors.contains_key(&one) && !alignment.anchors.contains_key(&other);
            alignment.anchors.extend([(one, other), (other, one)].into_iter().filter(|_| is_free));
            is_free
        });
        for (_, mut classes) in ranked {
            classes.sort_by_key(|&class| sides.of(class) == Side::Second);
            alignment.shown_by(catalog, classes).into_iter().for_each(|shown| *support.entry(shown).or_insert(0) += 1);
        }
        let label = |role| title(catalog.signature.role(role)).map(spelling);
        let has_one_label = |role, counterpart| matches!(counterpart, Counterpart::Role(other) if label(role).is_some() && label(role) == label(other));
        let mut found: Vec<_> =
            support.iter().map(|(&(role, counterpart), &count)| (role, counterpart, count)).collect();
        // A relation that both files use in the same places needs no counterpart.
        let kept = |role| support.get(&(role, Counterpart::Role(role))).copied().unwrap_or(0);
        found.retain(|&(role, counterpart, count)| {
            (count >= MIN_SUPPORT || has_one_label(role, counterpart))
                && (counterpart == Counterpart::Wrapper || count > kept(role))
        });
        let id = |role| &catalog.signature.role(role).id;
        found.sort_by_key(|&(role, counterpart, count)| {
            (
                std::cmp::Reverse(count),
                id(role),
                if let Counterpart::Role(other) = counterpart { Some(id(other)) } else { None },
            )
        });
        found.retain(|&(role, counterpart, _)| match counterpart {
            Counterpart::Role(other) => *alignment.renamed.entry(role).or_insert(other) == other,
            Counterpart::Wrapper => true,
        });
        Self { correspondences: found, ..alignment }
    }

    pub fn anchor(&self, class: TermId) -> Option<TermId> {
        self.anchors.get(&class).copied()
    }

    /// The same term for both classes of an anchor.
    pub fn representative(&self, term: TermId) -> TermId {
        self.anchor(term).map_or(term, |other| pair(term, other)[0])
    }

    /// The correspondences that two anchors show. Their atoms with one filler have corresponding relations.
    fn shown_by(&self, catalog: &Catalog, classes: Pair) -> Vec<(Role, Counterpart)> {
        let only_apply = |class| catalog.terms.as_apply(*catalog.class(class).definitions.first()?);
        let (mut atoms, mut shown) = (classes.map(|class| Vec::from_iter(catalog.stated_atoms(class))), Vec::new());
        for side in 0..2 {
            let is_bare = catalog.class(classes[1 - side]).definitions.iter().any(|&body| !catalog.terms.is_atom(body));
            if let Some((role, filler)) =
                only_apply(classes[side]).filter(|apply| is_bare && !catalog.terms.is_atom(apply.1))
            {
                shown.push((role, Counterpart::Wrapper));
                atoms[side].extend(catalog.terms.conjuncts(filler));
            }
        }
        let [first, second] =
            atoms.each_ref().map(|atoms| atoms.iter().filter_map(|&atom| catalog.terms.as_apply(atom)));
        for (role, filler) in first {
            let alike = second.clone().filter(|other| self.representative(other.1) == self.representative(filler));
            shown.extend(alike.map(|other| (role, Counterpart::Role(other.0))));
        }
        shown.sort_unstable();
        shown.dedup();
        shown
    }

    /// The sorted fingerprints of a definition's atoms, with anchors and relations translated and a wrapper taken off.
    pub fn translated_atoms(&self, catalog: &Catalog, body: TermId) -> Vec<u64> {
        let is_wrapper =
            |role| self.correspondences.iter().any(|found| (found.0, found.1) == (role, Counterpart::Wrapper));
        let bare = catalog.terms.as_apply(body).filter(|apply| is_wrapper(apply.0)).map_or(body, |apply| apply.1);
        let mut atoms =
            Vec::from_iter(catalog.terms.conjuncts(bare).iter().map(|&atom| self.translated(catalog, atom)));
        atoms.sort_unstable();
        atoms
    }

    pub fn translated(&self, catalog: &Catalog, term: TermId) -> u64 {
        deeper(|| match *catalog.terms.node(term) {
            _ if self.anchors.is_empty() => catalog.fingerprint(term),
            Node::Name(_) => catalog.fingerprint(self.representative(term)),
            Node::Apply(role, filler) => {
                let role = self.renamed.get(&role).copied().unwrap_or(role);
                apply_fingerprint(role_fingerprint(catalog.signature, role), self.translated(catalog, filler))
            }
            Node::Meet(ref atoms) => {
                atoms.iter().map(|&atom| self.translated(catalog, atom)).fold(0, u64::wrapping_add)
            }
        })
    }
}
