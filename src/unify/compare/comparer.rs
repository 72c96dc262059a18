//! Whether a subsumption holds always, never, or depending on the variables.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::axioms::Axioms;
use super::fresh::{Distinctions, FreshNames};
use super::instance::Representatives;
use super::mutation::Mutations;
use super::top_level::{TopLevel, TopLevelRef, TopLevels};
use crate::limits::{Reason, deeper};
use crate::reasoner::Tbox;
use crate::syntax::Setting;
use crate::term::{BelowIndex, Bindings, Copier, Evaluator, Groundness, Position, TermId, Terms, Units};
use crate::theory::Goal;
use crate::unify::part::Part;
use crate::unify::terminology::Terminology;

/// `Never` and `Always` are certain. `Open` is always a safe answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::unify) enum Outlook {
    Never,
    Open,
    Always,
}

/// A term store with the background in which its terms are compared.
///
/// `Never` is about the substitutions that solve the goals given to [`Comparer::assume`] and leave the left side
/// satisfiable.
pub(in crate::unify) struct Comparer {
    pub terms: Terms,
    pub terminology: Terminology,
    /// `None` if the background is just the terminology.
    pub axioms: Option<Box<Axioms>>,
    /// The non-variable atoms of the problem, if a value may need one that no goal demands.
    pub local_atoms: Arc<[TermId]>,
    pub distinctions: Distinctions,
    pub setting: Setting,
    pub(super) fresh: FreshNames,
    groundness: Groundness,
    units: Units,
    pub(super) top_levels: TopLevels,
    /// For a variable, a ground term that a goal puts below it. The variable has nothing that this term lacks.
    pub(super) lower_bounds: Bindings,
    /// The existential atoms of wide left sides.
    pub(super) indexes: FxHashMap<TermId, Box<BelowIndex>>,
    outlooks: FxHashMap<(TermId, TermId), Outlook>,
    pub(super) mutations: Mutations,
    pub(super) evaluator: Evaluator,
    pub(super) representatives: Representatives,
}

impl Comparer {
    pub fn new(terms: Terms, terminology: Terminology, axioms: Option<Axioms>, variables: &[TermId]) -> Self {
        Self {
            terms,
            top_levels: TopLevels::new(&terminology, variables),
            evaluator: Evaluator::new(terminology.definitions.clone()),
            terminology,
            axioms: axioms.map(Box::new),
            local_atoms: Arc::default(),
            distinctions: Distinctions::Local,
            setting: Setting::Standard,
            fresh: FreshNames::default(),
            units: Units::default(),
            groundness: Groundness::new(variables),
            lower_bounds: Bindings::default(),
            indexes: FxHashMap::default(),
            outlooks: FxHashMap::default(),
            mutations: Mutations::default(),
            representatives: Representatives::default(),
        }
    }

    /// Copies `parts` to a new store, with the axioms and with the definitions that they use.
    pub fn copy_for(&self, parts: &[Part]) -> (Self, Vec<Part>) {
        let (mut terms, mut copier) = (Terms::default(), Copier::default());
        let mut copy = |term| copier.copy(&self.terms, &mut terms, term);
        let copies: Vec<Part> = parts.iter().map(|part| part.map(&mut copy)).collect();
        let local_atoms = self.local_atoms.iter().copied().map(&mut copy).collect();
        let distinctions = match &self.distinctions {
            Distinctions::Local => Distinctions::Local,
            Distinctions::Any(heads) => Distinctions::Any(heads.iter().copied().map(&mut copy).collect()),
        };
        let own_tbox = self.axioms.as_ref().map(|axioms| &axioms.tbox);
        let tbox = own_tbox.map(|tbox| tbox.map(&mut copy));
        let roots = parts.iter().flat_map(Part::sides).chain(own_tbox.into_iter().flat_map(Tbox::sides));
        let (mut definitions, mut owners) = (Bindings::default(), Bindings::default());
        let binding = |name| self.definition(name).or(self.terminology.owners.get(&name).copied());
        for name in self.terms.reachable(roots.chain(self.offered_atoms()), binding) {
            definitions.extend(self.definition(name).map(|body| (copy(name), copy(body))));
            owners.extend(self.terminology.owners.get(&name).map(|&owner| (copy(name), copy(owner))));
        }
        // A value may have any loop of the problem, also one that only another part mentions.
        self.terms.loops().iter().for_each(|&(_, name)| _ = copy(name));
        let terminology = Terminology { definitions: Arc::new(definitions), owners };
        let axioms = tbox.zip(self.axioms.as_ref()).map(|(tbox, own)| Axioms {
            cyclic_roles: own.cyclic_roles.clone(),
            ..Axioms::new(&terms, tbox, terminology.definitions.clone())
        });
        let variables: Vec<TermId> = copies.iter().flat_map(|part| &part.variables).copied().collect();
        let mut comparer = Self {
            local_atoms,
            distinctions,
            setting: self.setting,
            ..Self::new(terms, terminology, axioms, &variables)
        };
        copies.iter().flat_map(|part| &part.goals).for_each(|goal| comparer.assume(goal));
        (comparer, copies)
    }

