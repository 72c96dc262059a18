//! What an ontology holds, and what follows from it.

use std::collections::BTreeSet;

use super::{Kind, Ontology};
use crate::limits::{Budget, Reason};
use crate::reasoner::{Axiom, Classifier, CyclicRoles, NOTHING, Reasoner, Size};
use crate::term::Name;

/// The size and shape of the EL part of an ontology.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// Named classes.
    pub classes: usize,
    /// Object properties.
    pub properties: usize,
    /// Named classes with a full EL definition.
    pub definitions: usize,
    /// Class axioms that were kept.
    pub axioms: usize,
    /// Property axioms that were kept.
    pub property_axioms: usize,
    /// Imports that were not found among the local files.
    pub missing_imports: Vec<String>,
    /// Why a search over the whole ontology can end in `unknown`. `None` means that it is complete.
    pub incompleteness: Option<Reason>,
}

impl Ontology {
    /// Counts the ontology's parts, and tells whether local unifiers suffice for it.
    pub fn summary(&self) -> Summary {
        let (terms, tbox) = (&self.terms, &self.tbox);
        let defined = tbox.axioms.iter().filter_map(|axiom| match *axiom {
            Axiom::Equivalence(name, body) if !terms.as_name(body).is_some_and(Name::is_class) => {
                terms.as_name(name).filter(|name| name.is_class())
            }
            _ => None,
        });
        let incompleteness = if tbox.has_chains() {
            Some(Reason::RoleChains)
        } else if tbox.is_terminology(terms) {
            None
        } else {
            CyclicRoles::find(
                terms,
                &mut Reasoner::new(terms, tbox).measured_by(Size::Stored),
                tbox,
                &Budget::default(),
            )
            .map_or_else(Some, |cyclic| (!cyclic.is_empty()).then_some(Reason::CyclicAxioms))
        };
        Summary {
            classes: self.signature.classes().count(),
            properties: self.signature.entities(Kind::Role).skip(1).filter(|role| !role.takes_data).count(),
            definitions: defined.collect::<BTreeSet<_>>().len(),
            axioms: tbox.axioms.iter().filter(|axiom| !self.laws.contains(axiom)).count(),
            property_axioms: tbox.roles.len(),
            missing_imports: self.missing_imports.clone(),
            incompleteness,
        }
    }

    /// Each class's IRI with the IRIs of all named classes above or equal to it, all sorted.
    /// An unsatisfiable class has only itself and `owl:Nothing`.
    pub fn classify(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        self.classification().map(|(class, above)| {
            (&*self.signature.class(class).id, above.iter().map(|&sup| &*self.signature.class(sup).id).collect())
        })
    }

    pub(crate) fn classification(&self) -> impl Iterator<Item = (Name, Vec<Name>)> {
        let mut classes: Vec<Name> = self.signature.classes().chain([NOTHING]).collect();
        classes.sort_by_key(|&class| &self.signature.class(class).id);
        let mut ranks = vec![0; classes.len()];
        for (rank, class) in classes.iter().enumerate() {
            ranks[class.0 as usize] = rank;
        }
        let mut classifier = Classifier::new(&self.terms, &self.tbox);
        classes.into_iter().filter(|&class| class != NOTHING).filter_map(move |class| {
            let mut above = classifier.classes_above(self.terms.find_name(class)?).unwrap_or(vec![class, NOTHING]);
            above.sort_unstable_by_key(|sup| ranks[sup.0 as usize]);
            Some((class, above))
        })
    }
}
