//! Small random problems, and their unifiers by trying every substitution.

use std::collections::BTreeSet;
use std::fmt;

use super::concept::{Atom, Concept, LOOPS, NOTHING, Substitution, VARIABLES};
use super::model::{Axioms, Element, Model, Values};
use crate::random::Random;

const CONSTANTS: [char; 3] = ['A', 'B', 'C'];
/// The limit on [`Problem::choices`] among the local atoms.
const MAX_CHOICES: usize = 10;

/// What a problem has besides positive goals and general axioms.
#[derive(Clone, Copy, PartialEq)]
pub enum Extra {
    Roles,
    Chains,
    Disjointness,
    Ranges,
    /// Reflexive roles, and `r Self`.
    Loops,
    NegativeGoals,
    /// One or two negative goals, each with a ground side.
    Dismatching,
    Definition,
    /// It has no general axioms after all.
    NoAxioms,
    /// The axioms use the definition. It must come after [`Extra::Definition`].
    OpenAxioms,
}

pub struct Problem {
    /// How many of the variables it has. Another one stays at the unit.
    pub variables: usize,
    pub axioms: Axioms,
    definitions: Substitution,
    goals: Vec<(Concept, &'static str, Concept)>,
}

fn pick<T: Copy>(random: &mut Random, items: &[T]) -> T {
    items[random.below(items.len())]
}

pub fn concept(random: &mut Random, names: &[char], depth: usize, width: usize) -> Concept {
    let atoms = (0..=random.below(width)).map(|_| match random.below(if depth > 0 { 20 } else { 11 }) {
        0 => None,
        1..=10 => Some(Atom::Name(pick(random, names))),
        _ => Some(Atom::Some(pick(random, &['r', 'r', 's']), concept(random, names, depth - 1, 2))),
    });
    Concept::of(atoms.flatten())
}

impl Problem {
    pub fn random(random: &mut Random, extras: &[Extra]) -> Self {
        let variables = if extras.contains(&Extra::OpenAxioms) { 1 } else { pick(random, &[1, 2, 2]) };
        let mut drafts = std::iter::repeat_with(|| Self::draft(random, variables, extras));
        drafts.find(|problem| problem.choices(&problem.local_atoms()) <= MAX_CHOICES && problem.is_plain()).unwrap()
    }

    fn draft(random: &mut Random, variables: usize, extras: &[Extra]) -> Self {
        let constants = &CONSTANTS[..pick(random, &[2, 3])];
        let (mut axioms, mut definitions) = (Axioms::default(), Substitution::new());
        for _ in 0..random.below(5) {
            axioms.inclusions.push((concept(random, constants, 1, 2), concept(random, constants, 1, 1)));
        }
        let (mut names, mut relations) =
            ([&VARIABLES[..variables], &VARIABLES[..variables], constants].concat(), vec!["<=", "<=", "="]);
        for extra in extras {
            let mut roles = |choices: &[(&str, char)]| {
                let chosen = choices.iter().filter(|_| random.below(5) < 2);
                axioms.roles.extend(chosen.map(|(chain, sup)| (chain.chars().collect(), *sup)));
            };
            match extra {
                Extra::Roles => roles(&[("r", 's'), ("rr", 'r'), ("ss", 's')]),
                Extra::Chains => roles(&[("rs", 'r'), ("rs", 's'), ("rr", 's')]),
                Extra::Disjointness => {
                    let sides = [(); 2].map(|()| concept(random, constants, 1, 1).0);
                    axioms
                        .inclusions
                        .push((Concept::of(sides.into_iter().flatten()), Concept::of([Atom::Name(NOTHING)])));
                }
                Extra::OpenAxioms => {
                    for _ in 0..=random.below(2) {
                        let mut side = || concept(random, &['D', 'D', 'A', 'B', 'C'], 1, 2);
                        axioms.inclusions.push((side(), side()));
                    }
                }
                Extra::Ranges => axioms.ranges.push((pick(random, &['r', 's']), concept(random, constants, 1, 1))),
                Extra::Loops => {
                    let (has_loop, premise) = (pick(random, &LOOPS).1, concept(random, constants, 0, 1));
                    let premise = if random.below(2) == 0 { premise } else { Concept::default() };
                    axioms.inclusions.push((premise, Concept::of([Atom::Name(has_loop)])));
                    names.extend((random.below(2) == 0).then_some(has_loop));
                }
                Extra::NegativeGoals => relations.extend(["!<=", "!<=", "!="]),
                Extra::Dismatching => {}
                Extra::NoAxioms => axioms.inclusions.clear(),
                Extra::Definition => {
                    definitions.insert('D', concept(random, &names[variables..], 1, 2));
                    names.extend(['D', 'D']);
                }
            }
        }
        let goal = |random: &mut Random| {
            let depth = pick(random, &[1, 1, 2]);
            (concept(random, &names, depth, 3), pick(random, &relations), concept(random, &names, depth, 2))
        };
        let mut goals: Vec<_> = (0..=random.below(3)).map(|_| goal(random)).collect();
        if extras.contains(&Extra::Dismatching) {
            goals.truncate(2);
            let denials = (0..=random.below(2)).map(|_| {
                let (ground, open) = (concept(random, constants, 2, 2), concept(random, &VARIABLES[..variables], 1, 1));
                if random.below(4) == 0 {
                    (open, "!<=", ground)
                } else {
                    (ground, pick(random, &["!<=", "!<=", "!="]), open)
                }
            });
            goals.extend(denials);
        }
        Self { variables, axioms, definitions, goals }
    }

