//! The particles that a variable can take, given the terms that are claimed to be below it.
//!
//! A particle is a term `r1(…rn(A))`. A meet has one if one of its atoms does, and a variable may take one if all its
//! lower bounds have it. These inclusions are an alternating automaton, which reads a particle from its constant
//! outwards. A state of the search is the set of terms that can have the particle so far, and more is always better.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::limits::{Budget, Reason};
use crate::sat::Lit;
use crate::term::{Role, TermId, TermMap};
use crate::unify::compare::Algebra;

/// The states of one search may have this many bits together.
const MAX_BITS: u64 = 1 << 33;
/// What a state takes however few its nodes are.
const MIN_STATE_BITS: usize = 512;
/// A state is dropped if one of so many first ones includes it. To test them all would take quadratic time.
const MAX_COMPARED: usize = 256;

type Positions = SmallVec<[usize; 2]>;

enum Node {
    /// With its lower bounds, and the claim for each.
    Variable(TermId, SmallVec<[(usize, Lit); 2]>),
    Meet {
        constants: SmallVec<[TermId; 2]>,
        links: SmallVec<[(Role, usize); 2]>,
        variables: Positions,
    },
}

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
}

/// The states of a search that has reached the first node with its last one.
pub(super) struct Run(Vec<State>);

/// The terms that the particles of one variable depend on. That variable is the first node.
pub(super) struct Automaton {
    nodes: Vec<Node>,
    /// For each node, the variables that it is a bound of, or the meets that it is a variable of.
    users: Vec<SmallVec<[(usize, Lit); 2]>>,
    /// If not, deep fillers were left out, and there may be more particles.
    pub is_whole: bool,
}

impl Automaton {
    /// It looks `depth` operators deep.
    pub fn new(
        algebra: &mut Algebra,
        variable: TermId,
        depth: usize,
        bounds: impl Fn(TermId) -> Vec<(TermId, Lit)>,
    ) -> Self {
        let (mut found, mut positions) = (vec![(variable, 0)], TermMap::from_iter([(variable, 0)]));
        let (mut nodes, mut is_whole) = (Vec::new(), true);
        while let Some(&(term, level)) = found.get(nodes.len()) {
            let mut position = |term, level| {
                *positions.get_or_insert_with(term, || {
                    found.push((term, level));
                    found.len() - 1
                })
            };
            if algebra.is_variable(term) {
                let bounds = bounds(term).into_iter().map(|(bound, lit)| (position(bound, level), lit));
                nodes.push(Node::Variable(term, bounds.collect()));
                continue;
            }
            let lower = algebra.lower(term);
            // A marker cannot be taken without the rest of its definition. If there is a rest, it has a particle too.
            let stands_alone = |&name: &TermId| algebra.lower(algebra.owned(name)).atoms().nth(1).is_none();
            let constants = lower.constants.iter().copied().filter(stands_alone).collect();
            is_whole &= level < depth || lower.existentials.is_empty();
            let links =
                lower.existentials.iter().filter_map(|&atom| algebra.terms.as_apply(atom).filter(|_| level < depth));
            let links = links.map(|(role, filler)| (role, position(filler, level + 1))).collect();
            let variables = lower.variables.iter().map(|&variable| position(variable, level)).collect();
            nodes.push(Node::Meet { constants, links, variables });
        }
        let mut users = vec![SmallVec::new(); nodes.len()];
        for (user, node) in nodes.iter().enumerate() {
            match node {
                Node::Variable(_, bounds) => bounds.iter().for_each(|&(bound, lit)| users[bound].push((user, lit))),
                Node::Meet { variables, .. } => variables.iter().for_each(|&own| users[own].push((user, Lit::TRUE))),
            }
        }
        Self { nodes, users, is_whole }
    }

    /// The claims that the inclusions come from.
    pub fn claims(&self) -> impl Iterator<Item = Lit> {
        self.users.iter().flatten().map(|&(_, lit)| lit).filter(|&lit| lit != Lit::TRUE)
    }

