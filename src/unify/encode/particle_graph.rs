//! The terms that the particles of one variable depend on, and how each of them can come to have one.

use smallvec::SmallVec;

use crate::reasoner::RoleHierarchy;
use crate::sat::Lit;
use crate::term::{Role, TermId, TermMap};
use crate::unify::compare::{Algebra, Comparer, successors};

/// What an edge of the graph depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Condition {
    /// This claim puts a term below a variable.
    Bound(Lit),
    /// The first term is below the second, which is the premise of an axiom.
    Meets(TermId, TermId),
}

type Edges = SmallVec<[(usize, Condition); 2]>;
type Links = SmallVec<[(Role, usize); 2]>;

pub(super) enum Node {
    /// With its lower bounds.
    Variable(TermId, Edges),
    Meet(Meet),
}

#[derive(Default)]
pub(super) struct Meet {
    /// They are sorted.
    pub constants: Vec<TermId>,
    /// Each filler comes with every role that leads to it.
    pub links: Links,
    /// The fillers with variables, each with the transitive roles above its own.
    pub transitive_links: Links,
    pub variables: SmallVec<[usize; 2]>,
    pub premises: Edges,
}

impl Meet {
    /// The fillers that give the meet each `role(p)` that they have, because `role` is transitive.
    pub fn passing(&self, role: Role) -> impl Iterator<Item = usize> {
        self.transitive_links.iter().filter(move |link| link.0 == role).map(|link| link.1)
    }
}

pub(super) struct Graph {
    /// The term in question comes first.
    pub nodes: Vec<Node>,
    /// Pairs of a transitive role and one above it that is not transitive.
    transitive_subroles: Vec<(Role, Role)>,
    /// If not, deep fillers were left out, and there may be more particles.
    pub is_whole: bool,
    /// Whether a term with a variable may have more particles by a chain or a loop.
    pub has_unlisted_paths: bool,
}

/// The terms of the nodes so far, each with the number of operators above it.
struct Found {
    terms: Vec<(TermId, usize)>,
    positions: TermMap<usize>,
}

impl Found {
    fn position(&mut self, term: TermId, level: usize) -> usize {
        *self.positions.get_or_insert_with(term, || {
            self.terms.push((term, level));
            self.terms.len() - 1
        })
    }
}

impl Graph {
    /// It looks `depth` operators deep.
    pub fn new(
        comparer: &mut Comparer,
        root: TermId,
        depth: usize,
        bounds: impl Fn(TermId) -> Vec<(TermId, Lit)>,
    ) -> Self {
        let mut found = Found { terms: vec![(root, 0)], positions: TermMap::from_iter([(root, 0)]) };
        let transitive_subroles = roles(&comparer.algebra).map_or_else(Vec::new, transitive_subroles);
        let mut graph = Self { nodes: Vec::new(), transitive_subroles, is_whole: true, has_unlisted_paths: false };
        while let Some(&(term, level)) = found.terms.get(graph.nodes.len()) {
            if comparer.algebra.is_variable(term) {
                let edge = |(bound, lit)| (found.position(bound, level), Condition::Bound(lit));
                graph.nodes.push(Node::Variable(term, bounds(term).into_iter().map(edge).collect()));
                continue;
            }
            let (lower, mut meet) = (comparer.algebra.lower(term), Meet::default());
            let edge = |premise| (found.position(premise, level), Condition::Meets(term, premise));
            meet.premises.extend(comparer.open_premises(&lower).into_iter().map(edge));
            meet.variables.extend(lower.variables.iter().map(|&variable| found.position(variable, level)));
            meet.constants = constants(&mut comparer.algebra, term);
            if level < depth {
                graph.add_links(&mut comparer.algebra, &mut meet, term, |filler| found.position(filler, level + 1));
            } else {
                graph.is_whole &= lower.existentials.is_empty() && comparer.algebra.terms.loops().is_empty();
            }
            graph.nodes.push(Node::Meet(meet));
        }
        graph
    }

    fn add_links(
        &mut self,
        algebra: &mut Algebra,
        meet: &mut Meet,
        term: TermId,
        mut position: impl FnMut(TermId) -> usize,
    ) {
        let (lower, is_open) = (algebra.lower(term), !algebra.is_ground(term));
        let own = lower.existentials.iter().filter_map(|&atom| Some(algebra.terms.as_apply(atom)?.0));
        let mut reached = Vec::from_iter(own.chain(algebra.terms.loops().iter().map(|own| own.0)));
        if let Some(roles) = roles(algebra) {
            reached =
                reached.iter().flat_map(|&own| roles.above(own).chain(roles.implied_by_paths_from(own))).collect();
        }
        reached.sort_unstable();
        reached.dedup();
        for role in reached.into_iter().filter(|role| role.inverted().is_none()) {
            meet.links.extend(successors(algebra, term, role).into_iter().map(|end| (role, position(end))));
        }
        self.has_unlisted_paths |= is_open && !algebra.terms.loops().is_empty();
        for &atom in &lower.existentials {
            let (Some((role, _)), false) = (algebra.terms.as_apply(atom), algebra.is_ground(atom)) else { continue };
            let (filler, Some(axioms)) = (algebra.filler(atom), algebra.axioms()) else { continue };
            let roles = axioms.reasoner.roles();
            meet.transitive_links
                .extend(roles.transitive().filter(|&own| roles.is_below(role, own)).map(|own| (own, position(filler))));
            self.has_unlisted_paths |= axioms.tbox.has_chains() && !roles.implied_by_paths_from(role).is_empty();
        }
    }

    pub fn meets(&self) -> impl Iterator<Item = &Meet> {
        self.nodes.iter().filter_map(|node| if let Node::Meet(meet) = node { Some(meet) } else { None })
    }

    /// The transitive roles below `role`, unless it is transitive itself.
    pub fn transitive_below(&self, role: Role) -> impl Iterator<Item = Role> {
        self.transitive_subroles.iter().filter(move |pair| pair.1 == role).map(|pair| pair.0)
    }

    pub fn conditions(&self) -> impl Iterator<Item = Condition> {
        let edges =
            self.nodes.iter().flat_map(|(Node::Variable(_, edges) | Node::Meet(Meet { premises: edges, .. }))| edges);
        edges.map(|edge| edge.1)
    }
}

fn roles<'a>(algebra: &'a Algebra) -> Option<&'a RoleHierarchy> {
    Some(algebra.axioms()?.reasoner.roles())
}

fn transitive_subroles(roles: &RoleHierarchy) -> Vec<(Role, Role)> {
    let transitive = Vec::from_iter(roles.transitive());
    let pairs = transitive.iter().flat_map(|&subrole| roles.above(subrole).map(move |role| (subrole, role)));
    pairs.filter(|(_, role)| !transitive.contains(role)).collect()
}

/// The constants that `term` has. A marker cannot be taken without the rest of its definition, and if there is a rest,
/// that has a particle too.
fn constants(algebra: &mut Algebra, term: TermId) -> Vec<TermId> {
    let mut names = algebra.names_above(term);
    names.retain(|&name| {
        let stands_alone = algebra.definition(algebra.owned(name)).is_none_or(|body| body == name);
        algebra.is_assignable(name) && algebra.nothing() != Some(name) && stands_alone
    });
    names
}
