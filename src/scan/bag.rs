//! Sets of words or other keys, each weighted by its rarity.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// The hash of a word, a letter triple or a term.
pub(super) type Key = u32;

/// The keys sorted, each once.
pub(super) fn distinct(keys: impl IntoIterator<Item = Key>) -> Vec<Key> {
    let mut keys: Vec<Key> = keys.into_iter().collect();
    keys.sort_unstable();
    keys.dedup();
    keys
}

/// The inverse document frequency of each key.
pub(super) struct Rarity(FxHashMap<Key, f32>);

impl Rarity {
    /// Each document has a key once.
    pub fn new<'a>(documents: impl Iterator<Item = &'a Vec<Key>>) -> Self {
        let (mut counts, mut total) = (FxHashMap::<Key, f32>::default(), 1.0);
        for document in documents.filter(|document| !document.is_empty()) {
            document.iter().for_each(|&key| *counts.entry(key).or_default() += 1.0);
            total += 1.0;
        }
        counts.values_mut().for_each(|count| *count = (1.0 + total / *count).ln());
        Self(counts)
    }

    /// `keys` are sorted and distinct.
    pub fn bag(&self, keys: &[Key]) -> Bag {
        let entries: Box<[_]> = keys.iter().map(|key| (*key, self.0.get(key).copied().unwrap_or(0.0))).collect();
        Bag { norm: entries.iter().map(|entry| entry.1 * entry.1).sum::<f32>().sqrt(), entries }
    }
}

/// One bag for each document, with the rarity that its keys have among them.
pub(super) fn bags(documents: Vec<Vec<Key>>) -> Vec<Bag> {
    let rarity = Rarity::new(documents.iter());
    documents.into_par_iter().map(|keys| rarity.bag(&keys)).collect()
}

#[derive(Clone, Default)]
pub(super) struct Bag {
    entries: Box<[(Key, f32)]>,
    norm: f32,
}

impl Bag {
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn entries(&self) -> &[(Key, f32)] {
        &self.entries
    }

    pub fn keys(&self) -> impl Iterator<Item = Key> + Clone {
        self.entries.iter().map(|entry| entry.0)
    }

    pub fn contains(&self, key: Key) -> bool {
        self.entries.binary_search_by_key(&key, |entry| entry.0).is_ok()
    }

    /// A hash of the whole set.
    pub fn sum(&self) -> Key {
        self.keys().fold(0, Key::wrapping_add)
    }

    pub fn without(&self, other: &Self) -> impl Iterator<Item = (Key, f32)> + Clone {
        self.entries.iter().copied().filter(|entry| !other.contains(entry.0))
    }

    /// From 0 to 1. It is 0 if a bag is empty.
    pub fn cosine(&self, other: &Self) -> f32 {
        let (mut product, mut left, mut right) = (0.0, 0, 0);
        while let (Some(one), Some(other)) = (self.entries.get(left), other.entries.get(right)) {
            product += if one.0 == other.0 { one.1 * other.1 } else { 0.0 };
            left += usize::from(one.0 <= other.0);
            right += usize::from(other.0 <= one.0);
        }
        if product > 0.0 { (product / (self.norm * other.norm)).min(1.0) } else { 0.0 }
    }
}

/// The share of `entries`, by weight, whose keys pass `test`.
pub(super) fn share(entries: impl Iterator<Item = (Key, f32)>, test: impl Fn(Key) -> bool) -> Option<f32> {
    let add = |(passed, all), (key, weight)| (passed + if test(key) { weight } else { 0.0 }, all + weight);
    let (passed, all): (f32, f32) = entries.fold((0.0, 0.0), add);
    (all > 0.0).then(|| passed / all)
}
