//! Reduction, proofs, the instantiation preorder, counts and exports.

use egg::{RecExpr, Rewrite, Runner, SymbolLang, rewrite};
use proptest::prelude::*;
use slmo::{
    Decision, ExportFormat, Naming, Notation, Options, Order, Preorder, Request, Status, Term, TermSpace, Theory,
    TheoryForm, Unifier, Verification,
};

use super::support::{seeded, solve, term};

const NAMES: &[&str] = &["A", "A", "B", "1"];

/// An ASCII term with binary meets, for egg.
fn binary(text: &str) -> String {
    let mut depth = 0;
    let top_level_meet = text.find(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == '&' && depth == 0
    });
    match (top_level_meet, text.split_once('(')) {
        (Some(at), _) => format!("(& {} {})", binary(text[..at].trim()), binary(text[at + 1..].trim())),
        (None, Some((role, rest))) => format!("(apply {role} {})", binary(&rest[..rest.len() - 1])),
        (None, None) => text.to_owned(),
    }
}

/// Whether saturation with the five axioms, as they are written, joins the two terms.
fn saturation_joins(one: &str, other: &str) -> bool {
    let axioms: [Rewrite<SymbolLang, ()>; 5] = [
        rewrite!("associativity"; "(& (& ?x ?y) ?z)" => "(& ?x (& ?y ?z))"),
        rewrite!("commutativity"; "(& ?x ?y)" => "(& ?y ?x)"),
        rewrite!("idempotence"; "(& ?x ?x)" => "?x"),
        rewrite!("unit"; "(& ?x 1)" => "?x"),
        rewrite!("monotonicity"; "(& (apply ?f (& ?x ?y)) (apply ?f ?y))" => "(apply ?f (& ?x ?y))"),
    ];
    // Monotonicity needs the meets of fillers to exist, and no rule makes new ones.
    let terms = [one, other, "A & B & 1"].map(|text| binary(text).parse::<RecExpr<SymbolLang>>().unwrap());
    let runner = Runner::default().with_scheduler(egg::SimpleScheduler).with_time_limit(std::time::Duration::MAX);
    let runner = terms.iter().fold(runner, Runner::with_expr).run(&axioms);
    runner.egraph.find(runner.roots[0]) == runner.egraph.find(runner.roots[1])
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn reduction_agrees_with_saturation(one in term(NAMES, 1, 3), other in term(NAMES, 1, 2)) {
        let [first, second] = [&one, &other].map(|text| text.parse::<Term>().unwrap().reduce());
        prop_assert!(saturation_joins(&one, &first.to_string()));
        prop_assert_eq!(saturation_joins(&one, &other), first == second);
    }

    #[test]
    fn a_true_claim_gets_a_proof_and_a_false_one_a_model(one in term(NAMES, 3, 3), other in term(NAMES, 2, 2)) {
        let (left, right): (Term, Term) = (one.parse().unwrap(), other.parse().unwrap());
        prop_assert!(matches!(left.prove_equal(&left.reduce()).unwrap(), Decision::Proved(_)));
        let holds = solve(&format!("{one} <= {other}"), &Options::default()).status == Status::Unifiable;
        match left.prove_below(&right).unwrap() {
            Decision::Refuted(model) => {
                prop_assert!(!holds);
                prop_assert!(matches!(model.satisfied.prove_below(&model.atom).unwrap(), Decision::Refuted(_)));
            }
            decision => prop_assert!(holds && matches!(decision, Decision::Proved(_))),
        }
    }

    #[test]
    fn exports_and_forms_keep_the_verdict(sides in proptest::collection::vec(term(&["X", "Y", "Y", "A", "D"], 2, 2), 4)) {
        let text = format!("vars X, Y\ndefine D = A & r(Y)\n{} <= {}\n{} <= {}\n", sides[0], sides[1], sides[2], sides[3]);
        let (theory, options): (Theory, _) = (text.parse().unwrap(), Options::new(Request::Decide));
        let status = solve(&text, &options).status;
        let mut solver: cadical::Solver = cadical::Solver::new();
        for line in theory.export(ExportFormat::Dimacs, &options).unwrap().lines().filter(|line| !line.starts_with(['c', 'p'])) {
            solver.add_clause(line.split(' ').map(|literal| literal.parse().unwrap()).filter(|&literal| literal != 0));
        }
        prop_assert_eq!(solver.solve(), Some(status == Status::Unifiable));
        for form in [TheoryForm::Flat, TheoryForm::Reduction] {
            prop_assert_eq!(solve(&theory.to_form(form, Notation::El, Naming::Ids).unwrap(), &options).status, status);
        }
    }
}

