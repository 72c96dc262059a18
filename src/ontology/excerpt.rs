//! Small copies of a shared ontology, each with the axioms that one question needs.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::provenance::Omission;
use super::{Kind, Ontology, Site};
use crate::reasoner::{Axiom, Globals, ModuleIndex, NOTHING, PremiseIndex, RoleAxiom, Tbox, add_demands};
use crate::term::{Copier, TermId, Terms, Twins};

struct Index {
    modules: ModuleIndex<'static>,
    /// Where each axiom was first stated.
    sites: FxHashMap<Axiom, Site>,
    role_sites: FxHashMap<RoleAxiom, Site>,
    globals: Vec<TermId>,
    /// Only a question with an unbounded variable needs these.
    premises: OnceLock<Option<PremiseIndex>>,
    is_terminology: OnceLock<bool>,
}

/// It is made for the first excerpt. A clone starts without it, because a clone may get more axioms.
#[derive(Default)]
pub(super) struct LazyIndex(OnceLock<Box<Index>>);

impl Clone for LazyIndex {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Ontology {
    fn index(&self) -> &Index {
        self.index.0.get_or_init(|| {
            Box::new(Index {
                modules: ModuleIndex::new(&self.terms, &self.tbox).into_owned(),
                sites: self.provenance.axioms.iter().rev().copied().collect(),
                role_sites: self.provenance.role_axioms.iter().rev().cloned().collect(),
                globals: Globals::new(&self.terms, &self.tbox, &[]).terms().collect(),
                premises: OnceLock::new(),
                is_terminology: OnceLock::new(),
            })
        })
    }

    /// An ontology with the same names and files, and with no axiom. It is for what a theory adds.
    pub(crate) fn blank(&self) -> Self {
        Self {
            signature: self.signature.clone(),
            provenance: self.provenance.of_files(),
            files: self.files.clone(),
            #[cfg(feature = "owl")]
            identities: self.identities.clone(),
            ..Self::default()
        }
    }

    /// The module for all terms of `seeds`. With `has_globals`, it also has what the individuals need.
    pub(crate) fn excerpt(&self, seeds: &Terms, has_globals: bool) -> Self {
        let Index { modules, sites, role_sites, globals, .. } = self.index();
        let members = modules.members_for(&self.terms, seeds, if has_globals { globals } else { &[] });
        let (module, mut excerpt, mut copier) = (self.tbox.part(&members), self.blank(), Copier::default());
        excerpt.tbox = module.map(|side| copier.copy(&self.terms, &mut excerpt.terms, side));
        let copies = module.axioms.iter().zip(&excerpt.tbox.axioms);
        excerpt.provenance.axioms = copies.filter_map(|(axiom, &copy)| Some((copy, *sites.get(axiom)?))).collect();
        let stated = module.roles.into_iter().filter_map(|axiom| role_sites.get(&axiom).map(|&site| (axiom, site)));
        excerpt.provenance.role_axioms = stated.collect();
        let Self { skipped, warnings, missing_imports, .. } = self;
        Self {
            skipped: skipped.clone(),
            warnings: warnings.clone(),
            missing_imports: missing_imports.clone(),
            ..excerpt
        }
    }

    /// The module for the terms of `question`, and for all that `goals` can [demand](add_demands) of `variables`. Its
    /// terms are in a new store, in the order that they have here.
    pub(crate) fn demanded_module(
        &self,
        mut question: Terms,
        variables: &[TermId],
        goals: &[(TermId, TermId)],
    ) -> Option<(Terms, Tbox)> {
        let Index { modules, premises, .. } = self.index();
        let premises = premises.get_or_init(|| PremiseIndex::new(&self.terms, &self.tbox)).as_ref()?;
        add_demands((&self.terms, premises), &mut question, variables, goals)?;
        let module = self.tbox.part(&modules.members_for(&self.terms, &question, &[]));
        let (mut terms, mut copier, mut twins) = (Terms::default(), Copier::default(), Twins::default());
        let asked = (0..question.len()).filter_map(|term| twins.find(&question, &self.terms, term.into()));
        let mut copy = |term| copier.copy(&self.terms, &mut terms, term);
        self.terms.subterms(module.sides().chain(asked)).into_iter().for_each(|term| _ = copy(term));
        let module = module.map(copy);
        Some((terms, module))
    }

    /// Whether a problem over all of this ontology has only acyclic definitions.
    pub(crate) fn is_terminology(&self) -> bool {
        let is_terminology = || self.terms.find_name(NOTHING).is_none() && self.tbox.is_terminology(&self.terms);
        *self.index().is_terminology.get_or_init(is_terminology)
    }

    /// Whether `additions`, which started as a blank of this ontology, have literals or datatypes of their own.
    pub(crate) fn lacks_data_of(&self, additions: &Self) -> bool {
        self.signature.count(Kind::Data) < additions.signature.count(Kind::Data)
    }

    /// Takes in `additions`, which started as a blank of this ontology. `copier` then knows where their terms went.
    pub(crate) fn absorb(&mut self, additions: &Self, copier: &mut Copier) {
        let is_changed = !additions.tbox.is_empty() || self.lacks_data_of(additions);
        (0..additions.terms.len()).for_each(|term| _ = copier.copy(&additions.terms, &mut self.terms, term.into()));
        let mut copy = |term| copier.copy(&additions.terms, &mut self.terms, term);
        let (mut tbox, given) = (additions.tbox.map(&mut copy), &additions.provenance);
        self.tbox.axioms.append(&mut tbox.axioms);
        self.tbox.roles.append(&mut tbox.roles);
        self.provenance.file_names.clone_from(&given.file_names);
        self.provenance.lists.clone_from(&given.lists);
        self.provenance.axioms.extend(given.axioms.iter().map(|&(axiom, site)| (axiom.map(&mut copy), site)));
        self.provenance.role_axioms.extend_from_slice(&given.role_axioms);
        self.provenance.omissions.extend(given.omissions.iter().map(|omission| Omission {
            premises: omission.premises.iter().copied().map(&mut copy).collect(),
            signature: copy(omission.signature),
            ..omission.clone()
        }));
        additions.skipped.iter().for_each(|(kind, count)| *self.skipped.entry(kind.clone()).or_default() += count);
        self.warnings.extend_from_slice(&additions.warnings);
        self.missing_imports.extend_from_slice(&additions.missing_imports);
        (self.signature, self.files) = (additions.signature.clone(), additions.files.clone());
        if is_changed {
            self.complete();
        }
    }
}