    /// Reduction would drop atoms from other problems, and leave it open which are local.
    fn is_plain(&self) -> bool {
        let mut model = Model::new(&Axioms::default());
        let constants = model.fresh_constants();
        let fillers = self.sides().flat_map(Concept::atoms).filter_map(|atom| match atom {
            Atom::Some(_, filler) => Some(filler),
            Atom::Name(_) => None,
        });
        let is_reduced = self.sides().cloned().chain(fillers).all(|meet| {
            let atoms: Vec<_> =
                meet.0.into_iter().map(|atom| model.instance(&Concept::of([atom]), constants)).collect();
            atoms.iter().all(|&atom| atoms.iter().all(|&other| other == atom || !model.entails(other, atom)))
        });
        is_reduced && Model::new(&self.axioms).is_satisfiable(Model::UNIT)
    }

    fn sides(&self) -> impl Iterator<Item = &Concept> {
        let goals = self.goals.iter().flat_map(|(left, _, right)| [left, right]);
        goals
            .chain(self.axioms.inclusions.iter().flat_map(|(sub, sup)| [sub, sup]))
            .chain(self.definitions.values())
            .chain(self.axioms.ranges.iter().map(|range| &range.1))
    }

    /// The non-variable atoms of the problem. With `s(C)` comes `r(C)` if r is a transitive subrole of s.
    pub fn local_atoms(&self) -> BTreeSet<Atom> {
        let mut atoms: BTreeSet<Atom> = self.sides().flat_map(|side| side.apply(&self.definitions).atoms()).collect();
        atoms.retain(|atom| !matches!(atom, Atom::Name(name) if *name == NOTHING || VARIABLES.contains(name)));
        if [(vec!['r'], 's'), (vec!['r', 'r'], 'r')].iter().all(|axiom| self.axioms.roles.contains(axiom)) {
            for atom in atoms.clone() {
                let Atom::Some('s', filler) = atom else { continue };
                atoms.insert(Atom::Some('r', filler));
            }
        }
        atoms
    }

    /// `s Self`, if a value may have it because of `r Self`.
    pub fn loops_of_superroles(&self) -> Option<Atom> {
        let [(sub, own), (sup, above)] = LOOPS;
        let has_loop = self.sides().any(|side| side.mentions(own));
        (has_loop && self.axioms.roles.contains(&(vec![sub], sup))).then_some(Atom::Name(above))
    }

    /// The oracle tries about 2 to this power substitutions over `atoms`.
    pub fn choices(&self, atoms: &BTreeSet<Atom>) -> usize {
        let is_open = |atom: &&Atom| VARIABLES.iter().any(|&name| Concept::of([(*atom).clone()]).mentions(name));
        atoms.len() * self.variables - atoms.iter().filter(is_open).count()
    }

    /// The unifiers that acyclic assignments of `atoms` induce.
    pub fn unifiers_over(&self, model: &mut Model, atoms: &BTreeSet<Atom>) -> Vec<Values> {
        let atoms: Vec<Concept> = atoms.iter().map(|atom| Concept::of([atom.clone()])).collect();
        let values_of = |model: &mut Model, variable: usize, without: &[usize], known: Values| {
            let is_usable = |atom: &&Concept| without.iter().all(|&name| !atom.mentions(VARIABLES[name]));
            let usable = atoms.iter().filter(is_usable).filter(|_| variable < self.variables);
            let instances: Vec<Element> = usable.map(|atom| model.instance(atom, known)).collect();
            meets(model, &instances)
        };
        let mut found = BTreeSet::new();
        for [first, second] in [[0, 1], [1, 0]] {
            let mut values = [Model::UNIT; 2];
            for inner in values_of(model, first, &[first, second], values) {
                values[first] = inner;
                for outer in values_of(model, second, &[second], values) {
                    values[second] = outer;
                    found.insert(values);
                }
            }
        }
        self.unifiers_among(model, found)
    }

    pub fn is_solved_by(&self, model: &mut Model, values: Values) -> bool {
        !self.unifiers_among(model, [values]).is_empty()
    }

