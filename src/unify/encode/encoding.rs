//! The literals of one part, and the clauses that each of them brings.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::claim::Claim;
use super::loops::Support;
use super::paths::UnlistedPaths;
use super::transitivity::VariableClaims;
use super::widening::Ways;
use crate::limits::Reason;
use crate::sat::{Lit, Solver};
use crate::syntax::Setting;
use crate::term::{Evaluator, TermId, TermMap, TermSet};
use crate::theory::Goal;
use crate::unify::compare::{Comparer, Filler, Outlook};
use crate::unify::completeness::Restrictions;
use crate::unify::part::{Assignment, Part, Solution};
use crate::unify::task::Want;

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    /// A literal that only stands for a conjunction has none.
    pub claim: Option<Claim>,
    /// Whether it has its own clauses.
    pub is_expanded: bool,
    /// Whether it is in its variable's list of true claims.
    pub is_listed: bool,
}

pub(in crate::unify) struct Encoding {
    pub(super) solver: Solver,
    pub(super) want: Want,
    pub(super) has_negative_goals: bool,
    lits: FxHashMap<Claim, Lit>,
    /// By propositional variable.
    pub(super) entries: Vec<Entry>,
    /// Those of the part, and then the auxiliary ones.
    pub(super) variables: Vec<TermId>,
    pub(super) part: Part,
    pub(super) positions: TermMap<usize>,
    pub(super) claims_of: Vec<VariableClaims>,
    /// The premises of the transitivity clauses so far.
    pub(super) transitive_pairs: FxHashSet<(Lit, Lit)>,
    /// The lists behind [`Claim::Remaining`].
    pub(super) remaining: Vec<Ways>,
    /// Literals that get their clauses only once all others are satisfied.
    pub(super) postponed: Vec<Lit>,
    /// What the literals that take part in mutations rest on.
    pub(super) supports: FxHashMap<Lit, Support>,
    /// Negative claims whose clauses leave out mutations or long chains, and the premises added for them since.
    pub(super) unchecked: Vec<Lit>,
    pub(super) denied_premises: FxHashSet<(Lit, TermId)>,
    /// The claim that the unifier is local.
    pub(super) local: Lit,
    /// The claim that no variable without a lower bound has a deep value. A search for one more unifier assumes it.
    pub shallow: Lit,
    /// Under chains, the claim that no subsumption needs a path beyond the listed ones. A search for any may assume it.
    pub listed: Option<Lit>,
    pub(super) paths: UnlistedPaths,
    /// The claim that no symmetry of the goals turns the unifier into an earlier one. A search for any may assume it.
    pub leading: Lit,
    pub(super) has_sought_symmetries: bool,
    /// The existential atoms that no value may have, because the unit occurs in them.
    pub(super) atoms_with_unit: TermSet,
    pub(super) restrictions: Restrictions,
    /// The literals before this one have all their clauses, whether they were ever true or not.
    pub(super) closed: usize,
    /// The literals and clauses that the statistics know of.
    pub(super) reported: (usize, usize),
}

impl Encoding {
    pub fn new(comparer: &mut Comparer, part: &Part, want: Want) -> Self {
        let mut solver = Solver::default();
        let [local, shallow, leading] = [(); 3].map(|()| solver.new_lit());
        let listed = comparer.axioms.as_ref().is_some_and(|axioms| axioms.tbox.has_chains()).then(|| solver.new_lit());
        let mut encoding = Self {
            listed,
            paths: UnlistedPaths::default(),
            entries: vec![Entry::default(); solver.vars()],
            solver,
            want,
            has_negative_goals: part.goals.iter().any(Goal::is_negative),
            lits: FxHashMap::default(),
            variables: part.variables.clone(),
            part: part.clone(),
            positions: part.variables.iter().copied().zip(0..).collect(),
            claims_of: part.variables.iter().map(|_| VariableClaims::default()).collect(),
            transitive_pairs: FxHashSet::default(),
            remaining: Vec::new(),
            postponed: Vec::new(),
            supports: FxHashMap::default(),
            unchecked: Vec::new(),
            denied_premises: FxHashSet::default(),
            local,
            shallow,
            leading,
            has_sought_symmetries: false,
            atoms_with_unit: TermSet::default(),
            restrictions: Restrictions::default(),
            closed: 0,
            reported: (0, 0),
        };
        // Choices come from positive goals, and the claims of negative ones can then find them in an index.
        let (negative, positive): (Vec<&Goal>, Vec<&Goal>) = part.goals.iter().partition(|goal| goal.is_negative());
        positive.into_iter().chain(negative).for_each(|goal| encoding.require(comparer, goal));
        encoding
    }

