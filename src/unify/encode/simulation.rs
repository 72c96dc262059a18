//! Clauses that compare a hybrid unifier with the cyclic values σ of a known one.
//!
//! A cyclic value is no term, so no claim can have it as a side. Helper literals take the place of those claims, each
//! for a node of σ and a term of the problem. `docs/algorithm.md` has the arguments.
//!
//! - `σ(X) ⊑ X` asks for a simulation. Its literals may rest on each other in a circle.
//! - Without axioms, `X ⋢ σ(X)` for some X needs an atom of σ(X) that no atom of X covers, both read under σ.
//! - In general it needs a finite path on which every simulation fails. So those literals get support clauses.

use rustc_hash::FxHashMap;

use super::claim::Claim;
use super::literals::Literals;
use super::rule::Rule;
use super::support::{Support, Supports};
use crate::limits::deeper;
use crate::reasoner::{ContextId, Fixpoints};
use crate::sat::Lit;
use crate::term::{Bindings, TermId, TermMap};
use crate::unify::compare::{Algebra, Comparer, successors};

/// How a search is kept from the unifiers below σ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::unify) enum Exclusion {
    /// By few clauses. Without axioms they are exact for the unifiers above σ.
    Quick,
    /// By the clauses for paths. Without axioms they are exact.
    Thorough,
}

/// Which of the unifiers above σ a search is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::unify) enum Ascent {
    Any,
    /// Those whose atoms σ satisfies as well. They take far fewer clauses.
    ByKnownAtoms,
}

/// What a literal says of the value of a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Statement {
    /// It is above this element of the canonical model of σ.
    Above(ContextId),
    /// The term is a variable, and has only atoms that are above this element under σ itself.
    Within(ContextId),
    /// The term is a variable, and has no atom that is below this one if both are read under σ.
    Uncovers(TermId),
    /// It is not below this term, read under σ.
    Escapes(TermId),
}

/// The known cyclic unifiers of one encoding.
#[derive(Default)]
pub(super) struct Simulations(Vec<Known>);

struct Known {
    values: Bindings,
    model: Fixpoints<'static>,
    lits: FxHashMap<(Statement, TermId), Lit>,
    /// The literals for an element below a term that is no variable. They get their clauses when they turn true.
    unexpanded: FxHashMap<Lit, (ContextId, TermId)>,
    by_variable: TermMap<Watchers>,
    /// For each literal about a variable, that variable and its place among the watchers.
    by_lit: FxHashMap<Lit, (TermId, usize)>,
}

/// The literals about one variable. Each of them passes something on to the atoms of the variable.
#[derive(Default)]
struct Watchers {
    members: Vec<Watcher>,
    /// The true members have their clauses for so many choices.
    linked: usize,
}

#[derive(Clone, Copy)]
struct Watcher {
    lit: Lit,
    statement: Statement,
    /// It has its clauses for so many choices.
    linked: usize,
}

/// What the clauses are added to.
pub(super) struct Target<'a, 'b> {
    pub literals: &'a mut Literals,
    pub supports: &'a mut Supports,
    pub comparer: &'a mut Comparer<'b>,
}

impl Simulations {
    fn known(&mut self, algebra: &Algebra, values: &Bindings) -> &mut Known {
        let position = self.0.iter().position(|known| known.has(values)).unwrap_or_else(|| {
            self.0.push(Known::new(algebra, values));
            self.0.len() - 1
        });
        &mut self.0[position]
    }

    /// Literals that together say `σ(X) ⊑ X` for all X.
    pub fn above(&mut self, target: &mut Target, values: &Bindings, ascent: Ascent) -> Vec<Lit> {
        let known = self.known(&target.comparer.algebra, values);
        let is_above = |variable| {
            let element = known.model.element(target.comparer.algebra.terms, variable);
            let statement = match ascent {
                Ascent::Any => Statement::Above(element),
                Ascent::ByKnownAtoms => Statement::Within(element),
            };
            known.about_variable(target.literals, statement, variable)
        };
        values.keys().map(is_above).collect()
    }

