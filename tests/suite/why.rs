//! Justifications.

use proptest::prelude::*;
use serde_json::json;
use slmo::{Naming, Notation, Options, Status, Theory};

use super::ontologies::functional;
use super::support::{seeded, slmo, solve, term};

const NAMES: &[&str] = &["A", "B", "C", "D"];

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_justification_entails_its_claim_and_needs_each_axiom(
        sides in proptest::collection::vec((term(NAMES, 1, 2), term(NAMES, 1, 2)), 4..12),
        claim in term(NAMES, 1, 1).prop_map(|upper| format!("A & r(B) <= {upper}")),
    ) {
        let axioms: Vec<String> = sides.iter().map(|(sub, sup)| format!("{sub} <= {sup}")).collect();
        let stated = |axioms: &[String]| axioms.iter().map(|axiom| format!("axiom {axiom}\n")).collect::<String>();
        let entails = |axioms: &[String]| solve(&(stated(axioms) + &claim), &Options::default()).status == Status::Unifiable;
        let justification = stated(&axioms).parse::<Theory>().unwrap().why(&claim, &Options::default()).unwrap();
        prop_assert_eq!(justification.is_some(), entails(&axioms));
        let mut used = Vec::new();
        for axiom in justification.iter().flatten() {
            used.push(axiom.display(Notation::Ascii, Naming::Ids).to_string());
            prop_assert_eq!(used.last(), axiom.place.as_ref().map(|(_, line)| &axioms[line - 1]));
        }
        prop_assert!(justification.is_none() || entails(&used));
        for position in 0..used.len() {
            prop_assert!(!entails(&[&used[..position], &used[position + 1..]].concat()));
        }
    }
}

#[test]
fn the_axioms_come_in_the_order_of_the_argument_with_their_lines() {
    let text = functional(
        "EquivalentClasses(:D ObjectSomeValuesFrom(:s :R))\nSubObjectPropertyOf(:r :s)\nSubClassOf(:Idle :D)\n\
         ObjectPropertyRange(:r :R)\nSubClassOf(:B ObjectSomeValuesFrom(:r :C))\nSubClassOf(:A :B)",
    );
    let answer = slmo(&["why", "-", "A <= D", "--json", "--names", "labels"], &text).json();
    assert_eq!(answer["axioms"], json!(["A <= B", "B <= r(C)", "range r <= R", "role r <= s", "D = s(R)"]));
    assert_eq!(answer["places"], json!([10, 9, 8, 6, 5].map(|line| format!("<stdin>:{line}"))));
    assert_eq!(["A = D", "A <= A", "A != D"].map(|claim| slmo(&["why", "-", claim], &text).code), [1, 0, 2]);
}

#[test]
fn every_syntax_knows_the_line_of_an_axiom() {
    for syntax in ["ofn", "owx", "rdf", "ttl", "omn", "obo", "krss"] {
        let path = format!("tests/data/pets.{syntax}");
        let answer = slmo(&["why", &path, "Cat <= Animal", "--json"], "").json();
        let line: usize = answer["places"][0].as_str().unwrap().rsplit(':').next().unwrap().parse().unwrap();
        assert!(std::fs::read_to_string(path).unwrap().lines().nth(line - 1).unwrap().contains("Animal"), "{syntax}");
    }
}

#[test]
fn an_assertion_can_be_part_of_the_reason() {
    let text =
        functional("SubClassOf(:A ObjectOneOf(:i)) ClassAssertion(:B :j) SameIndividual(:i :j) ClassAssertion(:C :k)");
    let answer = slmo(&["why", "-", "A <= B", "--json", "--names", "labels"], text).json();
    assert_eq!(answer["axioms"], json!(["A <= {i}", "{i} = {j}", "{j} <= B"]));
}
