//! Propositional search over clauses of the form "all these facts imply one of those".
//!
//! A light tableau answers most queries. CaDiCaL takes over where that meets too many conflicts.

mod cdcl;
mod clauses;
mod tableau;

pub(super) use clauses::{Clauses, Fact};
pub(super) use tableau::{Step, Tableau, Truth, Turn};

use super::{Engine, Task};
use crate::limits::{MAX_CLAUSES, Reason};
use cdcl::Cdcl;

/// Conflicts after which the tableau gives a query up.
const TABLEAU_CONFLICTS: usize = 200;

/// Constraints that hold for one query only.
#[derive(Default)]
pub(super) struct Query {
    pub assumed: Vec<Fact>,
    pub one_of: Option<Vec<Fact>>,
}

#[derive(Default)]
pub(super) struct Solver {
    clauses: Clauses,
    tableau: Tableau,
    cdcl: Option<Cdcl>,
    /// The facts and clauses that the statistics know of.
    reported: (usize, usize),
}

impl Solver {
    pub fn fact(&mut self) -> Fact {
        self.tableau.add_fact();
        self.clauses.add_fact()
    }

    /// Adds the clause that all of `premises` imply one of `options`. This discards the last model.
    pub fn imply(&mut self, premises: &[Fact], options: &[Fact]) {
        self.imply_in_turn(premises, options, Turn::Early);
    }

    pub fn imply_in_turn(&mut self, premises: &[Fact], options: &[Fact], turn: Turn) {
        if let Some((premises, options)) = self.clauses.add(premises, options) {
            self.tableau.add_clause(premises, options, turn);
        }
    }

    /// A fact that implies all of `parts`.
    pub fn all(&mut self, parts: &[Fact]) -> Fact {
        let mut open = parts.iter().filter(|&&part| part != Fact::TRUE);
        match (open.next(), open.next()) {
            _ if parts.contains(&Fact::FALSE) => Fact::FALSE,
            (None, _) => Fact::TRUE,
            (Some(&only), None) => only,
            _ => {
                let all = self.fact();
                parts.iter().for_each(|&part| self.imply(&[all], &[part]));
                all
            }
        }
    }

    /// Whether unit propagation alone makes `fact` false. No clause with it as a premise says anything then.
    pub fn rules_out(&self, fact: Fact) -> bool {
        self.tableau.settled(fact) == Some(false)
    }

    pub fn clauses(&self) -> &Clauses {
        &self.clauses
    }

    pub fn check(&self, task: &Task) -> Result<(), Reason> {
        if self.clauses.len() > MAX_CLAUSES { Err(Reason::TooLarge) } else { task.budget.check() }
    }

    /// Whether there is a model. In the model, a fact is true only if a clause or the query needs it.
    pub fn solve(&mut self, query: &Query, task: &Task) -> Result<bool, Reason> {
        self.check(task)?;
        let size = (self.clauses.facts(), self.clauses.len());
        task.counters.add_encoding(size.0 - self.reported.0, size.1 - self.reported.1);
        self.reported = size;
        if !self.tableau.start(query) {
            return Ok(false);
        }
        if task.engine != Engine::Sat {
            let mut conflicts = TABLEAU_CONFLICTS + 2 * query.one_of.as_ref().map_or(0, Vec::len);
            match self.tableau.search(&mut conflicts, |_| true) {
                Step::Leaf => return Ok(true),
                Step::Exhausted => return Ok(false),
                Step::GaveUp => self.tableau.start(query),
            };
        }
        task.counters.add_cadical_call();
        let cdcl = self.cdcl.get_or_insert_with(|| Cdcl::new(&self.clauses, &self.tableau));
        if !cdcl.solve(&self.clauses, &self.tableau, query, &task.budget)? {
            return Ok(false);
        }
        // Following CaDiCaL's model meets no conflict, and leaves out the facts that nothing needs.
        let mut unlimited = usize::MAX;
        Ok(self.tableau.search(&mut unlimited, |fact| cdcl.is_true(fact)) == Step::Leaf)
    }

    /// The last model.
    pub fn model(&self) -> &Tableau {
        &self.tableau
    }

    /// A search of its own over the present clauses. Its leaves include every subset-minimal model.
    pub fn walk(&self) -> Option<Tableau> {
        let mut walk = self.tableau.clone();
        walk.start(&Query::default()).then_some(walk)
    }
}
