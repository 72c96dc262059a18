//! Free symbols and operators of several arguments, against a naive model with no code of the library.
//!
//! g and h are free, and r and f are monotone. h and f have two arguments.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::sample::select;
use slmo::egraph::egg::{EGraph, RecExpr};
use slmo::egraph::{Reduction, Slmo};
use slmo::{
    Among, Certification, Countermodel, Decision, ExportFormat, Naming, Notation, Options, Reason, Request, SaveFormat,
    Shape, Status, Term, Theory, TheoryForm, Unifier, UnifierSet, Validity, Verification,
};

use crate::support::{minimal, seeded, slmo, solve};

const FREE: [&str; 2] = ["g", "h"];
const ALL_OPERATORS: &[&str] = &["r", "f", "g", "g", "h"];
const VARIABLES: [&str; 2] = ["X", "Y"];

/// A name has no arguments.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Atom(String, Vec<Meet>);

type Meet = BTreeSet<Atom>;
/// The values of X and Y.
type Values = [Meet; 2];

fn meet_of(term: &Term) -> Meet {
    match term.shape() {
        Shape::Meet(parts) => parts.iter().flat_map(meet_of).collect(),
        Shape::Constant(name) | Shape::Variable(name) | Shape::Apply(name, _) => {
            [Atom(name.to_string(), term.arguments().into_iter().map(meet_of).collect())].into()
        }
    }
}

fn read(text: &str) -> Meet {
    meet_of(&text.parse().unwrap())
}

fn written(meet: &Meet) -> String {
    let atom = |Atom(name, arguments): &Atom| match &arguments[..] {
        [] => name.clone(),
        _ => format!("{name}({})", Vec::from_iter(arguments.iter().map(written)).join(", ")),
    };
    if meet.is_empty() { "1".to_owned() } else { Vec::from_iter(meet.iter().map(atom)).join(" & ") }
}

fn is_below(lower: &Meet, upper: &Meet) -> bool {
    upper.iter().all(|Atom(name, wanted)| {
        let fits = |(own, wanted)| is_below(own, wanted) && (!FREE.contains(&&**name) || is_below(wanted, own));
        lower.iter().any(|Atom(other, own)| other == name && own.iter().zip(wanted).all(fits))
    })
}

fn all_below(lower: &Values, upper: &Values) -> bool {
    lower.iter().zip(upper).all(|(lower, upper)| is_below(lower, upper))
}

fn instance(meet: &Meet, values: &Values) -> Meet {
    let atom = |Atom(name, arguments): &Atom| match VARIABLES.iter().position(|own| own == name) {
        Some(position) => values[position].clone(),
        None => [Atom(name.clone(), arguments.iter().map(|own| instance(own, values)).collect())].into(),
    };
    meet.iter().flat_map(atom).collect()
}

fn atoms_in(meet: &Meet) -> Meet {
    meet.iter().flat_map(|atom| atom.1.iter().flat_map(atoms_in).chain([atom.clone()])).collect()
}

fn is_variable(atom: &Atom) -> bool {
    VARIABLES.contains(&&*atom.0)
}

fn is_ground(meet: &Meet) -> bool {
    meet.iter().all(|atom| !is_variable(atom) && atom.1.iter().all(is_ground))
}

fn depth(arguments: &[Meet]) -> usize {
    arguments.iter().flatten().map(|atom| 1 + depth(&atom.1)).max().unwrap_or(0)
}

/// The meets of at most two of `atoms`.
fn small_meets(atoms: &Meet) -> BTreeSet<Meet> {
    let pairs = atoms.iter().flat_map(|one| atoms.iter().map(|other| Meet::from([one.clone(), other.clone()])));
    pairs.chain([Meet::new()]).collect()
}

