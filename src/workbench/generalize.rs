//! The search for strictly more general unifiers, which gives the endless chain behind type zero (section 4).

use std::collections::BTreeSet;

use super::workspace::{Values, Workspace, or_skip};
use crate::error::{Error, Result};
use crate::syntax::Relation;
use crate::term::{Role, TermId};
use crate::theory::{Goal, Theory, Unifier};
use crate::unify::{Options, Request};

/// At most this many places of one value are tried, and this many unifiers for each.
const MAX_PLACES: usize = 200;
const UNIFIERS_PER_PLACE: usize = 8;

impl Theory {
    /// A unifier of which `unifier` is a strict instance, or `None` if the search finds none. That is no proof that
    /// there is none.
    ///
    /// It puts a fresh variable in place of a subterm, or adds one at some place of a value and mends the goals.
    pub fn generalize(&self, unifier: &Unifier, options: &Options) -> Result<Option<Unifier>> {
        self.require_standard("the instantiation preorder")?;
        self.require_unrestricted("a chain of more general unifiers")?;
        if let Some(whole) = self.whole() {
            return whole.generalize(unifier, options);
        }
        let mut workspace = Workspace::new(self, options);
        let values = workspace.read_apart(unifier)?;
        if let Some(fault) = workspace.fault(&values)? {
            return Err(Error::invalid(format!("the start is no unifier: {fault}")));
        }
        let taken = [workspace.parameters(&values), self.variables.clone()].concat();
        let fresh = workspace.fresh_names("_", 1, &taken)[0];
        let found = match workspace.by_abstraction(&values, fresh)? {
            None => workspace.by_extension(&values, fresh)?,
            found => found,
        };
        Ok(found.map(|values| workspace.spell(&self.variables, &values)))
    }
}

impl Workspace {
    fn is_step(&mut self, general: &[TermId], special: &[TermId]) -> Result<bool> {
        let mut test = || {
            Ok(general != special
                && self.fault(general)?.is_none()
                && self.matcher(general, special)?.is_some()
                && self.matcher(special, general)?.is_none())
        };
        or_skip(test())
    }

    /// Replaces a subterm everywhere, or in one value.
    fn by_abstraction(&mut self, values: &[TermId], fresh: TermId) -> Result<Option<Values>> {
        let subterms = self.theory.background.terms.subterms(values.iter().copied());
        for &subterm in subterms.iter().rev().take(MAX_PLACES) {
            let everywhere = self.replace(values, &[subterm], &[fresh]);
            let changed = (0..values.len()).filter(|&position| everywhere[position] != values[position]);
            let singly = changed.map(|position| {
                [&values[..position], &everywhere[position..=position], &values[position + 1..]].concat()
            });
            for candidate in std::iter::once(everywhere.clone()).chain(singly) {
                if self.is_step(&candidate, values)? {
                    return Ok(Some(candidate));
                }
            }
        }
        Ok(None)
    }

    /// Solves the goals again, below `values` and with the fresh variable as a constant at one place.
    fn by_extension(&mut self, values: &[TermId], fresh: TermId) -> Result<Option<Values>> {
        let variables = self.theory.variables.clone();
        let parameters: Vec<TermId> =
            self.parameters(values).into_iter().filter(|name| variables.contains(name)).collect();
        let taken = [self.parameters(values), variables.clone(), vec![fresh]].concat();
        let constants = self.fresh_names("_", parameters.len(), &taken);
        let bounds = self.replace(values, &parameters, &constants);
        let mut goals = self.theory.goals.clone();
        goals.extend(variables.iter().zip(&bounds).map(|(&name, &value)| Goal::new(name, Relation::Below, value)));
        for (&variable, &value) in variables.iter().zip(values) {
            for path in self.paths(value) {
                let terms = &mut self.theory.background.terms;
                let place = path.iter().rev().fold(fresh, |filler, &role| terms.apply(role, filler));
                let goals = [&goals[..], &[Goal::new(variable, Relation::Below, place)]].concat();
                for candidate in or_skip(self.solve(&variables, &goals, Request::First(UNIFIERS_PER_PLACE)))? {
                    if self.is_step(&candidate, values)? {
                        return Ok(Some(candidate));
                    }
                }
            }
        }
        Ok(None)
    }

    /// The sequences of operators that lead into `term`.
    fn paths(&self, term: TermId) -> BTreeSet<Vec<Role>> {
        let terms = &self.theory.background.terms;
        let mut places = vec![(Vec::new(), term)];
        for next in 0..MAX_PLACES {
            let Some((path, term)) = places.get(next).cloned() else { break };
            let edges = terms.conjuncts(term).iter().filter_map(|&atom| terms.as_apply(atom));
            places.extend(edges.map(|(role, filler)| ([&path[..], &[role]].concat(), filler)));
        }
        places.into_iter().take(MAX_PLACES).map(|(path, _)| path).collect()
    }
}
