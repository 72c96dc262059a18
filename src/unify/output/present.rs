//! Values as people like to read them: small ones written in place, and defined names folded back.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::shorten::Shortener;
use crate::error::{Error, Result};
use crate::limits::{MAX_EXPANDED_SIZE, MAX_NESTING, deeper};
use crate::ontology::Signature;
use crate::term::{Bindings, Evaluator, Groundness, TermId, Terms};
use crate::theory::Unifier;
use crate::unify::problem::Problem;
use crate::unify::request::Options;

/// A variable's value is written in place of the variable if it is ground and has at most this many symbols.
const MAX_INLINED_SIZE: usize = 24;

pub(in crate::unify) struct Presenter {
    groundness: Groundness,
    /// The ground full definitions, as name and body. Each is listed under its last atom and its defined ones, since it
    /// must be tested again whenever one of those is folded.
    folds: FxHashMap<TermId, Vec<(TermId, TermId)>>,
    evaluator: Evaluator,
    /// If the background is no terminology.
    shortener: Option<Shortener>,
}

impl Presenter {
    pub fn new(problem: &Problem) -> Self {
        let shortener = problem.terminology().is_none().then(|| Shortener::new(problem));
        let (terms, terminology) = (&problem.terms, problem.terminology().cloned().unwrap_or_default());
        let mut through_definitions = Groundness::new(&problem.variables);
        let mut folds = FxHashMap::<_, Vec<_>>::default();
        let full = problem.tbox.axioms.iter().filter(|axiom| axiom.is_equivalence() && problem.terminology().is_some());
        for [name, body] in full.map(|axiom| axiom.sides()).filter(|[_, body]| terms.as_name(*body).is_none()) {
            if through_definitions.is_ground(terms, &terminology.definitions, name) {
                let atoms = terms.conjuncts(body);
                let keys = atoms
                    .iter()
                    .filter(|&atom| terminology.definitions.contains_key(atom) || atoms.last() == Some(atom));
                keys.for_each(|&key| folds.entry(key).or_default().push((name, body)));
            }
        }
        Self {
            groundness: Groundness::new(&problem.variables),
            folds,
            shortener,
            evaluator: Evaluator::new(terminology.definitions),
        }
    }

    /// Equivalent bindings for all variables. One that `raw` lacks is the unit.
    pub fn present(&mut self, problem: &mut Problem, raw: &Bindings) -> Bindings {
        let mut shown = Bindings::default();
        problem.variables.iter().map(|&name| (name, self.value(&mut problem.terms, raw, &mut shown, name))).collect()
    }

    /// `term` with small values in place. Of a variable, it is the value.
    fn value(&mut self, terms: &mut Terms, raw: &Bindings, shown: &mut Bindings, term: TermId) -> TermId {
        if self.groundness.is_ground(terms, &Bindings::default(), term) {
            return term;
        }
        if let Some(&known) = shown.get(&term) {
            return known;
        }
        let is_variable = self.groundness.is_variable(term);
        // Inside its own cyclic value, a variable stays as it is.
        shown.extend(is_variable.then_some((term, term)));
        let parts: SmallVec<[TermId; 4]> = terms.children(term).iter().chain(raw.get(&term)).copied().collect();
        let mut inline = |part| {
            let value = deeper(|| self.value(terms, raw, shown, part));
            let mut is_small = || {
                fits(terms, value, &mut { MAX_INLINED_SIZE })
                    && self.groundness.is_ground(terms, &Bindings::default(), value)
            };
            if is_small() || !self.groundness.is_variable(part) { value } else { part }
        };
        let parts: SmallVec<[TermId; 4]> = parts.into_iter().map(&mut inline).collect();
        let value = if is_variable {
            self.fold(terms, parts.first().copied().unwrap_or(Terms::top()))
        } else {
            terms.with_children(term, &parts)
        };
        shown.insert(term, value);
        value
    }

