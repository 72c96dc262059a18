//! CaDiCaL, fed with the clauses as they grow.

use smallvec::SmallVec;

use super::{Clauses, Fact, Query, Tableau};
use crate::graph::strong_components;
use crate::limits::{Budget, Reason};

struct Stopper(Budget);

impl cadical::Callbacks for Stopper {
    fn terminate(&mut self) -> bool {
        self.0.check().is_err()
    }
}

/// CaDiCaL's literal for every fact that is known to be true. Its negation is for those known to be false.
const TRUE: i32 = -1;

pub(super) struct Cdcl {
    solver: cadical::Solver<Stopper>,
    /// CaDiCaL's literal for each fact. Equivalent facts share a variable.
    numbers: Vec<i32>,
    variables: i32,
    sent: usize,
}

impl Cdcl {
    /// CaDiCaL sees only what `tableau` has not settled, which in a large problem is often a small core.
    pub fn new(clauses: &Clauses, tableau: &Tableau) -> Self {
        let mut cdcl = Self { solver: cadical::Solver::new(), numbers: Vec::new(), variables: TRUE.abs(), sent: 0 };
        cdcl.solver.add_clause([TRUE]);
        cdcl.number_new_facts(clauses, tableau);
        cdcl.merge_equivalent(clauses);
        cdcl
    }

    fn number_new_facts(&mut self, clauses: &Clauses, tableau: &Tableau) {
        for fact in (self.numbers.len()..clauses.facts()).map(|index| Fact(index as u32)) {
            let number = tableau.settled(fact).map_or_else(|| self.fresh(), |truth| if truth { TRUE } else { -TRUE });
            self.numbers.push(number);
        }
    }

    /// Merges the facts that binary clauses make equivalent, which CaDiCaL itself would do only much later.
    fn merge_equivalent(&mut self, clauses: &Clauses) {
        let node = |literal: i32| 2 * (literal.unsigned_abs() as usize - 1) + usize::from(literal > 0);
        let mut implied = vec![Vec::new(); 2 * self.variables as usize];
        for clause in clauses.iter() {
            if let Some(&[one, other]) = self.translate(clause).as_deref() {
                implied[node(-one)].push(node(other));
                implied[node(-other)].push(node(one));
            }
        }
        let components = strong_components(implied.len(), |literal| implied[literal].iter().copied());
        let mut by_component = vec![0; implied.len()];
        (by_component[components[node(TRUE)]], by_component[components[node(-TRUE)]]) = (TRUE, -TRUE);
        self.variables = TRUE.abs();
        for fact in 0..self.numbers.len() {
            let (own, opposite) = (components[node(self.numbers[fact])], components[node(-self.numbers[fact])]);
            if by_component[own] == 0 {
                by_component[own] = self.fresh();
                by_component[opposite] = -by_component[own];
            }
            self.numbers[fact] = by_component[own];
        }
    }

    /// Facts are negative literals, because CaDiCaL tries true first and a fact is best left false.
    fn fresh(&mut self) -> i32 {
        self.variables += 1;
        -self.variables
    }

    /// The clause without settled facts, unless they satisfy it.
    fn translate(&self, (premises, options): (&[Fact], &[Fact])) -> Option<SmallVec<[i32; 4]>> {
        let number = |fact: &Fact| self.numbers[fact.index()];
        let literals = premises.iter().map(|fact| -number(fact)).chain(options.iter().map(number));
        literals.filter(|&literal| literal != -TRUE).map(|literal| (literal != TRUE).then_some(literal)).collect()
    }

    pub fn solve(
        &mut self,
        clauses: &Clauses,
        tableau: &Tableau,
        query: &Query,
        budget: &Budget,
    ) -> Result<bool, Reason> {
        self.number_new_facts(clauses, tableau);
        for clause in self.sent..clauses.len() {
            if let Some(literals) = self.translate(clauses.get(clause)) {
                self.solver.add_clause(literals);
            }
        }
        self.sent = clauses.len();
        let switch = query.one_of.as_ref().map(|_| self.fresh());
        let number = |fact: &Fact| self.numbers[fact.index()];
        if let (Some(switch), Some(options)) = (switch, &query.one_of) {
            self.solver.add_clause(options.iter().map(number).chain([-switch]));
        }
        self.solver.reserve(self.variables);
        self.solver.set_callbacks(Some(Stopper(budget.clone())));
        let answer = self.solver.solve_with(query.assumed.iter().map(number).chain(switch));
        answer.ok_or_else(|| budget.check().err().unwrap_or(Reason::Interrupted))
    }

    /// The value of `fact` in the last model.
    pub fn is_true(&self, fact: Fact) -> bool {
        let number = self.numbers[fact.index()];
        self.solver.value(number.abs()) == Some(number > 0)
    }
}
