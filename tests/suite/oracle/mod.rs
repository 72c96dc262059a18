//! slmo against a naive oracle that shares no code with it: verdicts, and the exact sets of unifiers.
//!
//! `SLMO_ORACLE_SEEDS=1000..9000` tries other and more problems.

mod concept;
mod model;
mod open_axioms;
mod problem;
mod settings;

use std::ops::Range;

use model::{Model, Values};
use problem::{Extra, Problem};
use slmo::{Among, Answer, Engine, Options, Request, Status, UnifierSet};

use crate::random::Random;
use crate::support::solve;

/// Atoms that are not local are added while [`Problem::choices`] is below this.
const WIDER_CHOICES: usize = 10;

fn seeds() -> Range<u64> {
    let given = std::env::var("SLMO_ORACLE_SEEDS").unwrap_or("0..120".to_owned());
    given.split_once("..").map(|(start, end)| start.parse().unwrap()..end.parse().unwrap()).unwrap()
}

fn is_below(model: &mut Model, lower: &Values, upper: &Values) -> bool {
    lower.iter().zip(upper).all(|(&sub, &sup)| model.entails(sub, sup))
}

fn is_equivalent(model: &mut Model, one: &Values, other: &Values) -> bool {
    is_below(model, one, other) && is_below(model, other, one)
}

/// What the oracle knows of one problem.
struct Known<'a> {
    problem: &'a Problem,
    model: Model,
    local: Vec<Values>,
    /// Unifiers over some more atoms. They can expose a refutation or a claim about all unifiers.
    wider: Vec<Values>,
}

impl<'a> Known<'a> {
    fn new(problem: &'a Problem, random: &mut Random) -> Self {
        let (mut model, mut atoms) = (Model::new(&problem.axioms), problem.local_atoms());
        let local = problem.unifiers_over(&mut model, &atoms);
        while problem.choices(&atoms) < WIDER_CHOICES {
            atoms.insert(Problem::foreign_atom(random));
        }
        atoms.extend(problem.loops_of_superroles());
        let wider = problem.unifiers_over(&mut model, &atoms);
        Self { problem, model, local, wider }
    }

    /// Checks the verdict and that each listed substitution is a unifier, and returns their values.
    fn check_verdict(&mut self, answer: &Answer) -> Vec<Values> {
        let problem = self.problem;
        match answer.status {
            Status::Unifiable => assert!(!answer.unifiers.is_empty(), "no witness for\n{problem}"),
            Status::NotUnifiable => self.assert_none(&self.wider, "exposes a wrong refutation"),
            Status::Unknown => self.assert_none(&self.local, "is a local unifier that was missed"),
        }
        let listed: Vec<Values> =
            answer.unifiers.iter().map(|unifier| problem.read(&mut self.model, &unifier.to_string())).collect();
        self.assert_all(&listed, "is no unifier", |model, values| problem.is_solved_by(model, *values));
        listed
    }

    /// Incomparable unifiers that have every unifier below them are exactly the minimal ones.
    fn check_minimal(&mut self, answer: &Answer) {
        let (listed, local) = (self.check_verdict(answer), self.local.clone());
        self.assert_all(&listed, "is strictly below a local unifier", |model, values| {
            local.iter().all(|upper| !is_below(model, values, upper) || is_below(model, upper, values))
        });
        if is_cut_short(answer) || answer.status == Status::Unknown {
            return;
        }
        assert!(answer.complete, "{}", self.problem);
        let above =
            |model: &mut Model, values: &Values| listed.iter().filter(|upper| is_below(model, values, upper)).count();
        self.assert_all(&listed, "is below another listed unifier", |model, values| above(model, values) == 1);
        let claimed = if answer.among == Among::All { self.wider.clone() } else { self.local.clone() };
        self.assert_all(&claimed, "is below no listed unifier", |model, values| above(model, values) > 0);
    }

