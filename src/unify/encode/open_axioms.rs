//! The ways for a subsumption to hold under axioms that have variables, for the search by abduction.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::graph::strong_components;
use crate::limits::deeper;
use crate::reasoner::{Axiom, ContextId, NOTHING, Reasoner, Tbox};
use crate::term::{Bindings, Role, TermId, TermMap, TermSet, Terms};
use crate::unify::problem::Problem;

/// So many told subclasses of a variable may stand in for it in an atom, where the atom itself would close a cycle.
const STAND_INS: usize = 2;
/// After so many steps, a claim counts as open without a look at its mutations.
const MAX_SETTLING_STEPS: usize = 1_000_000;

/// That an element is below a term. The element is one of the canonical model in which the variables are constants.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Claim {
    pub element: ContextId,
    pub term: TermId,
    /// How deep the mutations in its proof may be nested.
    pub nesting: u8,
}

/// An axiom whose left side is no constant, so that a value can help to meet it.
struct Mutation {
    premise: TermId,
    conclusion: ContextId,
    /// The elements of the constants at the top of the premise. What holds at one of them, the axiom does not add.
    given: Vec<ContextId>,
    /// Whether it adds a variable, which can then give any atom.
    adds_a_variable: bool,
}

pub(super) struct OpenAxioms {
    reasoner: Reasoner,
    variables: TermSet,
    /// All full definitions, and those of them that lie on no cycle.
    definitions: Bindings,
    abbreviations: Arc<Bindings>,
    mutations: Vec<Mutation>,
    /// For each atom, the positions of the mutations that may lead to it.
    leading_to: TermMap<Rc<[usize]>>,
    /// For each variable, the primitive constants that are told to be below it.
    subclasses: TermMap<Vec<TermId>>,
    /// The variables from which the right sides of their goals lead back to themselves.
    on_cycles: TermSet,
    /// For a first role and a wanted one, the residuals that are a single role.
    short_residuals: FxHashMap<(Role, Role), Vec<Role>>,
    may_hold: FxHashMap<Claim, bool>,
    steps: usize,
}

impl OpenAxioms {
    /// `goals` are the positive ones as inclusions.
    pub fn new(Problem { terms, tbox, variables, background, .. }: &mut Problem, goals: &[(TermId, TermId)]) -> Self {
        let (definitions, mut reasoner) = (tbox.bodies(terms, Axiom::is_equivalence), Reasoner::new(terms, tbox));
        let variables = TermSet::from_iter(variables.iter().copied());
        Self {
            mutations: mutations(terms, &mut reasoner, tbox, &variables),
            subclasses: subclasses(terms, tbox, &definitions, &variables),
            on_cycles: on_cycles(terms, &definitions, &variables, goals),
            abbreviations: background.definitions().clone(),
            reasoner,
            variables,
            definitions,
            leading_to: TermMap::default(),
            short_residuals: FxHashMap::default(),
            may_hold: FxHashMap::default(),
            steps: 0,
        }
    }

    /// The work so far.
    pub fn steps(&self) -> usize {
        self.steps
    }

    pub fn element(&mut self, terms: &Terms, term: TermId) -> ContextId {
        self.reasoner.context(terms, term)
    }

    pub fn is_variable(&self, term: TermId) -> bool {
        self.variables.contains(&term)
    }

    /// The variables of `term`, also through definitions.
    pub fn variables_in(&self, terms: &Terms, term: TermId) -> Vec<TermId> {
        let mut inside = terms.reachable([term], |name| self.definitions.get(&name).copied());
        inside.retain(|&term| self.is_variable(term));
        inside
    }

    /// The variables above `element`. Those that fewer classes are below come first, as their values change less.
    pub fn variables_at(&self, element: ContextId) -> Vec<TermId> {
        let mut variables = Vec::from_iter(self.reasoner.derived(element).filter(|&term| self.is_variable(term)));
        variables.sort_by_key(|variable| (self.subclasses.get(variable).map_or(0, Vec::len), *variable));
        variables
    }

