//! Each rule, with cases that must give its clause and cases that must not.
//!
//! A clause is written `premises -> options`. A helper literal is `_`, and a list of ways is `...`.

use super::claim::Claim;
use super::generator::{Examination, Generator};
use super::rule::{Assumption, Range};
use super::symmetry::Symmetry;
use crate::limits::Budget;
use crate::ontology::Naming;
use crate::sat::{Event, Lit, Query};
use crate::syntax::Notation;
use crate::term::{Name, TermId};
use crate::theory::Theory;
use crate::unify::prepare::{Prepared, unsimplified};
use crate::unify::request::Want;
use crate::unify::strategy::{Attempt, Restriction};

const ASSUMPTIONS: [(Assumption, &str); 4] = [
    (Assumption::Local, "local"),
    (Assumption::Shallow, "shallow"),
    (Assumption::Leading, "leading"),
    (Assumption::Listed, "listed"),
];

/// What a search for one model has made.
struct Run {
    clauses: Vec<String>,
    restrictions: Vec<Restriction>,
    has_model: bool,
}

impl Run {
    fn of(text: &str) -> Self {
        Self::with(text, Want::Any, Attempt::Local)
    }

    /// X, Y and Z are the variables. The goals are not simplified first.
    fn with(text: &str, want: Want, attempt: Attempt) -> Self {
        let theory: Theory = format!("vars X, Y, Z\n{}", text.replace("; ", "\n")).parse().unwrap();
        let (mut problem, budget) = (theory.problem().unwrap(), &Budget::default());
        let Prepared { mut comparer, space, parts, .. } = unsimplified(&mut problem, want, attempt);
        let comparer = &mut comparer.attach(&mut problem.terms);
        let mut generator = Generator::new(comparer, &space, &parts[0]);
        let formula = &mut generator.literals.formula;
        formula.start(Query { assumed: ASSUMPTIONS.map(|own| formula.assumption(own.0)).into(), ..Query::default() });
        let has_model = loop {
            match generator.literals.formula.run(usize::MAX, budget).unwrap() {
                Event::True(lit) => generator.on_true(comparer, lit),
                Event::Model => match generator.examine(comparer, Range::Local, budget).unwrap() {
                    Examination::Refined => {}
                    Examination::Passed(_) | Examination::Inconclusive => break true,
                },
                Event::Unsatisfiable | Event::Stuck => break false,
            }
        };
        Symmetry::new(&parts[0].goals).add_clauses(&mut generator.literals, comparer, budget).unwrap();
        let formula = &generator.literals.formula;
        // No signature can spell an auxiliary variable, so all of them are shown as one fresh constant, renamed `Aux`.
        let (terms, auxiliary) = (&mut *comparer.algebra.terms, generator.literals.variables.auxiliary());
        let (all, stand_in) = (Vec::from_iter((0..terms.len()).map(TermId::from)), terms.name(Name::fresh(8)));
        let shown = terms.replace(&all, auxiliary.iter().map(|&variable| (variable, stand_in)).collect());
        let term = |term: TermId| {
            let spelt = theory.background.signature.spell_term(terms, shown[usize::from(term)], Naming::default());
            spelt.display(Notation::Ascii).to_string().replace("Fresh9", "Aux")
        };
        let lit = |&lit: &Lit| match formula.claim(lit) {
            Some(Claim::Holds(sub, sup)) => format!("[{} <= {}]", term(sub), term(sup)),
            Some(Claim::Fails(sub, sup)) => format!("[{} !<= {}]", term(sub), term(sup)),
            Some(Claim::Implied(variable, atom)) => format!("[{} implies {}]", term(variable), term(atom)),
            Some(Claim::Remaining(_)) => "...".to_owned(),
            None => ASSUMPTIONS.iter().find(|own| formula.assumption(own.0) == lit).map_or("_", |own| own.1).to_owned(),
        };
        let side = |lits: &[Lit]| lits.iter().map(lit).collect::<Vec<_>>().join(" ");
        let clauses = formula.solver().clauses().after(0);
        let clauses = clauses.map(|clause| format!("{} -> {}", side(clause.premises), side(clause.options)));
        let clauses = clauses.map(|clause| clause.trim().to_owned()).collect();
        Self { clauses, restrictions: formula.restrictions().iter().collect(), has_model }
    }