    fn require(&mut self, comparer: &mut Comparer, goal: &Goal) {
        let mut ways = Vec::new();
        for (sub, sup) in goal.axiom().inclusions() {
            if goal.is_negative() {
                // An unsatisfiable term is below everything.
                let is_satisfiable = comparer.nothing().map_or(Lit::TRUE, |nothing| self.fails(comparer, sub, nothing));
                let fails = self.fails(comparer, sub, sup);
                ways.push(self.all(&[fails, is_satisfiable]));
            } else {
                let holds = self.holds(comparer, sub, sup);
                self.solver.imply(&[], &[holds]);
            }
        }
        if goal.is_negative() {
            self.solver.imply(&[], &ways);
        }
    }

    /// A literal that switches clauses on, for the queries that assume it.
    pub fn new_selector(&mut self) -> Lit {
        self.new_lit(None)
    }

    pub fn require_one_of(&mut self, selector: Lit, options: &[Lit]) {
        self.solver.imply(&[selector], options);
    }

    pub fn has_negative_goals(&self) -> bool {
        self.has_negative_goals
    }

    /// Why some clauses so far hold only for local unifiers.
    pub fn restrictions(&self) -> Restrictions {
        self.restrictions
    }

    /// The premise for a clause that holds only for local unifiers, for this reason.
    pub(super) fn only_if_local(&mut self, reason: Reason) -> Lit {
        self.restrictions.add(reason);
        self.local
    }

    /// The claim `sub ⊑ sup`.
    pub fn holds(&mut self, comparer: &mut Comparer, sub: TermId, sup: TermId) -> Lit {
        self.lit(comparer, Claim::Holds(sub, sup))
    }

    /// The claim `sub ⋢ sup`.
    pub fn fails(&mut self, comparer: &mut Comparer, sub: TermId, sup: TermId) -> Lit {
        self.lit(comparer, Claim::Fails(sub, sup))
    }

    pub(super) fn lit(&mut self, comparer: &mut Comparer, claim: Claim) -> Lit {
        if let Some(known) = self.known_lit(comparer, claim) {
            return known;
        }
        let lit = self.new_lit(Some(claim));
        self.lits.insert(claim, lit);
        let opposite = match claim {
            Claim::Holds(sub, sup) => self.existing_lit(Claim::Fails(sub, sup)),
            Claim::Fails(sub, sup) => self.existing_lit(Claim::Holds(sub, sup)),
            Claim::Implied(..) | Claim::Remaining(_) => None,
        };
        opposite.into_iter().for_each(|opposite| self.solver.imply(&[lit, opposite], &[]));
        if let (Setting::WithoutTop, Claim::Holds(_, sup)) = (comparer.setting, claim)
            && comparer.terms.as_apply(sup).is_some()
            && comparer.has_unit(sup)
        {
            self.atoms_with_unit.insert(sup);
        }
        self.register(comparer, lit);
        lit
    }

    /// The auxiliary variable for `filler`, which is one of the encoding's variables from then on.
    pub(super) fn auxiliary(&mut self, comparer: &mut Comparer, filler: Filler) -> TermId {
        let variable = comparer.auxiliary_variable(filler);
        if !self.positions.contains_key(&variable) {
            self.positions.insert(variable, self.variables.len());
            self.variables.push(variable);
            self.claims_of.push(VariableClaims::default());
        }
        variable
    }

