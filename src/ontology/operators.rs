//! The operators of a theory that are no roles of EL: those with several arguments, and the free symbols.

use std::collections::{BTreeMap, BTreeSet};

use super::Ontology;
use crate::error::{Error, Result};
use crate::term::{Role, RoleKind, TermSet};

/// A role that is in none of these tables is ordinary.
#[derive(Clone, Default)]
pub(crate) struct Operators {
    pub free: BTreeSet<Role>,
    /// A free symbol has no entry before its first use.
    pub arities: BTreeMap<Role, usize>,
    /// The role of each position in a tuple. They ascend.
    pub(super) arguments: Vec<Role>,
}

impl Operators {
    pub fn kind(&self, role: Role) -> RoleKind {
        if self.free.is_empty() && self.arities.is_empty() && self.arguments.is_empty() {
            return RoleKind::ORDINARY;
        }
        let arity = self.arities.get(&role).copied().unwrap_or(1);
        match self.arguments.binary_search(&role) {
            Ok(index) => RoleKind::Argument(index + 1),
            Err(_) if self.free.contains(&role) => RoleKind::Free(arity),
            Err(_) => RoleKind::Monotone(arity),
        }
    }
}

impl Ontology {
    /// Refuses `task` if a term has a free symbol. The reasoner would take it as monotone.
    pub(crate) fn require_monotone(&self, task: &str) -> Result<()> {
        if self.terms.has_free_symbols() {
            return Err(Error::invalid(format!("{task} does not support free symbols: it needs monotone operators")));
        }
        Ok(())
    }

    /// Leaves out the axioms that have such an operator, and counts them as skipped.
    pub(crate) fn keep_only_roles(&mut self) {
        let terms = &self.terms;
        if !terms.has_free_symbols() && !terms.has_tuples() {
            return;
        }
        let mut beyond = TermSet::default();
        for term in terms.subterms(self.tbox.sides()) {
            if terms.as_apply(term).is_some_and(|(role, _)| terms.kind(role) != RoleKind::ORDINARY)
                || terms.children(term).iter().any(|part| beyond.contains(part))
            {
                beyond.insert(term);
            }
        }
        let dropped = self.tbox.axioms.extract_if(.., |axiom| axiom.sides().iter().any(|side| beyond.contains(side)));
        if let count @ 1.. = dropped.count() {
            *self.skipped.entry("free or n-ary operator".to_owned()).or_default() += count;
        }
    }
}
