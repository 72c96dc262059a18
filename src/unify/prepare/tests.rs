//! Each step of preparation, with cases in which it must apply and cases in which it must not.

use super::{Preparation, prepare};
use crate::ontology::Naming;
use crate::syntax::Notation;
use crate::theory::{Goal, Theory};
use crate::unify::request::{Counters, Options, Task};
use crate::unify::strategy::{Attempt, Profile, exact_background};

/// The eliminated variables and then the parts, with ` | ` between them. X, Y and Z are the variables.
fn prepared(text: &str) -> String {
    let theory: Theory = format!("vars X, Y, Z\n{}", text.replace("; ", "\n")).parse().unwrap();
    let (mut problem, counters) = (theory.problem().unwrap(), Counters::default());
    let task = Task::new(&Options::default(), &counters);
    let profile = Profile::new(&problem, task.want);
    let background = exact_background(&mut problem, &profile.guarded, true).unwrap();
    let goals = problem.goals.clone();
    let prepared = match prepare(&mut problem, (background, goals), &profile, Attempt::Local, &task).unwrap() {
        Preparation::Contradiction => return "contradiction".to_owned(),
        Preparation::Ready(prepared) => prepared,
    };
    let signature = &theory.background.signature;
    let spell =
        |term| signature.spell_term(&problem.terms, term, Naming::default()).display(Notation::Ascii).to_string();
    let goal = |goal: &Goal| {
        format!("{} {}<= {}", spell(goal.left), if goal.is_negative() { "!" } else { "" }, spell(goal.right))
    };
    let values = prepared.eliminated.pairs().map(|(name, value)| format!("{} := {}", spell(name), spell(value)));
    // A variable that no goal has is the unit.
    let values = values.filter(|entry| !entry.ends_with(":= 1"));
    let parts = prepared.parts.iter().map(|part| part.goals.iter().map(goal).collect::<Vec<_>>().join(", "));
    values.chain(parts).collect::<Vec<_>>().join(" | ")
}

#[test]
fn an_equation_gives_its_variable_a_value() {
    assert_eq!(prepared("X = r(Y); Y & Z <= A"), "X := r(Y) | Y & Z <= A");
    assert_eq!(prepared("setting hybrid; X = r(X)"), "r(X) <= X, X <= r(X)");
    assert_eq!(prepared("setting without-top; X = r(1)"), "r(1) <= X, X <= r(1) |  | ");
    assert_eq!(prepared("axiom A <= r(A); X = r(Y)"), "r(Y) <= X, X <= r(Y)");
}

#[test]
fn a_variable_on_no_other_left_side_rises_to_its_upper_bounds() {
    assert_eq!(prepared("X <= A; X <= r(B)"), "X := A & r(B)");
    assert_eq!(prepared("X <= A; X & Y <= B"), "X <= A, X & Y <= B");
    assert_eq!(prepared("X <= A; B !<= X"), "X <= A, B !<= X");
}

#[test]
fn a_decomposition_is_made_where_it_is_the_only_way() {
    assert_eq!(prepared("r(X & Y) & s(Z) <= r(A)"), "X & Y <= A");
    assert_eq!(prepared("r(X) & r(Y) <= r(A)"), "r(X) & r(Y) <= r(A)");
    assert_eq!(prepared("transitive r; r(X) <= r(A)"), "r(X) <= r(A)");
    assert_eq!(prepared("axiom r(B) <= r(A); r(X) <= r(A)"), "r(X) <= r(A)");
    assert_eq!(prepared("r(X) <= s(X)"), "contradiction");
}

#[test]
fn the_occurs_check_needs_finite_values_and_no_cyclic_role() {
    let goal = "X & Y <= r(X & Y)";
    assert_eq!(prepared(goal), "contradiction");
    assert_eq!(prepared(&format!("setting hybrid; {goal}")), goal);
    assert_eq!(prepared(&format!("axiom A <= r(A); {goal}")), goal);
}

#[test]
fn a_guard_stands_only_where_a_term_can_turn_unsatisfiable() {
    let parts = prepared("axiom A & B <= owl:Nothing; X = A; r(Y & A) & s(Z & C) <= r(C) & s(D)");
    // Y and Z get one each. `Z & C` gets none, since C is in no disjointness axiom.
    assert!(parts.contains("A & Y !<= owl:Nothing"), "{parts}");
    assert_eq!(parts.matches("!<= owl:Nothing").count(), 3, "{parts}");
    assert_eq!(prepared("axiom A & B <= owl:Nothing; X = A; Y = X & B"), "contradiction");
}

#[test]
fn parts_share_no_variable() {
    assert_eq!(prepared("r(X) <= r(A); Y & Z <= B"), "X <= A | Y & Z <= B");
    assert_eq!(prepared("X & Y <= A; Y & Z <= B"), "X & Y <= A, Y & Z <= B");
}