    /// Literals of which one is true in each unifier that is not below `values`.
    pub fn not_below(&mut self, target: &mut Target, values: &Bindings, exclusion: Exclusion) -> Vec<Lit> {
        self.known(&target.comparer.algebra, values).not_below(target, exclusion)
    }

    /// Adds the clauses that are due now that `lit` is true.
    pub fn on_true(&mut self, target: &mut Target, lit: Lit) {
        self.0.iter_mut().for_each(|known| known.on_true(target, lit));
    }
}

impl Known {
    fn new(algebra: &Algebra, values: &Bindings) -> Self {
        let (lits, unexpanded, by_variable, by_lit) = Default::default();
        Self {
            values: values.clone(),
            model: algebra.fixpoints(values, values).into_owned(),
            lits,
            unexpanded,
            by_variable,
            by_lit,
        }
    }

    fn has(&self, values: &Bindings) -> bool {
        values.pairs().all(|(variable, value)| self.values[&variable] == value)
    }

    fn not_below(&mut self, target: &mut Target, exclusion: Exclusion) -> Vec<Lit> {
        let mut options = Vec::new();
        for (variable, value) in Vec::from_iter(self.values.pairs()) {
            if exclusion == Exclusion::Thorough || target.comparer.algebra.axioms().is_some() {
                options.push(self.escapes(target, variable, value));
            } else {
                let atoms = target.comparer.algebra.terms.conjuncts(value).iter();
                options.extend(
                    atoms.map(|&atom| self.about_variable(target.literals, Statement::Uncovers(atom), variable)),
                );
            }
        }
        options
    }

    fn about_variable(&mut self, literals: &mut Literals, statement: Statement, variable: TermId) -> Lit {
        *self.lits.entry((statement, variable)).or_insert_with(|| {
            let lit = literals.formula.new_helper();
            let members = &mut self.by_variable.get_or_insert_with(variable, Watchers::default).members;
            self.by_lit.insert(lit, (variable, members.len()));
            members.push(Watcher { lit, statement, linked: 0 });
            lit
        })
    }

    fn on_true(&mut self, target: &mut Target, lit: Lit) {
        if let Some((element, term)) = self.unexpanded.remove(&lit) {
            return self.expand_above(target, lit, element, term);
        }
        if let Some(&(variable, position)) = self.by_lit.get(&lit) {
            return self.link(target, variable, position);
        }
        let Some(Claim::Holds(variable, _)) = target.literals.formula.claim(lit) else { return };
        let Some(known) = self.by_variable.get(&variable).map(|watchers| watchers.linked) else { return };
        let choices = target.literals.variables.choices(variable).len();
        if choices > known {
            let watchers = self.by_variable.get_or_insert_with(variable, Watchers::default);
            watchers.linked = choices;
            let positions =
                (0..watchers.members.len()).filter(|&at| target.literals.formula.is_true(watchers.members[at].lit));
            Vec::from_iter(positions).into_iter().for_each(|position| self.link(target, variable, position));
        }
    }

    /// Gives a watcher its clauses for the choices that are new to it.
    fn link(&mut self, target: &mut Target, variable: TermId, position: usize) {
        let watcher = &mut self.by_variable.get_or_insert_with(variable, Watchers::default).members[position];
        let Watcher { lit, statement, linked } = *watcher;
        let choices = Vec::from_iter(target.literals.variables.choices(variable).skip(linked));
        watcher.linked += choices.len();
        for (atom, choice) in choices {
            let follows = self.of_atom(target, statement, target.comparer.algebra.owned(atom));
            if follows != Lit::TRUE {
                target.literals.formula.add_clause(Rule::Simulation, &[lit, choice], &[follows]);
                target.supports.add_condition(lit, choice, follows);
            }
        }
    }

