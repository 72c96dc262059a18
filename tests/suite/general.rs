//! Complete sets and the most specific matchers, against an oracle that tries every small substitution.

use std::collections::{BTreeMap, BTreeSet};

use slmo::{Answer, Options, Reason, Request, Shape, Status, Term, Theory, Unifier, UnifierSet};

use super::random::Random;
use super::support::{slmo, solve, sorted};

const VARIABLES: [&str; 2] = ["X", "Y"];

/// A term as a plain tree. It shares no code with the library.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Tree {
    names: BTreeSet<String>,
    /// All have the operator r.
    fillers: BTreeSet<Tree>,
}

type Values = BTreeMap<String, Tree>;

impl Tree {
    fn of(term: &Term) -> Self {
        match term.shape() {
            Shape::Constant(name) | Shape::Variable(name) => {
                Self { names: [name.to_string()].into(), ..Self::default() }
            }
            Shape::Apply(_, filler) => Self { fillers: [Self::of(filler)].into(), ..Self::default() },
            Shape::Meet(parts) => parts.iter().fold(Self::default(), |meet, part| meet.meet(&Self::of(part))),
        }
    }

    fn parse(text: &str) -> Self {
        Self::of(&text.parse().unwrap())
    }

    fn meet(&self, other: &Self) -> Self {
        Self { names: &self.names | &other.names, fillers: &self.fillers | &other.fillers }
    }

    fn is_below(&self, other: &Self) -> bool {
        other.names.is_subset(&self.names)
            && other.fillers.iter().all(|upper| self.fillers.iter().any(|own| own.is_below(upper)))
    }

    fn apply(&self, values: &Values) -> Self {
        let (replaced, names): (BTreeSet<String>, _) =
            self.names.iter().cloned().partition(|name| values.contains_key(name));
        let rest = Self { names, fillers: self.fillers.iter().map(|filler| filler.apply(values)).collect() };
        replaced.iter().fold(rest, |meet, name| meet.meet(&values[name]))
    }

    /// The least common subsumer.
    fn join(&self, other: &Self) -> Self {
        let fillers = self.fillers.iter().flat_map(|own| other.fillers.iter().map(|filler| own.join(filler)));
        Self { names: &self.names & &other.names, fillers: fillers.collect() }
    }
}

/// Tries each way to lay `pairs` of a pattern over a target. A fresh variable gets all that its places have in common.
fn lay(pairs: &[(Tree, Tree)], values: &Values, is_done: &dyn Fn(&Values) -> bool) -> bool {
    let Some(((pattern, target), rest)) = pairs.split_first() else { return is_done(values) };
    let (mut values, mut pattern) = (values.clone(), pattern.clone());
    for name in std::mem::take(&mut pattern.names) {
        if name.starts_with('_') {
            values.entry(name).and_modify(|value| *value = value.join(target)).or_insert(target.clone());
        } else if !target.names.contains(&name) {
            return false;
        }
    }
    let Some(filler) = pattern.fillers.pop_first() else { return lay(rest, &values, is_done) };
    let pairs = |place: &Tree| [&[(filler.clone(), place.clone()), (pattern.clone(), target.clone())], rest].concat();
    target.fillers.iter().any(|place| lay(&pairs(place), &values, is_done))
}

fn is_instance(target: &[Tree], pattern: &[Tree]) -> bool {
    let pairs = Vec::from_iter(pattern.iter().cloned().zip(target.iter().cloned()));
    lay(&pairs, &Values::new(), &|values| pairs.iter().all(|(pattern, target)| pattern.apply(values).is_below(target)))
}

fn row(unifier: &Unifier) -> Vec<Tree> {
    VARIABLES.map(|name| Tree::of(&unifier.apply(&Term::variable(name)).unwrap())).into()
}

fn term(random: &mut Random, names: &[&str], depth: usize) -> String {
    let atom = |_| match random.below(3) {
        0 if depth > 0 => format!("r({})", term(&mut Random(random.below(1 << 30) as u64), names, depth - 1)),
        _ => names[random.below(names.len())].to_owned(),
    };
    Vec::from_iter((0..2).map(atom)).join(" & ")
}

