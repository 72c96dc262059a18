//! Maps and sets with terms as keys.
//!
//! Terms that are used together have ids that lie close together. A hash table would scatter them, and a large
//! problem would then spend most of its time waiting for memory.

use std::ops::Index;

use rustc_hash::FxHashMap;

use super::TermId;

/// The array may take this many bytes for each entry, and a few more to begin with.
const BYTES_PER_ENTRY: usize = 128;
const FREE_BYTES: usize = 512;

/// An array by id where the keys are dense enough, and a hash table for the others.
///
/// So its cost follows the number of entries, also in a store with millions of terms.
#[derive(Clone)]
pub(crate) struct TermMap<V> {
    dense: Vec<Option<V>>,
    /// The entries past the end of `dense`.
    sparse: FxHashMap<TermId, V>,
    /// One more than the greatest key so far.
    bound: usize,
    len: usize,
}

impl<V> Default for TermMap<V> {
    fn default() -> Self {
        Self { dense: Vec::new(), sparse: FxHashMap::default(), bound: 0, len: 0 }
    }
}

impl<V> TermMap<V> {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn get(&self, key: &TermId) -> Option<&V> {
        match self.dense.get(usize::from(*key)) {
            Some(slot) => slot.as_ref(),
            None => self.sparse.get(key),
        }
    }

    pub fn contains_key(&self, key: &TermId) -> bool {
        self.get(key).is_some()
    }

    pub fn insert(&mut self, key: TermId, value: V) -> Option<V> {
        self.make_room(key);
        let old = match self.dense.get_mut(usize::from(key)) {
            Some(slot) => slot.replace(value),
            None => self.sparse.insert(key, value),
        };
        self.len += usize::from(old.is_none());
        old
    }

    /// The value of `key`, which `first` gives if there is none yet.
    pub fn get_or_insert_with(&mut self, key: TermId, first: impl FnOnce() -> V) -> &mut V {
        self.make_room(key);
        let counted = || {
            self.len += 1;
            first()
        };
        match self.dense.get_mut(usize::from(key)) {
            Some(slot) => slot.get_or_insert_with(counted),
            None => self.sparse.entry(key).or_insert_with(counted),
        }
    }

    pub fn remove(&mut self, key: &TermId) -> Option<V> {
        let old = self.dense.get_mut(usize::from(*key)).map_or_else(|| self.sparse.remove(key), Option::take);
        self.len -= usize::from(old.is_some());
        old
    }

    pub fn retain(&mut self, mut keeps: impl FnMut(&TermId, &V) -> bool) {
        let dropped: Vec<TermId> = self.iter().filter(|(key, value)| !keeps(key, value)).map(|(key, _)| key).collect();
        dropped.iter().for_each(|key| _ = self.remove(key));
    }

    pub fn clear(&mut self) {
        self.dense.clear();
        (self.sparse, self.bound, self.len) = Default::default();
    }

    /// The order is the same in every run, but it is not that of the ids.
    pub fn iter(&self) -> impl Iterator<Item = (TermId, &V)> {
        let dense = self.dense.iter().enumerate().filter_map(|(id, slot)| Some((id.into(), slot.as_ref()?)));
        dense.chain(self.sparse.iter().map(|(&key, value)| (key, value)))
    }

    pub fn keys(&self) -> impl Iterator<Item = TermId> {
        self.iter().map(|(key, _)| key)
    }

    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.iter().map(|(_, value)| value)
    }

    #[inline]
    fn make_room(&mut self, key: TermId) {
        if usize::from(key) >= self.dense.len() {
            self.bound = self.bound.max(usize::from(key) + 1);
            if self.bound * size_of::<Option<V>>() <= FREE_BYTES + BYTES_PER_ENTRY * self.len {
                self.grow();
            }
        }
    }

    fn grow(&mut self) {
        self.dense.resize_with(self.bound.next_multiple_of(32), || None);
        for (key, value) in std::mem::take(&mut self.sparse) {
            self.dense[usize::from(key)] = Some(value);
        }
    }
}

impl<V: Copy> TermMap<V> {
    pub fn pairs(&self) -> impl Iterator<Item = (TermId, V)> {
        self.iter().map(|(key, &value)| (key, value))
    }
}

impl<V> Index<&TermId> for TermMap<V> {
    type Output = V;

    fn index(&self, key: &TermId) -> &V {
        self.get(key).expect("the term is a key of the map")
    }
}

impl<V> Extend<(TermId, V)> for TermMap<V> {
    fn extend<I: IntoIterator<Item = (TermId, V)>>(&mut self, entries: I) {
        entries.into_iter().for_each(|(key, value)| _ = self.insert(key, value));
    }
}

impl<V> FromIterator<(TermId, V)> for TermMap<V> {
    fn from_iter<I: IntoIterator<Item = (TermId, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.extend(entries);
        map
    }
}

/// A set of terms, stored like a [`TermMap`].
#[derive(Clone, Default)]
pub(crate) struct TermSet(TermMap<()>);

impl TermSet {
    pub fn contains(&self, term: &TermId) -> bool {
        self.0.contains_key(term)
    }

    /// Returns whether the term is new.
    pub fn insert(&mut self, term: TermId) -> bool {
        self.0.insert(term, ()).is_none()
    }

    pub fn iter(&self) -> impl Iterator<Item = TermId> {
        self.0.keys()
    }
}

impl FromIterator<TermId> for TermSet {
    fn from_iter<I: IntoIterator<Item = TermId>>(terms: I) -> Self {
        Self(terms.into_iter().map(|term| (term, ())).collect())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn a_map_agrees_with_a_tree_while_it_turns_dense() {
        let (mut map, mut tree) = (TermMap::default(), BTreeMap::new());
        let mut forms = Vec::new();
        for step in 0..4_000_usize {
            let key = TermId::from(step * step % (5_003 + step));
            match step % 4 {
                0 => assert_eq!(map.remove(&key), tree.remove(&key)),
                1 => assert_eq!(map.get_or_insert_with(key, || step), tree.entry(key).or_insert(step)),
                _ => assert_eq!(map.insert(key, step), tree.insert(key, step)),
            }
            assert_eq!((map.len(), map.get(&key)), (tree.len(), tree.get(&key)));
            forms.push(map.sparse.is_empty());
        }
        assert!(forms[..100].contains(&false) && forms.ends_with(&[true]));
        map.retain(|_, step| step % 3 == 0);
        tree.retain(|_, step| *step % 3 == 0);
        assert_eq!(map.pairs().collect::<BTreeMap<_, _>>(), tree);
    }

    #[test]
    fn a_far_key_takes_no_array() {
        let map: TermMap<u8> = [(TermId::from(0), 1), (TermId::from(50_000_000), 2)].into_iter().collect();
        assert_eq!((map.dense.len(), map[&TermId::from(50_000_000)]), (32, 2));
    }
}