fn unifier(text: &str) -> Unifier {
    text.parse().unwrap()
}

#[test]
fn the_type_zero_chain_climbs_strictly() {
    let (theory, options): (Theory, _) = ("vars X, Y\nX & r(Y) = r(Y)".parse().unwrap(), Options::default());
    let mut last = unifier("X := r(A), Y := A");
    for _ in 0..4 {
        let next = theory.generalize(&last, &options).unwrap().unwrap();
        assert_eq!(theory.verify(&next, &options).unwrap(), Verification::NotGround);
        assert_eq!(theory.compare(&next, &last, &options).unwrap().order(), Order::MoreGeneral);
        last = next;
    }
    let order = |first, second| theory.compare(&unifier(first), &unifier(second), &options).unwrap().order();
    assert_eq!(order("X := r(_1), Y := _1", "X := r(Y)"), Order::EquallyGeneral);
    assert_eq!(order("X := r(A), Y := A", "X := r(B), Y := B"), Order::Incomparable);
}

#[test]
fn a_most_general_unifier_is_not_generalized() {
    let theory: Theory = "vars X\nr(X) = r(A)".parse().unwrap();
    assert_eq!(theory.generalize(&unifier("X := A"), &Options::default()).unwrap(), None);
    assert!(theory.generalize(&unifier("X := B"), &Options::default()).unwrap_err().message().contains("no unifier"));
}

#[test]
fn verify_tells_the_failing_goal_or_a_better_unifier() {
    let theory: Theory = "vars X\nX <= A".parse().unwrap();
    let verify = |text| theory.verify(&unifier(text), &Options::default());
    assert_eq!(verify("X := A & B").unwrap(), Verification::NotMinimal(unifier("X := A")));
    assert_eq!(verify("X := B").unwrap(), Verification::Fails("the goal at <theory>:2 fails: X <= A".to_owned()));
    assert!(verify("X := _1, _1 := r(_1)").unwrap_err().message().contains("depends on itself"));
    assert!(verify("A := B").unwrap_err().message().contains("not a variable"));
}

#[test]
fn counts_match_lists_and_the_dedekind_numbers() {
    for (constants, operators, depth) in [(0, 2, 2), (1, 1, 3), (2, 2, 1), (2, 1, 2), (3, 0, 5)] {
        let space = TermSpace::new(constants, operators, depth);
        let mut terms: Vec<String> = space.list(10_000).unwrap().iter().map(Term::to_string).collect();
        terms.sort();
        terms.dedup();
        assert_eq!(space.count().unwrap(), terms.len().into());
    }
    assert_eq!(TermSpace::new(5, 1, 1).count().unwrap(), (7581u32 << 5).into());
    assert!(TermSpace::new(3, 3, 3).count().unwrap_err().message().contains("out of reach"));
}

#[test]
fn a_substitution_with_a_cycle_is_simultaneous() {
    let (theory, options): (Theory, _) = ("vars X, Y\nX & A = Y & B".parse().unwrap(), Options::default());
    let verify = |text| theory.verify(&unifier(text), &options).unwrap();
    assert_eq!(verify("X := X & B, Y := X & A"), Verification::NotGround);
    assert_eq!(verify("X := _1 & B, Y := _1 & A, _1 := r(X & Y) & _2"), Verification::NotGround);
    assert!(matches!(verify("X := X & B, Y := Y & A"), Verification::Fails(_)));
    // The fresh variable that stands in for X must not be the one that is there already.
    assert!(matches!(verify("X := X & B, Y := _1 & A"), Verification::Fails(_)));
    let found = theory.compare(&unifier("X := X & B, Y := X & A"), &unifier("X := B, Y := A"), &options).unwrap();
    assert_eq!((found.forward, found.backward), (Some(unifier("X := 1")), None));
}

