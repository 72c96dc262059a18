//! Subsumption under a substitution, with each individual read as one element.

use crate::reasoner::{Axiom, Globals, ModuleIndex, Reasoner, Tbox};
use crate::term::{Bindings, TermId, Terms};
use crate::theory::Goal;
use crate::unify::problem::Problem;

/// The axioms of a problem that has individuals.
pub(super) struct Nominals {
    index: ModuleIndex<'static>,
    individuals: Vec<TermId>,
}

/// The axioms that bear on one substitution, with one more for each of its bindings.
pub(super) struct Instance(Tbox);

impl Nominals {
    pub fn new(Problem { terms, tbox, .. }: &Problem) -> Self {
        let individuals = terms.subterms(tbox.sides()).into_iter().filter(|&term| terms.is_individual(term)).collect();
        Self { index: ModuleIndex::new(terms, tbox).into_owned(), individuals }
    }

    /// `None` if neither the goals, the values nor the `guarded` terms lead to an individual.
    pub fn instance(
        &self,
        problem: &Problem,
        bindings: &Bindings,
        guarded: &[TermId],
        is_cyclic: bool,
    ) -> Option<Instance> {
        let terms = &problem.terms;
        let mut entries: Vec<(TermId, TermId)> = bindings.pairs().collect();
        entries.sort_unstable();
        let mut seeds: Vec<TermId> =
            problem.goals.iter().flat_map(Goal::sides).chain(guarded.iter().copied()).collect();
        seeds.extend(entries.iter().copied().flat_map(<[TermId; 2]>::from));
        let module = self.index.extract(terms, seeds.iter().copied());
        terms
            .subterms(module.sides().chain(seeds.iter().copied()))
            .into_iter()
            .find(|&term| terms.is_individual(term))?;
        let mut tbox = self.index.extract(terms, seeds.into_iter().chain(self.individuals.iter().copied()));
        let axiom = if is_cyclic { Axiom::Inclusion } else { Axiom::Equivalence };
        tbox.axioms.extend(entries.into_iter().map(|(name, value)| axiom(name, value)));
        Some(Instance(tbox))
    }
}

impl Instance {
    pub fn entails(&self, terms: &Terms, sub: TermId, sup: TermId) -> bool {
        self.reasoner(terms, sub, sup).entails(terms, sub, sup)
    }

    pub fn is_satisfiable(&self, terms: &Terms, term: TermId) -> bool {
        self.reasoner(terms, term, term).is_satisfiable(terms, term)
    }

    /// A reasoner with all that follows if `sub` has a member.
    fn reasoner(&self, terms: &Terms, sub: TermId, sup: TermId) -> Reasoner {
        Globals::new(terms, &self.0, &[sub, sup]).saturate(terms, &mut self.0.clone(), &[sub])
    }
}
