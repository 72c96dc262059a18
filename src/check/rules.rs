//! The rules. Each accepts only clauses that every unifier satisfies.
//!
//! `[s ⊑ t]` is the claim that s is below t under the unifier. A rule reads its first literals by their places, and
//! looks for the others anywhere in the clause. More literals only make a clause weaker, so they do no harm.

use rustc_hash::FxHashSet;

use super::certificate::{Claim, Claims, Literal, Rule};
use super::context::Context;
use super::problem::Inclusion;
use super::terms::{Node, Role, Shape, Term};
use super::ways::Way;
use super::{Cause, require};
use crate::syntax::{Relation, Setting};

type Outcome = Result<(), Cause>;

/// Whether a literal is a claim or its denial.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    Holds,
    Fails,
}

use Sign::{Fails, Holds};

pub(super) struct Clause<'a> {
    claims: &'a Claims,
    literals: &'a [Literal],
    sorted: Vec<Literal>,
}

impl<'a> Clause<'a> {
    pub fn new(claims: &'a Claims, literals: &'a [Literal]) -> Self {
        let mut sorted = literals.to_vec();
        sorted.sort_unstable();
        Self { claims, literals, sorted }
    }

    /// The sides of the literal at `position`, which must be a subsumption with this sign.
    fn at(&self, position: usize, sign: Sign) -> Result<Inclusion, Cause> {
        match self.literals.get(position).map(|&literal| (self.claims.of(literal), literal.is_positive())) {
            Some((Claim::Below(lower, upper), is_positive)) if is_positive == (sign == Holds) => Ok((lower, upper)),
            _ if sign == Holds => Err(format!("literal {} must be a subsumption", position + 1)),
            _ => Err(format!("literal {} must deny a subsumption", position + 1)),
        }
    }

    fn literal(&self, sign: Sign, (lower, upper): Inclusion) -> Option<Literal> {
        self.claims.find(Claim::Below(lower, upper)).map(|literal| if sign == Holds { literal } else { !literal })
    }

    fn contains(&self, literal: Option<Literal>) -> bool {
        literal.is_some_and(|literal| self.sorted.binary_search(&literal).is_ok())
    }

    fn has(&self, sign: Sign, inclusion: Inclusion) -> bool {
        self.contains(self.literal(sign, inclusion))
    }

    /// Whether the clause is true wherever both literals are: it has one of them, or their conjunction.
    fn covers(&self, first: Option<Literal>, second: Option<Literal>) -> bool {
        let both = first.zip(second).and_then(|(first, second)| self.claims.find(Claim::Both(first, second)));
        self.contains(first) || self.contains(second) || self.contains(both)
    }
}

/// Checks a step by any rule but `learnt`.
pub(super) fn check(context: &mut Context, rule: &Rule, clause: &Clause) -> Outcome {
    match rule {
        Rule::Goal => goal(context, clause),
        Rule::Entailed => entailed(context, clause.at(0, Holds)?),
        Rule::NotEntailed => not_entailed(context, clause),
        Rule::Consequence => consequence(context, clause),
        Rule::Satisfiable(other) => satisfiable(context, clause, *other),
        Rule::Transitivity => transitivity(context, clause),
        Rule::Meet => meet(context, clause),
        Rule::Monotonicity(role) => monotonicity(context, clause, *role),
        Rule::Both => both(clause),
        Rule::Ways(others) => ways(context, clause, others),
        Rule::Witness => witness(context, clause),
        Rule::Cycle(path) => cycle(context, clause, path),
        Rule::Occurs => occurs(context, clause),
        Rule::NotBelow(position) => not_below(context, clause, *position),
        Rule::Learnt(_) => Err("a learnt clause needs the earlier steps".to_owned()),
    }
}

fn describe(context: &Context, (lower, upper): Inclusion) -> String {
    format!("`{} <= {}`", context.model.terms.describe(lower), context.model.terms.describe(upper))
}

