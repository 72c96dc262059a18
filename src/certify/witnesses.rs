//! The clause for `s ⋢ X`: the variable has an atom that s lacks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::encoding::{Encoding, Sides};
use super::solver::Lit;
use crate::check::{Node, Rule, Term, Terms};

/// The fillers of witnesses need witnesses in turn. Where that need not end, it stops at this depth or this number.
const MAX_DEPTH: usize = 4;
const MAX_ENDLESS: usize = 1_000;

#[derive(Default)]
pub(super) struct Witnesses {
    /// For each denial, the lower bound that each of its clauses assumes. `Some` of them may be false by now.
    assumptions: FxHashMap<Lit, Vec<Option<Lit>>>,
    endless: usize,
}

impl Witnesses {
    /// Gives a clause to each true denial that has none in force.
    pub fn add_clauses(&mut self, encoding: &mut Encoding) {
        for denial in encoding.distinctions.clone() {
            let is_in_force = |bound: &Option<Lit>| bound.is_none_or(|bound| encoding.solver.is_true(bound));
            if encoding.solver.is_true(denial.lit)
                && !self.assumptions.get(&denial.lit).is_some_and(|bounds| bounds.iter().any(is_in_force))
            {
                self.add_clause(encoding, denial);
            }
        }
    }

    fn add_clause(&mut self, encoding: &mut Encoding, Sides { lit, lower, upper: variable }: Sides) {
        let bound = ground_bound(encoding, variable);
        // A ground term has finite depth, so below one the fillers come to an end.
        let has_ground_side = bound.is_some() || !encoding.context.model.terms.is_open(lower);
        if !(has_ground_side && encoding.context.cyclic_roles().is_some_and(FxHashSet::is_empty)) {
            if self.endless == MAX_ENDLESS || depth(&encoding.context.model.terms, variable) >= MAX_DEPTH {
                encoding
                    .gap
                    .get_or_insert_with(|| "a negative goal needs deeper atoms than the search tries".to_owned());
                return;
            }
            self.endless += 1;
        }
        let mut clause: Vec<Lit> = std::iter::once(!lit).chain(bound.map(|bound| !bound.1)).collect();
        for atom in encoding.context.witnesses(lower, variable, bound.map(|bound| bound.0)) {
            if !encoding.context.model.terms.is_open(atom) && encoding.context.model.entails(lower, atom) {
                clause.push(encoding.fails(lower, atom));
                continue;
            }
            let (has, lacks) = (encoding.holds(variable, atom), encoding.fails(lower, atom));
            clause.push(encoding.both(has, lacks));
            if let Node::Some(_, filler) = *encoding.context.model.terms.node(atom) {
                encoding.guard(filler, filler);
            }
        }
        encoding.solver.add_clause(Rule::Witness, &clause);
        self.assumptions.entry(lit).or_default().push(bound.map(|bound| bound.1));
    }
}

/// A satisfiable ground term that a true claim puts below `variable`. One that holds in every model is best.
fn ground_bound(Encoding { about, solver, context, .. }: &mut Encoding, variable: Term) -> Option<(Term, Lit)> {
    let bounds = about.get(&variable)?.lower_bounds.iter().copied().filter(|bound| solver.is_true(bound.1));
    let ground = bounds.filter(|bound| !context.model.terms.is_open(bound.0) && context.model.is_satisfiable(bound.0));
    ground.min_by_key(|bound| !solver.is_fixed(bound.1))
}

/// Inside how many witnesses `variable` lies.
fn depth(terms: &Terms, variable: Term) -> usize {
    let outer = |&own: &Term| if let Node::Filler(_, [_, outer]) = terms.node(own) { Some(*outer) } else { None };
    std::iter::successors(Some(variable), outer).count() - 1
}