    /// The `candidates` that solve the goals.
    pub fn unifiers_among(&self, model: &mut Model, candidates: impl IntoIterator<Item = Values>) -> Vec<Values> {
        let goals = self.goals(model);
        candidates.into_iter().filter(|&values| is_solution(model, &goals, values)).collect()
    }

    /// Like [`Problem::is_solved_by`], if the axioms use the definition and so depend on the one variable.
    pub fn model_if_solved_by(&self, value: &Concept) -> Option<Model> {
        let mut substitution = self.definitions.clone();
        substitution.insert(VARIABLES[0], value.clone());
        let apply = |(sub, sup): &(Concept, Concept)| (sub.apply(&substitution), sup.apply(&substitution));
        let inclusions = self.axioms.inclusions.iter().map(apply).collect();
        let mut model = Model::new(&Axioms { inclusions, ..self.axioms.clone() });
        let values = [model.instance(value, [Model::UNIT; 2]), Model::UNIT];
        self.is_solved_by(&mut model, values).then_some(model)
    }

    fn goals(&self, model: &mut Model) -> Vec<Goal> {
        let constants = model.fresh_constants();
        let goal = |(left, relation, right): &(Concept, &'static str, Concept)| {
            let sides = [left, right].map(|side| side.apply(&self.definitions));
            let is_guarded = sides.iter().all(|side| {
                let side = model.instance(side, constants);
                model.is_satisfiable(side)
            });
            Goal { sides, relation, is_guarded }
        };
        // A defined class must stay satisfiable too.
        let guards: Vec<_> = self.definitions.values().map(|body| (body.clone(), "<=", body.clone())).collect();
        self.goals.iter().chain(&guards).map(goal).collect()
    }

    /// The values of a unifier as slmo prints it.
    pub fn read(&self, model: &mut Model, unifier: &str) -> Values {
        let substitution: Substitution = VARIABLES.into_iter().zip(self.bodies(unifier)).collect();
        VARIABLES.map(|name| model.instance(&substitution[&name].apply(&substitution), [Model::UNIT; 2]))
    }

    /// The same, with the variables left in them.
    pub fn bodies(&self, unifier: &str) -> [Concept; 2] {
        let mut substitution = Substitution::from([(VARIABLES[1], Concept::default())]);
        let entries = unifier.split(", ").map(|entry| entry.split_once(" := ").unwrap());
        let letter =
            |name| if let Some(Atom::Name(letter)) = Concept::read(name).0.pop_first() { letter } else { panic!() };
        substitution.extend(entries.map(|(name, value)| (letter(name), Concept::read(value))));
        let bodies = VARIABLES.map(|name| substitution.remove(&name).unwrap());
        substitution.extend(self.definitions.clone());
        bodies.map(|body| body.apply(&substitution))
    }

    /// A random ground atom, which is seldom local.
    pub fn foreign_atom(random: &mut Random) -> Atom {
        Atom::Some(pick(random, &['r', 's']), concept(random, &CONSTANTS, 1, 2))
    }
}

/// A goal with the definitions written out.
struct Goal {
    sides: [Concept; 2],
    relation: &'static str,
    /// Whether both sides are satisfiable as they stand. If the goal is positive, a unifier must keep them so.
    is_guarded: bool,
}

fn is_solution(model: &mut Model, goals: &[Goal], values: Values) -> bool {
    let holds = |Goal { sides, relation, is_guarded }: &Goal| {
        let [sub, sup] = sides.each_ref().map(|side| model.instance(side, values));
        let is_entailed = model.entails(sub, sup) && (relation.ends_with("<=") || model.entails(sup, sub));
        if relation.starts_with('!') { !is_entailed } else { is_entailed && (!is_guarded || model.is_satisfiable(sub)) }
    };
    goals.iter().all(holds) && values.iter().all(|&value| model.is_satisfiable(value))
}

/// The meets of `atoms`. One grows only by an atom that it does not imply yet.
pub fn meets(model: &mut Model, atoms: &[Element]) -> Vec<Element> {
    let mut found = vec![Model::UNIT];
    for &atom in atoms {
        for meet in found.clone() {
            if !model.entails(meet, atom) {
                found.push(model.meet(meet, atom));
            }
        }
    }
    found
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "vars {}", ["X", "X, Y"][self.variables - 1])?;
        self.definitions.iter().try_for_each(|(name, body)| writeln!(f, "define {name} = {body}"))?;
        self.axioms.inclusions.iter().try_for_each(|(sub, sup)| writeln!(f, "axiom {sub} <= {sup}"))?;
        self.axioms.ranges.iter().try_for_each(|(role, range)| writeln!(f, "range {role} <= {range}"))?;
        for (chain, sup) in &self.axioms.roles {
            writeln!(f, "role {} <= {sup}", chain.iter().map(char::to_string).collect::<Vec<_>>().join(" o "))?;
        }
        self.goals.iter().try_for_each(|(left, relation, right)| writeln!(f, "{left} {relation} {right}"))
    }
}