/// The ground unifiers whose values are meets of a few atoms, of which one is foreign to the problem.
fn small_unifiers(goals: &[(String, String)]) -> Vec<Vec<Tree>> {
    let atoms = ["A", "B", "Foreign", "r(1)", "r(A)", "r(B)"].map(Tree::parse);
    let value = |bits: usize| {
        atoms
            .iter()
            .enumerate()
            .filter(|own| bits >> own.0 & 1 == 1)
            .fold(Tree::default(), |meet, own| meet.meet(own.1))
    };
    let (values, goals) = (
        Vec::from_iter((0..64).map(value)),
        Vec::from_iter(goals.iter().map(|goal| (Tree::parse(&goal.0), Tree::parse(&goal.1)))),
    );
    let rows = values.iter().flat_map(|one| values.iter().map(move |other| vec![one.clone(), other.clone()]));
    let solves = |row: &Vec<Tree>| {
        let values: Values = VARIABLES.map(str::to_owned).into_iter().zip(row.iter().cloned()).collect();
        goals.iter().all(|(lower, upper)| lower.apply(&values).is_below(&upper.apply(&values)))
    };
    rows.filter(solves).collect()
}

fn list(goals: &[(String, String)], set: UnifierSet, request: Request) -> Answer {
    let goals = String::from_iter(goals.iter().map(|(lower, upper)| format!("{lower} <= {upper}\n")));
    solve(&format!("vars X, Y\n{goals}"), &Options::new(request).with_set(set))
}

/// Returns how many of the problems that `goals` makes had a whole set of two or more.
fn compare_with_the_oracle(request: Request, goals: impl Fn(&mut Random) -> Vec<(String, String)>) -> usize {
    let is_telling = |&seed: &u64| {
        let goals = goals(&mut Random(seed));
        let (answer, small) = (list(&goals, UnifierSet::General, request), small_unifiers(&goals));
        assert!(answer.status == Status::Unifiable || small.is_empty(), "{goals:?}");
        assert!(answer.complete || request != Request::All, "{goals:?}");
        let rows = Vec::from_iter(answer.unifiers.iter().map(row));
        for (position, own) in rows.iter().enumerate() {
            let others =
                rows.iter().enumerate().filter(|other| other.0 < position || (answer.complete && other.0 > position));
            assert!(!others.into_iter().any(|other| is_instance(own, other.1)), "{goals:?} lists an instance");
        }
        // Every unifier would take too long, so each seed has its own share of them.
        let missed = small
            .iter()
            .skip(seed as usize % 7)
            .step_by(7)
            .find(|own| answer.complete && !rows.iter().any(|listed| is_instance(own, listed)));
        assert_eq!(missed, None, "{goals:?}");
        answer.complete && rows.len() > 1
    };
    (0..40).filter(is_telling).count()
}

const OPEN: &[&str] = &["X", "Y", "X", "Y", "A", "B"];
const GROUND: &[&str] = &["A", "B"];

#[test]
fn the_set_is_minimal_and_complete_with_no_operator() {
    let side = |random: &mut Random| format!("{} & {}", term(random, OPEN, 0), OPEN[random.below(OPEN.len())]);
    assert!(
        compare_with_the_oracle(Request::All, |random| vec![
            (side(random), side(random)),
            (side(random), side(random))
        ]) > 5
    );
}

#[test]
fn the_set_is_minimal_and_complete_for_ground_right_sides() {
    let goal = |random: &mut Random| vec![(format!("X & Y & {}", term(random, OPEN, 1)), term(random, GROUND, 1))];
    assert!(compare_with_the_oracle(Request::All, goal) > 5);
}

fn bounded(random: &mut Random) -> Vec<(String, String)> {
    let (first, second) = (term(random, GROUND, 1), term(random, GROUND, 0));
    vec![
        (first, "X".into()),
        (format!("r({second}) & r(A)"), "r(Y)".into()),
        (term(random, OPEN, 1), term(random, &OPEN[..2], 0)),
    ]
}

#[test]
fn the_set_is_minimal_and_complete_if_each_variable_has_a_lower_bound() {
    assert!(compare_with_the_oracle(Request::All, bounded) > 5);
}

#[test]
fn any_list_has_no_instance_of_an_earlier_entry_and_is_right_if_it_ends() {
    assert!(
        compare_with_the_oracle(Request::First(2), |random| vec![(term(random, OPEN, 1), term(random, OPEN, 1))]) > 2
    );
}

#[test]
fn the_most_specific_unifiers_are_the_lowest_of_the_complete_set() {
    for goals in (0..60).map(|seed| bounded(&mut Random(seed))) {
        let all = Vec::from_iter(list(&goals, UnifierSet::General, Request::All).unifiers.iter().map(row));
        let is_below =
            |one: &Vec<Tree>, other: &Vec<Tree>| one.iter().zip(other).all(|(one, other)| one.is_below(other));
        let lowest = all.iter().filter(|own| all.iter().all(|other| other == *own || !is_below(other, own)));
        let specific = list(&goals, UnifierSet::Specific, Request::All);
        assert!(specific.complete);
        assert_eq!(BTreeSet::from_iter(specific.unifiers.iter().map(row)), lowest.cloned().collect(), "{goals:?}");
    }
}