    #[track_caller]
    fn gives(&self, clause: &str) -> &Self {
        assert!(self.clauses.iter().any(|own| own == clause), "no `{clause}` in {:#?}", self.clauses);
        self
    }

    /// No clause has `text` in it.
    #[track_caller]
    fn lacks(&self, text: &str) -> &Self {
        assert!(!self.clauses.iter().any(|own| own.contains(text)), "`{text}` is in {:#?}", self.clauses);
        self
    }

    #[track_caller]
    fn ends(&self, has_model: bool, restrictions: &[Restriction]) {
        assert_eq!((self.has_model, &self.restrictions[..]), (has_model, restrictions), "{:#?}", self.clauses);
    }

    /// It has found a model, with no marked clause.
    #[track_caller]
    fn solves(&self) {
        self.ends(true, &[]);
    }

    /// It has shown that there is no model, with no marked clause.
    #[track_caller]
    fn refutes(&self) {
        self.ends(false, &[]);
    }
}

#[test]
fn goal() {
    Run::of("X = r(Y)").gives("-> [X <= r(Y)]").gives("-> [r(Y) <= X]").solves();
    Run::of("X != r(Y)").gives("-> [X !<= r(Y)] [r(Y) !<= X]");
    Run::of("X & A <= A").lacks("->").solves();
    Run::of("r(X) <= s(X)").gives("->").refutes();
}

#[test]
fn a_negative_goal_keeps_its_left_side_satisfiable() {
    Run::of("axiom A & B <= owl:Nothing; X !<= C").gives("_ -> [X !<= owl:Nothing]").gives("_ -> [X !<= C]").solves();
    Run::of("axiom A & B <= D; X !<= C").gives("-> [X !<= C]").lacks("Nothing").solves();
}

#[test]
fn meet() {
    Run::of("X <= A & r(B)").gives("[X <= A & r(B)] -> [X <= A]").gives("[X <= A & r(B)] -> [X <= r(B)]").solves();
    Run::of("define D = A & B; X & B <= D").gives("[B & X <= D] -> [B & X <= A]").lacks("<= B]").solves();
}

#[test]
fn decomposition_and_assignment() {
    Run::of("X & r(Y) & s(Z) <= r(A)").gives("[X & r(Y) & s(Z) <= r(A)] -> [Y <= A] [X <= r(A)]").solves();
    Run::of("X & r(Y) <= A").gives("[X & r(Y) <= A] -> [X <= A]").solves();
    // A choice needs no way.
    Run::of("X <= r(A)").lacks("] ->").solves();
}

#[test]
fn decomposition_under_role_axioms() {
    Run::of("role r <= s; r(X) <= s(A)").gives("[r(X) <= s(A)] -> [X <= A]").solves();
    Run::of("role r <= s; s(X) <= r(A)").refutes();
    Run::of("transitive r; r(X) <= r(A)").gives("[r(X) <= r(A)] -> [X <= A] [X <= r(A)]").solves();
    Run::of("role r <= s; transitive r; s(X) <= s(A)").gives("[s(X) <= s(A)] -> [X <= A]").solves();
    Run::of("role r o s <= t; r(X) <= t(A)").gives("[r(X) <= t(A)] -> [X <= s(A)]").solves();
    Run::of("range r <= B; r(X) <= r(A)").gives("[r(X) <= r(A)] -> [B & X <= A]").solves();
}

#[test]
fn decomposition_by_a_loop() {
    let background = "role r <= q; axiom B <= r Self";
    Run::of(&format!("{background}; X & A <= q(A)"))
        .gives("[A & X <= q(A)] -> [A & X <= A & r Self] [A & X <= A & q Self] [X <= q(A)]")
        .solves();
    Run::of(&format!("{background}; X & A <= s(A)")).lacks("Self").solves();
}

#[test]
fn mutation() {
    Run::of("axiom A & r(B) <= C; X & r(Y) <= C").gives("[X & r(Y) <= C] -> [X <= C] [X & r(Y) <= A & r(B)]").solves();
    // X would have to meet the premise alone, and then it may as well take C.
    Run::of("axiom A & r(B) <= C; X & s(Y) <= C").gives("[X & s(Y) <= C] -> [X <= C]").solves();
    Run::of("axiom A & r(B) <= D; X & r(Y) <= C").lacks("r(B)").solves();
}

