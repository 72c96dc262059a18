//! Which classes, and which definitions, are worth comparing.

use rayon::prelude::*;

use super::bag::{Key, distinct};
use super::catalog::{Catalog, Entry, Pair, pair};
use super::fingerprint::{mix, role_fingerprint};
use super::lexicon::{Lexicon, Wording};
use super::neighbours::{Effort, Item, neighbours};
use super::sides::Sides;
use crate::limits::{Budget, Reason};
use crate::term::{Bindings, TermId, Terms};

const BY_WORDING: Effort = Effort { entries: 500, neighbours: 20 };
const BY_DEFINITION: Effort = Effort { entries: 1_500, neighbours: 30 };
/// Of the neighbours by wording, a class keeps so many that are most like it.
const PARTNERS: usize = 5;
/// A parent or a child is a partner too, unless it is less alike than this.
const MIN_PARENT_LIKENESS: f32 = 0.15;
/// Of a text definition, so many of the rarest words are keys.
const TEXT_KEYS: usize = 4;
/// A name or a definition is also a key with each one part left out, if it has at most so many.
const MAX_BLANKS: usize = 12;

pub(super) struct Candidates<'a> {
    pub catalog: &'a Catalog<'a>,
    pub lexicon: &'a Lexicon,
    pub sides: &'a Sides,
    pub budget: &'a Budget,
}

fn wording_keys(Wording { names, words, text, references, .. }: &Wording) -> Vec<Key> {
    let mut keys: Vec<Key> = words.keys().chain(references.keys()).collect();
    keys.extend(names.iter().flat_map(|name| [name.spelling, !name.words.sum()]));
    if let Some(label) = names.first().map(|name| &name.words).filter(|label| label.entries().len() <= MAX_BLANKS) {
        keys.extend(label.keys().map(|word| !label.sum().wrapping_sub(word)).filter(|&rest| rest != !0));
    }
    let mut rarest = text.entries().to_vec();
    rarest.sort_by(|one, other| other.1.total_cmp(&one.1));
    keys.extend(rarest.iter().take(TEXT_KEYS).map(|word| word.0).chain((!text.is_empty()).then(|| text.sum())));
    keys
}

impl Candidates<'_> {
    /// Pairs of classes that are worded alike, sorted.
    pub fn by_wording(&self) -> Result<Vec<Pair>, Reason> {
        let Self { catalog, lexicon, sides, budget } = *self;
        let classes: Vec<TermId> = catalog.classes().filter(|&class| catalog.is_usable(class)).collect();
        let keys = |class| distinct(wording_keys(lexicon.wording(class)));
        let items: Vec<Item> = classes.par_iter().map(|&class| Item { class, keys: keys(class) }).collect();
        let partners = |(&class, neighbours): (&TermId, Vec<u32>)| {
            let with_likeness = |other| (lexicon.likeness([class, other]), other);
            let mut ranked: Vec<_> = neighbours.iter().map(|&other| with_likeness(classes[other as usize])).collect();
            ranked.sort_by(|one, other| other.0.total_cmp(&one.0).then(one.1.cmp(&other.1)));
            ranked.truncate(PARTNERS);
            let parents =
                catalog.parents(class).into_iter().filter(|&parent| parent != class && sides.admit([class, parent]));
            ranked.extend(parents.map(with_likeness).filter(|parent| parent.0 >= MIN_PARENT_LIKENESS));
            ranked.into_iter().map(move |(_, other)| pair(class, other))
        };
        let found = neighbours(&items, sides, BY_WORDING, budget)?;
        Ok(sorted(classes.par_iter().zip(found).flat_map_iter(partners).collect()))
    }

    /// Pairs of definitions that share parts or words, by their positions, sorted.
    pub fn by_definition(&self) -> Result<Vec<[u32; 2]>, Reason> {
        let item = |&entry: &Entry| Item { class: entry.class, keys: self.definition_keys(entry) };
        let items: Vec<Item> = self.catalog.entries.par_iter().map(item).collect();
        let found = neighbours(&items, self.sides, BY_DEFINITION, self.budget)?;
        let pairs = found
            .into_iter()
            .zip(0_u32..)
            .flat_map(|(others, entry)| others.into_iter().map(move |other| [other.min(entry), other.max(entry)]));
        Ok(sorted(pairs.collect()))
    }

    /// What a duplicate of `entry` is likely to share with it.
    fn definition_keys(&self, Entry { class, body }: Entry) -> Vec<Key> {
        let Self { catalog, lexicon, .. } = self;
        let (names, wording) = (catalog.names_in(body), lexicon.wording(class));
        let mut terms = catalog.terms.subterms([body]);
        terms.extend(catalog.class(class).told.iter().chain([&class]));
        let mut words: Vec<Key> = wording.words.keys().chain(wording.references.keys()).collect();
        words.extend(wording.names.iter().map(|name| !name.words.sum()));
        for &name in &names {
            // A duplicate may spell out what a name means, by its superclasses or in its words.
            terms.extend(catalog.class(name).told.iter().filter(|_| catalog.class(name).is_primitive));
            terms.extend(catalog.class(name).definitions.iter().flat_map(|&body| catalog.terms.conjuncts(body)));
            words.extend(lexicon.wording(name).label().iter().flat_map(|label| label.keys()));
        }
        let blanked =
            |&name: &TermId| mix(catalog.instance_fingerprint(body, &Bindings::from_iter([(name, Terms::top())])));
        let shapes = names.iter().filter(|_| names.len() <= MAX_BLANKS).map(blanked);
        let applies = catalog.terms.conjuncts(body).iter().filter_map(|&atom| catalog.terms.as_apply(atom));
        let roles = applies.map(|(role, _)| role_fingerprint(catalog.signature, role));
        let hashes = terms.into_iter().map(|term| catalog.fingerprint(term)).chain(shapes).chain(roles);
        distinct(hashes.map(|hash| hash as Key).chain(words))
    }
}

pub(super) fn sorted<T: Ord + Send>(mut list: Vec<T>) -> Vec<T> {
    list.par_sort_unstable();
    list.dedup();
    list
}