fn require_literal(context: &Context, clause: &Clause, sign: Sign, inclusion: Inclusion) -> Outcome {
    let denial = if sign == Fails { "the denial of " } else { "" };
    require(clause.has(sign, inclusion), || format!("the clause lacks {denial}{}", describe(context, inclusion)))
}

/// An unsatisfiable term is below everything. If there can be one, the clause must allow for it by `[s ⊑ ⊥]`.
fn allow_for_nothing(context: &Context, clause: &Clause, term: Term) -> Outcome {
    if context.signature.has_nothing { require_literal(context, clause, Holds, (term, Term::NOTHING)) } else { Ok(()) }
}

/// `[s ⊑ t]` for a goal `s ⊑ t` or `s = t`, `¬[s ⊑ t]` for `s ⋢ t`, and `¬[s ⊑ t] ∨ ¬[t ⊑ s]` for `s ≠ t`.
fn goal(context: &Context, clause: &Clause) -> Outcome {
    if let Ok((lower, upper)) = clause.at(0, Holds) {
        let cause = || format!("{} is no goal", describe(context, (lower, upper)));
        return require(context.is_goal(lower, Relation::Below, upper), cause);
    }
    let (lower, upper) = clause.at(0, Fails)?;
    let is_unequal = context.is_goal(lower, Relation::NotEqual, upper) && clause.has(Fails, (upper, lower));
    let cause = || format!("no goal denies {}", describe(context, (lower, upper)));
    require(context.is_goal(lower, Relation::NotBelow, upper) || is_unequal, cause)
}

/// `[s ⊑ t]`, if the axioms entail it as it stands.
fn entailed(context: &mut Context, inclusion: Inclusion) -> Outcome {
    let holds = context.model.entails(inclusion.0, inclusion.1);
    require(holds, || format!("the axioms do not entail {}", describe(context, inclusion)))
}

/// `¬[s ⊑ t]`, if it fails even in the best case for the variables.
fn not_entailed(context: &mut Context, clause: &Clause) -> Outcome {
    let (lower, upper) = clause.at(0, Fails)?;
    require(context.model.refutes(lower, upper), || format!("{} may hold", describe(context, (lower, upper))))
}

/// `[s ⊑ t]`, if the axioms entail it together with the positive goals.
fn consequence(context: &mut Context, clause: &Clause) -> Outcome {
    let (lower, upper) = clause.at(0, Holds)?;
    let follows = context.follows_from_goals(lower, upper);
    require(follows, || format!("the positive goals do not entail {}", describe(context, (lower, upper))))
}

/// `¬[s ⊑ ⊥]`, if s is a variable, or is satisfiable as it stands and is a name or a side of a positive goal whose
/// `other` side is satisfiable too.
fn satisfiable(context: &mut Context, clause: &Clause, other: Term) -> Outcome {
    let (term, nothing) = clause.at(0, Fails)?;
    let is_side = context.is_goal(term, Relation::Below, other) || context.is_goal(other, Relation::Below, term);
    let is_name = matches!(context.model.terms.node(term), Node::Name(_));
    let is_guarded = context.model.terms.is_variable(term) || ((is_side || is_name) && context.guards(term, other));
    require(nothing == Term::NOTHING && is_guarded, || format!("{} may hold", describe(context, (term, nothing))))
}

/// `[s ⊑ t] ∨ ¬[s1 ⊑ t1] ∨ … ∨ ¬[sn ⊑ tn]`, if `s ⊑ s1`, each `ti ⊑ si+1`, and `tn ⊑ t` are entailed.
fn transitivity(context: &mut Context, clause: &Clause) -> Outcome {
    let (mut reached, end) = clause.at(0, Holds)?;
    for position in 1..clause.literals.len() {
        let (lower, upper) = clause.at(position, Fails)?;
        entailed(context, (reached, lower))?;
        reached = upper;
    }
    entailed(context, (reached, end))
}

