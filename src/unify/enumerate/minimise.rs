//! From an encoding to exactly the minimal unifiers.
//!
//! A subset-minimal assignment need not be a minimal unifier, because an atom `r(Y)` changes its value with Y.
//! So the test is on values: σ is minimal exactly if no solution has `σ(X) ⊑ X` for all X and `X ⋢ σ(X)` for one.

use crate::limits::Reason;
use crate::sat::{Lit, Query};
use crate::syntax::Setting;
use crate::term::{Bindings, TermId};
use crate::unify::compare::Comparer;
use crate::unify::completeness::Restrictions;
use crate::unify::encode::Encoding;
use crate::unify::part::{Part, Solution};
use crate::unify::task::{Task, Want};

/// The encoding of a part, with the questions about the order of its unifiers.
pub(super) struct Minimiser {
    pub encoding: Encoding,
    pub(super) variables: Vec<TermId>,
    /// The premise of the clauses that exclude unifiers. Only [`Minimiser::find`] assumes it.
    pub(super) exclusion: Lit,
    has_excluded: bool,
    /// The cyclic unifiers that are excluded. No clause says so beforehand.
    pub(super) excluded_cyclic: Vec<Bindings>,
    /// Why one of the answers so far holds only among the local unifiers.
    pub restrictions: Restrictions,
}

impl Minimiser {
    pub fn new(comparer: &mut Comparer, part: &Part, want: Want) -> Self {
        let mut encoding = Encoding::new(comparer, part, want);
        Self {
            exclusion: encoding.new_selector(),
            encoding,
            has_excluded: false,
            excluded_cyclic: Vec::new(),
            variables: part.variables.clone(),
            restrictions: Restrictions::default(),
        }
    }

    /// A wanted unifier that is not excluded.
    pub fn find(&mut self, comparer: &mut Comparer, task: &Task) -> Result<Option<Solution>, Reason> {
        let mut assumed = vec![self.exclusion];
        assumed.extend((self.has_excluded || comparer.setting == Setting::WithoutTop).then_some(self.encoding.shallow));
        assumed.extend(self.encoding.listed);
        // What is excluded need not be symmetric.
        assumed.extend((!self.has_excluded && task.want != Want::Local).then_some(self.encoding.leading));
        while let Some(solution) = self.ask(comparer, Query { assumed: assumed.clone(), one_of: None }, task)? {
            if !self.deny_if_below_a_cyclic_one(comparer, &solution, task)? {
                let solution = self.shorten(comparer, solution);
                return Ok(Some(if task.want == Want::Minimal {
                    self.minimise(comparer, solution, task)?
                } else {
                    solution
                }));
            }
        }
        Ok(None)
    }

    /// A minimal unifier above `solution`.
    pub fn minimise(
        &mut self,
        comparer: &mut Comparer,
        mut solution: Solution,
        task: &Task,
    ) -> Result<Solution, Reason> {
        while let Some(better) = self.improve(comparer, &solution, task)? {
            solution = self.shorten(comparer, better);
        }
        Ok(solution)
    }

    /// A unifier strictly above `solution`.
    pub fn improve(
        &mut self,
        comparer: &mut Comparer,
        solution: &Solution,
        task: &Task,
    ) -> Result<Option<Solution>, Reason> {
        if solution.is_cyclic {
            return self.improve_cyclic(comparer, solution, task);
        }
        let values = &solution.values;
        let bounds = self.variables.iter().zip(values);
        let assumed = bounds.map(|(&variable, &value)| self.encoding.holds(comparer, value, variable)).collect();
        let query = Query { assumed, one_of: Some(self.escapes(comparer, values)) };
        self.ask(comparer, query, task)
    }

    /// Rules out `values`, and for the minimal unifiers everything below them too. A fresh constant stands for any term.
    pub fn exclude(&mut self, comparer: &mut Comparer, values: &[TermId], want: Want) {
        self.has_excluded = true;
        let values = &comparer.erase_fresh_constants(values);
        let mut ways = self.escapes(comparer, values);
        if want == Want::Local {
            let bounds = self.variables.iter().zip(values);
            ways.extend(bounds.map(|(&variable, &value)| self.encoding.fails(comparer, value, variable)));
        }
        self.encoding.require_one_of(self.exclusion, &ways);
    }

    pub fn exclude_cyclic(&mut self, solution: &Solution) {
        self.has_excluded = true;
        self.excluded_cyclic.push(self.bindings(&solution.meets));
    }

    /// The ways for a unifier not to be below `values`.
    fn escapes(&mut self, comparer: &mut Comparer, values: &[TermId]) -> Vec<Lit> {
        let mut ways = Vec::with_capacity(values.len());
        for (&variable, &value) in self.variables.iter().zip(values) {
            for position in 0..comparer.terms.conjuncts(value).len() {
                let atom = comparer.terms.conjuncts(value)[position];
                ways.push(self.encoding.fails(comparer, variable, atom));
            }
        }
        ways
    }

    /// A local unifier that satisfies `query`. If there is none but another may, this takes note of why.
    pub(super) fn ask(
        &mut self,
        comparer: &mut Comparer,
        query: Query,
        task: &Task,
    ) -> Result<Option<Solution>, Reason> {
        let solution = self.encoding.solve(comparer, query, task)?;
        let all = self.restrictions.union(self.encoding.restrictions());
        if solution.is_none() && all != self.restrictions && self.encoding.may_have_another(comparer, task)? {
            self.restrictions = all.union(self.encoding.restrictions());
        }
        Ok(solution)
    }
}