#[derive(Clone, Debug)]
struct Problem(Vec<(Meet, &'static str, Meet)>);

impl Problem {
    fn text(&self) -> String {
        let goal =
            |(left, relation, right): &(Meet, &str, Meet)| format!("{} {relation} {}\n", written(left), written(right));
        format!("vars X, Y\nfree g, h\n{}", String::from_iter(self.0.iter().map(goal)))
    }

    fn is_solved_by(&self, values: &Values) -> bool {
        self.0.iter().all(|(left, relation, right)| {
            let (left, right) = (instance(left, values), instance(right, values));
            let holds = is_below(&left, &right) && (relation.ends_with("<=") || is_below(&right, &left));
            holds != relation.starts_with('!')
        })
    }

    fn own_atoms(&self) -> Meet {
        let sides = self.0.iter().flat_map(|(left, _, right)| [left, right]);
        sides.flat_map(atoms_in).filter(|atom| !is_variable(atom)).collect()
    }

    /// The unifiers that give each variable at most two of `atoms`, with no cycle.
    fn unifiers_over(&self, atoms: &Meet) -> Vec<Values> {
        let (meets, mut found) = (small_meets(atoms), Vec::new());
        for first in &meets {
            for second in &meets {
                let given = [first.clone(), second.clone()];
                let values = given.each_ref().map(|value| instance(value, &given));
                if values.iter().all(is_ground) && self.is_solved_by(&values) {
                    found.push(values);
                }
            }
        }
        found
    }

    /// The small local unifiers, and those over a few other atoms.
    fn small_unifiers(&self) -> Vec<Values> {
        let others = read("A & B & r(1) & g(1) & f(A, 1)");
        [self.unifiers_over(&self.own_atoms()), self.unifiers_over(&others)].concat()
    }
}

fn values_of(unifier: &Unifier) -> Values {
    VARIABLES.map(|name| meet_of(&unifier.apply(&Term::variable(name)).unwrap()))
}

fn term(names: &'static [&'static str], operators: &'static [&'static str], depth: u32) -> BoxedStrategy<String> {
    let name = select(names).prop_map(str::to_owned);
    let atom = if depth == 0 {
        name.boxed()
    } else {
        let inner = term(names, operators, depth - 1);
        let apply = (select(operators), inner.clone(), inner).prop_map(|(operator, first, second)| match operator {
            "f" | "h" => format!("{operator}({first}, {second})"),
            _ => format!("{operator}({first})"),
        });
        prop_oneof![name, apply].boxed()
    };
    proptest::collection::vec(atom, 1..=2).prop_map(|atoms| atoms.join(" & ")).boxed()
}

/// One side of a goal is often an instance of the other, so that many problems have a unifier.
fn problem(operators: &'static [&'static str], relations: &'static [&'static str]) -> impl Strategy<Value = Problem> {
    let side = |depth| term(&["X", "Y", "X", "Y", "A", "B", "1"], operators, depth).prop_map(|text| read(&text));
    let values = [(); 2].map(|()| term(&["A", "B", "1", "Y"], operators, 0).prop_map(|text| read(&text)));
    let goal = (side(1), select(relations), prop_oneof![side(1), side(2)], values, 0..4).prop_map(
        |(left, relation, right, values, kind)| match kind {
            0 => (instance(&right, &values), relation, right),
            1 => (&instance(&right, &values) | &left, relation, right),
            _ => (left, relation, right),
        },
    );
    let is_small = |problem: &Problem| problem.own_atoms().len() <= 7;
    proptest::collection::vec(goal, 1..=2).prop_map(Problem).prop_filter("too many atoms", is_small)
}

/// The elements of `model` that are in `meet`. A free atom holds where one as deep is listed whose arguments are the same sets.
fn extension(model: &Countermodel, meet: &Meet) -> BTreeSet<usize> {
    let targets = |from: usize, label: &str| -> Vec<usize> {
        model.elements[from].edges.iter().filter(|edge| edge.0 == label).map(|edge| edge.1).collect()
    };
    let has = |element: usize, Atom(name, arguments): &Atom| {
        let sets = Vec::from_iter(arguments.iter().map(|own| extension(model, own)));
        let is_listed = |Atom(other, own): Atom| {
            other == *name
                && depth(&own) == depth(arguments)
                && own.iter().map(|own| extension(model, own)).eq(sets.clone())
        };
        let reaches =
            |from, label: &str, set: &BTreeSet<usize>| targets(from, label).iter().any(|end| set.contains(end));
        match (&**name, &sets[..]) {
            ("r", [set]) => reaches(element, "r", set),
            ("f", [first, second]) => targets(element, "f")
                .into_iter()
                .any(|tuple| reaches(tuple, "#1", first) && reaches(tuple, "#2", second)),
            _ => model.elements[element].names.iter().flat_map(|text| read(text)).any(is_listed),
        }
    };
    (0..model.elements.len()).filter(|&element| meet.iter().all(|atom| has(element, atom))).collect()
}

