//! The annotations that slmo uses: labels, synonyms, text definitions, cross-references and deprecation.

use horned_owl::model::{Annotation, AnnotationValue, IRI, Literal, RcStr};
use unicode_normalization::UnicodeNormalization;

use crate::ontology::signature::obo_curie;
use crate::ontology::{Kind, Signature, local_name};
use crate::syntax::Form;

/// Labels come best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    Label,
    PreferredLabel,
    ForeignLabel,
    Synonym,
    TextDefinition,
    CrossReference,
    OboId,
    Deprecated,
}

/// Annotations wait here until the file has said which IRIs are classes and which are properties.
#[derive(Default)]
pub(super) struct Annotations(Vec<(IRI<RcStr>, Use, Box<str>)>);

impl Annotations {
    pub fn add(&mut self, subject: IRI<RcStr>, annotation: &Annotation<RcStr>) {
        let AnnotationValue::Literal(literal) = &annotation.av else { return };
        let is_foreign = matches!(literal, Literal::Language { lang, .. } if !lang.is_empty() && !lang.to_lowercase().starts_with("en"));
        let text = literal.literal().trim();
        let usage = match local_name(&annotation.ap.0) {
            "label" | "prefLabel" if is_foreign => Use::ForeignLabel,
            "label" => Use::Label,
            "prefLabel" => Use::PreferredLabel,
            "hasExactSynonym" | "hasRelatedSynonym" | "altLabel" | "IAO_0000118" => Use::Synonym,
            "IAO_0000115" | "definition" if !is_foreign => Use::TextDefinition,
            "hasDbXref" => Use::CrossReference,
            "id" | "shorthand" if obo_curie(&subject).is_none_or(|curie| curie != text) => Use::OboId,
            "deprecated" if text == "true" || text == "1" => Use::Deprecated,
            _ => return,
        };
        if !text.is_empty() {
            // An escape can hide a decomposed accent from the normalization of the file.
            self.0.push((
                subject,
                usage,
                if text.is_ascii() { text.into() } else { text.nfc().collect::<String>().into() },
            ));
        }
    }

    /// The IRI of what has this id in an OBO file.
    pub fn with_obo_id(&self, id: &str) -> Option<&str> {
        self.0.iter().find(|(_, usage, text)| *usage == Use::OboId && **text == *id).map(|(subject, ..)| &**subject)
    }

    pub fn attach(mut self, signature: &mut Signature) {
        // Sorted, so that the order of the file does not choose among several labels.
        self.0.sort_unstable_by(|one, other| (one.1, &one.2).cmp(&(other.1, &other.2)));
        for (subject, usage, text) in self.0 {
            for kind in [Kind::Class, Kind::Role] {
                let Some(number) = signature.find(kind, Form::Iri, &subject) else { continue };
                let entity = signature.entity_mut(kind, number);
                let add = |list: &mut Vec<Box<str>>| list.extend((!list.contains(&text)).then(|| text.clone()));
                match usage {
                    Use::Label | Use::PreferredLabel | Use::ForeignLabel => add(&mut entity.labels),
                    Use::Synonym => add(&mut entity.synonyms),
                    Use::CrossReference => add(&mut entity.cross_references),
                    Use::TextDefinition => drop(entity.text_definition.get_or_insert_with(|| text.clone())),
                    Use::OboId => entity.obo_id = Some(text.clone()),
                    Use::Deprecated => entity.is_deprecated = true,
                }
            }
        }
    }
}
