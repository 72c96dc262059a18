//! Which of the axioms that were left out can bear on the goals.

use rustc_hash::FxHashSet;

use super::scope::are_bounded;
use crate::ontology::{Ontology, Site};
use crate::reasoner::{Axiom, Member, ModuleIndex, Tbox};
use crate::term::{Role, TermId};
use crate::theory::{Goal, Theory};

/// An axiom that a verdict does not take into account in full, though it might change it.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct LeftOut {
    /// Its kind, such as `InverseObjectProperties`.
    pub kind: String,
    /// Its file and line.
    #[serde(serialize_with = "crate::error::serialize_location")]
    pub place: Option<(String, usize)>,
}

impl Theory {
    /// The axioms that [`Theory::unify`] does not use in full and that can bear on the goals.
    ///
    /// An axiom can bear on them if it would be in their module. The others change no answer.
    pub fn left_out(&self) -> Vec<LeftOut> {
        let lacks_nothing = |part: &Ontology| part.provenance.omissions.is_empty();
        if self.plain_ontology().is_some_and(lacks_nothing) && lacks_nothing(&self.background) {
            return Vec::new();
        }
        if let Some(whole) = self.whole() {
            return whole.left_out();
        }
        let (terms, omissions) = (&self.background.terms, &self.background.provenance.omissions);
        if omissions.is_empty() && !terms.has_global_vocabulary() {
            return Vec::new();
        }
        // An inclusion from each premise to the whole signature stands in for an axiom.
        let (mut tbox, mut owners) = (self.background.tbox.clone(), Vec::new());
        let used = tbox.axioms.len();
        for (number, omission) in omissions.iter().enumerate() {
            tbox.axioms.extend(omission.premises.iter().map(|&premise| Axiom::Inclusion(premise, omission.signature)));
            owners.resize(tbox.axioms.len() - used, number);
        }
        let (mut module, mut numbers) = (Vec::new(), Vec::new());
        for member in ModuleIndex::new(terms, &tbox).members(terms, self.seeds(&tbox)) {
            match member {
                Member::Axiom(position) if position < used => module.push(tbox.axioms[position]),
                Member::Axiom(position) => numbers.push(owners[position - used]),
                Member::RoleAxiom(_) => {}
            }
        }
        numbers.dedup();
        let omitted = numbers.into_iter().map(|number| &omissions[number]);
        let omitted = omitted.map(|omission| self.describe(&omission.kind, omission.is_classified, omission.site));
        omitted.chain(self.ranges_on_individuals(&module).map(|site| self.describe("range", true, site))).collect()
    }

    /// The terms whose module has all that the goals depend on.
    fn seeds(&self, tbox: &Tbox) -> Vec<TermId> {
        let (terms, variables) = (&self.background.terms, FxHashSet::from_iter(self.variables.iter().copied()));
        // What follows depends on the left sides, and on the values. A value with a lower bound has only that one's names.
        let inclusions = self.goals.iter().flat_map(|goal| goal.axiom().inclusions());
        let mut seeds: Vec<TermId> =
            inclusions.map(|(sub, sup)| if variables.contains(&sub) { sup } else { sub }).collect();
        let sides = || self.goals.iter().flat_map(Goal::sides);
        if !are_bounded(terms, &variables, &self.goals) {
            seeds.extend(sides().chain(tbox.leading_to(terms, sides()).sides()));
        }
        // The top property looks at the individuals too.
        let is_universal = |&term: &TermId| terms.as_apply(term).is_some_and(|(role, _)| role == Role::UNIVERSAL);
        let all = if terms.has_global_vocabulary() { terms.subterms(tbox.sides().chain(sides())) } else { Vec::new() };
        if all.iter().any(is_universal) {
            seeds.extend(all.into_iter().filter(|term| is_universal(term) || terms.is_individual(*term)));
        }
        seeds
    }

    /// The ranges in `module`, if a goal or a class has an individual. Along one link it would gain them for all others.
    fn ranges_on_individuals(&self, module: &[Axiom]) -> impl Iterator<Item = Site> {
        let terms = &self.background.terms;
        let of_classes = module.iter().map(|axiom| axiom.sides()).filter(|sides| !terms.is_individual(sides[0]));
        let reached = terms.subterms(of_classes.flatten().chain(self.goals.iter().flat_map(Goal::sides)));
        let has_individual = reached.into_iter().any(|term| terms.is_individual(term));
        let ranges: FxHashSet<Axiom> =
            module.iter().copied().filter(|axiom| has_individual && axiom.as_range(terms).is_some()).collect();
        self.background.provenance.axioms.iter().filter(move |(axiom, _)| ranges.contains(axiom)).map(|entry| entry.1)
    }

    fn describe(&self, kind: &str, is_used_in_part: bool, site: Site) -> LeftOut {
        let in_an_ontology = self.background.provenance.locate(site).map(|(file, line)| (file.to_owned(), line));
        LeftOut {
            kind: format!("{kind}{}", if is_used_in_part { ", used in part" } else { "" }),
            place: in_an_ontology.or_else(|| self.locate_statement(site)),
        }
    }
}
