//! A part as a finite problem: a few values for each variable, and tables of the combinations that its goals allow.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::limits::{Budget, Reason, deeper};
use crate::term::{TermId, TermMap, Terms};
use crate::theory::Goal;
use crate::unify::compare::{Algebra, Comparer, Representatives};
use crate::unify::encode::Encoding;
use crate::unify::problem::{Assignment, Part};
use crate::unify::strategy::Space;

/// The position of a value in the domain of its variable.
pub(super) type Value = u8;
pub(super) type Tuple = SmallVec<[Value; 16]>;

/// To evaluate a goal costs about as much as so many steps of the count.
const STEPS_PER_GOAL: usize = 16;

/// The work that an attempt may still do. Running out is [`Reason::TooLarge`].
pub(super) struct Allowance<'a> {
    pub steps: usize,
    pub budget: &'a Budget,
}

impl Allowance<'_> {
    pub fn spend(&mut self, steps: usize) -> Result<(), Reason> {
        self.steps = self.steps.checked_sub(steps).ok_or(Reason::TooLarge)?;
        self.budget.check()
    }

    /// Every combination of one item from each list, the last changing fastest. Each costs `steps`.
    pub fn combinations(&mut self, lists: &[&[Value]], steps: usize) -> Result<Vec<Tuple>, Reason> {
        self.spend(lists.iter().fold(steps.max(1), |size, list| size.saturating_mul(list.len())))?;
        Ok(lists.iter().fold(vec![Tuple::new()], |tuples, list| {
            let extended = |tuple: &Tuple, item| tuple.iter().copied().chain([item]).collect();
            tuples.iter().flat_map(|tuple| list.iter().map(move |&item| extended(tuple, item))).collect()
        }))
    }
}

/// The goals over one set of variables.
pub(super) struct Constraint {
    /// Positions in the part.
    pub scope: Vec<usize>,
    pub allowed: FxHashSet<Tuple>,
}

/// Invariant: the solutions are unifiers, and include all the minimal ones, each once up to equivalence.
pub(super) struct Constraints {
    /// For each variable, the values that no table rules out.
    pub live: Vec<Vec<Value>>,
    /// For each variable and value, that value and then the live ones above it.
    pub above: Vec<Vec<Vec<Value>>>,
    pub tables: Vec<Constraint>,
}

impl Constraints {
    pub fn new(comparer: &mut Comparer, space: &Space, part: &Part, allowance: &mut Allowance) -> Result<Self, Reason> {
        let encoding = Encoding::new(comparer, space, part);
        let atoms = encoding.possible_atoms(comparer, allowance.steps / STEPS_PER_GOAL, allowance.budget)?;
        let algebra = &mut comparer.algebra;
        let mut domains = Domains {
            variables: &part.variables,
            positions: part.variables.iter().copied().zip(0..).collect(),
            atoms: atoms.ok_or(Reason::TooLarge)?,
            values: vec![None; part.variables.len()],
            representatives: Representatives::default(),
        };
        (0..part.variables.len()).try_for_each(|variable| domains.fill(algebra, variable, allowance))?;
        let mut live: Vec<Vec<Value>> = (0..part.variables.len()).map(|variable| domains.all(variable)).collect();
        // Narrow scopes come first, so that wide ones have fewer values to combine.
        let mut by_scope = BTreeMap::<(usize, Vec<usize>), Vec<Goal>>::new();
        for goal in &part.goals {
            allowance.spend(STEPS_PER_GOAL)?;
            let scope = domains.scope(algebra, goal.sides());
            by_scope.entry((scope.len(), scope)).or_default().push(*goal);
        }
        let mut tables = Vec::new();
        for ((_, scope), goals) in by_scope {
            let lists: Vec<&[Value]> = scope.iter().map(|&variable| &live[variable][..]).collect();
            let mut allowed = allowance.combinations(&lists, STEPS_PER_GOAL * goals.len())?;
            allowed.retain(|tuple| {
                domains.substitute(algebra, &scope, tuple);
                algebra.solves(&goals)
            });
            for (column, &variable) in scope.iter().enumerate() {
                live[variable].retain(|&value| allowed.iter().any(|tuple| tuple[column] == value));
            }
            tables.push(Constraint { scope, allowed: allowed.into_iter().collect() });
        }
        let mut above = Vec::new();
        for (values, live) in domains.values.iter().flatten().zip(&live) {
            allowance.spend(live.len() * live.len())?;
            let mut lists = vec![Vec::new(); values.len()];
            for &own in live {
                let is_above =
                    |&other: &Value| other != own && algebra.entails(values[own as usize], values[other as usize]);
                lists[own as usize] = std::iter::once(own).chain(live.iter().copied().filter(is_above)).collect();
            }
            above.push(lists);
        }
        Ok(Self { live, above, tables })
    }
}

/// The ground values that the possible atoms of each variable can give it.
struct Domains<'a> {
    variables: &'a [TermId],
    positions: TermMap<usize>,
    atoms: Assignment,
    /// A list is empty while it is being made.
    values: Vec<Option<Vec<TermId>>>,
    representatives: Representatives,
}

impl Domains<'_> {
    fn scope(&self, algebra: &Algebra, terms: impl IntoIterator<Item = TermId>) -> Vec<usize> {
        algebra.variables_in(terms).iter().map(|variable| self.positions[variable]).collect()
    }

    fn all(&self, variable: usize) -> Vec<Value> {
        (0..=Value::MAX).take(self.values[variable].as_ref().map_or(0, Vec::len)).collect()
    }

    fn substitute(&self, algebra: &mut Algebra, scope: &[usize], tuple: &[Value]) {
        let entry =
            |(&own, &value): (&usize, &Value)| Some((self.variables[own], self.values[own].as_ref()?[value as usize]));
        algebra.substitute(scope.iter().zip(tuple).filter_map(entry));
    }

    /// It gives up if the values are too many, or the atoms could close a cycle.
    fn fill(&mut self, algebra: &mut Algebra, variable: usize, allowance: &mut Allowance) -> Result<(), Reason> {
        match &self.values[variable] {
            Some(values) if values.is_empty() => return Err(Reason::TooLarge),
            Some(_) => return Ok(()),
            None => self.values[variable] = Some(Vec::new()),
        }
        let mut values = vec![self.representatives.of(algebra, Terms::top())];
        for atom in self.atoms[variable].clone() {
            let (atom, without) = (algebra.owned(atom), values.clone());
            let scope = self.scope(algebra, [atom]);
            scope.iter().try_for_each(|&inner| deeper(|| self.fill(algebra, inner, allowance)))?;
            let lists: Vec<Vec<Value>> = scope.iter().map(|&inner| self.all(inner)).collect();
            let lists: Vec<&[Value]> = lists.iter().map(Vec::as_slice).collect();
            for tuple in allowance.combinations(&lists, STEPS_PER_GOAL * without.len())? {
                self.substitute(algebra, &scope, &tuple);
                let instance = algebra.instance(atom);
                for &value in &without {
                    let meet = algebra.terms.meet(&[value, instance]);
                    let meet = self.representatives.of(algebra, meet);
                    if !algebra.fresh().constants_in(algebra.terms, &[meet]).is_empty()
                        || values.len() > usize::from(Value::MAX)
                    {
                        return Err(Reason::TooLarge);
                    }
                    values.extend((!values.contains(&meet)).then_some(meet));
                }
            }
        }
        self.values[variable] = Some(values);
        Ok(())
    }
}
