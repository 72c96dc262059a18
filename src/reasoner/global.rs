//! Individuals and the top property, whose consequences reach across a model.
//!
//! The completion rules read a nominal `{a}` as a constant, and the top property U as any role. What they miss holds
//! once some term is known to have a member:
//!
//! - If that term is below `{a}`, then `{a}` is below it.
//! - If it is below C, then `1 ⊑ U(C)`.
//! - If it is unsatisfiable, then so is `1`.
//!
//! The individuals always have a member, and so has each term that they reach by links. To classify a term, it is
//! assumed to have one too. These axioms are added until no new one comes.

use rustc_hash::FxHashSet;

use super::axiom::{Axiom, NOTHING, Tbox};
use super::context::ContextId;
use super::model::Reasoner;
use super::module::ModuleIndex;
use super::roles::RoleHierarchy;
use crate::term::{Name, Role, TermId, Terms};

/// The terms that the global rules are about.
pub(crate) struct Globals {
    individuals: Vec<TermId>,
    /// The atoms by the top property, or by a role above it.
    universal: Vec<TermId>,
}

impl Globals {
    /// Those of `tbox` and of the `asked` terms.
    pub fn new(terms: &Terms, tbox: &Tbox, asked: &[TermId]) -> Self {
        let roles = RoleHierarchy::new(&tbox.roles);
        let is_universal = |term| terms.as_apply(term).is_some_and(|(role, _)| roles.is_below(Role::UNIVERSAL, role));
        let is_global = |&term: &TermId| terms.is_individual(term) || is_universal(term);
        let may_have_any = terms.has_global_vocabulary() || roles.above(Role::UNIVERSAL).nth(1).is_some();
        let used = if may_have_any { terms.subterms(tbox.sides().chain(asked.iter().copied())) } else { Vec::new() };
        let (individuals, universal) = used.into_iter().filter(is_global).partition(|&term| terms.is_individual(term));
        Self { individuals, universal }
    }

    pub fn is_empty(&self) -> bool {
        self.individuals.is_empty() && self.universal.is_empty()
    }

    pub fn terms(&self) -> impl Iterator<Item = TermId> {
        self.individuals.iter().chain(&self.universal).copied()
    }

    /// Adds to `tbox` what follows if each of `roots` has a member, and returns a reasoner for the result.
    pub fn saturate(&self, terms: &Terms, tbox: &mut Tbox, roots: &[TermId]) -> Reasoner {
        let roots: Vec<TermId> = roots.iter().chain(&self.individuals).copied().collect();
        loop {
            let mut reasoner = Reasoner::new(terms, tbox);
            let new = if self.is_empty() {
                Vec::new()
            } else {
                self.step(terms, &mut reasoner, &roots, &mut FxHashSet::default())
            };
            if new.is_empty() {
                return reasoner;
            }
            tbox.axioms.extend(new);
        }
    }

    /// The axioms that the rules give for the contexts that `roots` reach, and that do not follow yet.
    ///
    /// The contexts in `settled` are known to give none. If there is none now, those that were reached join them.
    fn step(
        &self,
        terms: &Terms,
        reasoner: &mut Reasoner,
        roots: &[TermId],
        settled: &mut FxHashSet<ContextId>,
    ) -> Vec<Axiom> {
        let mut pending: Vec<ContextId> = roots.iter().map(|&root| reasoner.context(terms, root)).collect();
        let (mut reached, mut implied) = (FxHashSet::default(), Vec::new());
        while let Some(context) = pending.pop() {
            if settled.contains(&context) || !reached.insert(context) {
                continue;
            }
            if reasoner.is_unsatisfiable(context) {
                let is_individual = terms.is_individual(reasoner.root(context));
                implied
                    .extend(terms.find_name(NOTHING).filter(|_| is_individual).map(|nothing| (Terms::top(), nothing)));
                continue;
            }
            for individual in reasoner.derived(context).filter(|&term| terms.is_individual(term)) {
                implied.extend(reasoner.root_parts(context).map(|part| (individual, part)));
                let to_itself = reasoner.links(context).filter(|&(_, end)| reasoner.has_derived(end, individual));
                let roles = to_itself.flat_map(|(role, _)| reasoner.roles().above(role));
                implied
                    .extend(roles.filter_map(|role| terms.find_name(Name::loop_by(role))).map(|own| (individual, own)));
            }
            let is_met = |&&atom: &&TermId| reasoner.satisfies(terms, context, terms.children(atom)[0]);
            implied.extend(self.universal.iter().filter(is_met).map(|&atom| (Terms::top(), atom)));
            pending.extend(reasoner.links(context).map(|(_, end)| end));
        }
        implied.sort_unstable();
        implied.dedup();
        implied.retain(|&(sub, sup)| !reasoner.entails(terms, sub, sup));
        if implied.is_empty() {
            settled.extend(reached);
        }
        implied.into_iter().map(|(sub, sup)| Axiom::Inclusion(sub, sup)).collect()
    }
}

/// The axioms that follow by the global rules with no assumption.
pub(crate) fn global_consequences(terms: &Terms, tbox: &Tbox) -> Vec<Axiom> {
    let globals = Globals::new(terms, tbox, &[]);
    if globals.is_empty() {
        return Vec::new();
    }
    let mut module = ModuleIndex::new(terms, tbox).extract(terms, globals.terms());
    let stated = module.axioms.len();
    globals.saturate(terms, &mut module, &[Terms::top()]);
    module.axioms.split_off(stated)
}

/// Classifies terms one after the other. Most need no assumption, and share one reasoner.
pub(crate) struct Classifier<'a> {
    terms: &'a Terms,
    /// It must have its [`global_consequences`].
    tbox: &'a Tbox,
    globals: Globals,
    shared: Reasoner,
    settled: FxHashSet<ContextId>,
    index: Option<ModuleIndex<'a>>,
}

impl<'a> Classifier<'a> {
    pub fn new(terms: &'a Terms, tbox: &'a Tbox) -> Self {
        let (globals, shared) = (Globals::new(terms, tbox, &[]), Reasoner::new(terms, tbox));
        Self { terms, tbox, globals, shared, settled: FxHashSet::default(), index: None }
    }

    /// The classes above `term`, or `None` if it is unsatisfiable.
    pub fn classes_above(&mut self, term: TermId) -> Option<Vec<Name>> {
        let Self { terms, tbox, globals, .. } = self;
        if self.shared.is_full() {
            (self.shared, self.settled) = (Reasoner::new(terms, tbox), FxHashSet::default());
        }
        let is_shared =
            globals.is_empty() || globals.step(terms, &mut self.shared, &[term], &mut self.settled).is_empty();
        let mut own = (!is_shared).then(|| {
            let index = self.index.get_or_insert_with(|| ModuleIndex::new(terms, tbox));
            globals.saturate(terms, &mut index.extract(terms, globals.terms().chain([term])), &[term])
        });
        let reasoner = own.as_mut().unwrap_or(&mut self.shared);
        let context = reasoner.context(terms, term);
        let above = || reasoner.names_above(terms, context).filter(|name| name.is_class()).collect();
        (!reasoner.is_unsatisfiable(context)).then(above)
    }
}
