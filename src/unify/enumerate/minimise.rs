//! From an encoding to exactly the minimal unifiers.
//!
//! A subset-minimal assignment need not be a minimal unifier, because an atom `r(Y)` changes its value with Y.
//! So the test is on values: σ is minimal exactly if no solution has `σ(X) ⊑ X` for all X and `X ⋢ σ(X)` for one.

use super::questions::Questions;
use super::{cyclic, free};
use crate::limits::Reason;
use crate::sat::{Lit, Query};
use crate::term::TermId;
use crate::theory::Goal;
use crate::unify::compare::Comparer;
use crate::unify::encode::{Ascent, Assumption};
use crate::unify::problem::{Part, Solution};
use crate::unify::request::{Effort, Task, Want};
use crate::unify::strategy::{Restriction, Restrictions, Space, Strategy, Values};

/// Under `C ⊑ r(C)`, the values `C`, `r(C)`, `r(r(C))`, … rise for ever. A unifier is raised to a deeper one so many times.
const MAX_DEEPENINGS: usize = 20;

/// The encoding of a part, with the unifiers that must not come again.
pub(super) struct Minimiser {
    pub questions: Questions,
    strategy: Strategy,
    /// The premise of the clauses that exclude unifiers. Only [`Minimiser::find`] assumes it.
    exclusion: Lit,
    has_excluded: bool,
    excluded_cyclic: cyclic::Excluded,
    /// Whether each test of minimality needs more local atoms, as [`free`] says.
    is_under_free_symbols: bool,
    /// The problem again, for the tests of minimality that get an encoding of their own.
    problem: Option<Box<(Space, Part)>>,
}

impl Minimiser {
    pub fn new(comparer: &mut Comparer, space: &Space, part: &Part) -> Self {
        let mut questions = Questions::new(comparer, space, part);
        let exclusion = questions.encoding.new_selector();
        let strategy = space.strategy;
        let is_under_free_symbols =
            strategy.has_open_free_atoms && strategy.want == Want::Minimal && !part.goals.iter().any(Goal::is_negative);
        let problem = (is_under_free_symbols || strategy.values == Values::Hybrid)
            .then(|| Box::new((space.clone(), part.clone())));
        Self {
            questions,
            strategy,
            exclusion,
            has_excluded: false,
            excluded_cyclic: cyclic::Excluded::default(),
            is_under_free_symbols,
            problem,
        }
    }

    /// Why the answers so far may not hold of all unifiers.
    pub fn restrictions(&self) -> Restrictions {
        let own = self.questions.restrictions();
        if self.is_under_free_symbols { free::restrictions(own) } else { own }
    }

    /// A wanted unifier that is not excluded.
    pub fn find(&mut self, comparer: &mut Comparer, task: &Task) -> Result<Option<Solution>, Reason> {
        let assumptions = [
            // The first unifier may be deep. After it, ever deeper ones would make the list endless.
            (self.has_excluded || self.strategy.values == Values::WithoutTop).then_some(Assumption::Shallow),
            Some(Assumption::Listed),
            // What is excluded need not be symmetric.
            (!self.has_excluded && self.strategy.want != Want::Local).then_some(Assumption::Leading),
        ];
        let assumed = assumptions.into_iter().flatten().map(|own| self.questions.encoding.assumption(own));
        let mut query = Query { assumed: [self.exclusion].into_iter().chain(assumed).collect(), ..Query::default() };
        let Self { questions, excluded_cyclic, exclusion, strategy, .. } = self;
        // To compare cyclic values is dear, so they first lose the atoms that they can without that.
        let mut wants_few_atoms = !excluded_cyclic.last.is_empty();
        loop {
            if wants_few_atoms {
                query.preferred = questions.encoding.against_choices(&comparer.algebra, &excluded_cyclic.last);
            }
            let Some(solution) = questions.ask(comparer, query.clone(), task)? else { return Ok(None) };
            if solution.is_cyclic && strategy.want == Want::Minimal && !std::mem::replace(&mut wants_few_atoms, true) {
                continue;
            }
            if !excluded_cyclic.deny_if_below(questions, comparer, &solution, *exclusion, &task.budget)? {
                let solution = cyclic::shorten(questions, &mut comparer.algebra, solution);
                return match self.strategy.want {
                    // Nobody will see it, and any unifier shows that there are more.
                    _ if task.effort == Effort::Slight => Ok(Some(solution)),
                    Want::Minimal => self.minimal_above(comparer, solution, task),
                    Want::Any | Want::Local => Ok(Some(solution)),
                };
            }
        }
    }

