//! Permutations of the variables of a part that map its goals to themselves.
//!
//! Colour refinement gives one colour to variables that stand in alike places. Two of them are swapped, together with
//! those whose colours follow theirs, and the result is tested on the goals.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::compare::Comparer;
use super::part::Part;
use crate::limits::{Budget, Reason};
use crate::term::{Bindings, Evaluator, TermId, TermMap, Terms};
use crate::theory::Goal;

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
    variables: &'a [TermId],
    /// With the definitions written out.
    goals: Vec<Goal>,
    /// Their subterms, children first.
    nodes: Vec<TermId>,
    positions: TermMap<usize>,
    steps: usize,
}

/// Some symmetries of `part`. Each has just the variables that it moves.
pub(super) fn symmetries(comparer: &mut Comparer, part: &Part, budget: &Budget) -> Result<Vec<Bindings>, Reason> {
    let (mut evaluator, terms) = (Evaluator::new(comparer.terminology.definitions.clone()), &mut comparer.terms);
    let goals: Vec<Goal> = part.goals.iter().map(|goal| goal.map(|side| evaluator.value(terms, side))).collect();
    let nodes = terms.subterms(goals.iter().flat_map(Goal::sides).chain(part.variables.iter().copied()));
    let positions = nodes.iter().copied().zip(0..).collect();
    let mut graph = Graph { terms, variables: &part.variables, goals, nodes, positions, steps: 0 };
    let colours = graph.refine(vec![0; part.variables.len()]);
    let (mut last_of_colour, mut found) = (FxHashMap::default(), Vec::<Bindings>::new());
    for (position, &colour) in colours.iter().enumerate() {
        budget.check()?;
        let Some(earlier) = last_of_colour.insert(colour, position).filter(|_| graph.steps < MAX_STEPS) else {
            continue;
        };
        let [one, other] = [earlier, position].map(|position| part.variables[position]);
        if found.iter().all(|symmetry| symmetry.get(&one) != Some(&other)) {
            let plain = Some(Bindings::from_iter([(one, other), (other, one)])).filter(|swap| graph.keeps_goals(swap));
            found.extend(
                plain.or_else(|| graph.swap(&colours, earlier, position).filter(|swap| graph.keeps_goals(swap))),
            );
        }
    }
    Ok(found)
}

impl Graph<'_> {
    /// Splits the colours of the variables by the places in which they stand, until no more split.
    fn refine(&mut self, mut colours: Vec<Colour>) -> Vec<Colour> {
        let mut count = 0;
        loop {
            let before = std::mem::replace(&mut count, colours.iter().collect::<FxHashSet<_>>().len());
            if count == before || self.steps > MAX_STEPS {
                return colours;
            }
            self.steps += self.nodes.len();
            let places = self.places(&self.shapes(&colours));
            let own = self.variables.iter().map(|variable| places[self.positions[variable]]);
            colours = colours.iter().zip(own).map(mix).collect();
        }
    }

    /// For each node, a colour for what is inside it.
    fn shapes(&self, colours: &[Colour]) -> Vec<Colour> {
        let mut shapes: Vec<Option<Colour>> = vec![None; self.nodes.len()];
        self.variables.iter().zip(colours).for_each(|(name, &colour)| shapes[self.positions[name]] = Some(mix(colour)));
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

    /// A permutation that swaps two variables of one colour, and moves the others as their colours then say.
    fn swap(&mut self, colours: &[Colour], one: usize, other: usize) -> Option<Bindings> {
        let [before, after] = [[one, other], [other, one]].map(|[first, second]| {
            let mut marked = colours.to_vec();
            (marked[first], marked[second]) = (1, 2);
            self.refine(marked)
        });
        let moved: Vec<usize> = (0..colours.len()).filter(|&own| before[own] != after[own]).collect();
        let mut targets = FxHashMap::<Colour, Vec<usize>>::default();
        moved.iter().rev().for_each(|&own| targets.entry(after[own]).or_default().push(own));
        let image = |&own: &usize| Some((self.variables[own], self.variables[targets.get_mut(&before[own])?.pop()?]));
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
