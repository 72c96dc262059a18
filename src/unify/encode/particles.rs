//! The particles that a variable can take, given the terms that are claimed to be below it.
//!
//! A particle is a term `r1(…rn(A))`. A meet has one if one of its atoms does, or a premise that it meets. A variable may
//! take one if all its lower bounds have it. These inclusions are an alternating automaton, which reads a particle from
//! its constant outwards. A state of the search is the set of terms that can have the particle so far, and more is
//! always better.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::particle_graph::{Condition, Graph, Meet, Node};
use crate::limits::{Budget, Reason};
use crate::term::{Role, TermId};
use crate::unify::compare::Algebra;

/// The states of one search may have this many bits together.
const MAX_BITS: u64 = 1 << 33;
/// What a state takes however few its nodes are.
const MIN_STATE_BITS: usize = 512;
/// A state is dropped if one of so many first ones includes it. To test them all would take quadratic time.
const MAX_COMPARED: usize = 256;

/// The last symbol that was read of a particle.
#[derive(Clone, Copy)]
enum Symbol {
    /// `None` is a constant that no term has.
    Constant(Option<TermId>),
    /// With the position of the state for its filler.
    Operator(Role, usize),
}

/// The atom, other than a variable, that gives a meet its particle.
#[derive(Clone, Copy)]
enum Source {
    Constant,
    /// With the node of its filler, and the state in which that has the rest of the particle.
    Existential {
        filler: usize,
        state: usize,
    },
}

struct State {
    symbol: Symbol,
    /// For each transitive role strictly below the operator, the state for that role around the same filler.
    by_subroles: SmallVec<[(Role, usize); 1]>,
    /// A bit for each node.
    having: Vec<u64>,
}

impl State {
    fn has(&self, node: usize) -> bool {
        self.having[node / 64] >> (node % 64) & 1 == 1
    }

    fn includes(&self, other: &Self) -> bool {
        self.having.iter().zip(&other.having).all(|(own, other)| other & !own == 0)
    }

    fn role(&self) -> Option<Role> {
        if let Symbol::Operator(role, _) = self.symbol { Some(role) } else { None }
    }

    /// How a meet has the particle by the states before this one, if it does.
    fn source(&self, meet: &Meet, states: &[State]) -> Option<Source> {
        let (role, inner) = match self.symbol {
            Symbol::Constant(name) => return meet.constants.binary_search(&name?).is_ok().then_some(Source::Constant),
            Symbol::Operator(role, inner) => (role, inner),
        };
        let direct = meet.links.iter().filter(|link| link.0 == role).map(|link| (link.1, inner));
        let paths = self
            .by_subroles
            .iter()
            .flat_map(|&(subrole, state)| meet.passing(subrole).map(move |filler| (filler, state)));
        let (filler, state) = direct.chain(paths).find(|&(filler, state)| states[state].has(filler))?;
        Some(Source::Existential { filler, state })
    }
}

/// A node that rests on another one. With a role, it does so only in the states for that role.
type User = (usize, Option<Role>);

/// A search for a particle of the first node of a graph.
pub(super) struct Run<'a> {
    graph: &'a Graph,
    /// Whether a condition of the graph counts as true.
    holds: &'a dyn Fn(Condition) -> bool,
    /// For each node, those that rest on it.
    users: Vec<SmallVec<[User; 2]>>,
    states: Vec<State>,
}

impl<'a> Run<'a> {
    fn new(graph: &'a Graph, holds: &'a dyn Fn(Condition) -> bool) -> Self {
        let (run, mut users) =
            (Self { graph, holds, users: Vec::new(), states: Vec::new() }, vec![SmallVec::new(); graph.nodes.len()]);
        for (user, node) in graph.nodes.iter().enumerate() {
            run.parts(node, None).for_each(|part| users[part].push((user, None)));
            if let Node::Meet(meet) = node {
                meet.transitive_links.iter().for_each(|&(role, filler)| users[filler].push((user, Some(role))));
            }
        }
        Self { users, ..run }
    }

    /// A run whose last state has the first node. `None` if that has no particle.
    pub fn find(
        graph: &'a Graph,
        holds: &'a dyn Fn(Condition) -> bool,
        budget: &Budget,
    ) -> Result<Option<Self>, Reason> {
        let constants = graph.meets().flat_map(|meet| &meet.constants).copied().map(Some);
        let (mut run, mut started) = (Self::new(graph, holds), FxHashSet::default());
        let (mut seen, mut explored) = (FxHashSet::default(), Vec::<usize>::new());
        for start in [None].into_iter().chain(constants).filter(|&start| started.insert(start)) {
            let mut pending = VecDeque::from([Symbol::Constant(start)]);
            while let Some(symbol) = pending.pop_front() {
                budget.check()?;
                if 2 * run.states.len() as u64 * graph.nodes.len().max(MIN_STATE_BITS) as u64 > MAX_BITS {
                    return Err(Reason::TooLarge);
                }
                let before = run.states.len();
                let position = run.read(symbol);
                let state = &run.states[position];
                if state.has(0) {
                    return Ok(Some(run));
                }
                let is_subsumed = explored.iter().take(MAX_COMPARED).any(|&known| run.states[known].includes(state));
                if is_subsumed || !seen.insert(state.having.clone()) {
                    run.states.truncate(before);
                } else {
                    pending.extend(run.roles_around(state).into_iter().map(|role| Symbol::Operator(role, position)));
                    explored.push(position);
                }
            }
        }
        Ok(None)
    }

