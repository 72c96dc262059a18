//! The listed unifiers: each is one, and none is below another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Context;
use super::model::Model;
use super::terms::{Meaning, Node, Term, Terms};
use super::{Cause, require};
use crate::limits::deeper;
use crate::syntax::Setting;

/// Applies one substitution, whose values may have variables as long as none depends on itself.
struct Instance {
    values: FxHashMap<Term, Term>,
    /// `None` while the instance of a term is being made.
    results: FxHashMap<Term, Option<Term>>,
}

impl Instance {
    fn new(variables: &[Term], values: &[Term]) -> Self {
        Self { values: variables.iter().copied().zip(values.iter().copied()).collect(), results: FxHashMap::default() }
    }

    fn of(&mut self, terms: &mut Terms, term: Term) -> Result<Term, Cause> {
        if !terms.is_open(term) {
            return Ok(term);
        }
        if let Some(known) = self.results.get(&term) {
            return known.ok_or_else(|| {
                format!("no rule covers a cyclic value, and `{}` depends on itself", terms.describe(term))
            });
        }
        self.results.insert(term, None);
        let inside = self.values.get(&term).map_or_else(|| terms.inside(term).to_vec(), |&value| vec![value]);
        let mut parts = deeper(|| inside.into_iter().map(|part| self.of(terms, part)).collect::<Result<Vec<_>, _>>())?;
        // A primitive name stays, and is joined by the instance of what it is told to be.
        parts.extend(matches!(terms.meaning(term), Meaning::OpenPrimitive(_)).then_some(term));
        let result =
            if let Node::Some(role, _) = *terms.node(term) { terms.some(role, parts[0]) } else { terms.meet(parts) };
        self.results.insert(term, Some(result));
        Ok(result)
    }
}

/// The variables and the names that depend on them, as far as a unifier must leave them satisfiable.
pub(crate) fn guarded_names(Context { model, signature, .. }: &mut Context) -> Vec<Term> {
    let names = signature.open_names.iter().copied().filter(|_| signature.has_nothing);
    names.filter(|&name| model.terms.is_variable(name) || model.is_satisfiable(name)).collect()
}

/// Returns the values with no variable left.
pub(crate) fn check_list(context: &mut Context, unifiers: &[Vec<Term>]) -> Result<Vec<Vec<Term>>, Cause> {
    require(context.setting != Setting::WithoutTop, || "no rule covers a list of unifiers without top")?;
    require(!unifiers.is_empty(), || "the list has no unifier")?;
    let terms = &context.model.terms;
    let inside = terms.visit(unifiers.iter().flatten().copied(), &mut FxHashSet::default());
    let is_new = |&term: &Term| matches!(terms.node(term), Node::Foreign(_) | Node::Filler(..));
    require(!inside.iter().any(is_new), || "a listed value has a name that the theory lacks")?;
    let mut guarded = guarded_names(context);
    for goal in context.goals.clone().into_iter().filter(|goal| !goal.relation.is_negative()) {
        if context.signature.has_nothing && context.guards(goal.left, goal.right) {
            guarded.extend([goal.left, goal.right]);
        }
    }
    let check = |(number, values): (usize, &Vec<Term>)| {
        check_unifier(context, &guarded, values).map_err(|cause| format!("unifier {number}: {cause}"))
    };
    let listed = (1..).zip(unifiers).map(check).collect::<Result<Vec<_>, _>>()?;
    check_incomparable(&mut context.model, &listed).map(|()| listed)
}

fn check_unifier(context: &mut Context, guarded: &[Term], values: &[Term]) -> Result<Vec<Term>, Cause> {
    let Context { model, goals, variables, .. } = context;
    let mut instance = Instance::new(variables, values);
    for goal in goals {
        let mut holds = true;
        for (lower, upper) in goal.inclusions() {
            let (lower, upper) = (instance.of(&mut model.terms, lower)?, instance.of(&mut model.terms, upper)?);
            holds &= model.entails(lower, upper);
        }
        let [left, right] = [goal.left, goal.right].map(|side| move |terms: &Terms| terms.describe(side));
        let cause = || format!("it fails the goal on `{}` and `{}`", left(&model.terms), right(&model.terms));
        require(holds != goal.relation.is_negative(), cause)?;
    }
    for &term in guarded {
        let own = instance.of(&mut model.terms, term)?;
        require(model.is_satisfiable(own), || format!("it makes `{}` unsatisfiable", model.terms.describe(term)))?;
    }
    variables.iter().map(|&variable| instance.of(&mut model.terms, variable)).collect()
}

/// A long list has few values for each variable. So this compares those, and intersects sets of unifiers as bits.
fn check_incomparable(model: &mut Model, listed: &[Vec<Term>]) -> Result<(), Cause> {
    let (words, mut above) = (listed.len().div_ceil(64), FxHashMap::<(usize, Term), Vec<u64>>::default());
    for (position, values) in listed.iter().enumerate().filter(|_| listed.len() > 1) {
        let mut rivals = vec![u64::MAX; words];
        rivals[position / 64] ^= 1 << (position % 64);
        for (column, &value) in values.iter().enumerate() {
            let having = above.entry((column, value)).or_insert_with(|| {
                let mut bit = |other: &Vec<Term>| u64::from(model.entails(value, other[column]));
                listed
                    .chunks(64)
                    .map(|chunk| chunk.iter().rev().fold(0, |word, other| word << 1 | bit(other)))
                    .collect()
            });
            rivals.iter_mut().zip(having).for_each(|(rivals, having)| *rivals &= *having);
        }
        if let Some(word) = rivals.iter().position(|&word| word != 0) {
            let rival = 64 * word + rivals[word].trailing_zeros() as usize;
            return Err(format!("unifier {} is below unifier {}", position + 1, rival + 1));
        }
    }
    Ok(())
}