#[test]
fn widening() {
    let axioms = |count| (0..count).map(|at| format!("axiom r(A{at}) <= C; ")).collect::<String>();
    Run::of(&format!("{}r(X) <= C", axioms(20)))
        .gives("[r(X) <= C] -> ...")
        .gives("... -> [r(X) <= r(A0)] [r(X) <= r(A1)] [r(X) <= r(A2)] [r(X) <= r(A3)] ...")
        .lacks("A4")
        .solves();
    Run::of(&format!("{}r(X) <= C", axioms(3))).lacks("...").solves();
}

#[test]
fn lower_bounds_rule_out_a_list() {
    let axioms: String = (0..20).map(|at| format!("axiom r(A{at}) <= C; ")).collect();
    Run::of(&format!("{axioms}B <= X; r(X) <= C")).gives("[B <= X] ... ->").lacks("r(A").refutes();
    Run::of(&format!("{axioms}A17 <= X; r(X) <= C")).gives("... -> [r(X) <= r(A17)] ...").solves();
}

#[test]
fn transitivity() {
    Run::of("Y & r(Z) <= X; X <= A").gives("[Y & r(Z) <= X] [X <= A] -> [Y & r(Z) <= A]").solves();
    Run::of("B <= X; X <= A").gives("[B <= X] [X <= A] ->").refutes();
    Run::of("A & B <= X; X <= A").lacks("] [").solves();
    Run::of("B <= Y; X <= A").lacks("] [").solves();
}

#[test]
fn support() {
    let axioms = "axiom A & B <= C; axiom C & B <= A";
    Run::of(&format!("{axioms}; X & B <= A; B <= X")).gives("[B & X <= A] -> _").refutes();
    Run::of(&format!("{axioms}; X & B <= A; C <= X")).lacks("_").solves();
}

#[test]
fn cycle() {
    Run::of("X <= r(Y); Y <= s(X)").gives("[X <= r(Y)] [Y <= s(X)] ->").refutes();
    Run::of("X <= Y; Y <= X; X <= r(Z)").solves();
    // One role that is not cyclic is enough.
    Run::of("axiom A <= r(A); X <= r(s(X))").gives("[X <= r(s(X))] ->").refutes();
    Run::of("setting hybrid; X <= r(X)").lacks("] ->").solves();
}

#[test]
fn a_cycle_of_cyclic_roles_is_marked() {
    Run::of("axiom A <= r(A); X <= r(X); X & B <= r(X)")
        .gives("[X <= r(X)] local -> [X implies r(X)]")
        .ends(true, &[Restriction::CyclicAxioms]);
}

#[test]
fn a_cycle_through_a_marker_is_marked() {
    Run::of("define P <= r(X); X <= P").gives("[X <= P] ->").refutes();
    Run::of("define P <= r(X); X & r(X) <= P").gives("[X <= _P] local ->").ends(false, &[Restriction::SelfDependence]);
    Run::of("define P <= r(Y); X & r(X) <= P").solves();
}

#[test]
fn consistency() {
    Run::of("X <= A; X !<= A").gives("[X !<= A] [X <= A] ->").refutes();
    Run::of("X <= A; Y !<= A").lacks("] [").solves();
}

#[test]
fn negative_meet() {
    Run::of("X !<= A & B").gives("[X !<= A & B] -> [X !<= A] [X !<= B]").solves();
    Run::of("X & A !<= A & B").gives("[A & X !<= A & B] -> [A & X !<= B]").solves();
}

#[test]
fn negative_ways() {
    Run::of("X & r(Y) & s(Z) !<= r(A)")
        .gives("[X & r(Y) & s(Z) !<= r(A)] -> [Y !<= A]")
        .gives("[X & r(Y) & s(Z) !<= r(A)] -> [X !<= r(A)]")
        .lacks("[Z")
        .solves();
}

