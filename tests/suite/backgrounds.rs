//! Definitions, axioms and negative goals: the answers, and when a verdict may be given.

use slmo::{Among, Options, Reason, Request, Status, UnifierSet};

use super::support::{minimal, solve, sorted};

fn verdict(text: &str) -> (Status, Option<Reason>) {
    let answer = solve(text, &Options::new(Request::Decide));
    (answer.status, answer.reason)
}

const NO: (Status, Option<Reason>) = (Status::NotUnifiable, None);

fn unknown(reason: Reason) -> (Status, Option<Reason>) {
    (Status::Unknown, Some(reason))
}

#[test]
fn a_primitive_name_stands_whole_in_a_value() {
    assert_eq!(
        minimal("vars X, Y\ndefine Woman <= Human\nX & Y = Woman"),
        ["X := 1, Y := Woman", "X := Woman, Y := 1"]
    );
    assert_eq!(verdict("vars X\ndefine A <= r(X)\nX & r(X) = A"), unknown(Reason::SelfDependence));
}

#[test]
fn a_variable_respects_its_definition() {
    assert_eq!(minimal("vars X\ndefine X <= B\nX <= A"), ["X := A & B"]);
    assert_eq!(verdict("vars X\ndefine X <= B\nA <= X"), NO);
}

#[test]
fn general_and_role_axioms_give_new_unifiers() {
    assert_eq!(minimal("vars X\naxiom r(B) <= A\nr(X) <= A"), ["X := B"]);
    assert_eq!(minimal("vars X\naxiom B <= r(B)\nX <= r(X)"), ["X := r(B)"]);
    assert_eq!(minimal("vars X\ntransitive r\nr(X) <= r(A)"), ["X := A", "X := r(A)"]);
    assert_eq!(minimal("vars X\nrole r o s <= t\nr(X) <= t(A)"), ["X := s(A)"]);
}

#[test]
fn a_definition_with_variables_is_exact_beside_axioms() {
    assert_eq!(minimal("vars X\ndefine D = r(X)\naxiom r(B) <= A\nD <= A"), ["X := B"]);
}

#[test]
fn not_unifiable_is_said_only_where_it_is_proved() {
    assert_eq!(verdict("vars X\naxiom r(A) <= B\nX <= r(X)"), NO);
    assert_eq!(verdict("vars X\naxiom A <= r(A)\nA <= r(X) & B"), NO);
    assert_eq!(verdict("vars X\naxiom A <= r(A)\nX <= s(X)"), NO);
    assert_eq!(verdict("vars X\naxiom A <= r(A)\nX <= s(X) & A"), NO);
    // X := s(B) solves this one, and it is not local.
    let hidden = "vars X\naxiom B = s(D)\naxiom D <= B\ns(B & P) <= X\ns(B & Q) <= X\nX <= s(X)";
    assert_eq!(verdict(hidden), (Status::Unifiable, None));
}

#[test]
fn an_implied_atom_does_not_set_two_values_apart() {
    // X := A is below r(A & X). That `A ⋢ r(A & X)` must not be the reason for `A ⋢ X`, which it rests on.
    let text = "vars X\naxiom A <= r(A)\nA <= X\nX & r(A & X) <= A";
    assert_eq!(sorted(&solve(text, &Options::default().with_set(UnifierSet::Local))), ["X := A"]);
}

#[test]
fn a_told_superclass_with_the_variable_can_close_a_cycle() {
    // X := A solves it. The other axiom keeps the background from being a terminology, where that is no unifier.
    assert_ne!(verdict("vars X\ndefine A <= r(X)\naxiom s(B) <= C\nX <= r(X) & A"), NO);
}

#[test]
fn bounds_settle_problems_with_variables_in_axioms() {
    let background = "vars K\ndefine C = G & r(K)\naxiom C <= Tissue\naxiom L <= Cell\nC = G & r(L)\n";
    assert_eq!(verdict(&format!("{background}define K <= Muscle")), NO);
    let answer = solve(&format!("{background}define K <= Cell"), &Options::new(Request::All));
    assert_eq!((sorted(&answer), answer.complete, answer.among), (vec!["K := L".to_owned()], true, Among::All));
}

#[test]
fn a_variable_with_no_upper_bound_can_serve_a_local_unifier() {
    let text = "vars X, Y\naxiom B <= r(A & B)\nX <= r(X) & r(Y)\nB <= r(A & Y) & r(X)";
    assert_eq!(minimal(text), ["X := r(A & B), Y := 1", "X := r(r(A & B)), Y := r(A & B)"]);
}

#[test]
fn a_deep_hierarchy_and_a_crowded_premise_are_ordinary_input() {
    let axioms: String =
        (0..20_000).map(|at| format!("axiom K{at} <= K{}\naxiom A & r(B) <= C{at}\n", at + 1)).collect();
    let goal = "X & r(B) & s(K0 & A & r(B)) = A & r(B) & C7 & s(Y & K20000)";
    assert_eq!(minimal(&format!("vars X, Y\n{axioms}{goal}")), ["X := A, Y := A & K0 & r(B)"]);
}

#[test]
fn negative_goals_are_refuted_soundly() {
    assert_eq!(verdict("vars X\nX <= A & B\nX !<= A"), NO);
    assert_eq!(verdict("vars X\nX <= r(X)\nX != A"), NO);
    assert_eq!(verdict("vars X\nX != 1"), (Status::Unifiable, None));
}

#[test]
fn a_unifier_may_not_work_by_making_a_class_empty() {
    let disjoint = "vars X\naxiom Cat & Dog <= owl:Nothing\n";
    assert_eq!(minimal(&format!("{disjoint}Cat & X <= Pet")), ["X := Pet"]);
    assert_eq!(verdict(&format!("{disjoint}X <= Cat & Dog & Pet")), NO);
    assert_eq!(minimal(&format!("{disjoint}Cat & X <= owl:Nothing")), ["X := Dog"]);
}
