//! Observing what speaks for a proposal, and what against.
//!
//! Nothing here knows a vocabulary. What a word means is learnt from how the scanned ontology uses it.

use super::catalog::Catalog;
use super::check::Consequences;
use super::indicator::{EvidenceKind, Indicator};
use super::proposal::{Pair, Proposal};
use super::words::{Lexicon, Phrase, split, title, union, without, word};
use crate::term::TermId;

/// At most this many pairs of a proposal are weighed.
const MAX_WEIGHED: usize = 12;

/// Indicators, each with the share of the pairs or variables that show it.
pub(super) type Indicators = Vec<(Indicator, f64)>;

pub(super) struct Scales<'a> {
    pub catalog: &'a Catalog<'a>,
    pub lexicon: &'a Lexicon,
    pub ignored: &'a [EvidenceKind],
}

impl Scales<'_> {
    pub fn counts(&self, indicator: Indicator) -> bool {
        !self.ignored.contains(&indicator.kind())
    }

    pub fn total(&self, indicators: impl IntoIterator<Item = (Indicator, f64)>) -> f64 {
        indicators
            .into_iter()
            .filter(|(indicator, _)| self.counts(*indicator))
            .map(|(indicator, share)| indicator.weight() * share)
            .sum()
    }

    /// The indicators of a proposal by itself.
    pub fn weigh(&self, proposal: &Proposal, consequences: Option<&Consequences>) -> Indicators {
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
        let mut indicators =
            average(pairs.iter().step_by(pairs.len().div_ceil(MAX_WEIGHED).max(1)).map(of_pair).collect());
        let of_value = |&(name, value): &(TermId, TermId)| self.of_value(name, catalog.terms.conjuncts(value));
        indicators.extend(average(proposal.values.iter().map(of_value).collect()));
        let uses = |term| catalog.names_in(term).iter().map(|&name| catalog.class(name).users.len()).min().unwrap_or(0);
        let uses = proposal.values.iter().map(|&(name, value)| (uses(name) + uses(value)).div_ceil(2)).min();
        let collapsed = proposal.pairs.len() - pairs.len() + consequences.map_or(0, |found| found.collapsed.len());
        let overall = match uses {
            None => vec![Indicator::Equivalent],
            Some(uses) => vec![
                Indicator::Variables(proposal.values.len()),
                Indicator::Counterparts(pairs.len(), uses.max(pairs.len())),
                Indicator::Collapses(collapsed),
            ],
        };
        indicators.extend(overall.into_iter().map(|indicator| (indicator, 1.0)));
        indicators
    }

    /// The indicators that are cheap enough for every candidate.
    pub fn of_pair(&self, [one, other]: Pair) -> Vec<Indicator> {
        let (catalog, lexicon) = (self.catalog, self.lexicon);
        let mut indicators =
            Vec::from_iter(lexicon.likeness(lexicon.names(one), lexicon.names(other)).map(Indicator::AlikeNames));
        let is_same = lexicon.names(one).iter().any(|name| lexicon.names(other).contains(name));
        indicators.extend(is_same.then_some(Indicator::SameName));
        indicators.extend(lexicon.text_likeness(one, other).map(Indicator::AlikeTexts));
        let references = [one, other].map(|class| &catalog.entity(class).cross_references);
        let source = |reference: &'_ str| reference.split_once(':').map(|(source, _)| source.to_owned());
        if references[0].iter().any(|reference| references[1].contains(reference)) {
            indicators.push(Indicator::SharedReference);
        } else if references[0]
            .iter()
            .filter_map(|one| source(one))
            .any(|one| references[1].iter().any(|other| other.starts_with(&one)))
        {
            indicators.push(Indicator::OtherReferences);
        }
        if let [Some(&first), Some(&second)] = [one, other].map(|class| catalog.class(class).definitions.first()) {
            let names = [first, second].map(|body| catalog.names_in(body));
            let shared = names[0].iter().filter(|name| names[1].contains(name)).count();
            indicators.push(Indicator::SharedParts(shared as f64 / names[0].len().min(names[1].len()).max(1) as f64));
        }
        let labels = [one, other].map(|class| lexicon.label(class));
        let own = [0, 1].map(|side| without(labels[side], labels[1 - side]));
        let is_related = catalog.is_below(one, other) != catalog.is_below(other, one);
        if !is_same && !labels[0].is_empty() && !labels[1].is_empty() {
            let is_qualified = own.iter().any(|words| words.is_empty());
            indicators.extend((is_qualified && is_related).then_some(Indicator::Qualified));
            indicators.extend(
                (!is_qualified && is_related && own[0].len() == own[1].len() && own[0].len() < labels[0].len())
                    .then_some(Indicator::HalfHolds),
            );
            indicators.extend(
                (self.has_number(one, &own[0]) && self.has_number(other, &own[1])).then_some(Indicator::Numbered),
            );
        }
        indicators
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
    fn of_wording(&self, [one, other]: Pair, merged: &[Pair]) -> Vec<Indicator> {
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
        vec![if is_synonymous { Indicator::Synonymous(synonymous) } else { Indicator::Contrasted(distinct) }]
    }

    /// The indicators for giving `variable` the meet of `atoms`.
    pub fn of_value(&self, variable: TermId, atoms: &[TermId]) -> Vec<Indicator> {
        let (catalog, lexicon) = (self.catalog, self.lexicon);
        if atoms.iter().any(|&atom| catalog.is_below(atom, variable)) {
            return vec![Indicator::Narrows];
        }
        let mut indicators = Vec::from_iter(self.fit(variable, atoms).map(Indicator::Fits));
        if let &[value] = atoms
            && catalog.is_class(value)
        {
            indicators
                .extend(lexicon.likeness(lexicon.names(variable), lexicon.names(value)).map(Indicator::AlikeMeaning));
            let is_shared = |above: &TermId| catalog.is_class(*above) && catalog.class(value).told.contains(above);
            indicators.extend(catalog.class(variable).told.iter().any(is_shared).then_some(Indicator::Siblings));

            return indicators;
        }
        let words_of = |atoms: &mut dyn Iterator<Item = &TermId>| {
            union(atoms.flat_map(|&atom| catalog.names_in(atom)).flat_map(|name| lexicon.label(name)).copied())
        };
        let spelt = Some(words_of(&mut atoms.iter())).filter(|words| !words.is_empty());
        indicators.extend(lexicon.likeness(lexicon.names(variable), spelt.as_slice()).map(Indicator::AlikeMeaning));
        let written = union(lexicon.names(variable).iter().flatten().chain(lexicon.text(variable)).copied());
        let new_words = words_of(&mut atoms.iter().filter(|&&atom| !catalog.is_below(variable, atom)));
        indicators
            .extend(lexicon.coverage(&new_words, &written).filter(|_| !written.is_empty()).map(Indicator::Described));
        let told = &catalog.class(variable).told;
        let mut genera = atoms.iter().filter(|&&atom| catalog.is_class(atom)).peekable();
        indicators.extend(
            (genera.peek().is_some() && genera.all(|genus| told.contains(genus))).then_some(Indicator::SpeltOut),
        );
        indicators
    }

    /// The share of the variable's told named superclasses that the value has, if there are any.
    pub fn fit(&self, variable: TermId, atoms: &[TermId]) -> Option<f64> {
        let told: Vec<&TermId> =
            self.catalog.class(variable).told.iter().filter(|&&above| self.catalog.is_class(above)).collect();
        let kept = told.iter().filter(|&&&above| atoms.iter().any(|&atom| self.catalog.is_below(atom, above)));
        (!told.is_empty()).then(|| kept.count() as f64 / told.len() as f64)
    }
}

/// One indicator of each kind, with the share of the lists that have it.
fn average(lists: Vec<Vec<Indicator>>) -> Indicators {
    let mut all: Vec<Indicator> = lists.concat();
    let mut indicators = Indicators::new();
    while let Some(&first) = all.first() {
        let same: Vec<Indicator> = all
            .extract_if(.., |indicator| std::mem::discriminant(indicator) == std::mem::discriminant(&first))
            .collect();
        let mean = same.iter().map(|indicator| indicator.weight()).sum::<f64>() / same.len() as f64;
        let distance = |indicator: &Indicator| (indicator.weight() - mean).abs();
        // The indicator nearest to the mean stands for all, so that the text describes a real pair.
        let typical = same.iter().min_by(|one, other| distance(one).total_cmp(&distance(other)));
        // One pair that is surely a duplicate vouches for its unifier, whatever the others look like.
        let is_decisive = matches!(first, Indicator::SameName | Indicator::SharedReference);
        let share = same.len() as f64 / lists.len() as f64;
        indicators.push((*typical.unwrap_or(&first), if is_decisive { share.sqrt() } else { share }));
    }
    indicators
}
