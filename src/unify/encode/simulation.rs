//! Clauses that compare a hybrid unifier with the cyclic values σ of a known one.
//!
//! A cyclic value is no term, so no claim can have it as a side. Helper literals take the place of those claims, one for
//! each pair of a node of σ and a term of the problem.
//!
//! - `σ(X) ⊑ X` asks for a simulation. Its literals may rest on each other in a circle.
//! - `X ⋢ σ(X)` asks for a finite path on which every simulation fails. So its literals get support clauses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::literals::Literals;
use super::rule::Rule;
use super::support::{Support, Supports};
use crate::limits::deeper;
use crate::reasoner::{ContextId, Reasoner};
use crate::sat::Lit;
use crate::term::{Bindings, TermId};
use crate::unify::compare::{Algebra, Comparer, successors};

/// The comparisons of one encoding.
#[derive(Default)]
pub(super) struct Simulations {
    /// Only the last test of minimality needs one.
    lower_bound: Option<Box<LowerBound>>,
    escapes: Vec<Escape>,
}

impl Simulations {
    /// Literals that together say `σ(X) ⊑ X` for all X. Those of earlier calls lose their meaning.
    pub fn above(&mut self, literals: &mut Literals, algebra: &mut Algebra, values: &Bindings) -> Vec<Lit> {
        let (model, variables) = (algebra.unrolled(values), literals.variables.own().to_vec());
        let bound = self.lower_bound.insert(Box::new(LowerBound { model, pairs: Pairs::default() }));
        let is_above = |variable| {
            let element = bound.model.context(algebra.terms, variable);
            bound.lit(literals, algebra, element, variable)
        };
        variables.into_iter().map(is_above).collect()
    }

    /// For each variable X, a literal that every unifier with `X ⋢ σ(X)` can make true.
    ///
    /// Without axioms, only those can. With them, the caller must still compare the values.
    pub fn not_below(
        &mut self,
        literals: &mut Literals,
        supports: &mut Supports,
        comparer: &mut Comparer,
        values: &Bindings,
    ) -> Vec<Lit> {
        if self.escapes.last().is_none_or(|last| values.pairs().any(|(name, value)| last.values[&name] != value)) {
            self.escapes.push(Escape { values: values.clone(), pairs: Pairs::default() });
        }
        let (last, variables) = (self.escapes.len() - 1, literals.variables.own().to_vec());
        variables.into_iter().map(|own| self.escapes[last].lit(literals, supports, comparer, own, own)).collect()
    }

    /// Passes what the true literals say of variables on to their atoms. Returns whether that adds a clause.
    pub fn link(&mut self, literals: &mut Literals, supports: &mut Supports, comparer: &mut Comparer) -> bool {
        let clauses = literals.formula.solver().clauses().len();
        if let Some(bound) = &mut self.lower_bound {
            for Link { lit, node, choice, atom } in bound.pairs.new_links(literals, &comparer.algebra) {
                let follows = bound.lit(literals, &mut comparer.algebra, node, atom);
                literals.formula.add_clause(Rule::Simulation, &[lit, choice], &[follows]);
            }
        }
        for escape in &mut self.escapes {
            for Link { lit, node, choice, atom } in escape.pairs.new_links(literals, &comparer.algebra) {
                let follows = escape.lit(literals, supports, comparer, atom, node);
                literals.formula.add_clause(Rule::Simulation, &[lit, choice], &[follows]);
                supports.add_condition(lit, choice, follows);
            }
        }
        literals.formula.solver().clauses().len() > clauses
    }
}

/// The literals for pairs of a node of σ and a term.
struct Pairs<Node> {
    lits: FxHashMap<(Node, TermId), Lit>,
    /// Those whose term is a variable.
    of_variables: Vec<(Lit, Node, TermId)>,
    /// Those of them with a choice that has its clause.
    linked: FxHashSet<(Lit, Lit)>,
}

/// The literal for a node and a variable, with the choice of an atom for that variable.
struct Link<Node> {
    lit: Lit,
    node: Node,
    choice: Lit,
    atom: TermId,
}

