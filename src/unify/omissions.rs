//! Which of the axioms that were left out can bear on the goals.

use rustc_hash::FxHashSet;

use super::scope::are_bounded;
use crate::ontology::Site;
use crate::reasoner::{Axiom, Member, ModuleIndex};
use crate::term::{Name, Node, Role, Sort, TermId};
use crate::theory::{Goal, Theory};

/// An axiom that a verdict does not take into account, though it might change it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LeftOut {
    /// Its kind, such as `InverseObjectProperties`.
    pub kind: String,
    /// Its file and line.
    pub place: Option<(String, usize)>,
}

impl Theory {
    /// The axioms that [`Theory::unify`] does not use in full and that can bear on the goals, in the order of the files.
    ///
    /// An axiom can bear on them if it would be in their module. The others change no answer.
    pub fn left_out(&self) -> Vec<LeftOut> {
        let (terms, provenance) = (&self.background.terms, &self.background.provenance);
        if provenance.omissions.is_empty() {
            return Vec::new();
        }
        // An inclusion from each premise to the whole signature stands in for an axiom.
        let (mut tbox, mut owners) = (self.background.tbox.clone(), Vec::new());
        let used = tbox.axioms.len();
        for (number, omission) in provenance.omissions.iter().enumerate() {
            tbox.axioms.extend(omission.premises.iter().map(|&premise| Axiom::Inclusion(premise, omission.signature)));
            owners.resize(tbox.axioms.len() - used, number);
        }
        // What follows depends on the left sides, and on the values. A value with a lower bound has only that one's names.
        let inclusions = self.goals.iter().flat_map(|goal| goal.axiom().inclusions());
        let variables: FxHashSet<TermId> = self.variables.iter().copied().collect();
        let mut seeds: Vec<TermId> =
            inclusions.map(|(sub, sup)| if variables.contains(&sub) { sup } else { sub }).collect();
        if !are_bounded(terms, &variables, &self.goals) {
            let sides = || self.goals.iter().flat_map(Goal::sides);
            seeds.extend(sides().chain(tbox.leading_to(terms, sides()).sides()));
        }
        // The top property looks at the individuals too.
        let is_universal = |term| matches!(terms.node(term), Node::Apply(Role::UNIVERSAL, _));
        let is_individual = |name: Name| matches!(name.sort(), Sort::Individual(_));
        if terms.has_global_vocabulary() {
            let all = terms.subterms(tbox.sides().chain(seeds.iter().copied()));
            if all.iter().any(|&term| is_universal(term)) {
                seeds.extend(
                    all.into_iter()
                        .filter(|&term| is_universal(term) || terms.as_name(term).is_some_and(is_individual)),
                );
            }
        }
        let members = ModuleIndex::new(terms, &tbox).members(terms, seeds).into_iter();
        let mut numbers: Vec<usize> = members
            .filter_map(|member| {
                if let Member::Axiom(position) = member { Some(owners[position.checked_sub(used)?]) } else { None }
            })
            .collect();
        numbers.dedup();
        let describe = |number: usize| {
            let omission = &provenance.omissions[number];
            let note = if omission.is_classified { ", used in part" } else { "" };
            LeftOut { kind: format!("{}{note}", omission.kind), place: self.locate_site(omission.site) }
        };
        numbers.into_iter().map(describe).collect()
    }

    fn locate_site(&self, site: Site) -> Option<(String, usize)> {
        let own = self.background.provenance.locate(site).map(|(file, line)| (file.to_owned(), line));
        own.or_else(|| self.locate_statement(site))
    }
}