fn is_certified(theory: &Theory, answer: &slmo::Answer) -> bool {
    matches!(theory.certify(answer, &Options::default()).unwrap(), Certification::Certified(_))
}

/// `meet` with `f(S, T)` as `f(p(S) & q(T))`.
fn with_unary_roles(meet: &Meet) -> Meet {
    let atom = |Atom(name, arguments): &Atom| match Vec::from_iter(arguments.iter().map(with_unary_roles)) {
        pair if pair.len() == 2 => {
            let parts = ["p", "q"].into_iter().zip(pair).map(|(role, own)| Atom(role.to_owned(), vec![own]));
            Atom(name.clone(), vec![parts.collect()])
        }
        others => Atom(name.clone(), others),
    };
    meet.iter().map(atom).collect()
}

proptest! {
    #![proptest_config(seeded(std::env::var("SLMO_SYMBOL_CASES").map_or(100, |cases| cases.parse().unwrap())))]

    #[test]
    fn reduction_proofs_and_e_graphs_agree_with_the_model(
        [one, other] in [(); 2].map(|()| term(&["A", "B", "1"], ALL_OPERATORS, 2)),
    ) {
        let both = format!("{one} & {other}");
        let [lower, upper, long] = [&one, &other, &both].map(|text| text.parse::<Term>().unwrap().with_free(FREE));
        let (holds, reduced) = (is_below(&read(&one), &read(&other)), long.reduce());
        prop_assert_eq!(lower.is_below(&upper), holds);
        prop_assert!(is_below(&meet_of(&reduced), &read(&both)) && is_below(&read(&both), &meet_of(&reduced)));
        prop_assert!(matches!(long.prove_equal(&reduced).unwrap(), Decision::Proved(_)));
        match lower.prove_below(&upper).unwrap() {
            Decision::Refuted(model) => {
                prop_assert!(extension(&model, &read(&one)).contains(&0) && !extension(&model, &read(&other)).contains(&0));
            }
            decision => prop_assert!(holds && matches!(decision, Decision::Proved(_))),
        }
        for notation in [Notation::Ascii, Notation::Slmo, Notation::El, Notation::Manchester, Notation::Latex] {
            prop_assert_eq!(&long.display(notation).to_string().parse::<Term>().unwrap(), &long);
        }
        let mut egraph = EGraph::<Slmo, Reduction>::default();
        let [first, second] = [&lower, &long].map(|term| egraph.add_expr(&RecExpr::from(term)));
        prop_assert_eq!(egraph.find(first) == egraph.find(second), holds);
        prop_assert_eq!(egraph.analysis.term(egraph[second].data), reduced);
    }

    #[test]
    fn positive_goals_are_decided_and_each_listed_unifier_is_minimal(problem in problem(ALL_OPERATORS, &["=", "<="])) {
        let (theory, small) = (problem.text().parse::<Theory>().unwrap(), problem.small_unifiers());
        let [verdict, list] = [Request::Decide, Request::All].map(|request| theory.unify(&Options::new(request)).unwrap());
        prop_assert!(verdict.status != Status::Unknown && verdict.status == list.status && list.among == Among::All);
        prop_assert!(small.is_empty() || verdict.status == Status::Unifiable);
        prop_assert!(verdict.unifiers.iter().all(|witness| problem.is_solved_by(&values_of(witness))));
        let listed = Vec::from_iter(list.unifiers.iter().map(values_of));
        for (position, values) in listed.iter().enumerate() {
            prop_assert!(problem.is_solved_by(values));
            prop_assert!(!listed[..position].iter().any(|other| all_below(values, other) || all_below(other, values)));
            prop_assert!(small.iter().all(|other| !all_below(values, other) || all_below(other, values)));
        }
        let covered = if list.complete { small.clone() } else { problem.unifiers_over(&problem.own_atoms()) };
        prop_assert!(covered.iter().all(|values| listed.iter().any(|upper| all_below(values, upper))));
        prop_assert_eq!(list.reason, (!list.complete).then_some(Reason::FreeSymbols));
        prop_assert!(list.status == Status::Unifiable || is_certified(&theory, &list));
        // The search for a proof must not fail its own check, whether it finds one or not.
        prop_assert!(!is_certified(&theory, &list) || list.complete);
        for values in small.iter().step_by(small.len() / 4 + 1) {
            let given = format!("X := {}, Y := {}", written(&values[0]), written(&values[1]));
            match theory.verify(&given.parse().unwrap(), &Options::default()).unwrap() {
                Verification::NotMinimal(better) => {
                    let better = values_of(&better);
                    prop_assert!(problem.is_solved_by(&better) && all_below(values, &better) && !all_below(&better, values));
                }
                verification => {
                    prop_assert_eq!(verification, Verification::Minimal);
                    prop_assert!(small.iter().all(|other| !all_below(values, other) || all_below(other, values)));
                }
            }
        }
    }

    #[test]
    fn negative_goals_get_no_wrong_verdict(
        problem in prop_oneof![problem(ALL_OPERATORS, &["=", "<=", "!=", "!<="]), problem(&["f"], &["<=", "!<="])],
    ) {
        let (theory, small) = (problem.text().parse::<Theory>().unwrap(), problem.small_unifiers());
        for request in [Request::Decide, Request::First(3)] {
            let answer = theory.unify(&Options::new(request)).unwrap();
            prop_assert!(answer.status != Status::NotUnifiable || small.is_empty());
            prop_assert!(answer.status == Status::Unifiable || problem.unifiers_over(&problem.own_atoms()).is_empty());
            prop_assert!(!is_certified(&theory, &answer) || answer.complete);
            let listed = Vec::from_iter(answer.unifiers.iter().map(values_of));
            prop_assert!(listed.iter().all(|values| problem.is_solved_by(values)));
            if request != Request::Decide && answer.among == Among::All {
                let is_minimal = |values| small.iter().all(|other| !all_below(values, other) || all_below(other, values));
                prop_assert!(listed.iter().all(is_minimal));
                prop_assert!(!answer.complete || small.iter().all(|own| listed.iter().any(|upper| all_below(own, upper))));
            }
        }
    }

    #[test]
    fn several_arguments_behave_as_unary_roles_do_under_every_background(
        problem in problem(&["f", "r"], &["=", "<="]),
        background in select(&["", "axiom f(A, B) <= A", "axiom A <= f(A, B)", "axiom 1 <= f(A, 1)", "axiom f(A, 1) & B <= owl:Nothing"][..]),
        setting in select(&["", "transitive r", "setting hybrid"][..]),
    ) {
        let unary = Problem(problem.0.iter().map(|(left, relation, right)| (with_unary_roles(left), *relation, with_unary_roles(right))).collect());
        let unary_background = background.replace("f(A, B)", "f(p(A) & q(B))").replace("f(A, 1)", "f(p(A) & q(1))");
        let [own, other] = [(&problem, background), (&unary, &unary_background)].map(|(problem, background)| {
            solve(&format!("{}{background}\n{setting}", problem.text()), &Options::new(Request::All))
        });
        prop_assert!(own.unifiers.iter().all(|unifier| unifier.to_string().parse::<Unifier>().is_ok()));
        prop_assert!(own.status == other.status || [own.status, other.status].contains(&Status::Unknown));
        if [&own, &other].iter().all(|answer| answer.complete && answer.among == Among::All) {
            prop_assert_eq!(own.unifiers.len(), other.unifiers.len());
        }
    }
}

