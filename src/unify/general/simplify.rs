//! The rules that leave no choice, and the ways for a goal that does.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Names;
use super::state::{Inclusion, State};
use crate::limits::{Reason, deeper};
use crate::term::{Atom, TermId, TermMap, TermSet, Terms};
use crate::unify::request::Task;

/// One way for `s ⊑ a` to hold, where the atom a is no variable.
#[derive(Clone, Copy)]
pub(super) enum Way {
    /// This atom of s is below a.
    Decomposition(TermId),
    /// This variable of s gains a.
    Assignment(TermId),
}

/// The sides of a subsumption on which variables can still change.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Open {
    Lower,
    Upper,
    Both,
}

/// A quick test that rules out most subsumptions that no substitution makes true.
#[derive(Default)]
pub(super) struct Outlooks(FxHashMap<(TermId, TermId, Open), bool>);

impl Outlooks {
    pub fn may_hold(&mut self, terms: &Terms, names: &Names, (lower, upper): Inclusion, open: Open) -> bool {
        let own = terms.conjuncts(lower);
        if lower == upper || (open != Open::Upper && own.iter().any(|&atom| names.is_variable(atom))) {
            return true;
        }
        let is_met =
            |atom: &TermId| own.binary_search(atom).is_ok() || (open != Open::Lower && names.is_variable(*atom));
        let missing = || terms.conjuncts(upper).iter().filter(|&atom| !is_met(atom));
        if missing().any(|&atom| terms.as_apply(atom).is_none()) {
            return false;
        }
        if let Some(&known) = self.0.get(&(lower, upper, open)) {
            return known;
        }
        let may_hold = missing().all(|&atom| {
            let mut fillers = own.iter().filter_map(|&other| fillers(terms, other, atom));
            fillers.any(|fillers| deeper(|| self.may_hold(terms, names, fillers, open)))
        });
        self.0.insert((lower, upper, open), may_hold);
        may_hold
    }
}

/// The fillers of two atoms with one operator.
fn fillers(terms: &Terms, lower: TermId, upper: TermId) -> Option<Inclusion> {
    let ((role, lower), (other, upper)) = terms.as_apply(lower).zip(terms.as_apply(upper))?;
    (role == other).then_some((lower, upper))
}

/// The goals that hold exactly if the atom `lower` is below the atom `upper`, which has the same operator.
pub(super) fn decompose(terms: &Terms, lower: TermId, upper: TermId) -> impl Iterator<Item = Inclusion> + use<> {
    let is_free = terms.is_free_atom(upper);
    fillers(terms, lower, upper)
        .into_iter()
        .flat_map(move |(one, other)| [(one, other), (other, one)].into_iter().take(1 + usize::from(is_free)))
}

pub(super) fn ways(terms: &Terms, names: &Names, outlooks: &mut Outlooks, (lower, atom): Inclusion) -> Vec<Way> {
    let mut inside = None;
    let way = |&own: &TermId| match terms.atom(own)? {
        // No term is below an atom that has it inside.
        Atom::Constant(_) if names.is_variable(own) => {
            let inside = inside.get_or_insert_with(|| names.variables_in(terms, [atom]));
            inside.binary_search(&own).is_err().then_some(Way::Assignment(own))
        }
        Atom::Variable | Atom::Constant(_) => None,
        Atom::Existential(..) => {
            let is_open =
                fillers(terms, own, atom).is_some_and(|fillers| outlooks.may_hold(terms, names, fillers, Open::Both));
            is_open.then_some(Way::Decomposition(own))
        }
    };
    terms.conjuncts(lower).iter().filter_map(way).collect()
}

/// Leaves only goals with one atom on the right, which is a variable or has two ways at least. Returns false if a goal
/// can never hold.
pub(super) fn simplify(
    state: &mut State,
    terms: &mut Terms,
    names: &Names,
    outlooks: &mut Outlooks,
    task: &Task,
) -> Result<bool, Reason> {
    loop {
        let (mut pending, mut seen, mut forced) = (std::mem::take(&mut state.goals), FxHashSet::default(), Vec::new());
        while let Some((lower, upper)) = pending.pop() {
            task.budget.check()?;
            for atom in terms.conjuncts(upper).to_vec() {
                if !seen.insert((lower, atom)) || terms.is_below(lower, atom) {
                    continue;
                }
                match (!names.is_variable(atom)).then(|| ways(terms, names, outlooks, (lower, atom))).as_deref() {
                    Some([]) => {
                        names.note(task.trace.as_ref(), terms, "fail: {} <= {} has no way to hold", &[lower, atom]);
                        return Ok(false);
                    }
                    Some(&[Way::Decomposition(own)]) => {
                        names.note(task.trace.as_ref(), terms, "Decomposition of {} <= {} by {}", &[lower, atom, own]);
                        pending.extend(decompose(terms, own, atom));
                        continue;
                    }
                    Some(&[Way::Assignment(variable)]) => forced.push((variable, atom)),
                    _ => {}
                }
                state.goals.push((lower, atom));
            }
        }
        state.goals.sort_unstable();
        let mut substitution = independent(terms, names, equations(state, terms, names, &seen));
        substitution
            .iter()
            .for_each(|&(name, value)| names.note(task.trace.as_ref(), terms, "Equation: {} := {}", &[name, value]));
        if substitution.is_empty() {
            substitution = gains(terms, names, forced, task);
        }
        if substitution.is_empty() {
            return Ok(true);
        }
        state.substitute(terms, substitution);
    }
}

/// The variables X with a goal `s ⊑ X` whose converse is `required` too, each with its s.
fn equations(state: &State, terms: &Terms, names: &Names, required: &FxHashSet<Inclusion>) -> Vec<(TermId, TermId)> {
    let mut taken = TermSet::default();
    let is_equation = |&&(lower, variable): &&Inclusion| {
        names.is_variable(variable)
            && terms.conjuncts(lower).iter().all(|&atom| required.contains(&(variable, atom)))
            && taken.insert(variable)
    };
    state.goals.iter().filter(is_equation).map(|&(lower, variable)| (variable, lower)).collect()
}

/// `X := X ⊓ a` for some of the `forced` pairs of a variable and an atom.
fn gains(terms: &mut Terms, names: &Names, forced: Vec<(TermId, TermId)>, task: &Task) -> Vec<(TermId, TermId)> {
    let mut parts = TermMap::<Vec<TermId>>::default();
    for (variable, atom) in independent(terms, names, forced) {
        names.note(task.trace.as_ref(), terms, "Assignment: {} gains {}", &[variable, atom]);
        parts.get_or_insert_with(variable, || vec![variable]).push(names.completed(atom));
    }
    parts.iter().map(|(variable, parts)| (variable, terms.meet(parts))).collect()
}

/// Those of `entries` that can be applied at once, because no term among them has a variable among them.
fn independent(terms: &Terms, names: &Names, mut entries: Vec<(TermId, TermId)>) -> Vec<(TermId, TermId)> {
    let (mut changed, mut used) = (TermSet::default(), TermSet::default());
    entries.retain(|&(variable, term)| {
        let inside = (!used.contains(&variable)).then(|| names.variables_in(terms, [term]));
        let Some(inside) = inside.filter(|inside| inside.iter().all(|own| *own != variable && !changed.contains(own)))
        else {
            return false;
        };
        inside.into_iter().for_each(|own| _ = used.insert(own));
        changed.insert(variable);
        true
    });
    entries
}
