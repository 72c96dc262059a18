//! Finding a finding by its id, however low it ranks now. So an id from an earlier report still works.

use rayon::prelude::*;

use super::differences::Mismatch;
use super::fingerprint::finding_id;
use super::leads::choices;
use super::proposal;
use super::survey::Survey;
use crate::term::Bindings;

impl Survey<'_> {
    /// The problems whose unifier may have one of these ids.
    pub fn problems_with_ids(&self, ids: &[String]) -> Vec<Vec<Mismatch>> {
        let catalog = &self.catalog;
        let id = |mismatches: &[Mismatch]| {
            let is_class = |mismatch: &&Mismatch| mismatch.as_pair(catalog).is_some();
            let values: Bindings =
                mismatches.iter().filter(is_class).map(|one| (one.variable, one.opposite[0])).collect();
            finding_id(mismatches.iter().map(|Mismatch { variable, opposite }| {
                let atoms = opposite.iter().map(|&atom| catalog.instance_fingerprint(atom, &values));
                [catalog.fingerprint(*variable), atoms.fold(0, u64::wrapping_add)]
            }))
        };
        let of_definitions =
            self.compared.par_iter().filter_map(|&entries| choices(catalog, entries)).flat_map_iter(|found| {
                found.1.iter().fold(vec![Vec::new()], |ways: Vec<Vec<Mismatch>>, choice| {
                    ways.iter()
                        .flat_map(|way| choice.iter().map(|one| [&way[..], std::slice::from_ref(one)].concat()))
                        .collect()
                })
            });
        let mut problems: Vec<_> = of_definitions.filter(|mismatches| ids.contains(&id(mismatches))).collect();
        problems.iter_mut().for_each(|mismatches| mismatches.sort());
        let pairs = self.candidates.iter().filter(|&&pair| ids.contains(&proposal::id(catalog, &[pair])));
        problems.extend(pairs.map(|&pair| vec![Mismatch::merging(catalog, pair)]));
        problems
    }
}
