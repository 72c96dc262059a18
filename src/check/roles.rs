//! Subroles and chains of roles.

use super::terms::Role;

/// Chains like `r ∘ s ⊑ r` have residuals of every length. The search for them gives up past these limits.
const MAX_RESIDUAL_LENGTH: usize = 4;
const MAX_PAIRS: usize = 200;

/// `first ∘ second ⊑ result`
#[derive(Clone, Copy)]
pub(super) struct Chain {
    pub first: Role,
    pub second: Role,
    pub result: Role,
}

#[derive(Clone)]
pub(super) struct Roles {
    /// For each role, itself and those above it. The named roles come first, and then those that split long chains.
    above: Vec<Vec<Role>>,
    /// For each role, the chains that a link by it can start.
    started: Vec<Vec<Chain>>,
    pub chains: Vec<Chain>,
    /// The named roles that a role axiom has.
    pub mentioned: Vec<Role>,
}

impl Roles {
    pub fn new(names: &[Box<str>], mut axioms: Vec<(Vec<Role>, Role)>) -> Self {
        // The residuals must not depend on the order of the statements.
        let name = |role: &Role| &names[role.0 as usize];
        axioms.sort_by_cached_key(|(chain, sup)| Vec::from_iter(chain.iter().chain([sup]).map(name)));
        let mentioned = axioms.iter().flat_map(|(chain, sup)| chain.iter().chain([sup])).copied().collect();
        let (mut direct, mut chains) = (vec![Vec::new(); names.len()], Vec::new());
        for (chain, sup) in axioms {
            let mut first = chain[0];
            direct[first.0 as usize].extend((chain.len() == 1).then_some(sup));
            for (position, &second) in chain.iter().enumerate().skip(1) {
                let is_last = position + 1 == chain.len();
                let result = if is_last { sup } else { Role(direct.len() as u32) };
                direct.extend((!is_last).then(Vec::new));
                chains.push(Chain { first, second, result });
                first = result;
            }
        }
        let roles = (0..direct.len() as u32).map(Role);
        let above: Vec<Vec<Role>> = roles.map(|role| closure(role, |own| direct[own.0 as usize].clone())).collect();
        let started = |above: &Vec<Role>| chains.iter().copied().filter(|chain| above.contains(&chain.first)).collect();
        Self { started: above.iter().map(started).collect(), above, chains, mentioned }
    }

    pub fn above(&self, role: Role) -> &[Role] {
        &self.above[role.0 as usize]
    }

    pub fn is_below(&self, sub: Role, sup: Role) -> bool {
        self.above(sub).contains(&sup)
    }

    pub fn chains_started_by(&self, role: Role) -> &[Chain] {
        &self.started[role.0 as usize]
    }

    /// Whether a path of two or more links can imply `role`.
    pub fn is_composite(&self, role: Role) -> bool {
        self.chains.iter().any(|chain| self.is_below(chain.result, role))
    }

    /// Words w such that a path `first v` implies `wanted` exactly if v implies one of them. `None` if they are many.
    ///
    /// Each pair is a role and a word that together imply `wanted`. A chain splits the role of a pair in two.
    pub fn residuals(&self, first: Role, wanted: Role) -> Option<Vec<Vec<Role>>> {
        let longer = |role: Role| self.chains_started_by(role).iter().map(|chain| chain.result).collect();
        let starts = closure(first, longer);
        let (mut pairs, mut next) = (vec![(wanted, Vec::new())], 0);
        while let Some((head, tail)) = pairs.get(next).cloned() {
            next += 1;
            for chain in self.chains.iter().filter(|chain| self.is_below(chain.result, head)) {
                let tail = [&[chain.second], &tail[..]].concat();
                let covers =
                    |known: &(Role, Vec<Role>)| self.is_below(chain.first, known.0) && self.implies(&tail, &known.1);
                if starts.iter().any(|&start| self.is_below(start, chain.first)) && !pairs.iter().any(covers) {
                    if tail.len() > MAX_RESIDUAL_LENGTH || pairs.len() == MAX_PAIRS {
                        return None;
                    }
                    pairs.push((chain.first, tail));
                }
            }
        }
        Some(pairs.into_iter().filter(|pair| self.is_below(first, pair.0)).map(|pair| pair.1).collect())
    }

    /// Whether every path along `word` is also one along `other`.
    fn implies(&self, word: &[Role], other: &[Role]) -> bool {
        match (word, other) {
            ([], _) | (_, []) => word.is_empty() && other.is_empty(),
            ([own], [role]) => self.is_below(*own, *role),
            (_, [role]) => (self.chains.iter())
                .any(|chain| self.is_below(chain.result, *role) && self.implies(word, &[chain.first, chain.second])),
            (_, [role, rest @ ..]) => {
                (1..word.len()).any(|cut| self.implies(&word[..cut], &[*role]) && self.implies(&word[cut..], rest))
            }
        }
    }
}

/// `start`, and all that `next` leads to from there.
fn closure(start: Role, next: impl Fn(Role) -> Vec<Role>) -> Vec<Role> {
    let (mut found, mut pending) = (Vec::new(), vec![start]);
    while let Some(role) = pending.pop() {
        if !found.contains(&role) {
            found.push(role);
            pending.extend(next(role));
        }
    }
    found
}
