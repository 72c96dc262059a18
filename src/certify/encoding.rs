//! The solver's variables, and the clauses that each brings when it first turns true.
//!
//! A claim and its denial are two variables, so that a false one means "not needed" and brings no clauses. In the
//! certificate they are the two literals of one claim. The literals of each clause come in the order of its rule.

use rustc_hash::FxHashMap;

use super::solver::{Lit, Solver};
use crate::check::{Cause, Context, Goal, Node, Rule, Shape, Term, Way};
use crate::limits::{Budget, Reason};

/// Chains can put operators around a filler without end. The search stops at so many.
const MAX_ADDED_DEPTH: usize = 5;

/// What a variable of the solver says of the unifier.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Statement {
    Holds(Term, Term),
    Fails(Term, Term),
    Both(Lit, Lit),
}

/// The statements about one variable X that have been true, each with its other side.
#[derive(Default)]
pub(super) struct AboutVariable {
    /// `X ⊑ a` for an atom a that is no variable.
    choices: Vec<(Term, Lit)>,
    /// `s ⊑ X`
    pub lower_bounds: Vec<(Term, Lit)>,
    /// `X ⋢ a`
    denials: Vec<(Term, Lit)>,
}

/// A statement that has been true, with its sides.
#[derive(Clone, Copy)]
pub(super) struct Sides {
    pub lit: Lit,
    pub lower: Term,
    pub upper: Term,
}

/// The literal of one way for `s ⊑ a`.
#[derive(Clone, Copy)]
pub(super) struct WayLit {
    pub lit: Lit,
    /// The term that this way first puts s below: the premise of a mutation, or ⊥.
    pub premise: Option<Term>,
}

pub(super) struct Encoding {
    pub context: Context,
    pub solver: Solver,
    /// By variable of the solver.
    pub statements: Vec<Statement>,
    lits: FxHashMap<Statement, Lit>,
    pub about: FxHashMap<Term, AboutVariable>,
    /// The claims `s ⊑ a` with a way that rests on other claims about s, each with all its ways.
    pub resting: Vec<(Sides, Vec<WayLit>)>,
    /// The denials `s ⋢ a` whose mutations are not denied yet. There can be thousands, and most fail anyway.
    postponed: Vec<Sides>,
    /// The denials `s ⋢ X`.
    pub distinctions: Vec<Sides>,
    /// The terms from this one on were made during the search.
    first_new_term: usize,
    /// Why some statement did not get its clauses.
    pub gap: Option<Cause>,
}

impl Encoding {
    pub fn new(context: Context) -> Self {
        let (solver, statements, lits, about, resting, postponed, distinctions, gap) = Default::default();
        let first_new_term = context.model.terms.len();
        Self { context, solver, statements, lits, about, resting, postponed, distinctions, first_new_term, gap }
    }

    pub fn holds(&mut self, lower: Term, upper: Term) -> Lit {
        self.lit(Statement::Holds(lower, upper))
    }

    pub fn fails(&mut self, lower: Term, upper: Term) -> Lit {
        self.lit(Statement::Fails(lower, upper))
    }

    /// A literal that implies the two.
    pub fn both(&mut self, first: Lit, second: Lit) -> Lit {
        self.lit(Statement::Both(first, second))
    }

    fn lit(&mut self, statement: Statement) -> Lit {
        if let Some(&known) = self.lits.get(&statement) {
            return known;
        }
        let lit = self.solver.new_lit();
        self.lits.insert(statement, lit);
        self.statements.push(statement);
        let (lower, upper, is_below, opposite) = match statement {
            Statement::Holds(lower, upper) => (lower, upper, lit, Statement::Fails(lower, upper)),
            Statement::Fails(lower, upper) => (lower, upper, !lit, Statement::Holds(lower, upper)),
            Statement::Both(first, second) => {
                [first, second].into_iter().for_each(|part| self.solver.add_clause(Rule::Both, &[!lit, part]));
                return lit;
            }
        };
        if self.context.model.entails(lower, upper) {
            self.solver.settle(Rule::Entailed, is_below);
        } else if self.context.model.refutes(lower, upper) {
            self.solver.settle(Rule::NotEntailed, !is_below);
        } else if let Some(&opposite) = self.lits.get(&opposite) {
            // In the certificate this is a claim or its denial, which needs no antecedent.
            self.solver.add_clause(Rule::Learnt(Box::default()), &[!lit, !opposite]);
        }
        lit
    }