#[test]
fn a_free_symbol_is_not_monotone() {
    assert_eq!(minimal("vars X\ng(A & B) <= g(X)"), ["X := 1"]);
    assert_eq!(minimal("vars X\nfree g\ng(A & B) <= g(X)"), ["X := A & B"]);
    assert_eq!(minimal("vars X\nfree g\ndefine D = A & B\ng(D) & g(C) <= g(X & A)"), ["X := B"]);
    assert_eq!(minimal("vars X\nfree g\ndefine P <= A\ng(P) <= g(X & A)"), ["X := P"]);
    assert_eq!(solve("vars X\nfree g\nX <= A\ng(A & B) = g(X)", &Options::default()).status, Status::Unifiable);
}

#[test]
fn a_list_that_may_be_endless_says_so_and_has_no_count() {
    let text = "vars X, Y\nfree g\nX = g(Y)";
    for request in [Request::All, Request::Count] {
        let answer = solve(text, &Options::new(request));
        assert_eq!((answer.complete, answer.reason, answer.count), (false, Some(Reason::FreeSymbols), None));
    }
    let unifier = "X := g(r(A)), Y := r(A)".parse().unwrap();
    assert_eq!(text.parse::<Theory>().unwrap().verify(&unifier, &Options::default()).unwrap(), Verification::Minimal);
}

