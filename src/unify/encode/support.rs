//! Clauses against mutations that support each other.
//!
//! Under `A ⊓ B ⊑ C` and `C ⊓ B ⊑ A`, the claims `s ⊑ A` and `s ⊑ C` each have a way through the other. A true
//! subsumption has a first step that lies outside such a circle, and a support clause says so.

use rustc_hash::FxHashMap;

use super::formula::Formula;
use super::rule::Rule;
use crate::graph::strong_components;
use crate::sat::Lit;

/// What a literal rests on. A literal that has no such entry takes no part in mutations, and needs nothing.
pub(super) enum Support {
    /// One of these ways.
    Any(Vec<Lit>),
    /// All of these, such as the atoms of a premise.
    All(Vec<Need>),
}

/// A literal that another one rests on, in the models in which the condition is true.
#[derive(Clone, Copy)]
pub(super) struct Need {
    lit: Lit,
    condition: Lit,
}

impl Support {
    pub fn all(lits: Vec<Lit>) -> Self {
        Self::All(lits.into_iter().map(|lit| Need { lit, condition: Lit::TRUE }).collect())
    }

    /// The ways, or the needs whose condition is true.
    fn needs(&self, formula: &Formula) -> impl Iterator<Item = Need> {
        let (ways, needs) = match self {
            Self::Any(ways) => (&ways[..], &[][..]),
            Self::All(needs) => (&[][..], &needs[..]),
        };
        let ways = ways.iter().map(|&lit| Need { lit, condition: Lit::TRUE });
        ways.chain(needs.iter().copied().filter(|need| formula.is_true(need.condition)))
    }
}

#[derive(Default)]
pub(super) struct Supports(FxHashMap<Lit, Support>);

impl Supports {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, lit: Lit) -> bool {
        self.0.contains_key(&lit)
    }

    pub fn insert(&mut self, lit: Lit, support: Support) {
        self.0.insert(lit, support);
    }

    /// Lets `lit`, which rests on all its needs, also rest on `needed` wherever `condition` is true.
    pub fn add_condition(&mut self, lit: Lit, condition: Lit, needed: Lit) {
        if let Some(Support::All(needs)) = self.0.get_mut(&lit) {
            needs.push(Need { lit: needed, condition });
        }
    }

    /// Adds clauses against the unfounded sets of the model. Returns false if it has none.
    pub fn break_unfounded_sets(&self, formula: &mut Formula) -> bool {
        let unfounded = self.unfounded(formula);
        let numbers: FxHashMap<Lit, usize> = unfounded.iter().copied().zip(0..).collect();
        let unmet = |node: usize| {
            let support = &self.0[&unfounded[node]];
            let needed = support.needs(formula).filter(|need| numbers.contains_key(&need.lit));
            needed.take(if matches!(support, Support::All(_)) { 1 } else { usize::MAX })
        };
        let needs = |node: usize| unmet(node).map(|need| numbers[&need.lit]);
        let components = strong_components(unfounded.len(), needs);
        let mut members: Vec<usize> = (0..unfounded.len()).collect();
        members.sort_by_key(|&node| components[node]);
        let mut clauses = Vec::new();
        for set in members.chunk_by(|&one, &other| components[one] == components[other]) {
            // A set that needs another one is unfounded only because that one is.
            if set.iter().all(|&node| needs(node).all(|next| components[next] == components[node])) {
                let choosing =
                    set.iter().map(|&node| unfounded[node]).filter(|lit| matches!(self.0[lit], Support::Any(_)));
                let ways = choosing.clone().flat_map(|lit| self.0[&lit].needs(formula)).map(|way| way.lit);
                let outside: Vec<Lit> = ways.filter(|&way| !formula.is_true(way)).collect();
                let conditions = set.iter().flat_map(|&node| unmet(node)).map(|need| need.condition);
                let conditions: Vec<Lit> = conditions.filter(|&condition| condition != Lit::TRUE).collect();
                // A set with no choice in it fails as a whole.
                let members: Vec<Lit> = match choosing.clone().next() {
                    Some(_) => choosing.collect(),
                    None => set.iter().map(|&node| unfounded[node]).collect(),
                };
                clauses.push((members, conditions, outside));
            }
        }
        for (set, conditions, outside) in &clauses {
            let enters = formula.new_helper();
            formula.add_clause(Rule::Definition, &[&[enters], &conditions[..]].concat(), outside);
            set.iter().for_each(|&member| formula.add_clause(Rule::Support, &[member], &[enters]));
        }
        debug_assert_eq!(clauses.is_empty(), unfounded.is_empty());
        !clauses.is_empty()
    }

    /// The true literals that no finite derivation reaches.
    fn unfounded(&self, formula: &Formula) -> Vec<Lit> {
        if self.0.is_empty() {
            return Vec::new();
        }
        let mut nodes: Vec<Lit> = formula.solver().true_lits().filter(|lit| self.0.contains_key(lit)).collect();
        // For each literal, how many more of those that it rests on must be founded.
        let (mut missing, mut users) = (FxHashMap::<Lit, usize>::default(), FxHashMap::<Lit, Vec<Lit>>::default());
        let mut founded = Vec::new();
        for &node in &nodes {
            let support = &self.0[&node];
            let true_lits = support.needs(formula).map(|need| need.lit).filter(|&lit| formula.is_true(lit));
            let (inner, outer): (Vec<Lit>, Vec<Lit>) = true_lits.partition(|lit| self.0.contains_key(lit));
            let count = if matches!(support, Support::All(_)) { inner.len() } else { usize::from(outer.is_empty()) };
            missing.insert(node, count);
            founded.extend((count == 0).then_some(node));
            inner.into_iter().for_each(|lit| users.entry(lit).or_default().push(node));
        }
        while let Some(lit) = founded.pop() {
            for user in users.remove(&lit).unwrap_or_default() {
                if let Some(count) = missing.get_mut(&user).filter(|count| **count > 0) {
                    *count -= 1;
                    founded.extend((*count == 0).then_some(user));
                }
            }
        }
        nodes.retain(|node| missing[node] > 0);
        nodes
    }
}
