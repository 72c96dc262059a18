//! Loads an ontology once, and asks it a question on each of several threads.

use std::sync::Arc;

use slmo::{Naming, Ontology, Options, Term, TheoryBuilder};

/// The X for which `class` is an inflammation that is located in X.
fn site(ontology: &Arc<Ontology>, class: &str) -> slmo::Result<Vec<Term>> {
    let x = Term::variable("X");
    let pattern = Term::constant("inflammation") & Term::apply("located in", x.clone());
    let theory =
        TheoryBuilder::new().with_background(ontology.clone()).with_goal(pattern.equal(&Term::constant(class)));
    let answer = theory.build()?.unify(&Options::default().with_naming(Naming::Labels))?;
    answer.unifiers.iter().map(|unifier| unifier.apply(&x)).collect()
}

fn main() -> slmo::Result<()> {
    let ontology = &Arc::new(Ontology::load(concat!(env!("CARGO_MANIFEST_DIR"), "/theories/clinic.obo"))?);
    std::thread::scope(|scope| {
        let questions =
            ["carditis", "nephritis", "hepatitis"].map(|class| (class, scope.spawn(move || site(ontology, class))));
        for (class, question) in questions {
            let sites = question.join().expect("a question does not panic")?;
            assert_eq!(sites.len(), 1);
            println!("{class} is located in {}", sites[0]);
        }
        Ok(())
    })
}
