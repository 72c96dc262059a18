//! Scalable problems whose answers are known by construction. Goals, variables and conjuncts are shuffled.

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

pub const FAMILIES: [Family; 16] = [
    Family { name: "sat3", sizes: [3, 20, 200], build: three_sat },
    Family { name: "permutations", sizes: [3, 6, 9], build: permutations },
    Family { name: "doubling", sizes: [3, 100, 100_000], build: doubling },
    Family { name: "ring", sizes: [3, 10, 10_000], build: ring },
    Family { name: "crossed-ring", sizes: [3, 10, 10_000], build: crossed_ring },
    Family { name: "islands", sizes: [3, 8, 10_000], build: islands },
    Family { name: "twins", sizes: [3, 100, 50_000], build: twins },
    Family { name: "false-twins", sizes: [3, 100, 50_000], build: false_twins },
    Family { name: "one-role-twins", sizes: [3, 100, 50_000], build: one_role_twins },
    Family { name: "colouring", sizes: [3, 20, 300], build: colouring },
    Family { name: "buried-core", sizes: [3, 100, 50_000], build: buried_core },
    Family { name: "wide", sizes: [3, 100, 50_000], build: wide },
    Family { name: "nested-wide", sizes: [3, 100, 50_000], build: nested_wide },
    Family { name: "ladder", sizes: [3, 100, 50_000], build: ladder },
    Family { name: "shared-ground", sizes: [3, 8, 10_000], build: shared_ground },
    Family { name: "axioms", sizes: [3, 20, 150], build: under_axioms },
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

    /// Two versions of one tree of definitions. Each leaves some leaves undefined.
    fn two_trees(&mut self, size: usize, roles: usize, has_clash: bool) {
        let mut edges = vec![Vec::new(); size];
        (1..size).for_each(|child| edges[self.random.below(child)].push((self.random.below(roles), child)));
        for (node, edges) in edges.iter().enumerate() {
            let own = format!("Kind{}", self.random.below(size));
            let is_clash = has_clash && node == size - 1;
            let open = Some(self.random.below(4)).filter(|_| edges.is_empty() && !is_clash);
            for (side, author) in ["Ann", "Bob"].into_iter().enumerate() {
                if open == Some(side) || (side == 0 && node == size - 2 && edges.is_empty() && open != Some(1)) {
                    self.variables.push(format!("{author}{node}"));
                    continue;
                }
                // The private operator keeps any variable from making up for the clash.
                let clash = (is_clash && side == 0).then(|| "private(Extra)".to_owned());
                let role = |role: usize, child: usize| {
                    if has_clash { format!("r{role}_{}", child % 64) } else { format!("r{role}") }
                };
                let parts = edges.iter().map(|&(number, child)| format!("{}({author}{child})", role(number, child)));
                let body = self.meet(parts.chain([own.clone()]).chain(clash).collect::<Vec<_>>());
                self.lines.push(format!("define {author}{node} = {body}"));
            }
        }
    }
}

fn three_sat(draft: &mut Draft, size: usize) -> Expected {
    Expected::LikeClauses(draft.clauses(size, false, "True"))
}

fn permutations(draft: &mut Draft, size: usize) -> Expected {
    let lists = [draft.variables("X", size), (0..size).map(|number| format!("A{number}")).collect()];
    let [names, constants] = lists.each_ref().map(|list| list.iter().map(String::as_str).collect::<Vec<_>>());
    draft.share_out(&names, &constants);
    Expected::Count((1..=size).map(BigUint::from).product())
}

/// The last value has 2^size leaves.
fn doubling(draft: &mut Draft, size: usize) -> Expected {
    let names = draft.variables("X", size + 1);
    draft.lines.push("X0 = Leaf".to_owned());
    for pair in names.windows(2) {
        let both = draft.meet(["left", "right"].map(|role| format!("{role}({})", pair[0])));
        draft.lines.push(if draft.random.below(2) == 0 {
            format!("{} = {both}", pair[1])
        } else {
            format!("{both} = {}", pair[1])
        });
    }
    Expected::Unifiable
}

/// Each link can hold in several ways, and every choice closes a cycle.
fn ring_of(draft: &mut Draft, size: usize, target: fn(&mut Draft, [String; 2]) -> String) -> Expected {
    let names = [draft.variables("X", size), draft.variables("Y", size)];
    for link in 0..size {
        let [here, next] = [link, (link + 1) % size].map(|at| names.each_ref().map(|names| names[at].clone()));
        let (here, next) = (draft.meet(here), target(draft, next));
        draft.lines.push(format!("{here} <= {next}"));
    }
    Expected::NotUnifiable
}

fn ring(draft: &mut Draft, size: usize) -> Expected {
    ring_of(draft, size, |draft, next| format!("next({})", draft.meet(next)))
}