/// `[s ⊑ t] ∨ ¬[s ⊑ a1] ∨ … ∨ ¬[s ⊑ an]` for the atoms ai of t.
fn meet(context: &Context, clause: &Clause) -> Outcome {
    let (lower, upper) = clause.at(0, Holds)?;
    let atoms = context.model.terms.atoms(upper);
    atoms.into_iter().try_for_each(|atom| require_literal(context, clause, Fails, (lower, atom)))
}

/// `[s ⊑ t] ∨ ¬[C ⊑ D]`, if `s ⊑ r(C)` and `r(D) ⊑ t` are entailed. A free symbol needs `¬[D ⊑ C]` too, unless that
/// subsumption is entailed.
fn monotonicity(context: &mut Context, clause: &Clause, role: Role) -> Outcome {
    let ((lower, upper), fillers) = (clause.at(0, Holds)?, clause.at(1, Fails)?);
    if context.model.terms.free.contains(&role) && !context.model.entails(fillers.1, fillers.0) {
        require_literal(context, clause, Fails, (fillers.1, fillers.0))?;
    }
    let [first, second] = [fillers.0, fillers.1].map(|filler| context.model.terms.some(role, filler));
    entailed(context, (lower, first))?;
    entailed(context, (second, upper))
}

/// `¬(k ∧ l) ∨ k` and `¬(k ∧ l) ∨ l`.
fn both(clause: &Clause) -> Outcome {
    match clause.literals.first().filter(|literal| !literal.is_positive()).map(|&literal| clause.claims.of(literal)) {
        Some(Claim::Both(first, second)) if clause.contains(Some(first)) || clause.contains(Some(second)) => Ok(()),
        _ => Err("the clause must deny a conjunction, and have one of its parts".to_owned()),
    }
}

/// `¬[s ⊑ a] ∨` all the ways for s to be below a or one of the `others`.
///
/// Of these atoms, take the true one that holds at the earliest stage. A mutation for it has a premise whose atoms
/// hold earlier still. So the mutations whose premise has one of these atoms may be left out. With ⊥ among
/// them, s is still satisfiable before that stage.
fn ways(context: &mut Context, clause: &Clause, others: &[Term]) -> Outcome {
    let (lower, first) = clause.at(0, Fails)?;
    let set: FxHashSet<Term> = others.iter().copied().chain([first]).collect();
    for &atom in others.iter().chain([&first]) {
        if !set.contains(&Term::NOTHING) && context.model.terms.is_open(lower) {
            allow_for_nothing(context, clause, lower)?;
        }
        for way in all_ways(context, lower, atom)? {
            let (first, second) = way.inclusions(lower, atom);
            let is_circular = matches!(way, Way::Mutation { premise, .. }
                if context.model.terms.atoms(premise).iter().any(|own| set.contains(own)));
            let literals = [Some(first), second].map(|inclusion| clause.literal(Holds, inclusion?));
            let cause = || format!("the clause lacks the way {}", describe(context, first));
            require(is_circular || clause.covers(literals[0], literals[1]), cause)?;
        }
    }
    Ok(())
}

fn all_ways(context: &mut Context, lower: Term, atom: Term) -> Result<Vec<Way>, Cause> {
    let is_atom = matches!(context.model.terms.shape(atom), Shape::Constant | Shape::Some(..));
    require(is_atom, || format!("`{}` is no constant and no existential atom", context.model.terms.describe(atom)))?;
    require(!context.model.entails(lower, atom), || format!("{} always holds", describe(context, (lower, atom))))?;
    let mut ways = context.ways.direct(&mut context.model, lower, atom)?;
    ways.extend(context.ways.mutations(&mut context.model, lower, atom));
    Ok(ways)
}

