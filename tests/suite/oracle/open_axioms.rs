//! Problems whose axioms have the variable, so that each value has a model of its own.

use slmo::{Among, Options, Request, Status};

use super::concept::{Concept, VARIABLES};
use super::model::{Axioms, Model};
use super::problem::{Extra, Problem, meets};
use super::seeds;
use crate::random::Random;
use crate::support::solve;

/// The values that are tried are the meets of so many ground atoms.
const ATOMS: usize = 7;

#[test]
fn variables_in_axioms() {
    let mut refuted = 0;
    for seed in seeds() {
        let mut random = Random(seed);
        let problem =
            Problem::random(&mut random, &[Extra::Roles, Extra::Ranges, Extra::Definition, Extra::OpenAxioms]);
        let (mut atoms, mut free) = (problem.local_atoms(), Model::new(&Axioms::default()));
        atoms.retain(|atom| !Concept::of([atom.clone()]).mentions(VARIABLES[0]));
        while atoms.len() < ATOMS {
            atoms.insert(Problem::foreign_atom(&mut random));
        }
        let atoms: Vec<_> =
            atoms.into_iter().map(|atom| free.instance(&Concept::of([atom]), [Model::UNIT; 2])).collect();
        // In a background of definitions alone, no value could have a class that is told to be below the variable.
        let answer = solve(&format!("{problem}axiom idle(Idle) <= Other"), &Options::new(Request::All));
        let read = |unifier: &slmo::Unifier| problem.read(&mut free, &unifier.to_string())[0];
        let listed: Vec<_> = answer.unifiers.iter().map(read).collect();
        let listed: Vec<Concept> = listed.into_iter().map(|value| free.concept(value)).collect();
        for value in &listed {
            assert!(problem.model_if_solved_by(value).is_some(), "X := {value} is no unifier:\n{problem}");
        }
        refuted += usize::from(answer.status == Status::NotUnifiable);
        if !answer.complete || answer.among == Among::Local {
            continue;
        }
        for value in meets(&mut free, &atoms).into_iter().map(|value| free.concept(value)) {
            let Some(mut model) = problem.model_if_solved_by(&value) else { continue };
            let is_covered = listed.iter().any(|upper| {
                let [sub, sup] = [&value, upper].map(|side| model.instance(side, [Model::UNIT; 2]));
                model.entails(sub, sup)
            });
            assert!(is_covered, "X := {value} is below no listed unifier:\n{problem}");
        }
    }
    assert!(refuted * 10 >= seeds().count(), "only {refuted} problems are refuted");
}
