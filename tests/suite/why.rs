//! Justifications.

use proptest::prelude::*;
use serde_json::json;
use slmo::{Naming, Notation, Options, Status, Theory};

use super::ontologies::functional;
use super::support::{seeded, slmo, solve, term};

const NAMES: &[&str] = &["A", "B", "C", "D"];
/// Statements whose effect is not plain from their names.
const SPECIAL: &[&str] = &[
    "transitive r",
    "role r <= s",
    "role r o s <= s",
    "range s <= C",
    "axiom C & D <= owl:Nothing",
    "axiom B <= s Self",
    "axiom A <= {i}",
    "axiom B <= {i}",
    "axiom {i} <= D",
    "axiom 1 <= r(C)",
    "axiom D = A & r(B)",
    "axiom C = s(A)",
];

proptest! {
    #![proptest_config(seeded(300))]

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

    #[test]
    fn each_statement_of_a_justification_is_needed_whatever_its_kind(
        sides in proptest::collection::vec((term(NAMES, 1, 1), term(NAMES, 1, 2)), 2..8),
        special in proptest::sample::subsequence(SPECIAL, 1..6),
        (lower, relation, upper) in (term(NAMES, 1, 2), proptest::sample::select(&["<=", "<=", "="][..]), term(NAMES, 1, 1)),
    ) {
        let plain = sides.iter().map(|(sub, sup)| format!("axiom {sub} <= {sup}"));
        let lines = Vec::from_iter(plain.chain(special.into_iter().map(str::to_owned)));
        let why = |lines: &[String]| {
            let mut theory = lines.join("\n").parse::<Theory>().ok()?;
            theory.why(&format!("{lower} {relation} {upper}"), &Options::default()).unwrap()
        };
        let justification = why(&lines);
        let places = justification.iter().flatten().filter_map(|axiom| axiom.place.as_ref());
        let used = Vec::from_iter(places.map(|(_, line)| lines[line - 1].clone()));
        prop_assert_eq!(why(&used).is_some(), justification.is_some());
        for position in 0..used.len() {
            prop_assert!(why(&[&used[..position], &used[position + 1..]].concat()).is_none());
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

#[test]
fn a_long_argument_comes_whole_and_in_order() {
    const LEVELS: usize = 3_000;
    let steps =
        |axiom: fn(usize, usize) -> String| Vec::from_iter((0..LEVELS).rev().map(|level| axiom(level + 1, level)));
    let (is_a, part_of) =
        (steps(|low, high| format!("C{low} <= C{high}")), steps(|low, high| format!("C{low} <= p(C{high})")));
    let detours = steps(|low, high| format!("C{low} <= D{low}\naxiom D{low} <= C{high}"));
    let stated =
        |axioms: &[&[String]]| String::from_iter(axioms.concat().iter().rev().map(|own| format!("axiom {own}\n")));
    let why = |text: String, upper| slmo(&["why", "-", &format!("C{LEVELS} <= {upper}"), "--json"], text).json();
    assert_eq!(why(stated(&[&is_a, &detours]), "C0")["axioms"], json!(is_a));
    let expected = [part_of.clone(), vec!["transitive p".to_owned()]].concat();
    let by_another_role = steps(|low, high| format!("C{low} <= q(C{})", high / 2));
    assert_eq!(why(stated(&[&part_of, &by_another_role]) + "transitive p", "p(C0)")["axioms"], json!(expected));
}
