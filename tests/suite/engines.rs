//! The engines against each other, and against answers that are known by construction.

use proptest::prelude::*;
use slmo::{BigUint, Engine, Options, Request, Statistics, Status, Theory, UnifierSet, Verification};

use super::families::{Expected, FAMILIES};
use super::support::{minimal, seeded, solve, sorted, term};

fn problem(
    names: &'static [&'static str],
    depth: u32,
    relations: &'static [&'static str],
) -> impl Strategy<Value = String> {
    let goal = (term(names, depth, 2), proptest::sample::select(relations), term(names, depth, 2));
    proptest::collection::vec(goal.prop_map(|(left, relation, right)| format!("{left} {relation} {right}\n")), 1..=2)
        .prop_map(|goals| format!("vars X, Y\n{}", goals.concat()))
}

/// Written out, equivalent unifiers are equal.
fn listed(text: &str, engine: Engine, set: UnifierSet) -> (Status, Vec<String>) {
    let answer = solve(text, &Options::new(Request::All).with_engine(engine).with_set(set).with_expansion());
    (answer.status, sorted(&answer))
}

/// How many unifiers `rules` or `guess` finds by itself. The encoding lists those that it misses, and would hide that.
fn found_by(text: &str, engine: Engine, set: UnifierSet) -> usize {
    let statistics = Statistics::default();
    solve(text, &Options::new(Request::All).with_engine(engine).with_set(set).with_statistics(&statistics));
    statistics.sizes().into_iter().find(|size| size.0 == "paper_solutions").unwrap().1
}

const FEW: &[&str] = &["X", "X", "Y", "Y", "A", "1"];
const MORE: &[&str] = &["X", "X", "Y", "Y", "A", "B", "D", "P"];
const DEFINITIONS: &str = "define D = A & r(B)\ndefine P <= D\n";

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn all_engines_give_the_same_minimal_unifiers(text in problem(FEW, 1, &["=", "<="])) {
        let expected = listed(&text, Engine::Guess, UnifierSet::Minimal);
        for engine in [Engine::Auto, Engine::Sat, Engine::Rules] {
            prop_assert_eq!(&listed(&text, engine, UnifierSet::Minimal), &expected);
        }
    }

    #[test]
    fn engines_agree_with_definitions(text in problem(MORE, 2, &["=", "<=", "<="])) {
        let text = text + DEFINITIONS;
        let expected = listed(&text, Engine::Rules, UnifierSet::Minimal);
        for engine in [Engine::Auto, Engine::Sat] {
            prop_assert_eq!(&listed(&text, engine, UnifierSet::Minimal), &expected);
        }
        prop_assert_eq!(found_by(&text, Engine::Rules, UnifierSet::Minimal), expected.1.len());
        prop_assert_eq!(solve(&text, &Options::new(Request::Count)).count, Some(expected.1.len().into()));
    }

    #[test]
    fn guessing_confirms_local_sets_and_negative_goals(text in problem(FEW, 1, &["<=", "<=", "!=", "!<="])) {
        let (_, local) = listed(&text, Engine::Auto, UnifierSet::Local);
        for set in [UnifierSet::Local, UnifierSet::Minimal] {
            let expected = listed(&text, Engine::Auto, set);
            prop_assert_eq!(&listed(&text, Engine::Guess, set), &expected);
            // Guessing tries only local unifiers, and a negative goal may need another one.
            let guessable = expected.1.iter().filter(|unifier| local.contains(unifier)).count();
            prop_assert_eq!(found_by(&text, Engine::Guess, set), guessable);
        }
    }

    #[test]
    fn an_idle_axiom_changes_no_answer(text in problem(&["X", "X", "Y", "Y", "A", "B"], 2, &["=", "<=", "<="])) {
        let expected = listed(&text, Engine::Auto, UnifierSet::Minimal);
        // The first axioms are left aside. The last takes the problem through the reasoner.
        for axioms in ["axiom idle(A) <= Idle\nrole r <= above", "axiom Idle & Other <= owl:Nothing"] {
            prop_assert_eq!(&listed(&format!("{text}{axioms}"), Engine::Auto, UnifierSet::Minimal).1, &expected.1);
        }
    }

    #[test]
    fn wide_left_sides_change_no_answer(text in problem(MORE, 3, &["<="])) {
        // No goal demands the added atoms, but with so many the search and the verifier use their indexes.
        let idle: String = (0..20).map(|number| format!(" & idle{number}(A)")).collect();
        let [narrow, wide] = [text.clone(), text.replace(" <=", &format!("{idle} <="))]
            .map(|text| listed(&(text + DEFINITIONS), Engine::Auto, UnifierSet::Minimal));
        prop_assert_eq!(narrow, wide);
    }

    #[test]
    fn a_printed_unifier_is_read_back_as_minimal(text in problem(MORE, 2, &["<="])) {
        let theory: Theory = (text + DEFINITIONS).parse().unwrap();
        for unifier in theory.unify(&Options::default()).unwrap().unifiers {
            let read = unifier.to_string().parse().unwrap();
            prop_assert_eq!(theory.verify(&read, &Options::default()).unwrap(), Verification::Minimal);
        }
    }
}

