//! Counting the minimal unifiers of one part without listing them.
//!
//! Once a variable has a value, the others may fall into components that share no goal. Each is counted apart, and its
//! count is cached under the values of the variables around it. But a unifier above the present one may raise those
//! variables too. So the solutions of a component are counted by kind: for each way to raise the variables around it,
//! whether it can follow, and whether it can rise itself.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::constraints::{Allowance, Constraints, Tuple, Value};
use crate::limits::{Budget, Reason, deeper};
use crate::unify::compare::Comparer;
use crate::unify::problem::Part;
use crate::unify::strategy::Space;

/// What a solution of a component can do when the variables around it rise in a given way.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Reply {
    /// No values at or above its own satisfy its goals.
    Fail,
    /// Only its own values do.
    Stay,
    Rise,
}

/// The number of solutions of each kind. A kind has a reply to each way to rise, and the first way is to stay.
type Counts = FxHashMap<Vec<Reply>, BigUint>;

/// A variable, with the component in which it is chosen first.
#[derive(Clone, Default)]
struct Component {
    /// The variables that are chosen earlier, and share a goal with the component.
    boundary: Vec<usize>,
    /// The first variables of the components that the rest falls into.
    children: Vec<usize>,
    /// The constraints in which it is chosen last.
    tables: Vec<usize>,
}

struct Counter<'a> {
    constraints: &'a Constraints,
    components: &'a [Component],
    allowance: Allowance<'a>,
    /// The present value of each variable that is chosen.
    values: Vec<Value>,
    cache: FxHashMap<(usize, Tuple), Rc<Counts>>,
}

/// The number of minimal unifiers of `part`, unless that takes more than `steps`.
pub(super) fn count(
    comparer: &mut Comparer,
    space: &Space,
    part: &Part,
    steps: usize,
    budget: &Budget,
) -> Result<Option<BigUint>, Reason> {
    let mut attempt = || {
        let mut allowance = Allowance { steps, budget };
        let constraints = &Constraints::new(comparer, space, part, &mut allowance)?;
        let components = &components(constraints, &mut allowance)?;
        let values = vec![0; components.len()];
        let mut counter = Counter { constraints, components, allowance, values, cache: FxHashMap::default() };
        let roots = (0..components.len()).filter(|&variable| components[variable].boundary.is_empty());
        roots.map(|root| Ok(counter.counts(root)?.values().sum::<BigUint>())).product()
    };
    match attempt() {
        Err(Reason::TooLarge) => Ok(None),
        result => result.map(Some),
    }
}

/// The components, by variable. The variable with the fewest neighbours is chosen last, and so on backwards.
fn components(constraints: &Constraints, allowance: &mut Allowance) -> Result<Vec<Component>, Reason> {
    let size = constraints.live.len();
    let mut neighbours = vec![BTreeSet::new(); size];
    let mut connect = |neighbours: &mut [BTreeSet<usize>], clique: &[usize]| {
        clique.iter().for_each(|&one| neighbours[one].extend(clique.iter().filter(|&&other| other != one)));
        allowance.spend(clique.len() * clique.len())
    };
    constraints.tables.iter().try_for_each(|table| connect(&mut neighbours, &table.scope))?;
    let mut queue: BinaryHeap<_> = (0..size).map(|variable| Reverse((neighbours[variable].len(), variable))).collect();
    let (mut components, mut ranks, mut removed) = (vec![Component::default(); size], vec![None; size], 0..);
    while let Some(Reverse((degree, variable))) = queue.pop() {
        if ranks[variable].is_none() && degree == neighbours[variable].len() {
            ranks[variable] = removed.next();
            let boundary: Vec<usize> = neighbours[variable].iter().copied().collect();
            boundary.iter().for_each(|&other| _ = neighbours[other].remove(&variable));
            connect(&mut neighbours, &boundary)?;
            queue.extend(boundary.iter().map(|&other| Reverse((neighbours[other].len(), other))));
            components[variable].boundary = boundary;
        }
    }
    let chosen_last = |variables: &[usize]| variables.iter().copied().min_by_key(|&variable| ranks[variable]);
    for variable in 0..size {
        chosen_last(&components[variable].boundary)
            .into_iter()
            .for_each(|parent| components[parent].children.push(variable));
    }
    // A goal with no variable holds, because the part has a unifier.
    for (position, table) in constraints.tables.iter().enumerate() {
        chosen_last(&table.scope).into_iter().for_each(|variable| components[variable].tables.push(position));
    }
    Ok(components)
}

