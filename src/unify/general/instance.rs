//! Whether one substitution is an instance of another.

use rustc_hash::FxHashMap;

use super::Decide;
use super::names::Names;
use super::simplify::{Open, Outlooks};
use crate::error::Result;
use crate::graph::has_full_matching;
use crate::limits::deeper;
use crate::ontology::Kind;
use crate::reasoner::Tbox;
use crate::syntax::{Form, Relation};
use crate::term::{Name, TermId, Terms};
use crate::theory::Goal;
use crate::unify::problem::Problem;
use crate::unify::request::{Status, Task};

pub(super) struct Matcher<'a, 'b> {
    pub terms: &'a mut Terms,
    pub names: &'a mut Names,
    pub outlooks: &'a mut Outlooks,
    /// The answers of the quick test so far.
    pub shapes: &'a mut FxHashMap<(TermId, TermId), bool>,
    pub decide: Decide,
    pub task: &'a Task<'b>,
}

impl Matcher<'_, '_> {
    /// Whether some substitution turns `pattern` into `target`, whose own variables count as constants.
    pub fn matches(&mut self, pattern: &[TermId], target: &[TermId]) -> Result<bool> {
        if pattern == target {
            return Ok(true);
        }
        if !pattern.iter().zip(target).all(|(&own, &other)| self.may_match(own, other)) {
            return Ok(false);
        }
        let atoms = pattern.iter().flat_map(|&value| self.terms.conjuncts(value));
        if atoms.copied().all(|atom| self.names.is_variable(atom) || self.names.is_ground(self.terms, atom)) {
            return Ok(self.matches_at_the_top(pattern, target));
        }
        let parameters = self.names.variables_in(self.terms, pattern.iter().copied());
        // No theory can spell these names, so the target has none of them.
        let apart = (0..parameters.len())
            .map(|number| self.names.signature.intern(Kind::Class, Form::Word, &format!("\0{number}")));
        let apart: Vec<TermId> = apart.map(|number| self.terms.name(Name(number))).collect();
        let pattern = self.terms.replace(pattern, parameters.into_iter().zip(apart.iter().copied()).collect());
        let goals =
            Vec::from_iter(pattern.iter().zip(target).map(|(&left, &right)| Goal::new(left, Relation::Equal, right)));
        Ok((self.decide)(&mut Problem::copied(self.terms, &Tbox::default(), &apart, &goals, &[]), self.task)?
            == Status::Unifiable)
    }

    /// A quick test that spares the decision procedure most pairs, and above all those that are pigeonhole problems.
    fn may_match(&mut self, pattern: TermId, target: TermId) -> bool {
        if let Some(&known) = self.shapes.get(&(pattern, target)) {
            return known;
        }
        let may_match = self.outlooks.may_hold(self.terms, self.names, (target, pattern), Open::Upper)
            && self.outlooks.may_hold(self.terms, self.names, (pattern, target), Open::Lower)
            && self.has_enough_atoms(pattern, target);
        *self.shapes.entry((pattern, target)).or_insert(may_match)
    }

    /// With no variable at the top of `pattern`, each atom of `target` must be the instance of an atom of its own.
    fn has_enough_atoms(&mut self, pattern: TermId, target: TermId) -> bool {
        let (own, wanted) = (self.terms.conjuncts(pattern).to_vec(), self.terms.conjuncts(target).to_vec());
        if own.iter().any(|&atom| self.names.is_variable(atom)) {
            return true;
        }
        let mut fits = |own: TermId, atom: TermId| match self.terms.as_apply(own).zip(self.terms.as_apply(atom)) {
            Some(((role, filler), (other, wanted))) => role == other && deeper(|| self.may_match(filler, wanted)),
            None => own == atom,
        };
        let candidates =
            wanted.iter().map(|&atom| (0..own.len()).filter(|&position| fits(own[position], atom)).collect());
        has_full_matching(&candidates.collect::<Vec<_>>(), own.len())
    }

    /// With its variables all at the top, each may as well take every atom that all of its targets are below.
    fn matches_at_the_top(&mut self, pattern: &[TermId], target: &[TermId]) -> bool {
        let Self { terms, names, .. } = self;
        pattern.iter().zip(target).all(|(&own, &wanted)| {
            let (variables, ground): (Vec<TermId>, Vec<TermId>) =
                terms.conjuncts(own).iter().partition(|&&atom| names.is_variable(atom));
            let ground = terms.meet(&ground);
            terms.is_below(wanted, ground)
                && terms.conjuncts(wanted).to_vec().into_iter().all(|atom| {
                    terms.is_below(ground, atom)
                        || variables.iter().any(|variable| {
                            pattern.iter().zip(target).all(|(&other, &its_target)| {
                                terms.conjuncts(other).binary_search(variable).is_err()
                                    || terms.is_below(its_target, atom)
                            })
                        })
                })
        })
    }

    /// An equally general substitution, without the variables that it can do without.
    pub fn without_needless_variables(&mut self, mut values: Vec<TermId>) -> Result<Vec<TermId>> {
        /// Each takes a test, so a substitution with more keeps them all.
        const MAX_VARIABLES: usize = 12;
        let variables = self.names.variables_in(self.terms, values.iter().copied());
        for &variable in variables.iter().rev().filter(|_| variables.len() <= MAX_VARIABLES) {
            let fewer = self.terms.replace(&values, [(variable, Terms::top())].into_iter().collect());
            if self.matches(&fewer, &values)? {
                values = fewer;
            }
        }
        Ok(values)
    }
}
