//! Problems that are small or easy, and once took very long or were left `unknown`.

use slmo::{Among, BigUint, Engine, Ontology, Options, Request, Status, Theory, TheoryBuilder};

use crate::support::{minimal, solve, sorted};

fn lines(text: &str) -> String {
    text.replace("; ", "\n")
}

fn verdict(text: &str) -> Status {
    solve(&lines(text), &Options::new(Request::Decide)).status
}

fn meet(count: usize, atom: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(atom)).join(" & ")
}

fn nested(role: &str, depth: usize, inner: &str) -> String {
    format!("{}{inner}{}", format!("{role}(").repeat(depth), ")".repeat(depth))
}

fn chain_of_parts(length: usize) -> String {
    String::from_iter((0..length).map(|at| format!("axiom C{} <= Part & p(C{at})\n", at + 1))) + "transitive p\n"
}

#[test]
fn a_part_is_set_apart_from_its_whole_by_reduced_values() {
    for (length, engine) in [(40, Engine::Auto), (12, Engine::Sat)] {
        let text = format!("vars X\n{}C{length} <= X\nC{} !<= X", chain_of_parts(length), length - 1);
        let answer = solve(&text, &Options::new(Request::All).with_engine(engine));
        let values = [nested("p", length - 1, "Part"), nested("p", length, "1")];
        assert_eq!(sorted(&answer), values.map(|value| format!("X := {value}")));
        assert!(answer.complete && answer.among == Among::All);
    }
}

#[test]
fn a_separator_has_what_several_terms_share_and_meets_the_other_goals() {
    let goals = "vars X; r(A & B & C) <= X; r(A & B) & r(C & D) <= X; r(A) & r(D) !<= X";
    assert_eq!(minimal(&lines(goals)), ["X := r(B)", "X := r(C)"]);
    assert_eq!(minimal(&lines(&format!("{goals}; X !<= r(C)"))), ["X := r(B)"]);
    assert_eq!(minimal(&lines(&format!("{goals}; X <= r(A)"))), ["X := r(A) & r(B)", "X := r(A) & r(C)"]);
    assert_eq!(minimal(&lines("vars X; r(A & B) <= X; r(A) & r(B) !<= X")), ["X := r(A & B)"]);
    assert_eq!(minimal(&lines("vars X; role r <= s; r(A) <= X; s(B) !<= X")), ["X := r(1)", "X := s(A)"]);
}

#[test]
fn exponentially_many_separators_still_give_their_first_few() {
    let lacking = |at| meet(40, |own| if own == at { "1".to_owned() } else { format!("A{own} & B{own}") });
    let denials = String::from_iter((0..40).map(|at| format!("{} !<= X\n", lacking(at))));
    let answer = solve(&format!("vars X\n{} <= X\n{denials}", lacking(40)), &Options::new(Request::First(3)));
    assert_eq!(Vec::from_iter(sorted(&answer).iter().map(|own| own.matches('&').count())), [39; 3]);
}

#[test]
fn unrelated_atoms_are_counted_apart() {
    let count = |text: &str| solve(&lines(text), &Options::new(Request::Count)).count.unwrap();
    let names = meet(200, |at| format!("A{at}"));
    assert_eq!(count(&format!("vars X, Y, Z; X & Y & Z = {names}")), BigUint::from(3u8).pow(200));
    // Atoms that imply each other, or that a premise ties together, must give what a list gives.
    for rest in ["X <= r(1); Y & Z <= r(1)", "axiom A0 <= A1; Z <= A1", "axiom A0 & A1 <= A2", "Y & A3 & A2 <= X"] {
        let text = format!("vars X, Y, Z; X & Y & Z = A0 & A1 & A2 & A3 & A4 & r(B); {rest}");
        let listed = minimal(&lines(&text)).len();
        assert!(listed > 16, "{rest}");
        assert_eq!(count(&text), listed.into(), "{rest}");
    }
}

#[test]
fn a_list_stays_exact_while_its_tests_of_minimality_move_to_new_encodings() {
    let mut listed = minimal(&format!("vars X, Y\nX & Y = {}", meet(10, |at| format!("A{at}"))));
    listed.dedup();
    assert_eq!(listed.len(), 1024);
}

#[test]
fn bounded_variables_decide_any_negative_goals() {
    let [a, b, both] = ["A", "B", "A & B"].map(|inner| nested("r", 5, inner));
    let text = format!("vars X, Y; {both} <= X & Y; X !<= Y; Y !<= X");
    let answer = solve(&lines(&text), &Options::new(Request::All));
    assert_eq!(sorted(&answer), [format!("X := {a}, Y := {b}"), format!("X := {b}, Y := {a}")]);
    assert!(answer.complete && answer.among == Among::All);
    // The terms above this one form a chain.
    assert_eq!(verdict(&format!("vars X, Y; {a} <= X & Y; X !<= Y; Y !<= X")), Status::NotUnifiable);
}

#[test]
fn a_value_on_a_cycle_needs_a_cycle_of_the_axioms_below_it() {
    assert_eq!(verdict("vars X; axiom A <= r(A); X <= r(X) & B"), Status::NotUnifiable);
    assert_eq!(verdict("vars X; axiom A <= r(A) & B; X <= r(X) & B"), Status::Unifiable);
    assert_eq!(verdict("vars X; axiom A <= r(A); range r <= B; X <= r(X) & B"), Status::Unifiable);
    assert_eq!(verdict("vars X; axiom A <= r(A); axiom C <= r Self; X <= r(X) & B"), Status::Unifiable);
}

