//! Which definitions are worth comparing. An index of rare shared features finds them, in linear time.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::catalog::{Catalog, Entry, fingerprint, mix};
use super::words::{Lexicon, union};
use crate::term::{Bindings, TermId, Terms};

/// Each definition reads this many index entries, rarest features first, and keeps this many partners.
const READ_PER_DEFINITION: usize = 1_500;
const PARTNERS: usize = 40;
/// Shapes are made only for definitions with at most this many names.
const MAX_BLANKS: usize = 12;

type Feature = u64;

/// What a duplicate of `entry` is likely to share with it.
fn features(catalog: &Catalog, lexicon: &Lexicon, Entry { class, body }: Entry) -> Vec<Feature> {
    let names = catalog.names_in(body);
    let mut features: Vec<Feature> =
        catalog.terms.subterms([body]).into_iter().map(|part| catalog.fingerprint(part)).collect();
    for &name in &names {
        // A duplicate may spell out what a name means, by its superclasses or in its words.
        let told = catalog.class(name).told.iter().filter(|_| catalog.class(name).is_primitive);
        let defined = catalog.class(name).definitions.iter().flat_map(|&body| catalog.terms.conjuncts(body));
        features.extend(told.chain(defined).map(|&above| catalog.fingerprint(above)));
        features.extend(lexicon.label(name));
    }
    let blanked = |&name: &TermId| catalog.instance_fingerprint(body, &Bindings::from_iter([(name, Terms::top())]));
    features.extend(names.iter().filter(|_| names.len() <= MAX_BLANKS).map(blanked).map(mix));
    features.extend(catalog.class(class).told.iter().map(|&above| catalog.fingerprint(above)));
    features.push(catalog.fingerprint(class));
    features.extend(
        lexicon
            .names(class)
            .iter()
            .flat_map(|name| name.iter().copied().chain([name.iter().fold(1, |all, word| mix(all ^ word))])),
    );
    features.extend(catalog.entity(class).cross_references.iter().map(|reference| fingerprint(reference)));
    features.extend(
        catalog
            .terms
            .conjuncts(body)
            .iter()
            .filter_map(|&atom| catalog.terms.as_apply(atom))
            .map(|(role, _)| fingerprint(&catalog.signature.role(role).id)),
    );
    union(features).into_vec()
}

/// Pairs of entries that `is_wanted` accepts, each once and sorted.
pub(super) fn pairs(
    catalog: &Catalog,
    lexicon: &Lexicon,
    is_wanted: impl Fn(Entry, Entry) -> bool + Sync,
) -> Vec<[u32; 2]> {
    let all: Vec<Vec<Feature>> = catalog.entries.par_iter().map(|&entry| features(catalog, lexicon, entry)).collect();
    let mut index = FxHashMap::<Feature, Vec<u32>>::default();
    for (entry, features) in (0..).zip(&all) {
        features.iter().for_each(|&feature| index.entry(feature).or_default().push(entry));
    }
    let partners = |(entry, features): (usize, &Vec<Feature>)| {
        let mut postings: Vec<&[u32]> = features.iter().map(|feature| &index[feature][..]).collect();
        postings.sort_by_key(|holders| holders.len());
        let (mut scores, mut read) = (FxHashMap::<u32, f64>::default(), 0);
        for holders in postings.into_iter().take_while(|holders| {
            read += holders.len();
            read <= READ_PER_DEFINITION
        }) {
            let weight = (1.0 + all.len() as f64 / holders.len() as f64).ln();
            holders.iter().for_each(|&other| *scores.entry(other).or_default() += weight);
        }
        let wanted =
            scores.into_iter().filter(|&(other, _)| is_wanted(catalog.entries[entry], catalog.entries[other as usize]));
        // A definition with many features shares some with everything.
        let mut ranked: Vec<(f64, u32)> =
            wanted.map(|(other, score)| (score / (all[other as usize].len() as f64).sqrt(), other)).collect();
        if ranked.len() > PARTNERS {
            ranked.select_nth_unstable_by(PARTNERS, |one, other| other.0.total_cmp(&one.0).then(one.1.cmp(&other.1)));
        }
        ranked.into_iter().take(PARTNERS).map(move |(_, other)| [other.min(entry as u32), other.max(entry as u32)])
    };
    let mut pairs: Vec<[u32; 2]> = all.par_iter().enumerate().flat_map_iter(partners).collect();
    pairs.par_sort_unstable();
    pairs.dedup();
    pairs
}
