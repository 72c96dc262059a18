//! The language of values: which loops and data a value may have, and what they mean to each command.

use std::sync::Arc;
use std::time::Duration;

use serde_json::json;
use slmo::{Ontology, Options, Reason, Request, Status, Term, Theory, TheoryBuilder, Verification};

use super::support::{minimal, slmo, solve, sorted};

/// `#5` is short for the integer.
fn spelt(text: &str) -> String {
    let mut parts = text.split('#');
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |all, part| {
        let (number, rest) = part.split_at(part.find(|c: char| !c.is_ascii_digit() && c != '-').unwrap_or(part.len()));
        format!("{all}\"{number}\"^^xsd:integer{rest}")
    })
}

fn theory(text: &str) -> Theory {
    spelt(text).parse().unwrap()
}

fn status(text: &str) -> Status {
    solve(&spelt(text), &Options::new(Request::Decide)).status
}

fn holds(text: &str) -> bool {
    let status = status(text);
    assert_ne!(status, Status::Unknown, "{text}");
    status == Status::Unifiable
}

fn listed(theory: &Theory) -> Vec<String> {
    sorted(&theory.unify(&Options::new(Request::All)).unwrap())
}

fn lcs(theory: &mut Theory, terms: [&str; 2]) -> String {
    let terms: [Term; 2] = terms.map(|term| spelt(term).parse().unwrap());
    theory.lcs(&terms, None, &Options::default()).unwrap().term.to_string()
}

const TWO_LOOPS: &str = "vars X\nwashes Self <= X\nfeeds Self <= X\nCat & X <= tends(Cat)";
const ROLES: &str = "role washes <= grooms\nrole grooms <= tends\nrole feeds <= tends";

#[test]
fn a_value_may_have_the_loop_of_a_superrole() {
    assert_eq!(minimal(&format!("{TWO_LOOPS}\n{ROLES}")), ["X := tends Self"]);
    assert_eq!(listed(&theory(TWO_LOOPS).extended("roles", ROLES).unwrap()), ["X := tends Self"]);
    assert_eq!(listed(&theory(ROLES).extended("goals", TWO_LOOPS).unwrap()), ["X := tends Self"]);
    assert_eq!(lcs(&mut theory(ROLES), ["washes Self", "feeds Self"]), "tends Self");
    assert_eq!(lcs(&mut theory(ROLES), ["washes Self & Cat", "feeds(Cat & Old)"]), "tends(Cat)");
}

#[test]
fn a_shared_ontology_gives_the_same_language() {
    let over = |background: &str, goals: &str| {
        let ontology: Arc<Ontology> = Arc::new(theory(background).into_ontology());
        TheoryBuilder::new().with_background(ontology).with_text("goals", &spelt(goals)).build().unwrap()
    };
    assert_eq!(listed(&over(ROLES, TWO_LOOPS)), ["X := tends Self"]);
    assert_eq!(lcs(&mut over(ROLES, ""), ["washes Self", "feeds Self"]), "tends Self");
    let animals = "define Hen = legs(#2)\ndefine Cat = legs(#4)";
    assert_eq!(listed(&over(animals, "vars X\nHen <= legs(X)\nCat <= legs(X)\n1 !<= X")), ["X := owl:real"]);
    assert!(listed(&over(animals, "vars X\nlegs(X) <= Hen & Cat")).is_empty());
}

#[test]
fn loops_compose_along_a_chain() {
    assert!(holds("role a o b <= c\nrole c o a <= d\na Self & b Self <= d Self"));
    assert!(!holds("role a o b <= c\na Self & b(1) <= c Self"));
}

#[test]
fn a_question_leaves_the_language_as_it_was() {
    let mut endless = theory("vars X\nX <= follows(X)");
    assert_eq!(lcs(&mut endless, ["follows Self & A", "follows Self"]), "follows Self");
    assert_eq!(endless.unify(&Options::new(Request::Decide)).unwrap().status, Status::NotUnifiable);
}

