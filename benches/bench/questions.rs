//! Many questions to one loaded ontology, in this process.

use std::sync::Arc;
use std::time::Instant;

use slmo::{Naming, Ontology, Options, Shape, Status, Term, TheoryBuilder};

use super::random::Random;
use super::{ROUNDS, Result, heading};

const QUESTIONS: usize = 100;

/// Defined classes, each with its definition in which one filler is the variable X.
fn blanked(ontology: Ontology, seed: u64) -> Result<Vec<(Term, Term)>> {
    let iris: Vec<String> = ontology.classify().map(|(iri, _)| format!("<{iri}>")).collect();
    let (mut theory, mut found) = (TheoryBuilder::new().with_background(ontology).build()?, Vec::new());
    for iri in Random(seed).shuffled(iris) {
        let class: Term = iri.parse()?;
        let axioms = theory.axioms_about(&class, Naming::Ids)?;
        let Some(body) = axioms.iter().find(|axiom| axiom.relation == slmo::Relation::Equal) else { continue };
        if let Shape::Meet([others @ .., last]) = body.right.shape()
            && let Shape::Apply(role, _) = last.shape()
        {
            found.push((class, Term::meet(others.iter().cloned().chain([Term::apply(role, Term::variable("X"))]))));
        }
        if found.len() == QUESTIONS {
            return Ok(found);
        }
    }
    Err(format!("the ontology has fewer than {QUESTIONS} definitions with an operator").into())
}

/// Each round loads the file afresh, so the questions pay for the indexes.
pub fn table(file: &str, seed: u64) -> Result {
    let blanked = blanked(Ontology::load(file)?, seed)?;
    heading(&["100 questions", "one load", "all the questions", "ratio"]);
    for name in ["C = G & r(X)", "G & r(X) <= C"] {
        let (mut load, mut asking) = (f64::MAX, f64::MAX);
        for _ in 0..ROUNDS {
            let start = Instant::now();
            let ontology = Arc::new(Ontology::load(file)?);
            let loaded = Instant::now();
            for (class, pattern) in &blanked {
                let goal = if name.starts_with('C') { class.equal(pattern) } else { pattern.below(class) };
                let theory = TheoryBuilder::new().with_background(ontology.clone()).with_goal(goal).build()?;
                if theory.unify(&Options::default())?.status != Status::Unifiable {
                    return Err(format!("no filler was found for {class}").into());
                }
            }
            (load, asking) = (load.min((loaded - start).as_secs_f64()), asking.min(loaded.elapsed().as_secs_f64()));
        }
        println!("| `{name}` | {load:.3} s | {asking:.3} s | {:.2} |", asking / load);
    }
    Ok(())
}
