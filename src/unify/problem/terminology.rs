//! Acyclic definitions, which the search looks through and never expands.

use std::sync::Arc;

use crate::reasoner::{Definition, Tbox};
use crate::term::{Bindings, TermId, Terms};

/// Acyclic definitions. A primitive `A ⊑ C` is `A ≡ A' ⊓ C`, with a fresh marker A' (section 2.3 of the paper).
#[derive(Clone, Default)]
pub(crate) struct Terminology {
    pub definitions: Arc<Bindings>,
    /// From each marker to its primitive name, which stands in for it in values.
    pub owners: Bindings,
}

impl Terminology {
    /// `None` unless the axioms are acyclic definitions.
    pub fn new(terms: &mut Terms, tbox: &Tbox) -> Option<Self> {
        let told = tbox.as_definitions(terms)?;
        Self::unless_cyclic(terms, told)
    }

    pub(in crate::unify) fn unless_cyclic(terms: &mut Terms, told: Vec<(TermId, Definition)>) -> Option<Self> {
        let (mut definitions, mut owners, mut names) = (Bindings::default(), Bindings::default(), Vec::new());
        for (name, definition) in told {
            let body = match definition {
                Definition::Full(body) => body,
                Definition::Primitive(mut parts) => {
                    let marker = terms.name(terms.as_name(name)?.marker());
                    owners.insert(marker, name);
                    parts.push(marker);
                    terms.meet(&parts)
                }
            };
            definitions.insert(name, body);
            names.push(name);
        }
        let is_acyclic = terms.find_cycle(names, |name| definitions.get(&name).copied()).is_none();
        is_acyclic.then(|| Self { definitions: Arc::new(definitions), owners })
    }
}