#[test]
fn a_value_may_have_the_datatypes_of_a_literal() {
    let goals = "vars X\nlegs(#2) <= legs(X)\nlegs(#400) <= legs(X)";
    for idle in ["", "axiom Age <= years(xsd:short)", "axiom Name <= text(xsd:string)"] {
        assert!(holds(&format!("{goals}\n{idle}\nxsd:int !<= X\nxsd:nonNegativeInteger !<= X")), "{idle}");
        assert!(!holds(&format!("{goals}\n{idle}\nxsd:short & xsd:positiveInteger !<= X")), "{idle}");
    }
    assert_eq!(lcs(&mut Theory::default(), ["#-2", "#400"]), "xsd:short");
    assert_eq!(lcs(&mut Theory::default(), ["m(#2)", r#"m("0.5"^^xsd:decimal)"#]), "m(xsd:decimal)");
    assert_eq!(lcs(&mut Theory::default(), ["m(#2)", r#"m("two"@en)"#]), "m(1)");
}

#[test]
fn datatypes_are_related_by_their_values() {
    assert!(holds("m(xsd:unsignedByte) <= m(xsd:short)"));
    assert!(holds("m(xsd:byte & xsd:positiveInteger) <= m(xsd:unsignedShort)"));
    assert!(holds("m(xsd:nonPositiveInteger & xsd:nonNegativeInteger) <= m(#0)"));
    assert!(!holds("m(xsd:unsignedByte) <= m(xsd:byte)"));
}

#[test]
fn a_variable_joins_only_data_with_a_common_value() {
    let joins = |one: &str, other: &str| {
        let alone = holds(&format!("vars X\nm(X) <= m({one}) & m({other})"));
        let together = holds(&format!("vars X, Y\na(X) & b(Y) & m(X & Y) <= a({one}) & b({other})"));
        let bounded = format!("vars X, Y\na(X) = a({one})\nb(Y) = b({other})\nm(X & Y) <= m(1)");
        assert_eq!([together, holds(&bounded)], [alone; 2], "{one} and {other}");
        alone
    };
    for (one, other) in [
        ("#7", "#8"),
        ("#7", r#""7"^^xsd:float"#),
        ("#300", "xsd:byte"),
        (r#""oar"@en"#, r#""oar"@de"#),
        (r#""true"^^xsd:boolean"#, r#""0"^^xsd:boolean"#),
        ("xsd:token", "xsd:decimal"),
        ("xsd:negativeInteger", "xsd:unsignedInt"),
    ] {
        assert!(!joins(one, other), "{one} and {other}");
    }
    for (one, other) in [
        ("#7", r#""+7.0"^^xsd:decimal"#),
        ("#7", "xsd:byte"),
        ("xsd:byte", "xsd:positiveInteger"),
        (r#""0.25"^^xsd:decimal"#, r#""1/4"^^owl:rational"#),
        (r#""2020-01-01T12:00:00Z"^^xsd:dateTime"#, r#""2020-01-01T13:00:00+01:00"^^xsd:dateTime"#),
        (r#""INF"^^xsd:double"#, r#""+INF"^^xsd:double"#),
        (r#""P1Y"^^xsd:duration"#, r#""P12M"^^xsd:duration"#),
    ] {
        assert!(joins(one, other), "{one} and {other}");
    }
}

#[test]
fn an_unsatisfiable_goal_is_met_by_the_widest_datatypes() {
    let unifiers = minimal(&spelt("vars X, Y\nm(X & Y) <= m(#7 & xsd:token)"));
    assert_eq!(unifiers, ["X := owl:real, Y := rdf:PlainLiteral", "X := rdf:PlainLiteral, Y := owl:real"]);
}

#[test]
fn no_local_unifier_joins_two_literals() {
    let options = Options::new(Request::All).with_set(slmo::UnifierSet::Local);
    let unifiers = sorted(&solve(&spelt("vars X\nX & a(#1) & a(#2) <= a(1)"), &options));
    assert!(unifiers.contains(&spelt("X := #1")) && !unifiers.contains(&spelt("X := #1 & #2")), "{unifiers:?}");
}

#[test]
fn many_literals_get_few_laws() {
    let doses: String = (0..2_000).map(|dose| format!("define Pill{dose} = Pill & mg(#{dose})\n")).collect();
    let run = |goal: &str| {
        let output = slmo(&["unify", "-", "--json", "--stats"], spelt(&format!("{doses}vars X\n{goal}")));
        let answer = output.json();
        assert!(answer["stats"]["sizes"]["axioms"].as_u64().unwrap() < 8_000, "{}", answer["stats"]);
        (output.code, answer["left_out"].as_array().unwrap().len())
    };
    assert_eq!(run("Pill1500 = Pill & mg(X)"), (0, 0));
    // The literals of the goals are kept apart, and the answer says that some others are not.
    assert_eq!(run("Pill & mg(X) <= Pill1500 & Pill1999"), (1, 1));
}

fn verified(text: &str, unifier: &str) -> Verification {
    theory(text).verify(&spelt(unifier).parse().unwrap(), &Options::default()).unwrap()
}

#[test]
fn verify_reads_a_literal_that_is_new() {
    let goals = "vars X\nlegs(X) <= legs(xsd:byte)";
    assert_eq!(verified(goals, "X := #6"), Verification::NotMinimal("X := xsd:byte".parse().unwrap()));
    for value in ["X := #600", "X := #6 & #8", "X := #6 & xsd:string"] {
        assert!(matches!(verified(goals, value), Verification::Fails(_)), "{value}");
    }
    let joined = verified("vars X, Y\nlegs(X & Y) <= legs(1)", "X := #6, Y := #8");
    assert!(matches!(joined, Verification::Fails(fault) if fault.contains("unsatisfiable")));
    assert_eq!(verified("vars X\nlegs(#6) <= legs(X)\n1 !<= X", "X := owl:real"), Verification::Minimal);
}

#[test]
fn verify_refuses_a_value_outside_the_language() {
    let is_foreign = |text: &str, value| matches!(verified(text, value), Verification::Fails(fault) if fault.contains("only if the problem"));
    for setting in ["", "setting hybrid\n"] {
        let endless = format!("{setting}vars X\nX <= tends(X)\n{ROLES}");
        assert!(is_foreign(&endless, "X := tends Self") && is_foreign(&endless, "X := {tom} & tends({tom})"));
        assert!(!is_foreign(&format!("{endless}\naxiom Cat <= washes Self"), "X := tends Self"));
    }
    let clash = "vars X, Y\nX & Y <= owl:Nothing";
    assert!(!holds(clash) && is_foreign(clash, "X := #1, Y := #2"));
    assert_eq!(verified(&format!("{TWO_LOOPS}\n{ROLES}"), "X := tends Self"), Verification::Minimal);
}

#[test]
fn a_checked_unifier_stays_one_if_minimality_gives_out() {
    let hurried = Options::default().with_timeout(Duration::ZERO);
    for setting in ["", "setting hybrid\n"] {
        let theory = theory(&format!("{setting}vars X, Y\nX & Y = A & B"));
        let verify = |unifier: &str| theory.verify(&unifier.parse().unwrap(), &hurried).unwrap();
        assert_eq!(verify("X := A, Y := A & B"), Verification::MinimalityUnknown(Reason::Timeout));
        assert!(matches!(verify("X := A, Y := A"), Verification::Fails(_)));
    }
    let text = "vars X\nowns(X & Old) & sails({ark}) <= sails(Old)";
    let output = slmo(&["verify", "-", "X := {ark}", "--json"], text);
    let [unifier, minimal, reason] = ["unifier", "minimal", "reason"].map(|key| output.json()[key].clone());
    assert_eq!((output.code, unifier, minimal, reason), (0, json!(true), json!(null), json!("individuals")));
    assert!(slmo(&["verify", "-", "X := {ark}"], text).stdout.starts_with("a unifier; "));
}

#[test]
fn prove_knows_what_the_built_in_names_mean() {
    for claim in [
        "tends Self & Cat <= tends(tends(Cat))",
        "tends Self & tends(1) = tends Self",
        "legs(#4) <= legs(xsd:byte)",
        r#"legs(#4) = legs("4.0"^^xsd:decimal)"#,
        "legs(#4 & #2) <= Cat",
        "owns({tom} & Cat) & feeds({tom}) <= feeds(Cat)",
        "owns(owl:Nothing) <= Cat",
        "owns(Cat) <= owl:topObjectProperty(Cat)",
    ] {
        let output = slmo(&["prove", &spelt(claim), "--json"], "");
        assert_eq!(
            (output.code, output.json()),
            (0, json!({"holds": true, "steps": [], "reason": "built-in"})),
            "{claim}"
        );
        let goal: slmo::Goal = spelt(claim).parse().unwrap();
        assert!(goal.left.is_below(&goal.right), "{claim}");
    }
    for undecided in [r#"m("1/4"^^owl:rational) <= m("0.25"^^xsd:decimal)"#, "m(#4 & Even) & n(#4) <= n(Even)"] {
        let output = slmo(&["prove", &spelt(undecided)], "");
        assert!(output.code == 2 && output.stderr.contains("cannot be decided"), "{undecided}");
    }
}

#[test]
fn a_countermodel_has_loops_and_one_element_for_an_individual() {
    let refuted = |claim: &str| {
        let answer = slmo(&["prove", claim, "--json"], "").json();
        (answer["atom"].clone(), answer["countermodel"].clone())
    };
    let looping = json!([{"names": ["Cat"], "edges": [["tends", 0]]}]);
    assert_eq!(refuted("tends Self & Cat <= tends(Cat) & tends(Dog)"), (json!("tends(Dog)"), looping));
    let shared = json!([{"names": [], "edges": [["owns", 1], ["feeds", 1]]}, {"names": ["{tom}", "Cat"], "edges": []}]);
    assert_eq!(refuted("owns({tom} & Cat) & feeds({tom}) <= feeds(Dog)"), (json!("feeds(Dog)"), shared));
}

#[test]
fn reduce_warns_of_names_that_it_takes_as_constants() {
    let warns = |term| slmo(&["reduce", term], "").stderr.contains("as constants");
    assert_eq!(["tends Self & tends(1)", "m(xsd:int)", "CL:0000540 & tends(1)"].map(warns), [true, true, false]);
}

#[test]
fn a_headline_says_if_minimality_is_only_local() {
    let goals = "vars X, Y\nX !<= Y\nA & B <= A";
    let headline = |flag| {
        let stdout = slmo(&["unify", "-", flag], goals).stdout;
        stdout.lines().find(|line| line.starts_with("unifiable")).unwrap().to_owned()
    };
    assert_eq!(headline("--all"), "unifiable: 2 minimal unifiers among the local ones");
    assert_eq!(headline("--count"), headline("--all"));
    assert_eq!(headline("--limit=1"), "unifiable: 1 minimal unifier among the local ones, and there are more");
}

#[test]
fn dimacs_warns_where_unsatisfiable_is_no_refutation() {
    let reason = |goals: &str| {
        let output = slmo(&["export", "-", "--format", "dimacs", "--json"], format!("vars X\n{goals}"));
        let (answer, is_warned) = (output.json(), output.stderr.contains("does not refute"));
        assert_eq!(answer["text"].as_str().unwrap().contains("does not refute"), is_warned);
        assert_eq!(answer["reason"].is_string(), is_warned);
        answer["reason"].clone()
    };
    assert_eq!(reason("X <= A\nX !<= B"), json!(null));
    assert_eq!(reason("define D = r(X)\nr(1) !<= D"), "negative-goals");
    assert_eq!(reason("define D <= r(X)\nX <= D"), "self-dependence");
    assert_eq!(reason("r(X & A) & s({i}) <= s(A)"), "individuals");
}

#[test]
fn lcs_is_not_exact_if_a_term_tells_more_of_an_individual() {
    let is_exact = |term| slmo(&["lcs", term, "feeds(Cat)", "--json"], "").json()["exact"].clone();
    assert_eq!(["owns({tom} & Cat) & feeds({tom})", "owns(Cat) & feeds({tom})"].map(is_exact), [false, true]);
}

#[test]
fn the_top_property_has_everything_in_its_range_and_links_it_to_itself() {
    for axiom in ["range owl:topObjectProperty <= C", "axiom owl:topObjectProperty Self <= C"] {
        assert_eq!(minimal(&format!("vars X\n{axiom}\nA & X <= C")), ["X := 1"]);
    }
}