    fn check_local(&mut self, answer: &Answer) {
        let (listed, local) = (self.check_verdict(answer), self.local.clone());
        let count = |model: &mut Model, values: &Values, list: &[Values]| {
            list.iter().filter(|other| is_equivalent(model, values, other)).count()
        };
        self.assert_all(&listed, "is not local", |model, values| count(model, values, &local) > 0);
        self.assert_all(&listed, "is listed twice", |model, values| count(model, values, &listed) == 1);
        if answer.complete {
            self.assert_all(&local, "is not listed", |model, values| count(model, values, &listed) > 0);
        }
    }

    fn assert_all(&mut self, list: &[Values], fault: &str, mut is_right: impl FnMut(&mut Model, &Values) -> bool) {
        let wrong: Vec<Values> = list.iter().copied().filter(|values| !is_right(&mut self.model, values)).collect();
        self.assert_none(&wrong, fault);
    }

    fn assert_none(&self, list: &[Values], fault: &str) {
        if let Some([x, y]) = list.first().map(|values| values.map(|value| self.model.concept(value))) {
            panic!("X := {x}, Y := {y} {fault}:\n{}", self.problem);
        }
    }
}

/// Only property chains and new names make a list endless.
fn is_cut_short(answer: &Answer) -> bool {
    matches!(answer.reason, Some(slmo::Reason::RoleChains | slmo::Reason::Unbounded))
}

fn compare_with_oracle(extras: &[Extra]) {
    let mut verdicts = Vec::new();
    for seed in seeds() {
        let mut random = Random(seed);
        let problem = Problem::random(&mut random, extras);
        let (text, mut known) = (problem.to_string(), Known::new(&problem, &mut random));
        let answer = solve(&text, &Options::new(Request::Decide));
        known.check_verdict(&answer);
        verdicts.push(answer.status);
        for engine in [Engine::Auto, Engine::Sat] {
            known.check_minimal(&solve(&text, &Options::new(Request::All).with_engine(engine)));
        }
        if known.local.len() < 40 {
            known.check_local(&solve(&text, &Options::new(Request::First(100)).with_set(UnifierSet::Local)));
        }
    }
    // The problems must be of both kinds, and `unknown` must not be the way out.
    let share = |status| verdicts.iter().filter(|&&verdict| verdict == status).count() * 100 / verdicts.len();
    let shares = [Status::Unifiable, Status::NotUnifiable, Status::Unknown].map(share);
    assert!(shares[0] >= 15 && shares[1] >= 10 && shares[2] <= 10, "{shares:?}");
}

#[test]
fn general_axioms() {
    compare_with_oracle(&[]);
}

#[test]
fn subroles_and_transitive_roles() {
    compare_with_oracle(&[Extra::Roles]);
}

#[test]
fn property_chains() {
    compare_with_oracle(&[Extra::Chains]);
}

#[test]
fn disjointness() {
    compare_with_oracle(&[Extra::Disjointness]);
}

#[test]
fn ranges() {
    compare_with_oracle(&[Extra::Roles, Extra::Ranges, Extra::Disjointness]);
}

#[test]
fn reflexive_roles_and_self() {
    compare_with_oracle(&[Extra::Roles, Extra::Loops]);
}

#[test]
fn loops_and_chains() {
    compare_with_oracle(&[Extra::Chains, Extra::Loops]);
}

#[test]
fn negative_goals() {
    compare_with_oracle(&[Extra::NegativeGoals]);
}

#[test]
fn negative_goals_with_a_ground_side() {
    compare_with_oracle(&[Extra::Dismatching]);
    compare_with_oracle(&[Extra::Roles, Extra::Ranges, Extra::Disjointness, Extra::Dismatching]);
}

#[test]
fn a_definition_with_variables() {
    compare_with_oracle(&[Extra::Definition]);
}

#[test]
fn all_at_once() {
    compare_with_oracle(&[Extra::Roles, Extra::Disjointness, Extra::NegativeGoals, Extra::Definition]);
    compare_with_oracle(&[Extra::Roles, Extra::Ranges, Extra::Loops, Extra::NegativeGoals]);
}
