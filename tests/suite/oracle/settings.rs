//! Dismatching, the two settings and common subsumers, against substitutions that are tried one by one.

use slmo::{Among, Options, Reason, Request, Setting, Status, Theory, TheoryBuilder};

use super::concept::{Atom, Concept};
use super::model::{Element, Model, Values};
use super::problem::{Extra, Problem, concept};
use super::{is_below, seeds};
use crate::random::Random;

/// Cyclic values are unrolled so many times, and compared to this depth.
const UNROLLED: usize = 20;
const HORIZON: usize = 8;

fn unrolled(model: &mut Model, bodies: &[Concept; 2]) -> Values {
    model.horizon = HORIZON;
    (0..UNROLLED).fold([Model::UNIT; 2], |inner, _| bodies.each_ref().map(|body| model.instance(body, inner)))
}

fn has_unit(value: &Concept) -> bool {
    value.0.is_empty() || value.0.iter().any(|atom| matches!(atom, Atom::Some(_, filler) if has_unit(filler)))
}

/// Whether the unit is left in the reduced form.
fn keeps_unit(model: &mut Model, value: Element) -> bool {
    let atoms: Vec<Atom> = model.concept(value).0.into_iter().collect();
    let mut element = |atom: &Atom| model.instance(&Concept::of([atom.clone()]), [Model::UNIT; 2]);
    let elements: Vec<Element> = atoms.iter().map(&mut element).collect();
    atoms.is_empty()
        || atoms.iter().zip(&elements).any(|(atom, &own)| {
            let Atom::Some(_, filler) = atom else { return false };
            let filler = model.instance(filler, [Model::UNIT; 2]);
            elements.iter().all(|&other| !model.entails(other, own) || model.entails(own, other))
                && keeps_unit(model, filler)
        })
}

/// Every pair of some small values and some random ones. F is a name that no problem has.
fn ground_candidates(problem: &Problem, model: &mut Model, random: &mut Random, setting: Setting) -> Vec<Values> {
    let small =
        ["1", "A", "B", "C", "F", "r(1)", "r(A)", "r(B)", "r(F)", "s(A)", "s(B)", "A & B", "r(r(A))", "r(r(B))"];
    let count = if problem.variables == 1 { 600 } else { 30 };
    let others = (0..count).map(|number| concept(random, &['A', 'B', 'A', 'B', 'C', 'F'], 1 + number % 3, 3));
    let values = small.map(Concept::read).into_iter().chain(others);
    let values = values.filter(|value| setting != Setting::WithoutTop || !has_unit(value));
    let values: Vec<Element> = values.map(|value| model.instance(&value, [Model::UNIT; 2])).collect();
    let seconds = if problem.variables == 1 { &[Model::UNIT] } else { &values[..] };
    values.iter().flat_map(|&first| seconds.iter().map(move |&second| [first, second])).collect()
}

/// Every assignment of the local atoms, cyclic or not.
fn cyclic_candidates(problem: &Problem, model: &mut Model) -> Vec<Values> {
    let atoms: Vec<Atom> = problem.local_atoms().into_iter().collect();
    let meet = |bits: usize| Concept::of((0..atoms.len()).filter(|at| bits >> at & 1 == 1).map(|at| atoms[at].clone()));
    let all = 1usize << (atoms.len() * problem.variables);
    (0..all)
        .step_by(all.div_ceil(64) | 1)
        .map(|bits| unrolled(model, &[meet(bits), meet(bits >> atoms.len())]))
        .collect()
}