#[test]
fn atoms_are_deepened_for_cycles_and_chains() {
    assert_eq!(verdict("vars X; axiom A <= r(A & C); r(A & B) <= X; X <= r(X)"), Status::Unifiable);
    assert_eq!(verdict("vars X; axiom A <= r(A & C); r(r(A & B)) <= X; X <= r(X); X !<= r(r(B))"), Status::Unifiable);
    let (bound, too_low) = (nested("s", 5, "A & B"), nested("s", 5, "B"));
    assert_eq!(
        verdict(&format!("vars X; role r o s <= r; r(X) <= r(A); {bound} <= X; X !<= {too_low}")),
        Status::Unifiable
    );
}

fn over_classes(ontology: &str, text: &str) -> Theory {
    TheoryBuilder::new()
        .with_background(Ontology::parse(ontology).unwrap())
        .with_text("", &lines(text))
        .build()
        .unwrap()
}

#[test]
fn an_axiom_with_the_variable_can_solve_a_goal() {
    let unifiers = |ontology, text| sorted(&over_classes(ontology, text).unify(&Options::default()).unwrap());
    assert_eq!(unifiers("(implies (some r K) B)", "vars K; r(A) <= B; K <= A"), ["K := A"]);
    assert_eq!(unifiers("(implies (and A B) (some r K))", "vars K, X; X & A <= r(C); B <= X"), ["K := C, X := B"]);
    let answer =
        over_classes("(implies (some r K) B)", "vars K; r(A) <= B; K <= A").unify(&Options::default()).unwrap();
    assert!(answer.may_not_be_minimal && !answer.complete);
    // `K := B` would need the goal in order to prove it.
    assert_eq!(unifiers("(implies (and K A) B)", "vars K; A <= B; K <= B; K !<= A"), [""; 0]);
}

#[test]
fn goals_that_join_disjoint_classes_are_refuted_whatever_varies() {
    let ontology = "(define-concept C (and G (some r K))) (define-concept D (and H (some r F))) (implies (and G H) bottom) (implies E K)";
    assert_eq!(
        over_classes(ontology, "vars K, G; C = D").unify(&Options::default()).unwrap().status,
        Status::NotUnifiable
    );
}

#[test]
fn without_top_a_datatype_is_what_two_literals_share() {
    let text = "setting without-top; vars X; r(2) <= X; r(3) <= X"
        .replace('2', "\"2\"^^xsd:integer")
        .replace('3', "\"3\"^^xsd:integer");
    assert_eq!(minimal(&lines(&text)), ["X := r(owl:real)"]);
}

#[test]
fn without_top_no_short_form_brings_the_unit_back() {
    let values = |text: &str| minimal(&lines(&format!("setting without-top; vars X; {text}")));
    assert_eq!(values("axiom 1 <= s(B); A <= X"), ["X := s(B)"]);
    let theory: Theory =
        lines("setting without-top; vars X; define A = r(1); axiom P & Q <= B; X = A").parse().unwrap();
    let verification = theory.verify(&"X := A".parse().unwrap(), &Options::default()).unwrap();
    assert!(matches!(verification, slmo::Verification::Fails(_)));
}

#[test]
fn without_top_a_primitive_name_means_the_same_in_each_module() {
    let ontology = "(define-primitive-concept A (some r top)) (implies (and P Q) R)";
    for goals in ["X = A", "X = A; P & Q <= R"] {
        let theory = over_classes(ontology, &format!("setting without-top; vars X; {goals}"));
        assert_eq!(sorted(&theory.unify(&Options::default()).unwrap()), ["X := A"], "{goals}");
    }
}

#[test]
fn without_top_values_that_rise_for_ever_are_not_called_minimal() {
    for background in ["axiom C <= r(C)", "axiom C <= r Self"] {
        let answer = solve(&lines(&format!("setting without-top; vars X; {background}; C <= X")), &Options::default());
        assert_eq!((answer.status, answer.among), (Status::Unifiable, Among::Local), "{background}");
    }
}

#[test]
fn without_top_particles_follow_the_axioms() {
    let values = |text: &str| minimal(&lines(&format!("setting without-top; {text}")));
    assert_eq!(values("vars X; role r <= s; r(A) <= X; s(A) <= X"), ["X := s(A)"]);
    assert_eq!(values("vars X; transitive r; r(r(A)) <= X; r(A) <= X"), ["X := r(A)"]);
    assert_eq!(values("vars X; axiom A <= r(B); axiom C & D <= r(E); A <= X; C & D <= X"), [""; 0]);
    assert_eq!(values("vars X, Y; axiom A & B <= C; Y & A <= X; C <= X; B <= Y"), ["X := C, Y := B"]);
    assert_eq!(values("vars X; axiom 1 <= A; 1 <= X"), ["X := A"]);
    // Only a transitive role lets a value without the unit be above `r(itself)`.
    assert_eq!(verdict("setting without-top; vars X; transitive r; r(X) <= X"), Status::Unifiable);
    assert_eq!(verdict("setting without-top; vars X; role r <= s; r(X) <= X"), Status::NotUnifiable);
    assert_eq!(
        verdict("setting without-top; vars X; axiom A <= r(1); axiom A & B <= C; A <= X; X <= r(1)"),
        Status::Unifiable
    );
}
