//! Short forms of ground values under axioms.

use std::cmp::Reverse;
use std::sync::Arc;

use crate::reasoner::{Axiom, Reasoner, Tbox};
use crate::subset::minimal_subset;
use crate::syntax::Setting;
use crate::term::{Bindings, Groundness, TermId, TermMap, Terms, Units};
use crate::unify::problem::Problem;

/// Wider values are left as they are, because the search for needless conjuncts is quadratic.
const MAX_SHORTENED_WIDTH: usize = 200;

pub(super) struct Shortener {
    /// For the axioms without variables.
    reasoner: Reasoner,
    /// Only the ground atoms of a value are shortened. These two tell which they are.
    definitions: Arc<Bindings>,
    groundness: Groundness,
    results: TermMap<TermId>,
    /// It is there if no value may have the unit.
    units: Option<Units>,
}

impl Shortener {
    pub fn new(Problem { terms, tbox, variables, background, setting, .. }: &Problem) -> Self {
        let (definitions, mut groundness) = (background.definitions().clone(), Groundness::new(variables));
        let is_ground =
            |axiom: &Axiom| axiom.sides().into_iter().all(|side| groundness.is_ground(terms, &definitions, side));
        let ground =
            Tbox { axioms: tbox.axioms.iter().copied().filter(is_ground).collect(), roles: tbox.roles.clone() };
        let units = (*setting == Setting::WithoutTop).then(Units::default);
        Self { units, reasoner: Reasoner::new(terms, &ground), definitions, groundness, results: TermMap::default() }
    }

    /// An equivalent term whose ground part has no needless conjunct, in named classes where they can say it.
    pub fn shorten(&mut self, terms: &mut Terms, value: TermId) -> TermId {
        if terms.as_name(value).is_some() || terms.conjuncts(value).len() > MAX_SHORTENED_WIDTH {
            return value;
        }
        if let Some(&known) = self.results.get(&value) {
            return known;
        }
        let (ground, mut parts): (Vec<TermId>, Vec<TermId>) =
            terms.conjuncts(value).iter().partition(|&&atom| self.groundness.is_ground(terms, &self.definitions, atom));
        let ground = terms.meet(&ground);
        parts.append(&mut self.needed_atoms(terms, ground));
        let short = terms.meet(&parts);
        let is_barred = self.units.as_mut().is_some_and(|units| units.occur_in(terms, &self.definitions, short));
        *self.results.get_or_insert_with(value, || if is_barred { value } else { short })
    }

    fn needed_atoms(&mut self, terms: &mut Terms, value: TermId) -> Vec<TermId> {
        let reasoner = &mut self.reasoner;
        let own_names = terms.conjuncts(value).iter().filter(|&&atom| terms.as_name(atom).is_some());
        let own_names: Vec<_> = own_names.map(|&name| reasoner.context(terms, name)).collect();
        let context = reasoner.context(terms, value);
        // A name can stand in for conjuncts only if it implies something, and says more than one of them.
        let is_useful = |&name: &TermId| {
            terms.as_name(name).is_some()
                && reasoner.has_consequences(terms, name)
                && !own_names.iter().any(|&own| reasoner.has_derived(own, name))
        };
        let mut atoms: Vec<TermId> = reasoner.derived(context).filter(is_useful).collect();
        if atoms.len() > MAX_SHORTENED_WIDTH {
            atoms.clear();
        }
        atoms.extend(terms.conjuncts(value));
        atoms.sort_unstable();
        atoms.dedup();
        // Later atoms are dropped first, so specific names lead.
        atoms.sort_by_cached_key(|&atom| {
            let context = reasoner.context(terms, atom);
            (terms.depth(atom), Reverse(reasoner.names_above(terms, context).count()))
        });
        // Most follow from a single earlier one, which takes no new term to see.
        let mut kept = Vec::new();
        for atom in atoms {
            if !kept.iter().any(|&earlier| reasoner.entails(terms, earlier, atom)) {
                kept.push(atom);
            }
        }
        let Ok(needed) = minimal_subset(&kept, |kept| {
            let kept = terms.meet(kept);
            Ok::<_, std::convert::Infallible>(reasoner.entails(terms, kept, value))
        });
        needed
    }
}