/// `[s ⊑ X] ∨` for each witness a, `[X ⊑ a] ∧ ¬[s ⊑ a]`. A second literal `¬[g ⊑ X]` with a ground g leaves fewer.
fn witness(context: &mut Context, clause: &Clause) -> Outcome {
    let ((lower, variable), terms) = (clause.at(0, Holds)?, &context.model.terms);
    require(terms.is_variable(variable), || format!("`{}` is no variable", terms.describe(variable)))?;
    require(context.setting != Setting::Hybrid, || "the rule does not hold of cyclic values")?;
    // The foreign constants get their meaning only once all witnesses are chosen.
    let inside = terms.visit([lower, variable], &mut FxHashSet::default());
    require(!inside.iter().any(|&term| matches!(terms.node(term), Node::Foreign(_))), || "a side has a foreign atom")?;
    let bound = clause.at(1, Fails).ok().filter(|&(bound, upper)| upper == variable && !terms.is_open(bound));
    let bound = bound.map(|inclusion| inclusion.0).filter(|&bound| context.model.is_satisfiable(bound));
    for atom in context.witnesses(lower, variable, bound) {
        let is_covered = clause.covers(clause.literal(Holds, (variable, atom)), clause.literal(Fails, (lower, atom)));
        require(is_covered, || format!("the clause lacks the witness {}", describe(context, (variable, atom))))?;
    }
    Ok(())
}

/// Not all of the claims that together give `u ⊑ r1(…rn(u))`, if some ri is not cyclic.
///
/// From each term of `path` to the next, and from the last to the first, leads an operator, a claim that the clause
/// denies, or an entailed subsumption.
fn cycle(context: &mut Context, clause: &Clause, path: &[Term]) -> Outcome {
    let mut roles = Vec::new();
    for (&from, &to) in path.iter().zip(path.iter().cycle().skip(1)) {
        match context.model.terms.shape(from) {
            Shape::Some(role, filler) if filler == to => roles.push(role),
            _ if clause.has(Fails, (from, to)) => {}
            _ => entailed(context, (from, to))?,
        }
    }
    let is_impossible = context.cyclic_roles().is_some_and(|cyclic| roles.iter().any(|role| !cyclic.contains(role)));
    require(is_impossible, || "the cycle has no operator that cannot be on one")?;
    allow_for_nothing(context, clause, path[0])
}

/// Not all of some claims `[s ⊑ r(t)]`, if each can hold only by an assignment to a variable that is inside one of
/// the t. With no cyclic role, each value has a greatest depth above it, and none of these could be the deepest.
fn occurs(context: &mut Context, clause: &Clause) -> Outcome {
    require(context.cyclic_roles().is_some_and(FxHashSet::is_empty), || "a role can be on a cycle")?;
    let denied: Vec<Inclusion> = (0..clause.literals.len()).filter_map(|at| clause.at(at, Fails).ok()).collect();
    require(!denied.is_empty(), || "the clause denies no subsumption")?;
    let (terms, mut inside) = (&context.model.terms, FxHashSet::default());
    let are_existential = denied.iter().all(|inclusion| matches!(terms.shape(inclusion.1), Shape::Some(..)));
    require(are_existential, || "each denied claim must have an existential atom on its right")?;
    // What a foreign atom or a filler is written with is no part of its value.
    let visited = terms.visit(denied.iter().map(|inclusion| inclusion.1), &mut inside);
    let is_new = |&term: &Term| matches!(terms.node(term), Node::Foreign(_) | Node::Filler(..));
    require(!visited.iter().any(is_new), || "a right side has a name that the theory lacks")?;
    for (lower, atom) in denied {
        allow_for_nothing(context, clause, lower)?;
        let is_inside = |way: &Way| matches!(way, Way::Assignment(variable) if inside.contains(variable));
        let is_forced = all_ways(context, lower, atom)?.iter().all(is_inside);
        require(is_forced, || format!("{} has another way to hold", describe(context, (lower, atom))))?;
    }
    Ok(())
}

/// `¬[X1 ⊑ v1] ∨ … ∨ ¬[Xn ⊑ vn]` for the values of a listed unifier. The steps assume one that is below none of them.
fn not_below(context: &Context, clause: &Clause, position: usize) -> Outcome {
    let mut entries = context.variables.iter().copied().zip(context.listed[position].iter().copied());
    entries.try_for_each(|entry| require_literal(context, clause, Fails, entry))
}
