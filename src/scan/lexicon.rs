//! What is written of each class: its names, its text definition and its cross-references.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::bag::{Bag, Key, Rarity, bags, distinct};
use super::catalog::{Catalog, Pair};
use super::fingerprint::{fingerprint, mix};
use super::words::{letter_triples, name_stems, spelling, stems, title, without_gloss};
use crate::ontology::Entity;
use crate::term::TermId;

const MAX_NAMES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scope {
    Label,
    Exact,
    Loose,
}

pub(super) struct Name {
    pub scope: Scope,
    pub words: Bag,
    pub spelling: Key,
}

impl Name {
    pub fn cosine(&self, other: &Self) -> f32 {
        if self.spelling == other.spelling { 1.0 } else { self.words.cosine(&other.words) }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.spelling == other.spelling || self.words.keys().eq(other.words.keys())
    }
}

#[derive(Default)]
pub(super) struct Wording {
    /// The label comes first, and the loose synonyms last.
    pub names: Box<[Name]>,
    /// Those of all names.
    pub words: Bag,
    /// The letter triples of the label.
    pub letters: Bag,
    pub text: Bag,
    pub references: Bag,
    /// The prefixes of the cross-references.
    pub sources: Box<[Key]>,
}

impl Wording {
    /// The words of the label.
    pub fn label(&self) -> Option<&Bag> {
        self.names.first().map(|name| &name.words)
    }
}

pub(super) struct Lexicon {
    wordings: Vec<Wording>,
    /// Of the words of names.
    pub rarity: Rarity,
    /// By [`difference`], the number of classes with two names that differ so.
    alternations: FxHashMap<u64, u32>,
}

/// A key for the words in which two names differ, in either order.
pub(super) fn difference(one: &Bag, other: &Bag) -> u64 {
    let own = |one: &Bag, other| mix(one.without(other).map(|word| u64::from(word.0)).sum());
    own(one, other).wrapping_add(own(other, one))
}

fn names(entity: &Entity) -> impl Iterator<Item = (Scope, &str)> {
    let synonyms =
        |is_exact| entity.synonyms.iter().filter(move |name| name.is_exact == is_exact).map(|name| &*name.text);
    let others = entity.labels.iter().skip(1).map(|label| &**label).chain(title(entity).and_then(without_gloss));
    let exact = others.chain(synonyms(true)).map(|name| (Scope::Exact, name));
    let label = title(entity).map(|label| (Scope::Label, label));
    label.into_iter().chain(exact).chain(synonyms(false).map(|name| (Scope::Loose, name))).take(MAX_NAMES)
}

impl Lexicon {
    pub fn new(catalog: &Catalog) -> Self {
        let usable = |class| catalog.is_usable(class).then(|| catalog.entity(class));
        let entities: Vec<Option<&Entity>> = [None].into_iter().chain(catalog.classes().map(usable)).collect();
        let each = |keys: &(dyn Fn(&Entity) -> Option<Vec<Key>> + Sync)| -> Vec<Vec<Key>> {
            entities.par_iter().map(|entity| entity.and_then(keys).unwrap_or_default()).collect()
        };
        let read = |(scope, name)| Some((scope, name_stems(name), spelling(name))).filter(|name| !name.1.is_empty());
        let all_names: Vec<Vec<_>> = entities
            .par_iter()
            .map(|entity| entity.iter().flat_map(|entity| names(entity)).filter_map(read).collect())
            .collect();
        let words: Vec<Vec<Key>> =
            all_names.par_iter().map(|names| distinct(names.iter().flat_map(|name| &name.1).copied())).collect();
        let rarity = Rarity::new(words.iter());
        let letters = bags(each(&|entity| title(entity).map(letter_triples)));
        let texts = bags(each(&|entity| entity.text_definition.as_deref().map(stems)));
        let key = |text: &str| fingerprint(text) as Key;
        let references = bags(each(&|entity| Some(distinct(entity.cross_references.iter().map(|text| key(text))))));
        let source = |text: &str| Some(key(text.split_once(':')?.0));
        let sources = each(&|entity| Some(distinct(entity.cross_references.iter().filter_map(|text| source(text)))));
        let name = |(scope, words, spelling): (_, Vec<_>, _)| Name { scope, words: rarity.bag(&words), spelling };
        let wordings: Vec<Wording> = (all_names, words, letters, texts, references, sources)
            .into_par_iter()
            .map(|(names, words, letters, text, references, sources)| Wording {
                names: names.into_iter().map(name).collect(),
                words: rarity.bag(&words),
                letters,
                text,
                references,
                sources: sources.into(),
            })
            .collect();
        let mut alternations = FxHashMap::default();
        for Wording { names, .. } in &wordings {
            let others = names.iter().skip(1).filter(|name| name.scope == Scope::Exact);
            others.for_each(|name| *alternations.entry(difference(&names[0].words, &name.words)).or_default() += 1);
        }
        Self { wordings, rarity, alternations }
    }

    pub fn wording(&self, class: TermId) -> &Wording {
        &self.wordings[usize::from(class)]
    }

    /// The difference between the labels of two classes.
    pub fn difference(&self, [one, other]: Pair) -> Option<u64> {
        Some(difference(self.wording(one).label()?, self.wording(other).label()?))
    }

    /// How many classes have a label and an exact synonym with this difference.
    pub fn alternations(&self, difference: u64) -> u32 {
        self.alternations.get(&difference).copied().unwrap_or(0)
    }

    pub fn cosines(&self, pair: Pair) -> Cosines {
        let [one, other] = pair.map(|class| self.wording(class));
        let [some, others] = [one, other].map(|own| own.names.iter().take_while(|name| name.scope < Scope::Loose));
        let closest = some.flat_map(|one| others.clone().map(|other| one.cosine(other))).fold(0.0, f32::max);
        let has_one_name_each = one.names.len() == 1 && other.names.len() == 1;
        let words = if has_one_name_each { closest } else { one.words.cosine(&other.words) };
        let has_texts = !one.text.is_empty() && !other.text.is_empty();
        Cosines {
            closest,
            spread: words + one.letters.cosine(&other.letters),
            texts: has_texts.then(|| one.text.cosine(&other.text)),
        }
    }

    pub fn likeness(&self, pair: Pair) -> f32 {
        self.cosines(pair).likeness()
    }
}

/// How alike two classes are worded.
#[derive(Clone, Copy)]
pub(super) struct Cosines {
    /// That of their closest labels or exact synonyms.
    pub closest: f32,
    /// That of the words of all their names, plus that of the letter triples of their labels.
    pub spread: f32,
    pub texts: Option<f32>,
}

impl Cosines {
    /// A plain mean, from 0 to 1. It needs no model, so it can choose candidates and be evidence for other pairs.
    pub fn likeness(self) -> f32 {
        let names = 2.0 * self.closest + self.spread;
        self.texts.map_or(names / 4.0, |texts| (names + texts) / 5.0)
    }
}
