//! The words of labels, synonyms and text definitions, weighted by their rarity.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::catalog::{Catalog, fingerprint};
use crate::ontology::{Entity, local_name};
use crate::term::TermId;

/// They only serve the word order, which is ignored.
const FUNCTION_WORDS: [&str; 2] = ["of", "the"];
const MAX_NAMES: usize = 12;
/// At most this many names are looked at to learn how two wordings are used.
const MAX_SAMPLE: usize = 400;

/// The fingerprint of a word's stem.
pub(super) type Word = u64;
/// A sorted set of words.
pub(super) type Phrase = SmallVec<[Word; 4]>;

#[derive(Default)]
struct Wording {
    /// The label comes first.
    names: Vec<Phrase>,
    text: Phrase,
}

/// How often the ontology has two names that differ just as two given ones do.
#[derive(Default)]
pub(super) struct Alternation {
    /// Both name one class.
    pub synonymous: Vec<TermId>,
    pub distinct: Vec<[TermId; 2]>,
}

pub(super) struct Lexicon {
    wordings: Vec<Wording>,
    /// For each word, the classes and the positions of their names that have it.
    postings: FxHashMap<Word, Vec<(TermId, u8)>>,
    name_weights: FxHashMap<Word, f64>,
    text_weights: FxHashMap<Word, f64>,
    by_phrase: FxHashMap<u64, SmallVec<[TermId; 1]>>,
}

/// Lower-case words, split at anything but letters and digits, and inside `camelCase`.
pub(super) fn split(text: &str) -> Vec<String> {
    let (mut words, mut previous) = (vec![String::new()], ' ');
    for character in text.chars() {
        if !character.is_alphanumeric() || (character.is_uppercase() && previous.is_lowercase()) {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| character.is_alphanumeric()) {
            word.extend(character.to_lowercase());
        }
        previous = character;
    }
    words.retain(|word| !word.is_empty());
    words
}

pub(super) fn word(text: &str) -> Word {
    const ENDINGS: [&str; 11] = ["ical", "ing", "ous", "ed", "ic", "al", "ar", "es", "s", "e", "a"];
    let stem = ENDINGS.iter().find_map(|ending| text.strip_suffix(ending).filter(|stem| stem.len() >= 4));
    fingerprint(stem.unwrap_or(text))
}

/// A hyphenated compound counts as a word too, which tells `A-low B-high` from `A-high B-low`.
fn phrase(text: &str) -> Phrase {
    let compounds = text.split_whitespace().filter(|part| part.contains('-')).map(|part| split(part).concat());
    let is_ambiguous = compounds.clone().count() > 1;
    let is_content = |word: &String| !FUNCTION_WORDS.contains(&word.as_str());
    union(split(text).into_iter().filter(is_content).chain(compounds.filter(|_| is_ambiguous)).map(|text| word(&text)))
}

pub(super) fn union(words: impl IntoIterator<Item = Word>) -> Phrase {
    let mut phrase: Phrase = words.into_iter().collect();
    phrase.sort_unstable();
    phrase.dedup();
    phrase
}

pub(super) fn without(phrase: &[Word], other: &[Word]) -> Phrase {
    phrase.iter().copied().filter(|word| other.binary_search(word).is_err()).collect()
}

fn sum(words: &[Word]) -> u64 {
    words.iter().fold(0, |sum, word| sum.wrapping_add(*word))
}

/// The label, or else a local name that is no mere number.
pub(super) fn title(entity: &Entity) -> Option<&str> {
    entity.label().or(Some(local_name(&entity.id)).filter(|name| name.chars().filter(char::is_ascii_digit).count() < 3))
}

/// Inverse document frequency.
fn weights(documents: impl Iterator<Item = Phrase>) -> FxHashMap<Word, f64> {
    let (mut counts, mut total) = (FxHashMap::<Word, f64>::default(), 1.0);
    for document in documents.filter(|document| !document.is_empty()) {
        document.into_iter().for_each(|word| *counts.entry(word).or_default() += 1.0);
        total += 1.0;
    }
    counts.values_mut().for_each(|count| *count = (1.0 + total / *count).ln());
    counts
}

