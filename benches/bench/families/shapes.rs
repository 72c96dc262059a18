//! Families of goals in one shape each: clauses, rings, islands, chains and wide meets.

use slmo::BigUint;

use super::{Draft, Expected};

pub(super) fn three_sat(draft: &mut Draft, size: usize) -> Expected {
    Expected::LikeClauses(draft.clauses(size, false, "True"))
}

pub(super) fn permutations(draft: &mut Draft, size: usize) -> Expected {
    let lists = [draft.variables("X", size), (0..size).map(|number| format!("A{number}")).collect()];
    let [names, constants] = lists.each_ref().map(|list| list.iter().map(String::as_str).collect::<Vec<_>>());
    draft.share_out(&names, &constants);
    Expected::Count((1..=size).map(BigUint::from).product())
}

/// The last value has 2^size leaves.
pub(super) fn doubling(draft: &mut Draft, size: usize) -> Expected {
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

pub(super) fn ring(draft: &mut Draft, size: usize) -> Expected {
    ring_of(draft, size, |draft, next| format!("next({})", draft.meet(next)))
}

pub(super) fn crossed_ring(draft: &mut Draft, size: usize) -> Expected {
    ring_of(draft, size, |draft, next| draft.meet(next.map(|name| format!("next({name})"))))
}

/// A ring in which axioms offer each link more ways to hold. None of them is a way out.
pub(super) fn axiom_ring(draft: &mut Draft, size: usize) -> Expected {
    let axioms = ["A & B <= next(C)", "C & D <= next(E & next(F))", "next(F) <= G", "A & G <= other(A)"];
    draft.lines.extend(axioms.map(|axiom| format!("axiom {axiom}")));
    ring(draft, size)
}

fn islands_around(draft: &mut Draft, size: usize, target: impl Fn(usize) -> String) -> Expected {
    let names = [draft.variables("X", size), draft.variables("Y", size)];
    for island in 0..size {
        let both = draft.meet(names.each_ref().map(|names| names[island].clone()));
        draft.lines.push(format!("{both} = {}", target(island)));
    }
    Expected::Count(BigUint::from(1u8) << size)
}

pub(super) fn islands(draft: &mut Draft, size: usize) -> Expected {
    islands_around(draft, size, |island| format!("A{island}"))
}

/// Independent parts that all use one deep definition.
pub(super) fn shared_ground(draft: &mut Draft, size: usize) -> Expected {
    draft.lines.extend((0..size).map(|level| format!("define D{level} = A & r(D{})", level + 1)));
    islands_around(draft, size, |island| format!("r(D0 & A{island})"))
}

/// Three colours for a random graph that has a colouring, at the density where that is hardest to find.
pub(super) fn colouring(draft: &mut Draft, size: usize) -> Expected {
    let (nodes, spare) = (draft.variables("Node", size), draft.variables("Spare", size * 23 / 10));
    for third in &spare {
        let one = draft.random.below(size);
        let other =
            std::iter::repeat_with(|| draft.random.below(size)).find(|other| other % 3 != one % 3).unwrap_or(one);
        draft.share_out(&[&nodes[one], &nodes[other], third], &["Red", "Green", "Blue"]);
    }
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

pub(super) fn wide(draft: &mut Draft, size: usize) -> Expected {
    wide_over(draft, size, |key, value| format!("r(Key{key} & s({value}))"))
}

pub(super) fn nested_wide(draft: &mut Draft, size: usize) -> Expected {
    wide_over(draft, size, |key, value| format!("r(A & r(t(Key{key}) & s({value})))"))
}

/// Inclusions in a chain, with a choice at every rung and bounds at both ends.
pub(super) fn ladder(draft: &mut Draft, size: usize) -> Expected {
    let names = [draft.variables("X", size + 1), draft.variables("Y", size)];
    for rung in 0..size {
        let both = draft.meet(names.each_ref().map(|names| names[rung].clone()));
        draft.lines.extend([format!("{both} <= X{}", rung + 1), format!("B <= Y{rung}")]);
    }
    draft.lines.extend(["A & B & r(C) <= X0".to_owned(), format!("X{size} <= A & B & r(1)")]);
    Expected::Unifiable
}

/// 3-SAT in which a clause holds only by way of general axioms.
pub(super) fn under_axioms(draft: &mut Draft, size: usize) -> Expected {
    draft.lines.extend(["axiom True <= shows(Proof)".to_owned(), "axiom shows(1) <= Valid".to_owned()]);
    Expected::LikeClauses(draft.clauses(size, false, "Valid"))
}

/// A row of truth values in which no two neighbours are both false. The counts are the Fibonacci numbers.
pub(super) fn path(draft: &mut Draft, size: usize) -> Expected {
    let (yes, no) = (draft.variables("Yes", size), draft.variables("No", size));
    (0..size).for_each(|at| draft.share_out(&[&yes[at], &no[at]], &["True", "False"]));
    draft.lines.extend(yes.windows(2).map(|pair| format!("{} <= True", pair.join(" & "))));
    let (_, count) =
        (0..size).fold((BigUint::from(1u8), BigUint::from(1u8)), |(before, last), _| (last.clone(), before + last));
    Expected::Count(count)
}

/// The minimal vertex covers of a path, where most unifiers are not minimal. The counts are the Padovan numbers.
pub(super) fn covers(draft: &mut Draft, size: usize) -> Expected {
    let names = draft.variables("X", size);
    draft.lines.extend(names.windows(2).map(|pair| format!("{} <= Covered", pair.join(" & "))));
    let start = [1u8, 1, 2].map(BigUint::from);
    let [count, ..] = (0..size).fold(start, |[first, second, third], _| [second.clone(), third, first + second]);
    Expected::Count(count)
}

/// One value more than there are variables to take them.
pub(super) fn crowd(draft: &mut Draft, size: usize) -> Expected {
    let (names, values) = (draft.variables("X", size), Vec::from_iter((0..=size).map(|at| format!("Value{at}"))));
    let [names, values] = [&names, &values].map(|side| side.iter().map(String::as_str).collect::<Vec<_>>());
    draft.share_out(&names, &values);
    Expected::NotUnifiable
}