    /// What a statement about a variable says of one of its atoms.
    fn of_atom(&mut self, target: &mut Target, statement: Statement, atom: TermId) -> Lit {
        match statement {
            Statement::Above(element) => self.above(target, element, atom),
            Statement::Within(element) => {
                Lit::constant(self.model.holds_at(target.comparer.algebra.terms, element, atom))
            }
            Statement::Escapes(node) => self.escapes(target, atom, node),
            Statement::Uncovers(covered) => {
                let algebra = &mut target.comparer.algebra;
                // The argument goes by depth, and a primitive name may have a variable at its top.
                let may_cover = match [atom, covered].map(|own| algebra.terms.as_apply(own)) {
                    [Some((role, _)), Some((other, _))] => role == other,
                    [Some(_), None] => true,
                    [None, _] => algebra.is_ground(atom),
                };
                Lit::constant(!(may_cover && self.model.entails(algebra.terms, atom, covered)))
            }
        }
    }

    /// What is below a term under σ is so in every unifier above σ. That settles most pairs.
    fn above(&mut self, target: &mut Target, element: ContextId, term: TermId) -> Lit {
        let (algebra, statement) = (&mut target.comparer.algebra, Statement::Above(element));
        let holds = self.model.holds_at(algebra.terms, element, term);
        if holds || algebra.is_ground(term) {
            return Lit::constant(holds);
        }
        if algebra.is_variable(term) {
            return self.about_variable(target.literals, statement, term);
        }
        *self.lits.entry((statement, term)).or_insert_with(|| {
            let lit = target.literals.formula.new_helper();
            self.unexpanded.insert(lit, (element, term));
            lit
        })
    }

    /// `lit` says that `element` is below `term`, which is no variable.
    fn expand_above(&mut self, target: &mut Target, lit: Lit, element: ContextId, term: TermId) {
        if let Some((role, filler)) = target.comparer.algebra.terms.as_apply(term) {
            let ends = Vec::from_iter(self.model.successors(element, role));
            let options = Vec::from_iter(ends.into_iter().map(|end| self.above(target, end, filler)));
            return target.literals.formula.add_clause(Rule::Simulation, &[lit], &options);
        }
        for part in Vec::from_iter(parts(&target.comparer.algebra, term)) {
            let holds = self.above(target, element, part);
            target.literals.formula.add_clause(Rule::Simulation, &[lit], &[holds]);
        }
    }

    fn escapes(&mut self, target: &mut Target, term: TermId, node: TermId) -> Lit {
        let node = self.values.get(&node).copied().unwrap_or(node);
        let (algebra, statement) = (&mut target.comparer.algebra, Statement::Escapes(node));
        if algebra.is_ground(node) {
            return target.literals.fails(target.comparer, term, node);
        }
        if let Some(&known) = self.lits.get(&(statement, term)) {
            return known;
        }
        let link = algebra.terms.as_apply(node);
        let pairs: Vec<(TermId, TermId)> = match link {
            None => parts(algebra, node).map(|part| (term, part)).collect(),
            Some(_) if algebra.is_variable(term) => {
                let lit = self.about_variable(target.literals, statement, term);
                target.supports.insert(lit, Support::all(Vec::new()));
                return lit;
            }
            Some((role, filler)) => {
                let variables = algebra.lower(term).variables.clone().into_iter().map(|variable| (variable, node));
                successors(algebra, term, role).into_iter().map(|end| (end, filler)).chain(variables).collect()
            }
        };
        let lit = target.literals.formula.new_helper();
        self.lits.insert((statement, term), lit);
        let lits = Vec::from_iter(pairs.into_iter().map(|(term, node)| deeper(|| self.escapes(target, term, node))));
        let formula = &mut target.literals.formula;
        if link.is_some() {
            lits.iter().for_each(|&part| formula.add_clause(Rule::Simulation, &[lit], &[part]));
            target.supports.insert(lit, Support::all(lits));
        } else {
            formula.add_clause(Rule::Simulation, &[lit], &lits);
            target.supports.insert(lit, Support::Any(lits));
        }
        lit
    }
}

/// The atoms of a meet, or the body of a defined name.
fn parts(algebra: &Algebra, term: TermId) -> impl Iterator<Item = TermId> {
    algebra.terms.children(term).iter().copied().chain(algebra.definition(term))
}