impl Counter<'_> {
    /// The solutions of the component of `variable` under the present values. Those that can rise alone are left out.
    fn counts(&mut self, variable: usize) -> Result<Rc<Counts>, Reason> {
        let key = (variable, self.components[variable].boundary.iter().map(|&own| self.values[own]).collect());
        if let Some(known) = self.cache.get(&key) {
            return Ok(known.clone());
        }
        let mut counts = Counts::default();
        for &value in &self.constraints.live[variable] {
            self.values[variable] = value;
            let ways = self.constraints.above[variable][value as usize].len();
            for (replies, count) in deeper(|| self.counts_with_value(variable))? {
                let best: Vec<Reply> = replies.chunks(ways).filter_map(|own| own.iter().copied().max()).collect();
                if best[0] == Reply::Stay {
                    *counts.entry(best).or_default() += count;
                }
            }
        }
        Ok(self.cache.entry(key).or_insert(Rc::new(counts)).clone())
    }

    /// The same for one value of `variable`, which counts as the last of the boundary.
    fn counts_with_value(&mut self, variable: usize) -> Result<Counts, Reason> {
        let (Constraints { above, tables, .. }, component) = (self.constraints, &self.components[variable]);
        let chosen = [&component.boundary[..], &[variable]].concat();
        let column =
            |own: &usize| chosen.iter().position(|other| other == own).expect("a scope is inside the boundary");
        let is_allowed = |way: &Tuple| {
            let row = |scope: &[usize]| scope.iter().map(|own| way[column(own)]).collect::<Tuple>();
            component.tables.iter().all(|&table| tables[table].allowed.contains(&row(&tables[table].scope)))
        };
        self.allowance.spend(chosen.len())?;
        if !is_allowed(&chosen.iter().map(|&own| self.values[own]).collect()) {
            return Ok(Counts::default());
        }
        let lists: Vec<&[Value]> = chosen.iter().map(|&own| &above[own][self.values[own] as usize][..]).collect();
        let ways = self.allowance.combinations(&lists, chosen.len())?;
        let reply = |way: &Tuple| match way.last() {
            _ if !is_allowed(way) => Reply::Fail,
            last if last == ways[0].last() => Reply::Stay,
            _ => Reply::Rise,
        };
        let mut counts = Counts::from_iter([(ways.iter().map(reply).collect(), BigUint::from(1u8))]);
        for &child in &component.children {
            let (own, columns) = (self.counts(child)?, self.components[child].boundary.iter().map(column));
            // For each way to rise, the position of the child's reply to it. That is a number with a digit for each
            // variable of the child's boundary.
            let digit =
                |way: &Tuple, column: usize| lists[column].iter().take_while(|&&value| value != way[column]).count();
            let place = |way| columns.clone().fold(0, |place, column| place * lists[column].len() + digit(way, column));
            let places: Vec<usize> = ways.iter().map(place).collect();
            let mut joined = Counts::default();
            for ((replies, count), (own_replies, own_count)) in
                counts.iter().flat_map(|kind| own.iter().map(move |own| (kind, own)))
            {
                self.allowance.spend(ways.len())?;
                let both = |(&reply, &place): (&Reply, &usize)| match own_replies[place] {
                    other if reply.min(other) == Reply::Fail => Reply::Fail,
                    other => reply.max(other),
                };
                *joined.entry(replies.iter().zip(&places).map(both).collect()).or_default() += count * own_count;
            }
            counts = joined;
        }
        Ok(counts)
    }
}
