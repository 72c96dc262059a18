//! CaDiCaL, fed with the clauses as they grow.

use smallvec::SmallVec;

use super::clauses::{Clause, Clauses};
use super::lit::Lit;
use super::trail::Trail;
use crate::graph::strong_components;
use crate::limits::{Budget, Reason};

struct Stopper(Budget);

impl cadical::Callbacks for Stopper {
    fn terminate(&mut self) -> bool {
        self.0.check().is_err()
    }
}

/// CaDiCaL's literal for every variable that is known to be true. Its negation is for those known to be false.
const TRUE: i32 = -1;

pub(super) struct Cadical {
    solver: cadical::Solver<Stopper>,
    /// CaDiCaL's literal for each of our variables. Equivalent ones share it.
    numbers: Vec<i32>,
    variables: i32,
    sent: usize,
}

impl Cadical {
    /// CaDiCaL sees only what `trail` has not fixed, which in a large problem is often a small core.
    pub fn new(clauses: &Clauses, trail: &Trail) -> Self {
        let mut cadical = Self { solver: cadical::Solver::new(), numbers: Vec::new(), variables: TRUE.abs(), sent: 0 };
        cadical.solver.add_clause([TRUE]);
        cadical.number_new_vars(trail);
        cadical.merge_equivalent(clauses);
        cadical
    }

    fn number_new_vars(&mut self, trail: &Trail) {
        for lit in (self.numbers.len()..trail.vars()).map(Lit::positive) {
            let number = trail.fixed(lit).map_or_else(|| self.fresh(), |truth| if truth { TRUE } else { -TRUE });
            self.numbers.push(number);
        }
    }

    /// Merges the variables that binary clauses make equivalent, which CaDiCaL itself would do only much later.
    fn merge_equivalent(&mut self, clauses: &Clauses) {
        let node = |literal: i32| 2 * (literal.unsigned_abs() as usize - 1) + usize::from(literal > 0);
        let mut implied = vec![Vec::new(); 2 * self.variables as usize];
        for clause in clauses.after(0) {
            if let Some(&[one, other]) = self.translate(clause).as_deref() {
                implied[node(-one)].push(node(other));
                implied[node(-other)].push(node(one));
            }
        }
        let components = strong_components(implied.len(), |literal| implied[literal].iter().copied());
        let mut by_component = vec![0; implied.len()];
        (by_component[components[node(TRUE)]], by_component[components[node(-TRUE)]]) = (TRUE, -TRUE);
        self.variables = TRUE.abs();
        for var in 0..self.numbers.len() {
            let (own, opposite) = (components[node(self.numbers[var])], components[node(-self.numbers[var])]);
            if by_component[own] == 0 {
                by_component[own] = self.fresh();
                by_component[opposite] = -by_component[own];
            }
            self.numbers[var] = by_component[own];
        }
    }

    /// Each of our variables is the negation of one of CaDiCaL's. It tries true first, and ours are best left false.
    fn fresh(&mut self) -> i32 {
        self.variables += 1;
        -self.variables
    }

    fn number(&self, lit: Lit) -> i32 {
        if lit.is_positive() { self.numbers[lit.var()] } else { -self.numbers[lit.var()] }
    }

    /// The clause without fixed literals, unless they satisfy it.
    fn translate(&self, clause: Clause) -> Option<SmallVec<[i32; 4]>> {
        let literals = clause.lits().map(|lit| self.number(lit));
        literals.filter(|&literal| literal != -TRUE).map(|literal| (literal != TRUE).then_some(literal)).collect()
    }

    /// Whether there is a model, or `None` after so many `conflicts`.
    pub fn solve(
        &mut self,
        clauses: &Clauses,
        trail: &Trail,
        assumed: &[Lit],
        conflicts: Option<usize>,
        budget: &Budget,
    ) -> Result<Option<bool>, Reason> {
        self.number_new_vars(trail);
        for clause in clauses.after(self.sent) {
            if let Some(literals) = self.translate(clause) {
                self.solver.add_clause(literals);
            }
        }
        self.sent = clauses.len();
        self.solver.reserve(self.variables);
        self.solver.set_callbacks(Some(Stopper(budget.clone())));
        let limit = conflicts.and_then(|conflicts| i32::try_from(conflicts).ok()).unwrap_or(-1);
        self.solver.set_limit("conflicts", limit).expect("CaDiCaL has a limit on conflicts");
        let assumed: Vec<i32> = assumed.iter().map(|&lit| self.number(lit)).collect();
        let answer = self.solver.solve_with(assumed);
        if answer.is_none() {
            budget.check()?;
        }
        Ok(answer)
    }

    /// The value of `lit` in the last model.
    pub fn is_true(&self, lit: Lit) -> bool {
        let number = self.number(lit);
        self.solver.value(number.abs()) == Some(number > 0)
    }
}
