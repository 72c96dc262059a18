//! Terms, goals and unifiers as values.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};

use proptest::prelude::*;
use serde_json::json;
use slmo::egraph::egg::{EGraph, RecExpr};
use slmo::egraph::{Reduction, Slmo};
use slmo::{
    Axiom, Decision, Engine, Naming, Notation, Options, Request, Shape, Statistics, Status, Term, Theory,
    TheoryBuilder, Unifier,
};

use super::families::FAMILIES;
use super::support::{seeded, slmo, term};

fn parsed(text: &str) -> Term {
    text.parse().unwrap()
}

/// It has 2 to the power of `levels` leaves.
fn doubled(leaf: Term, levels: usize) -> Term {
    (0..levels).fold(leaf, |inner, _| Term::apply("r", inner.clone()) & Term::apply("s", inner))
}

#[test]
fn a_built_term_is_the_parsed_one() {
    let built = Term::constant("A") & Term::apply("part of", Term::variable("X")) & Term::top();
    assert_eq!(built, parsed("A & 'part of'(X) & 1"));
    assert_eq!(HashSet::from([built.clone(), parsed(&built.to_string())]).len(), 1);
    assert_eq!(built.reduce().variables(), ["X".into()]);
    assert_eq!(parsed("X & r(Y & _1)").with_variables(["Y"]).variables(), ["Y".into(), "_1".into()]);
    assert!(matches!(Term::top().shape(), Shape::Meet([])));
    assert!(built != built.reduce() && built.is_equivalent(&built.reduce()) && !Term::top().is_below(&built));
}

#[test]
fn individuals_loops_and_classes_of_one_name_stay_apart() {
    assert_eq!(parsed("{a} & a & a Self & 'a'").reduce().to_string(), "a & {a} & a Self");
    assert!(matches!(parsed("{a}").prove_equal(&parsed("a")).unwrap(), Decision::Refuted(_)));
}

#[test]
fn an_exponential_term_stays_shared_through_every_operation() {
    let (open, ground) = (doubled(Term::variable("X"), 200), doubled(parsed("A & B"), 200));
    assert_eq!((ground.size(), ground.depth()), (usize::MAX, 200));
    assert!(ground == doubled(parsed("A & B"), 200) && ground.is_below(&doubled(parsed("B"), 200)));
    assert!(ground.to_string().contains(" where _1 := ") && ground.to_string().len() < 10_000);
    assert!(matches!(ground.prove_equal(&ground.reduce()).unwrap(), Decision::ProofTooLong));
    assert_eq!(Term::try_from(&RecExpr::from(&ground)).unwrap(), ground);

    let theory = TheoryBuilder::new().with_goal(open.equal(&ground)).build().unwrap();
    let unifier = theory.unify(&Options::default()).unwrap().unifiers.remove(0);
    assert_eq!(unifier.apply(&open).unwrap(), ground);
    let large = Unifier::from_iter([("Y", ground.clone())]);
    assert_eq!(large.to_string().parse::<Unifier>().unwrap().apply(&parsed("Y")).unwrap(), ground);
    let failing = TheoryBuilder::new().with_goal(open.equal(&parsed("A"))).build().unwrap();
    assert_eq!(failing.conflict(&Options::default()).unwrap().unwrap()[0].goal.left, open);
}

#[test]
fn a_very_deep_term_overflows_no_stack() {
    let deep = (0..100_000).fold(Term::constant("A"), |inner, _| Term::apply("r", inner));
    assert_eq!((deep.reduce().depth(), deep.to_string().matches(":=").count()), (100_000, 99));
}