#[test]
fn acyclic_definitions_and_fixpoints_keep_their_reading() {
    let (theory, options): (Theory, _) = ("vars X, Y\nX = r(Y)\nY = A".parse().unwrap(), Options::default());
    let (chained, simultaneous) = (unifier("X := r(Y), Y := A"), options.clone().with_simultaneous_substitutions());
    assert_eq!(theory.verify(&chained, &options).unwrap(), Verification::Minimal);
    assert!(matches!(theory.verify(&chained, &simultaneous).unwrap(), Verification::Fails(_)));

    let (standard, hybrid): (Theory, Theory) =
        ("vars X\nX = r(X)".parse().unwrap(), "vars X\nX = r(X)\nsetting hybrid".parse().unwrap());
    assert!(matches!(standard.verify(&unifier("X := r(X)"), &options).unwrap(), Verification::Fails(_)));
    assert_eq!(hybrid.verify(&unifier("X := r(X)"), &options).unwrap(), Verification::Minimal);
    assert!(hybrid.verify(&unifier("X := r(X)"), &simultaneous).is_err());

    let defined: Theory = "vars X\ndefine D = r(X)\nX <= r(1)".parse().unwrap();
    assert!(defined.verify(&unifier("X := D"), &options).unwrap_err().message().contains("depends on itself"));
}

#[test]
fn the_type_zero_chain_ends_under_the_unrestricted_preorder() {
    let theory = Theory::load("theories/unrestricted.slmo").unwrap();
    let chain = ["X := r(Y)", "X := r(X) & r(Y), Y := X & Y", "X := r(X) & r(Y) & r(_1), Y := X & Y & _1"].map(unifier);
    let orders = |preorder| {
        let step = |at: usize| theory.compare_under(preorder, &chain[at + 1], &chain[at], &Options::default());
        [0, 1].map(|at| step(at).unwrap().order())
    };
    assert!(chain.iter().all(|own| theory.verify(own, &Options::default()).unwrap() == Verification::NotGround));
    assert_eq!(orders(Preorder::Restricted), [Order::MoreGeneral, Order::MoreGeneral]);
    assert_eq!(orders(Preorder::Unrestricted), [Order::MoreGeneral, Order::Incomparable]);
}

/// `text` with X, Y and _1 replaced at once, by plain replacement of text.
fn substituted(text: &str, substitution: &Unifier) -> Term {
    let slots = [("X", "§x"), ("Y", "§y"), ("_1", "§z")];
    let marked = slots.iter().fold(text.to_owned(), |text, (name, slot)| text.replace(name, slot));
    let value = |name: &str| substitution.get(name).map_or(name.to_owned(), |value| format!("({value})"));
    slots.iter().fold(marked, |text, (name, slot)| text.replace(slot, &value(name))).parse().unwrap()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn an_instance_is_found_with_a_witness_that_gives_it(
        values in proptest::collection::vec(term(&["X", "Y", "_1", "A"], 1, 2), 4)
    ) {
        let theory: Theory = "vars X, Y\nX <= Y".parse().unwrap();
        let pair = |x: &dyn std::fmt::Display, y: &dyn std::fmt::Display| unifier(&format!("X := {x}, Y := {y}"));
        let (first, step) = (pair(&values[0], &values[1]), pair(&values[2], &values[3]));
        let images = [0, 1].map(|at| substituted(&values[at], &step));
        let options = Options::default().with_simultaneous_substitutions();
        for preorder in [Preorder::Restricted, Preorder::Unrestricted] {
            let found = theory.compare_under(preorder, &first, &pair(&images[0], &images[1]), &options).unwrap();
            let witness = found.forward.unwrap();
            prop_assert!((0..2).all(|at| substituted(&values[at], &witness).is_equivalent(&images[at])));
            prop_assert!(preorder == Preorder::Restricted || witness.get("_1").is_none());
        }
    }
}
