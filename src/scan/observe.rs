//! The features of a pair of classes.

use super::bag::{Key, distinct, share};
use super::catalog::Pair;
use super::differences::Mismatch;
use super::feature::{Feature, Observation};
use super::lexicon::{Cosines, Scope, Wording};
use super::survey::Survey;
use super::words::is_numeral;
use crate::term::TermId;

/// A partner is a rival unless it is less alike by this much.
const RIVAL_MARGIN: f32 = 0.05;
/// The cosine of two texts with the same words, but for rounding.
const SAME_TEXT: f32 = 0.999;

struct Observer<'a> {
    survey: &'a Survey<'a>,
    pair: Pair,
    wordings: [&'a Wording; 2],
    cosines: Cosines,
    found: Vec<Observation>,
}

impl Survey<'_> {
    pub fn observe(&self, pair: Pair) -> Vec<Observation> {
        let (wordings, cosines) = (pair.map(|class| self.lexicon.wording(class)), self.cosines(pair));
        let mut observer = Observer { survey: self, pair, wordings, cosines, found: Vec::with_capacity(24) };
        observer.names();
        observer.annotations();
        observer.hierarchy();
        observer.structure();
        observer.unifier();
        observer.rivals();
        observer.found
    }

    /// How alike a variable and its value are worded, if both have words.
    pub fn alike_meaning(&self, mismatch: &Mismatch) -> Option<f32> {
        let Self { catalog, lexicon, .. } = self;
        let names = mismatch.opposite.iter().flat_map(|&atom| catalog.names_in(atom));
        let words = distinct(names.filter_map(|name| lexicon.wording(name).label()).flat_map(|label| label.keys()));
        let own = Some(&lexicon.wording(mismatch.variable).names).filter(|own| !own.is_empty() && !words.is_empty())?;
        mismatch.as_pair(catalog).map(|pair| lexicon.likeness(pair)).or_else(|| {
            let words = lexicon.rarity.bag(&words);
            own.iter().map(|name| name.words.cosine(&words)).reduce(f32::max)
        })
    }
}

/// Dice's coefficient of two sorted lists.
fn overlap<T: Ord>(one: &[T], other: &[T]) -> Option<f32> {
    let shared = one.iter().filter(|item| other.binary_search(item).is_ok()).count();
    (one.len() + other.len() > 0).then(|| 2.0 * shared as f32 / (one.len() + other.len()) as f32)
}

