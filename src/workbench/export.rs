//! A problem for other solvers.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::error::{Error, Result};
use crate::limits::{Reason, deeper};
use crate::ontology::{Kind, Naming};
use crate::reasoner::NOTHING;
use crate::syntax::Notation;
use crate::term::{Groundness, Node, Role, TermId, Terms};
use crate::theory::{Goal, Theory};
use crate::unify::{Counters, Options, Problem, Task, Trace, check_setting, dimacs};

/// An input format of other solvers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// Clauses that are satisfiable exactly if there is a local unifier. It refuses general axioms.
    ///
    /// If the problem may have a unifier though the clauses are unsatisfiable, the first line is a comment that says so.
    Dimacs,
    /// The SLmO axioms, and a first-order conjecture that follows exactly if there is a unifier. It refuses negative
    /// goals, and does not ask that classes stay satisfiable.
    Tptp,
}

const SEMILATTICE: &str = "\
fof(associativity, axiom, ![X,Y,Z]: meet(meet(X,Y),Z) = meet(X,meet(Y,Z))).
fof(commutativity, axiom, ![X,Y]: meet(X,Y) = meet(Y,X)).
fof(idempotence, axiom, ![X]: meet(X,X) = X).
fof(unit, axiom, ![X]: meet(X,one) = X).
";

impl Theory {
    /// The problem as the text of a file in `format`.
    pub fn export(&self, format: ExportFormat, options: &Options) -> Result<String> {
        self.require_standard("an export")?;
        if let Some(whole) = self.whole() {
            return whole.export(format, options);
        }
        let mut problem = self.problem()?;
        check_setting(&mut problem)?;
        if format == ExportFormat::Tptp {
            return self.tptp(&problem);
        }
        let signature = &self.background.signature;
        let trace = Trace { signature, naming: options.naming, notation: Notation::Ascii, write: &|_| () };
        let clauses =
            dimacs(&problem, problem.terminology_for("DIMACS")?, &trace, &Task::new(options, &Counters::default()))?;
        Ok(self.dimacs_caveat().map(|(_, caveat)| format!("c {caveat}\n")).unwrap_or_default() + &clauses)
    }

    /// Why unsatisfiable clauses would not refute the problem, also in words. The background must be acyclic definitions.
    pub(crate) fn dimacs_caveat(&self) -> Option<(Reason, String)> {
        let (mut terms, tbox) = (self.background.terms.clone(), &self.background.tbox);
        let (bodies, mut groundness) = (tbox.bodies(&mut terms, |_| true), Groundness::new(&self.variables));
        let used = terms.reachable(self.goals.iter().flat_map(Goal::sides), |name| bodies.get(&name).copied());
        let mut is_open = |term| !groundness.is_ground(&terms, &bodies, term);
        let mut denied = self.goals.iter().filter(|goal| goal.is_negative()).flat_map(|goal| goal.axiom().inclusions());
        let mut primitive = tbox.axioms.iter().filter(|axiom| !axiom.is_equivalence()).map(|axiom| axiom.sides()[0]);
        let is_global = |&term: &TermId| {
            terms.is_individual(term) || terms.as_apply(term).is_some_and(|(role, _)| role == Role::UNIVERSAL)
        };
        let has_open_free_atoms = used.iter().any(|&term| terms.is_free_atom(term) && is_open(term));
        let (reason, cause) = if has_open_free_atoms && self.goals.iter().any(Goal::is_negative) {
            (Reason::NegativeGoals, "a negative goal beside a free symbol may need a unifier that is not local")
        } else if denied.any(|(_, sup)| is_open(sup)) {
            (Reason::NegativeGoals, "a negative goal with a variable on its right may need a unifier that is not local")
        } else if primitive.any(|name| used.binary_search(&name).is_ok() && is_open(name)) {
            (Reason::SelfDependence, "no variable may take a primitive name whose definition has that variable")
        } else if used.iter().any(is_global) {
            (Reason::Individuals, "it reads an individual as a class, and the top property as any other")
        } else {
            return None;
        };
        Some((reason, format!("if this file is unsatisfiable, that does not refute the problem: {cause}")))
    }

