//! General axioms and role axioms, with what has been computed of them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::top_level::TopLevel;
use crate::reasoner::{Axiom, CyclicRoles, NOTHING, Reasoner, Residuals, Size, Tbox};
use crate::term::{Bindings, Role, TermId, TermMap, Terms};

/// Invariant: no axiom has a variable, also not through a definition. To the reasoner a variable is a constant, so
/// what it derives holds under every substitution.
pub(in crate::unify) struct GroundAxioms {
    pub tbox: Tbox,
    /// The long lists of disjoint classes as ordinary axioms. The reasoner has these too, but does not list their names.
    pub(super) halves: Vec<Axiom>,
    pub reasoner: Reasoner,
    /// It is left empty where cycles cannot matter: for matching, and in the hybrid setting.
    pub cyclic_roles: CyclicRoles,
    /// `owl:Nothing`, if the problem has it.
    pub nothing: Option<TermId>,
    /// The roles q for which `r Self` can help to make `s ⊑ q(D)` true.
    pub(super) looping_roles: FxHashSet<Role>,
    /// The top levels of left sides, with all that the axioms add.
    pub(super) top_levels: TermMap<Arc<TopLevel>>,
    residuals: FxHashMap<(Role, Role), Arc<Residuals>>,
    /// For a filler that residuals have made, the number of operators that they added.
    pub(super) added_depths: TermMap<usize>,
}

impl GroundAxioms {
    pub fn new(terms: &Terms, tbox: Tbox, definitions: Arc<Bindings>) -> Self {
        let halves = tbox.halves(terms);
        let reasoner = if halves.is_empty() {
            Reasoner::with_definitions(terms, &tbox, definitions)
        } else {
            let all = Tbox { axioms: [&tbox.axioms[..], &halves].concat(), roles: tbox.roles.clone() };
            let names = halves.iter().map(|axiom| axiom.sides()[1]).filter(|&sup| terms.as_name(sup) != Some(NOTHING));
            let both = halves.iter().map(|axiom| axiom.sides()).filter(|&[_, sup]| terms.as_name(sup) == Some(NOTHING));
            let hidden = names.chain(both.map(|[both, _]| both)).collect();
            Reasoner::with_definitions(terms, &all, definitions).hiding(hidden)
        };
        Self {
            looping_roles: reasoner.roles().implied_with(terms.loops().iter().map(|own| own.0)),
            reasoner: reasoner.measured_by(Size::Stored),
            halves,
            tbox,
            cyclic_roles: CyclicRoles::default(),
            nothing: terms.find_name(NOTHING),
            top_levels: TermMap::default(),
            residuals: FxHashMap::default(),
            added_depths: TermMap::default(),
        }
    }

    /// Whether a loop, or an existential atom among the `open` terms, may start a path that no decomposition lists.
    pub fn has_unlisted_paths(&mut self, terms: &Terms, open: impl Iterator<Item = TermId>) -> bool {
        let starts_a_path = |role| !self.reasoner.roles().implied_by_paths_from(role).is_empty();
        if terms.loops().iter().any(|&(role, _)| starts_a_path(role)) {
            return true;
        }
        let roles: FxHashSet<Role> = open.filter_map(|term| Some(terms.as_apply(term)?.0)).collect();
        roles.into_iter().any(|first| {
            self.reasoner.roles().implied_by_paths_from(first).into_iter().any(|wanted| {
                let residuals = self.residuals(first, wanted);
                !residuals.are_all || residuals.words.iter().any(|word| word.len() > 1)
            })
        })
    }

    pub(super) fn residuals(&mut self, first: Role, wanted: Role) -> Arc<Residuals> {
        let residuals = || Arc::new(self.reasoner.roles().residuals(first, wanted));
        self.residuals.entry((first, wanted)).or_insert_with(residuals).clone()
    }
}