fn general(text: &str, request: Request) -> Answer {
    solve(&text.replace("; ", "\n"), &Options::new(request).with_set(UnifierSet::General))
}

#[test]
fn an_endless_list_comes_to_each_unifier() {
    let answer = general("vars X, Y; r(Y) <= X", Request::First(5));
    assert_eq!((answer.complete, answer.unifiers.len()), (false, 5));
    let wide = ["r(A) & r(B) & r(C) & r(D)", "A & B & C & D & E"].map(Tree::parse);
    assert_eq!(answer.unifiers.iter().map(|own| is_instance(&wide, &row(own))).position(|covers| covers), Some(4));
    assert_eq!(general("vars X, Y; r(Y) <= X", Request::Count).reason, Some(Reason::Endless));
}

#[test]
fn an_equation_has_a_most_general_unifier_however_it_is_written() {
    for goals in
        ["X = Y & r(Z)", "s(X) = s(Y & r(Z))", "X <= Y & r(Z); Y & r(Z) <= X", "define D = Y & r(Z); s(D) = s(X)"]
    {
        let answer = general(&format!("vars X, Y, Z; {goals}"), Request::All);
        assert_eq!(
            (answer.complete, sorted(&answer)),
            (true, vec!["X := Y & r(Z), Y := _1, Z := _2".to_owned()]),
            "{goals}"
        );
    }
}

#[test]
fn a_primitive_name_comes_with_its_superclasses() {
    assert_eq!(
        sorted(&general("vars X; define A <= B & r(C); A <= X; X <= B & r(1)", Request::All)),
        ["X := A", "X := B & r(1)", "X := B & r(C)"]
    );
}

#[test]
fn a_long_chain_of_equations_stays_shared() {
    let names = Vec::from_iter((0..=300).map(|at| format!("X{at}")));
    let goals = String::from_iter(names.windows(2).map(|pair| format!("; {} = r({}) & s({1})", pair[1], pair[0])));
    let answer = general(&format!("vars {}{goals}", names.join(", ")), Request::All);
    assert_eq!(answer.unifiers[0].get("X300").unwrap().to_string(), "r(X299) & s(X299)");
}

#[test]
fn what_the_rules_do_not_cover_is_refused() {
    for (text, set, cause) in [
        ("vars X\nX !<= A", UnifierSet::General, "negative goals"),
        ("vars X\naxiom A & B <= C\nX <= C", UnifierSet::General, "axioms"),
        ("vars X, Y\ndefine A <= r(X)\nY <= A", UnifierSet::General, "primitive definition"),
        ("vars X\nm(xsd:byte) <= m(X)", UnifierSet::General, "datatypes"),
        ("vars X\nX <= A", UnifierSet::Specific, "above a ground term"),
    ] {
        let error = text.parse::<Theory>().unwrap().unify(&Options::default().with_set(set)).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn the_command_says_whether_there_is_a_most_general_unifier() {
    for (goal, is_single) in [("X = r(Y)", true), ("X & Y = A", false), ("r(Y) <= X", false), ("A <= B", false)] {
        let answer = slmo(&["unify", "--vars", "X,Y", "--goal", goal, "--set", "general", "--json"], "").json();
        assert_eq!(answer["most_general"], is_single, "{goal}");
    }
}

#[test]
fn free_symbols_and_several_arguments_have_complete_sets_too() {
    let set = |text: &str| {
        let answer = general(text, Request::All);
        assert!(answer.complete, "{text}");
        sorted(&answer)
    };
    assert_eq!(set("vars X, Y, Z; free g; g(X, A & Y) = g(r(Y), Z & B)").len(), 1);
    assert_eq!(set("vars X, Y; free g; g(X) <= Y"), ["X := _1, Y := 1", "X := _1, Y := g(X)"]);
    assert_eq!(set("vars X; free g; g(A & B) <= X"), ["X := 1", "X := g(A & B)"]);
    assert_eq!(set("vars X; f(A, B) <= X; X <= f(1, B)"), ["X := f(1, B)", "X := f(1, B) & f(A, 1)", "X := f(A, B)"]);
    assert_eq!(sorted(&general("vars X, Y; f(Y, A) <= X", Request::First(2)))[1], "X := f(_2, 1), Y := _1 & _2");
}
