//! Many questions to one loaded ontology, in this process.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Instant;

use slmo::{Naming, Ontology, Options, Request, Status, Term, Theory, TheoryBuilder};

use super::definitions::{Definition, definitions};
use super::{ROUNDS, Result, heading};

const QUESTIONS: usize = 100;

/// Defined classes, each with its definition in which one filler is the variable X.
fn blanked(ontology: Ontology, seed: u64) -> Result<Vec<(Term, Term)>> {
    let found = definitions(ontology, seed, QUESTIONS)?;
    if found.len() < QUESTIONS {
        return Err(format!("the ontology has fewer than {QUESTIONS} definitions with an operator").into());
    }
    let blank = |own: Definition| (own.class, &own.genus & &Term::apply(&own.role, Term::variable("X")));
    Ok(found.into_iter().map(blank).collect())
}

/// Whether a theory with its own copy of the ontology has the same unifiers, and says the same of them.
fn is_answered_as_from_all_axioms(shared: &Theory) -> Result<bool> {
    let answer = |theory: &Theory| {
        let answer = theory.unify(&Options::new(Request::All))?;
        let unifiers = BTreeSet::from_iter(answer.unifiers.iter().map(ToString::to_string));
        Ok::<_, slmo::Error>((unifiers, answer.complete, answer.among, answer.reason))
    };
    let (own, whole) = (answer(shared)?, answer(&shared.extended("", "")?)?);
    if own != whole {
        eprintln!("{}: {own:?}, but from all axioms {whole:?}", shared.goals(Naming::Ids)[0].goal);
    }
    Ok(own == whole)
}

/// Each round loads the file afresh, so the questions pay for the indexes.
pub fn table(file: &str, seed: u64) -> Result {
    let blanked = blanked(Ontology::load(file)?, seed)?;
    heading(&["100 questions", "one load", "all the questions", "ratio", "answers as from all axioms"]);
    for name in ["C = G & r(X)", "G & r(X) <= C"] {
        let question = |ontology: &Arc<Ontology>, (class, pattern): &(Term, Term)| {
            let goal = if name.starts_with('C') { class.equal(pattern) } else { pattern.below(class) };
            TheoryBuilder::new().with_background(ontology.clone()).with_goal(goal).build()
        };
        let (mut load, mut asking) = (f64::MAX, f64::MAX);
        for _ in 0..ROUNDS {
            let start = Instant::now();
            let ontology = Arc::new(Ontology::load(file)?);
            let loaded = Instant::now();
            for blank @ (class, _) in &blanked {
                if question(&ontology, blank)?.unify(&Options::default())?.status != Status::Unifiable {
                    return Err(format!("no filler was found for {class}").into());
                }
            }
            (load, asking) = (load.min((loaded - start).as_secs_f64()), asking.min(loaded.elapsed().as_secs_f64()));
        }
        let (ontology, mut alike) = (Arc::new(Ontology::load(file)?), 0);
        for blank in &blanked {
            alike += usize::from(is_answered_as_from_all_axioms(&question(&ontology, blank)?)?);
        }
        println!("| `{name}` | {load:.3} s | {asking:.3} s | {:.2} | {alike} |", asking / load);
    }
    Ok(())
}
