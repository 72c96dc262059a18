//! Builds a problem from values, pulls its unifiers one at a time, and takes a value apart.

use slmo::{Axiom, Options, Request, Shape, Term, TheoryBuilder};

fn operators(term: &Term) -> Vec<String> {
    match term.shape() {
        Shape::Constant(_) | Shape::Variable(_) => Vec::new(),
        Shape::Apply(operator, filler) => [vec![operator.to_string()], operators(filler)].concat(),
        Shape::Meet(parts) => parts.iter().flat_map(operators).collect(),
    }
}

fn main() -> slmo::Result<()> {
    let [x, y] = ["X", "Y"].map(Term::variable);
    let [human, parent] = ["Human", "Parent"].map(Term::constant);
    let has_child = Term::apply("child", human.clone());
    let theory = TheoryBuilder::new()
        .with_axiom(Axiom::Definition("Parent".into(), &human & &has_child))
        .with_goal((&x & &y).equal(&parent))
        .with_goal(x.below(&human).negated())
        .build()?;

    let mut unifiers = theory.unifiers(&Options::new(Request::All).with_expansion())?;
    for unifier in unifiers.by_ref() {
        let unifier = unifier?;
        let both = unifier.apply(&(&x & &y))?;
        assert!(both.is_equivalent(&(&human & &has_child)));
        println!("{unifier}, where X has the operators {:?}", operators(&unifier.apply(&x)?));
    }
    let answer = unifiers.finish()?;
    assert!(answer.complete);
    println!("{}", serde_json::json!(answer));
    Ok(())
}