    fn tptp(&self, problem: &Problem) -> Result<String> {
        if problem.goals.iter().any(Goal::is_negative) {
            return Err(Error::invalid("a negative goal denies an entailment, which a TPTP conjecture cannot say"));
        }
        if problem.tbox.ranges(&problem.terms).next().is_some() || !problem.terms.loops().is_empty() {
            return Err(Error::invalid(
                "a range, a reflexive property or `Self` has no equation in SLmO, so TPTP is refused",
            ));
        }
        let (terms, signature) = (&problem.terms, &self.background.signature);
        let (mut variables, mut goals) =
            (BTreeSet::from_iter(problem.variables.iter().copied()), problem.goals.clone());
        let mut axioms: Vec<Goal> = problem.tbox.axioms.iter().copied().map(Goal::entailing).collect();
        if !problem.variables_in_axioms().is_empty() {
            let equations = problem.dag_solved(problem.terminology_for("TPTP with variables in the background")?);
            variables.extend(equations.iter().map(|equation| equation.left));
            goals.extend(equations);
            axioms.clear();
        }
        let writer = Writer { terms, variables };
        let mut roles: BTreeSet<_> =
            problem.tbox.roles.iter().flat_map(|axiom| axiom.chain.iter().chain([&axiom.sup])).copied().collect();
        let mut text = String::new();
        for term in terms.subterms(goals.iter().chain(&axioms).flat_map(Goal::sides)) {
            roles.extend(terms.as_apply(term).map(|(role, _)| role));
            if let Some(name) = terms.as_name(term) {
                let _ = writeln!(text, "% {} is {}", writer.term(term), signature.spell_name(name, Naming::Ids));
            }
        }
        text.push_str(SEMILATTICE);
        let nothing = terms.find_name(NOTHING).map(|nothing| writer.term(nothing));
        for role in roles.into_iter().filter(|&role| !terms.is_argument(role)) {
            let _ = writeln!(text, "% f{} is {}", role.0, signature.spell(Kind::Role, role.0, Naming::Ids));
            // A free symbol is one with no axiom.
            for position in (0..terms.arity(role)).filter(|_| !terms.is_free(role)) {
                text.push_str(&laws(role, terms.arity(role), position, nothing.as_deref()));
            }
        }
        text.extend(
            nothing.iter().map(|nothing| format!("fof(nothing, axiom, ![X]: meet(X,{nothing}) = {nothing}).\n")),
        );
        for (number, axiom) in problem.tbox.roles.iter().enumerate() {
            let chain = axiom.chain.iter().rev().fold("X".to_owned(), |inner, role| format!("f{}({inner})", role.0));
            let _ = writeln!(text, "fof(role_{number}, axiom, ![X]: meet({chain},f{}(X)) = {chain}).", axiom.sup.0);
        }
        for (number, axiom) in axioms.iter().enumerate() {
            let _ = writeln!(text, "fof(background_{number}, axiom, {}).", writer.equation(axiom));
        }
        let names: Vec<String> = writer.variables.iter().map(|&name| writer.term(name)).collect();
        let quantifier = if names.is_empty() { String::new() } else { format!("?[{}]: ", names.join(",")) };
        let goals: Vec<String> = goals.iter().map(|goal| writer.equation(goal)).collect();
        Ok(format!("{text}fof(unifiable, conjecture, {quantifier}({})).\n", goals.join("\n  & ")))
    }
}

/// That `role` is monotone in the argument at `position`, and that `nothing` in that place makes the whole term so.
fn laws(role: Role, arity: usize, position: usize, nothing: Option<&str>) -> String {
    let label = if arity == 1 { role.0.to_string() } else { format!("{}_{}", role.0, position + 1) };
    let others = Vec::from_iter((1..arity).map(|number| format!("Z{number}")));
    let with = |argument: &str| {
        let mut arguments = others.clone();
        arguments.insert(position, argument.to_owned());
        format!("f{}({})", role.0, arguments.join(","))
    };
    let (lower, upper, bound) =
        (with("meet(X,Y)"), with("Y"), String::from_iter(others.iter().map(|own| format!(",{own}"))));
    let mut text = format!("fof(monotonicity_{label}, axiom, ![X,Y{bound}]: meet({lower},{upper}) = {lower}).\n");
    if let Some(nothing) = nothing {
        let quantifier = if others.is_empty() { String::new() } else { format!("![{}]: ", others.join(",")) };
        let _ = writeln!(text, "fof(strictness_{label}, axiom, {quantifier}{} = {nothing}).", with(nothing));
    }
    text
}

struct Writer<'a> {
    terms: &'a Terms,
    variables: BTreeSet<TermId>,
}

impl Writer<'_> {
    fn term(&self, term: TermId) -> String {
        deeper(|| match self.terms.node(term) {
            Node::Name(_) => format!("{}{term}", if self.variables.contains(&term) { 'V' } else { 'c' }),
            Node::Apply(role, _) => {
                let arguments = Vec::from_iter(self.terms.arguments(term).into_iter().map(|own| self.term(own)));
                format!("f{}({})", role.0, arguments.join(","))
            }
            Node::Meet(atoms) => self.meet(atoms),
        })
    }

    fn meet(&self, atoms: &[TermId]) -> String {
        match atoms {
            [] => "one".to_owned(),
            [only] => self.term(*only),
            _ => {
                let (first, second) = atoms.split_at(atoms.len() / 2);
                format!("meet({},{})", self.meet(first), self.meet(second))
            }
        }
    }

    fn equation(&self, goal: &Goal) -> String {
        let [left, right] = goal.sides().map(|side| self.term(side));
        if goal.relation.is_symmetric() {
            format!("{left} = {right}")
        } else {
            format!("meet({left},{right}) = {left}")
        }
    }
}