impl Observer<'_> {
    fn add(&mut self, feature: Feature, value: impl Into<Option<f32>>) {
        self.found.extend(value.into().map(|value| Observation { feature, value }));
    }

    fn flag(&mut self, feature: Feature, holds: bool) {
        self.add(feature, holds.then_some(1.0));
    }

    fn count(&mut self, feature: Feature, count: usize) {
        self.add(feature, (count > 0).then_some(count as f32));
    }

    fn names(&mut self) {
        let [one, other] = self.wordings;
        let (Some(first), Some(second)) = (one.label(), other.label()) else {
            return self.flag(Feature::Unlabelled, true);
        };
        self.add(
            Feature::AlikeNames,
            (one.names[0].cosine(&other.names[0]) + self.cosines.closest + self.cosines.spread) / 4.0,
        );
        self.count(Feature::LabelLength, first.entries().len().min(second.entries().len()));
        let pairs = one.names.iter().flat_map(|name| other.names.iter().map(move |other| (name, other)));
        let same = pairs.filter(|(one, other)| one.is_same(other));
        let scopes = same.map(|(one, other)| (one.scope.min(other.scope), one.scope.max(other.scope))).min();
        match scopes {
            Some((Scope::Label, Scope::Label)) => {
                let is_same = one.names[0].spelling == other.names[0].spelling;
                return self.flag(if is_same { Feature::SameLabel } else { Feature::Reordered }, true);
            }
            Some((Scope::Label, Scope::Exact)) => self.flag(Feature::LabelIsSynonym, true),
            Some((Scope::Label, Scope::Loose)) => self.flag(Feature::LabelIsLooseSynonym, true),
            Some((_, scope)) => self.flag(Feature::SharedSynonym, scope == Scope::Exact),
            None => {}
        }
        let own = [first.without(second).collect(), second.without(first).collect()];
        self.differing_words(own, scopes == Some((Scope::Label, Scope::Exact)));
    }

    /// `own` has the words of each label that the other lacks.
    fn differing_words(&mut self, own: [Vec<(Key, f32)>; 2], is_synonym: bool) {
        let (survey, wordings) = (self.survey, self.wordings);
        let words = |side: usize| own[side].iter().copied();
        let is_written = |wording: &Wording, word| wording.words.contains(word) || wording.text.contains(word);
        let covered = [0, 1].map(|side| share(words(side), |word| is_written(wordings[1 - side], word)));
        self.add(Feature::Covered, covered.into_iter().flatten().reduce(|one, other| (one + other) / 2.0));
        let described = (0..2).filter(|&side| !wordings[side].text.is_empty());
        let lacking = described.filter_map(|side| share(words(side), |word| !wordings[side].text.contains(word)));
        self.add(Feature::Undescribed, lacking.reduce(f32::max));
        let numbered = (0..2).filter(|&side| words(side).any(|word| is_numeral(word.0))).count();
        self.flag(Feature::Numbered, numbered == 2);
        self.flag(Feature::NumberAdded, numbered == 1);
        if let Some(difference) = survey.lexicon.difference(self.pair) {
            self.count(Feature::Contrasted, survey.contrasts(difference).saturating_sub(1) as usize);
            let alternations = survey.lexicon.alternations(difference);
            self.count(Feature::Synonymous, alternations.saturating_sub(is_synonym.into()) as usize);
        }
    }

    fn annotations(&mut self) {
        let [one, other] = self.wordings;
        if let Some(likeness) = self.cosines.texts {
            self.add(Feature::AlikeTexts, likeness);
            self.flag(Feature::SameText, likeness > SAME_TEXT);
        }
        match one.references.cosine(&other.references) {
            0.0 => self.flag(Feature::OtherReferences, one.sources.iter().any(|source| other.sources.contains(source))),
            shared => self.add(Feature::SharedReference, shared),
        }
    }

    fn hierarchy(&mut self) {
        let (Survey { catalog, sides, alignment, .. }, [one, other]) = (self.survey, self.pair);
        let is_strictly_below =
            |&(sub, sup): &(TermId, TermId)| catalog.is_below(sub, sup) && !catalog.is_below(sup, sub);
        if let Some((sub, sup)) = [(one, other), (other, one)].into_iter().find(is_strictly_below) {
            self.flag(Feature::Below, true);
            self.count(Feature::OtherChildren, catalog.class(sup).children.saturating_sub(1) as usize);
            let between =
                catalog.ancestors(sub).into_iter().filter(|&middle| middle != sup && catalog.is_below(middle, sup));
            self.count(Feature::Collapses, between.count());
        } else {
            let parents = catalog.parents(other);
            self.flag(Feature::Siblings, catalog.parents(one).iter().any(|parent| parents.contains(parent)));
        }
        if sides.are_two() {
            let [first, second] = self.pair.map(|class| {
                let anchored = catalog.ancestors(class).into_iter().filter(|&above| alignment.anchor(above).is_some());
                distinct(anchored.map(|above| usize::from(alignment.representative(above)) as Key))
            });
            self.add(Feature::SharedAncestors, overlap(&first, &second));
        }
        self.count(Feature::Uses, catalog.class(one).dependents.len().max(catalog.class(other).dependents.len()));
    }

    fn structure(&mut self) {
        let survey @ Survey { catalog, sides, alignment, .. } = self.survey;
        if let [Some(one), Some(other)] = self.pair.map(|class| survey.parts(class)) {
            self.add(Feature::SharedParts, one.cosine(other));
        }
        match self.pair.map(|class| catalog.class(class).definitions.first().copied()) {
            [Some(one), Some(other)] if sides.are_two() => {
                let [one, other] = [one, other].map(|body| alignment.translated_atoms(catalog, body));
                self.add(Feature::Translated, overlap(&one, &other));
            }
            [Some(_), Some(_)] => self.flag(Feature::BothDefined, !catalog.are_equivalent(self.pair[0], self.pair[1])),
            [one, other] => self.flag(Feature::OneDefined, one.or(other).is_some()),
        }
    }

    /// Evidence flows both ways here: from fillers to the classes that they define, and back.
    fn unifier(&mut self) {
        let survey @ Survey { catalog, .. } = self.survey;
        self.add(Feature::AlikeUsers, survey.users(self.pair).map(|users| users.likeness / users.count as f32));
        let Some((lead, parallels)) = survey.lead(self.pair) else { return };
        let mismatches = || lead.mismatches.iter();
        self.count(Feature::MoreVariables, lead.mismatches.len() - 1);
        self.add(Feature::AlikeMeaning, mismatches().filter_map(|one| survey.alike_meaning(one)).reduce(f32::min));
        self.add(Feature::Fits, mismatches().filter_map(|one| one.fit(catalog)).reduce(f32::min));
        let is_nested = |[one, other]: Pair| catalog.is_below(one, other) || catalog.is_below(other, one);
        self.flag(Feature::FillerBelow, lead.fillers(catalog).is_some_and(is_nested));
        let others = (parallels.count > 1)
            .then(|| (parallels.likeness - self.cosines.likeness()) / (parallels.count - 1) as f32);
        self.add(Feature::AlikeParallels, others);
        let users = |class: TermId| catalog.class(class).users.len();
        let uses = |mismatch: &Mismatch| {
            let of_value = mismatch.opposite.iter().flat_map(|&atom| catalog.names_in(atom)).map(users).min();
            users(mismatch.variable).max(of_value.unwrap_or(0))
        };
        let most = mismatches().map(uses).fold(parallels.count as usize, usize::max);
        self.add(Feature::Counterparts, parallels.count as f32 / most as f32);
    }

    fn rivals(&mut self) {
        let (survey, likeness, [one, other]) = (self.survey, self.cosines.likeness(), self.pair);
        let rivals = || [survey.rivals(one, other), survey.rivals(other, one)];
        self.add(Feature::Margin, likeness - rivals().into_iter().flatten().fold(0.0, f32::max));
        let is_near = |&rival: &f32| rival > 0.0 && rival > likeness - RIVAL_MARGIN;
        let [first, second] = rivals().map(|rivals| rivals.filter(is_near).count());
        self.count(Feature::Rivals, first.min(second));
    }
}
