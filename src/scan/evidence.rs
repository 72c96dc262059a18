//! What speaks for a proposal, and what against. The weights add up like log-odds.
//!
//! Nothing here knows a vocabulary. What a word means is learnt from how the scanned ontology uses it.

use super::catalog::Catalog;
use super::check::Consequences;
use super::proposal::{Pair, Proposal};
use super::words::{Lexicon, Phrase, split, title, union, without, word};
use crate::term::TermId;

/// At most this many pairs of a proposal are weighed.
const MAX_WEIGHED: usize = 12;

/// A kind of evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum EvidenceKind {
    /// The labels and synonyms of the two classes.
    Names,
    /// Their text definitions.
    Texts,
    /// Their cross-references.
    References,
    /// The words of a variable against those of its value.
    Meaning,
    /// Whether a value has the told superclasses of its variable.
    Superclasses,
    /// How much the definitions share, and how much must be assumed.
    Structure,
    /// How many uses of the variables have a counterpart.
    Support,
    /// Whether the ontology uses the differing words as synonyms or as opposites.
    Contrast,
    /// Whether one class is below the other already.
    Hierarchy,
    /// What else the edit makes equivalent.
    Collapse,
}

impl EvidenceKind {
    pub(crate) const NAMES: [(&str, Self); 10] = [
        ("names", Self::Names),
        ("texts", Self::Texts),
        ("references", Self::References),
        ("meaning", Self::Meaning),
        ("superclasses", Self::Superclasses),
        ("structure", Self::Structure),
        ("support", Self::Support),
        ("contrast", Self::Contrast),
        ("hierarchy", Self::Hierarchy),
        ("collapse", Self::Collapse),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// One observation, with its size where it has one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sign {
    AlikeNames(f64),
    SameName,
    AlikeTexts(f64),
    SharedReference,
    OtherReferences,
    AlikeMeaning(f64),
    Described(f64),
    Fits(f64),
    Siblings,
    Equivalent,
    Declared,
    SharedParts(f64),
    Variables(usize),
    SpeltOut,
    Counterparts(usize, usize),
    Synonymous(usize),
    Contrasted(usize),
    Rivals(usize),
    Numbered,
    Qualified,
    HalfHolds,
    Narrows,
    Collapses(usize),
}

impl Sign {
    pub fn kind(self) -> EvidenceKind {
        match self {
            Self::AlikeNames(_) | Self::SameName => EvidenceKind::Names,
            Self::AlikeTexts(_) => EvidenceKind::Texts,
            Self::SharedReference | Self::OtherReferences => EvidenceKind::References,
            Self::AlikeMeaning(_) | Self::Described(_) => EvidenceKind::Meaning,
            Self::Fits(_) | Self::Siblings => EvidenceKind::Superclasses,
            Self::Equivalent | Self::Declared | Self::SharedParts(_) | Self::Variables(_) | Self::SpeltOut => {
                EvidenceKind::Structure
            }
            Self::Counterparts(..) => EvidenceKind::Support,
            Self::Synonymous(_) | Self::Contrasted(_) | Self::Rivals(_) | Self::Numbered | Self::Qualified => {
                EvidenceKind::Contrast
            }
            Self::HalfHolds => EvidenceKind::Hierarchy,
            Self::Narrows | Self::Collapses(_) => EvidenceKind::Collapse,
        }
    }

    pub fn weight(self) -> f64 {
        let log = |count: usize| (1.0 + count as f64).ln();
        match self {
            Self::AlikeNames(likeness) => 4.0 * (likeness - 0.5).max(-0.25),
            Self::SameName => 3.0,
            Self::AlikeTexts(likeness) => 2.0 * (likeness - 0.5),
            Self::SharedReference => 2.0,
            Self::OtherReferences => -1.0,
            Self::AlikeMeaning(likeness) => 3.0 * (likeness - 0.4).max(-0.2),
            Self::Described(share) => 2.0 * (share - 0.3),
            Self::Fits(share) => 2.0 * (share - 0.5),
            Self::Siblings => -1.5,
            Self::Equivalent => 4.0,
            Self::Declared => -8.0,
            Self::SharedParts(share) => 1.5 * (share - 0.5),
            Self::Variables(count) => -1.5 * (count - 1) as f64,
            Self::SpeltOut => 4.0,
            Self::Counterparts(matched, uses) => {
                // A few parallel pairs hint at one duplicate vocabulary. Very many are a design.
                0.7 * log(matched.min(6) - 1) * matched as f64 / uses as f64
                    - 1.5 * (matched as f64 / 8.0).ln().max(0.0)
            }
            Self::Synonymous(count) => 1.5 * log(count.min(3)),
            Self::Contrasted(count) => -log(count),
            Self::Rivals(count) => -log(count),
            Self::Numbered => -3.0,
            Self::Qualified => -1.5,
            Self::HalfHolds => 1.5,
            Self::Narrows => -3.0,
            Self::Collapses(count) => -log(count),
        }
    }

