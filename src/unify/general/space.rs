//! A term store with a reasoner for axioms that have no variables.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::encoding::GeneralEncoding;
use crate::limits::Reason;
use crate::ontology::{ContextId, Reasoner, RoleHierarchy, Tbox};
use crate::term::{Bindings, Copier, Evaluator, Groundness, Node, TermId, Terms};
use crate::unify::Task;
use crate::unify::minimise::{Encoding, Solution};
use crate::unify::product::Space;
use crate::unify::split::Part;
use crate::unify::subset::minimal_subset;

pub(in crate::unify) struct GeneralSpace {
    pub terms: Terms,
    pub reasoner: Reasoner,
    groundness: Groundness,
    /// Makes every variable the unit.
    erasing: Evaluator,
}

impl GeneralSpace {
    /// Copies `parts` to a new store.
    pub fn open(from: &Terms, tbox: &Tbox, parts: &[Part]) -> (Self, Vec<Part>) {
        let (mut terms, mut copier) = (Terms::default(), Copier::default());
        let mut copy = |term| copier.copy(from, &mut terms, term);
        let parts: Vec<Part> = parts.iter().map(|part| part.map(&mut copy)).collect();
        let tbox = tbox.map(&mut copy);
        Self::new(terms, &tbox, parts)
    }

    pub fn new(mut terms: Terms, tbox: &Tbox, mut parts: Vec<Part>) -> (Self, Vec<Part>) {
        let variables: Vec<TermId> = parts.iter().flat_map(|part| &part.variables).copied().collect();
        let mut erasing = Evaluator::default();
        erasing.substitute(variables.iter().map(|&variable| (variable, Terms::top())));
        for part in &mut parts {
            part.atoms = with_transitive_atoms(&mut terms, tbox, &part.atoms);
        }
        (Self { reasoner: Reasoner::new(&terms, tbox), terms, groundness: Groundness::new(&variables), erasing }, parts)
    }

    pub fn is_ground(&mut self, term: TermId) -> bool {
        self.groundness.is_ground(&self.terms, &Bindings::default(), term)
    }

    pub fn variables_in(&mut self, term: TermId) -> Vec<TermId> {
        let mut inside = if self.is_ground(term) { Vec::new() } else { self.terms.subterms([term]) };
        inside.retain(|&term| self.groundness.is_variable(term));
        inside
    }

    pub fn context(&mut self, term: TermId) -> ContextId {
        self.reasoner.context(&self.terms, term)
    }

    pub fn entails(&mut self, sub: TermId, sup: TermId) -> bool {
        self.reasoner.entails(&self.terms, sub, sup)
    }

    /// The greatest instance of `term`.
    pub fn erased(&mut self, term: TermId) -> TermId {
        self.erasing.value(&mut self.terms, term)
    }

    /// Whether some instance of `term` holds in `context`.
    pub fn may_satisfy(&mut self, context: ContextId, term: TermId) -> bool {
        let erased = if self.is_ground(term) { term } else { self.erased(term) };
        self.reasoner.satisfies(&self.terms, context, erased)
    }

    /// For each place of a variable in `sup`, the contexts of which one must satisfy it if the ground `sub` is below.
    pub fn bounds(&mut self, sub: TermId, sup: TermId) -> Vec<(TermId, Vec<ContextId>)> {
        let mut pending = vec![(sup, vec![self.context(sub)])];
        let (mut bounds, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some((term, mut contexts)) = pending.pop() {
            if self.is_ground(term)
                || !seen.insert(term)
                || contexts.iter().any(|&at| self.reasoner.is_unsatisfiable(at))
            {
                continue;
            }
            contexts.retain(|&context| self.may_satisfy(context, term));
            match self.terms.node(term) {
                Node::Name(_) => bounds.push((term, contexts)),
                Node::Meet(atoms) => pending.extend(atoms.iter().map(|&atom| (atom, contexts.clone()))),
                &Node::Apply(role, filler) => {
                    let next: BTreeSet<_> =
                        contexts.iter().flat_map(|&at| self.reasoner.successors(at, role)).collect();
                    pending.push((filler, next.into_iter().collect()));
                }
            }
        }
        bounds
    }

    /// An equivalent term with no needless conjunct, in named classes where they can say it.
    fn shortest(&mut self, value: TermId) -> TermId {
        let context = self.context(value);
        let above: Vec<_> = self.reasoner.names_above(&self.terms, context).collect();
        let mut atoms: Vec<TermId> = above.into_iter().map(|name| self.terms.name(name)).collect();
        atoms.extend_from_slice(self.terms.conjuncts(value));
        atoms.sort_unstable();
        atoms.dedup();
        // Later atoms are dropped first, so specific names lead.
        atoms.sort_by_cached_key(|&atom| {
            let context = self.context(atom);
            (self.terms.depth(atom), std::cmp::Reverse(self.reasoner.names_above(&self.terms, context).count()))
        });
        let Ok(needed) = minimal_subset(&atoms, |kept| {
            let kept = self.terms.meet(kept);
            Ok::<_, std::convert::Infallible>(self.entails(kept, value))
        });
        self.terms.meet(&needed)
    }
}

/// `atoms`, with `t(C)` for each `s(C)` and each transitive role t below s.
fn with_transitive_atoms(terms: &mut Terms, tbox: &Tbox, atoms: &[TermId]) -> Vec<TermId> {
    let mut all = atoms.to_vec();
    let hierarchy = RoleHierarchy::new(&tbox.roles);
    let applies: Vec<_> = all.iter().filter_map(|&atom| terms.as_apply(atom)).collect();
    for transitive in tbox.roles.iter().filter(|axiom| axiom.is_transitivity()).map(|axiom| axiom.sup) {
        let above = applies.iter().filter(|(role, _)| hierarchy.is_below(transitive, *role));
        all.extend(above.map(|&(_, filler)| terms.apply(transitive, filler)));
    }
    all.sort_unstable();
    all.dedup();
    all
}

impl AsRef<Terms> for GeneralSpace {
    fn as_ref(&self) -> &Terms {
        &self.terms
    }
}

impl AsMut<Terms> for GeneralSpace {
    fn as_mut(&mut self) -> &mut Terms {
        &mut self.terms
    }
}

impl Space for GeneralSpace {
    type Engine = GeneralEncoding;

    fn start(&mut self, part: &Part, task: &Task) -> Result<GeneralEncoding, Reason> {
        GeneralEncoding::new(self, part, task)
    }

    fn next(
        &mut self,
        encoding: &mut GeneralEncoding,
        part: &Part,
        last: Option<&Solution>,
        task: &Task,
    ) -> Result<Option<Solution>, Reason> {
        if let Some(last) = last {
            encoding.exclude(self, part, &last.values, task);
        }
        encoding.find(self, part, task)
    }

    fn tidy(&mut self, _: &Part, solution: &Solution) -> Vec<TermId> {
        solution.values.iter().map(|&value| self.shortest(value)).collect()
    }
}
