//! The definitions of a real ontology, from which questions are made.

use slmo::{Naming, Ontology, Relation, Shape, Term, TheoryBuilder};

use super::Result;
use super::random::Random;

/// A class that is defined as `genus & role(filler)`.
pub struct Definition {
    pub class: Term,
    pub genus: Term,
    pub role: slmo::Symbol,
    pub filler: Term,
}

/// Up to `count` such definitions, in a random order.
pub fn definitions(ontology: Ontology, seed: u64, count: usize) -> Result<Vec<Definition>> {
    let iris: Vec<String> = ontology.classify().map(|(iri, _)| format!("<{iri}>")).collect();
    let (mut theory, mut found) = (TheoryBuilder::new().with_background(ontology).build()?, Vec::new());
    for iri in Random(seed).shuffled(iris) {
        let class: Term = iri.parse()?;
        let axioms = theory.axioms_about(&class, Naming::Ids)?;
        let Some(body) = axioms.iter().find(|axiom| axiom.relation == Relation::Equal) else { continue };
        if let Shape::Meet([others @ .., last]) = body.right.shape()
            && let Shape::Apply(role, filler) = last.shape()
        {
            found.push(Definition {
                class,
                genus: Term::meet(others.iter().cloned()),
                role: role.clone(),
                filler: filler.clone(),
            });
        }
        if found.len() == count {
            break;
        }
    }
    Ok(found)
}