    /// The atoms that any variable may take, though no goal demands them.
    pub fn offered_atoms(&self) -> impl Iterator<Item = TermId> {
        self.local_atoms.iter().chain(self.distinctions.heads()).copied()
    }

    pub(super) fn add_variable(&mut self, variable: TermId) {
        self.groundness.add_variable(variable);
        self.top_levels.add_variable(variable);
    }

    /// Whether the unit occurs in `term`, also through definitions.
    pub fn has_unit(&mut self, term: TermId) -> bool {
        self.units.occur_in(&self.terms, &self.terminology.definitions, term)
    }

    /// The variables of `terms`, also through definitions.
    pub fn variables_in(&self, terms: impl IntoIterator<Item = TermId>) -> Vec<TermId> {
        let body = |name| self.definition(name).filter(|_| !self.groundness.is_known_ground(name));
        let mut reached = self.terms.reachable(terms, body);
        reached.retain(|&term| self.is_variable(term));
        reached
    }

    /// Takes note of a goal that the search will enforce.
    pub fn assume(&mut self, goal: &Goal) {
        if !goal.is_negative() && self.is_variable(goal.right) && self.is_ground(goal.left) {
            self.lower_bounds.get_or_insert_with(goal.right, || goal.left);
        }
    }

    /// Fails once the reasoner has outgrown its limit.
    pub fn check_size(&self) -> Result<(), Reason> {
        if self.axioms.as_ref().is_some_and(|axioms| axioms.reasoner.is_full()) {
            Err(Reason::TooLarge)
        } else {
            Ok(())
        }
    }

    pub fn is_variable(&self, term: TermId) -> bool {
        self.groundness.is_variable(term)
    }

    pub fn is_ground(&mut self, term: TermId) -> bool {
        self.groundness.is_ground(&self.terms, &self.terminology.definitions, term)
    }

    pub(super) fn groundness(&self) -> &Groundness {
        &self.groundness
    }

    /// Whether `term` is a variable, a constant or an existential restriction, and not short for something else.
    pub fn is_plain_atom(&self, term: TermId) -> bool {
        self.terms.is_atom(term) && self.definition(term).is_none()
    }

    pub fn definition(&self, name: TermId) -> Option<TermId> {
        self.terminology.definitions.get(&name).copied()
    }

    /// What a variable gets when it takes `atom`: a marker never comes without the rest of its primitive name.
    pub fn owned(&self, atom: TermId) -> TermId {
        self.terminology.owners.get(&atom).copied().unwrap_or(atom)
    }

    /// `owl:Nothing`, if a term can be unsatisfiable.
    pub fn nothing(&self) -> Option<TermId> {
        self.axioms.as_ref()?.nothing
    }

    pub fn has_cyclic_roles(&self) -> bool {
        self.axioms.as_ref().is_some_and(|axioms| !axioms.cyclic_roles.is_empty())
    }

    /// What `term` offers on the left of `⊑`.
    pub fn lower(&mut self, term: TermId) -> TopLevelRef {
        let Some(axioms) = &mut self.axioms else { return self.top_levels.get(&self.terms, term, Position::Lower) };
        let term = self.top_levels.unalias(term);
        let Axioms { reasoner, top_levels, .. } = &mut **axioms;
        let top_level = top_levels.get_or_insert_with(term, || {
            let context = reasoner.context(&self.terms, term);
            let mut top_level = TopLevel { term, context: Some(context), ..TopLevel::default() };
            if !self.groundness.is_ground(&self.terms, &self.terminology.definitions, term) {
                top_level.variables.extend(reasoner.derived(context).filter(|&term| self.groundness.is_variable(term)));
            }
            top_level.applies.extend(reasoner.told_existentials(context));
            top_level.variables.sort_unstable();
            top_level.applies.sort_unstable();
            Arc::new(top_level)
        });
        TopLevelRef::Stored(top_level.clone())
    }

