//! For each of many items, the others that share its rarest keys. An inverted index finds them in linear time.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::bag::Key;
use super::sides::{Side, Sides};
use crate::limits::{Budget, Reason};
use crate::term::TermId;

/// A class, or one of its definitions.
pub(super) struct Item {
    pub class: TermId,
    /// Sorted and distinct.
    pub keys: Vec<Key>,
}

pub(super) struct Effort {
    /// Each item reads this many entries of the index, rarest keys first.
    pub entries: usize,
    pub neighbours: usize,
}

/// For each item, the positions of its neighbours on the opposite side.
pub(super) fn neighbours(
    items: &[Item],
    sides: &Sides,
    effort: Effort,
    budget: &Budget,
) -> Result<Vec<Vec<u32>>, Reason> {
    let slot = |key: Key, side: Side| u64::from(key) << 1 | side as u64;
    let entries = items.iter().zip(0_u32..).flat_map(|(Item { class, keys }, position)| {
        keys.iter().map(move |&key| (slot(key, sides.of(*class)), position))
    });
    let mut entries: Vec<(u64, u32)> = entries.collect();
    entries.par_sort_unstable();
    let holders: Vec<u32> = entries.iter().map(|entry| entry.1).collect();
    let (mut index, mut start) = (FxHashMap::default(), 0);
    for group in entries.chunk_by(|one, other| one.0 == other.0) {
        // On one side, a key that one item has leads nowhere.
        if group.len() > 1 || sides.are_two() {
            index.insert(group[0].0, &holders[start..start + group.len()]);
        }
        start += group.len();
    }
    drop(entries);
    let find = |scores: &mut FxHashMap<u32, f32>, Item { class, keys }: &Item| {
        budget.check()?;
        let mut lists: Vec<&[u32]> =
            keys.iter().filter_map(|&key| index.get(&slot(key, sides.opposite(*class))).copied()).collect();
        lists.sort_by_key(|holders| holders.len());
        let mut read = 0;
        for (position, holders) in lists.into_iter().enumerate() {
            read += holders.len();
            if read > effort.entries && position > 0 {
                break;
            }
            let weight = (1.0 + items.len() as f32 / holders.len() as f32).ln();
            holders.iter().take(effort.entries).for_each(|&other| *scores.entry(other).or_default() += weight);
        }
        let others = scores.drain().map(|(other, score)| (score, other, &items[other as usize]));
        // An item with many keys shares some with everything.
        let mut ranked: Vec<(f32, u32)> = others
            .filter(|(.., item)| item.class != *class)
            .map(|(score, other, item)| (score / (item.keys.len() as f32).sqrt(), other))
            .collect();
        if ranked.len() > effort.neighbours {
            ranked.select_nth_unstable_by(effort.neighbours, |one, other| {
                other.0.total_cmp(&one.0).then(one.1.cmp(&other.1))
            });
        }
        Ok(ranked.iter().take(effort.neighbours).map(|entry| entry.1).collect())
    };
    items.par_iter().map_init(FxHashMap::default, find).collect()
}