    pub fn describe(self) -> String {
        let percent = |share: f64| format!("{:.0}%", 100.0 * share);
        match self {
            Self::AlikeNames(likeness) => format!("their names are {} alike", percent(likeness)),
            Self::SameName => "they have a label or synonym in common".to_owned(),
            Self::AlikeTexts(likeness) => format!("their text definitions are {} alike", percent(likeness)),
            Self::SharedReference => "they have a cross-reference in common".to_owned(),
            Self::OtherReferences => "they refer to different entries of one source".to_owned(),
            Self::AlikeMeaning(likeness) => {
                format!("the variable's name is {} like the names in its value", percent(likeness))
            }
            Self::Described(share) => {
                format!("what is written of the variable has {} of its value's words", percent(share))
            }
            Self::Fits(share) => format!("the value has {} of the variable's told superclasses", percent(share)),
            Self::Siblings => "the variable and its value are told to be siblings".to_owned(),
            Self::Equivalent => "the ontology entails that they are equivalent".to_owned(),
            Self::Declared => "an axiom declares them equivalent".to_owned(),
            Self::SharedParts(share) => format!("their definitions share {} of their names", percent(share)),
            Self::Variables(count) => format!("it takes {count} assumptions"),
            Self::SpeltOut => {
                "the value reads as the variable's missing definition: its told superclass, narrowed down".to_owned()
            }
            Self::Counterparts(matched, uses) => {
                format!("{matched} of the {uses} definitions that could have a counterpart do")
            }
            Self::Synonymous(count) => {
                format!("the differing words alternate in the synonyms of other classes ({count})")
            }
            Self::Contrasted(count) => format!("the differing words tell other classes apart too ({count})"),
            Self::Rivals(count) => format!("other proposals for the same classes are about as good ({count})"),
            Self::Numbered => "their labels differ in a number or a letter".to_owned(),
            Self::Qualified => "one label adds a qualifier to the other".to_owned(),
            Self::HalfHolds => "one is below the other already, under another word".to_owned(),
            Self::Narrows => "the edit would narrow a class to one of its subclasses".to_owned(),
            Self::Collapses(count) => format!("it also makes other classes equivalent ({count})"),
        }
    }
}

/// Signs, each with the share of the pairs or variables that show it.
pub(super) type Signs = Vec<(Sign, f64)>;

pub(super) struct Scales<'a> {
    pub catalog: &'a Catalog<'a>,
    pub lexicon: &'a Lexicon,
    pub ignored: &'a [EvidenceKind],
}