/// Dice's coefficient, by weight.
fn overlap(weights: &FxHashMap<Word, f64>, one: &[Word], other: &[Word]) -> f64 {
    let weight = |word| weights.get(word).copied().unwrap_or(0.0);
    let shared: f64 = one.iter().filter(|word| other.binary_search(word).is_ok()).map(weight).sum();
    if shared > 0.0 { 2.0 * shared / one.iter().chain(other).map(weight).sum::<f64>() } else { 0.0 }
}

impl Lexicon {
    pub fn new(catalog: &Catalog) -> Self {
        let read = |class: TermId| {
            let entity = catalog.entity(class);
            let others = entity.labels.iter().skip(1).chain(&entity.synonyms).map(|name| &**name);
            let names = title(entity).into_iter().chain(others).map(phrase).filter(|name| !name.is_empty());
            Wording {
                names: names.take(MAX_NAMES).collect(),
                text: entity.text_definition.as_deref().map(phrase).unwrap_or_default(),
            }
        };
        let mut wordings = vec![Wording::default()];
        wordings.par_extend(catalog.classes().collect::<Vec<_>>().into_par_iter().map(read));
        let (mut postings, mut by_phrase) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, SmallVec<_>>::default());
        for class in catalog.classes().filter(|&class| !catalog.entity(class).is_deprecated) {
            for (position, name) in (0..).zip(&wordings[usize::from(class)].names) {
                name.iter().for_each(|&word| postings.entry(word).or_default().push((class, position)));
                by_phrase.entry(sum(name)).or_default().push(class);
            }
        }
        let name_weights = weights(wordings.iter().map(|wording| union(wording.names.iter().flatten().copied())));
        let text_weights = weights(wordings.iter().map(|wording| wording.text.clone()));
        Self { wordings, postings, name_weights, text_weights, by_phrase }
    }

    pub fn names(&self, class: TermId) -> &[Phrase] {
        &self.wordings[usize::from(class)].names
    }

    pub fn label(&self, class: TermId) -> &[Word] {
        self.names(class).first().map_or(&[], |name| name)
    }

    pub fn text(&self, class: TermId) -> &[Word] {
        &self.wordings[usize::from(class)].text
    }

    /// The likeness of the closest two of these names, from 0 to 1. `None` if one list is empty.
    pub fn likeness(&self, some: &[Phrase], others: &[Phrase]) -> Option<f64> {
        some.iter().flat_map(|one| others.iter().map(|other| overlap(&self.name_weights, one, other))).reduce(f64::max)
    }

    pub fn text_likeness(&self, one: TermId, other: TermId) -> Option<f64> {
        let (one, other) = (self.text(one), self.text(other));
        (!one.is_empty() && !other.is_empty()).then(|| overlap(&self.text_weights, one, other))
    }

    /// The share of `words`, by weight, that `within` has.
    pub fn coverage(&self, words: &[Word], within: &[Word]) -> Option<f64> {
        let total = |words: &[Word]| words.iter().filter_map(|word| self.name_weights.get(word)).sum::<f64>();
        (total(words) > 0.0).then(|| 1.0 - total(&without(words, within)) / total(words))
    }

    /// Where the ontology has the words `own` in one name and `other` in an otherwise equal one.
    pub fn alternation(&self, own: &[Word], other: &[Word]) -> Alternation {
        let holders = |words: &[Word]| {
            words.iter().map(|word| self.postings.get(word).map_or(&[][..], Vec::as_slice)).min_by_key(|all| all.len())
        };
        let (own, other, names) = match (holders(own), holders(other)) {
            (Some(first), second) if second.is_none_or(|second| first.len() <= second.len()) => (own, other, first),
            (_, second) => (other, own, second.unwrap_or_default()),
        };
        let mut found = Alternation::default();
        for &(class, position) in names.iter().step_by(1 + names.len() / MAX_SAMPLE) {
            let name = &self.names(class)[usize::from(position)];
            if !without(own, name).is_empty() {
                continue;
            }
            match self.by_phrase.get(&sum(name).wrapping_sub(sum(own)).wrapping_add(sum(other))) {
                Some(classes) if classes.contains(&class) => found.synonymous.push(class),
                Some(classes) => found.distinct.push([class.min(classes[0]), class.max(classes[0])]),
                None => {}
            }
        }
        found.distinct.sort_unstable();
        found.distinct.dedup();
        found
    }
}