#[test]
fn no_variable_takes_a_part_of_a_tuple() {
    let local = solve("vars X\nf(A, B) <= X", &Options::new(Request::All).with_set(UnifierSet::Local));
    assert_eq!(crate::support::sorted(&local), ["X := 1", "X := f(A, B)"]);
    // Only `f(#1(A) & #1(B) & …)` would lie between these.
    let between = "vars X\nf(A & B, 1) <= X\nX !<= f(A & B, 1)\nf(A, 1) & f(B, 1) !<= X";
    assert_eq!(solve(between, &Options::default()).status, Status::NotUnifiable);
    let theory: Theory = "vars X\nX <= f(A, B)".parse().unwrap();
    let more = theory.generalize(&"X := f(A & C, B)".parse().unwrap(), &Options::default()).unwrap().unwrap();
    assert!(more.to_string().parse::<Unifier>().is_ok(), "{more}");
}

#[test]
fn shared_arguments_get_helpers_that_can_be_read_back() {
    let huge = (0..80).fold(Term::constant("A"), |term, _| Term::apply_to("f", [term.clone(), term]));
    assert_eq!(huge.depth(), 80);
    assert!(!huge.to_string().contains('#'));
    let definitions = String::from_iter((1..=80).map(|n| format!("define D{n} = g(D{0}, D{0})\n", n - 1)));
    let theory: Theory = format!("vars X, Y\nfree g\n{definitions}g(X, Y) = D80").parse().unwrap();
    let answer = theory.unify(&Options::new(Request::All)).unwrap();
    let unifier = answer.unifiers[0].to_string().parse().unwrap();
    assert!(answer.complete);
    assert_eq!(theory.verify(&unifier, &Options::default()).unwrap(), Verification::Minimal);
}

#[test]
fn depth_counts_an_operator_once() {
    let terms = ["f(r(A & B), C)", "f(r(A), C & D)"].map(|text| text.parse().unwrap());
    let within = |depth| Theory::default().lcs(&terms, depth, &Options::default()).unwrap().term.to_string();
    assert_eq!([None, Some(2), Some(1), Some(0)].map(within), ["f(r(A), C)", "f(r(A), C)", "f(1, C)", "1"]);
    assert_eq!((terms[0].depth(), terms[0].size()), (2, 5));
}

#[test]
fn a_certificate_holds_only_of_the_symbols_as_they_are_declared() {
    let options = Options::new(Request::All);
    for goals in
        ["vars X\ng(A & B) <= g(X)\nA <= X", "vars X\ng(A & B) & g(C) <= g(X)", "vars X\ng(A & B) !<= g(A & X)\nX = A"]
    {
        let theories: [Theory; 2] = [format!("free g\n{goals}"), goals.to_owned()].map(|text| text.parse().unwrap());
        for (own, other) in [(&theories[0], &theories[1]), (&theories[1], &theories[0])] {
            let certification = own.certify(&own.unify(&options).unwrap(), &options).unwrap();
            let Certification::Certified(text) = certification else { panic!("{goals}: {certification:?}") };
            assert!(matches!(other.check_certificate(&text, Naming::Ids), Validity::Invalid(_)), "{goals}");
        }
    }
}

