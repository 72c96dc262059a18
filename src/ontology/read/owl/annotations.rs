//! The annotations that slmo uses: labels, synonyms, text definitions, cross-references and deprecation.

use unicode_normalization::UnicodeNormalization;

use crate::ontology::signature::Synonym;
use crate::ontology::{Kind, Literal, Signature, local_name, obo_curie};
use crate::syntax::Form;

/// Labels come best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Use {
    Label,
    PreferredLabel,
    ForeignLabel,
    CommentLabel,
    Synonym,
    /// A related, broad or narrow one.
    LooseSynonym,
    TextDefinition,
    CrossReference,
    OboId,
    Deprecated,
}

/// Annotations wait here until the file has said what each IRI names.
#[derive(Default)]
pub(super) struct Annotations {
    /// The subjects one after the other. One that comes twice in a row is there once.
    subjects: String,
    entries: Vec<(std::ops::Range<usize>, Use, Box<str>)>,
}

impl Annotations {
    pub fn add(&mut self, subject: &str, property: &str, value: &Literal) {
        let is_foreign = value.language().is_some_and(|language| !language.to_lowercase().starts_with("en"));
        let usage = match local_name(property) {
            "label" | "prefLabel" if is_foreign => Use::ForeignLabel,
            "label" => Use::Label,
            "prefLabel" => Use::PreferredLabel,
            "hasExactSynonym" | "altLabel" | "IAO_0000118" => Use::Synonym,
            "hasRelatedSynonym" | "hasBroadSynonym" | "hasNarrowSynonym" => Use::LooseSynonym,
            "IAO_0000115" | "definition" if !is_foreign => Use::TextDefinition,
            "hasDbXref" => Use::CrossReference,
            "id" | "shorthand" => Use::OboId,
            "deprecated" if matches!(value.text.trim(), "true" | "1") => Use::Deprecated,
            _ => return,
        };
        self.push(subject, usage, &value.text);
    }

    pub fn push(&mut self, subject: &str, usage: Use, text: &str) {
        let text = text.trim();
        if text.is_empty() || (usage == Use::OboId && obo_curie(subject).is_some_and(|curie| curie == text)) {
            return;
        }
        if !self.subjects.ends_with(subject) {
            self.subjects.push_str(subject);
        }
        let text = if text.is_ascii() { text.into() } else { text.nfc().collect::<String>().into() };
        self.entries.push((self.subjects.len() - subject.len()..self.subjects.len(), usage, text));
    }

    pub fn attach(mut self, signature: &mut Signature) {
        let subject = |range: &std::ops::Range<usize>| &self.subjects[range.clone()];
        // Sorted, so that the order of the file does not choose among several labels.
        self.entries
            .sort_by(|one, other| (subject(&one.0), one.1, &one.2).cmp(&(subject(&other.0), other.1, &other.2)));
        for (range, usage, text) in self.entries {
            for kind in [Kind::Class, Kind::Role, Kind::Individual] {
                let Some(number) = signature.find(kind, Form::Iri, subject(&range)) else { continue };
                let entity = signature.entity_mut(kind, number);
                let add = |list: &mut Vec<Box<str>>| {
                    if !list.contains(&text) {
                        list.reserve_exact(usize::from(list.is_empty()));
                        list.push(text.clone());
                    }
                };
                match usage {
                    Use::Label | Use::PreferredLabel | Use::ForeignLabel => {
                        entity.comment_label = None;
                        add(&mut entity.labels);
                    }
                    Use::CommentLabel if entity.label().is_none() => entity.comment_label = Some(text.clone()),
                    Use::Synonym | Use::LooseSynonym if entity.synonyms.iter().all(|known| known.text != text) => {
                        entity.synonyms.push(Synonym { text: text.clone(), is_exact: usage == Use::Synonym });
                    }
                    Use::CommentLabel | Use::Synonym | Use::LooseSynonym => {}
                    Use::CrossReference => add(&mut entity.cross_references),
                    Use::TextDefinition => drop(entity.text_definition.get_or_insert_with(|| text.clone())),
                    Use::OboId => entity.obo_id = Some(text.clone()),
                    Use::Deprecated => entity.is_deprecated = true,
                }
            }
        }
    }
}