    /// A run on some particle of the first variable, under the claims that `counts`. `None` if it has none.
    pub fn run(&self, counts: impl Fn(Lit) -> bool, budget: &Budget) -> Result<Option<Run>, Reason> {
        let mut starts = vec![None];
        for node in &self.nodes {
            if let Node::Meet { constants, .. } = node {
                starts.extend(constants.iter().copied().map(Some));
            }
        }
        let (mut states, mut started) = (Vec::<State>::new(), FxHashSet::default());
        let mut seen = FxHashSet::default();
        for start in starts.into_iter().filter(|&start| started.insert(start)) {
            let mut pending = VecDeque::from([Symbol::Constant(start)]);
            while let Some(symbol) = pending.pop_front() {
                budget.check()?;
                if 2 * states.len() as u64 * self.nodes.len().max(MIN_STATE_BITS) as u64 > MAX_BITS {
                    return Err(Reason::TooLarge);
                }
                let state = self.read(symbol, &states, &counts);
                if state.has(0) {
                    states.push(state);
                    return Ok(Some(Run(states)));
                }
                let is_subsumed = states.iter().take(MAX_COMPARED).any(|known| known.includes(&state));
                if !is_subsumed && seen.insert(state.having.clone()) {
                    pending
                        .extend(self.roles_around(&state).into_iter().map(|role| Symbol::Operator(role, states.len())));
                    states.push(state);
                }
            }
        }
        Ok(None)
    }

    /// The operators that some term applies to one of `state`.
    fn roles_around(&self, state: &State) -> Vec<Role> {
        let mut roles = Vec::new();
        for node in &self.nodes {
            if let Node::Meet { links, .. } = node {
                roles.extend(links.iter().filter(|(_, filler)| state.has(*filler)).map(|(role, _)| *role));
            }
        }
        roles.sort_unstable();
        roles.dedup();
        roles
    }

    /// How a meet has the particle without the help of its variables, if it does.
    fn source(node: &Node, symbol: Symbol, states: &[State]) -> Option<Source> {
        let Node::Meet { constants, links, .. } = node else { return None };
        match symbol {
            Symbol::Constant(name) => constants.contains(&name?).then_some(Source::Constant),
            Symbol::Operator(role, inner) => {
                let atom = links.iter().find(|&&(own, filler)| own == role && states[inner].has(filler));
                atom.map(|&(_, filler)| Source::Existential { filler, state: inner })
            }
        }
    }

    /// The greatest set of nodes that can have a particle which ends in `symbol`.
    fn read(&self, symbol: Symbol, states: &[State], counts: &impl Fn(Lit) -> bool) -> State {
        // How many more of the nodes that one rests on must lack the particle before it does.
        let supports = |node: &Node| match node {
            Node::Variable(..) => 1,
            Node::Meet { variables, .. } => variables.len() + usize::from(Self::source(node, symbol, states).is_some()),
        };
        let mut supports: Vec<usize> = self.nodes.iter().map(supports).collect();
        let mut lacking: Vec<usize> = (0..supports.len()).filter(|&node| supports[node] == 0).collect();
        while let Some(node) = lacking.pop() {
            for &(user, _) in self.users[node].iter().filter(|&&(_, lit)| lit == Lit::TRUE || counts(lit)) {
                lacking.extend((supports[user] == 1).then_some(user));
                supports[user] = supports[user].saturating_sub(1);
            }
        }
        let word = |chunk: &[usize]| chunk.iter().rev().fold(0, |word, &left| word << 1 | u64::from(left > 0));
        State { symbol, having: supports.chunks(64).map(word).collect() }
    }

    /// The particle of `run` for the first variable, and those that other variables must take for it.
    pub fn particles(&self, algebra: &mut Algebra, Run(states): &Run, fresh: TermId) -> Vec<(TermId, TermId)> {
        let inner =
            |&state: &usize| if let Symbol::Operator(_, inner) = states[state].symbol { Some(inner) } else { None };
        let path: Vec<usize> = std::iter::successors(Some(states.len() - 1), inner).collect();
        let (mut terms, mut particle) = (vec![fresh; states.len()], fresh);
        for &state in path.iter().rev() {
            particle = match states[state].symbol {
                Symbol::Constant(name) => name.map_or(fresh, |name| algebra.owned(name)),
                Symbol::Operator(role, _) => algebra.terms.apply(role, particle),
            };
            terms[state] = particle;
        }
        let (mut pending, mut seen, mut taken) = (vec![(0, path[0])], FxHashSet::default(), Vec::new());
        while let Some((node, state)) = pending.pop() {
            match (&self.nodes[node], Self::source(&self.nodes[node], states[state].symbol, states)) {
                _ if !seen.insert((node, state)) => {}
                (Node::Variable(variable, bounds), _) => {
                    taken.push((*variable, terms[state]));
                    pending.extend(bounds.iter().map(|&(bound, _)| (bound, state)));
                }
                (_, Some(Source::Constant)) => {}
                (_, Some(Source::Existential { filler, state })) => pending.push((filler, state)),
                (Node::Meet { variables, .. }, None) => {
                    pending.extend(variables.iter().find(|&&own| states[state].has(own)).map(|&own| (own, state)));
                }
            }
        }
        taken
    }
}