#[test]
fn exports_and_forms_keep_the_symbols() {
    let theory: Theory = "vars X\nfree g\ng(f(X, A)) <= g(f(B, A))".parse().unwrap();
    let tptp = theory.export(ExportFormat::Tptp, &Options::default()).unwrap();
    assert_eq!(tptp.matches("fof(monotonicity").count(), 2, "one for each argument of f, and none for g");
    let form = theory.to_form(TheoryForm::Reduction, Notation::El, Naming::Ids).unwrap();
    assert_eq!(minimal(&form), ["X := B"]);
    let saved = theory.save(&"X := g(f(A, B))".parse().unwrap(), SaveFormat::Theory).unwrap();
    assert_eq!(saved, "free g\ndefine X = g(f(A, B))\n");
    let ontology = "free g\ndefine D = g(A)\ndefine E = r(A)".parse::<Theory>().unwrap().into_ontology();
    assert_eq!(ontology.skipped(), &BTreeMap::from([("free or n-ary operator".to_owned(), 1)]));
    let mut egraph = EGraph::new(Reduction::with_free(["h"]));
    let class = egraph.add_expr(&"(& (h (& (#2 B) (#1 A))) (h (& (#1 1) (#2 B))))".parse().unwrap());
    assert_eq!(egraph.analysis.term(egraph[class].data).to_string(), "h(1, B) & h(A, B)");
}

#[test]
fn what_has_no_meaning_is_refused_with_a_reason() {
    let free = "vars X\nfree g\nX <= g(A)\n";
    for (arguments, input, reason) in [
        (&["unify", "-"][..], "f(A) = f(A, B)".to_owned(), "f has 2 arguments here and 1 elsewhere"),
        (&["reduce", "f(A, B) & f(A)"], String::new(), "f has 1 argument here and 2 elsewhere"),
        (&["unify", "-"], "f(A, B) = A\ntransitive f".to_owned(), "f has several arguments"),
        (&["unify", "-"], format!("{free}role g <= r"), "g is a free symbol"),
        (&["unify", "-"], format!("{free}axiom A & B <= C"), "axioms other than acyclic definitions"),
        (&["unify", "-"], format!("{free}X <= r({{a}})"), "individuals"),
        (&["unify", "-", "--hybrid"], free.to_owned(), "with free symbols"),
        (&["unify", "-", "--without-top"], "vars X\nX <= f(A, B)".to_owned(), "several arguments"),
        (&["unify", "-", "--engine", "rules"], free.to_owned(), "cannot handle free symbols"),
        (&["why", "-", "g(A & B) <= g(A)"], free.to_owned(), "does not support free symbols"),
        (&["lcs", "--background", "-", "g(A)", "g(B)"], free.to_owned(), "does not support free symbols"),
        (&["prove", "--free", "g", "g(A & B) & r Self <= g(A)"], String::new(), "does not support free symbols"),
    ] {
        let output = slmo(arguments, input);
        assert!(output.code == 2 && output.stderr.contains(reason), "{arguments:?}: {}", output.stderr);
    }
    let theory: Theory = free.parse().unwrap();
    for (value, reason) in [("X := g(A)", "g is free"), ("X := f(A, B)", "several arguments")] {
        for format in [SaveFormat::Owl, SaveFormat::Obo, SaveFormat::Krss] {
            assert!(theory.save(&value.parse().unwrap(), format).unwrap_err().to_string().contains(reason));
        }
    }
    let monotone: Theory = "vars X\nX <= g(A)".parse().unwrap();
    assert!(monotone.extended("more", "free g").is_err_and(|error| error.to_string().contains("monotone already")));
}

#[test]
fn free_is_a_name_wherever_a_line_reads_as_a_goal() {
    for goal in [
        "free & X = free",
        "free <= X",
        "free(X) = free(1)",
        "free (X) = free(1)",
        "free Self <= X",
        "free some X = free(1)",
    ] {
        assert_eq!(minimal(&format!("vars X\n{goal}")), ["X := 1"], "{goal}");
    }
}

#[test]
fn restrictions_count_an_operator_once_and_do_not_take_a_free_one_as_monotone() {
    let status = |text: &str| solve(&format!("vars X\n{text}"), &Options::new(Request::Decide)).status;
    for (restriction, expected) in [
        ("to f, A", Status::Unifiable),
        ("depth 1", Status::Unifiable),
        ("depth 0", Status::NotUnifiable),
        ("avoids f", Status::NotUnifiable),
    ] {
        assert_eq!(status(&format!("X <= f(A, 1)\nrestrict X {restriction}")), expected, "{restriction}");
    }
    assert_eq!(status("free g\nX <= g(A) & g(B)\nrestrict X depth 1"), Status::Unifiable);
}