    pub fn require(&mut self, goal: Goal) {
        let mut denials = Vec::new();
        for (lower, upper) in goal.inclusions() {
            if goal.relation.is_negative() {
                let fails = self.fails(lower, upper);
                denials.push(fails);
                if self.context.signature.has_nothing {
                    let is_satisfiable = self.fails(lower, Term::NOTHING);
                    self.solver.add_clause(Rule::Transitivity, &[!fails, is_satisfiable]);
                }
                continue;
            }
            let holds = self.holds(lower, upper);
            self.solver.add_clause(Rule::Goal, &[holds]);
            if !self.context.guards(upper, upper) {
                let is_unsatisfiable = self.holds(lower, Term::NOTHING);
                self.solver.add_clause(Rule::Transitivity, &[is_unsatisfiable, !holds]);
            } else if self.context.guards(lower, upper) {
                self.guard(lower, upper);
                self.guard(upper, lower);
            }
        }
        if goal.relation.is_negative() {
            self.solver.add_clause(Rule::Goal, &denials);
        }
    }

    /// Says that `term` stays satisfiable. `other` is the other side of its goal, or the term itself for a name.
    pub fn guard(&mut self, term: Term, other: Term) {
        if self.context.signature.has_nothing && self.context.model.terms.is_open(term) {
            let is_satisfiable = self.fails(term, Term::NOTHING);
            self.solver.add_clause(Rule::Satisfiable(other), &[is_satisfiable]);
        }
    }

    /// The literal by which a clause allows for an unsatisfiable `term`, if there can be one.
    pub fn unsatisfiable(&mut self, term: Term) -> Option<Lit> {
        self.context.signature.has_nothing.then(|| self.holds(term, Term::NOTHING))
    }

    /// Adds the clauses of `lit`, which has turned true for the first time.
    pub fn expand(&mut self, lit: Lit, budget: &Budget) -> Result<(), Reason> {
        match self.statements[lit.var()] {
            Statement::Holds(lower, upper) => self.expand_holds(Sides { lit, lower, upper }),
            Statement::Fails(lower, upper) => self.expand_fails(Sides { lit, lower, upper }),
            Statement::Both(..) => {}
        }
        budget.check()
    }

    fn expand_holds(&mut self, claim @ Sides { lit, lower, upper }: Sides) {
        let terms = &self.context.model.terms;
        match terms.shape(upper) {
            Shape::All(_) => {
                for atom in terms.atoms(upper) {
                    let holds = self.holds(lower, atom);
                    self.solver.add_clause(Rule::Transitivity, &[holds, !lit]);
                }
            }
            Shape::Variable => {
                let about = self.about.entry(upper).or_default();
                about.lower_bounds.push((lower, lit));
                about.choices.clone().into_iter().for_each(|choice| self.pass_down((lower, lit), choice));
            }
            Shape::Constant | Shape::Some(..) if terms.is_variable(lower) => {
                let about = self.about.entry(lower).or_default();
                about.choices.push((upper, lit));
                let (lower_bounds, denials) = (about.lower_bounds.clone(), about.denials.clone());
                lower_bounds.into_iter().for_each(|bound| self.pass_down(bound, (upper, lit)));
                denials.into_iter().for_each(|denial| self.pass_up(denial, (upper, lit)));
            }
            Shape::Constant | Shape::Some(..) => {
                let Some(ways) = self.ways(lower, upper) else { return };
                let clause: Vec<Lit> = std::iter::once(!lit).chain(ways.iter().map(|way| way.lit)).collect();
                self.solver.add_clause(Rule::Ways(Box::default()), &clause);
                self.resting.extend(ways.iter().any(|way| way.premise.is_some()).then_some((claim, ways)));
            }
        }
    }

