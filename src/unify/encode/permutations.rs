//! Permutations of the names of a part that map its goals to themselves. Variables go to variables, and constants that
//! the background says nothing of go to such constants.
//!
//! Colour refinement gives one colour to names that stand in alike places. Two of them are swapped, together with
//! those whose colours follow theirs, and the result is tested on the goals.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::limits::{Budget, Reason};
use crate::term::{Bindings, Evaluator, TermId, TermMap, Terms};
use crate::theory::Goal;
use crate::unify::compare::Algebra;
use crate::unify::problem::Terminology;

/// The search for symmetries may visit so many terms.
const MAX_STEPS: usize = 5_000_000;

type Colour = u64;

fn mix(parts: impl Hash) -> Colour {
    let hash = FxBuildHasher.hash_one(parts);
    // Colours are summed, so the hash must not be linear.
    (hash ^ hash >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(31)
}

struct Graph<'a> {
    terms: &'a mut Terms,
    /// The names that a permutation may move.
    names: &'a [TermId],
    /// With the definitions written out.
    goals: Vec<Goal>,
    /// Their subterms, children first.
    nodes: Vec<TermId>,
    positions: TermMap<usize>,
    steps: usize,
}

/// Some symmetries of `goals`. Each has just the names that it moves.
pub(super) fn symmetries(
    algebra: &mut Algebra,
    variables: &[TermId],
    goals: &[Goal],
    budget: &Budget,
) -> Result<Vec<Bindings>, Reason> {
    let Terminology { definitions, owners } = algebra.terminology().clone();
    // A marker brings its definition into a value, and no permutation moves the variables in that.
    if owners.values().any(|&owner| !algebra.is_ground(owner)) {
        return Ok(Vec::new());
    }
    let mut evaluator = Evaluator::new(definitions.clone());
    let goals: Vec<Goal> = goals.iter().map(|goal| goal.map(|side| evaluator.value(algebra.terms, side))).collect();
    let nodes = algebra.terms.subterms(goals.iter().flat_map(Goal::sides).chain(variables.iter().copied()));
    let in_definitions = algebra.terms.subterms(definitions.values().copied());
    let is_free = |term: &TermId| {
        algebra.axioms().is_none()
            && algebra.terms.as_name(*term).is_some()
            && !algebra.is_variable(*term)
            && in_definitions.binary_search(term).is_err()
    };
    let names: Vec<TermId> = variables.iter().copied().chain(nodes.iter().copied().filter(is_free)).collect();
    let positions = nodes.iter().copied().zip(0..).collect();
    let mut graph = Graph { terms: algebra.terms, names: &names, goals, nodes, positions, steps: 0 };
    let colours = graph.refine((0..names.len()).map(|position| Colour::from(position < variables.len())).collect());
    let (mut last_of_colour, mut found) = (FxHashMap::default(), Vec::<Bindings>::new());
    for (position, &colour) in colours.iter().enumerate() {
        budget.check()?;
        let Some(earlier) = last_of_colour.insert(colour, position).filter(|_| graph.steps < MAX_STEPS) else {
            continue;
        };
        let [one, other] = [earlier, position].map(|position| names[position]);
        if found.iter().all(|symmetry| symmetry.get(&one) != Some(&other)) {
            let plain = Some(Bindings::from_iter([(one, other), (other, one)])).filter(|swap| graph.keeps_goals(swap));
            found.extend(
                plain.or_else(|| graph.swap(&colours, earlier, position).filter(|swap| graph.keeps_goals(swap))),
            );
        }
    }
    // Two colours could be one hash by chance.
    let is_variable = |name: TermId| algebra.is_variable(name);
    found.retain(|symmetry| symmetry.pairs().all(|(name, image)| is_variable(name) == is_variable(image)));
    Ok(found)
}

impl Graph<'_> {
    /// Splits the colours of the names by the places in which they stand, until no more split.
    fn refine(&mut self, mut colours: Vec<Colour>) -> Vec<Colour> {
        let mut count = 0;
        loop {
            let before = std::mem::replace(&mut count, colours.iter().collect::<FxHashSet<_>>().len());
            if count == before || self.steps > MAX_STEPS {
                return colours;
            }
            self.steps += self.nodes.len();
            let places = self.places(&self.shapes(&colours));
            let own = self.names.iter().map(|variable| places[self.positions[variable]]);
            colours = colours.iter().zip(own).map(mix).collect();
        }
    }

    /// For each node, a colour for what is inside it.
    fn shapes(&self, colours: &[Colour]) -> Vec<Colour> {
        let mut shapes: Vec<Option<Colour>> = vec![None; self.nodes.len()];
        self.names.iter().zip(colours).for_each(|(name, &colour)| shapes[self.positions[name]] = Some(mix(colour)));
        for (position, &term) in self.nodes.iter().enumerate() {
            let children = self.terms.children(term).iter().filter_map(|child| shapes[self.positions[child]]);
            let label = (self.terms.as_name(term), self.terms.as_apply(term).map(|(role, _)| role));
            let shape = mix((label, children.fold(0, Colour::wrapping_add)));
            shapes[position].get_or_insert(shape);
        }
        shapes.into_iter().flatten().collect()
    }

    /// For each node, a colour for what is around it.
    fn places(&self, shapes: &[Colour]) -> Vec<Colour> {
        let mut places: Vec<Colour> = vec![0; self.nodes.len()];
        for goal in &self.goals {
            let [left, right] = goal.sides().map(|side| self.positions[&side]);
            for (own, other, is_upper) in [(left, right, false), (right, left, !goal.relation.is_symmetric())] {
                places[own] = places[own].wrapping_add(mix((goal.relation as u8, is_upper, shapes[other])));
            }
        }
        for (position, &term) in self.nodes.iter().enumerate().rev() {
            let around = mix((places[position], shapes[position]));
            for child in self.terms.children(term).iter().map(|child| self.positions[child]) {
                places[child] = places[child].wrapping_add(around);
            }
        }
        places
    }

    /// A permutation that swaps two names of one colour, and moves the others as their colours then say.
    fn swap(&mut self, colours: &[Colour], one: usize, other: usize) -> Option<Bindings> {
        let [before, after] = [[one, other], [other, one]].map(|[first, second]| {
            let mut marked = colours.to_vec();
            (marked[first], marked[second]) = (2, 3);
            self.refine(marked)
        });
        let moved: Vec<usize> = (0..colours.len()).filter(|&own| before[own] != after[own]).collect();
        let mut targets = FxHashMap::<Colour, Vec<usize>>::default();
        moved.iter().rev().for_each(|&own| targets.entry(after[own]).or_default().push(own));
        let image = |&own: &usize| Some((self.names[own], self.names[targets.get_mut(&before[own])?.pop()?]));
        moved.iter().map(image).collect()
    }

    fn keeps_goals(&mut self, permutation: &Bindings) -> bool {
        self.steps += self.nodes.len();
        let sides: Vec<TermId> = self.goals.iter().flat_map(Goal::sides).collect();
        let images = self.terms.replace(&sides, permutation.clone());
        let as_set = |sides: &[TermId]| -> FxHashSet<_> {
            let key = |(goal, sides): (&Goal, &[TermId])| {
                let is_reversed = goal.relation.is_symmetric() && sides[0] > sides[1];
                (goal.relation as u8, sides[usize::from(is_reversed)], sides[usize::from(!is_reversed)])
            };
            self.goals.iter().zip(sides.chunks(2)).map(key).collect()
        };
        as_set(&sides) == as_set(&images)
    }
}