/// Checks the verdict, the first unifiers and what `verify` says of them.
fn compare(setting: Setting, extras: &[Extra]) {
    let mut verdicts = Vec::new();
    for seed in seeds() {
        let mut random = Random(seed);
        let problem = Problem::random(&mut random, extras);
        let theory = TheoryBuilder::new().with_text("", &problem.to_string()).with_setting(setting).build().unwrap();
        let mut model = Model::new(&problem.axioms);
        let candidates = match setting {
            Setting::Hybrid => cyclic_candidates(&problem, &mut model),
            _ => ground_candidates(&problem, &mut model, &mut random, setting),
        };
        let known = problem.unifiers_among(&mut model, candidates);
        for request in [Request::Decide, Request::First(12)] {
            let answer = theory.unify(&Options::new(request)).unwrap();
            let is_outside = matches!(
                answer.reason,
                Some(Reason::CyclicAxioms | Reason::Effort | Reason::RoleChains | Reason::UnitInAxioms)
            );
            let may_be_open = setting == Setting::WithoutTop && (extras.contains(&Extra::Dismatching) || is_outside);
            assert!(answer.status != Status::Unknown || may_be_open, "undecided:\n{problem}");
            assert!(answer.status != Status::NotUnifiable || known.is_empty(), "a wrong refutation:\n{problem}");
            verdicts.push(answer.status);
            let mut listed = Vec::new();
            for unifier in &answer.unifiers {
                let values = match setting {
                    Setting::Hybrid => unrolled(&mut model, &problem.bodies(&unifier.to_string())),
                    _ => problem.read(&mut model, &unifier.to_string()),
                };
                assert!(problem.is_solved_by(&mut model, values), "{unifier} fails:\n{problem}");
                let mut own = values.into_iter().take(problem.variables);
                assert!(setting != Setting::WithoutTop || !own.any(|value| keeps_unit(&mut model, value)), "{problem}");
                listed.push(values);
            }
            if request == Request::Decide || answer.among != Among::All {
                continue;
            }
            let mut is_under = |lower: &Values, upper: &Values| is_below(&mut model, lower, upper);
            for (own, unifier) in listed.iter().zip(&answer.unifiers) {
                assert_eq!(
                    listed.iter().filter(|other| is_under(own, other)).count(),
                    1,
                    "{unifier} twice:\n{problem}"
                );
                let is_minimal = known.iter().all(|other| !is_under(own, other) || is_under(other, own));
                assert!(is_minimal, "{unifier} is not minimal:\n{problem}");
                assert_eq!(
                    theory.verify(unifier, &Options::default()).unwrap(),
                    slmo::Verification::Minimal,
                    "{problem}"
                );
            }
            let is_whole = known.iter().all(|other| listed.iter().any(|own| is_under(other, own)));
            assert!(is_whole || !answer.complete, "a minimal unifier is missing:\n{problem}");
            assert!(answer.complete || listed.len() == 12 || answer.reason == Some(Reason::Unbounded), "{problem}");
        }
    }
    let share = |status| verdicts.iter().filter(|&&verdict| verdict == status).count() * 100 / verdicts.len();
    let shares = [Status::Unifiable, Status::NotUnifiable, Status::Unknown].map(share);
    assert!(shares[0] >= 15 && shares[1] >= 10 && shares[2] <= 3, "{shares:?}");
}

#[test]
fn dismatching_is_decided() {
    compare(Setting::Standard, &[Extra::NoAxioms, Extra::Dismatching]);
    compare(Setting::Standard, &[Extra::NoAxioms, Extra::Definition, Extra::Dismatching]);
}

#[test]
fn without_top_is_decided() {
    compare(Setting::WithoutTop, &[Extra::NoAxioms]);
    compare(Setting::WithoutTop, &[Extra::NoAxioms, Extra::Definition]);
    compare(Setting::WithoutTop, &[Extra::NoAxioms, Extra::Dismatching]);
}

#[test]
fn without_top_under_axioms() {
    compare(Setting::WithoutTop, &[]);
    compare(Setting::WithoutTop, &[Extra::Roles, Extra::Ranges, Extra::Disjointness, Extra::Definition]);
    compare(Setting::WithoutTop, &[Extra::Loops]);
}

#[test]
fn hybrid_unification_is_decided() {
    compare(Setting::Hybrid, &[Extra::NoAxioms]);
    compare(Setting::Hybrid, &[]);
    compare(Setting::Hybrid, &[Extra::Roles, Extra::Disjointness, Extra::Definition]);
}

#[test]
fn a_common_subsumer_is_below_all_others_within_its_depth() {
    for seed in seeds() {
        let mut random = Random(seed);
        let extras =
            [&[Extra::NoAxioms][..], &[], &[Extra::Roles, Extra::Ranges, Extra::Disjointness]][seed as usize % 3];
        let problem = Problem::random(&mut random, extras);
        let (mut model, mut theory) = (Model::new(&problem.axioms), problem.to_string().parse::<Theory>().unwrap());
        let given: Vec<Concept> = (0..=random.below(3)).map(|_| concept(&mut random, &['A', 'B', 'C'], 3, 5)).collect();
        let (terms, depth) =
            (Vec::from_iter(given.iter().map(|term| term.to_string().parse().unwrap())), random.below(4));
        let common = theory.lcs(&terms, Some(depth), &Options::default()).unwrap();
        assert!(common.term.depth() <= depth);
        let result = Concept::read(&common.term.to_string().replace("owl:Nothing", "⊥"));
        let mut is_below = |sub: &Concept, sup: &Concept| {
            let [sub, sup] = [sub, sup].map(|side| model.instance(side, [Model::UNIT; 2]));
            model.entails(sub, sup)
        };
        assert!(given.iter().all(|term| is_below(term, &result)), "{result} for {terms:?}:\n{problem}");
        for number in 0..400 {
            let other = concept(&mut random, &['A', 'B', 'C'], number % if common.is_exact { 5 } else { depth + 1 }, 1);
            let is_common = given.iter().all(|term| is_below(term, &other));
            assert!(!is_common || is_below(&result, &other), "{result} is not below {other}:\n{problem}");
        }
    }
}
