//! Why a subsumption follows, in the axioms as they were stated.

use std::fmt;

use super::{Kind, Naming, Ontology, Site};
use crate::error::location;
use crate::limits::{Budget, Reason};
use crate::reasoner::{Axiom, Justifier, Member, Tbox};
use crate::syntax::{Comparison, Notation, Relation, Statement};

/// One axiom of a justification.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StatedAxiom {
    /// The file and the line where it stands, unless it is part of the meaning of OWL.
    pub place: Option<(String, usize)>,
    pub(crate) by_ids: Statement,
    pub(crate) by_labels: Statement,
    pub(crate) site: Site,
}

impl StatedAxiom {
    /// Writes it as `L <= R` or `L = R`, or as the statement of a theory file if it is about roles.
    pub fn display(&self, notation: Notation, naming: Naming) -> impl fmt::Display {
        if naming == Naming::Labels { &self.by_labels } else { &self.by_ids }.display(notation)
    }

    /// Its place as `file:line`.
    pub(crate) fn location(&self) -> Option<String> {
        location(&self.place)
    }

    pub(crate) fn json(&self, notation: Notation, naming: Naming) -> serde_json::Value {
        serde_json::json!({"axiom": self.display(notation, naming).to_string(), "place": self.location()})
    }
}

/// It has the `axiom` by ids, in ASCII notation, and its `place` as `file:line`.
impl serde::Serialize for StatedAxiom {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.json(Notation::Ascii, Naming::Ids).serialize(serializer)
    }
}

impl Ontology {
    /// A justification for each of `claims`, or `None` for one that does not follow.
    pub(crate) fn justify(&self, claims: &[Axiom], budget: &Budget) -> Result<Vec<Option<Vec<StatedAxiom>>>, Reason> {
        if claims.is_empty() {
            return Ok(Vec::new());
        }
        let stated = Tbox {
            axioms: self.provenance.axioms.iter().map(|entry| entry.0).collect(),
            roles: self.provenance.role_axioms.iter().map(|entry| entry.0.clone()).collect(),
        };
        let justifier = Justifier::new(&self.terms, &stated);
        let spell = |members: Vec<Member>| members.into_iter().map(|member| self.stated(member)).collect();
        claims.iter().map(|&claim| Ok(justifier.justify(claim, budget)?.map(spell))).collect()
    }

    fn stated(&self, member: Member) -> StatedAxiom {
        let site = match member {
            Member::Axiom(position) => self.provenance.axioms[position].1,
            Member::RoleAxiom(position) => self.provenance.role_axioms[position].1,
        };
        let [by_ids, by_labels] = [Naming::Ids, Naming::Labels].map(|naming| self.spell_stated(member, naming));
        let place = self.provenance.locate(site).map(|(file, line)| (file.to_owned(), line));
        StatedAxiom { place, by_ids, by_labels, site }
    }

    fn spell_stated(&self, member: Member, naming: Naming) -> Statement {
        let role = |role: &crate::term::Role| self.signature.spell(Kind::Role, role.0, naming);
        let term = |term| self.signature.spell_term(&self.terms, term, naming);
        match member {
            Member::RoleAxiom(position) => match &self.provenance.role_axioms[position].0 {
                axiom if axiom.is_transitivity() => Statement::Transitive(vec![role(&axiom.sup)]),
                axiom => Statement::Role { chain: axiom.chain.iter().map(role).collect(), sup: role(&axiom.sup) },
            },
            Member::Axiom(position) => {
                let axiom = self.provenance.axioms[position].0;
                let relation = if axiom.is_equivalence() { Relation::Equal } else { Relation::Below };
                match (axiom.as_range(&self.terms), axiom.sides()) {
                    (Some((own, range)), _) => Statement::Range { role: role(&own), range: term(range) },
                    (None, [left, right]) => {
                        Statement::Goal(Comparison { left: term(left), relation, right: term(right) })
                    }
                }
            }
        }
    }
}
