//! Dismatching, the settings and `lcs`, as users meet them.

use slmo::{Among, Options, Reason, Request, Status};

use super::support::{minimal, put, slmo, solve, sorted};

fn verdict(text: &str) -> Status {
    solve(text, &Options::new(Request::Decide)).status
}

fn refusal(arguments: &[&str], text: &str) -> String {
    let output = slmo(arguments, text);
    assert_eq!(output.code, 2, "{}", output.stdout);
    output.stderr
}

#[test]
fn dismatching_finds_atoms_that_the_problem_lacks() {
    assert_eq!(minimal("vars X\nr(A & B) <= X\n1 !<= X\nX !<= r(A)"), ["X := r(1)"]);
    assert_eq!(minimal("vars X\nr(A & B) <= X\nr(1) !<= X\nX !<= r(A)"), ["X := r(B)"]);
    assert_eq!(verdict("vars X\nr(A & B) <= X\nr(1) !<= X\nX !<= r(A)\nX !<= r(B)"), Status::NotUnifiable);
    // With two variables in one negative goal, it is still tried.
    assert_eq!(verdict("vars X, Y\nr(A & B) <= X & Y\nX !<= Y\nY !<= X"), Status::Unifiable);
    assert_eq!(verdict("vars X, Y, Z\nX != Y\nY != Z\nX != Z"), Status::Unifiable);
}

#[test]
fn a_fresh_constant_stands_for_infinitely_many() {
    let text = "vars X\n1 !<= X\nX !<= Fresh";
    let answer = solve(text, &Options::new(Request::All));
    assert_eq!((sorted(&answer), answer.among), (vec!["X := Fresh2".to_owned()], Among::All));
    assert_eq!((answer.complete, answer.reason), (false, Some(Reason::Unbounded)));
    assert_eq!(solve(text, &Options::new(Request::Count)).count, None);
}

#[test]
fn hybrid_unifiers_may_be_cyclic() {
    assert_eq!(minimal("setting hybrid\nvars X\nX = A & r(X)"), ["X := A & r(X)"]);
    assert_eq!(minimal("setting hybrid\nvars X, Y\nX & Y <= r(X)\nY <= X"), ["X := 1, Y := r(1)"]);
    assert_eq!(minimal("setting hybrid\nvars X\nX <= r(X)\nX & s(A) <= s(X)\naxiom A <= r(A)"), ["X := r(X)"]);
    assert_eq!(verdict("setting hybrid\nvars X\nX <= r(X)\naxiom r(r(r(1))) <= owl:Nothing"), Status::NotUnifiable);
    let verify = |unifier| slmo(&["verify", "-", unifier, "--hybrid"], "vars X\nX <= r(X)").stdout;
    assert_eq!(verify("X := r(_1), _1 := r(X)"), "a minimal unifier\n");
    assert!(verify("X := A & r(X)").ends_with("is above it:\n  X := r(X)\n"));
    assert!(verify("X := r(r(A))").starts_with("not a unifier"));
}

#[test]
fn an_unknown_says_if_a_hybrid_unifier_exists() {
    // Each value is above both A and C, so it is `r(…r(1))`, and its paths end.
    let text = "vars X\naxiom A <= r(A)\naxiom C <= r(C)\nX <= r(X)\nA <= X\nC <= X";
    let answer = slmo(&["unify", "-", "--json"], text).json();
    assert_eq!((&answer["reason"], &answer["hybrid"]), (&"cyclic-axioms".into(), &true.into()));
    assert_eq!(verdict(&format!("{text}\nX !<= r(r(r(1)))")), Status::NotUnifiable);
}

#[test]
fn without_top_takes_particles() {
    let text = |goals| format!("setting without-top\nvars X, Y\n{goals}");
    assert_eq!(minimal(&text("r(A & B) <= X\nr(B) & C <= X\nX = Y")), ["X := r(B), Y := r(B)"]);
    assert_eq!(verdict(&text("r(A) <= X\nr(B) <= X")), Status::NotUnifiable);
    assert_eq!(verdict(&text("r(X) <= X")), Status::NotUnifiable);
    assert_eq!(verdict(&text("define D <= r(1)\nD <= X")), Status::NotUnifiable);
    assert_eq!(minimal(&text("define D <= r(1)\nD & r(A) <= X & Y\nX <= D")), ["X := D & r(A), Y := r(A)"]);
    // The two cycles meet only after six operators.
    let cycles = "vars U, V\nA & r(r(U)) <= U\nA & r(r(r(V))) <= V\nr(r(U)) <= X\nr(r(r(V))) <= X";
    let answer = solve(&text(cycles), &Options::new(Request::Decide));
    assert_eq!(answer.unifiers[0].get("X").unwrap().to_string(), "r(r(r(r(r(r(A))))))");
    let fault = slmo(&["verify", "-", "X := r(1), Y := A"], text("r(A) <= X")).stdout;
    assert_eq!(fault, "not a unifier: the unit occurs in the value of X\n");
}

