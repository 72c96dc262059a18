//! Adding axioms to an ontology, each with its site.

use super::provenance::Omission;
use super::vocabulary::OWL;
use super::{Kind, Ontology, Reach, Site};
use crate::error::{Error, Result};
use crate::reasoner::{
    Axiom, ListId, Listed, MAX_PAIRED_LIST, ModuleIndex, NOTHING, Reasoner, RoleAxiom, RoleHierarchy, SHORT_LIST, Tbox,
    global_consequences,
};
use crate::term::{Name, Role, TermId, Terms};

const RANGE_OF_A_CHAIN: &str = "range of a property chain";

impl Ontology {
    pub(crate) fn state(&mut self, axiom: Axiom) {
        self.tbox.axioms.push(axiom);
        self.provenance.axioms.push((axiom, self.provenance.site));
    }

    pub(crate) fn state_role(&mut self, axiom: RoleAxiom) {
        self.tbox.roles.push(axiom.clone());
        self.provenance.role_axioms.push((axiom, self.provenance.site));
    }

    /// States that all of `members` are equivalent, each to the first class among them if there is one.
    pub(super) fn add_equivalent(&mut self, members: &[TermId]) {
        let is_class = |&member: &TermId| self.terms.as_name(member).is_some_and(Name::is_class);
        let pivot = members.iter().position(is_class).unwrap_or(0);
        for position in (0..members.len()).filter(|&position| position != pivot) {
            self.state(Axiom::Equivalence(members[pivot], members[position]));
        }
    }

    pub(super) fn add_disjoint(&mut self, members: &[TermId]) {
        self.add_disjoint_unions(&members.iter().map(|&member| [member]).collect::<Vec<_>>())
    }

    /// Each member is the union of its terms.
    pub(super) fn add_disjoint_unions(&mut self, members: &[impl AsRef<[TermId]>]) {
        let list = ListId(self.provenance.lists.len() as u32);
        let listed = (0..)
            .zip(members)
            .flat_map(|(position, terms)| terms.as_ref().iter().map(move |&member| Listed { list, position, member }));
        let listed = Vec::from_iter(listed);
        if listed.len() <= SHORT_LIST {
            return Listed::pairs(&listed, &mut self.terms).into_iter().for_each(|pair| self.state(pair));
        }
        self.provenance.lists.push(self.provenance.site);
        self.tbox.axioms.extend(listed.into_iter().map(|listed| listed.axiom(&mut self.terms)));
    }

    /// States all lists of disjoint classes pair by pair, or refuses to for the sake of `purpose`.
    pub(crate) fn pair_lists(terms: &mut Terms, tbox: &mut Tbox, purpose: &str) -> Result<()> {
        if let Some(longest) = tbox.longest_list(terms).filter(|&longest| longest > MAX_PAIRED_LIST) {
            return Err(Error::limit(format!(
                "a disjointness axiom has {longest} members; {purpose} takes them in pairs, and so at most {MAX_PAIRED_LIST}"
            )));
        }
        tbox.pair_lists(terms, MAX_PAIRED_LIST);
        Ok(())
    }

    /// Logs as stated those pairs of the long lists that a justification of something above `asked` may need.
    pub(crate) fn log_clashes(&mut self, asked: &[TermId]) {
        if self.provenance.lists.is_empty() {
            return;
        }
        let stated = Tbox {
            axioms: self.provenance.axioms.iter().map(|entry| entry.0).collect(),
            roles: self.provenance.role_axioms.iter().map(|entry| entry.0.clone()).collect(),
        };
        let listed = Vec::from_iter(self.tbox.listed(&self.terms));
        for [one, other] in stated.clashes(&self.terms, &listed, asked) {
            let site = self.provenance.lists[one.list.0 as usize];
            self.provenance.axioms.push((one.pair(other, &mut self.terms), site));
        }
    }

    pub(super) fn add_domain(&mut self, role: Role, domain: TermId) {
        let has_role = self.terms.apply(role, Terms::top());
        self.state(Axiom::Inclusion(has_role, domain));
    }