    /// The literal that `claim` has already, or the constant that it comes to.
    pub(super) fn known_lit(&self, comparer: &mut Comparer, claim: Claim) -> Option<Lit> {
        self.existing_lit(claim).or_else(|| {
            let (Claim::Holds(sub, sup) | Claim::Fails(sub, sup)) = claim else { return None };
            let outlook = Some(comparer.compare(sub, sup)).filter(|&outlook| outlook != Outlook::Open)?;
            Some(Lit::constant((outlook == Outlook::Always) == matches!(claim, Claim::Holds(..))))
        })
    }

    pub(super) fn existing_lit(&self, claim: Claim) -> Option<Lit> {
        self.lits.get(&claim).copied()
    }

    pub(super) fn new_lit(&mut self, claim: Option<Claim>) -> Lit {
        let lit = self.solver.new_lit();
        // The solver makes literals of its own too.
        self.entries.resize(lit.var(), Entry::default());
        self.entries.push(Entry { claim, ..Entry::default() });
        lit
    }

    /// A literal that implies all of `parts`.
    pub(super) fn all(&mut self, parts: &[Lit]) -> Lit {
        let mut open = parts.iter().filter(|&&part| part != Lit::TRUE);
        match (open.next(), open.next()) {
            _ if parts.contains(&Lit::FALSE) => Lit::FALSE,
            (None, _) => Lit::TRUE,
            (Some(&only), None) => only,
            _ => {
                let all = self.new_lit(None);
                parts.iter().for_each(|&part| self.solver.imply(&[all], &[part]));
                all
            }
        }
    }

    pub(super) fn claim(&self, lit: Lit) -> Option<Claim> {
        self.entries.get(lit.var())?.claim
    }

    /// Adds the clauses of `lit`, unless it has them.
    pub(super) fn expand(&mut self, comparer: &mut Comparer, lit: Lit) {
        let Some(&Entry { claim: Some(claim), is_expanded: false, .. }) = self.entries.get(lit.var()) else { return };
        self.entries[lit.var()].is_expanded = true;
        match claim {
            Claim::Holds(sub, sup) => self.expand_holds(comparer, lit, sub, sup),
            Claim::Fails(sub, sup) => self.expand_fails(comparer, lit, sub, sup),
            Claim::Implied(variable, atom) => self.expand_implied(comparer, lit, variable, atom),
            Claim::Remaining(list) => self.widen(comparer, lit, list),
        }
    }

    /// The atoms that a model assigns to each variable.
    pub fn assignment(&self, comparer: &Comparer, is_true: impl Fn(Lit) -> bool) -> Assignment {
        let atoms = |(&variable, claims): (&TermId, &VariableClaims)| {
            let chosen = claims.choices().filter(|&(_, lit)| is_true(lit)).map(|(atom, _)| atom);
            let is_implied = |atom| {
                comparer.has_cyclic_roles() && self.existing_lit(Claim::Implied(variable, atom)).is_some_and(&is_true)
            };
            chosen.filter(|&atom| !is_implied(atom) && self.may_be_in_a_value(comparer, atom)).collect()
        };
        self.variables.iter().zip(&self.claims_of).map(atoms).collect()
    }

    /// What `assignment` induces for the variables of the part, with the auxiliary ones written in place.
    pub(super) fn solution(&self, comparer: &mut Comparer, assignment: &Assignment) -> Option<Solution> {
        let (mut solution, own) = (comparer.solution(&self.variables, assignment)?, self.part.variables.len());
        if self.variables.len() > own {
            let auxiliary = self.variables[own..].iter().copied().zip(solution.meets.split_off(own));
            let mut evaluator = Evaluator::new(Arc::new(auxiliary.collect()));
            solution.meets.iter_mut().for_each(|meet| *meet = evaluator.value(&mut comparer.terms, *meet));
            solution.values.truncate(own);
        }
        Some(solution)
    }

    /// Role chains make atoms that are not local. Only a list of the local unifiers must do without them.
    pub(super) fn may_be_in_a_value(&self, comparer: &Comparer, atom: TermId) -> bool {
        !self.atoms_with_unit.contains(&atom)
            && (self.want != Want::Local || comparer.local_atoms.binary_search(&atom).is_ok())
    }
}