#[test]
fn a_particle_may_be_exponentially_long() {
    let cycle = |length: usize| {
        let deep = format!("{}U{length}{}", "r(".repeat(length), ")".repeat(length));
        format!("vars U{length}\nA & {deep} <= U{length}\n{deep} <= X\n")
    };
    let text = format!("setting without-top\nvars X\n{}", [2, 3, 5, 7, 11].map(cycle).concat());
    let unifier = solve(&text, &Options::new(Request::Decide)).unifiers.remove(0);
    assert_eq!(unifier.apply(&slmo::Term::variable("X")).unwrap().depth(), 2 * 3 * 5 * 7 * 11);
}

#[test]
fn a_conflict_is_explained_in_its_setting() {
    let output = slmo(&["unify", "-", "--without-top", "--explain"], "vars X\nA & B <= X\nA & C <= X\nB <= X");
    assert!(
        output.stdout.ends_with("together:\n  A & C <= X  # <stdin>:3\n  B <= X  # <stdin>:4\n"),
        "{}",
        output.stdout
    );
}

#[test]
fn an_exploration_keeps_its_setting() {
    let folder = tempfile::tempdir().unwrap();
    let (file, saved) = (put(&folder, "a.slmo", "vars X\nA & B <= X"), folder.path().join("b.slmo"));
    let output = slmo(&["explore", &file, "--without-top"], format!("next\nreject 1\nsave {}\n", saved.display()));
    assert!(output.stdout.contains("X := A") && output.stdout.contains("X := B"), "{}", output.stdout);
    assert_eq!(slmo::Theory::load(saved).unwrap().setting(), slmo::Setting::WithoutTop);
    let output =
        slmo(&["explore", "--hybrid", "--vars", "X", "--goal", "X <= r(X)"], "next\nreject 1\nprevious\nshow\n");
    assert!(output.stderr.contains("no algorithm is known") && output.stdout.ends_with("vars X\nX <= r(X)\n"));
}

#[test]
fn what_has_no_meaning_is_refused() {
    let cyclic = "vars X\nX <= r(X)\n";
    assert!(
        refusal(&["unify", "-", "--hybrid"], &format!("{cyclic}setting without-top")).contains("cannot be `without")
    );
    assert!(refusal(&["unify", "-", "--hybrid", "--set", "local"], cyclic).contains("not defined"));
    assert!(refusal(&["unify", "-", "--hybrid", "--engine", "rules"], cyclic).contains("cannot handle"));
    assert!(refusal(&["unify", "-", "--hybrid", "--expand"], cyclic).contains("cannot be written out"));
    assert!(refusal(&["compare", "-", "X := A", "X := B"], &format!("{cyclic}setting hybrid")).contains("not defined"));
    assert_eq!(minimal("vars X\nsetting (X) = setting(A)\nsetting <= setting"), ["X := A"]);
}

#[test]
fn common_subsumers_stay_shared_and_name_their_bound() {
    let levels = (1..=60)
        .map(|level| format!("define P{level} = r(P{0}) & s(P{0})\ndefine Q{level} = r(Q{0}) & s(Q{0})\n", level - 1));
    let doubling = levels.collect::<String>() + "define P0 = A & B\ndefine Q0 = A & C\n";
    let shared = slmo(&["lcs", "P60", "Q60", "--background", "-", "--json"], doubling).json();
    assert!(shared["exact"] == true && (10..60).contains(&shared["helpers"].as_object().unwrap().len()));
    let cyclic = "axiom A <= C & r(A)\naxiom B <= C & r(B)\n";
    assert!(refusal(&["lcs", "A", "B", "--background", "-"], cyclic).contains("give a bound"));
    let bounded = slmo(&["lcs", "A", "B", "--background", "-", "--depth", "2", "--json"], cyclic).json();
    assert_eq!((&bounded["term"], &bounded["exact"]), (&"C & r(C & r(C))".into(), &false.into()));
    assert_eq!(slmo(&["lcs", "A & B & ∃r.A", "∃r.B ⊓ B ⊓ A", "B & r(C)"], "").stdout, "B ⊓ ∃r.⊤\n");
}