impl Scales<'_> {
    pub fn counts(&self, sign: Sign) -> bool {
        !self.ignored.contains(&sign.kind())
    }

    pub fn total(&self, signs: impl IntoIterator<Item = (Sign, f64)>) -> f64 {
        signs.into_iter().filter(|(sign, _)| self.counts(*sign)).map(|(sign, share)| sign.weight() * share).sum()
    }

    /// The signs of a proposal by itself.
    pub fn weigh(&self, proposal: &Proposal, consequences: Option<&Consequences>) -> Signs {
        let catalog = self.catalog;
        // A pair that fewer variables would merge is no reason to assume all of them.
        let needs_all = |pair: &&Pair| {
            let bodies = pair.iter().flat_map(|&class| &catalog.class(class).definitions);
            let names: Vec<TermId> = bodies.flat_map(|&body| catalog.names_in(body)).collect();
            proposal.values.len() < 2 || proposal.values.iter().all(|(name, _)| names.contains(name))
        };
        let mut pairs: Vec<&Pair> = proposal.pairs.iter().filter(needs_all).collect();
        pairs.extend(proposal.pairs.first().filter(|_| pairs.is_empty()));
        let of_pair = |&&pair: &&Pair| [self.of_pair(pair), self.of_wording(pair, &proposal.pairs)].concat();
        let mut signs = average(pairs.iter().step_by(pairs.len().div_ceil(MAX_WEIGHED).max(1)).map(of_pair).collect());
        let of_value = |&(name, value): &(TermId, TermId)| self.of_value(name, catalog.terms.conjuncts(value));
        signs.extend(average(proposal.values.iter().map(of_value).collect()));
        let uses = |term| catalog.names_in(term).iter().map(|&name| catalog.class(name).users.len()).min().unwrap_or(0);
        let uses = proposal.values.iter().map(|&(name, value)| (uses(name) + uses(value)).div_ceil(2)).min();
        let collapsed = proposal.pairs.len() - pairs.len() + consequences.map_or(0, |found| found.collapsed.len());
        let overall = match uses {
            None => vec![Sign::Equivalent],
            Some(uses) => vec![
                Sign::Variables(proposal.values.len()),
                Sign::Counterparts(pairs.len(), uses.max(pairs.len())),
                Sign::Collapses(collapsed),
            ],
        };
        signs.extend(overall.into_iter().map(|sign| (sign, 1.0)));
        signs
    }

    /// The signs that are cheap enough for every candidate.
    pub fn of_pair(&self, [one, other]: Pair) -> Vec<Sign> {
        let (catalog, lexicon) = (self.catalog, self.lexicon);
        let mut signs =
            Vec::from_iter(lexicon.likeness(lexicon.names(one), lexicon.names(other)).map(Sign::AlikeNames));
        let is_same = lexicon.names(one).iter().any(|name| lexicon.names(other).contains(name));
        signs.extend(is_same.then_some(Sign::SameName));
        signs.extend(lexicon.text_likeness(one, other).map(Sign::AlikeTexts));
        let references = [one, other].map(|class| &catalog.entity(class).cross_references);
        let source = |reference: &'_ str| reference.split_once(':').map(|(source, _)| source.to_owned());
        if references[0].iter().any(|reference| references[1].contains(reference)) {
            signs.push(Sign::SharedReference);
        } else if references[0]
            .iter()
            .filter_map(|one| source(one))
            .any(|one| references[1].iter().any(|other| other.starts_with(&one)))
        {
            signs.push(Sign::OtherReferences);
        }
        if let [Some(&first), Some(&second)] = [one, other].map(|class| catalog.class(class).definitions.first()) {
            let names = [first, second].map(|body| catalog.names_in(body));
            let shared = names[0].iter().filter(|name| names[1].contains(name)).count();
            signs.push(Sign::SharedParts(shared as f64 / names[0].len().min(names[1].len()).max(1) as f64));
        }
        let labels = [one, other].map(|class| lexicon.label(class));
        let own = [0, 1].map(|side| without(labels[side], labels[1 - side]));
        let is_related = catalog.is_below(one, other) != catalog.is_below(other, one);
        if !is_same && !labels[0].is_empty() && !labels[1].is_empty() {
            let is_qualified = own.iter().any(|words| words.is_empty());
            signs.extend((is_qualified && is_related).then_some(Sign::Qualified));
            signs.extend(
                (!is_qualified && is_related && own[0].len() == own[1].len() && own[0].len() < labels[0].len())
                    .then_some(Sign::HalfHolds),
            );
            signs.extend((self.has_number(one, &own[0]) && self.has_number(other, &own[1])).then_some(Sign::Numbered));
        }
        signs
    }

    /// Whether one of `words` in the class's label numbers a series: it has a digit, or is a letter or Roman numeral.
    fn has_number(&self, class: TermId, words: &Phrase) -> bool {
        let is_number = |text: &str| {
            text.chars().count() == 1 || text.chars().any(char::is_numeric) || text.chars().all(|c| "ivx".contains(c))
        };
        let label = title(self.catalog.entity(class)).filter(|_| !words.is_empty());
        label.is_some_and(|label| split(label).iter().any(|text| is_number(text) && words.contains(&word(text))))
    }

    /// How the rest of the ontology uses the words in which the two labels differ.
    fn of_wording(&self, [one, other]: Pair, merged: &[Pair]) -> Vec<Sign> {
        let (first, second) = (self.lexicon.label(one), self.lexicon.label(other));
        if first.is_empty() || second.is_empty() || first == second {
            return Vec::new();
        }
        let own = [without(first, second), without(second, first)];
        let alternation = self.lexicon.alternation(&own[0], &own[1]);
        let distinct = alternation
            .distinct
            .iter()
            .filter(|pair| merged.binary_search(pair).is_err() && !pair.contains(&one) && !pair.contains(&other))
            .count();
        let synonymous = alternation.synonymous.iter().filter(|class| ![one, other].contains(class)).count();
        // Synonyms often just leave a word out, which says nothing about that word.
        let is_synonymous = synonymous > distinct && own.iter().all(|words| !words.is_empty());
        vec![if is_synonymous { Sign::Synonymous(synonymous) } else { Sign::Contrasted(distinct) }]
    }

    /// The signs for giving `variable` the meet of `atoms`.
    pub fn of_value(&self, variable: TermId, atoms: &[TermId]) -> Vec<Sign> {
        let (catalog, lexicon) = (self.catalog, self.lexicon);
        if atoms.iter().any(|&atom| catalog.is_below(atom, variable)) {
            return vec![Sign::Narrows];
        }
        let mut signs = Vec::from_iter(self.fit(variable, atoms).map(Sign::Fits));
        if let &[value] = atoms
            && catalog.is_class(value)
        {
            signs.extend(lexicon.likeness(lexicon.names(variable), lexicon.names(value)).map(Sign::AlikeMeaning));
            let is_shared = |above: &TermId| catalog.is_class(*above) && catalog.class(value).told.contains(above);
            signs.extend(catalog.class(variable).told.iter().any(is_shared).then_some(Sign::Siblings));
            return signs;
        }
        let words_of = |atoms: &mut dyn Iterator<Item = &TermId>| {
            union(atoms.flat_map(|&atom| catalog.names_in(atom)).flat_map(|name| lexicon.label(name)).copied())
        };
        let spelt = Some(words_of(&mut atoms.iter())).filter(|words| !words.is_empty());
        signs.extend(lexicon.likeness(lexicon.names(variable), spelt.as_slice()).map(Sign::AlikeMeaning));
        let written = union(lexicon.names(variable).iter().flatten().chain(lexicon.text(variable)).copied());
        let new_words = words_of(&mut atoms.iter().filter(|&&atom| !catalog.is_below(variable, atom)));
        signs.extend(lexicon.coverage(&new_words, &written).filter(|_| !written.is_empty()).map(Sign::Described));
        let told = &catalog.class(variable).told;
        let mut genera = atoms.iter().filter(|&&atom| catalog.is_class(atom)).peekable();
        signs.extend((genera.peek().is_some() && genera.all(|genus| told.contains(genus))).then_some(Sign::SpeltOut));
        signs
    }

    /// The share of the variable's told named superclasses that the value has, if there are any.
    pub fn fit(&self, variable: TermId, atoms: &[TermId]) -> Option<f64> {
        let told: Vec<&TermId> =
            self.catalog.class(variable).told.iter().filter(|&&above| self.catalog.is_class(above)).collect();
        let kept = told.iter().filter(|&&&above| atoms.iter().any(|&atom| self.catalog.is_below(atom, above)));
        (!told.is_empty()).then(|| kept.count() as f64 / told.len() as f64)
    }
}

/// One sign of each kind, with the share of the lists that have it.
fn average(lists: Vec<Vec<Sign>>) -> Signs {
    let mut all: Vec<Sign> = lists.concat();
    let mut signs = Signs::new();
    while let Some(&first) = all.first() {
        let same: Vec<Sign> =
            all.extract_if(.., |sign| std::mem::discriminant(sign) == std::mem::discriminant(&first)).collect();
        let mean = same.iter().map(|sign| sign.weight()).sum::<f64>() / same.len() as f64;
        let distance = |sign: &Sign| (sign.weight() - mean).abs();
        // The sign nearest to the mean stands for all, so that the text describes a real pair.
        let typical = same.iter().min_by(|one, other| distance(one).total_cmp(&distance(other)));
        // One pair that is surely a duplicate vouches for its unifier, whatever the others look like.
        let is_decisive = matches!(first, Sign::SameName | Sign::SharedReference);
        let share = same.len() as f64 / lists.len() as f64;
        signs.push((*typical.unwrap_or(&first), if is_decisive { share.sqrt() } else { share }));
    }
    signs
}