    /// Writes a defined name for conjuncts that make up its definition.
    fn fold(&mut self, terms: &mut Terms, value: TermId) -> TermId {
        if let Some(shortener) = &mut self.shortener {
            return shortener.shorten(terms, value);
        }
        if self.folds.is_empty() {
            return value;
        }
        let mut pending = terms.conjuncts(value).to_vec();
        let (mut present, mut covered) = (BTreeSet::from_iter(pending.iter().copied()), FxHashSet::default());
        let mut folded = Vec::new();
        while let Some(atom) = pending.pop() {
            for &(name, body) in self.folds.get(&atom).into_iter().flatten() {
                if terms.conjuncts(body).iter().all(|part| present.contains(part)) && present.insert(name) {
                    covered.extend(terms.conjuncts(body).iter().copied());
                    pending.push(name);
                    folded.push(name);
                }
            }
        }
        folded.retain(|name| !covered.contains(name));
        for &name in folded.iter().rev() {
            let meaning = self.evaluator.value(terms, name);
            let is_implied = folded.iter().filter(|&other| *other != name && !covered.contains(other)).any(|&other| {
                let other = self.evaluator.value(terms, other);
                terms.is_below(other, meaning)
            });
            covered.extend(is_implied.then_some(name));
        }
        terms.meet(&present.into_iter().filter(|atom| !covered.contains(atom)).collect::<Vec<_>>())
    }
}

/// Whether `term`, written out, has at most `room` symbols.
fn fits(terms: &Terms, term: TermId, room: &mut usize) -> bool {
    let Some(left) = room.checked_sub(usize::from(terms.is_atom(term) && !terms.is_tuple_part(term))) else {
        return false;
    };
    *room = left;
    terms.children(term).iter().all(|&child| fits(terms, child, room))
}

/// The unifier for users.
pub(crate) fn spell(
    signature: &Signature,
    problem: &mut Problem,
    bindings: &Bindings,
    options: &Options,
) -> Result<Unifier> {
    if options.expands {
        let values = expand(problem, bindings)?;
        return Ok(Unifier::written_out(signature, &problem.terms, &problem.variables, &values, options.naming));
    }
    let values: Vec<TermId> = problem.variables.iter().map(|name| bindings[name]).collect();
    Ok(Unifier::shared(signature, &problem.terms, &problem.variables, &values, options.naming))
}

/// The values with no variable and no fully defined name of a terminology in them.
fn expand(problem: &mut Problem, bindings: &Bindings) -> Result<Vec<TermId>> {
    let mut evaluator = Evaluator::new(problem.terminology().cloned().unwrap_or_default().definitions);
    evaluator.substitute(bindings.pairs());
    let terms = &mut problem.terms;
    if terms.find_cycle(bindings.keys(), |name| evaluator.binding(name)).is_some() {
        return Err(Error::invalid("a value depends on itself, so it cannot be written out"));
    }
    let values: Vec<TermId> = problem.variables.iter().map(|&name| evaluator.value(terms, name)).collect();
    let values = with_primitive_names(problem, &values, &mut evaluator);
    let size = problem.terms.expanded_size(&values);
    let depth = values.iter().map(|&value| problem.terms.depth(value)).max().unwrap_or(0);
    if size > MAX_EXPANDED_SIZE.into() || depth as usize > MAX_NESTING {
        return Err(Error::limit(format!(
            "written out, the unifier has {size} symbols and role depth {depth}; the limits are {MAX_EXPANDED_SIZE} \
             and {MAX_NESTING}. The shared form has no such limit"
        )));
    }
    Ok(values)
}

/// `values` with each marker replaced by its primitive name. `evaluator` writes such a name out.
pub(in crate::unify) fn with_primitive_names(
    problem: &mut Problem,
    values: &[TermId],
    evaluator: &mut Evaluator,
) -> Vec<TermId> {
    let (owners, terms) = (&problem.background.terminology.owners, &mut problem.terms);
    let mut written = Bindings::default();
    for term in terms.subterms(values.iter().copied()) {
        let mut parts = terms.children(term).to_vec();
        // A primitive name is written for its marker, and for all that it implies.
        for marker in parts
            .clone()
            .into_iter()
            .filter(|part| owners.contains_key(part) && !terms.is_atom(term))
            .collect::<Vec<_>>()
        {
            let meaning = evaluator.value(terms, owners[&marker]);
            parts.retain(|&part| part == marker || !terms.is_below(meaning, part));
        }
        let parts: Vec<TermId> = parts.iter().map(|part| written[part]).collect();
        written.insert(term, owners.get(&term).copied().unwrap_or_else(|| terms.with_children(term, &parts)));
    }
    values.iter().map(|value| written[value]).collect()
}
