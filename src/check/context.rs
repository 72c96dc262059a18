//! What the rules may consult: the goals, and the axioms in the scope of the certificate.

use rustc_hash::FxHashSet;

use super::background::Background;
use super::certificate::{Conclusion, Scope};
use super::cycles::cyclic_roles;
use super::model::Model;
use super::problem::{Goal, Inclusion};
use super::scope::{check_bounds, restrict_to_module};
use super::terms::{Node, Role, Shape, Symbol, Term};
use super::ways::Ways;
use super::{Cause, require};
use crate::syntax::{Relation, Setting};

/// What the certificate's terms and the axioms in its scope are made of.
pub(crate) struct Signature {
    /// The constants other than ⊥, and the roles. It is sorted.
    heads: Vec<Symbol>,
    /// The variables, and the names whose definitions have one.
    pub(super) open_names: Vec<Term>,
    /// If not, every term is satisfiable under every unifier.
    pub has_nothing: bool,
}

pub(crate) struct Context {
    pub model: Model,
    pub ways: Ways,
    pub signature: Signature,
    pub variables: Vec<Term>,
    pub goals: Vec<Goal>,
    pub(super) setting: Setting,
    /// The goals by their sides. An equation is there as two inclusions.
    stated: FxHashSet<(Term, Relation, Term)>,
    /// The values of the listed unifiers, with no variable left.
    pub(super) listed: Vec<Vec<Term>>,
    may_gain_cycles: bool,
    /// These two are made on first use.
    cyclic_roles: Option<FxHashSet<Role>>,
    with_goals: Option<Model>,
}

impl Context {
    /// `seeds` are the terms that the steps speak of. A list speaks of all goals, variables and definitions too.
    pub fn new(
        background: Background,
        conclusion: Conclusion,
        scope: &Scope,
        mut seeds: Vec<Term>,
    ) -> Result<Self, Cause> {
        let Background { terms, variables, goals, setting, mut axioms, special_names, may_gain_cycles } = background;
        if conclusion == Conclusion::MinimalUnifiers {
            seeds.extend(goals.iter().flat_map(|goal| [goal.left, goal.right]));
            seeds.extend(terms.open_names());
        }
        let bounds = if let Scope::Module(bounds) = scope {
            check_bounds(&terms, bounds, &seeds)?;
            restrict_to_module(&terms, &mut axioms, &seeds);
            &bounds[..]
        } else {
            // A value may have any special name of the theory, also one from a goal that no step uses.
            seeds.extend(&special_names);
            &[]
        };
        seeds.extend(axioms.inclusions.iter().flat_map(|&(lower, upper)| [lower, upper]));
        let mut seen = FxHashSet::default();
        let all = terms.visit(seeds.into_iter().chain(axioms.ranges.iter().map(|range| range.1)), &mut seen);
        if let Some(&name) = special_names.iter().find(|name| seen.contains(name)) {
            let name = terms.describe(name);
            return Err(format!("no rule covers individuals, data values or `Self`, and {name} can bear on the goals"));
        }
        let is_head = |&term: &Term| {
            matches!((terms.node(term), terms.shape(term)), (Node::Name(_), Shape::Constant) | (Node::Some(..), _))
        };
        let roles =
            axioms.ranges.iter().map(|range| &range.0).chain(&axioms.roles.mentioned).map(|&role| Symbol::Role(role));
        let mut heads =
            Vec::from_iter(all.iter().copied().filter(is_head).filter_map(|term| terms.head(term)).chain(roles));
        heads.sort_unstable();
        heads.dedup();
        let signature = Signature {
            heads,
            open_names: terms.open_names().filter(|name| seen.contains(name)).collect(),
            has_nothing: seen.contains(&Term::NOTHING),
        };
        let relation = |goal: &Goal| if goal.relation == Relation::Equal { Relation::Below } else { goal.relation };
        let stated =
            goals.iter().flat_map(|goal| goal.inclusions().map(|(lower, upper)| (lower, relation(goal), upper)));
        let (stated, model) = (stated.collect(), Model::new(terms, axioms));
        let (ways, (listed, cyclic_roles, with_goals)) = (Ways::new(&model), Default::default());
        let mut context = Self {
            model,
            ways,
            signature,
            variables,
            goals,
            setting,
            stated,
            listed,
            may_gain_cycles,
            cyclic_roles,
            with_goals,
        };
        // An unsatisfiable term is below everything, so it would bound nothing.
        let is_sound = |&(lower, upper): &Inclusion| {
            context.is_goal(lower, Relation::Below, upper) && context.guards(lower, upper)
        };
        require(bounds.iter().all(is_sound), || "a bound is no positive goal with satisfiable sides")?;
        Ok(context)
    }

    pub(super) fn is_goal(&self, lower: Term, relation: Relation, upper: Term) -> bool {
        self.stated.contains(&(lower, relation, upper))
    }

    /// Whether a unifier must leave the sides of this positive goal satisfiable.
    pub fn guards(&mut self, one: Term, other: Term) -> bool {
        !self.signature.has_nothing || (self.model.is_satisfiable(one) && self.model.is_satisfiable(other))
    }

    /// The roles that can occur in a true `u ⊑ r1(…rn(u))` with a satisfiable u. `None` if all of them can.
    pub fn cyclic_roles(&mut self) -> Option<&FxHashSet<Role>> {
        let are_limited = self.setting != Setting::Hybrid && !self.may_gain_cycles;
        are_limited.then(|| &*self.cyclic_roles.get_or_insert_with(|| cyclic_roles(&mut self.model)))
    }

    /// Whether `lower ⊑ upper` follows if the positive goals are taken as axioms. Both must be terms of the problem.
    pub fn follows_from_goals(&mut self, lower: Term, upper: Term) -> bool {
        // The model would take a free symbol on the left of a goal as monotone.
        if !self.model.terms.free.is_empty() {
            return false;
        }
        let model = self.with_goals.get_or_insert_with(|| {
            let (mut axioms, positive) =
                (self.model.axioms.clone(), self.goals.iter().filter(|goal| !goal.relation.is_negative()));
            axioms.inclusions.extend(positive.flat_map(|goal| goal.inclusions()));
            Model::new(self.model.terms.clone(), axioms)
        });
        model.entails(lower, upper)
    }

    /// Atoms of which one stands for the atom that `variable` has and `lower` lacks.
    ///
    /// Above a ground and satisfiable `bound`, that atom has a head that the bound has. Otherwise it can have any.
    pub fn witnesses(&mut self, lower: Term, variable: Term, bound: Option<Term>) -> Vec<Term> {
        let mut heads = bound.map_or_else(|| self.signature.heads.clone(), |bound| self.model.heads(bound));
        // The roles that split long chains are no roles of the theory.
        heads.retain(|head| matches!(head, Symbol::Name(_)) || self.signature.heads.binary_search(head).is_ok());
        let terms = &mut self.model.terms;
        heads.extend(bound.is_none().then(|| Symbol::Name(terms.add(Node::Foreign([lower, variable])))));
        let atom = |head| match head {
            Symbol::Name(constant) => constant,
            Symbol::Role(role) => {
                let filler = terms.add(Node::Filler(role, [lower, variable]));
                terms.some(role, filler)
            }
        };
        heads.into_iter().map(atom).collect()
    }
}