fn crossed_ring(draft: &mut Draft, size: usize) -> Expected {
    ring_of(draft, size, |draft, next| draft.meet(next.map(|name| format!("next({name})"))))
}

fn islands_around(draft: &mut Draft, size: usize, target: impl Fn(usize) -> String) -> Expected {
    let names = [draft.variables("X", size), draft.variables("Y", size)];
    for island in 0..size {
        let both = draft.meet(names.each_ref().map(|names| names[island].clone()));
        draft.lines.push(format!("{both} = {}", target(island)));
    }
    Expected::Count(BigUint::from(1u8) << size)
}

fn islands(draft: &mut Draft, size: usize) -> Expected {
    islands_around(draft, size, |island| format!("A{island}"))
}

/// Independent parts that all use one deep definition.
fn shared_ground(draft: &mut Draft, size: usize) -> Expected {
    draft.lines.extend((0..size).map(|level| format!("define D{level} = A & r(D{})", level + 1)));
    islands_around(draft, size, |island| format!("r(D0 & A{island})"))
}

fn twins_over(draft: &mut Draft, size: usize, roles: usize) -> Expected {
    draft.two_trees(size, roles, false);
    draft.variables("Unused", 1);
    draft.lines.push("Ann0 = Bob0".to_owned());
    Expected::Unifiable
}

fn twins(draft: &mut Draft, size: usize) -> Expected {
    twins_over(draft, size, 4)
}

/// No operator tells one child from another.
fn one_role_twins(draft: &mut Draft, size: usize) -> Expected {
    twins_over(draft, size, 1)
}

/// Twins that differ in one defined leaf.
fn false_twins(draft: &mut Draft, size: usize) -> Expected {
    draft.two_trees(size, 4, true);
    draft.variables("Unused", 1);
    draft.lines.push("Ann0 = Bob0".to_owned());
    Expected::NotUnifiable
}

/// Three colours for a random graph that has a colouring, at the density where that is hardest to find.
fn colouring(draft: &mut Draft, size: usize) -> Expected {
    let (nodes, spare) = (draft.variables("Node", size), draft.variables("Spare", size * 23 / 10));
    for third in &spare {
        let one = draft.random.below(size);
        let other =
            std::iter::repeat_with(|| draft.random.below(size)).find(|other| other % 3 != one % 3).unwrap_or(one);
        draft.share_out(&[&nodes[one], &nodes[other], third], &["Red", "Green", "Blue"]);
    }
    Expected::Unifiable
}

/// A 3-SAT core that shares a variable with large twins.
fn buried_core(draft: &mut Draft, size: usize) -> Expected {
    draft.two_trees(size, 4, false);
    let bridge = draft.variables.first().cloned().unwrap_or("1".to_owned());
    draft.clauses(size.min(150), true, "True");
    draft.lines.extend(["Ann0 = Bob0".to_owned(), format!("Yes0 & No0 & {bridge} <= False")]);
    Expected::Unifiable
}

/// One equation between two wide meets over a single operator. Only a key pairs the atoms of the two sides.
fn wide_over(draft: &mut Draft, size: usize, atom: fn(usize, &str) -> String) -> Expected {
    let names = draft.variables("X", size);
    let left = draft.meet((0..size).map(|at| atom(at, &names[at])));
    let right = draft.meet((0..size).map(|at| atom(at, &format!("Value{}", at % 10))));
    draft.lines.push(format!("{left} = {right}"));
    Expected::Count(1u8.into())
}

fn wide(draft: &mut Draft, size: usize) -> Expected {
    wide_over(draft, size, |key, value| format!("r(Key{key} & s({value}))"))
}

fn nested_wide(draft: &mut Draft, size: usize) -> Expected {
    wide_over(draft, size, |key, value| format!("r(A & r(t(Key{key}) & s({value})))"))
}

/// Inclusions in a chain, with a choice at every rung and bounds at both ends.
fn ladder(draft: &mut Draft, size: usize) -> Expected {
    let names = [draft.variables("X", size + 1), draft.variables("Y", size)];
    for rung in 0..size {
        let both = draft.meet(names.each_ref().map(|names| names[rung].clone()));
        draft.lines.extend([format!("{both} <= X{}", rung + 1), format!("B <= Y{rung}")]);
    }
    draft.lines.extend(["A & B & r(C) <= X0".to_owned(), format!("X{size} <= A & B & r(1)")]);
    Expected::Unifiable
}

/// 3-SAT in which a clause holds only by way of general axioms.
fn under_axioms(draft: &mut Draft, size: usize) -> Expected {
    draft.lines.extend(["axiom True <= shows(Proof)".to_owned(), "axiom shows(1) <= Valid".to_owned()]);
    Expected::LikeClauses(draft.clauses(size, false, "Valid"))
}