    /// A minimal unifier above `solution`. If the effort does not suffice to show that, only a first one is kept, as the
    /// verdict rests on it.
    fn minimal_above(
        &mut self,
        comparer: &mut Comparer,
        solution: Solution,
        task: &Task,
    ) -> Result<Option<Solution>, Reason> {
        let best = self.minimise(comparer, solution, task)?;
        Ok((!self.has_excluded || !self.restrictions().has(Restriction::Effort)).then_some(best))
    }

    /// The last of ever higher unifiers from `solution` on.
    pub fn minimise(
        &mut self,
        comparer: &mut Comparer,
        mut solution: Solution,
        task: &Task,
    ) -> Result<Solution, Reason> {
        // Most of the way up needs no new atom.
        if solution.is_cyclic && comparer.algebra.axioms().is_none() {
            solution = self.improve_cyclic(comparer, &solution, Ascent::ByKnownAtoms, task)?.unwrap_or(solution);
            solution = cyclic::shorten(&self.questions, &mut comparer.algebra, solution);
        }
        let (start, mut deepenings) = (solution.clone(), 0);
        while let Some(better) = self.improve(comparer, &solution, task)? {
            let depth = |own: &Solution| {
                own.values.iter().map(|&value| comparer.algebra.terms.depth(value) as usize).sum::<usize>()
            };
            let may_rise_for_ever = self.strategy.has_cyclic_roles && self.strategy.tries_any_atom();
            deepenings += usize::from(may_rise_for_ever && depth(&better) > depth(&solution));
            if deepenings > MAX_DEEPENINGS {
                self.questions.give_up();
                return Ok(start);
            }
            solution = cyclic::shorten(&self.questions, &mut comparer.algebra, better);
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
            return self.improve_cyclic(comparer, solution, Ascent::Any, task);
        }
        if let Some((space, part)) = self.problem.as_deref().filter(|_| self.is_under_free_symbols) {
            let space = free::space_above(&comparer.algebra, space, &solution.values);
            let mut questions = Questions::new(comparer, &space, part);
            let query = strictly_above(&mut questions, comparer, &solution.values);
            return questions.encoding.solve(comparer, query, task);
        }
        let query = strictly_above(&mut self.questions, comparer, &solution.values);
        self.questions.ask(comparer, query, task)
    }

    /// Such a test makes many clauses that are of no use to the next one, so it gets an encoding of its own.
    fn improve_cyclic(
        &mut self,
        comparer: &mut Comparer,
        solution: &Solution,
        ascent: Ascent,
        task: &Task,
    ) -> Result<Option<Solution>, Reason> {
        let (space, part) = self.problem.as_deref().expect("only a hybrid solution is cyclic");
        let mut questions = Questions::new(comparer, space, part);
        let better = cyclic::improve(&mut questions, comparer, solution, ascent, task);
        self.questions.adopt(questions.restrictions());
        better
    }

    /// Rules out `values`, and for the minimal unifiers everything below them too. A fresh constant stands for any term.
    pub fn exclude(&mut self, comparer: &mut Comparer, values: &[TermId]) {
        self.has_excluded = true;
        let (fresh, terms) = comparer.algebra.fresh_with_terms();
        let values = &fresh.erase(terms, values);
        let mut ways = escapes(&mut self.questions, comparer, values);
        let Questions { encoding, variables, .. } = &mut self.questions;
        if self.strategy.want == Want::Local {
            ways.extend(
                variables.iter().zip(values).map(|(&variable, &value)| encoding.fails(comparer, value, variable)),
            );
        }
        encoding.require_one_of(self.exclusion, &ways);
    }

    pub fn exclude_cyclic(&mut self, comparer: &mut Comparer, solution: &Solution) {
        self.has_excluded = true;
        self.excluded_cyclic.add(&mut self.questions, comparer, solution, self.exclusion);
    }
}

/// The question for a unifier that is strictly above `values`.
fn strictly_above(questions: &mut Questions, comparer: &mut Comparer, values: &[TermId]) -> Query {
    let Questions { encoding, variables, .. } = questions;
    let bounds = variables.iter().zip(values);
    let assumed = bounds.map(|(&variable, &value)| encoding.holds(comparer, value, variable)).collect();
    Query { assumed, one_of: Some(escapes(questions, comparer, values)), ..Query::default() }
}

/// The ways for a unifier not to be below `values`.
fn escapes(questions: &mut Questions, comparer: &mut Comparer, values: &[TermId]) -> Vec<Lit> {
    let (Questions { encoding, variables, .. }, mut ways) = (questions, Vec::with_capacity(values.len()));
    for (&variable, &value) in variables.iter().zip(values) {
        for position in 0..comparer.algebra.terms.conjuncts(value).len() {
            let atom = comparer.algebra.terms.conjuncts(value)[position];
            ways.push(encoding.fails(comparer, variable, atom));
        }
    }
    ways
}
