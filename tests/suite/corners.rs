//! Where `Self`, individuals and property chains meet variables.

use slmo::{Among, Answer, Options, Reason, Request, Status, Theory, Verification};

use super::support::{minimal, solve, sorted};

fn decide(text: &str) -> Answer {
    solve(text, &Options::new(Request::Decide))
}

fn list(text: &str) -> Answer {
    solve(text, &Options::new(Request::All))
}

const KIN: &str = "role raises <= knows\nrole teaches <= knows\n";

#[test]
fn a_value_may_have_the_loop_of_a_superrole() {
    let goals = "vars X\nraises Self & B <= X\nX & C <= knows(C)\n";
    assert_eq!(minimal(&format!("{KIN}{goals}")), ["X := knows Self"]);
    assert_eq!(minimal(&format!("{KIN}{goals}teaches Self <= X")), ["X := knows Self"]);
}

#[test]
fn to_mention_the_loop_of_a_superrole_changes_no_answer() {
    let bounds = "vars X\nraises Self <= X\nteaches Self <= X\n";
    for (goals, status) in [
        ("X <= knows(X)", Status::Unifiable),
        ("X & B <= raises(B)", Status::NotUnifiable),
        ("knows(knows(1)) & knows(B) !<= X\nX & B <= knows(B)", Status::Unifiable),
        ("X !<= raises(1)\nX & B <= knows(knows(B))", Status::Unifiable),
    ] {
        let [plain, idle] =
            ["", "\naxiom Idle <= knows Self"].map(|axiom| list(&format!("{KIN}{bounds}{goals}{axiom}")));
        assert_eq!((plain.status, sorted(&plain)), (status, sorted(&idle)), "{goals}");
    }
}

#[test]
fn a_loop_of_a_superrole_can_set_a_variable_apart() {
    let goals = "vars X\nraises Self <= X\nteaches Self <= X\nAll !<= X\naxiom All <= knows(All)\n";
    let answer = decide(&format!("{KIN}{goals}"));
    assert!(answer.status == Status::Unifiable && sorted(&answer)[0].contains("knows Self"), "{answer:?}");
}

#[test]
fn parts_in_other_stores_have_the_loops_too() {
    let part = |at| format!("vars X{at}\nraises Self & B{at} <= X{at}\nX{at} & C <= knows(C)\n");
    let answer = list(&format!("{KIN}{}", (0..400).map(part).collect::<String>()));
    assert_eq!((answer.unifiers.len(), sorted(&answer)[0].matches(":= knows Self").count()), (1, 400));
}

#[test]
fn a_loop_that_nothing_mentions_is_in_no_value() {
    assert_eq!(decide(&format!("{KIN}vars X\nX <= knows(X)")).status, Status::NotUnifiable);
}

#[test]
fn a_loop_may_start_a_chain() {
    let chain = "vars X\nrole near o in <= by\n";
    assert_eq!(minimal(&format!("{chain}axiom 1 <= near Self\nX & in(B) <= by(B)")), ["X := 1"]);
    assert_eq!(sorted(&list(&format!("{chain}near Self <= X\nX & in(B) <= by(B)"))), ["X := near Self"]);
    assert_eq!(decide(&format!("{chain}near Self <= X\nX & in(B) <= by(C)")).status, Status::NotUnifiable);
}

#[test]
fn a_chain_may_be_as_long_as_a_local_atom() {
    let (chain, far) = ("vars X\nrole at o in <= at\nat(X) <= at(B)\n", "in(in(in(in(in(B)))))");
    assert_eq!(minimal(&format!("{chain}X <= {far}")), [format!("X := {far}")]);
    assert_eq!(sorted(&list(&format!("{chain}C & {far} <= X"))), [format!("X := {far}")]);
    assert_eq!(decide(&format!("{chain}C & in(in(in(in(in(C))))) <= X")).status, Status::NotUnifiable);
}

#[test]
fn a_variable_that_can_tell_more_of_an_individual_leaves_no_refutation() {
    for goals in [
        "owns(X & Old) & sails({ark}) <= sails(Old)",
        "owns(X) & sails({ark}) <= sails(Old)",
        "define Ship = sails({ark})\nowns(X) & Ship <= sails(Old)",
        // The value `{ark} & owns({ark})` links to itself.
        "axiom {ark} <= Old\nX <= owns(X)",
    ] {
        let answer = decide(&format!("vars X\n{goals}"));
        assert_eq!((answer.status, answer.reason), (Status::Unknown, Some(Reason::Individuals)), "{goals}");
    }
    // Here the individual is a bound of the variable, and bounds are tried.
    let bounded = "vars X\nrange owns <= Old\nsells({ark}) <= sells(X)\nowns(X) & sails({ark}) <= sails(Old)";
    assert_eq!(sorted(&decide(bounded)), ["X := {ark}"]);
}

#[test]
fn a_witness_is_verified_with_each_individual_as_one_element() {
    let bound = "vars X\nX <= {ark}\n";
    for rest in [
        "owns(X & Old) & sails({ark}) !<= sails(Old)",
        "axiom Old & New <= owl:Nothing\nowns(X & Old) & sails(X & New) <= owns(1)",
        "axiom {noah} <= built({ark})\naxiom built(Old) <= owl:Nothing\nX <= Old",
    ] {
        assert_ne!(decide(&format!("{bound}{rest}")).status, Status::Unifiable, "{rest}");
    }
    let theory: Theory = "vars X\nowns(X & Old) & sails({ark}) <= sails(Old)".parse().unwrap();
    let verdict = |value: &str| theory.verify(&value.parse().unwrap(), &Options::default());
    assert!(matches!(verdict("X := Old"), Ok(Verification::Fails(_))));
    assert!(!matches!(verdict("X := {ark}"), Ok(Verification::Fails(_))));
}

#[test]
fn a_list_is_not_complete_if_an_individual_may_give_more() {
    // `X := {ark}, Y := 1` is a unifier too.
    let answer = list("vars X, Y\nY & owns(X & Old) & sails({ark}) <= sails(Old)");
    assert_eq!((answer.complete, answer.among, answer.reason), (false, Among::Local, Some(Reason::Individuals)));
    assert_eq!(solve("vars X\nX & sails({ark}) <= sails(Old)", &Options::new(Request::Count)).count, None);
}

#[test]
fn an_individual_that_stands_alone_costs_no_verdict() {
    let facts = "vars X, Y\naxiom {ark} <= Ship\naxiom Ferry <= flag({malta})\n";
    assert_eq!(
        minimal(&format!("{facts}Ferry & sails({{ark}}) = X & sails(Y)\nX <= Ferry\nX !<= sails(1)")),
        ["X := Ferry, Y := {ark}"]
    );
    assert_eq!(minimal(&format!("{facts}A & r(B) = X & r(Y)\nX <= A\nX !<= r(1)")), ["X := A, Y := B"]);
    for goals in ["Ferry <= flag(X)\nX <= Ship", "X <= A\nB <= X", "owns(X) <= sails(Y)"] {
        assert_eq!(decide(&format!("{facts}{goals}")).status, Status::NotUnifiable, "{goals}");
    }
}
