//! The lowest solution of goals `s ⊑ Y`, where each variable lies above a ground term.

use rustc_hash::FxHashMap;

use super::names::Names;
use super::state::State;
use crate::limits::{Budget, Reason, deeper};
use crate::term::{Bindings, TermId, Terms};

/// Each variable starts at its first lower bound that is known, and rises until it is above all of them.
pub(super) fn lowest_values(
    state: &State,
    terms: &mut Terms,
    names: &Names,
    budget: &Budget,
) -> Result<Vec<TermId>, Reason> {
    let (mut values, mut joins, mut has_risen) = (Bindings::default(), FxHashMap::default(), true);
    while std::mem::take(&mut has_risen) {
        for &(lower, variable) in &state.goals {
            let known = names.variables_in(terms, [lower]).into_iter().map(|own| Some((own, *values.get(&own)?)));
            let Some(known) = known.collect() else { continue };
            let (bound, before) = (terms.replace(&[lower], known)[0], values.get(&variable).copied());
            let after = join(terms, &mut joins, before.unwrap_or(bound), bound, budget)?;
            has_risen |= before != Some(after);
            values.insert(variable, after);
        }
    }
    Ok(terms.replace(&state.values, values))
}

/// The least common subsumer of two ground terms.
fn join(
    terms: &mut Terms,
    known: &mut FxHashMap<(TermId, TermId), TermId>,
    one: TermId,
    other: TermId,
    budget: &Budget,
) -> Result<TermId, Reason> {
    if let Some(&join) = known.get(&(one, other)).or((one == other).then_some(&one)) {
        return Ok(join);
    }
    let (mut parts, others) = (Vec::new(), terms.conjuncts(other).to_vec());
    for atom in terms.conjuncts(one).to_vec() {
        budget.check()?;
        if others.binary_search(&atom).is_ok() {
            parts.push(atom);
        } else if let Some((role, filler)) = terms.as_apply(atom) {
            let alike =
                Vec::from_iter(others.iter().filter_map(|&own| terms.as_apply(own)).filter(|own| own.0 == role));
            for (_, inner) in alike {
                let common = deeper(|| join(terms, known, filler, inner, budget))?;
                parts.push(terms.apply(role, common));
            }
        }
    }
    Ok(*known.entry((one, other)).or_insert(terms.meet(&parts)))
}