#[test]
fn a_mutation_is_denied_only_once_a_model_takes_it() {
    Run::of("axiom A & B <= C; X & B !<= C; X <= A").gives("[B & X !<= C] -> [B & X !<= A & B]").refutes();
    Run::of("axiom A & B <= C; X & B !<= C; X <= D").lacks("A & B").solves();
}

#[test]
fn negative_transitivity() {
    Run::of("X <= r(Y); X !<= r(A)").gives("[X !<= r(A)] [X <= r(Y)] -> [r(Y) !<= r(A)]").solves();
    Run::of("X <= s(Y); X !<= r(A)").lacks("] [").solves();
}

#[test]
fn a_distinction_is_marked_unless_it_tries_every_head() {
    let goals = "r(A & B) <= X; r(1) !<= X; X !<= r(A)";
    Run::of(goals).ends(false, &[Restriction::NegativeGoals]);
    Run::with(goals, Want::Any, Attempt::WIDE).gives("_ -> [X <= r(Aux)]").lacks("local").solves();
    Run::with("A <= X; A & B !<= X", Want::Any, Attempt::WIDE).lacks("local").refutes();
}

#[test]
fn a_descent_without_a_lower_bound_is_marked() {
    let run = Run::with("r(Y) !<= X; r(Z) <= X; X !<= r(1) & A; Z <= Y; Y <= Z", Want::Any, Attempt::WIDE);
    run.gives("_ shallow ->").ends(false, &[Restriction::Unbounded]);
}

#[test]
fn an_unlisted_path_is_tested_on_the_model() {
    let (chain, far) = ("role r o s <= r; r(X) <= r(A)", "s(s(s(s(A))))");
    Run::of(&format!("{chain}; X = {far}"))
        .gives("[r(X) <= r(A)] -> [X <= A] [X <= s(A)] [X <= s(s(A))] [X <= s(s(s(A)))] _")
        .solves();
    // No value above the bound has such a path, local or not.
    Run::of(&format!("{chain}; s(B) <= X")).gives("[s(B) <= X] _ ->").refutes();
    Run::of(&format!("{chain}; {far} <= X")).gives("_ local -> ...").ends(true, &[Restriction::RoleChains]);
    Run::of("transitive r; r(X) <= r(A); B <= X").lacks("_").refutes();
}

#[test]
fn a_denial_is_tested_for_unlisted_paths() {
    let chain = "role r o s <= r; r(X) !<= r(A)";
    Run::of(&format!("{chain}; X <= s(s(s(s(A))))")).gives("[r(X) !<= r(A)] [X <= s(s(s(s(A))))] ->").refutes();
    Run::of(&format!("{chain}; X <= s(s(s(s(B))))")).solves();
}

#[test]
fn a_choice_that_is_not_local_is_marked_in_a_list_of_the_local_unifiers() {
    let goals = "role r o s <= t; r(X) <= t(A)";
    Run::with(goals, Want::Local, Attempt::Local).ends(false, &[Restriction::NegativeGoals]);
    Run::with(goals, Want::Minimal, Attempt::Local).solves();
}

#[test]
fn without_top_an_atom_with_the_unit_gives_way() {
    let run = |goals| Run::with(&format!("setting without-top; {goals}"), Want::Any, Attempt::WIDE);
    run("X <= r(1)").gives("[X <= r(1)] -> [X <= r(Aux)]").solves();
    run("X <= r(A)").lacks("Aux").solves();
}

#[test]
fn without_top_lower_bounds_must_share_a_particle() {
    let run = |goals| Run::with(&format!("setting without-top; {goals}"), Want::Any, Attempt::WIDE);
    run("r(A) <= X; r(B) <= X").refutes();
    run("r(A & C) <= X; r(B & C) <= X").solves();
}

#[test]
fn a_cyclic_value_must_keep_the_denials() {
    let background = "setting hybrid; axiom r(r(1)) <= B; X <= r(X)";
    Run::of(&format!("{background}; X !<= B")).gives("[X !<= B] ->").refutes();
    Run::of(&format!("{background}; X !<= C")).solves();
}

#[test]
fn symmetry() {
    Run::of("X & Y <= A").gives("leading [Y <= A] -> [X <= A]").solves();
    Run::of("X & Y <= A; X <= r(1)").lacks("leading").solves();
}