impl<Node> Default for Pairs<Node> {
    fn default() -> Self {
        Self { lits: FxHashMap::default(), of_variables: Vec::new(), linked: FxHashSet::default() }
    }
}

impl<Node: Copy> Pairs<Node> {
    fn new_links(&mut self, Literals { formula, variables, .. }: &Literals, algebra: &Algebra) -> Vec<Link<Node>> {
        let mut links = Vec::new();
        for &(lit, node, variable) in self.of_variables.iter().filter(|own| formula.is_true(own.0)) {
            for (atom, choice) in variables.choices(variable) {
                if formula.is_true(choice) && self.linked.insert((lit, choice)) {
                    links.push(Link { lit, node, choice, atom: algebra.owned(atom) });
                }
            }
        }
        links
    }
}

/// A literal says that an element of the canonical model of σ is below the value of a term.
struct LowerBound {
    model: Reasoner,
    pairs: Pairs<ContextId>,
}

impl LowerBound {
    fn lit(&mut self, literals: &mut Literals, algebra: &mut Algebra, element: ContextId, term: TermId) -> Lit {
        if algebra.is_ground(term) {
            return Lit::constant(self.model.satisfies(algebra.terms, element, term));
        }
        if let Some(&known) = self.pairs.lits.get(&(element, term)) {
            return known;
        }
        let lit = if algebra.is_variable(term) {
            let lit = literals.formula.new_helper();
            self.pairs.of_variables.push((lit, element, term));
            lit
        } else if let Some((role, filler)) = algebra.terms.as_apply(term) {
            let ends = Vec::from_iter(self.model.successors(element, role));
            let options = Vec::from_iter(ends.into_iter().map(|end| deeper(|| self.lit(literals, algebra, end, filler))));
            literals.formula.any(&options)
        } else {
            let parts = Vec::from_iter(algebra.terms.children(term).iter().copied().chain(algebra.definition(term)));
            let parts = Vec::from_iter(parts.into_iter().map(|part| deeper(|| self.lit(literals, algebra, element, part))));
            literals.formula.all(&parts)
        };
        self.pairs.lits.insert((element, term), lit);
        lit
    }
}

/// A literal says that the value of a term is not below a node of σ, which is a term read with σ's `values`.
struct Escape {
    values: Bindings,
    pairs: Pairs<TermId>,
}

impl Escape {
    fn lit(
        &mut self,
        literals: &mut Literals,
        supports: &mut Supports,
        comparer: &mut Comparer,
        term: TermId,
        node: TermId,
    ) -> Lit {
        let node = self.values.get(&node).copied().unwrap_or(node);
        if comparer.algebra.is_ground(node) {
            return literals.fails(comparer, term, node);
        }
        if let Some(&known) = self.pairs.lits.get(&(node, term)) {
            return known;
        }
        let (lit, algebra) = (literals.formula.new_helper(), &mut comparer.algebra);
        self.pairs.lits.insert((node, term), lit);
        let link = algebra.terms.as_apply(node);
        let pairs: Vec<(TermId, TermId)> = match link {
            None => {
                let parts = algebra.terms.children(node).iter().copied().chain(algebra.definition(node));
                parts.map(|part| (term, part)).collect()
            }
            Some(_) if algebra.is_variable(term) => {
                self.pairs.of_variables.push((lit, node, term));
                Vec::new()
            }
            Some((role, filler)) => {
                let variables = algebra.lower(term).variables.clone().into_iter().map(|variable| (variable, node));
                successors(algebra, term, role).into_iter().map(|end| (end, filler)).chain(variables).collect()
            }
        };
        let lits = pairs.into_iter().map(|(term, node)| deeper(|| self.lit(literals, supports, comparer, term, node)));
        let lits: Vec<Lit> = lits.collect();
        if link.is_some() {
            lits.iter().for_each(|&part| literals.formula.add_clause(Rule::Simulation, &[lit], &[part]));
            supports.insert(lit, Support::all(lits));
        } else {
            literals.formula.add_clause(Rule::Simulation, &[lit], &lits);
            supports.insert(lit, Support::Any(lits));
        }
        lit
    }
}
