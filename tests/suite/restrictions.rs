//! Restrictions on values.

use slmo::{Options, Reason, Request, Shape, Status, Term, Theory, Verification};

use super::random::Random;
use super::support::{minimal, solve, sorted};

fn lines(text: &str) -> String {
    text.replace("; ", "\n")
}

/// Whether `term` has `symbol`, and its role depth.
fn survey(term: &Term, symbol: &str) -> (bool, usize) {
    match term.shape() {
        Shape::Constant(name) | Shape::Variable(name) => (name.as_str() == symbol, 0),
        Shape::Apply(role, filler) => {
            (role.as_str() == symbol || survey(filler, symbol).0, survey(filler, symbol).1 + 1)
        }
        Shape::Meet(parts) => parts
            .iter()
            .map(|part| survey(part, symbol))
            .fold((false, 0), |all, own| (all.0 || own.0, all.1.max(own.1))),
    }
}

/// A test of what `survey` has found.
type Test = fn((bool, usize)) -> bool;

#[test]
fn restrictions_sift_the_minimal_unifiers() {
    let mut sifted = 0;
    for seed in 0..60 {
        let mut random = Random(seed);
        let mut pick = |words: &[&'static str]| words[random.below(words.len())];
        let atoms = ["A", "B", "r(A)", "s(B)", "r(Z)", "r(s(Z))", "s(A & r(B))"];
        let text = format!(
            "vars X, Y, Z\nX & Y <= {} & {}\nZ & r(X) <= {} & r({})",
            pick(&atoms),
            pick(&atoms),
            pick(&atoms[..4]),
            pick(&atoms[..4])
        );
        let (all, symbol) = (solve(&text, &Options::new(Request::All).with_expansion()), pick(&["A", "B", "r", "s"]));
        let others = Vec::from_iter(["A", "B", "r", "s"].into_iter().filter(|&own| own != symbol)).join(", ");
        let tests: [(String, Test); 3] = [
            (format!("avoids {symbol}"), |own| !own.0),
            (format!("to {others}"), |own| !own.0),
            ("depth 1".into(), |own| own.1 <= 1),
        ];
        for (restriction, keeps) in tests {
            let mut expected = all.clone();
            expected.unifiers.retain(|unifier| keeps(survey(&unifier.get("X").unwrap(), symbol)));
            let answer =
                solve(&format!("{text}\nrestrict X {restriction}"), &Options::new(Request::All).with_expansion());
            assert_eq!((answer.complete, sorted(&answer)), (true, sorted(&expected)), "{text}\n{restriction}");
            sifted += usize::from(expected.unifiers.len() < all.unifiers.len());
        }
    }
    assert!(sifted > 60);
}

#[test]
fn the_search_does_not_list_what_a_restriction_rules_out() {
    let text = String::from_iter(
        (0..60).map(|at| format!("vars X{at}, Y{at}\nX{at} & Y{at} = A{at}\nrestrict X{at} avoids A{at}\n")),
    );
    assert_eq!(solve(&text, &Options::new(Request::Count)).count, Some(1u8.into()));
}

#[test]
fn a_restriction_reaches_through_equations_and_definitions() {
    let text = "vars X, Y; define D = r(Y); X = s(D); Y <= A";
    assert!(minimal(&lines(&format!("{text}; restrict X avoids A"))).is_empty());
    assert!(minimal(&lines(&format!("{text}; restrict X depth 1"))).is_empty());
    assert_eq!(minimal(&lines(&format!("{text}; restrict X to A, r, s"))).len(), 1);
}

#[test]
fn under_axioms_a_restriction_refutes_nothing() {
    let options = Options::new(Request::All);
    // `X := B` is a unifier, but no minimal one.
    let answer = solve(&lines("vars X; axiom B <= A; axiom A & C <= D; X <= A; restrict X avoids A"), &options);
    assert_eq!((answer.status, answer.reason), (Status::Unknown, Some(Reason::RestrictedValues)));
    let answer = solve(&lines("vars X, Y; axiom A & C <= D; X & Y <= A; restrict X avoids A"), &options);
    assert_eq!((answer.complete, sorted(&answer)), (false, vec!["X := 1, Y := A".to_owned()]));
    assert_eq!(
        solve(&lines("vars X; axiom A & C <= D; r(X) <= A; restrict X depth 0"), &options).status,
        Status::NotUnifiable
    );
}

#[test]
fn verify_and_conflicts_respect_restrictions() {
    let verify = |text: &str, unifier: &str| {
        lines(text).parse::<Theory>().unwrap().verify(&unifier.parse().unwrap(), &Options::default()).unwrap()
    };
    assert_eq!(
        verify("vars X; X <= A; restrict X avoids B", "X := A & B"),
        Verification::Fails("the value of X breaks a restriction".into())
    );
    assert_eq!(verify("vars X; X <= A; restrict X avoids B", "X := A"), Verification::Minimal);
    assert_eq!(
        verify("vars X; define B <= A; X <= A; restrict X avoids A", "X := B"),
        Verification::MinimalityUnknown(Reason::RestrictedValues)
    );
    let theory: Theory = lines("vars X, Y; Y <= B; X <= A; restrict X avoids A").parse().unwrap();
    assert_eq!(theory.conflict(&Options::default()).unwrap().unwrap()[0].goal.to_string(), "X <= A");
}

#[test]
fn a_restriction_means_the_same_whatever_the_others_list() {
    let text = "vars X, Y; define D = r(r(A)); X = D; Y = C; restrict X depth 0; restrict Y avoids D";
    assert_ne!(solve(&lines(text), &Options::default()).status, Status::Unifiable);
}

#[test]
fn a_loop_is_a_use_of_its_role() {
    assert_ne!(
        solve(&lines("vars X; X <= r Self; restrict X avoids r"), &Options::default()).status,
        Status::Unifiable
    );
}