    /// What `term` demands on the right of `⊑`.
    pub fn upper(&mut self, term: TermId) -> TopLevelRef {
        self.top_levels.get(&self.terms, term, Position::Upper)
    }

    /// Whether `lower` is below `term` as it stands, with no look into fillers.
    pub(super) fn has(&self, lower: &TopLevel, term: TermId) -> bool {
        match (lower.context, &self.axioms) {
            (Some(context), Some(axioms)) => axioms.reasoner.has_derived(context, term),
            _ if self.terms.as_apply(term).is_some() => lower.applies.binary_search(&term).is_ok(),
            _ => lower.constants.binary_search(&term).is_ok(),
        }
    }

    /// Whether `term` is unsatisfiable under every substitution.
    pub fn is_unsatisfiable(&mut self, term: TermId) -> bool {
        let term = self.top_levels.unalias(term);
        let axioms = self.axioms.as_mut().filter(|axioms| axioms.nothing.is_some());
        axioms.is_some_and(|axioms| !axioms.reasoner.is_satisfiable(&self.terms, term))
    }

    pub fn compare(&mut self, sub: TermId, sup: TermId) -> Outlook {
        if sub == sup {
            return Outlook::Always;
        }
        if self.axioms.is_some() {
            if self.is_ground(sub) && self.is_ground(sup) {
                let sub = self.top_levels.unalias(sub);
                return if self.entails(sub, sup) { Outlook::Always } else { Outlook::Never };
            }
            if self.is_unsatisfiable(sub) {
                return Outlook::Always;
            }
        }
        let (lower, upper) = (self.lower(sub), self.upper(sup));
        let has_unbounded_variable = lower.variables.iter().any(|variable| !self.lower_bounds.contains_key(variable));
        let worst = if has_unbounded_variable { Outlook::Open } else { Outlook::Never };
        let has_all_variables = upper.variables.iter().all(|variable| lower.variables.binary_search(variable).is_ok());
        let mut outlook = if has_all_variables { Outlook::Always } else { Outlook::Open };
        for &constant in &upper.constants {
            if !self.has(&lower, constant) {
                if has_unbounded_variable || self.compare_with_atom(&lower, constant) == Outlook::Never {
                    return worst;
                }
                outlook = Outlook::Open;
            }
        }
        let Some(first_missing) = upper.applies.iter().position(|&atom| !self.has(&lower, atom)) else {
            return outlook;
        };
        if let Some(&known) = self.outlooks.get(&(sub, sup)) {
            return known;
        }
        for &atom in &upper.applies[first_missing..] {
            if outlook != worst && !self.has(&lower, atom) {
                outlook = outlook.min(deeper(|| self.compare_with_atom(&lower, atom)));
            }
        }
        self.outlooks.insert((sub, sup), outlook);
        outlook
    }

    /// `atom` is no variable, and `lower` does not have it as it stands.
    fn compare_with_atom(&mut self, lower: &TopLevel, atom: TermId) -> Outlook {
        match self.decompositions(lower, atom).outlook() {
            Outlook::Never if self.may_be_assigned(lower, atom) || self.may_mutate(lower, atom) => Outlook::Open,
            outlook => outlook,
        }
    }

    /// Whether a variable of `lower` can be below `atom`.
    pub fn may_be_assigned(&mut self, lower: &TopLevel, atom: TermId) -> bool {
        lower.variables.iter().any(|variable| {
            self.lower_bounds.get(variable).copied().is_none_or(|bound| self.compare(bound, atom) != Outlook::Never)
        })
    }

    /// Whether the background entails `sub ⊑ sup`. Without axioms, both must be free of defined names.
    pub fn entails(&mut self, sub: TermId, sup: TermId) -> bool {
        match &mut self.axioms {
            Some(axioms) => axioms.reasoner.entails(&self.terms, sub, sup),
            None => self.terms.is_below(sub, sup),
        }
    }
}
