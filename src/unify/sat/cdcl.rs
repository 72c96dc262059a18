//! CaDiCaL, fed with the clauses as they grow.

use super::clauses::Literal;
use super::{Clauses, Fact, Query};
use crate::graph::strong_components;
use crate::limits::{Budget, Reason};

struct Stopper(Budget);

impl cadical::Callbacks for Stopper {
    fn terminate(&mut self) -> bool {
        self.0.check().is_err()
    }
}

pub(super) struct Cdcl {
    solver: cadical::Solver<Stopper>,
    /// CaDiCaL's literal for each fact. Equivalent facts share a variable.
    numbers: Vec<i32>,
    variables: i32,
    sent: usize,
}

impl Cdcl {
    /// Facts that the binary clauses make equivalent are merged, which CaDiCaL itself would do only much later.
    pub fn new(clauses: &Clauses) -> Self {
        let mut implied = vec![Vec::new(); 2 * clauses.facts()];
        for (premises, options) in clauses.iter().filter(|(premises, options)| premises.len() + options.len() == 2) {
            let pair: Vec<Literal> = Literal::of_clause(premises, options).collect();
            implied[(!pair[0]).index()].push(pair[1].index());
            implied[(!pair[1]).index()].push(pair[0].index());
        }
        let components = strong_components(implied.len(), |literal| implied[literal].iter().copied());
        let mut cdcl = Self { solver: cadical::Solver::new(), numbers: Vec::new(), variables: 0, sent: 0 };
        let mut by_component = vec![0; implied.len()];
        for literal in (0..implied.len()).step_by(2).map(Literal::from_index) {
            let (own, opposite) = (components[literal.index()], components[(!literal).index()]);
            if by_component[own] == 0 {
                by_component[own] = cdcl.fresh();
                by_component[opposite] = -by_component[own];
            }
            cdcl.numbers.push(by_component[own]);
        }
        cdcl.solver.add_clause([cdcl.numbers[Fact::TRUE.index()]]);
        cdcl.solver.add_clause([-cdcl.numbers[Fact::FALSE.index()]]);
        cdcl
    }

    /// Facts are negative literals, because CaDiCaL tries true first and a fact is best left false.
    fn fresh(&mut self) -> i32 {
        self.variables += 1;
        -self.variables
    }

    pub fn solve(&mut self, clauses: &Clauses, query: &Query, budget: &Budget) -> Result<bool, Reason> {
        while self.numbers.len() < clauses.facts() {
            let number = self.fresh();
            self.numbers.push(number);
        }
        let switch = query.one_of.as_ref().map(|_| self.fresh());
        let number = |fact: &Fact| self.numbers[fact.index()];
        for (premises, options) in (self.sent..clauses.len()).map(|clause| clauses.get(clause)) {
            self.solver.add_clause(premises.iter().map(|fact| -number(fact)).chain(options.iter().map(number)));
        }
        self.sent = clauses.len();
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