#[test]
fn every_family_has_its_known_answer() {
    for (family, seed) in FAMILIES.iter().flat_map(|family| (1..=3).map(move |seed| (family, seed))) {
        for engine in [Engine::Auto, Engine::Sat] {
            let (text, expected) = family.problem(if family.name == "permutations" { 5 } else { 12 }, seed);
            let answer = |request| solve(&text, &Options::new(request).with_engine(engine));
            let is_unifiable = match expected {
                Expected::Count(count) => answer(Request::Count).count == Some(count),
                Expected::Unifiable => true,
                Expected::NotUnifiable => false,
                Expected::LikeClauses(clauses) => {
                    let is_true = |model: u32, literal: &i32| (model >> (literal.abs() - 1) & 1 == 1) == (*literal > 0);
                    let is_model = |&model: &u32| {
                        clauses.iter().all(|clause| clause.iter().any(|literal| is_true(model, literal)))
                    };
                    let models = (0..1 << 12).filter(is_model).count();
                    assert!(family.name != "sat3" || answer(Request::Count).count == Some(models.into()));
                    models > 0
                }
            };
            let status = if is_unifiable { Status::Unifiable } else { Status::NotUnifiable };
            assert_eq!(answer(Request::Decide).status, status, "{} {seed} {engine:?}", family.name);
        }
    }
}

#[test]
fn a_subset_minimal_assignment_need_not_be_minimal() {
    assert_eq!(
        minimal("vars X, Y, Z\nX <= r(Y)\nY & Z <= A\nX <= r(A)"),
        ["X := r(A), Y := 1, Z := A", "X := r(A), Y := A, Z := 1"]
    );
    assert_eq!(minimal("vars X, Y\nX & r(A) <= r(Y)\nr(Y) & r(B) <= r(A) & r(1)\nX <= 1"), ["X := 1, Y := A"]);
}

#[test]
fn the_occurs_check_spares_a_ring_with_a_way_out() {
    let ring = |extra: &str| format!("vars X, Y, U, V, Z\nX & Y <= r(U) & r(V)\nU & V {extra} <= r(X) & r(Y)");
    let status = |extra| solve(&ring(extra), &Options::new(Request::Decide)).status;
    let [closed, open] = [Status::NotUnifiable, Status::Unifiable];
    assert_eq!(["", "& s(Z)", "& Z", "& r(Z)", "& r(A)"].map(status), [closed, closed, open, open, closed]);
}

#[test]
fn a_variable_keeps_all_that_its_lower_bound_allows() {
    assert_eq!(minimal("vars X, Y\nA & r(B & C) <= X\nB <= Y\nX & Y & r(A) <= r(B) & B"), ["X := r(B), Y := B"]);
    assert_eq!(minimal("vars X\ndefine P <= r(B)\nP <= X\nX & r(A) <= r(B)"), ["X := r(B)"]);
    assert_eq!(minimal("vars X, Y\nr(A) <= X\nX & B <= r(Y)\nY <= A"), ["X := r(A), Y := A"]);
}

#[test]
fn many_parts_are_listed_once_each_and_counted_exactly() {
    let (text, _) = FAMILIES.iter().find(|family| family.name == "islands").unwrap().problem(700, 1);
    assert_eq!(solve(&text, &Options::new(Request::Count)).count, Some(BigUint::from(1u8) << 700));
    let mut first = sorted(&solve(&text, &Options::new(Request::First(9))));
    first.dedup();
    assert_eq!(first.len(), 9);
}

#[test]
fn a_list_is_complete_only_if_nothing_is_missing() {
    let is_complete = |limit| solve("vars X, Y\nX & Y = A", &Options::new(Request::First(limit))).complete;
    assert_eq!([1, 2, 3].map(is_complete), [false, true, true]);
}

#[test]
fn expansion_is_refused_with_the_exact_size() {
    let goals: String = (0..100).map(|at| format!("vars X{0}\nX{0} = r(X{at}) & s(X{at})\n", at + 1)).collect();
    let error = goals.parse::<Theory>().unwrap().unify(&Options::default().with_expansion()).unwrap_err();
    let size: BigUint = (1..=100).map(|level| (BigUint::from(3u8) << level) - 2u8).sum();
    assert!(error.message().contains(&format!(" {size} symbols")), "{error}");
}

#[test]
fn a_long_chain_of_definitions_is_ordinary_input() {
    let chain: String =
        (0..20_000).map(|at| format!("define D{at} = r(D{0})\ndefine E{at} = r(E{0})\n", at + 1)).collect();
    assert_eq!(minimal(&format!("vars E20000\nD0 = E0\n{chain}")), ["E20000 := D20000"]);
}