#[test]
fn values_and_text_make_one_theory() {
    let builder = TheoryBuilder::new()
        .with_text("more", "D = E")
        .with_axiom(Axiom::Definition("D".into(), Term::apply("s", Term::variable("X"))))
        .with_axiom(Axiom::Definition("E".into(), parsed("s(B) & r(A)")))
        .with_axiom(Axiom::Inclusion(parsed("s(B)"), parsed("q(A)")))
        .with_axiom(Axiom::RoleInclusion(vec!["q".into()], "r".into()));
    let mut theory = builder.clone().build().unwrap();
    assert_eq!(theory.variables(Naming::Ids), ["X".into()]);
    assert_eq!(theory.unify(&Options::default()).unwrap().unifiers[0].to_string(), "X := B");
    let because = theory.why("s(B) <= r(1)", &Options::default()).unwrap();
    assert_eq!(json!(because)[0], json!({"axiom": "s(B) <= q(A)", "place": "<value>:1"}));
    let refusal = |axiom| builder.clone().with_axiom(axiom).build().err().unwrap().to_string();
    assert!(refusal(Axiom::Inclusion(Term::variable("Y"), parsed("A"))).contains("axiom Y <= A"));
    assert!(refusal(Axiom::RoleInclusion(Vec::new(), "r".into())).contains("a chain needs a role"));
}

#[test]
fn unifiers_are_found_only_when_they_are_pulled() {
    let (text, _) = FAMILIES.iter().find(|family| family.name == "permutations").unwrap().problem(14, 1);
    let statistics = Statistics::default();
    let options = Options::new(Request::All).with_statistics(&statistics);
    let mut unifiers = text.parse::<Theory>().unwrap().unifiers(&options).unwrap();
    assert_eq!(unifiers.by_ref().take(3).map(|unifier| unifier.unwrap().to_string()).collect::<HashSet<_>>().len(), 3);
    assert!(statistics.sizes().contains(&("part_solutions", 3)));
    let answer = std::thread::spawn(|| unifiers.finish().unwrap()).join().unwrap();
    assert_eq!((answer.status, answer.complete), (Status::Unifiable, false));
}

#[test]
fn a_cyclic_value_cannot_be_applied() {
    let unifier: Unifier = "X := r(Y), Y := s(X), Z := A, W := W".parse().unwrap();
    assert_eq!(unifier.apply(&parsed("Z & W")).unwrap(), parsed("A & W"));
    assert!(unifier.apply(&parsed("X")).unwrap_err().message().contains("depends on itself"));
}

#[test]
fn the_library_tells_what_the_command_tells() {
    let text = "vars X, Y\nr(X) & r(Y) = r(A) & r(B)\nexpect unifiers 3\nexpect unifiable";
    let (theory, lines) = (text.parse::<Theory>().unwrap(), Arc::new(Mutex::new(Vec::new())));
    let (own, printed) =
        (json!(theory.unify(&Options::default()).unwrap()), slmo(&["unify", "-", "--json"], text).json());
    assert!(["unifiers", "status", "complete", "among"].iter().all(|key| own[key] == printed[key]));
    assert_eq!(json!(theory.unify(&Options::new(Request::Count)).unwrap())["count"], "2");
    assert_eq!(theory.conflict(&Options::default()).unwrap(), None);
    let check = theory.check(&Options::default()).unwrap();
    assert_eq!((check.met, check.missed), (vec!["unifiable".to_owned()], vec!["unifiers 3".to_owned()]));
    let written = lines.clone();
    let trace = move |line: &str| written.lock().unwrap().push(line.to_owned());
    theory.unify(&Options::default().with_engine(Engine::Rules).with_trace(Notation::Ascii, trace)).unwrap();
    let shown = slmo(&["unify", "-", "--engine", "rules", "--trace"], text).stderr;
    assert!(shown.ends_with(&(lines.lock().unwrap().join("\n") + "\n")) && shown.contains("Decomposition"));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_analysis_unites_exactly_the_equivalent_terms(texts in proptest::collection::vec(term(&["A", "B", "1"], 2, 3), 8)) {
        let (terms, mut egraph) = (Vec::from_iter(texts.iter().map(|text| parsed(text))), EGraph::<Slmo, Reduction>::default());
        let classes = Vec::from_iter(terms.iter().map(|term| egraph.add_expr(&term.into())));
        egraph.rebuild();
        for (term, &class) in terms.iter().zip(&classes) {
            prop_assert_eq!(egraph.analysis.term(egraph[class].data), term.reduce());
            prop_assert_eq!(&Term::try_from(&RecExpr::from(term).to_string().parse().unwrap()).unwrap(), term);
            for (other, &own) in terms.iter().zip(&classes) {
                prop_assert_eq!(egraph.find(class) == egraph.find(own), term.is_equivalent(other));
            }
        }
    }
}
