//! Scalable problems whose answers are known by construction. Goals, variables and conjuncts are shuffled.

mod shapes;
mod twins;

use slmo::BigUint;

use super::random::Random;

pub enum Expected {
    Unifiable,
    NotUnifiable,
    Count(BigUint),
    /// Unifiable exactly if these clauses are satisfiable.
    LikeClauses(Vec<[i32; 3]>),
}

pub struct Family {
    pub name: &'static str,
    /// Two sizes for comparing engines, and one that shows the reach of `auto`.
    pub sizes: [usize; 3],
    build: fn(&mut Draft, usize) -> Expected,
}

pub const FAMILIES: [Family; 29] = [
    Family { name: "sat3", sizes: [3, 20, 200], build: shapes::three_sat },
    Family { name: "permutations", sizes: [3, 6, 9], build: shapes::permutations },
    Family { name: "doubling", sizes: [3, 100, 100_000], build: shapes::doubling },
    Family { name: "ring", sizes: [3, 10, 10_000], build: shapes::ring },
    Family { name: "crossed-ring", sizes: [3, 10, 10_000], build: shapes::crossed_ring },
    Family { name: "islands", sizes: [3, 8, 10_000], build: shapes::islands },
    Family { name: "twins", sizes: [3, 100, 50_000], build: twins::plain },
    Family { name: "false-twins", sizes: [3, 100, 50_000], build: twins::clashing },
    Family { name: "one-role-twins", sizes: [3, 100, 50_000], build: twins::with_one_role },
    Family { name: "colouring", sizes: [3, 20, 300], build: shapes::colouring },
    Family { name: "buried-core", sizes: [3, 100, 50_000], build: twins::buried_core },
    Family { name: "wide", sizes: [3, 100, 50_000], build: shapes::wide },
    Family { name: "nested-wide", sizes: [3, 100, 50_000], build: shapes::nested_wide },
    Family { name: "ladder", sizes: [3, 100, 50_000], build: shapes::ladder },
    Family { name: "shared-ground", sizes: [3, 8, 10_000], build: shapes::shared_ground },
    Family { name: "axioms", sizes: [3, 20, 150], build: shapes::under_axioms },
    Family { name: "axiom-twins", sizes: [3, 100, 50_000], build: twins::under_axioms },
    Family { name: "false-axiom-twins", sizes: [3, 100, 50_000], build: twins::clashing_under_axioms },
    Family { name: "role-twins", sizes: [3, 100, 50_000], build: twins::under_role_axioms },
    Family { name: "distinct-twins", sizes: [3, 100, 50_000], build: twins::with_negative_goals },
    Family { name: "hierarchy-twins", sizes: [3, 100, 50_000], build: twins::in_a_deep_hierarchy },
    Family { name: "premise-twins", sizes: [3, 100, 50_000], build: twins::with_shared_premises },
    Family { name: "hybrid-twins", sizes: [3, 100, 50_000], build: twins::hybrid },
    Family { name: "without-top-twins", sizes: [3, 100, 50_000], build: twins::without_top },
    Family { name: "dismatching-twins", sizes: [3, 100, 50_000], build: twins::dismatching },
    Family { name: "path", sizes: [3, 10, 10_000], build: shapes::path },
    Family { name: "covers", sizes: [3, 15, 10_000], build: shapes::covers },
    Family { name: "crowd", sizes: [3, 5, 50], build: shapes::crowd },
    Family { name: "axiom-ring", sizes: [3, 10, 10_000], build: shapes::axiom_ring },
];

impl Family {
    pub fn problem(&self, size: usize, seed: u64) -> (String, Expected) {
        let mut draft = Draft { random: Random(seed), variables: Vec::new(), lines: Vec::new() };
        let expected = (self.build)(&mut draft, size);
        let Draft { mut random, variables, lines } = draft;
        (format!("vars {}\n{}\n", random.shuffled(variables).join(", "), random.shuffled(lines).join("\n")), expected)
    }
}

struct Draft {
    random: Random,
    variables: Vec<String>,
    lines: Vec<String>,
}

impl Draft {
    fn variables(&mut self, stem: &str, count: usize) -> Vec<String> {
        let names: Vec<String> = (0..count).map(|number| format!("{stem}{number}")).collect();
        self.variables.extend_from_slice(&names);
        names
    }

    fn meet(&mut self, parts: impl IntoIterator<Item = String>) -> String {
        self.random.shuffled(parts).join(" & ")
    }

    /// The goal that `names` take the values `constants`, in some order.
    fn share_out(&mut self, names: &[&str], constants: &[&str]) {
        let [left, right] = [names, constants].map(|side| self.meet(side.iter().map(|name| format!("has({name})"))));
        self.lines.push(format!("{left} = {right}"));
    }

    /// Clauses at the ratio where 3-SAT is hardest. With `planted`, the assignment "all true" satisfies them.
    fn clauses(&mut self, size: usize, planted: bool, truth: &str) -> Vec<[i32; 3]> {
        let signs = [self.variables("Yes", size), self.variables("No", size)];
        (0..size).for_each(|at| self.share_out(&[&signs[0][at], &signs[1][at]], &["True", "False"]));
        let mut clauses = Vec::new();
        while clauses.len() < size * 426 / 100 {
            let [a, b, c] = [(); 3].map(|()| (self.random.below(2), self.random.below(size)));
            if a.1 != b.1 && b.1 != c.1 && a.1 != c.1 && !(planted && a.0 + b.0 + c.0 == 3) {
                let clause = self.meet([a, b, c].map(|(sign, at)| signs[sign][at].clone()));
                self.lines.push(format!("{clause} <= {truth}"));
                clauses.push([a, b, c].map(|(sign, at)| (at as i32 + 1) * (1 - 2 * sign as i32)));
            }
        }
        clauses
    }
}