    pub(crate) fn add_range(&mut self, role: Role, range: TermId) {
        // The top property links to everything.
        if role == Role::UNIVERSAL {
            self.state(Axiom::Inclusion(Terms::top(), range))
        } else {
            self.add_domain(role.inverse(), range)
        }
    }

    /// Counts an axiom that is left out, whole or in part. See [`Omission`] for the terms.
    pub(super) fn leave_out(&mut self, kind: &str, premises: Vec<TermId>, signature: TermId) {
        *self.skipped.entry(kind.to_owned()).or_default() += 1;
        let site = self.provenance.site;
        self.provenance.omissions.push(Omission { kind: kind.into(), site, premises, signature, is_classified: false });
    }

    /// Takes note of an axiom that classification uses in full, and unification only in part.
    pub(crate) fn use_in_part(&mut self, kind: &str, premises: Vec<TermId>, signature: TermId) {
        let site = self.provenance.site;
        self.provenance.omissions.push(Omission { kind: kind.into(), site, premises, signature, is_classified: true });
    }

    /// Forgets that axioms of this kind were left out, before they are looked at again.
    pub(super) fn retract_omissions(&mut self, kind: &str) {
        self.provenance.omissions.retain(|omission| &*omission.kind != kind);
        self.skipped.remove(kind);
    }

    /// Runs `resolve`, which may add names. New literals, datatypes and loops then get their axioms.
    pub(crate) fn resolving<T, E>(&mut self, resolve: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        let count = |ontology: &Self| (ontology.signature.count(Kind::Data), ontology.terms.loops().len());
        let before = count(self);
        let resolved = resolve(self)?;
        if before != count(self) {
            self.admit(&[], Reach::Nowhere);
        }
        Ok(resolved)
    }

    /// Adds what OWL's own vocabulary means, and what the individuals imply. It may be called again after more axioms.
    pub(crate) fn complete(&mut self) {
        self.provenance.site = Site::BuiltIn;
        for name in ["bottomObjectProperty", "bottomDataProperty"] {
            if let Some(role) = self.signature.find_iri(Kind::Role, &[OWL, name].concat()) {
                let nothing = self.terms.name(NOTHING);
                self.add_domain(Role(role), nothing);
            }
        }
        self.relate_values(&[], Reach::Nowhere);
        self.check_ranges_of_chains();
        self.add_global_consequences();
    }

    pub(super) fn add_global_consequences(&mut self) {
        self.tbox.axioms.append(&mut global_consequences(&self.terms, &self.tbox));
        self.tbox.tidy();
    }

    /// OWL 2 EL demands that the last property of a chain have the ranges of the implied one. The reasoner relies on it.
    fn check_ranges_of_chains(&mut self) {
        self.retract_omissions(RANGE_OF_A_CHAIN);
        if !self.tbox.has_chains() {
            return;
        }
        let (roles, ranges) = (RoleHierarchy::new(&self.tbox.roles), Vec::from_iter(self.tbox.ranges(&self.terms)));
        let mut doubtful = Vec::new();
        for (axiom, site) in self.provenance.role_axioms.iter().filter(|(axiom, _)| axiom.chain.len() > 1) {
            let last = axiom.chain[axiom.chain.len() - 1];
            for &(_, range) in
                ranges.iter().filter(|&&(role, _)| roles.is_below(axiom.sup, role) && !roles.is_below(last, role))
            {
                let atoms = axiom.chain.iter().map(|&role| self.terms.apply(role, Terms::top())).collect::<Vec<_>>();
                doubtful.push((*site, self.terms.meet(&atoms), atoms[atoms.len() - 1], self.terms.apply(last, range)));
            }
        }
        if doubtful.is_empty() {
            return;
        }
        let module =
            ModuleIndex::new(&self.terms, &self.tbox).extract(&self.terms, doubtful.iter().map(|entry| entry.2));
        let mut reasoner = Reasoner::new(&self.terms, &module);
        doubtful.retain(|&(_, _, sub, sup)| !reasoner.entails(&self.terms, sub, sup));
        doubtful.dedup_by_key(|entry| (entry.0, entry.1));
        for (site, premise, _, signature) in doubtful {
            self.provenance.site = site;
            self.leave_out(RANGE_OF_A_CHAIN, vec![premise], signature);
        }
    }
}