    /// The atoms that put a variable below `atom`. For `r(K)` with a variable K, those include `r(C)` with a told
    /// subclass C, which closes no cycle.
    pub fn atoms_for(&self, terms: &mut Terms, atom: TermId) -> Vec<TermId> {
        let Some((role, filler)) = terms.as_apply(atom) else { return vec![atom] };
        let subclasses = self.subclasses.get(&filler).into_iter().flatten().take(STAND_INS);
        let mut atoms = Vec::from_iter(subclasses.map(|&name| terms.apply(role, name)));
        atoms.insert(if self.on_cycles.contains(&filler) { atoms.len() } else { 0 }, atom);
        atoms
    }

    /// Whether `claim` holds, unless that depends on the values.
    pub fn settle(&mut self, terms: &mut Terms, claim: Claim) -> Option<bool> {
        if self.reasoner.satisfies(terms, claim.element, claim.term) {
            return Some(true);
        }
        if let Some(&may_hold) = self.may_hold.get(&claim) {
            return (!may_hold).then_some(false);
        }
        // A claim that leads back to itself along a cycle of links stays open.
        self.may_hold.insert(claim, true);
        self.steps += 1;
        let may_hold = self.steps > MAX_SETTLING_STEPS || deeper(|| self.has_a_way(terms, claim));
        self.may_hold.insert(claim, may_hold);
        (!may_hold).then_some(false)
    }

    fn has_a_way(&mut self, terms: &mut Terms, claim: Claim) -> bool {
        if !terms.is_atom(claim.term) {
            let atoms = terms.conjuncts(claim.term).to_vec();
            return atoms.into_iter().all(|term| self.settle(terms, Claim { term, ..claim }) != Some(false));
        }
        self.is_variable(claim.term)
            || self.has_a_direct_way(terms, claim)
            || self.leading_to(terms, claim).iter().any(|&position| self.mutation(terms, claim, position).is_some())
    }

    fn has_a_direct_way(&mut self, terms: &mut Terms, claim: Claim) -> bool {
        self.reasoner.derived(claim.element).any(|term| self.is_variable(term))
            || self.decompositions(terms, claim).into_iter().any(|smaller| self.settle(terms, smaller) != Some(false))
    }

    /// The claims on a filler, or on the body of a defined name, of which each gives `claim`.
    pub fn decompositions(&mut self, terms: &mut Terms, claim: Claim) -> Vec<Claim> {
        let Some((role, filler)) = terms.as_apply(claim.term) else {
            return Vec::from_iter(self.abbreviations.get(&claim.term).map(|&term| Claim { term, ..claim }));
        };
        let Self { reasoner, short_residuals, steps, .. } = self;
        let mut pairs = Vec::from_iter(reasoner.successors(claim.element, role).map(|end| (end, filler)));
        for (first, end) in reasoner.links(claim.element).filter(|_| !reasoner.roles().is_simple(role)) {
            let rests = short_residuals.entry((first, role)).or_insert_with(|| {
                let words = reasoner.roles().residuals(first, role).words;
                words.iter().filter(|word| word.len() == 1).map(|word| word[0]).collect()
            });
            pairs.extend(rests.iter().map(|&rest| (end, terms.apply(rest, filler))));
        }
        *steps += pairs.len();
        pairs.into_iter().map(|(element, term)| Claim { element, term, ..claim }).collect()
    }

    /// For each mutation that may give `claim`, that its premise is met and that its conclusion gives the atom. Those
    /// whose premises lack the least come first.
    pub fn mutations_for(&mut self, terms: &mut Terms, claim: Claim) -> Vec<[Claim; 2]> {
        let mut found =
            Vec::from_iter(self.leading_to(terms, claim).iter().filter_map(|&at| self.mutation(terms, claim, at)));
        found.sort_by_cached_key(|[meets, leads_there]| {
            let atoms = terms.conjuncts(meets.term);
            let lacking = atoms.iter().filter(|&&atom| !self.reasoner.satisfies(terms, claim.element, atom)).count();
            let is_doubtful = !self.reasoner.satisfies(terms, leads_there.element, claim.term);
            2 * lacking + usize::from(lacking == atoms.len()) + usize::from(is_doubtful)
        });
        found
    }

