//! Theories over an ontology that is loaded once.
//!
//! Such a theory holds only the module of its own names, which is enough for most questions. The others get a copy of
//! the whole ontology, on first use.

use std::sync::{Arc, OnceLock};

use super::{Resolver, Theory, ValueRestriction};
use crate::error::Result;
use crate::ontology::{Ontology, Reach};
use crate::syntax::Source;
use crate::term::{Copier, TermId, TermMap};

pub(super) struct Shared {
    ontology: Arc<Ontology>,
    /// The theory's statements alone.
    own: Theory,
    whole: OnceLock<Theory>,
}

impl Theory {
    /// This theory, which was built on a blank of `ontology`, with the module that it needs.
    pub(super) fn over(self, ontology: Arc<Ontology>) -> Self {
        let excerpt = self.joined_to_module(&ontology, !self.background.tbox.is_empty());
        Self { shared: Some(Arc::new(Shared { ontology, own: self, whole: OnceLock::new() })), ..excerpt }
    }

    fn joined_to_module(&self, ontology: &Ontology, has_globals: bool) -> Self {
        // A new literal may lie in any datatype, and a role axiom has roles that no term shows.
        let needs_all = ontology.lacks_data_of(&self.background) || !self.background.tbox.roles.is_empty();
        self.joined(if needs_all { ontology.clone() } else { ontology.excerpt(&self.background.terms, has_globals) })
    }

    pub(super) fn joined(&self, mut background: Ontology) -> Self {
        let mut copier = Copier::default();
        background.absorb(&self.background, &mut copier);
        let mut copy = |term| copier.copy(&self.background.terms, &mut background.terms, term);
        let mut joined = Self {
            variables: self.variables.iter().copied().map(&mut copy).collect(),
            goals: self.goals.iter().map(|goal| goal.map(&mut copy)).collect(),
            written_atoms: self.written_atoms.iter().copied().map(&mut copy).collect(),
            restrictions: Vec::from_iter(
                self.restrictions.iter().map(|own| ValueRestriction { variable: copy(own.variable), ..own.clone() }),
            ),
            expectations: self.expectations.clone(),
            sources: self.sources.clone(),
            transcript: self.transcript.clone(),
            background,
            shared: None,
            ..*self
        };
        joined.turn_told_axioms_into_goals(&TermMap::default());
        joined.settle_language();
        joined
    }

    /// The same theory with all of its background, if this one has only a module. Its terms have other ids.
    pub(crate) fn whole(&self) -> Option<&Self> {
        let Shared { ontology, own, whole } = self.shared.as_deref()?;
        Some(whole.get_or_init(|| own.joined(Ontology::clone(ontology))))
    }

    pub(crate) fn has_only_a_module(&self) -> bool {
        self.shared.is_some()
    }

    /// The loaded ontology, if this theory adds no axiom to it and neither has individuals, data, loops or the top property.
    pub(crate) fn plain_ontology(&self) -> Option<&Ontology> {
        let Shared { ontology, own, .. } = self.shared.as_deref()?;
        let is_plain = |part: &Ontology| part.has_only_classes_and_individuals() && !part.terms.has_global_vocabulary();
        (own.background.tbox.is_empty() && is_plain(ontology) && is_plain(&own.background)).then_some(ontology)
    }

    /// Resolves the terms of a question, and has `answer` work in a theory with all that lies above them.
    pub(crate) fn ask<T>(
        &mut self,
        source: Option<&Source>,
        resolve: impl FnOnce(&mut Resolver) -> Result<Vec<TermId>>,
        answer: impl FnOnce(&mut Self, &[TermId]) -> Result<T>,
    ) -> Result<T> {
        let Some(shared) = self.shared.clone() else {
            return self.ask_alone(source, resolve, answer);
        };
        let mut own = shared.own.clone();
        own.written_atoms = resolve(&mut Resolver::new(&mut own.background, source))?;
        self.background.warnings.extend_from_slice(&own.background.warnings[shared.own.warnings().len()..]);
        let mut theory = own.joined_to_module(&shared.ontology, true);
        let terms = std::mem::take(&mut theory.written_atoms);
        theory.background.admit(&terms, Reach::Nowhere);
        theory.background.log_clashes(&terms);
        answer(&mut theory, &terms)
    }

    /// The same for a theory that has all of its background.
    fn ask_alone<T>(
        &mut self,
        source: Option<&Source>,
        resolve: impl FnOnce(&mut Resolver) -> Result<Vec<TermId>>,
        answer: impl FnOnce(&mut Self, &[TermId]) -> Result<T>,
    ) -> Result<T> {
        let mut question = self.background.blank();
        question.thing_alias.clone_from(&self.background.thing_alias);
        let asked = resolve(&mut Resolver::new(&mut question, source))?;
        self.background.warnings.append(&mut question.warnings);
        // What a question adds to the language of values must not stay, or it would change later verdicts.
        let is_harmless = question.has_only_classes_and_individuals()
            && !question.terms.has_global_vocabulary()
            && !self.background.has_data();
        let mut copy = (!is_harmless).then(|| self.clone());
        let (theory, mut copier) = (copy.as_mut().unwrap_or(self), Copier::default());
        let into = &mut theory.background;
        let terms = Vec::from_iter(asked.into_iter().map(|term| copier.copy(&question.terms, &mut into.terms, term)));
        into.signature = question.signature;
        if !is_harmless {
            into.admit(&terms, Reach::Nowhere);
        }
        let logged = into.provenance.axioms.len();
        into.log_clashes(&terms);
        let answer = answer(theory, &terms);
        theory.background.provenance.axioms.truncate(logged);
        answer
    }
}