    /// The operators that some term applies to one of `state`. By a transitive role, `r(X) ⊑ X` lets X take `r(A)` though
    /// no term has A.
    fn roles_around(&self, state: &State) -> Vec<Role> {
        let links = self.graph.meets().flat_map(|meet| {
            meet.links.iter().filter(|(_, filler)| state.has(*filler) || !meet.transitive_links.is_empty())
        });
        let mut roles = Vec::from_iter(links.map(|(role, _)| *role));
        roles.sort_unstable();
        roles.dedup();
        roles
    }

    /// Adds the greatest set of nodes that can have a particle which ends in `symbol`. Returns its position.
    fn read(&mut self, symbol: Symbol) -> usize {
        let mut state = State { symbol, by_subroles: SmallVec::new(), having: Vec::new() };
        if let Symbol::Operator(role, inner) = symbol {
            let graph = self.graph;
            state
                .by_subroles
                .extend(graph.transitive_below(role).map(|own| (own, self.read(Symbol::Operator(own, inner)))));
        }
        // How many more of the nodes that one rests on must lack the particle before it does.
        let supports = |node: &'a Node| match node {
            Node::Variable(..) => 1,
            Node::Meet(meet) => {
                self.parts(node, state.role()).count() + usize::from(state.source(meet, &self.states).is_some())
            }
        };
        let mut supports: Vec<usize> = self.graph.nodes.iter().map(supports).collect();
        let mut lacking: Vec<usize> = (0..supports.len()).filter(|&node| supports[node] == 0).collect();
        while let Some(node) = lacking.pop() {
            for &(user, _) in self.users[node].iter().filter(|own| own.1.is_none() || own.1 == state.role()) {
                lacking.extend((supports[user] == 1).then_some(user));
                supports[user] = supports[user].saturating_sub(1);
            }
        }
        let word = |chunk: &[usize]| chunk.iter().rev().fold(0, |word, &left| word << 1 | u64::from(left > 0));
        self.states.push(State { having: supports.chunks(64).map(word).collect(), ..state });
        self.states.len() - 1
    }

    /// The nodes that `node` rests on within a state for `role`. A variable needs all of them, and a meet one.
    fn parts(&self, node: &'a Node, role: Option<Role>) -> impl Iterator<Item = usize> {
        let (conditional, meet) = match node {
            Node::Variable(_, bounds) => (&bounds[..], None),
            Node::Meet(meet) => (&meet.premises[..], Some(meet)),
        };
        let variables = meet.into_iter().flat_map(|meet| &meet.variables).copied();
        let fillers = meet.zip(role).into_iter().flat_map(|(meet, role)| meet.passing(role));
        conditional.iter().filter(|own| (self.holds)(own.1)).map(|own| own.0).chain(variables).chain(fillers)
    }

    /// The particle of each state. `fresh` is the constant that no term has.
    fn terms(&self, algebra: &mut Algebra, fresh: TermId) -> Vec<TermId> {
        let mut terms = Vec::new();
        for state in &self.states {
            terms.push(match state.symbol {
                Symbol::Constant(name) => name.map_or(fresh, |name| algebra.owned(name)),
                Symbol::Operator(role, inner) => algebra.terms.apply(role, terms[inner]),
            });
        }
        terms
    }

    /// The particle that was found.
    pub fn particle(&self, algebra: &mut Algebra, fresh: TermId) -> TermId {
        self.terms(algebra, fresh)[self.states.len() - 1]
    }

    /// That particle for the first variable, and those that other variables must take for it.
    pub fn particles(&self, algebra: &mut Algebra, fresh: TermId) -> Vec<(TermId, TermId)> {
        let (terms, mut pending) = (self.terms(algebra, fresh), vec![(0, self.states.len() - 1)]);
        let (mut seen, mut taken) = (FxHashSet::default(), Vec::new());
        while let Some((number, position)) = pending.pop() {
            let (node, state) = (&self.graph.nodes[number], &self.states[position]);
            let mut parts = self.parts(node, state.role()).map(|part| (part, position));
            match node {
                _ if !seen.insert((number, position)) => {}
                Node::Variable(variable, _) => {
                    taken.push((*variable, terms[position]));
                    pending.extend(parts);
                }
                Node::Meet(meet) => match state.source(meet, &self.states) {
                    Some(Source::Constant) => {}
                    Some(Source::Existential { filler, state }) => pending.push((filler, state)),
                    None => pending.extend(parts.find(|&(part, _)| state.has(part))),
                },
            }
        }
        taken
    }
}