    fn mutation(&mut self, terms: &mut Terms, claim: Claim, position: usize) -> Option<[Claim; 2]> {
        let (Mutation { premise, conclusion, .. }, nesting) =
            (&self.mutations[position], claim.nesting.checked_sub(1)?);
        let (meets, leads_there) =
            (Claim { term: *premise, nesting, ..claim }, Claim { element: *conclusion, nesting, ..claim });
        self.steps += 1;
        let is_possible = !self.reasoner.has_derived(claim.element, meets.term)
            && (self.reasoner.satisfies(terms, leads_there.element, claim.term)
                || self.has_a_direct_way(terms, leads_there))
            && self.settle(terms, meets) != Some(false);
        is_possible.then_some([meets, leads_there])
    }

    fn leading_to(&mut self, terms: &Terms, Claim { term: atom, nesting, .. }: Claim) -> Rc<[usize]> {
        let Self { mutations, reasoner, leading_to, steps, .. } = self;
        let find = || {
            *steps += mutations.len();
            (0..mutations.len()).filter(|&at| mutations[at].may_lead_to(terms, reasoner, atom)).collect()
        };
        if nesting == 0 { Rc::default() } else { leading_to.get_or_insert_with(atom, find).clone() }
    }
}

impl Mutation {
    fn may_lead_to(&self, terms: &Terms, reasoner: &mut Reasoner, atom: TermId) -> bool {
        let adds_a_link = terms.as_apply(atom).is_some_and(|(role, _)| {
            let is_new = |link| self.given.iter().flat_map(|&given| reasoner.links(given)).all(|given| given != link);
            reasoner.links(self.conclusion).any(|link| reasoner.roles().is_below(link.0, role) && is_new(link))
        });
        (self.adds_a_variable || adds_a_link || reasoner.satisfies(terms, self.conclusion, atom))
            && !self.given.iter().any(|&given| reasoner.satisfies(terms, given, atom))
    }
}

fn mutations(terms: &Terms, reasoner: &mut Reasoner, tbox: &Tbox, variables: &TermSet) -> Vec<Mutation> {
    let is_constant = |term: &TermId| terms.as_name(*term).is_some() && !variables.contains(term);
    let mut found = Vec::new();
    for (premise, sup) in
        tbox.axioms.iter().filter(|axiom| axiom.as_range(terms).is_none()).flat_map(|axiom| axiom.inclusions())
    {
        if !is_constant(&premise) && terms.as_name(sup) != Some(NOTHING) {
            let constants = terms.conjuncts(premise).iter().copied().filter(is_constant);
            let given = Vec::from_iter(constants.map(|name| reasoner.context(terms, name)));
            let conclusion = reasoner.context(terms, sup);
            let is_added =
                |term| variables.contains(&term) && !given.iter().any(|&own| reasoner.has_derived(own, term));
            let adds_a_variable = reasoner.derived(conclusion).any(is_added);
            found.push(Mutation { premise, conclusion, given, adds_a_variable });
        }
    }
    found
}

fn subclasses(terms: &Terms, tbox: &Tbox, definitions: &Bindings, variables: &TermSet) -> TermMap<Vec<TermId>> {
    let mut found = TermMap::<Vec<TermId>>::default();
    for (sub, sup) in tbox.inclusions() {
        if terms.as_name(sub).is_some() && !variables.contains(&sub) && !definitions.contains_key(&sub) {
            let above = terms.conjuncts(sup).iter().filter(|&atom| variables.contains(atom));
            above.for_each(|&variable| found.get_or_insert_with(variable, Vec::new).push(sub));
        }
    }
    found
}

fn on_cycles(terms: &Terms, definitions: &Bindings, variables: &TermSet, goals: &[(TermId, TermId)]) -> TermSet {
    let mut above = TermMap::<Vec<TermId>>::default();
    goals.iter().for_each(|&(sub, sup)| above.get_or_insert_with(sub, Vec::new).push(sup));
    let next = |term: TermId| {
        terms.children(term).iter().chain(definitions.get(&term)).chain(above.get(&term).into_iter().flatten())
    };
    let components = strong_components(terms.len(), |term| next(term.into()).map(|&next| next.into()));
    let component = |term: TermId| components[usize::from(term)];
    variables.iter().filter(|&variable| next(variable).any(|&own| component(own) == component(variable))).collect()
}
