//! Counts by components and refutations by symmetry, against engines that use neither.

use slmo::{BigUint, Engine, Options, Request, Status};

use super::families::{Expected, FAMILIES};
use super::random::Random;
use super::support::{slmo, solve};

fn fill(shape: &str, names: [String; 3]) -> String {
    shape.replace('x', &names[0]).replace('y', &names[1]).replace('z', &names[2]) + "\n"
}

fn declaration(count: usize) -> String {
    format!("vars {}\n", Vec::from_iter((0..count).map(|number| format!("X{number}"))).join(", "))
}

#[test]
fn a_count_is_the_length_of_the_list() {
    let shapes = [
        "x & y <= A",
        "x & y <= B",
        "x & y & z <= A & B",
        "x & z <= r(A)",
        "r(x) & r(y) <= r(A) & r(B)",
        "r(x) & r(y) & r(z) <= r(A & B)",
        "x & y <= z",
        "r(A) & r(B) & r(x) <= r(y)",
        "x & y <= s(z)",
        "x & y !<= A & B & r(A)",
    ];
    let mut by_components = 0;
    for seed in 0..60 {
        let (mut random, size) = (Random(seed), 7);
        let mut text = declaration(size + 2) + if seed % 3 == 0 { "axiom A & B <= r(A)\n" } else { "" };
        for start in 0..size {
            text += &fill(shapes[random.below(shapes.len())], [0, 1, 2].map(|step| format!("X{}", start + step)));
        }
        let listed = solve(&text, &Options::new(Request::First(150)));
        if !listed.complete {
            continue;
        }
        let counted = slmo(&["unify", "-", "--count", "--stats", "--json"], &text).json();
        assert_eq!(counted["count"], listed.unifiers.len().to_string(), "{text}");
        let sizes = &counted["stats"]["sizes"];
        by_components += usize::from(sizes["part_solutions"].as_u64() < Some(listed.unifiers.len() as u64));
    }
    assert!(by_components >= 5, "{by_components}");
}

#[test]
fn long_paths_are_counted_and_crowds_refuted() {
    for (name, size) in [("path", 200), ("covers", 200), ("crowd", 16)] {
        let (text, expected) = FAMILIES.iter().find(|family| family.name == name).unwrap().problem(size, 2);
        let count = if let Expected::Count(count) = expected { count } else { BigUint::ZERO };
        assert_eq!(solve(&text, &Options::new(Request::Count)).count, Some(count), "{name}");
    }
}

#[test]
fn breaking_symmetries_changes_no_verdict() {
    let shapes = [
        "x & y <= A",
        "r(A) & r(B) <= r(x)",
        "r(x) & r(y) & r(z) = r(A) & r(B)",
        "r(x) & r(y) <= r(B)",
        "x & z <= s(y)",
        "r(x) & r(y) & r(z) <= r(A) & r(B) & r(C)",
    ];
    let mut verdicts = Vec::new();
    for seed in 0..100 {
        let (mut random, mut text) = (Random(seed), declaration(6));
        for _ in 0..3 {
            let (shape, chosen) = (shapes[random.below(shapes.len())], [(); 3].map(|()| random.below(6)));
            // The even variables are permuted in every way, and each odd one goes with the one before it.
            for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
                text += &fill(shape, chosen.map(|own| format!("X{}", 2 * order[own / 2] + own % 2)));
            }
        }
        // `sat` breaks symmetries from the start, and `auto` only once a search is stuck.
        let [early, late] = [Engine::Sat, Engine::Auto]
            .map(|engine| solve(&text, &Options::new(Request::Decide).with_engine(engine)).status);
        assert_eq!(early, late, "{text}");
        verdicts.push(early);
    }
    assert!(
        [Status::Unifiable, Status::NotUnifiable].iter().all(|status| verdicts
            .iter()
            .filter(|own| *own == status)
            .count()
            >= 15)
    );
}