    fn ways(&mut self, lower: Term, atom: Term) -> Option<Vec<WayLit>> {
        let mut ways = self.direct_ways(lower, atom)?;
        ways.extend(self.context.ways.mutations(&mut self.context.model, lower, atom));
        let mut lits = Vec::new();
        for way in ways {
            let (first, second) = way.inclusions(lower, atom);
            let mut lit = self.holds(first.0, first.1);
            if let Some((conclusion, atom)) = second.filter(|own| !self.context.model.entails(own.0, own.1)) {
                let leads_there = self.holds(conclusion, atom);
                lit = self.both(lit, leads_there);
            }
            lits.push(WayLit { lit, premise: matches!(way, Way::Mutation { .. }).then_some(first.1) });
        }
        if atom != Term::NOTHING && self.context.model.terms.is_open(lower) {
            lits.extend(self.unsatisfiable(lower).map(|lit| WayLit { lit, premise: Some(Term::NOTHING) }));
        }
        Some(lits)
    }

    fn direct_ways(&mut self, lower: Term, atom: Term) -> Option<Vec<Way>> {
        let terms = &self.context.model.terms;
        let filler = |&term: &Term| if let Node::Some(_, filler) = terms.node(term) { Some(*filler) } else { None };
        let added = std::iter::successors(Some(atom), filler).take_while(|term| term.0 as usize >= self.first_new_term);
        let ways = match added.count() {
            0..=MAX_ADDED_DEPTH => self.context.ways.direct(&mut self.context.model, lower, atom),
            _ => Err("chains allow longer paths than the search for a proof tries".to_owned()),
        };
        ways.map_err(|cause| self.gap.get_or_insert(cause)).ok()
    }

    /// From `s ⊑ X` and `X ⊑ a`, `s ⊑ a`.
    fn pass_down(&mut self, (lower, bound): (Term, Lit), (atom, choice): (Term, Lit)) {
        let holds = self.holds(lower, atom);
        self.solver.add_clause(Rule::Transitivity, &[holds, !bound, !choice]);
    }

    /// From `X ⋢ b` and `X ⊑ a`, `a ⋢ b`.
    fn pass_up(&mut self, (denied, denial): (Term, Lit), (atom, choice): (Term, Lit)) {
        let fails = self.fails(atom, denied);
        self.solver.add_clause(Rule::Transitivity, &[!denial, !choice, fails]);
    }

    fn expand_fails(&mut self, denial @ Sides { lit, lower, upper }: Sides) {
        let terms = &self.context.model.terms;
        match terms.shape(upper) {
            Shape::All(_) => {
                let atoms = terms.atoms(upper).into_iter().map(|atom| self.fails(lower, atom));
                let clause: Vec<Lit> = std::iter::once(!lit).chain(atoms).collect();
                self.solver.add_clause(Rule::Meet, &clause);
            }
            Shape::Variable => self.distinctions.push(denial),
            Shape::Constant | Shape::Some(..) => {
                if terms.is_variable(lower) {
                    let about = self.about.entry(lower).or_default();
                    about.denials.push((upper, lit));
                    about.choices.clone().into_iter().for_each(|choice| self.pass_up((upper, lit), choice));
                }
                self.direct_ways(lower, upper).into_iter().flatten().for_each(|way| self.deny(denial, way));
                self.postponed.push(denial);
            }
        }
    }

    /// If `denial` is true, its subsumption does not hold in this `way`.
    fn deny(&mut self, denial: Sides, way: Way) {
        let (first, second) = way.inclusions(denial.lower, denial.upper);
        let rule = match way {
            Way::Decomposition { role, .. } | Way::Congruence { role, .. } => Rule::Monotonicity(role),
            Way::Assignment(_) | Way::Mutation { .. } => Rule::Transitivity,
        };
        let second = second.filter(|&(lower, upper)| !self.context.model.entails(lower, upper));
        let fails = std::iter::once(first).chain(second).map(|(lower, upper)| self.fails(lower, upper));
        let clause: Vec<Lit> = std::iter::once(!denial.lit).chain(fails).collect();
        self.solver.add_clause(rule, &clause);
    }

    /// Denies the mutations of the denials that are true just now.
    pub fn deny_mutations(&mut self) {
        let due: Vec<Sides> = self.postponed.extract_if(.., |denial| self.solver.is_true(denial.lit)).collect();
        for denial in due {
            let mutations = self.context.ways.mutations(&mut self.context.model, denial.lower, denial.upper);
            mutations.into_iter().for_each(|way| self.deny(denial, way));
        }
    }
}
