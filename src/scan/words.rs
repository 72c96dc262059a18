//! From a label or a text to its word stems and letter triples.

use rust_stemmers::{Algorithm, Stemmer};

use super::bag::{Key, distinct};
use super::fingerprint::{fingerprint, mix};
use crate::ontology::{Entity, local_name};

/// They only serve the word order, which is ignored.
const FUNCTION_WORDS: [&str; 2] = ["of", "the"];

/// Lower-case words. They end at punctuation, inside `camelCase`, and between letters and digits. A `+` is a word,
/// and a prime belongs to its number.
fn split(text: &str) -> Vec<String> {
    let (mut words, mut previous) = (Vec::<String>::new(), ' ');
    for character in text.chars() {
        let goes_on = ((character.is_numeric() || character == '\'') && previous.is_numeric())
            || (character.is_alphabetic() && previous.is_alphabetic())
                && !(character.is_uppercase() && previous.is_lowercase());
        match words.last_mut() {
            Some(word) if goes_on => word.extend(character.to_lowercase()),
            _ if character.is_alphanumeric() || character == '+' => words.push(character.to_lowercase().collect()),
            _ => {}
        }
        previous = character;
    }
    words
}

/// The key of a word's stem. Its last bit is [`is_numeral`].
fn stem(word: &str) -> Key {
    let is_numeral =
        word.chars().count() == 1 || word.starts_with(char::is_numeric) || word.chars().all(|c| "ivx".contains(c));
    (fingerprint(&if is_numeral { word.into() } else { Stemmer::create(Algorithm::English).stem(word) }) as Key) << 1
        | Key::from(is_numeral)
}

/// Whether the word may number a series: it is a number, a single letter or a Roman numeral.
pub(super) fn is_numeral(word: Key) -> bool {
    word & 1 == 1
}

/// The stems of `text`, sorted and distinct.
pub(super) fn stems(text: &str) -> Vec<Key> {
    distinct(split(text).iter().filter(|word| !FUNCTION_WORDS.contains(&word.as_str())).map(|word| stem(word)))
}

/// The same for a name. Two hyphenated compounds count as words too, which tells `A-low B-high` from `A-high B-low`.
pub(super) fn name_stems(name: &str) -> Vec<Key> {
    let compounds = name.split_whitespace().filter(|part| part.contains('-'));
    if compounds.clone().count() < 2 {
        return stems(name);
    }
    distinct(stems(name).into_iter().chain(compounds.map(|part| stem(&split(part).concat()))))
}

/// A key that two names share if they differ only in case, spaces and punctuation.
pub(super) fn spelling(name: &str) -> Key {
    fingerprint(&split(name).concat()) as Key
}

pub(super) fn letter_triples(name: &str) -> Vec<Key> {
    let letters: Vec<u64> = format!(" {} ", split(name).join(" ")).chars().map(u64::from).collect();
    distinct(letters.windows(3).map(|triple| mix(triple[0] << 42 | triple[1] << 21 | triple[2]) as Key))
}

/// The label, or else a local name that is no mere number.
pub(super) fn title(entity: &Entity) -> Option<&str> {
    entity.label().or(Some(local_name(&entity.id)).filter(|name| name.chars().filter(char::is_ascii_digit).count() < 3))
}

/// `bank` for `bank (of a river)`.
pub(super) fn without_gloss(label: &str) -> Option<&str> {
    Some(label.strip_suffix(')')?.rsplit_once(" (")?.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inflection_order_and_punctuation_do_not_matter() {
        assert_eq!(name_stems("secretion of the IL4 proteins"), name_stems("IL-4 protein secreted"));
        assert_eq!(spelling("Ground water"), spelling("groundwater"));
        assert_ne!(name_stems("A-low B-high"), name_stems("A-high B-low"));
        assert_ne!(spelling("CD4+ cell"), spelling("CD4- cell"));
    }
}
